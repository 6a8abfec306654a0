"""What the owner must do, and the use within which the verdict holds."""

from collections.abc import Iterator

from ....domain.text import number
from ....domain.vocabulary import AssetVerdict
from ..result import OperatingLimit
from .checked import CheckedRisk, curve_area_per_person_m2
from .profile import area_per_person_m2
from .study import Study


def actions(study: Study, verdict: AssetVerdict) -> Iterator[str]:
    """What follows if R_act <= R_adm is not shown ("Base para la evaluación de la fiabilidad")."""
    profile, limits = study.profile, study.limits
    for risk in profile.risks:
        if not risk.is_settled:
            yield (
                f'Find the failure probability of "{risk.scenario.name}". Check its limit state, raise '
                "`analysis.draws`, or give `failure_probability` from a separate study."
            )
    if not limits.is_settled:
        yield "Check the expressions of `[design_rule]`, or raise `analysis.draws`."
    elif verdict == "undetermined" and profile.is_settled:
        is_form = study.building.analysis.method == "form"
        yield (
            'Set `analysis.method = "sampling"`.'
            if is_form
            else "Raise `analysis.draws`, or reduce the risk."
        )
    if verdict != "unacceptable":
        return
    for risk in profile.risks:
        if risk.is_settled and risk.reliability_index < limits.required_index:
            yield (
                f'Strengthen or unload "{risk.scenario.name}" until its reliability index is at least '
                f"{number(limits.required_index)}, or keep people out of the area that would collapse."
            )
    individual, collective, _ = limits.checks(profile)
    if (excess := max(check.value / check.limit for check in (individual, collective))) > 1:
        checked = CheckedRisk(profile)
        largest = max(profile.risks, key=checked.share_of)
        share = checked.share_of(largest) / checked.expected_fatalities
        yield (
            f"Reduce the risk by a factor of at least {number(excess)}. Start with "
            f'"{largest.scenario.name}", which gives {share:.0%} of it.'
        )
    if enough := [item for item in study.measures if limits.verdict(item.after) == "acceptable"]:
        cheapest = min(enough, key=lambda item: item.appraisal.cost_eur_per_year)
        yield f'Carry out a measure that makes the building acceptable. The cheapest is "{cheapest.name}".'
    elif study.measures:
        yield "No listed measure makes the building acceptable on its own. Combine measures, or find others."


def operating_limits(study: Study) -> Iterator[OperatingLimit]:
    """The use, the occupants and the loads that were assessed ("Perfil de riesgos")."""
    building = study.building
    use = "homes and offices" if building.consequence_class == "CC2" else "a place where people gather"
    yield OperatingLimit(name="use", value=f"{building.consequence_class}: {use}")
    occupants = building.floor_area_m2 / area_per_person_m2(building)
    yield OperatingLimit(name="highest mean number of occupants", value=occupants, unit="people")
    fewest = study.profile.fatalities_per_year / study.limits.individual_risk
    if area_per_person_m2(building) > curve_area_per_person_m2(building) and 1 < fewest <= occupants:
        name = "lowest mean number of occupants, by the source's formula"
        yield OperatingLimit(name=name, value=fewest, unit="people")
    for risk in study.profile.risks:
        scenario, analysis = risk.scenario, risk.analysis
        if analysis is None:
            continue
        # A variable that FORM does not see can still be the load of another failure mode.
        loads = [item.variable for item in analysis.sensitivities if item.alpha < -1e-6]
        if analysis.methods_agree and analysis.design_points == 1 and 0 < len(loads) <= 6:
            for name in sorted(loads):
                variable = scenario.variables[name]
                if not variable.tests:
                    yield OperatingLimit(
                        name=f"highest mean of {name} in {scenario.name}", value=variable.mean
                    )
        else:
            yield OperatingLimit(name=f"loads in {scenario.name}", value="no higher than declared")
    yield OperatingLimit(name="condition", value="no corrosion or damage beyond what the variables describe")
