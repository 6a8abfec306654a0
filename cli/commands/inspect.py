"""`railrisk inspect`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ... import flows
from ...domain.lazy import lazy_import
from ..options import RowFormat, WorkspaceOption
from ..printing import note, print_rows

if TYPE_CHECKING:
    import polars as pl

    from ...domain.settings import sources
    from ...flows.commands import inspect as inspecting
else:
    inspecting = lazy_import("...flows.commands.inspect", __package__)
    sources = lazy_import("...domain.settings.sources", __package__)
    pl = lazy_import("polars")

_ROWS_IN_A_TABLE = 50


def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An input file.")],
    workspace: WorkspaceOption = Path(),
    output_format: RowFormat = "table",
    write: Annotated[bool, typer.Option("--write", help="Add the draft entry to railrisk.toml.")] = False,
) -> None:
    """Show how one file is read: its canonical rows on stdout, its dialect on stderr."""
    if write and (lines := inspecting.write_draft(file, workspace)):
        note("\n".join(["Added to railrisk.toml:", *(f"  {line}" for line in lines)]))
        mark = sources.TO_FILL_IN
        if any(mark in line for line in lines):
            note(f"Complete each {mark} line that applies, remove its first #, and inspect again.")
            return
    readings = flows.inspect_file(file, workspace)
    for reading in readings:
        note(f"{reading.file}: {reading.table or 'skipped'}")
        for name, value in reading.dialect.items():
            note(f"  {name}: {value}")
        note(
            f"  rows: {reading.rows_read:,} read, {reading.rows_filtered:,} filtered, "
            f"{reading.rows_merged:,} merged, {reading.rows.height:,} kept"
        )
        for finding in reading.findings:
            note(f"Warning: {finding.message}")
    rows = pl.concat((reading.rows for reading in readings), how="diagonal").drop(
        "source_file", "source_row", strict=False
    )
    if output_format == "table" and rows.height > _ROWS_IN_A_TABLE:
        note(f"The first {_ROWS_IN_A_TABLE} rows follow; --format csv or json prints them all.")
        rows = rows.head(_ROWS_IN_A_TABLE)
    print_rows(rows.columns, rows.iter_rows(), output_format)
