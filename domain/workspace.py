"""Where things are in a workspace."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from .errors import InputError, Problem
from .paths import as_listed

SETTINGS_FILE = "railrisk.toml"
WAREHOUSE_FILE = "warehouse.duckdb"


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def at(cls, directory: str | Path) -> "Workspace":
        root = Path(directory).expanduser().resolve()
        return cls(as_listed(root) if root.exists() else root)  # macOS resolves without mending the case

    @property
    def settings(self) -> Path:
        return self.root / SETTINGS_FILE

    @property
    def inputs(self) -> Path:
        return self.root / "inputs"

    @property
    def assets(self) -> Path:
        return self.root / "assets"

    @property
    def expectations(self) -> Path:
        return self.root / "expectations"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def manifests(self) -> Path:
        """For each refresh, the list of the archived files that it used."""
        return self.archive / "refreshes"

    @property
    def warehouse(self) -> Path:
        """If it is a link, the file that it leads to, so that a refresh replaces that file."""
        path = self.root / WAREHOUSE_FILE
        return Path(os.path.realpath(path)) if path.is_symlink() else path

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def internal(self) -> Path:
        """The lock, caches and the files of a refresh in progress. Safe to delete while none is running."""
        return self.root / ".railrisk"

    @property
    def cache(self) -> Path:
        return self.internal / "cache"

    def label(self, path: Path) -> str:
        """The name of a file in messages and tables: relative to the workspace, with forward slashes.

        A byte that is not UTF-8 is read as Latin-1, which is what older systems wrote.
        """
        name = path.relative_to(self.root).as_posix() if path.is_relative_to(self.root) else str(path)
        return re.sub("[\udc80-\udcff]", lambda byte: chr(ord(byte[0]) - 0xDC00), name)


def existing_workspace(directory: str | Path) -> Workspace:
    workspace = Workspace.at(directory)
    if not workspace.inputs.is_dir() and not workspace.assets.is_dir():
        remedy = "Name a workspace, or create one with `railrisk init`."
        raise InputError(Problem("is not a workspace: it has no inputs/ folder", remedy, str(workspace.root)))
    return workspace
