from contextlib import closing

import polars as pl

from railrisk.sql.connection import in_memory
from railrisk.sql.schema import migrate
from railrisk.sql.store import table_schemas


def test_the_schemas_are_those_that_duckdb_makes_of_the_migrations():
    with closing(in_memory()) as connection:
        migrate(connection)
        names = connection.execute("SELECT table_name FROM duckdb_tables() ORDER BY 1").fetchall()
        made = {name: connection.sql(f"FROM store.{name} LIMIT 0").pl() for (name,) in names}
    assert list(table_schemas().items()) == [
        (name, rows.select(pl.exclude("part_id")).schema) for name, rows in made.items()
    ]
