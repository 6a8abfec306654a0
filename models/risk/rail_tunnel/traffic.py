"""A tunnel's trains, as the formulas need them (Murano II.4)."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from ....domain.units import DAYS_PER_YEAR, HOURS_PER_DAY, METRES_PER_KM, SECONDS_PER_HOUR
from ..result import Assumption
from .asset import GUIDELINE_PASSENGERS, RailTunnel
from .evacuation import COACH_M, PEOPLE_PER_COACH

DRIVERS = 2
FREIGHT_TRAIN_M = 400.0  # a short one, whose drivers are closer to a burning wagon


@dataclass(frozen=True)
class Service:
    """Trains that are alike."""

    train_class: str
    per_day: float
    speed_kmh: float
    passengers: float
    is_diesel: bool
    deceleration_m_s2: float
    length_m: float | None = None  # None: as long as its passengers need
    entry: int = 0  # its number among the file's trains

    @property
    def speed_m_s(self) -> float:
        return self.speed_kmh * METRES_PER_KM / SECONDS_PER_HOUR

    @property
    def occupied_m(self) -> float:
        """The length of the train, or else that of the coaches which its people fill."""
        return self.length_m or (self.passengers + DRIVERS) / PEOPLE_PER_COACH * COACH_M

    @property
    def braking_s(self) -> float:
        return self.speed_m_s / self.deceleration_m_s2

    @property
    def braking_m(self) -> float:
        return self.braking_s * self.speed_m_s / 2


@dataclass(frozen=True)
class Fleet:
    """Trains that are treated as one: a kind of train, or the study's mean train."""

    services: tuple[Service, ...]

    @cached_property
    def per_day(self) -> float:
        return sum(service.per_day for service in self.services)

    def mean(self, quantity: Callable[[Service], float]) -> float:
        """Weighted by traffic; 0 where no train runs."""
        total = sum(service.per_day * quantity(service) for service in self.services)
        return total / self.per_day if self.services else 0.0

    @cached_property
    def speed_kmh(self) -> float:
        return self.mean(lambda service: service.speed_kmh)

    @cached_property
    def people(self) -> float:
        """N_pers: on board one train, with its drivers."""
        return self.mean(lambda service: service.passengers) + DRIVERS

    @property
    def length_m(self) -> float | None:
        if all(service.length_m is None for service in self.services):
            return None
        return self.mean(lambda service: service.occupied_m)

    @property
    def is_freight(self) -> bool:
        return self.services[0].train_class == "freight"

    @cached_property
    def name(self) -> str:
        """Such as regional_2, for the second entry of the file's trains."""
        first = self.services[0]
        if len({_kind(service) for service in self.services}) > 1:
            return "mean_freight" if self.is_freight else "mean_passenger"
        return f"{first.train_class}_{first.entry}"


class Traffic:
    def __init__(self, tunnel: RailTunnel) -> None:
        self._tunnel = tunnel
        self.all = Fleet(tuple(service for service in _services(tunnel) if service.per_day))
        self.passenger = Fleet(tuple(item for item in self.all.services if item.train_class != "freight"))
        self.freight = Fleet(tuple(item for item in self.all.services if item.train_class == "freight"))
        self.passenger_share = self.passenger.per_day / self.all.per_day
        self.headway_s = tunnel.operation.headway_s or HOURS_PER_DAY * SECONDS_PER_HOUR / self.all.per_day
        self.spacing_m = self.headway_s * self.all.mean(lambda service: service.speed_m_s)  # S_cad
        self.is_averaged = tunnel.mean_train
        self.passenger_kinds, self.freight_kinds = self._kinds(self.passenger), self._kinds(self.freight)
        self.kinds = self.passenger_kinds + self.freight_kinds

    def _kinds(self, fleet: Fleet) -> tuple[Fleet, ...]:
        """Each has its own branch of the trees."""
        alike: dict[Service | None, list[Service]] = defaultdict(list)
        for service in fleet.services:
            alike[None if self.is_averaged else _kind(service)].append(service)
        return tuple(Fleet(tuple(services)) for services in alike.values())

    def share(self, kind: Fleet) -> float:
        return kind.per_day / self.all.per_day

    def adds_to(self, other: "Traffic") -> bool:
        """Whether this traffic has every train of the other, and more."""
        extra: dict[Service, float] = defaultdict(float)
        for sign, traffic in ((1, self), (-1, other)):
            for service in traffic.all.services:
                extra[replace(service, per_day=0, entry=0)] += sign * service.per_day
        return min(extra.values()) > -1e-9 and self.all.per_day > other.all.per_day

    def spacing_of_m(self, kind: Fleet) -> float:
        """S_cad. Each kind runs its own distance in a headway, so that no train thins out another."""
        return self.spacing_m if self.is_averaged else self.headway_s * kind.mean(lambda item: item.speed_m_s)

    @property
    def passengers_per_day(self) -> float:
        return sum(service.per_day * service.passengers for service in self.passenger.services)

    @property
    def passenger_km_per_year(self) -> float:
        return self.passengers_per_day * DAYS_PER_YEAR * self._tunnel.length_m / METRES_PER_KM

    def assumptions(self) -> Iterator[Assumption]:
        is_given = self._tunnel.operation.headway_s is not None
        yield Assumption(
            name="operation.headway_s",
            value=self.headway_s,
            basis="override" if is_given else "default",
            note="Given in the asset file."
            if is_given
            else "24 hours divided by the number of trains in both directions. This allows for busy hours.",
        )
        for number, train in enumerate(self._tunnel.trains, 1):
            if train.passengers is None and train.train_class != "freight":
                yield Assumption(
                    name=f"trains[{number}].passengers",
                    value=GUIDELINE_PASSENGERS[train.train_class],
                    basis="standard",
                    note="The guideline's occupancy for this class (1.3.2).",
                )
            if train.length_m is None and train.train_class == "freight":
                yield Assumption(
                    name=f"trains[{number}].length_m",
                    value=FREIGHT_TRAIN_M,
                    basis="default",
                    note="A burning wagon is anywhere in the train, and the drivers are at its end.",
                )
        if self.passenger.services and self.is_averaged:
            yield Assumption(
                name="people_per_passenger_train",
                value=self.passenger.people,
                basis="inferred",
                note=f"Weighted by traffic, with {DRIVERS} drivers, at {self.passenger.speed_kmh:.1f} km/h. "
                "One mean train stands for all, so the F-N curve does not show the fullest.",
            )


def _kind(service: Service) -> Service:
    return replace(service, per_day=0, is_diesel=False, entry=0)


def _services(tunnel: RailTunnel) -> Iterator[Service]:
    """The listed trains, and the occasional diesel passenger trains that come on top of them."""
    operation = tunnel.operation
    for entry, train in enumerate(tunnel.trains, 1):
        name, is_freight = train.train_class, train.train_class == "freight"
        service = Service(
            name,
            train.per_day,
            train.speed_kmh,
            GUIDELINE_PASSENGERS[name] if train.passengers is None else train.passengers,
            train.traction == "diesel",
            operation.freight_deceleration_m_s2 if is_freight else operation.passenger_deceleration_m_s2,
            train.length_m or (FREIGHT_TRAIN_M if is_freight else None),
            entry,
        )
        yield service
        if not is_freight:
            yield replace(service, per_day=train.per_day * tunnel.extra_diesel_share, is_diesel=True)
