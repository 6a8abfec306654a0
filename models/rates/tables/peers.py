"""`peer_comparisons`: is a network worse than its peers?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from ....domain.settings.rates import RateSettings
from ..funnel import FUNNEL_CONFIDENCE, Funnel, centred_funnel
from ..overlaps import not_to_count

_YEARS, _FEWEST_NETWORKS = 5, 4


def peer_comparisons(annual: pl.DataFrame, settings: RateSettings) -> Iterator[dict[str, Any]]:
    """Each series against the same series of its peers, in their latest five years (docs/rates.md)."""
    used = annual.filter(pl.col("left_out").is_null())
    for (event_type, service), rows in used.group_by("event_type", "service", maintain_order=True):
        networks, groups = rows["network"].unique().sort().to_list(), dict[frozenset[str], list[str]]()
        if len(networks) < _FEWEST_NETWORKS:
            continue
        everyone = frozenset(networks)
        for network in networks:
            peers = settings.for_series(network, event_type, service).peers
            groups.setdefault(everyone if peers is None else frozenset({network, *peers}), []).append(network)
        for members, wanted in groups.items():
            for row in _compared(rows.filter(pl.col("network").is_in(list(members)))):
                if row["network"] in wanted:
                    yield row | {"event_type": event_type, "service": service}


def _compared(rows: pl.DataFrame) -> list[dict[str, Any]]:
    """The period ends in the last year that at least half as many networks have as the fullest year.

    A network that overlaps with another is placed in the funnel, but has no part in its centre and limits.
    """
    aside = not_to_count(set(rows["network"]), _FEWEST_NETWORKS)
    counts = ~pl.col("network").is_in(list(aside))
    year, events, networks = pl.col("year"), pl.col("events"), counts.sum().over("year")
    rows = rows.filter(networks >= _FEWEST_NETWORKS)
    last = year.filter(2 * networks >= networks.max()).max()
    rate = ((events * counts).sum() / (pl.col("exposure_km") * counts).cum_sum().last()).over("year")
    totals = (
        rows.filter(year.is_between(last - _YEARS + 1, last))
        .with_columns(expected_events=pl.col("exposure_km") * rate)
        .group_by("network", maintain_order=True)
        .agg(
            events.sum(),
            pl.col("expected_events").cum_sum().last(),
            first_year=year.min(),
            last_year=year.max(),
        )
        .filter(pl.col("expected_events") > 0)
    )
    is_peer = totals.select(counts).to_series().to_numpy()
    if is_peer.sum() < _FEWEST_NETWORKS:
        return []
    observed, expected = (totals[name].to_numpy().astype(float) for name in ("events", "expected_events"))
    centre, of_peers = centred_funnel(observed[is_peer], expected[is_peer])
    expected *= centre
    lower, upper, variance = Funnel.at(expected, of_peers.between_variance)
    ratio = observed / expected
    return totals.with_columns(
        peers=int(is_peer.sum()) - 1,
        expected_events=expected,
        rate_ratio=ratio,
        limit_lower=lower,
        limit_upper=upper,
        confidence=FUNNEL_CONFIDENCE,
        between_variance=variance,
        position=pl.Series(np.select([ratio > upper, ratio < lower], ["above", "below"], "within")),
    ).to_dicts()
