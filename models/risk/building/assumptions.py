"""What a building's result rests on."""

from collections.abc import Iterator

from ....domain.validation import StrictModel
from ..result import Assumption
from .asset import HazardScenario
from .cautions import cautions
from .checked import curve_area_per_person_m2
from .consequences import FittedCurve
from .profile import RiskProfile, area_per_person_m2
from .study import Study

__all__ = ["assumptions", "cautions"]  # `cautions` was released in this module


def assumptions(study: Study) -> Iterator[Assumption]:
    """Each default and reading behind the result (Tanner, Hingorani and Lara, all sections)."""
    building = study.building
    yield _curve(study.profile)
    yield _setting(
        building,
        "reference_period_years",
        "Loads are taken as maxima over this period. Yearly risk is the period's risk over its length; "
        "the index for another period takes the years as independent.",
    )
    yield Assumption(
        name="area_per_person_m2",
        value=area_per_person_m2(building),
        basis="override" if building.area_per_person_m2 else "standard",
        note="It turns risk per m2 into a mean individual risk. The source's 30 m2 is from Spanish housing.",
    )
    curve_basis = "standard" if building.consequence_class == "CC2" else "inferred"
    yield Assumption(
        name="curve_area_per_person_m2",
        value=curve_area_per_person_m2(building),
        basis="override" if building.curve_area_per_person_m2 else curve_basis,
        note="The occupancy that the curve of deaths holds for. More occupants raise the checked deaths in "
        "proportion. The source gives no value for CC3, whose curve is about three times that of CC2.",
    )
    yield from study.limits.assumptions
    if study.limits.reliability_index is None:
        yield Assumption(
            name="lowest_reliability_index",
            value=study.limits.lowest_index,
            basis="default",
            note="The source sets none. It keeps a likely collapse from passing because its area is small. "
            "It follows the lowest target of ISO 13822 for a collapse, 2.3 in 50 years. That figure is not "
            "verified against the standard's text. Set `criteria.reliability_index` to your own target.",
        )
    yield Assumption(
        name="members_counted",
        value=sum(item.members for item in building.scenarios),
        basis="default",
        note="The listed scenarios and `members` are taken as all that can fail, and their risks are added. "
        "The risk is nominal: human error and accidental actions count only where a scenario describes them.",
    )
    if study.family or any(risk.analysis for risk in study.profile.risks):
        note = "Gives the failure probabilities. Variables are independent unless listed in `correlations`."
        yield _setting(building.analysis, "method", note, "analysis.")
        yield _setting(building.analysis, "draws", "The least size of each importance sample.", "analysis.")
        yield _setting(building.analysis, "seed", "Of all sampling.", "analysis.")
    for risk in study.profile.risks:
        yield from _scenario(risk.scenario, f"{risk.scenario.name}: ")
    for measure in study.measures:
        for old, new in zip(study.profile.risks, measure.after.risks, strict=True):
            prefix = f"{measure.name}, {new.scenario.name}: "
            stated = list(_scenario(old.scenario, prefix))
            yield from (item for item in _scenario(new.scenario, prefix) if item not in stated)
    if study.money:
        yield from study.money.assumptions
    if rule := building.design_rule:
        yield Assumption(
            name="design_rule.variable_load_shares",
            value=", ".join(f"{share:g}" for share in sorted(set(rule.variable_load_shares))),
            basis="override" if "variable_load_shares" in rule.model_fields_set else "default",
            note="All members weigh the same. A size without floor_area_m2 serves its collapsed area.",
        )


def _setting(model: StrictModel, key: str, note: str, prefix: str = "") -> Assumption:
    basis = "override" if key in model.model_fields_set else "default"
    return Assumption(name=prefix + key, value=getattr(model, key), basis=basis, note=note)


def _curve(profile: RiskProfile) -> Assumption:
    curve, building = profile.curve, profile.building
    basis, note = "standard", f"{building.consequence_class}, persistent situations. The scatter is wide."
    if isinstance(curve, FittedCurve):
        basis = "override"
        note = (
            f"Fitted to {len(curve.areas_m2)} collapses of {min(curve.areas_m2):g} to "
            f"{max(curve.areas_m2):g} m2 in {building.collapses}. Intervals on the risk are 95%, and cover "
            "this fit and the sampling. The source's limits rest on its own curve."
        )
    formula = f"{curve.coefficient:.3g} A^{curve.exponent:.3g} - 1"
    return Assumption(name="fatality_curve", value=formula, basis=basis, note=note)


def _scenario(scenario: HazardScenario, prefix: str) -> Iterator[Assumption]:
    for key, note in (
        ("failure_probability", "Given, in place of a limit state."),
        ("fatalities", "Given, in place of the curve's."),
        ("reference_period_years", "Converted to the building's period, with the years independent."),
    ):
        if getattr(scenario, key) is not None:
            yield _setting(scenario, key, note, prefix)
    for item in scenario.correlations:
        yield Assumption(
            name=f"{prefix}correlation of {' and '.join(item.between)}",
            value=item.coefficient,
            basis="override",
            note="Pearson's, with a normal copula. Tests on one variable do not update the other.",
        )
    for name, variable in scenario.variables.items():
        if variable.tests:
            note = "How many tests the declared mean is worth. Tests are taken as exact and drawn at random."
            yield _setting(variable, "prior_tests", note, f"{prefix}{name}.")
            note = "The same for the declared scatter. The fewer, the heavier the tails after the tests."
            yield _setting(variable, "prior_degrees_of_freedom", note, f"{prefix}{name}.")
