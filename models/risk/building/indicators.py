"""The figures of a building's result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import fsum
from statistics import fmean

from ....domain.vocabulary import AssetVerdict
from ..result import Indicator
from .checked import CheckedRisk
from .clauses import CHECKED, INDIVIDUAL, PROBABILITY, PROFILE
from .consequences import FittedCurve
from .criteria import Check
from .design_rule import Family
from .probability import convert_index
from .profile import RiskProfile, area_per_person_m2, individual_risk, period_text
from .study import Study


def indicators(study: Study) -> Iterator[Indicator]:
    """Each figure, with its verdict where it has a limit ("Perfil de riesgos")."""
    period = period_text(study.building.reference_period_years)
    if study.profile.has_figures:
        yield from _reliability(study, period)
        yield from _risk(study, period)
        yield from _checked(study, period)
    yield from _limits(study, period)
    if (before := study.before_tests) and before.has_figures:
        for name, value, unit in (
            ("reliability_index", before.weakest.reliability_index, period),
            ("failure_probability", before.weakest.failure_probability, period),
            ("expected_fatalities", before.expected_fatalities, f"deaths {period}"),
            ("individual_risk", before.individual_risk, "per year"),
        ):
            yield Indicator(name=f"{name}_before_tests", value=value, unit=unit)
    if isinstance(curve := study.profile.curve, FittedCurve):
        for name, value, (lower, upper) in (
            ("fatality_curve_coefficient", curve.coefficient, curve.coefficient_interval),
            ("fatality_curve_exponent", curve.exponent, curve.exponent_interval),
        ):
            yield Indicator(name=name, value=value, unit="in N = a A^b - 1", lower=lower, upper=upper)
    if costs := [cost for item in study.measures if (cost := item.appraisal.eur_per_life_saved) is not None]:
        yield Indicator(name="lowest_cost_per_life_saved", value=min(costs), unit="euro")
    if study.family:
        yield from _design_rule(study, study.family, period)


def _verdict(check: Check) -> AssetVerdict:
    return "acceptable" if check.is_met else "unacceptable"


def _judged(study: Study, verdict: AssetVerdict | None) -> AssetVerdict | None:
    """A figure or a limit that rests on an unconfirmed probability decides nothing."""
    is_settled = study.profile.is_settled and study.limits.is_settled
    is_open = not is_settled and (verdict == "acceptable" or study.limits.doubt(study.profile))
    return "undetermined" if verdict and is_open else verdict


def _sampling_ends(profile: RiskProfile) -> tuple[RiskProfile, ...]:
    is_sampled = profile.building.analysis.method == "sampling" and any(
        risk.analysis for risk in profile.risks
    )
    return profile.sampling_interval() if is_sampled else ()


def _reliability(study: Study, period: str) -> Iterator[Indicator]:
    profile, weakest = study.profile, study.profile.weakest
    low, high = [end.weakest for end in _sampling_ends(profile) if weakest.analysis] or (None, None)
    *_, check = study.limits.checks(profile)
    yield Indicator(
        name="reliability_index",
        value=weakest.reliability_index,
        unit=period,
        lower=high.reliability_index if high else None,
        upper=low.reliability_index if low else None,
        verdict=_judged(study, _verdict(check)),
        limit=check.limit,
        clause=check.clause,
    )
    yield Indicator(
        name="failure_probability",
        value=weakest.failure_probability,
        unit=period,
        lower=low.failure_probability if low else None,
        upper=high.failure_probability if high else None,
        clause=PROBABILITY,
    )
    annual = convert_index(weakest.reliability_index, study.building.reference_period_years, 1)
    yield Indicator(name="annual_reliability_index", value=annual, unit="in 1 year")
    if weakest.analysis and weakest.analysis.form_reliability_index is not None:
        by_form = profile.by("form").risks[profile.risks.index(weakest)]
        yield Indicator(name="form_reliability_index", value=by_form.reliability_index, unit=period)


def _risk(study: Study, period: str) -> Iterator[Indicator]:
    profile, building, limits = study.profile, study.building, study.limits
    area, years = building.floor_area_m2, building.reference_period_years
    totals, per_person = (profile.expected_fatalities, *_interval(profile)), area_per_person_m2(building)
    individual = [individual_risk(total / area, per_person, years) for total in totals]
    for name, unit, (value, *ends), limit, clause in (
        ("expected_fatalities", f"deaths {period}", totals, limits.expected_fatalities, PROFILE),
        (
            "expected_fatalities_per_year",
            "deaths per year",
            [total / years for total in totals],
            None,
            PROFILE,
        ),
        (
            "risk_per_m2",
            f"deaths per m2 {period}",
            [total / area for total in totals],
            limits.risk_per_m2,
            INDIVIDUAL,
        ),
        ("individual_risk", "per year", individual, limits.individual_risk, INDIVIDUAL),
    ):
        lower, upper = ends or (None, None)
        verdict = _judged(study, limits.verdicts(profile).get(name))
        yield Indicator(
            name=name,
            value=value,
            unit=unit,
            lower=lower,
            upper=upper,
            verdict=verdict,
            limit=limit,
            clause=clause,
        )
    if building.analysis.method == "form" and any(risk.analysis for risk in profile.risks):
        sampled = profile.by("sampling")
        yield Indicator(
            name="expected_fatalities_by_sampling",
            value=sampled.expected_fatalities,
            unit=f"deaths {period}",
            verdict=_judged(study, limits.verdicts(sampled)["expected_fatalities"]),
            limit=limits.expected_fatalities,
        )


def _checked(study: Study, period: str) -> Iterator[Indicator]:
    """Only where they are not the source's own figures."""
    if not (checked := CheckedRisk(study.profile)).differs:
        return
    individual, collective, _ = study.limits.checks(study.profile)
    own = checked.individual_risk
    individual = replace(individual, value=own, is_met=own <= individual.limit)
    for name, unit, check, factor in (
        ("expected_fatalities", f"deaths {period}", collective, study.building.floor_area_m2),
        ("risk_per_m2", f"deaths per m2 {period}", collective, 1),
        ("individual_risk", "per year", individual, 1),
    ):
        yield Indicator(
            name=f"checked_{name}",
            value=check.value * factor,
            unit=unit,
            verdict=_judged(study, _verdict(check)),
            limit=check.limit * factor,
            clause=CHECKED,
        )
    yield Indicator(
        name="checked_expected_fatalities_per_year",
        value=checked.fatalities_per_year,
        unit="deaths per year",
        clause=CHECKED,
    )


def _interval(profile: RiskProfile) -> tuple[float, ...]:
    """Expected deaths with every scenario at each end of the intervals of sampling and of a fitted curve."""
    ends, curve = _sampling_ends(profile), profile.curve
    if not isinstance(curve, FittedCurve):
        return tuple(end.expected_fatalities for end in ends)
    return tuple(
        fsum(
            risk.expected_failures * curve.fatalities_interval(risk.scenario.collapsed_area_m2)[side]
            if risk.scenario.fatalities is None
            else risk.expected_fatalities
            for risk in end.risks
        )
        for side, end in enumerate(ends or (profile, profile))
    )


def _limits(study: Study, period: str) -> Iterator[Indicator]:
    limits = study.limits
    for name, value, unit in (
        ("expected_fatalities", limits.expected_fatalities, f"deaths {period}"),
        ("risk_per_m2", limits.risk_per_m2, f"deaths per m2 {period}"),
        ("individual_risk", limits.individual_risk, "per year"),
        ("reliability_index", limits.reliability_index, period),
    ):
        if value is not None:
            yield Indicator(name=f"{name}_limit", value=value, unit=unit)


def _design_rule(study: Study, family: Family, period: str) -> Iterator[Indicator]:
    def spread(name: str, values: Sequence[float], unit: str) -> Indicator:
        return Indicator(
            name=f"design_rule_{name}",
            value=fmean(values),
            unit=f"{unit} (mean and range)",
            lower=min(values),
            upper=max(values),
        )

    members, years = family.members, study.building.reference_period_years
    per_m2, per_person = [member.risk_per_m2 for member in members], area_per_person_m2(study.building)
    yield spread("reliability_index", [member.reliability_index for member in members], period)
    yield spread("failure_probability", [member.failure_probability for member in members], period)
    yield spread("risk_per_m2", per_m2, f"deaths per m2 {period}")
    yield spread("individual_risk", [individual_risk(risk, per_person, years) for risk in per_m2], "per year")
