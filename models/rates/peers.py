"""`shrunk`: a small network's pooled rate, drawn towards those of its peers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from .fit import Band, Fit, obstacles
from .intervals import gamma_interval
from .panel import Floats, Panel
from .regression import poisson_regression, with_dispersion

FEWEST_PEERS = 3
_SPREADS = np.geomspace(0.005, 2, 50)  # standard deviations of the peers' true rates, over their mean


@dataclass(frozen=True)
class Peers:
    """The same kind of series in other networks."""

    networks: Sequence[str]
    panel: Panel

    def totals(self, years: Floats) -> tuple[Floats, Floats]:
        """Each peer's events and exposure in `years`."""
        shared = np.isin(self.panel.years, years)
        return self.panel.total(self.panel.events * shared), self.panel.total(self.panel.exposure_km * shared)


def fit_shrunk(panel: Panel, peers: Mapping[int, Peers], confidence: float) -> Fit:
    """Empirical Bayes with a gamma prior and Poisson counts (Clayton and Kaldor 1987).

    The prior is fitted to the peers' totals over the series' own years, without the series itself. Only the
    series that are in `peers` are fitted.
    """
    totals = {
        series: group.totals(panel.years[panel.firsts[series] : panel.lasts[series] + 1])
        for series, group in peers.items()
    }
    usable = {series: pair for series, pair in totals.items() if np.count_nonzero(pair[1]) >= FEWEST_PEERS}
    prior_rate, prior_shape = np.full((2, len(panel)), np.nan)
    prior_rate[list(usable)], prior_shape[list(usable)] = _priors(
        Panel.of((np.flatnonzero(km), events[km > 0], km[km > 0]) for events, km in usable.values())
    )
    own_km, prior_km = panel.total(panel.exposure_km), prior_shape / prior_rate
    shape = prior_shape + panel.total_events
    rate = shape / (prior_km + own_km)
    band = Band(rate, *gamma_interval(rate, rate**2 / shape, confidence), 1 / shape)
    lacking = f"it needs {FEWEST_PEERS} other networks with this series in the same years, and an event"

    def describe(series: int) -> str:
        names = ", ".join(np.array(peers[series].networks)[totals[series][1] > 0])
        weight = prior_km[series] / (prior_km[series] + own_km[series])
        return f"The peers' rate of {prior_rate[series]:.3g} per km has {weight:.0%} of the weight ({names})."

    return replace(Fit.constant(panel, band, obstacles(panel, (np.isnan(rate), lacking))), describe=describe)


def _priors(totals: Panel) -> tuple[Floats, Floats]:
    """Mean and shape for each group of peers. The spread includes the error of their fitted mean.

    Sparse peers often look alike by chance, and their likeliest spread would give far too narrow an interval.
    So the spreads are averaged by their likelihood, with the mean integrated out by Laplace's method.
    """
    constant, everyone = np.ones((1, totals.events.size)), np.ones(len(totals), dtype=bool)
    poisson = poisson_regression(totals, constant, everyone)
    fits = [with_dispersion(poisson, np.full(len(totals), spread**2)) for spread in _SPREADS]
    levels = np.column_stack([fit.coefficients[0] for fit in fits])
    errors = np.column_stack([fit.covariance()[:, 0, 0] for fit in fits])
    heights = np.column_stack([fit.log_likelihood() for fit in fits])
    weights = softmax(heights + np.log(errors) / 2 + np.log(_SPREADS), axis=1)  # a flat prior on the spread
    return np.exp((weights * levels).sum(axis=1)), 1 / (weights * (_SPREADS**2 + errors)).sum(axis=1)
