"""`rate_forecasts`, `rate_backtests` and `rate_breaks`."""

from dataclasses import asdict
from typing import Any

import polars as pl

from .. import backtest, find_breaks, poisson_deviance
from .series import SERIES, SeriesToFit, series_columns


def rate_forecasts(series: SeriesToFit, *, only_latest: bool = False) -> pl.DataFrame:
    """Each year's count, forecast from the years before it alone (docs/rate-accuracy.md)."""
    panel = series.panel
    points, training_years, forecasts = backtest(
        panel, series.confidence, series.peers(), series.auto, only_latest=only_latest
    )
    events = panel.events[points]
    known = {
        "year": panel.years[points].astype(int),
        "training_years": training_years,
        "events": events.astype(int),
    }
    rows = series.stacked(
        (
            panel.owners[points],
            {
                "method": method,
                **known,
                **forecast._asdict(),
                "deviance": poisson_deviance(events, forecast.expected_events),
            },
        )
        for method, forecast in forecasts.items()
    )
    is_covered = pl.col("events").is_between("lower_events", "upper_events")
    return rows.drop_nulls("expected_events").with_columns(is_covered=is_covered)


def latest_year_unexpected(forecasts: pl.DataFrame) -> pl.DataFrame:
    """To join to the rates by `last_year`: whether the method failed to foresee that year (docs/rates.md)."""
    return forecasts.select(
        *series_columns(forecasts),
        "method",
        last_year="year",
        is_latest_year_unexpected=~pl.col("is_covered"),
    )


def rate_backtests(forecasts: pl.DataFrame) -> pl.DataFrame:
    """`auto` always has an answer, so each method is set against it on the years that the method answered."""
    auto = forecasts.filter(method="auto").select(*SERIES, "year", auto_deviance="deviance")
    return (
        forecasts.join(auto, on=[*SERIES, "year"], maintain_order="left")
        .group_by(*SERIES, "method", maintain_order=True)
        .agg(
            # Summed in order of year, whatever the number of threads, so that the last digit repeats too.
            pl.col("deviance", "auto_deviance").cum_sum().last() / pl.len(),
            forecasts=pl.len(),
            coverage=pl.col("is_covered").mean(),
        )
    )


def rate_breaks(series: SeriesToFit) -> list[dict[str, Any]]:
    """The likeliest break of each series, with its p-value (docs/rates.md)."""
    keys = series.keys.to_dicts()
    return [
        keys[at] | asdict(item) | {"is_significant": item.is_significant}
        for at, item in find_breaks(series.panel, series.trends)
    ]
