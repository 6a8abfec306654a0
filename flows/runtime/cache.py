"""What each input file was read as, kept between refreshes so that an unchanged file is not parsed again.

A file's readings are a folder in the cache, named by all that they depend on. Its tables are named by their
hashes, so a damaged entry is noticed, and read anew.
"""

import hashlib
import json
import shutil
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, fields
from datetime import date
from pathlib import Path
from typing import Any
from uuid import uuid4

import polars as pl
from pydantic import BaseModel, TypeAdapter

from ...domain.errors import InputError, Problem, RailriskError
from ...domain.findings import Finding
from ...domain.hashing import sha256_of
from ...domain.settings import Settings
from ...domain.tables import INPUT_TABLES
from ...domain.version import software_digest
from ...transforms.read.ingest import read_file
from ...transforms.read.reading import ObservedReading, Reading
from ...transforms.read.spill import scan, write_rows
from .archive import FrozenFile

_INDEX = "readings.json"
_NAME_LENGTH = 32  # of a hash in a name, since Windows allows a path only 259 characters


class _Entry(BaseModel):
    """A `Reading`, with the names of files in place of its tables."""

    file: str
    table: str | None
    dialect: dict[str, str]
    rows_filtered: int
    rows_merged: int
    rows_in_batches: int
    problems: list[Problem]
    findings: list[Finding]
    covered: tuple[date, date] | None
    unmatched: tuple[str, ...]
    batches: list[str]
    frames: dict[str, str]


_ENTRIES = TypeAdapter(list[_Entry])


@dataclass(frozen=True)
class FileToRead:
    file: FrozenFile
    copy: Path
    settings: Settings
    cache: Path

    @property
    def folder(self) -> Path:
        entries = [
            source.model_dump(mode="json", exclude={"priority"})
            for source in self.settings.sources
            if source.matches(self.file.path)
        ]
        key = json.dumps([self.file.path, self.file.sha256, entries, software_digest()])
        return self.cache / hashlib.sha256(key.encode()).hexdigest()[:_NAME_LENGTH]

    def keep(self, rows: pl.DataFrame) -> Path:
        path = self.folder / uuid4().hex
        write_rows(rows, path)
        return path.replace(path.with_name(f"{sha256_of(path)[:_NAME_LENGTH]}.parquet"))


def read_input(job: FileToRead) -> tuple[list[Reading], list[Problem]]:
    """The file's readings, with records in batches, or else why it cannot be read."""
    if not job.copy.exists():
        raise RailriskError(f"A worker cannot see {job.copy}. Mount the workspace at that path on all.")
    with suppress(OSError, ValueError):
        return _load(job.folder), []
    shutil.rmtree(job.folder, ignore_errors=True)
    job.folder.mkdir(parents=True)
    try:
        readings = read_file(job.copy, job.file.path, job.settings, job.keep)
    except InputError as error:
        return [], list(error.problems)
    readings = [item.in_batch(job.keep) if _has_loose_records(item) else item for item in readings]
    entries = [_entry(reading, job) for reading in readings]
    (job.folder / _INDEX).write_bytes(_ENTRIES.dump_json(entries))
    return readings, []


def forget_others(cache: Path, jobs: Iterable[FileToRead]) -> None:
    for folder in set(cache.glob("*")) - {job.folder for job in jobs}:
        shutil.rmtree(folder, ignore_errors=True)


def _has_loose_records(reading: Reading) -> bool:
    return reading.table in INPUT_TABLES and INPUT_TABLES[reading.table].holds_records and not reading.batches


def _entry(reading: Reading, job: FileToRead) -> _Entry:
    values = {field.name: getattr(reading, field.name) for field in fields(reading)}
    frames = {name: job.keep(item).name for name, item in values.items() if isinstance(item, pl.DataFrame)}
    return _Entry(**values | {"batches": [path.name for path in reading.batches], "frames": frames})


def _load(folder: Path) -> list[Reading]:
    def intact(name: str) -> Path:
        if sha256_of(path := folder / name)[:_NAME_LENGTH] != path.stem:
            raise ValueError(f"{path} is damaged")
        return path

    readings = []
    for entry in _ENTRIES.validate_json((folder / _INDEX).read_bytes()):
        values: dict[str, Any] = dict(entry) | {"batches": tuple(map(intact, entry.batches))}
        values |= {name: scan([intact(file)]).collect() for name, file in values.pop("frames").items()}
        readings.append((ObservedReading if "places" in values else Reading)(**values))
    return readings
