"""Steps and changes of slope, found as joinpoint analysis finds them (Kim, Fay, Feuer and Midthune 2000)."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from .intervals import normal_quantile
from .panel import Flags, Floats, Integers, Panel
from .regression import Regression, poisson_regression
from .stepwise import SIGNIFICANCE
from .trends import Trends

Kind = Literal["step", "slope"]

_FEWEST_YEARS, _FEWEST_EVENTS = 8, 20
_YEARS_ON_EACH_SIDE = 2
_PERMUTATIONS = 1999


@dataclass(frozen=True)
class Break:
    """The best break in the years searched. `year` is the first of the new level or line."""

    first_year: int
    last_year: int
    kind: Kind
    year: int
    log_slope_before: float | None
    log_change: float | None  # of the rate at a step, or of the slope; None where one side has no events
    p_value: float | None  # None if the test was not run

    @property
    def is_significant(self) -> bool:
        return self.p_value is not None and self.p_value <= SIGNIFICANCE


def find_breaks(panel: Panel, trends: Trends | None = None) -> list[tuple[int, Break]]:
    """Search each series that is long enough, and again after a significant break (Kim and others 2000).

    `trends` are those of the same panel, if at hand.
    """
    found: list[tuple[int, Break]] = []
    series, part = np.arange(len(panel)), panel
    while _is_long(part).any():
        line = (trends if trends and part is panel else Trends.of(part, 1 - SIGNIFICANCE)).negative_binomial
        since = np.full(len(panel), np.inf)
        for at, item in _search(line):
            found.append((int(series[at]), item))
            since[series[at]] = item.year if item.is_significant else np.inf
        sizes = panel.total(panel.years >= panel.spread(since)).astype(np.int64)
        series = np.flatnonzero(sizes)
        part = panel.windows((panel.lasts + 1 - sizes)[series], sizes[series])
    return sorted(found, key=lambda pair: pair[0])


def _is_long(panel: Panel) -> Flags:
    return (panel.sizes >= _FEWEST_YEARS) & (panel.total_events >= _FEWEST_EVENTS)


def _search(line: Regression) -> list[tuple[int, Break]]:
    panel = line.panel
    searched = np.flatnonzero(_is_long(panel) & np.isfinite(line.coefficients[0]))
    if not searched.size:
        return []
    spans = [slice(panel.firsts[series], panel.lasts[series] + 1) for series in searched]
    candidates = [_candidates(panel.years[span]) for span in spans]
    counts = np.array([len(labels) for labels, _ in candidates])
    copies = np.repeat(searched, counts)
    extra = np.concatenate([terms.ravel() for _, terms in candidates])
    design = np.vstack([line.design[:, panel.points_of(copies)], extra])
    fits = poisson_regression(panel.take(copies), design, np.ones(copies.size, dtype=bool))
    heights, means, found = fits.log_likelihood(), line.fitted_events, []
    for series, span, (labels, terms), end in zip(searched, spans, candidates, counts.cumsum(), strict=True):
        years, start = panel.years[span], end - len(labels)
        scores, p_value = _test(years, panel.events[span], means[span], line.dispersion[series], terms)
        # A side without events has no finite fit, so there the largest score names the break.
        has_all_fits = np.isfinite(heights[start:end]).all()
        best = int(np.argmax(heights[start:end] if has_all_fits else scores))
        _, slope, change = (None if np.isnan(x) else float(x) for x in fits.coefficients[:, start + best])
        found.append(
            (int(series), Break(int(years[0]), int(years[-1]), *labels[best], slope, change, p_value))
        )
    return found


def _candidates(years: Floats) -> tuple[list[tuple[Kind, int]], Floats]:
    """Each possible break, and the term that it adds to the line, as (break, year)."""
    steps = years[_YEARS_ON_EACH_SIDE : years.size - _YEARS_ON_EACH_SIDE + 1]
    knots = steps[:-1]
    labels: list[tuple[Kind, int]] = [("step", int(year)) for year in steps]
    labels.extend(("slope", int(year)) for year in knots)
    return labels, np.vstack([years >= steps[:, None], np.maximum(years - knots[:, None], 0)], dtype=float)


def _test(
    years: Floats, events: Floats, means: Floats, dispersion: float, terms: Floats
) -> tuple[Floats, float | None]:
    """The score of each break, and the chance of so large a best score when the residuals are shuffled.

    Every shuffle is searched over all years and both kinds, so the p-value allows for the search.
    """
    deviations = np.sqrt(means + dispersion * means**2)
    weights, residuals = means / deviations, (events - means) / deviations
    line, _ = np.linalg.qr(np.column_stack([weights, weights * (years - years.mean())]))
    directions = terms * weights - (terms * weights) @ line @ line.T
    directions /= np.maximum(np.linalg.norm(directions, axis=1, keepdims=True), 1e-100)
    shuffled = residuals[_shuffles(years.size)]
    scores = (directions @ shuffled) ** 2
    unexplained = residuals @ residuals - ((line.T @ shuffled) ** 2).sum(axis=0)
    best = scores.max(axis=0) / np.maximum(unexplained, 1e-12)
    p_value = float(np.mean(best >= best[0] * (1 - 1e-9)))
    # However regular, a pattern is no break if it is within Poisson's scatter, or one odd year explains more.
    odd_year = np.max(residuals**2 / np.maximum(1 - (line**2).sum(axis=1), 1e-12))
    is_break = scores[:, 0].max() > max(normal_quantile(1 - SIGNIFICANCE) ** 2, odd_year)
    return scores[:, 0], p_value if is_break else None


@cache
def _shuffles(size: int) -> Integers:
    """Orders of the years as columns, the true one first. They depend on the length alone."""
    orders = np.tile(np.arange(size), (_PERMUTATIONS + 1, 1))
    orders[1:] = np.random.default_rng(size).permuted(orders[1:], axis=1)
    return np.ascontiguousarray(orders.T)
