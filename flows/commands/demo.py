"""`railrisk demo`: the example workspace. It overwrites no file."""

from pathlib import Path

from ...data import EXAMPLE_WORKSPACE
from ...domain.errors import InputError, Problem
from ...domain.workspace import Workspace
from .init import write_missing

_DEMO_MARK = "inputs/italy/README.md"


def create_demo(directory: str | Path) -> Workspace:
    """The example workspace. One that is already there is left as the user has made it."""
    workspace = Workspace.at(directory)
    if (workspace.root / _DEMO_MARK).exists():
        return workspace
    if workspace.root.is_dir() and any(workspace.root.iterdir()):
        remedy = "Name a new or empty folder, so that the example does not mix with your files."
        raise InputError(Problem("the folder is not empty", remedy, str(workspace.root)))
    paths = [path for path in EXAMPLE_WORKSPACE.rglob("*") if path.is_file() and path.name[0] != "."]
    files = {path.relative_to(EXAMPLE_WORKSPACE).as_posix(): path.read_bytes() for path in paths}
    write_missing(workspace, files)
    return workspace
