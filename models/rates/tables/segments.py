"""`segment_rates`: the current rate of each operator and type of track."""

import polars as pl

from ....domain.settings.rates import RateSettings
from ....domain.vocabulary import ALL
from .backtests import latest_year_unexpected, rate_forecasts
from .series import SeriesToFit, annual_rates, series_columns
from .trends import Fitted

ESTIMATED_TRAFFIC = "The main-line traffic of this service is estimated from that of all trains."
_LEAST_MAIN_SHARE = 0.25  # of a service's traffic; with less, the estimate is too rough to use


def segment_rates(
    annual: pl.DataFrame, settings: RateSettings, estimated: pl.DataFrame | None = None
) -> pl.DataFrame:
    """From `annual_segment_rates`. A segment takes the method and the years of its series (docs/rates.md).

    `estimated` has further years, as from `main_line_by_service`.
    """
    names, estimated = series_columns(annual), annual.clear() if estimated is None else estimated
    series = SeriesToFit.of(pl.concat([annual, estimated]).sort(*names, "year"), settings)
    key = [*names, "method", "last_year"]
    rates, latest = (
        Fitted.of(series).current_rates(),
        latest_year_unexpected(rate_forecasts(series, only_latest=True)),
    )
    notes = estimated.filter(pl.col("left_out").is_null()).select(names).unique()
    return (
        rates.join(latest, on=key, how="left", maintain_order="left")
        .join(notes.with_columns(note=pl.lit(ESTIMATED_TRAFFIC)), on=names, how="left", maintain_order="left")
        .with_columns(
            reason=pl.when(pl.col("note").is_null())
            .then("reason")
            .otherwise(pl.concat_str("reason", "note", separator=" ", ignore_nulls=True))
        )
        .drop("note")
    )


def main_line_by_service(segments: pl.DataFrame, whole: pl.DataFrame, settings: RateSettings) -> pl.DataFrame:
    """Yearly main-line rates of the services whose main-line traffic is not known (docs/rates.md).

    `segments` is `yearly_segments`, and `whole` is `annual_rates`. Both estimates lean to a high rate.
    Freight trains are taken to run all the traffic on other track. Passenger trains, which are seldom in
    yards, get no more than the main-line share of all trains.
    """
    cell, km = ["network", "event_type", "year"], pl.col("exposure_km")
    main = segments.filter(operator=ALL, track_type="main")
    all_trains = (
        main.filter(service=ALL)
        .select(*cell, main_km=km, is_main_partial="is_partial")
        .join(whole.filter(service=ALL).select(*cell, all_km=km, is_all_partial="is_partial"), on=cell)
    )
    services = whole.select(*cell, "service", service_km=km, is_service_partial="is_partial")
    service_km, other_km = pl.col("service_km"), (pl.col("all_km") - pl.col("main_km")).clip(0)
    rows = (
        main.filter(pl.col("service").is_in(["passenger", "freight"]), km.is_null())
        .join(all_trains.drop_nulls("main_km"), on=cell)
        .join(services, on=[*cell, "service"])
        .with_columns(
            exposure_km=pl.when(service="freight")
            .then(service_km - other_km)
            .otherwise(service_km * (1 - other_km / pl.col("all_km"))),
            is_partial=pl.any_horizontal(pl.col("^is_.*partial$")),
        )
        .filter((km >= _LEAST_MAIN_SHARE * service_km).all().over("network", "event_type", "service"))
    )
    return annual_rates(rows.select(segments.columns), settings)
