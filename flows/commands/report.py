"""`railrisk report`: the report and the workbook of any refresh in the warehouse."""

import logging
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from ...domain.lazy import lazy_import
from ...domain.workspace import Workspace
from ...reports.explorer import write_explorer
from ...reports.exports.missing_figures import write_missing_figures
from ...reports.exports.workbook import WORKBOOK, write_workbook
from ...reports.html.report import REPORT, write_report
from ...sql.snapshot import open_snapshot
from ..history.compare import compare
from ..runtime.destination import all_or_none, destination, ensure_free, folder_name, network_file_name

if TYPE_CHECKING:
    from ...reports.content import annual
    from ...reports.exports import annual_report as word
    from ...reports.exports import indicator_workbook as indicators
else:
    annual = lazy_import("...reports.content.annual", __package__)
    word = lazy_import("...reports.exports.annual_report", __package__)
    indicators = lazy_import("...reports.exports.indicator_workbook", __package__)

logger = logging.getLogger("railrisk")


@dataclass(frozen=True)
class ReportFiles:
    html: Path
    workbook: Path


def report(
    directory: str | Path = ".",
    *,
    refresh_id: int | None = None,
    network: str | None = None,
    since: int | None = None,
    out: str | Path | None = None,
    full: bool = False,
) -> ReportFiles:
    """Write the HTML report and the workbook. They say what changed since `since`, or the refresh before.

    The report is the short one that a refresh writes. With `full`, it has every series, step and source.
    """
    workspace = Workspace.at(directory)
    with open_snapshot(workspace.warehouse, refresh_id, network) as snapshot:
        folder = destination(workspace, out or workspace.reports / folder_name(snapshot))
        comparison = compare(snapshot, since, workspace)
        with all_or_none(folder) as scratch:
            write_report(snapshot, comparison, scratch, full=full)
            write_workbook(snapshot, comparison, scratch)
            write_missing_figures(snapshot, scratch)
            write_explorer(snapshot, scratch)
    return ReportFiles(folder / REPORT, folder / WORKBOOK)


@dataclass(frozen=True)
class AnnualReportFiles:
    document: Path
    workbook: Path


def annual_report(
    year: int,
    network: str,
    directory: str | Path = ".",
    *,
    refresh_id: int | None = None,
    since: int | None = None,
    out: str | Path | None = None,
) -> AnnualReportFiles:
    """Write the annual report of Article 19 as a Word document, and the workbook of its indicators.

    Corrections to earlier years are counted from refresh `since`. A document that is there is kept under
    another name, because the authority writes in it.
    """
    workspace = Workspace.at(directory)
    with open_snapshot(workspace.warehouse, refresh_id, network) as snapshot:
        content = annual.AnnualReport(snapshot, year, since)
        folder = destination(workspace, out or workspace.reports)
        name = f"annual-report-{network_file_name(snapshot)}-{year}"
        files = AnnualReportFiles(folder / f"{name}.docx", folder / f"{name}.xlsx")
        with all_or_none(folder) as scratch:
            word.write_annual_report(content, scratch / files.document.name)
            indicators.write_indicator_workbook(content, scratch / files.workbook.name)
            ensure_free([files.document, files.workbook])
            if files.document.exists():
                copies = (folder / f"{name}.earlier-{number}.docx" for number in count(1))
                kept = files.document.rename(next(path for path in copies if not path.exists()))
                logger.warning("The earlier document is kept as %s.", kept)
    return files
