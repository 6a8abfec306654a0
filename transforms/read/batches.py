"""A long file of records, read a batch at a time so that it is never in memory whole.

Each batch goes through the same steps as a short file. What those steps decide for a file as a whole, such
as its decimal mark or the order of day and month, must follow from the batches. If it does not, the file is
read whole instead. The rows, errors and warnings are therefore the same either way.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

import polars as pl

from ...domain.errors import InputError, Problem
from ...domain.settings.sources import Source
from ...domain.tables import INPUT_TABLES
from .blocks import NeedsWholeFileError, TextBlocks, found
from .cells.dates import are_iso, find_date_order, readings_by_order
from .files import RawTable, find_table
from .formats.structured import parquet_batches, parquet_rows
from .formats.unpacking import Content, unpack
from .frames import EXAMPLES_PER_PROBLEM
from .joining import joined
from .mapping.columns import TOO_MANY_FIELDS
from .mapping.exports import is_expected, read_export
from .mapping.notation import date_findings, order_problem
from .mapping.repeats import checked_records, fingerprints, has_listed_parts
from .mapping.swapped_dates import swapped_findings
from .reading import Keep, Reading
from .spill import scan

BATCH_BYTES = 1 << 24
BATCH_ROWS = 300_000  # of Parquet
_BATCHES_AT_ONCE = 3

_Tables = Callable[[], Iterator[RawTable]]


@dataclass(frozen=True)
class _Batch:
    days: pl.Series  # its distinct dates, as written
    reading: Reading | None = None  # None if its own dates do not show their order, or it has `long_rows`
    marks: Path | None = None  # a file of the fingerprints of its records
    long_rows: Sequence[Problem] = ()  # with more fields than the header
    dates: Path | None = None  # a file of all its dates, if `years` has left some out of its rows


def read_in_batches(path: Path, label: str, source: Source, keep: Keep) -> Reading | None:
    """None if the file is short, holds no records, or has to be read whole."""
    contents = unpack(path, label, source.member)
    if len(contents) > 1 or source.id_from or source.fill_down or source.unpivot or source.sum:
        return None
    try:
        outcome = _read(contents[0], source, keep)
    except (NeedsWholeFileError, InputError):
        return None
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _read(content: Content, source: Source, keep: Keep) -> Reading | InputError | None:
    text = TextBlocks(content, source, BATCH_BYTES)
    tables = text.tables if content.format == "text" else partial(_parquet_tables, content, source)
    batches = _read_each(tables, source, keep, {})
    if not any(batch.reading or batch.days.len() for batch in batches):
        return None
    encoding, about_encoding = text.encoding()
    if long_rows := [problem for batch in batches for problem in batch.long_rows]:
        if any(
            item.code == "stray_text" for batch in batches if batch.reading for item in batch.reading.findings
        ):
            raise NeedsWholeFileError  # in the whole file, those rows are refused too
        text.check_parsers_agree(in_spacing=False)
        return InputError(*long_rows[:EXAMPLES_PER_PROBLEM])
    order, findings = source.date_order, []
    if not are_iso(days := pl.concat(batch.days for batch in batches).unique()):
        if order is None and (by_order := readings_by_order(days)).height:
            if (order := find_date_order(by_order)) is None:
                text.check_parsers_agree(in_spacing=False)
                return _refusal(tables, batches, order_problem(by_order, content.file).value or "", source)
            done = {
                number: batch
                for number, batch in enumerate(batches)
                if batch.reading and batch.reading.dialect.get("date_order", order) == order
            }
            if len(done) < len(batches):
                batches = _read_each(tables, source.model_copy(update={"date_order": order}), keep, done)
        findings = date_findings(days, order, source, content.file)
    readings = [found(batch.reading) for batch in batches]
    if source.swapped_dates is None:
        dated = [scan([batch.dates] if batch.dates else found(batch.reading).batches) for batch in batches]
        findings += swapped_findings(dated, content.file)
    whole = joined(readings, encoding | ({"date_order": order} if order else {}), about_encoding + findings)
    marks = [batch.marks for batch in batches if batch.marks]
    reading = checked_records(whole, scan(marks) if marks else None)
    for file in (*marks, *(batch.dates for batch in batches if batch.dates)):
        file.unlink(missing_ok=True)
    text.check_parsers_agree(in_spacing=reading is not whole)
    return reading


def _refusal(tables: _Tables, batches: list[_Batch], day: str, source: Source) -> InputError:
    """For dates that settle no order. The first batch with the doubtful day can name its row."""
    first = next(at for at, batch in enumerate(batches) if batch.days.str.contains(day, literal=True).any())
    try:
        read_export(next(islice(tables(), first, None)), source, [batch.days for batch in batches])
    except InputError as error:
        return error
    raise NeedsWholeFileError


def _parquet_tables(content: Content, source: Source) -> Iterator[RawTable]:
    if content.format == "parquet" and parquet_rows(content) > BATCH_ROWS:
        for grid in parquet_batches(content, BATCH_ROWS):
            yield found(find_table(grid, content, source.header_row, partial(is_expected, source)))


def _read_each(tables: _Tables, source: Source, keep: Keep, done: dict[int, _Batch]) -> list[_Batch]:
    batches = dict(done)
    running: deque[tuple[int, Future[_Batch]]] = deque()
    with ThreadPoolExecutor(_BATCHES_AT_ONCE) as pool:
        for number, raw in enumerate(tables()):
            if number not in done:
                running.append((number, pool.submit(_read_batch, raw, source, keep)))
            if len(running) == _BATCHES_AT_ONCE:
                first, future = running.popleft()
                batches[first] = future.result()
    batches |= {number: future.result() for number, future in running}
    return [batches[number] for number in sorted(batches)]


def _read_batch(raw: RawTable, source: Source, keep: Keep) -> _Batch:
    days: list[pl.Series] = []
    dated: list[pl.DataFrame] | None = None
    if source.swapped_dates is None:  # only the whole file can show that
        source, dated = source.model_copy(update={"swapped_dates": False}), [] if source.years else None
    try:
        reading, *others = read_export(raw, source, days, dated)
    except InputError as error:
        if error.problems[0].message == TOO_MANY_FIELDS:
            return _Batch(pl.Series(dtype=pl.String), long_rows=error.problems)
        if not days or error.problems[0].column != "date":
            raise
        return _Batch(days[0])
    if others or not INPUT_TABLES[reading.table or ""].holds_records:
        raise NeedsWholeFileError
    if reading.table != "incidents" and has_listed_parts(raw.cells, source):
        raise NeedsWholeFileError
    reading, marks = fingerprints(reading)
    dates = keep(dated[0]) if dated and dated[0].height > reading.rows.height else None
    return _Batch(days[0], reading.in_batch(keep), None if marks is None else keep(marks), dates=dates)
