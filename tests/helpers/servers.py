"""Real Prefect and Dask servers for tests, on ports of this machine."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx

RAILRISK = (sys.executable, "-m", "railrisk.cli")
# As `python -m prefect`, which spends a third of its start in searching for cycles.
PREFECT = (
    sys.executable,
    "-c",
    "import gc, runpy; gc.set_threshold(100_000); runpy.run_module('prefect', run_name='__main__')",
)


def prefect_environment(home, **more):
    own = {"PREFECT_HOME": str(home), "PREFECT_SERVER_ANALYTICS_ENABLED": "false", "DO_NOT_TRACK": "1"}
    own["PREFECT_SERVER_REGISTER_BLOCKS_ON_START"] = "false"  # no test uses a block
    return {name: text for name, text in os.environ.items() if not name.startswith("PREFECT_")} | own | more


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_for(condition, process, limit_s=400):
    deadline = time.monotonic() + limit_s
    while not (result := condition()):
        assert process.poll() is None, "the process has ended"
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.5)
    return result


def answers(url):
    try:
        return httpx.get(f"{url}/health").is_success
    except httpx.HTTPError:
        return False


@contextmanager
def running(*command, environment, log):
    with log.open("w") as file:
        process = subprocess.Popen(
            list(map(str, command)), env=environment, stdin=subprocess.DEVNULL, stdout=file, stderr=file
        )
    try:
        yield process
    finally:
        process.terminate()
        process.wait(120)


@contextmanager
def prefect_server(home, *options):
    """The environment of a user who has configured it."""
    port = free_port()
    environment = prefect_environment(home, PREFECT_API_URL=f"http://127.0.0.1:{port}/api")
    arguments = ("server", "start", "--host", "127.0.0.1", "--port", port, "--no-ui", *options)
    with running(*PREFECT, *arguments, environment=environment, log=home / "server.log") as process:
        wait_for(lambda: answers(environment["PREFECT_API_URL"]), process)
        yield environment
