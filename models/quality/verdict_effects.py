"""The latest verdicts of a network, computed again with other figures."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ...domain.settings.targets import Adopted, SafetyVerdict, TargetSettings
from ...domain.vocabulary import ALL
from ..targets import MEASURES, Cell, RiskSeries, Statistics, assess
from ..targets.adopted import measure_code
from ..targets.common_targets import CommonTarget, common_targets_in_force
from ..targets.evaluation import assessment_years
from ..targets.measures import CATEGORIES
from ..targets.standing import standing
from ..targets.statistics import count_cells, observation_cells, train_km_cells
from ..targets.verdicts import deciding_by_standing
from .values import BY_NAME, Key

Targets = Mapping[str, Sequence[CommonTarget]]  # by measure


class Change(NamedTuple):
    network: str
    category: str
    was: SafetyVerdict
    now: SafetyVerdict


class LatestVerdicts:
    """Where the latest year has no verdict, the last verdict that could be given is tried as well.

    Computed common safety targets stay as they are, so the effect of a figure on other networks is not
    followed.
    """

    def __init__(self, networks: Iterable[Statistics], settings: TargetSettings) -> None:
        self._settings, self._networks = settings, {item.network: item for item in networks if item.years}
        self._before: dict[str, dict[tuple[str, int], SafetyVerdict]] = {}

    @cached_property
    def _unchanged(self) -> dict[str, list[RiskSeries]]:
        return {name: _series(item, self._settings) for name, item in self._networks.items()}

    @cached_property
    def _targets(self) -> Targets:
        return self._common_targets(self._settings)

    def changes(self, network: str, values: Mapping[Key, float]) -> list[Change]:
        cells = {
            _cell(key): value
            for key, value in values.items()
            if key.table not in BY_NAME and (key.table == "traffic" or key.service == ALL)
        }
        adopted = tuple(_with_values(entry, network, values) for entry in self._settings.adopted)
        if not cells and adopted == self._settings.adopted:
            return []
        settings = self._settings.model_copy(update={"adopted": adopted})
        targets = self._common_targets(settings) if network == ALL else self._targets
        found: dict[tuple[str, str], Change] = {}
        for name in self._networks if network == ALL else self._networks.keys() & {network}:
            statistics = self._networks[name]
            touched = CATEGORIES if adopted != self._settings.adopted else _categories_of(cells)
            changed = replace(statistics, figures={**statistics.figures, **cells})
            series = _series(changed, settings, touched)
            for (category, year), was in self._latest(name).items():
                if (
                    category in touched
                    and (now := _verdict(series, category, year, targets, settings)) != was
                ):
                    found.setdefault((name, category), Change(name, category, was, now))
        return list(found.values())

    def _common_targets(self, settings: TargetSettings) -> Targets:
        """They need only the computed reference values, which no adopted value changes."""
        every = [series for own in self._unchanged.values() for series in own]
        return {
            code: common_targets_in_force(
                measure, [item for item in every if item.measure is measure], settings
            )
            for code, measure in MEASURES.items()
        }

    def _latest(self, network: str) -> dict[tuple[str, int], SafetyVerdict]:
        """By risk category and assessment year."""
        if network not in self._before:
            series, verdicts = self._unchanged[network], {}
            years = assessment_years(series)
            for category in CATEGORIES:
                for year in reversed(years):
                    verdict = _verdict(series, category, year, self._targets, self._settings)
                    if year == years[-1] or verdict != "not_assessable":
                        verdicts[category, year] = verdict
                    if verdict != "not_assessable":
                        break
            self._before[network] = verdicts
        return self._before[network]


def _categories_of(cells: Collection[Cell]) -> set[str]:
    """The risk categories whose steps read any of these figures."""
    years = sorted({cell.year for cell in cells})
    return {
        measure.category
        for measure in MEASURES.values()
        for cell in (*observation_cells(measure, years), *count_cells(measure, years), *train_km_cells(years))
        if cell in cells
    }


def _series(
    statistics: Statistics, settings: TargetSettings, categories: Collection[str] = CATEGORIES
) -> list[RiskSeries]:
    measures = (measure for measure in MEASURES.values() if measure.category in categories)
    return [RiskSeries.of(statistics, measure, settings) for measure in measures]


def _verdict(
    network: Iterable[RiskSeries], category: str, year: int, targets: Targets, settings: TargetSettings
) -> SafetyVerdict:
    results = {
        series.measure.code: assess(series, [year], targets[series.measure.code], settings)[0]
        for series in network
        if series.measure.category == category
    }
    verdicts: dict[str, SafetyVerdict] = {code: result.verdict for code, result in results.items()}
    adopted = [code for code, result in results.items() if standing(result) == "adopted"]
    return verdicts[deciding_by_standing(verdicts, adopted)]


def _with_values(entry: Adopted, network: str, values: Mapping[Key, float]) -> Adopted:
    own = {
        measure_code(key.group): value
        for key, value in values.items()
        if (key.table, network, key.year) == ("reference_values", entry.network or ALL, entry.first_year)
    }
    return entry.model_copy(
        update={"values": {code: own.get(code, old) for code, old in entry.values.items()}}
    )


def _cell(key: Key) -> Cell:
    return Cell(key.table, key.column, key.service if key.table == "traffic" else key.group, key.year)
