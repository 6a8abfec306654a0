import httpx
import pytest
from support import write

from railrisk.domain.errors import RailriskError
from railrisk.domain.workspace import Workspace
from railrisk.flows.orchestration.server import explaining_lost_server


@pytest.mark.parametrize(
    ("files", "words"),
    [({}, "Nothing was published"), ({"archive/refreshes/000001.json": "{}"}, "Refresh 1 is published")],
)
def test_a_lost_server_is_explained_with_what_was_published(tmp_path, files, words):
    with pytest.raises(RailriskError, match=words), explaining_lost_server(Workspace(tmp_path)):
        write(tmp_path, files)
        raise httpx.ConnectError("refused")
