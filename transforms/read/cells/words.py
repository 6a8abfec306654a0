"""Text as people type it: padded, in any case, with or without accents, in several languages."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.resources import files
from itertools import chain
from typing import Any

import polars as pl

from ....domain.tables import INPUT_TABLES

PADDING = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u2060\ufeff"
# A dash is not among them, since tables use it for zero as often as for missing.
MISSING_MARKS = (
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "#nv",
    "#n/d",
    "n/d",
    "n.d.",
    "k.a.",
    "null",
    "\\n",
    ":",
    "..",
    "...",
    "[x]",
    "[z]",
    "[c]",
)
TOTAL_WORDS = (
    r"(?:grand |sub ?)?(?:total|totale|totali|totales|totaux|sum|summe|suma|somma|somme|gesamt|insgesamt|"
    r"gesamtsumme|gesamtergebnis|zwischensumme)(?: general| generale| complessivo)?"
)
_SAYS_TOTAL = rf"^(?:{TOTAL_WORDS}|all|alle|todos|todas|tutti|tutte|tous|toutes|ensemble)\b|\btotal\)?$"
_TRUE = ("true", "yes", "y", "t", "1", "1.0", "si", "vero", "verdadero", "oui", "vrai", "ja", "wahr")
_FALSE = ("false", "no", "n", "f", "0", "0.0", "falso", "non", "faux", "nein", "falsch")
_BOOLEANS = dict.fromkeys(_TRUE, True) | dict.fromkeys(_FALSE, False)


def trimmed(text: pl.Expr) -> pl.Expr:
    """Without padding, and without the ="007" that keeps a spreadsheet from dropping zeros. Empty is null."""
    text = text.str.strip_chars(PADDING)
    is_wrapped = text.str.starts_with('="') & text.str.ends_with('"')
    text = pl.when(is_wrapped).then(text.str.strip_prefix('="').str.strip_suffix('"')).otherwise(text)
    return pl.when(text != "").then(text)


def is_trimmed(values: pl.Series) -> bool:
    """A quick test, which may say no to values that `trimmed` would leave as they are."""
    text = pl.first()
    is_bare = starts_within(text, "!", "~") & starts_within(text.str.tail(1), "#", "~")
    return values.to_frame().select(is_bare.all()).item()


def has_any(values: pl.Series, characters: str) -> bool:
    """Whether any value has one of these characters. One long text is searched faster than many short."""
    joined = values.str.join("").item()
    return any(character in joined for character in characters)


def starts_within(text: pl.Expr, first: str, last: str) -> pl.Expr:
    """Whether the first character is in this range. Far quicker than a pattern."""
    return (text >= first) & (text < chr(ord(last) + 1))


def folded(text: pl.Expr) -> pl.Expr:
    """For comparing: no case or accents, one kind of apostrophe, and one space for any gap between words."""
    plain = text.str.normalize("NFKD").str.replace_all(r"[\p{M}\p{Cf}]", "").str.to_lowercase()
    plain = plain.str.replace_many(["ß", "\u2019", "\u2018"], ["ss", "'", "'"])
    return plain.str.replace_all(r"(?:[\s_]|\b\p{Pd}\b)+", " ").str.strip_chars()


def fold(texts: list[str]) -> list[str]:
    return pl.select(folded(pl.lit(pl.Series(texts, dtype=pl.String)))).to_series().to_list()


def quoted(text: str) -> str:
    """As a string of TOML."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def without_accents(text: str) -> str:
    """In lower case."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def is_total(text: pl.Expr) -> pl.Expr:
    """Whether a cell names a total among parts, as "Total" and "All operators" do."""
    return folded(text).str.contains(_SAYS_TOTAL).fill_null(False)


def to_boolean(text: pl.Expr) -> pl.Expr:
    """Null where the text is no word for yes or no."""
    return folded(text).replace_strict(_BOOLEANS, default=None, return_dtype=pl.Boolean)


def known_label(text: pl.Expr, column: str, choices: tuple[str, ...]) -> pl.Expr:
    """The one of `choices` that the text is a spelling of, or null."""
    return _as_listed(text).replace_strict(
        _label_spellings(column, choices), default=None, return_dtype=pl.String
    )


def spelt_labels(column: str) -> tuple[str, ...]:
    """The labels of a column that have other spellings."""
    return tuple(_spellings()["labels"].get(column, ()))


def part_number(text: pl.Expr, column: str) -> pl.Expr:
    """Null, unless the text is one of the parts into which Directive (EU) 2016/798 splits a label of ours."""
    return _as_listed(text).replace_strict(_part_numbers(column), default=None, return_dtype=pl.Int8)


def part_counts(column: str) -> dict[str, int]:
    """How many parts each label has that has any."""
    return {label: len(parts) for label, parts in _parts(column).items()}


def _as_listed(text: pl.Expr) -> pl.Expr:
    """Folded, and without the dash and comma of an item in a list."""
    return folded(text).str.replace(r"^\p{Pd} ", "").str.strip_chars_end(",;.")


def _parts(column: str) -> dict[str, list[list[str]]]:
    return _spellings()["parts"].get(column, {})


@cache
def _part_numbers(column: str) -> dict[str, int]:
    numbers = {
        word: at for parts in _parts(column).values() for at, words in enumerate(parts) for word in words
    }
    return dict(zip(fold(list(numbers)), numbers.values(), strict=True))


@cache
def header_hints() -> dict[str, list[str]]:
    """For each of our columns, words that suggest it in a header. Only drafts use them."""
    return {name: fold(words) for name, words in _spellings()["hints"].items()}


@lru_cache(maxsize=1024)
def header_key(header: str) -> str:
    """What is left of a header without case, accents, spaces and punctuation."""
    plain = "".join(unicodedata.normalize("NFKD", header[:200]).casefold().split())
    return re.sub(r"[^\w%#]|_", "", plain)


def column_named(header: str) -> str | None:
    """The column of an input table that a header is a spelling of."""
    return header_spellings().get(header_key(header))


def by_distinct(values: pl.Series, convert: Callable[[pl.Expr], pl.Expr]) -> pl.Expr:
    """`convert` of the column `values`, worked out once for each distinct value and then looked up."""
    distinct = values.unique()
    converted = distinct.to_frame().with_columns(convert(pl.col(values.name)).alias(values.name)).to_series()
    return looked_up(distinct, converted)


def looked_up(distinct: pl.Series, converted: pl.Series) -> pl.Expr:
    """The column that has these `distinct` values, with each replaced by its `converted` one."""
    column = pl.col(distinct.name)
    if converted.equals(distinct, check_dtypes=True):
        return column
    return column.replace_strict(distinct, converted, default=None, return_dtype=converted.dtype)


@cache
def header_spellings() -> dict[str, str]:
    ours = {header_key(name): name for table in INPUT_TABLES.values() for name in table.column_names}
    others = {
        header_key(spelling): name
        for name, words in _spellings()["headers"].items()
        for word in words
        for spelling in _with_and_without_umlauts(word)
    }
    return others | ours | {"flags": "flags"}


@cache
def _label_spellings(column: str, choices: tuple[str, ...]) -> dict[str, str]:
    others, parts = _spellings()["labels"].get(column, {}), _parts(column)
    meanings = {
        spelling: label
        for label in choices
        for word in (label, label.replace("_", ""), *others.get(label, ()), *chain(*parts.get(label, ())))
        for spelling in _with_and_without_umlauts(word)
    }
    return dict(zip(fold(list(meanings)), meanings.values(), strict=True))


def _with_and_without_umlauts(word: str) -> tuple[str, str]:
    return word, word.translate({ord("ä"): "ae", ord("ö"): "oe", ord("ü"): "ue"})


@cache
def _spellings() -> dict[str, Any]:
    return tomllib.loads(files("railrisk.data").joinpath("spellings.toml").read_text(encoding="utf-8"))
