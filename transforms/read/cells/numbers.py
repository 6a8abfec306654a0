"""Numbers with a decimal point or comma, and with any usual thousands separator."""

from collections.abc import Iterable
from functools import cache

import polars as pl

from ....domain.settings.sources import DecimalMark
from .words import has_any, trimmed

_FIRST_FIGURES = 1000
_OTHER_MARK: dict[DecimalMark, DecimalMark] = {".": ",", ",": "."}
_AMBIGUOUS = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_SIMPLE = r"^[0-9]{1,15}[.,][0-9]{1,2}$"  # its mark cannot separate thousands
# Programs write 1.5e6 and 15. with a point in every country.
_PROGRAM_OUTPUT = r"^[+-]?(?:[0-9]*\.?[0-9]*[eE][+-]?[0-9]+|[0-9]+\.)$"


def to_number(text: pl.Expr, mark: DecimalMark | None = None) -> pl.Expr:
    """Null where the text is no number with that decimal mark. Without one, 1.234 and 1,234 are null too."""
    return _number(text, _bare(text), mark)


def to_numbers(texts: pl.Series, mark: DecimalMark | None = None) -> pl.Series:
    """`to_number` of a column. Each step is done once, where the one expression would repeat it."""
    return texts.to_frame("text").with_columns(bare=_bare(pl.first())).select(_of_bare(mark)).to_series()


@cache
def _of_bare(mark: DecimalMark | None) -> pl.Expr:
    return _number(pl.col("text"), pl.col("bare"), mark)


def _number(text: pl.Expr, bare: pl.Expr, mark: DecimalMark | None) -> pl.Expr:
    if mark is None:
        either = pl.coalesce(_with_mark(bare, "."), _with_mark(bare, ","))
        return pl.when(~bare.str.contains(_AMBIGUOUS)).then(either)
    # Money has no third decimal, so in 400.000 € the mark separates thousands whatever other cells show.
    is_money = text.str.contains("€|EUR") & bare.str.contains(_AMBIGUOUS)
    return _with_mark(pl.when(is_money).then(bare.str.replace("[.,]", "")).otherwise(bare), mark)


def is_ambiguous(text: pl.Expr) -> pl.Expr:
    """1.234 is a little over one to some, and over a thousand to others."""
    return _bare(text).str.contains(_AMBIGUOUS)


def is_plain(values: pl.Series) -> bool:
    """Whether a cast reads every value, and none of them could have a thousands separator."""
    numbers = values.cast(pl.Float64, strict=False)
    if numbers.null_count() > values.null_count() or not numbers.is_finite().all():
        return False
    return not (has_any(values, ".") and values.filter(numbers.abs() < 1000).str.contains(_AMBIGUOUS).any())


def are_digits(values: pl.Series) -> bool:
    """Whether every value has from 1 to 15 digits, and nothing else."""
    joined = values.str.join("").item().encode()
    return (not joined or joined.isdigit()) and values.str.len_bytes().is_between(1, 15).all()


def is_usual(text: pl.Expr, mark: DecimalMark | None) -> pl.Expr:
    """Whether the text is a number like 1234, 1234.5 or 1,234.5 with that decimal mark, and nothing else."""
    if mark is None:
        return text.str.contains("^-?[0-9]{1,15}$")
    whole = f"[0-9]{{1,15}}|[1-9][0-9]{{0,2}}(?:[{_OTHER_MARK[mark]}][0-9]{{3}}){{1,4}}"
    return text.str.contains(f"^-?(?:{whole})(?:[{mark}][0-9]+)?$")


def from_usual(text: pl.Expr, mark: DecimalMark | None) -> pl.Expr:
    """What `to_number` gives where `is_usual` holds, in a small part of the time."""
    if mark:
        text = text.str.replace_many([_OTHER_MARK[mark], mark], ["", "."])
    return text.cast(pl.Float64, strict=False)


def find_decimal_mark(columns: Iterable[pl.Series]) -> DecimalMark | None:
    """None if the columns show neither mark, or both."""
    return only_mark(shown_marks(columns))


def only_mark(marks: set[DecimalMark]) -> DecimalMark | None:
    return min(marks) if len(marks) == 1 else None


def shown_marks(columns: Iterable[pl.Series]) -> set[DecimalMark]:
    """The decimal marks that these columns show, as in 12,5 or 1.234.567."""
    marks: set[DecimalMark] = set()
    for values in columns:
        if not has_any(values, ".,"):
            continue
        marked = values.filter(values.str.contains_any([".", ","]))
        marks |= _marks_of(marked.head(_FIRST_FIGURES))
        rest = marked.slice(_FIRST_FIGURES).to_frame()
        if mark := only_mark(marks):  # a usual figure with this mark cannot show the other
            rest = rest.filter(~is_usual(pl.first(), mark))
        if rest.height:
            marks |= _marks_of(rest.to_series())
    return marks


def _marks_of(figures: pl.Series) -> set[DecimalMark]:
    # A figure shows the same mark with nines for its digits, and there are few such shapes.
    shapes = figures.str.replace_many(list("12345678"), ["9"] * 8).unique()
    is_simple = shapes.str.contains(_SIMPLE)
    simple, others = shapes.filter(is_simple), shapes.filter(~is_simple)
    marks: set[DecimalMark] = {mark for mark in _OTHER_MARK if has_any(simple, mark)}
    return marks | _marks_in_full(others.to_frame()) if others.len() else marks


def _marks_in_full(shapes: pl.DataFrame) -> set[DecimalMark]:
    point, comma = (_with_mark(pl.first(), mark).is_not_null() for mark in (".", ","))
    shapes = shapes.select(_bare(trimmed(pl.first())))
    shown = shapes.select(point=(point & ~comma).any(), comma=(comma & ~point).any())
    return {mark for mark, is_shown in zip((".", ","), shown.row(0), strict=True) if is_shown}


def _bare(text: pl.Expr) -> pl.Expr:
    plain = text.str.replace_all(r"\s+", " ").str.replace_many(["\u2212", "\u2019"], ["-", "'"])
    return plain.str.replace_all(r"^ ?(?:'|€|EUR)? ?| ?(?:€|EUR)? ?$", "")


def _with_mark(text: pl.Expr, mark: DecimalMark) -> pl.Expr:
    other = _OTHER_MARK[mark]
    grouped = "|".join(f"[1-9][0-9]{{0,2}}(?:[{separator}][0-9]{{3}})+" for separator in (other, " ", "'"))
    shape = rf"^[+-]?(?:(?:[0-9]+|{grouped})(?:[{mark}][0-9]+)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?$"
    digits = text.str.replace_all(f"[{other} ']", "").str.replace(",", ".", literal=True)
    plain = pl.when(text.str.contains(_PROGRAM_OUTPUT)).then(text).when(text.str.contains(shape)).then(digits)
    number = plain.cast(pl.Float64, strict=False)
    return pl.when(number.is_finite()).then(number)
