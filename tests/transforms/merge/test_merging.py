"""Several sources for one table, and declared corrections."""

import re
from datetime import date

import polars as pl
import pytest
from computing import computed
from hypothesis import given
from hypothesis import strategies as st
from support import rows, write

from railrisk.domain.errors import InputError
from railrisk.domain.settings import Settings
from railrisk.domain.tables import INPUT_TABLES
from railrisk.domain.validation import parse
from railrisk.flows import refresh
from railrisk.transforms.merge.candidates import candidates
from railrisk.transforms.merge.merge import merge
from railrisk.transforms.read.frames import stack
from railrisk.transforms.read.reading import Reading

TRAFFIC = {
    "inputs/old [1].csv": "network,year,train_km,passenger_km\nAA,2019,100,7\nAA,2020,200,8\n",
    "inputs/new.csv": "network,year,train_km,passenger_km\nAA,2019,100,\nAA,2020,110,\nAA,2021,120,9\n",
}
NEW_WINS = '[[sources]]\npath = "inputs/new.csv"\npriority = 1\n'


def merged(name, files):
    """`files` maps a name to its priority and rows."""
    table, readings = INPUT_TABLES[name], {}
    for file, (_, records) in files.items():
        frame = pl.DataFrame(records, schema=stack(table, []).schema)
        frame = frame.with_columns(source_file=pl.lit(file), source_row=pl.int_range(pl.len()))
        readings[len(readings)] = Reading(file, name, frame, {})
    settings = parse(
        Settings, {"sources": [{"path": file, "priority": item[0]} for file, item in files.items()]}
    )
    return merge(table, candidates(table, readings, settings))


def record(identifier, **values):
    return {
        "network": "AA",
        "incident_id": identifier,
        "date": date(2020, 1, 1),
        "event_type": "fire",
        "service": "all",
    } | values


def correction(**keys):
    keys = {
        "table": "traffic",
        "network": "AA",
        "year": 2020,
        "column": "train_km",
        "reason": "Typing error.",
    } | keys
    return "[[corrections]]\n" + "".join(f"{key} = {value!r}\n" for key, value in keys.items())


def test_a_tie_stops_the_refresh_and_prints_lines_that_settle_it(tmp_path):
    with pytest.raises(InputError, match="AA / 2020 / all") as error:
        refresh(write(tmp_path, TRAFFIC), direct=True)
    write(tmp_path, {"railrisk.toml": re.search(r"(?s)\[\[sources\]\].*", str(error.value))[0]})
    refresh(tmp_path, direct=True)

    assert rows(tmp_path, "SELECT year, train_km, passenger_km FROM traffic ORDER BY 1") == [
        (2019, 100, 7),
        (2020, 110, 8),
        (2021, 120, 9),
    ]
    origins = "SELECT column_name, source_file, source_row FROM value_origins WHERE year = 2020 ORDER BY 1"
    assert rows(tmp_path, origins) == [
        ("passenger_km", "inputs/old [1].csv", 3),
        ("train_km", "inputs/new.csv", 3),
    ]
    assert rows(tmp_path, "SELECT year, value, source_row, used_value, used_file FROM overruled_values") == [
        (2020, "200", 3, "110", "inputs/new.csv")
    ]
    assert rows(tmp_path, "SELECT rows_read, rows_merged, rows_kept FROM source_files ORDER BY path") == [
        (3, 0, 3),
        (2, 2, 0),
    ]
    scope = "SELECT table_name, column_name, network, year, service FROM quality_findings WHERE code = 'sources_disagree'"
    assert rows(tmp_path, scope) == [("traffic", "train_km", "AA", 2020, "all")]


def test_a_bad_value_is_refused_even_if_it_would_lose(tmp_path):
    files = TRAFFIC | {"inputs/old [1].csv": "network,year,train_km\nAA,2020,-1\n", "railrisk.toml": NEW_WINS}
    with pytest.raises(InputError, match="must be above zero"):
        refresh(write(tmp_path, files), direct=True)


def test_scaling_does_not_make_equal_values_differ():
    key = {"network": "AA", "year": 2020, "service": "all"}
    assert 4.1 * 1e6 != 4100 * 1e3
    result = merged(
        "traffic", {"a": (0, [key | {"train_km": 4.1 * 1e6}]), "b": (0, [key | {"train_km": 4100 * 1e3}])}
    )
    assert (result.rows.height, result.conflicts.height) == (1, 0)


def test_repeated_records_merge_and_fill_each_others_gaps():
    first = [record("1", killed=1), record("2"), record("2"), record("3", killed=0)]
    result = merged(
        "incidents",
        {"a": (1, first), "b": (0, [record("1", killed=2, service="freight", damage=5.0), record("2")])},
    )
    assert result.rows.sort("incident_id").select("service", "killed", "damage", "source_file").rows() == [
        ("freight", 1, 5.0, "a"),
        ("all", None, None, "a"),
        ("all", 0, None, "a"),
    ]
    assert result.overruled.select("row_key", "column_name", "value").rows() == [("AA / 1", "killed", "2")]
    assert result.origins.filter(source_file="b")["column_name"].to_list() == ["damage", "service"]


CELL = st.sampled_from([None, 1, 2])
FILE = st.tuples(st.integers(0, 2), st.lists(st.tuples(st.sampled_from("xyz"), CELL, CELL), max_size=4))


@given(st.lists(FILE, min_size=1, max_size=4))
def test_merging_follows_its_rule_in_any_order(files):
    """The rule, written out: of the known values for a cell, those of the highest priority."""
    best = {}
    for priority, lines in files:
        for identifier, *cells in lines:
            for at, cell in enumerate(cells):
                best.setdefault((identifier, at), []).append((cell is not None, priority, cell))
    best = {
        key: {item[2] for item in items if item[:2] == max(other[:2] for other in items)}
        for key, items in best.items()
    }

    for step in (1, -1):
        named = {
            f"file {number}": (
                priority,
                [record(name, killed=killed, seriously_injured=hurt) for name, killed, hurt in lines[::step]],
            )
            for number, (priority, lines) in enumerate(files[::step])
        }
        result = merged("incidents", named)
        assert result.conflicts.select("row_key", "column_name").unique().height == sum(
            len(cells) > 1 for cells in best.values()
        )
        assert result.rows.height == len(best) / 2
        for name, *cells in result.rows.select("incident_id", "killed", "seriously_injured").rows():
            assert all(cell in best[name, at] for at, cell in enumerate(cells))


def test_corrections_apply_or_say_why_not(tmp_path):
    corrections = [
        correction(was=110, value=111),
        correction(was=200, value=201),
        correction(year=2019, was=99, value=98),
        correction(year=1999, was=1, value=2),
        correction(year=2021, was=120, value="missing"),
        correction(year=2021, column="vehicle_km", was="missing", value=5),
    ]
    refresh(write(tmp_path, TRAFFIC | {"railrisk.toml": NEW_WINS + "".join(corrections)}), direct=True)
    assert rows(tmp_path, "SELECT train_km, vehicle_km FROM traffic ORDER BY year") == [
        (100, None),
        (111, None),
        (None, 5),
    ]
    assert rows(tmp_path, "SELECT correction FROM corrections WHERE is_applied ORDER BY 1") == [
        (1,),
        (5,),
        (6,),
    ]
    assert rows(tmp_path, "SELECT correction FROM value_origins WHERE correction IS NOT NULL ORDER BY 1") == [
        (1,),
        (6,),
    ]
    stale = rows(
        tmp_path,
        "SELECT regexp_extract(message, 'applies: (.*?)\\.', 1) FROM quality_findings WHERE code = 'stale_correction' ORDER BY message",
    )
    assert stale == [
        ("a file of higher priority says 111",),
        ("the files now say 100",),
        ("no file has that row",),
    ]


def test_a_correction_can_settle_a_tie_or_mend_a_record(tmp_path):
    files = {
        "inputs/a.csv": "network,incident_id,date,event_type,killed\nAA,1,2020-01-01,fire,1\nAA,1,2020-01-01,fire,11\nAA,2,1020-05-05,fire,0\n",
        "railrisk.toml": """corrections = [
            { table = "incidents", network = "AA", incident_id = "1", column = "killed", was = 11, value = 1, reason = "Typed twice." },
            { table = "incidents", network = "AA", incident_id = "2", column = "date", was = 1020-05-05, value = 2020-05-05, reason = "Century." },
        ]""",
    }
    computed(tmp_path, files)
    assert rows(tmp_path, "SELECT year(date), killed FROM incidents ORDER BY incident_id") == [
        (2020, 1),
        (2020, 0),
    ]


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"table": "trafic"}, "Did you mean traffic"),
        ({"column": "trainkm"}, "Did you mean train_km"),
        ({"year": None}, "Give exactly these: network, year, service"),
        ({"event_type": "fire"}, "Give exactly these"),
        ({"value": "many"}, "does not fit"),
        ({"value": True}, "does not fit"),
        ({"value": 0}, "cannot be 0"),
        ({"value": 1}, "are the same"),
        ({"reason": " "}, "reason"),
    ],
)
def test_a_correction_must_name_one_cell_and_fit_it(keys, complaint):
    entry = {
        "table": "traffic",
        "network": "AA",
        "year": 2020,
        "column": "train_km",
        "was": 1,
        "value": 2,
        "reason": "Why.",
    }
    with pytest.raises(InputError, match=complaint):
        parse(Settings, {"corrections": [entry | keys]})
