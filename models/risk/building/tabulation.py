"""A slow transformation from the standard normal, made fast enough for sampling."""

from collections.abc import Callable

import numpy as np

from .expression import Array

_REACH = 37.0  # the normal probability beyond this is too small for floating point
_STEP = 1 / 32


def tabulated(exact: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """A smooth function of a standard normal value, by cubics through each four neighbours of a table.

    The error is of the order of the step to the fourth power (Abramowitz and Stegun, 25.2.13).
    """
    nodes = np.arange(-_REACH - _STEP, _REACH + 2.5 * _STEP, _STEP)
    with np.errstate(all="ignore"):
        table = np.clip(exact(nodes), -1e300, 1e300)
    before, start, end, after = table[:-3], table[1:-2], table[2:-1], table[3:]
    square = (before + end) / 2 - start
    cube = (after - before) / 6 + (start - end) / 2
    linear = end - start - square - cube

    def interpolated(normal: Array) -> Array:
        place = (np.minimum(np.maximum(normal, -_REACH), _REACH) + _REACH) / _STEP
        row = place.astype(np.intp)
        part = place - row
        return start[row] + part * (linear[row] + part * (square[row] + part * cube[row]))

    return interpolated
