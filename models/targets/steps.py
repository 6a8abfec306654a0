"""The tests of the four steps (3.2.2 to 3.2.5). Those on numbers take arrays too."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import pdtr, pdtrik

from ...domain.settings.targets import Flowchart, Performance

TOLERANCE = 1.2
_ROUNDING = 1e-9  # far above the error of floating point, and far below one injury in any country


def does_not_exceed(value: ArrayLike, bound: ArrayLike) -> NDArray[np.bool_]:
    """A tie passes, even where floating point puts it a hair above."""
    return np.less_equal(value, np.multiply(bound, 1 + _ROUNDING))


def passes_step1(latest: ArrayLike, moving_average: ArrayLike, limit: ArrayLike) -> NDArray[np.bool_]:
    """The latest year or the moving average does not exceed the limit (3.2.2)."""
    return does_not_exceed(np.minimum(latest, moving_average), limit)


def passes_step2(moving_average: ArrayLike, limit: ArrayLike) -> NDArray[np.bool_]:
    """The moving average is within 20% of the limit (3.2.3)."""
    return does_not_exceed(moving_average, np.multiply(TOLERANCE, limit))


def passes_step3(earlier_step2_failures: Iterable[bool | None]) -> bool | None:
    """Step 2 failed in neither of the two years before (3.2.4). None if that is not known."""
    failures = set(earlier_step2_failures)
    if True in failures:
        return False
    return None if None in failures else True


def poisson_bound(expected_accidents: ArrayLike, confidence: float) -> NDArray[np.int64]:
    """The most accidents that pass step 4 (3.2.5): the Poisson quantile at `confidence`."""
    means, positions = np.unique(expected_accidents, return_inverse=True)
    bounds = np.ceil(pdtrik(confidence, means))  # the continuous inverse, which rounding can put one too high
    below = np.maximum(bounds - 1, 0)
    return np.where(pdtr(below, means) >= confidence, below, bounds).astype(np.int64)[positions]


def verdict_after_step4(step3_passed: bool, step4_passed: bool, flowchart: Flowchart) -> Performance:
    """Appendix 2."""
    if step3_passed:
        return flowchart.both_passed if step4_passed else flowchart.step4_failed
    return flowchart.step3_failed if step4_passed else flowchart.both_failed
