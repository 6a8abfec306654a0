"""Freeze the settings, inputs and assets, so that the refresh works on one state of them."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from ...domain.errors import InputError, Problem
from ...domain.findings import Finding
from ...domain.hashing import sha256_of_text
from ...domain.workspace import Workspace
from ...transforms.read.documents import read_settings
from ..runtime.archive import files_under, freeze
from ..runtime.non_tables import why_skipped
from ..runtime.obstacles import ensure_links_lead_somewhere
from ..runtime.run import FILES_SHA256, Run
from .values import ASSET_FILES, CONFIGURATION_FILES, INPUT_FILES, SKIPPED_FILES, SUITE_FILES


@dataclass(frozen=True)
class Listing:
    inputs: list[Path]
    assets: list[Path]
    suites: list[Path]
    skipped: dict[Path, str]  # with the reason


def list_files(workspace: Workspace, ignored: Sequence[str]) -> Listing:
    """The files that a refresh reads, and those that it skips."""
    ensure_links_lead_somewhere(workspace)
    inputs, assets, suites = (
        list(files_under(folder)) for folder in (workspace.inputs, workspace.assets, workspace.expectations)
    )
    skipped = {
        path: why for path in inputs + assets if (why := why_skipped(path, workspace.label(path), ignored))
    }
    skipped |= {
        path: "the name of a suite must end in .json" for path in suites if path.suffix.lower() != ".json"
    }
    inputs, assets, suites = (
        [path for path in paths if path not in skipped] for paths in (inputs, assets, suites)
    )
    for label, times in Counter(map(workspace.label, inputs + assets + suites)).items():
        if times > 1:
            raise InputError(
                Problem("two files have this name, in different encodings", "Rename one.", label)
            )
    if not inputs and not assets:
        remedy = "Put your files there; `railrisk init` writes the header of each table to templates/."
        raise InputError(Problem("there are no input files", remedy, str(workspace.inputs)))
    return Listing(inputs, assets, suites, skipped)


def collect(run: Run) -> None:
    workspace = run.workspace
    settings = [freeze(run, workspace.settings)] if workspace.settings.exists() else []
    if not settings:
        read_settings(workspace.settings)  # refuses settings under nearly that name
    found = list_files(workspace, run.settings.quality.ignore_files)
    inputs, assets, suites = (
        [freeze(run, path) for path in paths] for paths in (found.inputs, found.assets, found.suites)
    )
    run.put(INPUT_FILES, inputs)
    run.put(ASSET_FILES, assets)
    run.put(SUITE_FILES, suites)
    run.put(SKIPPED_FILES, list(map(workspace.label, found.skipped)))
    run.warn(
        Finding("skipped_file", f"{workspace.label(path).strip()} was skipped: {why}.")
        for path, why in found.skipped.items()
    )
    run.put(CONFIGURATION_FILES, settings + assets + suites)
    listing = json.dumps([(file.path, file.sha256) for file in inputs + settings + assets + suites])
    run.put(FILES_SHA256, sha256_of_text(listing))
    run.add("configuration_files", (asdict(file) for file in settings + assets + suites))
