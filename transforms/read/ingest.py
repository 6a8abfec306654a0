"""One input file to canonical rows: the only way in, for the refresh and for `inspect` alike."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import polars as pl

from ...domain.errors import InputError, Problem
from ...domain.settings import Settings
from ...domain.settings.sources import Source
from ...domain.workspace import SETTINGS_FILE
from .batches import read_in_batches
from .choosing import read_parts
from .files import read_tables
from .mapping.exports import is_expected
from .mapping.selecting import unmatched_finding
from .mapping.shaping import adjust_published
from .publishers import read_published
from .publishers.filters import without_used_filters
from .reading import Keep, ObservedReading, Reading
from .unused_options import unused_options


def read_file(path: Path, label: str, settings: Settings, keep: Keep | None = None) -> list[Reading]:
    """One reading for each table that the file feeds. With `keep`, a long file's records come in batches.

    Raises `InputError` if nothing can be read; problems in single cells are in each reading.
    """
    readings, entries = [], _entries(label, settings)
    for source in entries:
        with_this_entry = settings.model_copy(update={"sources": (source,)})
        published = None if source.maps_columns else read_published(path, label, with_this_entry)
        if published is not None:
            own = adjust_published(published, without_used_filters(source, published))
        elif keep and len(entries) == 1 and (long := read_in_batches(path, label, source, keep)):
            own = [long]
        else:
            own = _read_own(path, label, source)
        unused = unused_options(path, source, own, is_published=published is not None)
        readings += _with_unmatched([replace(item, unmatched=item.unmatched + unused) for item in own])
    tables = dict.fromkeys(reading.table for reading in readings)
    return [_joined([reading for reading in readings if reading.table == table]) for table in tables]


def _with_unmatched(readings: list[Reading]) -> list[Reading]:
    """Name the labels and keys of one entry that no part of the file takes."""
    first, *others = readings
    listed = dict.fromkeys(label for reading in readings for label in reading.unmatched)

    def is_taken(label: str, reading: Reading) -> bool:
        has_column = not label.startswith("labels.") or label.split(".")[1] in reading.rows.columns
        return has_column and label not in reading.unmatched

    unmatched = tuple(label for label in listed if not any(is_taken(label, item) for item in readings))
    findings = first.findings + unmatched_finding(unmatched, first.file, first.file)
    return [
        replace(first, unmatched=unmatched, findings=findings),
        *(replace(item, unmatched=()) for item in others),
    ]


def _entries(label: str, settings: Settings) -> list[Source]:
    """The first entry that matches, and any others with the same `path`, each of which reads the file."""
    first = settings.source_for(label)
    others = [source for source in settings.sources if source.matches(label) and source is not first]
    for source in others:
        if source.path != first.path and "*" not in source.path and "?" not in source.path:
            message = f"this [[sources]] entry never applies, because the one for {first.path} comes first"
            raise InputError(Problem(message, "Move it above that one.", SETTINGS_FILE, value=source.path))
    return [first, *(source for source in others if source.path == first.path)]


def _read_own(path: Path, label: str, source: Source) -> list[Reading]:
    is_known = partial(is_expected, source)
    return read_parts(read_tables(path, label, source, is_known), source, is_known)


def _joined(readings: list[Reading]) -> Reading:
    first = readings[0]
    if len(readings) == 1:
        return first
    periods = {reading.covered for reading in readings}
    if len(periods) > 1:
        message = f"its [[sources]] entries declare different years for {first.table}"
        raise InputError(Problem(message, "Give them the same years.", first.file))
    if any("year_start_month" in reading.dialect for reading in readings):
        readings = [replace(item, dialect={"year_start_month": "1"} | item.dialect) for item in readings]
    if isinstance(first, ObservedReading):
        places = (item.places for item in readings if isinstance(item, ObservedReading))
        first = replace(first, places=pl.concat(places, how="diagonal_relaxed"))
    keys = dict.fromkeys(key for reading in readings for key in reading.dialect)
    return replace(
        first,
        rows=pl.concat((reading.rows for reading in readings), how="diagonal"),
        dialect={
            key: " / ".join(dict.fromkeys(item.dialect[key] for item in readings if key in item.dialect))
            for key in keys
        },
        rows_filtered=sum(reading.rows_filtered for reading in readings),
        rows_merged=sum(reading.rows_merged for reading in readings),
        problems=[problem for reading in readings for problem in reading.problems],
        findings=list(dict.fromkeys(finding for reading in readings for finding in reading.findings)),
    )
