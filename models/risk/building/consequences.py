"""Deaths from collapsed area ("Número de víctimas en función del área de colapso")."""

from dataclasses import dataclass
from math import exp, sqrt
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax, stdtrit

from ....data import reference_table
from ....domain.lazy import lazy_import
from .expression import Array

if TYPE_CHECKING:
    from scipy import optimize
else:
    optimize = lazy_import("scipy.optimize")

ConsequenceClass = Literal["CC2", "CC3"]

FEWEST_COLLAPSES = 10
_STEEPEST = 5.0


@dataclass(frozen=True)
class FatalityCurve:
    """N = coefficient x A^exponent - 1, and at least 0."""

    coefficient: float
    exponent: float

    def fatalities(self, collapsed_area_m2: float) -> float:
        if not collapsed_area_m2 >= 0:
            raise ValueError("a collapsed area cannot be negative. Correct the value.")
        return max(0.0, self.coefficient * collapsed_area_m2**self.exponent - 1)

    def covers(self, collapsed_area_m2: float) -> bool:
        """The source states no range of areas for its curves."""
        return True


def published_curve(consequence_class: ConsequenceClass) -> FatalityCurve:
    """CC2 is homes and offices, CC3 places where people gather. For persistent design situations."""
    rows = {row["consequence_class"]: row for row in reference_table("building_fatality_curves")}
    row = rows[consequence_class]
    return FatalityCurve(float(row["coefficient"]), float(row["exponent"]))


@dataclass(frozen=True)
class FittedCurve(FatalityCurve):
    """Intervals are 95%, and are of the mean, not of the toll of one collapse."""

    areas_m2: tuple[float, ...]
    observed: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...]  # of ln(coefficient) and the exponent

    @property
    def coefficient_interval(self) -> tuple[float, float]:
        factor = exp(self._half_width(1, 0))
        return self.coefficient / factor, self.coefficient * factor

    @property
    def exponent_interval(self) -> tuple[float, float]:
        return self.exponent - self._half_width(0, 1), self.exponent + self._half_width(0, 1)

    def covers(self, collapsed_area_m2: float) -> bool:
        return min(self.areas_m2) <= collapsed_area_m2 <= max(self.areas_m2)

    def fatalities_interval(self, collapsed_area_m2: float) -> tuple[float, float]:
        centre = self.coefficient * collapsed_area_m2**self.exponent
        factor = exp(self._half_width(1, np.log(collapsed_area_m2)))
        return max(0.0, centre / factor - 1), max(0.0, centre * factor - 1)

    def _half_width(self, *combination: float) -> float:
        variance = np.array(combination) @ np.array(self.covariance) @ np.array(combination)
        return float(stdtrit(len(self.areas_m2) - 2, 0.975)) * sqrt(max(0.0, variance))


def fit_curve(collapsed_areas_m2: ArrayLike, fatalities: ArrayLike) -> FittedCurve:
    """A gamma regression of N + 1 on ln A with a log link, and HC3 standard errors.

    Risk needs the mean toll. Least squares on ln(N + 1) would give the geometric mean, which is lower.
    """
    areas, deaths = np.asarray(collapsed_areas_m2, dtype=float), np.asarray(fatalities, dtype=float)
    _check_collapses(areas, deaths)
    log_areas, tolls = np.log(areas), deaths + 1

    def score(exponent: float) -> float:
        """With the coefficient at its best for this exponent. It falls as the exponent rises."""
        return float(softmax(np.log(tolls) - exponent * log_areas) @ log_areas - log_areas.mean())

    if score(1e-6) <= 0:
        raise ValueError("deaths do not rise with area in these collapses. Use the published curve.")
    if score(_STEEPEST) >= 0:
        raise ValueError(f"deaths rise faster than area to the power {_STEEPEST:g}. Check the columns.")
    exponent = float(np.asarray(optimize.brentq(score, 0, _STEEPEST)))
    coefficient = float(np.mean(tolls / areas**exponent))

    design = np.column_stack([np.ones_like(areas), log_areas])
    influence = np.linalg.pinv(design)
    residuals = (tolls / (coefficient * areas**exponent) - 1) / (1 - (design * influence.T).sum(axis=1))
    covariance = (influence * residuals**2) @ influence.T
    return FittedCurve(
        coefficient,
        exponent,
        tuple(areas.tolist()),
        tuple(deaths.tolist()),
        tuple(map(tuple, covariance.tolist())),
    )


def _check_collapses(areas: Array, deaths: Array) -> None:
    if areas.ndim != 1 or areas.shape != deaths.shape:
        raise ValueError("areas and deaths do not pair up. Give one of each for every collapse.")
    if not (np.isfinite(areas + deaths) & (areas > 0) & (deaths >= 0)).all():
        raise ValueError("an area or a death toll is impossible. Give areas above 0 and deaths of 0 or more.")
    if len(areas) < FEWEST_COLLAPSES:
        remedy = f"Give at least {FEWEST_COLLAPSES}, or use the published curve."
        raise ValueError(f"too few collapses to fit a curve ({len(areas)}). {remedy}")
    if len(np.unique(areas)) < 3 or areas.max() < 2 * areas.min():
        remedy = "Give at least three different areas, the largest twice the smallest or more."
        raise ValueError(f"the collapses are too alike in area to fit a curve. {remedy}")
