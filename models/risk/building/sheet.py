"""The lines of a building's calculation sheet, and the values chosen for keys that were left out."""

from collections.abc import Iterator
from functools import partial

from ....domain.text import number
from ..result import Input, Step
from .checked import CheckedRisk, crowding, curve_area_per_person_m2, small_collapse_fatalities
from .clauses import CHECKED, DEATHS, INDIVIDUAL, PERIODS, PROBABILITY, PROFILE, UPDATING
from .probability import Reliability
from .profile import RiskProfile, ScenarioRisk, area_per_person_m2, period_text
from .study import Study
from .updating import update_variable

_n = partial(number, digits=4)


def calculation(study: Study) -> Iterator[Step]:
    """From each limit state to the risk and its limits ("Perfil de riesgos")."""
    for risk in study.profile.risks:
        if risk.is_known:
            for step in (*_probability(risk, study), *_deaths(risk, study.profile)):
                yield step.model_copy(update={"quantity": f"{risk.scenario.name}: {step.quantity}"})
    if study.profile.has_figures:
        yield from _totals(study.profile)
        yield from _limits(study)


def _step(quantity: str, value: float, unit: str, clause: str, working: str) -> Step:
    return Step(quantity=quantity, value=value, unit=unit, clause=clause, working=working)


def _probability(risk: ScenarioRisk, study: Study) -> Iterator[Step]:
    scenario, years = risk.scenario, study.building.reference_period_years
    own_years = scenario.reference_period_years or years
    for name, variable in scenario.variables.items():
        if variable.tests:
            updated = update_variable(variable)
            symbol = f"ln {name}" if updated.is_logarithm else name
            working = (
                f"Student t after {len(variable.tests)} tests, with scale {_n(updated.scale)} and "
                f"{updated.degrees_of_freedom:g} degrees of freedom"
            )
            yield _step(f"updated centre of {symbol}", updated.location, "", UPDATING, working)
    own = risk.analysis.failure_probability if risk.analysis else scenario.failure_probability or 0.0
    working = "Given"
    if risk.analysis:
        working = f"P[{scenario.limit_state} < 0] {_method(risk.analysis, study)}"
    yield _step("failure probability of one member, p", own, period_text(own_years), PROBABILITY, working)
    if own_years != years:
        working = f"1 - (1 - {_n(own)})^({years:g} / {own_years:g})"
        yield _step(
            "p in the building's period", risk.failure_probability, period_text(years), PERIODS, working
        )
    working = f"-Φ⁻¹({_n(risk.failure_probability)})"
    yield _step("reliability index, β", risk.reliability_index, period_text(years), PROBABILITY, working)


def _method(analysis: Reliability, study: Study) -> str:
    sampled = analysis.sampled
    if study.building.analysis.method == "form":
        return f"by FORM. Sampling gives {_n(sampled.probability)}"
    if not sampled.estimates:
        return "by sampling: every draw failed"
    best, *others = sampled.estimates
    return f"by {best.method}, 95% interval {_n(sampled.lower)} to {_n(sampled.upper)}" + "".join(
        f"; {item.method} gives {number(item.probability)}" for item in others
    )


def _deaths(risk: ScenarioRisk, profile: RiskProfile) -> Iterator[Step]:
    building, curve, scenario = profile.building, profile.curve, risk.scenario
    area, working = scenario.collapsed_area_m2, "Given"
    if scenario.fatalities is None:
        working = f"{curve.coefficient:.4g} x {area:g}^{curve.exponent:.4g} - 1, and at least 0"
    yield _step("deaths in one collapse, N", risk.fatalities, "deaths", DEATHS, working)
    unit = f"deaths {period_text(building.reference_period_years)}"
    working = f"members x p x N = {scenario.members} x {_n(risk.failure_probability)} x {_n(risk.fatalities)}"
    yield _step("risk, R_j", risk.expected_fatalities, unit, PROFILE, working)
    if (checked := CheckedRisk(profile).fatalities(risk)) != risk.fatalities:
        working = (
            f"max(N, least for a small collapse) x crowding = max({_n(risk.fatalities)}, "
            f"{_n(small_collapse_fatalities(building, area))}) x {_n(crowding(building))}"
        )
        yield _step("checked deaths in one collapse", checked, "deaths", CHECKED, working)


def _totals(profile: RiskProfile) -> Iterator[Step]:
    building, checked = profile.building, CheckedRisk(profile)
    area, years = building.floor_area_m2, building.reference_period_years
    period, risks = period_text(years), [risk for risk in profile.risks if risk.is_known]
    total, per_m2 = profile.expected_fatalities, profile.risk_per_m2
    working = " + ".join(_n(risk.expected_fatalities) for risk in risks)
    yield _step("Collective risk, R", total, f"deaths {period}", PROFILE, f"sum of R_j = {working}")
    yield _step(
        "Risk per m2, R / A", per_m2, f"deaths per m2 {period}", INDIVIDUAL, f"{_n(total)} / {area:g}"
    )
    working = f"R / A x area per person / years = {_n(per_m2)} x {area_per_person_m2(building):g} / {years:g}"
    yield _step("Individual risk, r", profile.individual_risk, "per year", INDIVIDUAL, working)
    if checked.differs:
        terms = [f"{_n(risk.expected_failures)} x {_n(checked.fatalities(risk))}" for risk in risks]
        working = f"sum of (members x p) x checked deaths / A = ({' + '.join(terms)}) / {area:g}"
        yield _step("Checked risk per m2", checked.risk_per_m2, f"deaths per m2 {period}", CHECKED, working)
        shared = (
            f"{term} x {checked.area_per_person_m2(risk):g}" for term, risk in zip(terms, risks, strict=True)
        )
        working = (
            f"the same, times the area per person, per year = ({' + '.join(shared)}) / {area:g} / {years:g}"
        )
        yield _step("Checked individual risk", checked.individual_risk, "per year", CHECKED, working)


def _limits(study: Study) -> Iterator[Step]:
    limits, years = study.limits, study.building.reference_period_years
    individual, collective, index = limits.checks(study.profile)
    for check, unit, origin in (
        (individual, "per year", ""),
        (
            collective,
            f"deaths per m2 {period_text(years)}",
            f"{_n(collective.limit / years)} a year x {years:g}. ",
        ),
        (index, period_text(years), ""),
    ):
        outcome = "met" if check.is_met else "not met"
        working = f"{origin}The {check.words} is {_n(check.value)}, so the limit is {outcome}"
        yield _step(f"Limit of the {check.words}", check.limit, unit, check.clause, working)


def chosen_inputs(study: Study) -> Iterator[Input]:
    """The value used for each key that may be left out (docs/verdicts.md)."""
    building, limits, years = study.building, study.limits, study.building.reference_period_years
    yield Input(key="area_per_person_m2", value=area_per_person_m2(building))
    yield Input(key="curve_area_per_person_m2", value=curve_area_per_person_m2(building))
    for at, risk in enumerate(study.profile.risks, 1):
        key = f"scenarios[{at}]"
        yield Input(key=f"{key}.reference_period_years", value=risk.scenario.reference_period_years or years)
        yield Input(key=f"{key}.fatalities", value=risk.fatalities, unit="deaths")
    criteria = building.criteria
    yield Input(key="criteria.individual_risk_per_year", value=limits.individual_risk)
    per_m2 = criteria.risk_per_m2_per_year or limits.risk_per_m2 / years
    yield Input(key="criteria.risk_per_m2_per_year", value=per_m2, unit="deaths per m² per year")
    yield Input(key="criteria.reliability_index", value=limits.required_index)
    if study.money:
        yield Input(key="economics.discount_rate", value=study.money.discount_rate, unit="per year")
        if study.money.prevented_fatality_eur:
            yield Input(key="economics.prevented_fatality_eur", value=study.money.prevented_fatality_eur)
    if rule := building.design_rule:
        yield Input(key="design_rule.reference_period_years", value=rule.reference_period_years or years)
        for at, size in enumerate(rule.sizes, 1):
            yield Input(
                key=f"design_rule.sizes[{at}].floor_area_m2",
                value=size.floor_area_m2 or size.collapsed_area_m2,
            )
