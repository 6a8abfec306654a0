"""A pass must be earned. Expected values are derived in the test."""

import tomllib
from dataclasses import replace
from itertools import pairwise
from math import log, log1p, pi, sqrt

import numpy as np
import pytest
from buildings import draw_building, improvements, result
from reliability_problems import CASES
from scipy import integrate, stats

from railrisk.models.risk.building import probability, profile


def case(name, **keys):
    return tomllib.loads((CASES / f"{name}.toml").read_text(encoding="utf-8")) | keys


def given(failure_probability, scenario=None, **keys):
    slab = {
        "name": "Slab",
        "collapsed_area_m2": 100,
        "members": 1,
        "failure_probability": failure_probability,
    }
    return case(
        "crowding_30",
        scenarios=[{key: value for key, value in (slab | (scenario or {})).items() if value is not None}],
        **keys,
    )


def both_hangers_break():
    def lognormal(mean, std):
        variance = log1p((std / mean) ** 2)
        return stats.lognorm(sqrt(variance), scale=np.exp(log(mean) - variance / 2))

    scale, loads = 8 * sqrt(6) / pi, np.linspace(20, 300, 5000)
    density = stats.gumbel_r.pdf(loads, 50 - np.euler_gamma * scale, scale)
    return integrate.trapezoid(density * lognormal(100, 15).cdf(loads) * lognormal(110, 20).cdf(loads), loads)


@pytest.mark.parametrize("name", ["hidden_redundant_mode", "redundant_pair_refused"])
def test_a_redundant_pair_matches_quadrature(name):
    found = result(case(name))
    assert found.values["failure_probability"] == pytest.approx(both_hangers_break(), rel=0.03)
    assert found.verdict == "unacceptable"
    assert ("form_reliability_index" in found.values) == (name == "hidden_redundant_mode")


def test_form_cannot_pass_a_building_whose_main_mode_it_misses():
    found = result(case("hidden_redundant_mode", analysis={"method": "form"}))
    assert found.values["reliability_index"] == found.values["form_reliability_index"] > 5
    assert found.verdict == "undetermined"
    assert "sampling" in found.actions[0]


def test_form_gives_the_published_index_of_pystra():
    assert result(case("benchmarks/pystra")).values["form_reliability_index"] == pytest.approx(
        3.7347, abs=1e-3
    )


def test_three_times_the_occupants_triple_the_checked_deaths():
    usual, crowded = result(case("crowding_30")), result(case("crowding_10"))
    assert (usual.verdict, crowded.verdict) == ("unacceptable", "unacceptable")
    assert crowded.values["expected_fatalities"] == usual.values["expected_fatalities"]
    assert crowded.values["checked_expected_fatalities"] == pytest.approx(
        3 * usual.values["expected_fatalities"]
    )
    assert crowded.values["checked_individual_risk"] == pytest.approx(usual.values["individual_risk"])
    assert "extra occupants" in crowded.cautions[0]


def test_a_building_that_the_source_refuses_never_passes_and_a_caution_says_why():
    found = result(given(1.5e-3, area_per_person_m2=90))
    figures = {item.name: (item.value, item.verdict) for item in found.indicators}
    assert figures["individual_risk"] == (pytest.approx(1.5e-3 * 1.7 / 2000 * 90 / 50), "unacceptable")
    assert figures["checked_individual_risk"] == (pytest.approx(1.5e-3 * 1.7 / 2000 * 30 / 50), "acceptable")
    assert found.verdict == "unacceptable"
    assert found.reason.startswith("The individual risk is above its limit (2.")
    assert "they are no remedy" in found.cautions[0]


@pytest.mark.parametrize("scenario", [{}, {"fatalities": 1.7}])
@pytest.mark.parametrize(("consequence_class", "probability"), [("CC2", 1e-3), ("CC3", 3e-4)])
def test_more_occupants_help_only_in_a_sparse_building_and_with_cautions(
    scenario, consequence_class, probability
):
    found = [
        result(given(probability, scenario, consequence_class=consequence_class, area_per_person_m2=area))
        for area in 600 / 1.5 ** np.arange(15)
    ]
    assert all(item.verdict == "unacceptable" for item in found if item.values["individual_risk"] > 1e-6)
    ((sparse, fuller),) = [
        (before, after)
        for before, after in pairwise(found)
        if (before.verdict, after.verdict) == ("unacceptable", "acceptable")
    ]
    assert "they are no remedy" in sparse.cautions[0]
    assert "half the occupants" in fuller.cautions[0]
    most, fewest = (item.value for item in fuller.operating_limits if item.unit == "people")
    assert fewest / most == pytest.approx(fuller.values["individual_risk"] / 1e-6)


def test_the_keys_of_an_update_are_listed_only_for_a_tested_variable():
    document = case("crowding_30")
    document["scenarios"][0]["variables"]["fy"]["tests"] = [1.2, 1.15]
    keys = [item.key.partition("variables.")[2] for item in result(document).inputs]
    assert [key for key in keys if "tests" in key or "prior" in key] == [
        "fy.tests",
        "fy.prior_tests",
        "fy.prior_degrees_of_freedom",
    ]


def test_deaths_that_are_given_are_shared_among_the_real_occupants_of_an_empty_building():
    assert result(given(1.5e-3, {"fatalities": 1.7}, area_per_person_m2=90)).verdict == "unacceptable"


@pytest.mark.parametrize(
    "document",
    [
        case("certain_failure_acceptable"),
        given(0.5, {"collapsed_area_m2": 0.5}, floor_area_m2=1e6),
        given(0.02, {"fatalities": 0}),
        given(5e-4, {"collapsed_area_m2": 1}, floor_area_m2=1e6, reference_period_years=1),
        given(0.005, {"collapsed_area_m2": 13, "members": 100}),
    ],
)
def test_a_likely_collapse_is_not_acceptable_however_small(document):
    found = result(document)
    assert (found.values["expected_fatalities"], found.verdict) == (0, "unacceptable")
    assert any("own figure gives acceptable" in caution for caution in found.cautions)
    assert found.actions


def test_a_likely_collapse_that_passes_gets_a_caution():
    small, large = {"collapsed_area_m2": 2}, {"floor_area_m2": 1e6}
    many = result(given(0.005, small | {"members": 400}, **large))
    lenient = result(given(0.4, small, criteria={"reliability_index": 0}, **large))
    assert (many.verdict, lenient.verdict) == ("acceptable", "acceptable")
    assert f"at least one collapses with a probability of {1 - 0.995**400:.0%}" in many.cautions[0]
    assert "probability of 40.0% in 50 years. It passes only because" in lenient.cautions[0]


def test_a_small_collapse_kills_as_many_per_m2_as_the_curve_at_its_highest():
    areas = np.linspace(1, 200, 20_000)
    highest = np.max((0.27 * areas**0.5 - 1) / areas)
    values = result(given(1e-4, {"collapsed_area_m2": 10})).values
    assert values["checked_expected_fatalities"] == pytest.approx(1e-4 * 10 * highest)


def test_a_limit_state_that_never_fails_is_undetermined_and_has_no_figure():
    document = case("benchmarks/RP22", analysis={"draws": 1000})
    document["scenarios"][0]["limit_state"] = "1 + x1^2 + x2^2"
    found = result(document)
    assert (found.verdict, found.scenarios) == ("undetermined", ())
    assert all(name.endswith("_limit") for name in found.values)
    document["scenarios"] += given(0.1)["scenarios"]
    assert result(document).verdict == "unacceptable"


@pytest.fixture
def unconfirmed(monkeypatch):
    sample = probability.sample_failure_probability
    monkeypatch.setattr(profile, "analysed", profile.analysed.__wrapped__)  # nothing is remembered
    monkeypatch.setattr(
        probability, "sample_failure_probability", lambda *keys: replace(sample(*keys), is_confirmed=False)
    )


@pytest.mark.parametrize("name", ["benchmarks/RP28", "benchmarks/R-S"])
def test_a_probability_that_is_not_confirmed_decides_nothing(unconfirmed, name):
    found = result(case(name))
    assert {found.verdict, *(item.verdict for item in found.indicators)} == {"undetermined", None}
    assert "No two sampling methods confirm" in found.cautions[0]


def test_a_limit_from_a_design_rule_that_is_not_confirmed_decides_nothing(unconfirmed):
    rule = dict.fromkeys(("resistance_factor", "permanent_load_factor", "variable_load_factor"), 1.2) | {
        "resistance": "R",
        "permanent_load": "1",
        "variable_load": "1",
        "variables": {"R": {"distribution": "normal", "mean": 1, "std": 0.1}},
        "variable_load_shares": [0.5],
        "sizes": [{"collapsed_area_m2": 100}],
    }
    keys = {"design_rule": rule, "criteria": {"from_design_rule": True}, "analysis": {"method": "form"}}
    found = result(given(1e-6, **keys))
    assert {found.verdict, *(item.verdict for item in found.indicators)} == {"undetermined", None}
    assert ["[design_rule]" in action for action in found.actions] == [True]


def test_a_limit_within_the_sampling_interval_is_undetermined():
    risk = next(item for item in result(case("crowding_30")).indicators if item.name == "individual_risk")
    limits = (risk.lower, (risk.value + risk.upper) / 2, 1.001 * risk.upper)
    found = [result(case("crowding_30", criteria={"individual_risk_per_year": limit})) for limit in limits]
    assert [item.verdict for item in found] == ["unacceptable", "undetermined", "acceptable"]
    assert all("within 10% of the limit" in item.cautions[0] for item in found)


def test_an_ordinary_safe_building_has_no_cautions_and_a_sheet_that_adds_up():
    document = case("crowding_30", floor_area_m2=12_000)
    found = result(document)
    assert (found.verdict, found.cautions, found.actions) == ("acceptable", (), ())
    steps = {step.quantity.partition(": ")[2] or step.quantity: step.value for step in found.calculation}
    assert steps["risk, R_j"] == pytest.approx(6 * steps["failure probability of one member, p"] * 1.7)
    assert steps["Individual risk, r"] == pytest.approx(steps["risk, R_j"] / 12_000 * 30 / 50)
    assert all(step.clause and step.working for step in found.calculation)
    inputs = {item.key: (item.value, item.basis) for item in found.inputs}
    assert inputs["scenarios[1].fatalities"] == (pytest.approx(1.7), "default")
    assert {item.value for item in found.operating_limits} > {400, 0.3, 0.35}


@pytest.mark.parametrize(
    ("document", "key"),
    [
        (given(1.5e-3), "`material`"),
        (given(1e-4, {"members": None}), "`scenarios[1].members`"),
        (given(1.5e-3, consequence_class="CC3", area_per_person_m2=5, floor_area_m2=3000), "`curve_area"),
    ],
)
def test_a_default_that_decides_the_verdict_is_named(document, key):
    found = result(document)
    assert found.verdict == "acceptable"
    assert any(caution.startswith(key) for caution in found.cautions)


@pytest.mark.parametrize(("with_limit_state", "count"), [(False, 60), (True, 3)])
def test_more_danger_never_improves_the_verdict(with_limit_state, count):
    random = np.random.default_rng(1)
    for _ in range(count):
        assert improvements(draw_building(random, with_limit_state), random) == []


def test_the_seed_and_the_draws_move_no_figure_by_three_per_cent():
    first = result(case("crowding_10")).values
    for analysis in ({"seed": 1}, {"seed": 2, "draws": 5000}, {"draws": 100_000}):
        assert result(case("crowding_10", analysis=analysis)).values == pytest.approx(first, rel=0.03, abs=0)
