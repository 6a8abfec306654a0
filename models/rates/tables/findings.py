"""What deserves a look in the rates, and in the settings behind them."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from ....domain.findings import Finding
from ....domain.settings.rates import RateSettings
from ....domain.text import series_name
from ....domain.vocabulary import PRECURSORS, ROAD_EVENT
from .series import SERIES

_LONGEST_PROJECTION_YEARS = 5


def unused_settings(annual: pl.DataFrame, settings: RateSettings) -> Iterator[Finding]:
    """The entries under `[rates]` that match no series. Those for precursors are not checked."""
    keys = annual.select(SERIES).unique().rows()
    for number, override in enumerate(settings.series, 1):
        if override.event_type not in PRECURSORS and not any(override.matches(*key) for key in keys):
            message = f"[[rates.series]] entry {number} matches no series that has counts and traffic."
            yield Finding("unused_setting", message)
    for item in settings.interventions:
        if item.event_type not in PRECURSORS and not any(item.matches(*key) for key in keys):
            message = f"[[rates.interventions]] {item.name} matches no series that has counts and traffic."
            yield Finding("unused_setting", message)
    peers = {name for layer in (settings, *settings.series) for name in layer.peers or ()}
    for name in sorted(peers - set(annual["network"])):
        yield Finding("unused_setting", f"[rates] names the peer {name}, which has no counts with traffic.")
    tunnels = {name for group in settings.road_groups.values() for name in group}
    for name in sorted(tunnels - set(annual.filter(event_type=ROAD_EVENT)["network"])):
        yield Finding("unused_setting", f"[rates.road_groups] names {name}, which has no road accident rate.")


def series_without_years(annual: pl.DataFrame) -> Iterator[Finding]:
    """The series that have no rate, because each of their years is left out."""
    unused = annual.filter(pl.col("left_out").is_not_null().all().over(SERIES))
    for row in unused.select(SERIES).unique(maintain_order=True).iter_rows(named=True):
        text = "has no rate: each of its years is incomplete, excluded or outside the window in [rates]"
        yield _about(row, "no_years_to_fit", text)


def doubtful_rates(
    trends: pl.DataFrame, forecasts: pl.DataFrame, settings: RateSettings
) -> Iterator[Finding]:
    """The current rates that have a caution, or whose last year missed its forecast."""
    current = trends.filter("is_selected")
    for row in current.iter_rows(named=True):
        chosen = settings.for_series(*(row[name] for name in SERIES))
        if row["method"] != chosen.method:
            yield _about(row, "method_not_applicable", f"uses auto, as {chosen.method} has no answer for it")
        if not 0 < row["target_year"] - row["last_year"] <= _LONGEST_PROJECTION_YEARS:
            text = "has its rate for {target_year}, from data that ends in {last_year}. Check target_year"
            yield _about(row, "unusual_target_year", text.format_map(row))
        if row["is_far_from_recent"]:
            text = f"has a rate by {row['method']} that is far from that of its latest years. Read its reason"
            yield _about(row, "rate_far_from_recent", f"{text} in current_rates")
    latest = current.filter("is_latest_year_unexpected").select(*SERIES, "method", year="last_year")
    for row in latest.join(forecasts, on=latest.columns, maintain_order="left").iter_rows(named=True):
        text = "had {events} in {year}, where {method} on the earlier years predicted {:.0f} to {:.0f}"
        yield _about(
            row, "unexpected_latest_year", text.format(row["lower_events"], row["upper_events"], **row)
        )


def latest_breaks(breaks: list[dict[str, Any]]) -> Iterator[Finding]:
    """The last significant break of each series."""
    latest = {tuple(row[name] for name in SERIES): row for row in breaks if row["is_significant"]}
    for row in latest.values():
        change = "a step" if row["kind"] == "step" else "a change of trend"
        text = f"has {change} in {row['year']}. To fit from there, set first_year in [[rates.series]]"
        yield _about(row, "rate_break", text)


def tunnels_without_length(annual: pl.DataFrame, tunnels: pl.DataFrame) -> Iterator[Finding]:
    """The road tunnels that cannot enter the regression across tunnels."""
    roads = annual.filter(pl.col("left_out").is_null(), event_type=ROAD_EVENT)
    for name in sorted(set(roads["network"]) - set(tunnels["network"])):
        message = (
            f"{name} has road accident rates but no length, so the regression across tunnels leaves it out. "
            "If it is a tunnel, give its length as track_km in an infrastructure file."
        )
        yield Finding("tunnel_without_length", message, "infrastructure", "track_km", name)


def _about(row: dict[str, Any], code: str, text: str) -> Finding:
    message = f"{row['network']} ({series_name(row['event_type'], row['service'])}) {text}."
    return Finding(code, message, "rate_trends", year=row.get("year"), **{name: row[name] for name in SERIES})
