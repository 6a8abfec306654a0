"""The workbook and the export, read back by other libraries than those that wrote them."""

import csv
import json
from html import escape

import openpyxl
import pyarrow.parquet
import pytest
from support import railrisk, rows, write
from synthetic import deteriorating

from railrisk.domain.errors import InputError
from railrisk.domain.lazy import lazy_import
from railrisk.flows import export, query, refresh, report

frictionless = lazy_import("frictionless")

NAMES = ["<script>document.title='ran'</script>", "=1+1", "@SUM(A1)", "x'); DROP TABLE assets; --", "$a^{b$"]


@pytest.fixture(scope="module")
def oddly_named(tmp_path_factory):
    """Each of NAMES is a network with verdicts and rates, and an asset."""
    files = deteriorating(NAMES, NAMES)
    files["inputs/<b>casualties.csv"] = files.pop("inputs/casualties.csv")
    root = write(tmp_path_factory.mktemp("named"), files)
    refresh(root, direct=True)
    return root


def sheet_rows(workbook, title):
    header, *body = workbook[title].values
    return [dict(zip(header, row, strict=True)) for row in body]


def test_the_workbook_has_the_steps_with_typed_numbers(demo):
    workbook = openpyxl.load_workbook(demo / "reports/railrisk.xlsx")
    stored = query("SELECT * EXCLUDE (refresh_id) FROM safety_assessments ORDER BY ALL", demo).records()
    written = sheet_rows(workbook, "Assessment steps")
    assert len(written) == len(stored) > 0
    for row, expected in zip(written, stored, strict=True):
        for name in ("network", "assessment_year", "measure", "verdict", "step1_passed", "step4_passed"):
            assert row[name] == expected[name] and type(row[name]) is type(expected[name])
        average = expected["moving_average"]
        assert row["moving_average"] == (average and pytest.approx(average, rel=1e-15, abs=0))
    explained = {(row["sheet"], row["column"]) for row in sheet_rows(workbook, "Columns")}
    assert {("Assessment steps", name) for name in written[0]} <= explained


def test_frictionless_finds_the_export_valid(demo, tmp_path):
    descriptor = export(demo, out=tmp_path)
    outcome = frictionless.validate(descriptor)
    assert outcome.valid, outcome.flatten(["type", "note"])
    resources = {item["name"] for item in json.loads(descriptor.read_text())["resources"]}
    assert {name for (name,) in rows(demo, "SHOW TABLES")} <= resources
    rates = [rate for (rate,) in rows(demo, "SELECT rate_per_km FROM current_rates ORDER BY 1")]
    assert (
        sorted(pyarrow.parquet.read_table(tmp_path / "current_rates.parquet")["rate_per_km"].to_pylist())
        == rates
    )
    with (tmp_path / "current_rates.csv").open(newline="") as file:
        assert sorted(float(row["rate_per_km"]) for row in csv.DictReader(file)) == rates


def test_an_export_overwrites_no_file_of_the_user(small, tmp_path):
    write(tmp_path / "mine", {"traffic.csv": "mine"})
    with pytest.raises(InputError, match="would be overwritten"):
        export(small, out=tmp_path / "mine")
    with pytest.raises(InputError, match="taken for inputs"):
        export(small, out=small / "inputs" / "export")
    assert (tmp_path / "mine/traffic.csv").read_text() == "mine"


@pytest.mark.parametrize("full", [False, True])
def test_names_stay_text_in_the_report(oddly_named, chromium, full):
    shown = chromium(report(oddly_named, full=full).html, "--dump-dom")
    assert "<script" not in shown and "<b>casualties" not in shown and "<title>Railway risk report" in shown
    assert all(escape(name, quote=False) in shown for name in NAMES)


@pytest.mark.parametrize("name", NAMES[:1] + NAMES[3:4])
def test_any_name_can_select_a_network(oddly_named, name):
    files = report(oddly_named, network=name)
    assert files.html.parent.parent == oddly_named / "reports"
    assert {row["network"] for row in sheet_rows(openpyxl.load_workbook(files.workbook), "Verdicts")} == {
        name
    }


def test_names_stay_text_in_the_workbook(oddly_named):
    workbook = openpyxl.load_workbook(oddly_named / "reports/railrisk.xlsx")
    assert not [
        cell for sheet in workbook for row in sheet.iter_rows() for cell in row if cell.data_type == "f"
    ]
    assert {row["asset"] for row in sheet_rows(workbook, "Assets")} == set(NAMES)


def test_names_stay_text_in_csv_and_unchanged_in_parquet(oddly_named, tmp_path):
    assert railrisk("export", "-w", oddly_named, "--out", tmp_path).returncode == 0
    guarded = {f"'{name}" if name[0] in "=@" else name for name in NAMES}
    with (tmp_path / "assets.csv").open(newline="") as file:
        assert {row["asset"] for row in csv.DictReader(file)} == guarded
    assert set(pyarrow.parquet.read_table(tmp_path / "assets.parquet")["asset"].to_pylist()) == set(NAMES)
