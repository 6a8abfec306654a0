"""`railrisk inspect`."""

import shutil
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from ...domain.errors import InputError, Problem, distinct_cells
from ...domain.findings import Finding
from ...domain.paths import as_listed
from ...domain.settings import Settings
from ...domain.tables import INPUT_TABLES
from ...domain.workspace import Workspace
from ...transforms.check.grouping import grouped_by_cause
from ...transforms.check.rules import check_rows
from ...transforms.merge.candidates import candidates
from ...transforms.merge.conflicts import conflict_problems
from ...transforms.merge.corrections import apply_corrections
from ...transforms.merge.merge import merge
from ...transforms.merge.segments import segment_findings
from ...transforms.read.documents import read_settings
from ...transforms.read.drafts import Drafted, add_to_settings
from ...transforms.read.ingest import read_file
from ...transforms.read.mapping.segments import ONLY_PART
from ...transforms.read.reading import Reading
from ..runtime.obstacles import is_utf8


def inspect_file(file: str | Path, directory: str | Path = ".") -> list[Reading]:
    """Read one file as a refresh would, with the workspace's settings. Nothing is written."""
    workspace, path = Workspace.at(directory), Path(file)
    if not path.is_file():
        raise InputError(Problem("there is no such file", "Check the path.", str(file)))
    settings = read_settings(workspace.settings)
    if is_utf8(path.absolute()):
        return _inspect(path, _label(workspace, path), settings)
    with TemporaryDirectory(prefix="railrisk-") as folder:  # Polars cannot open it where it is
        label = _label(workspace, path)
        return _inspect(Path(shutil.copyfile(path, Path(folder, Path(label).name))), label, settings)


def _inspect(path: Path, label: str, settings: Settings) -> list[Reading]:
    readings = read_file(path, label, settings)
    offered = {name: _offered(name, readings, settings) for name in INPUT_TABLES}
    problems = [problem for reading in readings for problem in reading.problems]
    problems += [
        problem
        for name, rows in offered.items()
        if rows.height
        for problem in check_rows(INPUT_TABLES[name], rows)
    ]
    if problems:
        raise InputError(*grouped_by_cause(distinct_cells(problems)))
    findings = _conflicts(offered, settings) + segment_findings(
        offered["traffic"], offered["segment_traffic"]
    )
    readings[0] = replace(readings[0], findings=readings[0].findings + findings)
    return [replace(reading, rows=reading.rows.drop(ONLY_PART, strict=False)) for reading in readings]


def write_draft(file: str | Path, directory: str | Path = ".") -> list[str]:
    """Add to `railrisk.toml` the lines that `inspect_file` proposes for a file. Returns the new ones.

    A line that only the user can complete is added as a comment.
    """
    workspace = Workspace.at(directory)
    try:
        inspect_file(file, directory)
    except InputError as error:
        if not (
            lines := [line for item in error.problems if isinstance(item, Drafted) for line in item.lines]
        ):
            raise
        label = _label(workspace, Path(file))
        if not (workspace.root / label).is_relative_to(workspace.inputs):
            remedy = "Move it there first, or name its workspace with --workspace."
            raise InputError(Problem("is not in the workspace's inputs/", remedy, str(file))) from None
        return add_to_settings(workspace.settings, label, lines)
    return []


def _label(workspace: Workspace, path: Path) -> str:
    """A file in a linked folder has the name under which a refresh finds it."""
    folders = [folder for folder in reversed(path.absolute().parents) if folder.resolve() == workspace.root]
    if folders and ".." not in (inside := path.absolute().relative_to(folders[0])).parts:
        return workspace.label(as_listed(workspace.root / inside))
    return workspace.label(as_listed(path.parent.resolve() / path.name))


def _offered(name: str, readings: list[Reading], settings: Settings) -> pl.DataFrame:
    table, own = INPUT_TABLES[name], {at: item for at, item in enumerate(readings) if item.table == name}
    return apply_corrections(table, candidates(table, own, settings), settings.corrections)[0]


def _conflicts(offered: dict[str, pl.DataFrame], settings: Settings) -> list[Finding]:
    """A file of higher priority may overrule them, so here they are only a warning."""
    findings = []
    for name, rows in offered.items():
        table = INPUT_TABLES[name]
        repeated = rows.filter(pl.struct(table.key).is_duplicated())
        if repeated.height and "observed" not in rows.columns:
            for problem in conflict_problems(merge(table, repeated).conflicts, {}, settings)[:1]:
                message = f"A refresh would stop at rows with the same key, such as {problem}"
                findings.append(Finding("repeated_keys", message, name, source_file=problem.file))
    return findings
