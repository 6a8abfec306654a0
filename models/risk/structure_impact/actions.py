"""What the owner of a structure must do (section 4, 4.1.3 and annex 2)."""

from collections.abc import Iterator

import numpy as np

from ....domain.text import counted, listed, number
from ..cautions import NEAR_LIMIT
from .figures import Figures
from .scope import is_head_on
from .standard import MEASURES
from .tables import combination_label, lowest, measure_label

HEAD_ON_ACTION = (
    "Show by a study of its own that the support, or the buffer stop and walls that protect it, resist every "
    "impact (annex 3, 1.1, zone 3). Then set `resists_impact = true`."
)


class Duties:
    """The required actions of each structure of a block."""

    def __init__(self, block: Figures) -> None:
        options, columns, risk = block.options, block.columns, block.risk
        self._cases, self._options = block.cases, options
        self._required, self._must_reduce = options.required.tolist(), options.must_reduce.tolist()
        self._fails = (risk.limit_ratio.max(axis=0) > 1).tolist()
        self._collapse_ratio = (risk.collapse_per_year.max(axis=0) / risk.collapse_limit_per_year).tolist()
        self._risk_eur = np.fmax(columns["risk_eur_per_year"], columns["standard_risk_eur_per_year"]).tolist()
        self._max_speed_kmh = columns["max_speed_kmh"].tolist()
        self._max_per_day = columns["max_trains_per_day"].tolist()
        self._passes, self._cheapest = options.passes.tolist(), lowest(options.passing_cost_eur_per_year)

    def in_reason(self, site: int) -> str:
        """A sentence to end the verdict's reason, if 4.1.3 requires a measure."""
        if not (bits := self._required[site]):
            return ""
        return (
            f" It is reasonably practicable to take {self._named(site, bits)}, so that is required (4.1.3)."
        )

    def actions(self, site: int) -> Iterator[str]:
        if is_head_on(self._cases[site].structure):
            yield HEAD_ON_ACTION
        if self._fails[site]:
            yield f"Reduce the risk until neither check is unacceptable (section 4). {self._ways_out(site)}"
        if self._required[site]:
            yield self._practicable(site)
        elif self._must_reduce[site] and not self._fails[site]:
            yield (
                "Show that no further measure of annex 1 is reasonably practicable (4.1.3). The risk is "
                f"worth {number(self._risk_eur[site])} euro a year, so a measure that costs more is not."
            )
        if 1 - NEAR_LIMIT <= self._collapse_ratio[site] <= 1:
            yield "Study the traffic of the coming years, since collapse is close to its limit (annex 2, 2)."

    def _ways_out(self, site: int) -> str:
        if self._cases[site].proposed:
            if (bits := self._cheapest[site]) is not None:
                cost = self._options.cost_eur_per_year.item(site, bits)
                return (
                    f"The cheapest listed way is {self._named(site, bits)}, at {number(cost)} euro a "
                    f"year.{self._design_condition(site, bits)}"
                )
            if passing := [bits for bits, passes in enumerate(self._passes[site]) if passes]:
                bits = min(passing, key=int.bit_count)
                return f"One listed way is {self._named(site, bits)}.{self._design_condition(site, bits)}"
        ways = [f"{self._max_speed_kmh[site]:g} km/h"]
        ways += [f"{counted(trains, 'train')} a day"] if (trains := int(self._max_per_day[site])) else []
        enough = "The listed measures are not enough. " if self._cases[site].proposed else ""
        return f"{enough}Take measures of annex 1, such as a limit of {' or '.join(ways)}."

    def _practicable(self, site: int) -> str:
        options, bits = self._options, self._required[site]
        benefit, cost = (
            options.highest_benefit_eur_per_year.item(site, bits),
            options.cost_eur_per_year.item(site, bits),
        )
        ratio = f", a ratio of {number(benefit / cost)}" if cost >= 0.01 else ""
        action = (
            f"Take {self._named(site, bits)}, as 4.1.3 requires. The benefit is {number(benefit)} euro a "
            f"year and the cost {number(cost)}{ratio}.{self._design_condition(site, bits)}"
        )
        if (best := int(options.best_single[site])) not in (0, bits):
            action += (
                f" If they cannot be combined, take {self._named(site, best)}, which has the best ratio."
            )
        singles = (1 << j for j in range(len(self._cases[site].proposed)))
        if others := [
            self._named(site, bit) for bit in singles if options.pays[site, bit] and not bit & bits
        ]:
            action += (
                f" If that cannot be done, consider {listed(others)}: alone, each is worth its cost too."
            )
        return action

    def _design_condition(self, site: int, bits: int) -> str:
        measures = (item for j, item in enumerate(self._cases[site].proposed) if bits >> j & 1)
        if any(MEASURES[item.type].effect == "strength" for item in measures):
            return " The design must justify the lower probability of collapse (4.1.1)."
        return ""

    def _named(self, site: int, bits: int) -> str:
        return combination_label(list(map(measure_label, self._cases[site].proposed)), bits)
