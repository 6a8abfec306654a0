"""A network's figures, and the yearly observations that follow from them. What is absent is missing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from ...domain.vocabulary import ALL
from .measures import Measure, fwsi


class Cell(NamedTuple):
    """One yearly figure. `group` is its kind of person, its service or its event type, by table."""

    table: str
    column: str
    group: str
    year: int


class AccidentCasualties(NamedTuple):
    """A row of `accident_casualties`. None is unknown."""

    incident_id: str
    year: int
    person_category: str
    killed: int | None
    seriously_injured: int | None


@dataclass(frozen=True)
class Observation:
    year: int
    killed: int
    seriously_injured: int
    exposure_km: float

    @property
    def fwsi(self) -> float:
        return fwsi(self.killed, self.seriously_injured)

    @cached_property
    def value(self) -> float:
        """OBS_i."""
        return self.fwsi / self.exposure_km


@dataclass(frozen=True)
class Statistics:
    network: str
    figures: Mapping[Cell, float]  # of whole years only
    accidents: Sequence[AccidentCasualties] = ()
    summed: frozenset[Cell] = field(default_factory=frozenset)  # totals that were derived from their parts

    @cached_property
    def years(self) -> range:
        """From the first to the last year with casualties, traffic or accident counts."""
        years = [cell.year for cell in self.figures if cell.table != "infrastructure"]
        return range(min(years), max(years) + 1) if years else range(0)

    def missing(self, cells: Iterable[Cell]) -> list[Cell]:
        """Without a level crossing, measure 3.2 has nothing to divide by, so that too is missing."""
        return [
            cell
            for cell in cells
            if cell not in self.figures or (cell.column == "level_crossings" and not self.figures[cell])
        ]


def observation_cells(measure: Measure, years: Iterable[int]) -> list[Cell]:
    """The figures behind a measure's observations."""
    return list(_cells(measure, tuple(years)))


@lru_cache(maxsize=10_000)
def _cells(measure: Measure, years: tuple[int, ...]) -> tuple[Cell, ...]:
    return tuple(Cell(*kind, year) for year in years for kind in _kinds(measure))


def _kinds(measure: Measure) -> list[tuple[str, str, str]]:
    """The table, column and group of each figure that a year needs."""
    kinds = [
        ("casualties", "killed", measure.person_category),
        ("casualties", "seriously_injured", measure.person_category),
        ("traffic", measure.quantity, measure.service),
    ]
    if measure.by_crossing_density:
        kinds += [("infrastructure", "level_crossings", ALL), ("infrastructure", "track_km", ALL)]
    return kinds


def count_cells(measure: Measure, years: Iterable[int]) -> list[Cell]:
    """The accident counts that step 4 needs for these years (3.2.5)."""
    return [Cell("incident_counts", "events", measure.event_type, year) for year in years]


def train_km_cells(years: Iterable[int]) -> list[Cell]:
    """The train-km by which step 4 scales the counts (3.2.5)."""
    return [Cell("traffic", "train_km", ALL, year) for year in years]


def observe(statistics: Statistics, measure: Measure) -> dict[int, Observation]:
    """The measure of Appendix 1 in every year that has all of its figures (2.3.1(a), 3.3.1(a))."""
    observations, size = {}, len(_kinds(measure))
    every = observation_cells(measure, statistics.years)
    for at, year in enumerate(statistics.years):
        cells = every[at * size : (at + 1) * size]
        if cells[0] in statistics.figures and not statistics.missing(cells):
            killed, injured, exposure_km, *infrastructure = (statistics.figures[cell] for cell in cells)
            if infrastructure:
                level_crossings, track_km = infrastructure
                exposure_km *= level_crossings / track_km
            observations[year] = Observation(year, int(killed), int(injured), exposure_km)
    return observations
