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
from .folders import why_not_replaceable
from .obstacles import why_not_writable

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
    paths = [workspace.reports / name for name in names]
    obstacles = (why_not_writable(path.parent) or why_not_replaceable(path) for path in paths)
    return list(dict.fromkeys(filter(None, obstacles)))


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
    # First: where case is ignored, an old name can be that of a new report.
    for name in (_listed(written) - _listed(ready)).intersection(_files_in(workspace.reports)):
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


def _listed(path: Path) -> set[str]:
    """A list that is missing or damaged only leaves an outdated report in place."""
    try:
        return set(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return set()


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
