"""What each design fire does in this tunnel: whom it reaches, and what share of them die."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..evidence import Evidence
from ..result import Assumption
from ..smoke import SmokeField
from . import design_fires
from .asset import RailTunnel
from .fds_checks import checked_sides
from .gates import Estimate
from .lethality import ALL_LETHALITIES, LETHALITIES, lethalities
from .options import FireName, OwnFire
from .other_trains import following_train, passing_train
from .traffic import Fleet, Traffic

_BUILT_IN = "built-in screening model"


@dataclass(frozen=True, eq=False)
class FireEffects:
    name: FireName
    source: str  # of the fields
    sides: tuple[SmokeField, ...]
    estimates: dict[str, Estimate]  # by the keys of `OwnFire`
    # For the gates of a passing or following train: how likely each kind is to be that train.
    weights: Mapping[str, Mapping[str, float]] = field(default_factory=dict)

    def __getitem__(self, key: str) -> float:
        return self.estimates[key].value

    def of(self, key: str, kind: Fleet) -> float:
        """A lethality on one kind of train."""
        own = self.estimates[key].of(kind)
        if key == "injured_lethality" and self.estimates[key].given is None:
            return max(own, self.of("evacuee_lethality", kind))  # the study raises the evacuees' value
        if key == "rescue_station_lethality" and self.estimates[key].given is None:
            return min(own, self.of("evacuee_lethality", kind))
        return own

    @property
    def lethalities(self) -> list[Estimate]:
        return [item for key, item in self.estimates.items() if key in ALL_LETHALITIES]

    @property
    def is_built_in(self) -> bool:
        return self.source == _BUILT_IN

    @property
    def is_screened(self) -> bool:
        """Whether any of its deaths come from the built-in smoke model."""
        return self.is_built_in and any(item.given is None for item in self.lethalities)

    def assumptions(self) -> Iterator[Assumption]:
        for key, estimate in self.estimates.items():
            if estimate.given is not None:
                yield estimate.assumption(f"fires.{self.name}.{key}")


def fire_effects(
    tunnel: RailTunnel,
    traffic: Traffic,
    evidence: Evidence,
    name: FireName,
    secondary_collision: float,
    *,
    is_check: bool = False,
) -> FireEffects:
    """The reach and the lethalities of one design fire (Murano 1.3.2).

    A check shows no computed lethality beside a given one, so it skips a fire for which all are given.
    """
    own: OwnFire = getattr(tunnel.fires, name)
    radius_m = own.radius_m or design_fires.radius_m(name)
    estimates = {"radius_m": Estimate(design_fires.radius_m(name), "inferred", "")}
    keys = ALL_LETHALITIES if tunnel.rescue_stations else LETHALITIES
    if is_check and not own.fds_file and all(getattr(own, key) is not None for key in keys):
        source, sides = _BUILT_IN, ()
        estimates |= dict.fromkeys(keys, Estimate(None, "inferred", ""))
    else:
        if own.fds_file:
            source, sides = checked_sides(tunnel, evidence, name)
        else:
            source, sides = _BUILT_IN, design_fires.simulated_sides(tunnel, name)
        estimates |= _lethalities(tunnel, traffic, name, sides, radius_m)

    kinds = traffic.passenger_kinds
    passing = {kind.name: passing_train(tunnel, traffic, kind, radius_m, can_pass=True) for kind in kinds}
    short = {kind.name: passing_train(tunnel, traffic, kind, radius_m, can_pass=False) for kind in kinds}
    following = {kind.name: following_train(tunnel, traffic, radius_m, kind) for kind in kinds}
    stops_short = sum(short.values())
    gates = {
        "passing_train": (sum(passing.values()), passing),
        # Given that the train did not hit the wreck.
        "passing_train_if_track_occupied": (
            stops_short and stops_short / max(1 - secondary_collision, stops_short),
            short,
        ),
        "following_train": (sum(following.values()), following),
    }
    estimates |= {key: Estimate(min(float(value), 1.0), "inferred", "") for key, (value, _) in gates.items()}
    return FireEffects(
        name,
        source,
        sides,
        {key: replace(item, given=getattr(own, key)) for key, item in estimates.items()},
        {key: weights for key, (_, weights) in gates.items()},
    )


def _lethalities(
    tunnel: RailTunnel, traffic: Traffic, name: FireName, sides: tuple[SmokeField, ...], radius_m: float
) -> Iterator[tuple[str, Estimate]]:
    """The table of fires shows the mean over all passengers, or over the drivers where there are none."""
    shown, evacuees = traffic.passenger_kinds or traffic.kinds, getattr(tunnel.fires, name).evacuee_lethality
    people = {kind.name: kind.per_day * kind.people for kind in shown}
    by_kind = {
        kind.name: lethalities(tunnel, name, sides, kind, radius_m if kind in shown else None)
        for kind in (shown if traffic.is_averaged else traffic.kinds)
    }
    for key in by_kind[shown[0].name]:
        values = {kind: found[key] for kind, found in by_kind.items() if key in found}
        mean = sum(values[kind] * count for kind, count in people.items()) / sum(people.values())
        if key == "injured_lethality" and evacuees is not None:
            mean = max(mean, evacuees)
        if key == "rescue_station_lethality" and evacuees is not None:
            mean = min(mean, evacuees)
        yield key, Estimate(mean, "inferred", "", by_kind={} if traffic.is_averaged else values)
