"""Write a refresh into a warehouse."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import duckdb
import polars as pl
import pyarrow as pa

from ..domain.errors import RailriskError
from .blank import write_blank_warehouse
from .connection import in_memory, open_warehouse
from .keys import table_keys
from .schema import create_views, format_version, migrate, migrations

_ROW_GROUP_ROWS = 122_880  # DuckDB's; it compresses whole ones in parallel
_POLARS_TYPES = {
    "BIGINT": pl.Int64(),
    "BOOLEAN": pl.Boolean(),
    "DATE": pl.Date(),
    "DOUBLE": pl.Float64(),
    "INTEGER": pl.Int32(),
    "TIMESTAMP": pl.Datetime("us"),
    "VARCHAR": pl.String(),
}


@dataclass(frozen=True)
class Part:
    """Rows of one table. Parts with the same digest have the same rows."""

    table: str
    digest: str
    rows: pl.LazyFrame | None = None  # not needed for a part that the warehouse has


@cache
def table_schemas() -> dict[str, pl.Schema]:
    """The columns of each stored table, as the migrations define them."""
    with closing(in_memory()) as connection:
        for path in migrations().values():
            connection.execute(path.read_text(encoding="utf-8"))
        columns = connection.execute(
            "SELECT table_name, column_name, data_type FROM duckdb_columns() "
            "WHERE schema_name = 'store' AND column_name != 'part_id' ORDER BY table_name, column_index"
        ).fetchall()
    return {
        table: pl.Schema({name: _POLARS_TYPES[kind] for _, name, kind in own})
        for table, own in groupby(columns, itemgetter(0))
    }


def store_refresh(warehouse: Path, row: Mapping[str, Any], parts: Iterable[Part]) -> None:
    """Migrate the file, and add a row to `refreshes` and the parts that are new."""
    if is_new := not warehouse.exists():
        write_blank_warehouse(warehouse)
    with open_warehouse(warehouse, writable=True) as connection:
        migrate(connection)
        connection.begin()
        if not (is_new or _has_current_views(connection, row["software_sha256"])):
            create_views(connection)
        marks = ", ".join("?" * len(row))
        connection.execute(
            f"INSERT INTO store.refreshes ({', '.join(row)}) VALUES ({marks})", list(row.values())
        )

        stored = connection.execute("SELECT DISTINCT table_name, digest, part_id FROM store.parts").fetchall()
        part_ids = {(table, digest): part_id for table, digest, part_id in stored}
        listing = []
        for part in parts:
            key = (part.table, part.digest)
            if key not in part_ids and part.rows is not None:
                part_ids[key] = max(part_ids.values(), default=0) + 1
                _insert(connection, part.table, part_ids[key], part.rows)
            listing.append([part.table, part_ids[key], part.digest])
        if listing:
            connection.execute(
                "INSERT INTO store.parts SELECT ?, unnest(?), unnest(?), unnest(?)",
                [row["refresh_id"], *map(list, zip(*listing, strict=True))],
            )
        connection.commit()
        connection.execute("CHECKPOINT warehouse")


def restore_views(warehouse: Path) -> None:
    with open_warehouse(warehouse, writable=True) as connection:
        migrate(connection)
        create_views(connection)


def _has_current_views(connection: duckdb.DuckDBPyConnection, software_sha256: str) -> bool:
    """The same software wrote them for the last refresh, and none has been dropped or replaced since."""
    last = connection.execute(
        "SELECT software_sha256 FROM store.refreshes ORDER BY refresh_id DESC LIMIT 1"
    ).fetchall()
    # A view that someone has replaced has lost its comment.
    views = (
        "SELECT schema_name, view_name FROM duckdb_views() "
        "WHERE database_name = current_database() AND comment IS NOT NULL"
    )
    expected = {(schema, name) for name in table_keys() for schema in ("main", "history")} - {
        ("history", "refreshes")
    }
    return last == [(software_sha256,)] and expected <= set(connection.execute(views).fetchall())


def stored_refreshes(warehouse: Path) -> list[dict[str, Any]]:
    """The rows of `refreshes`, oldest first."""
    if not warehouse.exists():
        return []
    with open_warehouse(warehouse, borrow=True) as connection:
        if not format_version(connection):
            return []
        return connection.sql("FROM store.refreshes ORDER BY refresh_id").pl().to_dicts()


def stored_parts(warehouse: Path, refresh_id: int) -> list[Part]:
    with open_warehouse(warehouse, borrow=True) as connection:
        query = "SELECT table_name, digest FROM store.parts WHERE refresh_id = ?"
        return [Part(*row) for row in connection.execute(query, [refresh_id]).fetchall()]


def all_stored_parts(warehouse: Path) -> set[tuple[str, str]]:
    """The table and digest of each part, of any refresh."""
    if not warehouse.exists():
        return set()
    with open_warehouse(warehouse, borrow=True) as connection:
        if not format_version(connection):
            return set()
        return set(connection.execute("SELECT table_name, digest FROM store.parts").fetchall())


def export_parts(warehouse: Path, parts: Mapping[Path, Part]) -> None:
    """Write the rows of each stored part to its Parquet file, in the order in which they were stored."""
    part_id = "SELECT any_value(part_id) FROM store.parts WHERE table_name = ? AND digest = ?"
    with open_warehouse(warehouse, borrow=True) as connection:
        for parquet, part in parts.items():
            ((number,),) = connection.execute(part_id, [part.table, part.digest]).fetchall()
            query = f"SELECT * EXCLUDE (part_id) FROM store.{part.table} WHERE part_id = {number:d}"
            connection.sql(query).write_parquet(str(parquet))


def _insert(connection: duckdb.DuckDBPyConnection, table: str, part_id: int, rows: pl.LazyFrame) -> None:
    def as_arrow(frame: pl.DataFrame) -> pa.Table:
        return frame.to_arrow(compat_level=pl.CompatLevel.newest())

    frames = rows.collect_batches(chunk_size=_ROW_GROUP_ROWS)
    batches = (batch for frame in frames for batch in as_arrow(frame.rechunk()).to_batches())
    schema = as_arrow(pl.DataFrame(schema=rows.collect_schema())).schema
    connection.register("new_rows", pa.RecordBatchReader.from_batches(schema, batches))
    try:
        connection.execute(
            f"INSERT INTO store.{table} BY NAME SELECT ? AS part_id, * FROM new_rows", [part_id]
        )
    except duckdb.ConstraintException as error:
        if "Duplicate key" not in str(error):
            raise
        raise RailriskError(
            f"The table store.{table} has a unique index of yours, but it holds the rows of every refresh. "
            "Nothing was changed. Remove the index with DROP INDEX, then refresh again."
        ) from None
    connection.unregister("new_rows")
