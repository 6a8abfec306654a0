"""Tunnels unlike the example: each kind of train has its own branch, and no added train earns a pass."""

from dataclasses import replace

import pytest
from murano import MURANO, SHORT, case, case_keys, cautioned, evidence, murano, table, total

from railrisk.models.risk.evidence import Rate
from railrisk.models.risk.fn_curve import FnPoint, fn_curve
from railrisk.models.risk.registry import assess, parse_asset
from railrisk.models.risk.scenarios import Scenario

FAST = {"class": "long_distance", "per_day": 10, "speed_kmh": 200, "passengers": 400}
SLOW = {"class": "regional", "per_day": 90, "speed_kmh": 80, "passengers": 200}
SERIOUS_PER_KM = 4.65e-9 * 42 / 52 * 9 / 52


def test_a_mean_toll_below_one_is_the_probability_of_one_death():
    scenarios = [Scenario("a", "a", 10, 0.02), Scenario("b", "b", 1, 3), Scenario("c", "c", 5, 0)]
    assert fn_curve(scenarios, whole_people=True) == (FnPoint(1, 1.2), FnPoint(3, 1))
    assert fn_curve(scenarios) == (FnPoint(0.02, 11), FnPoint(3, 1))


@pytest.mark.parametrize("keys", [{}, {"whole_fatalities": True}, {"mean_train": True}])
def test_drivers_count(keys):
    assert case("freight_always_acceptable", **SHORT, **keys).verdict == "unacceptable"


def test_a_freight_tunnel_has_an_excess_to_value_and_can_be_acceptable():
    result = case("freight_always_acceptable", **SHORT)
    first_death = result.fn_curve[0].frequency_per_year
    assert first_death == pytest.approx(total(result) / 2, rel=0.001)
    assert result.values["excess_fatalities_per_km_year"] == pytest.approx(first_death, rel=0.001)
    assert case("freight_always_acceptable", **SHORT, rates=None).verdict == "acceptable"


def test_slow_trains_add_their_own_risk_and_leave_the_largest_toll():
    before = case("slow_trains_added", **SHORT)
    after = case(
        "slow_trains_added", **SHORT, trains=case_keys("slow_trains_added")["traffic_cases"][0]["trains"]
    )
    per_daily_train = SERIOUS_PER_KM * 365 * 2
    assert total(before) == pytest.approx(60 * per_daily_train * 422 * 0.05, rel=0.005)
    assert total(after) - total(before) == pytest.approx(40 * per_daily_train * 62 * 0.014, rel=0.05)
    assert after.fn_curve[-1].fatalities == before.fn_curve[-1].fatalities
    assert table(before, "changes")[0]["fatalities_prevented_per_year"] < 0


@pytest.mark.parametrize("has_factor", [False, True])
def test_one_more_train_adds_a_little_risk(has_factor):
    result = case("one_more_train", **SHORT, long_distance_factor=has_factor)
    design, more = (row["expected_fatalities_per_year"] for row in table(result, "traffic_cases"))
    assert 1.01 < more / design < 1.02
    assert not table(result, "changes")[0]["reasonably_practicable"]
    assert cautioned(result, "`long_distance_factor` multiplies") == has_factor


def test_trains_that_thin_out_a_mean_train_are_no_gain():
    result = case("slow_trains_added", **SHORT, mean_train=True)
    assert cautioned(result, "has more trains, but less risk")
    assert table(result, "changes")[0]["fatalities_prevented_per_year"] <= 0


def test_the_curve_shows_the_fullest_train():
    deaths = {item.fatalities for item in case("fds_dense", fires=None).scenarios if item.code == "Dg1"}
    assert sorted(deaths) == pytest.approx([182 * (0.0002 * 160 - 0.01), 422 * (0.0002 * 185 - 0.01)])


def test_an_entry_split_in_two_changes_nothing():
    halves = [SLOW | {"per_day": 45}] * 2
    one, two = (case("twin10", **SHORT, trains=[FAST, *rest]) for rest in ([SLOW], halves))
    assert one.scenarios == two.scenarios


def test_safe_trains_do_not_hide_the_risk_on_a_fast_one():
    result = case(
        "twin10",
        **SHORT,
        trains=[FAST, SLOW],
        fn_criterion=MURANO["fn_criterion"] | {"lower_intercept": 5e-3},
    )
    assert result.values["highest_individual_risk"] == pytest.approx(SERIOUS_PER_KM * 0.03, rel=0.01, abs=0)
    assert result.values["individual_risk"] < 1e-11 and result.verdict == "alarp"
    assert cautioned(result, "on the trains 'long distance 1'")


def test_an_individual_risk_that_comes_from_the_drivers_says_so():
    trains = [SLOW | {"per_day": 2, "passengers": 20}, {"class": "freight", "per_day": 20, "speed_kmh": 80}]
    result = case("twin10", **SHORT, trains=trains, dangerous_goods_share=0)
    assert result.values["highest_individual_risk"] < 1e-11 < result.values["individual_risk"]
    assert cautioned(result, "deaths of drivers")


def test_an_ordinary_safe_tunnel_is_acceptable_without_cautions():
    result = case("twin10", **SHORT, trains=[SLOW | {"per_day": 30, "speed_kmh": 100}])
    assert (result.verdict, result.cautions, result.actions) == ("acceptable", (), ())


def test_a_default_that_decides_and_a_figure_near_its_limit_get_cautions():
    trains = [
        {"class": "regional", "per_day": 120, "speed_kmh": 100}
    ]  # 120 x 365 x 6.5e-10 x 1.82^2 = 9.4e-5
    result = case("twin10", **SHORT, trains=trains)
    assert result.verdict == "acceptable"
    assert cautioned(result, "`passengers` is not given") and cautioned(
        result, "within 10% of the limit of 1.00e-4"
    )


def test_more_room_between_the_tracks_never_adds_risk():
    spacings = [3.6, 4, 4.15, 4.5, 5.2, 5.6]
    risks = [
        total(murano(track_spacing_m=spacing, gates=None, whole_fatalities=False)) for spacing in spacings
    ]
    assert risks == sorted(risks, reverse=True)


def test_the_rate_is_that_of_the_track_and_its_caution_is_given_once():
    series = ("IT-RFI", "derailment", "passenger")
    split = replace(evidence(), segment_rates={(series, "all", "main"): Rate(1e-9, "main line")})
    result = assess(parse_asset(MURANO | {"track_type": "main", "operator": "X"}), split)
    assert result.summary()["inputs"]["rates.derailment_passenger_per_km"]["value"] == 1e-9
    assert cautioned(result, "no rate for operator X") and cautioned(result, "no rate for main track alone")
    assert len(set(result.cautions)) == len(result.cautions)


def test_the_working_of_each_frequency_gives_its_value():
    result = murano(single_track_m=300, long_distance_factor=True)
    steps = [step for step in result.calculation if step.quantity.startswith("Frequency")]
    assert len(steps) == 6
    for step in steps:
        product = 1.0
        for term in step.working.split(" x "):
            product *= float(term.split()[0])
        assert product == pytest.approx(step.value, rel=0.002, abs=0)
    limits = {item.name: item.value for item in result.operating_limits}
    assert limits["Trains 'long distance 1': highest speed"] == 185
