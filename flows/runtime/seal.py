"""Whether any client has written to the warehouse since railrisk published it.

If one has, it may have changed stored rows, so the next refresh takes no result from there unchecked.
"""

from pathlib import Path

from ...domain.workspace import Workspace
from .notes import read_note, write_note

_HEADER_BYTES = 3 * 4096  # DuckDB counts its checkpoints there


def seal(workspace: Workspace) -> None:
    write_note(_path(workspace), _header(workspace), "published")


def is_sealed(workspace: Workspace) -> bool:
    """Call it after a client's log has been settled. A copy of the workspace keeps its seal."""
    return workspace.warehouse.exists() and bool(read_note(_path(workspace), _header(workspace)))


def _header(workspace: Workspace) -> str:
    with workspace.warehouse.open("rb") as file:
        return file.read(_HEADER_BYTES).hex()


def _path(workspace: Workspace) -> Path:
    return workspace.cache / "warehouse.txt"
