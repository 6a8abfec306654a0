"""The measures of annex 1, alone and in every combination, against their cost (4.1.3)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import inf, nan

import numpy as np
from numpy.typing import NDArray

from ..cost_benefit import Cost
from .asset import Measure
from .checks import Risk, risk_of
from .inputs import Case
from .sites import Sites, by_site, failure_probability, robustness, total
from .standard import AVERSION_FACTOR, BARRIERS, MEASURES, TRAIN_CLASSES, Floats

# A measure is a ceiling on one of these, so measures combine by taking the lowest. Nearness is -distance.
_CEILINGS = (
    *("standing", "switches", "robustness", "nearness_m", *BARRIERS),
    *(f"{quantity}_{trains}" for quantity in ("speed", "traffic") for trains in (*TRAIN_CLASSES, "all")),
)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Options:
    """The last two axes are site and combination. Bit j of a combination says whether it has measure j."""

    risk: Risk  # set of rates, site, combination
    benefit_eur_per_year: Floats  # set of rates, site, combination
    cost_eur_per_year: Floats  # NaN where a cost is unknown or an effect is not quantified

    @cached_property
    def passes(self) -> NDArray[np.bool_]:
        """Both checks with both sets of rates, and at least the benefit of what 4.1.3 requires."""
        due = np.take_along_axis(self.highest_benefit_eur_per_year, self.required[:, None], axis=-1)
        does_enough = (self.highest_benefit_eur_per_year >= due * (1 - _ROUNDING)) | (due == 0)
        return (self.risk.limit_ratio.max(axis=0) <= 1) & does_enough

    @cached_property
    def highest_benefit_eur_per_year(self) -> Floats:
        """Of the two sets of rates."""
        return self.benefit_eur_per_year.max(axis=0)

    @cached_property
    def must_reduce(self) -> NDArray[np.bool_]:
        """By site: whether the F-N curve is above the lower line, so that 4.1.3 asks for measures."""
        return self.risk.checked.fn_zone[..., 0].max(axis=0) > 0

    @cached_property
    def pays(self) -> NDArray[np.bool_]:
        """4.1.3: the fall in the risk in money is at least the cost."""
        benefit = self.highest_benefit_eur_per_year
        return (benefit > 0) & (benefit >= self.cost_eur_per_year)

    @cached_property
    def required(self) -> NDArray[np.intp]:
        """By site, the combination that is reasonably practicable (4.1.3), or 0 for none.

        It has the single measure with the best ratio, and as much further benefit as still pays in all.
        Each of its measures adds some benefit, and pays either alone or beside the others.
        """
        benefit, cost = self.highest_benefit_eur_per_year, self.cost_eur_per_year
        combinations = np.arange(cost.shape[-1])
        singles = 1 << np.arange(int(combinations[-1]).bit_length())
        allowed = self.pays & self.must_reduce[:, None]
        for bit in singles:
            gain = benefit - benefit[:, combinations ^ bit]
            is_worth_it = (gain > _ROUNDING * benefit) & (self.pays[:, [bit]] | (gain >= cost[:, [bit]]))
            allowed &= is_worth_it | (combinations & bit == 0)
        best = self.best_single[:, None]
        allowed &= combinations & best == best
        offered = np.where(allowed, benefit, 0)
        is_most = allowed & (offered >= offered.max(axis=-1, keepdims=True) * (1 - _ROUNDING))
        return np.where(is_most, cost, inf).argmin(axis=-1)

    @cached_property
    def best_single(self) -> NDArray[np.intp]:
        """By site, the measure that pays alone and has the best ratio, as a combination; or 0."""
        choices = np.array([0, *(1 << j for j in range((self.cost_eur_per_year.shape[-1] - 1).bit_length()))])
        ratios = self.highest_benefit_eur_per_year / np.maximum(self.cost_eur_per_year, 0.01)
        return choices[np.where(self.pays, ratios, 0)[:, choices].argmax(axis=-1)]

    @property
    def benefit_cost_ratio(self) -> Floats:
        """NaN without a cost of a cent or more."""
        cost = self.cost_eur_per_year
        return self.benefit_eur_per_year / np.where(cost >= 0.01, cost, nan)

    @property
    def passing_cost_eur_per_year(self) -> Floats:
        """NaN for a combination that does not pass."""
        return np.where(self.passes, self.cost_eur_per_year, nan)


def options(sites: Sites, cases: Sequence[Case]) -> Options:
    """Every combination of the measures of annex 1. The cases have the same number of proposed measures."""
    proposed = [case.proposed for case in cases]
    ceilings, costs = np.full((len(_CEILINGS), len(cases), 1), inf), np.zeros((len(cases), 1))
    for measures in zip(*proposed, strict=True):
        added = np.full((len(_CEILINGS), len(cases), 1), inf)
        for site, measure in enumerate(measures):
            if ceiling := _ceiling(measure):
                added[_CEILINGS.index(ceiling[0]), site] = ceiling[1]
        cost = by_site([_cost(item, case) for item, case in zip(measures, cases, strict=True)])
        ceilings = np.concatenate([ceilings, np.minimum(ceilings, added)], axis=-1)
        costs = np.concatenate([costs, costs + cost[:, None]], axis=-1)

    repeated = sites.take(np.repeat(np.arange(len(cases)), costs.shape[1]))
    flat = risk_of(_under(repeated, dict(zip(_CEILINGS, ceilings.reshape(len(_CEILINGS), -1), strict=True))))
    risk = Risk(**{name: array.reshape(-1, *costs.shape) for name, array in vars(flat).items()})
    prevented = risk.fatalities_per_year[..., :1] - risk.fatalities_per_year
    return Options(risk, prevented * eur_per_fatality(cases)[:, None], costs)


def eur_per_fatality(cases: Sequence[Case]) -> Floats:
    """A_pf x V_pf (4.1.3)."""
    return by_site([case.valuation.eur_per_year(1, AVERSION_FACTOR) for case in cases])


def cost_eur_per_year(measure: Measure, discount_rate: float) -> float | None:
    """A measure's investment as an annuity, plus its maintenance (4.1.3)."""
    if measure.investment_eur is None and measure.maintenance_eur_per_year is None:
        return None
    life_years = measure.life_years or 1  # left out only where there is no investment to spread
    return _yearly(
        measure.investment_eur or 0, measure.maintenance_eur_per_year or 0, life_years, discount_rate
    )


@lru_cache(maxsize=1024)
def _yearly(investment_eur: float, maintenance_eur_per_year: float, life_years: float, rate: float) -> float:
    return Cost(
        investment_eur=investment_eur,
        maintenance_eur_per_year=maintenance_eur_per_year,
        life_years=life_years,
    ).eur_per_year(rate)


def _cost(measure: Measure, case: Case) -> float | None:
    is_quantified = MEASURES[measure.type].effect != "none"
    return cost_eur_per_year(measure, case.valuation.discount_rate) if is_quantified else None


def _ceiling(measure: Measure) -> tuple[str, float | None] | None:
    trains = measure.train_class or "all"
    match MEASURES[measure.type].effect:
        case "removal":
            return "standing", 0
        case "switches":
            return "switches", 0
        case "strength":
            return "robustness", robustness(robust=True, resists_impact=measure.strength != "robust")
        case "distance":
            return "nearness_m", -(measure.support_distance_m or 0)
        case "derailment" | "impact":
            return measure.type, failure_probability(measure)
        case "speed":
            return f"speed_{trains}", measure.speed_kmh
        case "traffic":
            return f"traffic_{trains}", measure.per_day
        case _:
            return None


def _under(sites: Sites, ceiling: dict[str, Floats]) -> Sites:
    """A limit on traffic thins the trains that it covers in proportion."""
    per_day = sites.per_day
    for trains in (*TRAIN_CLASSES, "all"):
        covered = np.array([[trains in (name, "all")] for name in sites.classes])
        present, allowed = total(per_day * covered), ceiling[f"traffic_{trains}"]
        kept = np.divide(allowed, present, out=np.ones_like(present), where=present > allowed)
        per_day = np.where(covered, per_day * kept, per_day)
    speed_kmh = np.minimum([ceiling[f"speed_{name}"] for name in sites.classes], ceiling["speed_all"])
    return replace(
        sites,
        per_day=per_day,
        speed_kmh=np.minimum(sites.speed_kmh, speed_kmh),
        standing=np.minimum(sites.standing, ceiling["standing"]),
        switches=np.minimum(sites.switches, ceiling["switches"]),
        robustness=np.minimum(sites.robustness, ceiling["robustness"]),
        distance_m=np.maximum(sites.distance_m, -ceiling["nearness_m"]),
        barrier_failure=np.minimum(sites.barrier_failure, [ceiling[name] for name in BARRIERS]),
    )
