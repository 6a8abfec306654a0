"""Helpers for tests."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from railrisk.flows.pipeline.graph import REPORT, SUMMARY
from railrisk.flows.pipeline.runner import run_stages
from railrisk.flows.runtime.run import start_run
from railrisk.flows.stages.graph import RESULTS_GRAPH
from railrisk.sql.connection import open_warehouse
from railrisk.sql.store import store_refresh

ROOT = Path(__file__).resolve().parents[2]
SHARED_DATA = ROOT.parent / "shared" / "data"

needs_real_data = pytest.mark.skipif(
    not SHARED_DATA.is_dir(), reason="the real files in ../shared/data are absent"
)


def railrisk(*arguments, **options):
    """Run the program as a user would."""
    command = [sys.executable, "-m", "railrisk.cli", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def listing_imports():
    """An environment in which Python lists each import on stderr."""
    return os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}


def write(folder, files):
    """Write text or bytes to paths under `folder`, and return the folder."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def rows(workspace, sql):
    with open_warehouse(Path(workspace, "warehouse.duckdb").resolve(), borrow=True) as connection:
        return connection.execute(sql).fetchall()


def value(workspace, sql):
    ((only,),) = rows(workspace, sql)
    return only


def published(workspace):
    """The bytes of the warehouse and of every report."""
    paths = [workspace / "warehouse.duckdb", *(workspace / "reports").rglob("*")]
    return {path: path.read_bytes() for path in paths if path.is_file()}


SMALL_INPUTS = {
    "inputs/counts.csv": "network,year,event_type,events\nXX,2018,fire,4\nXX,2019,fire,2\nXX,2020,fire,3\n",
    "inputs/traffic.csv": "network,year,train_km\nXX,2018,1e6\nXX,2019,1e6\nXX,2020,2e6\n",
}
NEXT_YEAR = {
    "inputs/counts_2021.csv": "network,year,event_type,events\nXX,2021,fire,6\n",
    "inputs/traffic_2021.csv": "network,year,train_km\nXX,2021,1e6\n",
}


def refresh_tables(workspace):
    """A refresh that writes no report, for a test that reads none. Gives the stages that were not reused."""
    ran = set()

    def execute(stage, run):
        ran.update([] if stage.is_reused else [stage.name])
        run.put(SUMMARY, None) if stage == REPORT else stage.step(run)

    run_stages(workspace, "direct", execute)
    return ran


def results_only(workspace, warehouse):
    """The tables of a first refresh in a new file, without the reports. The workspace's cache is not used."""
    ignore = shutil.ignore_patterns(".railrisk", "archive", "reports", "*.duckdb")
    with start_run(shutil.copytree(workspace, warehouse.with_suffix(""), ignore=ignore), "direct") as run:
        RESULTS_GRAPH.run(run, "collects", "reads", "computes", "describes")
        store_refresh(warehouse, run.as_row(1), run.parts())
    return warehouse
