"""The whole assessment of a rail tunnel, as a `RiskResult`."""

from collections.abc import Iterator, Mapping

from ....domain.vocabulary import AssetVerdict
from ..cost_benefit import Appraisal
from ..evidence import Evidence
from ..fn_curve import ZONES, FnCriterion
from ..result import Indicator, Input, RiskResult, Table, worst
from ..scenarios import expected_fatalities_per_year
from ..smoke.field import Array
from . import alarp, exhibits, screening, sheet, uncertainty
from .asset import MAIN_CASE, RailTunnel
from .assumptions import assumptions, of_other_cases
from .cautions import cautions, with_built_in_lethalities
from .judgement import Judgement
from .operating_limits import operating_limits
from .study import Study
from .trees import has_fire
from .uncertainty import Draws

_IN_WORDS = {
    "acceptable": "acceptable",
    "alarp": "in the ALARP zone",
    "unacceptable": "unacceptable",
    "undetermined": "undetermined",
}


def assess(tunnel: RailTunnel, evidence: Evidence) -> RiskResult:
    """The extended risk analysis of DM 28/10/2005, annex III, as the Murano study applies it."""
    design = Judgement(tunnel, evidence)
    judged = {MAIN_CASE: design} | {
        case.name: Judgement(tunnel.in_case(case), evidence) for case in tunnel.traffic_cases
    }
    cases = {name: case.study for name, case in judged.items()}
    study, others = design.study, {name: case for name, case in cases.items() if name != MAIN_CASE}
    verdict, screened = worst(case.verdict for case in judged.values()), with_built_in_lethalities(design)
    draws, money = uncertainty.draw(study), alarp.value_of_life(study, evidence)
    appraisals = {change.name: alarp.appraise(study, change, evidence, money) for change in tunnel.changes}
    indicators = [*_risks(study, draws), *_frequencies(study, draws), *_confidence(study, draws)]
    indicators += _checked(design, screened)
    if tunnel.fn_criterion:
        indicators.append(_height(study, tunnel.fn_criterion))
        indicators += alarp.excess_indicators(study, tunnel.fn_criterion, money)
    if ratios := [
        item.benefit_cost_ratio for item in appraisals.values() if item.benefit_cost_ratio is not None
    ]:
        indicators.append(Indicator(name="benefit_cost_ratio", value=max(ratios), unit="ratio"))
    headline = {"expected_fatalities_per_year", "individual_risk"}
    headline |= {f"{event}_per_year" for event in study.frequencies}
    return RiskResult(
        asset=tunnel.name,
        kind=tunnel.kind,
        standard="DM 28/10/2005, annex III (edition of 2005), as applied in Italferr's Murano tunnel study "
        "(IR0F02R04SRSC0001002A, 2021). The clauses are those of the study.",
        verdict=verdict,
        reason=_reason(judged, appraisals),
        cautions=tuple(cautions(judged, screened)),
        actions=tuple(_actions(study, verdict, appraisals)),
        operating_limits=tuple(operating_limits(judged)),
        inputs=tuple(_chosen_inputs(study, evidence)),
        calculation=tuple(sheet.calculation(design)),
        indicators=tuple(indicators),
        headline=tuple(item.name for item in indicators if item.name in headline),
        scenarios=study.scenarios,
        fn_curve=study.curve,
        fn_criterion=tunnel.fn_criterion,
        fn_unit=exhibits.FN_UNIT,
        trees=study.trees,
        assumptions=(
            *assumptions(study),
            *of_other_cases(study, others),
            *uncertainty.assumptions(study, draws),
            *money.assumptions,
        ),
        tables=tuple(_tables(cases, draws, appraisals)),
        charts=tuple(exhibits.charts(cases, draws)),
    )


def _reason(cases: Mapping[str, Judgement], appraisals: Mapping[str, Appraisal]) -> str:
    verdict = worst(case.verdict for case in cases.values())
    name, case = next((name, case) for name, case in cases.items() if case.verdict == verdict)
    study = case.study
    individual = "There are no passengers to bear an individual risk"
    if study.individual_verdict:
        individual = f"Individual risk is {_IN_WORDS[study.individual_verdict]}"
    cumulative = "cumulative risk cannot be judged without an [fn_criterion]"
    if study.tunnel.fn_criterion:
        cumulative = f"cumulative risk is {_IN_WORDS[study.cumulative_verdict]}"
    checked = f", but a checked figure is {_IN_WORDS[verdict]}" if verdict != study.verdict else ""
    where = f" (traffic case: {name})" if len(cases) > 1 else ""
    practicable = [name for name, item in appraisals.items() if alarp.is_practicable(study, item)]
    changes = (
        f"; reasonably practicable: {', '.join(practicable) or 'no proposed change'}" if appraisals else ""
    )
    return f"{individual}, and {cumulative}{checked}{where}{changes}."


def _actions(study: Study, verdict: AssetVerdict, appraisals: Mapping[str, Appraisal]) -> Iterator[str]:
    if verdict == "unacceptable":
        yield "Reduce the risk below the limits, whatever the cost (1.4.1)."
    if study.tunnel.fn_criterion is None:
        yield "Give the limit lines in [fn_criterion], so that the cumulative risk can be judged (1.4.1)."
    if verdict == "alarp" and not appraisals:
        yield (
            "Show that the risk is as low as reasonably practicable (1.4.2). "
            "Appraise possible measures in [[changes]]."
        )
    if verdict in ("alarp", "unacceptable"):
        for name, item in appraisals.items():
            if alarp.is_practicable(study, item):
                yield f"Carry out '{name}', which is reasonably practicable (1.4.2)."


def _chosen_inputs(study: Study, evidence: Evidence) -> Iterator[Input]:
    """The keys whose value comes from the network or from the calculation."""
    tunnel, statistics = study.tunnel, study.statistics
    yield Input(key="block_sections", value=tunnel.sections_touched)
    for name, value in tunnel.economics.over(evidence.economics.over(alarp.STUDY_ECONOMICS)):
        yield Input(key=f"economics.{name}", value=(value or 0.0) if name == "discount_rate" else value)
    for name in ("lower_intercept", "upper_intercept") if tunnel.fn_criterion else ():
        yield Input(
            key=f"fn_criterion.{name}", value=getattr(tunnel.fn_criterion, name), unit=exhibits.FN_UNIT
        )
    for name in statistics.rates:
        yield Input(key=f"rates.{name}", value=statistics.value(name), unit="per train-km")
    for name in statistics.shares:
        yield Input(key=f"shares.{name}", value=statistics.value(name))
    for fire in study.fires:
        yield from (Input(key=f"fires.{fire.name}.{key}", value=fire[key]) for key in fire.estimates)
    for service in study.traffic.all.services:
        yield Input(key=f"trains[{service.entry}].length_m", value=service.occupied_m)


def _checked(design: Judgement, screened: Study | None) -> Iterator[Indicator]:
    exact = design.exact
    if risks := exact.risk_by_kind():
        yield _individual(exact, "highest_individual_risk", max(risks.values()))
    if exact is not design.study:
        yield Indicator(name="checked_fatalities_per_year", value=exact.fatalities_per_year, unit="per year")
    if design.suffocating is not exact:
        total = design.suffocating.fatalities_per_year
        yield Indicator(name="fatalities_with_lack_of_oxygen_per_year", value=total, unit="per year")
    if screened:
        yield Indicator(
            name="smoke_model_fatalities_per_year", value=screened.fatalities_per_year, unit="per year"
        )


def _individual(study: Study, name: str, risk: float) -> Indicator:
    """Its limit is the threshold of the zone that it has entered, or the first one."""
    verdict, criterion = ZONES[int(study.individual_zones(risk))], study.tunnel.individual_criterion
    limit = criterion.limit if verdict == "unacceptable" else criterion.attention
    return Indicator(name=name, value=risk, unit="per passenger-km", verdict=verdict, limit=limit)


def _height(study: Study, lines: FnCriterion) -> Indicator:
    verdict = study.cumulative_verdict
    return Indicator(
        name="fn_curve_height",
        value=lines.highest_intercept(study.curve),
        unit=exhibits.FN_UNIT,
        verdict=verdict,
        limit=lines.upper_intercept if verdict == "unacceptable" else lines.lower_intercept,
        clause="1.4.1",
    )


def _ends(draws: Array | None) -> tuple[float, float] | tuple[None, None]:
    if draws is None:
        return None, None
    lower, upper = uncertainty.interval(draws)
    return float(lower), float(upper)


def _risks(study: Study, draws: Draws | None) -> Iterator[Indicator]:
    """R and IR, with their drawn intervals and the study's own band."""
    totals, band = draws.fatalities_per_year if draws else None, uncertainty.study_band(study)
    lower, upper = _ends(totals)
    total, unit = study.fatalities_per_year, "per year"
    yield Indicator(
        name="expected_fatalities_per_year", value=total, unit=unit, lower=lower, upper=upper, clause="1.4.1"
    )
    if study.individual_risk is not None:
        lower, upper = _ends(None if totals is None else totals / study.traffic.passenger_km_per_year)
        risk = _individual(study, "individual_risk", study.individual_risk)
        yield risk.model_copy(update={"lower": lower, "upper": upper, "clause": "1.4.1"})
    for name, is_hot in (("without", False), ("with", True)):
        risk = expected_fatalities_per_year(item for item in study.scenarios if has_fire(item.code) == is_hot)
        yield Indicator(name=f"fatalities_{name}_fire_per_year", value=risk, unit=unit)
    for end, value in zip(("lower", "upper"), band or (), strict=False):
        yield Indicator(name=f"study_band_{end}_fatalities_per_year", value=value, unit=unit)
        if passenger_km := study.traffic.passenger_km_per_year:
            name = f"study_band_{end}_individual_risk"
            yield Indicator(name=name, value=value / passenger_km, unit="per passenger-km")


def _frequencies(study: Study, draws: Draws | None) -> Iterator[Indicator]:
    for event, frequency in study.frequencies.items():
        lower, upper = _ends(draws.initiating[event] if draws else None)
        yield Indicator(
            name=f"{event}_per_year",
            value=frequency,
            unit="per year",
            lower=lower,
            upper=upper,
            clause="1.2.2",
        )


def _confidence(study: Study, draws: Draws | None) -> Iterator[Indicator]:
    if draws and study.tunnel.fn_criterion:
        for index, zone in enumerate(ZONES):
            share = float((draws.zones["overall"] == index).mean())
            yield Indicator(name=f"probability_{zone}", value=share, unit="probability")


def _tables(
    cases: Mapping[str, Study], draws: Draws | None, appraisals: Mapping[str, Appraisal]
) -> Iterator[Table]:
    study = cases[MAIN_CASE]
    if len(cases) > 1:
        yield exhibits.case_table(cases)
    yield exhibits.event_table(study)
    yield exhibits.train_table(study)
    if criterion := study.tunnel.fn_criterion:
        yield alarp.stretch_table(study, criterion)
        yield alarp.responsible_table(study, criterion)
    if appraisals:
        yield alarp.change_table(study, appraisals)
    if draws:
        yield uncertainty.zone_table(draws)
        yield uncertainty.driver_table(draws)
    yield exhibits.gate_table(study)
    yield exhibits.fire_table(study)
    yield screening.screening_table(list(cases.values()))
    yield screening.hazard_table(list(cases.values()))
