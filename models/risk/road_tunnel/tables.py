"""The tables of the general method's result."""

from collections.abc import Mapping
from math import isfinite

from ..result import Cell, Table
from . import decree
from .asset import RoadTunnel
from .cases import analysis_cases
from .checked import Outcome, highest
from .escape import queue_speed_m_s
from .fires import fire_share
from .index import Comparison
from .modifiers import closure_s, late_speed_m_s, reaction_s
from .sensitivity import Sensitivity
from .upgrades import Upgrade


def finite(value: float) -> float | None:
    """The value, or an empty cell for an index that is unbounded (4.4)."""
    return value if isfinite(value) else None


def upgrades_table(comparison: Comparison, upgrades: list[Upgrade]) -> Table:
    """The risk index (4.4) that each single upgrade would give."""
    return Table(
        name="upgrades",
        title="Single upgrades, by the risk index that each would give",
        columns=(
            "upgrade",
            "adds",
            "risk_coefficient",
            "risk_index",
            "index_change",
            "checked_risk_index",
            "verdict",
        ),
        rows=tuple(
            (
                item.name,
                ", ".join(item.adds),
                item.outcome.real.coefficient,
                finite(item.outcome.index),
                finite(round(item.outcome.index - comparison.index, 9)),
                finite(item.index),
                item.verdict,
            )
            for item in upgrades
        ),
        note="Each is made alone, with the equipment that it cannot work without. A tunnel's first exit can "
        "move the fire in the reference tunnel too. Only the check that decides today is repeated, so "
        "assess the upgraded tunnel before you rely on its class.",
    )


def sensitivity_table(variants: Mapping[str, Comparison | Sensitivity]) -> Table:
    """The risk index (4.4) under each other assumption."""
    return Table(
        name="sensitivity",
        title="The risk index under other assumptions",
        columns=("change", "risk_index", "checked_risk_index", "verdict"),
        rows=tuple(
            (name, finite(item.index), finite(getattr(item, "checked_index", item.index)), item.verdict)
            for name, item in variants.items()
        ),
        note="Only the check that decides today's class is repeated, with those for congestion and level C "
        "where a row adds them. An empty index is unbounded.",
    )


def checks_table(outcomes: list[Outcome]) -> Table:
    """The index (4.4) of each check. Of the nearby lengths and flows, only the highest and the lowest."""
    groups: dict[tuple[str, ...], list[Outcome]] = {}
    for item in outcomes:
        groups.setdefault((item.check.criterion, *item.check.causes), []).append(item)
    shown = [
        item
        for group in groups.values()
        for item in dict.fromkeys([highest(group), min(group, key=lambda item: round(item.index, 9))])
    ]
    return Table(
        name="checks",
        title="Checks of the risk index",
        columns=(
            "check",
            "fire_at_m",
            "risk_coefficient",
            "reference_risk_coefficient",
            "risk_index",
            "verdict",
        ),
        rows=tuple(
            (
                item.check.name,
                item.comparison.real.evacuations[0].placement.fire_m,
                item.coefficient,
                item.reference_coefficient,
                finite(item.index),
                item.verdict,
            )
            for item in shown
        ),
        note="The highest is the checked risk index, but a nearby case counts only if its class is "
        "worse. Of the lengths and the flows that were tried, the "
        "highest and the lowest are shown. The fire's place is that of E1 in the real tunnel.",
    )


def fires_table(comparison: Comparison) -> Table:
    """The people trapped in each fire scenario (4.3.3)."""
    real, reference = comparison.real, comparison.reference
    return Table(
        name="fire_scenarios",
        title="Fire scenarios",
        columns=("scenario", "tunnel", "share", "placement", "people", "trapped_people", "affected_people"),
        rows=tuple(
            (
                item.fire.code,
                name,
                fire_share(risk.tunnel, item.fire),
                item.placement.description,
                item.people,
                item.trapped,
                risk.affected(item),
            )
            for pair in zip(real.evacuations, reference.evacuations, strict=True)
            for name, risk, item in zip(("real", "reference"), (real, reference), pair, strict=True)
        ),
        note="Affected people are those trapped, less what drainage and extinguishers save (table 14).",
    )


def factors_table(comparison: Comparison) -> Table:
    """The weighting factors of both tunnels (tables 4 to 13)."""
    reference = comparison.reference.factors.groups
    return Table(
        name="factors",
        title="Weighting factors (tables 4 to 13)",
        columns=("group", "factor", "real", "reference"),
        rows=tuple(
            (group, name, value, reference[group][name])
            for group, factors in comparison.real.factors.groups.items()
            for name, value in factors.items()
        ),
    )


def reference_table(comparison: Comparison) -> Table:
    """The real tunnel beside its reference (4.1.2.1)."""
    real, reference = _traits(comparison.real.tunnel), _traits(comparison.reference.tunnel)
    return Table(
        name="reference_tunnel",
        title="The real tunnel beside its reference",
        columns=("quantity", "real", "reference"),
        rows=tuple((name, value, reference[name]) for name, value in real.items()),
        note="Without a closure time, traffic enters until the queue or the smoke reaches the portal.",
    )


def _traits(tunnel: RoadTunnel) -> dict[str, Cell]:
    keys = ("daily_vehicles_per_lane", "hourly_vehicles_per_lane", "lane_width_m", "shoulder_width_m")
    keys += ("walkway_width_m", "pavement", "lining", "emergency_response_min")
    return {key: getattr(tunnel, key) for key in keys} | {
        "exits": len(tunnel.exits_m),
        "longest_stretch_m": tunnel.longest_stretch_m,
        "queue_speed_m_s": queue_speed_m_s(tunnel),
        "closure_s": finite(closure_s(tunnel)),
        "reaction_s": reaction_s(tunnel),
        "speed_in_smoke_m_s": late_speed_m_s(tunnel),
    }


def equipment_table(tunnel: RoadTunnel) -> Table:
    """What Real Decreto 635/2006, annex I, requires, and what the tunnel has."""
    missing = decree.missing(tunnel)
    items = sorted(decree.required(tunnel), key=lambda item: item not in missing)
    return Table(
        name="required_equipment",
        title=f"Equipment required by Real Decreto 635/2006, annex I, {decree.category(tunnel)}",
        columns=("item", "is_missing"),
        rows=tuple((item, item in missing) for item in items),
        note=f"Exits are missing if ways out are over {decree.exit_spacing_m(tunnel):g} m apart."
        if "exits" in items
        else "",
    )


def cases_table(tunnel: RoadTunnel) -> Table:
    """The cases that call for a risk analysis, and which apply (table 1)."""
    return Table(
        name="analysis_cases",
        title="Cases that call for a risk analysis (table 1)",
        columns=("case", "clause", "applies", "finding"),
        rows=tuple(
            (case.name, case.clause, bool(case.finding), case.finding) for case in analysis_cases(tunnel)
        ),
        note="Innovative techniques and special characteristics apply where the asset file describes them.",
    )
