"""A long file of records, read a batch at a time so that it is never in memory whole.

Each batch goes through the same steps as a short file. What those steps decide for a file as a whole, such
as its decimal mark or which rows are footnotes, must come out alike in every batch. If it does not, the
file is read whole instead. The rows and errors are therefore the same either way.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

import polars as pl

from ...domain.errors import InputError
from ...domain.settings.sources import Source
from ...domain.tables import INPUT_TABLES
from .files import RawTable, find_table, find_tables
from .formats.delimited import read_delimited
from .formats.sections import ROWS_SPLIT
from .formats.structured import parquet_batches, parquet_rows
from .formats.unpacking import Content, unpack
from .frames import joined_problems
from .mapping.exports import is_expected, read_export
from .mapping.repeats import checked_records, fingerprints, has_listed_parts
from .reading import Keep, Reading
from .spill import scan

BATCH_BYTES = 1 << 24
BATCH_ROWS = 300_000  # of Parquet
_BATCHES_AT_ONCE = 3
_OF_ANY_ROW = ("unknown_track_type",)  # these findings hold for the file if they hold for one batch

_Batch = tuple[Reading, Path | None]  # with a file of the fingerprints of its records


class _NeedsWholeFileError(Exception):
    pass


def read_in_batches(path: Path, label: str, source: Source, keep: Keep) -> Reading | None:
    """None if the file is short, holds no records, or has to be read whole."""
    contents = unpack(path, label, source.member)
    if len(contents) > 1 or source.id_from or source.fill_down or source.unpivot or source.sum:
        return None
    batches: list[_Batch] = []
    running: deque[Future[_Batch]] = deque()
    try:
        with ThreadPoolExecutor(_BATCHES_AT_ONCE) as pool:
            for raw in _tables(contents[0], source):
                running.append(pool.submit(_read_batch, raw, source, keep))
                if len(running) == _BATCHES_AT_ONCE:
                    batches.append(running.popleft().result())
        batches += [future.result() for future in running]
    except (_NeedsWholeFileError, InputError):
        return None
    readings, marks = [reading for reading, _ in batches], [item for _, item in batches if item is not None]
    if not readings or not _agree(readings):
        return None
    reading = checked_records(_joined(readings), scan(marks) if marks else None)
    for file in marks:
        file.unlink(missing_ok=True)
    return reading


def _tables(content: Content, source: Source) -> Iterator[RawTable]:
    is_known = partial(is_expected, source)
    if content.format == "parquet" and parquet_rows(content) > BATCH_ROWS:
        for grid in parquet_batches(content, BATCH_ROWS):
            yield _found(find_table(grid, content, source.header_row, is_known))
    elif content.format == "text":
        yield from _text_tables(content, source, is_known)


def _text_tables(content: Content, source: Source, is_known: Callable[[str], bool]) -> Iterator[RawTable]:
    """Every batch gets the lines down to the header, and so is a file like the whole."""
    blocks = _blocks(content.chunks(BATCH_BYTES))
    first, second = next(blocks, b""), next(blocks, None)
    if second is None:
        return
    top, header_row, rows_before = b"", None, 0
    for block in chain([first, second], blocks):
        grid = read_delimited(content.holding(top + block), source, is_known)
        if grid.field_counts is not None or grid.dialect["encoding"].startswith(("utf-16", "utf-32")):
            raise _NeedsWholeFileError
        raw = _found(find_table(grid, content, source.header_row, is_known))
        if header_row is None:
            start = replace(grid, cells=grid.cells.head(2 * ROWS_SPLIT))
            if any(
                "table" in item.dialect for item in find_tables(start, content, source.header_row, is_known)
            ):
                raise _NeedsWholeFileError
            header_row = int(raw.dialect["header_row"])
            # The top of the file has decided these, as it does when the file is read whole.
            delimiter = raw.dialect["delimiter"].replace("tab", "\t")
            source = source.model_copy(update={"header_row": header_row, "delimiter": delimiter})
            top = b"".join(line + b"\n" for line in block.split(b"\n", header_row)[:header_row])
        yield replace(raw, cells=raw.cells.with_columns(pl.col("source_row") + rows_before))
        rows_before += grid.cells.height - header_row


def _blocks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Whole rows: a block ends at a line end with an even number of quotation marks before it."""
    rest = b""
    for chunk in chunks:
        data = rest + chunk
        if len(chunk) < BATCH_BYTES:
            rest = data  # the last of the file
            continue
        end = data.rfind(b"\n") + 1
        quotes = data.count(b'"', 0, end) if b'"' in data else 0
        while end and quotes % 2:
            start = data.rfind(b"\n", 0, end - 1) + 1
            quotes, end = quotes - data.count(b'"', start, end), start
        if not end:
            raise _NeedsWholeFileError
        yield data[:end]
        rest = data[end:]
    if rest:
        yield rest


def _found(table: RawTable | None) -> RawTable:
    if table is None:
        raise _NeedsWholeFileError
    return table


def _read_batch(raw: RawTable, source: Source, keep: Keep) -> _Batch:
    reading, *others = read_export(raw, source)
    if others or not INPUT_TABLES[reading.table or ""].holds_records:
        raise _NeedsWholeFileError
    if reading.table != "incidents" and has_listed_parts(raw.cells):
        raise _NeedsWholeFileError
    reading, marks = fingerprints(reading)
    return reading.in_batch(keep), None if marks is None else keep(marks)


def _agree(readings: list[Reading]) -> bool:
    """A batch that shows no decimal mark and has no problem reads the same with any."""
    marked = next((reading for reading in readings if "decimal" in reading.dialect), readings[0])

    def decisions(reading: Reading) -> tuple[object, ...]:
        dialect = reading.dialect
        if "decimal" in marked.dialect and not reading.problems:
            dialect = {"decimal": marked.dialect["decimal"]} | dialect
        general = [item for item in reading.problems if item.row is None and not item.more_rows]
        findings = [item for item in reading.findings if item.code not in _OF_ANY_ROW]
        return reading.table, dialect, findings, general

    return all(decisions(reading) == decisions(marked) for reading in readings)


def _joined(readings: list[Reading]) -> Reading:
    return replace(
        max(readings, key=lambda reading: len(reading.dialect)),
        rows_filtered=sum(reading.rows_filtered for reading in readings),
        problems=joined_problems(reading.problems for reading in readings),
        findings=max((reading.findings for reading in readings), key=len),
        unmatched=tuple(
            label for label in readings[0].unmatched if all(label in item.unmatched for item in readings)
        ),
        batches=tuple(path for reading in readings for path in reading.batches),
        rows_in_batches=sum(reading.rows_in_batches for reading in readings),
    )
