"""The views of one refresh, computed before that refresh is stored."""

from collections.abc import Callable
from contextlib import closing

import polars as pl

from .connection import in_memory
from .schema import HISTORY_TABLE, view_queries

Tables = Callable[[str], pl.DataFrame]


def tables_behind(name: str) -> list[str]:
    """The stored tables that a view reads. A stored table stands for itself."""
    if (query := view_queries().get(name)) is None:
        return [name]
    return sorted({table for source in HISTORY_TABLE.findall(query) for table in tables_behind(source)})


def rows_of(name: str, table: Tables, settings: str = "{}", earlier: Tables | None = None) -> pl.DataFrame:
    """A table or a view, without `refresh_id`.

    `settings` is as in `refreshes`. `earlier` gives the refresh before, for a view that compares the two.
    """
    queries = view_queries()
    if name not in queries:
        return table(name)
    with closing(in_memory()) as connection:
        connection.execute("CREATE SCHEMA history; CREATE SCHEMA store")
        connection.execute(
            "CREATE TABLE store.refreshes AS SELECT unnest([1, 2]) AS refresh_id, ? AS settings", [settings]
        )
        for source in set(HISTORY_TABLE.findall(queries[name])):
            refreshes = [
                rows_of(source, tables, settings).with_columns(refresh_id=pl.lit(number, pl.Int32))
                for number, tables in ((1, earlier), (2, table))
                if tables
            ]
            connection.register(source, pl.concat(refreshes, how="diagonal"))
            connection.execute(f"CREATE VIEW history.{source} AS FROM temp.{source}")
        return connection.sql(queries[name]).filter("refresh_id = 2").pl().drop("refresh_id")
