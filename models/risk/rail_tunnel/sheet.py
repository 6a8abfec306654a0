"""The calculation sheet: each intermediate value in the order of the study."""

from collections.abc import Iterator, Mapping

from ....domain.text import number, words
from ....domain.units import DAYS_PER_YEAR
from ..result import Step
from ..scenarios import expected_fatalities_per_year
from . import casualties, evacuation
from .design_fires import peak_mw
from .initiating import (
    ETCS_HOURS_BETWEEN_FAILURES,
    ETCS_RESPONSE_S,
    SCMT_HOURS_BETWEEN_FAILURES,
    signalling_failure,
)
from .judgement import Judgement
from .other_trains import human_error
from .study import Study
from .traffic import DRIVERS

_FIRE_WORKING = {
    "radius_m": "R_a, in proportion to the peak of {peak:g} MW, from 300 m at 10 MW to 1,000 m at 150 MW",
    "evacuee_lethality": "Probits of CO and heat along the escape, over every position of the fire",
    "injured_lethality": "The same probits beside the coach until the rescue; at least the evacuees' value",
    "other_train_lethality": "The same probits, over every stopping place within R_a",
    "rescue_station_lethality": "The same probits, on the platform of the rescue station",
    "passing_train": "P_TP x the mean length of tunnel within R_a of the fire / S_cad",
    "passing_train_if_track_occupied": "Half of that, divided by (1 - P_col)",
    "following_train": "P_sb x P_TP x P_err x (R_a / block section) x R_a / (S_cad - S_fren)",
}


def calculation(case: Judgement) -> Iterator[Step]:
    """The design case, from its traffic (Murano II.4) to its risks (1.4.1)."""
    study = case.study
    yield from _traffic(study)
    yield from _frequencies(study)
    for name, gate in study.gates.items():
        working = gate.assumption(name).note
        if gate.given is None and len(set(gate.by_kind.values())) > 1:
            working += f" By train: {_listed(gate.by_kind)}."
        yield Step(quantity=f"Gate: {words(name)}", value=gate.value, clause="1.3.1", working=working)
    yield from _impacts(study)
    yield from _fires(study)
    yield from _risks(case)


def _listed(values: Mapping[str, float]) -> str:
    return ", ".join(f"{words(name)} {number(value)}" for name, value in values.items())


def _traffic(study: Study) -> Iterator[Step]:
    traffic = study.traffic
    for service, fleet in (("Passenger", traffic.passenger), ("Freight", traffic.freight)):
        working = " + ".join(f"{item.per_day:g}" for item in fleet.services)
        yield Step(
            quantity=f"{service} trains, Tr",
            value=float(fleet.per_day),
            unit="per day",
            clause="II.4",
            working=working,
        )
    is_given = study.tunnel.operation.headway_s is not None
    working = "Given" if is_given else f"86,400 s / {traffic.all.per_day:g} trains"
    yield Step(quantity="Headway", value=traffic.headway_s, unit="s", clause="1.3.1", working=working)
    for kind in traffic.kinds:
        label, spacing_m = words(kind.name), traffic.spacing_of_m(kind)
        working = f"{kind.people - DRIVERS:.4g} passengers + {DRIVERS} drivers"
        yield Step(
            quantity=f"People on board, N_pers: {label}", value=kind.people, clause="1.3.2", working=working
        )
        working = f"{number(traffic.headway_s)} s x {number(spacing_m / traffic.headway_s)} m/s"
        yield Step(
            quantity=f"Distance between trains, S_cad: {label}",
            value=spacing_m,
            unit="m",
            clause="1.3.1",
            working=working,
        )
        working = f"v² / (2 x {kind.services[0].deceleration_m_s2:g} m/s²), at {kind.speed_kmh:.4g} km/h"
        braking_m = kind.mean(lambda service: service.braking_m)
        yield Step(
            quantity=f"Braking distance, S_fren: {label}",
            value=braking_m,
            unit="m",
            clause="1.3.1",
            working=working,
        )


def _frequencies(study: Study) -> Iterator[Step]:
    tunnel, traffic, statistics = study.tunnel, study.traffic, study.statistics
    for name, item in (statistics.rates | statistics.shares).items():
        unit = "per train-km" if name in statistics.rates else ""
        quantity = f"{'Rate' if unit else 'Share'}: {words(name.removesuffix('_per_km'))}"
        yield Step(
            quantity=quantity, value=statistics.value(name), unit=unit, clause="1.2", working=item.source
        )
    failure = signalling_failure(tunnel, traffic)
    working = {
        "scmt": f"(L / v) / {SCMT_HOURS_BETWEEN_FAILURES:,} h, at the mean speed of all trains",
        "etcs_l2": f"(L / v) x Tr / 24 h x {ETCS_RESPONSE_S} s / {ETCS_HOURS_BETWEEN_FAILURES:,} h",
        "none": "No train protection",
    }[tunnel.signalling]
    yield Step(quantity="Failure of train protection, P_S", value=failure, clause="1.2.2", working=working)

    def used(*names: str) -> list[float]:
        return [statistics.value(name) for name in names if name in statistics.rates | statistics.shares]

    freight = used("derailment_freight_per_km", "derailment_freight_off_switches")
    double, goods = tunnel.double_track_share, tunnel.dangerous_goods_share
    one_way = [double + (1 - double) * share for share in used("collision_not_head_on")]
    passenger = used(
        "derailment_passenger_per_km", "derailment_passenger_off_switches", "derailment_long_distance"
    )
    for name, fleet, factors in (
        ("derailment_passenger", traffic.passenger, passenger),
        ("derailment_freight", traffic.freight, [*freight, 1 - goods]),
        ("derailment_dangerous_goods", traffic.freight, [*freight, goods]),
        ("collision", traffic.all, [*used("collision_per_km"), *one_way, failure]),
        ("fire_passenger", traffic.passenger, used("fire_passenger_per_km", "fire_passenger_serious")),
        ("fire_freight", traffic.freight, used("fire_freight_per_km")),
    ):
        if fleet.services:
            terms = [f"{fleet.per_day:g} trains", f"{DAYS_PER_YEAR} days", f"{study.length_km:g} km"]
            working = " x ".join([*terms, *(number(factor, 4) for factor in factors)])
            yield Step(
                quantity=f"Frequency: {words(name)}",
                value=study.frequencies[name],
                unit="per year",
                clause="1.2.2",
                working=working,
            )


def _impacts(study: Study) -> Iterator[Step]:
    for kind in study.traffic.kinds:
        speed_kmh = max(kind.speed_kmh, casualties.LOWEST_SPEED_KMH)
        for quantity, lethality, formula in (
            ("Lethality of a derailment, λ_der", casualties.derailment_lethality, "-0.01 + 0.0002"),
            ("Lethality of a collision, λ_col", casualties.collision_lethality, "-0.0075 + 0.000225"),
        ):
            working = f"{formula} x {speed_kmh:.4g} km/h"
            yield Step(
                quantity=f"{quantity}: {words(kind.name)}",
                value=lethality(speed_kmh),
                clause="1.3.2",
                working=working,
            )


def _fires(study: Study) -> Iterator[Step]:
    ways_out_m = study.tunnel.ways_out_m
    working = f"½ Σ L_i² / L, over {len(ways_out_m) - 1} stretches between ways out"
    yield Step(
        quantity="Mean walk, d_eva",
        value=evacuation.mean_walk_m(ways_out_m),
        unit="m",
        clause="1.3.2",
        working=working,
    )
    yield Step(
        quantity="Human error, P_err",
        value=human_error(study.tunnel.teseo),
        clause="1.3.1",
        working="k1 k2 k3 k4 k5 (TESEO)",
    )
    for fire in study.fires:
        for key, estimate in fire.estimates.items():
            working = _FIRE_WORKING[key].format(peak=peak_mw(fire.name))
            if estimate.given is not None:
                working = estimate.assumption(key).note
            elif len(estimate.by_kind) > 1:
                kinds = (kind for kind in study.traffic.kinds if kind.name in estimate.by_kind)
                working += f". By train: {_listed({kind.name: fire.of(key, kind) for kind in kinds})}"
            yield Step(
                quantity=f"{words(fire.name).capitalize()} fire: {words(key.removesuffix('_m'))}",
                value=estimate.value,
                unit="m" if key == "radius_m" else "",
                clause="1.3.2" if key.endswith("lethality") else "1.3.1",
                working=working,
            )


def _risks(case: Judgement) -> Iterator[Step]:
    study, unit = case.study, "deaths per year"
    parts = {tree.name: tree.scenarios() for tree in study.trees}
    for name, scenarios in parts.items():
        working = f"Σ frequency x deaths, over the {len(scenarios)} sequences of its tree"
        yield Step(
            quantity=f"Risk: {words(name)}",
            value=expected_fatalities_per_year(scenarios),
            unit=unit,
            clause="1.3.3",
            working=working,
        )
    working = " + ".join(number(expected_fatalities_per_year(scenarios)) for scenarios in parts.values())
    yield Step(
        quantity="Total risk, R", value=study.fatalities_per_year, unit=unit, clause="1.4.1", working=working
    )
    if study.individual_risk is not None:
        travelled = number(study.traffic.passenger_km_per_year)
        working = f"{number(study.fatalities_per_year, 4)} / {travelled} passenger-km a year"
        yield Step(
            quantity="Individual risk, IR",
            value=study.individual_risk,
            unit="per passenger-km",
            clause="1.4.1",
            working=working,
        )
    for name, risk in case.exact.risk_by_kind().items():
        working = "Unrounded deaths on these trains / the km that the people on them travel"
        yield Step(
            quantity=f"Checked individual risk: {words(name)}", value=risk, unit="per km", working=working
        )
    if (lines := study.tunnel.fn_criterion) is None:
        return
    slower = f"at {study.tunnel.operation.speed_in_fire_kmh:g} km/h at most"
    curves = {case.slowed: f"Checked height of the F-N curve, {slower}"}
    curves |= {case.suffocating: "Checked height of the F-N curve, with lack of oxygen"}
    curves |= {case.exact: "Checked height of the F-N curve, by kind of train and unrounded"}
    curves |= {study: "Height of the F-N curve, CR"}
    for item, quantity in reversed(curves.items()):
        for point in sorted(item.curve, key=lambda point: lines.highest_intercept([point]))[-1:]:
            corner = f"{number(point.frequency_per_year)} x {number(point.fatalities)}^{lines.slope:g}"
            working = f"The highest F x N^{lines.slope:g}: {corner}"
            yield Step(
                quantity=quantity,
                value=lines.highest_intercept([point]),
                unit="per km and year",
                clause="1.4.1" if item is study else "",
                working=working,
            )
