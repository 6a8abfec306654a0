"""Escape along the walkway, and the doses taken on the way (Murano 1.3.2).

Positions are distances from the fire, on one side of it. A train stands with its nearest end at a gap from
the fire, and everyone walks away from the fire.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from math import ceil, log

import numpy as np

from ..probits import probit
from ..smoke import SmokeField
from ..smoke.field import Array, interpolator, visibility_m
from . import stale_air

COACH_M = 26.0
PEOPLE_PER_COACH = 42  # 70 seats, at the guideline's load factor of 0.6
ALIGHTING_PER_S = 2 / 3  # two doors a coach, and one person every 3 s at each
FREE_SPEED_M_S, CROWDING_M2 = 0.8, 0.266  # Nelson's k and a
DENSEST_PER_M2 = 1 / (2 * CROWDING_M2)  # where the flow is greatest; above it, people wait on board
SHUFFLING_SPEED_M_S = 0.1
BLIND_SPEED_M_S = 0.3
BLIND_VISIBILITY_M, FREE_VISIBILITY_M = 5.0, 10.0

_STEP_S, _STEPS_AT_ONCE = 10.0, 64
_ORDER_OFF_THE_COACH = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # the people of a coach who are followed
_EXPOSURE_STEPS = 40
_LEFT_BEHIND = 0.05 / PEOPLE_PER_COACH  # of a coach's people, when the walkway counts as empty
_FIRST_STRIDE_M, _STRIDE_GROWTH = 4.0, 1.08  # conditions change fastest in the first metres of a walk
_SECONDS_PER_MINUTE = 60


def crowd_speed_m_s(density_per_m2: Array) -> Array:
    """V = k - a k D (Nelson and Mowrer), but never a standstill (Murano 1.3.2)."""
    return np.maximum(FREE_SPEED_M_S * (1 - CROWDING_M2 * density_per_m2), SHUFFLING_SPEED_M_S)


def smoke_speed_m_s(smoke: SmokeField, position_m: Array, time_s: Array | float) -> Array:
    """Jin's speed in irritant smoke. The figure of Murano 1.3.2 is lost; its text gives the lower end."""
    visibility = visibility_m(smoke.sample(smoke.extinction_per_m, position_m, time_s))
    return np.interp(visibility, (BLIND_VISIBILITY_M, FREE_VISIBILITY_M), (BLIND_SPEED_M_S, FREE_SPEED_M_S))


@dataclass(frozen=True, eq=False)
class Crowd:
    """The walkway beside a train. Arrays are by time, stopping place and coach."""

    speed_m_s: Array
    alighted_share: Array
    passed: Array  # the people who have left the far end of the train, by time and stopping place


@dataclass(frozen=True)
class Escape:
    """One train in the smoke on one side of the fire."""

    smoke: SmokeField
    toxicity_factor: float  # on CO, for the other gases
    people: float
    walkway_width_m: float
    train_length_m: float | None = None  # None: coaches are added as they fill
    counts_stale_air: bool = False

    @cached_property
    def coach_shares(self) -> Array:
        """The share of the people in each coach, from the fire on. The last coach can be part of one."""
        coaches = self.train_length_m / COACH_M if self.train_length_m else self.people / PEOPLE_PER_COACH
        return np.minimum(coaches - np.arange(ceil(coaches)), 1) / coaches

    @cached_property
    def coach_centres_m(self) -> Array:
        return np.arange(0.5, len(self.coach_shares), dtype=np.float64) * COACH_M

    def crowd(self, gaps_m: Array, doors_open_s: Array) -> Crowd:
        """Nelson's flow model: a node beside each coach, fed by its doors and by the node before it."""
        nodes_m = gaps_m[:, None] + self.coach_centres_m
        area_m2, per_coach = COACH_M * self.walkway_width_m, self.people * self.coach_shares
        empty, step_s = _LEFT_BEHIND * min(per_coach.max(), PEOPLE_PER_COACH), np.array(_STEP_S)
        # The loop takes thousands of steps. NumPy is quicker with arrays of no dimension than with floats.
        width_m, area, most_outside, nobody = map(
            np.array, (self.walkway_width_m, area_m2, DENSEST_PER_M2 * area_m2, 0.0)
        )
        aboard, outside = np.full(nodes_m.shape, per_coach), np.zeros(nodes_m.shape)
        history: list[tuple[Array, Array, Array]] = []
        in_smoke, through_doors = self._speeds_in_smoke(nodes_m), _through_doors(doors_open_s, len(per_coach))
        while (left := aboard + outside).item(left.argmax()) > empty:
            density = outside / area
            speed = np.minimum(crowd_speed_m_s(density), next(in_smoke))
            leaving = speed * density * width_m * step_s  # Fl_u = V D L
            history.append((speed, aboard, leaving))
            outside -= leaving
            outside[:, 1:] += leaving[:, :-1]
            room = np.maximum(most_outside - outside, nobody)
            alighting = np.minimum(np.minimum(aboard, room), next(through_doors))
            aboard = aboard - alighting
            outside += alighting
        speeds, on_board, flows = (np.array(series) for series in zip(*history, strict=True))
        passed = np.concatenate([np.zeros((1, len(gaps_m))), flows[:-1, :, -1].cumsum(axis=0)])
        return Crowd(speeds, 1 - on_board / per_coach, passed)

    def _speeds_in_smoke(self, nodes_m: Array) -> Iterator[Array]:
        """At each time step. After the field's last time, nothing changes."""
        times_s = np.arange(0, self.smoke.times_s[-1] + _STEP_S, _STEP_S)
        for first in range(0, len(times_s), _STEPS_AT_ONCE):
            yield from smoke_speed_m_s(
                self.smoke, nodes_m, times_s[first : first + _STEPS_AT_ONCE, None, None]
            )
        yield from repeat(smoke_speed_m_s(self.smoke, nodes_m, times_s[-1]))

    def lethality(self, gaps_m: Array, stops_s: Array, delay_s: float, walks_m: Array) -> Array:
        """lambda_ij: the share who die, by stopping place and by distance to walk (which starts at 0).

        People breathe the tunnel's air from the moment that their train stops.
        """
        return self.coach_shares @ self.lethalities_by_coach(gaps_m, stops_s, delay_s, walks_m)[-1]

    def lethalities_by_coach(self, gaps_m: Array, stops_s: Array, delay_s: float, walks_m: Array) -> Array:
        """The same, by stopping place, coach and distance to walk, after the first axis of `_lethalities`."""
        crowd = self.crowd(gaps_m, stops_s + delay_s)
        steps_aboard = [(crowd.alighted_share < order).sum(axis=0) for order in _ORDER_OFF_THE_COACH]
        time_s = np.stack(steps_aboard, axis=-1) * _STEP_S
        gap_m = gaps_m[:, None, None]
        start_m = np.broadcast_to(gap_m + self.coach_centres_m[:, None], time_s.shape)
        standing, strides = self._doses_standing(start_m, stops_s[:, None, None], time_s), []
        place, coaches = np.arange(len(gaps_m))[:, None, None], len(self.coach_centres_m)
        for walked_m, stride_m in zip(walks_m[:-1], np.diff(walks_m), strict=True):
            position_m = start_m + walked_m + stride_m / 2
            speed = smoke_speed_m_s(self.smoke, position_m, time_s)
            node = ((position_m - gap_m) / COACH_M).astype(int)
            step = np.minimum(time_s / _STEP_S, len(crowd.speed_m_s) - 1).astype(int)
            beside_train = crowd.speed_m_s[step, place, np.minimum(node, coaches - 1)]
            duration_s = stride_m / np.where(node < coaches, np.minimum(speed, beside_train), speed)
            strides.append((position_m, time_s + duration_s / 2, duration_s))
            time_s = time_s + duration_s
        walking = self._doses(*np.moveaxis(np.reshape(strides, (-1, 3, *time_s.shape)), 0, -1).copy())
        doses = np.concatenate([standing[..., None], walking], axis=-1).cumsum(axis=-1)
        return _lethalities(doses).mean(axis=3)

    def injured_lethality(self, rescue_s: float) -> float:
        """lambda_inc_f: the injured lie beside their coaches until they are rescued."""
        positions_m = self.coach_centres_m
        doses = self._doses_standing(positions_m, np.zeros(1), np.full(positions_m.shape, rescue_s))
        return float(_lethalities(doses)[-1] @ self.coach_shares)

    def _doses_standing(self, position_m: Array, from_s: Array, until_s: Array) -> Array:
        duration_s = (np.maximum(until_s - from_s, 0) / _EXPOSURE_STEPS)[..., None]
        times_s = from_s[..., None] + (np.arange(_EXPOSURE_STEPS) + 0.5) * duration_s
        return self._doses(position_m[..., None], times_s, duration_s).sum(axis=-1)

    def _doses(self, position_m: Array, time_s: Array, duration_s: Array) -> Array:
        """The toxic and the thermal dose, and that of stale air if it counts, along a new first axis."""
        sample = interpolator(self.smoke.times_s, self.smoke.positions_m, time_s, position_m)
        co_ppm, radiation = (
            self.toxicity_factor * sample(self.smoke.co_ppm),
            sample(self.smoke.radiation_w_m2),
        )
        co_ppm, radiation = np.maximum(co_ppm, 0), np.maximum(radiation, 0)  # rounding can go below zero
        toxic = probit("carbon_monoxide_ppm").dose(co_ppm, duration_s / _SECONDS_PER_MINUTE)
        doses = [toxic, probit("thermal_radiation").dose(radiation, duration_s)]
        if self.counts_stale_air:
            doses.append(stale_air.dose(sample(self.smoke.co2_ppm), duration_s))
        return np.stack(doses)


def _through_doors(doors_open_s: Array, coaches: int) -> Iterator[Array]:
    """The most people who can leave each coach in each time step."""
    for step in range(ceil(doors_open_s.max() / _STEP_S)):
        yield ALIGHTING_PER_S * np.clip(step * _STEP_S + _STEP_S - doors_open_s, 0, _STEP_S)[:, None]
    yield from repeat(np.full((len(doors_open_s), coaches), ALIGHTING_PER_S * _STEP_S))


def _lethalities(doses: Array) -> Array:
    """From gas and heat, and then with stale air too if it has a dose. They kill independently."""
    toxic = probit("carbon_monoxide_ppm").lethality(doses[0])
    dead = toxic + (1 - toxic) * probit("thermal_radiation").lethality(doses[1])
    return np.stack([dead, *(dead + (1 - dead) * stale_air.lethality(dose) for dose in doses[2:])])


def mean_walk_m(ways_out_m: list[float]) -> float:
    """d_eva = 1/2 sum(L_i^2) / L (Murano 1.3.2)."""
    return float((np.diff(ways_out_m) ** 2).sum() / (2 * ways_out_m[-1]))


def walk_steps_m(longest_m: float) -> Array:
    """Distances at which the doses of Murano 1.3.2 are summed. They do not depend on where the exits are."""
    growth = _STRIDE_GROWTH - 1
    steps = ceil(log(1 + longest_m * growth / _FIRST_STRIDE_M, _STRIDE_GROWTH))
    return _FIRST_STRIDE_M * (_STRIDE_GROWTH ** np.arange(steps + 1.0) - 1) / growth


def walk_weights(ways_out_m: list[float], walks_m: Array, offset_m: float | Array = 0.0) -> Array:
    """The probability of each step of `walks_m`, for a fire anywhere. Its mean is d_eva (Murano 1.3.2).

    People start `offset_m` beyond the fire. The weights leave out those whose coach is outside the tunnel.
    Several offsets give a row each.
    """
    stretches_m = np.diff(np.maximum(ways_out_m, np.asarray(offset_m)[..., None]))
    return np.diff(np.minimum(stretches_m[..., None], walks_m).sum(axis=-2) / ways_out_m[-1])
