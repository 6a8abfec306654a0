"""The accident records for the stages that only count them, so that a long file is gone through once."""

from pathlib import Path

import polars as pl

from ...transforms.aggregate.condensed import condensed, weighted
from ...transforms.read.spill import scan, write_rows
from ..runtime.run import Run

FEWEST_CONDENSED = 100_000


def condense_part(run: Run, digest: str, records: pl.LazyFrame, count: int, file: str) -> pl.LazyFrame:
    """Condense a part of `incidents` if that is worth while, and leave the rows for `records_to_count`."""
    rows = condensed(records, file) if count >= FEWEST_CONDENSED else None
    if rows is None:
        return weighted(records)
    write_rows(rows, _path(run, digest))
    return rows.lazy()


def records_to_count(run: Run) -> pl.LazyFrame:
    """`incidents`, with the parts that this refresh has condensed in that form."""
    parts = run.parts("incidents")
    frames = [
        scan([path]) if (path := _path(run, part.digest)).exists() else weighted(part.rows)
        for part in parts
        if part.rows is not None
    ]
    if not frames or len(frames) < len(parts):
        return weighted(run.scan("incidents"))
    return pl.concat(frames, how="diagonal")


def _path(run: Run, digest: str) -> Path:
    return run.staged.root / f"condensed-{digest}.parquet"
