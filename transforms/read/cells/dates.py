"""Dates in their usual spellings. A time of day is left out, and the day is taken as written."""

from datetime import date
from functools import cache

import polars as pl

from ....domain.settings.sources import DateOrder
from .words import folded

ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
FIRST_TWO_DIGIT_YEAR = 1950
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_SERIALS = (18264, 73050)  # 1950 to 2099
_MILLISECONDS_PER_DAY = 86_400_000
_MONTH_NAMES = (
    "jan january enero ene gennaio gen janvier janv januar janner",
    "feb february febrero febbraio fevrier fevr fev februar",
    "mar march marzo mars marz maerz mrz",
    "apr april abril abr aprile avril avr",
    "may mayo maggio mag mai",
    "jun june junio giugno giu juin juni",
    "jul july julio luglio lug juillet juil juli",
    "aug august agosto ago aout",
    "sep sept september septiembre setiembre settembre set septembre",
    "oct october octubre ottobre ott octobre okt oktober",
    "nov november noviembre novembre",
    "dec december diciembre dic dicembre decembre dez dezember",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_TIME = (
    r"(?i)(?:T|,?\s+)[0-9]{1,2}[:h][0-9]{2}[0-9:.,]*\s*(?:[ap]\.?m\.?|uhr)?"
    r"\s*(?:z|utc|gmt|ces?t)?(?:[+-][0-9:]+)?$"
)
_WEEKDAY = r"^(?:[a-z]+,|(?:mon|tues|wednes|thurs|fri|satur|sun)day|mon|tue|wed|thu|fri|sat|sun) "
_SEPARATOR = r"(?:\. ?|[/ -])"
_FIGURES = rf"^([0-9]{{1,4}}){_SEPARATOR}([0-9]{{1,2}}){_SEPARATOR}([0-9]{{1,2}}|[0-9]{{4}})\.?$"
_YEAR_LAST = "^[0-9]{1,2}[./-][0-9]{1,2}[./-](?:[0-9]{2}|[0-9]{4})$"
_DAY, _MONTH, _YEAR = (
    r"(?<day>[0-9]{1,2})(?:st|nd|rd|th|er|o)?",
    r"(?<month>[a-z]+)",
    r"(?<year>[0-9]{4}|[0-9]{2})",
)
_GAP = r"(?: del? |[ ./,]*)"
_WITH_NAMES = (
    rf"^{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}$",
    rf"^{_MONTH}{_GAP}{_DAY}[ ./,]+{_YEAR}$",
    rf"^(?<year>[0-9]{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}$",
)


def are_iso(values: pl.Series) -> bool:
    """Whether every value is a day written as 2020-12-31."""
    text = pl.first()
    is_iso = text.str.contains("^[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}$") & from_iso(text).is_not_null()
    return values.to_frame().select(is_iso.all()).item()


def from_iso(text: pl.Expr) -> pl.Expr:
    return text.str.to_date("%Y-%m-%d", strict=False)


def without_time(text: pl.Expr) -> pl.Expr:
    return text.str.replace(_TIME, "").str.strip_prefix("'")


def to_date(day: pl.Expr, order: DateOrder | None = None) -> pl.Expr:
    """Null where the text, which has no time, is no date. 03/04/2020 and 03/04/20 need an `order`."""
    return _from_pieces(day, _pieces(day), order)


def _pieces(day: pl.Expr) -> list[pl.Expr]:
    """The day, month and year that each spelling finds: in figures, compact, and with the month's name."""
    words = folded(day).str.replace(_WEEKDAY, "")
    compact = day.str.extract_groups(r"^([0-9]{4})([0-9]{2})([0-9]{2})$")
    return [day.str.extract_groups(_FIGURES), compact, *map(words.str.extract_groups, _WITH_NAMES)]


def _from_pieces(day: pl.Expr, pieces: list[pl.Expr], order: DateOrder | None) -> pl.Expr:
    figures, (compact, *named) = pieces[0], (piece.struct for piece in pieces[1:])
    by_name = (
        _date(part["year"], part["month"].replace_strict(MONTHS, default=None), part["day"]) for part in named
    )
    return pl.coalesce(
        pl.when(day.str.contains("^[0-9]{4}[^0-9]")).then(_in_order(figures, "ymd")),
        _date(compact[0], compact[1], compact[2]),
        *by_name,
        from_serial(day),
        _from_milliseconds(day),
        *([_in_order(figures, order)] if order else []),
    )


def to_dates(days: pl.Series, order: DateOrder | None = None) -> pl.Series:
    """`to_date` of a column. If all are written in one of the two usual ways, no other way is tried."""
    if are_iso(days):
        return days.to_frame().select(from_iso(pl.first())).to_series()
    if order and days.str.contains(_YEAR_LAST).all():
        return days.str.extract_groups(_FIGURES).to_frame().select(_in_order(pl.first(), order)).to_series()
    pieces, dates = _in_two_steps(order)
    return days.to_frame("day").with_columns(**pieces).select(dates).to_series()


@cache
def _in_two_steps(order: DateOrder | None) -> tuple[dict[str, pl.Expr], pl.Expr]:
    """As one expression, `to_date` would search each pattern again for every use of its result."""
    pieces = {str(at): piece for at, piece in enumerate(_pieces(pl.col("day")))}
    return pieces, _from_pieces(pl.col("day"), list(map(pl.col, pieces)), order)


def from_serial(day: pl.Expr) -> pl.Expr:
    """A spreadsheet's count of days, which is what a date becomes when its cell loses its format."""
    days = day.str.extract(r"^([0-9]{5})(?:[.,][0-9]+)?$").cast(pl.Int32)
    return pl.when(days.is_between(*_SERIALS)).then(pl.lit(_SPREADSHEET_EPOCH) + pl.duration(days=days))


def has_two_digit_year(day: pl.Expr) -> pl.Expr:
    return ~day.str.contains("[0-9]{4}")


def readings_by_order(days: pl.Series) -> pl.DataFrame:
    """The distinct `days` that depend on the order, and in a column for each order what it makes of them."""
    day = pl.col("day")
    readings = days.unique().sort().to_frame("day").filter(~day.str.contains("^[0-9]{4}"))
    readings = readings.with_columns(figures=day.str.extract_groups(_FIGURES)).select(
        day, *(_in_order(pl.col("figures"), order).alias(order) for order in ORDERS)
    )
    return readings.filter(pl.any_horizontal(pl.col(*ORDERS).is_not_null()))


def find_date_order(readings: pl.DataFrame) -> DateOrder | None:
    """The order that reads every date, if any other that does so gives the same days."""
    fitting: list[DateOrder] = [order for order in ORDERS if not readings[order].has_nulls()]
    # No country writes the month first with points.
    if "dmy" in fitting and readings["day"].str.contains(".", literal=True).all():
        return "dmy"
    if fitting and all(readings[order].equals(readings[fitting[0]]) for order in fitting):
        return fitting[0]
    return None


def _in_order(figures: pl.Expr, order: DateOrder) -> pl.Expr:
    return _date(*(figures.struct[order.index(letter)] for letter in "ymd"))


def _date(year: pl.Expr, month: pl.Expr, day: pl.Expr) -> pl.Expr:
    digits, number = year.str.len_chars(), year.cast(pl.Int32, strict=False)
    in_century = FIRST_TWO_DIGIT_YEAR + (number - FIRST_TWO_DIGIT_YEAR) % 100
    full_year = pl.when(digits == 2).then(in_century).when((digits == 4) & (number >= 1000)).then(number)
    return from_iso(pl.format("{}-{}-{}", full_year, month, day))


def _from_milliseconds(day: pl.Expr) -> pl.Expr:
    """As pandas writes dates to JSON. Any time but midnight would leave the day to the time zone."""
    milliseconds = day.str.extract(r"^([0-9]{11,13})$").cast(pl.Int64)
    days = pl.when(milliseconds % _MILLISECONDS_PER_DAY == 0).then(milliseconds // _MILLISECONDS_PER_DAY)
    return days.cast(pl.Int32).cast(pl.Date)
