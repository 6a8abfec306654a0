"""The share of a train's people who die in a fire, over every place where it can burn (Murano 1.3.2).

The checks of a verdict assess many variants of one tunnel, so each part is remembered by what it depends on.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from statistics import fmean

import numpy as np

from ..smoke import SmokeField
from ..smoke.field import Array, interpolator
from . import design_fires, stale_air
from .asset import RailTunnel
from .evacuation import Escape, walk_steps_m, walk_weights
from .options import FireName
from .other_trains import stopping_places
from .traffic import Fleet

LETHALITIES = ("evacuee_lethality", "injured_lethality", "other_train_lethality")
ALL_LETHALITIES = (*LETHALITIES, "rescue_station_lethality")
BRAKING_S = 60.0  # from the alarm until another train stands: 216 km/h at 1 m/s2

_LOAD_FIRES = ("freight", "dangerous_goods")  # in any wagon. The other fires start in the locomotive.
_GAPS = np.linspace(0, 1, 17) ** 2  # of the radius: closer together where conditions change fastest
_WaysOut = tuple[float, ...]  # in metres, from portal to portal


def lethalities(
    tunnel: RailTunnel, name: FireName, sides: tuple[SmokeField, ...], kind: Fleet, radius_m: float | None
) -> dict[str, float]:
    """lambda_inc for one kind of train (Murano 1.3.2), by the keys of `OwnFire`.

    Fans that work leave the burning train upwind, and another train on either side. They stay off where
    they would do harm. A result of FDS includes its own ventilation.
    Without a radius, this kind of train is not caught in another's fire, and has no lethality for that.
    """
    found = _in_smoke(tunnel, name, sides, sides, kind, radius_m)
    if (fans := tunnel.fans) and getattr(tunnel.fires, name).fds_file is None:
        downwind, upwind = design_fires.ventilated_sides(tunnel, name, fans)
        blown = _in_smoke(tunnel, name, (upwind,), (downwind, upwind), kind, radius_m)
        found = {key: value - fans.reliability * max(value - blown[key], 0) for key, value in found.items()}
    return found


def by_fire_position(
    tunnel: RailTunnel, name: FireName, sides: tuple[SmokeField, ...], kind: Fleet, fires_m: Array
) -> Array:
    """The evacuees' lethality for a fire at each position, without fans (Murano 1.3.2)."""
    ways_out, walks_m, found = np.array(tunnel.ways_out_m), _walks_m(tuple(tunnel.ways_out_m)), []
    for smoke, direction in _directions(sides):
        train = _train(tunnel, name, smoke, kind)
        by_coach = _beside_the_fire(train, tunnel.fires.evacuation_start_s, walks_m[-1])
        ahead_m, fire_m = (ways_out, fires_m) if direction > 0 else (-ways_out[::-1], -fires_m)
        coaches_m = fire_m + train.coach_centres_m[:, None]
        exits_m = ahead_m[np.minimum(np.searchsorted(ahead_m, coaches_m), len(ahead_m) - 1)]
        dying = [
            np.interp(walk, walks_m, row, left=0)
            for walk, row in zip(exits_m - coaches_m, by_coach, strict=True)
        ]
        found.append(train.coach_shares @ np.array(dying))
    return np.mean(found, axis=0)


def _in_smoke(
    tunnel: RailTunnel,
    name: FireName,
    own_sides: tuple[SmokeField, ...],
    other_sides: tuple[SmokeField, ...],
    kind: Fleet,
    radius_m: float | None,
) -> dict[str, float]:
    ways_out_m, delay_s = tuple(tunnel.ways_out_m), tunnel.fires.evacuation_start_s
    trains = {smoke: _train(tunnel, name, smoke, kind) for smoke in (*own_sides, *other_sides)}
    evacuees = fmean(
        _evacuees(trains[smoke], delay_s, ways_out_m, way) for smoke, way in _directions(own_sides)
    )
    injured = fmean(_injured(trains[smoke], tunnel.fires.rescue_s) for smoke in own_sides)
    found = {"evacuee_lethality": evacuees, "injured_lethality": max(injured, evacuees)}
    if radius_m is not None:
        reach_m, arrival_s = min(radius_m, tunnel.length_m), tunnel.operation.alarm_s + BRAKING_S
        found["other_train_lethality"] = fmean(
            _other_train(trains[smoke], delay_s, ways_out_m, reach_m, arrival_s, tunnel.sampling.draws)
            for smoke in other_sides
        )
    if tunnel.rescue_stations:
        at_station = fmean(_at_station(tunnel, name, smoke, kind) for smoke in own_sides)
        found["rescue_station_lethality"] = min(at_station, evacuees)
    return {key: min(value, 1.0) for key, value in found.items()}


def _directions(sides: tuple[SmokeField, ...]) -> tuple[tuple[SmokeField, int], ...]:
    """The train stands on either side of the fire. One field stands for both sides."""
    return (sides[0], 1), (sides[-1], -1)


def _train(
    tunnel: RailTunnel, name: FireName, smoke: SmokeField, kind: Fleet, width_m: float = 0.0
) -> Escape:
    """A burning wagon is anywhere in its train, so the drivers can be up to a train's length from it."""
    width_m = max(width_m, tunnel.walkway_width_m)
    length_m = None if kind.is_freight and name not in _LOAD_FIRES else kind.length_m
    is_stale = tunnel.fires.lack_of_oxygen and stale_air.occurs_in(smoke)
    return Escape(smoke, design_fires.toxicity_factor(name), kind.people, width_m, length_m, is_stale)


@lru_cache(maxsize=64)
def _walks_m(ways_out_m: _WaysOut) -> Array:
    return walk_steps_m(float(np.diff(ways_out_m).max()))


@lru_cache(maxsize=512)
def _evacuees(train: Escape, delay_s: float, ways_out_m: _WaysOut, direction: int) -> float:
    """Each coach walks to the first way out beyond it. A coach that stands outside the tunnel is safe."""
    ahead_m = list(ways_out_m) if direction > 0 else [ways_out_m[-1] - at for at in ways_out_m[::-1]]
    walks_m = _walks_m(ways_out_m)
    by_coach = _beside_the_fire(train, delay_s, walks_m[-1])
    weights = walk_weights(ahead_m, walks_m, train.coach_centres_m)
    return float(train.coach_shares @ (_midpoints(by_coach) * weights).sum(axis=1))


_injured = lru_cache(maxsize=512)(Escape.injured_lethality)


def _at_station(tunnel: RailTunnel, name: FireName, smoke: SmokeField, kind: Fleet) -> float:
    """The worst of the stations stands for all."""
    found = []
    for width_m, spacing_m in {
        (item.platform_width_m, item.exit_spacing_m) for item in tunnel.rescue_stations
    }:
        train, walks_m = _train(tunnel, name, smoke, kind, width_m), walk_steps_m(spacing_m)
        by_walk = train.coach_shares @ _beside_the_fire(train, tunnel.fires.evacuation_start_s, walks_m[-1])
        found.append(float(_midpoints(by_walk) @ walk_weights([0.0, spacing_m], walks_m)))
    return max(found)


@lru_cache(maxsize=512)
def _other_train(
    train: Escape, delay_s: float, ways_out_m: _WaysOut, reach_m: float, arrival_s: float, places: int
) -> float:
    by_gap = _further_off(train, delay_s, _walks_m(ways_out_m)[-1], reach_m, arrival_s)
    return float(_at_stopping_places(ways_out_m, reach_m, places)(by_gap).mean())


@lru_cache(maxsize=8)
def _at_stopping_places(ways_out_m: _WaysOut, reach_m: float, places: int) -> Callable[[Array], Array]:
    return interpolator(_GAPS * reach_m, _walks_m(ways_out_m), *stopping_places(ways_out_m, reach_m, places))


def _beside_the_fire(train: Escape, delay_s: float, longest_m: float) -> Array:
    """By coach and distance to walk."""
    return _escapes(train, delay_s, longest_m, (0.0,), 0.0)[0]


def _further_off(train: Escape, delay_s: float, longest_m: float, reach_m: float, arrival_s: float) -> Array:
    """By distance from the fire and distance to walk."""
    return train.coach_shares @ _escapes(train, delay_s, longest_m, tuple(_GAPS * reach_m), arrival_s)


def _escapes(
    train: Escape, delay_s: float, longest_m: float, gaps_m: tuple[float, ...], stop_s: float
) -> Array:
    """A check counts stale air wherever it occurs. People walk alike in it, so one escape serves for both."""
    in_any_air = replace(train, counts_stale_air=stale_air.occurs_in(train.smoke))
    both = _without_and_with_stale_air(in_any_air, delay_s, longest_m, gaps_m, stop_s)
    return both[-1 if train.counts_stale_air else 0]


@lru_cache(maxsize=256)
def _without_and_with_stale_air(
    train: Escape, delay_s: float, longest_m: float, gaps_m: tuple[float, ...], stop_s: float
) -> Array:
    return train.lethalities_by_coach(
        np.array(gaps_m), np.full(len(gaps_m), stop_s), delay_s, _steps_to(longest_m)
    )


def _steps_to(last_m: float) -> Array:
    return walk_steps_m(last_m - 1)  # a metre short, so that rounding adds no step


def _midpoints(by_walk: Array) -> Array:
    return (by_walk[..., 1:] + by_walk[..., :-1]) / 2
