"""Each method against statsmodels, scikit-learn, SciPy or a derivation."""

import runpy

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats
from support import ROOT, rows

from railrisk.domain.lazy import lazy_import
from railrisk.models.rates import (
    Band,
    Panel,
    Peers,
    Trends,
    backtest,
    exact_poisson_interval,
    exact_share_interval,
    find_breaks,
    fit_all,
    fit_power_law,
    poisson_deviance,
)
from railrisk.models.rates.drift import Drift
from railrisk.models.rates.intervals import prediction_interval
from railrisk.models.rates.methods import fit_others

sm = lazy_import("statsmodels.api")
linear_model = lazy_import("sklearn.linear_model")

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:railrisk")


def series(events, exposure_km=1e8, years=None):
    return (2001 + np.arange(len(events)) if years is None else years), events, exposure_km


def fits(*items):
    return fit_all(Trends.of(Panel.of(items), 0.95))


def band(fit, year, at=0):
    return Band(*(values[0] for values in fit.at(np.array([at]), np.array([float(year)]))))


def simulated(count, level, dispersion, seed, slope=-0.03):
    """Series of 8 to 20 years between 2001 and 2020, with gaps."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        years = np.sort(random.choice(np.arange(2001, 2021), random.integers(8, 21), replace=False))
        exposure_km = random.lognormal(18, 0.3, years.size)
        scatter = random.gamma(1 / dispersion, dispersion, years.size) if dispersion else 1
        means = level * exposure_km / np.exp(18) * np.exp(slope * (years - 2010)) * scatter
        yield years, random.poisson(means), exposure_km


def glm(item, family):
    years, events, exposure_km = item
    return sm.GLM(events, sm.add_constant(years - 2021), family, exposure=exposure_km).fit(tol=1e-13)


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=0)


def test_the_poisson_fits_of_the_example_match_statsmodels(demo):
    stored = "SELECT event_type, service, rate_per_km, log_slope FROM rate_trends WHERE network = 'IT-RFI' AND method = 'poisson'"
    assert len(rows(demo, stored)) >= 5
    for event_type, service, rate, slope in rows(demo, stored):
        where = f"network = 'IT-RFI' AND event_type = '{event_type}' AND service = '{service}'"
        item = np.array(rows(demo, f"SELECT year, events, exposure_km FROM annual_rates WHERE {where}")).T
        level, its_slope = glm(item, sm.families.Poisson()).params
        assert (rate, slope) == close((np.exp(level), its_slope))


@pytest.mark.parametrize("level", [1, 30, 3000])
def test_the_batched_poisson_fit_matches_statsmodels_and_scikit_learn(level):
    items = list(simulated(8, level, 0.05, level))
    trends = Trends.of(Panel.of(items), 0.95)
    both = trends.fit_poisson(), fit_all(trends)["poisson"]
    for at, (years, events, exposure_km) in enumerate(items):
        expected = glm(items[at], sm.families.Poisson())
        for fit in both:
            assert band(fit, 2021, at)[:3] == close(np.exp([expected.params[0], *expected.conf_int()[0]]))
        model = linear_model.PoissonRegressor(alpha=0, solver="newton-cholesky", tol=1e-11)
        scale = events.sum() / exposure_km.sum()
        model.fit(years[:, None] - 2010, events / exposure_km / scale, sample_weight=exposure_km * scale)
        assert trends.fit_poisson().log_slope[at] == close(model.coef_[0])


@pytest.mark.parametrize(("level", "dispersion"), [(8, 0.8), (100, 0.1), (3000, 0.01)])
def test_the_negative_binomial_matches_statsmodels(level, dispersion):
    items = list(simulated(6, level, dispersion, 2))
    fit = fits(*items)["negative_binomial"]
    for at, (years, events, exposure_km) in enumerate(items):
        start = [*glm(items[at], sm.families.Poisson()).params, 1.2 * fit.dispersion[at]]
        model = sm.NegativeBinomial(events, sm.add_constant(years - 2021), exposure=exposure_km)
        near = model.fit(start, method="bfgs", maxiter=500, disp=False, warn_convergence=False)
        level_2021, slope, alpha = model.fit(near.params, method="newton", disp=False).params
        ours = band(fit, 2021, at)
        assert (ours.rate_per_km, fit.log_slope[at], fit.dispersion[at]) == close(
            (np.exp(level_2021), slope, alpha)
        )
        given_alpha = glm(items[at], sm.families.NegativeBinomial(alpha=alpha))
        error = given_alpha.bse[0] * np.sqrt(given_alpha.pearson_chi2 / given_alpha.df_resid)
        assert np.log(ours.upper_per_km) - level_2021 == close(
            stats.t.ppf(0.975, years.size - 2) * error, 1e-5
        )


def test_without_overdispersion_the_negative_binomial_is_poisson():
    found = fits(series([30, 29, 27, 27, 25, 24]))
    assert found["negative_binomial"].dispersion[0] == 0
    assert band(found["negative_binomial"], 2007) == close(band(found["poisson"], 2007))


def test_log_linear_is_least_squares_on_the_logarithms():
    (item,) = simulated(1, 200, 0.1, 3)
    years, events, exposure_km = item
    expected = sm.OLS(np.log(events / exposure_km), sm.add_constant(years - 2021)).fit()
    assert band(fits(item)["log_linear"], 2021)[:3] == close(
        np.exp([expected.params[0], *expected.conf_int()[0]])
    )


def test_log_linear_leaves_zero_years_out_but_its_interval_does_not():
    found = fits(series([16, 8, 0, 2], 1))
    assert (band(found["log_linear"], 2005).rate_per_km, found["log_linear"].log_slope[0]) == close(
        (1, -np.log(2))
    )
    assert band(found["log_linear"], 2005).lower_per_km <= band(found["poisson"], 2005).lower_per_km


def test_mean_averages_the_rates_and_pooled_the_counts():
    found = fits(series([1, 9], [10, 30]))
    assert band(found["mean"], 2003).rate_per_km == close((0.1 + 0.3) / 2)
    assert band(found["pooled"], 2003).rate_per_km == close(10 / 40)


def test_with_equal_exposure_the_interval_of_the_mean_is_the_exact_one():
    """Fay and Feuer (1997) reduces to Garwood's interval when the weights are equal."""
    expected = stats.chi2.ppf([0.025, 0.975], [18, 20]) / 2 / 3e8
    assert band(fits(series([3, 2, 4]))["mean"], 2004)[1:3] == close(expected)


def test_exact_intervals_match_scipy():
    lower, upper = exact_poisson_interval([0, 1, 10])
    assert lower == pytest.approx([0, *stats.chi2.ppf(0.025, [2, 20]) / 2])
    assert upper == pytest.approx([-np.log(0.025), *stats.chi2.ppf(0.975, [4, 22]) / 2])
    for events in (0, 14, 111):
        assert exact_share_interval(events, 111) == pytest.approx(
            stats.binomtest(events, 111).proportion_ci()
        )


def test_prediction_intervals_are_scipys_negative_binomial_quantiles():
    random = np.random.default_rng(4)
    mean, variance = 10 ** random.uniform(-4, 5, 3000), 10 ** random.uniform(-6, 1, 3000)
    expected = stats.nbinom.ppf([[0.025], [0.975]], 1 / variance, 1 / (1 + variance * mean))
    assert np.array_equal(prediction_interval(mean, variance, 0.95), expected)


@pytest.mark.parametrize("events", [[0, 0, 0], [3, 0, 0], [0, 0, 3]])
def test_no_slope_is_fitted_where_the_likelihood_has_no_maximum(events):
    for method in ("poisson", "negative_binomial", "log_linear"):
        fit = fits(series(events))[method]
        assert fit.obstacle[0] and np.isnan(band(fit, 2004)[:3]).all()


def test_no_events_give_an_upper_bound_and_a_small_positive_estimate():
    for method in ("auto", "stepwise", "pooled"):
        assert band(fits(series([0] * 10))[method], 2011)[:3] == close((0.5e-9, 0, -np.log(0.025) * 1e-9))


@pytest.mark.parametrize(
    ("events", "model", "words"),
    [
        ([7], "pooled", "needs 5 years"),
        ([30, 3], "pooled", "overdispersed"),
        ([2, 0, 2, 1, 2, 1] + [0] * 14, "pooled", "the series has 8"),
        ([8, 0, 8, 4, 8, 4] + [0] * 14, "pooled", "Pooled from 2005"),
        ([0] * 14 + [1, 0, 2, 2, 4], "pooled", "seems to be rising"),
        ([40, 60, 80, 100], "pooled", "seems to be rising"),
        ([50, 48, 52, 55, 49, 0, 0, 0, 0, 0], "pooled", "too uncertain to project"),
        ([0] * 10 + [20, 25, 22], "pooled", "Pooled from 2011"),
        ([200, 230, 180, 210, 190, 220, 200, 170, 210, 0], "pooled", "too erratic"),
        ([40, 0, 0, 0, 0, 0], "pooled", "first or last year"),
        ([0, 0, 0, 0, 0, 40], "pooled", "first or last year"),
        ([21, 18, 22, 19, 20, 23, 17], "pooled", "could be chance"),
        ([60, 52, 47, 40, 37, 30, 28], "poisson", "supports a trend of -12"),
        ([700, 430, 560, 330, 420, 250, 320, 200], "negative_binomial", "overdispersed"),
        ([500, 510, 495, 505, 490, 250, 255, 245, 252, 248], "local_level", "Recent years weigh more"),
    ],
)
def test_what_stepwise_chooses_and_says(events, model, words):
    fit = fits(series(events))["stepwise"]
    assert fit.model[0] == model and words in fit.describe(0)
    assert band(fit, 2001 + len(events)).rate_per_km > np.mean(events) / 1e8 / 4


def test_stepwise_follows_a_slope_for_as_many_years_as_it_has_data():
    found = fits(series([60, 52, 47, 40, 37, 30, 28]))
    stepwise, line = found["stepwise"], found["negative_binomial"]
    assert band(stepwise, 2014) == band(line, 2014)
    assert band(stepwise, 2050)[:2] == (band(line, 2014).rate_per_km, band(line, 2050).lower_per_km)


def test_the_filter_of_the_wandering_level_is_generalised_least_squares():
    """Goldberger's (1962) predictor, from the full covariance matrix of noise plus random walk."""
    years = np.array([2001, 2002, 2003, 2005, 2006, 2007, 2008, 2011, 2012, 2013])
    events = np.array([500, 530, 480, 470, 300, 280, 290, 310, 330, 360])
    trends = Trends.of(Panel.of([series(events, years=years)]), 0.95)
    drift, line = Drift.of(trends), trends.negative_binomial
    step, elapsed = drift.step_variance[0], years - 2001
    covariance = np.diag(1 / line.fitted_events + line.dispersion) + step * np.minimum.outer(elapsed, elapsed)
    design = sm.add_constant(years - 2015.0)
    expected = sm.GLS(np.log((events + 0.5) / 1e8), design, covariance).fit()
    assert step > 0 and drift.slope_p_value[0] == close(expected.pvalues[1])
    weights = np.linalg.solve(covariance, step * elapsed)
    lever = np.array([1, 0]) - weights @ design
    variance = expected.scale * step * (14 - weights @ elapsed) + lever @ expected.cov_params() @ lever
    rate, _, upper, _ = (x[0] for x in drift.at(np.array([0]), np.array([2015.0]), np.array([True])))
    assert np.log(upper / rate) == close(stats.t.ppf(0.975, 8) * np.sqrt(variance))
    assert rate == close(np.exp(expected.params[0] + weights @ expected.resid), 0.005)  # median against mean


@pytest.mark.parametrize(("level", "dispersion"), [(0.3, 0), (10, 0), (10, 0.1), (300, 0.1)])
def test_intervals_cover_the_true_rate(level, dispersion):
    """Of 1,000 series, where the standard error of a 95% share is 0.7%."""
    found = fit_others(Trends.of(Panel.of(simulated(1000, level, dispersion, 5)), 0.95))
    truth = level / np.exp(18) * np.exp(-0.03 * 11)
    for method in ("stepwise", "negative_binomial"):
        _, lower, upper, _ = found[method].at(np.arange(1000), np.full(1000, 2021.0))
        covered = ((lower <= truth) & (truth <= upper))[found[method].obstacle == ""]
        assert 0.93 <= covered.mean() <= (0.98 if level > 1 else 1)


ANY_SERIES = st.dictionaries(
    st.integers(1990, 2025),
    st.tuples(st.sampled_from([0, 0, 0, 1, 2, 9, 60, 10**5]), st.sampled_from([1, 1e6, 2e6, 1e11])),
    min_size=1,
    max_size=12,
).map(lambda years: (list(years), *zip(*years.values(), strict=True)))


@given(st.lists(ANY_SERIES, min_size=1, max_size=8))
def test_any_series_gets_a_positive_rate_inside_its_interval_or_a_reason(items):
    trends = Trends.of(Panel.of(items), 0.95)
    found, each = fit_all(trends), np.arange(len(items))
    assert not found["auto"].obstacle.any()
    for fit in found.values():
        rate, lower, upper, variance = np.array(fit.at(each, np.full(each.size, 2030.0)))[
            :, fit.obstacle == ""
        ]
        assert np.all((rate > 0) & (lower <= rate) & (rate <= upper) & np.isfinite(upper) & (variance > 0))
    assert all(item.p_value is None or 0 < item.p_value <= 1 for _, item in find_breaks(trends.panel, trends))


@given(ANY_SERIES)
def test_the_poisson_line_of_any_series_solves_the_likelihood_equations(item):
    """At the maximum the residuals sum to 0, and so do the residuals times the year."""
    line = Trends.of(Panel.of([item]), 0.95).poisson
    assume(np.isfinite(line.coefficients).all())
    scores = line.design @ (line.panel.events - line.fitted_events) / line.panel.total_events
    assert scores == pytest.approx([0, 0], abs=1e-5)


def test_the_benchmark_and_its_statsmodels_loop_do_the_same_fits():
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "fits.py"))
    data = benchmark["synthetic_series"](12)
    ours, theirs = benchmark["our_rates"](*data), benchmark["peer_rates"](*data)
    np.testing.assert_allclose(ours[..., [0, 2]], theirs[..., [0, 2]], rtol=1e-6)
    np.testing.assert_allclose(ours[..., 1], theirs[..., 1], rtol=1e-3)  # where statsmodels' BFGS stops


def test_a_series_has_the_same_results_to_the_last_digit_in_any_batch():
    items = [*simulated(5, 2, 0, 6), *simulated(5, 200, 0.05, 7), series([0, 0]), series([90] * 6 + [30] * 6)]

    def results(batch):
        """For each series. `auto` is left out, since it learns from the other series."""
        panel = Panel.of(batch)
        points, _, forecasts = backtest(panel, 0.95)
        del forecasts["auto"]
        found, breaks = fit_others(Trends.of(panel, 0.95)), find_breaks(panel)
        for at in range(len(batch)):
            numbers = [band(fit, 2021, at) for fit in found.values()]
            numbers += [np.array(forecast)[:, panel.owners[points] == at] for forecast in forecasts.values()]
            yield np.concatenate(numbers, axis=None), [item for owner, item in breaks if owner == at]

    forwards, backwards = list(results(items)), list(results(items[::-1]))[::-1]
    for at in (0, 6, 10, 11):
        (alone,) = results([items[at]])
        np.testing.assert_equal(forwards[at], alone)
        np.testing.assert_equal(backwards[at], alone)


def test_a_backtest_forecast_is_the_fit_of_the_earlier_years():
    (item,) = simulated(1, 40, 0.1, 8)
    years, events, exposure_km = item
    points, training_years, forecasts = backtest(Panel.of([item]), 0.95)
    assert points.tolist() == training_years.tolist() == list(range(5, years.size))
    for method, fit in fits([column[:6] for column in item]).items():
        assert forecasts[method].expected_events[1] == close(band(fit, years[6]).rate_per_km * exposure_km[6])
    expected = forecasts["auto"].expected_events
    assert poisson_deviance(events[5:], expected).sum() == close(
        sm.families.Poisson().deviance(events[5:], expected)
    )


def with_a_break(change, count, level=300):
    random, since = np.random.default_rng(9), np.arange(20) - 10
    means = level * np.exp(-0.03 * since + change(since)) * random.gamma(200, 1 / 200, (count, 20))
    searches = find_breaks(Panel.of(series(events) for events in random.poisson(means)))
    return [item for _, item in searches if item.is_significant and item.first_year == 2001]


@pytest.mark.parametrize("level", [3, 300])
def test_the_search_raises_a_false_alarm_in_about_one_series_of_twenty(level):
    assert len(with_a_break(lambda since: 0, 400, level)) <= stats.binom.ppf(0.99, 400, 0.05)


@pytest.mark.parametrize(
    ("kind", "change", "size"),
    [
        ("step", lambda since: -0.7 * (since >= 0), -0.7),
        ("slope", lambda since: 0.15 * np.maximum(since, 0), 0.15),
    ],
)
def test_a_simulated_break_is_found_dated_and_measured(kind, change, size):
    found = [item for item in with_a_break(change, 40) if item.kind == kind and abs(item.year - 2011) <= 1]
    assert len(found) >= 36
    assert np.mean([item.log_change for item in found]) == close(size, 0.1)


def test_the_search_goes_on_after_a_break_and_ignores_rounding():
    twice = series([2000, 2040, 1980, 2010, 1990, 2020, 500, 510, 490, 505, 495, 700, 690, 710, 705, 695])
    found = find_breaks(Panel.of([twice, series([20] * 8 + [21] * 8)]))
    assert [(at, item.kind, item.year) for at, item in found if item.is_significant] == [
        (0, "step", 2007),
        (0, "step", 2012),
    ]
    assert [item.p_value for at, item in found if at == 1] == [None]  # within chance, so it is not tested


def test_shrinking_gives_the_gamma_posterior_of_the_peers_negative_binomial():
    counts, km = np.array([4, 30, 11, 70, 9]), np.array([1e8, 2e8, 3e8, 4e8, 5e7])
    # The peers' 2003 lies outside the series' own years, and must not count.
    peers = Peers(
        list("ABCDE"), Panel.of(series([n, 0, 999], each / 2) for n, each in zip(counts, km, strict=True))
    )
    fit = fit_all(Trends.of(Panel.of([series([0, 1], 1e7)]), 0.95), {0: peers})["shrunk"]
    spreads = np.geomspace(0.005, 2, 50)
    families = [sm.families.NegativeBinomial(alpha=spread**2) for spread in spreads]
    found = [sm.GLM(counts, np.ones(5), family, exposure=km).fit(tol=1e-12) for family in families]
    levels, errors, heights = np.array([(item.params[0], item.bse[0], item.llf) for item in found]).T
    weights = np.exp(heights) * errors * spreads  # the grid's steps are proportional to the spread
    level, shape = (
        np.average(levels, weights=weights),
        1 / np.average(spreads**2 + errors**2, weights=weights),
    )
    posterior = stats.gamma(shape + 1, scale=1 / (shape / np.exp(level) + 2e7))
    assert band(fit, 2003)[:3] == close((posterior.mean(), *posterior.interval(0.95)), 1e-5)


def test_a_shrunk_interval_covers_when_sparse_peers_look_alike():
    random = np.random.default_rng(11)
    rates = random.lognormal(0, 0.2, (400, 11))
    events = random.poisson(20 * rates)
    peers = {
        at: Peers(list("ABCDEFGHIJ"), Panel.of(series([n], 20) for n in row[1:]))
        for at, row in enumerate(events)
    }
    fit = fit_all(Trends.of(Panel.of(series([n], 20) for n in events[:, 0]), 0.95), peers)["shrunk"]
    rate, lower, upper, _ = fit.at(np.arange(400), np.full(400, 2002.0))
    assert np.mean((lower <= rates[:, 0]) & (rates[:, 0] <= upper)) > 0.92
    assert np.std(rate - rates[:, 0]) < np.std(events[:, 0] / 20 - rates[:, 0])


def test_the_power_law_matches_statsmodels():
    random = np.random.default_rng(10)
    traffic, km_years = random.lognormal(9, 0.8, 60), random.uniform(2, 40, 60)
    events = random.poisson(5e-4 * traffic**0.7277 * km_years * random.gamma(4, 1 / 4, 60))
    law = fit_power_law(traffic, events * 1.0, km_years)
    model = sm.NegativeBinomial(events, sm.add_constant(np.log(traffic)), exposure=km_years)
    level, exponent, alpha = model.fit([-7.6, 0.73, 0.25], method="newton", disp=False).params
    assert (law.coefficient, law.exponent, law.dispersion) == close((np.exp(level), exponent, alpha))
    assert law.exponent_lower < 0.7277 < law.exponent_upper
