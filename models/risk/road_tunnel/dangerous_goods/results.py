"""The dangerous-goods study, added to the result of the general method."""

from collections.abc import Iterator
from itertools import groupby

from ...evidence import Evidence
from ...result import Cell, Chart, Indicator, Line, RiskResult, Table, worst
from ...scenarios import Scenario
from ..asset import RoadTunnel
from . import findings, sheet
from .assumptions import goods_assumptions
from .frequencies import accident_index, vehicles_per_year
from .sensitivity import Varied, sensitivities
from .societal import (
    CRITERION,
    Analysis,
    Event,
    curve,
    deaths_per_year,
    highest_intercept,
    verdict_of,
    victims_per_year,
)
from .study import UNRESTRICTED, Study

SCREENING, IMPORTED = "screening, not DG QRAM", "imported from DG QRAM"
ZONES = {
    "acceptable": "stays under the lower line",
    "alarp": "enters the ALARP zone",
    "unacceptable": "crosses the upper line",
}

Comparisons = list[tuple[str, list[Event], list[Event] | None]]  # name, in the tunnel, on the route if known


def with_dangerous_goods(
    general: RiskResult, tunnel: RoadTunnel, study: Study, evidence: Evidence
) -> RiskResult:
    """The general method's result, with the study's figures and verdict added (5.2.3)."""
    index, index_source = accident_index(tunnel, study, evidence)
    analysis = Analysis(tunnel, study, index, evidence)
    label = IMPORTED if study.dg_qram_results else SCREENING
    verdict, limits = verdict_of(analysis.events), analysis.traffic_limits()
    options: Comparisons = [(UNRESTRICTED, analysis.events, [])]
    options += [
        (
            item.name,
            analysis.in_tunnel(item),
            None if item.excluded and not item.route else analysis.on_route(item),
        )
        for item in study.options
    ]
    by_scenario = {
        code: list(events) for code, events in groupby(analysis.events, lambda item: item.scenario.code)
    }
    charts = [_fn_chart(f"Dangerous goods: F-N curve of each scenario ({label})", by_scenario)]
    tables = [_scenario_table(analysis, by_scenario, label), _limits_table(analysis, limits, label)]
    varied = sensitivities(analysis)
    tables += [_sensitivity_table(varied, label)] if varied else []
    if study.options:
        together = {name: [*inside, *(outside or ())] for name, inside, outside in options}
        routes = f"; routes by {SCREENING}" if label == IMPORTED and any(item[2] for item in options) else ""
        charts.append(_fn_chart(f"Dangerous goods: options, with their routes ({label}{routes})", together))
        tables.append(_options_table(options, label))
    parts = {
        "verdict": worst([general.verdict, verdict]),
        "reason": f"{general.reason} The F-N curve of dangerous goods {ZONES[verdict]} ({label}).",
        "indicators": (*general.indicators, *_indicators(analysis, limits, label)),
        "cautions": (*general.cautions, *findings.cautions(analysis, varied)),
        "actions": (*general.actions, *findings.actions(study, verdict)),
        "operating_limits": (*general.operating_limits, *findings.operating_limits(study)),
        "inputs": (*general.inputs, *sheet.chosen_inputs(analysis)),
        "calculation": (*general.calculation, *sheet.calculation(analysis, index_source.note, label)),
        "headline": (*general.headline, "expected_victims_per_year"),
        "scenarios": tuple(_scenarios(by_scenario, label)),
        "fn_curve": curve(analysis.events),
        "fn_criterion": CRITERION.model_copy(update={"source": f"{CRITERION.source} ({label})"}),
        "fn_unit": f"per year ({'DG QRAM' if study.dg_qram_results else 'screening'})",
        "assumptions": (*general.assumptions, index_source, *goods_assumptions(analysis)),
        "tables": (*general.tables, *tables, _curves_table(by_scenario, label)),
        "charts": (*charts, *general.charts),
    }
    return RiskResult.model_validate(dict(general) | parts)


def _indicators(analysis: Analysis, limits: list[float | None], label: str) -> Iterator[Indicator]:
    events, unit = analysis.events, f"per year ({label})"
    verdict = verdict_of(events)
    yield Indicator(name="expected_victims_per_year", value=victims_per_year(events), unit=unit)
    yield Indicator(name="expected_fatalities_per_year", value=deaths_per_year(events), unit=unit)
    yield Indicator(
        name="highest_fn_product",
        value=highest_intercept(events),
        unit=unit,
        verdict=verdict,
        limit=CRITERION.upper_intercept if verdict == "unacceptable" else CRITERION.lower_intercept,
        clause="5.2.3.2",
    )
    for zone, limit in zip(("alarp", "unacceptable"), limits, strict=True):
        if limit is not None:
            yield Indicator(name=f"{zone}_from_daily_vehicles", value=limit, unit=f"per lane ({label})")


def _scenarios(by_scenario: dict[str, list[Event]], label: str) -> Iterator[Scenario]:
    for code, events in by_scenario.items():
        for number, event in enumerate(events, start=1):
            outcome = event.consequence
            injured = f", and {outcome.serious_injuries:.1f} seriously injured" * bool(
                outcome.serious_injuries
            )
            words = f"{event.scenario.description}, {outcome.circumstances}{injured} ({label})"
            yield Scenario(f"{code}/{number}", code, event.frequency_per_year, outcome.deaths, words)


def _scenario_table(analysis: Analysis, by_scenario: dict[str, list[Event]], label: str) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for scenario in analysis.study.scenarios:
        events = by_scenario.get(scenario.code, [])
        rows.append(
            (
                scenario.code,
                scenario.description,
                vehicles_per_year(analysis.tunnel, analysis.study, scenario),
                analysis.frequencies[scenario.code],
                max((item.consequence.victims for item in events), default=0.0),
                deaths_per_year(events),
                victims_per_year(events),
                label,
            )
        )
    columns = ("scenario", "description", "vehicles_per_year", "frequency_per_year", "most_victims")
    return Table(
        name="goods_scenarios",
        title="Dangerous goods: scenarios",
        columns=(*columns, "fatalities_per_year", "victims_per_year", "consequences"),
        rows=tuple(rows),
        note="Victims are deaths and serious injuries. These codes are not those of the general method.",
    )


def _curves_table(by_scenario: dict[str, list[Event]], label: str) -> Table:
    return Table(
        name="goods_fn_curves",
        title="Dangerous goods: corners of each scenario's F-N curve",
        columns=("scenario", "victims", "cumulative_frequency_per_year", "consequences"),
        rows=tuple(
            (code, point.fatalities, point.frequency_per_year, label)
            for code, events in by_scenario.items()
            for point in curve(events)
        ),
    )


def _limits_table(analysis: Analysis, limits: list[float | None], label: str) -> Table:
    most = analysis.most_traffic * analysis.tunnel.daily_vehicles_per_lane
    return Table(
        name="goods_traffic_limits",
        title="Dangerous goods: traffic at which the verdict changes (5.3.2)",
        columns=("verdict", "is_reached", "from_daily_vehicles_per_lane", "consequences"),
        rows=tuple(
            (zone, limit is not None, limit, label)
            for zone, limit in zip(("alarp", "unacceptable"), limits, strict=True)
        ),
        note=f"All traffic grows alike. The search ends at {most:,.0f}, where the lanes are full.",
    )


def _sensitivity_table(varied: Varied, label: str) -> Table:
    return Table(
        name="goods_sensitivity",
        title="Dangerous goods: the risk under other assumptions",
        columns=("change", "victims_per_year", "highest_fn_product", "verdict", "consequences"),
        rows=tuple(
            (variant.name, victims_per_year(events), highest_intercept(events), verdict_of(events), label)
            for variant, events in varied
        ),
    )


def _options_table(options: Comparisons, label: str) -> Table:
    columns = ("option", "tunnel_verdict", "tunnel_victims_per_year", "route_victims_per_year")
    return Table(
        name="goods_options",
        title="Dangerous goods: options (5.3.1)",
        columns=(*columns, "total_victims_per_year", "consequences"),
        rows=tuple(
            (
                name,
                verdict_of(inside),
                victims_per_year(inside),
                None if outside is None else victims_per_year(outside),
                None if outside is None else victims_per_year([*inside, *outside]),
                f"tunnel: {label}; route: {SCREENING}" if outside and label == IMPORTED else label,
            )
            for name, inside, outside in options
        ),
        note="E1 and E2, the fires of ordinary heavy vehicles, stay in the tunnel under every option. A ban "
        "without a route has no total: its goods go somewhere that was not assessed.",
    )


def _fn_chart(title: str, groups: dict[str, list[Event]]) -> Chart:
    lines, end = [], 100.0
    for name, events in groups.items():
        if points := curve(events):
            x, y = [item.fatalities for item in points], [item.frequency_per_year for item in points]
            lines.append(Line(label=name, x=(min(1, x[0]), *x), y=(y[0], *y), style="steps"))
            end = max(end, 2 * x[-1])
    lines += [
        Line(label="upper limit", x=(1, end), y=(CRITERION.upper(1), CRITERION.upper(end)), style="dashed"),
        Line(label="lower limit", x=(1, end), y=(CRITERION.lower(1), CRITERION.lower(end)), style="dotted"),
    ]
    return Chart(
        title=title,
        x_label="N, deaths and serious injuries",
        y_label="frequency of N or more, per year",
        lines=tuple(lines),
        log_x=True,
        log_y=True,
    )
