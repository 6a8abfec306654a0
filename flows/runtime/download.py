"""Download a publisher's tables into `inputs/`."""

import gzip
import logging
import re
import time
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from ...domain.errors import InputError, Problem, RailriskError, suggest
from ...domain.lazy import lazy_import
from ...domain.workspace import Workspace, existing_workspace
from .folders import scratch_folder
from .proxies import hidden_proxy, usable_proxies

if TYPE_CHECKING:
    import httpx
else:
    httpx = lazy_import("httpx")

EUROSTAT_URL = "https://ec.europa.eu/eurostat/api/dissemination"
EUROSTAT_TABLES = (
    "tran_sf_railac",
    "tran_sf_railvi",
    "rail_tf_traveh",
    "rail_tf_passmov",
    "rail_pa_total",
    "tran_sf_railsu",
)
LARGEST_TABLE_BYTES = 100_000_000  # unpacked; the real tables are under 1 MB
_WORTH_RETRYING = (408, 425, 429)
_LONGEST_WAIT_S = 60
_NOTICE_BYTES = 10_000
_QUEUED = re.compile(rb"<(?:\w+:)?queued[\s>].*?<(?:\w+:)?id(?:\s[^>]*)?>\s*([\w-]+)\s*</", re.DOTALL)
_STATUS = re.compile(rb"<(?:\w+:)?status(?:\s[^>]*)?>\s*(\w+)\s*</")
_STILL_QUEUED = ("SUBMITTED", "PROCESSING")
_LONGEST_POLL_WAIT_S = 15

_log = logging.getLogger("railrisk")


@dataclass(frozen=True)
class Download:
    table: str
    path: Path
    outcome: Literal["new", "updated", "unchanged"]


class FetchError(RailriskError):
    """A table could not be downloaded. No file was changed."""


class _RefusedError(Exception):
    """Asking again would give the same answer."""


class _TransientError(Exception):
    def __init__(self, reason: str, wait_s: float = 0) -> None:
        super().__init__(reason)
        self.wait_s = wait_s


def fetch_eurostat(
    directory: str | Path = ".",
    *,
    base_url: str = EUROSTAT_URL,
    tables: tuple[str, ...] = EUROSTAT_TABLES,
    timeout_s: float = 60,
    retries: int = 3,
    first_wait_s: float = 2,
    queue_wait_s: float = 900,
) -> list[Download]:
    """Download the rail tables to `inputs/eurostat/`, where they replace those of the last fetch.

    No file is replaced until every table has arrived whole, so a failure never mixes two releases.
    Eurostat may put a request in a queue. `queue_wait_s` is how long to wait for each table then.
    """
    workspace = existing_workspace(directory)
    _check_options(base_url, tables)
    contents = {}
    with usable_proxies(), httpx.Client(timeout=timeout_s, follow_redirects=True) as client:
        if setting := hidden_proxy(httpx.URL(base_url).scheme):
            raise FetchError(
                f"The proxy in {setting} cannot be used. No file was changed. "
                "Set https_proxy to an HTTP proxy, such as http://proxy:8080."
            )
        api = _Api(client, base_url.rstrip("/"), timeout_s, retries, first_wait_s, queue_wait_s)
        for table in tables:
            _log.info("Downloading %s", table)
            contents[table] = api.download(table)
    return _save(workspace, contents)


def _check_options(base_url: str, tables: tuple[str, ...]) -> None:
    problems = [
        Problem("railrisk does not read this table", suggest(table, EUROSTAT_TABLES), value=table)
        for table in tables
        if table not in EUROSTAT_TABLES
    ]
    try:
        url = httpx.URL(base_url)
    except httpx.InvalidURL:
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host:
        problems.append(Problem("is not a web address", f"Write it like {EUROSTAT_URL}.", value=base_url))
    if problems:
        raise InputError(*problems)


@dataclass
class _Api:
    """Eurostat's dissemination API, with its queue for large or frequent requests."""

    client: "httpx.Client"
    base_url: str
    timeout_s: float
    retries: int
    first_wait_s: float
    queue_wait_s: float
    _job: str | None = None  # a failed attempt keeps its place in the queue

    def download(self, table: str) -> bytes:
        url = f"{self.base_url}/sdmx/2.1/data/{table}?format=TSV&compressed=true"
        attempts, self._job = 0, None
        while True:
            attempts += 1
            try:
                return _as_table(self._answer(url))
            except (_TransientError, _RefusedError) as error:
                if isinstance(error, _RefusedError) or attempts > self.retries:
                    raise FetchError(
                        f"{url}: {error}, after {attempts} attempt{'s' * (attempts > 1)}. "
                        "No file was changed. Try again later, or download the table from Eurostat's "
                        "Data Browser into inputs/."
                    ) from None
                _log.info("Trying again: %s", error)
                time.sleep(min(max(self.first_wait_s * 2 ** (attempts - 1), error.wait_s), _LONGEST_WAIT_S))

    def _answer(self, url: str) -> bytes:
        if self._job is None:
            body = self._get(url)
            if not (queued := _QUEUED.search(body[:_NOTICE_BYTES])):
                return body
            self._job = queued[1].decode()
            _log.info("Waiting in Eurostat's queue")
        self._wait_in_queue()
        return self._get(f"{self.base_url}/1.0/async/data/{self._job}")

    def _wait_in_queue(self) -> None:
        deadline, wait_s = time.monotonic() + self.queue_wait_s, self.first_wait_s
        while (status := self._status()) in _STILL_QUEUED:
            left_s = deadline - time.monotonic()
            if left_s <= 0:
                raise _RefusedError(
                    f"the request was still in Eurostat's queue after {self.queue_wait_s:g} s "
                    "(--queue-wait allows longer)"
                )
            time.sleep(min(wait_s, left_s))
            wait_s = min(max(2 * wait_s, 0.05), _LONGEST_POLL_WAIT_S)
        if status != "AVAILABLE":
            self._job = None
            raise _TransientError(f"Eurostat's queue ended the request with the status {status}")

    def _status(self) -> str:
        found = _STATUS.search(self._get(f"{self.base_url}/1.0/async/status/{self._job}")[:_NOTICE_BYTES])
        if not found:
            raise _TransientError("Eurostat's queue gave no status")
        return found[1].decode().upper()

    def _get(self, url: str) -> bytes:
        return _unpacked(_request(self.client, url, self.timeout_s))


def _request(client: "httpx.Client", url: str, timeout_s: float) -> bytes:
    """httpx times each read, so the whole answer is timed here: a server may send a byte at a time."""
    deadline, body = time.monotonic() + timeout_s, bytearray()
    try:
        with client.stream("GET", url) as response:
            if not response.is_success:
                reason = f"the server answered {response.status_code} {response.reason_phrase}"
                if response.is_server_error or response.status_code in _WORTH_RETRYING:
                    asked = response.headers.get("Retry-After", "")
                    raise _TransientError(reason, float(asked) if asked.isdecimal() else 0)
                raise _RefusedError(reason)
            for chunk in response.iter_bytes():
                body += chunk
                _check_size(body)
                if time.monotonic() > deadline:
                    raise httpx.ReadTimeout("")
    except httpx.TimeoutException:
        raise _TransientError(f"no complete answer in {timeout_s:g} s") from None
    except httpx.HTTPError as error:
        raise _TransientError(f"the connection failed ({error})") from None
    return bytes(body)


def _unpacked(body: bytes) -> bytes:
    if body.startswith(b"\x1f\x8b"):
        unpacker = zlib.decompressobj(wbits=31)
        try:
            body = unpacker.decompress(body, LARGEST_TABLE_BYTES + 1)
        except zlib.error:
            raise _TransientError("the download is damaged") from None
        _check_size(body)
        if not unpacker.eof:
            raise _TransientError("the download is cut short")
    return body


def _as_table(body: bytes) -> bytes:
    """A maintenance page also comes as a success."""
    header, *rows = body.rstrip(b"\r\n").split(b"\n")
    if b"\\time" not in header.lower().split(b"\t")[0] or not rows:
        raise _TransientError("the answer is not a Eurostat table")
    if rows[-1].count(b"\t") != header.count(b"\t"):
        raise _TransientError("the download is cut short")
    return body


def _check_size(body: bytes | bytearray) -> None:
    if len(body) > LARGEST_TABLE_BYTES:
        raise _RefusedError(f"the answer is over {LARGEST_TABLE_BYTES // 1_000_000} MB")


def _save(workspace: Workspace, contents: dict[str, bytes]) -> list[Download]:
    """Write outside `inputs/` and then rename, so that a refresh never sees part of a file."""
    folder = workspace.inputs / "eurostat"
    folder.mkdir(parents=True, exist_ok=True)
    workspace.internal.mkdir(exist_ok=True)
    downloads = []
    with scratch_folder(workspace.internal) as scratch:
        for table, content in contents.items():
            # Without a time stamp the same table gives the same bytes, and so is not archived twice.
            path, packed = folder / f"{table}.tsv.gz", gzip.compress(content, mtime=0)
            outcome = (
                "new" if not path.exists() else "unchanged" if path.read_bytes() == packed else "updated"
            )
            downloads.append(Download(table, path, outcome))
            (scratch / path.name).write_bytes(packed)
        for download in downloads:
            if download.outcome != "unchanged":
                (scratch / download.path.name).replace(download.path)
    return downloads
