"""The [dangerous_goods] table of a road tunnel's asset file."""

from typing import Annotated, Any

from pydantic import Field

from .....domain.validation import NonNegative, Positive, Probability, StrictModel
from .catalogue import GoodsScenario, cargo_classes, goods_scenarios, published_class_shares

KEY = "dangerous_goods"
INDEX_KEY = f"{KEY}.accidents_per_million_vehicle_km"
UNRESTRICTED = "no restriction"  # the option that all others are compared with

Text = Annotated[str, Field(min_length=1)]
AccidentIndex = Annotated[float, Field(ge=1e-4, le=100)]  # catches a rate per km given by mistake


def _unit(unit: str) -> Any:
    return Field(json_schema_extra={"unit": unit})


PER_VEHICLE_KM = _unit("per million vehicle-km")


class Screening(StrictModel):
    """Settings of railrisk's own consequence models."""

    positions: Annotated[int, Field(ge=1, le=500)] = 40
    fan_failure_probability: Probability = 0.1
    explosion_delay_s: Positive = 120
    undrained_share: Annotated[float, Field(gt=0, le=1)] = 0.25
    injury_dose: Annotated[float, Field(ge=0.01, le=1)] = 0.3


class RouteSection(StrictModel):
    length_km: Positive
    population_per_km2: Annotated[NonNegative, _unit("people per km²")]
    accidents_per_million_vehicle_km: Annotated[AccidentIndex, PER_VEHICLE_KM]
    hourly_vehicles: Annotated[NonNegative, _unit("vehicles per hour")]  # over all lanes


class Option(StrictModel):
    """Another way to handle the goods (5.3.1). Its keys can be combined."""

    name: Text
    # The other traffic, while the goods pass
    hourly_vehicles_per_lane: Annotated[NonNegative | None, _unit("vehicles per lane and hour")] = None
    convoy_vehicles: Annotated[int, Field(ge=1, le=100)] = 1
    banned: tuple[str, ...] = ()
    route: tuple[RouteSection, ...] = ()
    dg_qram_results: Text | None = None

    @property
    def excluded(self) -> tuple[str, ...]:
        """The cargoes that stay out of the tunnel. A route without a list takes them all."""
        return self.banned or (tuple(cargo_classes()) if self.route else ())

    @property
    def changes_exposure(self) -> bool:
        return self.hourly_vehicles_per_lane is not None or self.convoy_vehicles > 1


class Study(StrictModel):
    share: Probability = 0.007  # of all vehicles (5.2.2.4)
    accidents_per_million_vehicle_km: Annotated[AccidentIndex | None, PER_VEHICLE_KM] = None
    class_shares: dict[str, Probability] | None = None  # of the dangerous goods
    cargo_shares: dict[str, Probability]  # each of its own class
    release_probabilities: dict[str, Probability]  # by scenario, given an injury accident of its vehicle
    release_source: Text
    dg_qram_results: Text | None = None
    screening: Screening = Screening()
    options: tuple[Option, ...] = ()

    @property
    def scenarios(self) -> list[GoodsScenario]:
        """Those that are analysed: the ones with a release probability."""
        return [item for code, item in goods_scenarios().items() if code in self.release_probabilities]

    @property
    def shares_by_class(self) -> dict[str, float]:
        return published_class_shares() if self.class_shares is None else self.class_shares
