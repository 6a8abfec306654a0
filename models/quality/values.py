"""The yearly figures of the inputs, each under one key, so that a few can be replaced."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import polars as pl

from ...domain.findings import Finding
from ...domain.vocabulary import ALL

GROUP_COLUMNS = {
    "incident_counts": "event_type",
    "casualties": "person_category",
    "indicators": "indicator",
    "reference_values": "measure",
}
BY_NAME = ("indicators", "reference_values")  # of these, only the values that have a rival are held


class Key(NamedTuple):
    table: str
    column: str
    group: str  # see GROUP_COLUMNS; `all` for traffic and infrastructure
    service: str
    year: int  # of a reference value, its first

    @property
    def totals(self) -> set["Key"]:
        """The totals that it is a part of."""
        return {
            Key(self.table, self.column, group, service, self.year)
            for group in (self.group, ALL)
            for service in (self.service, ALL)
        } - {self}

    def is_named_by(self, finding: Finding) -> bool:
        """An empty part of a finding's scope means any."""
        table = "incident_counts" if finding.table_name == "incidents" else finding.table_name
        column = None if finding.table_name == "incidents" else finding.column_name
        scope = (table, column, finding.event_type or finding.person_category, finding.service, finding.year)
        return all(wanted in (None, own) for wanted, own in zip(scope, self, strict=True))


@dataclass
class NetworkValues:
    """Of one network's whole years."""

    values: dict[Key, float] = field(default_factory=dict)
    bases: dict[Key, str] = field(default_factory=dict)  # reported, records or parts
    overruled: dict[Key, tuple[float, str]] = field(default_factory=dict)  # the farthest rival, and its file

    @cached_property
    def series(self) -> dict[tuple[str, ...], list[Key]]:
        """The keys that differ only in their year, by what they share."""
        found: dict[tuple[str, ...], list[Key]] = {}
        for key in self.values:
            found.setdefault(key[:4], []).append(key)
        return found

    def with_totals(self, changes: Mapping[Key, float]) -> dict[Key, float]:
        """The changes, and what they do to the totals that were summed from their parts."""
        summed = {key: value for key, value in changes.items() if self.bases[key] != "parts"}
        for key, value in list(summed.items()):
            for total in key.totals:
                if self.bases.get(total) == "parts":
                    summed[total] = summed.get(total, self.values[total]) + value - self.values[key]
        return {**changes, **summed}


def infrastructure_values(infrastructure: pl.DataFrame) -> pl.DataFrame:
    """The figures behind measure 3.2 (Appendix 1), with the columns of the yearly tables."""
    return (
        infrastructure.unpivot(
            ["track_km", "level_crossings"], index=["network", "year"], variable_name="column_name"
        )
        .drop_nulls("value")
        .with_columns(table_name=pl.lit("infrastructure"), basis=pl.lit("reported"), is_partial=False)
    )


def network_values(values: pl.DataFrame, overruled: pl.DataFrame) -> dict[str, NetworkValues]:
    """From the yearly tables as one, and `overruled_values` (docs/data-quality.md, "Several sources")."""
    key = (
        "table_name",
        "column_name",
        pl.coalesce("event_type", "person_category", pl.lit(ALL)),
        pl.col("service").fill_null(ALL),
        "year",
    )
    found: dict[str, NetworkValues] = defaultdict(NetworkValues)
    for network, value, basis, *parts in (
        values.filter(~pl.col("is_partial")).select("network", "value", "basis", *key).rows()
    ):
        own, place = found[network], Key(*parts)
        own.values[place], own.bases[place] = value, basis
    rivals = overruled.filter(pl.col("year").is_not_null()).select(
        "network", pl.col("value").cast(pl.Float64, strict=False), "source_file", *key
    )
    for network, value, file, *parts in rivals.drop_nulls("value").rows():
        if (own := found.get(network)) and (used := own.values.get(place := Key(*parts))) is not None:
            own.overruled[place] = max(
                (value, file), own.overruled.get(place, (used, "")), key=lambda item: abs(item[0] - used)
            )
    for network, place, winner, rival in _named_rivals(overruled):
        own = found[network]
        own.values[place], own.bases[place] = winner, "reported"
        own.overruled[place] = max(
            rival, own.overruled.get(place, rival), key=lambda item: abs(item[0] - winner)
        )
    return dict(found)


def _named_rivals(overruled: pl.DataFrame) -> Iterator[tuple[str, Key, float, tuple[float, str]]]:
    """Indicators and reference values. Only their `row_key` says which one a row is about."""
    rows = overruled.filter(pl.col("table_name").is_in(BY_NAME), column_name="value")
    for row in rows.iter_rows(named=True):
        *_, second, third = row["row_key"].split(" / ")
        name, year = (third, second) if row["table_name"] == "indicators" else (second, third)
        place = Key(row["table_name"], "value", name, ALL, int(year))
        yield row["network"], place, float(row["used_value"]), (float(row["value"]), row["source_file"])
