"""The whole of the Decision, for a set of networks."""

import os
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from ...domain.settings.targets import TargetSettings
from .assessment import Assessment, assess
from .common_targets import CommonTarget, common_targets_in_force
from .measures import MEASURES
from .outlook import Outlook, outlook
from .periods import REPORTING_LAG_YEARS
from .series import RiskSeries
from .statistics import Statistics


@dataclass(frozen=True)
class Evaluation:
    series: list[RiskSeries]
    targets: Mapping[str, list[CommonTarget]]  # by measure
    assessments: list[Assessment]
    outlooks: list[Outlook]


def evaluate(networks: Iterable[Statistics], settings: TargetSettings) -> Evaluation:
    """Results are in order of network, measure and year."""
    by_network = [
        [RiskSeries.of(statistics, measure, settings) for measure in MEASURES.values()]
        for statistics in sorted(networks, key=lambda statistics: statistics.network)
        if statistics.years
    ]
    every = [series for own in by_network for series in own]
    targets = {
        code: common_targets_in_force(measure, [item for item in every if item.measure is measure], settings)
        for code, measure in MEASURES.items()
    }
    assessments, coming = [], []
    for own in by_network:
        years = assessment_years(own)
        for series in own:
            its_targets = targets[series.measure.code]
            assessments += assess(series, years, its_targets, settings)
            coming.append((series, years.stop, its_targets, settings))
    with ThreadPoolExecutor(os.cpu_count()) as pool:  # NumPy simulates without holding Python's lock
        outlooks = list(pool.map(lambda arguments: outlook(*arguments), coming))
    return Evaluation(every, targets, assessments, [item for item in outlooks if item])


def assessment_years(network: Sequence[RiskSeries]) -> range:
    """From the first year with a reference value, to the one that judges the network's latest data.

    A network that has too few years for any reference value gets the latest alone, to say what it lacks.
    """
    data_years = network[0].statistics.years
    earliest, latest = data_years[0] + REPORTING_LAG_YEARS, data_years[-1] + REPORTING_LAG_YEARS
    references = [item for series in network for item in series.references]
    starts = [
        item.first_year or earliest for item in references if item.first_year or item.basis == "adopted"
    ]
    return range(max(earliest, min(starts, default=latest)), latest + 1)
