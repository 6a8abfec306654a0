"""Rows on the disk, as Parquet. A column that has one value in all rows is noted once, and not written."""

import json
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import polars as pl

_NOTE = "railrisk.constants"
_TYPES = {str(dtype): dtype for dtype in (pl.String, pl.Int64, pl.Float64, pl.Date, pl.Boolean)}


def write_rows(rows: pl.DataFrame, path: Path) -> None:
    """Without compression, since the rows are read several times."""
    constants = {values.name: values[0] for values in rows.get_columns()[1:] if _is_constant(values)}
    note = {
        "columns": rows.columns,
        "constants": {name: (value, str(rows.schema[name])) for name, value in constants.items()},
    }
    rows.drop(constants).rechunk().write_parquet(
        path, compression="uncompressed", statistics=False, metadata={_NOTE: json.dumps(note)}
    )


def scan(paths: Sequence[Path]) -> pl.LazyFrame:
    """Parquet files of our own, whatever characters their folders' names have."""
    return pl.concat(_restored(list(alike), note) for note, alike in groupby(paths, _note_of))


def _is_constant(values: pl.Series) -> bool:
    if values.is_empty() or str(values.dtype) not in _TYPES:
        return False
    if values.has_nulls():
        return values.null_count() == values.len()
    return values.dtype == pl.String and values[0] == values[-1] and (values == values[0]).all()


def _note_of(path: Path) -> str | None:
    with path.open("rb") as file:
        return pl.read_parquet_metadata(file).get(_NOTE)


def _restored(paths: list[Path], text: str | None) -> pl.LazyFrame:
    rows = pl.scan_parquet(paths, glob=False, hive_partitioning=False)
    if text is None or not (note := json.loads(text))["constants"]:
        return rows
    constants = {name: pl.lit(value, _TYPES[dtype]) for name, (value, dtype) in note["constants"].items()}
    return rows.with_columns(**constants).select(note["columns"])
