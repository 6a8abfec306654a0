"""A rate whose level wanders: the local level model with a constant slope (Harvey 1989), for `stepwise`.

ln(rate) = level + noise, and each year the level moves by the slope plus a random step. The Kalman filter
then weights recent years more. It works on ln((events + 1/2) / exposure), so it needs several events a year.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from .fit import Band
from .intervals import student_widening
from .panel import Flags, Floats, Integers, Panel, ratio
from .trends import Trends

_STEP_RATIOS = (0.0, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0)  # variance of a yearly step over that of the noise


class _Filtered(NamedTuple):
    """Variances are in units of `scale`. The first three have an entry per point."""

    level: Floats  # the weighted mean of ln(rate) up to each point
    centre: Floats  # the same mean of the years
    level_variance: Floats
    slope: Floats
    slope_variance: Floats
    scale: Floats
    log_likelihood: Floats  # restricted, with the scale profiled out


@dataclass(frozen=True)
class Drift:
    trends: Trends
    step_variance: Floats  # the likeliest; 0 for a level that does not wander
    noise_variance: Floats
    filtered: _Filtered

    @classmethod
    def of(cls, trends: Trends) -> "Drift":
        panel, line = trends.panel, trends.negative_binomial
        noise = 1 / line.fitted_events + panel.spread(line.dispersion)
        typical = panel.mean(noise)
        heights = np.array([_filter(panel, noise, step * typical).log_likelihood for step in _STEP_RATIOS])
        step_variance = np.take(_STEP_RATIOS, heights.argmax(axis=0)) * typical
        return cls(trends, step_variance, typical, _filter(panel, noise, step_variance))

    @property
    def slope_p_value(self) -> Floats:
        error = np.sqrt(self.filtered.scale * self.filtered.slope_variance)
        return 2 * stdtr(self.trends.panel.sizes - 2.0, -ratio(np.abs(self.filtered.slope), error))

    def at(self, series: Integers, years: Floats, with_slope: Flags) -> Band:
        """The estimate from the years up to each of `years`. The band allows for the slope in either case."""
        panel, filtered, confidence = self.trends.panel, self.filtered, self.trends.confidence
        latest = panel.latest_points(series, years)
        ahead = years - filtered.centre[latest]
        widening = student_widening(panel.sizes - 2.0, confidence)[series]
        variance = widening * self.log_rate_variance(series, years)

        line = self.trends.negative_binomial
        noise, by_chance = filtered.scale * self.noise_variance, panel.mean(1 / line.fitted_events)
        beyond_chance = np.clip(noise - by_chance, 0, line.dispersion)
        level = filtered.level[latest] + beyond_chance[series] / 2  # from the median rate to the mean
        scatter = np.maximum(widening * noise[series] - by_chance[series], 0)
        sloping = Band.log_normal(level + filtered.slope[series] * ahead, variance, scatter, confidence)
        chosen = level + np.where(with_slope, filtered.slope, 0)[series] * ahead
        return Band.log_normal(chosen, variance, scatter, confidence).covering(sloping, ~with_slope[series])

    def log_rate_variance(self, series: Integers, years: Floats) -> Floats:
        filtered, latest = self.filtered, self.trends.panel.latest_points(series, years)
        steps = self.step_variance[series] * np.abs(years - self.trends.panel.years[latest])
        from_slope = (years - filtered.centre[latest]) ** 2 * filtered.slope_variance[series]
        return filtered.scale[series] * (filtered.level_variance[latest] + steps + from_slope)


def _filter(panel: Panel, noise: Floats, step_variance: Floats) -> _Filtered:
    """Filter ln(rate) and the year alike; the slope is the regression of one's surprises on the other's."""
    observed = np.stack([np.log((panel.events + 0.5) / panel.exposure_km), panel.years])
    state, variance = observed.copy(), noise.copy()
    surprises, spreads = np.zeros_like(observed), np.ones_like(noise)
    for position in range(1, panel.sizes.max(initial=0)):
        series = np.flatnonzero(panel.sizes > position)
        now = panel.firsts[series] + position
        prior = variance[now - 1] + step_variance[series] * (panel.years[now] - panel.years[now - 1])
        spreads[now] = prior + noise[now]
        surprises[:, now] = observed[:, now] - state[:, now - 1]
        state[:, now] = state[:, now - 1] + prior / spreads[now] * surprises[:, now]
        variance[now] = prior / spreads[now] * noise[now]
    in_rate, in_year = surprises / np.sqrt(spreads)
    slope_variance, freedom = ratio(1, panel.total(in_year**2)), panel.sizes - 2.0
    slope = panel.total(in_rate * in_year) * slope_variance
    scale = np.maximum(ratio(panel.total((in_rate - panel.spread(slope) * in_year) ** 2), freedom), 1e-12)
    height = -(panel.total(np.log(spreads)) - np.log(slope_variance) + freedom * np.log(scale)) / 2
    return _Filtered(state[0], state[1], variance, slope, slope_variance, scale, height)
