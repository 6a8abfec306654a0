"""The first-order reliability method: the points of G = 0 that lie nearest the origin of standard space."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.linalg import norm

from ....domain.lazy import lazy_import
from .expression import Array
from .space import AnalysisError, StandardSpace

if TYPE_CHECKING:
    import openturns as ot
else:
    ot = lazy_import("openturns")

FARTHEST = 35.0  # a reliability index beyond this has a probability too small for floating point
_DIRECTIONS = 1000  # in which other failure modes are looked for
_FURTHER_SEARCHES = 8
_RELEVANT_WITHIN = 1.5  # a mode this much further away than the nearest adds next to nothing


@dataclass(frozen=True, eq=False)
class DesignPoint:
    point: Array
    reliability_index: float  # beta: negative if the structure fails with every variable at its median
    gradient: Array


def design_points(space: StandardSpace, random: np.random.Generator) -> list[DesignPoint]:
    """Nearest first (Hasofer and Lind, 1974).

    A search finds a local one, so it starts again at failures that none yet explains.
    """
    origin = np.zeros(len(space.names))
    at_origin = space.margin(origin[None])[0]
    if not np.isfinite(at_origin):
        raise AnalysisError(
            "the limit state is undefined with every variable at its median. "
            "Look for a division by zero, or a root or logarithm of a negative number."
        )
    side = 1.0 if at_origin >= 0 else -1.0
    directions = random.standard_normal((_DIRECTIONS, len(origin)))
    directions = np.vstack([np.eye(len(origin)), -np.eye(len(origin)), directions])
    directions /= norm(directions, axis=1, keepdims=True)

    found = [first] if (first := _search(space, origin, side)) else []
    reach = min(2 * abs(first.reliability_index) + _RELEVANT_WITHIN, FARTHEST) if first else 12.0
    probes = np.vstack([radius * directions for radius in np.linspace(0, reach, 11)[1:]])
    starts = probes[side * space.margin(probes) < 0]
    for _ in range(_FURTHER_SEARCHES):
        for known in found:
            starts = starts[side * (starts - known.point) @ known.gradient > 0.5 * norm(known.gradient)]
        if not len(starts):
            break
        other, starts = _search(space, starts[0], side), starts[1:]
        if other and all(norm(other.point - known.point) > 0.05 for known in found):
            found.append(other)
    if not found:
        raise AnalysisError(
            "FORM did not converge, so there is no failure probability. Check that the limit state can be "
            f"both above and below zero, that its units agree (an index above {FARTHEST:g} is out of reach), "
            'and that it has no corner or jump where it fails. If it has, use analysis.method = "sampling".'
        )
    found.sort(key=lambda item: abs(item.reliability_index))
    nearest = abs(found[0].reliability_index)
    return [item for item in found if abs(item.reliability_index) <= nearest + _RELEVANT_WITHIN]


def _search(space: StandardSpace, start: Array, side: float) -> DesignPoint | None:
    scale = norm(space.gradient(start))  # makes the solver's tolerances independent of the units
    if not 0 < scale < np.inf:
        return None

    def margin(points: ot.Sample) -> Array:
        bounded = np.minimum(np.maximum(np.asarray(points), -FARTHEST - 1), FARTHEST + 1)
        bounded[np.isnan(bounded)] = 0
        return (space.margin(bounded) / scale)[:, None]

    function = ot.PythonFunction(len(start), 1, func_sample=margin)
    function.setGradient(ot.CenteredFiniteDifferenceGradient(1e-5, function.getEvaluation()))
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(len(start))))
    event = ot.ThresholdEvent(output, ot.Less(), 0.0)
    for solver in (ot.AbdoRackwitz(), ot.Cobyla()):
        solver.setStartingPoint(start)
        solver.setMaximumIterationNumber(200)
        solver.setMaximumCallsNumber(2000)
        solver.setMaximumAbsoluteError(1e-7)
        solver.setMaximumRelativeError(1e-7)
        solver.setMaximumResidualError(1e-7)
        solver.setMaximumConstraintError(1e-6)
        try:
            with _quiet():
                analysis = ot.FORM(solver, event)
                analysis.run()
        except (RuntimeError, TypeError, ValueError):  # how OpenTURNS says that a solver has failed
            continue
        if found := _verified(space, np.array(analysis.getResult().getStandardSpaceDesignPoint()), side):
            return found
    return None


def _verified(space: StandardSpace, point: Array, side: float) -> DesignPoint | None:
    """Whatever the solver says, G must change sign at the point, across a plane that faces the origin."""
    distance = float(norm(point))
    if not distance <= FARTHEST:
        return None
    gradient = space.gradient(point)
    if not 0 < norm(gradient) < np.inf:
        return None
    normal = gradient / norm(gradient)
    safe, failed = space.margin(np.array([point + 1e-4 * normal, point - 1e-4 * normal]))
    faces_origin = norm(point + side * distance * normal) <= 0.01 * max(distance, 1)
    return DesignPoint(point, side * distance, gradient) if safe > 0 > failed and faces_origin else None


@contextmanager
def _quiet() -> Iterator[None]:
    shown = ot.Log.Flags()
    ot.Log.Show(0)
    try:
        yield
    finally:
        ot.Log.Show(shown)
