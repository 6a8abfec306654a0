"""Synthetic structures that a lenient reading would pass. Expected values are the clauses that are named."""

import tomllib
from itertools import pairwise
from pathlib import Path

import pytest
from structures import FREIGHT, PASSENGER, WALL, assessed, network

from railrisk.domain.errors import InputError
from railrisk.models.risk.evidence import Rate
from railrisk.models.risk.registry import assess, parse_asset
from railrisk.models.risk.structure_impact.scope import area_limit
from railrisk.reports.html.asset_page import asset_report

NO_FREIGHT = {"class": "freight", "per_day": 0}
QUIET = {"use": "road_low", "switches": False, "tracks": 1, "trains": [PASSENGER | {"per_day": 10}]}


def case(name, **changes):
    document = tomllib.loads((Path(__file__).parent / "cases" / f"{name}.toml").read_text())
    return assess(parse_asset(document | changes))


def says(sentences, *words):
    return any(all(word in sentence for word in words) for sentence in sentences)


def choices(result):
    return {row["measures"]: (row["passes"], row["choice"]) for row in result.summary()["tables"]["measures"]}


def test_an_ordinary_safe_structure_has_no_caution_and_no_action():
    result = assessed(**QUIET)
    assert (result.verdict, result.cautions, result.actions) == ("acceptable", (), ())


def test_the_assessed_speed_and_traffic_are_the_limits_of_operation():
    result = case("report_omits_inputs")
    limits = {item.name: item.value for item in result.operating_limits}
    assert limits["highest speed of passenger trains"] == 143
    assert limits["most passenger trains, as a yearly mean"] == 137
    assert limits["most freight trains, as a yearly mean"] == 0
    assert limits["shortest distance to a switch"] == 143**2 / 80
    assert all(text in asset_report(result) for text in (">143<", ">137<", "4.37"))


def test_the_inputs_have_the_values_that_were_used():
    result = assessed(
        trains=[{"class": "passenger", "speed_kmh": 120}], measures=[WALL, {"type": "platform"}]
    )
    inputs = {item.key: (item.value, item.unit, item.basis) for item in result.inputs}
    assert inputs["trains[1].per_day"] == (200, "per day", "default")
    assert inputs["trains[1].passengers"] == (300, "per train", "default")
    assert inputs["trains[1].speed_kmh"] == (120, "km/h", "given")
    assert inputs["measures[1].failure_probability"] == (0.5, "", "default")
    assert inputs["measures[2].achieves"] == ("robust", "", "default")
    assert inputs["economics.prevented_fatality_eur"] == (1_913_000, "EUR", "default")


def test_the_sheet_has_each_value_of_the_standard():
    """d, b, c and t by the formulas of 4.1.1, for 160 km/h and 4 m."""
    result = assessed(network(), network="XX", measures=[WALL])
    steps = {step.quantity: step.value for step in result.calculation}
    b = 160**0.55
    expected = {
        "Passenger trains: path after derailing, d": 320,
        "Passenger trains: greatest sideways deviation, b": b,
        "Passenger trains: exposed length, c": 320 / b * (b - 4),
        "Passenger trains: deviation below 60 km/h, t": 4 * 45 / (320 - 45),
        "Passenger trains: derailment, P1 at the rate of table 1": 2.5e-8 * 320 * 150 * 365e-3,
        "Passenger trains: derailment, P1": result.values["p1_passenger"],
        "containment_wall: benefit over cost": result.values["benefit_cost_ratio"],
    }
    assert {name: steps[name] for name in expected} == pytest.approx(expected)
    frequency = next(value for name, value in steps.items() if name.startswith("F at N"))
    assert frequency / steps["Upper limit line at that N"] == pytest.approx(steps["F-N ratio"])
    assert all(step.clause and step.working for step in result.calculation)


def test_a_reasonably_practicable_measure_is_required():
    result = case("alarp_must_act")
    assert result.verdict == "alarp" and says([result.reason], "remove_switches", "required")
    assert says(result.actions, "Take remove_switches + containment_wall", "cannot be combined")
    assert choices(result)["none"] == (False, "")
    assert choices(result)["remove_switches + containment_wall"] == (True, "cheapest that passes, required")


def test_what_is_required_among_measures_of_several_sorts():
    def required(*measures):
        found = choices(case("alarp_must_act", measures=list(measures)))
        return [name for name, (_, choice) in found.items() if "required" in choice]

    free = {"maintenance_eur_per_year": 0}
    assert required(WALL) == []
    assert required(WALL | {"investment_eur": 0} | free) == ["containment_wall"]
    removal = {"type": "remove_structure", "maintenance_eur_per_year": 10_000}
    assert required(removal, {"type": "remove_switches", "maintenance_eur_per_year": 100}) == [
        "remove_switches"
    ]
    slower = {"type": "speed_limit", "speed_kmh": 159, "maintenance_eur_per_year": 3000}
    rails = {"type": "check_rails", "maintenance_eur_per_year": 1000}  # they count only below 160 km/h
    assert required(slower, rails) == ["speed_limit (159 km/h) + check_rails"]


def test_an_acceptable_structure_requires_no_measure_however_cheap():
    result = assessed(**QUIET, measures=[{"type": "containment_wall", "maintenance_eur_per_year": 0}])
    assert result.actions == () and choices(result)["none"] == (True, "cheapest that passes")


def test_a_measure_without_a_cost_cannot_be_ruled_out():
    assert says(case("alarp_must_act", measures=[{"type": "remove_switches"}]).cautions, "has no cost")


def test_an_index_needs_an_area_and_is_at_least_3_6():
    with pytest.raises(InputError, match=r"no index below 3\.6"):
        case("index_without_area")
    result = case("index_without_area", reliability_index=3.6)
    assert result.values["collapse_limit_per_year"] == 1e-6 and says(result.cautions, "is not used")


def test_the_limit_has_no_cliff_at_10000_m2():
    assert case("dense_9999").values["collapse_limit_per_year"] == pytest.approx(1e-6, rel=1e-3)
    for is_dense in (True, False):
        limits = [area_limit(1.01**step, is_dense) for step in range(1300)]
        assert (limits[0], limits[-1]) == (1e-4, 1e-6)
        assert all(0.98 * larger < smaller <= larger for larger, smaller in pairwise(limits))


@pytest.mark.parametrize("name", ["class_a_road", "footbridge"])
def test_class_a_and_footbridges_have_the_strictest_limit(name):
    result = case(name)
    assert (result.values["collapse_limit_per_year"], result.verdict) == (1e-6, "unacceptable")


def test_rails_do_not_count_on_a_line_that_is_too_fast_for_them():
    result, bare = case("rails_on_high_speed_line"), case("rails_on_high_speed_line", measures=[])
    assert result.scenarios == bare.scenarios and says(result.cautions, "barriers_by_train", "ALARP")
    chosen = case("rails_on_high_speed_line", barriers_by_train=True)
    assert chosen.values["p1_freight"] == pytest.approx(bare.values["p1_freight"] / 2)
    assert chosen.values["p1_passenger"] == bare.values["p1_passenger"]


def test_a_platform_does_not_remove_all_collapse_unless_the_user_says_so():
    result = case("platform_default")
    assert not choices(result)["platform"][0] and says(result.cautions, "`achieves`")
    wall = case("platform_default", measures=[WALL | {"type": "protection_wall"}])
    assert choices(wall)["protection_wall"][0] and says(wall.cautions, "`achieves`", "P3 = 0")


@pytest.mark.parametrize("changes", [{}, {"support_distance_m": 8}])
def test_a_support_at_the_end_of_a_track_cannot_be_judged(changes):
    result = case("track_end", **changes)
    assert result.verdict == "undetermined" and says(result.actions, "buffer stop")
    assert case("track_end", resists_impact=True, **changes).verdict in ("acceptable", "out_of_scope")


def test_damage_is_no_clearance():
    assert assessed(damage_level="N3").verdict == "undetermined"
    far = assessed(damage_level="N3", support_distance_m=9)
    assert far.verdict == "out_of_scope" and says(far.cautions, "N3")


def test_a_second_track_cannot_improve_the_verdict_without_a_caution():
    """P2 of 4.1.1 falls when half of the same trains move to the far track."""

    def on(tracks, per_day):
        return assessed(
            use="motorway", switches=False, tracks=tracks, trains=[PASSENGER | {"per_day": per_day}]
        )

    assert (on(1, 20).verdict, on(2, 20).verdict) == ("unacceptable", "acceptable")
    assert says(on(2, 20).cautions, "nearest track alone", "would be unacceptable")
    assert on(2, 5).cautions == ()


def test_more_freight_cannot_buy_a_pass():
    """Local rates put the passenger trains just over the upper line. By P5, freight brings them under it."""

    def at(rate_per_km, freight):
        evidence = network(Rate(rate_per_km, "synthetic"), Rate(1e-12, "synthetic"))
        trains = [PASSENGER | {"speed_kmh": 300, "per_day": 110}, freight]
        return assessed(evidence, network="XX", switches=False, resists_impact=True, trains=trains)

    rate_per_km = 1.02e-8 / at(1e-8, NO_FREIGHT).values["fn_limit_ratio"]
    alone, mixed = at(rate_per_km, NO_FREIGHT), at(rate_per_km, FREIGHT | {"per_day": 150, "speed_kmh": 40})
    assert mixed.values["fn_limit_ratio"] < 1 < alone.values["fn_limit_ratio"]
    assert mixed.values["checked_fn_limit_ratio"] == pytest.approx(alone.values["fn_limit_ratio"])
    assert mixed.verdict == "unacceptable" and says(mixed.cautions, "own figure gives ALARP", "P5")


def test_tolls_below_one_death_still_count():
    """On a single track without collapse, only Sz15 and Sz18 remain, with 0.04 and 0.02 deaths."""
    result = assessed(tracks=1, resists_impact=True, trains=[FREIGHT | {"per_day": 300, "speed_kmh": 160}])
    assert (result.values["fn_limit_ratio"], result.verdict) == (0, "alarp")
    assert result.values["checked_fn_limit_ratio"] == pytest.approx(
        result.values["expected_fatalities_per_year"] / 1e-2
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"switches": False, "trains": [PASSENGER, FREIGHT | {"per_day": 42}]}, "within 10% of the limit"),
        ({"switches": False, "trains": [PASSENGER, NO_FREIGHT]}, "`densely_occupied` is not given"),
        ({"switches": False, "trains": [PASSENGER]}, "No freight train is listed"),
        ({"trains": [{"class": "passenger", "speed_kmh": 100}, NO_FREIGHT]}, "default of 200 trains"),
        ({"use": "motorway", "trains": [FREIGHT | {"speed_kmh": 75, "per_day": 200}]}, "has a step"),
        ({"support_distance_m": 5.35}, "Check the distance"),
    ],
)
def test_a_caution(changes, words):
    assert says(assessed(**changes).cautions, words)


def test_the_caution_of_a_local_rate_reaches_the_result():
    assert says(assessed(network(), network="XX", track_type="main").cautions, "no rate for main track")
