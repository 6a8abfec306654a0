"""`railrisk report`, `railrisk export` and `railrisk expectations`."""

from pathlib import Path
from typing import Annotated

import typer

from ... import flows
from ...domain.errors import InputError, Problem
from ..options import NetworkOption, RefreshOption, WorkspaceOption
from ..printing import progress

Out = Annotated[
    Path | None,
    typer.Option(
        "--out", "-o", metavar="DIR", help="The folder to write. Default: one named for the refresh."
    ),
]


def report(
    workspace: WorkspaceOption = Path(),
    refresh_id: RefreshOption = None,
    network: NetworkOption = None,
    since: Annotated[
        int | None,
        typer.Option(metavar="NUMBER", help="Say what changed since this refresh. Default: the one before."),
    ] = None,
    out: Out = None,
    annual: Annotated[
        int | None,
        typer.Option(metavar="YEAR", help="Write the annual report of Article 19 for --network, in Word."),
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Write the long report, with every series, step and source.")
    ] = False,
) -> None:
    """Write the HTML report, the explorer and the workbook of any refresh, for all networks or for one.

    The figures are read from the warehouse. By default they go to a folder of their own under reports/.
    """
    if annual is not None:
        if full:
            raise InputError(
                Problem("--annual and --full are two different reports", "Leave one of them out.")
            )
        if network is None:
            raise InputError(Problem("an annual report is for one network", "Name it, as in --network DE."))
        with progress():
            written = flows.annual_report(
                annual, network, workspace, refresh_id=refresh_id, since=since, out=out
            )
        print(f"Report:   {written.document}\nWorkbook: {written.workbook}")
        return
    with progress():
        files = flows.report(
            workspace, refresh_id=refresh_id, network=network, since=since, out=out, full=full
        )
    print(f"Report:   {files.html}")
    print(f"Workbook: {files.workbook}")


def export(
    workspace: WorkspaceOption = Path(),
    refresh_id: RefreshOption = None,
    network: NetworkOption = None,
    out: Out = None,
) -> None:
    """Write every table of a refresh as Parquet and CSV, with a Frictionless datapackage.json.

    By default they go to a folder under exports/.
    """
    print(f"Data package: {flows.export(workspace, refresh_id=refresh_id, network=network, out=out)}")


def expectations(
    workspace: WorkspaceOption = Path(), refresh_id: RefreshOption = None, out: Out = None
) -> None:
    """Write the Data Docs of Great Expectations: each check on the tables of a refresh, and its outcome."""
    print(f"Data Docs: {flows.data_docs(workspace, refresh_id=refresh_id, out=out)}")
