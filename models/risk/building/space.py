"""A limit state as a function of independent standard normal coordinates (the Nataf model)."""

from collections.abc import Callable, Container, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ....domain.lazy import lazy_import
from .expression import Array, Expression
from .modes import failure_modes
from .updating import update_variable
from .variables import Correlation, Marginal, Variable, random_names

if TYPE_CHECKING:
    from scipy import optimize
else:
    optimize = lazy_import("scipy.optimize")

Margin = Callable[[Mapping[str, Array]], Array]  # G = R - E, element by element; failure below zero


class AnalysisError(ValueError):
    """No failure probability can be given. The message is "what is wrong. What to do."."""


class StandardSpace:
    """Points are rows, with a column for each of `names`."""

    def __init__(
        self, margin: Margin, variables: Mapping[str, Variable], correlations: Sequence[Correlation]
    ) -> None:
        self.names = random_names(variables)
        self.cholesky = _cholesky(self.names, variables, correlations)
        self._margin, self._is_correlated = margin, bool(correlations)
        self._marginals: list[Marginal] = [
            update_variable(variable) if variable.tests else variable.declared()
            for variable in (variables[name] for name in self.names)
        ]
        self._constants = {
            name: np.array(variable.mean) for name, variable in variables.items() if name not in self.names
        }

    def values(self, points: Array, only: Container[str] | None = None) -> dict[str, Array]:
        normals = self.cholesky @ points.T if self._is_correlated else points.T
        return {
            name: marginal(normal)
            for name, marginal, normal in zip(self.names, self._marginals, normals, strict=True)
            if only is None or name in only
        }

    def margin(self, points: Array, mode: Margin | None = None) -> Array:
        """Of the limit state, or of one of its `failure_modes`."""
        only = mode.names if isinstance(mode, Expression) else None
        with np.errstate(all="ignore"):
            values = (mode or self._margin)(self._constants | self.values(points, only))
        return values if np.ndim(values) else np.full(len(points), values)

    def failure_modes(self) -> Sequence[Margin]:
        """A limit state that is a Python function cannot be split, and is its own only mode."""
        if not isinstance(self._margin, Expression):
            return [self._margin]
        return failure_modes(self._margin, self._constants | self.values(np.zeros((1, len(self.names)))))

    def gradient(self, point: Array) -> Array:
        step = 1e-5
        steps = step * np.eye(len(point))
        above, below = self.margin(np.vstack([point + steps, point - steps])).reshape(2, -1)
        return (above - below) / (2 * step)


def _cholesky(
    names: list[str], variables: Mapping[str, Variable], correlations: Sequence[Correlation]
) -> Array:
    matrix = np.eye(len(names))
    for correlation in correlations:
        first, second = (names.index(name) for name in correlation.between)
        matrix[first, second] = matrix[second, first] = normal_correlation(correlation, variables)
    try:
        return np.linalg.cholesky(matrix).astype(np.float64)
    except np.linalg.LinAlgError:
        raise AnalysisError("the correlations contradict one another. Check them as a set.") from None


def normal_correlation(correlation: Correlation, variables: Mapping[str, Variable]) -> float:
    """The correlation of two standard normals that gives the variables theirs (Gauss-Hermite rule)."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    weights = weights / weights.sum()
    first, second = (variables[name] for name in correlation.between)
    first_deviations, second_marginal = first.declared()(nodes) - first.mean, second.declared()

    def pearson(normal: float) -> float:
        partner = normal * nodes[:, None] + np.sqrt(1 - normal**2) * nodes
        covariance = (weights * first_deviations) @ (second_marginal(partner) - second.mean) @ weights
        return float(covariance) / (first.standard_deviation * second.standard_deviation)

    lowest, highest = pearson(-1), pearson(1)
    if not lowest < correlation.coefficient < highest:
        raise AnalysisError(
            f"{' and '.join(correlation.between)} cannot have a correlation of {correlation.coefficient:g}. "
            f"Their distributions allow {lowest:.3f} to {highest:.3f}."
        )
    return float(np.asarray(optimize.brentq(lambda normal: pearson(normal) - correlation.coefficient, -1, 1)))
