"""The step in a rate at a known year, net of the trend: an interrupted time series (Box and Tiao 1975)."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, softmax

from .panel import Floats, Panel
from .regression import bounded_exp, poisson_regression

# Standard deviations of ln(rate), for a yearly random step and for a shock to one year, with prior weights.
_SIZES = {0.0: 4.0, 0.02: 1.0, 0.04: 1.0, 0.08: 1.0, 0.16: 1.0, 0.32: 0.5, 0.64: 0.2}
_STEP, _SHOCK = np.array(list(product(_SIZES, _SIZES))).T[..., None, None]
_PRIOR = np.outer(list(_SIZES.values()), list(_SIZES.values())).ravel()
_SECTIONS, _REFINEMENTS = 16, 13


class Effect(NamedTuple):
    """NaN is no answer."""

    rate_ratio: float
    rate_ratio_lower: float
    rate_ratio_upper: float
    log_slope: float


def step_effect(series: Panel, year: int, other_years: Sequence[int], confidence: float) -> Effect:
    """The step at `year` in a panel of one series, beside a line and steps at `other_years`.

    A level that wanders often looks like a step. So the Poisson regression is repeated by generalised least
    squares with random steps and shocks of many sizes (Breslow and Clayton 1993), and the results are
    averaged by their restricted likelihood.
    """
    years = series.years
    steps = [years >= start for start in (year, *other_years)]
    design = np.array([np.ones_like(years), years - years.mean(), *steps], dtype=float)
    if np.linalg.matrix_rank(design) < len(design):
        return Effect(*[np.nan] * 4)
    fit = poisson_regression(series, design, np.ones(1, dtype=bool))
    if not np.isfinite(fit.coefficients).all():
        return Effect(*[np.nan] * 4)
    means, elapsed = fit.fitted_events, years - years[0]
    residuals = series.events / means - 1
    noise = (
        np.diag(1 / means) + _SHOCK**2 * np.eye(years.size) + _STEP**2 * np.minimum.outer(elapsed, elapsed)
    )
    precision = np.linalg.inv(noise)
    covariance = np.linalg.inv(design @ precision @ design.T)
    scores = design @ precision @ residuals
    shifts = (covariance @ scores[..., None])[..., 0]
    squares = residuals @ precision @ residuals - (scores * shifts).sum(axis=1)
    heights = (np.linalg.slogdet(covariance)[1] - np.linalg.slogdet(noise)[1] - squares) / 2
    weights, estimates = softmax(heights + np.log(_PRIOR)), fit.coefficients[:, 0] + shifts
    _, slope, step, *_ = weights @ estimates
    limits = _quantiles(weights, estimates[:, 2], np.sqrt(covariance[:, 2, 2]), confidence)
    ratio, lower, upper = bounded_exp(np.array([step, *limits])).tolist()
    return Effect(ratio, lower, upper, float(slope))


def _quantiles(weights: Floats, means: Floats, errors: Floats, confidence: float) -> Floats:
    """The central interval of a mixture of normal distributions."""
    wanted = np.array([1 - confidence, 1 + confidence]) / 2
    low = np.full(2, (means - 8 * errors).min())
    step = (means + 8 * errors).max() - low
    for _ in range(_REFINEMENTS):
        step /= _SECTIONS
        tried = low + step * np.arange(1, _SECTIONS)[:, None]
        low += step * (ndtr((tried[..., None] - means) / errors) @ weights < wanted).sum(axis=0)
    return low
