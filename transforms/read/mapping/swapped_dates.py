"""Dates whose day and month a spreadsheet has swapped. It can do so only where the day is 12 or less."""

import polars as pl

from ....domain.findings import Finding
from ....domain.settings.sources import Source
from ....domain.tables import COLUMNS
from ..canonical import Notation, typed

_ROWS_TRIED = 20_000  # of a file that is not in time order
_SHARE_IN_ORDER = 0.85
_SLACK_DAYS = 3  # records are seldom in perfect order
_MONTH_DAYS = 31
_FEWEST_SWAPPED = 2
_FEWEST_FOR_A_PERIOD = 5

_DATE = pl.col("date")
_IS_OPEN = (_DATE.dt.day() <= 12) & (_DATE.dt.day() != _DATE.dt.month())
_SWAPPED = pl.date(_DATE.dt.year(), _DATE.dt.day().clip(1, 12), _DATE.dt.month())


def with_dates_restored(
    cells: pl.DataFrame, source: Source, notation: Notation, file: str
) -> tuple[pl.DataFrame, list[Finding]]:
    """Swap them back if `swapped_dates` says so. Without that key, warn if they look swapped."""
    if "date" not in cells.columns or source.swapped_dates is False:
        return cells, []
    if source.swapped_dates is None:
        found = _suspicion(cells, notation)
        return cells, [Finding("dates_swapped", f"{file}: {found[1]}", source_file=file)] if found else []
    read = _dates(cells, notation)
    rows = (
        pl.lit(True)
        if source.swapped_dates is True
        else pl.col("source_row").is_between(*source.swapped_dates)
    )
    restored = read.select(pl.when(_IS_OPEN & rows).then(_SWAPPED).cast(pl.String)).to_series()
    return cells.with_columns(date=pl.coalesce(pl.lit(restored), _DATE.cast(pl.String))), []


def swapped_setting(cells: pl.DataFrame, notation: Notation) -> str | None:
    """The value for `swapped_dates`, if the dates look swapped."""
    return found[0] if (found := _suspicion(cells, notation)) else None


def _dates(cells: pl.DataFrame, notation: Notation) -> pl.DataFrame:
    return cells.select(typed(COLUMNS["date"], cells, notation).alias("date"), "source_row")


def _suspicion(cells: pl.DataFrame, notation: Notation) -> tuple[str, str] | None:
    """The setting that would mend the dates, and why.

    Days after the 12th are certain. They show where the others belong: between them, or in their period.
    """
    certain = pl.when(_DATE.dt.day() > 12).then(_DATE)
    read = _dates(cells.head(_ROWS_TRIED), notation).drop_nulls()
    steps = read.select(certain.drop_nulls().diff().dt.total_days()).to_series()
    steps = steps.filter(steps != 0)
    if steps.len() and max((steps > 0).sum(), (steps < 0).sum()) >= _SHARE_IN_ORDER * steps.len():
        read = _dates(cells, notation).drop_nulls()
        before, after = certain.forward_fill(), certain.backward_fill()
        slack = pl.when(before.is_null() | after.is_null()).then(_MONTH_DAYS).otherwise(_SLACK_DAYS)
        bounds, reason = (pl.min_horizontal(before, after), pl.max_horizontal(before, after)), "in time order"
        is_in_order = True
    else:
        read = read.unique("date", keep="first", maintain_order=True)
        if read.select(certain.count()).item() < _FEWEST_FOR_A_PERIOD:
            return None
        bounds, slack, reason = (
            (certain.min(), certain.max()),
            pl.lit(_MONTH_DAYS),
            "inside the file's period",
        )
        is_in_order = False
    margin = pl.duration(days=slack)
    period = pl.col("low") - pl.col("margin"), pl.col("high") + pl.col("margin")
    open_days = read.with_columns(low=bounds[0], high=bounds[1], margin=margin).filter(_IS_OPEN)
    open_days = open_days.with_columns(fits=_DATE.is_between(*period))
    if open_days["fits"].all():
        return None
    open_days = open_days.with_columns(would_fit=_SWAPPED.is_between(*period))
    misplaced = open_days.filter(~pl.col("fits") & pl.col("would_fit"))
    strays = open_days.filter(~pl.col("fits") & ~pl.col("would_fit"))
    if misplaced["date"].n_unique() < max(_FEWEST_SWAPPED, 2 * strays["date"].n_unique() + 1):
        return None
    # Dates that are right as they stand show that only a stretch of the file was swapped.
    right = open_days.filter(pl.col("fits") & ~pl.col("would_fit"))
    first, last = misplaced["source_row"][0], misplaced["source_row"][-1]
    is_stretch = is_in_order and right.filter(~pl.col("source_row").is_between(first, last)).height > 1
    setting = f"[{first}, {last}]" if is_stretch else "true"
    as_read, meant = misplaced.select(_DATE, meant=_SWAPPED).row(0)
    message = (
        f"day and month seem to be swapped in dates up to the 12th, as a spreadsheet does it. Row "
        f"{first} was read as {as_read}, but {meant} would put it {reason}, and so for "
        f"{misplaced.height - 1:,} more rows. To swap them back, add swapped_dates = {setting} to its "
        "[[sources]] entry. If the dates are right, add swapped_dates = false."
    )
    return setting, message
