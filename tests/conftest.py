import gc
import os
import shutil
import subprocess
from functools import cache

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings
from real_workspaces import eu_workspace, us_workspace
from servers import PREFECT, prefect_environment
from support import ROOT, SMALL_INPUTS, listing_imports, railrisk, write

from railrisk.flows import refresh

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
def made_once(tmp_path_factory, worker_id):
    """Gives a folder that `fill` has filled. The workers of one run share it, so do not change it."""
    base = tmp_path_factory.getbasetemp()
    base = base if worker_id == "master" else base.parent

    def folder(name, fill):
        with FileLock(base / f"{name}.lock"):
            if not (base / f"{name}.done").exists():
                shutil.rmtree(base / name, ignore_errors=True)
                fill(base / name)
                (base / f"{name}.done").touch()
        return base / name

    return folder


@pytest.fixture(scope="session")
def demo_command(made_once):
    """`railrisk demo --direct` has made demo/ in this folder. Its stderr also lists what it imported."""

    def run(folder):
        result = railrisk("demo", folder / "demo", "--direct", env=listing_imports())
        assert result.returncode == 0, result.stderr
        write(folder, {"stdout": result.stdout, "stderr": result.stderr})

    return made_once("command", run)


@pytest.fixture(scope="session")
def demo(demo_command):
    """The example workspace after one refresh."""
    return demo_command / "demo"


@pytest.fixture(scope="session")
def full_demo_report(demo, made_once):
    folder = made_once("full", lambda out: railrisk("report", "--full", "-w", demo, "--out", out, check=True))
    return (folder / "index.html").read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def eu(made_once):
    """The real European files after one refresh."""
    return made_once("eu", lambda root: refresh(eu_workspace(root), direct=True))


@pytest.fixture(scope="session")
def us(made_once):
    return made_once("us", lambda root: refresh(us_workspace(root), direct=True))


@pytest.fixture(scope="session")
def _prefect_home(made_once):
    def migrate(home):
        command = [*PREFECT, "server", "database", "upgrade", "--yes"]
        subprocess.run(command, env=prefect_environment(home), check=True, capture_output=True)

    return made_once("prefect", migrate)


@pytest.fixture
def prefect_home(_prefect_home, tmp_path):
    """Of a user who has run Prefect before. Creating its database takes several seconds."""
    return shutil.copytree(_prefect_home, tmp_path / "prefect")


@pytest.fixture
def own_demo(demo, tmp_path):
    return shutil.copytree(demo, tmp_path / "demo")


@pytest.fixture(scope="session")
def _small(made_once):
    return made_once("small", lambda root: refresh(write(root, SMALL_INPUTS), direct=True))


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


# These start first, since they are long or wait for a clock.
FIRST = ("flows/commands", "flows/orchestration", "flows", "project", "cli", "reports")


def pytest_xdist_auto_num_workers():
    """One more than there are cores, which works while another waits for a server."""
    return (os.cpu_count() or 1) + 1


@cache
def _is_under(path, names):
    return [path.is_relative_to(ROOT / "tests" / name) for name in names]


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: _is_under(item.path, FIRST), reverse=True)
    for item in items:
        is_listed = any(_is_under(item.path, SLOW))
        if is_listed or SLOW_FIXTURES & set(item.fixturenames) or item.path.name == "test_real_files.py":
            item.add_marker(pytest.mark.slow)
