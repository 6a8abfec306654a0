"""`auto`: averaged dynamic models, which lean on the pooled rate while a series has few events."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .averaging import Estimates, estimate
from .constant import EVENTS_FOR_NONE, NO_EVENTS
from .dynamic import SLOPE_PERSISTENCE
from .fit import Band, Fit, obstacles
from .intervals import WIDEST_RELATIVE_VARIANCE, exact_poisson_interval, gamma_interval
from .panel import Flags, Floats, Integers, Panel
from .regression import bounded_exp
from .stepwise import SIGNIFICANCE, describe_trend, p_value_text, projection_limits
from .totals import Split, Totals
from .trends import Trends

# Four of these belong to `stepwise`. They were released in this module, so they stay available here.
__all__ = [
    "SIGNIFICANCE",
    "Auto",
    "Relations",
    "describe_trend",
    "fit_auto",
    "p_value_text",
    "projection_limits",
]

_EVENTS_FOR_HALF_TRUST, _STEEPNESS = 12.0, 5
_LEAST_MARGIN = 0.25  # between the rate and either end of its interval, as a share of the usual one
_WIDENING = 1.08  # of the variance; in simulation, a wandering level is otherwise covered too seldom
_STEADY_STEP = 0.05  # below this yearly step of ln(rate), `reason` calls a rate steady
_SMALLEST_TREND = 0.005  # that `reason` mentions


@dataclass(frozen=True)
class Relations:
    """How the series of a panel belong together. By default all are in one group, and none is a total."""

    groups: Sequence[Integers] | None = None  # the series of a group learn from each other
    splits: Sequence[Split] = ()


def fit_auto(trends: Trends) -> Fit:
    """Averaged dynamic models (West, Harrison and Migon 1985; docs/rates.md) for the panel of `trends`."""
    return Auto.of(trends.panel, trends.confidence).fit()


@dataclass(frozen=True)
class Auto:
    """What is known at a point rests only on the calendar years up to its own, in every series."""

    panel: Panel
    confidence: float
    estimates: Estimates
    totals: Totals

    @classmethod
    def of(cls, panel: Panel, confidence: float, relations: Relations | None = None) -> "Auto":
        relations = relations or Relations()
        found = np.empty((len(Estimates._fields), panel.years.size))
        for series in relations.groups or [np.arange(len(panel))]:
            found[:, panel.points_of(series)] = estimate(panel.take(series))
        return cls(panel, confidence, Estimates(*found), Totals.of(panel, relations.splits))

    def fit(self) -> Fit:
        def at(series: Integers, years: Floats) -> Band:
            return self._band(
                self.panel.latest_points(series, years), years, np.zeros(series.size, dtype=bool)
            )

        model = np.full(len(self.panel), "dynamic", dtype=object)
        return Fit(at, self.panel, self._log_slopes, obstacles(self.panel), None, self._describe, model)

    def forecast(self, points: Integers) -> Band:
        """The rate at each point, from what was known at the point before it."""
        return self._band(points - 1, self.panel.years[points], np.ones(points.size, dtype=bool))

    def _own_rates(self, points: Integers, years: Floats) -> Floats:
        """A weighted mean of the models' rate and the pooled rate: geometric in a rise, plain in a fall.

        The latest count adds to the trust in a rise, but not in a fall. So it can never lower the rate.
        """
        known, pooled = self.estimates.take(points), self._pooled_per_km[points]
        change = known.log_rate + self._trend(points, years, known.log_slope) - np.log(pooled)
        events = self._events[points]
        in_rise, in_fall = _trust(events), _trust(events - self.panel.events[points])
        fallen = 1 - in_fall + in_fall * bounded_exp(change)
        return pooled * np.where(change > 0, bounded_exp(in_rise * change), fallen)

    def _trend(self, points: Integers, years: Floats, log_slope: Floats) -> Floats:
        """The change of ln(rate) up to `years`. The drift lasts, and the rest of the slope fades."""
        ahead = np.clip(years - self.panel.years[points], 0, self.panel.positions[points] + 1)
        drift = self.estimates.drift[points]
        return drift * ahead + (log_slope - drift) * (1 - SLOPE_PERSISTENCE**ahead) / (1 - SLOPE_PERSISTENCE)

    def _band(self, points: Integers, years: Floats, is_backtest: Flags) -> Band:
        """The gamma interval with the models' mean and variance, stretched towards the rate that is given."""
        known, ahead = self.estimates.take(points), np.abs(years - self.panel.years[points])
        rate = self.totals.rates(self._own_rates, points, years, is_backtest)
        centre = bounded_exp(known.log_centre + self._trend(points, years, known.centre_slope))
        further = np.maximum(ahead - 1, 0)
        variance = np.where(ahead > 0, known.next_variance, known.variance)
        variance = variance + further * known.step_variance + (ahead**2 - 1).clip(0) * known.slope_variance
        variance = np.clip(_WIDENING * variance, 1e-12, WIDEST_RELATIVE_VARIANCE)
        lower, upper = gamma_interval(centre, variance * centre**2, self.confidence)
        lower = np.minimum(lower, rate * (lower / centre) ** _LEAST_MARGIN)
        upper = np.maximum(upper, rate * np.maximum(upper / centre, 1) ** _LEAST_MARGIN)

        events = self._events[points]
        exact = exact_poisson_interval(events, self.confidence)[1] / self._exposure_km[points]
        upper = upper * np.maximum(exact / upper, 1) ** (1 - _trust(events))
        spread = variance + known.scatter + np.log(rate / centre) ** 2
        return Band(rate, np.where(events > 0, lower, 0.0), upper, spread)

    @cached_property
    def _events(self) -> Floats:
        return self.panel.running_total(self.panel.events)

    @cached_property
    def _exposure_km(self) -> Floats:
        return self.panel.running_total(self.panel.exposure_km)

    @cached_property
    def _pooled_per_km(self) -> Floats:
        return np.maximum(self._events, EVENTS_FOR_NONE) / self._exposure_km

    @cached_property
    def _latest_per_km(self) -> Floats:
        return self._after_last_year(0)

    def _after_last_year(self, ahead: int) -> Floats:
        lasts, no = self.panel.lasts, np.zeros(len(self.panel), dtype=bool)
        return self.totals.rates(self._own_rates, lasts, self.panel.years[lasts] + ahead, no)

    @cached_property
    def _log_slopes(self) -> Floats:
        """From the last year of each series to the next; NaN without events."""
        slopes = np.log(self._after_last_year(1) / self._latest_per_km)
        return np.where(self.panel.total_events > 0, slopes, np.nan)

    def _describe(self, series: int) -> str:
        last, events = self.panel.lasts[series], int(self.panel.total_events[series])
        if parts := self.totals.summed.sizes[last]:
            return f"The rate is the sum of its {parts} parts, and each part has its own reason."
        scaled = " It is scaled so that the parts add up." if self.totals.scaled_to[last] >= 0 else ""
        if not events:
            return NO_EVENTS + scaled
        if self.panel.sizes[series] == 1:
            return f"The rate is that of the only year with data.{scaled}"
        if _trust(events) < 0.5:
            few = "1 event" if events == 1 else f"{events} events"
            return f"The series has only {few}, so the rate leans on the pooled rate of all years.{scaled}"
        is_steady = self.estimates.step_variance[last] < _STEADY_STEP**2
        basis = "Many years count, as the level is steady" if is_steady else "Recent years count most"
        change = self._latest_per_km[series] / self._pooled_per_km[last]
        level = f"the rate of {self.panel.years[last]:.0f} is put at {change:.2f} times the pooled rate"
        slope = self._log_slopes[series]
        trend = f"a trend of {np.expm1(slope):+.1%} a year" if abs(slope) >= _SMALLEST_TREND else "no trend"
        borrowed = np.expm1(self.estimates.borrowed_drift[last])
        learnt = (
            f" A fall of {-borrowed:.1%} a year is taken from the other series, and not from its own data."
            if max(borrowed, slope) <= -_SMALLEST_TREND
            else ""
        )
        return f"{basis}: {level}, and {trend} is projected.{learnt}{scaled}"


def _trust(events: Floats | int) -> Floats:
    """The weight of the dynamic models against the pooled rate. It rises smoothly from 0 to 1."""
    odds = (np.asarray(events) / _EVENTS_FOR_HALF_TRUST) ** _STEEPNESS
    return odds / (1 + odds)
