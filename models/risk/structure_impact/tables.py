"""The tables and the chart of a structure's result."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from ..fn_curve import ZONES
from ..ranking import Document
from ..result import Chart, Line, Table
from .asset import Measure
from .checks import risk_of
from .figures import Figures
from .inputs import Case
from .measures import cost_eur_per_year
from .operating_limits import at_line_speed, table_end_kmh
from .probabilities import HARMLESS_SPEED_KMH
from .sites import APPLIED, NORMATIVE
from .standard import MEASURES, Floats

MOST_COMBINATIONS_LISTED = 64
_BEST, _CHEAPEST, _REQUIRED = "best ratio", "cheapest that passes", "required"
_COLUMNS = (
    "collapse_per_year",
    "benefit_eur_per_year",
    "cost_eur_per_year",
    "benefit_cost_ratio",
    "standard_benefit_cost_ratio",  # only beside local rates
)


def effects_table(case: Case) -> Table:
    """What each measure does (annex 1)."""
    rows = []
    for measure in case.structure.measures:
        rule = MEASURES[measure.type]
        cost = cost_eur_per_year(measure, case.valuation.discount_rate)
        rows.append(
            (measure_label(measure), rule.number, rule.description, rule.below_kmh, measure.installed, cost)
        )
    return Table(
        name="measure_effects",
        title="Measures of annex 1",
        columns=("measure", "number", "effect", "only_below_kmh", "installed", "cost_eur_per_year"),
        rows=tuple(rows),
    )


class Appraisals:
    """The measures table of each structure of a block."""

    def __init__(self, block: Figures, most_combinations: int) -> None:
        options, self._cases, self._most = block.options, block.cases, most_combinations
        ratios = options.benefit_cost_ratio
        self._ratio = ratios[APPLIED]
        self._best, self._cheapest = lowest(-self._ratio), lowest(options.passing_cost_eur_per_year)
        self._passes, self._required = options.passes.tolist(), options.required.tolist()
        self._fn_zone = options.risk.checked.fn_zone.max(axis=0).tolist()
        numbers = np.stack(
            [
                options.risk.collapse_per_year.max(axis=0),
                options.benefit_eur_per_year[APPLIED],
                options.cost_eur_per_year,
                ratios[APPLIED],
                ratios[NORMATIVE],
            ],
            axis=-1,
        )
        self._numbers = np.where(np.isnan(numbers), np.array(None), numbers)

    def table(self, site: int) -> Document:
        """Each measure alone, the two choices, and the combinations with the highest ratios."""
        case = self._cases[site]
        measures = case.proposed
        labels = list(map(measure_label, measures))
        choices = {
            _BEST: self._best[site],
            _CHEAPEST: self._cheapest[site],
            _REQUIRED: self._required[site] or None,
        }
        unquantified = [1 << j for j, item in enumerate(measures) if MEASURES[item.type].effect == "none"]
        listed = {0, *(1 << j for j in range(len(measures))), *self._highest(site, sum(unquantified))}
        listed |= {bits for bits in choices.values() if bits is not None}
        columns = _COLUMNS if case.rates.classes else _COLUMNS[:-1]
        rows = []
        for bits in sorted(listed, key=lambda bits: (bits.bit_count(), bits)):
            numbers = [None] * len(_COLUMNS) if bits in unquantified else self._numbers[site, bits].tolist()
            rows.append(
                (
                    combination_label(labels, bits),
                    *numbers[: len(columns)],
                    ZONES[self._fn_zone[site][bits]],
                    self._passes[site][bits],
                    ", ".join([name for name, chosen in choices.items() if chosen == bits]),
                )
            )
        left_out = 2 ** (len(measures) - len(unquantified)) + len(unquantified) - len(listed)
        return {
            "name": "measures",
            "title": "Benefit over cost",
            "columns": ("measures", *columns, "fn_verdict", "passes", "choice"),
            "rows": rows,
            "note": " ".join(_notes(case, choices[_CHEAPEST] is not None, left_out)),
        }

    def _highest(self, site: int, unquantified: int) -> list[int]:
        """Combinations of several measures whose effects are all quantified."""
        ranked = np.argsort(-self._ratio[site], kind="stable").tolist() if self._most else []
        return [bits for bits in ranked if bits.bit_count() > 1 and not bits & unquantified][: self._most]


def _notes(case: Case, any_passes: bool, left_out: int) -> Iterator[str]:
    yield "In the ALARP zone, a measure with a ratio of 1 or more has to be taken (4.1.3)."
    yield "A row passes if no check is unacceptable and it has the benefit of the required measures."
    yield "A blank is an unknown cost, or an effect that the standard does not quantify."
    if case.rates.classes:
        yield "Benefits are at the local rates, and the standard ratio at those of table 1."
        yield "Collapse and the checks take the worse of the two."
    if not any_passes:
        yield "No combination with a known cost passes both checks."
    if left_out:
        yield f"Further combinations, assessed and not listed: {left_out:,}."


def lowest(values: Floats) -> list[int | None]:
    """By site, the first combination of annex 1 with the lowest value, or None if all are NaN."""
    unknown = np.isnan(values)
    positions = np.where(unknown, np.inf, values).argmin(axis=-1)
    return np.where(unknown.all(axis=-1), np.array(None), positions).tolist()


def combination_label(labels: Sequence[str], bits: int) -> str:
    """The measures of annex 1 that a combination has."""
    return " + ".join([label for j, label in enumerate(labels) if bits >> j & 1]) or "none"


def measure_label(measure: Measure) -> str:
    """A measure of annex 1 with its figures, as tables and sentences name it."""
    amounts = (measure.speed_kmh, measure.per_day, measure.support_distance_m)
    return _label(measure.type, measure.train_class, measure.achieves, amounts)


@lru_cache(maxsize=256)
def _label(name: str, trains: str | None, achieves: str | None, amounts: tuple[float | None, ...]) -> str:
    figures = zip(amounts, ("km/h", "a day", "m"), strict=True)
    details = [trains, achieves, *(f"{amount:g} {unit}" for amount, unit in figures if amount is not None)]
    return f"{name} ({', '.join(filter(None, details))})" if any(details) else name


def speed_charts(block: Figures, case: Case) -> Iterator[Chart]:
    """Collapse (4.2.1) against the line speed, for one structure that can collapse at some speed."""
    speeds_kmh = np.arange(HARMLESS_SPEED_KMH + 1, table_end_kmh(block.sites)[0] + 1, 1.0)
    sites = at_line_speed(block.sites.take(np.zeros(len(speeds_kmh), dtype=int)), speeds_kmh)
    collapse = risk_of(sites).collapse_per_year
    labels = {NORMATIVE: "rates of table 1"} | ({APPLIED: "local rates"} if case.rates.classes else {})
    lines = [
        Line(label=label, x=tuple(speeds_kmh[shown]), y=tuple(collapse[row, shown]))
        for row, label in labels.items()
        if (shown := collapse[row] > 0).any()
    ]
    if lines:
        limit = float(block.sites.collapse_limit_per_year[0])
        yield Chart(
            title="Collapse against line speed",
            x_label="speed of the fastest trains, km/h",
            y_label="collapses per year",
            lines=(
                *lines,
                Line(label="limit", x=tuple(speeds_kmh[[0, -1]]), y=(limit, limit), style="dashed"),
            ),
            log_y=True,
            note="Slower trains keep their speed where it is lower. Left of the curve there is no collapse.",
        )
