from support import needs_real_data, rows

from railrisk.sql.keys import table_keys


def repeated_keys(workspace):
    found = {}
    for table, key in table_keys().items():
        columns = ", ".join(f'"{name}"' for name in key)
        if key and (
            twice := rows(
                workspace, f"SELECT {columns} FROM {table} GROUP BY ALL HAVING count(*) > 1 LIMIT 3"
            )
        ):
            found[table] = twice
    return found


def test_every_table_and_view_declares_its_key(demo):
    views = rows(demo, "SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
    assert {name for (name,) in views} == set(table_keys())


def test_no_key_repeats_in_the_example(demo):
    assert repeated_keys(demo) == {}


@needs_real_data
def test_no_key_repeats_in_the_real_files(eu, us):
    assert repeated_keys(eu) == repeated_keys(us) == {}
