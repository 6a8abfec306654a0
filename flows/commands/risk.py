"""`railrisk risk`: assess one asset file or register."""

import logging
from pathlib import Path
from typing import Any

from ...domain.errors import InputError, Problem
from ...domain.networks import keeping_names
from ...domain.paths import as_listed
from ...domain.settings import Settings
from ...domain.workspace import Workspace
from ...models.risk.evidence import Evidence
from ...models.risk.result import RiskResult
from ...sql.snapshot import open_snapshot
from ...transforms.read.documents import read_settings
from ...transforms.registers.own_columns import shown_names
from ..assets.chunks import Assessed, assess_chunk, bad_row_findings, chunks, ranking
from ..assets.evidence import gather_evidence
from ..assets.load import load_asset, repeated_names, with_own_names
from ..assets.registers import condensed, load_registers, register_sources

logger = logging.getLogger("railrisk")


def assess_file(file: str | Path, directory: str | Path | None = None) -> RiskResult:
    """Assess one asset file, with the current rates of a workspace.

    Without `directory`, that is the workspace that the file lies in, else the current folder if it is one.
    An asset that gives its own rates needs none.
    """
    path = Path(file)
    workspace = _workspace_for(path, directory)
    with keeping_names(read_settings(workspace.settings).kept_names if workspace else ()):
        loaded = load_asset(path, str(file))
    return loaded.assess(_evidence_of(workspace))


def assess_register(
    file: str | Path, directory: str | Path | None = None, allow_bad_rows: bool | None = None
) -> list[dict[str, Any]]:
    """Assess every row of a register, as `assess_file` would.

    Each gives its row of `asset_ranking`, in the order of `position`, with its `reason`, `actions` and
    `indicators`. The user's own columns are keys of the row, and are also in `own_columns`. Warnings go
    to the logger. Without `allow_bad_rows`, the setting of that name applies.
    """
    path = Path(file)
    if not path.is_file():
        raise InputError(Problem("there is no such file", "Check the path.", str(file)))
    workspace = _workspace_for(path, directory)
    settings = read_settings(workspace.settings) if workspace else Settings()
    allowed = settings.risk.allow_bad_rows if allow_bad_rows is None else allow_bad_rows
    sources = register_sources(settings, _label_in_assets(path, workspace))
    if sources[0] in settings.sources:
        logger.info("Reading %s by the [[sources]] entry for %s", file, sources[0].path)
    with keeping_names(settings.kept_names):
        files, problems = load_registers(path, str(file), sources, None, allowed)
    files = with_own_names(files)
    if problems := condensed(problems + repeated_names(files)):
        raise InputError(*problems)
    assessed = [assess_chunk(chunk) for chunk in chunks(files, _evidence_of(workspace))]
    for finding in (*(finding for item in files for finding in item.findings), *bad_row_findings(assessed)):
        logger.warning("Warning: %s", finding.message)
    return _rows(assessed, {item.asset.name: dict(item.own_columns) for item in files})


def _rows(assessed: list[Assessed], own: dict[str, dict[str, str]]) -> list[dict[str, Any]]:
    rows = {row["asset"]: row | {"own_columns": own[row["asset"]]} for row in ranking(assessed)}
    for item in assessed:
        for asset, reason, actions in item.tables["assets"].select("asset", "reason", "actions").rows():
            rows[asset] |= {"reason": reason, "actions": actions or "", "indicators": {}}
        for asset, name, value in item.tables["risk_results"].select("asset", "indicator", "value").rows():
            rows[asset]["indicators"][name] = value
    headings = shown_names(own.values(), beside=list(next(iter(rows.values()))))
    for asset, row in rows.items():
        row["own_columns"] = {heading: own[asset].get(name) for name, heading in headings.items()}
        row |= row["own_columns"]
    return sorted(rows.values(), key=lambda row: row["position"])


def _label_in_assets(path: Path, workspace: Workspace | None) -> str:
    """A register from elsewhere takes the entry that it would have in assets/."""
    for spelling in (as_listed(path.absolute()), as_listed(path.resolve())):
        if workspace and spelling.is_relative_to(workspace.assets):
            return workspace.label(spelling)
    return f"assets/{as_listed(path).name}"


def _workspace_for(path: Path, directory: str | Path | None) -> Workspace | None:
    if directory is None:
        above = as_listed(path.resolve()).parents
        folders = (*(folder.parent for folder in above if folder.name == "assets"), Path())
        workspaces = map(Workspace.at, folders)
        return next((item for item in workspaces if item.warehouse.exists() or item.settings.exists()), None)
    if not (workspace := Workspace.at(directory)).root.is_dir():
        raise InputError(Problem("there is no such workspace", "Check the path.", str(directory)))
    return workspace


def _evidence_of(workspace: Workspace | None) -> Evidence:
    if workspace is None:
        return Evidence()
    settings = read_settings(workspace.settings)
    if not workspace.warehouse.exists():
        return Evidence(economics=settings.risk.economics)
    with open_snapshot(workspace.warehouse) as snapshot:
        return gather_evidence(snapshot.with_present_names(settings.kept_names).table, settings)
