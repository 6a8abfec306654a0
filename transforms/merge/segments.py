"""Where the traffic of operators or types of track meets that of the whole network."""

import polars as pl

from ...domain.findings import Finding
from ...domain.text import year_spans
from ...domain.vocabulary import ALL
from ..read.mapping.segments import ONLY_PART

_KEY = ["network", "year", "service"]


def without_stand_ins(traffic: pl.DataFrame) -> pl.DataFrame:
    """One segment does not stand for its network if another file shows that there is more."""
    if ONLY_PART not in traffic.columns:
        return traffic
    rows = traffic.with_row_index("position")
    part, other = pl.col(ONLY_PART), pl.col(f"{ONLY_PART}_right")
    beaten = rows.join(rows.drop_nulls("train_km"), on=_KEY).filter(
        part.is_not_null(),
        pl.col("priority_right") >= pl.col("priority"),
        pl.when(other.is_null())
        .then(pl.col("train_km") != pl.col("train_km_right"))
        .otherwise(other != part),
    )
    return rows.join(beaten, on="position", how="anti", maintain_order="left").drop("position")


def segment_findings(traffic: pl.DataFrame, segments: pl.DataFrame) -> list[Finding]:
    """Both tables are as the files offer them, before they are merged."""
    findings = []
    if ONLY_PART in traffic.columns:
        wholes = traffic.filter(pl.col(ONLY_PART).is_null()).drop_nulls("train_km")
        alone = traffic.drop_nulls(ONLY_PART).join(wholes, on=[*_KEY, "train_km"], how="anti")
        for (file, network), rows in alone.group_by("source_file", "network", maintain_order=True):
            message = (
                f"{file} gives only one operator or type of track ({rows[ONLY_PART][0]}), and its traffic "
                f"was taken for all of {network}. If that is right, add sum = true to its [[sources]] "
                'entry. If not, add table = "segment_traffic".'
            )
            findings.append(Finding("part_as_whole", message, "traffic", network=network, source_file=file))
    if segments.is_empty():
        return findings
    lacking = (
        segments.filter((pl.col("operator") != ALL) | (pl.col("track_type") != ALL))
        .drop_nulls(["network", "year"])
        .join(traffic.drop_nulls("train_km"), on=["network", "year"], how="anti")
        .join(
            traffic.filter(pl.col("passenger_km").is_null()),
            on=["network", "year", "source_file"],
            how="anti",
        )
    )
    for (file,), rows in lacking.group_by("source_file", maintain_order=True):
        message = (
            f"{file} gives traffic by operator or type of track, and no file gives the whole network's "
            f"({', '.join(rows['network'].unique().sort().head(5))}; "
            f"{year_spans(rows['year'].unique().sort().to_list())}). If these parts are all of it, add "
            "sum = true to the file's [[sources]] entry."
        )
        findings.append(Finding("segments_without_total", message, "segment_traffic", source_file=file))
    return findings
