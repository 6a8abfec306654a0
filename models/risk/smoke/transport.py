"""What the cells of the smoke model hold, and how the flows carry it from cell to cell.

A simulation takes thousands of steps on small arrays, where a NumPy call costs more than its sums. So the
halves and the substances lie end to end in memory, and one call moves them all. Slices are taken once, and
numbers are held as arrays of no dimension, because NumPy takes as long to convert a float as to add it.
"""

import numpy as np

ZERO, HALF, ONE = np.array(0.0), np.array(0.5), np.array(1.0)
_TINY = np.array(1e-300)  # avoids 0 / 0, and is lost in the rounding of any sum that has a slope


class Transport:
    """Flows are in m3/s in each half of the section, and positive away from the first portal.

    Every array has a place for a cell of fresh air outside each portal. A flow stands at the index of the
    cell before its face, so nothing flows from one half or substance into the next.
    """

    def __init__(self, substances: int, cells: int) -> None:
        shape = (substances, 2, cells + 2)  # by substance, half and cell
        self.padded, self.slopes, self.passed = (np.zeros(shape) for _ in range(3))
        self.flows, self.swapped = np.zeros(shape[1:]), np.zeros(shape[1:])  # along, and to the other half
        inside = np.pad(np.ones((2, cells)), ((0, 0), (1, 1)))
        self._inside, self._all_inside = inside.ravel(), np.tile(inside.ravel(), substances)
        self._flows, self._swapped, self._leaving = self.flows.ravel(), self.swapped.ravel(), 0 * self._inside

        # Four factors for each cell, and a copy of them for each substance
        self._factors, self._copies = np.zeros((4, 1, inside.size)), np.zeros((4, substances, inside.size))
        self._forward, self._backward, self._staying, self._swapping = self._factors[:, 0]
        self._all_factors = tuple(self._copies.reshape(4, -1))
        self._leaving_next, self._backward_before = self._leaving[1:], self._backward[:-1]

        held, slopes, passed = self.padded.ravel(), self.slopes.ravel(), self.passed.ravel()
        jumps, carried, moved, gain = np.zeros(held.size - 1), *np.zeros((3, held.size))
        self._held, self._passed = (held, held[:-1], held[1:]), passed
        self._jumps = jumps, jumps[:-1], jumps[1:]
        self._slopes = slopes, slopes[1:-1], slopes[1:]
        self._carried, self._gain = (carried, carried[:-1]), (gain, gain[1:])
        self._moved, self._other_half = moved, np.arange(held.size).reshape(shape)[:, ::-1].ravel()

    def most_leaving_m3_s(self) -> float:
        """Split the flows by direction. The most that leaves any half cell limits the step."""
        np.maximum(self._flows, ZERO, out=self._forward)
        np.subtract(self._flows, self._forward, self._backward)
        np.add(self._forward, self._swapped, self._leaving)
        self._leaving_next -= self._backward_before
        return self._leaving.item(self._leaving.argmax())

    def carry(self, step_s_m3: float) -> None:
        """Upwind transport of second order, with the limiter of van Leer, J. Comput. Phys. 14 (1974).

        Call `most_leaving_m3_s` first. `step_s_m3` is the step over the volume of a half cell.
        """
        step = np.array(step_s_m3)
        np.multiply(ONE - self._leaving * step, self._inside, self._staying)
        np.multiply(self._swapped, step, self._swapping)
        self._copies[...] = self._factors
        forward, backward, staying, swapping = self._all_factors

        (held, held_here, held_next), (jumps, before, after) = self._held, self._jumps
        slopes, inner_slopes, slopes_next = self._slopes
        np.subtract(held_next, held_here, jumps)
        np.divide(np.maximum(before * after, ZERO), before + after + _TINY, inner_slopes)
        slopes *= staying

        carried, carried_here = self._carried
        np.subtract(held_next, slopes_next, carried_here)
        carried *= backward
        carried += (held + slopes) * forward
        carried *= step
        self._passed += carried

        (gain, gain_next), moved = self._gain, np.multiply(held, swapping, self._moved)
        np.subtract(moved[self._other_half], moved, gain)
        gain -= carried
        gain_next += carried_here
        gain *= self._all_inside
        held += gain
