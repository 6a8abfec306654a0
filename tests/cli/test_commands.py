import json
import os
import re
import shutil
import tomllib

import pytest
from support import listing_imports, railrisk, write

from railrisk.domain.settings import Settings
from railrisk.domain.validation import parse

HEAVY = {
    "prefect",
    "great_expectations",
    "polars",
    "duckdb",
    "sklearn",
    "scipy",
    "matplotlib",
    "numpy",
    "pandas",
}


def imports_in(stderr):
    return set(re.findall(r"\| +(\w+)", stderr))


@pytest.mark.parametrize("command", ["", "demo", "init", "refresh", "query", "inspect", "risk"])
def test_help_loads_no_heavy_library(command):
    result = railrisk(*command.split(), "--help", env=listing_imports(), check=True)
    imported = imports_in(result.stderr)
    assert "Usage" in result.stdout and "typer" in imported and not imported & HEAVY


def test_the_direct_demo_prints_its_results_without_importing_prefect(demo_command):
    stdout, stderr = ((demo_command / name).read_text(encoding="utf-8") for name in ("stdout", "stderr"))
    imported = imports_in(stderr)
    assert "polars" in imported and "prefect" not in imported
    assert "Checking inputs" in stderr
    rates = re.findall(r"^IT-RFI +(\w+) +(\w+)", stdout, flags=re.MULTILINE)
    by_service = [
        (event, service) for event in ("derailment", "fire") for service in ("passenger", "freight")
    ]
    assert {("collision", "all"), *by_service} <= set(rates) and " 4.65 " in stdout
    assert "per billion train-km" in stdout
    tunnel = stdout.partition("Murano (")[2].partition("\n\n")[0]
    assert len(re.findall(r"^(?:derailment|collision|fire)\w*_per_year", tunnel, flags=re.MULTILINE)) == 6
    assert "probable deterioration" in stdout


def test_the_demo_keeps_out_of_a_folder_with_other_files(tmp_path):
    result = railrisk("demo", write(tmp_path, {"mine.txt": "x"}), "--direct")
    assert result.returncode == 2 and [path.name for path in tmp_path.iterdir()] == ["mine.txt"]


def test_init_writes_valid_settings_and_overwrites_nothing(tmp_path):
    assert railrisk("init", tmp_path).returncode == 0
    text = (tmp_path / "railrisk.toml").read_text()
    assert parse(Settings, tomllib.loads(text)) == Settings()
    uncommented = re.sub(r"^# (?=\[|\w+ = )", "", text, flags=re.MULTILINE)
    assert parse(Settings, tomllib.loads(uncommented)).sources
    write(tmp_path, {"railrisk.toml": "# mine"})
    assert railrisk("init", tmp_path).returncode == 0
    assert (tmp_path / "railrisk.toml").read_text() == "# mine"
    result = railrisk("refresh", tmp_path, "--direct")
    assert result.returncode == 2 and "no input files" in result.stderr


def test_query_formats(small):
    sql = "SELECT 1.5 AS n, '=1+1 [red]' AS t, DATE '2020-01-02' AS d, NULL AS x"
    printed = {
        name: railrisk("query", sql, "-w", small, "--format", name).stdout
        for name in ("json", "csv", "table")
    }
    assert json.loads(printed["json"]) == [{"n": 1.5, "t": "=1+1 [red]", "d": "2020-01-02", "x": None}]
    assert printed["csv"] == "n,t,d,x\n1.5,'=1+1 [red],2020-01-02,\n"
    assert "=1+1 [red]" in printed["table"]


def test_a_wide_result_fits_the_terminal_and_loses_nothing(small):
    printed = railrisk("query", "FROM current_rates", "-w", small).stdout
    (reason,) = railrisk(
        "query", "SELECT reason FROM current_rates", "-w", small, "--wide"
    ).stdout.splitlines()[2:]
    assert max(map(len, printed.splitlines())) <= shutil.get_terminal_size((120, 24)).columns
    assert re.search(r"^event_type +fire$", printed, re.MULTILINE) and reason in " ".join(printed.split())


def test_inspect_prints_rows_on_stdout_and_the_dialect_on_stderr(small):
    result = railrisk("inspect", small / "inputs/counts.csv", "--format", "json")
    first = {"network": "XX", "year": 2018, "event_type": "fire", "service": "all", "events": 4}
    assert first.items() <= json.loads(result.stdout)[0].items()
    assert "incident_counts" in result.stderr and "utf-8" in result.stderr


def test_risk_uses_the_workspace_that_holds_the_file(demo, tmp_path):
    result = railrisk(
        "risk", demo / "assets/murano.toml", "--format", "json", "--report", tmp_path / "out.html"
    )
    printed = json.loads(result.stdout)
    assert {
        "asset",
        "kind",
        "verdict",
        "indicators",
        "scenarios",
        "fn_curve",
        "assumptions",
    } <= printed.keys()
    assert printed["indicators"]["fire_freight_per_year"] == pytest.approx(3.11e-5, rel=0.02)  # published
    assert "Murano" in (tmp_path / "out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["query", "SELECT 1"], "no warehouse"),
        (["refresh", "--direct"], "not a workspace"),
        (["inspect", "absent.csv"], "absent.csv"),
        (["risk", "absent.toml"], "absent.toml"),
    ],
)
def test_wrong_input_is_status_2_without_a_traceback(tmp_path, arguments, words):
    result = railrisk(*arguments, cwd=tmp_path)
    assert result.returncode == 2 and words in result.stderr and "Traceback" not in result.stderr


def test_a_misspelt_setting_is_an_error_that_suggests_the_right_one(small):
    result = railrisk(
        "refresh", write(small, {"railrisk.toml": '[[rates.series]]\nmetod = "mean"'}), "--direct"
    )
    assert (
        result.returncode == 2
        and "rates.series[1].metod" in result.stderr
        and "Did you mean method?" in result.stderr
    )


def test_results_are_piped_as_utf_8_on_any_system(tmp_path):
    write(tmp_path, {"traffic.csv": "network,year,train_km\nŁódź,2020,5\n"})
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    result = railrisk(
        "inspect", tmp_path / "traffic.csv", "--format", "csv", env=environment, encoding="utf-8"
    )
    assert "Łódź,2020" in result.stdout
