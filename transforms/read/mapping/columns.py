"""Which of a file's columns is which of ours, and which input tables they make up."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import polars as pl

from ....domain.errors import InputError, Problem, suggest
from ....domain.findings import Finding
from ....domain.settings.sources import Source
from ....domain.tables import COLUMNS, INPUT_TABLES, SEGMENT_COLUMNS, InputTable
from ..cells.periods import months_of, period_of
from ..cells.words import column_named, has_any, header_key, known_label, trimmed
from ..files import RawTable
from ..frames import EXAMPLES_PER_PROBLEM, name_rows
from .selecting import translated
from .years import periods_of

ACROSS = "\n"  # with `unpivot`, each figure's header is carried under this name, which no header can have

TOO_MANY_FIELDS = "the row has more fields than the header"
_FEWEST_FIELDS = 4  # with fewer, ordinary text often has as many commas as a row
# These tables have common words for headers, so any other table that a file fits comes first.
_LAST_RESORT = ("indicators", "reference_values")


def year_of(header: str) -> int | None:
    """The year of a header such as 2020, Y2020, 2020-21, 2020Q1 or 2020 [p]."""
    period = period_of(header)
    return period.year if period else None


def year_headers(raw: RawTable) -> list[str]:
    return list(periods_of(raw.headers))


def headers_across(headers: list[str], name: str, labels: Mapping[str, str]) -> list[str]:
    """The headers that are each a year, a month or a label of the column `name`."""
    if name == "year":
        return list(periods_of(headers))
    if name == "month":
        return [header for header in headers if months_of(header)]
    meaning = known_label(translated(pl.first(), name, labels), name, COLUMNS[name].choices)
    return pl.Series(headers, dtype=pl.String).to_frame().filter(meaning.is_not_null()).to_series().to_list()


def unpivoted_headers(raw: RawTable, source: Source, taken: Collection[str]) -> list[str]:
    free = [header for header in raw.headers if header not in taken]
    return headers_across(free, source.across, source.labels.get(source.across, {})) if source.unpivot else []


def named_headers(source: Source) -> list[str]:
    names = [*source.columns.values(), *source.keep, *source.drop, *source.fill_down, *source.id_from]
    return names + ([source.period] if source.period else [])


def header_called(raw: RawTable, name: str) -> str | None:
    if name not in raw.headers and name.removesuffix("_1") in raw.repeated:
        return name.removesuffix("_1")
    alike = [header for header in raw.headers if header_key(header) == header_key(name)]
    return name if name in alike else alike[0] if len(alike) == 1 else None


def required_header(raw: RawTable, name: str, key: str) -> str:
    if (header := header_called(raw, name)) is None:
        message, remedy = "the file has no such column", suggest(name, raw.headers[:50])
        raise InputError(Problem(message, remedy, raw.file, key=key, value=name))
    return header


def candidates(raw: RawTable, source: Source) -> dict[str, list[str]]:
    """The headers that could be each of our columns: the one mapped, else our name, else its spellings."""
    found = {name: [required_header(raw, given, f"columns.{name}")] for name, given in source.columns.items()}
    settled = {*found, *supplied(source)}
    free = [header for header in raw.headers if [header] not in found.values()]
    for name in dict.fromkeys(filter(None, map(column_named, free))):
        spelt = [header for header in free if column_named(header) == name]
        if name not in settled:
            found[name] = [header for header in spelt if header_key(header) == header_key(name)] or spelt
        if name not in settled and name in SEGMENT_COLUMNS and (len(spelt) > 1 or spelt[0] in raw.repeated):
            del found[name]  # a detail that is in doubt is left unread
    return found


def supplied(source: Source) -> list[str]:
    """Our columns that the entry fills without one column of the file."""
    unpivoted = [source.across, source.unpivot] if source.unpivot else []
    return [*source.constants, *unpivoted, *(["incident_id"] if source.id_from else [])]


def lacking(table: InputTable, names: Collection[str]) -> list[str]:
    absent = [column.name for column in table.columns if not column.optional and column.name not in names]
    if table.one_of and not set(table.one_of) & set(names):
        absent.append(" or ".join(table.one_of))
    return absent


def nearest_tables(names: Collection[str], source: Source) -> list[InputTable]:
    """The tables that these columns are meant for, complete or not. Yearly tables can share a file."""

    def distance(table: InputTable) -> tuple[int, int]:
        return len(lacking(table, names)), -len(set(table.column_names) & set(names))

    def is_beside(table: InputTable) -> bool:
        if table.name == "infrastructure":  # one of its columns alone may only describe the traffic
            return set(table.one_of) <= set(names) or any(map(source.mentions, table.one_of))
        return "year" in table.key and table.name not in _LAST_RESORT

    if source.table:
        return [INPUT_TABLES[name] for name in source.table]
    usual = [item for item in INPUT_TABLES.values() if item.name not in (*_LAST_RESORT, "segment_traffic")]
    nearest = min(
        usual, key=lambda table: (distance(table)[0], table.name == "infrastructure", distance(table))
    )
    if lacking(nearest, names):
        rare = (INPUT_TABLES[name] for name in _LAST_RESORT if "year" not in names or name == "indicators")
        nearest = next((table for table in rare if not lacking(table, names)), nearest)
    if "year" not in nearest.key:
        return [nearest]
    # Counts are never passed over for want of an event type: the file is refused until it has one.
    return [
        table
        for table in INPUT_TABLES.values()
        if table is nearest
        or (is_beside(table) and not lacking(table, names))
        or (table.name == "incident_counts" and "events" in names)
    ]


def bind(
    raw: RawTable, found: dict[str, list[str]], wanted: Collection[str], chosen: Collection[str] = ()
) -> dict[str, str]:
    """The one header of each of the `wanted` columns. For the `chosen`, a repeated header is no doubt."""
    problems = []
    for name, headers in found.items():
        if name in wanted and headers[0] in raw.repeated and name not in chosen:
            message = "two columns have the same name"
            remedy = f'Choose under [[sources]]: columns.{name} = "{headers[0]}_1" or "{headers[0]}_2".'
            problems.append(Problem(message, remedy, raw.file, column=headers[0]))
        elif name in wanted and len(headers) > 1:
            remedy = f'Choose one under [[sources]]: columns.{name} = "{headers[0]}".'
            problems.append(Problem(f"{' and '.join(headers)} could each be {name}", remedy, raw.file))
    if problems:
        raise InputError(*problems)
    return {name: headers[0] for name, headers in found.items() if name in wanted}


def check_overflow(raw: RawTable, used: Collection[str]) -> list[Finding]:
    """Fields beyond the last header may mean that a delimiter inside a value has shifted the row.

    If the header line has empty fields for them and an empty cell stands before them, they are stray text.
    """
    beyond = []
    for header in reversed(raw.headers):
        if header in used or not re.fullmatch(r"column_\d+", header):
            break
        beyond.append(header)
    if not beyond or raw.dialect["format"] != "csv":
        return []
    extra = pl.coalesce(trimmed(pl.col(header)) for header in reversed(beyond))
    rows = raw.cells.select("source_row", extra).drop_nulls()
    if rows.height and not raw.has_stray_text:
        remedy = (
            "Put quotation marks around any value that holds the delimiter. If the rows are right and the "
            "rest is stray text, add extra_fields = true to the file's [[sources]] entry."
        )
        shown = rows.head(EXAMPLES_PER_PROBLEM).rows()
        raise InputError(
            *(Problem(TOO_MANY_FIELDS, remedy, raw.file, row, value=text) for row, text in shown)
        )
    message = (
        f"{raw.file}: text to the right of the last header was not read ({name_rows(rows['source_row'])})."
    )
    return [Finding("stray_text", message, source_file=raw.file)] if rows.height else []


def check_one_order(raw: RawTable) -> None:
    """Far down in joined exports, a header is taken for a row. A filter would drop it without a word."""
    names = [name for name in raw.headers if any(map(str.isalpha, name))]  # a count can equal a month
    if "header_row" not in raw.dialect or not names:
        return
    rows = raw.cells.filter(pl.any_horizontal(pl.col(name).is_in(names) for name in names[:2]))
    known = pl.sum_horizontal(pl.col(name).is_in(names) for name in names)
    in_place = pl.sum_horizontal(pl.col(name) == name for name in names)
    if moved := rows.filter(known > max(1, len(names) / 2), known > in_place)["source_row"].to_list():
        message = "this is a second header, with the columns in another order than the first"
        remedy = "The file was joined from two exports. Put each of them in inputs/ as a file of its own."
        raise InputError(Problem(message, remedy, raw.file, moved[0]))


def swallowed_rows(raw: RawTable) -> list[Finding]:
    """Two stray quotation marks make one value of all the rows between them, and the file is still valid."""
    delimiter = raw.dialect.get("delimiter", "").replace("tab", "\t")
    if not delimiter or raw.is_unquoted or len(raw.headers) < _FEWEST_FIELDS:
        return []
    rows = []
    for header in (header for header in raw.headers if has_any(raw.cells[header], "\n")):
        broken = raw.cells.select("source_row", header).filter(
            pl.col(header).str.contains("\n", literal=True)
        )
        marks = pl.col(header).str.count_matches(delimiter, literal=True)
        breaks = pl.col(header).str.count_matches("\n", literal=True)
        rows += broken.filter(marks == breaks * (len(raw.headers) - 1))["source_row"].to_list()
    if not rows:
        return []
    message = (
        f"{raw.file}: a value in quotation marks runs over several lines that look like rows of the table "
        f"({name_rows(pl.Series(sorted(rows)))}). They were read as one value, and not as rows. If they are "
        "rows, ask for a new export."
    )
    return [Finding("rows_merged", message, source_file=raw.file)]


def carried(header: str) -> str:
    """The name under which a column of the file travels beside ours, for filters and identifiers."""
    return f"file:{header}"


def our_cells(
    raw: RawTable,
    source: Source,
    headers: dict[str, str],
    others: Collection[str],
    figure_names: Collection[str] = (),
) -> pl.DataFrame:
    """Text under our names, with the `others` of the file's columns carried along."""
    filled_down = [required_header(raw, name, "fill_down") for name in source.fill_down]
    cells = raw.cells.with_columns(
        trimmed(pl.col(header)).forward_fill().alias(header) for header in filled_down
    )

    def text(name: str, header: str) -> pl.Expr:
        is_figure = name in figure_names or (name in COLUMNS and COLUMNS[name].is_figure)
        return (raw.number_text(header) if is_figure else pl.col(header)).alias(name)

    fixed = [
        pl.col("source_row"),
        *(text(name, header) for name, header in headers.items()),
        *(pl.col(header).alias(carried(header)) for header in others),
    ]
    if not source.unpivot:
        return cells.select(fixed)
    years = unpivoted_headers(raw, source, headers.values())
    if not years:
        remedy = "Check header_row, or name the columns with columns in place of unpivot."
        raise InputError(
            Problem(f"no column is headed by a {source.across}", remedy, raw.file, key="unpivot")
        )
    meant = {header: replace(period, flags=None) for header, period in periods_of(years).items()}
    alike = {header for header, period in meant.items() if list(meant.values()).count(period) > 1}
    if again := alike | (set(years) & set(raw.repeated)):
        message = f"two columns are headed by the same {source.across}, {min(again)}"
        remedy = "Read each with a [[sources]] entry of its own, with columns and constants."
        raise InputError(Problem(message, remedy, raw.file, key="unpivot"))
    return pl.concat(
        cells.select(
            *fixed,
            text(source.unpivot, header),
            pl.lit(header).alias(source.across),
            pl.lit(header).alias(carried(ACROSS)),
        )
        for header in years
    ).sort("source_row", maintain_order=True)
