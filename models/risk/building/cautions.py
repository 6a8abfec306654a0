"""Why a building's verdict could mislead (docs/verdicts.md)."""

from collections.abc import Iterator
from dataclasses import replace
from math import floor, prod
from typing import Any

from ....domain.text import number
from ..cautions import checked_verdict, deciding_default, near_limit
from ..result import worst
from .checked import CheckedRisk, crowding, curve_area_per_person_m2, small_collapse_fatalities
from .criteria import acceptance_limits
from .probability import convert_index
from .profile import RiskProfile, ScenarioRisk, area_per_person_m2, period_text
from .study import Study
from .updating import update_variable

_SURPRISING = 0.01  # tests that the declared distribution makes less likely than this are pointed out
_LIKELY = 0.5
_NOTICEABLE = 0.02  # a change of the reliability index that is more than the noise of sampling


def cautions(study: Study) -> Iterator[str]:
    """Plain sentences, the most important first (docs/verdicts.md, rules 3 to 5)."""
    for risk in study.profile.risks:
        yield from _probability(risk, study)
    yield from _corrections(study)
    yield from _few_occupants(study)
    yield from _likely_collapse(study)
    for risk in study.profile.risks:
        yield from _scenario(risk, study.profile)
    if study.profile.has_figures:
        for check in study.limits.checks(study.profile):
            yield from near_limit(f"The {check.words}", check.value, check.limit)
    if study.profile.is_settled:
        yield from _defaults(study)
    yield from _tests(study)
    yield from _measures(study)
    if study.family and not study.family.is_settled:
        yield "Sampling does not confirm the probabilities of the design rule. Raise `analysis.draws`."
    elif (
        study.family
        and study.building.analysis.method == "form"
        and not all(member.analysis.methods_agree for member in study.family.members)
    ):
        yield "FORM and sampling disagree on members of the design rule."


def _probability(risk: ScenarioRisk, study: Study) -> Iterator[str]:
    name, analysis = f'"{risk.scenario.name}"', risk.analysis
    if not risk.is_known:
        yield (
            f"No sampling method found a failure of {name}, so the figures leave it out. Check that its "
            "limit state can be below zero, and that its units agree."
        )
    if analysis is None:
        return
    if not risk.is_settled:
        found = "; ".join(f"{item.method} {number(item.probability)}" for item in analysis.sampled.estimates)
        yield f"No two sampling methods confirm the failure probability of {name} ({found}). It may be wrong."
    elif analysis.form_probability is not None and not analysis.methods_agree:
        effect = (
            "The sampled figure is used. The sensitivities come from FORM, so they may miss the main cause."
        )
        yield (
            f"For {name}, FORM gives {analysis.form_probability:.2e} but sampling gives "
            f"{analysis.sampled.probability:.2e}. "
            + ("The figures use FORM." if study.building.analysis.method == "form" else effect)
        )
    if analysis.reliability_index < 0:
        yield f"{name} is more likely to fail than not. Check its units, and that failure is below zero."


def _corrections(study: Study) -> Iterator[str]:
    """Where the checked figures give another verdict than the source's own."""
    building, profile, limits = study.building, study.profile, study.limits
    standard, checked = worst(limits.verdicts(profile).values()), limits.checked_verdict(profile)
    own, usual = number(area_per_person_m2(building)), number(curve_area_per_person_m2(building))
    reasons = []
    if limits.reliability_index is None and profile.weakest.reliability_index < limits.lowest_index:
        reasons.append(
            f'The collapse of "{profile.weakest.scenario.name}" is too likely, however small its area is.'
        )
    if crowding(building) > 1:
        reasons.append(
            f"The source's deaths hold for {usual} m2 a person, and this building has {own} m2. "
            "The checked figures count the extra occupants."
        )
    if any(
        risk.scenario.fatalities is None
        and risk.fatalities < small_collapse_fatalities(building, risk.scenario.collapsed_area_m2)
        for risk in profile.risks
    ):
        reasons.append(
            "The curve gives too few deaths for a small collapse. The checked figures correct this."
        )
    yield from checked_verdict(standard, checked, " ".join(reasons))[1]


def _few_occupants(study: Study) -> Iterator[str]:
    """Where the source's formula would give another verdict for another number of occupants."""
    building, profile = study.building, study.profile
    own, usual = area_per_person_m2(building), curve_area_per_person_m2(building)
    if own <= usual or not profile.has_figures:
        return

    def passes(area_m2: float) -> bool:
        changed = building.model_copy(update={"area_per_person_m2": area_m2})
        limits = acceptance_limits(changed, study.family)
        return limits.checked_verdict(replace(profile, building=changed)) == "acceptable"

    why = "The source's formula shares the same deaths among all occupants."
    if not passes(own) and passes(usual):
        yield (
            f"The building fails with {number(own)} m2 a person, and would pass with {number(usual)} m2. "
            f"{why} More occupants make nobody safer, so they are no remedy. Check that the deaths in one "
            "collapse (`fatalities`) fit so few occupants."
        )
    elif passes(own) and not passes(2 * own):
        yield (
            f"The building passes with {number(own)} m2 a person, and would fail with half the occupants. "
            f"{why} Check that `area_per_person_m2` is the real mean over the year."
        )


def _likely_collapse(study: Study) -> Iterator[str]:
    """Where a building passes although the limit on the index of one member would be expected to stop it."""
    profile, limits = study.profile, study.limits
    if limits.checked_verdict(profile) != "acceptable":
        return
    period = period_text(profile.building.reference_period_years)
    any_fails = 1 - prod((1 - risk.failure_probability) ** risk.scenario.members for risk in profile.risks)
    if (weakest := profile.weakest).reliability_index < limits.lowest_index:
        yield (
            f'"{weakest.scenario.name}" collapses with a probability of {weakest.failure_probability:.1%} '
            f"{period}. It passes only because `criteria.reliability_index` is below the default of "
            f"{number(limits.lowest_index)}. Justify that limit."
        )
    elif any_fails > _LIKELY:
        yield (
            f"If the members fail independently, at least one collapses with a probability of "
            f"{any_fails:.0%} {period}. The limit on the reliability index applies to one member only."
        )


def _scenario(risk: ScenarioRisk, profile: RiskProfile) -> Iterator[str]:
    building, scenario, name = profile.building, risk.scenario, f'"{risk.scenario.name}"'
    occupants = building.floor_area_m2 / area_per_person_m2(building)
    if (scenario.reference_period_years or 0) > building.reference_period_years:
        yield f"{name} is converted to a shorter period, which can understate its probability."
    if not CheckedRisk(profile).fatalities(risk):
        yield f"{name} causes no deaths as given, so it adds no risk. Only its reliability index is checked."
    if risk.fatalities > occupants:
        yield f"{name} kills more people than the {occupants:.3g} that the area per person implies."
    if scenario.fatalities is None and not profile.curve.covers(scenario.collapsed_area_m2):
        yield f"The area of {name} lies outside those that the curve was fitted to."
    for symbol, variable in scenario.variables.items():
        if variable.tests and update_variable(variable).agreement < _SURPRISING:
            yield f"The tests of {symbol} in {name} contradict its declared mean. Check both, and the unit."


def _defaults(study: Study) -> Iterator[str]:
    """Each key that was left out is tried at another plausible value. None of these needs new sampling."""
    building, profile = study.building, study.profile
    verdict = study.limits.checked_verdict(profile)
    own, usual = area_per_person_m2(building), curve_area_per_person_m2(building)
    others: list[tuple[str, Any, Any]] = [
        ("area_per_person_m2", own, own / 2),
        ("material", "all", "composite" if verdict == "acceptable" else "steel"),
    ]
    if building.consequence_class == "CC3" or building.collapses:  # the source gives no occupancy for these
        others.append(
            ("curve_area_per_person_m2", usual, usual * 2 if verdict == "acceptable" else usual / 2)
        )
    for key, default, other in others:
        if key not in building.model_fields_set:
            changed = building.model_copy(update={key: other})
            outcome = acceptance_limits(changed, study.family).checked_verdict(
                replace(profile, building=changed)
            )
            yield from deciding_default(key, default, verdict, other, outcome)

    years = building.reference_period_years
    for at, risk in enumerate(profile.risks):
        scenario, trials = risk.scenario, []
        if "members" not in scenario.model_fields_set:
            filling = floor(building.floor_area_m2 / scenario.collapsed_area_m2)
            trials.append(
                ("members", 1, filling, {"scenario": scenario.model_copy(update={"members": filling})})
            )
        is_period_given = (
            scenario.reference_period_years or "reference_period_years" in building.model_fields_set
        )
        if scenario.failure_probability is not None and not is_period_given:
            index = convert_index(risk.reliability_index, 1, years)
            trials.append(("reference_period_years", years, 1, {"reliability_index": index}))
        for key, default, other, changes in trials:
            risks = (*profile.risks[:at], replace(risk, **changes), *profile.risks[at + 1 :])
            outcome = study.limits.checked_verdict(replace(profile, risks=risks))
            yield from deciding_default(f"scenarios[{at + 1}].{key}", default, verdict, other, outcome)


def _tests(study: Study) -> Iterator[str]:
    if not (before := study.before_tests):
        return
    for old, new in zip(before.risks, study.profile.risks, strict=True):
        if old.is_known and new.reliability_index < old.reliability_index - _NOTICEABLE:
            yield (
                f'The tests lower the index of "{new.scenario.name}". Even good tests can do this, because '
                "the update allows for an uncertain scatter. See `prior_degrees_of_freedom`."
            )
    tested = [
        item for scenario in study.building.scenarios for item in scenario.variables.values() if item.tests
    ]
    verdicts = [study.limits.checked_verdict(profile) for profile in (before, study.profile)]
    if verdicts == ["unacceptable", "acceptable"] and any(
        "prior_tests" not in item.model_fields_set for item in tested
    ):
        yield (
            "The building passes only because of the tests. `prior_tests` is not given, so the declared mean "
            "counts as 3 tests. Give a higher value if the declared mean is well known."
        )


def _measures(study: Study) -> Iterator[str]:
    for measure in study.measures:
        changed = [
            (old.analysis.sampled, new.analysis.sampled)
            for old, new in zip(study.profile.risks, measure.after.risks, strict=True)
            if old.analysis and new.analysis and old.analysis != new.analysis
        ]
        if study.profile.is_settled and not measure.after.is_settled:
            yield f'Sampling does not confirm the risk after "{measure.name}", so its benefit may be wrong.'
        elif (
            study.building.analysis.method == "sampling"
            and changed
            and all(new.lower <= old.upper and old.lower <= new.upper for old, new in changed)
        ):
            yield f'"{measure.name}" changes the failure probability by less than the error of sampling.'
