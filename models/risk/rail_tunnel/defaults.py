"""Whether a key that the asset file leaves out decides the verdict."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

from ....domain.text import words
from ....domain.vocabulary import AssetVerdict
from ..cautions import deciding_default
from ..result import Cell, worst
from .asset import GUIDELINE_PASSENGERS, RailTunnel, merged
from .judgement import Judgement
from .study import Study
from .traffic import FREIGHT_TRAIN_M

GUIDELINE_LOAD_FACTOR = 0.6  # Murano 1.3.2
SHORT_FREIGHT_TRAIN_M = 100.0

_LESS_FAVOURABLE = {  # a plausible value for each default
    "gradient_permille": 12.0,
    "operation.train_width_m": 3.2,
    "operation.passenger_deceleration_m_s2": 0.7,
    "operation.freight_deceleration_m_s2": 0.35,
    "operation.running_resistance_permille": 10.0,
    "operation.running_time_s": 240.0,
    "fires.rescue_s": 3600.0,
    "fans.reliability": 0.7,
    "fans.start_s": 300.0,
}


@dataclass(frozen=True)
class _Default:
    key: str
    value: Cell
    other: Cell
    keys: Mapping[str, Any]  # that put the other value in


def deciding_defaults(case: Judgement, verdict: AssetVerdict) -> Iterator[str]:
    """A caution for each default that would change this verdict on the risks of Murano 1.4.1."""
    if verdict == "unacceptable":
        return
    defaults = list(_defaults(case.study))
    if not _withstands_all(case, defaults, verdict):
        for item in defaults:
            other = worst((case.with_keys(item.keys).verdict, verdict))
            yield from deciding_default(item.key, item.value, verdict, item.other, other)


def _withstands_all(case: Judgement, defaults: list[_Default], verdict: AssetVerdict) -> bool:
    """Most verdicts withstand all the other values together, and need no more work.

    Full trains lower the standard's individual risk. That must not hide what another value adds to it.
    """
    keys = reduce(merged, (item.keys for item in defaults), {})
    if lists := [item.keys["trains"] for item in defaults if "trains" in item.keys]:
        keys["trains"] = [reduce(merged, tables) for tables in zip(*lists, strict=True)]
    together = case.with_keys(keys)
    if worst((together.verdict, verdict)) != verdict:
        return False
    fewest = together.fewest_passengers(verdict)
    return fewest is None or fewest[0] <= case.study.traffic.passengers_per_day


def _defaults(study: Study) -> Iterator[_Default]:
    tunnel = study.tunnel
    for key, other in _LESS_FAVOURABLE.items():
        table, _, name = key.rpartition(".")
        owner = getattr(tunnel, table) if table else tunnel
        if owner is not None and name not in owner.model_fields_set:
            yield _Default(
                key, getattr(owner, name), other, {table: {name: other}} if table else {name: other}
            )
    if tunnel.operation.headway_s is None:
        busy_s = max(study.traffic.headway_s / 2, 1)
        yield _Default(
            "operation.headway_s", study.traffic.headway_s, busy_s, {"operation": {"headway_s": busy_s}}
        )
    share = study.statistics.shares.get("collision_not_head_on")
    if share and tunnel.shares.collision_not_head_on is None:
        yield _Default(
            "shares.collision_not_head_on", share.value, 1.0, {"shares": {"collision_not_head_on": 1.0}}
        )
    yield from _full_trains(tunnel)
    short = {"length_m": SHORT_FREIGHT_TRAIN_M}
    trains = [short | train if train["class"] == "freight" else train for train in tunnel.train_tables]
    if trains != tunnel.train_tables:
        yield _Default("trains.length_m", FREIGHT_TRAIN_M, SHORT_FREIGHT_TRAIN_M, {"trains": trains})


def _full_trains(tunnel: RailTunnel) -> Iterator[_Default]:
    trains, assumed = tunnel.train_tables, {}
    for table, train in zip(trains, tunnel.trains, strict=True):
        if train.passengers is None and train.train_class != "freight":
            assumed[train.train_class] = GUIDELINE_PASSENGERS[train.train_class]
            table["passengers"] = assumed[train.train_class] / GUIDELINE_LOAD_FACTOR
    if assumed:
        value = " and ".join(f"{count:g} on a {words(name)} train" for name, count in assumed.items())
        yield _Default("passengers", value, "full trains", {"trains": trains})
