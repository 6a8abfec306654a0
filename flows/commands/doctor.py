"""`railrisk doctor`: what would stop the next refresh. It changes nothing."""

import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ...domain.errors import InputError, RailriskError, explain_system_error
from ...domain.hashing import sha256_of
from ...domain.lazy import lazy_import
from ...domain.text import counted, some_of
from ...domain.workspace import Workspace, existing_workspace
from ...reports.exports.workbook import WORKBOOK
from ...reports.html.report import REPORT
from ...sql.publishing import ensure_writable
from ...sql.store import table_schemas
from ...sql.verifying import verified_refreshes
from ...sql.views_in_memory import rows_of
from ...transforms.expectations.suites import check_suite
from ...transforms.findings.entries import unmatched_entries
from ...transforms.read.documents import read_settings
from ..assets.load import load_assets
from ..orchestration.loading import load_prefect
from ..runtime.archive import ensure_readable, files_under
from ..runtime.manifests import archived_refreshes, read_manifest
from ..runtime.non_tables import why_skipped
from ..runtime.obstacles import (
    FOLDER_REMEDY,
    blocked_folders,
    ensure_links_lead_somewhere,
    ensure_usable_path,
)
from ..runtime.proxies import usable_proxies
from ..runtime.publish import blocked_reports
from ..stages import check
from ..stages.collect import list_files
from .inspect import inspect_file

if TYPE_CHECKING:
    from ..orchestration import server
else:
    server = lazy_import("..orchestration.server", __package__)

_LARGEST_FILE_READ_BYTES = 50_000_000  # a longer one would take as long as the refresh


@dataclass(frozen=True)
class Check:
    subject: str
    is_ok: bool
    message: str  # what was found; for a fault, also the remedy


def doctor(directory: str | Path = ".", *, direct: bool = False) -> list[Check]:
    """Check a workspace, its warehouse and, unless `direct`, its Prefect server."""
    workspace = existing_workspace(directory)
    ensure_usable_path(workspace)
    checks: dict[str, Callable[[Workspace], str]] = {
        "settings": _settings,
        "inputs": _inputs,
        "assets": _assets,
        **({"suites": _suites} if workspace.expectations.exists() else {}),
        "warehouse": _warehouse,
        "archive": _archive,
        "folders": _folders,
        **({} if direct else {"Prefect": _prefect}),
    }
    found = []
    for subject, look in checks.items():
        try:
            found.append(Check(subject, True, look(workspace)))
        except RailriskError as error:
            found.append(Check(subject, False, str(error)))
        except OSError as error:
            found.append(Check(subject, False, explain_system_error(error)))
        if subject == "settings" and not found[-1].is_ok:
            checks["inputs"] = checks["assets"] = lambda _: (
                "Not checked, since the settings must be read first."
            )
    return found


def _settings(workspace: Workspace) -> str:
    ensure_links_lead_somewhere(workspace)
    read_settings(workspace.settings)
    return (
        "railrisk.toml is valid."
        if workspace.settings.exists()
        else "There is no railrisk.toml, so the defaults apply."
    )


def _inputs(workspace: Workspace) -> str:
    """Each file is read alone. Only a refresh can find files that contradict each other."""
    settings, read = read_settings(workspace.settings), 0
    found = list_files(workspace, settings.quality.ignore_files)
    labels = {workspace.label(path): path for path in found.inputs}
    warnings, problems = unmatched_entries(settings.sources, list(labels))
    others = [f"{workspace.label(path).strip()} is skipped" for path in found.skipped]
    for label, path in labels.items():
        try:
            ensure_readable(path, label)
            if path.stat().st_size > _LARGEST_FILE_READ_BYTES:
                others.append(f"{label} is too long to check here")
                continue
            inspect_file(path, workspace.root)
            read += 1
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    notes = [f"{some_of(others, 5)}."] if others else []
    return " ".join([f"{counted(read, 'file')} can be read.", *notes, *(item.message for item in warnings)])


def _assets(workspace: Workspace) -> str:
    ignored = read_settings(workspace.settings).quality.ignore_files
    skipped = [
        path for path in files_under(workspace.assets) if why_skipped(path, workspace.label(path), ignored)
    ]
    assets, problems = load_assets(workspace, without=skipped)
    if problems:
        raise InputError(*problems)
    return f"{counted(len(assets), 'asset')} can be read."


def _suites(workspace: Workspace) -> str:
    """Only a refresh has the rows. Here the types, the arguments and the names of the columns are checked."""
    paths = [path for path in files_under(workspace.expectations) if path.suffix.lower() == ".json"]
    suites = check.read_suites({workspace.label(path): path for path in paths})
    for label, suite in suites.items():
        empty = rows_of(check.table_of(label), lambda table: table_schemas()[table].to_frame())
        check_suite(suite, empty, label)
    return f"{counted(len(suites), 'suite')} can be read."


def _warehouse(workspace: Workspace) -> str:
    path = workspace.warehouse
    if not path.exists():
        return "There is none yet. The next refresh makes it."
    ensure_writable(path)
    text = f"It is undamaged, and its latest refresh is number {max(verified_refreshes(path), default=0)}."
    if path.with_name(f"{path.name}.wal").exists():
        text += " A client has left changes in a .wal file. Close all clients before the refresh."
    return text


def _archive(workspace: Workspace) -> str:
    numbers = archived_refreshes(workspace)
    files = {
        file.archive_path: file.sha256
        for number in numbers
        for file in read_manifest(workspace, number).files
    }
    if bad := [
        name
        for name, digest in files.items()
        if not (workspace.root / name).is_file() or sha256_of(workspace.root / name) != digest
    ]:
        raise RailriskError(f"Missing or changed: {some_of(bad, 3)}. Restore archive/ from a backup.")
    return f"It has {counted(len(files), 'file')}, all intact."


def _folders(workspace: Workspace) -> str:
    obstacles = blocked_folders(workspace) + blocked_reports(workspace, (REPORT, WORKBOOK))
    working = [workspace.internal / "refresh.lock", workspace.cache / "readings"]
    if locked := [path for path in working if path.exists() and not os.access(path, os.W_OK)]:
        obstacles.append(f"{locked[0]} is read-only.")
    if obstacles:
        raise RailriskError(f"{' '.join(obstacles)} {FOLDER_REMEDY}")
    inputs = sum(path.stat().st_size for path in files_under(workspace.inputs) if path.is_file())
    needed = 2 * inputs + (workspace.warehouse.stat().st_size if workspace.warehouse.exists() else 0)
    if (free := shutil.disk_usage(workspace.root).free) < needed:
        raise RailriskError(
            f"A refresh needs about {needed / 1e6:,.0f} MB, and {free / 1e6:,.0f} MB are free. "
            "Free some space."
        )
    return f"They can be written to, and {free / 1e9:,.1f} GB are free."


def _prefect(workspace: Workspace) -> str:
    load_prefect()
    with usable_proxies():
        if url := server.check_configured_server():
            return f"The server at {url} answers."
    server.check_home()
    return "No server is configured, so a refresh starts its own."
