"""The bytes of a file, out of its gzip or zip wrapping. Nothing is ever unpacked to the disk."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any, Literal

from ....domain.errors import InputError, Problem
from ....domain.paths import plain_path
from . import limits

Format = Literal["text", "json", "parquet", "workbook"]

SAMPLE_BYTES = 1 << 18
_CHUNK_BYTES = 1 << 22
_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PK", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TABLE_SUFFIXES = {
    *(".csv", ".tsv", ".tab", ".txt", ".dat", ".json", ".jsonl", ".ndjson", ".parquet"),
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".gz"),
}
_OTHER_FORMATS = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"\xfd7zXZ": "an xz archive",
    b"BZh9": "a bzip2 archive",
    b"SQLite format": "a database",
    b"version https://git-lfs": "a Git LFS pointer",
}
# zipfile raises RuntimeError for a password, and its subclass NotImplementedError for an unknown method.
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


@dataclass(frozen=True)
class Content:
    """An unpacked file. It is read only when asked, so a look at `head` is cheap at any size."""

    file: str  # the name of the file in messages
    open: Callable[[], AbstractContextManager[Any]]
    packed_bytes: int
    path: Path | None = None  # where it lies on the disk, unless it is packed
    packing: str | None = None
    member: str | None = None  # its name in a zip archive
    data: bytes | None = None  # all of it, if that is at hand

    def holding(self, data: bytes) -> "Content":
        """The same file, with these bytes in place of its own."""
        return replace(self, open=lambda: io.BytesIO(data), packed_bytes=len(data), path=None, data=data)

    @cached_property
    def head(self) -> bytes:
        with _refusing_damage(self.file), self.open() as stream:
            return stream.read(SAMPLE_BYTES)

    @property
    def format(self) -> Format:
        """Told from the first bytes, since a name such as .xls or .csv is often wrong."""
        if self.head.startswith((_ZIP + b"\x03\x04", _OLD_EXCEL)):
            return "workbook"
        if self.head.startswith(b"PAR1"):
            return "parquet"
        start = self.head[:400].translate(None, b"\x00\xef\xbb\xbf\xff\xfe \t\r\n")
        return "json" if start.startswith((b'{"', b"[{", b"[[", b'["', b"[]", b"{}")) else "text"

    @property
    def dialect(self) -> dict[str, str]:
        return {name: value for name, value in (("packing", self.packing), ("member", self.member)) if value}

    def chunks(self, chunk_bytes: int = _CHUNK_BYTES) -> Iterator[bytes]:
        size = 0
        with _refusing_damage(self.file), self.open() as stream:
            while chunk := stream.read(chunk_bytes):
                size += len(chunk)
                if self.packing:
                    limits.check_unpacked(self.file, size, self.packed_bytes)
                yield chunk

    def read(self, limit: int = limits.IN_MEMORY_BYTES) -> bytes:
        limits.check_bytes(self.file, "the size", self.packed_bytes, limit)
        if self.data is not None:
            return self.data
        buffer = io.BytesIO()
        for chunk in self.chunks():
            buffer.write(chunk)
            limits.check_bytes(self.file, "the unpacked size", buffer.tell(), limit)
        return buffer.getvalue()


def unpack(path: Path, label: str, member: str | None = None) -> list[Content]:
    """The file itself, what a gzip holds, or the tables of a zip whose names match `member`."""
    with _refusing_damage(label):
        size = path.stat().st_size
    limits.check_bytes(label, "the size", size, limits.FILE_BYTES)
    plain = Content(label, lambda: path.open("rb"), size, path)
    contents = _members(path, label, member) if plain.head.startswith(_ZIP + b"\x03\x04") else None
    contents = [_without_gzip(content) for content in contents or [plain]]
    for content in contents:
        for start, name in _OTHER_FORMATS.items():
            if content.head.startswith(start):
                remedy = "Export the table as CSV, xlsx, ods, Parquet or JSON, or move the file away."
                raise InputError(Problem(f"is {name}, not a table", remedy, label))
    return contents


def zip_parts(content: Content, data: bytes) -> Iterator[tuple[str, bytes]]:
    """The parts of a workbook that is a zip archive, within the limits."""
    with _refusing_damage(content.file), zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(content.file, sum(item.file_size for item in archive.infolist()), len(data))
        for item in archive.infolist():
            with archive.open(item) as stream:
                yield item.filename, stream.read(item.file_size + 1)


def _without_gzip(packed: Content) -> Content:
    @contextmanager
    def opened() -> Iterator[Any]:
        with packed.open() as outer, gzip.open(outer) as stream:
            yield stream

    if not packed.head.startswith(_GZIP):
        return packed
    return Content(packed.file, opened, packed.packed_bytes, packing="gzip", member=packed.member)


def _members(path: Path, label: str, pattern: str | None) -> list[Content] | None:
    """None if the archive is a workbook."""

    def content(item: zipfile.ZipInfo) -> Content:
        @contextmanager
        def opened() -> Iterator[Any]:
            with zipfile.ZipFile(path) as archive, archive.open(item) as stream:
                yield stream

        return Content(label, opened, item.compress_size, packing="zip", member=item.filename)

    with _refusing_damage(label), zipfile.ZipFile(path) as archive:
        items = archive.infolist()
    if _WORKBOOK_PARTS & {item.filename for item in items}:
        return None
    if len(items) > limits.ARCHIVE_MEMBERS:
        raise limits.over_limit(label, "the number of files in it", f"{limits.ARCHIVE_MEMBERS:,}")
    limits.check_unpacked(label, sum(item.file_size for item in items), path.stat().st_size)
    tables = [item for item in items if _is_table(item.filename)]
    if not tables:
        raise InputError(Problem("the archive holds no table", "Unpack it, and keep only the tables.", label))
    chosen = [item for item in tables if pattern is None or _matches(item.filename, pattern)]
    if not chosen:
        remedy = f"Set member to one of: {', '.join(item.filename for item in tables)}."
        raise InputError(
            Problem("the archive holds no such file", remedy, label, key="member", value=pattern)
        )
    return [content(item) for item in sorted(chosen, key=lambda item: item.filename)]


def _matches(name: str, pattern: str) -> bool:
    name, pattern = plain_path(name), plain_path(pattern)
    return name == pattern or fnmatchcase(name, pattern)


def _is_table(name: str) -> bool:
    path = PurePosixPath(plain_path(name).lower())
    is_hidden = any(part.startswith((".", "__macosx", "~$")) for part in path.parts)
    return path.suffix in _TABLE_SUFFIXES and not is_hidden and path.stem not in ("readme", "license")


@contextmanager
def _refusing_damage(file: str) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(Problem(f"cannot be read ({error.strerror})", "Check the path.", file)) from None
    except _DAMAGE as error:
        message = f"is damaged, cut short or locked with a password ({str(error)[:100]})"
        raise InputError(Problem(message, "Download or save it again.", file)) from None
