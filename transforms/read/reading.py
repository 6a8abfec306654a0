"""What reading a file gives."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import polars as pl

from ...domain.errors import Problem
from ...domain.findings import Finding

Keep = Callable[[pl.DataFrame], Path]  # writes rows to a Parquet file


@dataclass(frozen=True)
class Reading:
    """What one file gives to one input table."""

    file: str
    table: str | None  # None for a file that is skipped, with a finding that says why
    rows: pl.DataFrame  # the table's columns, `source_file`, `source_row` and perhaps `flags`
    dialect: dict[str, str]
    rows_filtered: int = 0
    rows_merged: int = 0
    problems: list[Problem] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    covered: tuple[date, date] | None = None  # the days for which a file of records is declared complete
    batches: tuple[Path, ...] = ()  # Parquet files with rows that are not held in memory
    rows_in_batches: int = 0
    unmatched: tuple[str, ...] = field(
        default=(), kw_only=True
    )  # labels and keys of its entry that are unused

    @property
    def rows_read(self) -> int:
        return self.rows_filtered + self.rows_merged + self.rows.height + self.rows_in_batches

    def in_batch(self, keep: Keep) -> "Reading":
        """The same, with its rows moved to the disk."""
        rows = self.rows
        return replace(self, rows=rows.clear(), batches=(keep(rows),), rows_in_batches=rows.height)


@dataclass(frozen=True)
class ObservedReading(Reading):
    """A publisher gives each value a row and flags of its own, and `rows` puts the values side by side.

    `places` has the key and `source_row` of a row, `observed` (one of its columns), and for that value
    `value_row`, `source_sheet` and `value_flags`. The values themselves are only ever taken from `rows`.
    """

    places: pl.DataFrame = field(default_factory=pl.DataFrame)
