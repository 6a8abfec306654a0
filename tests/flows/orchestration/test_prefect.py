import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import psutil
import pytest
from servers import PREFECT, RAILRISK, free_port, prefect_environment, prefect_server
from support import NEXT_YEAR, ROOT, published, railrisk, rows, write

from railrisk.flows.pipeline.graph import STAGES


def test_the_flow_runs_a_task_per_stage_on_a_temporary_server(small, tmp_path):
    # Behind a proxy that answers nothing: our own server must be reached directly.
    environment = prefect_environment(
        tmp_path / "prefect", http_proxy=f"http://127.0.0.1:{free_port()}", no_proxy="", NO_PROXY=""
    )
    write(small, {"railrisk.toml": "# the defaults"})
    result = railrisk("refresh", small, env=environment)
    assert result.returncode == 0, result.stderr
    assert "Traceback" not in result.stderr and "Refresh 2" in result.stdout
    assert rows(small, "SELECT runner FROM refreshes ORDER BY refresh_id") == [("direct",), ("prefect",)]
    rates = "SELECT * EXCLUDE (refresh_id) FROM history.rate_trends WHERE refresh_id = {} ORDER BY ALL"
    assert rows(small, rates.format(1)) == rows(small, rates.format(2))
    with closing(sqlite3.connect(tmp_path / "prefect" / "prefect.db")) as database:
        assert database.execute("SELECT state_type FROM flow_run").fetchall() == [("COMPLETED",)]
        tasks = {name.rpartition("-")[0] for (name,) in database.execute("SELECT name FROM task_run")}
        runs = database.execute("SELECT id, name, task_inputs FROM task_run").fetchall()
    assert tasks == {stage.name for stage in STAGES}
    names = {key: name.rpartition("-")[0] for key, name, _ in runs}
    waits = {
        names[key]: {names[item["id"]] for item in json.loads(given).get("wait_for", ())}
        for key, _, given in runs
    }
    assert (waits["rates"], waits["quality"], waits["targets"]) == ({"aggregate"}, {"aggregate"}, {"quality"})

    write(small, {"inputs/bad.csv": "network,year,train_km\nYY,2020,-1\n"})
    result = railrisk("refresh", small, env=environment)
    assert (
        result.returncode == 2
        and "inputs/bad.csv, row 2" in result.stderr
        and "Traceback" not in result.stderr
    )


@pytest.mark.parametrize("stop", ["terminate", "kill"])
def test_a_refresh_that_is_stopped_leaves_no_server_behind(small, prefect_home, stop):
    before = published(write(small, NEXT_YEAR))
    command = [*RAILRISK, "refresh", small]
    environment = prefect_environment(prefect_home)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        next(line for line in process.stderr if "Checking inputs" in line)
        servers = psutil.Process(process.pid).children()
        getattr(process, stop)()
        assert process.wait(120) != 0
    left = psutil.wait_procs(servers, timeout=30)[1]
    for server in left:
        server.kill()
    assert servers and not left and published(small) == before


def test_a_temporary_server_that_cannot_start_is_explained(small, tmp_path):
    before = published(small)
    (tmp_path / "prefect").mkdir()
    (tmp_path / "prefect" / "prefect.db").write_text("not a database" * 100)
    result = railrisk("refresh", small, env=prefect_environment(tmp_path / "prefect"))
    assert result.returncode == 1 and "Traceback" not in result.stderr
    assert "not a database" in result.stderr and "--direct" in result.stderr and published(small) == before


def test_a_worker_runs_a_deployment_that_names_the_flow_by_its_file(small, tmp_path, prefect_home):
    def run(*command):
        result = subprocess.run(
            command, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=400
        )
        assert result.returncode == 0, result.stdout + result.stderr

    workspaces = {"python": str(small), "file": str(shutil.copytree(small, tmp_path / "other"))}
    script = (
        "from prefect.deployments import run_deployment\n"
        "from railrisk.flows.orchestration import refresh_flow\n"
        "refresh_flow.to_deployment('python', work_pool_name='pool').apply()\n"
        f"for name, directory in {workspaces!r}.items():\n"
        "    run_deployment(f'railrisk-refresh/{name}', parameters={'directory': directory}, timeout=0)\n"
    )
    with prefect_server(prefect_home, "--no-services") as environment:
        run(*PREFECT, "work-pool", "create", "pool", "--type", "process")
        entry = f"{ROOT / 'flows/orchestration/flow.py'}:refresh_flow"
        run(*PREFECT, "--no-prompt", "deploy", entry, "--name", "file", "--pool", "pool")
        run(sys.executable, "-c", script)
        run(*PREFECT, "worker", "start", "--pool", "pool", "--run-once")
    for workspace in workspaces.values():
        assert rows(workspace, "SELECT runner FROM refreshes ORDER BY refresh_id") == [
            ("direct",),
            ("prefect",),
        ]


def test_a_server_that_wants_a_password_is_explained(small, tmp_path):
    class Guarded(BaseHTTPRequestHandler):
        """Like Prefect's server, it lets only the health check through."""

        def answer(self):
            self.send_response(200 if self.path.endswith("/health") else 401)
            self.send_header("Content-Length", "4")
            self.end_headers()
            self.wfile.write(b"true")

        do_GET = do_POST = answer

    with ThreadingHTTPServer(("127.0.0.1", 0), Guarded) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        environment = prefect_environment(
            tmp_path, PREFECT_API_URL=f"http://127.0.0.1:{server.server_port}/api"
        )
        result = railrisk("refresh", small, env=environment)
        server.shutdown()
    assert (
        result.returncode == 1
        and "PREFECT_API_AUTH_STRING" in result.stderr
        and "Traceback" not in result.stderr
    )
