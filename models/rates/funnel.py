"""Funnel limits that allow for true differences between networks (Spiegelhalter 2005)."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from .intervals import prediction_interval, student_widening
from .panel import Floats

FUNNEL_CONFIDENCE = 0.998
_TRIMMED_SHARE, _FEWEST_TO_TRIM = 0.1, 5
_LARGEST_VARIANCE, _SECTIONS, _REFINEMENTS = 10.0, 64, 4
_ROUNDS, _LARGEST_SCORE = 8, 2.0
_FEWEST_FOR_TWO_OUTLIERS = 10


class Funnel(NamedTuple):
    lower: Floats  # limits of observed over expected events
    upper: Floats
    between_variance: float  # of the true ratios, widened for the error of its estimate

    @classmethod
    def at(cls, expected: Floats, between_variance: float) -> "Funnel":
        """The limits for networks with so many expected events."""
        variances = np.full(expected.size, between_variance)
        lower, upper = prediction_interval(expected, variances, FUNNEL_CONFIDENCE)
        return cls(lower / expected, upper / expected, between_variance)


def centred_funnel(events: Floats, expected: Floats) -> tuple[float, Funnel]:
    """The typical ratio and the limits about it, from the networks that are no outliers (Rosner 1983).

    Among few networks, an outlier would move the centre and widen the limits until it lies within them.
    So the most extreme networks are set aside, and stay aside if they lie outside the limits of the rest.
    """
    centre = typical_ratio(events, expected)
    roots = np.sqrt(events / (centre * expected))
    errors = np.sqrt(1 / (centre * expected) + _between_variance(events, centre * expected))
    extremes = np.argsort(-np.abs(roots - np.median(roots)) / errors, kind="stable")
    for count in (2, 1) if events.size >= _FEWEST_FOR_TWO_OUTLIERS else (1,):
        aside, rest = extremes[:count], extremes[count:]
        if not events[rest].any():
            continue
        typical = expected * events[rest].sum() / expected[rest].sum()
        typical *= typical_ratio(events[rest], typical[rest])
        between = _between_variance(events[rest], typical[rest])
        centre_variance = 1 / np.sum(1 / (1 / typical[rest] + between))
        limits = _limits(typical, between + centre_variance, rest.size)
        ratio = events / typical
        if ((ratio < limits.lower) | (ratio > limits.upper))[aside].all():
            return float(typical[0] / expected[0]), limits
    return centre, funnel(events, centre * expected)


def typical_ratio(events: Floats, expected: Floats) -> float:
    """Observed over expected events in the typical network: the centre of the funnel.

    It is the random-effects mean, with the extreme scores pulled in (Huber 1964). In the plain ratio of the
    totals, one large or extreme network would set the standard for all the others.
    """
    centre = 1.0
    for _ in range(_ROUNDS):
        errors = np.sqrt(1 / (centre * expected) + _between_variance(events, centre * expected))
        margin = _LARGEST_SCORE * errors / 2
        roots = np.clip(np.sqrt(events / (centre * expected)), 1 - margin, 1 + margin)
        centre *= float(np.average(roots**2, weights=errors**-2))
    return centre


def funnel(events: Floats, expected: Floats) -> Funnel:
    """Limits with additive overdispersion (Spiegelhalter 2005). They are quantiles of a negative binomial.

    Without overdispersion these are Poisson's exact limits, so they also hold for few events.
    """
    return _limits(expected, _between_variance(events, expected), events.size)


def _limits(expected: Floats, variance: float, networks: int) -> Funnel:
    """`variance` was estimated from so many `networks`."""
    widening = student_widening(np.array([networks - 1.0]), FUNNEL_CONFIDENCE)[0]
    return Funnel.at(expected, float(variance * widening))


def _between_variance(events: Floats, expected: Floats) -> float:
    """The variance at which the winsorised z-scores scatter like normal ones (Paule and Mandel 1982).

    The scores are of the square root of the ratio, whose variance by chance is the same at any true ratio.
    Winsorising pulls in the most extreme scores, so that an outlier does not widen its own limits.
    """
    count = events.size
    trimmed = max(round(_TRIMMED_SHARE * count), 1) if count >= _FEWEST_TO_TRIM else 0

    def scatter(scores: Floats) -> Floats:
        ordered = np.sort(scores)
        return (ordered.clip(ordered[..., [trimmed]], ordered[..., [-1 - trimmed]]) ** 2).sum(axis=-1)

    normal = scatter(ndtri((np.arange(count) + 0.625) / (count + 0.25)))  # Blom's expected order statistics
    deviations, low, step = 2 * (np.sqrt(events / expected) - 1), 0.0, _LARGEST_VARIANCE
    for _ in range(_REFINEMENTS):  # the scatter falls as the variance grows
        step /= _SECTIONS
        tried = low + step * np.arange(1, _SECTIONS)[:, None]
        low += step * int(np.count_nonzero(scatter(deviations / np.sqrt(1 / expected + tried)) > normal))
    return low
