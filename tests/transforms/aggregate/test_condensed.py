"""Condensed records give the results that single ones give. All records here are synthetic."""

from datetime import date, timedelta
from random import Random

from computing import computed
from support import rows

from railrisk.flows.stages import records
from railrisk.sql.verifying import compare_refreshes

CHOICES = {
    "event_type": ["fire", "derailment"],
    "service": ["passenger", "freight", ""],
    "killed": ["0", "0", "0", "2"],
    "seriously_injured": ["0", "0", "1", ""],
    "damage": ["0", "10.25", "200000", ""],
    "traffic_stop_hours": ["1", "7", ""],
    "on_switch": ["true", "false"],
    "track_type": ["main", "other", ""],
}
SETTINGS = """
[significance]
enabled = true
networks = ["IT"]
[[sources]]
path = "inputs/causes.csv"
scale.train_km = 2
"""


def listing(network, choices):
    """From the middle of 2018 to the end of 2020, with some records twice."""
    random = Random(1)
    lines = [
        f"{network},{number},{date(2018, 7, 1) + timedelta(number % 915)},"
        + ",".join(map(random.choice, choices.values()))
        for number in range(2000)
    ]
    return "\n".join([f"network,incident_id,date,{','.join(choices)}", *lines, *lines[:9]])


def test_every_table_is_the_same(tmp_path, monkeypatch):
    files = {
        "railrisk.toml": SETTINGS,
        "inputs/causes.csv": listing("IT", CHOICES | {"cause": ["axle", "Rail break", ""]}),
        "inputs/operators.csv": listing("FR", CHOICES | {"operator": ["A", "B"], "seriously_injured": "01"}),
        "inputs/both.csv": listing("DE", CHOICES | {"operator": ["A", "B"], "cause": ["axle"]}),
        "inputs/casualties.csv": "network,year,person_category,killed,seriously_injured\nIT,2020,all,1,1\n",
    }
    single = computed(tmp_path / "single", files)
    written = []
    monkeypatch.setattr(records, "FEWEST_CONDENSED", 1)
    monkeypatch.setattr(
        records, "write_rows", lambda *given, write=records.write_rows: written.append(write(*given))
    )
    condensed = computed(tmp_path / "condensed", files)
    assert len(written) == 2  # a file with both causes and operators stays as it is
    checks = compare_refreshes(single / "warehouse.duckdb", 1, condensed / "warehouse.duckdb")
    assert [check for check in checks if check.rows_lost or check.rows_gained] == []
    assert rows(
        condensed, "SELECT count(*) > 0 FROM safety_indicators WHERE indicator = 'killed_in_fires'"
    ) == [(True,)]
