"""What an office does to a workspace."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from support import NEXT_YEAR, SMALL_INPUTS, published, value, write

from railrisk.domain.errors import InputError, RailriskError
from railrisk.flows import diff, doctor, rebuild, refresh, report
from railrisk.sql.publishing import ensure_replaceable

KILLED_CLIENT = """
import duckdb, os, sys
connection = duckdb.connect(sys.argv[1])
for statement in sys.argv[2:]:
    connection.execute(statement)
os._exit(0)
"""


def kill_a_client_after(workspace, *statements):
    subprocess.run(
        [sys.executable, "-c", KILLED_CLIENT, workspace / "warehouse.duckdb", *statements], check=True
    )
    return workspace / "warehouse.duckdb.wal"


@pytest.mark.parametrize("committed", [[], ["CREATE TABLE kept AS SELECT 7"]])
def test_a_torn_log_keeps_what_was_committed(small, committed):
    log = kill_a_client_after(small, *committed, "CREATE TABLE torn AS FROM range(5000)")
    log.write_bytes(log.read_bytes()[:-30])
    assert refresh(small, direct=True).refresh_id == 2 and not log.exists()
    assert value(small, "SELECT count(*) FROM duckdb_tables() WHERE schema_name = 'main'") == len(committed)


def test_a_log_beside_an_older_backup_is_moved_away(small, tmp_path):
    backup = shutil.copy(small / "warehouse.duckdb", tmp_path / "backup")
    with duckdb.connect(small / "warehouse.duckdb") as connection:
        connection.execute("CREATE TABLE notes (x INTEGER)")
    kill_a_client_after(small, "INSERT INTO notes VALUES (1)")
    shutil.copy(backup, small / "warehouse.duckdb")
    assert refresh(small, direct=True).refresh_id == 2


def test_a_log_beside_a_reader_is_named_as_the_cause(small):
    kill_a_client_after(small, "CREATE TABLE kept AS SELECT 7")
    code = "import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only=True); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", code, small / "warehouse.duckdb"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as reader:
        reader.stdout.readline()
        with pytest.raises(RailriskError, match=r"warehouse\.duckdb\.wal.*even read-only"):
            refresh(small, direct=True)
        reader.communicate(b"\n")


def test_a_linked_warehouse_is_replaced_where_it_lies(small, tmp_path):
    shared = (small / "warehouse.duckdb").rename(tmp_path / "shared.duckdb")
    (small / "warehouse.duckdb").symlink_to(shared)
    refresh(small, direct=True)
    with duckdb.connect(shared, read_only=True) as connection:
        assert connection.sql("SELECT count(*) FROM refreshes").fetchall() == [(2,)]
    assert (small / "warehouse.duckdb").is_symlink()


@pytest.mark.parametrize("name", ["warehouse.duckdb", "reports"])
def test_what_is_read_only_is_named_before_anything_changes(small, name):
    before = published(small)
    (small / name).chmod(0o555)
    assert [check.subject for check in doctor(small, direct=True) if not check.is_ok] == [
        "folders" if name == "reports" else "warehouse"
    ]
    with pytest.raises(RailriskError, match=f"{name} is read-only"):
        refresh(small, direct=True)
    assert published(small) == before
    (small / name).chmod(0o755)


def test_a_report_that_cannot_be_replaced_is_named_and_blocks_no_later_refresh(small, monkeypatch):
    def locked(path, target, replace=Path.replace):
        if Path(target) == small / "reports/railrisk.xlsx":
            raise PermissionError(13, "Permission denied")
        return replace(path, target)

    with (
        monkeypatch.context() as patch,
        pytest.raises(RailriskError, match=r"warehouse is published.*railrisk\.xlsx"),
    ):
        patch.setattr(Path, "replace", locked)
        refresh(small, direct=True)
    assert (
        "Refresh 2" in (small / "reports/index.html").read_text()
        and refresh(small, direct=True).refresh_id == 3
    )


def test_what_is_no_table_is_skipped_and_listed(small):
    clutter = {
        "inputs/README.pdf": b"%PDF-1.4", "inputs/LICENSE": "Version 2.0, January 2004", "assets/notes.txt": "Ask about 2019, please.",
        "inputs/x.csv:Zone.Identifier": "[ZoneTransfer]\nZoneId=3", "assets/Icon\r": "", "inputs/old/a.csv": "broken",
        "inputs/SHA256SUMS": "ab12  counts.csv", "inputs/get.sh": "echo 1,2", "expectations/traffic.json.txt": "{}",
    }  # fmt: skip
    table = {
        "inputs/notes.txt": NEXT_YEAR["inputs/traffic_2021.csv"],
        "railrisk.toml": '[quality]\nignore_files = ["inputs/old/*"]',
    }
    summary = refresh(write(small, clutter | table), direct=True)
    assert all(any(name.strip() in text for text in summary.findings) for name in clutter)
    assert value(small, "SELECT max(year) FROM traffic") == 2021
    assert rebuild(directory=small).is_identical and all(check.is_ok for check in doctor(small, direct=True))


def test_odd_names_and_an_analysts_macro_work(tmp_path):
    records = "network,incident_id,date,event_type\nYY,1,2020-01-01,fire\n"
    root = write(tmp_path / "what? [a] *", SMALL_INPUTS | {os.fsdecode(b"inputs/a\xf1o.csv"): records})
    refresh(root, direct=True)
    with duckdb.connect(shutil.move(root / "warehouse.duckdb", tmp_path / "plain.duckdb")) as connection:
        connection.execute("CREATE MACRO hash(a, b) AS a + b")
    shutil.move(tmp_path / "plain.duckdb", root / "warehouse.duckdb")
    refresh(write(root, NEXT_YEAR), direct=True)
    assert all(check.is_ok for check in doctor(root, direct=True))
    assert (
        value(root, "SELECT source_file FROM incidents") == "inputs/año.csv"
        and diff(directory=root).inputs.height
    )


def test_a_file_over_the_limit_is_refused_before_it_is_copied(small, monkeypatch):
    with (small / "inputs/a.csv").open("wb") as file:
        file.truncate(9_000_000_000)  # sparse
    monkeypatch.setattr(shutil, "copyfile", lambda *_: pytest.fail("it was copied"))
    with pytest.raises(InputError, match=r"inputs/a\.csv.*limit"):
        refresh(small, direct=True)


def test_a_year_that_has_gone_is_a_finding(small):
    shorter = {"inputs/counts.csv": SMALL_INPUTS["inputs/counts.csv"].replace("XX,2018,fire,4\n", "")}
    assert any(
        "XX had accident counts for 2018" in text
        for text in refresh(write(small, shorter), direct=True).findings
    )


def test_the_doctor_finds_each_fault_and_changes_nothing(small):
    next((small / "archive").glob("*.csv")).write_text("changed")
    write(
        small, {"inputs/bad.csv": "network,year,train_km\nXX,2020,-1\n", "assets/bad.toml": 'kind = "bridge"'}
    )
    before = {path: path.stat().st_mtime_ns for path in small.rglob("*")}
    assert [check.subject for check in doctor(small, direct=True) if not check.is_ok] == [
        "inputs",
        "assets",
        "archive",
    ]
    assert {path: path.stat().st_mtime_ns for path in small.rglob("*")} == before


def faults(workspace):
    return " ".join(check.message for check in doctor(workspace, direct=True) if not check.is_ok)


def test_a_log_whose_end_is_zeros_keeps_what_was_committed(small):
    log = kill_a_client_after(small, "CREATE TABLE kept AS SELECT 7", "CREATE TABLE torn AS FROM range(5000)")
    log.write_bytes(log.read_bytes()[:-2000] + bytes(2000))  # as after a power cut
    ensure_replaceable(small / "warehouse.duckdb")
    assert value(small, "FROM kept") == 7 and not log.exists()


@pytest.mark.parametrize("name", ["railrisk.toml", "assets", "expectations", "archive", "warehouse.duckdb"])
def test_a_link_to_a_drive_that_is_not_connected_stops_the_refresh(small, tmp_path, name):
    if (small / name).exists():
        (small / name).rename(tmp_path / "elsewhere")
    (small / name).symlink_to(tmp_path / "drive" / name)
    with pytest.raises(RailriskError, match=f"{name}.* is a link to"):
        refresh(small, direct=True)


def test_a_read_only_archive_is_found_before_the_warehouse_advances(small):
    (small / "archive/refreshes").chmod(0o555)
    with pytest.raises(RailriskError, match=r"refreshes is read-only\. Nothing was changed"):
        refresh(small, direct=True)
    (small / "archive/refreshes").chmod(0o755)


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("CREATE MACRO sum(a) AS 1", "needs: sum"),
        ("CREATE MACRO max(a, b) AS a", "needs: max"),
        ("DROP TABLE store.traffic", "store.traffic"),
        ("ALTER TABLE store.traffic ADD COLUMN note TEXT", r"store\.traffic.*was removed or altered"),
        ("CREATE UNIQUE INDEX mine ON store.traffic (network, year, service)", r"store\.traffic.*DROP INDEX"),
    ],
)
def test_a_change_that_would_spoil_the_views_is_named(small, statement, words):
    with duckdb.connect(small / "warehouse.duckdb") as connection:
        connection.execute(statement)
    with pytest.raises(RailriskError, match=words):
        refresh(write(small, {"inputs/traffic.csv": "network,year,train_km\nXX,2018,3e6\n"}), direct=True)


def test_a_warehouse_that_a_client_has_made_keeps_its_tables(tmp_path):
    with duckdb.connect(write(tmp_path, SMALL_INPUTS) / "warehouse.duckdb") as connection:
        connection.execute("CREATE TABLE kept AS SELECT 7")
    write(tmp_path, {".railrisk/reports.json": ""})
    assert refresh(tmp_path, direct=True).refresh_id == 1 and value(tmp_path, "FROM kept") == 7


@pytest.mark.parametrize("name", [b"a\xf1o", b"a\\b"])
def test_a_path_that_duckdb_cannot_open_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="Rename that folder"):
        refresh(write(tmp_path / os.fsdecode(name), SMALL_INPUTS), direct=True)


def test_the_doctor_reads_entries_and_suites_as_a_refresh_does(tmp_path):
    entry = '[[sources]]\npath = "inputs/share/km.csv"\ncolumns = { train_km = "Zugleistung" }'
    root = write(tmp_path / "own", SMALL_INPUTS | {"railrisk.toml": entry})
    share = write(tmp_path / "share", {"km.csv": "network,year,Zugleistung\nYY,2020,4000000\n"})
    (root / "inputs/share").symlink_to(share)
    assert not faults(root)
    (share / "km.csv").rename(share / "km (1).csv")
    found = faults(write(root, {"expectations/trafic.json": "{}", "expectations/traffic.json": "{"}))
    assert all(words in found for words in ("nearly its name", "Did you mean traffic", "not JSON"))


def test_settings_that_an_editor_saved_as_text_stop_the_refresh(small):
    (small / "railrisk.toml").unlink(missing_ok=True)
    with pytest.raises(InputError, match=r"railrisk\.toml\.txt: these settings would not be read"):
        refresh(write(small, {"railrisk.toml.txt": ""}), direct=True)


def test_unfinished_downloads_and_backups_are_not_read(small):
    names = ["new.csv.crdownload", "new.csv.part", "traffic.csv~", "traffic.BAK"]
    write(small, {f"inputs/{name}": "network,year,train_km\nYY,2021,40" for name in names})
    refresh(small, direct=True)
    assert value(small, "SELECT count(*) FROM traffic WHERE network = 'YY'") == 0
    assert value(small, "SELECT count(*) FROM quality_findings WHERE code = 'skipped_file'") == len(names)


def test_dropped_views_are_named_and_come_back(small):
    with duckdb.connect(small / "warehouse.duckdb") as connection:
        connection.execute("DROP SCHEMA history CASCADE; CREATE VIEW store.mine AS FROM store.traffic")
    with pytest.raises(RailriskError, match="writes the views again"):
        report(small)
    refresh(write(small, NEXT_YEAR), direct=True)
    assert value(small, "SELECT count(DISTINCT refresh_id) FROM history.traffic") == 2
