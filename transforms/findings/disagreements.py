"""Findings on values for which two sources differ."""

import polars as pl

from ...domain.findings import Finding
from ...domain.settings.quality import QualitySettings
from ...domain.tables import INPUT_TABLES
from .scope import finding_on, value_name


def sources_disagree(overruled: pl.DataFrame, quality: QualitySettings) -> list[Finding]:
    """Each yearly value that lost to a very different one. Records that differ are counted by file."""
    if overruled.is_empty():
        return []
    is_record = pl.col("table_name").is_in(
        [name for name, table in INPUT_TABLES.items() if table.holds_records]
    )
    wide = (
        overruled.filter(~is_record, ~pl.col("column_name").is_in(["source", "last_year"]))
        .cast({"value": pl.Float64, "used_value": pl.Float64})
        .filter(_differ_widely(pl.col("value"), pl.col("used_value"), quality))
    )
    findings = [
        finding_on(
            "sources_disagree",
            row,
            f"Sources disagree on {value_name(row)}: {_shown(row['used_value'])} in "
            f"{row['used_file']} (used), and {_shown(row['value'])} in {row['source_file']}.",
        )
        for row in wide.iter_rows(named=True)
    ]
    records = overruled.filter(is_record).group_by(
        "table_name", "column_name", "network", "source_file", "used_file"
    )
    return findings + [
        finding_on(
            "sources_disagree",
            row,
            f"{row['network']}: {row['len']:,} records in {row['source_file']} give another "
            f"{row['column_name']} than {row['used_file']}, which is used. They are in overruled_values.",
        )
        for row in records.len().sort(pl.all()).iter_rows(named=True)
    ]


def records_disagree(
    counts: pl.DataFrame, from_records: pl.DataFrame, quality: QualitySettings
) -> list[Finding]:
    """Reported counts that are far from the number of records of the same series and year."""
    if from_records.is_empty():
        return []
    key = ["network", "year", "event_type", "service"]
    both = (
        counts.filter(~pl.col("is_partial"), basis="reported")
        .join(from_records.filter(~pl.col("is_partial")).select(*key, records="events"), on=key)
        .with_columns(table_name=pl.lit("incident_counts"), column_name=pl.lit("events"))
        .filter(_differ_widely(pl.col("records"), pl.col("events"), quality))
    )
    return [
        finding_on(
            "sources_disagree",
            row,
            f"Sources disagree on {value_name(row)}: {row['events']:,} are reported, which is used, "
            f"and there are {row['records']:,} records.",
        )
        for row in both.sort(key).iter_rows(named=True)
    ]


def _shown(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _differ_widely(one: pl.Expr, other: pl.Expr, quality: QualitySettings) -> pl.Expr:
    difference = (one - other).abs()
    is_measured = pl.col("column_name").str.ends_with("_km") | (pl.col("table_name") == "reference_values")
    least = pl.when(is_measured).then(0).otherwise(quality.disagreement_count)
    return (difference > quality.disagreement_share * pl.min_horizontal(one, other)) & (difference >= least)
