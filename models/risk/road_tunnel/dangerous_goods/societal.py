"""F-N curves and the verdict (5.2.3), the options of 5.3.1, and the traffic limits of 5.3.2."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from math import exp, fsum, log
from typing import TYPE_CHECKING

from .....domain.lazy import lazy_import
from .....domain.vocabulary import AssetVerdict
from ...evidence import Evidence
from ...fn_curve import FnCriterion, FnPoint, fn_curve
from ...scenarios import Scenario
from ..asset import LANE_CAPACITY_PER_HOUR, RoadTunnel
from .catalogue import ORDINARY, Consequence, Consequences, GoodsScenario
from .dg_qram import imported_consequences
from .frequencies import frequency_per_year
from .in_tunnel import screened_consequences
from .open_air import route_consequences
from .study import Option, Study

if TYPE_CHECKING:
    from scipy import optimize
else:
    optimize = lazy_import("scipy.optimize")

CRITERION = FnCriterion(
    lower_intercept=0.001,
    upper_intercept=0.1,
    slope=1,
    source="5.2.3.2 of the methodology, per tunnel; N is deaths and serious injuries",
)
LIMIT_TOLERANCE = 0.005


@dataclass(frozen=True)
class Event:
    scenario: GoodsScenario
    consequence: Consequence
    frequency_per_year: float


def curve(events: Iterable[Event]) -> tuple[FnPoint, ...]:
    """N counts deaths and serious injuries."""
    return _curve(tuple([(item.frequency_per_year, item.consequence.victims) for item in events]))


@lru_cache(maxsize=32)
def _curve(outcomes: tuple[tuple[float, float], ...]) -> tuple[FnPoint, ...]:
    """A verdict, a table and a chart each ask for the same curve."""
    return fn_curve(Scenario("", "", frequency, round(victims, 9)) for frequency, victims in outcomes)


def victims_per_year(events: Iterable[Event]) -> float:
    """The expected value, VE."""
    return fsum(item.frequency_per_year * item.consequence.victims for item in events)


def deaths_per_year(events: Iterable[Event]) -> float:
    """The expected value: the sum of frequency times deaths (5.2.3)."""
    return fsum(item.frequency_per_year * item.consequence.deaths for item in events)


def highest_intercept(events: Iterable[Event]) -> float:
    """The largest F x N from N = 1: the A of the lowest line F = A / N that the curve stays under."""
    return CRITERION.highest_intercept(curve(events))


def verdict_of(events: Iterable[Event]) -> AssetVerdict:
    """The worst zone of 5.2.3.2 that the curve enters."""
    return CRITERION.verdict(curve(events))


@dataclass(frozen=True)
class Analysis:
    tunnel: RoadTunnel
    study: Study
    accident_index: float
    evidence: Evidence

    @cached_property
    def frequencies(self) -> dict[str, float]:
        return {
            item.code: frequency_per_year(self.tunnel, self.study, item, self.accident_index)
            for item in self.study.scenarios
        }

    @cached_property
    def events(self) -> list[Event]:
        """In the tunnel, with no restriction."""
        return self._events(self.tunnel, self.study.scenarios, self.study.dg_qram_results)

    def in_tunnel(self, option: Option) -> list[Event]:
        """Ordinary heavy vehicles still pass at any hour. The goods that are allowed all still come."""
        allowed = [item for item in self.study.scenarios if item.cargo not in (ORDINARY, *option.excluded)]
        flow = option.hourly_vehicles_per_lane
        quieter = self.tunnel.model_copy(update={} if flow is None else {"hourly_vehicles_per_lane": flow})
        table = option.dg_qram_results or self.study.dg_qram_results
        ordinary = [item for item in self.events if item.scenario.cargo == ORDINARY]
        return ordinary + self._events(quieter, allowed, table, option.convoy_vehicles)

    def on_route(self, option: Option) -> list[Event]:
        events = []
        for scenario in (item for item in self.study.scenarios if item.cargo in option.excluded):
            for section in option.route:
                index = section.accidents_per_million_vehicle_km
                frequency = frequency_per_year(self.tunnel, self.study, scenario, index, section.length_km)
                outcomes = route_consequences(self.tunnel, scenario, section, self.study.screening)
                events += [Event(scenario, item, frequency * item.probability) for item in outcomes]
        return events

    def with_traffic(self, times: float) -> list[Event]:
        """Imported consequences cannot be computed again, so their victims grow with the traffic."""
        if not self.study.dg_qram_results:
            return replace(self, tunnel=self.tunnel.with_traffic(times)).events
        return [
            Event(
                item.scenario,
                replace(
                    item.consequence,
                    deaths=item.consequence.deaths * times,
                    serious_injuries=item.consequence.serious_injuries * times,
                ),
                item.frequency_per_year * times,
            )
            for item in self.events
        ]

    @property
    def most_traffic(self) -> float:
        """The multiple of today's traffic at which the design hour fills the lanes."""
        capacity = min(LANE_CAPACITY_PER_HOUR, 0.99 * self.tunnel.jam_hourly_vehicles_per_lane)
        return max(1.0, capacity / self.tunnel.hourly_vehicles_per_lane)

    def traffic_limits(self) -> list[float | None]:
        """The daily vehicles per lane at which the curve reaches the lower and the upper line, if it does."""
        daily = self.tunnel.daily_vehicles_per_lane

        @cache
        def level(log_times: float) -> float:
            return log(max(highest_intercept(self.with_traffic(exp(log_times))), 1e-30))

        def limit(line: float) -> float | None:
            low, high = (log(1e-6), 0.0) if level(0.0) > line else (0.0, log(self.most_traffic))
            if not level(low) <= line < level(high):
                return None
            root, _ = optimize.brentq(
                lambda at: level(at) - line, low, high, xtol=LIMIT_TOLERANCE, full_output=True
            )
            return daily * exp(root)

        return [limit(log(line)) for line in (CRITERION.lower_intercept, CRITERION.upper_intercept)]

    def _events(
        self, tunnel: RoadTunnel, scenarios: list[GoodsScenario], table: str | None, convoy_vehicles: int = 1
    ) -> list[Event]:
        outcomes: Consequences
        if table:
            needed = {item.code for item in scenarios}
            outcomes = imported_consequences(self.evidence.attachments[table], self.frequencies, needed)
        else:
            outcomes = screened_consequences(tunnel, scenarios, self.study.screening, convoy_vehicles)
        return [
            Event(scenario, item, self.frequencies[scenario.code] * item.probability)
            for scenario in scenarios
            for item in outcomes[scenario.code]
        ]
