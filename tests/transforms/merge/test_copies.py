"""Leaving out exact copies by their hashes gives what the merge gives. All records here are synthetic."""

import pytest
from computing import computed
from support import rows, write

from railrisk.domain.errors import InputError
from railrisk.flows import refresh
from railrisk.sql.verifying import compare_refreshes
from railrisk.transforms.merge import record_triage

HEADER = "network,incident_id,date,event_type,killed,cause\n"
SETTINGS = """
[[sources]]
path = "inputs/c.csv"
priority = 1
[[corrections]]
table = "incidents"
network = "IT"
incident_id = "25"
column = "killed"
was = 1
value = 3
reason = "Synthetic."
"""


def listing(numbers, cause="axle"):
    return "".join(f"IT,{n},{2015 + n // 12}-{1 + n % 12:02}-15,fire,{n % 2},{cause}\n" for n in numbers)


FILES = {
    "railrisk.toml": SETTINGS,
    "inputs/a.csv": HEADER + listing([*range(40), 3, 3]) + listing([50], cause=""),
    "inputs/b.csv": HEADER + listing(range(20, 70)),
    "inputs/c.csv": HEADER + listing(range(30, 35)) + listing([36], cause="wheel"),
    "inputs/d.csv": HEADER + listing(range(5)),
}


def test_every_table_is_the_same(tmp_path, monkeypatch):
    merged = computed(tmp_path / "merged", FILES)
    monkeypatch.setattr(record_triage, "MOST_SHARED_KEYS", 0)
    hashed = computed(tmp_path / "hashed", FILES)
    checks = compare_refreshes(merged / "warehouse.duckdb", 1, hashed / "warehouse.duckdb")
    assert [check for check in checks if check.rows_lost or check.rows_gained] == []
    assert rows(hashed, "SELECT rows_kept FROM source_files ORDER BY path") == [(35,), (29,), (6,), (0,)]


def test_copies_that_differ_are_still_a_conflict(tmp_path, monkeypatch):
    monkeypatch.setattr(record_triage, "MOST_SHARED_KEYS", 0)
    write(tmp_path, FILES | {"inputs/d.csv": HEADER + listing([4], cause="wheel")})
    with pytest.raises(InputError, match="wheel"):
        refresh(tmp_path, direct=True)
