"""Single accidents to yearly counts."""

import polars as pl

from ...domain.vocabulary import ALL, RAIL_EVENT_TYPES, ROAD_EVENT
from .condensed import events_by_year
from .coverage import TOO_MANY_OF_ONE_TYPE, covered_years

_CELL = ["network", "year", "event_type", "service"]
_WHOLE = {"event_type": RAIL_EVENT_TYPES, "service": ("passenger", "freight")}


def count_records(incidents: pl.LazyFrame, coverage: pl.DataFrame) -> pl.DataFrame:
    """Events per year, with the `all` totals.

    A covered year without a record is a zero. Records in a year that no file covers make a partial year.
    """
    counted = events_by_year(incidents)
    if counted.is_empty() and coverage.is_empty():
        return counted.select(*_CELL, "events").with_columns(is_partial=False)
    cells = counted.join(covered_years(coverage), on=_CELL, how="full", coalesce=True).select(
        *_CELL, pl.col("events").fill_null(0), pl.col("is_partial").fill_null(True)
    )
    cells = _with_total(cells, "service", coverage)
    is_road = pl.col("event_type") == ROAD_EVENT
    rail = _with_total(cells.filter(~is_road), "event_type", coverage)
    return pl.concat([rail, cells.filter(is_road)]).sort(_CELL)


def _with_total(cells: pl.DataFrame, over: str, coverage: pl.DataFrame) -> pl.DataFrame:
    """Here `all` starts as the records that do not say which part they belong to, and ends as the total.

    A total needs a file that covers `all`, or every part that the network's records have in any year.
    Lists of one part each make a total only if no part is lacking: level crossings are not all accidents.
    """
    others = [name for name in _CELL if name != over]
    is_part, is_whole = pl.col(over) != ALL, ~pl.col("is_partial")
    parts = pl.col(over).filter(is_part).n_unique().over(name for name in others if name != "year")

    def has_all(is_counted: pl.Expr) -> pl.Expr:
        found, needed = (is_part & is_counted).sum(), pl.col("parts").first()
        is_complete = (pl.col(over).is_in(_WHOLE[over]) & is_counted).sum() == len(_WHOLE[over])
        is_enough = is_complete | pl.col("is_general").any() | (pl.col(over) == "road").all()
        return (~is_part & is_counted).any() | ((found == needed) & (needed > 0) & is_enough)

    totals = (
        cells.with_columns(
            parts=parts, is_general=pl.col("network").is_in(_with_general_list(cells, coverage, over))
        )
        .group_by(others)
        .agg(pl.col("events").sum(), is_partial=~has_all(is_whole), is_known=has_all(pl.lit(True)))
        .filter("is_known")
        .with_columns(pl.lit(ALL).alias(over))
    )
    return pl.concat([cells.filter(is_part), totals.select(cells.columns)])


def _with_general_list(cells: pl.DataFrame, coverage: pl.DataFrame, over: str) -> list[str]:
    """The networks with a file that covers several parts. A few records of one year may have just one."""
    is_one_year = (pl.col("first_year").min() == pl.col("last_year").max()).over("network")
    if over == "event_type":
        sizes = cells.group_by("network", "service").agg(pl.col("events").sum())
        large = sizes.filter(pl.col("events") >= TOO_MANY_OF_ONE_TYPE)["network"]
        is_one_year &= ~pl.col("network").is_in(large.implode())
    has_several = pl.col(over).n_unique().over("network", "source_file") > 1
    return coverage.filter(is_one_year | has_several)["network"].unique().to_list()
