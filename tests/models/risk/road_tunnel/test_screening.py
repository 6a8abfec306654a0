"""The screening models of dangerous goods: their grid, calm air, fresh air, and distances in the open."""

from dataclasses import replace

import numpy as np
import pytest

from railrisk.models.risk.evidence import Evidence
from railrisk.models.risk.probits import probit
from railrisk.models.risk.road_tunnel.dangerous_goods import doses, in_tunnel
from railrisk.models.risk.road_tunnel.dangerous_goods.catalogue import goods_scenarios
from railrisk.models.risk.road_tunnel.dangerous_goods.occupants import accident_positions, queues
from railrisk.models.risk.road_tunnel.dangerous_goods.plumes import plume
from railrisk.models.risk.road_tunnel.dangerous_goods.societal import Analysis, victims_per_year
from railrisk.models.risk.road_tunnel.dangerous_goods.sources import Blaze, harms, source, tnt_overpressure_pa
from railrisk.models.risk.road_tunnel.dangerous_goods.study import Screening
from railrisk.models.risk.road_tunnel.escape import stop_times_s

SCENARIOS = goods_scenarios()
DEATH, INJURY = harms(Screening())


def victims(tunnel, **screening):
    study = tunnel.dangerous_goods.model_copy(update={"screening": Screening(**screening)})
    return victims_per_year(Analysis(tunnel, study, 0.14, Evidence()).events)


def released(code):
    return source(SCENARIOS[code], Screening(), is_drained=False)


def test_the_risk_does_not_depend_on_how_accidents_line_up_with_exits(case):
    close, far = case("dg_exits_200"), case("dg_exits_400")
    assert victims(close) < 0.9 * victims(far)
    for built in (close, far):
        assert victims(built) == pytest.approx(victims(built, positions=150), rel=0.03)


@pytest.mark.parametrize(("length_m", "spacing_m"), [(2000, 50), (2000, 400), (16_000, 400), (16_000, 200)])
def test_accidents_meet_the_exits_at_every_distance(tunnel, length_m, spacing_m):
    """Over a stretch, the distance d from an exit has mean s / 2 and mean square s^2 / 3."""
    built = tunnel(length_m=length_m, exits_m=list(range(spacing_m, length_m, spacing_m)))
    positions_m, weights = accident_positions(built, 40)
    shares = positions_m % spacing_m / spacing_m
    assert [weights.sum(), weights @ shares, weights @ shares**2] == pytest.approx(
        [1, 1 / 2, 1 / 3], rel=0.01
    )


def test_the_steps_of_a_dose_do_not_move_the_risk(case, monkeypatch):
    built = case("long_8km", length_m=3000)
    coarse = victims(built, positions=20)
    monkeypatch.setattr(in_tunnel, "STEPS_PER_PATH", 120)
    monkeypatch.setattr(in_tunnel, "MOST_DOSED_PATHS", 10**6)
    monkeypatch.setattr(in_tunnel, "_tolls", in_tunnel._tolls.__wrapped__)  # not from the cache
    assert victims(built, positions=20) == pytest.approx(coarse, rel=0.03)


@pytest.mark.parametrize("keys", [{}, {"lanes": 3, "length_m": 800}])
def test_a_mirrored_draught_gives_what_computing_it_gives(tunnel, monkeypatch, keys):
    def outcomes():
        scenarios = [SCENARIOS["E2"], SCENARIOS["E6"]]
        return in_tunnel.screened_consequences(tunnel(**keys), scenarios, Screening(), convoy_vehicles=3)

    mirrored = outcomes()
    monkeypatch.setattr(in_tunnel, "_is_symmetric", lambda *_: False)
    assert mirrored == outcomes()


def test_the_queues_are_those_of_the_general_method(tunnel):
    longer, shorter = queues(tunnel(), 305, 0, 1)
    assert longer.paths.times_s[:, 0] == pytest.approx([0, *stop_times_s(tunnel(), 305, np.inf)])
    assert shorter.paths.times_s[:, 0] == pytest.approx(stop_times_s(tunnel(), 145, np.inf))


@pytest.mark.parametrize("code", ["E2", "E6"])
def test_calm_air_protects_nobody(case, code):
    def mean(speed_m_s):
        built = case("dg_calm", smoke={"natural_air_speed_m_s": speed_m_s})
        outcomes = in_tunnel.screened_consequences(built, [SCENARIOS[code]], Screening())[code]
        return sum(item.probability * item.victims for item in outcomes)

    assert min(mean(0.1), mean(1)) > 0.5 * mean(1.5) > 1


def test_chlorine_spreads_as_a_gravity_current(tunnel):
    """45 kg/s is 15.3 m3/s, 1.448 times heavier than air. Half goes each way, 10.49 m wide."""
    cloud = plume(tunnel(), released("E6"), 0.5)
    assert cloud.spread_m_s == pytest.approx((9.81 * 1.448 * 15.3 / 2 / 10.49) ** (1 / 3), rel=0.01)
    assert cloud.front_m_s(-1) == pytest.approx(cloud.spread_m_s - 0.5)
    assert replace(cloud, air_m_s=3).front_m_s(-1) == 0


def test_a_fire_of_one_watt_harms_nobody(case, monkeypatch):
    monkeypatch.setattr(in_tunnel, "source", lambda *_, **__: Blaze(1, 300, np.inf))
    outcomes = in_tunnel.screened_consequences(case("long_8km"), [SCENARIOS["E1"]], Screening())["E1"]
    assert {item.victims for item in outcomes} == {0}


def test_a_fireball_of_18_t_is_lethal_to_243_m_by_the_purple_book():
    """It lasts 10.9 s, in which 30.7 kW/m2 gives Y = -36.38 + 2.56 ln(q^(4/3) t) = 5."""
    assert released("E7").burn_radius_m(DEATH) == pytest.approx(243, abs=1)
    names = (doses.RADIATION, "carbon_monoxide", *(released(code).probit for code in ("E6", "E10", "E11")))
    assert all(probit(name).source.startswith("Purple Book") for name in names)


def test_a_blast_in_the_open_is_that_of_tnt():
    """4,320 kg at 1.84 MJ/kg is 1,698 kg of TNT, which counts double on the ground."""
    cloud = released("E8")
    for harm in (DEATH, INJURY):
        scaled = cloud.blast_radius_m(harm) / (2 * 1698.5) ** (1 / 3)
        assert tnt_overpressure_pa(scaled) == pytest.approx(harm.overpressure_pa, rel=1e-3)
        assert in_tunnel.explosion_reach_m(cloud, 500, harm) >= cloud.blast_radius_m(harm)
    assert tnt_overpressure_pa(1) == pytest.approx(1.009e6, rel=0.01)  # Kinney and Graham's 9.96 atmospheres
