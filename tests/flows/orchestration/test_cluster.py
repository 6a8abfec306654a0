"""A refresh on the user's own Prefect server and a real local Dask cluster."""

import httpx
import pytest
from servers import free_port, prefect_environment, prefect_server
from support import railrisk, value, write

from railrisk.flows import create_demo
from railrisk.sql.verifying import compare_refreshes

# Idle workers would otherwise take samples of themselves a hundred times a second.
QUIET = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "1s"}


def local_cluster(workers):
    distributed = pytest.importorskip("distributed")
    with pytest.importorskip("dask").config.set(QUIET):
        return distributed.LocalCluster(
            n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        )


def test_a_cluster_gives_identical_results_and_errors(demo, tmp_path, prefect_home):
    workspace = create_demo(tmp_path / "workspace").root
    with prefect_server(prefect_home, "--no-services") as environment, local_cluster(2) as cluster:
        result = railrisk("refresh", workspace, "--dask", cluster.scheduler_address, env=environment)
        assert result.returncode == 0 and "Traceback" not in result.stderr, result.stderr
        (flow_run,) = httpx.post(f"{environment['PREFECT_API_URL']}/flow_runs/filter").json()
        assert flow_run["state_type"] == "COMPLETED"
        files = value(workspace, "SELECT count(DISTINCT path) FROM source_files")
        assert cluster.scheduler.n_tasks > files  # one for each file, and more for the assets

        write(workspace, {"inputs/bad.csv": "network,year,train_km\nYY,2020,-1\n"})
        result = railrisk("refresh", workspace, "--dask", cluster.scheduler_address, env=environment)
        assert result.returncode == 2 and "inputs/bad.csv, row 2" in result.stderr
    checks = compare_refreshes(demo / "warehouse.duckdb", 1, workspace / "warehouse.duckdb")
    assert sum(check.rows for check in checks) > 1000
    assert [check for check in checks if check.rows_lost or check.rows_gained] == []


def test_a_cluster_that_would_never_do_the_work_is_refused(small, tmp_path):
    environment = prefect_environment(tmp_path)
    with local_cluster(0) as empty:
        result = railrisk("refresh", small, "--dask", empty.scheduler_address, env=environment)
    assert result.returncode == 1 and "has no workers" in result.stderr
    address = f"tcp://127.0.0.1:{free_port()}"
    result = railrisk("refresh", small, "--dask", address, env=environment)
    assert result.returncode == 1 and "does not answer" in result.stderr and "Traceback" not in result.stderr
    assert railrisk("refresh", small, "--dask", address, "--direct").returncode == 2
