"""Intervals for counts and proportions. Each leaves half of the risk in either tail."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincinv, chdtrc, gammaincinv, ndtri, stdtrit

from .panel import Floats, ratio

_FEWEST_DEGREES_OF_FREEDOM = 3  # Student's quantile at 1 is 12.7, which leaves no usable interval
_SIGN_OF_OVERDISPERSION = 0.2
WIDEST_RELATIVE_VARIANCE = 10.0  # beyond it a gamma's upper quantile shrinks again
_LARGEST_COUNT = 1e12


def normal_quantile(confidence: float) -> float:
    """The z of a two-sided interval: 1.96 for 95%."""
    return float(ndtri((1 + confidence) / 2))


def student_widening(degrees_of_freedom: Floats, confidence: float) -> Floats:
    """(t / z)^2: the factor on an estimated variance that makes a normal interval Student's."""
    distinct, positions = np.unique(degrees_of_freedom, return_inverse=True)
    quantiles = stdtrit(np.maximum(distinct, _FEWEST_DEGREES_OF_FREEDOM), (1 + confidence) / 2)
    return (quantiles[positions] / normal_quantile(confidence)) ** 2


def dispersion_p_value(pearson: Floats, degrees_of_freedom: Floats) -> Floats:
    """The chance that Poisson counts scatter at least as much."""
    return chdtrc(np.where(degrees_of_freedom > 0, degrees_of_freedom, np.nan), pearson)


def variance_inflation(pearson: Floats, degrees_of_freedom: Floats, confidence: float) -> Floats:
    """The quasi-Poisson factor with Student's widening, or 1 where nothing suggests overdispersion."""
    factor = ratio(pearson, degrees_of_freedom) * student_widening(degrees_of_freedom, confidence)
    return np.where(dispersion_p_value(pearson, degrees_of_freedom) < _SIGN_OF_OVERDISPERSION, factor, 1.0)


def exact_poisson_interval(events: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
    """Garwood's (1936) interval for the mean of a Poisson count."""
    counts = np.asarray(events, dtype=float)
    tail = (1 - confidence) / 2
    lower = np.where(counts > 0, gammaincinv(np.maximum(counts, 1e-300), tail), 0.0)
    return lower, np.asarray(gammaincinv(counts + 1, 1 - tail))


def gamma_interval(mean: Floats, variance: Floats, confidence: float) -> tuple[Floats, Floats]:
    """The central interval of the gamma distribution that has this mean and variance."""
    shape, tail = ratio(mean**2, variance), (1 - confidence) / 2
    return gammaincinv(shape, tail) * mean / shape, gammaincinv(shape, 1 - tail) * mean / shape


def exact_share_interval(
    events: ArrayLike, total: ArrayLike, confidence: float = 0.95
) -> tuple[Floats, Floats]:
    """Clopper and Pearson's (1934) interval for a proportion."""
    hits = np.asarray(events, dtype=float)
    misses, tail = np.asarray(total, dtype=float) - hits, (1 - confidence) / 2
    lower = np.where(hits == 0, 0.0, betaincinv(hits, misses + 1, tail))
    return lower, np.where(misses == 0, 1.0, betaincinv(hits + 1, misses, 1 - tail))


def prediction_interval(mean: Floats, relative_variance: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Quantiles of a Poisson count whose own mean is gamma-distributed: a negative binomial."""
    shape = 1 / np.clip(relative_variance, 1e-9, WIDEST_RELATIVE_VARIANCE)
    mean, tail = np.minimum(mean, _LARGEST_COUNT), (1 - confidence) / 2
    return _count_quantile(mean, shape, tail), _count_quantile(mean, shape, 1 - tail)


def _count_quantile(mean: Floats, shape: Floats, probability: float) -> Floats:
    """The smallest count whose distribution function reaches `probability`.

    The search widens from Wilson and Hilferty's approximation and then bisects. It mostly ends after two
    evaluations, which is several times faster than SciPy's quantile function.
    """
    ninth = (1 / mean + 1 / shape) / 9
    guess = np.round(mean * np.maximum(1 - ninth + ndtri(probability) * np.sqrt(ninth), 0) ** 3)
    short, enough = np.full_like(guess, -1), np.where(np.isnan(guess), np.nan, np.inf)
    active, stride = np.flatnonzero(np.isfinite(guess)), 1.0
    while active.size:
        count, size = guess[active], shape[active]
        reaches = betainc(size, count + 1, size / (size + mean[active])) >= probability
        enough[active[reaches]], short[active[~reaches]] = count[reaches], count[~reaches]
        middle = np.floor((short[active] + enough[active]) / 2)
        guess[active] = np.clip(middle, count - stride, count + stride)
        active, stride = active[enough[active] - short[active] > 1], 2 * stride
    return enough
