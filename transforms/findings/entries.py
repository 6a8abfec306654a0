"""The `[[sources]]` entries that match no input file."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

from ...domain.errors import Problem
from ...domain.findings import Finding
from ...domain.paths import plain_path
from ...domain.settings.sources import Source
from ...domain.workspace import SETTINGS_FILE
from ..read.cells.words import fold

_NEARLY_THE_SAME = 0.85  # of two names, as difflib measures it


def unmatched_entries(sources: Sequence[Source], files: Sequence[str]) -> tuple[list[Finding], list[Problem]]:
    """Each is a warning. It is an error if a file without an entry has nearly its name.

    That file would be read without the entry's scale or labels, and could give wrong figures in silence.
    """
    unmapped = [file for file in files if not any(source.matches(file) for source in sources)]
    findings, problems = [], []
    for source in sources:
        if source.is_for_assets or any(map(source.matches, files)):
            continue
        if near := next((file for file in unmapped if _is_near(source.path, file)), None):
            message = f"this [[sources]] entry matches no file, but {near} has nearly its name and no entry"
            remedy = "Correct its path, or delete it if it is not meant for that file."
            problems.append(Problem(message, remedy, SETTINGS_FILE, value=source.path))
        else:
            findings.append(
                Finding("unused_setting", f"The [[sources]] entry for {source.path} matches no input file.")
            )
    return findings, problems


def _is_near(pattern: str, file: str) -> bool:
    """Apart from case, accents, the folder, the file type, an added word or number, or a slip of the hand."""
    wanted, found = (PurePosixPath(text) for text in fold([plain_path(pattern), file]))
    if fnmatchcase(str(found), str(wanted)) or wanted in found.parents:
        return True
    if any(letter.isalnum() for letter in wanted.stem):
        return _is_near_name(wanted.stem, found.stem)
    # For `spain/*.csv`, only the folder says which files are meant.
    return any(_is_near_name(wanted.parent.name, folder) for folder in found.parts[1:-1])


def _is_near_name(wanted: str, found: str) -> bool:
    return (
        any(fnmatchcase(found, wanted + end) for end in ("", "[!a-z]*"))
        or SequenceMatcher(None, wanted, found).ratio() >= _NEARLY_THE_SAME
    )
