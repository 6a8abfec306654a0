"""What all the files say about one input table, before it is merged."""

from collections.abc import Mapping
from datetime import timedelta
from functools import cache

import polars as pl

from ...domain.settings import Settings
from ...domain.settings.sources import Source
from ...domain.tables import InputTable
from ..read.flags import PARTIAL_FLAG
from ..read.frames import empty
from ..read.reading import ObservedReading, Reading
from .segments import without_stand_ins

# The columns that say which cell a row of value_origins, overruled_values or a finding is about.
SCOPE: dict[str, pl.DataType] = {
    "network": pl.String(),
    "year": pl.Int64(),
    "event_type": pl.String(),
    "service": pl.String(),
    "person_category": pl.String(),
}
_SIGNIFICANT_DIGITS = 12


def candidates(table: InputTable, readings: Mapping[int, Reading], settings: Settings) -> pl.DataFrame:
    """The rows of the numbered readings, with `reading`, `priority` and what is known of their values."""
    frames = [_no_candidates(table)]
    for number, reading in readings.items():
        rows = _by_value(table, reading) if isinstance(reading, ObservedReading) else reading.rows
        frames.append(_annotated(rows, table, number, settings.source_for(reading.file)))
    return without_stand_ins(pl.concat(frames, how="diagonal", rechunk=False))


@cache
def _no_candidates(table: InputTable) -> pl.DataFrame:
    return _annotated(empty(table), table, 0, Source(path=""))


def _by_value(table: InputTable, reading: ObservedReading) -> pl.DataFrame:
    """A row for each value, from where the file has it. A withheld value keeps its row for its flags."""
    key = [*table.key, "source_row", "observed"]
    places = reading.places.unique(key, keep="first").with_columns(is_placed=True)
    frames = []
    for name in table.value_names:
        rows = reading.rows.drop(set(table.value_names) - {name}).with_columns(observed=pl.lit(name))
        frames.append(
            rows.join(places, on=key, how="left")
            .filter(pl.col(name).is_not_null() | pl.col("is_placed"))
            .with_columns(
                source_row=pl.coalesce("value_row", "source_row"),
                flags=pl.when("is_placed").then("value_flags").otherwise("flags"),
            )
        )
    return pl.concat(frames, how="diagonal").drop("value_row", "value_flags", "is_placed")


def _annotated(rows: pl.DataFrame, table: InputTable, number: int, source: Source) -> pl.DataFrame:
    is_partial = pl.lit(False)
    if not table.holds_records:
        rows = rows.with_columns(
            pl.lit(None, pl.String).alias(name) for name in ("flags", "source_sheet") if name not in rows
        ).with_columns(pl.col("flags").str.strip_chars().replace("", None))
        is_partial = pl.col("flags").str.contains(PARTIAL_FLAG, literal=True).fill_null(False)
    if source.years and "year" in table.key:
        first, last = source.years
        for day, step in ((first, -1), (last, 1)):
            if source.year_of(day + timedelta(days=step)) == source.year_of(day):
                is_partial |= pl.col("year") == source.year_of(day)
    return rows.with_columns(
        is_partial=is_partial, reading=pl.lit(number, pl.Int32), priority=pl.lit(source.priority, pl.Int64)
    )


def comparable(value: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    """178.2 million and 178,200 thousand are the same value, though scaling may change the last bit."""
    return value.round_sig_figs(_SIGNIFICANT_DIGITS) if dtype.is_float() else value


def as_text(value: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    text = comparable(value, dtype).cast(pl.String)
    return text.str.strip_suffix(".0") if dtype.is_float() else text


def cell_columns(table: InputTable, column: str) -> list[pl.Expr]:
    """The columns that name a cell in the warehouse, from the key columns of its row."""
    return [
        pl.lit(table.name).alias("table_name"),
        pl.concat_str(table.key, separator=" / ").alias("row_key"),
        pl.lit(column).alias("column_name"),
        *(
            pl.col(name) if name in table.key else pl.lit(None, kind).alias(name)
            for name, kind in SCOPE.items()
        ),
    ]
