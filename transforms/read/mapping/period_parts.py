"""Months or quarters that `sum = true` would add up to a year, although they may not make one."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence

import polars as pl

from ....domain.tables import SEGMENT_COLUMNS
from ..cells.periods import WHOLE_YEAR
from ..cells.words import by_distinct, folded, header_key, is_total, quoted
from ..frames import name_rows
from .columns import carried
from .parts import lacks_months
from .years import MONTHS

_FEWEST_PERIODS = 3
_SHARE_RISING = 0.8  # of the sums, since a correction can lower a running total
_SHARE_OF_FULL_RISE = 0.5  # the running total of twelve equal months rises by eleven times the first
_CHANCE = 0.002  # that true parts would stand in rising order
_STANDARD_ERRORS = 3  # of the difference of two counts
_NAMES_PARTS = re.compile(
    r"(?:region\w*|area|district|zone|division|state|province|county|bundesland|gebiet|line|route|depot|"
    r"operator|company|undertaking|rail(?:way|road))(?:name|code|id)?$"
)


def period_doubts(cells: pl.DataFrame, figures: Sequence[str], roles: Mapping[str, str | None]) -> list[str]:
    """`cells` has the `key` of each row's sum, its `figures` as numbers, and the headers in `roles`."""
    if MONTHS not in cells.columns:
        return []
    cells = cells.filter((pl.col(MONTHS) != WHOLE_YEAR).all().over("key"))
    periods = [carried(header) for header, role in roles.items() if role == MONTHS]
    doubts = [_running_totals(cells, name, periods) for name in figures]
    doubts += [
        _complementary(cells, header, role in SEGMENT_COLUMNS, figures)
        for header, role in roles.items()
        if role in (None, *SEGMENT_COLUMNS)
    ]
    return [doubt for doubt in doubts if doubt]


def _running_totals(cells: pl.DataFrame, name: str, periods: list[str]) -> str | None:
    """The file's own order is tried too, since weeks have no month, and a financial year starts in any."""
    totals = cells.drop_nulls(name).group_by("key", MONTHS, *periods, maintain_order=True)
    totals = totals.agg(pl.sum(name), pl.min("source_row"))
    for ordered in (totals, totals.reverse(), totals.sort(MONTHS, maintain_order=True)):
        sums = ordered.group_by("key").agg(name, pl.min("source_row"))
        sums = sums.filter(pl.col(name).list.len() >= _FEWEST_PERIODS, pl.col(name).list.n_unique() > 1)
        rising = sums.filter(pl.col(name).list.diff().list.min() >= 0)
        if rising.height >= max(1, _SHARE_RISING * sums.height) and _pile_up(rising[name].to_list()):
            return (
                f"{name} rises through the year like a running total, and was added up (the sums that begin "
                f"in {name_rows(rising['source_row'])}). If each figure includes the earlier ones, the sum "
                'is too high. Choose the last period with keep under [[sources]], and add period = "".'
            )
    return None


def _pile_up(years: list[list[float]]) -> bool:
    """Whether these rising figures rise as fast as running totals do, and by more than chance explains."""
    first, last = (sum(figures[at] for figures in years) for at in (0, -1))
    full_rise = sum(figures[0] * (len(figures) - 1) for figures in years)
    chance = math.prod(
        math.prod(map(math.factorial, Counter(figures).values())) / math.factorial(len(figures))
        for figures in years
    )
    is_clear = chance < _CHANCE or (last - first) ** 2 > _STANDARD_ERRORS**2 * (last + first)
    return is_clear and last - first >= _SHARE_OF_FULL_RISE * full_rise


def _complementary(cells: pl.DataFrame, header: str, is_segment: bool, figures: Sequence[str]) -> str | None:
    """One region has the first half of a year and another the second, so that no month seems missing."""
    column, months = cells[carried(header)], pl.col(MONTHS)
    parts = cells.select("key", MONTHS, "source_row", part=by_distinct(column, folded))
    if not (is_segment or _NAMES_PARTS.search(header_key(header)) or _tells_parts_apart(parts)):
        return None
    whole = parts.group_by("key").agg(is_short=lacks_months(months), has_total=is_total(pl.col("part")).any())
    short = (
        parts.join(whole.filter(is_short=False, has_total=False), "key", "semi")
        .drop_nulls("part")
        .filter((months.bitwise_or().over("key", "part") & WHOLE_YEAR) != WHOLE_YEAR)
    )
    if short.is_empty() or _leaves_out_zeros(cells.select(figures), parts):
        return None
    example = cells.filter(source_row=short["source_row"].min())[column.name][0]
    return (
        f"under {header}, {quoted(example)} covers only a part of the year, and others cover the rest "
        f"({name_rows(short['source_row'])}). They were added up as a whole year. That is right only if one "
        "took the place of another. If rows are missing, leave out the year with drop.year under [[sources]]."
    )


def _leaves_out_zeros(figures: pl.DataFrame, parts: pl.DataFrame) -> bool:
    """A table of counts often has no row for a month without an accident. Its parts then come and go."""
    are_counts = all(dtype.is_integer() for dtype in figures.dtypes)
    if not are_counts or (figures.sum_horizontal() == 0).any():
        return False
    spans = parts.group_by("key", "part").agg(pl.col(MONTHS).bitwise_or())[MONTHS].drop_nulls().unique()
    # One stretch of months has one end. It may run over the turn of the year.
    circles = (f"{span & WHOLE_YEAR:012b}" for span in spans)
    return any((months + months[0]).count("10") > 1 for months in circles)


def _tells_parts_apart(parts: pl.DataFrame) -> bool:
    """Whether a column has a few names, and each row of a period has another. Notes and figures do not."""
    part, period = pl.col("part"), pl.struct("key", MONTHS)
    return parts.select(
        part.str.contains(r"\p{L}").fill_null(False).all()
        & period.is_duplicated().any()
        & pl.struct("key", MONTHS, "part").is_unique().all()
        & (part.is_duplicated().all())
    ).item()
