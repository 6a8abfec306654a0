"""A pass must be earned. Where smoke is simulated, the tests hold relations and not figures."""

import pytest

from railrisk.models.risk.registry import assess
from railrisk.models.risk.road_tunnel import decree, evacuation, smoke_models
from railrisk.models.risk.road_tunnel.asset import EQUIPMENT
from railrisk.models.risk.road_tunnel.checked import deciding, run_checks, unrewarded_index
from railrisk.models.risk.road_tunnel.index import compare, recounted
from railrisk.models.risk.road_tunnel.positions import placements_by
from railrisk.models.risk.road_tunnel.sensitivity import variants
from railrisk.models.risk.smoke import Airflow, Bore, Fire, fuel, simulate, simulate_in_parts

from .test_sweep import draw

EXPONENT = 0.7277


def checked(tunnel):
    return deciding(run_checks(tunnel, EXPONENT))


def said(result, words):
    return any(words in caution for caution in result.cautions)


def test_congestion_never_lowers_the_checked_index(case):
    free, congested = (run_checks(case(name), EXPONENT) for name in ("nofans_free", "nofans_congested"))
    assert congested[0].index < free[0].index
    assert deciding(congested).index >= free[0].index
    assert deciding(congested).verdict == deciding(free).verdict != "acceptable"
    today, tried = deciding(free), case("nofans_free", congested=True)
    assert unrewarded_index(today, case("nofans_free"), tried, EXPONENT, None) == pytest.approx(today.index)


def test_a_door_beside_the_portal_earns_nothing(case):
    without, door = compare(case("door_none"), EXPONENT), case("door_30m")
    assert compare(door, EXPONENT).verdict == "acceptable"
    assert compare(door, EXPONENT, criterion="in_stretch").index == pytest.approx(without.index, rel=0.05)


def test_the_result_says_which_check_decides(tunnel):
    result = assess(tunnel(traffic="one_way", length_m=500, exits_m=[30]))
    assert result.values["risk_index"] < 1.15 and result.values["checked_risk_index"] > 1.5
    assert result.verdict == "unacceptable"
    assert said(result, "own figure gives acceptable") and said(result, "4.1.1.3")
    assert "acceptable" not in {row["verdict"] for row in result.summary()["tables"]["sensitivity"]}


@pytest.mark.parametrize(
    ("exits_m", "criterion", "fires_m"),
    [
        ([100, 900, 950], "prescribed", [100]),
        ([100, 900, 950], "worst_exit", [900]),
        ([401, 800], "in_stretch", [0.8 * 401]),
        ([401, 800], "worst_stretch", [0.8 * 401, 401 + 0.8 * 399]),
    ],
)
def test_further_fire_positions(tunnel, exits_m, criterion, fires_m):
    built = tunnel(traffic="one_way", length_m=1000, exits_m=exits_m)
    found = placements_by(criterion, built, both_have_exits=True)
    assert [place.fire_m for place in found] == pytest.approx(fires_m)


def test_traffic_above_level_c_is_a_penalty(case):
    at_cap, above = compare(case("levelc_400"), EXPONENT), case("levelc_700")
    assert compare(above, EXPONENT).verdict == "acceptable"
    uncapped = compare(case("levelc_700", level_c_hourly_vehicles_per_lane=None), EXPONENT)
    assert checked(above).index == pytest.approx(uncapped.index * (700 / 400) ** EXPONENT)
    assert checked(above).index > at_cap.index


@pytest.mark.parametrize(("name", "index"), [("len_285", 0.985), ("len_286", 2.068), ("len_293", 1.031)])
def test_a_cliff_in_the_length_gives_the_worse_class_and_a_caution(case, name, index):
    """At 286 m the walk of 229 m traps those of E1 in the real tunnel. The reference follows at 293 m."""
    result = assess(case(name))
    assert result.values["risk_index"] == pytest.approx(index, abs=1e-3)
    assert result.verdict == "unacceptable"
    assert said(result, "a length of")


def test_a_tunnel_is_not_held_to_the_equipment_of_a_longer_one(tunnel):
    assert checked(decree.reference_tunnel(tunnel(length_m=499, gradient_pct=3))).index == pytest.approx(1)


def test_a_lack_of_required_fans_earns_no_credit(tunnel):
    keys = {
        "traffic": "one_way",
        "congested": True,
        "length_m": 600,
        "gradient_pct": 3,
        "exits_m": [200, 400],
    }
    items = [item for item in decree.required(tunnel(**keys)) if item in EQUIPMENT and item != "ventilation"]
    with_fans = compare(tunnel(**keys, equipment=[*items, "ventilation"]), EXPONENT)
    assert checked(tunnel(**keys, equipment=items)).index >= with_fans.index


def test_missing_equipment_is_named_whatever_the_class(case):
    result = assess(case("len_285", length_m=250))
    assert result.verdict == "acceptable"
    for item in decree.missing(case("len_285")):
        assert said(result, item) and item in result.actions[-1]


def test_a_tunnel_built_to_the_decree_has_no_caution(tunnel):
    result = assess(decree.reference_tunnel(tunnel(gradient_pct=3)))
    assert (result.verdict, result.cautions, result.actions) == ("acceptable", (), ())


@pytest.mark.parametrize("seed", [None, 200])
def test_finer_cells_move_no_coefficient_by_3_per_cent(case, tunnel, monkeypatch, seed):
    """In the drawn tunnel, one vehicle's path grazes the smoke and weighs a sixth of a coefficient."""
    built = case("grid_8km")
    if seed:
        built = tunnel(**draw(tunnel, seed, (520, 2500)))
    usual = compare(built, EXPONENT)
    monkeypatch.setattr(smoke_models, "FINEST_CELL_M", smoke_models.FINEST_CELL_M / 2)
    monkeypatch.setattr(evacuation, "MOST_DOUBT", 0.01)
    finer = compare(built.model_copy(update={"name": "not in the cache"}), EXPONENT)
    cells = [len(item.real.evacuations[0].smoke.field.positions_m) for item in (usual, finer)]
    assert cells[1] == pytest.approx(2 * cells[0], abs=1)
    assert finer.index == pytest.approx(usual.index, rel=0.03)
    assert finer.real.coefficient == pytest.approx(usual.real.coefficient, rel=0.03)


def test_a_simulation_in_parts_equals_one_in_a_single_run():
    bore, fires, air = Bore(300, 70, 0.02), [Fire.growing(30, 300, fuel("heptane"))], Airflow(1.5)
    whole = simulate(bore, fires, position_m=100, duration_s=120, airflow=air).field
    go_on = simulate_in_parts(bore, fires, position_m=100, airflow=air, cell_m=10)
    go_on(whole.times_s[:5])
    assert (go_on(whole.times_s[5:]).co2_ppm == whole.co2_ppm[5:]).all()


def test_a_lower_critical_opacity_traps_more_people(case):
    comparison = compare(case("nofans_free"), EXPONENT)
    assert recounted(comparison, 0.4).index == comparison.index
    assert recounted(comparison, 0.2).real.coefficient > comparison.real.coefficient


def test_each_setting_of_the_smoke_and_the_fans_is_varied(case):
    names = [item.name for item in variants(compare(case("hold_speed"), EXPONENT))]
    assert "ventilation.hold_speed_m_s = 1.5" in names
    for key in ("start_s", "natural_air_speed_m_s", "fire_growth_s", "public_address_s", "congested"):
        assert any(key in name for name in names)


def test_a_default_that_decides_the_class_is_named_until_it_is_given(tunnel):
    assert said(assess(tunnel()), "users.queue_spacing_m = 16")
    assert not said(assess(tunnel(users={"queue_spacing_m": 10})), "queue_spacing_m")


def test_the_sheet_multiplies_out_and_shows_the_values_used(tunnel):
    result = assess(tunnel())
    steps = {step.quantity: step.value for step in result.calculation}
    parts = ("correction factor, F", "traffic factor, F_IMD", "people affected, weighted")
    real, reference = ([steps[f"{name} tunnel: {part}"] for part in parts] for name in ("Real", "Reference"))
    assert real[0] * real[1] * real[2] / (reference[0] * reference[1] * reference[2]) == pytest.approx(
        result.values["risk_index"]
    )
    assert all(step.clause and step.working for step in result.calculation)
    inputs = result.summary()["inputs"]
    assert inputs["smoke.model"] == {"value": "tabulated", "unit": "", "basis": "default"}
    assert (inputs["traffic_exponent"]["value"], inputs["fire_shares.E1"]["value"]) == (0.7277, 0.715)
    assert inputs["daily_vehicles_per_lane"]["unit"] == "vehicles per lane and day"


def test_a_trial_level_c_gets_its_check(tunnel):
    """With the cap, the queue equations lower the method's own index. The check adds the cap's penalty."""
    keys = {"daily_vehicles_per_lane": 7000, "hourly_vehicles_per_lane": 900, "heavy_vehicle_share": 0.1}
    keys |= {"lane_width_m": 3.5, "shoulder_width_m": 1, "walkway_width_m": 0.75}
    keys |= {"gradient_pct": 1, "lining": "rigid"}
    result, trial = assess(tunnel(**keys)), "level_c_hourly_vehicles_per_lane = 600"
    (row,) = (row for row in result.summary()["tables"]["sensitivity"] if row["change"] == trial)
    assert row["risk_index"] < result.values["risk_index"] < 1.15
    assert row["checked_risk_index"] == pytest.approx(result.values["risk_index"] * (900 / 600) ** EXPONENT)
    assert said(result, f"restricted with `{trial}`")
