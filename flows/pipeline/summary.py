"""The headline results of a published refresh."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from ...domain.workspace import Workspace
from ...models.changes import Comparison
from ...models.risk.result import RiskResult
from ...reports.content.issues import open_issues
from ...reports.content.overview import Overview, latest_verdicts, overview_of
from ...reports.html.report import REPORT
from ...sql.snapshot import Snapshot, open_snapshot


@dataclass(frozen=True)
class RefreshSummary:
    refresh_id: int
    warehouse: Path
    report: Path
    files: int
    rows: int
    rates: list[dict[str, Any]]  # the rows of `current_rates`, those of networks named in `[rates]` first
    verdicts: list[dict[str, Any]]  # the rows of `safety_verdicts` for each network's latest assessment
    assets: list[RiskResult]
    findings: list[str]  # one of each kind first
    changes: Comparison | None  # since the refresh before
    overview: Overview  # the first page of the report
    issues: list[dict[str, Any]] = field(default_factory=list)  # the open, material rows of `quality_issues`

    @property
    def worsened(self) -> int:
        """How many safety and asset verdicts are worse than at the refresh before."""
        return self.changes.worsened.height if self.changes else 0


def summarise(workspace: Workspace, changes: Comparison | None) -> RefreshSummary:
    with open_snapshot(workspace.warehouse) as snapshot:
        return summary_of(snapshot, workspace, changes)


def summary_of(snapshot: Snapshot, workspace: Workspace, changes: Comparison | None) -> RefreshSummary:
    """Of a refresh that is published in `workspace`, or is about to be."""
    sources = snapshot.table("source_files")
    return RefreshSummary(
        refresh_id=snapshot.refresh_id,
        warehouse=workspace.warehouse,
        report=workspace.reports / REPORT,
        files=sources["path"].n_unique(),
        rows=int(sources["rows_kept"].sum()),
        rates=_rates(snapshot),
        verdicts=latest_verdicts(snapshot).to_dicts(),
        assets=[RiskResult.model_validate_json(text) for text in snapshot.table("assets")["result"]],
        findings=_findings(snapshot),
        changes=changes,
        overview=overview_of(snapshot, changes),
        issues=open_issues(snapshot).to_dicts(),
    )


def _findings(snapshot: Snapshot) -> list[str]:
    place = pl.int_range(pl.len()).over("code")
    return snapshot.table("quality_findings").sort(place, maintain_order=True)["message"].to_list()


def _rates(snapshot: Snapshot) -> list[dict[str, Any]]:
    named = {entry["network"] for entry in json.loads(snapshot.refresh()["settings"])["rates"]["series"]}
    return sorted(snapshot.table("current_rates").to_dicts(), key=lambda rate: rate["network"] not in named)
