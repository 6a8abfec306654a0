"""Verdicts, uncertainty, traffic cases, proposed changes, and input that is refused."""

import numpy as np
import pytest
from murano import FREIGHT_TRAINS, MURANO, PASSENGER_TRAINS, assumption, cautioned, evidence, murano, table
from scipy.stats import beta, norm

from railrisk.domain.errors import InputError
from railrisk.models.risk.evidence import Rate
from railrisk.models.risk.rail_tunnel.uncertainty import draw_rate
from railrisk.models.risk.registry import assess, parse_asset

CHANGE = {"name": "Track work", "investment_eur": 20_000, "life_years": 20, "prevents": {"derailment": 0.25}}


def ends(result, name):
    return next([item.lower, item.upper] for item in result.indicators if item.name == name)


def test_verdicts():
    lenient = MURANO["fn_criterion"] | {"lower_intercept": 5e-3}
    assert murano(fn_criterion=lenient).verdict == "alarp"
    assert murano(fn_criterion=lenient, individual_criterion={"attention": 1e-10}).verdict == "acceptable"
    assert murano(fn_criterion=None, individual_criterion={"attention": 1e-10}).verdict == "undetermined"
    assert murano(signalling="none", rates={"derailment_passenger_per_km": 1e-6}).verdict == "unacceptable"


def test_a_verdict_that_hangs_on_the_smoke_model_says_so():
    lines = MURANO["fn_criterion"] | {"lower_intercept": 1e-5, "upper_intercept": 3e-3}
    keys = {"trains": [*PASSENGER_TRAINS, FREIGHT_TRAINS[0] | {"per_day": 90}], "dangerous_goods_share": 1}
    result = murano(**keys, fires=None, fn_criterion=lines)
    assert result.verdict == "unacceptable"
    assert cautioned(result, "Fires decide this verdict: without them it would be ALARP")
    assert cautioned(result, "The fire reaches 150 MW")
    known = dict.fromkeys(("evacuee_lethality", "injured_lethality", "other_train_lethality"), 1)
    fires = dict.fromkeys(("passenger", "freight", "diesel", "dangerous_goods"), known)
    given = murano(**keys, fires=fires, fn_criterion=lines)
    assert given.verdict == "unacceptable" and not cautioned(given, "smoke")


def test_rounding_earns_no_pass():
    trains = [PASSENGER_TRAINS[1] | {"passengers": 30, "speed_kmh": 80}]  # a derailment kills 0.32, so none
    result = murano(trains=trains, individual_criterion={"attention": 5e-12})
    assert result.values["individual_risk"] < 5e-12 and result.verdict == "alarp"
    assert cautioned(result, "`whole_fatalities` rounds small death tolls to zero")


def test_too_few_block_sections_hide_no_following_train():
    keys = {"length_m": 2000, "block_section_m": 700, "tracks": 1}
    few, enough = murano(**keys, block_sections=1), murano(**keys, block_sections=3)
    assert few.scenarios == enough.scenarios and assumption(few, "block_sections").value == 3
    assert table(few, "screening")[2]["answer"] == "no"


@pytest.mark.parametrize(
    ("keys", "name"),
    [({"tracks": 1}, "head_on_collisions"), ({"long_distance_factor": True}, "long_distance_factor")],
)
def test_a_factor_that_lowers_the_risk_is_explained(keys, name):
    assert "1.2.2" in assumption(murano(**keys), name).note
    assert name not in [item.name for item in murano().assumptions]


def test_the_curve_is_per_km():
    result = murano()
    deadly = sum(item.frequency_per_year for item in result.scenarios if item.fatalities)
    assert result.fn_curve[0].frequency_per_year == pytest.approx(deadly / 1.148)


@pytest.mark.parametrize(("rate", "lower", "upper"), [(2, 1, 8), (2, 0, 8), (0, 0, 3)])
def test_drawn_rates_give_back_their_interval(rate, lower, upper):
    drawn = draw_rate(Rate(rate, "", lower, upper, 0.9), norm.ppf([0.05, 0.5, 0.95]))
    assert drawn == pytest.approx([lower, rate, upper])


def test_the_interval_of_one_uncertain_rate_and_of_one_share():
    result = murano(spread=2, switches=True, sampling={"draws": 20_000})
    frequency = result.values["derailment_passenger_per_year"]
    assert ends(result, "derailment_passenger_per_year") == pytest.approx(
        [frequency / 2, frequency * 2], rel=0.03
    )
    drivers = {row["input"]: row for row in table(result, "uncertainty_drivers")}
    assert list(drivers)[:2] == ["derailment_passenger_per_km", "serious_derailment"]
    serious = [drivers["serious_derailment"][end] for end in ("lower", "upper")]
    assert serious == pytest.approx(beta.ppf([0.025, 0.975], 9.5, 43.5), rel=0.03)


def test_zone_probabilities_against_a_closed_form():
    """With every share fixed and no fires, risk is as log-normal as the passenger derailment rate."""
    keys = {
        "trains": PASSENGER_TRAINS,
        "tracks": 1,
        "switches": True,
        "gates": {"serious_derailment": 0.15},
        "rates": {"fire_passenger_per_km": 1e-30},
        "sampling": {"draws": 20_000},
    }
    result = murano(spread=3, **keys)
    below = norm.cdf(np.log(1e-11 / result.values["individual_risk"]) / (np.log(3) / 1.96))
    individual = table(result, "zone_probabilities")[0]
    assert [individual["acceptable"], individual["alarp"]] == pytest.approx([below, 1 - below], abs=0.01)
    assert sum(
        result.values[f"probability_{zone}"] for zone in ("acceptable", "alarp", "unacceptable")
    ) == pytest.approx(1)
    assert assumption(result, "not_drawn").value == "fire_passenger_per_km"


def test_a_seed_fixes_the_result():
    again = assess(parse_asset(MURANO), evidence(spread=2))
    assert again == murano(spread=2) != murano(spread=2, sampling={"seed": 1})


def test_rates_without_intervals_give_none():
    result = murano()
    assert ends(result, "expected_fatalities_per_year") == [None, None]
    assert "No rate has an interval" in assumption(result, "interval").note


def test_the_excess_is_valued_as_in_table_23():
    result = murano()
    excess = result.values["excess_fatalities_per_km_year"]
    n = np.linspace(1, 400, 400_000)
    exceeded = sum(item.frequency_per_year * (item.fatalities >= n) for item in result.scenarios) / 1.148
    assert excess == pytest.approx(np.trapezoid(np.maximum(exceeded - 6.82e-5 / n**1.54, 0), n), rel=1e-3)
    assert result.values["justified_spend_eur"] == pytest.approx(excess * 1_851_850 * 100 * 10 * 1.148)
    for name in ("alarp_stretches", "alarp_scenarios"):
        assert sum(row["excess_fatalities_per_km_year"] for row in table(result, name)) == pytest.approx(
            excess, rel=0.01
        )


def test_changes_are_appraised_with_unrounded_deaths():
    ban = {
        "name": "Ban",
        "life_years": 1,
        "maintenance_eur_per_year": 1e5,
        "sets": {"dangerous_goods_share": 0},
    }
    result = murano(changes=[ban, CHANGE])
    before, after = (murano(whole_fatalities=False, **keys) for keys in ({}, ban["sets"]))
    derailments = sum(item.fatalities_per_year for item in before.scenarios if item.code[0] == "D")
    banned, repaired = table(result, "changes")
    saved = before.values["expected_fatalities_per_year"] - after.values["expected_fatalities_per_year"]
    assert banned["fatalities_prevented_per_year"] == pytest.approx(saved)
    assert result.values["benefit_cost_ratio"] == pytest.approx(0.25 * derailments * 1_851_850 / 1000)
    assert (banned["reasonably_practicable"], repaired["reasonably_practicable"]) == (False, True)
    assert result.reason.endswith("reasonably practicable: Track work.")
    assert result.actions == ("Carry out 'Track work', which is reasonably practicable (1.4.2).",)
    assert "benefit_cost_ratio" not in before.values


def test_the_worst_traffic_case_gives_the_verdict():
    busy = [train | {"per_day": 30 * train["per_day"]} for train in MURANO["trains"]]
    result = murano(traffic_cases=[{"name": "long term", "trains": busy, "dangerous_goods_share": 0.2}])
    alone = murano(trains=busy, dangerous_goods_share=0.2)
    assert table(result, "traffic_cases")[1]["individual_risk"] == alone.values["individual_risk"]
    assert result.values == murano().values
    assert result.verdict == "unacceptable" and "long term" in result.reason
    assert table(result, "screening")[0]["answer"] == "no"


def test_screening_says_only_what_it_knows():
    result = murano(site_features=None, dangerous_goods_share=0)
    assert [row["answer"] for row in table(result, "screening")] == [
        "yes",
        "to check",
        "yes",
        "to check",
        "to check",
    ]
    assert table(murano(length_m=900), "screening")[-1]["answer"] == "to check"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"exits_m": [1200]}, "key exits_m: an exit lies outside the tunnel, at 1200 m"),
        ({"gates": {"secondary_collision": 1.1}}, "key gates.secondary_collision"),
        ({"fires": {"diesel": {"passing_train": -1}}}, "key fires.diesel.passing_train"),
        ({"gates": {"secondary_colision": 0.1}}, "Did you mean secondary_collision"),
        ({"trains": []}, "key trains: no train"),
        ({"trains": [FREIGHT_TRAINS[0] | {"passengers": 9}]}, "freight train has passengers"),
        ({"changes": [CHANGE | {"sets": {"fires": {"lack_of_oxygen": False}}}]}, "cannot set fires.lack_of"),
        ({"rescue_stations": [{"position_m": 1200}]}, "rescue station lies outside the tunnel, at 1200 m"),
        ({"fans": {"start_s": 60}}, "key fans.speed_m_s"),
        ({"track_type": "yard"}, "key track_type"),
        ({"changes": [CHANGE | {"sets": {"mean_train": False}}]}, "cannot set mean_train"),
        ({"changes": [CHANGE | {"sets": {"long_distance_factor": True}}]}, "cannot set long_distance_factor"),
        ({"track_spacing_m": None}, "key track_spacing_m"),
        ({"single_track_m": 2000}, "key single_track_m"),
        ({"individual_criterion": {"attention": 1}}, "key individual_criterion"),
        ({"traffic_cases": [{"name": "b", "trains": []}]}, r"key traffic_cases\[1\].trains"),
        ({"changes": [CHANGE, CHANGE]}, "already in use"),
        ({"changes": [CHANGE | {"prevents": {}}]}, "does nothing"),
        (
            {"changes": [CHANGE | {"sets": {"exits_m": [-5]}}]},
            r"changes\[1\].sets.exits_m: an exit lies outside",
        ),
        ({"changes": [CHANGE | {"sets": {"alarp": {}}}]}, "cannot set alarp"),
    ],
)
def test_impossible_input_is_refused_by_name(keys, words):
    with pytest.raises(InputError, match=words):
        murano(**keys)
