"""The average of the dynamic models, by how well each has forecast (Raftery, Karny and Ettler 2010).

The series of a panel learn from each other which models are common (empirical Bayes).
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from .dynamic import DRIFT, PERSISTENCE, PRIOR, SHOCK, STEP, Filter, State
from .panel import Flags, Floats, Integers, Panel

_PRIOR_SERIES = 4  # the prior weights count as much as this many series
_ROUNDS = 40
_NOISE_PRIOR, _DRIFT_PRIOR = PRIOR.sum(axis=1), PRIOR.sum(axis=0)


class _Learning(NamedTuple):
    memory: float  # the weight that a year's forecast keeps a year later
    own_drift_shares: tuple[float, ...]  # the possible shares of series that do not have the common drift
    lets_drift_explain: bool  # whether the drift that was learnt counts in judging the kinds of noise


# Real rates change their behaviour, and all at once. So the rate forgets, and trusts the common drift less.
_FOR_THE_RATE = _Learning(0.85, (0.2, 0.6), lets_drift_explain=False)
_FOR_THE_INTERVAL = _Learning(1.0, (0.03, 0.3, 0.8), lets_drift_explain=True)


class Estimates(NamedTuple):
    """For each point of a panel, what follows from the calendar years up to its own.

    The first four use the weights from before the point's year. With fixed weights, a higher count raises
    every model and so their average. The others describe the uncertainty, and use the latest weights.
    """

    log_rate: Floats
    log_slope: Floats  # from this year to the next
    drift: Floats  # the part of that slope which lasts
    borrowed_drift: Floats  # the part of that drift which is learnt from the other series
    log_centre: Floats
    centre_slope: Floats
    variance: Floats  # relative, of this year's rate
    next_variance: Floats
    slope_variance: Floats
    scatter: Floats  # relative variance of a single year's shock
    step_variance: Floats

    def take(self, points: Integers) -> "Estimates":
        return Estimates(*(values[points] for values in self))


def estimate(panel: Panel) -> Estimates:
    """Filter every series with every model, and average the models (Raftery, Karny and Ettler 2010)."""
    found = np.empty((len(Estimates._fields), panel.years.size))
    models = Filter.of(len(panel))
    recent, lasting = _Weights.of(len(panel), _FOR_THE_RATE), _Weights.of(len(panel), _FOR_THE_INTERVAL)
    for year in np.arange(panel.years.min(), panel.years.max() + 1) if len(panel) else ():
        points = np.flatnonzero(panel.years == year)
        series = panel.owners[points]
        state, log_likelihood = models.observe(series, panel.events[points], panel.exposure_km[points])
        earlier, borrowed = recent.values[series], recent.borrowed_drifts[series]
        for weights in (recent, lasting):
            weights.learn(series, log_likelihood, ~np.isnan(models.events))
        found[:, points] = _summary(state, earlier, lasting.values[series], borrowed)
        models.advance()
    return Estimates(*found)


def _noise_weights(by_noise: Floats, start: Floats) -> Floats:
    """How common each kind of noise is among the series, by the EM algorithm, from near last year's."""
    weights, prior, count = (
        0.9 * start + 0.1 * _NOISE_PRIOR,
        _PRIOR_SERIES * _NOISE_PRIOR,
        len(by_noise) + _PRIOR_SERIES,
    )
    for _ in range(_ROUNDS):
        members = weights * np.reciprocal(by_noise.dot(weights)).dot(by_noise)
        weights = (members + prior) / count
    return weights


def _drift_weights(by_drift: Floats, own_shares: tuple[float, ...]) -> Floats:
    """For each series, the prior of its drift that follows from the other series."""
    hypotheses, log_prior = _hypotheses(own_shares)
    support = np.log(by_drift @ hypotheses.T)
    return softmax(log_prior + support.sum(axis=0) - support, axis=1) @ hypotheses


@cache
def _hypotheses(own_shares: tuple[float, ...]) -> tuple[Floats, Floats]:
    """The weights of the drifts under each hypothesis, and the logarithm of its own weight.

    Each hypothesis names a common drift, and the share of the series that have a drift of their own.
    """
    own = np.repeat(own_shares, _DRIFT_PRIOR.size)[:, None]
    common = np.tile(np.eye(_DRIFT_PRIOR.size), (len(own_shares), 1))
    return (1 - own) * common + own * _DRIFT_PRIOR, np.log(common @ _DRIFT_PRIOR)


@dataclass
class _Weights:
    """The weights of the models, as (series, model): each series' record, times a prior from all series."""

    learning: _Learning
    scores: Floats
    noises: Floats
    values: Floats
    borrowed_drifts: Floats  # for each series, its mean drift less that from its own record alone

    @classmethod
    def of(cls, series: int, learning: _Learning) -> "_Weights":
        values = np.tile(PRIOR.ravel(), (series, 1))
        return cls(learning, np.zeros_like(values), _NOISE_PRIOR, values, np.zeros(series))

    def learn(self, series: Integers, log_likelihood: Floats, has_started: Flags) -> None:
        self.scores *= self.learning.memory
        self.scores[series] += log_likelihood
        likelihood = softmax(self.scores[has_started], axis=1).reshape(-1, *PRIOR.shape)
        shares, drifts = self.learning.own_drift_shares, _DRIFT_PRIOR
        if self.learning.lets_drift_explain:
            drifts = _drift_weights(self.noises @ likelihood, shares)
        self.noises = _noise_weights((likelihood @ drifts[..., None])[..., 0], self.noises)
        by_drift = self.noises @ likelihood
        drifts = _drift_weights(by_drift, shares)
        shared, alone = _mean_drift(by_drift * drifts), _mean_drift(by_drift * _DRIFT_PRIOR)
        self.borrowed_drifts[has_started] = shared - alone
        values = (likelihood * self.noises[:, None] * drifts[:, None, :]).reshape(len(likelihood), -1)
        self.values[has_started] = values / values.sum(axis=1, keepdims=True)


def _mean_drift(weights: Floats) -> Floats:
    return weights @ DRIFT[: _DRIFT_PRIOR.size] / weights.sum(axis=1)


def _summary(state: State, earlier: Floats, latest: Floats, borrowed_drift: Floats) -> Estimates:
    def mean(weights: Floats, values: Floats) -> Floats:
        return (weights * values).sum(axis=1)

    later = state.a_year_later()
    rates, next_rates, slopes = np.exp(state.level), np.exp(later.level), later.level - state.level
    rate, centre, next_centre = mean(earlier, rates), mean(latest, rates), mean(latest, next_rates)
    return Estimates(
        log_rate=np.log(rate),
        log_slope=np.log(mean(earlier, next_rates) / rate),
        drift=mean(earlier, DRIFT + state.slope * (PERSISTENCE == 1)),
        borrowed_drift=borrowed_drift,
        log_centre=np.log(centre),
        centre_slope=np.log(next_centre / centre),
        variance=mean(latest, rates**2 * (1 + state.level_variance)) / centre**2 - 1,
        next_variance=mean(latest, next_rates**2 * (1 + later.level_variance)) / next_centre**2 - 1,
        slope_variance=mean(latest, slopes**2 + state.slope_variance) - mean(latest, slopes) ** 2,
        scatter=mean(latest, SHOCK**2),
        step_variance=mean(latest, STEP**2),
    )
