"""The two ventilation models of 4.2, and whom each of them traps (4.3.3)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from math import ceil, inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....domain.units import METRES_PER_KM
from ..smoke import Airflow, Bore, Fans, Fire, Fuel, SmokeField, fuel, outside_tested_range
from ..smoke.field import between_columns
from .asset import RoadTunnel
from .escape import Array, Paths
from .fires import DesignFire
from .opacity import OPACITY_K_M as OPACITY_K_M
from .opacity import opacity
from .positions import Placement, SideOfFire

TABULATED_SECTION_M2 = 70
DESTRATIFIED_SPEED_SHARE = 0.5

CRITICAL_EXTINCTION_PER_M = 0.4
LIGHT_DRAG_M2, HEAVY_DRAG_M2 = 0.9, 4.55  # 4.2.2.1
FUEL = "heptane"
FIRST_DURATION_S, LONGEST_DURATION_S, DURATION_STEP_S = 480.0, 3600.0, 30.0
FINEST_CELL_M, HALVINGS = 2.5, 3  # a simulation starts on cells of 20 m
POINTS_PER_PATH = 200
# The error of the opacity on a path: a share of it for each metre of a cell, and a shift by part of a cell
ERROR_PER_CELL_M, SHIFT_IN_CELLS = 0.004, 1 / 3
GRAZING = 0.02  # so near the critical opacity, as a share of it, a path is counted in part
CLEARLY_DECIDED = 3.0  # a path's highest opacity is this many times above or below the critical one

Curve = tuple[Array, Array]  # positions from the first portal, and times


@dataclass(frozen=True, eq=False)
class Exposure:
    """The share of each path's people that is trapped (4.3.3), and how far finer cells could move it."""

    share: Array
    least: Array
    most: Array
    doubts_until_s: tuple[float, ...] = ()  # on each grid, from the coarsest; 0 where it has no doubt


@dataclass(frozen=True)
class TabulatedSmoke:
    """4.2.1: a front at a tabulated speed, which halves when the smoke comes down."""

    fire: DesignFire
    placement: Placement
    speed_m_s: float
    known_until_s: float = inf

    def arrival_s(self, distance_m: Array | float) -> Array:
        stratified_m = np.minimum(distance_m, self.speed_m_s * self.fire.destratification_s)
        return (stratified_m + (distance_m - stratified_m) / DESTRATIFIED_SPEED_SHARE) / self.speed_m_s

    def at_portal_s(self, side: SideOfFire) -> float:
        return float(self.arrival_s(side.portal_m)) if side.direction in self.placement.fronts else inf

    def traps(self, paths: Paths, side: SideOfFire) -> NDArray[np.bool_]:
        """4.3.3.1: all who are still inside when the additional time has run out, on either side."""
        return paths.times_s[:, -1] > self.fire.threshold_s + 1e-9

    def outline(self) -> Curve:
        place = self.placement
        offsets_m = np.linspace(place.start_m, place.end_m, 101) - place.fire_m
        offsets_m = np.unique(np.append(offsets_m[np.isin(np.sign(offsets_m), place.fronts)], 0))
        return place.fire_m + offsets_m, self.arrival_s(np.abs(offsets_m))


@dataclass(frozen=True)
class SimulatedSmoke:
    """4.2.2: the opacity along the tunnel, from the one-dimensional model.

    Each of `finer` has cells half as long as the field before it, and may end earlier. At any time, the
    finest field that reaches that time counts.
    """

    placement: Placement
    field: SmokeField
    critical_per_m: float = CRITICAL_EXTINCTION_PER_M
    finer: tuple[SmokeField, ...] = ()
    source: Callable[[float, float], SmokeField] | None = None  # the field for a duration and a cell
    grazing: float = GRAZING

    @property
    def known_until_s(self) -> float:
        return float(self.field.times_s[-1])

    @property
    def grids(self) -> tuple[SmokeField, ...]:
        return self.field, *self.finer

    def followed(self, grid: int, until_s: float) -> "SimulatedSmoke":
        """The same smoke, known for so long on this grid. The coarsest grid is 0."""
        if not self.source:
            raise ValueError("this smoke has no simulation that could go on")
        field = self.source(whole_steps_s(until_s), _cell_m(grid))
        first, *finer = (*self.grids[:grid], field, *self.grids[grid + 1 :])
        return replace(self, field=first, finer=tuple(finer))

    def grid_at(self, times_s: Array | float) -> NDArray[np.intp]:
        return np.searchsorted([-field.times_s[-1] for field in self.finer], -np.asarray(times_s), "right")

    def at_portal_s(self, side: SideOfFire) -> float:
        portal_m, clear_until_s = self.placement.fire_m + side.direction * side.portal_m, 0.0
        for field in reversed(self.grids):
            at_portal = between_columns(field.extinction_per_m, field.positions_m, [portal_m])
            portal = replace(field, positions_m=np.array([portal_m]), extinction_per_m=at_portal)
            if (arrival_s := float(portal.arrival_s(CRITICAL_EXTINCTION_PER_M)[0])) < inf:
                return max(arrival_s, clear_until_s)
            clear_until_s = float(field.times_s[-1])
        return inf

    def traps(self, paths: Paths, side: SideOfFire) -> NDArray[np.bool_]:
        """4.3.3.2: all whose path meets an extinction coefficient above 0.4 per metre, or takes an hour."""
        return self.exposure(paths, side).share > 0.5

    def exposure(self, paths: Paths, side: SideOfFire) -> Exposure:
        """No grid can tell on which side of the isoline a grazing path lies, so it is counted in part."""
        first_s, last_s = paths.times_s[:, :1], paths.times_s[:, -1:]
        times_s = first_s + (last_s - first_s) * _along_a_path(POINTS_PER_PATH)
        positions_m = self.placement.fire_m + side.direction * (side.exit_m - paths.to_exit_at(times_s))
        grids = self.grid_at(times_s)
        shares = self._shares_of_critical(grids, positions_m, times_s)
        peaks, is_late = shares.max(axis=1), last_s[:, 0] > LONGEST_DURATION_S
        share = np.where(is_late, 1.0, self._trapped_share(peaks))
        is_near = (peaks > 1 / CLEARLY_DECIDED) & (peaks < CLEARLY_DECIDED) & ~is_late
        if not self.source or not is_near.any():
            return Exposure(share, share, share)

        grids, shares = grids[is_near], shares[is_near]
        positions_m, times_s = positions_m[is_near], times_s[is_near]
        cells_m = _cell_m(grids) * (grids < HALVINGS)  # the finest grid has the last word
        shifted = self._shares_of_critical(grids, positions_m + SHIFT_IN_CELLS * cells_m, times_s)
        errors = ERROR_PER_CELL_M * cells_m * shares + np.abs(shifted - shares)
        least, most = share.copy(), share.copy()
        least[is_near] = self._trapped_share((shares - errors).max(axis=1))
        most[is_near] = self._trapped_share((shares + errors).max(axis=1))
        lowest_peak = np.maximum((shares - errors).max(axis=1, keepdims=True), 1 - self.grazing)
        is_open = (least < most)[is_near, None] & (shares + errors >= lowest_peak)
        until_s = tuple(float(times_s[is_open & (grids == grid)].max(initial=0)) for grid in range(HALVINGS))
        return Exposure(share, least, most, until_s)

    def _trapped_share(self, peaks: Array) -> Array:
        share = 0.5 + (peaks - 1) / max(2 * self.grazing, 1e-12)
        return np.maximum(np.fmin(share, 1), 0)  # an unknown opacity traps

    def _shares_of_critical(self, grids: NDArray[np.intp], positions_m: Array, times_s: Array) -> Array:
        extinction, is_known = np.zeros_like(times_s), times_s <= self.known_until_s
        for grid, field in enumerate(self.grids):
            if (here := (grids == grid) & is_known).any():
                extinction[here] = field.sample(field.extinction_per_m, positions_m[here], times_s[here])
        return extinction / self.critical_per_m

    def outline(self) -> Curve:
        """The isoline: up the first position of thick smoke over time, and back down the last."""
        first_m, last_m = self.field.fronts_m(CRITICAL_EXTINCTION_PER_M)
        times_s = self.field.times_s
        positions_m, times_s = np.append(first_m[::-1], last_m), np.append(times_s[::-1], times_s)
        seen = ~np.isnan(positions_m)
        return np.clip(positions_m[seen], self.placement.start_m, self.placement.end_m), times_s[seen]


SmokeModel = TabulatedSmoke | SimulatedSmoke


@cache
def _along_a_path(points: int) -> Array:
    return np.linspace(0, 1, points)


def spread(
    tunnel: RoadTunnel,
    fire: DesignFire,
    placement: Placement,
    duration_s: float,
    drag_m2: float | None = None,
) -> SmokeModel:
    """The smoke of one fire, by the ventilation model that applies (4.2).

    `drag_m2` replaces that of the tunnel's own traffic, so that several flows can share one simulation.
    """
    if tunnel.smoke_model == "tabulated":
        return TabulatedSmoke(fire, placement, front_speed_m_s(tunnel, fire, len(placement.fronts)))
    return simulated(tunnel, fire, placement, duration_s, drag_m2)


def simulated(
    tunnel: RoadTunnel, fire: DesignFire, placement: Placement, duration_s: float, drag_m2: float | None
) -> SimulatedSmoke:
    """The smoke of one fire by the one-dimensional model (4.2.2), on the coarsest cells."""
    bore, airflow = _bore(tunnel, drag_m2), _airflow(tunnel, placement)
    source = partial(opacity, bore, _burning(tunnel, fire), placement.fire_m, airflow)
    return SimulatedSmoke(placement, source(duration_s, _cell_m(0)), source=source)


def whole_steps_s(time_s: float) -> float:
    """The duration of a simulation (4.2.2) that reaches this time."""
    return DURATION_STEP_S * ceil(time_s / DURATION_STEP_S)


def _cell_m(grid: int | NDArray[np.intp]) -> Any:
    return FINEST_CELL_M * 2 ** (HALVINGS - grid)


def untested(tunnel: RoadTunnel, fire: DesignFire, placement: Placement) -> tuple[str, ...]:
    """A sentence for each way in which the one-dimensional model (4.2.2) goes beyond its fire tests."""
    if tunnel.smoke_model == "tabulated":
        return ()
    return outside_tested_range(_bore(tunnel), [_burning(tunnel, fire)], _airflow(tunnel, placement))


def _burning(tunnel: RoadTunnel, fire: DesignFire) -> Fire:
    return Fire.growing(fire.peak_mw, tunnel.smoke.fire_growth_s, burning_fuel())


@cache
def burning_fuel() -> Fuel:
    """What every fire of 4.2.2 is taken to burn."""
    return fuel(FUEL)


def _bore(tunnel: RoadTunnel, drag_m2: float | None = None) -> Bore:
    drag_m2 = traffic_drag_m2(tunnel) if drag_m2 is None else drag_m2
    return Bore(
        tunnel.length_m, tunnel.cross_section_m2, tunnel.mean_rise_pct / 100, obstacle_drag_m2=drag_m2
    )


def front_speed_m_s(tunnel: RoadTunnel, fire: DesignFire, fronts: int) -> float:
    """Tables 16 and 17. The same flow of smoke fills the same share of any section, so Vh = Qh / St."""
    low, high = fire.one_front_m_s if fronts == 1 else fire.two_fronts_m_s
    in_table_m_s = low + tunnel.smoke.front_speed_in_range * (high - low)
    return in_table_m_s * TABULATED_SECTION_M2 / tunnel.cross_section_m2


def traffic_drag_m2(tunnel: RoadTunnel) -> float:
    """The vehicles that are inside when the fire starts, N = L I / V, stand in the air's way (4.2.2.1)."""
    heavy = tunnel.heavy_vehicle_share
    vehicles = (
        tunnel.lanes * tunnel.length_m / METRES_PER_KM * tunnel.hourly_vehicles_per_lane / tunnel.speed_kmh
    )
    return vehicles * ((1 - heavy) * LIGHT_DRAG_M2 + heavy * HEAVY_DRAG_M2)


def _airflow(tunnel: RoadTunnel, placement: Placement) -> Airflow:
    """A draught carries one front, and two spread in still air. Fans follow the protocols of 4.2.2.2."""
    direction, fans = sum(placement.fronts), tunnel.ventilation
    target_m_s = fans.push_speed_m_s if tunnel.pushes_smoke_ahead else direction * fans.hold_speed_m_s
    return Airflow(
        speed_m_s=direction * tunnel.smoke.natural_air_speed_m_s,
        fans=Fans(target_m_s, fans.start_s) if tunnel.has("ventilation") else None,
    )
