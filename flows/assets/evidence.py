"""What the calculators read from the tables of a refresh."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import polars as pl

from ...domain.settings import Settings
from ...domain.vocabulary import ALL
from ...models.rates.tables.segments import ESTIMATED_TRAFFIC
from ...models.risk.evidence import Evidence, Rate, SeriesKey, TrafficRegression

_FEWEST_EVENTS = 5


def gather_evidence(table: Callable[[str], pl.DataFrame], settings: Settings) -> Evidence:
    """`table` gives a table by name, from a refresh in progress or from the warehouse."""
    rates = {_series(row): _rate(row) for row in table("rate_trends").filter("is_selected").to_dicts()}
    segment_rates = {
        (_series(row), row["operator"], row["track_type"]): _rate(row, _segment_caution(row))
        for row in table("segment_rates").to_dicts()
    }
    breakdowns: dict[tuple[SeriesKey, str], dict[str, int]] = defaultdict(dict)
    columns = ("network", "event_type", "service", "dimension", "value", "events")
    for network, event_type, service, dimension, value, events in (
        table("event_shares").select(columns).rows()
    ):
        breakdowns[(network, event_type, service), dimension][value] = events
    return Evidence(
        rates,
        dict(breakdowns),
        _traffic_regressions(table),
        settings.risk.economics,
        segment_rates=segment_rates,
        networks_with_yards=frozenset(table("networks_with_yards")["network"]),
    )


def _series(row: dict[str, Any]) -> SeriesKey:
    return row["network"], row["event_type"], row["service"]


def _rate(row: dict[str, Any], caution: str | None = None) -> Rate:
    interval = row["rate_lower_per_km"], row["rate_upper_per_km"], row["confidence"]
    caution = caution or _change_caution(row)
    return Rate(row["rate_per_km"], _rate_source(row), *interval, row["mean_deviation"], caution)


def _change_caution(row: dict[str, Any]) -> str | None:
    """Every method follows a sudden change slowly, so the rate can be far from the present one."""
    if row["is_far_from_recent"]:
        doubt = "is over three times higher or lower than the rate of the latest years"
    elif row["is_latest_year_unexpected"]:
        doubt = f"may lag behind a change, because the count of {row['last_year']} was unexpected"
    else:
        return None
    service = "" if row["service"] in (ALL, "road") else f" for {row['service']} trains"
    return (
        f"The {row['event_type']} rate of {_segment_name(row)}{service} {doubt}. "
        "Check the verdict with the rate of the latest years."
    )


def _segment_name(row: dict[str, Any]) -> str:
    """The network, with the operator and the type of track if the row has them."""
    names = {"operator": "operator {}", "track_type": "{} track"}
    parts = (text.format(row[key]) for key, text in names.items() if row.get(key, ALL) != ALL)
    return ", ".join([row["network"], *parts])


def _segment_caution(row: dict[str, Any]) -> str | None:
    """A narrow segment can have a low rate by luck, and a user could choose it for that."""
    if row["events"] >= _FEWEST_EVENTS:
        return None
    return (
        f"The {row['event_type']} rate of {_segment_name(row)} rests on few events ({row['events']})."
        f" It could be {row['rate_upper_per_km'] / row['rate_per_km']:.1f} times as high. "
        "Check the verdict with the rate of the whole network."
    )


def _rate_source(row: dict[str, Any]) -> str:
    choice = "" if row["model"] == row["method"] else f" ({row['model']})"
    source = "{}: {method}{} on {first_year}-{last_year}, for {target_year}".format(
        _segment_name(row), choice, **row
    )
    if ESTIMATED_TRAFFIC in (row["reason"] or ""):
        source += "; with estimated main-line traffic"
    return source if row["events"] else f"{source}; an estimate from no events"


def _traffic_regressions(table: Callable[[str], pl.DataFrame]) -> dict[str, TrafficRegression]:
    """By tunnel, that of its group; and by `all`, that of every tunnel. Only the usable ones."""
    source = (
        "Negative binomial regression across {tunnels} road tunnels (group {road_group}) with {events} "
        "accidents; {confidence:.0%} interval of the exponent {exponent_lower:.2f} to {exponent_upper:.2f}"
    )
    groups = {
        row["road_group"]: TrafficRegression(row["coefficient"], row["exponent"], source.format_map(row))
        for row in table("traffic_regressions").filter("is_usable").iter_rows(named=True)
    }
    members = [*table("road_tunnel_traffic").select("network", "road_group").rows(), (ALL, ALL)]
    return {name: fit for name, group in members if (fit := groups.get(group, groups.get(ALL)))}
