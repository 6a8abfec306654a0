"""Checks on whole warehouses: that one is undamaged, and that two hold the same rows."""

import re
from dataclasses import dataclass
from pathlib import Path

import duckdb

from ..domain.errors import RailriskError
from ..domain.findings import CHECKED_LAST, DATA_GONE, EXPECTATION_FAILED
from .comments import identifier, literal
from .connection import hiding_macros, open_warehouse
from .schema import format_version, migrations, view_queries
from .store import table_schemas

_CALLED_OUTSIDE_VIEWS = {"any_value", "count", "list", "lower", "max", "min", "sum"}
_IS_CHECKED_LAST = f"coalesce(table_name, '') IN ({', '.join(map(literal, CHECKED_LAST))})"
# The rows that do not depend on the refresh before. A refresh that is computed again has no such refresh.
_COMPUTED_ALONE = {
    "quality_findings": f"code != {literal(DATA_GONE)} "
    f"AND NOT (code = {literal(EXPECTATION_FAILED)} AND {_IS_CHECKED_LAST})",
    "expectation_results": f"NOT {_IS_CHECKED_LAST}",
}


@dataclass(frozen=True)
class TableCheck:
    table: str
    rows: int  # in the original
    rows_lost: int  # in the original only
    rows_gained: int  # in the other only


def verified_refreshes(warehouse: Path) -> list[int]:
    """The refreshes in a file, after reading all of it: DuckDB tests a block's checksum on reading it."""
    if not warehouse.exists():
        return []
    with open_warehouse(warehouse, borrow=True) as connection:
        for schema, table in connection.execute(
            "SELECT schema_name, table_name FROM duckdb_tables() WHERE estimated_size > 0"
        ).fetchall():
            name = f"{identifier(schema)}.{identifier(table)}"
            # In full, since an analyst's macro in the warehouse can hide a function of the same name.
            connection.execute(
                f"SELECT system.main.bit_xor(system.main.hash(COLUMNS(*))) FROM {name}"
            ).fetchall()
        _ensure_no_macro_hides_a_function(connection, warehouse)
        if not (version := format_version(connection)):
            return []
        if version == max(migrations()):
            _ensure_tables_are_whole(connection, warehouse)
        return [row[0] for row in connection.execute("SELECT refresh_id FROM store.refreshes").fetchall()]


def _ensure_no_macro_hides_a_function(connection: duckdb.DuckDBPyConnection, warehouse: Path) -> None:
    called = _CALLED_OUTSIDE_VIEWS.union(*(re.findall(r"(\w+)\(", text) for text in view_queries().values()))
    macros = connection.execute(
        "SELECT function_name FROM duckdb_functions() WHERE database_name = 'warehouse' "
        "AND schema_name IN ('main', 'history') AND function_type = 'macro'"
    ).fetchall()
    if names := sorted(called & {name.lower() for (name,) in macros}):
        raise hiding_macros(warehouse, names)


def _ensure_tables_are_whole(connection: duckdb.DuckDBPyConnection, warehouse: Path) -> None:
    found = connection.execute(
        "SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'store'"
    ).fetchall()
    wanted = {(table, column) for table, schema in table_schemas().items() for column in schema}
    ours = {(table, column) for table, column in found if table in table_schemas() and column != "part_id"}
    if altered := sorted(wanted ^ ours):
        raise RailriskError(
            f"The table store.{altered[0][0]} in {warehouse} was removed or altered. Nothing was changed. "
            "Restore a backup. Or move the file away, and the next refresh rebuilds it from the archive."
        )


def compare_refreshes(original: Path, refresh_id: int, other: Path) -> list[TableCheck]:
    """One refresh against the latest of another file, exactly, in the tables and columns that both have."""
    with open_warehouse(original) as connection:
        connection.execute(f"ATTACH {literal(str(other))} AS other (TYPE duckdb, READ_ONLY)")
        shared = connection.execute(
            "SELECT table_name, list(column_name) FROM ("
            " SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'store'"
            " AND table_name NOT IN ('migrations', 'parts', 'refreshes') AND column_name != 'part_id'"
            " GROUP BY ALL HAVING count(*) = 2) GROUP BY ALL ORDER BY ALL"
        ).fetchall()
        return [_compare(connection, table, columns, refresh_id) for table, columns in shared]


def _compare(
    connection: duckdb.DuckDBPyConnection, table: str, columns: list[str], refresh_id: int
) -> TableCheck:
    names = ", ".join(map(identifier, columns))
    first = f"SELECT {names} FROM warehouse.history.{identifier(table)} WHERE refresh_id = {refresh_id:d}"
    second = f"SELECT {names} FROM other.main.{identifier(table)}"
    if condition := _COMPUTED_ALONE.get(table):
        first, second = f"{first} AND {condition}", f"{second} WHERE {condition}"

    def count(query: str) -> int:
        return connection.execute(f"SELECT count(*) FROM ({query})").fetchall()[0][0]

    rows, others = count(first), count(second)
    lost = count(f"{first} EXCEPT ALL {second}") if rows and others else rows
    return TableCheck(table, rows, lost, others - (rows - lost))
