"""Many structures at once, and the draws of their rates."""

from math import log
from runpy import run_path
from statistics import NormalDist

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy.stats import beta
from structures import PASSENGER, assessed, network, ordinary_structures, structure, varied_structures
from support import ROOT

from railrisk.domain.errors import InputError
from railrisk.models.risk.batch import Batch
from railrisk.models.risk.evidence import Rate
from railrisk.models.risk.registry import assess, assess_many
from railrisk.models.risk.result import RiskResult
from railrisk.models.risk.structure_impact.inputs import prepare

UNJUDGED = {"damage_level": "N3", "track_end": True}
NO_SHARE_DRAWN = {"derailment_passenger_off_switches": 1}


def indicator(result, name):
    return next(item for item in result.indicators if item.name == name)


def assert_same_tables(first, second):
    for name in ("indicators", "scenarios", "assumptions"):
        tables = (getattr(batch, name).sort("asset", maintain_order=True) for batch in (first, second))
        assert_frame_equal(*tables, check_exact=True)


def test_a_batch_gives_exactly_the_numbers_of_single_calls():
    structures, evidence = varied_structures(60), network()
    structures += [structure(**keys | {"name": f"O{keys['name']}"}) for keys in ordinary_structures(25, 2)]
    structures += [structure(name=key, **{key: value}) for key, value in UNJUDGED.items()]
    batch, singles = assess_many(structures, evidence), [assess(item, evidence) for item in structures]
    assert {item.verdict for item in singles} == {
        "acceptable",
        "alarp",
        "unacceptable",
        "out_of_scope",
        "undetermined",
    }
    assert_same_tables(batch, Batch.of(singles))
    for brief, expected, single in zip(batch.outcomes, Batch.of(singles).outcomes, singles, strict=True):
        assert (brief.standing, brief.reason) == (expected.standing, expected.reason)
        stored = RiskResult.model_validate_json(brief.json)
        for name in ("cautions", "actions", "operating_limits"):
            assert getattr(stored, name) == getattr(single, name)
        assert stored.indicators == tuple(item for item in single.indicators if item.name in single.headline)
        listed = {table.name: table.rows for table in single.tables}
        assert all(set(table.rows) <= set(listed[table.name]) for table in stored.tables)


def test_both_sides_of_the_benchmark_compute_the_same():
    benchmark = run_path(str(ROOT / "benchmarks/structures.py"))
    files, evidence = benchmark["register"](40), benchmark["evidence"]()
    (ours,) = benchmark["as_a_refresh_does"](files, evidence)
    peer = benchmark["in_a_loop"](files, evidence)
    assert_same_tables(Batch([], *list(ours.tables.values())[1:]), peer)
    assert ours.standings == [brief.standing for brief in peer.outcomes]  # with verdicts and cautions
    stored = (ours.tables["assets"]["result"], [brief.json for brief in peer.outcomes])
    first, second = (list(map(RiskResult.model_validate_json, texts)) for texts in stored)
    assert first == second and any(result.cautions for result in first)
    assert peer.assumptions.filter(name="draws")["value"].to_list() == ["1000"] * 40


def test_a_structures_numbers_do_not_depend_on_the_others():
    structures = varied_structures(600)
    whole, some = (assess_many(items, network()).indicators for items in (structures, structures[::-7]))
    whole = whole.filter(pl.col("asset").is_in(some["asset"].to_list()))
    assert_frame_equal(whole, some, check_row_order=False, check_exact=True)


def test_an_empty_batch():
    assert assess_many([]).outcomes == []


def test_a_batch_gives_the_error_of_a_structure_in_its_place():
    lost, found = assess_many([structure(name="Lost", network="YY"), structure()], network()).outcomes
    assert isinstance(lost, InputError) and "no rates for network YY" in str(lost)
    assert found.standing.asset == "Overpass"


def test_leaving_out_draws_and_corners_changes_no_interval_or_probability():
    """Against every draw put through every scenario."""
    evidence = network(Rate(5e-9, "synthetic", 1e-10, 1e-7), Rate(5e-7, "synthetic", 1e-8, 2e-5))
    structures = [item for item in varied_structures(60) if item.network and item.support_distance_m < 5.3]
    for item, case in zip(structures, prepare(structures, evidence), strict=True):
        result = assess(item, evidence)
        factors = case.rates.draws() / np.array(case.rates.plain_track_per_km)[:, None]
        drawn = np.array(
            [
                path.frequency_per_year * factors[int(path.id.startswith("freight"))]
                for path in result.scenarios
            ]
        )
        tolls = np.array([path.fatalities for path in result.scenarios])
        ratios = np.max([drawn[tolls >= n].sum(axis=0) * n**1.5 / 1e-2 for n in tolls if n >= 1], axis=0)
        for name, values in (("fn_limit_ratio", ratios), ("expected_fatalities_per_year", tolls @ drawn)):
            found = indicator(result, name)
            assert (found.lower, found.upper) == pytest.approx(np.sort(values)[[24, -25]], rel=1e-9)
        assert result.values["fn_check_failure_probability"] == (ratios > 1).mean()


def test_one_uncertain_rate_gives_its_own_interval_and_a_log_normal_tail():
    keys = {"network": "XX", "trains": [PASSENGER], "shares": NO_SHARE_DRAWN, "use": "road_low"}
    result = assessed(network(Rate(5e-9, "synthetic", 4e-9, 1e-8, confidence=0.9)), **keys)
    collapse = indicator(result, "collapse_per_year")
    assert (collapse.lower / collapse.value, collapse.upper / collapse.value) == pytest.approx(
        (0.8, 2), rel=0.005
    )
    sigma = log(5 / 4) / NormalDist().inv_cdf(0.95)  # the limit lies below the estimate
    expected = NormalDist().cdf(log(collapse.value / 1e-4) / sigma)
    assert 0.6 < expected < 0.99
    assert result.values["collapse_check_failure_probability"] == pytest.approx(expected, abs=0.001)


def test_an_uncertain_share_gives_jeffreys_interval():
    result = assessed(network(Rate(5e-9, "synthetic", 5e-9, 5e-9)), network="XX", trains=[PASSENGER])
    risk = indicator(result, "expected_fatalities_per_year")
    shares = np.array([risk.lower, risk.upper]) / risk.value * 42 / 52
    assert shares == pytest.approx(beta(42.5, 10.5).interval(0.95), rel=0.002)


def test_the_probability_of_failing_against_an_independent_simulation():
    evidence = network(Rate(5e-9, "synthetic", 2.5e-9, 1e-8), Rate(5e-8, "synthetic", 2.5e-8, 1e-7))
    result = assessed(evidence, network="XX", uncertainty={"draws": 20_000})
    random, count = np.random.default_rng(5), 100_000
    passenger, freight = (
        random.lognormal(0, log(2) / 1.96, count) * random.beta(off + 0.5, on + 0.5, count) * (off + on) / off
        for off, on in ((42, 10), (39, 20))
    )
    tolls = np.array([item.fatalities for item in result.scenarios])
    frequencies = np.array([item.frequency_per_year for item in result.scenarios])[:, None]
    drawn = frequencies * np.repeat([passenger, freight], 9, axis=0)
    fails = np.any([drawn[tolls >= n].sum(axis=0) > 1e-2 * n**-1.5 for n in tolls if n >= 1], axis=0)
    assert 0.1 < fails.mean() < 0.9
    assert result.values["fn_check_failure_probability"] == pytest.approx(fails.mean(), abs=0.01)


def test_a_rate_without_an_interval_gives_no_probability_and_says_so():
    result = assessed(network(freight=Rate(5e-8, "synthetic")), network="XX")
    assert indicator(result, "collapse_per_year").lower is None
    assert "any_check_failure_probability" not in result.values
    assert any("no intervals" in item.note for item in result.assumptions)


def test_a_network_without_a_derailment_still_has_an_upper_end():
    keys = {"network": "XX", "trains": [PASSENGER], "shares": NO_SHARE_DRAWN}
    result = assessed(network(Rate(0, "synthetic", 0, 2.5e-9)), **keys)
    collapse = indicator(result, "collapse_per_year")
    assert (collapse.lower, collapse.value, result.verdict) == (0, 0, "unacceptable")
    assert collapse.upper == pytest.approx(result.values["standard_collapse_per_year"], rel=0.01)


def test_the_seed_decides_the_draws():
    def upper(seed):
        result = assessed(network(), network="XX", uncertainty={"seed": seed})
        return indicator(result, "collapse_per_year").upper

    assert upper(1) == upper(1) != upper(2)
