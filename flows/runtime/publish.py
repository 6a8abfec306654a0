"""Move a finished refresh from the staging folder into the workspace.

Renaming the warehouse is the moment at which a refresh is published. The manifest and the reports follow,
each whole by one rename. If the process dies between the two, the next refresh first moves the rest.
"""

import errno
import json
import shutil
from collections.abc import Iterable
from pathlib import Path

from ...domain.errors import RailriskError
from ...domain.workspace import Workspace
from ...sql.publishing import Stamp, replace_published
from .folders import is_read_only, why_not_replaceable

_READY = "ready"
_REMEDY = "Close the programs that have the reports open, allow writing there, and refresh again."
_WRITTEN_REPORTS = "reports.json"  # so that outdated reports go, and the user's own files there stay


def publish(staged: Workspace, workspace: Workspace, copied: Stamp) -> None:
    if obstacles := blocked_reports(workspace, _files_in(staged.reports)):
        raise RailriskError(f"{' '.join(obstacles)} Nothing was published. {_REMEDY}")
    (staged.root / _READY).write_text(json.dumps(_files_in(staged.reports)), encoding="utf-8")
    replace_published(workspace.warehouse, staged.warehouse, copied)
    if failures := finish_publishing(staged, workspace):
        raise RailriskError(
            f"The warehouse is published, but these reports are still the old ones: "
            f"{'; '.join(failures)}. {_REMEDY}"
        )


def blocked_reports(workspace: Workspace, names: Iterable[str]) -> list[str]:
    """A sentence for each thing that would keep these reports from being replaced. It changes nothing."""
    obstacles = []
    for path in (workspace.reports / name for name in names):
        folder = next(parent for parent in path.parents if parent.exists())
        if not folder.is_dir():
            obstacles.append(f"{folder} is a file, where a folder for reports must be.")
        elif is_read_only(folder):
            obstacles.append(f"The folder {folder} is read-only.")
        elif obstacle := why_not_replaceable(path):
            obstacles.append(obstacle)
    return list(dict.fromkeys(obstacles))


def finish_publishing(staged: Workspace, workspace: Workspace) -> list[str]:
    """Move the manifest and reports of a refresh whose warehouse is in place. Does nothing for any other.

    Returns the reports that could not be replaced, each with its cause. They do not hold up the next refresh.
    """
    ready, written = staged.root / _READY, workspace.internal / _WRITTEN_REPORTS
    if not ready.exists():
        return []
    if staged.warehouse.exists():
        ready.unlink()  # first, so that a half-deleted staging folder cannot pass for a published one
        return []
    workspace.manifests.mkdir(parents=True, exist_ok=True)
    for name in _files_in(staged.manifests):
        (staged.manifests / name).replace(workspace.manifests / name)
    failures = []
    if written.exists():  # first: where case is ignored, an old name can be that of a new report
        outdated = set(json.loads(written.read_bytes())) - set(json.loads(ready.read_bytes()))
        for name in outdated.intersection(_files_in(workspace.reports)):
            try:
                (workspace.reports / name).unlink()
            except OSError as error:
                failures.append(f"{workspace.reports / name} ({error.strerror})")
    for name in sorted(_files_in(staged.reports), key=lambda name: name == "index.html"):
        try:
            _move(staged.reports / name, workspace.reports / name)
        except OSError as error:
            failures.append(f"{workspace.reports / name} ({error.strerror})")
    ready.replace(written)
    return failures


def _move(report: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        report.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:  # reports/ is a link to another disk
            raise
        Path(shutil.copy(report, target.with_name(f".{target.name}.incoming"))).replace(target)


def _files_in(folder: Path) -> list[str]:
    return [path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()]
