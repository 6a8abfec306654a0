"""One tunnel under one traffic, from its initiating events to its verdicts (Murano 1.3 and 1.4)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....domain.units import DAYS_PER_YEAR, METRES_PER_KM
from ....domain.vocabulary import AssetVerdict
from ..event_tree import EventTree
from ..evidence import Evidence
from ..fn_curve import ZONES, FnPoint, fn_curve
from ..result import worst
from ..scenarios import Scenario, expected_fatalities_per_year
from .asset import RailTunnel
from .fire_effects import FireEffects, fire_effects
from .gates import gates, struck_weights, with_two_sources
from .initiating import initiating_frequencies
from .options import FireName
from .statistics import Statistics
from .traffic import DRIVERS, Traffic
from .trees import End, Trees, has_fire


class Study:
    def __init__(self, tunnel: RailTunnel, evidence: Evidence, *, is_check: bool = False) -> None:
        """The fires of a check are not shown, so it leaves out what would only be computed for comparison."""
        self.tunnel, self._evidence, self._is_check = tunnel, evidence, is_check
        self.length_km = tunnel.length_m / METRES_PER_KM
        self.traffic = Traffic(tunnel)
        self.statistics = Statistics(tunnel, evidence)
        self.frequencies: dict[str, float] = initiating_frequencies(
            tunnel, self.traffic, self.statistics.value
        )
        self.gates = gates(tunnel, self.traffic, self.statistics)
        self.statistics.check()
        self._fires: dict[FireName, FireEffects] = {}
        self.trees = self.build_trees(tunnel.whole_fatalities)
        self.scenarios = tuple(scenario for tree in self.trees for scenario in tree.scenarios())
        self.fatalities_per_year = expected_fatalities_per_year(self.scenarios)  # R
        self.curve = self.curve_of(self.scenarios)  # CR

    def curve_of(self, scenarios: Sequence[Scenario]) -> tuple[FnPoint, ...]:
        return fn_curve(scenarios, per=self.length_km, whole_people=True)

    def build_trees(self, whole_fatalities: bool) -> tuple[EventTree, ...]:
        """A tree for each initiating event that this traffic can have."""
        by_kind = {name: gate for name, gate in self.gates.items() if gate.by_kind}
        struck = struck_weights(self.tunnel, self.traffic)
        trees = Trees(self.traffic, self.probabilities({}), self._fire, whole_fatalities, by_kind, struck)
        possible = initiating_frequencies(self.tunnel, self.traffic, lambda _: 1.0)
        return tuple(
            EventTree(name, frequency, trees.root(name))
            for name, frequency in self.frequencies.items()
            if possible[name]
        )

    def probabilities(self, drawn: Mapping[str, Any]) -> dict[str, Any]:
        return with_two_sources({name: drawn.get(name, gate.value) for name, gate in self.gates.items()})

    def _fire(self, name: FireName) -> FireEffects:
        if name not in self._fires:
            collision = self.gates["secondary_collision"].value if self.tunnel.tracks == 2 else 0.0
            self._fires[name] = fire_effects(
                self.tunnel, self.traffic, self._evidence, name, collision, is_check=self._is_check
            )
        return self._fires[name]

    @property
    def fires(self) -> list[FireEffects]:
        """Those that occur in the trees."""
        return [self._fires[name] for name in get_args(FireName) if name in self._fires]

    @property
    def individual_risk(self) -> float | None:
        """IR, per passenger-km. None for a tunnel without passengers."""
        passenger_km = self.traffic.passenger_km_per_year
        return self.fatalities_per_year / passenger_km if passenger_km else None

    @cached_property
    def _deaths_by_kind(self) -> dict[str, list[float]]:
        """The unrounded deaths a year on each kind of train: in sequences without a fire, and with one."""
        deaths = {kind.name: [0.0, 0.0] for kind in self.traffic.kinds}
        ends = (end for tree in self.trees for _, end in tree.paths())
        for scenario, end in zip(self.scenarios, ends, strict=True):
            is_hot = has_fire(scenario.code)
            for name, dead in end.deaths_by_kind if isinstance(end, End) else ():
                deaths[name][is_hot] += scenario.frequency_per_year * dead
        return deaths

    def risk_by_kind(self, fire_factor: float = 1.0) -> dict[str, float]:
        """For each kind of train with passengers: the deaths on board, per km that its people travel.

        `fire_factor` multiplies the deaths of the sequences with a fire.
        """
        risks = {}
        for kind in self.traffic.passenger_kinds:
            if kind.people > DRIVERS:
                cold, hot = self._deaths_by_kind[kind.name]
                travelled_km = kind.per_day * kind.people * DAYS_PER_YEAR * self.length_km
                risks[kind.name] = (cold + fire_factor * hot) / travelled_km
        return risks

    def fewest_passengers_per_day(self, limit: float) -> float:
        """With emptier trains, the drivers' deaths bring IR above this limit. Each person's risk stays."""
        deaths = {kind: sum(self._deaths_by_kind[kind.name]) for kind in self.traffic.kinds}
        drivers = sum(dead * DRIVERS / kind.people for kind, dead in deaths.items())
        allowed = limit * self.traffic.passenger_km_per_year - (sum(deaths.values()) - drivers)
        return self.traffic.passengers_per_day * drivers / allowed if allowed > 0 else inf

    def individual_zones(self, individual_risk: ArrayLike) -> NDArray[np.int64]:
        risk, criterion = np.asarray(individual_risk), self.tunnel.individual_criterion
        return (risk > criterion.attention).astype(np.int64) + (risk > criterion.limit)

    @property
    def individual_verdict(self) -> AssetVerdict | None:
        risk = self.individual_risk
        return None if risk is None else ZONES[int(self.individual_zones(risk))]

    @property
    def cumulative_verdict(self) -> AssetVerdict:
        criterion = self.tunnel.fn_criterion
        return criterion.verdict(self.curve) if criterion else "undetermined"

    @cached_property
    def verdict(self) -> AssetVerdict:
        """Individual and cumulative risk decide together (1.4.1)."""
        return worst((self.individual_verdict or "acceptable", self.cumulative_verdict))

    def verdict_with_fires(self, factor: float) -> AssetVerdict:
        """The verdict if the sequences with a fire killed so many times as many people."""
        return self.verdict_on(
            [
                replace(item, fatalities=item.fatalities * factor) if has_fire(item.code) else item
                for item in self.scenarios
            ]
        )

    def verdict_on(self, scenarios: Sequence[Scenario]) -> AssetVerdict:
        """The verdict on other scenarios of the same traffic."""
        passenger_km, criterion = self.traffic.passenger_km_per_year, self.tunnel.fn_criterion
        risk = expected_fatalities_per_year(scenarios) / passenger_km if passenger_km else 0.0
        cumulative = criterion.verdict(self.curve_of(scenarios)) if criterion else "undetermined"
        return worst([ZONES[int(self.individual_zones(risk))], cumulative])

    def unrounded_scenarios(self) -> list[Scenario]:
        return [item for tree in self.build_trees(whole_fatalities=False) for item in tree.scenarios()]
