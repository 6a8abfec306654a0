"""How often each scenario happens (5.2.2.3 and 5.2.2.4)."""

from .....domain.units import DAYS_PER_YEAR, METRES_PER_KM
from .....domain.vocabulary import ALL, ROAD_EVENT
from ...evidence import Evidence, Rate
from ...result import Assumption
from ..asset import RoadTunnel
from .catalogue import ORDINARY, GoodsScenario
from .study import Study

MILLION = 1e6
PUBLISHED_ACCIDENT_INDEX = {"one_way": 0.086, "two_way": 0.140}


def accident_index(tunnel: RoadTunnel, study: Study, evidence: Evidence) -> tuple[float, Assumption]:
    """IP, in injury accidents per million vehicle-km: the asset's, the warehouse's, or the published."""
    if study.accidents_per_million_vehicle_km is not None:
        value, basis, note = study.accidents_per_million_vehicle_km, "override", "Given in the asset file."
    elif rate := warehouse_rate(tunnel, study, evidence):
        value, basis, note = rate.per_km * MILLION, "warehouse", rate.source
    else:
        value, basis = PUBLISHED_ACCIDENT_INDEX[tunnel.traffic], "standard"
        why = f"No rate above zero is at hand for {tunnel.network}" if tunnel.network else "No network is set"
        note = f"5.2.2.3: Spanish {tunnel.traffic.replace('_', '-')} tunnels, 2003-2008. {why}."
    return value, Assumption(name="accidents_per_million_vehicle_km", value=value, basis=basis, note=note)


def warehouse_rate(tunnel: RoadTunnel, study: Study, evidence: Evidence) -> Rate | None:
    """The rate that gives the accident index (5.2.2.3), if the index comes from the warehouse."""
    if study.accidents_per_million_vehicle_km is not None:
        return None
    rates = (evidence.rates.get((tunnel.network or "", ROAD_EVENT, service)) for service in ("road", ALL))
    return next((rate for rate in rates if rate and rate.per_km > 0), None)


def vehicles_per_year(tunnel: RoadTunnel, study: Study, scenario: GoodsScenario) -> float:
    """Passages of the vehicles that can cause a scenario."""
    if scenario.cargo == ORDINARY:
        share = tunnel.heavy_vehicle_share - study.share
    else:
        share = (
            study.share
            * study.shares_by_class.get(scenario.adr_class, 0)
            * study.cargo_shares[scenario.cargo]
        )
    return share * tunnel.daily_vehicles_per_lane * tunnel.lanes * DAYS_PER_YEAR


def frequency_per_year(
    tunnel: RoadTunnel, study: Study, scenario: GoodsScenario, index: float, length_km: float | None = None
) -> float:
    """Accident index x vehicle-km x release probability, in the tunnel or along `length_km` of road."""
    vehicle_km = vehicles_per_year(tunnel, study, scenario) * (length_km or tunnel.length_m / METRES_PER_KM)
    return index / MILLION * vehicle_km * study.release_probabilities[scenario.code]
