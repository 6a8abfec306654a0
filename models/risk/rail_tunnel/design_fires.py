"""The four design fires, and the smoke on each side of them (Murano 1.3.2)."""

from dataclasses import fields, replace
from functools import lru_cache
from math import ceil

import numpy as np

from ....data import reference_table
from ..smoke import Airflow, Bore, Fans, Fire, SmokeField, fuel, outside_tested_range, simulate
from ..smoke.field import between_columns
from .asset import RailTunnel
from .options import FireName, Ventilation

PVC_TOXICITY_FACTOR = 1.5  # on CO, for the halogenated gases
RADIUS_BY_PEAK = ((10.0, 150.0), (300.0, 1000.0))  # MW, and m (1.3.1)
DURATION_S = 3600
CELL_M = 10.0
EXTRAPOLATED_FROM_MW = 100.0  # the pool fires kill by heat, which the cells overstate
REMAINING_ERROR = 0.9  # of the last change, since each halving of the cells changes about 2.1 times less
LARGEST_CORRECTION = 1.4  # beside the fire and at the tip of the smoke, the error has no simple order
FLAME_REACH_M = 60  # within it, the field is kept for every metre
HALF_LENGTH_M = (1000, 3000)  # of the simulated tunnel: least and most


def _rows(name: FireName) -> list[dict[str, str]]:
    return [row for row in reference_table("rail_design_fires") if row["fire"] == name]


def peak_mw(name: FireName) -> float:
    """The highest peak heat release among the objects of a design fire (Murano 1.3.2)."""
    return max(float(row["peak_mw"]) for row in _rows(name))


def radius_m(name: FireName) -> float:
    """R_a, how far the fire's effects reach, in proportion to its peak (Murano 1.3.1)."""
    return float(np.interp(peak_mw(name), *RADIUS_BY_PEAK))


def toxicity_factor(name: FireName) -> float:
    """How much more toxic the smoke is if PVC burns (Murano 1.3.2)."""
    return PVC_TOXICITY_FACTOR if any(row["fuel"] == "pvc" for row in _rows(name)) else 1.0


def burning_objects(name: FireName) -> list[Fire]:
    """The objects that burn in a design fire, each with its curve (Murano 1.3.2)."""
    fires = []
    for row in _rows(name):
        times = tuple(float(row[key]) for key in ("start_s", "peak_s", "out_s") if row[key])
        fires.append(Fire(times, (0.0, float(row["peak_mw"]), 0.0)[: len(times)], fuel(row["fuel"])))
    return fires


def simulated_sides(tunnel: RailTunnel, name: FireName) -> tuple[SmokeField, ...]:
    """One fire in the middle of a tunnel of at least 2 km stands for every position (Murano 1.3.2)."""
    return _simulate(_bore(tunnel), name, Airflow(tunnel.fires.air_speed_m_s), CELL_M)


def ventilated_sides(tunnel: RailTunnel, name: FireName, fans: Ventilation) -> tuple[SmokeField, ...]:
    """Downwind and upwind of the fire. Until the fans start, any natural draught blows against them.

    This extends Murano 1.3.2, which has no fans.
    """
    bore = _bore(tunnel)
    airflow = Airflow(-abs(tunnel.fires.air_speed_m_s), Fans(fans.speed_m_s, fans.start_s))
    return _simulate(replace(bore, gradient=-abs(bore.gradient)), name, airflow, CELL_M)


def untested(tunnel: RailTunnel, name: FireName) -> tuple[str, ...]:
    """How this design fire (Murano 1.3.2) goes beyond the fire tests behind the smoke model."""
    airflows = [Airflow(tunnel.fires.air_speed_m_s)]
    if tunnel.fans:
        airflows.append(Airflow(fans=Fans(tunnel.fans.speed_m_s)))
    bore, fires = _bore(tunnel), burning_objects(name)
    return tuple(sentence for air in airflows for sentence in outside_tested_range(bore, fires, air))


def _bore(tunnel: RailTunnel) -> Bore:
    half_m = min(max(500 * ceil(tunnel.length_m / 1000), HALF_LENGTH_M[0]), HALF_LENGTH_M[1])
    gradient = tunnel.gradient_permille / 1000 if tunnel.fires.chimney_effect else 0.0
    return Bore(2 * half_m + CELL_M, tunnel.cross_section_m2, gradient)


@lru_cache(maxsize=32)
def _simulate(bore: Bore, name: FireName, airflow: Airflow, cell_m: float) -> tuple[SmokeField, ...]:
    both = _on_cells(bore, name, airflow, cell_m)
    both = both if airflow.speed_m_s or airflow.fans or bore.gradient else both[:1]
    if peak_mw(name) < EXTRAPOLATED_FROM_MW:
        return both
    coarse = _on_cells(replace(bore, length_m=bore.length_m + cell_m), name, airflow, 2 * cell_m)
    return tuple(map(_extrapolated, both, coarse))


def _on_cells(bore: Bore, name: FireName, airflow: Airflow, cell_m: float) -> tuple[SmokeField, ...]:
    middle_m = bore.length_m / 2
    field = simulate(
        bore,
        burning_objects(name),
        position_m=middle_m,
        duration_s=DURATION_S,
        airflow=airflow,
        cell_m=cell_m,
        interval_s=20,
        also_at_m=[middle_m + offset_m for offset_m in range(-FLAME_REACH_M, FLAME_REACH_M + 1)],
    ).field
    return sides(field, middle_m)


def _extrapolated(fine: SmokeField, coarse: SmokeField) -> SmokeField:
    """Richardson's extrapolation to cells of no length. The heat's error is in proportion to the cell."""
    heat = fine.radiation_w_m2
    rough = between_columns(coarse.radiation_w_m2, coarse.positions_m, fine.positions_m)
    ratio = np.divide(heat, rough, out=np.ones_like(heat), where=rough > 0) ** REMAINING_ERROR
    return replace(fine, radiation_w_m2=heat * ratio.clip(1 / LARGEST_CORRECTION, LARGEST_CORRECTION))


def sides(field: SmokeField, fire_m: float) -> tuple[SmokeField, ...]:
    """The field by distance from the fire, for each side on which it has positions (Murano 1.3.2)."""
    quantities = [np.ascontiguousarray(getattr(field, item.name)) for item in fields(field)[2:]]
    offsets_m = field.positions_m - fire_m
    found = [SmokeField(field.times_s, offsets_m, *quantities)] if offsets_m[-1] > 0 else []
    if offsets_m[0] < 0:
        mirrored = (item[:, ::-1].copy() for item in quantities)  # a copy is quicker to sample than a view
        found.append(SmokeField(field.times_s, -offsets_m[::-1], *mirrored))
    return tuple(found)
