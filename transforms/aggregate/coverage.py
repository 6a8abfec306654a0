"""The series and days for which each file of records is taken to list every accident of a network."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl

from ...domain.settings.quality import QualitySettings
from ...domain.vocabulary import ALL, ROAD_EVENT
from ..read.frames import grouped

Period = tuple[date, date]
# Even if seven accidents in ten are of one type, so many in a row have a chance of under 1 in 1,000.
TOO_MANY_OF_ONE_TYPE = 20
_SERIES = ["network", "event_type", "service"]
_COVERAGE = {
    **dict.fromkeys(["source_file", *_SERIES], pl.String),
    **dict.fromkeys(["first_day", "last_day"], pl.Date),
    "is_declared": pl.Boolean,
}


@dataclass(frozen=True)
class _Listing:
    """What one file lists of one network."""

    file: str
    event_types: tuple[str, ...]
    services: tuple[str, ...]
    declared: Period | None
    years: range
    months: pl.DataFrame


def monthly_summary(records: pl.LazyFrame) -> pl.DataFrame:
    """All that coverage needs. Take it before merging: a file also covers what another repeats."""
    day = pl.col("date")
    keys = ["reading", "source_file", *_SERIES, day.dt.year().alias("year"), day.dt.month().alias("month")]
    return grouped(records, keys, first=day.min(), last=day.max(), records=pl.len())


def coverage_summary(records: pl.LazyFrame, condensed: pl.LazyFrame) -> pl.DataFrame:
    """`monthly_summary`, but with each year as one month if no two files share a network and year.

    The months only tell how far files repeat each other. Without them the `condensed` records are enough.
    """
    day, last, count = pl.col("date"), pl.col("last_date"), pl.col("records")
    keys = ["reading", "source_file", *_SERIES, day.dt.year().alias("year")]
    yearly = grouped(condensed, keys, first=day.min(), last=last.max(), records=count.sum())
    if yearly.select((pl.col("reading").n_unique().over("network", "year") > 1).any()).item():
        return monthly_summary(records)
    return yearly.with_columns(month=1)


def record_coverage(
    summary: pl.DataFrame, declared: Mapping[int, Period], quality: QualitySettings
) -> pl.DataFrame:
    """`declared` has the days that the settings give for a reading; the others' are inferred."""
    rows = []
    for (network,), of_network in summary.group_by("network"):
        pools = defaultdict(list)
        for (number,), months in of_network.group_by("reading"):
            listing = _listing(months, of_network, declared.get(number))
            pools[listing.event_types, listing.services].append(listing)
        for pool in pools.values():
            starts, ends = _partial_edges([item for item in pool if not item.declared], quality)
            for item in pool:
                first, last = item.years[0], item.years[-1]
                days = item.declared or (
                    starts.get(first, date(first, 1, 1)),
                    ends.get(last, date(last, 12, 31)),
                )
                rows += [
                    (item.file, network, event_type, service, *days, item.declared is not None)
                    for event_type in item.event_types
                    for service in item.services
                    if service == ALL or (service == "road") == (event_type == ROAD_EVENT)
                ]
    return (
        pl.DataFrame(rows, schema=_COVERAGE, orient="row")
        .with_columns(first_year=pl.col("first_day").dt.year(), last_year=pl.col("last_day").dt.year())
        .unique()
        .sort(pl.all())
    )


def covered_years(coverage: pl.DataFrame) -> pl.DataFrame:
    """A row per series and year that is covered at all, and whether the files together leave days out."""
    year, first, last = pl.col("year"), pl.col("first_day"), pl.col("last_day")
    start, end = pl.date(year, 1, 1), pl.date(year, 12, 31)
    reached = last.cum_max().shift().over(*_SERIES, "year", order_by="first_day")
    return (
        coverage.with_columns(year=pl.int_ranges("first_year", pl.col("last_year") + 1))
        .explode("year")
        .with_columns(
            follows_gap=first > pl.coalesce(reached + timedelta(days=1), start), reaches_end=last >= end
        )
        .group_by(*_SERIES, "year")
        .agg(is_partial=pl.col("follows_gap").any() | ~pl.col("reaches_end").any())
    )


def _listing(months: pl.DataFrame, network: pl.DataFrame, declared: Period | None) -> _Listing:
    """A file covers the types and services that any record of its network has, since one year may happen to
    have no fire. But several years of a single one, or many records of a single type, are a list of that one
    alone. A file that names no service says nothing about any."""
    with_records = months["year"].sort()
    first, last = (declared[0].year, declared[1].year) if declared else (with_records[0], with_records[-1])

    def listed(column: str) -> tuple[str, ...]:
        own = set(months[column].unique())
        has_many = column == "event_type" and int(months["records"].sum()) >= TOO_MANY_OF_ONE_TYPE
        is_alone = own == {ALL} or (len(own) == 1 and (last > first or has_many))
        return tuple(sorted(own if is_alone else own | (set(network[column].unique()) - {ALL})))

    file = months["source_file"][0]
    return _Listing(file, listed("event_type"), listed("service"), declared, range(first, last + 1), months)


def _partial_edges(pool: list[_Listing], quality: QualitySettings) -> tuple[dict[int, date], dict[int, date]]:
    """The years that start late and those that end early, each with the day of its first or last record.

    If n records fall at random in T years, a stretch of g years has none with probability (1 - g/T)^n. A year
    is partial if that is tiny, and the stretch is also longer than in the year where it is shortest: records
    that are all dated 30 June leave long stretches in every year.
    """
    if not pool:
        return {}, {}
    years = (
        pl.concat(item.months for item in pool)
        .group_by(*_SERIES, "year", "month")
        .agg(pl.col("first").min(), pl.col("last", "records").max())  # files may repeat each other
        .group_by("year")
        .agg(pl.col("first").min(), pl.col("last").max(), pl.col("records").sum())
    )
    records, span_days = (
        int(years["records"].sum()),
        366 * len({year for item in pool for year in item.years}),
    )

    def edges(days: Iterable[date], month: int, day_of_month: int, neighbour: int) -> dict[int, date]:
        gaps = {day: abs((day - date(day.year, month, day_of_month)).days) for day in days}
        usual = min(gaps.values()) if len(gaps) > 1 else 0
        return {
            day.year: day
            for day, gap in gaps.items()
            if gap - usual > quality.partial_year_days
            and (1 - gap / span_days) ** records < quality.partial_year_probability
            and not any(day.year in item.years and day.year + neighbour in item.years for item in pool)
        }

    return edges(years["first"], 1, 1, neighbour=-1), edges(years["last"], 12, 31, neighbour=1)
