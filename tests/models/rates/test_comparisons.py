"""Rate factors, funnel limits and the effect of a measure, against statsmodels, SciPy or simulation."""

from itertools import product

import numpy as np
import polars as pl
import pytest
from scipy import stats

from railrisk.domain.lazy import lazy_import
from railrisk.models.rates import Panel
from railrisk.models.rates.factors import rate_ratios
from railrisk.models.rates.funnel import centred_funnel, funnel, typical_ratio
from railrisk.models.rates.interventions import step_effect
from railrisk.models.rates.tables.factors import rate_factors

sm = lazy_import("statsmodels.api")

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:railrisk")

OPERATOR, TRACK, YEAR = np.array(list(product(range(4), range(2), range(2010, 2020)))).T


def segments(seed):
    """Events and exposure, with rates near 1e-8 and overdispersion."""
    random = np.random.default_rng(seed)
    km = random.lognormal(21, 0.5, YEAR.size)
    rates = 1e-8 * np.array([1, 2, 0.5, 1.3])[OPERATOR] * 3.0**TRACK * 0.97 ** (YEAR - 2015)
    return random.poisson(rates * km * random.gamma(20, 1 / 20, YEAR.size)) * 1.0, km


def test_rate_ratios_match_statsmodels():
    events, km = segments(0)
    found = rate_ratios([OPERATOR, TRACK], YEAR * 1.0, events, km, 0.95)
    design = np.column_stack([np.ones(YEAR.size), np.eye(4)[OPERATOR][:, 1:], TRACK, YEAR - 2015])
    model = sm.GLM(events, design, sm.families.Poisson(), exposure=km)
    quasi, sandwich = model.fit(scale="X2", tol=1e-12), model.fit(cov_type="HC0", tol=1e-12)
    errors = np.maximum(quasi.bse, sandwich.bse * np.sqrt(YEAR.size / quasi.df_resid))
    assert found.variance_factor == pytest.approx(quasi.scale, rel=1e-5) and quasi.scale > 2
    assert found.ratio == pytest.approx(np.exp(quasi.params[1:]), rel=1e-6)
    assert np.log(found.upper / found.ratio) == pytest.approx(
        stats.t.ppf(0.975, quasi.df_resid) * errors[1:], rel=1e-5
    )


def test_factors_that_cannot_be_told_apart_and_a_level_without_events():
    events, km = segments(1)
    events[OPERATOR == 2] = 0
    service = (OPERATOR == 3) * 1  # only this operator runs it
    found = rate_ratios([OPERATOR, TRACK, service], YEAR * 1.0, events, km, 0.95)
    assert np.isnan(found.ratio).tolist() == [False, False, True, False, True, False]
    assert found.ratio[1] == 0 < found.upper[1] < 0.1 and found.lower[3] < 3 < found.upper[3]


def test_each_factor_takes_a_split_whose_cells_do_not_overlap():
    def rows(*cells):
        names = ["service", "operator", "track_type", "events", "exposure_km"]
        common = {"network": "XX", "event_type": "fire", "left_out": None}
        return pl.DataFrame(
            common | dict(zip(names, cell, strict=True), year=year) for cell in cells for year in (2019, 2020)
        )

    annual = rows(
        ("all", "all", "all", 90, 1e7),
        ("passenger", "all", "all", 30, 6e6),
        ("freight", "all", "all", 60, 4e6),
    )
    by_track = rows(("all", "all", "main", 45, 9e6), ("all", "all", "other", 45, 1e6))
    # Here each service keeps to one type of track, so this finer split cannot separate the two.
    by_both = rows(("passenger", "all", "main", 45, 9e6), ("freight", "all", "other", 45, 1e6))
    found = rate_factors(annual.drop("operator", "track_type"), pl.concat([by_track, by_both]), 0.95)
    assert {(row["factor"], row["level"]): row["rate_ratio"] for row in found} == pytest.approx(
        {
            ("track_type", "main"): 1,
            ("track_type", "other"): 9,
            ("service", "passenger"): 1,
            ("service", "freight"): 3,
            ("year", "per_year"): 1,
        }
    )


def test_networks_that_are_alike_get_poissons_limits():
    expected = np.array([2.0, 10, 40, 100, 900])
    lower, upper, variance = funnel(expected, expected)
    assert variance == 0
    assert np.array([lower, upper]) * expected == pytest.approx(
        stats.poisson.ppf([[0.001], [0.999]], expected)
    )


def test_the_funnel_seldom_flags_an_ordinary_network_and_finds_an_outlier():
    random, false_alarms, found = np.random.default_rng(2), 0, 0
    for _ in range(60):
        km, rates = random.lognormal(5, 1, 27), random.gamma(16, 1 / 16, 27)
        km[0], rates[0] = 150, 4
        events = random.poisson(km * rates) * 1.0
        expected = km * events.sum() / km.sum()
        expected *= typical_ratio(events, expected)
        lower, upper, _ = funnel(events, expected)
        is_outside = (events / expected < lower) | (events / expected > upper)
        found, false_alarms = found + is_outside[0], false_alarms + is_outside[1:].sum()
    assert found >= 57 and false_alarms <= 0.005 * 60 * 26


@pytest.mark.parametrize(
    ("events", "outside"),
    [
        ([100, 104, 97, 300], [3]),
        ([100, 108, 93, 101, 500], [4]),
        ([100, 104, 97, 99, 20], [4]),
        ([100, 104, 97, 99, 95, 103, 108, 92, 400, 420], [8, 9]),
        ([100, 104, 97, 115], []),
        ([50, 100, 170, 300], []),
        ([0, 0, 0, 2], []),
    ],
)
def test_among_few_networks_an_outlier_does_not_hide_itself(events, outside):
    """All have the same traffic. Networks that differ widely among themselves have no outlier."""
    events = np.array(events, dtype=float)
    centre, (lower, upper, _) = centred_funnel(events, np.full(events.size, events.mean()))
    ratio = events / (centre * events.mean())
    assert np.flatnonzero((ratio < lower) | (ratio > upper)).tolist() == outside


def test_one_large_network_does_not_set_the_standard_and_one_event_keeps_it_positive():
    km = np.array([100.0] * 7 + [5000])
    events = km * np.array([1] * 7 + [3])
    pooled = events.sum() / km.sum()
    assert pooled * typical_ratio(events, km * pooled) == pytest.approx(1, rel=0.15)
    assert typical_ratio(np.array([0.0, 0, 0, 0, 1]), np.full(5, 0.2)) == pytest.approx(1)


def test_a_step_is_net_of_the_trend_and_of_other_steps():
    years = np.arange(2001, 2021)
    events = 500 * 0.95 ** (years - 2001) * 0.7 ** (years >= 2011) * 1.5 ** (years >= 2016)
    effect = step_effect(Panel.of([(years, events, 1e8)]), 2011, [2016], 0.95)
    assert (effect.rate_ratio, effect.log_slope) == pytest.approx((0.7, np.log(0.95)))
    assert effect.rate_ratio_upper < 1


@pytest.mark.parametrize(("level", "shock", "step"), [(5, 0, 0), (100, 0, 0), (100, 0.2, 0), (100, 0, 0.08)])
def test_the_interval_of_a_step_covers_the_true_step(level, shock, step):
    """Of 200 series, where the standard error of a 95% share is 1.5%."""
    random, since = np.random.default_rng(4), np.arange(16) - 9
    noise = random.normal(0, shock, (200, 16)) + random.normal(0, step, (200, 16)).cumsum(axis=1)
    counts = random.poisson(level * np.exp(-0.03 * since + noise) * 0.7 ** (since >= 0))
    effects = [step_effect(Panel.of([(2010 + since, events, 1)]), 2010, [], 0.95) for events in counts]
    assert (
        0.91 <= np.mean([item.rate_ratio_lower <= 0.7 <= item.rate_ratio_upper for item in effects]) <= 0.99
    )
