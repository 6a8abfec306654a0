"""Frozen copies of the user's files, and the archive that keeps each by its content hash."""

import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ...domain.errors import InputError, Problem
from ...domain.hashing import sha256_of
from ...domain.workspace import Workspace
from ...transforms.read.formats.limits import FILE_BYTES, check_bytes
from .run import Run

_NOT_DATA = ("readme", "readme.txt", "thumbs.db", "desktop.ini", "__macosx", "@eadir", "$recycle.bin")


@dataclass(frozen=True)
class FrozenFile:
    path: str  # within the workspace
    sha256: str
    size_bytes: int
    archive_path: str


def files_under(folder: Path) -> Iterator[Path]:
    """Every file, through linked folders too, except hidden ones, office lock files and notes (.md)."""

    def is_wanted(name: str) -> bool:
        return not (name.startswith((".", "~$")) or name.lower().endswith(".md") or name.lower() in _NOT_DATA)

    def refuse(error: OSError) -> None:
        raise InputError(
            Problem(f"cannot be listed ({error.strerror})", "Check its permissions.", error.filename)
        )

    if folder.is_dir():
        for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
            here = Path(parent).resolve()
            folders[:] = sorted(
                name
                for name in folders
                if is_wanted(name) and not here.is_relative_to((here / name).resolve())
            )
            yield from (Path(parent, name) for name in sorted(files) if is_wanted(name))


def ensure_readable(path: Path, label: str) -> None:
    if not path.is_file() or not os.access(path, os.R_OK):
        raise InputError(Problem("cannot be read", "Check its permissions, or what it links to.", label))
    check_bytes(label, "the size of the file", path.stat().st_size, FILE_BYTES)


def freeze(run: Run, path: Path) -> FrozenFile:
    """Copy a file into the staging folder. Only the copy is hashed and read, so the two always agree."""
    label = run.workspace.label(path)
    copy = run.staged.root / label
    copy.parent.mkdir(parents=True, exist_ok=True)
    ensure_readable(path, label)
    before = path.stat()
    shutil.copyfile(path, copy)
    after = path.stat()
    if (before.st_size, before.st_mtime_ns) != (after.st_size, after.st_mtime_ns):
        raise InputError(
            Problem("changed while it was being read", "Refresh again once it is complete.", label)
        )
    digest = sha256_of(copy)
    return FrozenFile(label, digest, after.st_size, f"archive/{digest}{PurePosixPath(label).suffix.lower()}")


def archive(file: FrozenFile, staged: Workspace, workspace: Workspace) -> None:
    """Move a frozen copy into the archive, unless an intact one is there."""
    target = workspace.root / file.archive_path
    if not target.exists() or sha256_of(target) != file.sha256:
        target.parent.mkdir(exist_ok=True)
        shutil.move(staged.root / file.path, target)
