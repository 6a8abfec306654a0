"""Paths that mean the same on Linux, macOS and Windows."""

from contextlib import suppress
from pathlib import Path
from unicodedata import normalize


def plain_path(text: str) -> str:
    """With forward slashes and composed accents. Windows writes backslashes, and macOS decomposes accents."""
    return normalize("NFC", text).replace("\\", "/").removeprefix("./")


def as_listed(path: Path, start: Path = Path()) -> Path:
    """The path with each name spelt as its folder lists it. A relative path leads from `start`.

    Windows and macOS open a file under any case of its name, and macOS under either form of its accents.
    Settings and results know the file only under its listed name.
    """
    listed = Path(path.anchor)
    for part in path.parts[bool(path.anchor) :]:
        alike = []
        with suppress(OSError):
            alike = [item.name for item in (start / listed).iterdir() if _folded(item.name) == _folded(part)]
        listed /= alike[0] if len(alike) == 1 else part
    return listed


def _folded(name: str) -> str:
    return normalize("NFC", name).casefold()
