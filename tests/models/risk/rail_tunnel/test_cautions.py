"""Cautions that depend on the drivers, on a checked figure, or on another traffic case."""

import pytest
from murano import SHORT, case, cautioned, fire_values, murano

REGIONAL = {"class": "regional", "per_day": 20, "speed_kmh": 80}
FREIGHT = {"class": "freight", "per_day": 3, "speed_kmh": 80}


def tunnel(*trains, dangerous_goods_share=1, **keys):
    return case("twin10", **SHORT, trains=trains, dangerous_goods_share=dangerous_goods_share, **keys)


def test_the_verdict_turns_at_the_fewest_passengers_of_the_operating_limits():
    def with_passengers(per_day):
        regional = REGIONAL | {"passengers": per_day / REGIONAL["per_day"]}
        return tunnel(regional, FREIGHT | {"per_day": 12}, dangerous_goods_share=0)

    result = with_passengers(3600)
    (fewest,) = (item.value for item in result.operating_limits if item.name.startswith("Fewest passengers"))
    assert result.verdict == "acceptable" and cautioned(
        result, "in place of 3,600, the verdict would be ALARP"
    )
    assert [with_passengers(share * fewest).verdict for share in (1.01, 0.99)] == ["acceptable", "alarp"]
    assert not cautioned(with_passengers(2.1 * fewest), "emptier trains")


def test_full_trains_do_not_hide_another_default_that_decides():
    freight = FREIGHT | {"per_day": 2}
    assumed, short = tunnel(REGIONAL, freight), tunnel(REGIONAL, freight | {"length_m": 100})
    assert (assumed.verdict, short.verdict) == ("acceptable", "alarp")
    assert cautioned(assumed, "`trains.length_m` is not given")


def test_every_traffic_case_must_withstand_an_error_of_the_smoke_model():
    later = {"name": "later", "trains": [REGIONAL, FREIGHT]}
    assert not cautioned(tunnel(REGIONAL), "twice as many")
    result = tunnel(REGIONAL, traffic_cases=[later])
    assert result.verdict == "acceptable" and cautioned(
        result, "twice as many people, the verdict would be ALARP"
    )


def test_fires_do_not_decide_a_verdict_that_a_checked_figure_gives_without_them():
    trains = REGIONAL, FREIGHT | {"length_m": 100}
    assert cautioned(tunnel(*trains), "without them it would be acceptable")
    result = tunnel(*trains, {"class": "long_distance", "per_day": 0.1, "speed_kmh": 200, "passengers": 100})
    assert result.values["highest_individual_risk"] > 1e-11 and not cautioned(result, "Fires decide")


def test_a_rescue_station_is_shown_no_deadlier_than_a_given_lethality_of_the_evacuees():
    station = {"position_m": 500, "exit_spacing_m": 400}
    result = murano(rescue_stations=[station], fires={"freight": {"evacuee_lethality": 1e-3}})
    assert fire_values(result, "freight")["rescue_station_lethality"] == pytest.approx(1e-3)
