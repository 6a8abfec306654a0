"""The checked risk index: the method's own index, computed again wherever the method could flatter a tunnel.

Each check is the whole method on a slightly different case. The highest index decides the class.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import ceil, floor, log
from typing import Any, Literal

import numpy as np

from ....domain.units import HOURS_PER_DAY
from ....domain.vocabulary import AssetVerdict
from . import decree
from .asset import LONGEST_TABULATED_M, RoadTunnel
from .index import Comparison, compare, index_class, recounted
from .positions import Criterion, placements_by
from .smoke_models import CRITICAL_EXTINCTION_PER_M, GRAZING, traffic_drag_m2

NEARBY_LENGTH = 0.03  # to each side, as a share of the length
LENGTHS_TO_EACH_SIDE = 6
FLOW_STEP = {"tabulated": 1.1, "one_dimensional": 1.25}
QUIETEST_SHARE = 0.25  # of the design hour's flow
GRID_ERROR = GRAZING  # of the opacity on a path: the check counts in full every path that grazes the smoke

Cause = Literal["position", "congestion", "fans", "level_c", "length", "flow", "grid"]
Edit = Callable[[RoadTunnel], RoadTunnel]

POSITIONS: dict[Criterion, str] = {
    "in_stretch": "the fire in the longest stretch",
    "worst_stretch": "the fire in a long stretch far from the entry",
    "worst_exit": "the fire at the exit with the longest walk",
}
REASONS: dict[Cause, str] = {
    "position": "Clause 4.1.1.3 allows this fire position, and the prescribed one is less severe.",
    "congestion": "Congestion also weakens the reference tunnel, so the method can reward it.",
    "fans": "The smoke model rates the required fans as worse than none. A lack of fans earns no credit.",
    "level_c": "The level C cap (4.1.2.1) is meant as a penalty, but the queue equations can reward it.",
    "length": "The method counts whole groups of people, so its index jumps with the length.",
    "flow": "The queue equations can give a lower index for more traffic.",
    "grid": "A group of people only just escapes, by less than the numerical error of the smoke model.",
}


@dataclass(frozen=True)
class Check:
    """What differs from the method's own case. It can be applied to any version of the tunnel."""

    changes: tuple[tuple[Cause, str], ...] = ()
    edits: tuple[Edit, ...] = ()
    criterion: Criterion = "prescribed"
    hourly_vehicles_per_lane: float | None = None

    @property
    def causes(self) -> list[Cause]:
        return [cause for cause, _ in self.changes]

    @property
    def name(self) -> str:
        return ", and ".join(words for _, words in self.changes) or "the method's own case"

    def then(self, cause: Cause, words: str, *edits: Edit, **fields: Any) -> "Check":
        return replace(self, changes=(*self.changes, (cause, words)), edits=(*self.edits, *edits), **fields)

    def edited(self, tunnel: RoadTunnel) -> RoadTunnel:
        for edit in self.edits:
            tunnel = edit(tunnel)
        return tunnel

    def run(
        self,
        tunnel: RoadTunnel,
        traffic_exponent: float,
        drag_m2: float | None = None,
        like: Comparison | None = None,
    ) -> "Outcome":
        case = self.edited(tunnel)
        penalty = _excess_traffic(tunnel) ** traffic_exponent if "level_c" in self.causes else 1.0
        if flow := self.hourly_vehicles_per_lane:
            drag_m2 = drag_m2 or traffic_drag_m2(case)
            flow = min(flow, case.hourly_vehicles_per_lane)
            case = case.model_copy(update={"hourly_vehicles_per_lane": flow})
        comparison = compare(case, traffic_exponent, criterion=self.criterion, drag_m2=drag_m2, like=like)
        if "grid" in self.causes:
            comparison = recounted(comparison, CRITICAL_EXTINCTION_PER_M / (1 + GRID_ERROR), grazing=0)
        return Outcome(self, comparison, penalty)


@dataclass(frozen=True, eq=False)
class Outcome:
    check: Check
    comparison: Comparison
    penalty: float  # the real tunnel's F_IMD over that of level C, where the check takes the cap away

    @property
    def index(self) -> float:
        return self.penalty * self.comparison.index

    @property
    def coefficient(self) -> float:
        return self.comparison.real.coefficient

    @property
    def reference_coefficient(self) -> float:
        return self.comparison.reference.coefficient / self.penalty

    @property
    def verdict(self) -> AssetVerdict:
        return index_class(self.index)


def run_checks(tunnel: RoadTunnel, traffic_exponent: float) -> list[Outcome]:
    """The method's own case (4.4) comes first. Each case takes every fire position that 4.1.1.3 allows."""
    outcomes: list[Outcome] = []
    cases = []
    for case in _cases(tunnel):
        placed = [check.run(tunnel, traffic_exponent) for check in _positions(case, case.edited(tunnel))]
        outcomes += placed
        cases.append(highest(placed))
    for number, case in enumerate(cases):
        for check in _neighbours(case.check, tunnel):
            shows_cliff = not number and tunnel.smoke_model == "tabulated" and "length" in check.causes
            if shows_cliff or highest(outcomes).verdict != "unacceptable":
                outcomes.append(check.run(tunnel, traffic_exponent, like=case.comparison))
    return outcomes


def highest(outcomes: list[Outcome]) -> Outcome:
    """The highest index (4.4). Of equal ones, the first, which changes least."""
    return max(outcomes, key=lambda item: round(item.index, 9))


def deciding(outcomes: list[Outcome]) -> Outcome:
    """The checked index. Another length, flow or opacity counts only if its class is worse (4.4)."""
    own = highest([item for item in outcomes if not {"length", "flow", "grid"} & set(item.check.causes)])
    return own if own.verdict == highest(outcomes).verdict else highest(outcomes)


def rechecked(
    today: Outcome, changed: RoadTunnel, traffic_exponent: float, index: float, drag_m2: float | None = None
) -> float:
    """A changed tunnel's own `index` (4.4), or that of the check that decides today if it is higher."""
    if not today.check.changes:
        return index
    return max(index, today.check.run(changed, traffic_exponent, drag_m2, today.comparison).index)


def unrewarded_index(
    today: Outcome, tunnel: RoadTunnel, changed: RoadTunnel, traffic_exponent: float, drag_m2: float | None
) -> float:
    """The index (4.4) of today's check, without the dangers that only `changed` has. 0 if it has none."""
    check, known = today.check, {cause for cause, _, _ in _rewarded_dangers(tunnel)}
    for cause, words, edit in _rewarded_dangers(changed):
        if cause not in known:
            check = check.then(cause, words, edit)
    if check is today.check:
        return 0.0
    return check.run(changed, traffic_exponent, drag_m2, today.comparison).index


def _cases(tunnel: RoadTunnel) -> list[Check]:
    """The tunnel as it is, and with each combination of the dangers that the method can reward taken away."""
    cases = [Check()]
    for danger in _rewarded_dangers(tunnel):
        cases += [case.then(*danger) for case in cases]
    return cases


def _rewarded_dangers(tunnel: RoadTunnel) -> Iterator[tuple[Cause, str, Edit]]:
    """Each comes with the edit that takes it away."""
    if tunnel.congested:
        yield "congestion", "no congestion", _setting(congested=False)
    if "ventilation" in decree.missing(tunnel):
        yield "fans", "the required fans", _with_fans
    if _excess_traffic(tunnel) > 1:
        yield "level_c", "the same queue in both tunnels", _setting(level_c_hourly_vehicles_per_lane=None)


def _positions(case: Check, tunnel: RoadTunnel) -> Iterator[Check]:
    """The prescribed position, and each criterion that puts the real tunnel's fire somewhere else."""
    both_have_exits = bool(tunnel.exits_m and decree.reference_tunnel(tunnel).exits_m)
    seen = set(placements_by("prescribed", tunnel, both_have_exits=both_have_exits))
    yield case
    for criterion, words in POSITIONS.items():
        if not seen >= (places := set(placements_by(criterion, tunnel, both_have_exits=both_have_exits))):
            seen |= places
            yield case.then("position", words, criterion=criterion)


def _neighbours(case: Check, tunnel: RoadTunnel) -> Iterator[Check]:
    if tunnel.smoke_model != "tabulated":
        yield case.then("grid", f"smoke that is {GRID_ERROR:.0%} thicker")
    for length_m in _nearby_lengths_m(case.edited(tunnel)):
        yield case.then("length", f"a length of {length_m:.1f} m".replace(".0 m", " m"), _resizing(length_m))
    if _excess_traffic(tunnel) == 1 or "level_c" in case.causes:
        for flow in _quieter_flows(tunnel):
            yield case.then("flow", f"{flow:,.0f} vehicles per lane and hour", hourly_vehicles_per_lane=flow)


def _nearby_lengths_m(tunnel: RoadTunnel) -> list[float]:
    """A longer tunnel counts only if the decree asks no more of it.

    The tabulated model has cliffs at any length. The other has them where the reference tunnel changes.
    """
    length_m = tunnel.length_m
    if tunnel.smoke_model == "tabulated":
        shares = np.linspace(-NEARBY_LENGTH, NEARBY_LENGTH, 2 * LENGTHS_TO_EACH_SIDE + 1)
        return [
            other_m
            for other_m in np.round(length_m * (1 + shares[shares.round(9) != 0]), 1).tolist()
            if other_m < length_m or _standing(_resizing(other_m)(tunnel)) == _standing(tunnel)
        ]
    steps_m = {*decree.length_steps_m(), *decree.reference_tunnel(tunnel).exits_m}
    steps_m.add(LONGEST_TABULATED_M[tunnel.urban])
    below_m = [step_m for step_m in steps_m if (1 - NEARBY_LENGTH) * length_m <= step_m < length_m]
    return [max(below_m)] if below_m else []


def _standing(tunnel: RoadTunnel) -> tuple[object, ...]:
    reference = decree.reference_tunnel(tunnel)
    return reference.smoke_model, reference.equipment, reference.exits_m


def _quieter_flows(tunnel: RoadTunnel) -> list[float]:
    """Down to the day's average hour. All tunnels use the same steps, so more traffic only adds checks."""
    flow, step = tunnel.hourly_vehicles_per_lane, FLOW_STEP[tunnel.smoke_model]
    lowest = max(tunnel.daily_vehicles_per_lane / HOURS_PER_DAY, QUIETEST_SHARE * flow)
    flows = {
        float(round(step**power)) for power in range(ceil(log(lowest, step)), floor(log(flow, step)) + 1)
    }
    flows.add(tunnel.level_c_hourly_vehicles_per_lane or flow)
    return sorted((item for item in flows if 0 < item < flow), reverse=True)


def _excess_traffic(tunnel: RoadTunnel) -> float:
    """The design hour's flow over that of level C, or 1."""
    flow = tunnel.hourly_vehicles_per_lane
    return max(1.0, flow / (tunnel.level_c_hourly_vehicles_per_lane or flow))


def _setting(**keys: Any) -> Edit:
    return lambda tunnel: tunnel.model_copy(update=keys)


def _with_fans(tunnel: RoadTunnel) -> RoadTunnel:
    return tunnel.model_copy(update={"equipment": tuple(dict.fromkeys((*tunnel.equipment, "ventilation")))})


def _resizing(length_m: float) -> Edit:
    """The second portal moves, and the exits stay."""

    def resized(tunnel: RoadTunnel) -> RoadTunnel:
        scale = length_m / tunnel.length_m
        parts = tuple(
            part.model_copy(update={"length_m": part.length_m * scale}) for part in tunnel.gradients
        )
        exits_m = tuple(position for position in tunnel.exits_m if position < length_m)
        return tunnel.model_copy(update={"length_m": length_m, "gradients": parts, "exits_m": exits_m})

    return resized
