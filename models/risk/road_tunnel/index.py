"""The two risk coefficients, and the risk index (4.1.2 and 4.4)."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import fsum, inf

from ....domain.vocabulary import AssetVerdict
from .asset import RoadTunnel
from .decree import REFERENCE_GRADIENT_PCT, reference_tunnel
from .evacuation import Evacuation as Evacuation
from .evacuation import Group as Group
from .evacuation import evacuate as evacuate
from .evacuation import settled
from .factors import Factors, governing_gradient_pct, weighting_factors
from .fires import design_fires, fire_share, traffic_factor
from .modifiers import ACTING_ON_ESCAPE, trapped_factor
from .positions import Criterion, Placement, placements_by
from .smoke_models import GRAZING, SimulatedSmoke

SAFE_BELOW, RESTRICTED_UP_TO = 1.15, 1.50
_WEIGHTS_ONLY: dict[str, None] = dict.fromkeys(
    (
        "lane_width_m", "shoulder_width_m", "walkway_width_m", "pavement", "lining", "emergency_response_min",
        "daily_vehicles_per_lane", "heavy_overtaking_banned", "traffic_exponent", "network",
    )
)  # fmt: skip


@dataclass(frozen=True)
class TunnelRisk:
    tunnel: RoadTunnel
    factors: Factors
    traffic_factor: float
    evacuations: tuple[Evacuation, ...]  # of each fire, at its worst placement
    placements: tuple[Placement, ...] = ()
    shortlists: tuple[tuple[Placement, ...], ...] = ()  # of each fire

    def affected(self, evacuation: Evacuation) -> float:
        """People trapped, less what drainage and extinguishers save."""
        return evacuation.trapped * trapped_factor(self.tunnel, evacuation.fire)

    @cached_property
    def coefficient(self) -> float:
        """CR = F x sum(people affected x share x F_IMD)."""
        mean = fsum(self.affected(item) * fire_share(self.tunnel, item.fire) for item in self.evacuations)
        return self.factors.correction * self.traffic_factor * mean


@dataclass(frozen=True)
class Comparison:
    real: TunnelRisk
    reference: TunnelRisk

    @property
    def index(self) -> float:
        """IR = CR_TR / CR_TV. It is 1 if neither tunnel traps anyone, and infinite if only the real does."""
        real, reference = self.real.coefficient, self.reference.coefficient
        if reference == 0:
            return inf if real else 1.0
        return real / reference

    @property
    def verdict(self) -> AssetVerdict:
        return index_class(self.index)


def index_class(index: float) -> AssetVerdict:
    """4.4. Rounding keeps an index that is on a limit from falling to either side by chance."""
    index = round(index, 9)
    return (
        "acceptable" if index < SAFE_BELOW else "restricted" if index <= RESTRICTED_UP_TO else "unacceptable"
    )


def compare(
    real: RoadTunnel,
    traffic_exponent: float,
    *,
    may_block_exit: bool = True,
    criterion: Criterion = "prescribed",
    drag_m2: float | None = None,
    like: Comparison | None = None,
) -> Comparison:
    """The risk coefficients of the real tunnel and of its reference (4.1.2 and 4.4).

    `like` is a comparison with one assumption different. Only its shortlisted placements are simulated again.
    """
    real = real.model_copy(update={"dangerous_goods": None})
    reference = reference_tunnel(real)
    both_have_exits = may_block_exit and bool(real.exits_m and reference.exits_m)

    def risk(tunnel: RoadTunnel, gradient_pct: float, other: TunnelRisk | None) -> TunnelRisk:
        places = tuple(placements_by(criterion, tunnel, both_have_exits=both_have_exits))
        by_fire = (places,) * len(design_fires())
        if other and tunnel.smoke_model != "tabulated" and other.placements == places:
            by_fire = other.shortlists
        evacuations = _tabulated_evacuations if tunnel.smoke_model == "tabulated" else _evacuations
        studied = evacuations(_as_it_empties(tunnel), by_fire, drag_m2)  # pyright: ignore[reportArgumentType]
        return TunnelRisk(
            tunnel,
            weighting_factors(tunnel, gradient_pct),
            traffic_factor(tunnel, traffic_exponent),
            tuple(max(items, key=_trapped) for items in studied),
            places,
            tuple(map(_shortlist, studied)),
        )

    return Comparison(
        risk(real, governing_gradient_pct(real), like.real if like else None),
        risk(reference, REFERENCE_GRADIENT_PCT, like.reference if like else None),
    )


def recounted(comparison: Comparison, critical_per_m: float, grazing: float = GRAZING) -> Comparison:
    """The same paths in the same simulated smoke (4.3.3.2), with a lower critical opacity."""

    def evacuation(item: Evacuation) -> Evacuation:
        if not isinstance(item.smoke, SimulatedSmoke):
            return item
        smoke = replace(item.smoke, critical_per_m=critical_per_m, grazing=grazing)
        groups = (Group.of(it.side, it.paths, smoke.exposure(it.paths, it.side)) for it in item.groups)
        return replace(item, smoke=smoke, groups=tuple(groups))

    def risk(item: TunnelRisk) -> TunnelRisk:
        return replace(item, evacuations=tuple(map(evacuation, item.evacuations)))

    return Comparison(risk(comparison.real), risk(comparison.reference))


def _trapped(evacuation: Evacuation) -> float:
    return evacuation.trapped


def _shortlist(evacuations: list[Evacuation]) -> tuple[Placement, ...]:
    """The worst placement with one front, and any that is worse still."""
    single = max((item for item in evacuations if len(item.placement.fronts) == 1), key=_trapped)
    return tuple(item.placement for item in evacuations if item is single or item.trapped > single.trapped)


def _as_it_empties(tunnel: RoadTunnel) -> RoadTunnel:
    """Tunnels that differ only in their weighting factors are evacuated once."""
    acting = tuple(sorted(ACTING_ON_ESCAPE.intersection(tunnel.equipment)))
    return tunnel.model_copy(update=_WEIGHTS_ONLY | {"equipment": acting})


@lru_cache(maxsize=8)
def _evacuations(
    tunnel: RoadTunnel, by_fire: tuple[tuple[Placement, ...], ...], drag_m2: float | None
) -> list[list[Evacuation]]:
    pairs = zip(design_fires(), by_fire, strict=True)
    studied = [[evacuate(tunnel, fire, at, drag_m2=drag_m2) for at in places] for fire, places in pairs]
    return settled(tunnel, studied)


_tabulated_evacuations = lru_cache(maxsize=128)(_evacuations.__wrapped__)  # small: they hold no fields
