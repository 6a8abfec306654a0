"""Why results changed: get from one refresh to another by one kind of change at a time, recomputing at each.

The order is that of `CAUSES`. Where causes interact, the later one is credited with the interaction.
"""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import cached_property
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl

from ...domain.errors import InputError
from ...domain.settings import Settings
from ...domain.version import software_digest
from ...domain.workspace import SETTINGS_FILE, Workspace
from ...models.changes import (
    DATA_TABLES,
    Cause,
    Step,
    changed_inputs,
    changed_settings,
    figures_of,
    without_new_years,
)
from ...sql.snapshot import Snapshot
from ..assets.load import load_assets
from ..assets.memory import lend_results
from ..runtime.archive import FrozenFile
from ..runtime.manifests import restore_files
from ..runtime.run import Run, utc_now
from ..stages.graph import RESULTS_GRAPH
from ..stages.values import ASSETS, INPUT_FILES

_TABLES = (*DATA_TABLES, "casualties", "reference_values")  # what the computing stages read
_READING_SETTINGS = {
    name for stage in RESULTS_GRAPH.stages if stage.role == "reads" for name in stage.settings
}

logger = logging.getLogger("railrisk")

Tables = dict[str, pl.DataFrame]


@dataclass(frozen=True)
class ComparedRefresh:
    """One of the two refreshes."""

    snapshot: Snapshot

    @cached_property
    def row(self) -> dict[str, Any]:
        return self.snapshot.refresh()

    @cached_property
    def figures(self) -> pl.DataFrame:
        return figures_of(self.snapshot.table)

    @cached_property
    def tables(self) -> Tables:
        return {name: self.snapshot.table(name) for name in _TABLES}

    @cached_property
    def files(self) -> list[FrozenFile]:
        columns = [field.name for field in fields(FrozenFile)]
        listed = (
            self.snapshot.table(name).select(columns) for name in ("source_files", "configuration_files")
        )
        return [FrozenFile(*row) for row in pl.concat(listed).unique(maintain_order=True).rows()]

    def under(self, prefix: str) -> list[FrozenFile]:
        return [file for file in self.files if file.path.startswith(prefix)]


def steps_between(old: ComparedRefresh, new: ComparedRefresh, workspace: Workspace) -> list[Step]:
    """A step that cannot be computed, as when an old asset needs a rate that is gone, joins the next one."""
    causes = _causes(old, new)
    if len(causes) == 1:
        return [Step(causes, new.figures, new.tables)]
    if old.row["software_sha256"] != software_digest() and "software" not in causes:
        causes = ("software", *causes)
    if new.row["software_sha256"] != software_digest():
        causes = (*causes, "software")

    logger.info("Working out what caused each change")
    steps: list[Step] = []
    unseparated: list[Cause] = []
    tables, settings, assets = old.tables, old, old
    for cause in causes[:-1]:
        unseparated.append(cause)
        try:
            if cause == "settings":
                settings = new
            elif cause == "assets":
                assets = new
            elif cause == "adopted_values":
                tables = tables | {"reference_values": new.tables["reference_values"]}
            elif cause != "software":
                tables = new.tables | (
                    without_new_years(tables, new.tables) if cause == "revised_years" else {}
                )
            if cause == "software" or (cause == "settings" and _reads_otherwise(old, new, workspace)):
                tables = _read_again(old, settings, workspace)
            steps.append(Step(tuple(unseparated), _compute(tables, settings, assets, workspace), tables))
            unseparated = []
        except InputError:
            continue
    return [*steps, Step((*unseparated, causes[-1]), new.figures, new.tables)]


def _causes(old: ComparedRefresh, new: ComparedRefresh) -> tuple[Cause, ...]:
    has_new_files = old.under("inputs/") != new.under("inputs/")
    in_data = set(changed_inputs(old.tables, new.tables)["cause"]) if has_new_files else set()
    present: dict[Cause, bool] = {
        "software": old.row["software_sha256"] != new.row["software_sha256"],
        "settings": old.under(SETTINGS_FILE) != new.under(SETTINGS_FILE)
        and not changed_settings(*(json.loads(side.row["settings"]) for side in (old, new))).is_empty(),
        "adopted_values": "adopted_values" in in_data,
        "revised_years": "revised_years" in in_data,
        "new_years": "new_years" in in_data,
        "assets": old.under("assets/") != new.under("assets/"),
    }
    return tuple(cause for cause in present if present[cause]) or (
        "revised_years" if has_new_files else "software",
    )


def _reads_otherwise(old: ComparedRefresh, new: ComparedRefresh, workspace: Workspace) -> bool:
    """Whether the new settings could make other data of the old files."""

    def reading_settings(side: ComparedRefresh) -> tuple[Any, ...]:
        with _scratch_run(workspace, side.under(SETTINGS_FILE)) as run:
            settings: Settings = run.settings
        sources = [
            settings.source_for(file.path).model_dump(exclude={"path"}) for file in old.under("inputs/")
        ]
        return sources, settings.model_dump(include=_READING_SETTINGS - {"sources"})

    return reading_settings(old) != reading_settings(new)


def _read_again(inputs: ComparedRefresh, settings: ComparedRefresh, workspace: Workspace) -> Tables:
    with _scratch_run(workspace, inputs.under("inputs/") + settings.under(SETTINGS_FILE)) as run:
        run.put(INPUT_FILES, inputs.under("inputs/"))
        RESULTS_GRAPH.run(run, "reads")
        return {name: run.table(name) for name in _TABLES}


def _compute(
    tables: Tables, settings: ComparedRefresh, assets: ComparedRefresh, workspace: Workspace
) -> pl.DataFrame:
    with _scratch_run(workspace, settings.under(SETTINGS_FILE) + assets.under("assets/")) as run:
        loaded, problems = load_assets(run.staged)
        if problems:
            raise InputError(*problems)
        run.put(ASSETS, loaded)
        lend_results(workspace, run.workspace)
        for name, rows in tables.items():
            run.add(name, rows)
        RESULTS_GRAPH.run(run, "computes")
        return figures_of(run.table)


@contextmanager
def _scratch_run(workspace: Workspace, files: list[FrozenFile]) -> Iterator[Run]:
    with TemporaryDirectory(prefix="railrisk-") as folder:
        run = Run(Workspace.at(folder), "direct", utc_now(), is_trial=True)
        restore_files(files, workspace, run.staged)
        yield run
