"""The solver: Poisson and negative binomial regression with a log link, for every series of a panel at once.

A count has mean mu = exposure x exp(design . coefficients) and variance mu + dispersion x mu^2 (NB2; Lawless
1987). Each series leaves the iteration when it has converged. One without a maximum gets NaN.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import digamma, gammaln, xlogy

from .panel import Flags, Floats, Panel, ratio

_MOST_STEPS = 80
_TOLERANCE = 1e-9
_LONGEST_STEP = 3.0
_SMALLEST_EXCESS = 1e-4  # of the variance over Poisson's; below it the dispersion is 0
_LARGEST_DISPERSION = 1e3


@dataclass(frozen=True)
class Regression:
    """`design` is (term, point), with the constant first. `coefficients` is (term, series)."""

    panel: Panel
    design: Floats
    coefficients: Floats
    dispersion: Floats

    @cached_property
    def fitted_events(self) -> Floats:
        return _means(self.panel, self.design, self.coefficients)

    @property
    def degrees_of_freedom(self) -> Floats:
        return self.panel.sizes - float(len(self.design))

    def covariance(self) -> Floats:
        """The inverse of the expected information, as (series, term, term)."""
        means = self.fitted_events
        weights = means / (1 + self.panel.spread(self.dispersion) * means)
        return _inverse(_information(self.panel, self.design, weights))

    def pearson(self) -> Floats:
        means = self.fitted_events
        variances = means * (1 + self.panel.spread(self.dispersion) * means)
        return self.panel.total((self.panel.events - means) ** 2 / variances)

    def log_likelihood(self) -> Floats:
        events, means = self.panel.events, self.fitted_events
        dispersion = self.panel.spread(self.dispersion)
        shape = ratio(1, dispersion)
        mixing = np.where(dispersion > 0, gammaln(events + shape) - gammaln(shape) - xlogy(events, shape), 0)
        return self.panel.total(_kernel(events, means, dispersion) + mixing - gammaln(events + 1))


def poisson_regression(panel: Panel, design: Floats, wanted: Flags) -> Regression:
    """Fit the `wanted` series, starting from their pooled rates."""
    start = np.zeros((len(design), len(panel)))
    start[0] = np.log(np.where(wanted & (panel.total_events > 0), panel.total_events, np.nan))
    start[0] -= np.log(panel.total(panel.exposure_km))
    none = np.zeros(len(panel))
    return Regression(panel, design, _maximise(panel, design, none, start), none)


def with_dispersion(poisson: Regression, dispersion: Floats) -> Regression:
    """The negative binomial regression at a given dispersion."""
    panel, design = poisson.panel, poisson.design
    return Regression(panel, design, _maximise(panel, design, dispersion, poisson.coefficients), dispersion)


def negative_binomial_regression(poisson: Regression) -> Regression:
    """Maximum likelihood in the coefficients and the dispersion, which is 0 where Poisson fits best."""
    panel, means = poisson.panel, poisson.fitted_events
    excess = panel.total((panel.events - means) ** 2 - panel.events)  # twice the score at dispersion 0
    pearson = poisson.pearson()
    # With very unequal exposures the likelihood can fall from 0 and still have a higher maximum further on.
    series = np.flatnonzero(((excess > 0) | (pearson > panel.sizes)) & (poisson.degrees_of_freedom > 0))
    if not series.size:
        return poisson
    guess = np.maximum(pearson / panel.sizes - 1, 0.1)[series] / panel.mean(panel.events)[series]
    design = poisson.design[:, panel.points_of(series)]
    found = _profile(Regression(panel.take(series), design, poisson.coefficients[:, series], guess))
    is_better = found.log_likelihood() > poisson.log_likelihood()[series]
    coefficients, dispersion = poisson.coefficients.copy(), poisson.dispersion.copy()
    coefficients[:, series[is_better]] = found.coefficients[:, is_better]
    dispersion[series[is_better]] = found.dispersion[is_better]
    return Regression(panel, poisson.design, coefficients, dispersion)


def _maximise(panel: Panel, design: Floats, dispersion: Floats, start: Floats) -> Floats:
    """Newton's method at a given dispersion. A step that lowers the likelihood is halved."""
    solution = np.full_like(start, np.nan)
    best, step, height = start, np.zeros_like(start), np.full(len(panel), -np.inf)
    active, goes_on, dispersion = np.arange(len(panel)), np.isfinite(start[0]), panel.spread(dispersion)
    for _ in range(_MOST_STEPS):
        if not goes_on.any():
            break
        if not goes_on.all():  # from here on, each array holds only the series that are still `active`
            points, kept = np.repeat(goes_on, panel.sizes), np.flatnonzero(goes_on)
            panel, design, dispersion = panel.take(kept), design[:, points], dispersion[points]
            active, best, step, height = active[kept], best[:, kept], step[:, kept], height[kept]
        trial = best + step
        reached, newton = _newton_step(panel, design, dispersion, trial)
        is_higher = reached >= height - 1e-11 * (1 + np.abs(reached))
        best, height = np.where(is_higher, trial, best), np.where(is_higher, reached, height)
        length = np.abs(newton).max(axis=0)
        shortened = newton * _LONGEST_STEP / np.maximum(length, _LONGEST_STEP)
        step = np.where(is_higher, shortened, step / 2)
        is_done = is_higher & (length < _TOLERANCE**0.75)  # the error after this step is about its square
        solution[:, active[is_done]] = (trial + newton)[:, is_done]
        goes_on = ~is_done & np.isfinite(step[0])
    return solution


def _newton_step(panel: Panel, design: Floats, dispersion: Floats, at: Floats) -> tuple[Floats, Floats]:
    means = _means(panel, design, at)
    damping = 1 / (1 + dispersion * means)
    score = panel.total(design * ((panel.events - means) * damping))
    information = _information(panel, design, means * damping * (1 + dispersion * panel.events) * damping)
    step = (_inverse(information) * score.T[:, None, :]).sum(axis=2).T
    return panel.total(_kernel(panel.events, means, dispersion)), step


def _profile(start: Regression) -> Regression:
    """Find the root of the profile score in ln(dispersion): bracket it, then close in by Illinois' rule."""
    panel, coefficients = start.panel, start.coefficients.copy()
    position, floor = np.log(start.dispersion), np.log(_SMALLEST_EXCESS / panel.mean(panel.events))
    ends, scores = np.full((2, 2, len(panel)), np.nan)  # below the root, and above it
    last_side, active = np.full(len(panel), -1), np.arange(len(panel))
    for _ in range(_MOST_STEPS):
        if not active.size:
            break
        part, terms, here = panel.take(active), start.design[:, panel.points_of(active)], position[active]
        coefficients[:, active] = _maximise(part, terms, np.exp(here), coefficients[:, active])
        score = _dispersion_score(Regression(part, terms, coefficients[:, active], np.exp(here)))
        side = (score < 0).astype(int)
        scores[1 - side, active] /= np.where(side == last_side[active], 2, 1)
        ends[side, active], scores[side, active], last_side[active] = here, score, side
        (below, above), (rising, falling) = ends[:, active], scores[:, active]
        following = below + (above - below) * rising / (rising - falling)
        following = np.where(np.isnan(following), here + np.sign(score), following)
        is_open = (np.abs(following - here) > _TOLERANCE * 10) & (following > floor[active])
        is_open &= following < np.log(_LARGEST_DISPERSION)
        position[active[is_open]] = following[is_open]
        active = active[is_open]
    return Regression(panel, start.design, coefficients, np.exp(position))


def _dispersion_score(fit: Regression) -> Floats:
    events, means, shape = fit.panel.events, fit.fitted_events, fit.panel.spread(1 / fit.dispersion)
    by_shape = digamma(events + shape) - digamma(shape) - np.log1p(means / shape)
    return -fit.panel.total(by_shape + (means - events) / (shape + means)) / fit.dispersion**2


def _means(panel: Panel, design: Floats, coefficients: Floats) -> Floats:
    return panel.exposure_km * bounded_exp((design * panel.spread(coefficients)).sum(axis=0))


def _kernel(events: Floats, means: Floats, dispersion: Floats) -> Floats:
    """The terms of the log-likelihood that depend on the mean."""
    growth = np.log1p(dispersion * means)
    return events * (np.log(means) - growth) - np.where(dispersion > 0, ratio(growth, dispersion), means)


def _information(panel: Panel, design: Floats, weights: Floats) -> Floats:
    return panel.total((design * weights)[:, None] * design).transpose(2, 0, 1)


def _inverse(matrices: Floats) -> Floats:
    """Gauss-Jordan on positive definite matrices. A singular one gives NaN, where LAPACK would fail all."""
    inverse = matrices.copy()
    for term in range(inverse.shape[1]):
        pivot = inverse[:, term, term]
        scale = 1 / np.where(pivot > np.maximum(1e-13 * matrices[:, term, term], 0), pivot, np.nan)[:, None]
        row, column = inverse[:, term] * scale, inverse[:, :, term].copy()
        inverse -= column[:, :, None] * row[:, None, :]
        inverse[:, term], inverse[:, :, term], inverse[:, term, term] = row, -column * scale, scale[:, 0]
    return inverse


def bounded_exp(values: Floats) -> Floats:
    """Never 0 or infinite, even when squared, however far a steep line is followed."""
    return np.exp(np.minimum(np.maximum(values, -200), 200))  # quicker than np.clip on short arrays
