"""Parquet and JSON, which name their columns and store numbers as numbers."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import polars as pl

from ....domain.errors import InputError, Problem
from . import limits
from .decoding import decode
from .grid import Grid, numbered
from .unpacking import Content


class _Number(str):
    """A JSON number, as it was written."""


def read_parquet(content: Content) -> Grid:
    return next(parquet_batches(content, limits.ROWS))


def parquet_names(content: Content) -> list[str]:
    with _scanning(content) as scan:
        return scan.collect_schema().names()


def parquet_rows(content: Content) -> int:
    with _scanning(content) as scan:
        return scan.select(pl.len()).collect().item()


def parquet_batches(content: Content, size: int) -> Iterator[Grid]:
    if (rows := parquet_rows(content)) > limits.ROWS:
        raise limits.over_limit(content.file, "the number of rows", f"{limits.ROWS:,}")
    with _scanning(content) as scan:
        schema = scan.collect_schema()
        limits.check_columns(content.file, len(schema))
        dtypes = {str(at): dtype for at, dtype in enumerate(schema.dtypes())}
        numbers = {at: pl.lit(True) for at, dtype in dtypes.items() if dtype.is_numeric()}
        texts = [_as_text(pl.nth(int(at)), dtype).alias(at) for at, dtype in dtypes.items()]
        for start in range(0, max(rows, 1), size):
            cells = numbered(scan.slice(start, size).select(texts).collect(), start + 1)
            yield Grid(cells, {"format": "parquet"}, schema.names(), numbers)


@contextmanager
def _scanning(content: Content) -> Iterator[pl.LazyFrame]:
    try:
        yield pl.scan_parquet(content.path or content.read(), glob=False, hive_partitioning=False)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        reason = str(error).partition("\n")[0][:100]
        raise InputError(Problem(f"cannot be read ({reason})", "Export it again.", content.file)) from None


def _as_text(column: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    if dtype.is_nested() or dtype == pl.Duration:
        return pl.when(column.is_not_null()).then(pl.lit(f"<{dtype.base_type()}>"))
    if dtype.is_float():
        return column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    return column.cast(pl.String)


def read_json(content: Content, encoding: str | None) -> Grid:
    """A list of objects, alone or within an object; an object of equal lists; or an object on each line."""
    file = content.file
    decoded = decode(content.read(limits.JSON_BYTES), file, encoding or "utf-8")
    try:
        records = [dict(_flat(record)) for record in _records(_documents(decoded.text, file), file)]
        names = list(dict.fromkeys(name for record in records for name in record))
        limits.check_columns(file, len(names))
        columns = [[record.get(name) for record in records] for name in names]
        cells = pl.DataFrame([pl.Series(str(at), column, pl.String) for at, column in enumerate(columns)])
        names = pl.Series(names, dtype=pl.String).to_list()  # refuses half a surrogate pair, as the cells do
    except (RecursionError, UnicodeError, TypeError):
        message = "is nested too deeply, or holds escapes that are not text"
        raise InputError(Problem(message, "Export it as a list of objects.", file)) from None
    numbers = {}
    for at, column in enumerate(columns):
        rows = [row for row, value in enumerate(column, 1) if isinstance(value, _Number)]
        numbers[str(at)] = pl.col("source_row").is_in(pl.Series(rows, dtype=pl.Int64).implode())
    return Grid(numbered(cells), {"format": "json", "encoding": decoded.encoding}, names, numbers)


def _documents(text: str, file: str) -> list[Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise InputError(Problem("an object has the same key twice", "Delete one of them.", file))
        return found

    decoder = json.JSONDecoder(
        parse_float=_Number, parse_int=_Number, parse_constant=str, object_pairs_hook=without_repeats
    )
    documents, at, text = [], 0, text.rstrip()
    try:
        while at < len(text):
            while text[at].isspace():
                at += 1
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
    except json.JSONDecodeError as error:
        message = f"is not valid JSON: {error.msg}, at line {error.lineno}, column {error.colno}"
        raise InputError(Problem(message, "Correct it, or export it again.", file)) from None
    return documents


def _records(documents: list[Any], file: str) -> list[dict[str, Any]]:
    found = documents[0] if len(documents) == 1 else documents
    if isinstance(found, dict):
        lists = [value for value in found.values() if isinstance(value, list)]
        tables = [value for value in lists if value and isinstance(value[0], dict)]
        if len(tables) == 1:
            found = tables[0]
        elif not tables and len(lists) == len(found) and len(set(map(len, lists))) == 1:
            found = [dict(zip(found, row, strict=True)) for row in zip(*lists, strict=True)]
        elif not lists:
            found = [found]
    if not isinstance(found, list) or not all(isinstance(record, dict) for record in found):
        remedy = 'Export it as one list of objects, such as [{"network": "IT", "year": 2020}].'
        raise InputError(Problem("the JSON is not one table", remedy, file))
    return found


def _flat(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str | None]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value if value is None or isinstance(value, str) else json.dumps(value)
