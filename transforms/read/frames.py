"""The Polars form of the input tables."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, reduce
from itertools import chain
from operator import xor

import numpy as np
import polars as pl

from ...domain.errors import Problem
from ...domain.tables import InputTable, Kind
from .spill import scan as scan  # released under this module

DTYPES: dict[Kind, pl.DataType] = {
    "network": pl.String(),
    "text": pl.String(),
    "label": pl.String(),
    "integer": pl.Int64(),
    "number": pl.Float64(),
    "date": pl.Date(),
    "boolean": pl.Boolean(),
}
ORIGIN: dict[str, pl.DataType] = {"source_file": pl.String(), "source_row": pl.Int64()}
EXAMPLES_PER_PROBLEM = 20
_ROWS_NAMED = 10
_NAMED = re.compile(r"(?s)(.*)\brows? ([0-9]+(?:, [0-9]+)*)(?: and ([0-9,]+) more)?(.*)")


def empty(table: InputTable) -> pl.DataFrame:
    return _empty(table).clone()


@cache
def _empty(table: InputTable) -> pl.DataFrame:
    return pl.DataFrame(schema={column.name: DTYPES[column.kind] for column in table.columns} | ORIGIN)


def stack(table: InputTable, frames: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([empty(table), *frames], how="diagonal")


def grouped(rows: pl.LazyFrame, keys: Sequence[str | pl.Expr], **figures: pl.Expr) -> pl.DataFrame:
    """One pass over millions of records. Text keys are grouped as categories, which is quicker."""
    keyed = rows.with_columns(keys)
    schema, names = keyed.collect_schema(), rows.select(keys).collect_schema().names()
    texts = [name for name in names if schema[name] == pl.String]
    groups = keyed.with_columns(pl.col(texts).cast(pl.Categorical)).group_by(names).agg(**figures)
    return groups.collect(engine="streaming").with_columns(pl.col(texts).cast(pl.String))


def key_hash(table: InputTable) -> pl.Expr:
    return reduce(xor, (pl.col(name).hash(seed) for seed, name in enumerate(table.key)))


def repeated_hashes(hashes: np.ndarray) -> pl.Series:
    """Sorts `hashes` in place, which is far quicker than grouping by text."""
    hashes.sort()
    return pl.Series(hashes[1:][hashes[1:] == hashes[:-1]])


def hashes_shared(sources: Sequence[pl.LazyFrame], rows: int) -> pl.Series:
    """`repeated_hashes` of queries that give one column and so many rows in all, with 8 bytes for each."""
    hashes, start = np.empty(rows, np.uint64), 0
    for batch in chain.from_iterable(source.collect_batches() for source in sources):
        hashes[start : start + batch.height] = batch.to_series().to_numpy()
        start += batch.height
    return repeated_hashes(hashes[:start])


def name_rows(source_rows: pl.Series) -> str:
    """Such as "rows 4, 7 and 12 more", for a message."""
    rows = source_rows.unique().sort()
    return _named(rows.head(_ROWS_NAMED).to_list(), rows.len())


def joined_rows(messages: Sequence[str], shift: int = 0) -> str:
    """Messages that differ only in what `name_rows` gave, as one. `shift` is added to each row."""
    found = [match for message in messages if (match := _NAMED.fullmatch(message))]
    rows = [int(row) + shift for match in found for row in match[2].split(", ")]
    count = len(rows) + sum(int(match[3].replace(",", "")) for match in found if match[3])
    return f"{found[0][1]}{_named(rows[:_ROWS_NAMED], count)}{found[0][4]}"


def _named(first: list[int], count: int) -> str:
    more = f" and {count - _ROWS_NAMED:,} more" if count > _ROWS_NAMED else ""
    return f"{'rows' if count > 1 else 'row'} {', '.join(map(str, first))}{more}"


def cell_problems(rows: pl.DataFrame, column: str, message: str, remedy: str) -> list[Problem]:
    """A problem for `column` in each of `rows`. Past the first few of a file, the rest are counted."""
    problems = []
    for (file,), group in rows.group_by("source_file", maintain_order=True):
        shown = group.head(EXAMPLES_PER_PROBLEM).select("source_row", pl.col(column).cast(pl.String))
        problems += [Problem(message, remedy, file, row, column, value=value) for row, value in shown.rows()]
        if group.height > shown.height:
            more = group.height - shown.height
            problems.append(Problem(message, remedy, file, column=column, more_rows=more))
    return problems


def joined_problems(batches: Iterable[Iterable[Problem]]) -> list[Problem]:
    """The problems of the batches of one file, as `cell_problems` gives them for the whole."""
    kinds: dict[Problem, list[Problem]] = defaultdict(list)
    for problem in chain.from_iterable(batches):
        kinds[replace(problem, row=None, value=None, more_rows=0)].append(problem)
    problems = []
    for kind, found in kinds.items():
        singly = [problem for problem in found if problem.row is not None]
        more = len(singly[EXAMPLES_PER_PROBLEM:]) + sum(problem.more_rows for problem in found)
        problems += singly[:EXAMPLES_PER_PROBLEM] or found[:1]
        problems += [replace(kind, more_rows=more)] if more else []
    return problems
