"""Whole assets. Expected values are derived in the test unless it says otherwise."""

import json
import subprocess
import sys
import tomllib
from math import hypot
from statistics import NormalDist

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import railrisk, value, write

from railrisk.data import EXAMPLE_WORKSPACE
from railrisk.domain.errors import InputError
from railrisk.domain.settings.risk import Economics
from railrisk.flows import assess_file
from railrisk.models.risk.evidence import Evidence
from railrisk.models.risk.registry import assess, parse_asset

OFFICE = """
kind = "building"
name = "Office"
consequence_class = "CC2"
floor_area_m2 = 2000
[[scenarios]]
name = "Beam"
collapsed_area_m2 = 100
limit_state = "xi * fy * W - G - Q"
[scenarios.variables]
xi = { distribution = "lognormal", mean = 1.00, std = 0.02 }
fy = { distribution = "lognormal", mean = 1.14, std = 0.06 }
W = { distribution = "normal", mean = 1.02, std = 0.02 }
G = { distribution = "normal", mean = 0.30, std = 0.03 }
Q = { distribution = "gumbel", mean = 0.35, std = 0.09 }
"""
BUILDING = tomllib.loads(OFFICE)
(BEAM,) = BUILDING["scenarios"]
FORM = {"method": "form"}
PHI = NormalDist().cdf


def normal(mean, std):
    return {"distribution": "normal", "mean": mean, "std": std}


RULE = {
    "resistance_factor": 1.1,
    "permanent_load_factor": 1.35,
    "variable_load_factor": 1.5,
    "resistance": "R",
    "permanent_load": "G",
    "variable_load": "Q",
    "variables": {"R": normal(1.2, 0.1), "G": normal(1, 0.1), "Q": normal(0.9, 0.3)},
    "variable_load_shares": [0, 0.5, 1],
    "sizes": [{"collapsed_area_m2": 100}, {"collapsed_area_m2": 400, "floor_area_m2": 50}],
}


def result(evidence=None, **keys):
    return assess(parse_asset(BUILDING | keys), evidence)


def beam(**variables):
    return BEAM | {"variables": BEAM["variables"] | variables}


def given_as(probability, name="Slab", **keys):
    return {"name": name, "collapsed_area_m2": 100, "failure_probability": probability} | keys


def measure(name="Prop", **change):
    return {"name": name, "cost": {"investment_eur": 1000, "life_years": 10}, "changes": [change]}


def test_the_office_from_the_command_line(tmp_path):
    """The values were recomputed independently from the source's formulas."""
    done = railrisk(
        "risk",
        write(tmp_path, {"a.toml": 'analysis.method = "form"' + OFFICE}) / "a.toml",
        "--format",
        "json",
    )
    assert (done.returncode, done.stderr) == (0, "")
    printed = json.loads(done.stdout)
    expected = {"failure_probability": 6.424e-4, "expected_fatalities": 1.092e-3, "individual_risk": 3.276e-7}
    assert {name: printed["indicators"][name] for name in expected} == pytest.approx(expected, rel=3e-4)
    assert printed["indicators"]["reliability_index"] == pytest.approx(3.2193, abs=5e-5)
    assert printed["verdict"] == "acceptable"
    assert printed == result(analysis=FORM).summary()
    assert {"area_per_person_m2", "reference_period_years"} < {
        item["name"] for item in printed["assumptions"]
    }


def test_openturns_is_not_loaded_without_a_limit_state():
    code = (
        "import sys; from railrisk.models.risk.registry import assess, parse_asset;"
        f"assess(parse_asset({BUILDING | {'scenarios': [given_as(1e-4)]}})); print('openturns' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


def test_the_profile_adds_members_and_scenarios_over_one_period():
    yearly = given_as(1e-5, "Roof", reference_period_years=1, fatalities=8)
    found = result(scenarios=[given_as(1e-4, members=10), yearly])
    roof = 1 - (1 - 1e-5) ** 50
    risk = 10 * 1e-4 * 1.7 + roof * 8
    assert found.values["failure_probability"] == pytest.approx(roof)
    assert found.values["expected_fatalities"] == pytest.approx(risk)
    assert found.values["individual_risk"] == pytest.approx(risk / 2000 * 30 / 50)
    assert sum(item.fatalities_per_year for item in found.scenarios) == pytest.approx(risk / 50)


@given(
    st.floats(1e-200, 1, exclude_max=True),
    st.floats(1, 2000),
    st.integers(1, 10_000),
    st.floats(0.01, 1000),
    st.floats(0.1, 10_000),
)
def test_probabilities_stay_in_range(probability, area, members, years, per_person):
    scenario = given_as(probability, collapsed_area_m2=area, members=members, reference_period_years=years)
    values = result(scenarios=[scenario], area_per_person_m2=per_person).values
    assert 0 <= values["failure_probability"] <= 1
    assert 0 <= values["individual_risk"] <= 1
    assert values["expected_fatalities"] >= 0


@pytest.mark.parametrize(
    ("keys", "limit_per_m2"),
    [
        ({"material": "steel"}, 9.9e-6),
        ({"material": "steel", "reference_period_years": 10}, 9.9e-6 / 5),
        ({"material": "composite", "area_per_person_m2": 10}, 0.6e-6 / 30 * 50),
        ({}, 2.9e-6 / 30 * 50),
        ({"consequence_class": "CC3", "area_per_person_m2": 4}, 1e-6 / 4 * 50),
        ({"criteria": {"risk_per_m2_per_year": 1e-8}}, 5e-7),
    ],
)
def test_the_collective_limit_scales_with_area_and_period(keys, limit_per_m2):
    values = result(scenarios=[given_as(1e-4)], **keys).values
    assert values["risk_per_m2_limit"] == pytest.approx(limit_per_m2)
    assert values["expected_fatalities_limit"] == pytest.approx(2000 * limit_per_m2)


@pytest.mark.parametrize(
    ("probability", "keys", "failed"),
    [
        (1.9e-3, {}, set()),  # the individual limit is reached at 1e-6 x 50 x 2000 / 30 / 1.7 = 1.96e-3
        (2.0e-3, {}, {"individual_risk"}),
        (2.0e-3, {"criteria": {"individual_risk_per_year": 1e-5}}, set()),
        (1.9e-3, {"material": "composite"}, {"expected_fatalities", "risk_per_m2"}),
        (1e-4, {"criteria": {"reliability_index": 3.8}}, {"reliability_index"}),
    ],
)
def test_every_check_must_pass(probability, keys, failed):
    found = result(scenarios=[given_as(probability)], **keys)
    assert {item.name for item in found.indicators if item.verdict == "unacceptable"} == failed
    assert found.verdict == ("unacceptable" if failed else "acceptable")


def test_a_verdict_that_sampling_overturns_is_undetermined():
    two_sided = BEAM | {"limit_state": "3 - abs(x)", "variables": {"x": normal(0, 1)}}
    by_form = result(scenarios=[two_sided], analysis=FORM)
    assert by_form.verdict == "undetermined"
    assert "FORM gives 1.35e-03" in by_form.cautions[0]
    sampled = result(scenarios=[two_sided])
    assert sampled.verdict == "unacceptable"
    assert sampled.values["failure_probability"] == pytest.approx(2 * PHI(-3), rel=0.05)


@pytest.mark.parametrize(
    ("scenario", "caution"),
    [
        (given_as(1e-3, fatalities=0), "causes no deaths"),
        (given_as(1e-6, fatalities=100), "kills more people than the 66.7"),
        (given_as(1e-6, reference_period_years=100), "can understate"),
        (beam(fy=BEAM["variables"]["fy"] | {"tests": [355, 360]}), "contradict its declared mean"),
        (beam(fy=BEAM["variables"]["fy"] | {"tests": [1.0, 1.28]}), "tests lower the index"),
        (BEAM | {"limit_state": "G + Q - xi * fy * W"}, "that failure is below zero"),
    ],
)
def test_the_cautions_say_what_could_mislead(scenario, caution):
    assert caution in " ".join(result(scenarios=[scenario]).cautions)


def test_good_tests_lower_the_risk_and_poor_or_scattered_ones_raise_it():
    def risk(*tests):
        values = result(scenarios=[beam(fy=BEAM["variables"]["fy"] | {"tests": tests})]).values
        assert values["expected_fatalities_before_tests"] == pytest.approx(1.1e-3, rel=0.04)
        return values["expected_fatalities"]

    assert risk(1.2, 1.22, 1.25) < 1.092e-3 < min(risk(1.0, 1.02, 1.05), risk(0.94, 1.14, 1.34))


def test_a_fault_in_the_only_scenario_is_the_only_problem():
    with pytest.raises(InputError) as error:
        result(scenarios=[BEAM | {"limit_state": "W > Q"}])
    assert [problem.key for problem in error.value.problems] == ["scenarios[1].limit_state"]


def test_what_a_measure_takes_as_given_is_an_assumption():
    found = result(measures=[measure(scenario="Beam", failure_probability=1e-5)]).assumptions
    assert [item.value for item in found if item.name.startswith("Prop, Beam")] == [1e-5]


def test_cost_per_life_saved():
    measures = [
        measure(scenario="Slab", failure_probability=1e-4),
        measure("Worse", scenario="Slab", members=2),
    ]
    keys = {"scenarios": [given_as(5e-3)], "measures": measures}
    saved = 4.9e-3 * 1.7 / 50
    prop, worse = result(**keys).summary()["tables"]["measures"]
    assert (prop["cost_per_life_saved_eur"], prop["verdict_after"]) == (
        pytest.approx(100 / saved),
        "acceptable",
    )
    assert (worse["cost_per_life_saved_eur"], worse["verdict_after"]) == (None, "unacceptable")
    assert "benefit_cost_ratio" not in prop

    evidence = Evidence(economics=Economics(prevented_fatality_eur=3e6, discount_rate=0.04))
    annuity = 1000 / sum(1.04**-year for year in range(1, 11))
    prop, _ = result(evidence, **keys).summary()["tables"]["measures"]
    assert prop["benefit_cost_ratio"] == pytest.approx(3e6 * saved / annuity)


@pytest.mark.parametrize(
    ("change", "same_as"),
    [
        ({"variables": {"W": normal(1.2, 0.02)}}, beam(W=normal(1.2, 0.02))),
        ({"failure_probability": 1e-5}, given_as(1e-5)),
        (
            {"limit_state": "1.3 - Q"},
            BEAM | {"limit_state": "1.3 - Q", "variables": {"Q": BEAM["variables"]["Q"]}},
        ),
    ],
)
def test_a_measure_equals_the_building_with_its_change(change, same_as):
    (row,) = result(measures=[measure(scenario="Beam", **change)]).summary()["tables"]["measures"]
    assert row["individual_risk_after"] == result(scenarios=[same_as]).values["individual_risk"]


def test_a_design_rule_with_normal_variables_matches_the_closed_form():
    indices = []
    for share in RULE["variable_load_shares"]:
        strength = 1.1 * (1.35 * (1 - share) + 1.5 * share)
        margin = 1.2 * strength - (1 - share) - 0.9 * share
        indices.append(margin / hypot(0.1 * strength, 0.1 * (1 - share), 0.3 * share))
    risk = sum(PHI(-index) for index in indices) / 3 * (1.7 / 100 + 4.4 / 50) / 2
    found = result(design_rule=RULE, criteria={"from_design_rule": True}, analysis=FORM)
    spread = next(item for item in found.indicators if item.name == "design_rule_reliability_index")
    assert (spread.lower, spread.value, spread.upper) == pytest.approx(
        (min(indices), sum(indices) / 3, max(indices))
    )
    assert found.values["design_rule_risk_per_m2"] == pytest.approx(risk, rel=1e-4)
    assert found.values["risk_per_m2_limit"] == pytest.approx(risk, rel=1e-4)


def test_the_calculator_uses_a_refitted_curve(tmp_path):
    rows = "".join(f"{100 * side**2},{6 * side - 1}\n" for side in range(2, 12))  # N = 0.6 A^0.5 - 1
    write(
        tmp_path, {"a.toml": 'collapses = "c.csv"' + OFFICE, "c.csv": "collapsed_area_m2,fatalities\n" + rows}
    )
    printed = assess_file(tmp_path / "a.toml").summary()
    assert printed["scenarios"][0]["fatalities"] == pytest.approx(5)
    assert "outside those that the curve was fitted to" in " ".join(printed["cautions"])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"consequence_class": "CC1"}, "key consequence_class"),
        ({"consequence_class": "CC3"}, "area_per_person_m2: the source has a default for CC2 only"),
        ({"floor_area_m2": 50}, r"scenarios\[1\].collapsed_area_m2.*more area collapses"),
        ({"scenarios": []}, "key scenarios"),
        ({"scenarios": [BEAM, BEAM]}, "List 'Beam' once"),
        ({"scenarios": [BEAM | {"failure_probability": 0.1}]}, "described once"),
        ({"scenarios": [BEAM | {"limit_state": "xi * fy * W - G - q"}]}, "not declared: q"),
        ({"scenarios": [BEAM | {"limit_state": "xi * fy * W - G"}]}, "not used: Q"),
        ({"scenarios": [BEAM | {"limit_state": "eval(Q)"}]}, r"scenarios\[1\].limit_state.*not an allowed"),
        (
            {"scenarios": [BEAM | {"limit_state": "exp(xi + fy + W + G + Q)"}], "analysis": FORM},
            r"scenarios\[1\].*not converge",
        ),
        (
            {"scenarios": [BEAM | {"correlations": [{"between": ["G", "G"], "coefficient": 0.1}]}]},
            "not two of",
        ),
        ({"scenarios": [beam(G=normal(0.3, -1))]}, "variables.G.std"),
        ({"scenarios": [beam(G=normal(0.3, 1) | {"cov": 1})]}, "variables.G: the scatter must be given once"),
        ({"scenarios": [beam(fy=normal(-1, 1) | {"distribution": "lognormal"})]}, "variables.fy.*positive"),
        ({"scenarios": [beam(Q=BEAM["variables"]["Q"] | {"tests": [1]})]}, "cannot update a gumbel"),
        ({"scenarios": [beam(G=normal(1e300, 1))]}, "variables.G.*Change the unit"),
        ({"scenarios": [beam(pi=normal(1, 1))]}, "'pi' cannot name a variable"),
        ({"measures": [measure(scenario="beam", members=2)]}, r"changes\[1\].scenario.*Did you mean Beam"),
        (
            {"measures": [measure(scenario="Beam", variables={"w": normal(1, 1)})]},
            r"changes\[1\].*not used: w",
        ),
        ({"measures": [measure(scenario="Beam")]}, "nothing is changed"),
        ({"criteria": {"from_design_rule": True}}, "there is no design rule"),
        ({"design_rule": RULE | {"resistance": "R * z"}}, "design_rule.*not declared: z"),
        ({"collapses": "c.csv"}, "key collapses"),
    ],
)
def test_impossible_input_is_refused_by_name(keys, message):
    with pytest.raises(InputError, match=message):
        result(**keys)


@pytest.mark.parametrize("file", ["office.toml", "concourse.toml"])
def test_the_examples_reach_the_warehouse_and_the_report(demo, full_demo_report, file):
    name = tomllib.loads((EXAMPLE_WORKSPACE / "assets" / file).read_text(encoding="utf-8"))["name"]
    total = value(
        demo, f"SELECT sum(frequency_per_year * fatalities) FROM risk_scenarios WHERE asset = '{name}'"
    )
    where = f"asset = '{name}' AND indicator = 'expected_fatalities'"
    assert value(demo, f"SELECT value FROM risk_results WHERE {where}") == pytest.approx(50 * total)
    assert name in full_demo_report and "FORM against" in full_demo_report
