"""Findings on totals that differ from the sum of their parts."""

import polars as pl

from ...domain.findings import Finding
from ...domain.settings.quality import QualitySettings
from ..aggregate.yearly import BY_EVENT_TYPE, BY_PERSON, BY_SERVICE, TRAFFIC_SPLITS, Split
from ..merge.candidates import SCOPE
from .scope import PART_NAMES, finding_on, value_name


def parts_miss_total(values: pl.DataFrame, quality: QualitySettings) -> list[Finding]:
    """Reported totals that a complete set of parts does not add up to, or that any parts exceed."""
    splits: list[tuple[str, Split]] = [
        ("events", BY_EVENT_TYPE),
        ("events", BY_SERVICE),
        *TRAFFIC_SPLITS.items(),
    ]
    splits += [("killed", BY_PERSON), ("seriously_injured", BY_PERSON)]
    key, findings = ["table_name", "column_name", *SCOPE], []
    for column, split in splits:
        rows = values.filter(~pl.col("is_partial"), column_name=column)
        if not split.has_parts_in(rows):
            continue
        excess = pl.col("sum") - pl.col("value")
        allowed = pl.col("value") * (quality.traffic_parts_share if column in TRAFFIC_SPLITS else 0)
        missed = (
            rows.filter(basis="reported")
            .join(split.sums(rows, key, "value").rename({"value": "sum"}), on=key, nulls_equal=True)
            .filter((excess > allowed) | (pl.col("is_complete") & (-excess > allowed)))
            .with_columns(pl.lit(None).alias(split.over))  # the fault may lie in the total or in any part
        )
        findings += [
            finding_on(
                "parts_miss_total",
                row,
                f"For {value_name(row)}, the {PART_NAMES[split.over]} add up to {row['sum']:,.0f}, "
                f"but the total is given as {row['value']:,.0f}.",
            )
            for row in missed.sort(key).iter_rows(named=True)
        ]
    return findings
