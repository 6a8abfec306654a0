"""Anyone's own export, or a file with our headers, to readings."""

import re
from dataclasses import replace

import polars as pl

from ....domain.errors import InputError, Problem
from ....domain.findings import Finding
from ....domain.settings.sources import Source
from ....domain.tables import SEGMENT_COLUMNS, InputTable
from ..canonical import Notation
from ..cells.codes import coded
from ..cells.words import column_named, header_key
from ..files import RawTable
from ..reading import Reading
from . import columns
from .notation import find_notation
from .proposing import NO_TABLE, looks_scaled
from .repeats import Roles
from .segments import tidied_segments, whole_network, with_segments
from .selecting import filter_rows, unmatched_labels, unmatched_words, with_labels, without_totals
from .shaping import finish, unused_keys, with_constants, without_marks
from .stated_units import unit_findings
from .swapped_dates import dated_rows, with_dates_restored
from .units import as_setting, unit_factor
from .years import MONTHS, period_column, unplaced_months, with_months, with_years, year_start


class NoTableError(InputError):
    """The headers make up no input table, so the file needs a draft."""


def is_expected(source: Source, header: str) -> bool:
    """Whether a cell looks like a header of a file with this entry."""
    if source.unpivot and columns.year_of(header):
        return True
    return bool(column_named(header)) or header_key(header) in map(header_key, columns.named_headers(source))


def read_export(
    raw: RawTable,
    source: Source,
    seen: list[pl.Series] | None = None,
    dated: list[pl.DataFrame] | None = None,
) -> list[Reading]:
    """Records may still have the `fingerprint` that `repeats.fingerprints` takes off.

    `seen` is as in `find_notation`. `dated` gets the date of each row, before `years` leaves any out.
    """
    tables, headers = _recognise(raw, source)
    names, file = [*headers, *columns.supplied(source)], raw.file
    figures = [name for table in tables for name in table.figure_names]
    places = _places(raw, source, names)
    named = [
        header for header in raw.headers if any(columns.carried(header) in item for item in places.values())
    ]
    years = columns.unpivoted_headers(raw, source, headers.values())
    unread = [header for header in raw.headers if header not in (*headers.values(), *named, *years)]
    roles = _roles(raw, headers, years, source)
    findings = raw.findings + columns.check_overflow(
        replace(raw, has_stray_text=raw.has_stray_text or source.extra_fields), set(raw.headers) - set(unread)
    )
    findings += columns.swallowed_rows(raw)
    if source.keep or source.drop:
        columns.check_one_order(raw)

    cells = columns.our_cells(raw, source, headers, list(dict.fromkeys([*named, *roles])), figures)
    cells = with_constants(cells, source, figures)
    rows_read, unmatched = raw.rows_skipped + cells.height, unmatched_labels(cells, source)
    cells = with_labels(cells, source)
    unmatched += unmatched_words(cells, [*names, *figures], source)
    cells = with_years(cells, source)
    cells, about_filters = filter_rows(cells, source, places, file)
    cells, about_totals = without_totals(cells, raw.cells, file)
    if source.unpivot:
        roles = roles | {columns.ACROSS: source.across if source.across != "month" else MONTHS}
        cells = with_months(cells, "month", "month") if source.across == "month" else cells
    if source.period:
        columns.required_header(raw, source.period, "period")
    if period := period_column(
        cells, {item: columns.carried(item) for item in roles if not roles[item]}, source
    ):
        cells, roles = with_months(cells, columns.carried(period), period), roles | {period: MONTHS}
        unread = [header for header in unread if header != period]
    start_month, about_years = year_start(cells, source, file)
    about_years += unplaced_months(cells, period, source, file)
    cells, tables, about_segments = with_segments(cells, tables, source, file)
    if not tables[0].holds_records:
        cells = without_marks(cells, dict.fromkeys(figures))
    elif "date" in cells.columns:
        cells = cells.with_columns(coded(cells["date"]))
    notation, about_notation = find_notation(cells, source, file, figures, seen)
    cells, about_dates = with_dates_restored(cells, source, notation, file)
    if dated is not None and "date" in cells.columns:
        dated.append(dated_rows(cells, notation))

    renamed = {name: header for name, header in headers.items() if header_key(header) != header_key(name)}
    dialect = raw.dialect | _described(notation, renamed, unread, start_month, period)
    start = Reading(file, None, pl.DataFrame(), dialect, rows_read, unmatched=unmatched)
    readings = _readings(
        start, tables, cells, source, notation, [places[name][0] for name in source.id_from], roles
    )
    findings += about_filters + about_totals + about_years + about_segments + about_notation + about_dates
    findings += unused_keys(source, [name for name in names if _is_in(name, tables)], file)
    distances = [name for name in dict.fromkeys(figures) if name.endswith("_km") and name in names]
    findings += unit_findings(
        raw, cells, [header for header in roles if not roles[header]], distances, source
    )
    if source.unpivot and source.across == "year":
        findings += _unread_years(unread, file)
    elif source.unpivot or not (source.maps_columns or source.sum):
        findings += _unread_findings(unread, tables, file)
    readings[0] = replace(readings[0], findings=findings + readings[0].findings)
    if renamed or source.maps_columns or source.changes_values:
        readings = [_with_advice(reading, source, renamed) for reading in readings]
    return readings


def _roles(raw: RawTable, headers: dict[str, str], years: list[str], source: Source) -> Roles:
    """The columns whose words can tell two rows of one key apart, each with the column of ours that it is."""
    ours = {header: name for name, header in headers.items()}
    worded = {*SEGMENT_COLUMNS, "event_type", "service", "person_category", "indicator"}
    worded |= {"network", "year"} & set(source.labels)
    return {
        header: ours.get(header)
        for header in raw.headers
        if header not in years and (header not in ours or ours[header] in worded)
    }


def _readings(
    start: Reading,
    tables: list[InputTable],
    cells: pl.DataFrame,
    source: Source,
    notation: Notation,
    id_parts: list[str],
    roles: Roles,
) -> list[Reading]:
    has_segments = any(table.name == "segment_traffic" for table in tables)

    def rows_for(table: InputTable) -> pl.DataFrame:
        if table.name == "traffic" and has_segments and not source.sum:
            return whole_network(cells, source, notation)
        return cells

    readings = [
        finish(replace(start, table=table.name), rows_for(table), source, notation, id_parts, roles)
        for table in tables
    ]
    return tidied_segments(readings, cells) if has_segments else readings


def _is_in(name: str, tables: list[InputTable]) -> bool:
    return any(name in table.column_names for table in tables)


def _recognise(raw: RawTable, source: Source) -> tuple[list[InputTable], dict[str, str]]:
    found = columns.candidates(raw, source)
    names = [*found, *columns.supplied(source)]
    tables = columns.nearest_tables(names, source)
    if any(columns.lacking(table, names) for table in tables):
        raise NoTableError(Problem(NO_TABLE, "Run `railrisk inspect` on it for a draft entry.", raw.file))
    wanted = [name for name in found if name == "flags" or _is_in(name, tables)]
    chosen = [name for name, header in source.columns.items() if header.removesuffix("_1") != header]
    return tables, columns.bind(raw, found, wanted, chosen)


def _places(raw: RawTable, source: Source, names: list[str]) -> dict[str, list[str]]:
    """Where to find each column that a filter or `id_from` names: among ours, in the file, or both."""
    places = {}
    for key, given in (("keep", source.keep), ("drop", source.drop), ("id_from", source.id_from)):
        for name in given:
            if name in names and not (name == "incident_id" and source.id_from):
                header = columns.header_called(raw, name)
                places[name] = [name, *([columns.carried(header)] if header else [])]
            else:
                places[name] = [columns.carried(columns.required_header(raw, name, key))]
    return places


def _described(
    notation: Notation,
    renamed: dict[str, str],
    unread: list[str],
    start_month: str | None,
    period: str | None,
) -> dict[str, str]:
    described = {
        "decimal": "mixed" if notation.mixes_marks else notation.decimal,
        "date_order": notation.date_order,
        "year_start_month": start_month,
        "period": period,
        "columns": ", ".join(f"{header} as {name}" for name, header in renamed.items()),
        "scale": ", ".join(f"{name} times {factor:,.15g}" for name, factor in notation.scale.items()),
        "not_read": ", ".join(unread),
    }
    return {key: text for key, text in described.items() if text}


def _unread_findings(unread: list[str], tables: list[InputTable], file: str) -> list[Finding]:
    names = " or ".join(table.name for table in tables)
    message = f"{file}: these columns are not part of {names} and were not read: {', '.join(unread)}."
    return [Finding("unused_columns", message, tables[0].name, source_file=file)] if unread else []


def _unread_years(unread: list[str], file: str) -> list[Finding]:
    dated = [header for header in unread if re.search(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])", header)]
    message = (
        f"{file}: these columns name a year but were not read as one: {', '.join(dated)}. To read one, give "
        "it a [[sources]] entry of its own, with columns and constants.year."
    )
    return [Finding("unused_columns", message, source_file=file)] if dated else []


def _with_advice(reading: Reading, source: Source, renamed: dict[str, str]) -> Reading:
    """For a file in its own terms: the header behind each problem, and doubtful units."""
    file, rows = reading.file, reading.rows
    problems = [
        replace(item, message=f"{item.message} (under {renamed[item.column]})")
        if item.column in renamed
        else item
        for item in reading.problems
    ]
    findings = list(reading.findings)
    for name in rows.columns:
        if any(item.code == "unit_suspect" and item.column_name == name for item in findings):
            continue
        if name not in source.scale and looks_scaled(name, rows[name]):
            message = (
                f"{file}: {name} is at most {rows[name].max():g}, which looks like thousands or millions. "
                f"Set scale.{name} in its [[sources]] entry: 1e3, 1e6, or 1 if the figures are right."
            )
            findings.append(Finding("unit_suspect", message, reading.table, name, source_file=file))
        elif (
            name not in source.scale
            and name.endswith("_km")
            and (factor := unit_factor(renamed.get(name, "")))
        ):
            message = (
                f"{file}: the header {renamed[name]} gives a unit, but {name} was read as plain kilometres. "
                f"Set scale.{name} = {as_setting(factor)} in its [[sources]] entry, or 1 if that is right."
            )
            findings.append(Finding("unit_suspect", message, reading.table, name, source_file=file))
    return replace(reading, problems=problems, findings=findings)
