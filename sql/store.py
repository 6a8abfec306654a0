"""Write a refresh into a warehouse."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
import polars as pl

from .blank import write_blank_warehouse
from .connection import open_warehouse
from .keys import table_keys
from .parts import Part, write_parts
from .schema import create_views, format_version, migrate, migrations

_POLARS_TYPES = {
    "BIGINT": pl.Int64(),
    "BOOLEAN": pl.Boolean(),
    "DATE": pl.Date(),
    "DOUBLE": pl.Float64(),
    "INTEGER": pl.Int32(),
    "TIMESTAMP": pl.Datetime("us"),
    "VARCHAR": pl.String(),
}
_CHANGE_OF_A_TABLE = re.compile(r"^(?:CREATE|ALTER) TABLE store\.(\w+)(.*(?:\n .*)*)", re.MULTILINE)
_COLUMN = re.compile(r'^ +(?:ADD COLUMN )?"?(\w+)"? (?!KEY|COLUMN)([A-Z]+)', re.MULTILINE)


@cache
def table_schemas() -> dict[str, pl.Schema]:
    """The columns of each stored table, as the migrations define them. Running those would take longer."""
    columns: dict[str, dict[str, pl.DataType]] = {}
    for path in migrations().values():
        for table, body in _CHANGE_OF_A_TABLE.findall(path.read_text(encoding="utf-8")):
            own = {name: _POLARS_TYPES[kind] for name, kind in _COLUMN.findall(body) if name != "part_id"}
            columns.setdefault(table, {}).update(own)
    return {table: pl.Schema(columns[table]) for table in sorted(columns)}


def store_refresh(
    warehouse: Path, row: Mapping[str, Any], parts: Iterable[Part], *, is_sealed: bool = False
) -> None:
    """Migrate the file, and add a row to `refreshes` and the parts that are new or that a client has edited.

    `is_sealed` says that no client has written since the last refresh, whose parts then need no check.
    """
    if is_new := not warehouse.exists():
        write_blank_warehouse(warehouse)
    with open_warehouse(warehouse, writable=True, borrow=True) as connection:
        migrate(connection)
        connection.begin()
        if not (is_new or _has_current_views(connection, row["software_sha256"])):
            create_views(connection)
        marks = ", ".join("?" * len(row))
        connection.execute(
            f"INSERT INTO store.refreshes ({', '.join(row)}) VALUES ({marks})", list(row.values())
        )

        if listing := write_parts(connection, parts, is_sealed):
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
