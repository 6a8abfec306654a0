"""The traffic within which a rail tunnel's verdict holds."""

from collections.abc import Iterator, Mapping
from math import ceil

from ....domain.text import words
from ..result import OperatingLimit, worst
from .asset import MAIN_CASE
from .judgement import Judgement
from .traffic import DRIVERS


def operating_limits(cases: Mapping[str, Judgement]) -> Iterator[OperatingLimit]:
    """The traffic that was assessed (Murano II.4). Each traffic case is a set of limits of its own."""
    verdict = worst(case.verdict for case in cases.values())
    for name, case in cases.items():
        where, traffic = "" if len(cases) == 1 else f" ({name})", case.exact.traffic
        limits: list[tuple[str, float, str]] = []
        for kind in traffic.kinds:
            label = f"Trains '{words(kind.name)}'{where}"
            limits.append((f"{label}: most in both directions", kind.per_day, "per day"))
            limits.append((f"{label}: highest speed", kind.speed_kmh, "km/h"))
            if not kind.is_freight:
                limits.append((f"{label}: most passengers, on average", kind.people - DRIVERS, "per train"))
        if fewest := case.fewest_passengers(verdict):
            limits.append((f"Fewest passengers in both directions{where}", ceil(fewest[0]), "per day"))
        if traffic.freight.services:
            share = case.study.gates["freight_train_has_dangerous_goods"].value
            limits.append((f"Most freight trains with dangerous goods{where}", 100 * share, "%"))
        diesel = sum(service.per_day for service in traffic.all.services if service.is_diesel)
        limits.append((f"Most diesel trains{where}", diesel, "per day"))
        for what, value, unit in limits:
            yield OperatingLimit(name=what, value=round(value, 6), unit=unit, clause="II.4")
    tunnel = cases[MAIN_CASE].tunnel
    if tunnel.double_track_share < 1 and tunnel.shares.collision_not_head_on != 1:
        yield OperatingLimit(name="Use of a single track", value="in one direction", clause="1.2.2")
