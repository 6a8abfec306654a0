import gc
import os
import shutil

import pytest
from hypothesis import HealthCheck, settings
from support import ROOT, SMALL_INPUTS, write

from railrisk.flows import create_demo, refresh, report

# As the program does. Each worker has a core of its own at best.
gc.set_threshold(100_000)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The example workspace after one refresh. Shared: do not change it."""
    root = create_demo(tmp_path_factory.mktemp("demo")).root
    refresh(root, direct=True)
    return root


@pytest.fixture(scope="session")
def full_demo_report(demo, tmp_path_factory):
    return report(demo, full=True, out=tmp_path_factory.mktemp("full")).html.read_text(encoding="utf-8")


@pytest.fixture
def own_demo(demo, tmp_path):
    return shutil.copytree(demo, tmp_path / "demo")


@pytest.fixture(scope="session")
def _small(tmp_path_factory):
    root = write(tmp_path_factory.mktemp("small"), SMALL_INPUTS)
    refresh(root, direct=True)
    return root


@pytest.fixture
def small(_small, tmp_path):
    """A workspace with one short synthetic series, after one refresh."""
    return shutil.copytree(_small, tmp_path / "small")


# `make quick` leaves out these folders and files, and every test that needs a refreshed workspace.
SLOW = (
    "cli",
    "flows",
    "reports",
    "project/formats",
    "project/test_packaging.py",
    "project/test_docs.py",
    "project/test_tutorials.py",
    "models/rates/test_auto.py",
    "models/rates/test_methods.py",
    "models/risk/building/test_calculator.py",
    "models/risk/building/test_sampling.py",
    "models/risk/building/test_verdict.py",
    "models/risk/rail_tunnel/test_fds.py",
    "models/risk/rail_tunnel/test_judgement.py",
    "models/risk/rail_tunnel/test_long_tunnels.py",
    "models/risk/rail_tunnel/test_sweep.py",
    "models/risk/road_tunnel/test_checked.py",
    "models/risk/road_tunnel/test_dangerous_goods.py",
    "models/risk/road_tunnel/test_index.py",
    "models/risk/road_tunnel/test_inputs.py",
    "models/risk/structure_impact/test_batch.py",
    "models/risk/structure_impact/test_standard.py",
    "sql/test_keys.py",
    "sql/test_views.py",
    "sql/test_warehouse.py",
    "transforms/aggregate/test_records.py",
    "transforms/check/test_tables.py",
    "transforms/merge/test_merging.py",
    "transforms/merge/test_networks.py",
    "transforms/read/publishers/test_eurostat.py",
    "transforms/read/test_batches.py",
    "transforms/read/test_formats.py",
    "transforms/read/test_fuzzing.py",
)
SLOW_FIXTURES = {"demo", "_small"}


def pytest_collection_modifyitems(items):
    for item in items:
        is_listed = any(item.path.is_relative_to(ROOT / "tests" / name) for name in SLOW)
        if is_listed or SLOW_FIXTURES & set(item.fixturenames) or item.path.name == "test_real_files.py":
            item.add_marker(pytest.mark.slow)
