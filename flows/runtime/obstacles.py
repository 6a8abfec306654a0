"""What would keep a refresh from reading or writing its own folders. Nothing here changes anything."""

import os
from pathlib import Path

from ...domain.errors import InputError, Problem
from ...domain.workspace import Workspace
from .folders import is_read_only

FOLDER_REMEDY = "Allow writing there, connect the drive, or move what is in the way."


def ensure_links_lead_somewhere(workspace: Workspace) -> None:
    """Behind a broken link, settings or files would seem absent, and the results would be wrong."""
    paths = (workspace.settings, workspace.inputs, workspace.assets, workspace.expectations)
    remedy = "Connect the drive, or correct the link."
    if broken := [path for path in paths if _is_broken_link(path)]:
        raise InputError(
            *(
                Problem(f"is a link to {path.readlink()}, which does not exist", remedy, path.name)
                for path in broken
            )
        )


def ensure_usable_path(workspace: Workspace) -> None:
    if not is_utf8(workspace.root) or "\\" in workspace.root.as_posix():
        message = "DuckDB cannot open a path with a backslash, or with a letter that is not UTF-8"
        raise InputError(
            Problem(message, "Rename that folder.", os.fsencode(workspace.root).decode(errors="replace"))
        )


def blocked_folders(workspace: Workspace) -> list[str]:
    """A sentence for each obstacle to writing the warehouse, the archive and the working files."""
    folders = (workspace.warehouse.parent, workspace.archive, workspace.manifests, workspace.internal)
    obstacles = [obstacle for folder in folders if (obstacle := why_not_writable(folder))]
    if not workspace.warehouse.parent.exists():
        obstacles = [f"warehouse.duckdb is a link to {workspace.warehouse}, whose folder does not exist."]
    return list(dict.fromkeys(obstacles))


def is_utf8(path: Path) -> bool:
    """Python gives a byte of any other encoding as a lone surrogate."""
    return not any("\udc80" <= letter <= "\udcff" for letter in str(path))


def why_not_writable(folder: Path) -> str | None:
    """A sentence, if no file could be put in this folder. The folder need not exist yet."""
    folder = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if _is_broken_link(folder):
        return f"{folder} is a link to {folder.readlink()}, which does not exist."
    if not folder.is_dir():
        return f"{folder} is a file, where a folder must be."
    return f"The folder {folder} is read-only." if is_read_only(folder) else None


def _is_broken_link(path: Path) -> bool:
    return path.is_symlink() and not path.exists()
