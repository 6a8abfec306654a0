"""Making, filling and removing folders in ways that also work on Windows."""

import os
import shutil
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

_WAITS_S = (0, 0.1, 0.3, 0.6, 1)  # before each further attempt to remove a folder


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A hidden folder for files that are then moved out of it.

    On Windows, a file from a `TemporaryDirectory` would stay closed to all other users after the move.
    """
    folder = parent / f".writing-{uuid4().hex[:8]}"
    folder.mkdir()
    try:
        yield folder
    finally:
        with suppress(OSError):
            remove_folder(folder)


def remove_folder(folder: Path) -> None:
    """Windows refuses while a virus scanner has a file open, or if OneDrive has marked a folder read-only."""
    for wait_s in _WAITS_S:
        shutil.rmtree(folder, ignore_errors=True)
        if not folder.exists():
            return
        time.sleep(wait_s)
        with suppress(OSError):
            for path in (folder, *folder.rglob("*")):
                if not path.is_symlink():
                    path.chmod(path.stat().st_mode | stat.S_IWRITE)
    shutil.rmtree(folder)


def is_read_only(folder: Path) -> bool:
    """On Windows, the read-only mark of a folder does not keep anyone from writing in it."""
    return not os.access(folder, os.W_OK) or (sys.platform != "win32" and not folder.stat().st_mode & 0o222)


def why_not_replaceable(path: Path) -> str | None:
    """A sentence, if a new file could not take this path. Only Windows protects a file that is open."""
    if path.is_dir():
        return f"{path} is a folder, where a report must be."
    if sys.platform == "win32" and path.exists():
        try:
            path.open("ab").close()
        except OSError:
            return f"{path} is open in another program, or is read-only."
    return None
