"""The results of asset files, kept between refreshes, so that editing one asset assesses only that one."""

import shutil
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ...domain.hashing import sha256_of_text
from ...domain.version import software_digest
from ...domain.workspace import Workspace
from ...models.risk.result import RiskResult
from ..runtime.notes import read_note, write_note
from .chunks import Assessed, Chunk


def memory_folder(workspace: Workspace) -> Path:
    return workspace.cache / "assets"


def lend_results(owner: Workspace, scratch: Workspace) -> None:
    """So that a trial assesses only the assets whose file, rates or settings differ from the last refresh."""
    with suppress(OSError):
        shutil.copytree(memory_folder(owner), memory_folder(scratch))


@dataclass(frozen=True)
class AssetMemory:
    """The rows of a register are not kept: they are assessed together, which is quick."""

    folder: Path
    evidence_digest: str  # must differ whenever the rates, shares or settings do

    def recall(self, chunk: Chunk) -> Chunk:
        text = None if chunk.files[0].place else read_note(self._path(chunk), self._key(chunk))
        return replace(chunk, known=RiskResult.model_validate_json(text)) if text else chunk

    def keep(self, work: list[Chunk], assessed: list[Assessed]) -> None:
        for chunk, item in zip(work, assessed, strict=True):
            if not (chunk.files[0].place or chunk.known or item.problems):
                write_note(self._path(chunk), self._key(chunk), item.tables["assets"]["result"].item())
        for path in set(self.folder.glob("*")) - set(map(self._path, work)):
            path.unlink()

    def _path(self, chunk: Chunk) -> Path:
        return self.folder / sha256_of_text(chunk.files[0].label)

    def _key(self, chunk: Chunk) -> str:
        file = chunk.files[0]
        given = file.asset.model_dump_json(exclude_unset=True)
        return repr((software_digest(), self.evidence_digest, given, file.attachments))
