"""A measure or an operating limit must give what a fresh assessment of the changed structure gives."""

import pytest
from structures import FREIGHT, NO_SWITCHES, PASSENGER, WALL, assessed, network, varied_structures

from railrisk.models.risk.registry import assess_many
from railrisk.models.risk.structure_impact.standard import MEASURES

SLOWER = [PASSENGER | {"speed_kmh": 140}, FREIGHT]


def appraisals(result):
    return {row["measures"]: row for row in result.summary()["tables"]["measures"]}


def alone(measure, **keys):
    _, row = appraisals(assessed(measures=[measure], **keys)).values()
    return row


@pytest.mark.parametrize(
    ("measure", "changes"),
    [
        ({"type": "remove_switches"}, {"switches": False}),
        ({"type": "move_supports", "support_distance_m": 5}, {"support_distance_m": 5}),
        ({"type": "speed_limit", "speed_kmh": 140}, {"trains": SLOWER}),
        ({"type": "speed_limit", "speed_kmh": 70, "class": "freight"}, {"trains": [PASSENGER, FREIGHT | {"speed_kmh": 70}]}),
        ({"type": "traffic_limit", "per_day": 100}, {"trains": [PASSENGER | {"per_day": 75}, FREIGHT | {"per_day": 25}]}),
        ({"type": "traffic_limit", "per_day": 0, "class": "freight"}, {"trains": [PASSENGER]}),
        ({"type": "traffic_limit", "per_day": 900}, {}),
        ({"type": "platform"}, {"robust": True}),
        ({"type": "platform", "achieves": "resists_impact"}, {"resists_impact": True}),
        ({"type": "protection_wall", "achieves": "robust"}, {"robust": True}),
        *(
            ({"type": name}, {"resists_impact": True})
            for name in ("replace_structure", "strengthen_supports", "raised_foundations", "protection_wall")
        ),
        ({"type": "guard_rails"}, {"measures": [{"type": "guard_rails", "installed": True}]}),
    ],
)  # fmt: skip
def test_a_measure_is_the_changed_structure(measure, changes):
    before, after, row = assessed().values, assessed(**changes).values, alone(measure)
    assert row["collapse_per_year"] == pytest.approx(after["collapse_per_year"], rel=1e-12, abs=0)
    saved = before["risk_eur_per_year"] - after["risk_eur_per_year"]
    assert row["benefit_eur_per_year"] == pytest.approx(saved)
    assert row["cost_eur_per_year"] is None and row["benefit_cost_ratio"] is None


@pytest.mark.parametrize(
    ("name", "below_kmh", "indicator"),
    [("check_rails", 160, "p1_passenger"), ("guard_rails", 160, "p2_passenger"), ("containment_wall", 200, "p2_passenger")],
)  # fmt: skip
def test_a_barrier_halves_its_probability_only_below_its_speed(name, below_kmh, indicator):
    for speed_kmh, factor in ((below_kmh - 1, 0.5), (below_kmh, 1)):
        trains = [PASSENGER | {"speed_kmh": speed_kmh}]
        protected = assessed(trains=trains, measures=[{"type": name, "installed": True}])
        assert protected.values[indicator] / assessed(trains=trains).values[indicator] == pytest.approx(
            factor
        )


def test_barriers_together():
    measures = [{"type": "check_rails", "failure_probability": 0.2}, {"type": "guard_rails"}, WALL]
    rows = appraisals(assessed(trains=SLOWER, measures=measures))
    factors = {
        name: row["collapse_per_year"] / rows["none"]["collapse_per_year"] for name, row in rows.items()
    }
    assert factors["check_rails + guard_rails"] == pytest.approx(0.1)
    assert factors["guard_rails + containment_wall"] == pytest.approx(0.5)


def test_a_speed_limit_brings_a_barrier_into_effect():
    measures = [{"type": "speed_limit", "speed_kmh": 140}, {"type": "check_rails"}]
    _, slower, _, both = appraisals(assessed(measures=measures)).values()
    assert both["collapse_per_year"] / slower["collapse_per_year"] == pytest.approx(0.5)


def test_removal_and_a_measure_without_a_quantified_effect():
    assert (
        alone({"type": "remove_structure"})["benefit_eur_per_year"] == assessed().values["risk_eur_per_year"]
    )
    wall = WALL | {"type": "deflecting_wall"}
    assert alone(wall)["benefit_eur_per_year"] is None
    assert "benefit_cost_ratio" not in assessed(measures=[wall]).values


def test_benefit_over_cost_and_the_cheapest_set_that_passes():
    result = assessed(measures=[NO_SWITCHES, WALL], economics={"discount_rate": 0.05})
    rows = appraisals(result)
    annuity = 400_000 * 0.05 / (1 - 1.05**-40)
    ratio = 0.9 * result.values["risk_eur_per_year"] / annuity  # plain track has a tenth of the rate
    assert rows["remove_switches"]["benefit_cost_ratio"] == pytest.approx(ratio)
    assert result.values["benefit_cost_ratio"] == pytest.approx(ratio)
    # Without switches, collapse is 1.026e-5: still above the limit until the wall halves it.
    assert [(row["passes"], row["choice"]) for row in rows.values()] == [
        (False, ""),
        (False, "best ratio"),
        (False, ""),
        (True, "cheapest that passes"),
    ]
    cost = annuity + 90_000 * 0.05 / (1 - 1.05**-50) + 500
    assert result.values["cheapest_passing_eur_per_year"] == pytest.approx(cost)


def test_no_set_passes():
    result = assessed(measures=[WALL])
    assert "cheapest_passing_eur_per_year" not in result.values
    assert "No combination with a known cost passes" in result.tables[1].note


def test_all_14_measures_at_once():
    values = {"speed_limit": {"speed_kmh": 60}, "traffic_limit": {"per_day": 150}, "move_supports": {"support_distance_m": 5}}  # fmt: skip
    measures = [
        {"type": name, "maintenance_eur_per_year": 1000 * rule.number} | values.get(name, {})
        for name, rule in MEASURES.items()
    ]
    result = assessed(measures=measures)
    assert [row["number"] for row in result.summary()["tables"]["measure_effects"]] == list(range(1, 15))
    assert "cheapest that passes" in appraisals(result)["remove_structure"]["choice"]
    assert len(appraisals(result)) < 100


def test_the_operating_limits_pass_and_one_more_does_not():
    structures = [
        item.model_copy(update={"support_distance_m": min(item.support_distance_m, 5.2)})
        for item in varied_structures(30, seed=7)
    ]
    indicators = assess_many(structures, network()).indicators
    values = {(asset, name): value for asset, name, value in indicators["asset", "indicator", "value"].rows()}
    trials = [
        trial
        for item in structures
        for trial in around_the_limits(
            item, values[item.name, "max_speed_kmh"], values[item.name, "max_trains_per_day"]
        )
    ]
    outcomes = assess_many([changed for changed, _ in trials], network()).outcomes
    found = {item.standing.asset: item.standing.verdict != "unacceptable" for item in outcomes}
    assert found == {changed.name: passes for changed, passes in trials}


def around_the_limits(structure, speed, traffic):
    """The structure at each limit and one beyond it, and whether it must pass."""
    fastest, per_day = max(structure.trains, key=lambda train: train.speed_kmh), sum(structure.trains_per_day)

    def changed(how, key, values):
        pairs = zip(structure.trains, values, strict=True)
        trains = tuple(train.model_copy(update={key: value}) for train, value in pairs)
        return structure.model_copy(update={"name": f"{structure.name} at {how}", "trains": trains})

    for kmh in (speed, speed + 1):
        if kmh <= {"passenger": 300, "freight": 160}[fastest.train_class]:
            speeds = [kmh if train is fastest else min(kmh, train.speed_kmh) for train in structure.trains]
            yield changed(f"{kmh} km/h", "speed_kmh", speeds), kmh == speed
    for trains in (traffic, traffic + 1):
        if 0 < trains <= 5000:
            counts = [train.per_day * trains / per_day for train in structure.trains]
            yield changed(f"{trains} a day", "per_day", counts), trains == traffic
