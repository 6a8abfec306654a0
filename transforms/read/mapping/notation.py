"""How a file writes numbers and dates: from its `[[sources]]` entry, or else from what its cells show."""

from collections.abc import Collection
from dataclasses import replace

import polars as pl

from ....domain.errors import InputError, Problem
from ....domain.findings import Finding
from ....domain.settings.sources import DateOrder, DecimalMark, Source
from ....domain.tables import COLUMNS
from ..canonical import Notation
from ..cells import dates, numbers
from ..cells.codes import distinct_texts
from ..cells.words import trimmed

_THREE_DECIMALS = r"^\s*[1-9][0-9]{0,2}[.,][0-9]{3}\s*$"
_DATE_SETTING = 'date_order = "dmy" (day first), "mdy" (month first) or "ymd" (year first)'


def find_notation(
    cells: pl.DataFrame,
    source: Source,
    file: str,
    figure_names: Collection[str] = (),
    seen: list[pl.Series] | None = None,
) -> tuple[Notation, list[Finding]]:
    """`seen` gets the distinct days as they are written, even if their order is then refused.

    The days that it already has, from the rest of the file, also decide the order.
    """
    order, findings = source.date_order, []
    distinct = (
        distinct_texts(cells["date"]) if "date" in cells.columns else pl.Series("date", dtype=pl.String)
    )
    are_iso, text = dates.are_iso(distinct), pl.col("date")
    day = text if are_iso else dates.without_time(trimmed(text)).unique()
    days = distinct.to_frame().select(day.drop_nulls()).to_series()
    if seen is not None:
        seen.append(days)
    if not are_iso:
        order = order or _date_order(pl.concat(seen or [days]), cells, file)
        findings = date_findings(days, order, source, file)
    numeric = {*figure_names, *(name for name, column in COLUMNS.items() if column.is_figure)}
    figures = [cells[name] for name in cells.columns if name in numeric]
    marks: set[DecimalMark] = {source.decimal} if source.decimal else numbers.shown_marks(figures)
    mark = numbers.only_mark(marks)
    notation = Notation(mark, order, source.missing, source.scale, len(marks) > 1, are_iso, source.kept_names)
    if mark and not source.decimal and "damage" in cells.columns and "damage" not in source.scale:
        notation = replace(notation, is_damage_open=_has_three_decimals(cells["damage"], mark))
    return notation, findings


def date_findings(days: pl.Series, order: DateOrder | None, source: Source, file: str) -> list[Finding]:
    doubts = _doubts(days, order, source)
    return [Finding("dates_assumed", f"{file}: {doubt}", source_file=file) for doubt in doubts]


def _has_three_decimals(money: pl.Series, mark: DecimalMark) -> bool:
    """Whether only such figures have the mark. Money seldom has a third decimal, so it may mark thousands."""
    marked = money.filter(money.str.contains(mark, literal=True))
    has_three = (values.str.contains(_THREE_DECIMALS).all() for values in (marked.head(100), marked))
    return bool(marked.len()) and all(has_three)


def _date_order(days: pl.Series, cells: pl.DataFrame, file: str) -> DateOrder | None:
    readings = dates.readings_by_order(days)
    if readings.is_empty():
        return None
    if (order := dates.find_date_order(readings)) is None:
        raise InputError(_order_problem(readings, cells, file))
    return order


def _order_problem(readings: pl.DataFrame, cells: pl.DataFrame, file: str) -> Problem:
    problem = order_problem(readings, file)
    rows = cells.filter(pl.col("date").cast(pl.String).str.contains(problem.value or "", literal=True))
    return replace(problem, row=rows["source_row"][0])


def order_problem(readings: pl.DataFrame, file: str) -> Problem:
    """Why `readings_by_order` settle no order. It names a day, but not its row."""
    fitting = [order for order in dates.ORDERS if not readings[order].has_nulls()]
    if fitting:
        day = readings.filter(pl.any_horizontal(pl.col(fitting) != pl.col(fitting[0])))["day"][0]
        message = "ambiguous: no date in the file shows the order of day, month and year"
        remedy = f"Add {_DATE_SETTING} to its [[sources]] entry."
    else:
        usual = min(dates.ORDERS, key=lambda order: readings[order].null_count())
        day = readings.filter(pl.col(usual).is_null())["day"][0]
        message = f"the order of day and month differs from that of other dates, which are {usual}"
        remedy = f"To list the dates that differ, set {_DATE_SETTING} in its [[sources]] entry."
    return Problem(message, remedy, file, column="date", value=day)


def _doubts(days: pl.Series, order: DateOrder | None, source: Source) -> list[str]:
    day = pl.col("day")
    days = days.sort()
    read = pl.DataFrame({"day": days, "date": dates.to_dates(days, order)}).drop_nulls()
    doubts = []
    for what, test in (
        ("years have two digits", dates.has_two_digit_year(day)),
        ("dates are a spreadsheet's day numbers, counted from 1900", dates.from_serial(day).is_not_null()),
    ):
        for text, meaning in read.filter(test).head(1).rows():
            doubts.append(f"{what}, so that {text} was read as {meaning}.")
    # A spreadsheet set to another country turns the dates that it can into wrong ones, and leaves the rest.
    converted = read.filter(day.str.contains("^[0-9]{4}-"))["date"].dt.day()
    if converted.is_empty() or (converted > 12).any() or source.swapped_dates is not None:
        return doubts
    left = read.filter(day.is_in(dates.readings_by_order(days)["day"].implode()))["date"].dt.day()
    if left.len() and (left > 12).all():
        doubts.append(
            "days up to the 12th are written in one way and later days in another, as when a spreadsheet has "
            "swapped day and month. They were read as they stand. To swap them back, add "
            "swapped_dates = true to its [[sources]] entry. If they are right, add swapped_dates = false."
        )
    return doubts
