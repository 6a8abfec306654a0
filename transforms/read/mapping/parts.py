"""Adding up the rows of one file that are parts of one figure: operators, regions, months or victims."""

from dataclasses import dataclass

import polars as pl

from ....domain.errors import Problem
from ....domain.findings import Finding
from ....domain.tables import SEGMENT_COLUMNS, InputTable
from ....domain.vocabulary import ALL
from ..cells.periods import WHOLE_YEAR
from ..flags import PARTIAL_FLAG, all_flags, with_flags
from ..frames import name_rows

_ROUNDING = 0.005  # the share by which rounded parts may miss their total
_SIGNIFICANT_DIGITS = 15
_LONGEST = ("traffic_stop_hours",)  # the parts of one accident share their hours


@dataclass(frozen=True)
class Added:
    rows: pl.DataFrame
    problems: list[Problem]
    findings: list[Finding]


def add_up(table: InputTable, rows: pl.DataFrame, about: pl.DataFrame, file: str) -> Added:
    """One row for each key. `about` describes each row, as `repeats.combined` does.

    A total among the parts is used in their place. A sum with an unknown part is unknown, and a year that
    lacks a month is partial.
    """
    figures = table.figure_names
    details = [name for name in table.value_names if name not in figures]
    has_flags = "flags" in rows.columns
    rows = rows if has_flags else rows.with_columns(flags=pl.lit(None, pl.String))
    is_faulty = pl.any_horizontal(pl.col(figures) < 0).fill_null(False) | pl.any_horizontal(
        pl.col(table.key).is_null()
    )
    for column in (column for column in table.columns if column.choices and column.name in table.key):
        is_faulty |= ~pl.col(column.name).is_in(column.choices)
    rows = rows.with_columns(_shared(name, table) for name in details)
    # Rows that break a rule or contradict each other stay apart, so that the later checks see them.
    parts = rows.hstack(about).with_columns(
        apart=pl.when(is_faulty).then(pl.int_range(pl.len())),
    )
    group = [*table.key, *details, "series", "apart"]
    is_short = pl.col("months") != WHOLE_YEAR
    is_unsplit = pl.col("part").is_null() & (not table.holds_records)
    parts = parts.with_columns(
        level=pl.col("totals")
        + (~is_short & is_short.any().over(group))
        + (is_unsplit & pl.col("part").is_not_null().any().over(group))
    )
    level = pl.col("level")
    parts = parts.with_columns(
        is_part=level == level.min().over(group),
        is_total=(level == level.max().over(group)) & (level > level.min().over(group)),
    )
    sums = parts.group_by(group, maintain_order=True).agg(
        *(expression for name in figures for expression in _sums(name)),
        pl.col("source_file").first(),
        all_flags(),
        source_row=pl.coalesce(pl.col("source_row").filter("is_total").min(), pl.col("source_row").min()),
        count=pl.col("is_part").sum(),
        by_month=is_short.any(),
        parts_lack_months=lacks_months(pl.col("months").filter("is_part")),
        totals_lack_months=lacks_months(pl.col("months").filter("is_total")),
    )
    problems, findings = [], _identical(parts, group, figures, file, table.name)
    is_partial = pl.lit(False)
    for name in figures:
        total, added, has_gap = (pl.col(f"{what} {name}") for what in ("total", "sum", "gap"))
        is_unknown = total.is_null() & has_gap & ~pl.col("by_month")
        value = pl.when(~is_unknown).then(pl.coalesce(total, added)).alias(name)
        is_float = rows.schema[name].is_float()
        sums = sums.with_columns(value.round_sig_figs(_SIGNIFICANT_DIGITS) if is_float else value)
        is_partial |= pl.col(name).is_not_null() & (
            pl.when(total.is_null())
            .then(pl.col("parts_lack_months") | has_gap)
            .otherwise("totals_lack_months")
        )
        problems += _above_total(sums.filter(added > total * (1 + _ROUNDING)), name, file)
        is_complete = ~has_gap & ~pl.col("parts_lack_months")
        for code, test, message in (
            ("unknown_part", is_unknown, _UNKNOWN_PART),
            ("parts_miss_total", is_complete & (added < total * (1 - _ROUNDING)), _BELOW_TOTAL),
            ("total_suspect", _looks_like_total(name) & (not table.holds_records), _TOTAL_SUSPECT),
        ):
            if (found := sums.filter(test)["source_row"]).len():
                text = message.format(name=name, rows=name_rows(found))
                findings.append(Finding(code, f"{file}: {text}", table.name, name, source_file=file))
    if "year" in table.key:
        findings += _fewer_parts(table, sums.filter(~is_partial), file)
    partial = sums.select(pl.when(is_partial).then(pl.lit(PARTIAL_FLAG))).to_series()
    rows = sums.select(rows.columns)
    return Added(with_flags(rows if has_flags else rows.drop("flags"), partial), problems, findings)


_UNKNOWN_PART = (
    "a part of {name} is missing, so the sum is unknown too (the sums that begin in {rows}). If an empty "
    'cell means zero, add labels.{name}."" = 0 to its [[sources]] entry.'
)
_BELOW_TOTAL = "the total of {name} in {rows} is more than the sum of its parts. The total was used."
_TOTAL_SUSPECT = (
    "in each sum of {name}, one row equals all the others together (the sums that begin in {rows}). If that "
    "row is their total, it was counted twice: leave it out with drop under [[sources]]."
)


def _shared(name: str, table: InputTable) -> pl.Expr:
    """A detail of an accident that only some of its rows give. Two operators leave it unknown."""
    value = pl.col(name).replace(ALL, None) if name == "service" else pl.col(name)
    first = value.drop_nulls().first().over(table.key)
    if name in SEGMENT_COLUMNS:
        return pl.when(value.drop_nulls().n_unique().over(table.key) == 1).then(first).alias(name)
    return pl.coalesce(value, first, name)


def _sums(name: str) -> list[pl.Expr]:
    parts, totals = pl.col(name).filter("is_part"), pl.col(name).filter("is_total")

    def added(values: pl.Expr) -> pl.Expr:
        total = values.max() if name in _LONGEST else values.sum()
        return pl.when(values.count() > 0).then(total)

    return [
        added(parts).alias(f"sum {name}"),
        pl.when(~totals.has_nulls()).then(added(totals)).alias(f"total {name}"),
        (parts.has_nulls() & (parts.count() > 0)).alias(f"gap {name}"),
        parts.max().alias(f"largest {name}"),
        (parts > 0).sum().alias(f"count {name}"),
    ]


def lacks_months(months: pl.Expr) -> pl.Expr:
    """In a whole year each month has as many rows as any other: one, or one for each operator."""
    counts = [((months & (1 << month)) > 0).sum() for month in range(12)]
    return (pl.min_horizontal(counts) < pl.max_horizontal(counts)) | (pl.max_horizontal(counts) == 0)


def _looks_like_total(name: str) -> pl.Expr:
    """A total under a name of its own, such as that of the country."""
    added, has_several = pl.col(f"sum {name}"), pl.col(f"count {name}") > 2
    is_half = (2 * pl.col(f"largest {name}") - added).abs() <= _ROUNDING * added
    return has_several & is_half.filter(has_several).all() & (added.filter(has_several).sum() > 20)


def _above_total(sums: pl.DataFrame, name: str, file: str) -> list[Problem]:
    message = "this row looks like a total, but the other rows with its key add up to more"
    remedy = "Leave out either the totals or their parts, with keep or drop in its [[sources]] entry."
    return [Problem(message, remedy, file, row, name) for row in sums["source_row"]]


def _identical(
    parts: pl.DataFrame, group: list[str], figures: list[str], file: str, table: str
) -> list[Finding]:
    is_again = ~pl.struct(*group, *figures, "months", "fingerprint").is_first_distinct()
    rows = parts.filter(is_again & pl.any_horizontal(pl.col(figures) > 0))["source_row"]
    message = (
        f"{file}: rows that agree with an earlier one in every column were added to it ({name_rows(rows)}), "
        "since the file has sum = true. Check that they are not repeats."
    )
    return [Finding("identical_parts", message, table, source_file=file)] if rows.len() else []


def _fewer_parts(table: InputTable, sums: pl.DataFrame, file: str) -> list[Finding]:
    """An operator may have closed, or may not have reported yet."""
    series = [*(name for name in table.key if name != "year"), "series", "by_month"]
    before = pl.col("count").shift().over(series, order_by="year")
    years = sums.filter(pl.col("count") < before).select("network", "year").drop_nulls().unique()
    return [
        Finding(
            "fewer_parts",
            f"{file}: {network} {year} is the sum of fewer rows than the year before. Check that no operator "
            "or region is missing.",
            table.name,
            network=network,
            year=year,
            source_file=file,
        )
        for network, year in years.sort("network", "year").rows()
    ]
