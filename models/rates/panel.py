"""Many series laid end to end, so that one array operation serves them all."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating]
Integers = NDArray[np.integer]
Flags = NDArray[np.bool_]

_YEAR_SPAN = 1e5  # more than any year, so that series x span + year sorts the points


@dataclass(frozen=True)
class Panel:
    """`sizes` has an entry per series. The other arrays have one per point, in order of series and year.

    Nothing is padded and every sum runs over one series alone, so its results do not depend on the others.
    """

    years: Floats
    events: Floats
    exposure_km: Floats
    sizes: Integers

    @classmethod
    def of(cls, series: Iterable[tuple[ArrayLike, ArrayLike, ArrayLike]]) -> "Panel":
        """From the years, events and exposure of each series, with the years in any order."""
        blocks = [np.array(np.broadcast_arrays(*item), dtype=float) for item in series]
        blocks = [block[:, np.argsort(block[0])] for block in blocks]
        if not all(block.size and np.diff(block[0]).all() for block in blocks):
            raise ValueError("a series needs at least one year, and each year only once")
        points = np.ascontiguousarray(np.hstack([np.empty((3, 0)), *blocks]))
        years, events, exposure_km = points
        if not (np.isfinite(points).all() and np.all(events >= 0) and np.all(exposure_km > 0)):
            raise ValueError("a series needs counts of zero or more and positive exposure")
        return cls(years, events, exposure_km, np.array([block.shape[1] for block in blocks], dtype=np.int64))

    def __len__(self) -> int:
        return self.sizes.size

    @cached_property
    def firsts(self) -> Integers:
        """The first point of each series."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def lasts(self) -> Integers:
        return self.firsts + self.sizes - 1

    @cached_property
    def owners(self) -> Integers:
        """The series of each point."""
        return np.repeat(np.arange(len(self)), self.sizes)

    @cached_property
    def positions(self) -> Integers:
        """For each point, the number of earlier points in its series."""
        return np.arange(self.years.size) - self.firsts[self.owners]

    @cached_property
    def total_events(self) -> Floats:
        return self.total(self.events)

    @property
    def rates_per_km(self) -> Floats:
        return self.events / self.exposure_km

    def total(self, values: ArrayLike) -> Floats:
        """The sum for each series of values per point, which lie along the last axis."""
        return np.add.reduceat(np.asarray(values, dtype=float), self.firsts, axis=-1)

    def running_total(self, values: Floats) -> Floats:
        """For each point, the sum over its series up to and including the point."""
        totals = values.astype(float)
        for position in range(1, self.sizes.max(initial=0)):
            points = self.firsts[self.sizes > position] + position
            totals[points] += totals[points - 1]
        return totals

    def latest_points(self, series: Integers, years: Floats) -> Integers:
        """The last point up to each of `years`, or the first of the series."""
        after = np.searchsorted(self.owners * _YEAR_SPAN + self.years, series * _YEAR_SPAN + years, "right")
        return np.maximum(after - 1, self.firsts[series])

    def mean(self, values: ArrayLike) -> Floats:
        return self.total(values) / self.sizes

    def spread(self, values: Floats) -> Floats:
        """A value per series, repeated for each of its points."""
        return np.asarray(values).repeat(self.sizes, axis=-1)

    def windows(self, firsts: Integers, sizes: Integers) -> "Panel":
        """A series for each run of `sizes` points from `firsts`."""
        points = runs(firsts, sizes)
        return Panel(self.years[points], self.events[points], self.exposure_km[points], sizes)

    def take(self, series: Integers) -> "Panel":
        return self.windows(self.firsts[series], self.sizes[series])

    def latest(self, sizes: Integers) -> "Panel":
        """The last `sizes` points of each series."""
        return self.windows(self.lasts + 1 - sizes, sizes)

    def points_of(self, series: Integers) -> Integers:
        return runs(self.firsts[series], self.sizes[series])


def runs(firsts: Integers, sizes: Integers) -> Integers:
    """`sizes` consecutive whole numbers from each of `firsts`, end to end."""
    return np.repeat(firsts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())


def ratio(above: ArrayLike, below: ArrayLike) -> Floats:
    """The quotient, or NaN where the divisor is not positive."""
    return np.asarray(above, dtype=float) / np.where(np.asarray(below) > 0, below, np.nan)
