"""Rows that `sum = true` would add up, although they may not be parts of one figure."""

import re
from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from ....domain.errors import Problem
from ....domain.findings import Finding
from ....domain.settings.sources import Source
from ....domain.tables import INPUT_TABLES, SEGMENT_COLUMNS
from ....domain.text import some_of
from ..cells import dates
from ..cells.periods import WHOLE_YEAR
from ..cells.words import by_distinct, column_named, folded, header_key, quoted, trimmed
from ..frames import name_rows
from ..reading import Reading
from .columns import carried
from .period_parts import period_doubts
from .stated_units import names_a_unit
from .years import MONTHS

_OF_WHICH = r"^\W*(?:of which|thereof|darunter|dont|di cui|de (?:los|las) (?:cuales|que)|d[oa]s quais)\b"
_SERIES_HEADER = re.compile(
    r"(?:data|obs)?status|version|revision|release|indicator(?:name)?|variable|metric"
)
_DOUBTFUL = "total_suspect"


def with_sums_checked(
    reading: Reading, cells: pl.DataFrame, roles: Mapping[str, str | None], source: Source
) -> Reading:
    """Before the rows are added up. `cells` has a row for each of them, with the headers in `roles`."""
    table = INPUT_TABLES[reading.table or ""]
    if table.holds_records:
        return replace(reading, findings=reading.findings + _repeated_totals(reading))
    read = reading.rows.select(*table.figure_names, key=pl.struct(table.key).hash())
    cells = cells.with_columns(read).filter(pl.len().over("key") > 1)
    headers = [header for header, role in roles.items() if role in (None, *SEGMENT_COLUMNS)]
    problems = [problem for header in headers for problem in _subsets(cells, header, reading.file)]
    if table.name == "infrastructure":
        problems += _states(cells, reading.file)
    tests = [_series] if source.years else [_series, _few_months]
    doubts = [doubt for header in headers for test in tests if (doubt := test(cells, header))]
    doubts += period_doubts(cells, table.figure_names, roles)
    findings = [Finding(_DOUBTFUL, f"{reading.file}: {doubt}", source_file=reading.file) for doubt in doubts]
    return replace(reading, problems=reading.problems + problems, findings=reading.findings + findings)


def _subsets(cells: pl.DataFrame, header: str, file: str) -> list[Problem]:
    is_subset = by_distinct(cells[carried(header)], lambda text: folded(text).str.contains(_OF_WHICH))
    found = cells.with_columns(is_subset=is_subset.fill_null(False)).filter(
        pl.col("is_subset") & ~pl.col("is_subset").all().over("key")
    )
    if found.is_empty():
        return []
    labels = ", ".join(map(quoted, found[carried(header)].unique(maintain_order=True)))
    message = f"another row already includes {name_rows(found['source_row'])}, so the sum would count twice"
    return [Problem(message, f"Add drop.{quoted(header)} = [{labels}] to its [[sources]] entry.", file)]


def _states(cells: pl.DataFrame, file: str) -> list[Problem]:
    """Twelve months of one line are not twelve lines."""
    if MONTHS not in cells.columns or cells.filter(pl.col(MONTHS).n_unique().over("key") > 1).is_empty():
        return []
    message = "the length of track and the number of level crossings do not add up over months or quarters"
    remedy = (
        'In its [[sources]] entry, choose one month or quarter with keep, and add period = "". If the file '
        "has other figures too, read them with a second entry that names their table."
    )
    return [Problem(message, remedy, file)]


def _series(cells: pl.DataFrame, header: str) -> str | None:
    """Versions or measures of one figure. The last months of a year may well have another status."""
    if not (names_a_unit(header) or _SERIES_HEADER.fullmatch(header_key(header))):
        return None
    text = pl.col(carried(header))
    mixed = cells.filter(text.drop_nulls().n_unique().over("key", *({MONTHS} & set(cells.columns))) > 1)
    if mixed.is_empty():
        return None
    labels = mixed[carried(header)].drop_nulls().unique(maintain_order=True).to_list()
    return (
        f"rows that differ in {header} were added up: {some_of(labels, 3)}. If they are versions or measures "
        f"of one figure, choose one in its [[sources]] entry: keep.{quoted(header)} = [{quoted(labels[0])}]."
    )


def _few_months(cells: pl.DataFrame, header: str) -> str | None:
    """Rows by day are not read as periods, so a year that stops early would pass for a whole one."""
    if column_named(header) != "date" or "year" not in cells.columns:
        return None
    if MONTHS in cells.columns:
        cells = cells.filter(pl.col(MONTHS) == WHOLE_YEAR)
    day = dates.without_time(trimmed(pl.col(carried(header))))
    days = cells.select("year", day.alias("day")).unique()
    read = (days.with_columns(dates.to_date(pl.col("day"), order).alias("day")) for order in ("dmy", "mdy"))
    years = (
        max(read, key=lambda item: item["day"].count())
        .drop_nulls()
        .group_by("year")
        .agg(days=pl.len(), months=pl.col("day").dt.month().n_unique())
        .filter(pl.col("days") > 1, pl.col("months") < 12)["year"]
    )
    if years.is_empty():
        return None
    return (
        f"the rows of {some_of(sorted(years), 5)} were added up as whole years, but some months have no date "
        f"under {header}. If the file covers only part of a year, give its period with years in its "
        "[[sources]] entry."
    )


def _repeated_totals(reading: Reading) -> list[Finding]:
    """A list of victims or vehicles often repeats the figures of the whole accident on every row."""
    table, findings = INPUT_TABLES[reading.table or ""], []
    for name, least in (("damage", 0), ("killed", 1), ("seriously_injured", 1)):
        if name not in table.figure_names:
            continue
        value = pl.col(name)
        shared = reading.rows.filter(pl.len().over(table.key) > 1, value.max().over(table.key) > least)
        if shared.height and shared.select((value.n_unique().over(table.key) == 1).all()).item():
            message = (
                f"{reading.file}: the rows of one accident have the same {name}, and were added up "
                f"({name_rows(shared['source_row'])}). If each row repeats the figure of the whole accident, "
                f'the sum is too high. Leave it unread with constants.{name} = "", or set sum = false.'
            )
            findings.append(Finding(_DOUBTFUL, message, table.name, name, source_file=reading.file))
    return findings
