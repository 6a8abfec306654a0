"""The weighted average of 2.3.1 and 3.3.1. Years run along the last axis, so many series can go at once."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

_LEAST_DIFFERENCE = 0.01  # of the mean


def weights(observations: ArrayLike) -> NDArray[np.float64]:
    """Each year's share W_i / sum(W), where W_i = 1 / max(|OBS_i - AV|, 0.01 AV): points (b) to (d).

    The Decision's weights are undefined when every observation is zero. They are then equal.
    """
    values = np.asarray(observations, dtype=np.float64)
    mean = values.mean(axis=-1, keepdims=True)
    difference = np.maximum(np.abs(values - mean), _LEAST_DIFFERENCE * mean)
    inverse = np.divide(mean, difference, out=np.ones_like(values), where=difference > 0)
    return inverse / inverse.sum(axis=-1, keepdims=True)


def weighted_average(observations: ArrayLike) -> NDArray[np.float64]:
    """NRV over the base years, or MWA over a window: point (e)."""
    return (weights(observations) * np.asarray(observations, dtype=np.float64)).sum(axis=-1)


@lru_cache(maxsize=50_000)
def average_of(*observations: float) -> float:
    """Point (e) for one series. It is remembered, since data issues are tried on the same years again."""
    return float(weighted_average(observations))
