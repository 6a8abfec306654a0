"""The Prefect server that a flow reports to."""

import logging
import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO
from urllib.request import getproxies

import httpx
from httpx import HTTPError, HTTPStatusError
from prefect.client.orchestration import get_client
from prefect.settings import get_current_settings, temporary_settings

from ...domain.errors import RailriskError, first_line
from ..runtime.background import meanwhile
from ..runtime.obstacles import why_not_writable
from ..runtime.proxies import usable_proxies
from .lost_server import limited_retries

# Prefect's own limit of 20 s is too short for a first start, which has to create its database.
_START_LIMIT_S = 300
_STOP_LIMIT_S = 30
# A refresh uses no block. Without the last setting, Prefect would note that they had been registered.
_TEMPORARY_SETTINGS = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
}
_ERROR_LINE = re.compile(r"[\w.]+(Error|Exception): ")

logger = logging.getLogger("railrisk")


@contextmanager
def prefect_api(*preparations: Callable[[], object]) -> Iterator[str | None]:
    """The user's server if one is configured, otherwise a temporary one that lasts for the block.

    It yields the address of the user's server. `preparations` are done while a temporary server starts; see
    `meanwhile`.
    """
    with usable_proxies():
        configured = check_configured_server()
        with nullcontext() if configured else _temporary_api(preparations), limited_retries():
            yield configured


@contextmanager
def _temporary_api(preparations: Sequence[Callable[[], object]]) -> Iterator[None]:
    logger.info("Starting a temporary Prefect server (--direct needs none)")
    with TemporaryFile() as log, _temporary_server(log) as server:
        with meanwhile(*preparations):
            url = _address_once_ready(server, log)
        with temporary_settings({"api.url": url}):
            yield


@contextmanager
def _temporary_server(log: IO[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    settings = get_current_settings().to_environment_variables(exclude_unset=True)
    server = subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.temporary_server"],
        env=os.environ | settings | _TEMPORARY_SETTINGS | {"PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log,
        start_new_session=True,  # after Ctrl-C it must still record that the flow was stopped
    )
    try:
        yield server
    finally:
        try:
            server.communicate(timeout=_STOP_LIMIT_S)  # closes its input
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


def _address_once_ready(server: subprocess.Popen[bytes], log: IO[bytes]) -> str:
    """The server listens at once, and answers when it has started."""
    assert server.stdout
    try:
        url = f"http://127.0.0.1:{int(server.stdout.readline())}/api"
        httpx.get(f"{url}/health", timeout=_START_LIMIT_S, trust_env=False).raise_for_status()
    except (ValueError, HTTPError) as error:
        server.kill()
        server.wait()
        log.seek(0)
        lines = log.read().decode(errors="replace").splitlines()
        unknown = "it stopped without a message" if isinstance(error, ValueError) else error
        cause = next((line for line in reversed(lines) if _ERROR_LINE.match(line)), unknown)
        raise RailriskError(
            f"Prefect's temporary server did not start ({cause}). Nothing was changed. Check that "
            f"Prefect's folder {get_current_settings().home} can be written to, or use --direct."
        ) from None
    return url


@contextmanager
def lasting_api(port: int, log: Path) -> Iterator[str]:
    """The configured server, or else a full one of our own: a temporary one fires no schedule."""
    with usable_proxies():
        configured = check_configured_server()
        with nullcontext(configured) if configured else _full_server(port, log) as url:
            yield url


@contextmanager
def _full_server(port: int, log: Path) -> Iterator[str]:
    url = f"http://127.0.0.1:{port}/api"
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise RailriskError(
            f"A Prefect server cannot be started on port {port} ({os.strerror(error.errno or 0)}). "
            f"If one is running there, set PREFECT_API_URL={url}. Otherwise choose another with --port."
        ) from None
    logger.info("Starting a Prefect server on port %d", port)
    log.parent.mkdir(exist_ok=True)
    command = [sys.executable, "-m", "prefect", "server", "start", "--host", "127.0.0.1", "--port", str(port)]
    with log.open("wb") as output:
        server = subprocess.Popen(
            command,
            env=os.environ | {"PREFECT_API_URL": url},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        with temporary_settings({"api.url": url}):
            deadline = time.monotonic() + _START_LIMIT_S
            while _health_error():
                if server.poll() is not None or time.monotonic() > deadline:
                    raise RailriskError(f"The Prefect server did not start. Its log is {log}.")
                time.sleep(0.5)
            yield url
    finally:
        server.terminate()
        try:
            server.wait(_STOP_LIMIT_S)
        except subprocess.TimeoutExpired:
            server.kill()


def bypass_proxy_for_this_machine() -> None:
    """An office's proxy cannot reach a server on this machine. Child processes inherit the setting."""
    listed = [
        host.strip() for name in ("no_proxy", "NO_PROXY") for host in os.environ.get(name, "").split(",")
    ]
    if "*" not in listed:
        # Once no_proxy is set, Python stops asking Windows and macOS for their proxies, which a fetch needs.
        for scheme, proxy in getproxies().items():
            if scheme in ("http", "https"):
                os.environ.setdefault(f"{scheme}_proxy", proxy)
        hosts = dict.fromkeys([*filter(None, listed), "127.0.0.1", "localhost", "::1", "0.0.0.0"])
        os.environ["no_proxy"] = os.environ["NO_PROXY"] = ",".join(hosts)


def check_configured_server() -> str | None:
    """The address of the user's server, once it has answered and let us in. None if there is none."""
    bypass_proxy_for_this_machine()
    if url := get_current_settings().api.url:
        _ensure_reachable(url)
    return url


def check_home() -> None:
    """A server of our own keeps its database in Prefect's folder."""
    if obstacle := why_not_writable(get_current_settings().home):
        raise RailriskError(
            f"{obstacle} Prefect keeps its database there. "
            "Set PREFECT_HOME to another folder, or use --direct."
        )


def _ensure_reachable(url: str) -> None:
    error = _health_error()
    if error and not _is_refusal(error):
        raise RailriskError(
            f"The Prefect server at {url} does not answer ({first_line(error)}). "
            "Start it with `prefect server start`, or unset PREFECT_API_URL and railrisk starts its own."
        )
    try:
        with get_client(sync_client=True) as client:
            client.read_flows(limit=1)  # the health check needs no password
    except (HTTPError, ValueError, RuntimeError) as error:  # the last two: it is no server of Prefect 3
        if _is_refusal(error):
            raise RailriskError(
                f"The Prefect server at {url} wants a password, or has refused the one that was given. Set "
                "PREFECT_API_AUTH_STRING to user:password, or PREFECT_API_KEY for Prefect Cloud."
            ) from None
        raise RailriskError(
            f"The Prefect server at {url} cannot be used ({first_line(error)}). Nothing was changed. "
            "Check that PREFECT_API_URL names a server of Prefect 3, and ends in /api."
        ) from None


def _is_refusal(error: Exception) -> bool:
    return isinstance(error, HTTPStatusError) and error.response.status_code in (401, 403)


def _health_error() -> Exception | None:
    with get_client(sync_client=True) as client:
        return client.api_healthcheck()
