"""The risk profile: each scenario's probability and deaths, and their sum ("Perfil de riesgos")."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from math import fsum
from typing import cast

from ....data import reference_table
from ....domain.errors import InputError, Problem
from .asset import Building, HazardScenario
from .consequences import FatalityCurve
from .form import FARTHEST
from .probability import (
    Analysis,
    Method,
    Reliability,
    convert_index,
    index_of_probability,
    probability_of_index,
    reliability,
)
from .refusal import refusing
from .sampling import NoFailureFound
from .variables import Correlation, Variable


def individual_risk(risk_per_m2: float, area_per_person_m2: float, reference_period_years: float) -> float:
    """Per year: r = (R / A) x (A / person) / T, and at most 1 ("Edificios residenciales y de oficina")."""
    return min(1.0, risk_per_m2 * area_per_person_m2 / reference_period_years)


def published_value(name: str) -> float:
    """A constant of `building_criteria.csv`, which cites the source of each."""
    return next(float(row["value"]) for row in reference_table("building_criteria") if row["name"] == name)


def period_text(years: float) -> str:
    """Such as `in 50 years`: the unit of a figure over a reference period (docs/building.md)."""
    return "in 1 year" if years == 1 else f"in {years:g} years"


def area_per_person_m2(building: Building) -> float:
    """The building's own, else that of "Edificios residenciales y de oficina"."""
    return building.area_per_person_m2 or published_value("area_per_person_m2")


@dataclass(frozen=True)
class ScenarioRisk:
    """Over the building's reference period. The index and the probability are those of one member."""

    scenario: HazardScenario
    reliability_index: float
    fatalities: float
    analysis: Reliability | None  # over the scenario's own period; None if given, or if no draw failed

    @property
    def is_known(self) -> bool:
        """If not, no draw failed. The index then stands at its largest, so that the scenario adds no risk."""
        return self.analysis is not None or self.scenario.limit_state is None

    @property
    def is_settled(self) -> bool:
        """Whether the probability was given, or two sampling methods confirm it."""
        return self.analysis.sampled.is_confirmed if self.analysis else self.is_known

    @property
    def failure_probability(self) -> float:
        return probability_of_index(self.reliability_index)

    @property
    def expected_failures(self) -> float:
        return self.scenario.members * self.failure_probability

    @property
    def expected_fatalities(self) -> float:
        return self.expected_failures * self.fatalities


@dataclass(frozen=True)
class RiskProfile:
    building: Building
    curve: FatalityCurve
    risks: tuple[ScenarioRisk, ...]

    @property
    def is_settled(self) -> bool:
        return all(risk.is_settled for risk in self.risks)

    @property
    def has_figures(self) -> bool:
        return any(risk.is_known for risk in self.risks)

    @property
    def weakest(self) -> ScenarioRisk:
        return min(self.risks, key=lambda risk: risk.reliability_index)

    @property
    def expected_fatalities(self) -> float:
        """The collective risk over the reference period: R = sum of p_j N_j."""
        return fsum(risk.expected_fatalities for risk in self.risks)

    @property
    def fatalities_per_year(self) -> float:
        return self.expected_fatalities / self.building.reference_period_years

    @property
    def risk_per_m2(self) -> float:
        return self.expected_fatalities / self.building.floor_area_m2

    @property
    def individual_risk(self) -> float:
        years = self.building.reference_period_years
        return individual_risk(self.risk_per_m2, area_per_person_m2(self.building), years)

    def by(self, method: Method) -> "RiskProfile":
        """The same profile with the probabilities of `method`."""
        return self._with_indices(lambda analysis: analysis.index_by(method))

    def sampling_interval(self) -> "tuple[RiskProfile, RiskProfile]":
        """With every sampled probability at the lower end of its 95% interval, and at the upper end."""

        def index(analysis: Reliability, end: float) -> float:
            return index_of_probability(end) if 0 < end < 1 else analysis.sampled.reliability_index

        return (
            self._with_indices(lambda analysis: index(analysis, analysis.sampled.lower)),
            self._with_indices(lambda analysis: index(analysis, analysis.sampled.upper)),
        )

    def settled_part(self) -> "RiskProfile":
        """As if the scenarios without a confirmed probability never failed."""
        risks = (
            risk if risk.is_settled else replace(risk, reliability_index=FARTHEST) for risk in self.risks
        )
        return replace(self, risks=tuple(risks))

    def _with_indices(self, index: Callable[[Reliability], float]) -> "RiskProfile":
        risks = (
            replace(risk, reliability_index=_index(risk.scenario, index(risk.analysis), self.building))
            if risk.analysis
            else risk
            for risk in self.risks
        )
        return replace(self, risks=tuple(risks))

    def with_scenarios(self, scenarios: Mapping[str, HazardScenario]) -> "RiskProfile":
        """With some scenarios replaced by others of their name, each under its key in the asset file."""
        changed = {risk.scenario.name: risk for risk in _risks(scenarios, self.building, self.curve)}
        return replace(self, risks=tuple(changed.get(risk.scenario.name, risk) for risk in self.risks))

    def before_tests(self) -> "RiskProfile":
        scenarios = _by_key(self.building).items()
        return self.with_scenarios({key: item.without_tests() for key, item in scenarios if item.has_tests})


def risk_profile(building: Building, curve: FatalityCurve) -> RiskProfile:
    """The probability and the deaths of each scenario ("Perfil de riesgos")."""
    return RiskProfile(building, curve, _risks(_by_key(building), building, curve))


def _by_key(building: Building) -> dict[str, HazardScenario]:
    return {f"scenarios[{number}]": item for number, item in enumerate(building.scenarios, 1)}


def _risks(
    scenarios: Mapping[str, HazardScenario], building: Building, curve: FatalityCurve
) -> tuple[ScenarioRisk, ...]:
    risks, problems = [], []
    for key, scenario in scenarios.items():
        try:
            risks.append(_risk(key, scenario, building, curve))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return tuple(risks)


def _risk(key: str, scenario: HazardScenario, building: Building, curve: FatalityCurve) -> ScenarioRisk:
    area, analysis = scenario.collapsed_area_m2, None
    if area > building.floor_area_m2:
        message = f"more area collapses than the building has ({building.floor_area_m2:g} m2)"
        remedy = "Correct it, or floor_area_m2, which is the total of all storeys."
        raise InputError(Problem(message, remedy, key=f"{key}.collapsed_area_m2", value=f"{area:g}"))
    if scenario.limit_state is not None:
        with refusing(key=key, value=scenario.limit_state), suppress(NoFailureFound):
            variables, how = tuple(scenario.variables.items()), cast(Hashable, building.analysis)  # frozen
            analysis = analysed(scenario.limit_state, variables, scenario.correlations, how)
    return ScenarioRisk(
        scenario,
        _index(scenario, analysis.reliability_index if analysis else None, building),
        curve.fatalities(area) if scenario.fatalities is None else scenario.fatalities,
        analysis,
    )


@lru_cache(maxsize=64)
def analysed(
    limit_state: str,
    variables: tuple[tuple[str, Variable], ...],
    correlations: tuple[Correlation, ...],
    analysis: Analysis,
) -> Reliability:
    """`reliability` (docs/building.md), remembered: a change of areas or deaths needs no new sampling."""
    return reliability(limit_state, dict(variables), correlations, analysis)


def _index(scenario: HazardScenario, computed: float | None, building: Building) -> float:
    """Over the building's period. `computed` is over the scenario's own."""
    index = index_of_probability(scenario.failure_probability) if scenario.failure_probability else computed
    years = building.reference_period_years
    return (
        FARTHEST if index is None else convert_index(index, scenario.reference_period_years or years, years)
    )
