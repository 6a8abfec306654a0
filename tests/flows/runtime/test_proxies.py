import os

import httpx
import pytest

from railrisk.domain.errors import RailriskError
from railrisk.flows.runtime.proxies import hidden_proxy, usable_proxies


@pytest.fixture(autouse=True)
def no_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


def test_settings_that_httpx_cannot_use_are_hidden_only_during_the_block(monkeypatch):
    monkeypatch.setenv("ALL_PROXY", "socks://127.0.0.1:1")
    monkeypatch.setenv("http_proxy", "127.0.0.1:1")
    monkeypatch.setenv("no_proxy", "[::1],localhost,fd00::/8")
    before = dict(os.environ)
    with usable_proxies(), httpx.Client():
        assert os.environ["no_proxy"] == "localhost"
        assert (hidden_proxy("http"), hidden_proxy("https")) == (None, "ALL_PROXY")
    assert dict(os.environ) == before


def test_a_missing_file_of_certificates_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "gone.pem"))
    with pytest.raises(RailriskError, match=r"SSL_CERT_FILE.*gone\.pem"), usable_proxies():
        pass
