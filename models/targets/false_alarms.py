"""Beyond the Decision: how often the four steps would raise an alarm if the risk had not changed.

The true risk is held at the reference value. Harmful accidents come as a Poisson process, each with a
geometric number of casualties. They are among the accidents that step 4 counts, so the steps are correlated.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import inf

import numpy as np
from numpy.typing import NDArray

from ...domain.settings.targets import TargetSettings
from .accident_trend import comparison_years
from .averages import weighted_average
from .limits import Limit
from .measures import INJURIES_PER_FATALITY, fwsi
from .periods import window
from .reference_values import MOST_ZERO_YEARS
from .series import RiskSeries
from .statistics import Observation, count_cells, train_km_cells
from .steps import passes_step1, passes_step2, poisson_bound, verdict_after_step4


@dataclass(frozen=True)
class SteadyRisk:
    """A network in which nothing changes."""

    risk_per_km: float
    exposure_km: float
    killed_share: float = 1
    casualties_per_accident: float = 1  # of the harmful ones
    accidents_per_year: float | None = None  # of the kind that step 4 counts
    comparison_years: int = 4  # how many step 4 compares with
    base_exposures_km: Sequence[float] = ()  # given if the reference value is itself a matter of chance
    common_target: float = inf


@dataclass(frozen=True)
class AlarmRates:
    """Shares of yearly assessments. Those that need step 4 are None without an accident rate."""

    step2_failure: float
    alarm: float | None = None  # possible or probable deterioration
    probable: float | None = None


def steady_risk(
    series: RiskSeries, assessment_year: int, limit: Limit, settings: TargetSettings
) -> SteadyRisk:
    """The network at its reference value, with the traffic and the accident rate of its latest years."""
    known_years, reference = window(assessment_year)[:-1], limit.reference
    base_years = reference.base_years
    sample_years = base_years if base_years and series.covers(base_years) else known_years
    sample = [series.observations[year] for year in sample_years]
    killed = sum(item.killed for item in series.observations.values())
    injured = sum(item.seriously_injured for item in series.observations.values())
    return SteadyRisk(
        risk_per_km=limit.reference_value,
        exposure_km=series.observations[known_years[-1]].exposure_km,
        killed_share=killed / (killed + injured) if killed + injured else 1,
        casualties_per_accident=casualties_per_accident(sample),
        accidents_per_year=_accidents_per_year(series, known_years),
        comparison_years=len(comparison_years(assessment_year, base_years, settings)),
        base_exposures_km=[item.exposure_km for item in sample] if reference.basis == "computed" else (),
        common_target=limit.target_value or inf,
    )


def casualties_per_accident(sample: Sequence[Observation]) -> float:
    """From the scatter between years: clusters of geometric size c have variance (2c - 1) times the mean."""
    people = np.array([item.killed + item.seriously_injured for item in sample])
    exposure_km = np.array([item.exposure_km for item in sample])
    if not people.any():
        return 1
    expected = people.sum() * exposure_km / exposure_km.sum()
    dispersion = ((people - expected) ** 2 / expected).sum() / (len(sample) - 1)
    return max(1.0, float(dispersion + 1) / 2)


def alarm_rates(risk: SteadyRisk, settings: TargetSettings, random: np.random.Generator) -> AlarmRates:
    """Each run has three assessments in a row, so that the last has a past for step 3."""
    runs = settings.simulations
    limit = np.minimum(_reference_values(risk, runs, random), risk.common_target)[:, np.newaxis]
    harmful, values = simulate_years(risk, np.full(7, risk.exposure_km), runs, random)
    windows = np.lib.stride_tricks.sliding_window_view(values, 5, axis=1)
    average = weighted_average(windows)
    failed = ~(passes_step1(windows[..., -1], average, limit) | passes_step2(average, limit))
    reached = failed[:, -1]
    if risk.accidents_per_year is None:
        return AlarmRates(float(reached.mean()))

    harmful = harmful[reached, -1 - risk.comparison_years :]
    harmless_per_year = max(0, risk.accidents_per_year - _harmful_per_km(risk) * risk.exposure_km)
    accidents = harmful + random.poisson(harmless_per_year, harmful.shape)
    step3 = failed[reached, :-1].sum(axis=1) == 0
    step4 = accidents[:, -1] <= poisson_bound(accidents[:, :-1].mean(axis=1), settings.poisson_confidence)
    verdicts = Counter[str]()
    for third, fourth in product((True, False), repeat=2):
        runs_there = int(((step3 == third) & (step4 == fourth)).sum())
        verdicts[verdict_after_step4(third, fourth, settings.flowchart)] += runs_there
    alarms = verdicts.total() - verdicts["acceptable"]
    return AlarmRates(float(reached.mean()), alarms / runs, verdicts["probable_deterioration"] / runs)


def _accidents_per_year(series: RiskSeries, years: range) -> float | None:
    counts, traffic = count_cells(series.measure, years), train_km_cells(years)
    if series.statistics.missing(counts + traffic):
        return None
    figures = series.statistics.figures
    return (
        sum(map(figures.__getitem__, counts)) / sum(map(figures.__getitem__, traffic)) * figures[traffic[-1]]
    )


def _reference_values(risk: SteadyRisk, runs: int, random: np.random.Generator) -> NDArray[np.float64]:
    """A computed value is drawn afresh. Where the draw needs an estimate, that is taken to be right."""
    if not risk.base_exposures_km:
        return np.full(runs, risk.risk_per_km)
    _, values = simulate_years(risk, np.array(risk.base_exposures_km), runs, random)
    return np.where((values == 0).sum(axis=1) > MOST_ZERO_YEARS, risk.risk_per_km, weighted_average(values))


def _harmful_per_km(risk: SteadyRisk) -> float:
    fwsi_per_casualty = fwsi(risk.killed_share, 1 - risk.killed_share)
    return risk.risk_per_km / (fwsi_per_casualty * risk.casualties_per_accident)


def simulate_years(
    risk: SteadyRisk, exposures_km: NDArray[np.float64], runs: int, random: np.random.Generator
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Harmful accidents and observations, with a row per run and a column per year."""
    harmful = random.poisson(_harmful_per_km(risk) * exposures_km, (runs, len(exposures_km)))
    # A sum of geometric numbers is negative binomial, which is a Poisson number with a gamma mean.
    people = harmful + random.poisson(random.gamma(harmful, risk.casualties_per_accident - 1))
    killed = random.binomial(people, risk.killed_share)
    return harmful, (killed + (people - killed) / INJURIES_PER_FATALITY) / exposures_km
