"""A workspace written by any released version opens, whole, in this one."""

import json
import tarfile
from pathlib import Path

import duckdb
import pytest
from saved_workspace import contents
from support import value

from railrisk.flows import diff, export, refresh, report
from railrisk.sql.schema import migrations

HERE = Path(__file__).parent


@pytest.fixture(params=sorted(HERE.glob("format_*.tar.xz")), ids=lambda path: path.name)
def saved(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def assert_whole(root):
    expected = json.loads((root / "expected.json").read_text())
    assert contents(root, {name: view["columns"] for name, view in expected.items()}) == expected
    assert value(root, "FROM notes") == "the analyst's own"


def test_the_current_format_has_a_saved_workspace():
    assert (HERE / f"format_{max(migrations())}.tar.xz").exists()


def test_it_can_be_read_as_it_is(saved):
    assert_whole(saved)
    assert diff(directory=saved).inputs["year"].unique().to_list() == [2018]
    assert "Synthetic bridge" in report(saved, refresh_id=1).html.read_text()
    assert export(saved).exists()


def test_a_refresh_keeps_all_that_it_had(saved, caplog):
    assert refresh(saved, direct=True).refresh_id == 3 and "has changed rows" not in caplog.text
    assert_whole(saved)


def test_its_archive_gives_a_lost_warehouse_back(saved):
    (saved / "warehouse.duckdb").unlink()
    refresh(saved, direct=True)
    assert value(saved, "SELECT list(runner ORDER BY refresh_id) FROM refreshes") == [
        "rebuilt",
        "rebuilt",
        "direct",
    ]


def test_an_own_table_or_view_with_the_name_of_a_new_view_is_kept(tmp_path):
    with tarfile.open(HERE / "format_5.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute("CREATE TABLE indicators AS SELECT 1; CREATE VIEW rate_sources AS SELECT 2")
        connection.execute("CREATE TABLE store.backup AS FROM store.traffic")
    refresh(tmp_path, direct=True)
    assert (value(tmp_path, "FROM indicators_own_1"), value(tmp_path, "FROM rate_sources_own_1")) == (1, 2)
