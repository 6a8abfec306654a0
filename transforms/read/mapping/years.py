"""The year of each row, and which months of it the row covers."""

import re
from collections.abc import Mapping

import polars as pl

from ....domain.errors import InputError, Problem
from ....domain.findings import Finding
from ....domain.settings.sources import Source
from ..cells.periods import WHOLE_YEAR, Period, months_of, period_of
from ..cells.words import header_key, is_total, trimmed
from ..flags import with_flags

MONTHS = "months"  # a column of the cells, with a bit for each month that the row covers
UNKNOWN_START = "unknown"

_START = "start_month"
_FINANCIAL = 0  # in place of a start month that the file does not give
_MONTHS_UNDER = {
    **dict.fromkeys(("month", "mes", "mese", "mois", "monat", "monthnumber", "monthname"), 1),
    **dict.fromkeys(("quarter", "qtr", "trimestre", "quartal"), 3),
    **dict.fromkeys(("half", "halfyear", "semester", "semestre", "halbjahr"), 6),
}
_ISO_DAY = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})(?:[ T]00:00:00.*)?")
_NUMBERED = "^(?:rail|reporting|fiscal)?{}(?:no|number)?$"
_NAMES_MONTHS = re.compile(
    _NUMBERED.format("month") + "|^(?:mth|mnth|mon|mm)$|(?:month|monat)$|^(?:mes|mese|mois)(?:de|di|ref)"
)
_NAMES_QUARTERS = re.compile(_NUMBERED.format("quarter") + "|(?:quarter|quartal)$")
_NAMES_WEEKS = re.compile(_NUMBERED.format("week") + "|^(?:semana|settimana|semaine|wk|kw)$|(?:week|woche)$")
_NAMES_PERIODS = (_NAMES_MONTHS, _NAMES_QUARTERS, _NAMES_WEEKS, re.compile(_NUMBERED.format("period[oe]?")))
_SOME_WEEKS = 1 << 12  # beside the bits of the months: the row is one of over twelve periods
_ALL_YEAR = ("", "year", "annual", "yearly", "wholeyear", "fullyear")


def periods_of(texts: list[str]) -> dict[str, Period]:
    """The texts that are periods. Their neighbours tell whether 2011-12 is a year or a month."""
    has_months = any(
        re.match(r"\s*[0-9]{4}[-/][0-9]{2}\b", text) and (period := period_of(text)) and period.months == 1
        for text in texts
    )
    return {text: period for text in texts if (period := period_of(text, has_months))} | _by_days(texts)


def with_years(cells: pl.DataFrame, source: Source) -> pl.DataFrame:
    """`year` in digits, with its marks as flags. A text that is no period is left, to be reported."""
    if "year" not in cells.columns:
        return cells
    texts = cells["year"].drop_nulls().unique().to_list()
    periods = periods_of(texts)
    if all(period == Period(period.year) and text.isdecimal() for text, period in periods.items()):
        return cells
    named = {period.first_month for period in periods.values() if period.months == 12} - {None}
    usual = source.year_start_month or (named.pop() if len(named) == 1 else None) or 1
    known = []
    for text, period in periods.items():
        start = period.first_month if period.months == 12 and period.first_month else usual
        if placed := period.placed(start):
            if period.first_month is None and not source.year_start_month:
                start = _FINANCIAL if period.is_financial else 1
            known.append((text, str(placed[0]), placed[1], start, period.flags))
    schema = {"year": pl.String, "digits": pl.String, MONTHS: pl.Int32, _START: pl.Int8, "marks": pl.String}
    cells = cells.join(pl.DataFrame(known, schema, orient="row"), "year", "left", maintain_order="left")
    cells = cells.with_columns(pl.col(MONTHS).fill_null(WHOLE_YEAR), year=pl.coalesce("digits", "year"))
    return with_flags(cells, cells["marks"]).drop("digits", "marks")


def names_a_period(header: str) -> bool:
    return header_key(header) in _MONTHS_UNDER


def period_column(cells: pl.DataFrame, unread: Mapping[str, str], source: Source) -> str | None:
    """The header of a column of months or quarters. `unread` gives each header's column of `cells`."""
    if "year" not in cells.columns or source.period == "":
        return None
    if source.period:
        return next((header for header in unread if header_key(header) == header_key(source.period)), None)
    found = list(filter(names_a_period, unread))
    if not found and source.sum:
        found = [
            header
            for header, name in unread.items()
            if any(item.search(header_key(header)) for item in _NAMES_PERIODS) or _holds_periods(cells[name])
        ]
    return min(found, key=lambda header: _MONTHS_UNDER.get(header_key(header), 12), default=None)


def with_months(cells: pl.DataFrame, name: str, header: str) -> pl.DataFrame:
    """Narrow each row to the months in the column `name`. What cannot be read covers no month for sure."""
    texts = cells.select(text=trimmed(pl.col(name)).fill_null("")).with_columns(total=is_total(pl.first()))
    distinct = dict(texts.unique().rows())
    numbers = [int(text) for text in distinct if re.fullmatch("[0-9]{1,2}", text)]
    key, highest = header_key(header), max(numbers, default=0)
    are_weeks = bool(numbers and _NAMES_WEEKS.search(key))
    are_quarters = _NAMES_QUARTERS.search(key) or (highest == 4 and not _NAMES_MONTHS.search(key))
    length = _MONTHS_UNDER.get(key, 3 if are_quarters and highest <= 4 else 1)
    bits = {
        text: WHOLE_YEAR if says_total or header_key(text) in _ALL_YEAR else months_of(text, length) or 0
        for text, says_total in distinct.items()
    }
    bits |= {text: placed[1] for text, day in _by_days(list(distinct)).items() if (placed := day.placed(1))}
    months = pl.lit(texts["text"].replace_strict(bits, default=0, return_dtype=pl.Int32))
    if are_weeks or (highest > 12 and key not in _MONTHS_UNDER):
        numbered = cells.select("network", "year", number=texts["text"].cast(pl.Int32, strict=False))
        count, needed = pl.col("number").drop_nulls().n_unique(), 52 if are_weeks or highest > 13 else 13
        own = _SOME_WEEKS + (count.over("network", "year") >= needed).cast(pl.Int32) * WHOLE_YEAR
        months = pl.coalesce(
            numbered.select(pl.when(pl.col("number").is_not_null()).then(own)).to_series(), months
        )
    if MONTHS in cells.columns:
        months = pl.when(pl.col(MONTHS) == WHOLE_YEAR).then(months).otherwise(MONTHS)
    return cells.with_columns(months.alias(MONTHS))


def year_start(cells: pl.DataFrame, source: Source, file: str) -> tuple[str | None, list[Finding]]:
    """The month in which the file's years start, unless that is January."""
    given = source.year_start_month
    if "year" not in cells.columns:
        message = f"{file}: year_start_month has no effect, since dates are always counted by calendar year."
        return None, [Finding("unused_setting", message, source_file=file)] if given not in (None, 1) else []
    starts = set(cells[_START].drop_nulls()) if _START in cells.columns else set()
    starts |= {given} if given else set()
    if len(starts) > 1:
        remedy = (
            "Choose the rows of one kind with keep or drop under [[sources]]. If all are financial years "
            "that start in the same month, set year_start_month to that month."
        )
        raise InputError(Problem("its years do not all start in the same month", remedy, file, column="year"))
    if starts == {_FINANCIAL}:
        message = (
            f"{file} has financial years, and each was named by its first year, so 2018-19 and FY2018 are "
            "2018. Give their first month in its [[sources]] entry, such as year_start_month = 4."
        )
        return UNKNOWN_START, [Finding("financial_years", message, source_file=file)]
    return (str(starts.pop()) if starts - {1} else None), []


def unplaced_months(cells: pl.DataFrame, period: str | None, source: Source, file: str) -> list[Finding]:
    """January beside a plain 2020 may lie in the calendar year 2020, or in the financial year 2020."""
    if not period or source.year_start_month in (None, 1) or _START in cells.columns:
        return []
    message = (
        f"{file}: each year was taken as a financial year that holds all its rows under {period}, so January "
        "of 2020 is January 2021. If the file has calendar years, remove year_start_month from its "
        "[[sources]] entry."
    )
    return [Finding("financial_years", message, source_file=file)]


def _holds_periods(values: pl.Series) -> bool:
    texts = values.drop_nulls().unique().to_list()
    parts = [text for text in texts if months_of(text) not in (None, WHOLE_YEAR)]
    return len(parts) > len(texts) / 2 or len(_by_days(texts)) > len(texts) / 2


def _by_days(texts: list[str]) -> dict[str, Period]:
    """A spreadsheet stores Jan-21 as a day. The months that occur tell how long each period is."""
    days = {text: found for text in texts if (found := _ISO_DAY.fullmatch(text.strip()))}
    months, numbers = {int(day[2]) for day in days.values()}, {int(day[3]) for day in days.values()}
    are_last = min(numbers, default=0) >= 28
    if (len(numbers) != 1 and not are_last) or not months <= set(range(1, 13)):
        return {}
    edge = 0 if are_last else 1
    sizes = (12, 3, 1) if are_last or numbers == {1} else (1,)
    length = next(size for size in sizes if all((month - edge) % size == 0 for month in months))
    return {
        text: Period(int(day[1]), length, int(day[2]) - (length - 1 if are_last else 0))
        for text, day in days.items()
    }
