"""The yearly assessment of one measure (3.2)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ...domain.settings.targets import SafetyVerdict, TargetSettings
from .accident_trend import AccidentTrend, accident_trend, comparison_years, trend_cells
from .averages import average_of
from .common_targets import CommonTarget
from .limits import Limit, limit_in
from .periods import in_force, window
from .series import RiskSeries
from .statistics import Cell, observation_cells
from .steps import does_not_exceed, passes_step1, passes_step2, passes_step3, verdict_after_step4
from .worst_accident import Exclusion, exclusion, values_without


@dataclass(frozen=True)
class Assessment:
    """A step is None if it was not reached, or could not be decided."""

    series: RiskSeries
    year: int
    limit: Limit | None
    observed: float | None
    moving_average: float | None
    missing: Sequence[Cell]
    verdict: SafetyVerdict = "not_assessable"
    step1_passed: bool | None = None
    step2_passed: bool | None = None
    step3_passed: bool | None = None
    step4_passed: bool | None = None
    exclusion: Exclusion | None = None
    average_without_accident: float | None = None
    earlier: Sequence["Assessment"] = ()  # what step 3 looked back on
    trend: AccidentTrend | None = None

    @property
    def window(self) -> range:
        return window(self.year)

    @property
    def has_failed_step2(self) -> bool | None:
        """None if missing data leaves it open. A year before any reference value had no step 2 to fail."""
        if self.step1_passed is not None:
            return self.step2_passed is False
        if self.limit is None:
            return None if in_force(self.series.references, self.year) else False
        ends_at_step1 = self.observed is not None and does_not_exceed(self.observed, self.limit.value)
        return False if ends_at_step1 else None


def assess(
    series: RiskSeries, years: Iterable[int], targets: Sequence[CommonTarget], settings: TargetSettings
) -> list[Assessment]:
    """The four steps for each assessment year. Step 3 looks back two years, asked for or not."""
    history: dict[int, Assessment] = {}

    def up_to_step2(year: int) -> Assessment:
        if year not in history:
            history[year] = _steps_1_and_2(series, year, limit_in(year, series, targets))
        return history[year]

    return [
        _steps_3_and_4(result, [up_to_step2(result.year - 2), up_to_step2(result.year - 1)], settings)
        if result.step2_passed is False
        else result
        for result in map(up_to_step2, years)
    ]


def _steps_1_and_2(series: RiskSeries, year: int, limit: Limit | None) -> Assessment:
    years = window(year)
    missing = series.statistics.missing(observation_cells(series.measure, years))
    observed = series.observations[years[-1]].value if years[-1] in series.observations else None
    average = None if missing else average_of(*series.values(years))
    result = Assessment(series, year, limit, observed, average, missing)
    if limit is None or observed is None or average is None:
        return result
    if passes_step1(observed, average, limit.value):
        return replace(result, step1_passed=True, verdict="acceptable")
    result = replace(result, step1_passed=False)
    if passes_step2(average, limit.value):
        return replace(result, step2_passed=True, verdict="acceptable")

    worst = exclusion(series, years, limit.reference.base_years)
    result = replace(result, exclusion=worst)
    if worst.outcome == "excluded":
        average = average_of(*values_without(worst, series, years))
        result = replace(result, average_without_accident=average)
        if passes_step2(average, limit.value):
            return replace(result, step2_passed=True, verdict="acceptable")
    return replace(result, step2_passed=False)


def _steps_3_and_4(result: Assessment, earlier: Sequence[Assessment], settings: TargetSettings) -> Assessment:
    """Step 4 follows whatever step 3 gave (3.2.4)."""
    assert result.limit is not None
    series, latest_year = result.series, result.window[-1]
    step3 = passes_step3(assessment.has_failed_step2 for assessment in earlier)

    earlier_years = comparison_years(result.year, result.limit.reference.base_years, settings)
    trend = accident_trend(series, earlier_years, latest_year, settings.poisson_confidence)
    step4 = trend.is_passed if trend else None

    missing = series.statistics.missing(trend_cells(series, earlier_years, latest_year))
    if step3 is None:
        missing += [cell for item in earlier if item.has_failed_step2 is None for cell in item.missing]
    result = replace(
        result, step3_passed=step3, step4_passed=step4, earlier=earlier, trend=trend, missing=missing
    )
    if step3 is None or step4 is None:
        return result
    return replace(result, verdict=verdict_after_step4(step3, step4, settings.flowchart))
