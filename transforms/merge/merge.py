"""The rows of several files as one table, merged value by value.

A missing value never displaces a known one. Of the known ones the highest priority is used; ties between
equal values go to the first file by name, so nothing depends on the order in which files are read.
"""

from dataclasses import dataclass, replace

import polars as pl

from ...domain.tables import SEGMENT_COLUMNS, InputTable
from ...domain.vocabulary import ALL
from ..read.flags import all_flags
from ..read.frames import key_hash, repeated_hashes
from .candidates import SCOPE, as_text, cell_columns, comparable

_ORIGIN = ["source_file", "source_row", "reading"]
_TEXT, _WHOLE = pl.String(), pl.Int64()
_VALUE = {"table_name": _TEXT, "row_key": _TEXT, "column_name": _TEXT, **SCOPE, "value": _TEXT}
_PLACE = {"source_file": _TEXT, "source_sheet": _TEXT, "source_row": _WHOLE}
_USED = {"used_value": _TEXT, "used_file": _TEXT, "used_row": _WHOLE, "used_priority": _WHOLE}
_NO_ORIGINS = pl.DataFrame(
    schema={**_VALUE, "flags": _TEXT, "is_partial": pl.Boolean(), **_PLACE, "correction": _WHOLE}
)
_NO_LOSERS = pl.DataFrame(schema={**_VALUE, **_PLACE, "priority": _WHOLE, **_USED})


@dataclass(frozen=True)
class Merged:
    rows: pl.DataFrame  # one per key, with the file, row and reading of its best-ranked value
    origins: pl.DataFrame  # rows of `value_origins`
    overruled: pl.DataFrame  # rows of `overruled_values`
    conflicts: pl.DataFrame  # as `overruled`, but at the priority of the value that is used


def merge(table: InputTable, candidates: pl.DataFrame) -> Merged:
    """`candidates` come from the function of that name. Rows without a key are the gate's concern."""
    columns = [*table.column_names, *_ORIGIN]
    if not table.holds_records:
        if candidates.is_empty():
            return Merged(candidates.select(*columns, "flags"), _NO_ORIGINS, _NO_LOSERS, _NO_LOSERS)
        return _compared(table, candidates)
    settled, contested = _set_aside(table, candidates)
    if contested.is_empty():
        return Merged(settled.select(columns), _NO_ORIGINS, _NO_LOSERS, _NO_LOSERS)
    merged = _compared(table, contested)
    rows = pl.concat([settled.select(columns), merged.rows.drop("flags")], rechunk=False)
    return replace(merged, rows=rows)


def _compared(table: InputTable, rows: pl.DataFrame) -> Merged:
    rows = rows.drop_nulls(table.key).with_columns(
        pl.lit(None, pl.String).alias(name) for name in ("flags", "source_sheet") if name not in rows
    )
    # A record that does not say which service it was has `all`, which is no rival to one that does.
    has_default_service = "service" in table.value_names
    if has_default_service:
        rows = rows.with_columns(pl.col("service").replace(ALL, None))
    rows = _ranked(rows).with_row_index("rank").with_columns(group=pl.col("rank").min().over(table.key))
    has_rivals = rows["group"].n_unique() < rows.height

    used, losers = {}, []
    for column in _columns_given(table, rows):
        given = _offers(rows, column)
        used[column] = given.filter(pl.col("group").is_first_distinct()) if has_rivals else given
        if used[column].height < given.height:
            losers.append(_beaten(table, given, used[column], column))
    merged = _assemble(table, rows, used)
    if has_default_service:
        merged = merged.with_columns(pl.col("service").fill_null(ALL))
    origins = pl.concat(_origins(table, supplier, column) for column, supplier in used.items())
    overruled, conflicts = _by_outcome(pl.concat(losers)) if losers else (_NO_LOSERS, _NO_LOSERS)
    return Merged(merged, origins.sort("row_key", "column_name"), overruled, conflicts)


def _by_outcome(lost: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The values that are overruled, and those that are in conflict with the one that is used."""
    lost = lost.sort("row_key", "column_name", "source_file", "source_row")
    is_level = pl.col("priority") == pl.col("used_priority")
    # Files seldom spell an operator alike, and no count of a whole network depends on it.
    is_detail = pl.col("column_name").is_in(SEGMENT_COLUMNS)
    in_conflict = lost.filter(~is_detail, is_level)["row_key"].implode()
    is_tie = is_level & (~is_detail | pl.col("row_key").is_in(in_conflict))
    return lost.filter(~is_tie), lost.filter(is_tie)


def _set_aside(table: InputTable, rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The records that need no comparing, and the rest. Keys that only share a hash part again later."""
    if rows.is_empty() or not (repeats := _repeats(table, rows)).any():
        return rows, rows.clear()
    distinct = _ranked(rows.filter(repeats)).unique(table.column_names, keep="first", maintain_order=True)
    differs = _repeats(table, distinct)
    return pl.concat([rows.filter(~repeats), distinct.filter(~differs)]), distinct.filter(differs)


def _repeats(table: InputTable, rows: pl.DataFrame) -> pl.Series:
    """Which rows share the hash of their key."""
    hashes = rows.select(key_hash(table)).to_series()
    return hashes.is_in(repeated_hashes(hashes.to_numpy().copy()).implode())


def _ranked(rows: pl.DataFrame) -> pl.DataFrame:
    order = ["priority", "source_file", "reading", "source_row"]
    return rows.sort(order, descending=[True, False, False, False], maintain_order=True)


def _columns_given(table: InputTable, rows: pl.DataFrame) -> list[str]:
    """Those for which any row has a value, or withholds one. At least one, so that the keys are merged."""
    withheld = set(rows["observed"].unique()) if "observed" in rows else set()
    given = [name for name in table.value_names if rows[name].count() or name in withheld]
    return given or table.value_names[:1]


def _offers(rows: pl.DataFrame, column: str) -> pl.DataFrame:
    """The rows that can supply this column, the best first."""
    value = pl.col(column)
    is_given = value.is_not_null()
    if "observed" in rows:
        is_given |= pl.col("observed") == column  # withheld, with a flag that says why
    # Between equal values of one priority, take the same last bit and flags whatever the files are called.
    return rows.filter(is_given).sort(
        value.is_null(), -pl.col("priority"), value, "is_partial", "flags", "rank", nulls_last=True
    )


def _beaten(table: InputTable, offers: pl.DataFrame, used: pl.DataFrame, column: str) -> pl.DataFrame:
    """The values that differ from the one that is used for their key."""
    value, dtype = pl.col(column), offers.schema[column]
    winners = used.select(
        "group", used_value=value, used_file="source_file", used_row="source_row", used_priority="priority"
    )
    return (
        offers.join(winners, on="group")
        .filter(comparable(value, dtype) != comparable(pl.col("used_value"), dtype))
        .select(
            *cell_columns(table, column),
            as_text(value, dtype).alias("value"),
            *("source_file", "source_sheet", "source_row", "priority"),
            as_text(pl.col("used_value"), dtype),
            *("used_file", "used_row", "used_priority"),
        )
    )


def _origins(table: InputTable, used: pl.DataFrame, column: str) -> pl.DataFrame:
    mark = f"correction of {column}"
    return used.select(
        *cell_columns(table, column),
        as_text(pl.col(column), used.schema[column]).alias("value"),
        *("flags", "is_partial", "source_file", "source_sheet", "source_row"),
        correction=pl.col(mark) if mark in used else pl.lit(None, pl.Int64),
    )


def _assemble(table: InputTable, contested: pl.DataFrame, used: dict[str, pl.DataFrame]) -> pl.DataFrame:
    suppliers = (
        pl.concat(
            rows.select("group", "rank", "flags", is_known=pl.col(name).is_not_null())
            for name, rows in used.items()
        )
        .group_by("group")
        .agg(all_flags(), best=pl.col("rank").filter("is_known").min())
    )
    blank = [name for name in table.value_names if name not in used]
    rows = (
        contested.select(*table.key, *blank, *_ORIGIN, "group", "rank")
        .join(suppliers, on="group", how="left")
        .filter(pl.col("rank") == pl.coalesce("best", "group"))
    )
    for name, supplier in used.items():
        rows = rows.join(supplier.select("group", name), on="group", how="left")
    return rows.sort("rank").select(*table.column_names, *_ORIGIN, "flags")
