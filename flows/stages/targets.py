"""Reference values, common safety targets and the yearly verdicts, for every network that has casualties."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

import polars as pl

from ...domain.findings import Finding
from ...domain.settings.targets import TargetSettings
from ...domain.text import one_line
from ...models.targets import Evaluation, evaluate
from ...models.targets.quality import FindingIndex
from ...models.targets.tables import target_tables
from ...models.targets.verdicts import hidden_deteriorations
from ...models.targets.wording import listed
from ..runtime.run import Run
from .records import records_to_count
from .target_inputs import network_statistics, target_settings

_INPUT_TABLES = (
    "casualties",
    "traffic",
    "incident_counts",
    "incidents",
    "accident_casualties",
    "infrastructure",
)
_SCOPE = ("network", "year", "event_type", "service", "person_category")


def assess_targets(run: Run) -> None:
    settings, networks = target_settings(run), network_statistics(run)
    evaluation = evaluate(networks, settings)
    if networks:
        findings = FindingIndex(_findings_on_inputs(run), networks)
        tables = target_tables(evaluation, findings, settings)
        for table, rows in tables.items():
            run.add(table, rows)
        run.warn(map(_hidden_finding, hidden_deteriorations(tables["safety_verdicts"])))
    run.warn(_setting_findings(evaluation, run.settings.targets))


def _findings_on_inputs(run: Run) -> Iterator[Finding]:
    """The findings that mark a verdict: not those of an issue that is accepted, or is shown not to matter.

    A finding on a whole file is one on each figure in it. One with no scope at all is about no figure.
    """
    issues = run.table("quality_issue_details").filter(
        ~pl.col("is_material") | pl.col("accepted_reason").is_not_null()
    )
    cleared = {line for text in issues["findings"] for line in text.splitlines()}
    supplied: dict[str, list[tuple[str, dict[str, str | int]]]] | None = None
    columns = [field.name for field in fields(Finding)]
    for row in run.table("quality_findings").select(columns).iter_rows(named=True):
        finding = Finding(**row)
        if one_line(finding.message) in cleared:
            continue
        if finding.source_file and not finding.network:
            supplied = _supplied_figures(run) if supplied is None else supplied
            for table, scope in supplied.get(finding.source_file, ()):
                is_within = all(row[name] in (None, value) for name, value in scope.items())
                if is_within and finding.table_name in (None, table):
                    yield replace(finding, table_name=table, **scope)
        elif finding.table_name or any(row[name] for name in _SCOPE):
            yield finding


def _supplied_figures(run: Run) -> dict[str, list[tuple[str, dict[str, str | int]]]]:
    """For each file, the table and scope of the rows that were kept from it."""
    supplied: dict[str, list[tuple[str, dict[str, str | int]]]] = {}
    for table in _INPUT_TABLES:
        rows = records_to_count(run) if table == "incidents" else run.scan(table)
        if "date" in rows.collect_schema():
            rows = rows.with_columns(year=pl.col("date").dt.year())
        scopes = rows.select("source_file", *(name for name in _SCOPE if name in rows.collect_schema()))
        for scope in scopes.unique().collect(engine="streaming").sort(pl.all()).iter_rows(named=True):
            supplied.setdefault(scope.pop("source_file"), []).append((table, scope))
    return supplied


def _hidden_finding(verdict: Mapping[str, Any]) -> Finding:
    category, outcome = (verdict[name].replace("_", " ") for name in ("category", "verdict"))
    return Finding(
        "hidden_deterioration",
        f"{verdict['network']} ({category}) had a {outcome} in the assessment of "
        f"{verdict['assessment_year']}, and no later one could be made.",
    )


def _setting_findings(evaluation: Evaluation, settings: TargetSettings) -> Iterator[Finding]:
    networks = {series.network for series in evaluation.series}
    bases = {(item.network, item.measure.code): item.computed_reference.basis for item in evaluation.series}
    if strangers := sorted(set(settings.members or ()) - networks):
        message = f"[targets] members names {listed(strangers)}, for which the inputs have no casualties."
        yield Finding("unused_setting", message)
    for number, entry in enumerate(settings.adopted, 1):
        if entry.network and entry.network not in networks:
            yield Finding(
                "unused_setting",
                f"[[targets.adopted]] entry {number} is for {entry.network}, "
                "for which the inputs have no casualties.",
            )
    for number, estimate in enumerate(settings.estimates, 1):
        if bases.get((estimate.network, estimate.measure)) != "estimated":
            yield Finding(
                "unused_setting",
                f"[[targets.estimates]] entry {number} is not used: {estimate.network} has no complete base "
                f"years with more than two zeros in measure {estimate.measure}. "
                "To set its reference value regardless, use [[targets.adopted]].",
            )
    if any(item.has_default_base_years for series in evaluation.series for item in series.references):
        yield Finding(
            "default_base_years",
            "[targets] base_years is not set, so each reference value rests on the first six years in a row "
            "that have data.",
        )
