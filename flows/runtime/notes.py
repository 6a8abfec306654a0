"""Small files in the cache. One that is missing, damaged or for other inputs counts as absent."""

from contextlib import suppress
from pathlib import Path

from ...domain.hashing import sha256_of_text


def write_note(path: Path, key: str, text: str) -> None:
    """`key` stands for everything that the text follows from."""
    with suppress(PermissionError):  # a colleague's refresh may have made it
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{sha256_of_text(key + text)}\n{text}", encoding="utf-8")


def read_note(path: Path, key: str) -> str | None:
    with suppress(OSError, ValueError):
        checksum, _, text = path.read_text(encoding="utf-8").partition("\n")
        if checksum == sha256_of_text(key + text):
            return text
    return None
