"""A column of text with few distinct values, such as dates, as a code for each row.

Each cell is looked up once. All later work is done on the distinct values.
"""

from collections.abc import Callable

import polars as pl


def coded(values: pl.Series) -> pl.Series:
    return values.cast(pl.Categorical(pl.Categories.random()))


def is_coded(values: pl.Series) -> bool:
    return isinstance(values.dtype, pl.Categorical)


def distinct_texts(values: pl.Series) -> pl.Series:
    """Of a coded column: in the order of the codes, and with those of rows that were filtered out since."""
    if not isinstance(values.dtype, pl.Categorical):
        return values.unique()
    texts = values.dtype.categories.to_series().rename(values.name)
    return texts.extend_constant(None, 1) if values.has_nulls() else texts


def by_code(values: pl.Series, convert: Callable[[pl.DataFrame], pl.Expr]) -> pl.Expr:
    """The coded column `values`, with what `convert` makes of a table of its distinct texts."""
    texts = distinct_texts(values).to_frame()
    converted = texts.select(convert(texts)).to_series()
    return pl.lit(converted).gather(pl.col(values.name).to_physical().fill_null(max(texts.height - 1, 0)))
