"""Settings for proxies and certificates that keep httpx from connecting, even to this machine."""

import os
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING
from urllib.request import getproxies

from ...domain.errors import RailriskError
from ...domain.lazy import lazy_import

if TYPE_CHECKING:
    import httpx
else:
    httpx = lazy_import("httpx")

_HIDDEN = "RAILRISK_HIDDEN_PROXIES"  # in the environment, so that a child process also knows


@contextmanager
def usable_proxies() -> Iterator[None]:
    """Hide such settings from the environment during the block."""
    ensure_certificates_load()
    changes: dict[str, str | None] = {}
    for name, text in os.environ.items():
        if name.lower() == "no_proxy":
            changes[name] = ",".join(filter(_is_readable_host, text.split(",")))
        elif name.lower() in ("http_proxy", "https_proxy", "all_proxy") and text and not _is_usable(text):
            changes[name] = None
    if hidden := [name for name, text in changes.items() if text is None]:
        changes[_HIDDEN] = ",".join(hidden)
    before = {name: os.environ.get(name) for name, text in changes.items() if text != os.environ.get(name)}
    _set({name: changes[name] for name in before})
    try:
        yield
    finally:
        _set(before)


def ensure_certificates_load() -> None:
    if path := os.environ.get("SSL_CERT_FILE"):
        try:
            ssl.create_default_context(cafile=path)
        except OSError:
            raise RailriskError(
                f"SSL_CERT_FILE names {path}, from which no certificate can be read. Nothing was changed. "
                "Correct that variable, or unset it."
            ) from None


def hidden_proxy(scheme: str) -> str | None:
    """The hidden setting that a request would have used. A download must not go round the user's proxy."""
    hidden = {name.lower(): name for name in os.environ.get(_HIDDEN, "").split(",")}
    return None if scheme in getproxies() else hidden.get(f"{scheme}_proxy") or hidden.get("all_proxy")


def _is_usable(proxy: str) -> bool:
    try:
        httpx.HTTPTransport(proxy=proxy if "://" in proxy else f"http://{proxy}", trust_env=False).close()
    except (ImportError, ValueError, httpx.InvalidURL):  # SOCKS needs a further package
        return False
    return True


def _is_readable_host(host: str) -> bool:
    """httpx fails on a range of IPv6 addresses, and on an address in brackets."""
    return "[" not in host and not (host.count(":") > 1 and "/" in host)


def _set(values: dict[str, str | None]) -> None:
    for name, text in values.items():
        if text is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = text
