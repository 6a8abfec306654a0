"""Why a structure's verdict could mislead (docs/verdicts.md)."""

from collections.abc import Iterator

import numpy as np

from ....domain.text import number, words
from ....domain.vocabulary import AssetVerdict
from ..cautions import NEAR_LIMIT, checked_verdict, deciding_default, near_limit
from ..fn_curve import ZONES
from .asset import Structure
from .checks import any_death_per_year
from .figures import Figures
from .indicators import collapse_zone, verdict_zone
from .inputs import Case
from .probabilities import BUSY_ABOVE_TRAINS_PER_DAY
from .probes import FULL_TRAIN_PASSENGERS, UNLISTED_ONE_IN, other_verdicts
from .scope import (
    CROWDED_LIMIT_PER_YEAR,
    HIGHEST_LIMIT_PER_YEAR,
    collapse_limit,
    index_limit,
    is_class_a,
    is_damaged,
    is_head_on,
)
from .standard import COLLAPSE_LIMITS, FN_CRITERION, MEASURES, SCOPE_DISTANCE_M, TABLE_PASSENGERS
from .tables import measure_label

_LIKELY_TO_FAIL = 0.1  # of the draws of the local rates
_PRICE_RISE = 1.5  # that the standard's value of a prevented fatality, from 2019, is tried with
_LOWER_LINE = FN_CRITERION.lower_intercept / FN_CRITERION.upper_intercept
_MORE_FREIGHT = (
    "By P5, each freight train makes a collision with a passenger train rarer. The checked F-N ratio is that "
    "with fewer freight trains, since more traffic cannot lower the risk."
)
_SMALL_TOLLS = "The checked F-N ratio counts a toll below 1 in table 7 as the probability of one death."


def scope_cautions(structure: Structure) -> Iterator[str]:
    """For a structure that section 3 leaves out."""
    scope_m = SCOPE_DISTANCE_M[structure.gauge]
    if structure.on_columns and structure.support_distance_m <= scope_m * (1 + NEAR_LIMIT):
        yield (
            f"The support is less than {NEAR_LIMIT:.0%} beyond the {scope_m:g} m at which the method ends. "
            "Check the distance: a derailed train can still reach the support."
        )
    if is_damaged(structure):
        yield f"The structure has damage of level {structure.damage_level}. This result does not judge that."


def block_cautions(block: Figures) -> list[list[str]]:
    """Of each structure that section 4 has assessed."""
    risk = block.risk
    cautions: list[list[str]] = [[] for _ in block.cases]
    zones = verdict_zone(risk)
    verdicts = [ZONES[zone] for zone in zones.tolist()]
    collapse, fn_ratio = risk.collapse_per_year.max(axis=0), risk.checked.fn_limit_ratio.max(axis=0)

    standard = np.maximum(collapse_zone(risk), risk.fn_zone).max(axis=0)
    is_by_tolls = any_death_per_year(block.sites, block.accidents).max(
        axis=0
    ) >= risk.checked.fn_intercept.max(axis=0)
    for site in np.flatnonzero(standard != zones):
        why = _SMALL_TOLLS if is_by_tolls[site] else _MORE_FREIGHT
        cautions[site] += checked_verdict(ZONES[standard[site]], verdicts[site], why)[1]
    for probe, others in other_verdicts(block).items():
        for site in np.flatnonzero(others != zones):
            cautions[site] += _probed(probe, verdicts[site], ZONES[others[site]])
    failing = block.columns["any_check_failure_probability"]
    for site in np.flatnonzero((failing >= _LIKELY_TO_FAIL) & (risk.limit_ratio.max(axis=0) <= 1)):
        cautions[site].append(
            f"The local rates are uncertain, and a check fails with a probability of {failing[site]:.0%}."
        )
    figures = zip(collapse.tolist(), risk.collapse_limit_per_year.tolist(), fn_ratio.tolist(), strict=True)
    must_reduce = block.options.must_reduce.tolist()
    for site, (case, (per_year, limit, ratio)) in enumerate(zip(block.cases, figures, strict=True)):
        cautions[site] += [
            *_of_structure(case.structure),
            *_of_limit(case.structure, per_year, limit, fn_passes=ratio <= 1, verdict=verdicts[site]),
            *near_limit("The yearly probability of collapse", per_year, limit),
            *near_limit("The F-N ratio", ratio, 1),
            *near_limit("The F-N ratio", ratio, _LOWER_LINE),
            *case.rates.cautions,
            *(_of_strengthening(case, block, site) if case.proposed and zones[site] else ()),
            *(_of_costs(case, block, site) if case.proposed and must_reduce[site] else ()),
        ]
    return cautions


def _probed(probe: str, verdict: AssetVerdict, other: AssetVerdict) -> list[str]:
    would_be = f"the verdict would be {words(other)}"
    match probe:
        case "passengers":
            return deciding_default(probe, TABLE_PASSENGERS, verdict, FULL_TRAIN_PASSENGERS, other)
        case "scale_second_train" | "barriers_by_train":
            milder = "true" if probe == "barriers_by_train" else "false"
            return [
                "The standard leaves a choice, and the cautious one decides. "
                f"With `{probe} = {milder}`, {would_be}."
            ]
        case "faster":
            return [
                f"At a speed {NEAR_LIMIT:.0%} higher, {would_be}. The method has a step there: collapse "
                "becomes possible (annex 4), or a barrier stops counting (annex 1)."
            ]
        case "busier":
            return [f"Above {BUSY_ABOVE_TRAINS_PER_DAY} trains a day, P4 doubles (4.1.1), and {would_be}."]
        case "one_track":
            return [
                f"With the same trains on the nearest track alone, {would_be}. The standard assumes that "
                "half of them use the far track (P2 in 4.1.1). Check that they do."
            ]
        case _:
            return [
                f"No {probe} train is listed, so none is assumed. With one for every {UNLISTED_ONE_IN} other "
                f"trains, {would_be}. Give their `per_day`, which can be 0."
            ]


def _of_structure(structure: Structure) -> Iterator[str]:
    if any(train.per_day is None for train in structure.trains):
        yield (
            f"The traffic (`per_day`) is not given, so the default of {sum(structure.trains_per_day):g} "
            "trains a day is assumed (4.1.1). The risk is in proportion to it. Give the real traffic."
        )
    if is_head_on(structure):
        yield (
            "The support is at the end of a track (`track_end`). No figure here, and no measure, covers a "
            "train that runs through the buffer stop."
        )
    for measure in structure.measures:
        below_kmh = MEASURES[measure.type].below_kmh
        if measure.installed and below_kmh and structure.line_speed_kmh >= below_kmh:
            counted = "only for the slower trains" if structure.barriers_by_train else "for no train"
            yield (
                f"The barrier {measure.type} counts {counted}. Annex 1 allows it below {below_kmh:g} km/h, "
                f"and trains run here at {structure.line_speed_kmh:g} km/h."
            )


def _of_limit(
    structure: Structure, collapse: float, limit: float, fn_passes: bool, verdict: AssetVerdict
) -> Iterator[str]:
    index, area_m2 = structure.reliability_index, structure.collapsed_area_m2
    if index and not area_m2:
        yield (
            "`reliability_index` is not used, since no `collapsed_area_m2` justifies it "
            f"(annex 3, section 3). The limit is {number(limit)} a year."
        )
    elif index and limit < index_limit(index):
        yield (
            f"A reliability index of {index:g} would allow {number(index_limit(index))} a year. That is too "
            f"mild for {collapse_limit(structure)[1]}, so the limit is {number(limit)}."
        )
    elif not index and is_class_a(structure) and fn_passes and limit < collapse <= _mildest(structure):
        yield (
            f"The default limit of {number(limit)} a year decides the verdict. A justified "
            "`collapsed_area_m2` with its `reliability_index` may allow a milder one (annex 3, section 3)."
        )
    may_be_crowded = "densely_occupied" not in structure.model_fields_set and structure.use != "road_low"
    passes_uncrowded = may_be_crowded and CROWDED_LIMIT_PER_YEAR < collapse <= limit
    if passes_uncrowded and collapse > collapse_limit(structure, densely_occupied=True)[0]:
        yield from deciding_default("densely_occupied", False, verdict, True, "unacceptable")


def _mildest(structure: Structure) -> float:
    """The highest limit that an area and an index could give."""
    if structure.use == "building":
        return HIGHEST_LIMIT_PER_YEAR
    return CROWDED_LIMIT_PER_YEAR if structure.densely_occupied else COLLAPSE_LIMITS[structure.use][0]


def _of_strengthening(case: Case, block: Figures, site: int) -> Iterator[str]:
    for j, measure in enumerate(case.proposed):
        if MEASURES[measure.type].effect != "strength" or measure.achieves:
            continue
        if measure.strength == "robust":
            yield (
                f"`achieves` is not given, so {measure.type} only halves P3: annex 1 asks it to resist a "
                'glancing impact. Set "resists_impact" if its design justifies P3 = 0.'
            )
        elif block.options.required[site] >> j & 1 or _is_needed_to_pass(block, site, j):
            yield (
                f"`achieves` is not given, so {measure.type} is assumed to prevent every collapse (P3 = 0). "
                'Set "robust" if its design does not justify that.'
            )


def _is_needed_to_pass(block: Figures, site: int, measure: int) -> bool:
    """Whether some combination passes with the measure, and fails without it."""
    without, with_it = block.options.passes[site].reshape(-1, 2, 1 << measure).swapaxes(0, 1)
    return bool((with_it & ~without).any())


def _of_costs(case: Case, block: Figures, site: int) -> Iterator[str]:
    """Where 4.1.3 asks for every measure that is worth its cost."""
    benefits, costs = block.options.highest_benefit_eur_per_year[site], block.options.cost_eur_per_year[site]
    is_old_price = case.valuation.assumptions[0].basis == "standard"
    for j, measure in enumerate(case.proposed):
        benefit, cost = float(benefits[1 << j]), float(costs[1 << j])
        if benefit > 0 and np.isnan(cost):
            yield (
                f"{measure_label(measure)} has no cost. It is required if it costs at most {number(benefit)} "
                "euro a year (4.1.3). Give its cost."
            )
        elif cost > 0 and abs(benefit / cost - 1) <= NEAR_LIMIT:
            yield (
                f"The benefit of {measure_label(measure)} is within {NEAR_LIMIT:.0%} of its cost. A small "
                "change in the inputs could change whether it is required."
            )
        elif is_old_price and benefit < cost <= benefit * _PRICE_RISE:
            yield (
                "The value of a prevented fatality is in the prices of 2019, and 4.1.3 asks for today's. If "
                f"it is {cost / benefit - 1:.0%} higher, {measure_label(measure)} is required. "
                "Give `economics.current_index`."
            )
