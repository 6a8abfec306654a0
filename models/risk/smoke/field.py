"""Conditions in a tunnel over time and distance, whether simulated here or read from another program."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

REFLECTING_SIGN = 3.0  # visibility x extinction coefficient (Jin); 8 for a lit sign
CLEAR_VISIBILITY_M = 30.0


@dataclass(frozen=True, eq=False)
class SmokeField:
    """Each quantity has a row per time and a column per position. Both axes rise."""

    times_s: Array
    positions_m: Array
    temperature_c: Array
    co_ppm: Array
    co2_ppm: Array  # from the fire, without the air's own
    extinction_per_m: Array
    radiation_w_m2: Array  # from flames and smoke, above that of the cold tunnel

    @property
    def visibility_m(self) -> Array:
        return visibility_m(self.extinction_per_m)

    def sample(self, quantity: Array, position_m: ArrayLike, time_s: ArrayLike) -> Array:
        """One of the quantities along any path, interpolated. Past the edge of an axis, the edge's value."""
        return interpolate(quantity, self.times_s, self.positions_m, time_s, position_m)

    def arrival_s(self, extinction_per_m: float) -> Array:
        """When the smoke at each position first gets thicker than this; infinite where it never does."""
        thick = self.extinction_per_m > extinction_per_m
        row, columns = thick.argmax(axis=0), np.arange(len(self.positions_m))
        previous = np.maximum(row - 1, 0)
        low, high = self.extinction_per_m[previous, columns], self.extinction_per_m[row, columns]
        part = np.divide(extinction_per_m - low, high - low, out=np.zeros_like(low), where=high > low)
        times = self.times_s[previous] + part * (self.times_s[row] - self.times_s[previous])
        return np.where(thick.any(axis=0), times, np.inf)

    def fronts_m(self, extinction_per_m: float) -> tuple[Array, Array]:
        """The first and last position with thicker smoke than this, at each time; NaN while there is none."""
        thick = self.extinction_per_m > extinction_per_m
        first = self.positions_m[thick.argmax(axis=1)]
        last = self.positions_m[::-1][thick[:, ::-1].argmax(axis=1)]
        return np.where(thick.any(axis=1), first, np.nan), np.where(thick.any(axis=1), last, np.nan)


def visibility_m(extinction_per_m: Array) -> Array:
    """Of a reflecting sign, up to 30 m."""
    return REFLECTING_SIGN / np.maximum(extinction_per_m, REFLECTING_SIGN / CLEAR_VISIBILITY_M)


def interpolate(table: Array, rows: Array, columns: Array, at_row: ArrayLike, at_column: ArrayLike) -> Array:
    """Bilinear, with the edge's value past the edge."""
    return interpolator(rows, columns, at_row, at_column)(table)


def interpolator(
    rows: Array, columns: Array, at_row: ArrayLike, at_column: ArrayLike
) -> Callable[[Array], Array]:
    """`interpolate` for several tables at the same points, which are looked up once."""
    row, next_row, later = _bracket(rows, at_row)
    column, next_column, further = _bracket(columns, at_column)
    row, next_row, earlier, nearer = row * len(columns), next_row * len(columns), 1 - later, 1 - further
    corners = row + column, row + next_column, next_row + column, next_row + next_column

    def of(table: Array) -> Array:
        first, second, third, fourth = map(table.ravel().take, corners)
        return (first * nearer + second * further) * earlier + (third * nearer + fourth * further) * later

    return of


def between_columns(table: Array, columns: Array, at_column: ArrayLike) -> Array:
    """Every row at other columns: linear, with the edge's value past the edge."""
    column, next_column, further = _bracket(columns, at_column)
    return table[:, column] * (1 - further) + table[:, next_column] * further


def _bracket(axis: Array, values: ArrayLike) -> tuple[NDArray[np.intp], NDArray[np.intp], Array]:
    """The indices on either side of each value, and how far it lies from the first to the second."""
    place = np.asarray(np.interp(np.asarray(values, dtype=float), axis, np.arange(float(len(axis)))))
    index = place.astype(np.intp)
    return index, np.minimum(index + 1, len(axis) - 1), place - index
