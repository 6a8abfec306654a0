"""The input tables, from files to yearly totals."""

import io

import polars as pl
import pytest
from support import rows, value, write

from railrisk.domain.errors import InputError
from railrisk.domain.tables import INPUT_TABLES
from railrisk.flows import inspect_file, refresh
from railrisk.transforms.check.gate import check_table
from railrisk.transforms.check.rules import check_rows

FILES = {
    "incidents": """network,incident_id,date,event_type,service,killed,seriously_injured,on_switch
GR,007,2018-03-01,derailment,passenger,0,0,true
GR,008,2018-04-01,derailment,freight,1,0,false
GR,009,2020-05-01,fire,passenger,0,0,
""",
    "incident_counts": """network,year,event_type,service,events
AA,2020,fire,passenger,1
AA,2020,fire,freight,2
AA,2020,fire,all,9
AA,2020,collision,passenger,1
AA,2020,collision,freight,2
AA,2020,derailment,passenger,5
AA,2020,derailment,freight,
""",
    "traffic": """network,year,service,train_km,passenger_km
AA,2020,passenger,100,5000
AA,2020,freight,50,
AA,2021,passenger,100,
EL,2019,all,400,
""",
    "casualties": "network,year,person_category,killed,seriously_injured\n"
    + "".join(
        f"AA,2020,{kind},1,2\n"
        for kind in ("passenger", "employee", "level_crossing_user", "unauthorised", "other")
    )
    + "AA,2021,passenger,1,2\n",
    "accident_casualties": "network,incident_id,date,person_category,killed,seriously_injured\nAA,1,2020-01-01,passenger,1,0\n",
    "segment_traffic": "network,year,operator,track_type,train_km\nAA,2020,Alder,main,90\nAA,2020,Birch,other,60\n",
    "indicators": "network,year,indicator,value\nAA,2020,suicides,12\nAA,2020,broken_rails,5\n",
    "reference_values": "network,measure,value,first_year\nAA,1.1,2.5e-8,2012\nAA,2,1e-8,2012\n",
    "infrastructure": "network,year,track_km,level_crossings\nAA,2020,1200.5,30\n",
    "breakdowns": "network,event_type,service,dimension,value,first_year,last_year,events\nAA,fire,all,serious,yes,2001,2020,3\n",
}


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    root = write(
        tmp_path_factory.mktemp("tables"), {f"inputs/{name}.csv": text for name, text in FILES.items()}
    )
    refresh(root, direct=True)
    return root


@pytest.mark.parametrize("name", INPUT_TABLES)
def test_csv_and_parquet_give_the_same_rows(workspace, tmp_path, name):
    identifiers = {"incident_id": pl.String} if "incident_id" in FILES[name] else {}
    typed = pl.read_csv(io.StringIO(FILES[name]), try_parse_dates=True, schema_overrides=identifiers)
    typed.write_parquet(tmp_path / "file.parquet")
    (from_parquet,), (from_csv,) = (
        inspect_file(tmp_path / "file.parquet"),
        inspect_file(workspace / f"inputs/{name}.csv"),
    )
    columns = INPUT_TABLES[name].column_names
    assert from_parquet.table == from_csv.table == name
    assert from_parquet.rows.select(columns).equals(from_csv.rows.select(columns))
    assert (
        value(workspace, f"SELECT count(*) FROM {name} WHERE source_file = 'inputs/{name}.csv'")
        == typed.height
    )


def test_identifiers_stay_text_and_country_aliases_are_resolved(workspace):
    assert rows(workspace, "SELECT network, min(incident_id) FROM incidents GROUP BY 1") == [("EL", "007")]


def test_a_covered_year_without_a_record_is_a_zero(workspace):
    counts = "SELECT year, events FROM yearly_counts WHERE network = 'EL' AND service = 'all' AND event_type = '{}' ORDER BY 1"
    assert rows(workspace, counts.format("derailment")) == [(2018, 2), (2019, 0), (2020, 0)]
    assert rows(workspace, counts.format("all")) == [(2018, 2), (2019, 0), (2020, 1)]
    assert rows(workspace, counts.format("collision")) == []


def test_a_total_is_reported_or_comes_from_complete_parts(workspace):
    totals = "SELECT event_type, events, basis FROM yearly_counts WHERE network = 'AA' AND service = 'all' ORDER BY 1"
    assert rows(workspace, totals) == [("collision", 3, "parts"), ("fire", 9, "reported")]
    traffic = (
        "SELECT year, quantity, km FROM yearly_traffic WHERE network = 'AA' AND service = 'all' ORDER BY ALL"
    )
    assert rows(workspace, traffic) == [(2020, "passenger_km", 5000), (2020, "train_km", 150)]
    people = "SELECT year, quantity, people FROM yearly_casualties WHERE person_category = 'all' ORDER BY ALL"
    assert rows(workspace, people) == [(2020, "killed", 5), (2020, "seriously_injured", 10)]


def test_breakdowns_are_derived_from_records(workspace):
    derived = "SELECT value, events FROM breakdowns WHERE network = 'EL' AND dimension = 'on_switch' AND service = 'freight' ORDER BY 1"
    assert rows(workspace, derived) == [("false", 1), ("true", 0)]


def test_events_without_exposure_are_a_finding(workspace):
    findings = (
        "SELECT count(*) FROM quality_findings WHERE code = 'events_without_exposure' AND network = 'EL'"
    )
    assert value(workspace, findings) > 0


def test_the_gate_names_each_row_that_breaks_a_rule(workspace):
    table = INPUT_TABLES["incident_counts"]
    (reading,) = inspect_file(workspace / "inputs/incident_counts.csv")
    broken = reading.rows.with_columns(
        year=pl.Series([20, 2001, 2002, None, 2004, 2005, 2006]),
        event_type=pl.Series(["fire", "flood", None, "fire", "fire", "fire", "fire"]),
        events=pl.Series([1, 1, 1, 1, -1, None, 0]),
    )
    problems = check_table(table, broken)
    assert problems == check_rows(table, broken)
    assert sorted(problem.row for problem in problems) == [2, 3, 4, 5, 6]


def test_a_repeated_key_with_another_value_stops_the_refresh(tmp_path):
    write(tmp_path, {"inputs/traffic.csv": "network,year,train_km\nAA,2020,1\nAA,2020,2\n"})
    with pytest.raises(InputError, match="row 2"):
        refresh(tmp_path, direct=True)


def test_overlapping_breakdown_periods_are_refused(tmp_path):
    write(tmp_path, {"b.csv": FILES["breakdowns"] + "AA,fire,all,serious,true,2001,2021,4\n"})
    with pytest.raises(InputError, match="overlaps"):
        inspect_file(tmp_path / "b.csv")
