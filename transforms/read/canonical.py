"""Text cells to typed rows of an input table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

import polars as pl

from ...domain.errors import Problem
from ...domain.networks import network_name
from ...domain.settings.sources import DateOrder, DecimalMark
from ...domain.tables import Column, InputTable, Kind
from ...domain.vocabulary import YES_NO_DIMENSIONS
from .cells.codes import by_code, is_coded
from .cells.dates import from_iso, to_dates, without_time
from .cells.numbers import are_digits, from_usual, is_ambiguous, is_plain, is_usual, to_numbers
from .cells.words import (
    MISSING_MARKS,
    by_distinct,
    is_trimmed,
    known_label,
    looked_up,
    spelt_labels,
    to_boolean,
    trimmed,
)
from .frames import DTYPES, cell_problems

_OR_MISSING = (
    'If it means unknown, list it in the file\'s [[sources]] entry as missing = ["..."]. Translate any other '
    'word there, like labels.{name}."..." = {example}.'
)
_NOT_A_YEAR = (
    "not a year",
    "Years are read as 2020, 2020-21, Apr 2020 to Mar 2021, 2020Q1 or Jan 2020. Translate any other in the "
    'file\'s [[sources]] entry, like labels.year."..." = 2020, or leave its rows out with drop.year.',
)
_EXPECTED: dict[Kind, tuple[str, str]] = {
    "integer": ("not a whole number", f"Write digits only. {_OR_MISSING}"),
    "number": ("not a number", f"Write it like 1234.5. {_OR_MISSING}"),
    "date": (
        "not a date",
        'Write it like 2020-12-31, or translate it under [[sources]]: labels.date."..." = 2020-12-31.',
    ),
    "boolean": ("not true or false", f"Write true or false. {_OR_MISSING}"),
}
AMBIGUOUS = (
    "ambiguous: the file does not show whether this is a decimal mark or a thousands separator",
    'Add decimal = "." or decimal = "," to its [[sources]] entry, naming the decimal mark.',
)
_SIGNIFICANT_DIGITS = 15


@dataclass(frozen=True)
class Notation:
    """How a file writes its values. Without a decimal mark or a date order, what depends on it is refused."""

    decimal: DecimalMark | None = "."
    date_order: DateOrder | None = None
    missing: tuple[str, ...] = ()
    scale: Mapping[str, float] = field(default_factory=dict)
    mixes_marks: bool = False  # it has both 1.5 and 1,5
    has_iso_dates: bool = False  # each is known to be written as 2020-12-31
    kept_names: tuple[str, ...] = ()  # networks that are not taken for a country
    is_damage_open: bool = False  # the decimal mark comes from other columns, and would make 400.000 into 400


PLAIN = Notation()


def to_canonical(
    table: InputTable, cells: pl.DataFrame, file: str, notation: Notation = PLAIN
) -> tuple[pl.DataFrame, list[Problem]]:
    """Typed rows, and a problem for each cell that cannot be read; such a cell is null in the rows.

    `cells` has text under the table's column names, `source_row`, and perhaps `flags`, which is passed on.
    """
    rows = cells.with_columns(
        *(typed(column, cells, notation).alias(column.name) for column in table.columns),
        source_file=pl.lit(file),
    ).select(*table.column_names, "source_file", "source_row", *({"flags"} & set(cells.columns)))
    if table.name == "breakdowns":
        answer = pl.coalesce(to_boolean(pl.col("value")).cast(pl.String), "value")
        rows = rows.with_columns(
            value=pl.when(pl.col("dimension").is_in(YES_NO_DIMENSIONS)).then(answer).otherwise("value")
        )
    problems = []
    for column in table.columns:
        if column.kind in _EXPECTED and column.name in cells.columns:
            is_unread = cells[column.name].is_not_null() & rows[column.name].is_null()
            if is_unread.any():
                unread = (
                    cells.select(column.name, "source_row").filter(is_unread).cast({column.name: pl.String})
                )
                problems += _problems(column, unread.with_columns(source_file=pl.lit(file)), notation)
    return rows, problems


def typed(column: Column, cells: pl.DataFrame, notation: Notation = PLAIN) -> pl.Expr:
    """The values of one column. The expression holds for `cells` and for any part of them."""
    name = column.name
    if name not in cells.columns:
        return (
            pl.lit(column.default, dtype=pl.String).cast(DTYPES[column.kind])
            if column.default
            else pl.lit(None, DTYPES[column.kind])
        )
    if is_coded(cells[name]):
        return by_code(cells[name], lambda texts: typed(column, texts, notation))
    notation = _of_column(name, notation)
    if (plain := _plain(column, cells[name], notation)) is not None:
        return plain
    if name == "incident_id":
        return trimmed(pl.col(name))
    if column.kind == "number":
        return _figures(column, cells[name], notation)
    if column.kind == "integer":
        return by_distinct(cells[name], lambda _: _figures(column, cells[name].unique(), notation))
    return _in_full(column, cells[name], notation)


def _in_full(column: Column, values: pl.Series, notation: Notation) -> pl.Expr:
    distinct = values.unique()
    texts = distinct.to_frame().select(_present(column, notation.missing)).to_series()
    return looked_up(distinct, _values(column, texts, notation))


def _figures(column: Column, values: pl.Series, notation: Notation) -> pl.Expr:
    """Only the figures that are written in an unusual way are read in full, which is slow."""
    text, missing = (
        pl.col(column.name),
        pl.Series([mark.strip() for mark in notation.missing], dtype=pl.String),
    )
    is_quick = (is_usual(text, notation.decimal) & ~text.is_in(missing.implode())).fill_null(False)
    quick = _figure(column, from_usual(text, notation.decimal), notation)
    others = values.to_frame().filter(~is_quick)
    if others.is_empty():
        return quick
    if others.select(_present(column, notation.missing).is_null().all()).item():
        return pl.when(is_quick).then(quick)
    return pl.when(is_quick).then(quick).otherwise(_in_full(column, others.to_series(), notation))


def _of_column(name: str, notation: Notation) -> Notation:
    return replace(notation, decimal=None) if name == "damage" and notation.is_damage_open else notation


def as_label(text: pl.Expr) -> pl.Expr:
    return text.str.to_lowercase().str.replace_all(r"[\s-]+", "_")


def _plain(column: Column, values: pl.Series, notation: Notation) -> pl.Expr | None:
    """A short cut for a column that is written as we would write it."""
    text = pl.col(column.name)
    if column.name == "incident_id":
        return text if is_trimmed(values) else None
    if notation.missing:
        return None
    if column.kind == "number" and notation.decimal != "," and is_plain(values):
        return _scaled(text.cast(pl.Float64), notation.scale.get(column.name))
    if column.kind == "integer" and column.name not in notation.scale and are_digits(values):
        return text.cast(pl.Int64)
    if column.kind == "date" and notation.has_iso_dates:
        return from_iso(text)
    if column.choices and set(values.unique()) <= set(column.choices):
        return text
    return None


@lru_cache(maxsize=256)
def _present(column: Column, missing: tuple[str, ...]) -> pl.Expr:
    """Null, or the column's default, where the cell is empty or marked as missing."""
    text = trimmed(pl.col(column.name))
    marks = [mark.strip().lower() for mark in (*(MISSING_MARKS if column.nullable else ()), *missing)]
    is_given = ~text.str.to_lowercase().is_in(pl.Series(marks, dtype=pl.String).implode())
    return pl.when(is_given).then(text).otherwise(pl.lit(column.default, dtype=pl.String))


def _values(column: Column, texts: pl.Series, notation: Notation) -> pl.Series:
    if column.kind == "date":
        return _as_dates(texts.to_frame().select(without_time(pl.first())).to_series(), notation.date_order)
    if column.kind in ("integer", "number"):
        numbers = to_numbers(texts, notation.decimal)
        return numbers.to_frame().select(_figure(column, pl.first(), notation)).to_series()
    return texts.to_frame().select(_word(column, pl.first(), notation)).to_series()


def _word(column: Column, text: pl.Expr, notation: Notation) -> pl.Expr:
    composed = text.str.normalize("NFC").str.replace_all("\xa0", " ", literal=True)
    match column.kind:
        case "network":
            code = text.str.normalize("NFKC")
            name = pl.when(code.str.contains("^[A-Za-z]{2}$")).then(code).otherwise(composed)
            return name.map_elements(partial(network_name, kept=notation.kept_names), pl.String)
        case "text" if column.name == "measure":  # a spreadsheet takes 1.1 and 2 for numbers
            return composed.str.replace(r"^([0-9]),([0-9])$", "${1}.${2}").str.replace(
                r"^([0-9])\.0$", "${1}"
            )
        case "label" if column.choices:
            return pl.coalesce(known_label(text, column.name, column.choices), composed)
        case "label" if labels := spelt_labels(column.name):
            return pl.coalesce(known_label(text, column.name, labels), as_label(composed))
        case "label":
            return as_label(composed)
        case "boolean":
            return to_boolean(text)
        case _:
            return composed


def _figure(column: Column, number: pl.Expr, notation: Notation) -> pl.Expr:
    number = _scaled(number, notation.scale.get(column.name))
    if column.kind == "number":
        return number
    return pl.when(number == number.floor()).then(number.cast(pl.Int64, strict=False))


def _as_dates(days: pl.Series, order: DateOrder | None) -> pl.Series:
    """Texts that differed only in their time of day are read once."""
    distinct = days.drop_nulls().unique()
    return days.replace_strict(distinct, to_dates(distinct, order), default=None, return_dtype=pl.Date)


def _scaled(number: pl.Expr, factor: float | None) -> pl.Expr:
    """Rounded, so that 156.1 million is the same number as 156100000 in another file."""
    if factor is None:
        return number
    return pl.when((number * factor).is_finite()).then((number * factor).round_sig_figs(_SIGNIFICANT_DIGITS))


def _problems(column: Column, unread: pl.DataFrame, notation: Notation) -> list[Problem]:
    name, notation = column.name, _of_column(column.name, notation)
    message, remedy = _NOT_A_YEAR if name == "year" else _EXPECTED[column.kind]
    remedy = remedy.format(name=name, example="true" if column.kind == "boolean" else 0)
    text = _present(column, notation.missing).str.replace(r"(\.[0-9]+)e0$", "${1}")
    is_open = is_ambiguous(trimmed(pl.col(name))) & (column.is_figure and not notation.decimal)
    unread = unread.with_columns(text, is_open=is_open).drop_nulls(name)
    if notation.decimal == ",":
        remedy = remedy.replace("1234.5", "1234,5")
    return [
        *cell_problems(unread.filter("is_open"), name, *AMBIGUOUS),
        *cell_problems(unread.filter(~pl.col("is_open")), name, message, remedy),
    ]
