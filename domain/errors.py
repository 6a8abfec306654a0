"""Errors that a user can act on. Anything else that is raised is a defect."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

_LONGEST_VALUE_SHOWN = 80
_SIGNS_OF_A_FULL_DISK = (
    "No space left on device",
    "File too large",
    "Disk quota exceeded",
    "Disc quota exceeded",
    "not enough space",
)
_FULL_DISK_ON_WINDOWS = ("[WinError 112]", "(os error 112)")  # the words are in the user's language
_LONGEST_WINDOWS_FOLDER = 247  # characters, unless long paths are enabled


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the user's input: where it is, what it is, and what to do."""

    message: str
    remedy: str
    file: str | None = None
    row: int | None = None
    column: str | None = None
    key: str | None = None
    value: str | None = None
    more_rows: int = 0  # it stands for this many rows, beyond those that are listed singly

    def __str__(self) -> str:
        place = [
            self.file,
            None if self.row is None else f"row {self.row}",
            self.column and f"column {self.column}",
            self.key and f"key {self.key}",
            None if self.value is None else f"value {self.value[:_LONGEST_VALUE_SHOWN]!r}",
        ]
        where = ", ".join(part for part in place if part)
        more = f", in {self.more_rows:,} more rows" if self.more_rows else ""
        return f"{where}{': ' if where else ''}{self.message}{more}. {self.remedy}"


class RailriskError(Exception):
    """A failure that is explained by its message, with no need for a traceback."""

    exit_status = 1


class InputError(RailriskError):
    """The user's files or settings are wrong. Holds every problem that was found."""

    exit_status = 2

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return str(self.problems[0])
        return "\n".join([f"{len(self.problems)} problems:", *(f"- {item}" for item in self.problems)])

    def in_file(self, file: str) -> "InputError":
        """The same problems, with `file` named by those that name none."""
        return InputError(*(replace(item, file=item.file or file) for item in self.problems))


class WorkspaceBusyError(RailriskError):
    """Another refresh, or a read-write client, holds the workspace."""


@contextmanager
def explaining_full_disk(folder: Path) -> Iterator[None]:
    """Python, DuckDB and Polars each have their own exception for it, and all quote the system's words."""
    try:
        yield
    except Exception as error:
        sign = next((sign for sign in _SIGNS_OF_A_FULL_DISK if sign in str(error)), None)
        if sys.platform == "win32" and any(number in str(error) for number in _FULL_DISK_ON_WINDOWS):
            sign = "the disk is full"
        if sign is None or isinstance(error, InputError):
            raise
        raise RailriskError(
            f"Writing in {folder} failed: {sign}. The last results are whole. Free some space and try again."
        ) from None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for an unknown word: the nearest choice if there is one, otherwise all of them."""
    spelt = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), spelt, n=1)
    return f"Did you mean {spelt[nearest[0]]}?" if nearest else f"Use one of: {', '.join(spelt.values())}."


def distinct_cells(problems: Iterable[Problem]) -> list[Problem]:
    """The first problem of each cell, in order of file and row. A cell that cannot be read is also empty."""
    first: dict[object, Problem] = {}
    for problem in problems:
        is_cell = problem.row is not None and problem.column is not None
        first.setdefault((problem.file, problem.row, problem.column) if is_cell else problem, problem)
    return sorted(first.values(), key=lambda item: (item.file or "", item.row is None, item.row or 0))


def explain_system_error(error: OSError) -> str:
    """The file, the system's words for the cause, and a remedy; never the bare number."""
    place = error.filename2 or error.filename
    if isinstance(error, PermissionError):
        remedy = "Check its permissions, and close the programs that have it open."
    elif sys.platform == "win32" and len(str(place)) > _LONGEST_WINDOWS_FOLDER:
        remedy = "The path may be too long for Windows. Use a shorter path, or enable long paths."
    else:
        remedy = "Check the path and the disk, then try again."
    return f"{f'{place}: ' if place else ''}{error.strerror or error}. {remedy}"


def first_line(error: Exception) -> str:
    return str(error).partition("\n")[0] or type(error).__name__
