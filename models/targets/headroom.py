"""Beyond the Decision: how many weighted casualties in the coming year would fail step 2."""

from itertools import count
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray

from .averages import weighted_average
from .limits import Limit
from .measures import INJURIES_PER_FATALITY
from .periods import window
from .series import RiskSeries
from .steps import passes_step1, passes_step2
from .worst_accident import exclusion, values_without

_CANDIDATES_AT_ONCE = 500
_EXACT_UP_TO_FWSI = 1000  # above that the search takes wider strides, of a ten-thousandth of the limit


def headroom_fwsi(series: RiskSeries, assessment_year: int, limit: Limit) -> float:
    """The fewest that fail, in the one unknown year of the window, at the traffic of the year before it.

    The moving average can fall as one year rises, so every tenth is tried in turn rather than bisected.
    A known accident that step 2 would take out is taken out; none of the coming year is.
    """
    known_years = window(assessment_year)[:-1]
    exposure_km = series.observations[known_years[-1]].exposure_km
    known = series.values(known_years)
    reduced = values_without(exclusion(series, known_years, limit.reference.base_years), series, known_years)

    limit_fwsi = limit.value * exposure_km
    stride = ceil(limit_fwsi / _EXACT_UP_TO_FWSI)
    for first in count(floor(limit_fwsi * INJURIES_PER_FATALITY), stride * _CANDIDATES_AT_ONCE):
        candidates = (first + stride * np.arange(_CANDIDATES_AT_ONCE, dtype=float)) / INJURIES_PER_FATALITY
        latest = candidates / exposure_km
        average = _averages(known, latest)
        passes = passes_step1(latest, average, limit.value) | passes_step2(average, limit.value)
        if reduced != known:
            passes |= passes_step2(_averages(reduced, latest), limit.value)
        if not passes.all():
            return float(candidates[passes.argmin()])
    raise AssertionError("the moving average grows without bound")


def _averages(known: list[float], latest: NDArray[np.float64]) -> NDArray[np.float64]:
    return weighted_average(np.column_stack([np.tile(known, (len(latest), 1)), latest]))
