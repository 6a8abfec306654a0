"""A small local server stands in for Prefect's."""

import logging
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import httpx
import pytest
from prefect.client.orchestration import get_client
from prefect.events import emit_event
from prefect.events.worker import EventsWorker
from prefect.settings import temporary_settings
from support import write

from railrisk.domain.errors import RailriskError
from railrisk.domain.workspace import Workspace
from railrisk.flows.orchestration.lost_server import explaining_lost_server, limited_retries


@pytest.fixture
def statuses():
    """The answers to the requests that the test makes. It takes one for each attempt."""
    answers = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(answers.pop(0) if self.path.endswith("hello") else 502)
            self.send_header("Retry-After", "0")
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/api"
        with temporary_settings({"api.url": url, "client.server_version_check_enabled": False}):
            yield answers
        server.shutdown()


@pytest.mark.parametrize(("own", "attempts"), [({}, 5), ({"client.max_retries": 7}, 8)])
def test_only_one_request_waits_for_a_lost_server(statuses, own, attempts):
    statuses += [502] * 100
    with temporary_settings(own), limited_retries():
        for _ in range(3):
            with pytest.raises(httpx.HTTPError):
                get_client(sync_client=True).hello()
    assert len(statuses) == 100 - attempts


def test_a_server_may_restart_more_than_once(statuses):
    statuses += [502, 503, 502, 502, 200] * 2
    with limited_retries():
        assert [get_client(sync_client=True).hello().status_code for _ in range(2)] == [200, 200]


def test_events_for_a_lost_server_are_dropped_quietly(statuses, capfd):
    statuses += [502] * 5
    with pytest.raises(httpx.HTTPError), limited_retries():
        worker = EventsWorker.instance()
        assert emit_event("synthetic", {"prefect.resource.id": "synthetic"})
        get_client(sync_client=True).hello()
    assert worker._done_event.is_set() and logging.raiseExceptions
    assert "EventsWorker" not in capfd.readouterr().err


@pytest.mark.parametrize(
    ("files", "words"),
    [({}, "Nothing was published"), ({"archive/refreshes/000001.json": "{}"}, "Refresh 1 is published")],
)
def test_a_lost_server_is_explained_with_what_was_published(tmp_path, files, words):
    with pytest.raises(RailriskError, match=words), explaining_lost_server(Workspace(tmp_path)):
        write(tmp_path, files)
        raise httpx.ConnectError("refused")
