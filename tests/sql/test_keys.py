from support import needs_real_data, rows

from railrisk.sql.comments import identifier
from railrisk.sql.connection import open_warehouse
from railrisk.sql.keys import table_keys


def repeated_keys(workspace):
    with open_warehouse(workspace / "warehouse.duckdb") as connection:
        found = {
            table: connection.execute(
                f"SELECT {', '.join(map(identifier, key))} FROM {table} GROUP BY ALL HAVING count(*) > 1 LIMIT 3"
            ).fetchall()
            for table, key in table_keys().items()
            if key
        }
    return {table: twice for table, twice in found.items() if twice}


def test_every_table_and_view_declares_its_key(demo):
    views = rows(demo, "SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
    assert {name for (name,) in views} == set(table_keys())


def test_no_key_repeats_in_the_example(demo):
    assert repeated_keys(demo) == {}


@needs_real_data
def test_no_key_repeats_in_the_real_files(eu, us):
    assert repeated_keys(eu) == repeated_keys(us) == {}
