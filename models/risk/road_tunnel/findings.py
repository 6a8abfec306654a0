"""What stands beside the class of the general method: cautions, required actions and limits of operation."""

from collections.abc import Iterator
from math import isfinite

from ....domain.text import listed, words
from ....domain.units import HOURS_PER_DAY
from ....domain.vocabulary import AssetVerdict
from ..cautions import checked_verdict, near_limit
from ..result import OperatingLimit, worst
from . import decree
from .asset import LANE_CAPACITY_PER_HOUR, RoadTunnel
from .checked import REASONS, Outcome, deciding
from .index import RESTRICTED_UP_TO, SAFE_BELOW, Comparison
from .sensitivity import Sensitivity, Variant
from .smoke_models import untested
from .upgrades import Upgrade

MEASURES = {
    "restricted": "Study further safety measures for the medium term. The administrative authority approves "
    "them, and decides how long the tunnel may stay in service without them (4.4).",
    "unacceptable": "Take further safety measures before the tunnel opens or stays in service. The "
    "administrative authority must approve them (4.4).",
}


def written(index: float) -> str:
    """An index of 4.4, for a sentence."""
    return f"{index:.3f}" if isfinite(index) else "unbounded"


def cautions(
    comparison: Comparison, outcomes: list[Outcome], varied: list[Sensitivity], upgrades: list[Upgrade]
) -> Iterator[str]:
    """Why the class of 4.4 could mislead. `outcomes` starts with the method's own case."""
    own, checked = outcomes[0], deciding(outcomes)
    tunnel = comparison.real.tunnel
    why = f"With {checked.check.name}, the index is {written(checked.index)}. "
    why += " ".join(REASONS[cause] for cause in checked.check.causes)
    yield from checked_verdict(own.verdict, checked.verdict, why)[1]
    yield from _cliff(outcomes, checked)
    if lacks := _lacks(tunnel):
        yield f"The tunnel lacks what Real Decreto 635/2006 requires: {lacks}. No risk index waives this."
    what = "The risk index" if checked is own else "The checked risk index"
    for limit in (SAFE_BELOW, RESTRICTED_UP_TO):
        yield from near_limit(what, checked.index, limit)
    yield from open_points("class", checked.verdict, [(item.variant, item.verdict) for item in varied])
    if harmful := [item.name for item in upgrades if _is_worse(item.verdict, checked.verdict)]:
        yield (
            f"The method gives this tunnel a worse class after an upgrade: {listed(harmful)}. That is a "
            "cliff of the method, so the present class may be too good."
        )
    yield from _unusual_flow(tunnel)
    beyond = (
        text for item in comparison.real.evacuations for text in untested(tunnel, item.fire, item.placement)
    )
    if text := " ".join(dict.fromkeys(beyond)):
        yield text


def open_points(
    what: str, verdict: AssetVerdict, others: list[tuple[Variant, AssetVerdict]]
) -> Iterator[str]:
    """One caution for all the open assumptions that would give another verdict (4.4 or 5.2.3.2)."""
    by_verdict: dict[AssetVerdict, list[str]] = {}
    for variant, other in others:
        if variant.is_open and (_is_worse(other, verdict) if variant.is_given else other != verdict):
            name = variant.name
            by_verdict.setdefault(other, []).append(f"`{name}`" if " = " in name else name)
    if by_verdict:
        parts = (f"It would be {words(key)} with {' or '.join(names)}." for key, names in by_verdict.items())
        yield f"Other assumptions give another {what}. {' '.join(parts)} Confirm these values."


def actions(tunnel: RoadTunnel, verdict: AssetVerdict) -> Iterator[str]:
    """What 4.4 and the decree ask of the owner."""
    if verdict in MEASURES:
        yield MEASURES[verdict]
    if lacks := _lacks(tunnel):
        yield (
            f"Provide what Real Decreto 635/2006 requires (annex I, {decree.category(tunnel)}), or have the "
            f"authority approve other measures in its place: {lacks}."
        )


def operating_limits(tunnel: RoadTunnel) -> Iterator[OperatingLimit]:
    """The traffic and the operation for which the index was computed (4.1.2.2)."""
    rows = [
        ("highest daily traffic", tunnel.daily_vehicles_per_lane, "vehicles per lane and day", "4.1.2.1"),
        ("highest hourly traffic", tunnel.hourly_vehicles_per_lane, "vehicles per lane and hour", "4.3.1"),
        ("highest share of heavy vehicles", round(100 * tunnel.heavy_vehicle_share, 9), "%", "table 3"),
        ("speed of the traffic", tunnel.speed_kmh, "km/h", "4.3.1"),
        ("direction of the traffic", words(tunnel.traffic), "", "4.1.1.3"),
        ("longest emergency response", tunnel.emergency_response_min, "min", "table 10"),
    ]
    if not tunnel.congested:
        rows.append(("congestion", "on fewer than 5 days a year, or with access control", "", "4.2.2.2"))
    if tunnel.heavy_overtaking_banned:
        rows.append(("overtaking by heavy vehicles", "banned", "", "table 12"))
    if tunnel.has("ventilation") and tunnel.smoke_model != "tabulated":
        rows.append(("latest start of the fans", tunnel.ventilation.start_s, "s", "4.2.2.2"))
    if not tunnel.dangerous_goods:
        rows.append(("dangerous goods", "not assessed", "", "5"))
    return (OperatingLimit(name=name, value=value, unit=unit, clause=at) for name, value, unit, at in rows)


def _is_worse(verdict: AssetVerdict, than: AssetVerdict) -> bool:
    return worst((verdict, than)) != than


def _lacks(tunnel: RoadTunnel) -> str:
    names = {
        "ventilation": "ventilation (fans)",
        "exits": f"exits at most {decree.exit_spacing_m(tunnel):g} m apart",
    }
    items = [names.get(item, item) for item in decree.missing(tunnel)]
    return listed(items) if items else ""


def _cliff(outcomes: list[Outcome], checked: Outcome) -> Iterator[str]:
    """Where a nearby length has a better class. If it has the worse one, the checked index says so."""
    nearby = [item for item in outcomes if item.check.causes == ["length"]]
    if nearby and "length" not in checked.check.causes:
        lowest = min(nearby, key=lambda item: item.index)
        if _is_worse(outcomes[0].verdict, lowest.verdict):
            yield (
                f"The tunnel is at a cliff of the method. With {lowest.check.name}, the index is "
                f"{written(lowest.index)}, which is {words(lowest.verdict)}. The worse class counts."
            )


def _unusual_flow(tunnel: RoadTunnel) -> Iterator[str]:
    flow, average = tunnel.hourly_vehicles_per_lane, tunnel.daily_vehicles_per_lane / HOURS_PER_DAY
    if flow < average - 1:
        yield (
            f"`hourly_vehicles_per_lane` is {flow:g}, below the day's average of {average:.0f}. Fewer people "
            "are counted than are usually inside. Give the flow of the design hour."
        )
    elif flow > LANE_CAPACITY_PER_HOUR:
        yield (
            f"`hourly_vehicles_per_lane` is {flow:g}, but a lane carries about {LANE_CAPACITY_PER_HOUR:,} at "
            "most. Check that it is the flow of one lane."
        )
