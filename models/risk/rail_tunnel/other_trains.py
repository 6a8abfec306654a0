"""Passenger trains that are caught in another train's fire (Murano 1.3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

import numpy as np

from ....data import reference_table
from ..smoke.field import Array
from .asset import RailTunnel
from .options import Teseo
from .traffic import Fleet, Traffic

_GOLDEN_RATIO = (1 + 5**0.5) / 2


@dataclass(frozen=True, eq=False)
class Stops:
    """The places at which a train stops in the tunnel within reach of the fire, and their probability."""

    probability: float
    gaps_m: Array  # d_pool
    walks_m: Array  # d_eva


def draw_stops(tunnel: RailTunnel, traffic: Traffic, radius_m: float, *, can_pass: bool) -> Stops:
    """`passing_train` of all kinds together, and the `stopping_places` (Murano 1.3.1), for scripts."""
    caught = sum(passing_train(tunnel, traffic, kind, radius_m, can_pass=can_pass) for kind in traffic.kinds)
    return Stops(min(caught, 1.0), *stopping_places(tunnel.ways_out_m, radius_m, tunnel.sampling.draws))


def stopping_places(ways_out_m: Sequence[float], radius_m: float, count: int) -> tuple[Array, Array]:
    """d_pool and d_eva of trains that stop in the tunnel, within the fire's radius (Murano 1.3.1).

    An even lattice replaces the study's random draws, so that the result has no sampling noise.
    """
    ways_out, length_m = np.array(ways_out_m), ways_out_m[-1]
    index, reach_m = np.arange(count) + 0.5, min(radius_m, length_m)
    fire_m = index * _GOLDEN_RATIO % 1 * length_m
    offset_m = (2 * index / count - 1) * reach_m  # either side: trains come from both
    inside = (fire_m + offset_m > 0) & (fire_m + offset_m < length_m)
    stop_m, offset_m = (fire_m + offset_m)[inside], offset_m[inside]
    after = np.searchsorted(ways_out, stop_m)
    walks_m = np.where(offset_m > 0, ways_out[after] - stop_m, stop_m - ways_out[after - 1])
    return np.abs(offset_m), walks_m


def passing_train(
    tunnel: RailTunnel, traffic: Traffic, kind: Fleet, radius_m: float, *, can_pass: bool
) -> float:
    """The next train on the other track is of this kind, and stops within the radius (Murano 1.3.1).

    A train that cannot pass the wreck stops short of it, so only one side of the fire counts.
    """
    reach_m = min(radius_m, tunnel.length_m)
    stretch_m = (reach_m - reach_m**2 / (2 * tunnel.length_m)) * (2 if can_pass else 1)  # inside the tunnel
    return traffic.share(kind) * min(stretch_m / traffic.spacing_of_m(kind), 1.0)


def human_error(teseo: Teseo) -> float:
    """P_err = k1 k2 k3 k4 k5 (Murano 1.3.1)."""
    rows = reference_table("teseo_factors")
    chosen = (float(row["value"]) for row in rows if str(getattr(teseo, row["factor"])) == row["level"])
    return min(prod(chosen), 1.0)


def following_train(
    tunnel: RailTunnel, traffic: Traffic, radius_m: float, kind: Fleet | None = None
) -> float:
    """P_accperTP = P_sb P_TP P_err P_ra1 P_ra2 (Murano 1.3.1), for one kind of passenger train or for all.

    The study prints P_ra2 without its brackets.
    """
    if kind is None:
        return sum(following_train(tunnel, traffic, radius_m, item) for item in traffic.passenger_kinds)
    past_first_signal = (tunnel.sections_touched - 1) / tunnel.sections_touched
    near_signal = min(radius_m / tunnel.block_section_m, 1.0)
    free_m = traffic.spacing_of_m(kind) - kind.mean(lambda service: service.braking_m)
    stops_near = radius_m / max(free_m, radius_m)
    return past_first_signal * traffic.share(kind) * human_error(tunnel.teseo) * near_signal * stops_near
