"""Why a rail tunnel's verdict could mislead. Each sentence appears only where it applies."""

from collections.abc import Iterable, Iterator, Mapping

from ....domain.text import number, words
from ....domain.vocabulary import AssetVerdict
from ..cautions import near_limit
from ..result import worst
from .asset import MAIN_CASE
from .defaults import deciding_defaults
from .design_fires import untested
from .judgement import Judgement
from .lethality import ALL_LETHALITIES
from .study import Study

SMOKE_MODEL_ERROR = 2  # the factor on the deaths in fires that a verdict should withstand
FEWER_PASSENGERS = 0.5  # the share of the passengers with which a verdict should still hold


def cautions(cases: Mapping[str, Judgement], screened: Study | None) -> list[str]:
    """The five rules of docs/verdicts.md, applied to the risks of Murano 1.4.1."""
    verdict, design = worst(case.verdict for case in cases.values()), cases[MAIN_CASE]
    name, deciding = next((name, case) for name, case in cases.items() if case.verdict == verdict)
    found = _in_case(name, deciding.cautions)
    found += _smoke_model(list(cases.values()), verdict)
    found += _in_case(name, [*_drivers(deciding), *_slow_trains(deciding)])
    found += _given_lethalities(design.study, screened)
    found += _long_distance_factor(design)
    for name, case in cases.items():
        found += case.study.statistics.cautions
        found += _in_case(name, [*_near_limits(case, verdict), *_fewer_passengers(case, verdict)])
        found += _diluted(f"The traffic case '{name}'", design.study, case.study)
    for name, case in cases.items():
        found += _in_case(name, deciding_defaults(case, verdict))
    if design.tunnel.signalling == "none":
        found.append(
            "The tunnel has no train protection, and takes the network's collision rate. "
            "That rate is too low if most of the network is protected."
        )
    return list(dict.fromkeys(found))


def with_built_in_lethalities(case: Judgement) -> Study | None:
    """The study with the smoke model's lethalities (Murano 1.3.2) in place of any given ones."""
    given = {
        fire.name: dict.fromkeys(ALL_LETHALITIES)
        for fire in case.study.fires
        if fire.is_built_in and any(item.given is not None for item in fire.lethalities)
    }
    return Study(case.tunnel.altered({"fires": given}), case.evidence) if given else None


def _in_case(name: str, sentences: Iterable[str]) -> list[str]:
    return [item if name == MAIN_CASE else f"Traffic case '{name}': {item}" for item in sentences]


def _given_lethalities(study: Study, screened: Study | None) -> Iterator[str]:
    if screened and screened.fatalities_per_year > study.fatalities_per_year:
        yield (
            "The asset file gives fire lethalities that are lower than those of the built-in smoke model. "
            f"With that model, the total risk is {number(screened.fatalities_per_year)} deaths a year "
            f"in place of {number(study.fatalities_per_year)}, "
            f"and the standard's own figures give {words(screened.verdict)}."
        )


def _smoke_model(cases: list[Judgement], verdict: AssetVerdict) -> list[str]:
    """Whether the verdict hangs on the model. If so, or if the air moves, where the model is untested."""
    fires = {fire.name: fire for case in cases for fire in case.study.fires if fire.is_screened}
    if not fires:
        return []

    def with_fires(factor: float) -> AssetVerdict:
        return worst(case.verdict_with_fires(factor) for case in cases)

    tunnel, found = cases[0].tunnel, []
    advice = "Their deaths rest on a screening model of smoke, so check them with FDS."
    if verdict != "acceptable" and (cold := with_fires(0)) != verdict:
        found.append(f"Fires decide this verdict: without them it would be {words(cold)}. {advice}")
    elif verdict != "unacceptable" and (hotter := with_fires(SMOKE_MODEL_ERROR)) != verdict:
        found.append(f"If fires killed twice as many people, the verdict would be {words(hotter)}. {advice}")
    if found or tunnel.fans or tunnel.fires.chimney_effect or tunnel.fires.air_speed_m_s:
        found += [sentence for fire in fires.values() for sentence in untested(tunnel, fire.name)]
    return found


def _drivers(case: Judgement) -> Iterator[str]:
    study = case.deciding
    if study.individual_verdict != case.verdict or not (risks := study.risk_by_kind()):
        return
    if study.individual_zones(max(risks.values())) < study.individual_zones(study.individual_risk or 0):
        yield (
            "The individual risk counts the deaths of drivers too, but divides by the passengers alone. "
            "It would fall with more passengers. "
            f"The risk to a passenger is {number(max(risks.values()))} per km."
        )


def _fewer_passengers(case: Judgement, verdict: AssetVerdict) -> Iterator[str]:
    """The other side of `_drivers`: many passengers earn the verdict, by sharing the drivers' deaths."""
    passengers = case.study.traffic.passengers_per_day
    if (fewest := case.fewest_passengers(verdict)) and fewest[0] > FEWER_PASSENGERS * passengers:
        yield (
            "The individual risk divides the deaths of drivers among the passengers, so it rises in emptier "
            f"trains. With fewer than about {number(fewest[0])} passengers a day, in place of "
            f"{number(passengers)}, the verdict would be {words(fewest[1])}."
        )


def _slow_trains(case: Judgement) -> Iterator[str]:
    speed_kmh = case.tunnel.operation.speed_in_fire_kmh
    if case.verdict == "acceptable" or all(train.speed_kmh >= speed_kmh for train in case.tunnel.trains):
        return
    trains = [train | {"speed_kmh": max(train["speed_kmh"], speed_kmh)} for train in case.tunnel.train_tables]
    if worst((faster := case.with_keys({"trains": trains}).verdict, case.verdict)) != faster:
        yield (
            "Slow trains decide this verdict, because they are more likely to stop in the tunnel in a fire. "
            f"If all ran at {speed_kmh:g} km/h or more, it would be {words(faster)}."
        )


def _long_distance_factor(case: Judgement) -> Iterator[str]:
    share = case.study.statistics.shares.get("derailment_long_distance")
    if share is None:
        return
    without = case.with_keys({"long_distance_factor": False})
    outside = " The study uses it only where most passenger trains are long-distance, unlike here."
    yield (
        f"`long_distance_factor` multiplies all passenger derailments by {number(share.value)}. "
        "That is the long-distance trains' share of the derailments. "
        "It does not show that they derail less often per km. "
        f"Without it, the total risk is {number(without.study.fatalities_per_year)} deaths a year, and the "
        f"verdict is {words(without.verdict)}.{'' if case.tunnel.is_mostly_long_distance else outside}"
    )


def _near_limits(case: Judgement, verdict: AssetVerdict) -> Iterator[str]:
    """One sentence for each criterion: on the standard's figure, or else on the highest checked one."""
    if worst((case.verdict, verdict)) != case.verdict and verdict == "unacceptable":
        return
    studies, tunnel = case.studies, case.tunnel
    figures = []
    if case.study.individual_risk is not None:
        risks = [
            risk for item in studies for risk in (item.individual_risk or 0, *item.risk_by_kind().values())
        ]
        limits = tunnel.individual_criterion.attention, tunnel.individual_criterion.limit
        figures.append(("individual risk", case.study.individual_risk, max(risks), limits))
    if lines := tunnel.fn_criterion:
        heights = [lines.highest_intercept(item.curve) for item in studies]
        limits = lines.lower_intercept, lines.upper_intercept
        figures.append(("height of the F-N curve", heights[0], max(heights), limits))
    for what, own, checked, limits in figures:
        for limit in limits:
            yield from near_limit(f"The {what}", own, limit) or near_limit(
                f"The checked {what}", checked, limit
            )


def _diluted(what: str, before: Study, after: Study) -> Iterator[str]:
    if after.traffic.adds_to(before.traffic) and after.fatalities_per_year < before.fatalities_per_year:
        tunnel = before.tunnel
        is_comparable = (
            tunnel.altered({"trains": after.tunnel.train_tables}).model_dump() == after.tunnel.model_dump()
        )
        if is_comparable:
            yield (
                f"{what} has more trains, but less risk. This is not a real gain. "
                "The added trains thin out the others in a figure that the asset file fixes: "
                "`mean_train`, `operation.headway_s` or a gate."
            )
