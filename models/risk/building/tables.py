"""The tables of a building's result."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from scipy.special import ndtri

from ....data import reference_table
from ..result import Cell, Table
from .design_rule import Family
from .probability import AGREEMENT_FACTOR, convert_index, probability_of_index
from .profile import RiskProfile, published_value
from .study import Study
from .updating import update_variable

Row = Mapping[str, Cell]


def tables(study: Study) -> Iterator[Table]:
    """Those that have any rows ("Perfil de riesgos")."""
    profile, before = study.profile, study.before_tests
    period = f"Over the reference period ({study.building.reference_period_years:g} years)."
    yield from _table(
        "risk_profile",
        "Risk profile",
        _profile(profile),
        f"{period} The index and the probability are those of one member.",
    )
    yield from _table(
        "sampling_methods",
        "The sampling methods",
        _sampling_methods(profile),
        "Over each scenario's own period. The relative error is one standard error over the probability. "
        "The sampled figure is confirmed if it is precise and a second method agrees with it.",
    )
    yield from _table(
        "cross_check",
        "FORM against sampling",
        _cross_check(profile),
        "Over each scenario's own period. The methods agree if FORM is within a factor of "
        f"{AGREEMENT_FACTOR:g} of the sampled 95% interval. More than one design point means several "
        "failure modes, of which FORM counts only the likeliest.",
    )
    yield from _table(
        "sensitivities",
        "Sensitivities",
        _sensitivities(profile),
        "Alpha is positive for a resistance and negative for a load. Importance is its square.",
    )
    if before:
        yield from _table(
            "updated_variables",
            "Variables updated with tests",
            _updated_variables(profile),
            "The characteristic value is the 5% fractile.",
        )
        yield from _table("updating", "Risk before and after the tests", _updating(before, profile), period)
    yield from _table(
        "reference_periods",
        "Other reference periods",
        _periods(profile),
        "The years are taken as independent. Where a resistance or a permanent load dominates, this "
        "overstates the probability over a longer period and understates it over a shorter one.",
    )
    if study.measures:
        yield from _table("measures", "Measures, each taken alone", _measures(study))
        yield from _table("life_saving_costs", "The source's costs per life saved, to compare", _benchmarks())
    if study.family:
        yield from _table(
            "design_rule", "Members designed exactly to the rule", _family(study.family), period
        )
    if study.building.consequence_class == "CC2" and profile.has_figures:
        yield from _table("comparison", "Individual risk beside the source's values", _comparison(profile))


def _table(name: str, title: str, rows: Iterable[Row], note: str = "") -> Iterator[Table]:
    if rows := list(rows):
        cells = tuple(tuple(row.values()) for row in rows)
        yield Table(name=name, title=title, columns=tuple(rows[0]), rows=cells, note=note)


def _profile(profile: RiskProfile) -> Iterator[Row]:
    total = profile.expected_fatalities
    for risk in sorted(profile.risks, key=lambda risk: -risk.expected_fatalities):
        yield {
            "scenario": risk.scenario.name,
            "members": risk.scenario.members,
            "reliability_index": risk.reliability_index if risk.is_known else None,
            "failure_probability": risk.failure_probability if risk.is_known else None,
            "collapsed_area_m2": risk.scenario.collapsed_area_m2,
            "fatalities": risk.fatalities,
            "expected_fatalities": risk.expected_fatalities if risk.is_known else None,
            "share_of_risk": risk.expected_fatalities / total if total and risk.is_known else None,
        }


def _sampling_methods(profile: RiskProfile) -> Iterator[Row]:
    for risk in profile.risks:
        for at, item in enumerate(risk.analysis.sampled.estimates if risk.analysis else ()):
            yield {
                "scenario": risk.scenario.name,
                "method": item.method,
                "failure_probability": item.probability or None,
                "relative_error": item.error if item.probability else None,
                "role": "check" if at else "confirmed" if risk.is_settled else "not confirmed",
            }


def _cross_check(profile: RiskProfile) -> Iterator[Row]:
    for risk in profile.risks:
        if analysis := risk.analysis:
            yield {
                "scenario": risk.scenario.name,
                "form_probability": analysis.form_probability,
                "sampled_probability": analysis.sampled.probability,
                "sampled_lower": analysis.sampled.lower,
                "sampled_upper": analysis.sampled.upper,
                "design_points": analysis.design_points,
                "methods_agree": None if analysis.form_probability is None else analysis.methods_agree,
            }


def _sensitivities(profile: RiskProfile) -> Iterator[Row]:
    for risk in profile.risks:
        for item in risk.analysis.sensitivities if risk.analysis else ():
            variable = risk.scenario.variables[item.variable]
            yield {
                "scenario": risk.scenario.name,
                "variable": item.variable,
                "distribution": variable.distribution + (", then updated" if variable.tests else ""),
                "mean": variable.mean,
                "std": variable.standard_deviation,
                "design_value": item.design_value,
                "alpha": item.alpha,
                "importance": item.alpha**2,
            }


def _updated_variables(profile: RiskProfile) -> Iterator[Row]:
    fractiles = ndtri(np.array([0.5, 0.05]))
    for scenario in profile.building.scenarios:
        for name, variable in scenario.variables.items():
            if variable.tests:
                before, after = variable.declared()(fractiles), update_variable(variable)(fractiles)
                yield {
                    "scenario": scenario.name,
                    "variable": name,
                    "tests": len(variable.tests),
                    "test_mean": float(np.mean(variable.tests)),
                    "median_before": float(before[0]),
                    "median_after": float(after[0]),
                    "characteristic_before": float(before[1]),
                    "characteristic_after": float(after[1]),
                }


def _updating(before: RiskProfile, after: RiskProfile) -> Iterator[Row]:
    for old, new in zip(before.risks, after.risks, strict=True):
        if new.scenario.has_tests and old.is_known and new.is_known:
            yield {
                "scenario": new.scenario.name,
                "reliability_index_before": old.reliability_index,
                "reliability_index_after": new.reliability_index,
                "expected_fatalities_before": old.expected_fatalities,
                "expected_fatalities_after": new.expected_fatalities,
            }


def _periods(profile: RiskProfile) -> Iterator[Row]:
    own = profile.building.reference_period_years
    for risk in profile.risks:
        for years in sorted({own, *profile.building.other_periods_years}) if risk.is_known else ():
            index = convert_index(risk.reliability_index, own, years)
            yield {
                "scenario": risk.scenario.name,
                "period_years": years,
                "reliability_index": index,
                "failure_probability": probability_of_index(index),
            }


def _measures(study: Study) -> Iterator[Row]:
    for measure in study.measures:
        appraisal = measure.appraisal
        row: dict[str, Cell] = {
            "measure": measure.name,
            "cost_eur_per_year": appraisal.cost_eur_per_year,
            "lives_saved_per_year": appraisal.fatalities_prevented_per_year,
            "cost_per_life_saved_eur": appraisal.eur_per_life_saved,
            "individual_risk_after": study.limits.checks(measure.after)[0].value
            if measure.after.has_figures
            else None,
            "verdict_after": study.limits.verdict(measure.after),
        }
        if study.money and study.money.prevented_fatality_eur:
            row["benefit_cost_ratio"] = appraisal.benefit_cost_ratio
        yield row


def _benchmarks() -> Iterator[Row]:
    for row in reference_table("building_life_saving_costs"):
        yield {"measure": row["measure"], "cost_per_life_saved_eur": float(row["cost_per_life_saved_eur"])}


def _family(family: Family) -> Iterator[Row]:
    for member in family.members:
        yield {
            "variable_load_share": member.variable_load_share,
            "collapsed_area_m2": member.collapsed_area_m2,
            "floor_area_m2": member.floor_area_m2,
            "reliability_index": member.reliability_index,
            "failure_probability": member.failure_probability,
            "fatalities": member.fatalities,
            "risk_per_m2": member.risk_per_m2,
            "methods_agree": member.analysis.methods_agree,
        }


def _comparison(profile: RiskProfile) -> Iterator[Row]:
    yield {"case": "This building", "individual_risk_per_year": profile.individual_risk}
    for row in reference_table("building_criteria"):
        if row["name"].startswith("individual_risk"):
            yield {"case": row["description"], "individual_risk_per_year": published_value(row["name"])}
