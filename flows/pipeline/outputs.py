"""The last three stages: build the next warehouse and its reports beside the published ones, then swap."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from ...domain.findings import Finding
from ...reports.explorer import write_explorer
from ...reports.exports.missing_figures import write_missing_figures
from ...reports.exports.workbook import write_workbook
from ...reports.html.report import write_report
from ...sql.connection import second_connection
from ...sql.publishing import copy_published
from ...sql.snapshot import MissingViewError, Snapshot, open_snapshot
from ...sql.store import restore_views, store_refresh, stored_refreshes
from ...transforms.findings.losses import YEARLY_TABLES, data_gone
from ..history.compare import compare
from ..runtime.archive import archive
from ..runtime.manifests import Manifest, archived_refreshes, write_manifest
from ..runtime.publish import publish
from ..runtime.run import Run
from ..runtime.seal import is_sealed, seal
from ..stages.check import check_last_tables
from ..stages.values import CONFIGURATION_FILES, INPUT_FILES, SKIPPED_FILES
from .graph import COPIED, NEW_WAREHOUSE, SUMMARY
from .summary import summary_of


def store(run: Run) -> None:
    warehouse, files = run.staged.warehouse, run.get(INPUT_FILES) + run.get(CONFIGURATION_FILES)
    run.put(COPIED, copy_published(run.workspace.warehouse, warehouse))
    earlier = [row["refresh_id"] for row in stored_refreshes(warehouse)]
    try:
        _check_against(warehouse if earlier else None, run)
    except MissingViewError:
        restore_views(warehouse)
        run.drop_own_parts()
        _check_against(warehouse, run)
    row = run.as_row(max(earlier + archived_refreshes(run.workspace), default=0) + 1)
    store_refresh(warehouse, row, run.parts(), is_sealed=is_sealed(run.workspace))
    run.put(NEW_WAREHOUSE, warehouse)
    write_manifest(run.staged, Manifest(**row, files=files, skipped=run.get(SKIPPED_FILES)))
    for file in files:
        archive(file, run.staged, run.workspace)


def _check_against(warehouse: Path | None, run: Run) -> None:
    with open_snapshot(warehouse, borrow=True) if warehouse else nullcontext() as before:
        run.warn(_gone_since(before, run) if before else [])
        check_last_tables(run, before)


def _gone_since(before: Snapshot, run: Run) -> list[Finding]:
    if all(before.digests(name) == {part.digest for part in run.parts(name)} for name in YEARLY_TABLES):
        return []
    return data_gone({name: (before.table(name), run.table(name)) for name in YEARLY_TABLES})


def write_reports(run: Run) -> None:
    """The explorer is mostly queries, so a second core can write it meanwhile."""
    with (
        open_snapshot(run.get(NEW_WAREHOUSE), borrow=True) as snapshot,
        second_connection(snapshot.connection) as second,
        ThreadPoolExecutor(1) as pool,
    ):
        snapshot.table("source_files")  # reading the first table loads libraries, which is for one thread
        explorer = pool.submit(write_explorer, replace(snapshot, connection=second), run.staged.reports)
        comparison = compare(snapshot, None, run.workspace)
        write_report(snapshot, comparison, run.staged.reports)
        write_workbook(snapshot, comparison, run.staged.reports)
        write_missing_figures(snapshot, run.staged.reports)
        run.put(SUMMARY, summary_of(snapshot, run.workspace, comparison))
        explorer.result()


def publish_refresh(run: Run) -> None:
    publish(run.staged, run.workspace, run.get(COPIED))
    seal(run.workspace)
