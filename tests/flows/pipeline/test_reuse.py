"""What has not changed is neither parsed nor stored again, and no order of files or rows changes a number."""

import random
import shutil

import pytest
from support import NEXT_YEAR, SMALL_INPUTS, refresh_tables, rows, value, write

from railrisk.flows.runtime import cache
from railrisk.sql.verifying import compare_refreshes
from railrisk.transforms.read import batches

HEADER = "network,incident_id,date,event_type,service,killed,cause\n"
RECORDS = [
    f"YY,{n},{2011 + n % 10}-{1 + n % 12:02}-15,{('fire', 'derailment', 'collision')[n % 7 % 3]},"
    f"{('passenger', 'freight')[n % 11 % 2]},{n % 2},{('axle', 'rail')[n % 3 % 2]}\n"
    for n in range(200)
]
TRAFFIC = [
    f"YY,{year},{service},{1e6 + year * 0.1}\n"
    for year in range(2011, 2021)
    for service in ("passenger", "freight")
]
TRAFFIC_HEADER = "network,year,service,train_km\n"


@pytest.fixture
def parsed(monkeypatch):
    """The files that are parsed from now on."""
    labels, read_file = [], cache.read_file
    monkeypatch.setattr(cache, "read_file", lambda *given: labels.append(given[1]) or read_file(*given))
    return labels


def stored_rows(workspace):
    tables = rows(workspace, "SELECT table_name FROM duckdb_tables() WHERE schema_name = 'store'")
    counts = (f"SELECT '{name}', count(*) FROM store.{name}" for (name,) in tables)
    return dict(rows(workspace, " UNION ALL ".join(counts)))


def test_only_what_is_new_is_parsed_and_stored(tmp_path, parsed):
    refresh_tables(write(tmp_path, SMALL_INPUTS | {"inputs/records.csv": HEADER + "".join(RECORDS)}))
    first = stored_rows(tmp_path)
    parsed.clear()
    refresh_tables(tmp_path)
    grown = {name for name, count in stored_rows(tmp_path).items() if count != first[name]}
    assert grown == {"refreshes", "parts"} and not parsed

    refresh_tables(write(tmp_path, NEXT_YEAR))
    assert parsed == list(NEXT_YEAR)
    third = stored_rows(tmp_path)
    assert (third["incidents"], third["incident_counts"], third["traffic"]) == (200, 4, 4)
    assert value(tmp_path, "SELECT count(*) FROM history.incidents") == 3 * 200


def test_a_new_mapping_or_a_damaged_cache_has_the_file_parsed_again(small, parsed):
    write(small, {"railrisk.toml": '[[sources]]\npath = "inputs/traffic.csv"\nscale.train_km = 2\n'})
    refresh_tables(small)
    assert parsed == ["inputs/traffic.csv"] and value(small, "SELECT max(train_km) FROM traffic") == 4e6

    for path in (small / ".railrisk/cache/readings").rglob("*.parquet"):
        path.write_bytes(path.read_bytes().replace(b"XX", b"ZZ") + b" ")
    refresh_tables(write(small, NEXT_YEAR))
    assert len(parsed) == 5 and rows(small, "SELECT DISTINCT network FROM annual_rates") == [("XX",)]


def test_batches_give_the_same_warehouse(tmp_path, monkeypatch):
    files = {
        "inputs/a.csv": HEADER + "".join(RECORDS + RECORDS[:3]),
        "inputs/b.csv": HEADER + "".join(RECORDS[190:]) + "YY,7,2018-08-15,fire,freight,5,\n",
        "railrisk.toml": '[significance]\nenabled = true\n[[sources]]\npath = "inputs/b.csv"\npriority = 1\n'
        '[[corrections]]\ntable = "incidents"\nnetwork = "YY"\nincident_id = "100"\ncolumn = "killed"\n'
        'was = 0\nvalue = 9\nreason = "synthetic"\n',
    }
    refresh_tables(whole := write(tmp_path / "whole", files))
    monkeypatch.setattr(batches, "BATCH_BYTES", 2000)
    refresh_tables(batched := write(tmp_path / "batched", files))
    assert len(list(batched.rglob("*.parquet"))) > len(list(whole.rglob("*.parquet")))
    checks = compare_refreshes(whole / "warehouse.duckdb", 1, batched / "warehouse.duckdb")
    assert [item.table for item in checks if item.rows_lost or item.rows_gained] == []
    # Of 200 records, every other has one death; number 7 has 5 in place of 1, and number 100 has 9.
    assert rows(batched, "SELECT count(*), sum(killed) FROM incidents") == [(200, 100 + 4 + 9)]


RESULTS = (
    *("annual_rates", "rate_trends", "rate_backtests", "national_reference_values", "common_safety_targets"),
    *("safety_assessments", "safety_verdicts", "safety_outlook", "risk_results", "risk_scenarios"),
)


def test_any_order_of_files_and_rows_gives_the_same_numbers(own_demo, tmp_path):
    files = {
        "inputs/records.csv": HEADER + "".join(RECORDS),
        "inputs/km.csv": TRAFFIC_HEADER + "".join(TRAFFIC),
    }
    shuffled, chance = shutil.copytree(write(own_demo, files), tmp_path / "shuffled"), random.Random(1)
    for path in sorted((shuffled / "inputs").rglob("*.csv")):
        header, *lines = path.read_text().splitlines(keepends=True)
        chance.shuffle(lines)
        path.unlink()
        path.with_name(f"{chance.randrange(10**6)}_{path.name}").write_text(header + "".join(lines))
    for workspace in (own_demo, shuffled):
        refresh_tables(workspace)
    for table in RESULTS:
        query = f"SELECT * FROM {table} ORDER BY ALL"
        assert rows(shuffled, query) == rows(own_demo, query) != [], table
