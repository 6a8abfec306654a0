"""Fit and backtest every series by every method, then its segments, peers, measures and shares."""

import polars as pl

from ...domain.settings.rates import RateSettings
from ...models.rates.tables import findings
from ...models.rates.tables.backtests import rate_backtests, rate_breaks, rate_forecasts
from ...models.rates.tables.factors import rate_factors
from ...models.rates.tables.interventions import intervention_effects
from ...models.rates.tables.peers import peer_comparisons
from ...models.rates.tables.road import road_tunnel_traffic, traffic_regressions
from ...models.rates.tables.segments import main_line_by_service, segment_rates
from ...models.rates.tables.series import SeriesToFit, annual_rates
from ...models.rates.tables.shares import event_shares
from ...models.rates.tables.trends import Fitted
from ...transforms.aggregate.yearly import with_exposure
from ..runtime.run import Run


def fit_rates(run: Run) -> None:
    settings = run.settings.rates.about(precursors=False)
    annual = annual_rates(with_exposure(run.table("yearly_counts"), run.table("yearly_traffic")), settings)
    run.add("annual_rates", annual)
    run.add("event_shares", event_shares(run.table("breakdowns"), settings.confidence))
    run.warn([*findings.unused_settings(annual, run.settings.rates), *findings.series_without_years(annual)])
    if annual["left_out"].has_nulls():
        fit_series(run, annual, settings)
        _fit_road_tunnels(run, annual, settings)
        run.add("peer_comparisons", peer_comparisons(annual, settings))
    segments = annual_rates(run.table("yearly_segments"), settings)
    run.add("annual_segment_rates", segments)
    run.add("rate_factors", rate_factors(annual, segments, settings.confidence))
    if segments["left_out"].has_nulls():
        estimated = main_line_by_service(run.table("yearly_segments"), annual, settings)
        run.add("segment_rates", segment_rates(segments, settings, estimated))


def fit_series(run: Run, annual: pl.DataFrame, settings: RateSettings) -> None:
    series = SeriesToFit.of(annual, settings)
    fitted, forecasts, breaks = Fitted.of(series), rate_forecasts(series), rate_breaks(series)
    trends = fitted.rate_trends(forecasts)
    run.add("rate_trends", trends)
    run.add("rate_curves", fitted.rate_curves())
    run.add("rate_forecasts", forecasts)
    run.add("rate_backtests", rate_backtests(forecasts))
    run.add("rate_breaks", breaks)
    run.add("intervention_effects", intervention_effects(series, settings))
    run.warn([*findings.doubtful_rates(trends, forecasts, settings), *findings.latest_breaks(breaks)])


def _fit_road_tunnels(run: Run, annual: pl.DataFrame, settings: RateSettings) -> None:
    tunnels = road_tunnel_traffic(annual, run.table("infrastructure"), settings)
    run.add("road_tunnel_traffic", tunnels)
    run.add("traffic_regressions", traffic_regressions(tunnels, settings.confidence))
    run.warn(findings.tunnels_without_length(annual, tunnels))
