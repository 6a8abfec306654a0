"""The tables and charts that show how a study came to its result."""

from collections.abc import Iterator, Mapping

import numpy as np

from ....domain.text import words
from ..result import Chart, Line, Table
from ..scenarios import expected_fatalities_per_year
from ..smoke.field import visibility_m
from .design_fires import peak_mw
from .lethality import by_fire_position
from .study import Study
from .uncertainty import CONFIDENCE, Draws, interval

FN_UNIT = "per km and year"
_VISIBILITY_AT_M, _VISIBILITY_UNTIL_S = 100.0, 600.0
_POSITIONS, _STRETCHES_SHOWN = 240, 6


def case_table(cases: Mapping[str, Study]) -> Table:
    """The risk under each traffic case (Murano 2.4)."""
    return Table(
        name="traffic_cases",
        title="Traffic cases",
        columns=(
            "case",
            "trains_per_day",
            "expected_fatalities_per_year",
            "individual_risk",
            "individual_verdict",
            "cumulative_verdict",
        ),
        rows=tuple(
            (
                name,
                study.traffic.all.per_day,
                study.fatalities_per_year,
                study.individual_risk,
                study.individual_verdict,
                study.cumulative_verdict,
            )
            for name, study in cases.items()
        ),
        note="The worst case gives the verdict. The indicators, trees and intervals are those of the first. "
        "A headway given in the asset file holds in every case, and so do gates unless a case gives its own.",
    )


def event_table(study: Study) -> Table:
    """The frequency and the risk of each initiating event (Murano 1.2)."""
    risks = [(tree, expected_fatalities_per_year(tree.scenarios())) for tree in study.trees]
    total = study.fatalities_per_year
    return Table(
        name="initiating_events",
        title="Risk by initiating event",
        columns=("event", "frequency_per_year", "fatalities_per_year", "share"),
        rows=tuple(
            (tree.name, tree.frequency_per_year, risk, risk / total if total else None)
            for tree, risk in risks
        ),
    )


def train_table(study: Study) -> Table:
    """The risk on each kind of train. It splits the total of Murano 1.4.1."""
    risks = study.risk_by_kind()
    return Table(
        name="trains",
        title="Kinds of train",
        columns=("train", "trains_per_day", "speed_kmh", "people", "individual_risk_per_km"),
        rows=tuple(
            (kind.name, kind.per_day, kind.speed_kmh, kind.people, risks.get(kind.name))
            for kind in study.traffic.kinds
        ),
        note="The number in a name is the train's place in the asset file. The people include two drivers.",
    )


def gate_table(study: Study) -> Table:
    """The probability at each gate of the trees (Murano, tables 19 to 21)."""
    return Table(
        name="gates",
        title="Gates",
        columns=("gate", "computed", "used"),
        rows=tuple((name, gate.computed, gate.value) for name, gate in study.gates.items()),
        note="The two differ where the asset file gives the gate.",
    )


def fire_table(study: Study) -> Table:
    """What each design fire does (Murano 1.3.2)."""
    fires = study.fires
    return Table(
        name="fires",
        title="Design fires",
        columns=("quantity", *(fire.name for fire in fires)),
        rows=(
            ("peak_mw", *(peak_mw(fire.name) for fire in fires)),
            *((key, *(fire[key] for fire in fires)) for key in fires[0].estimates),
            ("fields", *(fire.source for fire in fires)),
        ),
        note="A lethality is the share of those people who die, as a mean over the passenger trains. "
        "The rows for a passing or following train are gates of the trees.",
    )


def charts(cases: Mapping[str, Study], draws: Draws | None) -> Iterator[Chart]:
    """The charts of a study: its curves (Murano 2.4) and its smoke (1.3.2)."""
    study = next(iter(cases.values()))
    by_event = {
        event: [item for item in study.scenarios if item.id.startswith(event)]
        for event in ("derailment", "collision", "fire")
    }
    curves = {event: study.curve_of(scenarios) for event, scenarios in by_event.items()}
    groups = {"F-N curve by initiating event": curves}
    if len(cases) > 1:
        groups["F-N curve by traffic case"] = {name: case.curve for name, case in cases.items()}
    for title, group in groups.items():
        lines = [
            _staircase(label, [(point.fatalities, point.frequency_per_year) for point in curve])
            for label, curve in group.items()
        ]
        yield from _fn_chart(study, title, lines)
    if draws:
        ends = zip(("lower end", "upper end"), interval(draws.fn_frequencies), strict=True)
        lines = [_staircase(label, list(zip(draws.fn_fatalities, end, strict=True))) for label, end in ends]
        yield from _fn_chart(study, f"{CONFIDENCE:.0%} interval of the F-N curve", lines)
    yield _position_chart(study)
    yield _visibility_chart(study)


def _staircase(label: str, corners: list[tuple[float, float]]) -> Line | None:
    """From N = 1, where the limit lines start."""
    corners = [(float(n), float(frequency)) for n, frequency in corners if n >= 1 and frequency > 0]
    if not corners:
        return None
    x, y = zip((1.0, corners[0][1]), *corners, strict=True)
    return Line(label=label, x=x, y=y, style="steps")


def _fn_chart(study: Study, title: str, curves: list[Line | None]) -> Iterator[Chart]:
    if not (lines := [line for line in curves if line]):
        return
    if criterion := study.tunnel.fn_criterion:
        x = (1.0, max(100.0, *(line.x[-1] for line in lines)))
        lines.append(Line(label="upper limit", x=x, y=tuple(map(criterion.upper, x)), style="dashed"))
        lines.append(Line(label="lower limit", x=x, y=tuple(map(criterion.lower, x)), style="dotted"))
    y_label = f"frequency of N or more, {FN_UNIT}"
    yield Chart(title=title, x_label="N, people", y_label=y_label, lines=tuple(lines), log_x=True, log_y=True)


def _position_chart(study: Study) -> Chart:
    """A long row of like stretches would be a blur, so the chart shows the longest one and its neighbours."""
    ways_out_m, kind = study.tunnel.ways_out_m, max(study.traffic.kinds, key=lambda kind: kind.people)
    longest = int(np.diff(ways_out_m).round(3).argmax())
    first = max(min(longest - _STRETCHES_SHOWN // 2, len(ways_out_m) - 1 - _STRETCHES_SHOWN), 0)
    shown_m = ways_out_m[first : first + _STRETCHES_SHOWN + 1]
    fires_m = np.linspace(shown_m[0], shown_m[-1], _POSITIONS + 1)
    lines = [
        Line(
            label=f"{words(fire.name)}, {peak_mw(fire.name):g} MW",
            x=tuple(fires_m.round(1).tolist()),
            y=tuple(by_fire_position(study.tunnel, fire.name, fire.sides, kind, fires_m).round(4).tolist()),
        )
        for fire in study.fires
    ]
    return Chart(
        title="Lethality by the position of the fire",
        x_label="metres from the first portal",
        y_label="share of the evacuees who die",
        lines=tuple(lines),
        note="For the fullest train, around the longest walk. These are computed values without fans, "
        "also where the asset file gives a lethality.",
    )


def _visibility_chart(study: Study) -> Chart:
    times_s = np.linspace(0, _VISIBILITY_UNTIL_S, 61)
    lines = []
    for fire in study.fires:
        extinction = [side.sample(side.extinction_per_m, _VISIBILITY_AT_M, times_s) for side in fire.sides]
        visibility = visibility_m(np.max(extinction, axis=0)).round(2)
        label = f"{words(fire.name)}, {peak_mw(fire.name):g} MW"
        lines.append(Line(label=label, x=tuple(times_s.tolist()), y=tuple(visibility.tolist())))
    return Chart(
        title=f"Visibility {_VISIBILITY_AT_M:g} m from each design fire",
        x_label="seconds from ignition",
        y_label="visibility, m",
        lines=tuple(lines),
        note="On the smokier side. Below 5 m, people walk at 0.3 m/s.",
    )
