"""Chapter 5. Expected values are worked out here, from the methodology or the models' stated equations."""

from math import exp, pi

import numpy as np
import pytest

from railrisk.domain.errors import InputError
from railrisk.models.risk.evidence import Attachment, Evidence, Rate
from railrisk.models.risk.registry import assess, parse_asset
from railrisk.models.risk.road_tunnel.dangerous_goods import doses
from railrisk.models.risk.road_tunnel.dangerous_goods.catalogue import cargo_classes, goods_scenarios
from railrisk.models.risk.road_tunnel.dangerous_goods.in_tunnel import (
    explosion_reach_m,
    screened_consequences,
)
from railrisk.models.risk.road_tunnel.dangerous_goods.open_air import (
    Weather,
    plume_area_m2,
    route_consequences,
)
from railrisk.models.risk.road_tunnel.dangerous_goods.societal import Analysis, verdict_of
from railrisk.models.risk.road_tunnel.dangerous_goods.sources import Leak, harms, source
from railrisk.models.risk.road_tunnel.dangerous_goods.study import RouteSection, Screening

SCENARIOS = goods_scenarios()
DEATH, INJURY = harms(Screening())
ACCIDENTS = 0.140e-6 * 6000 * 365 * 0.45  # a year, in the example tunnel
MANDATORY = {"release_probabilities": {"E1": 0.02, "E2": 0.005, "E3": 0, "E4": 0.04, "E9": 0}}
MANDATORY |= {"cargo_shares": {"motor_spirit": 0.6, "lpg_cylinders": 0, "lpg_bulk": 0}}
E1, E2, E4 = ACCIDENTS * 0.118 * 0.02, ACCIDENTS * 0.118 * 0.005, ACCIDENTS * 0.007 * 0.91805 * 0.6 * 0.04
OUTCOMES = (
    "scenario,probability,fatalities,seriously_injured\nE1,1,0,0\nE2,0.75,1,1\nE2,0.25,10,20\nE4,1,40,10"
)


def evidence(**tables):
    def attachment(name, text):
        header, *rows = (tuple(line.split(";" if ";" in text else ",")) for line in text.splitlines())
        return Attachment(name, header, tuple(rows), tuple(range(2, len(rows) + 2)))

    return Evidence(attachments={name: attachment(name, text) for name, text in tables.items()})


def table(result, name, key):
    return {row[key]: row for row in result.summary()["tables"][name]}


@pytest.fixture(scope="module")
def screened(example):
    return assess(parse_asset(example))


def test_frequencies(screened):
    rows = table(screened, "goods_scenarios", "scenario")
    assert [rows[code]["frequency_per_year"] for code in ("E1", "E4")] == pytest.approx([E1, E4])
    assert rows["E9"]["frequency_per_year"] == pytest.approx(ACCIDENTS * 0.007 * 0.02656 * 0.5 * 0.01)
    for code, row in rows.items():
        paths = [item.frequency_per_year for item in screened.scenarios if item.code == code]
        assert sum(paths) == pytest.approx(row["frequency_per_year"], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("keys", "service", "index"),
    [({"network": "T1"}, "road", 0.3), ({"network": "T1"}, "all", 0.3), ({"network": "T2", "traffic": "one_way"}, "road", 0.086)],
)  # fmt: skip
def test_the_accident_index_is_the_warehouses_else_the_published(carrying, keys, service, index):
    result = assess(
        carrying(keys), Evidence({("T1", "road_injury_accident", service): Rate(0.3e-6, "fitted")})
    )
    assert table(result, "goods_scenarios", "scenario")["E1"]["frequency_per_year"] == pytest.approx(
        E1 * index / 0.14
    )


def test_the_caution_of_the_warehouses_rate_reaches_the_result(carrying):
    rates = {("T1", "road_injury_accident", "road"): Rate(0.3e-6, "fitted", caution="It may lag.")}
    assert "It may lag." in assess(carrying({"network": "T1"}), Evidence(rates)).cautions
    given = carrying({"network": "T1"}, accidents_per_million_vehicle_km=0.3)
    assert "It may lag." not in assess(given, Evidence(rates)).cautions


def test_the_goods_that_no_scenario_covers_are_stated(screened):
    (share,) = (item.value for item in screened.assumptions if item.name == "goods_share_in_no_scenario")
    assert share == pytest.approx(1 - 0.91805 * 0.6 - 0.02656 * (0.3 + 0.5 + 0.02))


def test_the_chart_of_scenarios_draws_only_frequencies_of_their_curves(screened):
    corners = {
        row["cumulative_frequency_per_year"] for row in screened.summary()["tables"]["goods_fn_curves"]
    }
    assert {y for line in screened.charts[0].lines if line.style == "steps" for y in line.y} == corners


def test_all_thirteen_scenarios(carrying):
    keys = {
        "release_probabilities": dict.fromkeys(SCENARIOS, 0.01),
        "cargo_shares": dict.fromkeys(cargo_classes(), 0.1),
    }
    rows = table(assess(carrying(**keys)), "goods_scenarios", "scenario")
    assert len(rows) == 13
    assert all(row["victims_per_year"] > 0 for row in rows.values())
    assert rows["E12"]["most_victims"] < rows["E11"]["most_victims"]


def test_screening_is_labelled_wherever_it_shows(screened):
    texts = [
        screened.reason,
        screened.fn_criterion.source,
        *(item.description for item in screened.scenarios),
    ]
    texts += [item.unit for item in screened.indicators if "per " in item.unit]
    texts += [chart.title for chart in screened.charts if chart.log_x]
    texts += [row[-1] for item in screened.tables if item.name.startswith("goods") for row in item.rows]
    assert all("screening, not DG QRAM" in text for text in texts)


def test_the_area_under_the_curve_is_the_expected_number_of_victims(screened):
    victims = [0, *(point.fatalities for point in screened.fn_curve)]
    area = np.diff(victims) @ [point.frequency_per_year for point in screened.fn_curve]
    assert area == pytest.approx(screened.values["expected_victims_per_year"])
    assert area > screened.values["expected_fatalities_per_year"]


def test_the_verdict_changes_at_the_stated_traffic(screened, carrying):
    limit = screened.values["alarp_from_daily_vehicles"]
    for daily, verdict in ((0.98 * limit, "acceptable"), (1.02 * limit, "alarp")):
        built = carrying({"daily_vehicles_per_lane": daily, "hourly_vehicles_per_lane": daily / 10})
        assert verdict_of(Analysis(built, built.dangerous_goods, 0.14, Evidence()).events) == verdict


def test_options(screened):
    rows = list(table(screened, "goods_options", "option").values())
    free, night, convoy, ban, route = (row["tunnel_victims_per_year"] for row in rows)
    by_code = {
        code: row["victims_per_year"] for code, row in table(screened, "goods_scenarios", "scenario").items()
    }
    assert route == pytest.approx(by_code["E1"] + by_code["E2"])
    assert ban == pytest.approx(free - sum(by_code[code] for code in ("E6", "E7", "E8", "E9")))
    assert route < convoy < free and route < night < free
    assert rows[3]["total_victims_per_year"] is None
    assert rows[4]["total_victims_per_year"] == pytest.approx(route + rows[4]["route_victims_per_year"])


def test_lethal_doses():
    """The probits' medians, and Purser's times to incapacitation at 100 C and at 10.9% of oxygen."""
    assert doses.intensity_for_dose("chlorine", 1, 1800) == pytest.approx(
        (exp(11.35 / 0.5) / 30) ** (1 / 2.75)
    )
    assert doses.probit_dose_per_s("carbon_monoxide", exp(12.4)) == pytest.approx(1 / 60)
    fresh, hot, thin = doses.smoke_dose_per_s(
        np.array([20, 100, 20]), np.zeros(3), np.zeros(3), np.array([20.9, 20.9, 10.9])
    )
    assert fresh == 0
    assert (hot - fresh) * 60 == pytest.approx(1 / 7.92, rel=0.01)
    assert (thin - fresh) * 60 == pytest.approx(1 / exp(8.13 - 5.4) - exp(-8.13))


def test_chlorine_kills_the_queue_that_it_drifts_over(tunnel):
    """From 225 m the gas reaches the portal in 75 s, by when (75 + 225 / 22.2) / 12 = 7 vehicles are in."""
    built = tunnel(traffic="one_way", smoke={"natural_air_speed_m_s": 3})
    ahead, back = screened_consequences(built, [SCENARIOS["E6"]], Screening(positions=1))["E6"]
    assert ahead.deaths == 1  # the driver
    assert back.deaths == pytest.approx(1 + 7 * 2 * 1.4375)


def test_a_fireball_keeps_its_volume_in_the_tunnel():
    cylinder = source(SCENARIOS["E3"], Screening(), is_drained=False)
    assert explosion_reach_m(cylinder, 70, DEATH) == pytest.approx(
        pi / 6 * (6.48 * 50**0.325) ** 3 / 140 + cylinder.burn_radius_m(DEATH) - 3.24 * 50**0.325
    )
    inert = source(SCENARIOS["E13"], Screening(), is_drained=False)
    assert explosion_reach_m(inert, 70, INJURY) == pytest.approx(0.4 * 20_000 * 30e3 / 10e3 / 140)


def test_a_convoy_in_a_cleared_tunnel_exposes_only_its_crews(tunnel):
    cleared = tunnel().model_copy(update={"hourly_vehicles_per_lane": 0})
    (outcome,) = screened_consequences(cleared, [SCENARIOS["E7"]], Screening(positions=1), 4)["E7"]
    assert outcome.deaths == 4


def test_drains_take_liquids_only():
    def both(code):
        return [source(SCENARIOS[code], Screening(), is_drained=drained) for drained in (False, True)]

    assert [fire.peak_w for fire in both("E4")] == pytest.approx([20.6 * 44e6, 20.6 * 11e6])
    assert both("E6")[0] == both("E6")[1]


def test_the_area_of_a_plume():
    """With spreads a x and b x, a plume of reach R has area 2 a R^2 times the integral of u sqrt(-4 ln u)."""
    leak, air = Leak("acrolein", 1e6, 1800), Weather("", 1, 5, 0.08, (0.06, 0, 1))
    reach_m2 = 1e6 / (pi * 0.08 * 0.06 * 5 * exp(9.1) / 30)
    assert plume_area_m2(leak, air, DEATH) == pytest.approx(2 * 0.08 * reach_m2 * (pi / 8) ** 0.5, rel=0.01)


def test_a_route_exposes_its_residents(tunnel):
    keys = {"length_km": 1, "accidents_per_million_vehicle_km": 0.2, "hourly_vehicles": 0}
    (outcome,) = route_consequences(
        tunnel(), SCENARIOS["E3"], RouteSection(population_per_km2=1e4, **keys), Screening()
    )
    lasts_s = 0.852 * 50**0.26
    lethal_w_m2 = (exp(41.38 / 2.56) / lasts_s) ** 0.75
    assert outcome.deaths == pytest.approx(1 + 0.01 * 0.3 * 50 * 46e6 / lasts_s / (4 * lethal_w_m2))


def test_imported_outcomes(carrying):
    result = assess(carrying(**MANDATORY, dg_qram_results="q"), evidence(q=OUTCOMES))
    assert [point.fatalities for point in result.fn_curve] == [2, 30, 50]
    assert [point.frequency_per_year for point in result.fn_curve] == pytest.approx(
        [E2 + E4, E2 / 4 + E4, E4]
    )
    assert result.values["expected_fatalities_per_year"] == pytest.approx(3.25 * E2 + 40 * E4)
    assert result.values["highest_fn_product"] == pytest.approx(30 * (E2 / 4 + E4))
    assert result.values["alarp_from_daily_vehicles"] == pytest.approx(
        3000 * (0.001 / (30 * (E2 / 4 + E4))) ** 0.5, rel=0.01
    )
    assert "screening" not in result.model_dump_json(exclude={"inputs"})


def test_a_default_accident_index_that_decides_imported_outcomes_is_named(carrying):
    """With 30 victims in E4 alone, F x N is 30 x 2.13e-5. Twice the frequency is above 0.001."""
    text = "scenario,probability,fatalities,seriously_injured\nE1,1,0,0\nE2,1,0,0\nE4,1,20,10"

    def cautions(**goods):
        built = carrying(**MANDATORY, **goods, dg_qram_results="q")
        return " ".join(assess(built, evidence(q=text)).cautions)

    assert "accidents_per_million_vehicle_km = 0.28" in cautions() and "share = 0.014" in cautions()
    assert "on dangerous goods" not in cautions(accidents_per_million_vehicle_km=0.14, share=0.007)


@pytest.mark.parametrize(
    ("victims", "verdict"), [(10, "acceptable"), (100, "alarp"), (10_000, "unacceptable")]
)
def test_imported_curves_come_back_as_given_and_are_judged(carrying, victims, verdict):
    text = f"Scenario;Victims;Cumulative_frequency_per_year\nE1;0;0\nE2;{victims};2E-05\nE2;1;6,5E-05\ne4;1;0"
    result = assess(carrying(**MANDATORY, dg_qram_results="q"), evidence(q=text))
    assert [point.frequency_per_year for point in result.fn_curve] == pytest.approx([6.5e-5, 2e-5])
    assert next(item.verdict for item in result.indicators if item.name == "highest_fn_product") == verdict
    assert result.verdict == ("unacceptable" if verdict == "unacceptable" else "restricted")


def test_an_option_has_its_own_imported_results(carrying):
    option = {"name": "night", "hourly_vehicles_per_lane": 30, "dg_qram_results": "night"}
    built = carrying(**MANDATORY, dg_qram_results="day", options=[option])
    assert built.attachments() == ["day", "night"]
    result = assess(
        built, evidence(day=OUTCOMES, night="scenario,probability,fatalities,seriously_injured\nE4,1,4,1")
    )
    assert table(result, "goods_options", "option")["night"]["total_victims_per_year"] == pytest.approx(
        9 * E2 + 5 * E4
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("scenario,fatalities\nE1,1", "column probability: the column is missing"),
        (OUTCOMES.replace("E4,1,40", "E4,1,-4"), "row 5, column fatalities, value '-4'"),
        (OUTCOMES.replace("E4,1,40", "E4,1,nan"), "row 5, column fatalities"),
        (OUTCOMES.replace(",", ";").replace(";40", ";1,200"), "value '1,200'"),
        (OUTCOMES.replace("E4", "E14"), "row 5, column scenario, value 'E14': unknown scenario"),
        (OUTCOMES + "\nE6,1,1,1", "has no release probability"),
        (OUTCOMES.replace("\nE1,1,0,0", ""), "no row for E1"),
        (OUTCOMES.replace("0.75", "0.5"), "the probabilities of E2 add up to 0.75"),
        ("scenario,victims,cumulative_frequency_per_year\nE1,1,1e-6\nE1,5,2e-6", "row 3.*rises from row 2"),
        ("scenario,victims,cumulative_frequency_per_year\nE1,1,0.1", "more often than it happens"),
        ("scenario,victims,cumulative_frequency_per_year\nE9,80,1e-4", "E9 has victims more often"),
    ],
)
def test_bad_imported_results(carrying, text, expected):
    with pytest.raises(InputError, match=expected):
        assess(carrying(**MANDATORY, dg_qram_results="q"), evidence(q=text))
