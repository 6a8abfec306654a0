"""Impossible input is refused by name, and the example reaches the command, the warehouse and the report."""

import json
import re

import pytest
from support import railrisk, rows, write

from railrisk.data import EXAMPLE_WORKSPACE
from railrisk.domain.errors import InputError
from railrisk.flows import refresh
from railrisk.models.risk.registry import assess
from railrisk.models.risk.road_tunnel.assumptions import general_assumptions
from railrisk.models.risk.road_tunnel.fires import PUBLISHED_EXPONENT
from railrisk.models.risk.road_tunnel.index import compare

EXAMPLE = (EXAMPLE_WORKSPACE / "assets" / "road_tunnel.toml").read_text(encoding="utf-8")
FIVE = {"E1": 0.1, "E2": 0.1, "E3": 0.1, "E4": 0.1, "E9": 0.1}
THREE = {"motor_spirit": 0.5, "lpg_bulk": 0.5, "lpg_cylinders": 0.1}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"speed_kmh": 3}, "hourly_vehicles_per_lane, value '300': the queue formula breaks down"),
        ({"hourly_vehicles_per_lane": 3001}, "more vehicles pass in an hour than in a day"),
        ({"daily_vehicles_per_lane": 1_095_000}, "a lane is solid with 192000 vehicles a day"),
        ({"cross_section_m2": 12}, "under 2 m of height over 6.4 m of lanes"),
        ({"exits_m": [100, 450]}, "exits_m[2], value '450': the exit lies outside the tunnel"),
        ({"exits_m": [100, 100]}, "exits_m[2], value '100': the exit is listed twice"),
        ({"equipment": ["cctv", "ventilaton"]}, "equipment[2], value 'ventilaton': unknown equipment. Did you mean ventilation?"),
        ({"lanes": 1}, "two-way traffic needs two lanes"),
        ({"heavy_vehicle_share": 12.5}, "key heavy_vehicle_share"),
        ({"gradient_pct": None}, "gradient_pct: the key is missing"),
        ({"gradient_pct": None, "gradients": [{"length_m": 400, "gradient_pct": 1}]}, "add up to 400 m"),
        ({"length_m": 600, "smoke": {"model": "tabulated"}}, "not allowed above 500 m"),
        ({"fire_shares": dict.fromkeys(["E1", "E2", "E3", "E4", "E5"], 0.1)}, "the shares add up to 0.5"),
        ({"other_improvements": {"factor": 0.8, "justification": "all"}}, "key other_improvements.factor"),
        ({"warnings": {"closure_s": 60}}, "nothing closes the tunnel"),
        ({"ventilation": {"start_s": 60}}, "the tunnel has no fans"),
    ],
)  # fmt: skip
def test_impossible_tunnels(tunnel, keys, expected):
    with pytest.raises(InputError, match=re.escape(expected)):
        assess(tunnel(**keys))


@pytest.mark.parametrize(
    ("goods", "expected"),
    [
        ({"release_probabilities": {"E1": 0.1}}, "release_probabilities.E9: E9 (torch fire of bulk LPG) is mandatory"),
        ({"release_probabilities": FIVE | {"E14": 0.1}}, "value 'E14': unknown scenario"),
        ({"release_probabilities": FIVE | {"E1": 0.95}}, "E1, E2 add up to 1.05"),
        ({"release_probabilities": FIVE}, "chlorine passes, and has no scenario"),
        ({"cargo_shares": THREE}, "cargo_shares.chlorine: the key is missing"),
        ({"cargo_shares": THREE | {"chlorine": 0.5}}, "add up to 1.1"),
        ({"class_shares": {"3": 1}}, "its class has no share"),
        ({"release_source": ""}, "key dangerous_goods.release_source"),
        ({"share": 0.2}, "more vehicles carry dangerous goods than are heavy"),
        ({"accidents_per_million_vehicle_km": 1.4e-7}, "key dangerous_goods.accidents_per_million_vehicle_km"),
        ({"options": [{"name": "a"}]}, "the option changes nothing"),
        ({"options": [{"name": "a", "banned": ["lpg"]}]}, "options[1].banned, value 'lpg': unknown cargo"),
        ({"options": [{"name": "a", "hourly_vehicles_per_lane": 8000}]}, "the queue formula breaks down"),
        ({"options": [{"name": "a", "convoy_vehicles": 2}] * 2}, "options[2].name, value 'a': an earlier option"),
        ({"options": [{"name": "no restriction", "convoy_vehicles": 2}]}, "options[1].name"),
        ({"dg_qram_results": "q.csv", "options": [{"name": "a", "convoy_vehicles": 2}]}, "for other traffic"),
    ],
)  # fmt: skip
def test_impossible_goods(carrying, goods, expected):
    with pytest.raises(InputError, match=re.escape(expected)):
        assess(carrying(**goods))


def test_a_flow_below_the_average_is_pointed_out(tunnel):
    notes = [item.note for item in assess(tunnel(hourly_vehicles_per_lane=100)).assumptions]
    assert any("Below the day's average of 125" in note for note in notes)


@pytest.mark.parametrize(
    ("keys", "name", "value"),
    [
        ({}, "reference_emergency_response_min", 15),
        ({}, "reference_lighting_not_credited", "safety_lighting, emergency_lighting"),
        ({"traffic": "one_way"}, "reference_exit_spacing_m", 400),
        ({"hourly_vehicles_per_lane": 2500}, "hourly_vehicles_per_lane", 2500),
        ({"equipment": ["public_address", "cctv"]}, "warnings_not_credited", "public_address"),
        ({"equipment": ["barriers", "control_centre"]}, "closure_not_credited", "barriers"),
        ({"equipment": ["control_centre"]}, "controls_access", False),
        ({"equipment": ["ventilation"]}, "speed_in_smoke_m_s", 1),
        ({"traffic": "one_way", "length_m": 600}, "reference_message_signs_s", 8),
        ({"traffic": "one_way", "length_m": 600}, "walkers_slow_down", "at table 18's time"),
    ],
)
def test_assumptions_are_stated_once(tunnel, keys, name, value):
    assumptions = general_assumptions(compare(tunnel(**keys), PUBLISHED_EXPONENT["conventional"]))
    assert [item.value for item in assumptions if item.name == name] == [value]


def test_the_command_reads_imported_results_beside_the_asset_file(tmp_path):
    asset = EXAMPLE[: EXAMPLE.index("[[dangerous_goods.options]]")] + 'dg_qram_results = "qram.csv"\n'
    table = "scenario,probability,fatalities,seriously_injured\n" + "".join(
        f"E{n},1,2,3\n" for n in range(1, 10)
    )
    write(tmp_path, {"tunnel.toml": asset, "qram.csv": table})
    result = json.loads(railrisk("risk", "tunnel.toml", "--format", "json", cwd=tmp_path).stdout)
    total = sum(item["frequency_per_year"] for item in result["scenarios"])
    assert result["indicators"]["expected_victims_per_year"] == pytest.approx(5 * total)


def test_the_example_is_in_the_warehouse_and_the_report(demo, full_demo_report):
    found = dict(
        rows(demo, "SELECT indicator, value FROM risk_results WHERE asset = 'Synthetic road tunnel'")
    )
    assert found["geometry_factor"] == pytest.approx(1.2862, abs=5e-5)
    ((deaths,),) = rows(
        demo,
        "SELECT sum(frequency_per_year * fatalities) FROM risk_scenarios WHERE asset = 'Synthetic road tunnel'",
    )
    assert deaths == pytest.approx(found["expected_fatalities_per_year"])
    assert "in the reference tunnel" in full_demo_report and "screening, not DG QRAM" in full_demo_report


def test_a_refresh_feeds_the_tunnels_own_accident_index(tmp_path):
    years = range(2015, 2021)
    counts = "".join(f"T1,{year},road_injury_accident,3\n" for year in years)
    traffic = "".join(f"T1,{year},1e7\n" for year in years)
    files = {
        "inputs/counts.csv": "network,year,event_type,events\n" + counts,
        "inputs/traffic.csv": "network,year,vehicle_km\n" + traffic,
        "assets/tunnel.toml": 'network = "T1"\n' + EXAMPLE,
    }
    refresh(write(tmp_path, files), direct=True)
    query = (
        "SELECT value::DOUBLE, basis FROM risk_assumptions WHERE name = 'accidents_per_million_vehicle_km'"
    )
    # The rate is an estimate from 18 accidents in 60 million vehicle-km. The published index is 0.14.
    assert rows(tmp_path, query) == [(pytest.approx(0.3, rel=0.05), "warehouse")]
