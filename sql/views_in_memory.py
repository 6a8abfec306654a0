"""The views of one refresh, computed before that refresh is stored."""

from collections.abc import Callable
from contextlib import closing

import polars as pl

from .connection import in_memory
from .schema import HISTORY_TABLE, view_queries


def is_computed_alone(view: str) -> bool:
    """False for a view that also looks at the refresh before."""
    return "store.refreshes" not in view_queries()[view]


def tables_behind(name: str) -> list[str]:
    """The stored tables that a view reads. A stored table stands for itself."""
    if (query := view_queries().get(name)) is None:
        return [name]
    return sorted({table for source in HISTORY_TABLE.findall(query) for table in tables_behind(source)})


def rows_of(name: str, table: Callable[[str], pl.DataFrame]) -> pl.DataFrame:
    """A table or a view, without `refresh_id`, as in a warehouse that has only this refresh."""
    queries = view_queries()
    if name not in queries:
        return table(name)
    with closing(in_memory()) as connection:
        connection.execute("CREATE SCHEMA history")
        for source in set(HISTORY_TABLE.findall(queries[name])):
            connection.register(source, rows_of(source, table))
            connection.execute(
                f"CREATE VIEW history.{source} AS SELECT *, 1 AS refresh_id FROM temp.{source}"
            )
        return connection.sql(queries[name]).pl().drop("refresh_id")
