"""The count of people trapped (4.3.3), on cells so short that the count no longer depends on them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from math import fsum, inf

import numpy as np
from numpy.typing import NDArray

from .asset import RoadTunnel
from .escape import Array, Paths, involved_paths, queue_paths
from .fires import DesignFire, fire_share
from .modifiers import closure_s
from .positions import Placement, SideOfFire, sides
from .smoke_models import (
    FIRST_DURATION_S,
    HALVINGS,
    Exposure,
    SimulatedSmoke,
    SmokeModel,
    simulated,
    spread,
    whole_steps_s,
)

MOST_DOUBT = 0.03  # of the weighted count of people, to each side
LONGER = 1.5  # each part of a simulation makes it so many times as long
PAST_THE_DOUBT_S = 10.0


@dataclass(frozen=True, eq=False)
class Group:
    """Paths on one side of the fire, and which of them do not get out."""

    side: SideOfFire
    paths: Paths
    is_trapped: NDArray[np.bool_]
    trapped_share: Array | None = None  # of each path's people, where some paths only graze the smoke

    @classmethod
    def of(cls, side: SideOfFire, paths: Paths, exposure: Exposure) -> "Group":
        return cls(side, paths, exposure.share > 0.5, exposure.share)

    @property
    def trapped(self) -> float:
        return fsum(
            self.paths.people * (self.is_trapped if self.trapped_share is None else self.trapped_share)
        )


@dataclass(frozen=True)
class Doubt:
    """How many people finer cells could take from the count of the trapped, or add to it."""

    fewer: float = 0.0
    more: float = 0.0
    until_s: tuple[float, ...] = ()  # on each grid, from the coarsest; 0 where it has no doubt


@dataclass(frozen=True, eq=False)
class Evacuation:
    fire: DesignFire
    placement: Placement
    smoke: SmokeModel
    groups: tuple[Group, ...]
    doubt: Doubt = Doubt()

    @property
    def people(self) -> float:
        return fsum(group.paths.people.sum() for group in self.groups)

    @cached_property
    def trapped(self) -> float:
        return fsum(group.trapped for group in self.groups)


def evacuate(
    tunnel: RoadTunnel,
    fire: DesignFire,
    placement: Placement,
    duration_s: float = FIRST_DURATION_S,
    drag_m2: float | None = None,
) -> Evacuation:
    """4.3.3. Simulated smoke is on the coarsest cells, until `settled` refines them."""
    queues = sides(tunnel, placement.fire_m, placement.start_m, placement.end_m)
    involved = involved_paths(tunnel, fire, queues[0])
    if tunnel.smoke_model == "tabulated":
        smoke, walkers = spread(tunnel, fire, placement, duration_s), [(queues[0], involved)]
        walkers += [(side, queue_paths(tunnel, fire, side, smoke.at_portal_s(side))) for side in queues]
        groups = tuple(Group(side, paths, smoke.traps(paths, side)) for side, paths in walkers)
        return Evacuation(fire, placement, smoke, groups)
    everyone = (involved, *(queue_paths(tunnel, fire, side, inf) for side in queues))
    duration_s = min(duration_s, whole_steps_s(max(paths.times_s.max(initial=0) for paths in everyone)))
    return _counted(tunnel, fire, simulated(tunnel, fire, placement, duration_s, drag_m2))


def settled(tunnel: RoadTunnel, studied: list[list[Evacuation]]) -> list[list[Evacuation]]:
    """Each fire at each of its placements, on cells that leave the coefficient of 4.1.2.1 in little doubt.

    The method counts whole vehicles, so a small error in the opacity can change the count by much. The
    cells are halved where the doubt weighs most, and only up to the time that is in doubt.
    """
    if tunnel.smoke_model == "tabulated":
        return studied
    studied = [list(items) for items in studied]
    shares = np.array([fire_share(tunnel, items[0].fire) for items in studied])
    while True:
        counts, fewer, more = (np.array([_bounds(items) for items in studied]) * shares[:, None]).T
        if max(fewer.sum(), more.sum()) <= MOST_DOUBT * counts.sum():
            return studied
        items = studied[int(np.argmax(fewer if fewer.sum() > more.sum() else more))]
        doubtful = (item for item in items if any(item.doubt.until_s))
        worst = max(doubtful, key=lambda item: item.trapped + item.doubt.more)
        items[items.index(worst)] = _refined(tunnel, worst)


def _bounds(evacuations: list[Evacuation]) -> tuple[float, float, float]:
    """The count at the worst placement, and how much lower and higher it could be."""
    count = max(item.trapped for item in evacuations)
    lowest = max(item.trapped - item.doubt.fewer for item in evacuations)
    return count, count - lowest, max(item.trapped + item.doubt.more for item in evacuations) - count


def _refined(tunnel: RoadTunnel, item: Evacuation) -> Evacuation:
    assert isinstance(item.smoke, SimulatedSmoke)
    grid, until_s = next((grid, time_s) for grid, time_s in enumerate(item.doubt.until_s) if time_s)
    until_s = min(until_s + PAST_THE_DOUBT_S, float(item.smoke.grids[grid].times_s[-1]))
    return _counted(tunnel, item.fire, item.smoke.followed(grid + 1, until_s))


def _counted(tunnel: RoadTunnel, fire: DesignFire, smoke: SimulatedSmoke) -> Evacuation:
    """Those in the accident take the longer side. Smoke is followed until all are out or clearly trapped."""
    place = smoke.placement
    queues = sides(tunnel, place.fire_m, place.start_m, place.end_m)
    involved = involved_paths(tunnel, fire, queues[0])
    while True:
        at_portal_s = [smoke.at_portal_s(side) for side in queues]
        walkers = [(queues[0], involved, inf)]
        walkers += [
            (side, queue_paths(tunnel, fire, side, time_s), time_s)
            for side, time_s in zip(queues, at_portal_s, strict=True)
        ]
        groups, doubts, last_s = [], [], 0.0
        for side, paths, time_s in walkers:
            seen = smoke.exposure(paths, side)
            groups.append(Group.of(side, paths, seen))
            fewer, more = paths.people @ (seen.share - seen.least), paths.people @ (seen.most - seen.share)
            doubts.append(Doubt(float(fewer), float(more), seen.doubts_until_s))
            doubts.append(_last_to_enter(tunnel, smoke, groups[-1], time_s))
            last_s = max(last_s, paths.times_s[seen.least < 1, -1].max(initial=0))
        if last_s <= smoke.known_until_s:
            return Evacuation(fire, place, smoke, tuple(groups), _together(doubts))
        smoke = smoke.followed(0, min(last_s, LONGER * smoke.known_until_s))


def _last_to_enter(tunnel: RoadTunnel, smoke: SimulatedSmoke, group: Group, at_portal_s: float) -> Doubt:
    """Where smoke at the portal stops the traffic, finer cells can let in one vehicle more or less."""
    if at_portal_s >= closure_s(tunnel):
        return Doubt()
    grid = int(smoke.grid_at(at_portal_s))
    if grid == HALVINGS or not group.is_trapped[-1:].any():
        return Doubt()
    people = float(group.paths.people[-1])
    return Doubt(people, people, (0.0,) * grid + (at_portal_s,))


def _together(doubts: list[Doubt]) -> Doubt:
    until_s = tuple(map(max, zip_longest(*(item.until_s for item in doubts), fillvalue=0.0)))
    return Doubt(fsum(item.fewer for item in doubts), fsum(item.more for item in doubts), until_s)
