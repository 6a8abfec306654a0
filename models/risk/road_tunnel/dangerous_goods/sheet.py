"""The calculation sheet of dangerous goods: each value with its clause, and the keys that were chosen."""

from collections.abc import Iterator

from .....domain.text import number, words
from .....domain.units import DAYS_PER_YEAR, METRES_PER_KM
from ...result import Input, Step
from ..sheet import step_of
from .catalogue import ORDINARY
from .frequencies import vehicles_per_year
from .societal import CRITERION, Analysis, curve, highest_intercept, verdict_of, victims_per_year
from .study import INDEX_KEY, KEY


def chosen_inputs(analysis: Analysis) -> Iterator[Input]:
    """The keys that take their value from the warehouse, 5.2.2.3 or table 30 if they are left out."""
    yield Input(key=INDEX_KEY, value=analysis.accident_index)
    if analysis.study.class_shares is None:
        yield Input(key=f"{KEY}.class_shares", value="table 30")


def calculation(analysis: Analysis, index_source: str, label: str) -> Iterator[Step]:
    """From the accident index (5.2.2.3) to the verdict (5.2.3.2)."""
    for step in _steps(analysis, index_source, label):
        yield step.model_copy(update={"quantity": f"Dangerous goods: {step.quantity}"})


def _steps(analysis: Analysis, index_source: str, label: str) -> Iterator[Step]:
    tunnel, study, events, index = analysis.tunnel, analysis.study, analysis.events, analysis.accident_index
    yield step_of("accident index, IP", index, "per million vehicle-km", "5.2.2.3", index_source)
    vehicles = tunnel.daily_vehicles_per_lane * tunnel.lanes * DAYS_PER_YEAR
    working = f"{tunnel.daily_vehicles_per_lane:g} x {tunnel.lanes} lanes x {DAYS_PER_YEAR} days"
    yield step_of("all vehicles", vehicles, "per year", "5.2.2.4", working)
    for item in study.scenarios:
        share = f"({tunnel.heavy_vehicle_share:g} - {study.share:g})"
        if item.cargo != ORDINARY:
            in_class = study.shares_by_class.get(item.adr_class, 0)
            share = f"{study.share:g} x {in_class:g} x {study.cargo_shares[item.cargo]:g}"
        working = f"{index:.4g}e-6 x {tunnel.length_m / METRES_PER_KM:g} km x "
        working += f"{vehicles_per_year(tunnel, study, item):,.1f} vehicles x "
        working += f"{study.release_probabilities[item.code]:g}. Their share of all vehicles is {share}"
        name = f"frequency of {item.code} ({item.description})"
        yield step_of(name, analysis.frequencies[item.code], "per year", "5.2.2.4", working)
    working = f"The sum of frequency x victims ({label})"
    yield step_of("expected victims, VE", victims_per_year(events), "per year", "5.2.3.1", working)
    points = [point for point in curve(events) if point.fatalities >= 1]
    top = max(points, key=lambda point: point.frequency_per_year * point.fatalities, default=None)
    working = f"{number(top.frequency_per_year)} a year x {number(top.fatalities)} victims" if top else ""
    yield step_of("highest F x N", highest_intercept(events), "per year", "5.2.3.2", working)
    working = f"ALARP above {CRITERION.lower_intercept:g}; unacceptable above {CRITERION.upper_intercept:g}"
    yield step_of("verdict", words(verdict_of(events)), "", "5.2.3.2", working)
