"""From structures and their network's statistics to results."""

from collections.abc import Collection, Iterator
from functools import cache, lru_cache
from math import isnan, nan

from ....domain.errors import InputError
from ....domain.vocabulary import AssetVerdict
from ..event_tree import EventTree
from ..evidence import Evidence
from ..fn_curve import ZONES, fn_curve
from ..ranking import Document
from ..result import RiskResult, Table
from ..scenarios import Scenario
from .accidents import blank_tree, tree_root
from .actions import HEAD_ON_ACTION, Duties
from .asset import Structure
from .assumptions import block_assumptions, scope_assumptions
from .cautions import block_cautions, scope_cautions
from .figures import Figures, figures
from .indicators import CLAUSES, HEADLINE, UNITS, check_zones, verdict_zone
from .inputs import OutOfScope, prepare
from .limits_of_use import limits_of_use
from .scope import WORST_DAMAGE_LEVEL, class_a_table, is_class_a, is_damaged, is_head_on
from .sheet import calculation, chosen_inputs
from .standard import FN_CRITERION, SCOPE_DISTANCE_M, STANDARD, TrainClass
from .tables import MOST_COMBINATIONS_LISTED, Appraisals, effects_table, speed_charts

_FN_WORDS = {
    "acceptable": "is acceptable",
    "alarp": "enters the ALARP zone",
    "unacceptable": "crosses the upper line",
}
_HEAD_ON = (
    "A train can run straight into a support at the end of its track, and the method cannot judge that."
)


def assess(structure: Structure, evidence: Evidence, *, in_brief: bool = False) -> RiskResult:
    """The two checks of NAP 2-0-1.4: people on the train (4.1.3), and collapse (4.2).

    `in_brief` gives only what a register keeps of a structure: see `assess_many`.
    """
    (case,) = prepare([structure], evidence)
    if isinstance(case, InputError):
        raise case
    if isinstance(case, OutOfScope):
        return out_of_scope(case)
    (block,) = figures({0: case})
    (result,) = results(block, UNITS, 0 if in_brief else MOST_COMBINATIONS_LISTED)
    scenarios = tuple(_scenarios(block))
    result = {**result, "scenarios": scenarios, "assumptions": block_assumptions(block)[0]}
    if in_brief:
        return RiskResult.model_validate(result)
    effects = [effects_table(case)] if structure.measures else []
    return RiskResult.model_validate(
        {
            **result,
            "inputs": tuple(chosen_inputs(block, evidence)),
            "calculation": tuple(calculation(block, scenarios)),
            "fn_curve": fn_curve(scenarios),
            "fn_criterion": FN_CRITERION,
            "trees": tuple(_trees(block)),
            "tables": (*effects, *result["tables"]),
            "charts": tuple(speed_charts(block, case)),
        }
    )


def out_of_scope(case: OutOfScope) -> RiskResult:
    """A structure to which section 4 does not apply. If it can still be hit, its risk is `undetermined`."""
    structure, reason, actions = case.structure, case.reason, []
    is_near = structure.on_columns and structure.support_distance_m < SCOPE_DISTANCE_M[structure.gauge]
    if is_near and is_damaged(structure):
        actions.append(
            f"Repair the structure until a main inspection finds damage of level {WORST_DAMAGE_LEVEL} at "
            "most, and then assess it again (4.1). Until then, its risk needs a study of its own."
        )
    if structure.on_columns and is_head_on(structure):
        reason = f"{reason} {_HEAD_ON}"
        actions.append(HEAD_ON_ACTION)
    verdict, cautions = (
        ("undetermined", ()) if actions else ("out_of_scope", tuple(scope_cautions(structure)))
    )
    if is_damaged(structure) and not is_near:
        actions.append(
            f"Decide what the damage of level {structure.damage_level} calls for. This method does not cover "
            "the structure, so its result does not show that the structure is safe."
        )
    return RiskResult(
        asset=case.structure.name,
        kind=case.structure.kind,
        standard=STANDARD,
        verdict=verdict,
        reason=reason,
        cautions=cautions,
        actions=tuple(actions),
        indicators=(),
        assumptions=tuple(scope_assumptions(case.structure)),
        tables=_class_tables(case.structure),
    )


def results(block: Figures, names: Collection[str], most_combinations: int) -> Iterator[Document]:
    """Each structure's verdict by section 4, with all that stands beside it and the indicators in `names`."""
    columns = {name: column.tolist() for name, column in block.columns.items()}
    zones = check_zones(block.risk)
    checks = {name: [ZONES[zone] for zone in column.tolist()] for name, column in zones.items()}
    absent = [nan] * len(block.cases)
    shown = [
        (
            name,
            unit,
            checks.get(name),
            _limits(name, columns),
            *(columns.get(name + end, absent) for end in ("", "_lower", "_upper")),
        )
        for name, unit in UNITS.items()
        if name in names
    ]
    verdicts, appraisals = verdict_zone(block.risk).tolist(), Appraisals(block, most_combinations)
    cautions, duties = block_cautions(block), Duties(block)
    for site, case in enumerate(block.cases):
        structure = case.structure
        verdict, reason = ZONES[verdicts[site]], _reason(columns, checks, site) + duties.in_reason(site)
        if is_head_on(structure) and verdict != "unacceptable":
            verdict, reason = (
                "undetermined",
                f"{_HEAD_ON} The figures cover only trains that derail. {reason}",
            )
        measures = [appraisals.table(site)] if case.proposed else []
        yield {
            "asset": structure.name,
            "kind": structure.kind,
            "standard": STANDARD,
            "verdict": verdict,
            "reason": reason,
            "cautions": cautions[site],
            "actions": list(duties.actions(site)),
            "operating_limits": limits_of_use(structure),
            "indicators": [
                {
                    "name": name,
                    "value": values[site],
                    "unit": unit,
                    "verdict": check and check[site],
                    "lower": None if isnan(lower[site]) else lower[site],
                    "upper": None if isnan(upper[site]) else upper[site],
                    "limit": limits and limits[site],
                    "clause": CLAUSES[name],
                }
                for name, unit, check, limits, values, lower, upper in shown
                if not isnan(values[site])
            ],
            "headline": [name for name in HEADLINE if not isnan(columns[name][site])],
            "tables": [*measures, *map(dict, _class_tables(structure))],
        }


def _limits(name: str, columns: dict[str, list[float]]) -> list[float] | None:
    collapse_limits = columns["collapse_limit_per_year"]
    if name.endswith("fn_limit_ratio"):
        return [1.0] * len(collapse_limits)
    return collapse_limits if name.endswith("collapse_per_year") else None


def _scenarios(block: Figures) -> Iterator[Scenario]:
    """Of a block of one structure."""
    (frequencies,), (fatalities,) = (array.tolist() for array in block.scenarios)
    for path, frequency, deaths in zip(
        scenario_paths(block.sites.classes), frequencies, fatalities, strict=True
    ):
        yield Scenario(path.id, path.code, frequency, deaths, path.description)


@cache
def scenario_paths(classes: tuple[TrainClass, ...]) -> list[Scenario]:
    """The scenarios of 4.1.1 for these trains, without their numbers."""
    trees = map(blank_tree, _tree_names(classes), classes)
    return [scenario for tree in trees for scenario in tree.scenarios()]


def _trees(block: Figures) -> Iterator[EventTree]:
    """Of a block of one structure."""
    events, classes = block.accidents, block.sites.classes
    for train, name in enumerate(_tree_names(classes)):
        gates = {gate: float(values[train, 0]) for gate, values in events.gates.items()}
        root = tree_root(classes[train], gates, events.fatalities[train, :, 0].tolist())
        yield EventTree(name, float(events.derailment_km[train, 0] * block.train_per_km[train, 0]), root)


def _tree_names(classes: tuple[TrainClass, ...]) -> list[str]:
    """A second train of a class is `passenger_2`."""
    counts = (classes[: train + 1].count(name) for train, name in enumerate(classes))
    return [name if count == 1 else f"{name}_{count}" for name, count in zip(classes, counts, strict=True)]


def _reason(columns: dict[str, list[float]], checks: dict[str, list[AssetVerdict]], site: int) -> str:
    limit = _short_limit(columns["collapse_limit_per_year"][site])

    def finding(collapse: str, fn: str) -> str:
        side = "within" if checks[collapse][site] == "acceptable" else "above"
        return (
            f"collapse is {_short(columns[collapse][site])} a year, {side} the limit of {limit}, "
            f"and the F-N curve of people on the train {_FN_WORDS[checks[fn][site]]}"
        )

    applied = finding("collapse_per_year", "fn_limit_ratio")
    if isnan(columns["standard_collapse_per_year"][site]):
        reason = f"With the standard's rates, {applied}."
    else:
        normative = finding("standard_collapse_per_year", "standard_fn_limit_ratio")
        reason = f"With the standard's normative rates, {normative}; with local rates, {applied}."
    checked = checks["checked_fn_limit_ratio"][site]
    if checked not in (checks["fn_limit_ratio"][site], checks["standard_fn_limit_ratio"][site]):
        reason += f" The checked F-N curve {_FN_WORDS[checked]}."
    return reason


def _short(value: float) -> str:
    digits, exponent = f"{value:.2e}".split("e")
    return f"{digits.rstrip('0').rstrip('.')}e{int(exponent)}" if value else "0"


_short_limit = lru_cache(maxsize=64)(_short)  # there are few limits


def _class_tables(structure: Structure) -> tuple[Table, ...]:
    return (class_a_table(structure),) if is_class_a(structure) else ()
