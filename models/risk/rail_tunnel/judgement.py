"""The verdict on one traffic case: the study's own figures, and checked figures where the method misleads."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from ....domain.text import number, words
from ....domain.vocabulary import AssetVerdict
from ..cautions import checked_verdict
from ..evidence import Evidence
from ..fn_curve import ZONES
from ..result import worst
from . import stale_air
from .asset import RailTunnel
from .study import Study


class Judgement:
    def __init__(self, tunnel: RailTunnel, evidence: Evidence, *, is_check: bool = False) -> None:
        self.tunnel, self.evidence = tunnel, evidence
        self.study = Study(tunnel, evidence, is_check=is_check)

    def with_keys(self, keys: Mapping[str, Any]) -> "Judgement":
        return Judgement(self.tunnel.altered(keys), self.evidence, is_check=True)

    def _check(self, study: Study, keys: Mapping[str, Any]) -> Study:
        return Study(study.tunnel.altered(keys), self.evidence, is_check=True)

    @cached_property
    def exact(self) -> Study:
        """Each kind of train on its own, and no rounding."""
        if not (self.tunnel.mean_train or self.tunnel.whole_fatalities):
            return self.study
        return self._check(self.study, {"mean_train": False, "whole_fatalities": False})

    @cached_property
    def suffocating(self) -> Study:
        """Lack of oxygen kills too. Without that, a pool fire kills fewer people in a narrower tunnel."""
        sides = (side for fire in self.exact.fires if fire.is_screened for side in fire.sides)
        if self.tunnel.fires.lack_of_oxygen or not any(map(stale_air.occurs_in, sides)):
            return self.exact
        return self._check(self.exact, {"fires": {"lack_of_oxygen": True}})

    @cached_property
    def slowed(self) -> Study:
        """A faster train is less likely to stop in smoke. But a train can run below its listed speed."""
        tunnel = self.suffocating.tunnel
        speed_kmh = tunnel.operation.speed_in_fire_kmh
        if all(train.speed_kmh <= speed_kmh for train in tunnel.trains):
            return self.suffocating
        trains = [train | {"speed_kmh": min(train["speed_kmh"], speed_kmh)} for train in tunnel.train_tables]
        return self._check(self.suffocating, {"trains": trains})

    @property
    def studies(self) -> tuple[Study, ...]:
        """The standard's own, and then the checks. Each check includes those before it."""
        return self.study, self.exact, self.suffocating, self.slowed

    @property
    def verdict(self) -> AssetVerdict:
        return self._decided[0]

    @property
    def cautions(self) -> list[str]:
        """Which checked figure decides the verdict, and why."""
        return self._decided[1]

    @cached_property
    def deciding(self) -> Study:
        """The first study that gives the verdict, or else the exact one."""
        return next((item for item in self.studies if item.verdict == self.verdict), self.exact)

    def verdict_with_fires(self, factor: float) -> AssetVerdict:
        """With every check, if the sequences with a fire killed so many times as many people."""
        overall = worst(item.verdict_with_fires(factor) for item in set(self.studies))
        return worst((overall, *(self._most_exposed(item, factor)[0] for item in self.studies[1:])))

    def fewest_passengers(self, verdict: AssetVerdict) -> tuple[float, AssetVerdict] | None:
        """The passengers a day below which the individual risk gives a worse verdict, and that verdict."""
        criterion = self.tunnel.individual_criterion
        for zone, limit in zip(ZONES[1:], (criterion.attention, criterion.limit), strict=True):
            if self.study.individual_risk is not None and worst((zone, verdict)) != verdict:
                return max(item.fewest_passengers_per_day(limit) for item in self.studies[1:]), zone
        return None

    @cached_property
    def _decided(self) -> tuple[AssetVerdict, list[str]]:
        checks = list(self._checks())
        verdict = worst(checked for checked, _ in checks)
        why = next(why for checked, why in checks if checked == verdict)
        return checked_verdict(self.study.verdict, verdict, why)

    def _checks(self) -> Iterator[tuple[AssetVerdict, str]]:
        tunnel = self.tunnel
        reasons = ["`mean_train` hides the fullest and the fastest train"] * tunnel.mean_train
        reasons += ["`whole_fatalities` rounds small death tolls to zero"] * tunnel.whole_fatalities
        total = number(self.exact.fatalities_per_year)
        yield (
            self.exact.verdict,
            f"{' and '.join(reasons)}. Without that, the total risk is {total} deaths a year.",
        )
        yield self._most_exposed(self.exact)
        suffocation = (
            "A large fire uses up the oxygen here, and the study's method counts no deaths from that. "
            f"With them, the total risk is {number(self.suffocating.fatalities_per_year)} deaths a year."
        )
        yield worst((self.suffocating.verdict, self._most_exposed(self.suffocating)[0])), suffocation
        slower = (
            f"The risk is higher when trains run at {tunnel.operation.speed_in_fire_kmh:g} km/h "
            "(`operation.speed_in_fire_kmh`). "
            "A slow train is more likely to stop in the smoke of a fire."
        )
        yield worst((self.slowed.verdict, self._most_exposed(self.slowed)[0])), slower

    @staticmethod
    def _most_exposed(study: Study, fire_factor: float = 1.0) -> tuple[AssetVerdict, str]:
        risks = study.risk_by_kind(fire_factor)
        if not risks:
            return "acceptable", ""
        name = max(risks, key=risks.__getitem__)
        return ZONES[int(study.individual_zones(risks[name]))], (
            f"The individual risk on the trains '{words(name)}' is {number(risks[name])} per km. "
            "The standard's figure is a mean over all passengers, which falls when safer trains are added."
        )
