"""The precursors of Annex I, point 4, as yearly series that get rates and trends."""

from collections.abc import Iterator

import polars as pl

from ...domain.findings import Finding
from ...domain.text import year_spans
from ...domain.vocabulary import ALL
from .catalogue import parts_of
from .table import IS_PARTIAL

_TOTAL = "precursors"


def precursor_counts(reported: pl.DataFrame) -> pl.DataFrame:
    """Point 4, as yearly counts whose event type is the indicator. All seven kinds give the total."""
    (kinds,) = parts_of()[_TOTAL]
    rows = (
        reported.filter(pl.col("indicator").is_in([*kinds, _TOTAL]))
        .drop_nulls("value")
        .select(
            "network",
            "year",
            event_type="indicator",
            events=pl.col("value").cast(pl.Int64),
            is_partial=IS_PARTIAL,
        )
    )
    if rows.is_empty():
        return rows.with_columns(service=pl.lit(ALL))
    totals = (
        rows.filter((pl.len() == len(kinds)).over("network", "year"))
        .join(rows.filter(event_type=_TOTAL), on=["network", "year"], how="anti")
        .group_by("network", "year")
        .agg(pl.col("events").sum(), pl.col("is_partial").any())
        .with_columns(event_type=pl.lit(_TOTAL))
    )
    return pl.concat([rows, totals], how="diagonal").with_columns(service=pl.lit(ALL))


def reported_traffic(reported: pl.DataFrame) -> pl.DataFrame:
    """The train-km (Appendix, 7.1) in the table `indicators`, as rows of `yearly_traffic`."""
    return reported.filter(pl.col("value") > 0, indicator="train_km").select(
        "network", "year", service=pl.lit(ALL), quantity="indicator", km="value", is_partial=IS_PARTIAL
    )


def years_without_traffic(series: pl.DataFrame) -> Iterator[Finding]:
    """Point 4 relates precursors to train-km, so a year without them has no rate."""
    lacking = series.filter(pl.col("exposure_km").is_null())
    for network, years in (
        lacking.group_by("network").agg(pl.col("year").unique().sort()).sort("network").rows()
    ):
        message = f"{network} has precursors but no total train-km for {year_spans(years)}, and so no rate."
        yield Finding("events_without_exposure", message, "indicators", "value", network)
