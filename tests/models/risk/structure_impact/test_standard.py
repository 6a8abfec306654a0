"""ADIF NAP 2-0-1.4 has no worked example. Expected values are its tables, or its formulas written out here."""

from itertools import product
from statistics import NormalDist

import pytest
from hypothesis import given
from hypothesis import strategies as st
from structures import FREIGHT, NO_SWITCHES, PASSENGER, WALL, assessed, network, structure

from railrisk.domain.errors import InputError
from railrisk.models.risk.registry import assess_many
from railrisk.models.risk.scenarios import expected_fatalities_per_year


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def deaths(result):
    return {item.code: item.fatalities for item in result.scenarios}


def assumed(result):
    return {item.name: (item.value, item.basis) for item in result.assumptions}


def as_printed(rate, speed, per_day, a, tracks):
    """P1, P2 and P3 of 4.1.1, symbol for symbol."""
    d, b = speed**2 / 80, speed**0.55
    c = d / b * (b - a) if b > a else 0
    p1 = rate * d * per_day * 365 * 1e-3
    if tracks == 1:
        p2 = ((b - a) / b) ** 2 * 0.5 * c / d
    else:
        p2 = (((b - a) / b) ** 2 + (max(b - (a + 4.2), 0) / b) ** 2) * 0.25 * c / d
    t = a * 45 / (d - 45) if speed > 60 else float("inf")
    p3 = 1 - 2 / 3 * (t * (2 * b - 2 * a - t) / (b - a) ** 2) if b - t - a > 0 else 0
    return p1, p2, p3


def test_the_example_against_values_recomputed_independently():
    result = assessed()
    recomputed = {
        "p1_passenger": 4.380e-4,
        "p2_passenger": 0.15405,
        "p3_passenger": 0.93095,
        "p1_freight": 5.7031e-4,
        "p2_freight": 0.10013,
        "p3_freight": 0.69647,
        "collapse_per_year": 1.0259e-4,
        "collapse_limit_per_year": 1e-5,
    }
    assert {name: result.values[name] for name in recomputed} == close(recomputed, 1e-4)
    assert result.verdict == "unacceptable"


def test_the_published_value_of_a_prevented_fatality():
    values = assessed().values
    assert values["prevented_fatality_eur"] == close(2_195_550, 2e-5)  # printed from a rounded 14.77%
    money = 1.5 * 1_913_000 * 26_441 / 23_038 * values["expected_fatalities_per_year"]
    assert values["risk_eur_per_year"] == close(money)
    updated = assessed(economics={"current_index": 2 * 23_038}).values
    assert updated["prevented_fatality_eur"] == close(2 * 1_913_000)


def test_an_index_on_a_base_of_100_is_not_taken_for_gdp_per_head():
    with pytest.raises(InputError, match="current_index"):
        assessed(economics={"current_index": 114.77})
    values = assessed(economics={"base_index": 100, "current_index": 114.77}).values
    assert values["prevented_fatality_eur"] == close(2_195_550, 1e-6)  # published


@pytest.mark.parametrize(("speed", "tracks"), list(product((10, 45, 60, 61, 70, 75, 120, 300), (1, 2))))
def test_the_formulas_at_every_kind_of_speed(speed, tracks):
    values = assessed(tracks=tracks, switches=False, trains=[PASSENGER | {"speed_kmh": speed}]).values
    found = tuple(values[f"p{step}_passenger"] for step in (1, 2, 3))
    assert found == close(as_printed(0.25e-8, speed, 150, 4.0, tracks))
    assert values["expected_fatalities_per_year"] > 0  # annex 4: without collapse, risk remains


def test_the_18_scenarios():
    result, expected = assessed(), []
    for rate, speed, per_day in ((2.5e-8, 160, 150), (25e-8, 100, 50)):
        p1, p2, p3 = as_printed(rate, speed, per_day, 4.0, 2)
        firsts, seconds = (p2 * p3, p2 * (1 - p3), 1 - p2), (0.2 * 0.75, 0.2 * 0.25, 0.8)
        expected += [p1 * first * second for first in firsts for second in seconds]
    assert [item.code for item in result.scenarios] == [f"Sz{number}" for number in range(1, 19)]
    assert [item.frequency_per_year for item in result.scenarios] == close(expected)
    table_7 = [27, 18, 14, 20, 12, 10, 16, 10, 5, 7, 2, 2, 5, 0.2, 0.02, 4, 0.2, 0.01]
    assert list(deaths(result).values()) == table_7


def test_table_7_between_its_speeds_and_for_fuller_trains():
    trains = [PASSENGER | {"speed_kmh": 195, "passengers": 600}, FREIGHT | {"speed_kmh": 140}]
    found = deaths(assessed(trains=trains, scale_second_train=False))
    assert (found["Sz1"], found["Sz10"], found["Sz11"]) == close((2 * (27 + 56) / 2, 10, 2.5))
    found = deaths(assessed(trains=trains))
    assert (found["Sz10"], found["Sz11"], found["Sz16"]) == close((20, 2.5, 10))
    assert deaths(assessed(trains=[PASSENGER | {"passengers": 30}]))["Sz1"] == 27


@pytest.mark.parametrize(
    ("tracks", "per_day", "p4"), [(1, 300, 0), (2, 100, 0.1), (2, 101, 0.2), (4, 101, 0.2)]
)
def test_p4(tracks, per_day, p4):
    assert assessed(tracks=tracks, trains=[PASSENGER | {"per_day": per_day}]).values["p4"] == p4


def test_p4_and_p5_can_be_given():
    result = assessed(gates={"secondary_collision": 0.05, "struck_train_is_passenger": 0})
    assert (result.values["p4"], result.values["p5_passenger"]) == (0.05, 0)
    assert assumed(result)["secondary_collision"] == (0.05, "override")


@pytest.mark.parametrize(("tracks", "per_day"), [(1, 100), (2, 200)])
def test_the_default_traffic(tracks, per_day):
    result = assessed(tracks=tracks, trains=[{"class": "passenger", "speed_kmh": 160}])
    assert result.values == assessed(tracks=tracks, trains=[PASSENGER | {"per_day": per_day}]).values
    assert assumed(result)["trains_per_day"] == (per_day, "default")


def test_trains_of_one_class_at_two_speeds_add_up():
    slow = PASSENGER | {"speed_kmh": 90}
    both, *alone = (assessed(trains=trains).values for trains in ([PASSENGER, slow], [PASSENGER], [slow]))
    for name in ("collapse_per_year", "expected_fatalities_per_year", "p1_passenger"):
        assert both[name] == close(sum(values[name] for values in alone))
    assert both["p1_passenger"] * both["p2_passenger"] * both["p3_passenger"] == close(
        both["collapse_per_year"]
    )


def test_robustness():
    plain = assessed().values["collapse_per_year"]
    assert assessed(robust=True).values["collapse_per_year"] == close(plain / 2)
    assert assessed(resists_impact=True).values["collapse_per_year"] == 0


@pytest.mark.parametrize(("gauge", "distance_m"), [("iberian", 5.3), ("standard", 5.0), ("metre", 4.4)])
def test_the_scope_ends_at_the_distance_for_the_gauge(gauge, distance_m):
    assert assessed(gauge=gauge, support_distance_m=distance_m - 0.01).verdict != "out_of_scope"
    result = assessed(gauge=gauge, support_distance_m=distance_m, network="needs no rates")
    assert (result.verdict, result.values) == ("out_of_scope", {}) and f"{distance_m:g} m" in result.reason


def test_the_other_conditions_of_the_scope():
    assert assessed(on_columns=False).verdict == "out_of_scope"
    assert "risk is unknown" in assessed(damage_level="N3").reason
    assert [structure(damage_level=level).damage_level for level in ("n3", 3)] == ["N3", "N3"]
    assert assessed(damage_level="N2").values == assessed().values
    assert assumed(assessed())["damage_level"] == ("N2", "default")


@pytest.mark.parametrize(
    ("keys", "limit"),
    [
        ({"use": "railway"}, 1e-6),
        ({"use": "motorway"}, 1e-6),
        ({"use": "road_low"}, 1e-4),
        ({"use": "road_low", "densely_occupied": True}, 1e-6),
        ({"use": "building"}, 1e-6),
        ({"use": "building", "collapsed_area_m2": 50}, 1e-6),
        ({"use": "footbridge"}, 1e-6),
        ({"use": "road_low", "structure_class": "A"}, 1e-6),
        ({"use": "road_medium", "structure_class": "A", "reliability_index": 3.6, "collapsed_area_m2": 50}, 1e-5),
        ({"use": "building", "reliability_index": 4.27}, 1e-6),
        ({"use": "building", "reliability_index": 4.27, "collapsed_area_m2": 0}, 1e-6),
        ({"use": "building", "reliability_index": 4.27, "collapsed_area_m2": 900}, NormalDist().cdf(-4.27)),
        ({"use": "building", "reliability_index": 3.6, "collapsed_area_m2": 50}, 1e-4),
        ({"use": "building", "reliability_index": 4, "densely_occupied": True}, 1e-6),
        ({"use": "building", "reliability_index": 4, "densely_occupied": True, "collapsed_area_m2": 10_000}, 1e-6),
        ({"use": "building", "reliability_index": 4, "densely_occupied": True, "collapsed_area_m2": 300}, NormalDist().cdf(-4)),
    ],
)  # fmt: skip
def test_the_collapse_limit(keys, limit):
    assert assessed(**keys).values["collapse_limit_per_year"] == close(limit, 1e-6)


@pytest.mark.parametrize(
    ("distance_m", "speed_kmh", "keys", "expected"),
    [
        (2.9, 100, {}, (1, None, None, None)),
        (3.0, 100, {}, (1, None, 4000, 1500)),
        (5.0, 120, {}, (2, 1, 4000, 1500)),
        (4.0, 121, {}, (2, None, None, None)),
        (4.0, 50, {}, (2, 2, 4000, 1500)),
        (4.0, 20, {"siding": True}, (2, 3, 4000, 1500)),
        (4.0, 20, {"track_end": True}, (3, None, None, None)),
        (6.0, 100, {}, (None, None, 0, 0)),
    ],
)
def test_class_a_zones_groups_and_forces(distance_m, speed_kmh, keys, expected):
    trains = [PASSENGER | {"speed_kmh": speed_kmh}]
    (table,) = assessed(use="building", support_distance_m=distance_m, trains=trains, **keys).tables
    assert table.rows == (expected,)


SLOW_LIMIT = {"type": "speed_limit", "speed_kmh": 70}
QUIET = {"use": "road_low", "switches": False, "trains": [PASSENGER | {"per_day": 20}]}


@pytest.mark.parametrize(
    ("name", "with_keys", "without_keys"),
    [
        ("densely_occupied", {}, {"use": "railway"}),
        ("track", {"use": "building"}, {"use": "building", "siding": False}),
        ("switches_at_max_speed", QUIET, QUIET | {"switches": True}),
        ("no_collapse_up_to_kmh", QUIET | {"measures": [SLOW_LIMIT]}, QUIET),
        ("traffic_limit", {"measures": [{"type": "traffic_limit", "per_day": 9}]}, {}),
        (
            "move_supports",
            {"measures": [{"type": "move_supports", "support_distance_m": 5.3}]},
            {"measures": [{"type": "move_supports", "support_distance_m": 5.2}]},
        ),
    ],
)
def test_an_assumption_is_stated_where_the_result_rests_on_it(name, with_keys, without_keys):
    assert name in assumed(assessed(**with_keys)) and name not in assumed(assessed(**without_keys))


def test_no_assumption_is_stated_twice():
    trains = [PASSENGER | {"speed_kmh": speed, "passengers": 50} for speed in (40, 50)]
    names = [item.name for item in assessed(trains=trains, measures=[WALL, WALL]).assumptions]
    assert len(names) == len(set(names))


def test_the_measures_have_the_standards_ratio_beside_the_local_one():
    def ratios(result, column):
        return [row[column] for row in result.summary()["tables"]["measures"]]

    local, standard = assessed(network(), network="XX", measures=[WALL]), assessed(measures=[WALL])
    assert ratios(local, "standard_benefit_cost_ratio") == ratios(standard, "benefit_cost_ratio")
    assert ratios(local, "benefit_cost_ratio") != ratios(standard, "benefit_cost_ratio")


def test_a_network_gives_the_rates_and_the_standards_result_stands_beside_it():
    local, standard = assessed(network(), network="XX").values, assessed().values
    assert local["p1_passenger"] == close(as_printed(5e-9 * 42 / 52 * 10, 160, 150, 4, 2)[0])
    plain = assessed(network(), network="XX", switches=False).values
    assert plain["p1_freight"] == close(as_printed(5e-8 * 39 / 59, 100, 50, 4, 2)[0])
    for name in ("collapse_per_year", "expected_fatalities_per_year", "fn_limit_ratio", "p1_freight"):
        assert local[f"standard_{name}"] == standard[name]


def test_low_local_rates_do_not_excuse_a_failure_by_the_standards():
    rates = {"derailment_passenger_per_km": 1e-12, "derailment_freight_per_km": 1e-12}
    result = assessed(network(), network="XX", rates=rates)
    verdicts = {item.name: item.verdict for item in result.indicators}
    assert (verdicts["collapse_per_year"], result.verdict) == ("acceptable", "unacceptable")
    assert result.values["max_speed_kmh"] == assessed().values["max_speed_kmh"]


def test_a_network_without_rates_is_refused_with_the_keys_that_could_stand_in():
    with pytest.raises(InputError) as error:
        assessed(network(), network="YY")
    keys = [problem.key for problem in error.value.problems]
    assert keys == ["rates.derailment_passenger_per_km", "rates.derailment_freight_per_km"]


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"support_distance_m": 0.5}, "key support_distance_m"),
        ({"support_distance_m": 400}, "in metres"),
        ({"damage_level": "severe"}, "such as N1"),
        ({"tracks": 0}, "key tracks"),
        ({"trains": []}, "key trains"),
        ({"trains": [PASSENGER | {"per_day": 0}]}, "key trains"),
        ({"trains": [PASSENGER | {"speed_kmh": 301}]}, "key trains[1].speed_kmh"),
        ({"trains": [PASSENGER, FREIGHT | {"speed_kmh": 161}]}, "key trains[2].speed_kmh"),
        ({"trains": [PASSENGER | {"speed_kmh": float("nan")}]}, "key trains[1].speed_kmh"),
        ({"trains": [FREIGHT | {"passengers": 3}]}, "key trains[1].passengers"),
        ({"trains": [PASSENGER, {"class": "freight", "speed_kmh": 80}]}, "only some trains"),
        ({"reliability_index": 4}, "key reliability_index"),
        ({"trains": [{"class": "passenger", "per_day": 5}]}, "key trains[1].speed_kmh"),
        ({"tracks": 1, "gates": {"secondary_collision": 0.1}}, "key gates"),
        ({"measures": [{"type": "check_rail"}]}, "key measures[1].type"),
        ({"measures": [{"type": "speed_limit"}]}, "speed_kmh"),
        ({"measures": [WALL | {"speed_kmh": 80}]}, "speed_kmh"),
        ({"measures": [NO_SWITCHES | {"installed": True}]}, "installed"),
        ({"measures": [{"type": "platform", "investment_eur": 1}]}, "life_years"),
        ({"measures": [{"type": "move_supports", "support_distance_m": 1}]}, "the new distance"),
        ({"measures": [WALL] * 15}, "more than 14"),
    ],
)
def test_impossible_input_is_refused_by_name(changes, place):
    with pytest.raises(InputError) as error:
        structure(**changes)
    assert place in str(error.value)


SITES = st.fixed_dictionaries(
    {
        "tracks": st.integers(1, 3),
        "support_distance_m": st.floats(0.9, 5.2),
        "switches": st.booleans(),
        "trains": st.tuples(
            *(
                st.fixed_dictionaries(
                    {"class": st.just(name), "per_day": st.floats(0.01, 400), "speed_kmh": st.floats(1, top)}
                )
                for name, top in (("passenger", 300), ("freight", 160))
            )
        ),
    }
)


@given(SITES)
def test_the_arrays_agree_with_the_shared_tree_and_curve(site):
    result = assessed(**site)
    values, verdicts = result.values, {item.name: item.verdict for item in result.indicators}
    assert all(0 <= item.value <= 1 for item in result.indicators if item.unit == "probability")
    frequencies = [item.frequency_per_year for item in result.scenarios]
    by_tree = {item.id: item.frequency_per_year for tree in result.trees for item in tree.scenarios()}
    assert {item.id: item.frequency_per_year for item in result.scenarios} == close(by_tree)
    assert sum(frequencies) == close(values["p1_passenger"] + values["p1_freight"])
    assert sum(frequencies[:3] + frequencies[9:12]) == close(values["collapse_per_year"])
    assert expected_fatalities_per_year(result.scenarios) == close(values["expected_fatalities_per_year"])
    assert result.fn_criterion.verdict(result.fn_curve) == verdicts["fn_limit_ratio"]
    corners = [point for point in result.fn_curve if point.fatalities >= 1]
    ratio = max(point.frequency_per_year / (1e-2 * point.fatalities**-1.5) for point in corners)
    assert values["fn_limit_ratio"] == close(ratio)


@given(SITES, st.floats(0.001, 0.099), st.floats(1.001, 3))
def test_collapse_never_rises_with_distance_or_falls_with_traffic(site, further_m, growth):
    busier = [train | {"per_day": train["per_day"] * growth} for train in site["trains"]]
    changes = [{"support_distance_m": site["support_distance_m"] + further_m}, {}, {"trains": busier}]
    batch = assess_many([structure(**site | change) for change in changes])
    further, now, busy = batch.indicators.filter(indicator="collapse_per_year")["value"]
    assert further <= now <= busy
