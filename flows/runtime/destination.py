"""Where a report or an export is written, whole or not at all."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ...domain.errors import InputError, Problem, RailriskError, explaining_full_disk
from ...domain.text import file_name
from ...domain.workspace import Workspace
from ...sql.snapshot import Snapshot
from .folders import scratch_folder, why_not_replaceable


def folder_name(snapshot: Snapshot) -> str:
    name = f"refresh-{snapshot.refresh_id}"
    return name if snapshot.network is None else f"{name}-{network_file_name(snapshot)}"


def network_file_name(snapshot: Snapshot) -> str:
    return file_name(snapshot.network or "", replace(snapshot, network=None).networks())


def destination(workspace: Workspace, out: str | Path) -> Path:
    folder = Path(out).expanduser().resolve()
    if any(map(folder.is_relative_to, (workspace.inputs, workspace.assets, workspace.archive))):
        remedy = "Name a folder outside inputs/, assets/ and archive/."
        raise InputError(Problem("results here would be taken for inputs", remedy, str(folder)))
    if folder.is_file():
        raise InputError(Problem("is a file", "Name a folder.", str(folder)))
    return folder


@contextmanager
def all_or_none(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` once all of them are written."""
    folder.mkdir(parents=True, exist_ok=True)
    with explaining_full_disk(folder), scratch_folder(folder) as scratch:
        yield scratch
        moves = {path: folder / path.relative_to(scratch) for path in scratch.rglob("*") if path.is_file()}
        ensure_free(moves.values())
        for path, target in moves.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            path.replace(target)


def ensure_free(targets: Iterable[Path]) -> None:
    """Raise before the first file is replaced if a later one could not be."""
    if obstacles := [obstacle for path in targets if (obstacle := why_not_replaceable(path))]:
        raise RailriskError(f"{' '.join(obstacles)} Nothing was written. Close it or move it, and try again.")
