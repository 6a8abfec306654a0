"""A Prefect server that stops while a flow reports to it.

Left alone, Prefect tries each request and each event again by itself, which adds up to many minutes. It has
no setting for that, so this file uses a few of its private names. Without them, Prefect's retries stand.
"""

import logging
import threading
import time
from collections.abc import Iterator
from concurrent.futures import wait
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from math import inf

import httpx
from prefect.context import SyncClientContext
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import get_current_settings, temporary_settings

from ...domain.errors import RailriskError, first_line
from ...domain.workspace import Workspace
from ..runtime.manifests import archived_refreshes

_RETRIES = 4  # Prefect waits 2, 4, 8 and 16 s before them, which is enough for a restart
_SILENCE_LIMIT_S = 45  # for a server that keeps the connection open and does not answer
_SEND_LIMIT_S = 30
_CANCEL_LIMIT_S = 2
_GATEWAY_STATUSES = (502, 503, 504)  # from a web server in front of Prefect

logger = logging.getLogger("railrisk")


@dataclass
class _Watch(threading.local):
    """Once one request has used up its attempts, every later request of its thread fails at once."""

    retries: int
    limit_s: float
    unanswered: int = 0
    since: float = 0.0

    def before_request(self, _: httpx.Request) -> None:
        if not self.unanswered:
            self.since = time.monotonic()
        elif self.unanswered > self.retries or time.monotonic() - self.since > self.limit_s:
            raise httpx.HTTPError("it no longer answers")
        elif self.unanswered == 1:
            logger.warning("The Prefect server does not answer. Trying again.")
        self.unanswered += 1

    def after_response(self, response: httpx.Response) -> None:
        if response.status_code not in _GATEWAY_STATUSES or "Prefect-Maintenance" in response.headers:
            self.unanswered = 0


@contextmanager
def limited_retries() -> Iterator[None]:
    """The flows of the block give up on a lost server. A user's own number of retries stands."""
    own = get_current_settings().client
    is_set = "max_retries" in own.model_fields_set
    watch = _Watch(own.max_retries, inf) if is_set else _Watch(_RETRIES, _SILENCE_LIMIT_S)
    with temporary_settings({"client.max_retries": watch.retries}), ExitStack() as stack:
        client = stack.enter_context(SyncClientContext.get_or_create()).client
        with suppress(AttributeError):
            for name, hook in (("request", watch.before_request), ("response", watch.after_response)):
                client._client.event_hooks[name].append(hook)
                stack.callback(client._client.event_hooks[name].remove, hook)
        failures = stack.enter_context(_failures_of_workers())
        try:
            yield
        finally:
            _stop_workers(0 if watch.unanswered else _SEND_LIMIT_S)
        if failures:
            logger.warning(
                "The Prefect server did not get all task states of this refresh. The results are not "
                "affected. Check the server, and that the network lets WebSocket connections reach it."
            )


@contextmanager
def _failures_of_workers() -> Iterator[list[logging.LogRecord]]:
    """Prefect would print each event and each batch of logs that it cannot send."""
    failures: list[logging.LogRecord] = []
    internal, is_loud = logging.getLogger("prefect._internal.concurrency"), logging.raiseExceptions
    is_wanted = internal.isEnabledFor(logging.DEBUG)

    def note(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            failures.append(record)
        return is_wanted

    internal.addFilter(note)
    logging.raiseExceptions = is_loud and is_wanted
    try:
        yield failures
    finally:
        internal.removeFilter(note)
        logging.raiseExceptions = is_loud


def _stop_workers(limit_s: float) -> None:
    """Send the logs and events that wait, and drop the rest. At exit, Python would wait for all of them."""
    try:
        _drain_and_cancel(limit_s)
    except AttributeError:
        APILogWorker.drain_all(timeout=_SEND_LIMIT_S)
        EventsWorker.drain_all(timeout=_SEND_LIMIT_S)


def _drain_and_cancel(limit_s: float) -> None:
    services = {*APILogWorker._instances.values(), *EventsWorker._instances.values()}
    tasks = {item: item._task for item in services if isinstance(item, APILogWorker | EventsWorker)}
    for wait_s in (limit_s, _CANCEL_LIMIT_S, _CANCEL_LIMIT_S):  # closing a connection can hang too
        wait([worker._drain() for worker in tasks], wait_s)
        for task in filter(None, tasks.values()):
            task.get_loop().call_soon_threadsafe(task.cancel)


@contextmanager
def explaining_lost_server(workspace: Workspace, url: str | None = None) -> Iterator[None]:
    """The server can stop before or after the results are published. `url` is None for a temporary one."""
    before = archived_refreshes(workspace)
    try:
        yield
    except (httpx.HTTPError, RuntimeError) as error:
        if not isinstance(error, httpx.HTTPError) and not isinstance(error.__cause__, httpx.HTTPError):
            raise
        new = archived_refreshes(workspace)[len(before) :]
        server = f"The Prefect server at {url}" if url else "Prefect's temporary server"
        check = "Check the server" if url else "Check the memory and the disk of this machine"
        outcome = (
            f"Refresh {new[-1]} is published and whole, but Prefect has no full record of it. "
            f"{check} before the next refresh"
            if new
            else f"Nothing was published. {check} and refresh again"
        )
        raise RailriskError(f"{server} failed ({first_line(error)}). {outcome}, or use --direct.") from None
