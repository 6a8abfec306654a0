"""Millions of accident records as a few thousand rows, from which every yearly figure can be counted.

A condensed row stands for records that are alike in all that is counted. `records` says how many they are,
`date` and `last_date` are their first and last day within one year, and each figure is their sum.
"""

import polars as pl

from ..read.frames import grouped

_ALWAYS = ("network", "event_type", "service")
_DETAILS = ("cause", "on_switch", "fire_origin", "train_class", "operator", "track_type", "is_significant")
_FIGURES = ("killed", "seriously_injured", "damage", "traffic_stop_hours")
_CASUALTIES = _FIGURES[:2]


def weighted(records: pl.LazyFrame) -> pl.LazyFrame:
    """Single or condensed records, with the columns of condensed ones."""
    if "records" in records.collect_schema():
        return records
    return records.with_columns(records=pl.lit(1, pl.Int64), last_date="date")


def events_by_year(records: pl.LazyFrame, *details: str | pl.Expr) -> pl.DataFrame:
    """The `events` of each series and year. It is one pass over the records, which may be millions."""
    year = pl.col("date").dt.year().cast(pl.Int64).alias("year")
    return grouped(weighted(records), [*_ALWAYS, *details, year], events=pl.col("records").sum())


def condensed(records: pl.LazyFrame, file: str) -> pl.DataFrame | None:
    """Of the records of one file. None if they have causes and operators, since few would then be alike."""
    details = [name for name in _DETAILS if name in records.collect_schema()]
    counts = records.select(pl.col(*details, *_FIGURES).count(), all=pl.len()).collect().row(0, named=True)
    if counts["cause"] and counts["operator"]:
        return None
    # Each key makes the pass slower, so those that cannot tell two records apart are left out.
    figures = [name for name in _FIGURES if counts[name]]
    kinds = {
        name: pl.col(name) > 0 if name in _CASUALTIES else pl.when(pl.col(name).is_not_null()).then(True)
        for name in figures
        if name in _CASUALTIES or counts[name] < counts["all"]
    }
    day = pl.col("date")
    keys = [*_ALWAYS, *filter(counts.get, details), day.dt.year().alias("year")]
    rows = grouped(
        records,
        [*keys, *(kind.alias(f"kind_of_{name}") for name, kind in kinds.items())],
        records=pl.len().cast(pl.Int64),
        date=day.min(),
        last_date=day.max(),
        **{name: pl.col(name).sum() for name in figures},
    )
    known = {name: pl.when(pl.col(f"kind_of_{name}").is_not_null()).then(name) for name in kinds}
    rows = rows.with_columns(**known, source_file=pl.lit(file)).drop("year", "^kind_of_.*$")
    return pl.concat([weighted(records).clear().collect(), rows], how="diagonal").sort(pl.all())
