"""National reference values (2.1)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from ...domain.settings.targets import TargetSettings
from .adopted import adopted_reference_values
from .averages import average_of
from .measures import Measure
from .periods import Dated, by_precedence, first_assessment_year, first_six_years, years_between
from .statistics import Observation, Statistics, observation_cells
from .wording import figures, period

MOST_ZERO_YEARS = 2


@dataclass(frozen=True, kw_only=True)
class ReferenceValue(Dated):
    value: float | None
    basis: Literal["computed", "adopted", "estimated", "needs_estimate", "missing_data"]
    base_years: range | None
    explanation: str  # completes "The reference value ..."
    has_default_base_years: bool = False


def national_reference_value(
    statistics: Statistics,
    measure: Measure,
    observations: Mapping[int, Observation],
    settings: TargetSettings,
) -> ReferenceValue:
    """The weighted average of the base years or, with more than two zeros, the agreed estimate (2.1.1)."""
    base_years = years_between(settings.base_years) or first_six_years(observations)
    if base_years is None:
        first = min((cell.year for cell in statistics.figures if cell.table == "casualties"), default=0)
        years = [year for year in statistics.years if year >= first]  # traffic can go back for decades
        missing = statistics.missing(observation_cells(measure, years))
        lack = f"the inputs lack {figures(missing)}" if missing else f"there are only {len(observations)}"
        explanation = f"needs six years in a row with data, and {lack}"
        return ReferenceValue(value=None, basis="missing_data", base_years=None, explanation=explanation)

    base = period(base_years) + ("" if settings.base_years else " (the first six years with data)")
    missing = statistics.missing(observation_cells(measure, base_years))
    unknown = ReferenceValue(
        value=None,
        basis="missing_data",
        base_years=base_years,
        explanation=f"cannot be computed without {figures(missing)}",
        has_default_base_years=settings.base_years is None,
        first_year=first_assessment_year(base_years),
    )
    if missing:
        return unknown
    values = [observations[year].value for year in base_years]
    if values.count(0) <= MOST_ZERO_YEARS:
        explanation = f"is the weighted average of {base}"
        return replace(unknown, value=average_of(*values), basis="computed", explanation=explanation)

    zeros = f"{values.count(0)} of the base years {base} have no casualties"
    for estimate in settings.estimates:
        if (estimate.network, estimate.measure) == (statistics.network, measure.code):
            explanation = f"is an estimate ({estimate.source}), since {zeros}"
            return replace(unknown, value=estimate.value, basis="estimated", explanation=explanation)
    explanation = f"needs an estimate under [[targets.estimates]], since {zeros}"
    return replace(unknown, basis="needs_estimate", explanation=explanation)


def reference_values_in_force(
    network: str, measure: Measure, computed: ReferenceValue, settings: TargetSettings
) -> list[ReferenceValue]:
    """In each year the user's adopted value, or else that of the named set, or else the computed one."""
    adopted = [
        ReferenceValue(
            value=entry.values[measure.code],
            basis="adopted",
            base_years=years_between(entry.base_years),
            explanation=f"is taken from {entry.source}",
            first_year=entry.first_year,
            last_year=entry.last_year,
        )
        for entry in (*settings.adopted, *adopted_reference_values(settings.adopted_set))
        if entry.network == network and measure.code in entry.values
    ]
    if adopted and computed.first_year is None:
        computed = replace(computed, first_year=min(value.first_year or 0 for value in adopted))
    return by_precedence([*adopted, computed])
