"""Bring a warehouse to the current format: apply the migrations that it lacks, and rewrite the views."""

import logging
import re
from collections.abc import Collection
from graphlib import TopologicalSorter
from itertools import count
from pathlib import Path

import duckdb

from ..domain.errors import InputError, Problem
from .comments import COMMON_COLUMNS, comment_on, migration_comments, view_comments
from .keys import table_keys

_HERE = Path(__file__).parent
_LATEST = "(SELECT max(refresh_id) FROM store.refreshes)"
# With this line in its file, the view in `main` reads the views in `main`, and skips the earlier refreshes.
_ALONE = "-- Each refresh is computed alone."
HISTORY_TABLE = re.compile(r"\bhistory\.(\w+)")

logger = logging.getLogger("railrisk")


def migrations() -> dict[int, Path]:
    return {int(path.name.partition("_")[0]): path for path in sorted((_HERE / "migrations").glob("*.sql"))}


def view_queries() -> dict[str, str]:
    """The text of each view file. A view comes after the views that it reads."""
    queries = {
        path.stem: path.read_text(encoding="utf-8") for path in sorted((_HERE / "views").glob("*.sql"))
    }
    order = TopologicalSorter({name: HISTORY_TABLE.findall(query) for name, query in queries.items()})
    return {name: queries[name] for name in order.static_order() if name in queries}


def format_version(connection: duckdb.DuckDBPyConnection) -> int:
    """0 for a database that railrisk has not written to."""
    try:
        return connection.execute("SELECT max(version) FROM store.migrations").fetchall()[0][0]
    except duckdb.CatalogException:
        return 0


def migrate(connection: duckdb.DuckDBPyConnection) -> None:
    version = format_version(connection)
    for number, path in migrations().items():
        if number > version:
            script = path.read_text(encoding="utf-8")
            connection.begin()
            connection.execute("\n".join([script, *migration_comments(script)]))
            connection.execute("INSERT INTO store.migrations VALUES (?, ?)", [number, path.name])
            connection.commit()


def create_views(connection: duckdb.DuckDBPyConnection) -> None:
    """`history.X` shows every refresh and `main.X` the latest, for each stored table and each view file."""
    connection.execute("CREATE SCHEMA IF NOT EXISTS history")
    _move_own_objects_aside(connection, table_keys())
    grains = dict(connection.execute(_catalogue("table_name, comment", "duckdb_tables()")).fetchall())
    comments: dict[str, dict[str, str]] = {name: {} for name in grains}
    listing = _catalogue("table_name, column_name, comment", "duckdb_columns()")
    for table, column, comment in connection.execute(listing).fetchall():
        if table in comments:  # otherwise it is a view of the analyst's
            comments[table][column] = comment

    _create_view(
        connection,
        "main.refreshes",
        "SELECT * FROM store.refreshes",
        grains["refreshes"],
        comments["refreshes"],
    )
    for table, columns in comments.items():
        if "part_id" in columns and table in table_keys():
            query = (
                f"SELECT stored.* EXCLUDE (part_id), parts.refresh_id FROM store.{table} AS stored "
                f"JOIN store.parts AS parts "
                f"ON parts.part_id = stored.part_id AND parts.table_name = '{table}'"
            )
            _create_view_pair(connection, table, query, grains[table], columns)
    for view, query in view_queries().items():
        grain, own = view_comments(query)
        sources = HISTORY_TABLE.findall(query)
        inherited = {name: text for table in reversed(sources) for name, text in comments[table].items()}
        comments[view] = inherited | own
        _create_view_pair(connection, view, query, grain, comments[view])


def _move_own_objects_aside(connection: duckdb.DuckDBPyConnection, names: Collection[str]) -> None:
    """A later railrisk has more views. A table or view of the analyst's that has such a name is renamed."""
    listing = (
        "SELECT table_schema, lower(table_name), table_type FROM information_schema.tables "
        "WHERE table_catalog = current_database()"
    )
    found = {(schema, name): kind for schema, name, kind in connection.execute(listing).fetchall()}
    for name in names:
        if name != "refreshes" and ("main", name) in found and ("history", name) not in found:
            new_name = next(
                text for number in count(1) if ("main", text := f"{name}_own_{number}") not in found
            )
            kind = "VIEW" if found["main", name] == "VIEW" else "TABLE"
            try:
                connection.execute(f"ALTER {kind} main.{name} RENAME TO {new_name}")
            except duckdb.Error:  # as when an index or another table depends on it
                raise _name_taken(name) from None
            logger.warning(
                "Your own %s has the name of a new view of railrisk, and is now %s. "
                "Change your queries and views that use it: under the old name they read railrisk's view.",
                name,
                new_name,
            )


def _name_taken(name: str) -> InputError:
    message = f"your table {name} has the name of one of railrisk's views"
    return InputError(Problem(message, "Rename it, then refresh again.", "warehouse.duckdb"))


def _catalogue(columns: str, function: str) -> str:
    return (
        f"SELECT {columns} FROM {function} WHERE database_name = current_database() AND schema_name = 'store'"
    )


def _create_view_pair(
    connection: duckdb.DuckDBPyConnection, name: str, query: str, grain: str, comments: dict[str, str]
) -> None:
    _create_view(connection, f"history.{name}", query, f"{grain} Every refresh.", comments)
    if _ALONE in query:
        latest = HISTORY_TABLE.sub(r"\1", query)
    else:
        latest = f"SELECT * FROM history.{name} WHERE refresh_id = {_LATEST}"
    _create_view(connection, f"main.{name}", latest, grain, comments)


def _create_view(
    connection: duckdb.DuckDBPyConnection, name: str, query: str, grain: str, comments: dict[str, str]
) -> None:
    try:
        connection.execute(f"CREATE OR REPLACE VIEW {name} AS {query}")
    except duckdb.CatalogException as error:
        if "is of type Table" not in str(error):
            raise
        raise _name_taken(name) from None
    comments = COMMON_COLUMNS | comments
    statements = [
        comment_on("COLUMN", f'{name}."{column}"', comments[column])
        for column in connection.view(name).columns
    ]
    connection.execute("\n".join([comment_on("VIEW", name, grain), *statements]))
