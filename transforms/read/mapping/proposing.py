"""A draft `[[sources]]` entry for a file that is not recognised. What only the user can know is a comment."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath

import polars as pl

from ....domain.errors import InputError
from ....domain.settings.sources import Source
from ....domain.tables import COLUMNS, INPUT_TABLES, InputTable
from ....domain.vocabulary import ALL
from ..cells.numbers import is_ambiguous, to_number, to_numbers
from ..cells.words import MISSING_MARKS, header_key, is_total, known_label, quoted, trimmed
from ..drafts import LABELS_LISTED, Drafted, label_line, to_fill_in
from ..files import RawTable
from . import columns
from .guessing import (
    EXPOSURES,
    YEARLY_FIGURES,
    figure_columns,
    guess_columns,
    holds_figures,
    likely_label,
    quantity_in,
    texts_of_all_rows,
)
from .notation import find_notation
from .selecting import translated
from .swapped_dates import swapped_setting
from .units import as_setting, unit_factor
from .years import names_a_period, periods_of

NO_TABLE = "the headers match no input table"

_SAMPLE_ROWS = 50_000
_HEADERS_LISTED = 30
_MARKS_LISTED = 5
_LEAST_LIKELY_EXPOSURE_KM = 10_000
_GUESS = "  # a guess"
_TABLES_WITH_A_VALUE = ("breakdowns", "indicators", "reference_values")
_FIGURES_BY = {"event_type": "events", "service": "train_km", "person_category": "killed"}


@dataclass(frozen=True)
class _Plan:
    """What the draft takes the file for."""

    raw: RawTable
    source: Source
    sample: pl.DataFrame
    titles: list[str]
    given: list[str]  # our columns that need no guess
    headers: dict[str, str]  # the header of each of our columns
    guessed: list[str]
    across: list[str]  # the headers under which one quantity stands
    across_name: str  # what those headers are
    quantity: str | None  # that quantity, if the file names it
    tables: list[InputTable]

    @property
    def names(self) -> list[str]:
        wide = [self.across_name, self.quantity or "train_km"] if self.across else []
        return [*columns.supplied(self.source), *self.headers, *wide]


def propose_entry(raw: RawTable, source: Source) -> str:
    return draft_entry(raw, source).remedy


def draft_entry(
    raw: RawTable, source: Source, place: Sequence[str] = (), titles: Sequence[str] = ()
) -> Drafted:
    """`place` has the lines that say where the table is, and `titles` the text of the file's other parts."""
    plan = _plan(raw, source, [*reversed(raw.titles), *titles, PurePath(raw.file).name])
    lines = (*place, *_column_lines(plan), *_lacking_lines(plan), *_value_lines(plan), *_repeat_lines(plan))
    is_new = not source.model_fields_set - {"path"}
    heading = ["[[sources]]", f"path = {quoted(raw.file)}"] if is_new else []
    remedy = "\n".join([_introduction(plan, is_new), "", *heading, *lines, ""])
    return Drafted(NO_TABLE, remedy, raw.file, lines=lines)


def propose_labels(name: str, values: pl.Series) -> list[str]:
    """A line for each of the commonest of these labels, and one for whatever is left."""
    counts = values.fill_null("").rename("label").value_counts()
    counts = counts.sort("count", "label", descending=[True, False])
    lines = [
        label_line(name, label, count, likely_label(label, name) or "")
        for label, count in counts.filter(
            (pl.int_range(pl.len()) < LABELS_LISTED) | (pl.col("label") == "")
        ).rows()
    ]
    if counts.height > 1:
        hint = f"one meaning for each of the {counts.height:,} labels that gets no line of its own"
        lines.append(to_fill_in(f'labels.{name}."*"', hint))
    return [f"# {name} is one of: {', '.join(COLUMNS[name].choices)}", *lines] if lines else []


def looks_scaled(name: str, numbers: pl.Series) -> bool:
    """Whether a year's traffic is too small to be in kilometres."""
    return name in EXPOSURES and numbers.count() > 0 and (numbers < _LEAST_LIKELY_EXPOSURE_KM).all()


def _plan(raw: RawTable, source: Source, titles: list[str]) -> _Plan:
    sample = raw.cells.head(_SAMPLE_ROWS).with_columns(
        trimmed(pl.col(name)).alias(name) for name in raw.headers
    )
    found = {name: headers[0] for name, headers in columns.candidates(raw, source).items()}
    if columns.nearest_tables([*found, "network"], source)[0].name not in _TABLES_WITH_A_VALUE:
        found.pop("value", None)
    years = columns.year_headers(raw) if source.across == "year" else []
    across, across_name = (years, "year") if len(years) > 1 and not source.unpivot else ([], "year")
    free = [header for header in raw.headers if header not in (*found.values(), *years)]
    if not across and not source.unpivot and "date" not in found:
        across, across_name = _labels_across(sample, free, found)
    given = [*found, *columns.supplied(source)]
    free = [header for header in free if header not in across]
    titles = [*texts_of_all_rows(sample, free), *titles] if "date" not in found else titles
    taken = YEARLY_FIGURES if across_name in ("year", "month") else [_FIGURES_BY[across_name]]
    guessed = guess_columns(sample, free, [*given, *([across_name, *taken] if across else [])])
    headers = found | guessed
    if "date" in headers and "year" not in (*headers, *given) and {"events", *EXPOSURES} & set(headers):
        days = sample[headers["date"]].drop_nulls().unique().to_list()
        if len(periods_of(days)) == len(days):
            headers["year"] = guessed["year"] = headers.pop("date")
    by_labels = (_FIGURES_BY[name] for name in ("person_category", "event_type") if name in headers)
    quantity = quantity_in(titles) or next(by_labels, None)
    if across and across_name != "year":
        quantity = quantity if across_name in ("service", "month") else _FIGURES_BY[across_name]
    lacks_figure = not across and "date" not in headers and not set(YEARLY_FIGURES) & {*headers, *given}
    unused = [header for header in free if header not in headers.values()]
    if lacks_figure and (figures := figure_columns(sample, unused)):
        is_count = sample[figures[0]].str.contains("^[0-9]{1,5}$").all()
        name = quantity or ("events" if is_count else "train_km")
        headers[name] = guessed[name] = figures[0]
    tables = _tables([*headers, *given, *([across_name, quantity or "train_km"] if across else [])], source)
    headers = {
        name: header for name, header in headers.items() if any(name in item.column_names for item in tables)
    }
    return _Plan(
        raw, source, sample, titles, given, headers, list(guessed), across, across_name, quantity, tables
    )


def _labels_across(sample: pl.DataFrame, free: list[str], found: dict[str, str]) -> tuple[list[str], str]:
    """A column of figures for each month, or each kind of accident, service or person."""
    for name in ("month", *(name for name in _FIGURES_BY if name not in found)):
        headers = columns.headers_across(free, name, {})
        headers = [header for header in headers if holds_figures(sample[header].drop_nulls())]
        if name in ("event_type", "person_category"):
            headers += _worded_headers(sample, free, headers, name)
        keys = map(header_key, headers)
        if sum(not re.fullmatch("total.*|.*total|all.*|others?", key) for key in keys) > 1:
            return headers, name
    return [], "year"


def _worded_headers(sample: pl.DataFrame, free: list[str], known: list[str], name: str) -> list[str]:
    """Headers with a label and the quantity, such as Total accidents. Each label may occur only once."""
    others = figure_columns(sample, [header for header in free if header not in known])
    worded = [header for header in others if quantity_in([header]) == _FIGURES_BY[name]]
    meanings = [_header_label(header, name) for header in (*worded, *known)]
    return [
        header
        for header, meaning in zip(worded, meanings, strict=False)
        if meaning and meanings.count(meaning) == 1
    ]


def _header_label(header: str, name: str) -> str | None:
    says_total = pl.select(is_total(pl.lit(header))).item()
    return likely_label(header, name) or (ALL if says_total else None)


def _tables(names: list[str], source: Source) -> list[InputTable]:
    """Those that the figures belong to. A network and an identifier can always be supplied."""
    nearest = columns.nearest_tables([*names, "network", "incident_id"], source)
    if source.table or "dimension" in names or nearest[0].name in _TABLES_WITH_A_VALUE:
        return nearest
    if "date" in names and not ("year" in names and {"events", *EXPOSURES} & set(names)):
        is_by_person = "person_category" in names and "event_type" not in names
        return [INPUT_TABLES["accident_casualties" if is_by_person else "incidents"]]
    yearly = [INPUT_TABLES[name] for name in ("incident_counts", "traffic", "casualties", "infrastructure")]
    tables = [table for table in yearly if set(table.figure_names) & set(names)]
    if len(tables) > 1 and "person_category" not in names:
        tables = [table for table in tables if table.name != "casualties"]
    return tables or nearest


def _introduction(plan: _Plan, is_new: bool) -> str:
    raw, tables = plan.raw, plan.tables
    headers = ", ".join(header[:60] for header in raw.headers[:_HEADERS_LISTED])
    headers += ", ..." if len(raw.headers) > _HEADERS_LISTED else ""
    absent = ", ".join(dict.fromkeys(name for table in tables for name in columns.lacking(table, plan.given)))
    nearest = " with ".join(table.name for table in tables) + (
        f", which also needs: {absent}" if absent else ""
    )
    return (
        f"They are: {headers}. The nearest is {nearest}. Check this draft, complete it and add it to "
        f"{'railrisk.toml' if is_new else 'its [[sources]] entry'}, or let `railrisk inspect --write` add it:"
    )


def _column_lines(plan: _Plan) -> Iterator[str]:
    source = plan.source
    complete = [
        *plan.names,
        *(name.partition(" or ")[0] for item in plan.tables for name in columns.lacking(item, plan.names)),
    ]
    unasked = [
        item
        for item in columns.nearest_tables([*complete, *plan.given], source)
        if item.name != "segment_traffic"
    ]
    if unasked != plan.tables and not source.table:
        yield f"table = {json.dumps([table.name for table in plan.tables])}"
    for name, header in plan.headers.items():
        is_plain = header_key(header) == header_key(name) and name not in plan.guessed
        if name not in source.columns and not is_plain:
            yield f"columns.{name} = {quoted(header)}" + (_GUESS if name in plan.guessed else "")
    if plan.across and plan.quantity:
        yield f'unpivot = "{plan.quantity}"{_GUESS}: what the figures are'
    elif plan.across:
        yield to_fill_in(
            "unpivot", f"what the figures are, such as {', '.join(YEARLY_FIGURES[:3])}", '"train_km"'
        )
    if plan.across and plan.across_name != "year":
        yield f'across = "{plan.across_name}"'
    if plan.across_name in _FIGURES_BY:
        known = columns.headers_across(plan.across, plan.across_name, {})
        for header in (header for header in plan.across if header not in known):
            meaning = _header_label(header, plan.across_name)
            yield f'labels.{plan.across_name}.{quoted(header)} = "{meaning}"{_GUESS}'


def _lacking_lines(plan: _Plan) -> Iterator[str]:
    for name in dict.fromkeys(name for table in plan.tables for name in columns.lacking(table, plan.names)):
        name = name.partition(" or ")[0]
        if name == "incident_id":
            parts = [
                part for part in ("date", "location", "event_type") if part in plan.headers or part == "date"
            ]
            yield f"id_from = {json.dumps(parts)}  # the file has no identifier"
        elif name == "network":
            yield to_fill_in("constants.network", "a country or any name")
        elif name in ("killed", "seriously_injured") and {"killed", "seriously_injured"} & set(plan.names):
            yield f'constants.{name} = ""  # the file does not give them, so they are unknown'
        elif choices := COLUMNS[name].choices:
            yield to_fill_in(f"constants.{name}", f"one of {', '.join(choices)}")
        else:
            yield to_fill_in(f"columns.{name}", "the header of the column that holds it")


def _value_lines(plan: _Plan) -> Iterator[str]:
    source, sample = plan.source, plan.sample
    figures = {name: [header] for name, header in plan.headers.items() if name in YEARLY_FIGURES}
    figures |= {plan.quantity or "train_km": plan.across} if plan.across else {}
    for name, headers in figures.items():
        if name not in source.scale and name.endswith("_km"):
            yield from _scale_lines(plan, name, headers)
    if figures and not source.decimal:
        texts = pl.concat(
            plan.raw.cells.select(trimmed(plan.raw.number_text(header)).alias("events"))
            for headers in figures.values()
            for header in headers
        )
        if (
            texts.select(is_ambiguous(pl.first()).any()).item()
            and not find_notation(texts, source, "")[0].decimal
        ):
            yield to_fill_in("decimal", 'the decimal mark, "." or ","')
    yield from _missing_lines(plan, [header for headers in figures.values() for header in headers])
    years = plan.across if plan.across and plan.across_name == "year" else []
    years = sample[plan.headers["year"]].drop_nulls().unique().to_list() if "year" in plan.headers else years
    if not source.year_start_month and any(period.is_financial for period in periods_of(years).values()):
        yield to_fill_in("year_start_month", "the month in which these financial years start", "4")
    if "date" in plan.headers:
        yield from _date_lines(plan)
    for name, header in plan.headers.items():
        if choices := COLUMNS[name].choices:
            meaning = known_label(translated(pl.first(), name, source.labels.get(name, {})), name, choices)
            is_unknown = meaning.is_null() & (pl.first().is_not_null() | (not COLUMNS[name].optional))
            yield from propose_labels(name, sample.select(header).filter(is_unknown).to_series())


def _missing_lines(plan: _Plan, headers: list[str]) -> Iterator[str]:
    """Words among the figures, such as Not specified. Only the user knows if they mean unknown or zero."""
    if plan.source.missing or not headers:
        return
    texts = pl.concat(plan.sample[header].rename("text") for header in headers).drop_nulls()
    marks = texts.filter(~texts.str.contains(r"[0-9\[]") & ~texts.str.to_lowercase().is_in(MISSING_MARKS))
    if marks.len():
        listed = ", ".join(map(quoted, marks.unique(maintain_order=True).head(_MARKS_LISTED)))
        yield to_fill_in("missing", "if these stand for an unknown figure, and not for zero", f"[{listed}]")


def _scale_lines(plan: _Plan, name: str, headers: list[str]) -> Iterator[str]:
    """The header's unit, or else that of the nearest title which gives one."""
    own = headers[0] if headers != plan.across else " ".join(set(plan.raw.headers) - set(headers))
    numbers = to_numbers(plan.sample[headers[-1]], ".")
    factor, where = unit_factor(own), "header"
    if factor is None:
        factor, where = next(filter(None, map(unit_factor, plan.titles)), None), "text around the figures"
    if factor and not looks_scaled(name, numbers * factor):
        yield f"scale.{name} = {as_setting(factor)}  # from the {where}"
    elif factor or looks_scaled(name, numbers):
        hint = "the figures look like thousands or millions"
        yield to_fill_in(f"scale.{name}", hint, as_setting((factor or 1) * 1e6))


def _date_lines(plan: _Plan) -> Iterator[str]:
    cells = plan.sample.select(pl.col(plan.headers["date"]).alias("date"), "source_row")
    try:
        notation, _ = find_notation(cells, plan.source, plan.raw.file)
    except InputError:
        yield to_fill_in("date_order", '"dmy" if the day comes first, "mdy" if the month does')
        return
    if plan.source.swapped_dates is None and (setting := swapped_setting(cells, notation)):
        yield f"swapped_dates = {setting}{_GUESS}: day and month are swapped in dates up to the 12th"


def _repeat_lines(plan: _Plan) -> Iterator[str]:
    """Rows with one key are parts, or series to choose from."""
    table, source, sample = plan.tables[0], plan.source, plan.sample
    key = [plan.headers[name] for name in table.key if name in plan.headers]
    if source.sum is not None or source.keep or (table.holds_records and "incident_id" not in plan.headers):
        return
    years = periods_of(
        sample[plan.headers["year"]].drop_nulls().to_list() if "year" in plan.headers else plan.across
    )
    has_months = plan.across_name == "month" or any(map(names_a_period, plan.raw.headers))
    if (has_months and not table.holds_records) or any(period.months < 12 for period in years.values()):
        yield "sum = true  # months or quarters add up to years"
    elif sample.height > (sample.select(key).n_unique() if key else 1):
        yield to_fill_in("sum", "several rows have one key; true if they are parts that add up", "true")
        others = [
            header for header in plan.raw.headers if header not in (*plan.headers.values(), *plan.across)
        ]
        splitting = [
            item
            for item in others
            if not holds_figures(sample[item].drop_nulls()) and sample[item].n_unique() > 1
        ]
        if splitting and not table.holds_records:
            figures = [
                plan.headers[name] for name in table.figure_names if name in plan.headers
            ] + plan.across
            size = pl.sum_horizontal(pl.lit(0), *(to_number(pl.col(header), ".") for header in figures[-3:]))
            labels = (
                (sample.sort(size, descending=True) if figures else sample)[splitting[0]]
                .drop_nulls()
                .unique(maintain_order=True)
            )
            name = splitting[0] if re.fullmatch(r"\w+", splitting[0], re.ASCII) else quoted(splitting[0])
            hint = f"or choose the rows to read; the largest are {', '.join(map(quoted, labels.head(3)))}"
            yield to_fill_in(f"keep.{name}", hint, '[""]')
