"""Lines for a `[[sources]]` entry: as part of a problem's remedy, and added to the settings."""

import re
import shutil
import tomllib
from dataclasses import dataclass
from pathlib import Path

from ...domain.errors import InputError, Problem
from ...domain.settings import Settings
from ...domain.settings.sources import TO_FILL_IN
from ...domain.validation import parse
from ...domain.workspace import SETTINGS_FILE
from .cells.words import quoted
from .documents import read_settings
from .formats.decoding import decode

LABELS_LISTED = 25


@dataclass(frozen=True)
class Drafted(Problem):
    """A problem that these lines of TOML would mend. A line that the user must complete is a comment."""

    lines: tuple[str, ...] = ()


def to_fill_in(key: str, hint: str, value: str = '""') -> str:
    return f"# {key} = {value}  # {TO_FILL_IN}: {hint}"


def label_line(column: str, label: str, rows: int, meaning: str = "") -> str:
    return to_fill_in(f"labels.{column}.{quoted(label)}", f"{rows:,} row{'s' * (rows != 1)}", quoted(meaning))


def add_to_settings(path: Path, file: str, lines: list[str]) -> list[str]:
    """Add these lines to the entry for `file`, or as a new one. Returns those that it did not have yet.

    All other lines stay as they are, and the settings are replaced only if they are still valid.
    """
    sources = read_settings(path).sources
    text = decode(path.read_bytes(), SETTINGS_FILE).text if path.exists() else ""
    old = text.splitlines()
    number = next((at for at, source in enumerate(sources) if source.matches(file)), None)
    if number is None:
        new = list(dict.fromkeys(lines))
        result = [
            *old,
            *([""] if old and old[-1].strip() else []),
            "[[sources]]",
            f"path = {quoted(file)}",
            *new,
        ]
    else:
        starts = [at for at, line in enumerate(old) if re.match(r"\s*\[\[\s*sources\s*\]\]", line)]
        if len(starts) != len(sources):
            raise _by_hand(file, lines)
        start = starts[number] + 1
        end = next((at for at in range(start, len(old)) if re.match(r"\s*\[\[?\s*[a-z]", old[at])), len(old))
        present = set(map(_key, old[start:end]))
        new = [line for line in dict.fromkeys(lines) if _key(line) not in present]
        while not old[end - 1].strip():
            end -= 1
        result = [*old[:end], *new, *old[end:]]
    written = "".join(line + ("\r\n" if "\r\n" in text else "\n") for line in result)
    try:
        parse(Settings, tomllib.loads(written))
    except (ValueError, InputError):
        raise _by_hand(file, lines) from None
    if new:
        _replace(path.resolve(), written)
    return new


def _key(line: str) -> str:
    """Of a line or of a comment that holds one."""
    found = re.match(r'[#\s]*((?:"(?:[^"\\]|\\.)*"|[\w.-])+)\s*=', line)
    return found[1] if found else line


def _by_hand(file: str, lines: list[str]) -> InputError:
    message = (
        f"the draft for {file} does not fit the way in which its entry is written, so nothing was changed"
    )
    return InputError(Problem(message, "\n".join(["Add these lines by hand:", *lines]), SETTINGS_FILE))


def _replace(path: Path, text: str) -> None:
    new = path.with_name(f".{path.name}.new")
    try:
        if path.exists():
            path.open("ab").close()  # a file that is read-only stays as it is
        new.write_bytes(text.encode())
        if path.exists():
            shutil.copymode(path, new)
        new.replace(path)
    except OSError as error:
        remedy = "Make it writable, or paste the draft that `railrisk inspect` prints."
        raise InputError(Problem(f"cannot be written ({error.strerror})", remedy, SETTINGS_FILE)) from None
