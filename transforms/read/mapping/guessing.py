"""What the columns of an unknown file may be, from their headers, their cells and the titles around them."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache

import polars as pl

from ....domain.networks import network_name
from ....domain.tables import COLUMNS
from ..cells import dates
from ..cells.marks import split_figure
from ..cells.numbers import to_numbers
from ..cells.words import fold, header_hints, header_key, header_spellings, is_total, known_label
from .years import periods_of

EXPOSURES = ("train_km", "passenger_km", "vehicle_km")
YEARLY_FIGURES = ("events", *EXPOSURES, "track_km", "level_crossings", "killed", "seriously_injured")

_HEADERS_TRIED = 150
_CELLS_TRIED = 500
_SHORTEST_TELLING_WORD = 5
_NEARLY_ALL = 0.9
_DERIVED = re.compile(r"%|\b(?:per|rate|ratio|share|change|index|average|mean|por|pro|taux|tasa|tasso)\b")
_KIND = re.compile("typ|kind|categ|tipo|natur")
_LABELS_TRIED = 10
_NEVER_GUESSED = ("source", "measure", "value", "indicator", "flags", "dimension", "operator", "track_type")


def guess_columns(sample: pl.DataFrame, free: list[str], given: Collection[str]) -> dict[str, str]:
    """A header for each of our columns that is not `given`, where its name or else its cells suggest one."""
    guessed: dict[str, str] = {}
    free = free[:_HEADERS_TRIED]
    for by_header in (True, False):
        # Of several columns with one quantity, the total is meant.
        for header in sorted(free, key=lambda header: "total" not in header.lower()):
            values = sample[header].drop_nulls().head(_CELLS_TRIED)
            if header in guessed.values() or values.is_empty():
                continue
            names = _by_header(header) if by_header else ["date", "year", *_BY_CELLS]
            unused = (name for name in names if name not in given and name not in guessed)
            if name := next((name for name in unused if _fits(name, values, by_header)), None):
                guessed[name] = header
    if "event_type" in guessed:
        rivals = [
            header for header in free if header not in guessed.values() and _KIND.search(_words(header))
        ]
        guessed["event_type"] = max(
            [guessed["event_type"], *rivals], key=lambda header: _share_of_events(sample[header])
        )
    return guessed


def texts_of_all_rows(sample: pl.DataFrame, free: list[str]) -> list[str]:
    """A column that has one text throughout often names the quantity or its unit."""
    texts = (sample[header].drop_nulls().unique() for header in free[:_HEADERS_TRIED])
    return [text[0] for text in texts if text.len() == 1 and not text[0][0].isdigit()]


def _share_of_events(values: pl.Series) -> float:
    """Of its commonest labels, the share that name a kind of accident."""
    labels = values.drop_nulls().rename("label").value_counts(sort=True)["label"].head(_LABELS_TRIED)
    return sum(bool(likely_label(label, "event_type")) for label in labels) / max(labels.len(), 1)


def quantity_in(texts: list[str]) -> str | None:
    """The yearly figure that the first of these titles names which names any."""
    found = (name for text in texts for name in _by_header(text, is_title=True) if name in YEARLY_FIGURES)
    return next(found, None)


def figure_columns(sample: pl.DataFrame, free: list[str]) -> list[str]:
    """The columns that hold figures, with any total first, and without rates."""
    headers = [
        header
        for header in free[:_HEADERS_TRIED]
        if not _DERIVED.search(_words(header)) and holds_figures(sample[header].drop_nulls())
    ]
    totals = pl.DataFrame({"header": headers}, {"header": pl.String}).filter(is_total(pl.first()))
    return list(dict.fromkeys([*totals["header"], *headers]))


def holds_figures(values: pl.Series) -> bool:
    figures = [split_figure(text)[0] for text in values.head(_CELLS_TRIED) if text.strip(":.- ")]
    known = pl.Series(figures, dtype=pl.String).drop_nulls()
    half = known.len() / 2
    if known.str.contains("[0-9]").sum() <= half:
        return False
    return known.str.contains("^[0-9]{1,15}$").sum() > half or (
        (to_numbers(known, ".").is_not_null() | to_numbers(known, ",").is_not_null()).sum() > half
    )


def likely_label(text: str, name: str) -> str | None:
    """The one of our labels whose word stands in this text, if only one does."""
    words = re.findall(r"\w+", text)[:20]
    phrases = [" ".join(words[at : at + size]) for size in (1, 2, 3) for at in range(len(words))]
    meanings = (
        pl.Series(phrases, dtype=pl.String)
        .to_frame()
        .select(known_label(pl.first(), name, COLUMNS[name].choices))
    )
    found = set(meanings.to_series()) - {None, "all", "other"}
    return found.pop() if len(found) == 1 else None


_BY_CELLS = ("network", "event_type", "service", "person_category")


@lru_cache(maxsize=1024)
def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+|%", fold([re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)])[0]))


def _by_header(header: str, is_title: bool = False) -> list[str]:
    """Our columns that it may be, the likeliest first."""
    key, words, spellings = header_key(header), f" {_words(header)} ", header_spellings()
    close = [spellings[word] for word in get_close_matches(key, spellings, n=1, cutoff=0.85)]
    inside = {
        word: name for word, name in spellings.items() if len(word) >= _SHORTEST_TELLING_WORD and word in key
    }
    inside |= {word: spellings[word] for word in ("date", "data", "year", "id") if f" {word} " in words}
    inside |= {word: name for name, hints in header_hints().items() for word in hints if f" {word} " in words}
    # "Accident" is in many headers, so whatever else a header names comes first.
    ranked = sorted(inside, key=lambda word: (inside[word] == "events", -len(word)))
    if " date " in words:  # a reference date is no identifier, and may be a year
        inside["year"] = "year"
        ranked = [*(word for word in ranked if inside[word] != "incident_id"), "year"]
    names = [name for name in (*close, *map(inside.__getitem__, ranked)) if name not in _NEVER_GUESSED]
    if _DERIVED.search(words) and not is_title:
        return [name for name in names if not COLUMNS[name].is_figure]
    if {"killed", "seriously_injured", "damage"} & set(names) and not re.search(" fatal .*accidents", words):
        names = [name for name in names if name != "events"]
    if "events" in names:  # level-crossing accidents are not level crossings
        names = [name for name in names if name != "level_crossings"]
    return list(dict.fromkeys(names))


def _fits(name: str, values: pl.Series, is_named: bool) -> bool:
    """Whether the cells suit this column. Unless its header names it too, they must show it."""
    text, frame, column = pl.first(), values.to_frame(), COLUMNS[name]
    if name == "year":
        texts = values.to_list()
        periods = periods_of(texts)
        return sum(item in periods for item in texts) > (0.5 if is_named else _NEARLY_ALL) * len(texts)
    if name == "date":
        days = frame.select(dates.without_time(text))
        days = (days if is_named else days.filter(dates.from_serial(text).is_null())).to_series()
        days = days.filter(days.str.contains("[0-9].*[0-9].*[0-9]"))
        is_date = dates.to_dates(days, "dmy").is_not_null() | dates.to_dates(days, "mdy").is_not_null()
        return is_date.sum() > (0.5 if is_named else _NEARLY_ALL) * values.len()
    if column.is_figure:
        return holds_figures(values)
    if column.choices:
        known = known_label(text, name, column.choices).replace(["all", "other"], None)
        is_shown = frame.select(known.count() > pl.len() / 10).item()
        return is_shown or (is_named and name == "event_type" and not holds_figures(values))
    if name == "network" and not is_named:
        # Two letters that change from row to row are more often states or regions than countries.
        names = values.unique().to_list()
        countries = [item for item in names if len(network_name(item)) == 2 < len(item)]
        is_one_code = len(names) == 1 and bool(re.fullmatch("[A-Z]{2}", names[0]))
        return is_one_code or len(countries) > len(names) / 2
    if name == "network":
        return not holds_figures(values)
    if name == "incident_id":
        return values.n_unique() > values.len() / 2
    return is_named and column.kind != "boolean"
