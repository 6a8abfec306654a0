"""Which archived files each refresh used. With these lists, the archive alone can rebuild any refresh."""

import shutil
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path, PurePosixPath

from pydantic import BaseModel, ValidationError

from ...domain.errors import InputError, Problem
from ...domain.hashing import sha256_of
from ...domain.workspace import SETTINGS_FILE, Workspace
from .archive import FrozenFile

_RESTORE = "Restore archive/ from a backup."


class Manifest(BaseModel):
    refresh_id: int
    started_at: datetime
    railrisk_version: str
    software_sha256: str
    files: list[FrozenFile]
    skipped: list[str] = []  # the files that were listed but not read, and so are not archived


def manifest_path(workspace: Workspace, refresh_id: int) -> Path:
    return workspace.manifests / f"{refresh_id:06}.json"


def archived_refreshes(workspace: Workspace) -> list[int]:
    return sorted(int(path.stem) for path in workspace.manifests.glob("*.json") if path.stem.isdecimal())


def write_manifest(workspace: Workspace, manifest: Manifest) -> None:
    workspace.manifests.mkdir(parents=True, exist_ok=True)
    text = manifest.model_dump_json(indent=2) + "\n"
    manifest_path(workspace, manifest.refresh_id).write_bytes(text.encode())


def read_manifest(workspace: Workspace, refresh_id: int) -> Manifest:
    path = manifest_path(workspace, refresh_id)
    try:
        return Manifest.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        known = archived_refreshes(workspace)
        remedy = f"Choose one of {', '.join(map(str, known))}." if known else _RESTORE
        message = f"the archive has no refresh {refresh_id}"
        raise InputError(Problem(message, remedy, str(workspace.root))) from None
    except ValidationError:
        raise InputError(Problem("is damaged", _RESTORE, workspace.label(path))) from None


def restore_files(files: Iterable[FrozenFile], source: Workspace, target: Workspace) -> None:
    """Copy files out of one workspace's archive to where they once lay, in another."""
    problems = []
    for file in files:
        archived = source.archive / PurePosixPath(file.archive_path).name
        copy = (target.root / file.path).resolve()
        if file.path != SETTINGS_FILE and not any(
            map(copy.is_relative_to, (target.inputs, target.assets, target.expectations))
        ):
            problems.append(
                Problem("is listed in the archive but is no file of a workspace", _RESTORE, file.path)
            )
        elif not archived.is_file() or sha256_of(archived) != file.sha256:
            message = f"its archived copy {file.archive_path} is missing or has been changed"
            problems.append(Problem(message, _RESTORE, file.path))
        else:
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(archived, copy)
    if problems:
        raise InputError(*problems)


def restore_refresh(manifest: Manifest, source: Workspace, target: Workspace) -> None:
    """The files of a refresh, and an empty one for each that it skipped, so that it is listed again."""
    restore_files(manifest.files, source, target)
    for path in ((target.root / name).resolve() for name in manifest.skipped):
        if any(map(path.is_relative_to, (target.inputs, target.assets, target.expectations))):
            with suppress(OSError):  # this system may not allow the name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.touch()
