"""Yearly series of one network or of several together, and how their rate has changed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...domain.text import year_spans
from ...domain.vocabulary import ALL
from ...models.rates.overlaps import counted_twice
from ...models.rates.progress import Progress, progress
from .names import is_synthetic, network_title, series_title
from .units import RateUnit, per_cent

Row = dict[str, Any]


@dataclass(frozen=True)
class Series:
    event_type: str
    service: str
    rows: Sequence[Row]  # network, year, events and exposure_km, of the years that are used
    noun: str = "accident"  # what `events` counts
    left_out: tuple[str, ...] = ()  # networks that overlap with those that are added up

    @cached_property
    def progress(self) -> Progress | None:
        return progress(self.rows)

    @cached_property
    def networks(self) -> Sequence[str]:
        """Those that are added up."""
        return self.progress.networks if self.progress else sorted({row["network"] for row in self.rows})

    @cached_property
    def years(self) -> dict[int, tuple[int, float]]:
        """The events and the km of each year that all its networks have, in order of time."""
        by_year: dict[int, list[Row]] = defaultdict(list)
        for row in self.rows:
            if row["network"] in self.networks:
                by_year[row["year"]].append(row)
        return {
            year: (sum(row["events"] for row in rows), sum(row["exposure_km"] for row in rows))
            for year, rows in sorted(by_year.items())
            if len(rows) == len(self.networks)
        }

    @property
    def rates(self) -> dict[int, float]:
        return {year: events / km for year, (events, km) in self.years.items()}

    @property
    def mean_rate(self) -> float:
        """It decides the unit, in sentences and in charts alike."""
        return sum(self.rates.values()) / len(self.years)

    @property
    def direction(self) -> str | None:
        return self.progress.direction if self.progress else None

    @property
    def is_synthetic(self) -> bool:
        return is_synthetic(self.networks[0])

    @property
    def place(self) -> str:
        if len(self.networks) == 1:
            return network_title(self.networks[0])
        return f"{len(self.networks):,} {'synthetic ' * self.is_synthetic}networks together"

    @property
    def title(self) -> str:
        return series_title(self.event_type, self.service) if self.noun == "accident" else f"{self.noun}s"

    @property
    def finding(self) -> str:
        """Such as `fell by 16%`. A change that chance can explain is never called a fall or a rise."""
        if self.progress is None:
            return "too few years to judge"
        if self.progress.direction == "unclear":
            return "no clear change"
        change = self.progress.change
        return self.progress.direction + (" from zero" if change is None else f" by {per_cent(change)}")

    @property
    def periods(self) -> str:
        """Both periods with their rates and counts."""
        assert self.progress is not None
        both = self.progress.earlier, self.progress.later
        unit = RateUnit.fitting([self.mean_rate], self.event_type)
        old, new = (unit.text(period.rate_per_km) for period in both)
        first, second = (f"in {year_spans(period.years)} ({self.count(period.events)})" for period in both)
        return f"{old} {unit.name} {first}, and {new} {second}"

    def count(self, events: int) -> str:
        return f"{events:,} {self.noun}{'s' * (events != 1)}"


def together(series: Iterable[Series]) -> list[Series]:
    """The networks added up for each kind of series.

    Synthetic networks are never added to real ones, and a part of a country is never added to that country.
    """
    groups: dict[tuple[bool, str, str, str], list[Row]] = defaultdict(list)
    for item in series:
        groups[item.is_synthetic, item.event_type, item.service, item.noun] += item.rows
    pooled = []
    for (_, event_type, service, noun), rows in groups.items():
        twice = counted_twice({row["network"] for row in rows})
        kept = [row for row in rows if row["network"] not in twice]
        pooled.append(Series(event_type, service, kept, noun, tuple(sorted(twice))))
    return sorted(
        (item for item in pooled if item.years), key=lambda item: (item.is_synthetic, *breadth(item))
    )


def directions(series: Sequence[Series], nouns: str | None = None) -> str:
    """Such as `The rate fell in 6 of 27 networks and rose in 2`."""
    ways = [item.direction for item in series if item.direction]
    if not ways:
        return "There are too few years to judge a change"
    if len(series) == 1:
        return f"{series[0].place}, {series[0].title}: {series[0].finding}"
    are_networks = len({item.networks[0] for item in series}) == len(series)
    whole = f"{len(ways):,} {nouns or ('networks' if are_networks else 'series')}"
    whole += " with enough years" * (len(ways) < len(series))
    fell, rose = ways.count("fell"), ways.count("rose")
    if not fell:
        return (
            f"The rate rose in {rose:,} of {whole} and fell in none"
            if rose
            else f"None of {whole} shows a clear change"
        )
    return f"The rate fell in {fell:,} of {whole} and rose in {rose or 'none'}"


def breadth(series: Series) -> tuple[bool, bool, int, int]:
    """A key that sorts the series which says most about safety first."""
    events = sum(row["events"] for row in series.rows)
    return series.event_type != ALL, series.service != ALL, -len(series.networks), -events
