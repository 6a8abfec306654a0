"""What a refresh prints at the end. It stays short, however many networks and assets there are."""

import textwrap
from collections import Counter
from typing import TYPE_CHECKING, Any

from ..domain.lazy import lazy_import
from ..domain.text import counted, series_name, words
from ..domain.vocabulary import ALL, DETERIORATIONS, EVENT_TYPES, GRAVITY, ROAD_EVENT, SAFETY_VERDICTS
from .printing import note, print_labelled, print_table

if TYPE_CHECKING:
    from ..flows.pipeline.summary import RefreshSummary
    from ..models.risk.result import RiskResult
    from ..reports.content import issues, names, units
    from ..reports.content import verdicts as verdict_words
else:
    issues, names, units, verdict_words = (
        lazy_import(f"..reports.content.{name}", __package__)
        for name in ("issues", "names", "units", "verdicts")
    )

_RATES_SHOWN, _ALARMS_SHOWN, _ASSETS_SHOWN, _FINDINGS_SHOWN, _ISSUES_SHOWN = 10, 10, 8, 5, 3


def print_summary(summary: "RefreshSummary") -> None:
    if summary.rates:
        _print_rates(summary.rates)
    for standing in ("adopted", "indicative"):
        if verdicts := [row for row in summary.verdicts if row["standing"] == standing]:
            _print_verdicts(verdicts, standing)
    _print_assets(summary.assets)
    if since := summary.overview.since:
        print(f"Since refresh {since['refresh_id']}", *summary.overview.changes, sep="\n- ", end="\n\n")
    for issue in summary.issues[:_ISSUES_SHOWN]:
        note(f"Data issue {issue['rank']} ({issue['status']}): {issues.issue_sentences(issue)}")
    if more := _more(len(summary.issues) - _ISSUES_SHOWN, "quality_issues"):
        note(more)
    networks = {row["network"] for row in (*summary.rates, *summary.verdicts)}
    for message in summary.findings[:_FINDINGS_SHOWN]:
        note(f"Warning: {names.finding_sentence(message, networks)}")
    if more := _more(len(summary.findings) - _FINDINGS_SHOWN, "quality_findings"):
        note(more)
    if 0 < len(summary.findings) <= _FINDINGS_SHOWN:
        note("")
    for answer in summary.overview.answers:
        print(
            answer.question,
            textwrap.fill(answer.sentence, 100, initial_indent="  ", subsequent_indent="  "),
            sep="\n",
        )
    print(
        f"\nRefresh {summary.refresh_id} read {counted(summary.files, 'file')} with "
        f"{counted(summary.rows, 'row')}, and made {counted(len(summary.findings), 'finding')}."
    )
    print(f"Report:    {summary.report}")
    print(f"Warehouse: {summary.warehouse}")


def _print_rates(rates: list[dict[str, Any]]) -> None:
    """The first network in full if it has no total. Then totals come before their parts."""
    first = [rate for rate in rates if rate["network"] == rates[0]["network"]]
    own = [] if any(rate["event_type"] == ALL for rate in first) else first
    others = sorted(
        (rate for rate in rates if rate not in own),
        key=lambda rate: (
            rate["event_type"] not in EVENT_TYPES,
            rate["event_type"] != ALL,
            rate["service"] != ALL,
        ),
    )
    shown = [*own, *others][:_RATES_SHOWN]
    for is_road in (False, True):
        if group := [rate for rate in shown if (rate["event_type"] == ROAD_EVENT) == is_road]:
            unit = units.RateUnit.fitting((rate["rate_per_km"] for rate in group), group[0]["event_type"])
            print(f"Current rates, {unit.name}")
            print_table(
                ("network", "event", "service", "year", "rate", "interval", "based on"),
                (
                    (
                        names.network_title(rate["network"]),
                        series_name(rate["event_type"], ALL),
                        "all services" if rate["service"] == ALL else rate["service"],
                        rate["target_year"],
                        unit.text(rate["rate_per_km"]),
                        unit.interval(rate["rate_lower_per_km"], rate["rate_upper_per_km"]),
                        f"{counted(rate['events'], 'event')} in {rate['first_year']}-{rate['last_year']}"
                        + f" ({words(rate['method'])})" * (rate["method"] != "auto"),
                    )
                    for rate in group
                ),
            )
    print(_more(len(rates) - _RATES_SHOWN, "current_rates"))


def _print_verdicts(verdicts: list[dict[str, Any]], standing: str = "adopted") -> None:
    counts = Counter(row["verdict"] for row in verdicts)
    networks = len({row["network"] for row in verdicts})
    kind = "Adopted verdicts" if standing == "adopted" else "Indicative verdicts (without legal force)"
    print(f"{kind} on the safety targets, in the latest assessment of {counted(networks, 'network')}")
    print(", ".join(f"{counts[name]:,} {words(name)}" for name in SAFETY_VERDICTS if counts[name]))
    alarms = [row for name in reversed(DETERIORATIONS) for row in verdicts if row["verdict"] == name]
    if alarms:
        print_table(
            ("network", "year", "category", "verdict"),
            (
                (
                    names.network_title(row["network"]),
                    row["assessment_year"],
                    verdict_words.CATEGORY_TITLES[row["category"]].lower(),
                    words(row["verdict"]),
                )
                for row in alarms[:_ALARMS_SHOWN]
            ),
        )
    print(_more(len(alarms) - _ALARMS_SHOWN, "safety_verdicts"), end="")
    assessed = [row for row in verdicts if row["verdict"] != "not_assessable"]
    if flagged := sum(bool(row["quality_findings"]) for row in assessed):
        print(f"Verdicts that use a figure with a data issue: {flagged:,}.")
    print()


def _print_assets(assets: list["RiskResult"]) -> None:
    """The gravest of each kind in detail, then the verdicts of as many others as fit."""
    ordered = sorted(assets, key=lambda result: -GRAVITY[result.verdict])
    gravest = {result.kind: result for result in reversed(ordered)}
    for _, result in sorted(gravest.items()):
        print(f"{result.asset} ({words(result.kind)}): {words(result.verdict)}")
        print_labelled("Caution", result.cautions)
        shown = [
            (item.name, item.value, item.unit) for item in result.indicators if item.name in result.headline
        ]
        if shown:
            print_table(("indicator", "value", "unit"), shown)
        print()
    if others := [result for result in ordered if result is not gravest[result.kind]]:
        print_table(
            ("other assets", "kind", "verdict", "cautions"),
            (
                (item.asset, words(item.kind), words(item.verdict), len(item.cautions))
                for item in others[:_ASSETS_SHOWN]
            ),
        )
        print(_more(len(others) - _ASSETS_SHOWN, "assets"))


def _more(count: int, table: str) -> str:
    return f"... and {count:,} more in the table {table}.\n" if count > 0 else ""
