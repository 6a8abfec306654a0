"""The risk index under other values of the assumptions, and other readings of the method."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from ....domain.vocabulary import AssetVerdict
from . import decree
from .asset import LANE_CAPACITY_PER_HOUR, FanSettings, RoadTunnel
from .checked import Outcome, rechecked, unrewarded_index
from .fires import PUBLISHED_EXPONENT
from .index import Comparison, compare, index_class
from .modifiers import SURVEILLANCE, WARNINGS
from .smoke_models import LONGEST_DURATION_S, traffic_drag_m2

TWO_VEHICLE_LENGTHS_M = 16  # 1 / Dmax of 4.3.2, with the 8 m vehicle of 4.3.1
FAN_TABLES = ("ventilation", "reference_ventilation")
TRIAL_LEVEL_C_PER_HOUR = {"conventional": 600, "motorway": 1500}  # assumed; the method gives no figure
CONGESTION_IS_LIKELY_ABOVE = 0.6 * LANE_CAPACITY_PER_HOUR


@dataclass(frozen=True)
class Variant:
    name: str
    tunnel: RoadTunnel
    is_open: bool  # the file does not settle the point, so the user is warned if it changes the class
    is_given: bool = False  # yet never known exactly, so the user is warned only of a worse class


@dataclass(frozen=True)
class Sensitivity:
    variant: Variant
    index: float
    checked_index: float  # the higher of that index and the one of the check that decides

    @property
    def verdict(self) -> AssetVerdict:
        return index_class(self.checked_index)


def sensitivities(comparison: Comparison, traffic_exponent: float) -> dict[str, Comparison]:
    """The method's own comparison (4.4), with one change at a time."""
    return {item.name: compare(item.tunnel, traffic_exponent) for item in variants(comparison)}


def checked_sensitivities(
    comparison: Comparison, traffic_exponent: float, today: Outcome
) -> list[Sensitivity]:
    """The index of 4.4 for each variant. The check of `today` is repeated if it is what decides the class.

    A variant that adds congestion, or traffic above level C, also gets the check for that.
    """
    found, tunnel = [], comparison.real.tunnel
    for item in variants(comparison):
        exponent = item.tunnel.traffic_exponent or traffic_exponent
        has_other_traffic = any(
            getattr(item.tunnel, key) != getattr(tunnel, key)
            for key in ("hourly_vehicles_per_lane", "speed_kmh", "level_c_hourly_vehicles_per_lane")
        )
        drag_m2 = traffic_drag_m2(tunnel) if has_other_traffic else None
        index = checked = compare(item.tunnel, exponent, drag_m2=drag_m2, like=comparison).index
        if today.verdict != comparison.verdict or tunnel.smoke_model == "tabulated":
            checked = rechecked(today, item.tunnel, exponent, index, drag_m2)
        checked = max(checked, unrewarded_index(today, tunnel, item.tunnel, exponent, drag_m2))
        found.append(Sensitivity(item, index, checked))
    return found


def variants(comparison: Comparison) -> list[Variant]:
    """Another plausible value of each assumption behind 4.1 to 4.3 that acts on this tunnel."""
    tunnel = comparison.real.tunnel
    return [
        item
        for item in (*_people(tunnel), *_traffic(tunnel), *_smoke(tunnel), *_fans(comparison))
        if item.tunnel != tunnel
        and item.tunnel.hourly_vehicles_per_lane < item.tunnel.jam_hourly_vehicles_per_lane
    ]


def changed(tunnel: RoadTunnel, keys: dict[str, Any], *, is_open: bool | None = None) -> Variant:
    """Keys are written as in the asset file. By default, a point is open if one of its keys is left out."""
    name = ", ".join(f"{key} = {_written(value)}" for key, value in keys.items())
    if is_open is None:
        is_open = not all(_is_given(tunnel, key) for key in keys)
    return Variant(name, reduce(lambda model, item: _with(model, *item), keys.items(), tunnel), is_open)


def _written(value: float) -> str:
    return str(value).lower() if isinstance(value, bool) else f"{value:g}"


def _with(model: Any, key: str, value: Any) -> Any:
    first, _, rest = key.partition(".")
    new = _with(getattr(model, first), rest, value) if rest else value
    return model if new == getattr(model, first) else model.model_copy(update={first: new})


def _is_given(tunnel: RoadTunnel, key: str) -> bool:
    *tables, name = key.split(".")
    return name in reduce(getattr, tables, tunnel).model_fields_set


def _people(tunnel: RoadTunnel) -> Iterator[Variant]:
    users = tunnel.users
    yield changed(tunnel, {"users.printed_stopping_formula": not users.printed_stopping_formula})
    yield changed(tunnel, {"users.queue_spacing_m": TWO_VEHICLE_LENGTHS_M})
    yield changed(tunnel, {"users.light_occupants": users.light_occupants + 0.5})
    yield changed(tunnel, {"users.heavy_occupants": users.heavy_occupants + 0.5})
    yield changed(tunnel, {"users.coach_occupants": users.coach_occupants + 20})
    for item in WARNINGS:
        if tunnel.has(item, *SURVEILLANCE):
            yield changed(tunnel, {f"warnings.{item}_s": getattr(tunnel.warnings, f"{item}_s") / 2})


def _traffic(tunnel: RoadTunnel) -> Iterator[Variant]:
    flow, cap = tunnel.hourly_vehicles_per_lane, tunnel.level_c_hourly_vehicles_per_lane
    for times in (0.8, 1.2):
        yield replace(
            changed(tunnel, {"hourly_vehicles_per_lane": times * flow}, is_open=True), is_given=True
        )
    yield replace(changed(tunnel, {"speed_kmh": 0.8 * tunnel.speed_kmh}, is_open=True), is_given=True)
    if not _is_given(tunnel, "congested") and decree.reference_tunnel(tunnel).exits_m:
        is_likely = tunnel.urban or flow > CONGESTION_IS_LIKELY_ABOVE
        yield changed(tunnel, {"congested": True}, is_open=is_likely)
    if cap is None and flow > (trial := TRIAL_LEVEL_C_PER_HOUR[tunnel.road]):
        yield changed(tunnel, {"level_c_hourly_vehicles_per_lane": trial})
    if cap is not None and flow > cap:  # otherwise the exponent cancels
        (other,) = (value for road, value in PUBLISHED_EXPONENT.items() if road != tunnel.road)
        yield changed(tunnel, {"traffic_exponent": other})


def _smoke(tunnel: RoadTunnel) -> Iterator[Variant]:
    if tunnel.smoke_model == "tabulated":
        yield from (changed(tunnel, {"smoke.front_speed_in_range": share}) for share in (0, 1))
        return
    for key in ("natural_air_speed_m_s", "fire_growth_s"):
        for times in (0.5, 2):
            yield changed(tunnel, {f"smoke.{key}": times * getattr(tunnel.smoke, key)})


def _fans(comparison: Comparison) -> Iterator[Variant]:
    """The reference tunnel's fans are assumed, and they set the denominator of the index."""
    real, reference = comparison.real.tunnel, comparison.reference.tunnel
    fitted = [
        table for table, item in zip(FAN_TABLES, (real, reference), strict=True) if item.has("ventilation")
    ]
    if real.smoke_model == "tabulated" or not fitted:
        return
    pushes = real.pushes_smoke_ahead or reference.pushes_smoke_ahead
    speed = ("push_speed_m_s", (0.75, 1.25)) if pushes else ("hold_speed_m_s", (0.5, 1.5))
    for key, multiples in (("start_s", (0.5, 1.5)), speed):
        for times in multiples:
            keys = {f"{table}.{key}": times * getattr(getattr(real, table), key) for table in fitted}
            yield changed(real, keys)
            if len(keys) > 1:
                yield changed(real, {f"ventilation.{key}": keys[f"ventilation.{key}"]})
    same = FanSettings(**real.ventilation.model_dump(exclude={"system"}))
    if len(fitted) > 1 and same.model_dump() != real.reference_ventilation.model_dump():
        copied = real.model_copy(update={"reference_ventilation": same})
        yield Variant("reference fans like this tunnel's", copied, not _is_given(real, FAN_TABLES[1]))
    if real.has("ventilation") and "exits" in decree.missing(real):
        late = changed(real, {f"{table}.start_s": LONGEST_DURATION_S for table in fitted})
        yield Variant("fans that do not start", late.tunnel, is_open=True)
