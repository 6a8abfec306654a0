"""The verdict that each site would have if one default, or one figure beside a cliff, were different."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..cautions import NEAR_LIMIT
from .checks import risk_of
from .figures import Figures
from .indicators import verdict_zone
from .probabilities import BUSY_ABOVE_TRAINS_PER_DAY, collapse_probability, secondary_collision_probability
from .sites import Sites, by_site, total
from .standard import BARRIERS, MEASURES, TABLE_PASSENGERS, TRAIN_CLASSES, TrainClass

FULL_TRAIN_PASSENGERS = 600
UNLISTED_ONE_IN = 3  # a class that is not listed is tried with one train for every three that are
UNLISTED_SPEED_KMH = 100  # at most, and never above the line speed
FASTER = 1 + NEAR_LIMIT

Zones = NDArray[np.int64]
Mask = NDArray[np.bool_]


def other_verdicts(block: Figures) -> dict[str, Zones]:
    """By probe, an index into `ZONES` by section 4. It is the site's own where the probe does not apply."""
    sites, own = block.sites, verdict_zone(block.risk)
    structures = [case.structure for case in block.cases]

    def verdicts(applies: Mask, changed: Sites) -> Zones:
        zones = own.copy()
        if len(chosen := np.flatnonzero(applies)):
            zones[chosen] = verdict_zone(risk_of(changed.take(chosen)))
        return zones

    runs, can_worsen = sites.per_day > 0, block.risk.limit_ratio.max(axis=0) <= 1
    is_unknown = np.isnan(by_site([[train.passengers for train in item.trains] for item in structures]))
    is_unknown &= runs & sites.is_passenger
    full = replace(sites, passengers=np.where(is_unknown, FULL_TRAIN_PASSENGERS, sites.passengers))
    is_scaled = by_site(["scale_second_train" not in item.model_fields_set for item in structures]) > 0
    is_scaled &= (sites.passengers > TABLE_PASSENGERS).any(axis=0) & ~sites.is_passenger.all()
    ones = np.ones(len(structures))
    found = {
        "passengers": verdicts(can_worsen & is_unknown.any(axis=0), full),
        "scale_second_train": verdicts(is_scaled, replace(sites, scale_second_train=0 * ones)),
        "barriers_by_train": verdicts(_has_idle_barrier(sites), replace(sites, barriers_by_train=ones)),
        "faster": verdicts(can_worsen & _is_below_a_cliff(sites), _faster(sites)),
        "busier": verdicts(can_worsen & _is_nearly_busy(sites), _as_busy(sites)),
        "one_track": np.maximum(own, verdicts(can_worsen & (sites.tracks > 1), _on_one_track(sites))),
    }
    for name in TRAIN_CLASSES:
        found[name] = own if name in sites.classes else verdicts(can_worsen, _with_class(sites, name))
    return found


def _has_idle_barrier(sites: Sites) -> Mask:
    return _barrier_speeds_kmh(sites).min(axis=0) <= sites.line_speed_kmh


def _barrier_speeds_kmh(sites: Sites) -> NDArray[np.float64]:
    """Barrier, site: the speed from which it does not count, or infinity where it is not installed."""
    below_kmh = np.array([[MEASURES[name].below_kmh] for name in BARRIERS], dtype=float)
    return np.where(sites.barrier_failure < 1, below_kmh, np.inf)


def _is_below_a_cliff(sites: Sites) -> Mask:
    """P3 jumps from 0 once b - t - a > 0 (annex 4), and a barrier stops counting at its speed (annex 1)."""
    now, then = (
        collapse_probability(sites.speed_kmh * factor, sites.distance_m, sites.robustness)
        for factor in (1, FASTER)
    )
    below_kmh, speed_kmh = _barrier_speeds_kmh(sites), sites.line_speed_kmh
    loses_barrier = (speed_kmh < below_kmh) & (speed_kmh * FASTER >= below_kmh)
    return ((now == 0) & (then > 0) & (sites.per_day > 0)).any(axis=0) | loses_barrier.any(axis=0)


def _faster(sites: Sites) -> Sites:
    return replace(sites, speed_kmh=sites.speed_kmh * FASTER)


def _is_nearly_busy(sites: Sites) -> Mask:
    share = total(sites.per_day).round(6) / BUSY_ABOVE_TRAINS_PER_DAY
    return (share >= 1 - NEAR_LIMIT) & (share <= 1) & np.isnan(sites.secondary_collision)


def _as_busy(sites: Sites) -> Sites:
    busy = np.full_like(sites.tracks, BUSY_ABOVE_TRAINS_PER_DAY + 1)
    return replace(sites, secondary_collision=secondary_collision_probability(busy, sites.tracks))


def _on_one_track(sites: Sites) -> Sites:
    """P2 for double track puts half of the trains on the far track (4.1.1), which can halve it."""
    return replace(sites, tracks=np.ones_like(sites.tracks), secondary_collision=0 * sites.tracks)


def _with_class(sites: Sites, name: TrainClass) -> Sites:
    return replace(
        sites,
        classes=(*sites.classes, name),
        per_day=np.vstack([sites.per_day, total(sites.per_day) / UNLISTED_ONE_IN]),
        speed_kmh=np.vstack([sites.speed_kmh, np.minimum(sites.line_speed_kmh, UNLISTED_SPEED_KMH)]),
        passengers=np.vstack([sites.passengers, np.full_like(sites.tracks, TABLE_PASSENGERS)]),
    )
