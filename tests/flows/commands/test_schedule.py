"""Schedules that really fire, on real Prefect servers."""

import socket

import httpx
from servers import RAILRISK, answers, free_port, prefect_environment, prefect_server, running, wait_for
from support import NEXT_YEAR, railrisk, rows, value, write

EVERY_MINUTE = ("--cron", "* * * * *", "--timezone", "Europe/Rome")


def test_without_a_server_it_starts_one_and_the_schedule_fires(small, tmp_path, prefect_home):
    port, log = free_port(), tmp_path / "log"
    url, environment = f"http://127.0.0.1:{port}/api", prefect_environment(prefect_home)
    write(small, NEXT_YEAR)
    with running(
        *RAILRISK, "schedule", small, *EVERY_MINUTE, "--port", port, environment=environment, log=log
    ) as process:
        wait_for(lambda: "Completed" in log.read_text(), process)
        (deployment,) = httpx.post(f"{url}/deployments/filter").json()
        artifacts = httpx.post(f"{url}/artifacts/filter").json()
    assert deployment["schedules"][0]["schedule"]["timezone"] == "Europe/Rome"
    assert any(
        "# Refresh 2" in item["data"] and "New years: 2 new values for 2021" in item["data"]
        for item in artifacts
    )
    assert rows(small, "SELECT runner FROM refreshes WHERE refresh_id = 2") == [("prefect",)]
    assert process.returncode == 0 and "Traceback" not in log.read_text() and not answers(url)


def test_it_fires_even_on_a_server_with_no_scheduler_and_stops_when_it_cannot(small, tmp_path, prefect_home):
    log = tmp_path / "log"
    with (
        prefect_server(prefect_home, "--no-services") as environment,
        running(*RAILRISK, "schedule", small, *EVERY_MINUTE, environment=environment, log=log) as process,
    ):
        wait_for(lambda: "Completed" in log.read_text(), process)
        url = environment["PREFECT_API_URL"]
        (deployment,) = httpx.post(f"{url}/deployments/filter").json()
        httpx.delete(f"{url}/deployments/{deployment['id']}").raise_for_status()
        assert process.wait(120) == 1
    assert (
        "did not fire. Starting it now" in log.read_text()
        and "deleted, so the schedule cannot fire" in log.read_text()
    )
    assert value(small, "SELECT count(*) FROM refreshes") >= 2


def test_a_server_that_is_not_there_or_a_port_in_use_is_explained(small, tmp_path):
    url = f"http://127.0.0.1:{free_port()}/api"
    result = railrisk("schedule", small, env=prefect_environment(tmp_path, PREFECT_API_URL=url))
    assert result.returncode == 1 and "prefect server start" in result.stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = railrisk(
            "schedule", small, "--port", taken.getsockname()[1], env=prefect_environment(tmp_path)
        )
    assert result.returncode == 1 and "--port" in result.stderr and "Traceback" not in result.stderr
