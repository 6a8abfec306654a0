import json
from datetime import date

import polars as pl
import pytest
from polars.testing import assert_frame_equal
from support import NEXT_YEAR, published, refresh_tables, rows, write

from railrisk.domain.errors import InputError, RailriskError
from railrisk.flows import data_docs, rebuild, refresh
from railrisk.flows.pipeline.runner import run_stages
from railrisk.flows.stages import check
from railrisk.sql.schema import view_queries
from railrisk.sql.snapshot import open_snapshot
from railrisk.sql.views_in_memory import rows_of
from railrisk.transforms.expectations.own import PARTS_ADD_UP, result_expectations
from railrisk.transforms.expectations.suites import read_suite, run_suite


def suite(*entries):
    return json.dumps(
        {"name": "synthetic", "expectations": [{"type": kind, "kwargs": given} for kind, given in entries]}
    )


AT_MOST = suite(
    ("expect_column_values_to_be_between", {"column": "train_km", "max_value": 1.5e6}),
    ("expect_table_row_count_to_be_between", {"min_value": 1}),
)


def test_a_users_suite_is_recorded_and_is_not_run_again_on_an_unchanged_table(small, monkeypatch):
    results = "SELECT table_name, success, unexpected_count FROM expectation_results WHERE origin = 'user' ORDER BY number"
    summary = refresh(write(small, {"expectations/traffic.json": AT_MOST}), direct=True)
    assert rows(small, results) == [("traffic", False, 1), ("traffic", True, None)]
    assert any("1 row of traffic failed" in text for text in summary.findings)
    assert "traffic-user" in data_docs(small).read_text()

    monkeypatch.setattr(check, "run_suite", lambda *_: pytest.fail("it ran again"))
    refresh(write(small, {"inputs/more.csv": NEXT_YEAR["inputs/counts_2021.csv"]}), direct=True)
    assert rows(small, results) == [("traffic", False, 1), ("traffic", True, None)]


def test_suites_on_the_tables_that_are_complete_last(small):
    def allowing(column, *values):
        return suite(("expect_column_values_to_be_in_set", {"column": column, "value_set": values}))

    files = {
        "inputs/jump.csv": "network,year,train_km\nYY,2018,1e6\nYY,2019,1e6\nYY,2020,9e6\n",
        "expectations/quality_issues.json": allowing("status", "known"),
        "expectations/expectation_results.json": allowing("success", True),
        "expectations/quality_findings.json": suite(
            ("expect_column_values_to_not_be_in_set", {"column": "code", "value_set": ["expectation_failed"]})
        ),
    }
    results = (
        "SELECT unexpected_count FROM expectation_results WHERE origin = 'user' ORDER BY table_name DESC"
    )
    refresh_tables(write(small, files))  # the jump of XX is known, and that of YY is new
    assert rows(small, results) == [(1,), (2,), (1,)]  # each failure is seen by the later suites
    assert rebuild(directory=small).is_identical
    refresh_tables(small)  # now both are known
    assert rows(small, results) == [(0,), (0,), (0,)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{", "not JSON"),
        ("[]", "not a suite"),
        (
            suite(("expect_column_max_to_be_between", {"column": "a", "max_value": {"$PARAMETER": "m"}})),
            "suite_parameters",
        ),
        (suite(("expect_miracles", {})), "not a valid expectation"),
        (suite(("expect_column_values_to_not_be_null", {"column": "km"})), "cannot be run"),
        (
            suite(
                (
                    "expect_column_values_to_not_be_null",
                    {"column": "a", "row_condition": "a > 1", "condition_parser": "pandas"},
                )
            ),
            "as code",
        ),
    ],
)
def test_a_wrong_suite_is_explained(tmp_path, text, words):
    with pytest.raises(InputError, match=f"suite.json.*{words}"):
        run_suite(
            read_suite(write(tmp_path, {"s": text}) / "s", "suite.json"),
            pl.DataFrame({"a": [1]}),
            "suite.json",
        )


def test_polars_and_great_expectations_find_the_same_rows():
    table = pl.DataFrame(
        {
            "a": [1, 1, 2, 3],
            "b": ["x", "x", "x", "x"],
            "share_lower": [0.1, 0.6, None, 0.5],
            "share": 0.5,
            "share_upper": [0.4, 0.9, None, 0.5],
        }
    )
    own = [
        *result_expectations("synthetic", table.columns, ["a", "b"]),
        *result_expectations("synthetic", [], ["b"]),
    ]
    assert (
        [item.unexpected(table).height for item in own]
        == [count for _, count in run_suite(own, table, "own")]
        == [2, 1, 1, 4]
    )


def test_a_summed_total_must_equal_its_parts():
    table = pl.DataFrame(
        {
            "service": ["passenger", "freight", "all"],
            "km": [1.0, 2.0, 3.5],
            "basis": ["reported", "reported", "parts"],
        }
    )
    table = table.with_columns(network=pl.lit("XX"), is_partial=False)
    (rule,) = result_expectations("yearly_traffic", table.columns, [])
    assert rule.type == PARTS_ADD_UP and rule.unexpected(table).height == 1
    assert rule.unexpected(table.with_columns(km=pl.Series([1.0, 2.0, 3.0]))).is_empty()


def test_a_repeated_key_in_a_result_stops_the_refresh(small):
    def twice(stage, run):
        for _ in range(2 if stage.name == "rates" else 1):
            stage.step(run)

    before = published(write(small, NEXT_YEAR))
    with pytest.raises(RailriskError, match="annual_rates failed expect_compound_columns_to_be_unique"):
        run_stages(small, "direct", twice)
    assert published(small) == before


def test_a_suite_sees_dates_and_whole_numbers_as_the_warehouse_has_them(tmp_path):
    table = pl.DataFrame({"date": [date(2019, 12, 31), date(2020, 1, 1)], "killed": [1, None]})
    text = suite(
        ("expect_column_values_to_be_between", {"column": "date", "min_value": "2020-01-01"}),
        ("expect_column_values_to_be_of_type", {"column": "killed", "type_": "int"}),
        ("expect_column_values_to_match_regex", {"column": "killed", "regex": "^[0-9]+$"}),
        ("expect_column_values_to_not_be_null", {"column": "killed", "include_config": True}),
    )
    entries = read_suite(write(tmp_path, {"s": text}) / "s", "s")
    assert run_suite(entries, table, "s") == [(False, 1), (True, 0), (True, 0), (False, 1)]


def test_a_suite_sees_the_rows_that_the_view_will_have(demo):
    with open_snapshot(demo / "warehouse.duckdb") as snapshot:
        for view in view_queries():
            ours, stored = rows_of(view, snapshot.table, snapshot.refresh()["settings"]), snapshot.table(view)
            assert_frame_equal(ours, stored, check_row_order=False)
