"""Dates whose day and month a spreadsheet has swapped. It can do so only where the day is 12 or less.

Days after the 12th are certain. They show where the others belong: between them, or in their period.
A long file comes in parts, of which only one is in memory. Where it is cut does not change the result.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from ....domain.findings import Finding
from ....domain.settings.sources import Source
from ....domain.tables import COLUMNS
from ..canonical import Notation, typed

_STEPS_TRIED = 20_000  # from one certain day to another, to tell whether the file is in time order
_SHARE_IN_ORDER = 0.85
_SLACK_DAYS = 3  # records are seldom in perfect order
_MONTH_DAYS = 31
_FEWEST_SWAPPED = 2
_FEWEST_FOR_A_PERIOD = 5

_DATE, _ROW = pl.col("date"), pl.col("source_row")
_IS_CERTAIN = _DATE.dt.day() > 12
_IS_OPEN = (_DATE.dt.day() <= 12) & (_DATE.dt.day() != _DATE.dt.month())
_SWAPPED = pl.date(_DATE.dt.year(), _DATE.dt.day().clip(1, 12), _DATE.dt.month())

Parts = Sequence[pl.LazyFrame]  # `date` and `source_row`, in the order of the file


@dataclass(frozen=True)
class _TimeOrder:
    direction: int  # 1 if the newest rows come last, and -1 if they come first
    ends: pl.DataFrame  # the `first` and `last` certain day of each part


def with_dates_restored(
    cells: pl.DataFrame, source: Source, notation: Notation, file: str
) -> tuple[pl.DataFrame, list[Finding]]:
    """Swap them back if `swapped_dates` says so. Without that key, warn if they look swapped."""
    if "date" not in cells.columns or source.swapped_dates is False:
        return cells, []
    read = dated_rows(cells, notation)
    if source.swapped_dates is None:
        return cells, swapped_findings([read.lazy()], file)
    rows = pl.lit(True) if source.swapped_dates is True else _ROW.is_between(*source.swapped_dates)
    restored = read.select(pl.when(_IS_OPEN & rows).then(_SWAPPED).cast(pl.String)).to_series()
    return cells.with_columns(date=pl.coalesce(pl.lit(restored), _DATE.cast(pl.String))), []


def swapped_findings(parts: Parts, file: str) -> list[Finding]:
    found = _suspicion(parts)
    return [Finding("dates_swapped", f"{file}: {found[1]}", source_file=file)] if found else []


def swapped_setting(cells: pl.DataFrame, notation: Notation) -> str | None:
    """The value for `swapped_dates`, if the dates look swapped."""
    return found[0] if (found := _suspicion([dated_rows(cells, notation).lazy()])) else None


def dated_rows(cells: pl.DataFrame, notation: Notation) -> pl.DataFrame:
    return cells.select(typed(COLUMNS["date"], cells, notation).alias("date"), _ROW)


def _suspicion(parts: Parts) -> tuple[str, str] | None:
    """The setting that would mend the dates, and why."""
    order = _time_order(parts)
    tallies = list(_by_period(parts) if order is None else _by_neighbours(parts, order))
    if not tallies or (tally := pl.concat(tallies))["fits"].all():
        return None
    misplaced, strays = tally.filter(~pl.col("fits"), "would_fit"), tally.filter(fits=False, would_fit=False)
    if misplaced["date"].n_unique() < max(_FEWEST_SWAPPED, 2 * strays["date"].n_unique() + 1):
        return None
    first, last = misplaced.select(first=pl.min("first"), last=pl.max("last")).row(0)
    # Dates that are right as they stand show that only a stretch of the file was swapped.
    right = tally.filter("fits", ~pl.col("first").is_between(first, last))
    setting = f"[{first}, {last}]" if order and right.height > 1 else "true"
    as_read, meant = misplaced.filter(first=first).select(_DATE, meant=_SWAPPED).row(0)
    reason = "inside the file's period" if order is None else "in time order"
    message = (
        f"day and month seem to be swapped in dates up to the 12th, as a spreadsheet does it. Row "
        f"{first} was read as {as_read}, but {meant} would put it {reason}, and so for "
        f"{misplaced['rows'].sum() - 1:,} more rows. To swap them back, add swapped_dates = {setting} to its "
        "[[sources]] entry. If the dates are right, add swapped_dates = false."
    )
    return setting, message


def _time_order(parts: Parts) -> _TimeOrder | None:
    days, ends = pl.Series("date", dtype=pl.Date), []
    for part in parts:
        own = _without_repeats(part.select(_DATE).collect()).filter(_IS_CERTAIN)["date"]
        ends.append((own.first(), own.last()))
        if days.len() <= _STEPS_TRIED:
            days = _without_repeats(pl.concat([days, own]).to_frame())["date"]
        if days.len() > _STEPS_TRIED and not _direction(days):
            return None
    if not (direction := _direction(days)):
        return None
    return _TimeOrder(direction, pl.DataFrame(ends, {"first": pl.Date, "last": pl.Date}, orient="row"))


def _direction(days: pl.Series) -> int | None:
    steps = days.head(_STEPS_TRIED + 1).to_physical().diff().drop_nulls().sign()
    return next(
        (sign for sign in (1, -1) if 0 < _SHARE_IN_ORDER * steps.len() <= (steps == sign).sum()), None
    )


def _without_repeats(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(_DATE.ne_missing(_DATE.shift()))


def _by_neighbours(parts: Parts, order: _TimeOrder) -> Iterator[pl.DataFrame]:
    """Each open day belongs between the certain days above and below it, which may be in other parts.

    Where time starts again, as it does for each network of a file, those two days say nothing.
    """
    above, below = order.ends["last"].shift().forward_fill(), order.ends["first"].shift(-1).backward_fill()
    certain, before, after = pl.when(_IS_CERTAIN).then(_DATE), pl.col("before"), pl.col("after")
    slack = pl.when(before.is_null() | after.is_null()).then(_MONTH_DAYS).otherwise(_SLACK_DAYS)
    starts_again = ((before - after).dt.total_days() * order.direction > _SLACK_DAYS).fill_null(False)
    for part, day_above, day_below in zip(parts, above, below, strict=True):
        runs = _runs(part).with_columns(
            before=certain.forward_fill().fill_null(pl.lit(day_above, pl.Date)),
            after=certain.backward_fill().fill_null(pl.lit(day_below, pl.Date)),
        )
        bounds = pl.min_horizontal(before, after), pl.max_horizontal(before, after)
        yield _tally(runs.filter(~starts_again), *bounds, slack)


def _by_period(parts: Parts) -> Iterator[pl.DataFrame]:
    """Each open day belongs between the first and the last certain day of the file."""
    days = pl.concat(part.select(_DATE) for part in parts).unique().collect(engine="streaming")
    certain = days.filter(_IS_CERTAIN)["date"]
    if certain.len() < _FEWEST_FOR_A_PERIOD:
        return
    period = pl.lit(certain.min()), pl.lit(certain.max()), pl.lit(_MONTH_DAYS)
    if not days.filter(_IS_OPEN).select(_is_within(_DATE, *period).all()).item():
        yield from (_tally(_runs(part), *period) for part in parts)


def _runs(part: pl.LazyFrame) -> pl.DataFrame:
    """Each stretch of `rows` with one date, from its `first` to its `last` row."""
    rows = part.select(_DATE, _ROW).collect()
    run = pl.col("run").struct
    runs = rows.select(run=_DATE.rle()).select(date=run["value"], rows=run["len"].cast(pl.Int64))
    end, numbers = runs["rows"].cum_sum(), rows["source_row"]
    return runs.with_columns(first=numbers.gather(end - runs["rows"]), last=numbers.gather(end - 1))


def _tally(runs: pl.DataFrame, low: pl.Expr, high: pl.Expr, slack: pl.Expr) -> pl.DataFrame:
    """The open days that do not fit, each once; and the first and last two rows that fit only as they are."""
    judged = runs.filter(_IS_OPEN).with_columns(
        fits=_is_within(_DATE, low, high, slack), would_fit=_is_within(_SWAPPED, low, high, slack)
    )
    odd = judged.filter(~pl.col("fits")).group_by("date", "fits", "would_fit")
    odd = odd.agg(pl.sum("rows"), pl.min("first"), pl.max("last"))
    right = judged.filter("fits", ~pl.col("would_fit")).select(odd.columns)
    edges = pl.concat([right.head(2), right.tail(2)])
    return pl.concat([odd, pl.concat([edges, edges.with_columns(first="last")]).unique("first")])


def _is_within(day: pl.Expr, low: pl.Expr, high: pl.Expr, slack: pl.Expr) -> pl.Expr:
    margin = pl.duration(days=slack)
    return day.is_between(low - margin, high + margin)
