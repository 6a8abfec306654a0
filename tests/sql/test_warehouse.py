import os
import subprocess
import sys

import duckdb
import pytest
from support import ROOT, SMALL_INPUTS, published, rows, value, write

from railrisk.domain.errors import InputError
from railrisk.domain.tables import INPUT_TABLES
from railrisk.flows import query, refresh
from railrisk.sql.store import table_schemas

OLD_CLIENT = ROOT / ".venv" / "duckdb-1.1"


@pytest.mark.parametrize("listing", ["duckdb_tables()", "duckdb_views()", "duckdb_columns()"])
def test_everything_has_a_comment(demo, listing):
    listed = f"FROM {listing} WHERE database_name = 'warehouse' AND NOT internal"
    assert rows(demo, listed)
    assert rows(demo, f"{listed} AND coalesce(comment, '') = ''") == []


@pytest.mark.parametrize("table", INPUT_TABLES.values(), ids=lambda table: table.name)
def test_the_stored_input_tables_have_the_columns_that_are_read(table):
    assert {*table.column_names, "source_file", "source_row"} <= set(table_schemas()[table.name])


@pytest.mark.skipif(not OLD_CLIENT.is_dir(), reason="DuckDB 1.1 is not installed; `make test` installs it")
def test_a_duckdb_1_1_client_reads_every_view(own_demo):
    refresh(own_demo, direct=True)
    script = """
import duckdb, sys
assert duckdb.__version__.startswith("1.1.")
connection = duckdb.connect(sys.argv[1], read_only=True)
views = connection.execute("SELECT schema_name, view_name FROM duckdb_views() WHERE NOT internal").fetchall()
print(sum(len(connection.execute(f"FROM {schema}.{name}").fetchall()) for schema, name in views))
"""
    command = [sys.executable, "-c", script, own_demo / "warehouse.duckdb"]
    result = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": str(OLD_CLIENT)}, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    views = rows(own_demo, "SELECT schema_name, view_name FROM duckdb_views() WHERE NOT internal")
    counts = " + ".join(f"(SELECT count(*) FROM {schema}.{name})" for schema, name in views)
    assert int(result.stdout) == value(own_demo, f"SELECT {counts}")


def test_a_newer_format_is_refused_untouched(small):
    with duckdb.connect(small / "warehouse.duckdb") as connection:
        connection.execute("INSERT INTO store.migrations VALUES (999, 'future.sql')")
    before = published(small)
    with pytest.raises(InputError, match="Upgrade railrisk"):
        refresh(small, direct=True)
    assert published(small) == before


def test_an_analysts_table_is_not_replaced_by_a_view(small):
    with duckdb.connect(small / "warehouse.duckdb") as connection:
        connection.execute("DROP VIEW traffic; CREATE TABLE traffic AS SELECT 7")
    write(small, {"inputs/more.csv": "network,year,train_km\nXX,2021,1e6\n"})
    with pytest.raises(InputError, match=r"your table main\.traffic"):
        refresh(small, direct=True)
    assert value(small, "FROM traffic") == 7


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM store.traffic",
        "COPY traffic TO 'out.csv'",
        "SELECT 1; SELECT 2",
        "FROM nothing",
        "SELEC",
        "",
    ],
)
def test_a_query_that_writes_or_is_wrong_is_refused(small, sql, monkeypatch):
    monkeypatch.chdir(small)
    with pytest.raises(InputError):
        query(sql, small)
    assert not (small / "out.csv").exists()


@pytest.mark.parametrize(
    ("wrong", "nearest"),
    [
        ("curent_rates", "current_rates"),
        ("history.Anual_Rates", "annual_rates"),
        ("verdicts", "safety_verdicts"),
    ],
)
def test_a_wrong_table_name_suggests_the_nearest(small, wrong, nearest):
    with pytest.raises(InputError, match=rf"Did you mean (\w+ or )*{nearest}"):
        query(f"FROM {wrong}", small)


def test_queries_that_analysts_write(small):
    assert ("current_rates",) in rows(small, "SHOW TABLES")
    assert rows(small, "DESCRIBE traffic")[0][0] == "network"
    assert rows(small, "PIVOT (SELECT year, events FROM annual_rates) ON year USING sum(events)") == [
        (4, 2, 3)
    ]
    assert query("SELECT 1 AS a, 2 AS a", small).records() == [{"a": 1, "a_2": 2}]


def test_a_workspace_may_have_any_name(tmp_path):
    root = write(tmp_path / "l'été [2024] year=1 *", SMALL_INPUTS)
    refresh(root, direct=True)
    assert rows(root, "SELECT year FROM traffic ORDER BY 1") == [(2018,), (2019,), (2020,)]


def test_the_schemas_have_the_types_that_duckdb_gives_polars(small):
    with duckdb.connect(small / "warehouse.duckdb", read_only=True) as connection:
        for name, schema in table_schemas().items():
            assert (
                connection.sql(f"FROM store.{name} LIMIT 0").pl().drop("part_id", strict=False).schema
                == schema
            )
