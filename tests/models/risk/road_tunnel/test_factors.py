"""Tables 1 to 14 of the methodology and the decree's categories. Expected values are read from them."""

from math import inf

import pytest

from railrisk.data import reference_table
from railrisk.models.risk.evidence import Evidence, TrafficRegression
from railrisk.models.risk.registry import assess
from railrisk.models.risk.road_tunnel import decree, modifiers
from railrisk.models.risk.road_tunnel.asset import EQUIPMENT
from railrisk.models.risk.road_tunnel.cases import analysis_cases
from railrisk.models.risk.road_tunnel.factors import governing_gradient_pct, weighting_factors
from railrisk.models.risk.road_tunnel.fires import design_fires, fire_share, traffic_exponent
from railrisk.models.risk.road_tunnel.index import index_class

WATCHED = ["control_centre", "cctv", "incident_detection"]
LIT = ["safety_lighting", "emergency_lighting", "ups"]
BAN = {"traffic": "one_way", "heavy_overtaking_banned": True}


def test_the_example(tunnel):
    values = assess(tunnel()).values
    assert values["geometry_factor"] == pytest.approx(1.03 * 1.05 * 1.10 * 1.02 * 1.06)
    assert values["geometry_factor"] == pytest.approx(1.2862, abs=5e-5)
    assert (values["equipment_factor"], values["operation_factor"]) == (1.15, 1)
    assert values["traffic_factor"] == pytest.approx(1.3432, abs=5e-5)
    assert [values[f"share_e{n}"] for n in range(1, 6)] == pytest.approx([0.715, 0.215, 0.02, 0.01, 0.04])
    assert values["risk_index"] == values["risk_coefficient"] / values["reference_risk_coefficient"]


@pytest.mark.parametrize(
    ("keys", "factor", "expected"),
    [
        *(({"lane_width_m": width}, "lane_width", value) for width, value in [(2.99, 1.15), (3, 1.08), (3.1, 1.055), (3.4, 1), (3.6, 1), (3.61, 1.03)]),
        *(({"lane_width_m": width, "c40_road": True}, "lane_width", value) for width, value in [(2.7, 1.03), (3.1, 1), (3.5, 1.03)]),
        *(({"shoulder_width_m": width}, "shoulder", value) for width, value in [(0.99, 1.05), (1, 1), (1.75, 0.95), (3, 0.9)]),
        ({"equipment": ["emergency_lane"]}, "shoulder", 0.9),
        ({"length_m": 1500}, "lay_bys", 1),
        ({"length_m": 1501}, "lay_bys", 1.05),
        ({"length_m": 1501, "equipment": ["lay_bys"]}, "lay_bys", 1),
        ({"length_m": 1501, "shoulder_width_m": 2.6}, "lay_bys", 1),
        ({"length_m": 1501, "daily_vehicles_per_lane": 2000}, "lay_bys", 1),
        *(({"walkway_width_m": width}, "walkway", value) for width, value in [(0, 1.1), (0.74, 1.05), (0.75, 1)]),
        ({"length_m": 1000}, "pavement", 1),
        ({"length_m": 1001}, "pavement", 1.05),
        *(({"gradient_pct": pct}, "gradient", value) for pct, value in [(0, 0.955), (2, 0.985), (3, 1), (-6, 1.06)]),
        *(({"lining": lining}, "lining", value) for lining, value in [("none", 1.06), ("monitored", 1.03), ("rigid", 1)]),
        *(({"emergency_response_min": time}, "emergency_response", value) for time, value in [(1.9, 0.75), (2, 0.85), (7, 1), (15, 1.15), (15.1, 1.25)]),
        ({"equipment": ["control_centre"]}, "control_centre", 1),
        ({"equipment": ["control_centre", "traffic_lights"]}, "control_centre", 0.9),
        ({"other_improvements": {"factor": 0.95, "justification": "hydrants"}}, "other_improvements", 0.95),
        (BAN, "heavy_overtaking", 0.915),
        (BAN | {"heavy_vehicle_share": 0.3}, "heavy_overtaking", 0.87),
        (BAN | {"lanes": 1}, "heavy_overtaking", 1),
        ({"equipment": ["speed_cameras"]}, "speed_cameras", 0.92),
    ],
)  # fmt: skip
def test_weighting_factors(tunnel, keys, factor, expected):
    built = tunnel(**keys)
    factors = weighting_factors(built, governing_gradient_pct(built))
    assert (factors.geometry | factors.equipment | factors.operation)[factor] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("sections", "exits", "expected"),
    [([(300, 5), (150, -2)], [], 4), ([(300, 5), (150, -2)], [225], 5), ([(125, 5), (200, 0.5), (125, 5)], [225], 3),
     ([(110, 5), (90, 1)], [], 5), ([(100, 5), (100, 1)], [100], 3)],
)  # fmt: skip
def test_the_steepest_gradient_counts_only_if_it_is_long(tunnel, sections, exits, expected):
    gradients = [{"length_m": length, "gradient_pct": pct} for length, pct in sections]
    length_m = sum(length for length, _ in sections)
    built = tunnel(length_m=length_m, gradient_pct=None, gradients=gradients, exits_m=exits)
    assert governing_gradient_pct(built) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("heavy", "first"), [(0, 0.85), (0.05, 0.85), (0.25, 0.515), (0.4, 0.36), (0.9, 0.36)]
)
def test_fire_shares(tunnel, heavy, first):
    shares = [fire_share(tunnel(heavy_vehicle_share=heavy), fire) for fire in design_fires()]
    assert (shares[0], sum(shares)) == pytest.approx((first, 1))


def test_the_traffic_exponent_comes_from_the_nearest_source(tunnel):
    fits = {"T1": TrafficRegression(1, 0.5, "own group"), "all": TrafficRegression(1, 0.6, "all tunnels")}
    evidence = Evidence(traffic_regressions=fits)
    assert traffic_exponent(tunnel(road="motorway"), Evidence())[0] == 0.9291
    assert traffic_exponent(tunnel(network="T2"), evidence)[0] == 0.6
    assert traffic_exponent(tunnel(network="T1", traffic_exponent=1), evidence)[0] == 1
    result = assess(tunnel(network="T1"), evidence)
    assert result.values["traffic_factor"] == pytest.approx(1.5**0.5)
    assert (result.assumptions[0].basis, result.assumptions[0].note) == ("warehouse", "own group")


@pytest.mark.parametrize(
    ("equipment", "modifier", "expected"),
    [
        ([], modifiers.late_speed_m_s, 0.3),
        ([*LIT, "exit_signs"], modifiers.late_speed_m_s, 0.4),
        ([*LIT, "generators"], modifiers.late_speed_m_s, 0.5),
        ([*LIT, "dual_power_supply", "exit_signs"], modifiers.late_speed_m_s, 0.6),
        (["ventilation"], modifiers.late_speed_m_s, 1),
        (["public_address", "control_centre", "cctv"], modifiers.reaction_s, 15),
        ([*WATCHED, "public_address"], modifiers.reaction_s, 10),
        ([*WATCHED, "portal_message_signs"], modifiers.reaction_s, 11),
        ([*WATCHED, "portal_message_signs", "message_signs"], modifiers.reaction_s, 7),
        ([*WATCHED, "public_address", "message_signs", "radio_messages"], modifiers.reaction_s, 0),
        (["traffic_lights", "barriers"], modifiers.closure_s, inf),
        (["traffic_lights", "barriers", "control_centre"], modifiers.closure_s, 240),
        (["traffic_lights", "barriers", *WATCHED], modifiers.closure_s, 180),
    ],
)
def test_modifiers(tunnel, equipment, modifier, expected):
    assert modifier(tunnel(equipment=equipment)) == pytest.approx(expected)


def test_only_the_listed_equipment_acts_on_the_escape(tunnel):
    """Tunnels that differ in any other item share their evacuations."""

    def escape(items):
        built = tunnel(equipment=items)
        speeds = modifiers.late_speed_m_s(built), modifiers.groping_speed_m_s(built)
        return *speeds, modifiers.reaction_s(built), modifiers.closure_s(built)

    for absent in EQUIPMENT:
        items = set(EQUIPMENT) - {absent}
        assert escape(list(items)) == escape(list(items & modifiers.ACTING_ON_ESCAPE))


def test_drainage_and_extinguishers(tunnel):
    built = tunnel(equipment=["drainage", "emergency_stations"])
    assert [modifiers.trapped_factor(built, fire) for fire in design_fires()] == [0.9, 0.95, 0.95, 0.95, 0.95]


@pytest.mark.parametrize(
    ("index", "verdict"),
    [(1.149, "acceptable"), (1.15, "restricted"), (1.5, "restricted"), (1.501, "unacceptable")],
)
def test_classes(index, verdict):
    assert index_class(index) == verdict


@pytest.mark.parametrize(
    ("traffic", "length_m", "daily", "heavy", "section"),
    [
        ("one_way", 200, 9000, 0.1, "2.21.1.4"),
        ("one_way", 500, 2000, 0.1, "2.21.1.3.2"),
        ("one_way", 501, 2001, 0.1, "2.21.1.2.1"),
        ("one_way", 1000, 1500, 0.2, "2.21.1.2.2"),
        ("one_way", 1000, 1500, 0.21, "2.21.1.2.1"),
        ("one_way", 1001, 500, 0.1, "2.21.1.1"),
        ("two_way", 450, 1001, 0.1, "2.21.2.3.1"),
        ("two_way", 1001, 1000, 0.1, "2.21.2.1.2"),
    ],
)
def test_categories(tunnel, traffic, length_m, daily, heavy, section):
    built = tunnel(
        traffic=traffic, length_m=length_m, daily_vehicles_per_lane=daily, heavy_vehicle_share=heavy
    )
    assert decree.category(built) == section


def test_every_required_item_can_be_listed():
    items = {item for row in reference_table("road_tunnel_equipment") for item in row["items"].split()}
    assert items - set(EQUIPMENT) == {"exits", "walkways"}


def test_missing_equipment(tunnel):
    assert decree.missing(tunnel(equipment=["normal_lighting", "emergency_stations"])) == [
        *LIT, "exit_signs", "road_signs"
    ]  # fmt: skip
    assert "exits" in decree.missing(tunnel(length_m=900, exits_m=[450]))
    assert "exits" not in decree.missing(tunnel(length_m=900, exits_m=[300, 600]))
    assert "barriers" not in decree.missing(tunnel(length_m=900, daily_vehicles_per_lane=1500))
    assert "barriers" in decree.missing(tunnel(length_m=900, daily_vehicles_per_lane=1501))
    assert "interior_traffic_lights" in decree.missing(tunnel(length_m=3000))


@pytest.mark.parametrize(
    ("keys", "exits"),
    [({}, ()), ({"urban": True}, (150, 300)), ({"length_m": 800}, (400,)), ({"traffic": "one_way", "congested": True}, (200, 400))],
)  # fmt: skip
def test_exits_of_the_reference_tunnel(tunnel, keys, exits):
    assert decree.reference_tunnel(tunnel(**keys)).exits_m == exits


def test_the_reference_traffic_is_capped(tunnel):
    values = assess(tunnel(level_c_hourly_vehicles_per_lane=200)).values
    assert values["reference_traffic_factor"] == pytest.approx(1)  # two thirds of 3,000 a day
    assert (
        decree.reference_tunnel(tunnel(level_c_hourly_vehicles_per_lane=900)).hourly_vehicles_per_lane == 300
    )


def test_cases_that_call_for_an_analysis(tunnel, carrying):
    def clauses(built):
        return [case.clause.split()[-1] for case in analysis_cases(built) if case.finding]

    assert clauses(tunnel()) == ["4.2", "1.2", "2.2.2", "2.2.3"]
    assert clauses(decree.reference_tunnel(tunnel(gradient_pct=3))) == []
    long = {
        "length_m": 2000,
        "lanes": 4,
        "innovative_techniques": "water mist",
        "special_characteristics": "fog",
    }
    assert len(clauses(carrying(long))) == 12
    assert "2.11.3" in clauses(tunnel(equipment=["ventilation"]))
