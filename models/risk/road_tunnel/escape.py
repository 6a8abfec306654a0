"""The queue behind an accident, and the path on foot from each vehicle (4.3.1 and 4.3.2)."""

from dataclasses import dataclass
from functools import lru_cache
from math import floor
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....domain.units import SECONDS_PER_HOUR
from .asset import RoadTunnel, Users
from .fires import DesignFire
from .modifiers import CLEAR_SPEED_M_S, closure_s, late_speed_m_s, reaction_s
from .positions import SideOfFire

Array = NDArray[np.float64]

INVOLVED_REACTION_S = 90.0
COACH_EMPTY_S = 300.0


@dataclass(frozen=True, eq=False)
class Paths:
    """A row for each group that leaves together, and a column for each of the four points of 4.3.2."""

    times_s: Array  # T
    to_exit_m: Array  # S
    people: Array  # on each path, over all lanes

    def to_exit_at(self, time_s: Array) -> Array:
        """Where each group is at the times in its row of `time_s`."""
        left_m = self.to_exit_m[:, :1]
        for point in (1, 2):  # nobody moves before point 2
            start_s, end_s = self.times_s[:, point, None], self.times_s[:, point + 1, None]
            done = ((time_s - start_s) / np.maximum(end_s - start_s, 1e-9)).clip(0, 1)
            left_m = left_m + done * (self.to_exit_m[:, point + 1, None] - self.to_exit_m[:, point, None])
        return left_m


def walk(
    stop_s: ArrayLike,
    leave_s: ArrayLike,
    to_exit_m: ArrayLike,
    people: ArrayLike,
    slow_from_s: ArrayLike,
    slow_m_s: float,
) -> Paths:
    """Points 1 to 4. Whoever is out before the smoke comes down has point 3 at the exit."""
    table = np.zeros((9, np.broadcast(stop_s, leave_s, to_exit_m, people).size))
    t1, t2, t3, t4, s1, s2, s3, _, count = table  # point 4 is at the exit
    t1[:], t2[:], s1[:], s2[:], count[:] = stop_s, leave_s, to_exit_m, to_exit_m, people
    t3[:] = np.minimum(np.maximum(slow_from_s, t2), t2 + s1 / CLEAR_SPEED_M_S)
    s3[:] = s1 - CLEAR_SPEED_M_S * (t3 - t2)
    t4[:] = t3 + s3 / slow_m_s
    return Paths(table[:4].T, table[4:8].T, count)


def queue_speed_m_s(tunnel: RoadTunnel) -> float:
    """Vc = I / (1 / d0 - I / V)."""
    flow = tunnel.hourly_vehicles_per_lane / SECONDS_PER_HOUR
    return flow / (1 / tunnel.users.queue_spacing_m - flow / tunnel.speed_m_s)


def stop_times_s(tunnel: RoadTunnel, portal_m: float, open_until_s: float) -> Array:
    """T1 = n / I - n d0 / V, of each vehicle of a lane that enters before the tunnel is closed or full.

    Vehicle n would have reached the accident at n / I, so it passes the portal `portal_m` / V earlier.
    """
    vehicles = _vehicles(tunnel, portal_m, open_until_s)
    return _stops_s(vehicles, tunnel.users.queue_spacing_m, queue_speed_m_s(tunnel))


def _vehicles(tunnel: RoadTunnel, portal_m: float, open_until_s: float) -> int:
    flow = tunnel.hourly_vehicles_per_lane / SECONDS_PER_HOUR
    entering = flow * (open_until_s + portal_m / tunnel.speed_m_s)
    return floor(min(entering, portal_m / tunnel.users.queue_spacing_m) + 1e-9)


def _stops_s(vehicles: int, spacing_m: float, queue_m_s: float) -> Array:
    return np.arange(1.0, vehicles + 1) * spacing_m / queue_m_s


def occupants_per_vehicle(tunnel: RoadTunnel) -> float:
    """The mean of 4.3.3.1."""
    heavy, users = tunnel.heavy_vehicle_share, tunnel.users
    return (1 - heavy) * users.light_occupants + heavy * users.heavy_occupants


def queue_paths(tunnel: RoadTunnel, fire: DesignFire, side: SideOfFire, smoke_at_portal_s: float) -> Paths:
    """Vehicles n >= 1 that stop within the stretch."""
    vehicles = _vehicles(tunnel, side.portal_m, min(closure_s(tunnel), smoke_at_portal_s))
    walkers = _Walkers(tunnel.users, fire.destratification_s, late_speed_m_s(tunnel))
    people = side.lanes * occupants_per_vehicle(tunnel)
    return _queue_paths(walkers, side.exit_m, vehicles, queue_speed_m_s(tunnel), reaction_s(tunnel), people)


def involved_paths(tunnel: RoadTunnel, fire: DesignFire, side: SideOfFire) -> Paths:
    """n = 0. A coach's occupants leave one by one, the first at 90 s and the last at 300 s."""
    walkers = _Walkers(tunnel.users, fire.destratification_s, late_speed_m_s(tunnel))
    return _involved_paths(walkers, side.exit_m, fire.vehicles)


class _Walkers(NamedTuple):
    """The checks and the placements of a tunnel share most of their paths, so paths are kept by these."""

    users: Users
    slow_from_s: float  # td
    slow_m_s: float  # Ve2


@lru_cache(maxsize=1024)
def _queue_paths(
    walkers: _Walkers, exit_m: float, vehicles: int, queue_m_s: float, react_s: float, people: float
) -> Paths:
    spacing_m = walkers.users.queue_spacing_m
    stop_s = _stops_s(vehicles, spacing_m, queue_m_s)
    leave_s = stop_s + react_s
    ahead_left_s = np.concatenate(([INVOLVED_REACTION_S], leave_s))[:-1]
    to_exit_m = exit_m - (spacing_m + _walked_m(walkers, ahead_left_s, stop_s)).cumsum()
    inside = to_exit_m > 1e-6
    return walk(
        stop_s[inside], leave_s[inside], to_exit_m[inside], people, walkers.slow_from_s, walkers.slow_m_s
    )


def _walked_m(walkers: _Walkers, left_s: Array, until_s: Array) -> Array:
    """How far those of the vehicle ahead have walked when the next stops: the three cases of point 1.

    As printed, the third case has them walk at Ve2 from td even if they left their vehicle later.
    """
    td = walkers.slow_from_s
    clear_s = np.maximum(np.minimum(until_s, td) - left_s, 0)
    slow_from_s = td if walkers.users.printed_stopping_formula else np.maximum(td, left_s)
    slow_s = np.where(until_s > left_s, np.maximum(until_s - slow_from_s, 0), 0)
    return CLEAR_SPEED_M_S * clear_s + walkers.slow_m_s * slow_s


@lru_cache(maxsize=256)
def _involved_paths(walkers: _Walkers, exit_m: float, vehicles: tuple[str, ...]) -> Paths:
    users = walkers.users
    occupants = {"light": users.light_occupants, "heavy": users.heavy_occupants}
    leave_s, people = [INVOLVED_REACTION_S], [sum(occupants.get(vehicle, 0) for vehicle in vehicles)]
    if "coach" in vehicles:
        leave_s += np.linspace(COACH_EMPTY_S, INVOLVED_REACTION_S, users.coach_occupants)[::-1].tolist()
        people += [1] * users.coach_occupants
    return walk(0.0, leave_s, exit_m, people, walkers.slow_from_s, walkers.slow_m_s)
