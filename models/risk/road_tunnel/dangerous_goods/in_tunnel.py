"""Screening models of fire, toxic release and explosion in a tunnel. They are not DG QRAM.

Smoke and gas fill the section. They move with the air, and spread by their own buoyancy or weight.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import pi

import numpy as np
from numpy.typing import NDArray

from ..asset import RoadTunnel
from ..escape import Array
from ..positions import AHEAD, BACK
from ..smoke_models import burning_fuel
from .catalogue import Consequence, Consequences, GoodsScenario
from .doses import AMBIENT_C, FRESH_OXYGEN_PCT, RADIATION, probit_dose_per_s, smoke_dose_per_s
from .occupants import Crowd, accident_positions, crowd
from .plumes import AIR_KG_M3, Plume, plume, section
from .sources import RADIATED_SHARE, Blaze, Explosion, Harm, Leak, harms, source
from .study import Screening

HOTTEST_RISE_C = 1200.0
AIR_J_KG_K = 1005.0
HEAT_PER_AIR_J_KG = 3e6  # what a kilogram of air can burn
WALL_W_M2_K = 25.0  # within the 5 to 50 of 4.2.2.1
AIR_PER_CO, AIR_PER_CO2 = 28.96 / 28.01, 28.96 / 44.01  # molar masses
STEPS_PER_PATH, MOST_DOSED_PATHS = 40, 60
# These keys do not change a toll, once the plume is known.
_WITHOUT_EFFECT: dict[str, None] = dict.fromkeys(
    ("dangerous_goods", "name", "network", "daily_vehicles_per_lane", "congested", "smoke", "ventilation")
)

Toll = tuple[float, float]  # the dead, and the dead and seriously injured together


def screened_consequences(
    tunnel: RoadTunnel, scenarios: list[GoodsScenario], settings: Screening, convoy_vehicles: int = 1
) -> Consequences:
    """Each scenario of 5.2.2.1 along the tunnel; fires and leaks with the air going each way."""
    accidents_m, weights = accident_positions(tunnel, settings.positions)
    bare = tunnel.model_copy(update=_WITHOUT_EFFECT)

    def tolls(item: Blaze | Leak | Explosion, air_m_s: float) -> Array:
        if air_m_s < 0 and _is_symmetric(tunnel, len(accidents_m)):
            return tolls(item, -air_m_s)[:, ::-1]
        delay = {"explosion_delay_s": settings.explosion_delay_s} if isinstance(item, Explosion) else {}
        acting = Screening(positions=settings.positions, injury_dose=settings.injury_dose, **delay)
        cloud = Plume(0.0, 0.0) if isinstance(item, Explosion) else plume(tunnel, item, air_m_s)
        return _tolls(bare, item, cloud, acting, convoy_vehicles)  # pyright: ignore[reportArgumentType]

    found: Consequences = {}
    for scenario in scenarios:
        item = source(scenario, settings, is_drained=tunnel.has("drainage"))
        airs = [(0.0, 1.0, "")] if isinstance(item, Explosion) else _air(tunnel, settings)
        found[scenario.code] = [
            outcome
            for air_m_s, probability, air in airs
            for outcome in _outcomes(accidents_m, probability * weights, tolls(item, air_m_s), air)
        ]
    return found


def _is_symmetric(tunnel: RoadTunnel, accidents: int) -> bool:
    """Whether the accidents mirror each other. One in the very middle does not: its crew takes one side."""
    return tunnel.is_two_way and not tunnel.exits_m and accidents % 2 == 0


@lru_cache(maxsize=1024)
def _tolls(
    tunnel: RoadTunnel, item: Blaze | Leak | Explosion, cloud: Plume, settings: Screening, convoy: int
) -> Array:
    """A row of the dead and a row of all victims, with a column for each accident."""
    rows = []
    for direction in (BACK, AHEAD) if tunnel.is_two_way else (BACK,):
        front_m_s = cloud.front_m_s(direction)
        group, places = _people(tunnel, settings.positions, direction, front_m_s, convoy)  # pyright: ignore[reportArgumentType]
        if isinstance(item, Explosion):
            harmed = _harmed_by_explosion(tunnel, item, group, settings)
        else:
            harmed = _dose(tunnel, item, group, cloud, direction) >= [[1], [settings.injury_dose]]
        rows.append([np.bincount(group.accidents, row * group.paths.people, places) for row in harmed])
    return np.sum(rows, axis=0, dtype=float)


@lru_cache(maxsize=16)
def _people(
    tunnel: RoadTunnel, positions: int, direction: int, front_m_s: float, convoy: int
) -> tuple[Crowd, int]:
    """The crowd, and the number of accidents."""
    accidents_m, _ = accident_positions(tunnel, positions)
    return crowd(tunnel, accidents_m, direction, front_m_s, convoy), len(accidents_m)


def _outcomes(accidents_m: Array, probabilities: Array, tolls: Array, air: str) -> Iterator[Consequence]:
    """Places with the same toll are one outcome."""
    places: dict[Toll, list[int]] = {}
    for index, (dead, victims) in enumerate(tolls.round(9).T.tolist()):
        places.setdefault((dead, victims), []).append(index)
    along_m = accidents_m.tolist()
    for (dead, victims), same in places.items():
        first_m, last_m = along_m[same[0]], along_m[same[-1]]
        where = f"{len(same)} places from {first_m:.0f} to {last_m:.0f}" if same[1:] else f"{first_m:.0f}"
        probability = probabilities[same].sum() if same[1:] else probabilities[same[0]]
        yield Consequence(float(probability), dead, victims - dead, f"at {where} m{air}")


def _air(tunnel: RoadTunnel, settings: Screening) -> Iterator[tuple[float, float, str]]:
    """Speed, probability and words."""
    natural_m_s = tunnel.smoke.natural_air_speed_m_s
    if tunnel.pushes_smoke_ahead:
        yield tunnel.ventilation.push_speed_m_s, 1 - settings.fan_failure_probability, ", air pushed ahead"
        yield -natural_m_s, settings.fan_failure_probability, ", air drifting back"
    else:
        yield natural_m_s, 0.5, ", air drifting ahead"
        yield -natural_m_s, 0.5, ", air drifting back"


def _dose(tunnel: RoadTunnel, item: Blaze | Leak, group: Crowd, cloud: Plume, direction: int) -> Array:
    """Of each path. In very long queues it is computed for every few vehicles, and interpolated between."""
    numbers = np.arange(len(group.accidents))
    in_queue = numbers - np.searchsorted(group.accidents, group.accidents)
    if in_queue.max(initial=0) < MOST_DOSED_PATHS:
        return _summed_dose(tunnel, item, group, cloud, direction)
    changes = np.diff(group.exits_m, prepend=np.nan, append=np.nan).round(6) != 0
    changes[1:-1] |= np.diff(group.accidents) != 0
    strides = 2 ** np.log2(1 + 4 * in_queue // MOST_DOSED_PATHS).astype(np.intp)  # longer further back
    is_sampled = changes[:-1] | changes[1:] | (in_queue % strides == 0)
    doses = _summed_dose(tunnel, item, group.only(is_sampled), cloud, direction)
    return np.expm1(np.interp(numbers, numbers[is_sampled], np.log1p(doses)))


def _summed_dose(tunnel: RoadTunnel, item: Blaze | Leak, group: Crowd, cloud: Plume, direction: int) -> Array:
    """From the vehicle's stop to the way out. The steps are shortest at first, near the source."""
    stop_s, out_s = group.paths.times_s[:, :1], group.paths.times_s[:, -1:]
    edges = np.linspace(0, 1, STEPS_PER_PATH + 1) ** 2
    times_s = stop_s + (out_s - stop_s) * (edges[1:] + edges[:-1]) / 2
    distances_m, air_m_s = group.distances_m(times_s), cloud.mixing_m_s
    front_m_s = max(cloud.front_m_s(direction), 1e-9)
    released_s = times_s - distances_m / front_m_s  # when this gas left the source
    released_s = np.where(distances_m < 1e-6, times_s, released_s)
    in_plume = (released_s > 0) & (released_s < item.duration_s)
    if isinstance(item, Leak):
        concentration_mg_m3 = item.airborne_mg_s / (air_m_s * tunnel.cross_section_m2)
        rate = in_plume * probit_dose_per_s(item.probit, concentration_mg_m3)
    else:
        rate = _radiation(tunnel, item, air_m_s, times_s, distances_m)
        if in_plume.any():
            rate[in_plume] += _smoke(tunnel, item, air_m_s, released_s[in_plume], distances_m[in_plume])
    return rate @ np.diff(edges) * (out_s - stop_s)[:, 0]


def _heat_release_w(blaze: Blaze, air_kg_s: float, times_s: Array) -> Array:
    """A linear growth, up to what the air can burn."""
    unlimited_w = blaze.peak_w * np.minimum(times_s / blaze.growth_s, 1) * (times_s < blaze.duration_s)
    return np.minimum(unlimited_w, air_kg_s * HEAT_PER_AIR_J_KG)


def _smoke(tunnel: RoadTunnel, blaze: Blaze, air_m_s: float, released_s: Array, distances_m: Array) -> Array:
    air_kg_s, burnt = AIR_KG_M3 * air_m_s * tunnel.cross_section_m2, burning_fuel()
    heat_j_kg = _heat_release_w(blaze, air_kg_s, released_s) / air_kg_s
    fuel_kg_kg = heat_j_kg / (burnt.heat_of_combustion_mj_kg * 1e6)
    perimeter_m = section(tunnel.cross_section_m2).perimeter_m
    cooling = np.exp(-WALL_W_M2_K * perimeter_m * distances_m / (air_kg_s * AIR_J_KG_K))
    rise_c = np.minimum((1 - RADIATED_SHARE) * heat_j_kg / AIR_J_KG_K, HOTTEST_RISE_C) * cooling
    return smoke_dose_per_s(
        temperature_c=AMBIENT_C + rise_c,
        co_ppm=1e6 * fuel_kg_kg * burnt.co_yield * AIR_PER_CO,
        co2_pct=100 * fuel_kg_kg * burnt.co2_yield * AIR_PER_CO2,
        oxygen_pct=FRESH_OXYGEN_PCT * (1 - heat_j_kg / HEAT_PER_AIR_J_KG),
    )


def _radiation(tunnel: RoadTunnel, blaze: Blaze, air_m_s: float, times_s: Array, distances_m: Array) -> Array:
    """A point source on the axis, seen from the wall."""
    heat_w = _heat_release_w(blaze, AIR_KG_M3 * air_m_s * tunnel.cross_section_m2, times_s)
    squared_m2 = distances_m**2 + tunnel.cross_section_m2 / pi
    return probit_dose_per_s(RADIATION, RADIATED_SHARE * heat_w / (4 * pi * squared_m2))


def explosion_reach_m(explosion: Explosion, cross_section_m2: float, harm: Harm) -> float:
    """To each side (5.2.2.5). The fireball and the blast keep their volumes, and take the tunnel's shape.

    Neither reaches less far than in the open.
    """
    flame_m = max(
        4 / 3 * pi * explosion.fireball_radius_m**3 / (2 * cross_section_m2), explosion.fireball_radius_m
    )
    beyond_flame_m = explosion.burn_radius_m(harm) - explosion.fireball_radius_m
    blast_m = max(explosion.blast_volume_m3(harm) / (2 * cross_section_m2), explosion.blast_radius_m(harm))
    return max(flame_m + beyond_flame_m, blast_m)


def _harmed_by_explosion(
    tunnel: RoadTunnel, item: Explosion, group: Crowd, settings: Screening
) -> NDArray[np.bool_]:
    """Everyone within reach at that moment, whether walking, waiting or still driving up."""
    at_s, stop_s, out_s = settings.explosion_delay_s, group.paths.times_s[:, 0], group.paths.times_s[:, -1]
    reaches_m = np.array([explosion_reach_m(item, tunnel.cross_section_m2, harm) for harm in harms(settings)])
    distances_m = group.distances_m(np.full((len(stop_s), 1), at_s))[:, 0]
    distances_m += tunnel.speed_m_s * np.maximum(stop_s - at_s, 0)
    return (distances_m < group.portal_m) & (out_s > at_s) & (distances_m <= reaches_m[:, None])
