"""What every format is read into."""

from dataclasses import dataclass, field

import polars as pl

from ....domain.findings import Finding


@dataclass(frozen=True)
class Grid:
    """Cells as text, with the header still among them unless the format names its columns."""

    cells: pl.DataFrame  # columns named by position from "0", and `source_row`
    dialect: dict[str, str]
    names: list[str] | None = None
    # Which cells of a column the format stores as numbers: in those, a point is a decimal point.
    is_stored_number: dict[str, pl.Expr] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    field_counts: pl.Series | None = None  # of each row of delimited text, if they differ
    is_unquoted: bool = False  # it is known to be delimited text without any quotation mark


def numbered(cells: pl.DataFrame, first: int = 1) -> pl.DataFrame:
    cells = cells.rechunk().rename({name: str(at) for at, name in enumerate(cells.columns)})
    return cells.with_columns(
        source_row=pl.int_range(first, first + cells.height, dtype=pl.Int64, eager=True)
    )
