"""The yearly rates, and the years of each series that the fits use."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain
from typing import Any

import numpy as np
import polars as pl

from ....domain import vocabulary
from ....domain.settings.rates import FitSettings, RateSettings
from ....domain.text import year_spans
from .. import Auto, Panel, Peers, Trends, exact_poisson_interval
from ..overlaps import not_to_count, overlapping
from ..panel import Floats, Integers
from ..peers import FEWEST_PEERS
from .relations import SEGMENT, relations_of

SERIES = list(vocabulary.SERIES)

Block = tuple[Integers, dict[str, Any]]  # the series of some rows, and their other columns


def series_columns(rows: pl.DataFrame) -> list[str]:
    """The columns that name a series, with those of its segment if the table has them (docs/rates.md)."""
    return [*SERIES, *(name for name in SEGMENT if name in rows.columns)]


def annual_rates(counts: pl.DataFrame, settings: RateSettings) -> pl.DataFrame:
    """`counts` has the events and exposure of each series and year. The interval is Garwood's (1936)."""
    keys = series_columns(counts)
    annual = counts.drop_nulls("exposure_km").sort(*keys, "year")
    by_series = {key: settings.for_series(*key) for key in annual.select(SERIES).unique().rows()}
    left_out = [
        _why_left_out(by_series[network, event_type, service], year, is_partial)
        for network, event_type, service, year, is_partial in annual.select(
            *SERIES, "year", "is_partial"
        ).rows()
    ]
    lower, upper = exact_poisson_interval(annual["events"].to_numpy(), settings.confidence)
    return annual.select(
        *keys,
        "year",
        "events",
        "exposure_km",
        "is_partial",
        rate_per_km=pl.col("events") / pl.col("exposure_km"),
        rate_lower_per_km=pl.Series(lower) / pl.col("exposure_km"),
        rate_upper_per_km=pl.Series(upper) / pl.col("exposure_km"),
        confidence=pl.lit(settings.confidence),
        left_out=pl.Series(left_out, dtype=pl.String),
    )


def _why_left_out(settings: FitSettings, year: int, is_partial: bool) -> str | None:
    if not settings.admits(year):
        return "outside_window"
    if is_partial:
        return "partial"
    return "excluded" if year in (settings.exclude_years or ()) else None


@dataclass(frozen=True)
class SeriesToFit:
    """The series that have a year to use. Every field is in the order of `keys`."""

    keys: pl.DataFrame
    panel: Panel
    settings: list[FitSettings]
    target_years: Floats
    omissions: list[str]  # the years left out, in words
    confidence: float

    @classmethod
    def of(cls, annual: pl.DataFrame, settings: RateSettings) -> "SeriesToFit":
        year, left_out = pl.col("year"), pl.col("left_out")
        series = (
            annual.group_by(series_columns(annual), maintain_order=True)
            .agg(
                size=left_out.is_null().sum(),
                # An excluded year has passed, so the rate is for the one after it. A partial one has not.
                latest=year.filter(left_out.is_null() | (left_out == "excluded")).max(),
                **{why: year.filter(left_out == why) for why in _OMISSIONS},
            )
            .filter(pl.col("size") > 0)
        )
        used = annual.filter(left_out.is_null())
        years, events, exposure_km = (
            used[name].to_numpy().astype(float) for name in ("year", "events", "exposure_km")
        )
        for_series = cache(settings.for_series)  # the segments of a series share its settings
        own = [for_series(*key) for key in series.select(SERIES).rows()]
        targets = [item.target_year or latest + 1 for item, latest in zip(own, series["latest"], strict=True)]
        return cls(
            series.select(series_columns(annual)),
            Panel(years, events, exposure_km, series["size"].to_numpy().astype(np.int64)),
            own,
            np.array(targets, dtype=float),
            [_omissions(row) for row in series.select(*_OMISSIONS).rows()],
            settings.confidence,
        )

    @cached_property
    def trends(self) -> Trends:
        return Trends.of(self.panel, self.confidence)

    @cached_property
    def auto(self) -> Auto:
        return Auto.of(self.panel, self.confidence, relations_of(self.keys))

    def peers(self) -> dict[int, Peers]:
        """For each series whose method is `shrunk`: the same series of other networks, without overlaps."""
        keys, found = self.keys.rows(), {}
        for at, ((network, *kind), settings) in enumerate(zip(keys, self.settings, strict=True)):
            if settings.method == "shrunk":
                others = {
                    name: other
                    for other, (name, *its_kind) in enumerate(keys)
                    if its_kind == kind
                    and name != network
                    and (settings.peers is None or name in settings.peers)
                }
                apart = others.keys() - overlapping(network, others)
                names = sorted(apart - not_to_count(apart, FEWEST_PEERS), key=others.__getitem__)
                found[at] = Peers(
                    names, self.panel.take(np.array([others[name] for name in names], dtype=np.int64))
                )
        return found

    def rows(self, series: Integers, **columns: object) -> pl.DataFrame:
        """A table with the keys of `series`. A column is an array or one value, and NaN becomes null."""
        return self.stacked([(series, columns)])

    def stacked(self, blocks: Iterable[Block]) -> pl.DataFrame:
        """The `rows` of each block, one below the other. All blocks have the same columns."""
        owners, columns = zip(*blocks, strict=True)
        sizes = [series.size for series in owners]
        return self.keys[np.concatenate(owners)].hstack(
            [_column(name, [block[name] for block in columns], sizes) for name in columns[0]]
        )


def _column(name: str, parts: list[Any], sizes: list[int]) -> pl.Series:
    """Each part is one value, an array, or a list of texts."""
    pairs = list(zip(parts, sizes, strict=True))
    if isinstance(parts[0], str | list):
        texts = chain.from_iterable([part] * size if isinstance(part, str) else part for part, size in pairs)
        return pl.Series(name, list(texts), pl.String)
    values = np.concatenate([np.full(size, part) for part, size in pairs])
    return pl.Series(name, values, nan_to_null=True)


_OMISSIONS = {
    "partial": "as incomplete",
    "excluded": "by the settings",
    "outside_window": "as outside the window",
}


def _omissions(years_by_reason: tuple[list[int], ...]) -> str:
    parts = [
        f"{year_spans(years)} {why}"
        for years, why in zip(years_by_reason, _OMISSIONS.values(), strict=True)
        if years
    ]
    return f"Left out: {'; '.join(parts)}." if parts else ""
