"""Translating labels, and choosing rows."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

import polars as pl

from ....domain.findings import Finding
from ....domain.networks import network_name
from ....domain.settings.sources import Source
from ....domain.tables import COLUMNS, InputTable
from ....domain.text import some_of
from ..canonical import Notation, typed
from ..cells.words import (
    TOTAL_WORDS,
    by_distinct,
    fold,
    folded,
    known_label,
    part_number,
    quoted,
    starts_within,
    trimmed,
)
from ..frames import name_rows

_ANYTHING = "*"
_WORD_FOR_ANYTHING = "0anything0"


def matches(text: pl.Expr, patterns: Sequence[str]) -> pl.Expr:
    """Whether the text is one of `patterns`, give or take case, accents and spacing. `*` is any text."""
    plain, wanted = folded(text).fill_null(""), fold(list(patterns))
    is_exact = plain.is_in(pl.Series(wanted, dtype=pl.String).implode())
    # A hyphen between two words is folded to a space, so one beside * is tried in both ways.
    joined = fold([item.replace("*", _WORD_FOR_ANYTHING) for item in patterns if "*" in item])
    spellings = dict.fromkeys([*wanted, *(item.replace(_WORD_FOR_ANYTHING, "*") for item in joined)])
    wild = (".*".join(map(pl.escape_regex, item.split("*"))) for item in spellings if "*" in item)
    return pl.any_horizontal(is_exact, *(plain.str.contains(f"^{item}$") & (plain != "") for item in wild))


def translated(text: pl.Expr, name: str, labels: Mapping[str, str]) -> pl.Expr:
    """Whole labels first, then patterns in their order, then the words that we know, then a lone `*`."""
    steps = _listed(text, labels)
    if choices := COLUMNS[name].choices:
        steps.append(pl.when(part_number(text, name).is_not_null()).then(text))
        steps.append(known_label(text, name, choices))
    if _ANYTHING in labels:
        steps.append(pl.when(matches(text, [_ANYTHING])).then(pl.lit(labels[_ANYTHING])))
    return pl.coalesce(*steps, text)


def _listed(text: pl.Expr, labels: Mapping[str, str]) -> list[pl.Expr]:
    """For each rule in turn, its meaning where it applies."""
    whole = {label: meaning for label, meaning in labels.items() if "*" not in label}
    meanings = dict(zip(fold(list(whole)), whole.values(), strict=True))
    exact = folded(text).fill_null("").replace_strict(meanings, default=None, return_dtype=pl.String)
    return ([exact] if meanings else []) + [
        pl.when(matches(text, [label])).then(pl.lit(meaning))
        for label, meaning in labels.items()
        if label not in whole and label != _ANYTHING
    ]


def with_labels(cells: pl.DataFrame, source: Source) -> pl.DataFrame:
    return cells.with_columns(
        by_distinct(cells[name], lambda text, name=name: translated(text, name, source.labels[name]))
        for name in source.labels
        if name in cells.columns
    )


def unmatched_labels(cells: pl.DataFrame, source: Source) -> tuple[str, ...]:
    """The `labels` that no row takes, because it has none like it or an earlier one wins."""
    unmatched = []
    for name in (name for name in source.labels if name in cells.columns):
        own = {label: label for label in source.labels[name] if label != _ANYTHING}
        steps = _listed(pl.col(name), own)
        taken = set(cells[name].unique().to_frame().select(pl.coalesce(steps)).to_series()) if steps else ()
        unmatched += [f"labels.{name}.{quoted(label)}" for label in own if label not in taken]
    return tuple(unmatched)


def unmatched_words(cells: pl.DataFrame, names: Collection[str], source: Source) -> tuple[str, ...]:
    """The `missing` marks that none of our columns has, and the `keep_names` that are no row's network."""

    def texts(names: Collection[str]) -> set[str]:
        distinct = (cells[name].unique().to_frame() for name in set(names) & set(cells.columns))
        return {text for item in distinct for text in item.select(trimmed(pl.first())).to_series() if text}

    marks = {"", *map(str.lower, texts(names))} if source.missing else set()
    networks = {
        network_name(text, source.kept_names) for text in texts(["network"] * bool(source.kept_names))
    }
    return (
        *(f"missing {quoted(mark)}" for mark in source.missing if mark.strip().lower() not in marks),
        *(f"keep_names {quoted(name)}" for name in source.keep_names if name not in networks),
    )


def unmatched_finding(unmatched: Sequence[str], place: str, file: str | None = None) -> list[Finding]:
    keys = [item for item in unmatched if item in Source.model_fields]
    messages = []
    if labels := [item for item in unmatched if item not in keys]:
        messages.append(
            f"{place}: no row takes these labels of its [[sources]] entry: {some_of(labels, 25)}. "
            "Check their spelling and their order, or delete them."
        )
    if keys:
        messages.append(
            f"{place}: these keys of its [[sources]] entry have no effect on a file of this format or "
            f"layout: {', '.join(keys)}. Check that it is the right file, or delete them."
        )
    return [Finding("unused_setting", message, source_file=file) for message in messages]


def filter_rows(
    cells: pl.DataFrame, source: Source, places: Mapping[str, list[str]], file: str
) -> tuple[pl.DataFrame, list[Finding]]:
    """Apply `keep` and `drop`. `places` gives the columns of `cells` that each of their names stands for."""
    tests, findings = [], []
    for key, filters in (("keep", source.keep), ("drop", source.drop)):
        for name, values in filters.items():
            if not places.get(name):
                continue
            texts = [text for place in places[name] for text in _spellings(cells, place)]
            distinct = pl.concat(text.unique().rename("text") for text in texts).to_frame()
            wanted = {
                value: [value, network_name(value)] if name == "network" else [value] for value in values
            }
            patterns = [pattern for spellings in wanted.values() for pattern in spellings]
            hits = distinct.filter(matches(pl.col("text"), patterns))["text"].implode()
            is_hit = pl.any_horizontal(pl.lit(text).is_in(hits, nulls_equal=True) for text in texts)
            tests.append(is_hit if key == "keep" else ~is_hit)
            unmet = [
                value
                for value in wanted
                if distinct.filter(matches(pl.col("text"), wanted[value])).is_empty()
            ]
            if unmet:
                message = f"{file}: {key}.{name} lists what no row has: {', '.join(map(repr, unmet))}."
                findings.append(Finding("unused_setting", message, source_file=file))
    return cells.filter(*tests) if tests else cells, findings


def _spellings(cells: pl.DataFrame, place: str) -> list[pl.Series]:
    """A column as it is written and, if it is one of our words, as it is understood."""
    if place in COLUMNS and COLUMNS[place].kind in ("network", "label", "boolean"):
        return [cells[place], cells.select(typed(COLUMNS[place], cells).cast(pl.String)).to_series()]
    return [cells[place]]


def without_totals(cells: pl.DataFrame, whole: pl.DataFrame, file: str) -> tuple[pl.DataFrame, list[Finding]]:
    """Leave out rows with "Total" for a network or a time, or with no time and "Total" in any of `whole`."""
    times = [name for name in ("year", "date", "first_year") if name in cells.columns][:1]
    tests = [_has_total(cells["network"].unique(), ":?$")] if "network" in cells.columns else []
    for name in times:
        undated = cells.select(name, "source_row").filter(
            ~starts_within(pl.col(name), "0", "9").fill_null(False)
        )
        if undated.is_empty():
            continue
        timeless = undated.filter(trimmed(pl.col(name)).is_null())["source_row"].implode()
        marked = whole.filter(pl.col("source_row").is_in(timeless)).filter(
            pl.any_horizontal(_is_total(pl.col(header), r"\b") for header in whole.columns[:-1])
        )
        tests.append(_has_total(undated[name].unique(), r"\b"))
        tests.append(pl.col("source_row").is_in(marked["source_row"].implode()))
    is_total = cells.select(pl.any_horizontal(False, *tests)).to_series()
    if not is_total.any():
        return cells, []
    rows = name_rows(cells["source_row"].filter(is_total))
    message = f"{file}: totals were left out, so that nothing counts twice ({rows})."
    return cells.filter(~is_total), [Finding("totals_left_out", message, source_file=file)]


def total_rows(cells: pl.DataFrame) -> pl.Series:
    """The `source_row` of each row in which a cell says "Total" and no more."""
    says_total = (_is_total(pl.col(name), ":?$") for name in cells.columns if name != "source_row")
    return cells.filter(pl.any_horizontal(False, *says_total))["source_row"]


def _has_total(distinct: pl.Series, ending: str) -> pl.Expr:
    totals = distinct.to_frame().filter(_is_total(pl.col(distinct.name), ending)).to_series()
    return pl.col(distinct.name).is_in(totals.implode()).fill_null(False)


def _is_total(text: pl.Expr, ending: str) -> pl.Expr:
    return folded(text).str.contains(f"^{TOTAL_WORDS}{ending}").fill_null(False)


def within(
    period: tuple[date, date],
    table: InputTable,
    cells: pl.DataFrame,
    notation: Notation,
    start_month: int = 1,
) -> pl.DataFrame:
    """The rows that lie in the period. One whose time cannot be read is kept, to be reported."""
    first, last = (day.year - (day.month < start_month) for day in period)
    tests = [
        typed(column, cells, notation).is_between(*(period if column.kind == "date" else (first, last)))
        for column in table.columns
        if column.name in ("date", "year", "first_year", "last_year")
    ]
    return cells.filter(pl.all_horizontal(tests).fill_null(True))
