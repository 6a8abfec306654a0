"""Complete yearly tables: what was reported, plus the totals that follow from it.

A reported `all` is used as given and never added to its parts. Otherwise it is derived only from a complete
set of parts. The `basis` column says which it was.
"""

from dataclasses import dataclass

import polars as pl

from ...domain.tables import INPUT_TABLES, InputTable
from ...domain.vocabulary import ALL, KINDS_OF_PERSON, RAIL_EVENT_TYPES, ROAD_EVENT

_SERIES_YEAR = ["network", "event_type", "service", "year"]


@dataclass(frozen=True)
class Split:
    """One way in which a total divides."""

    over: str
    parts: tuple[str, ...]  # all of these make a complete set
    also: tuple[str, ...] = ()  # these count if present

    def has_parts_in(self, rows: pl.DataFrame) -> bool:
        return not set(rows[self.over].unique()).isdisjoint((*self.parts, *self.also))

    def sums(self, rows: pl.DataFrame, key: list[str], value: str) -> pl.DataFrame:
        """The sum of the known parts, with `is_complete`, for each total that has any."""
        return (
            rows.filter(pl.col(self.over).is_in([*self.parts, *self.also]))
            .sort(self.over)
            .group_by(name for name in key if name != self.over)
            .agg(
                pl.col(value).sum(),
                pl.col("is_partial").any(),
                is_complete=pl.col(self.over).is_in(self.parts).sum() == len(self.parts),
            )
            .with_columns(pl.lit(ALL).alias(self.over))
        )


BY_EVENT_TYPE = Split("event_type", RAIL_EVENT_TYPES)
BY_SERVICE = Split("service", ("passenger", "freight"), also=("other",))
BY_PERSON = Split("person_category", KINDS_OF_PERSON, also=("unknown",))
# Only passenger trains carry passengers and only roads carry vehicles, so one part is the whole.
TRAFFIC_SPLITS = {
    "train_km": BY_SERVICE,
    "passenger_km": Split("service", ("passenger",), also=("other",)),
    "vehicle_km": Split("service", ("road",), also=("other",)),
}


def yearly_counts(reported: pl.DataFrame, from_records: pl.DataFrame, origins: pl.DataFrame) -> pl.DataFrame:
    """Reported counts first, then counts of records, then sums of parts."""
    given = _reported(INPUT_TABLES["incident_counts"], reported, origins, "events").drop("quantity")
    counted = from_records.with_columns(basis=pl.lit("records")).select(given.columns)
    counts = _first_of(_SERIES_YEAR, given, counted)
    for split in (BY_EVENT_TYPE, BY_SERVICE, BY_EVENT_TYPE):
        counts = _with_total(counts, "events", split)
    return counts


def yearly_traffic(traffic: pl.DataFrame, origins: pl.DataFrame) -> pl.DataFrame:
    """A row per network, year, service and quantity."""
    long = _reported(INPUT_TABLES["traffic"], traffic, origins, "km")
    return pl.concat(
        _with_total(long.filter(quantity=quantity), "km", split) for quantity, split in TRAFFIC_SPLITS.items()
    )


def yearly_casualties(casualties: pl.DataFrame, origins: pl.DataFrame) -> pl.DataFrame:
    """A row per network, year, kind of person and quantity."""
    return _with_total(
        _reported(INPUT_TABLES["casualties"], casualties, origins, "people"), "people", BY_PERSON
    )


def with_exposure(counts: pl.DataFrame, traffic: pl.DataFrame) -> pl.DataFrame:
    """Each yearly count with `exposure_km`: vehicle-km on roads, else the service's train-km, or null.

    The year is partial if the count or the exposure is.
    """
    is_road = pl.col("event_type") == ROAD_EVENT
    wanted = counts.with_columns(
        quantity=pl.when(is_road).then(pl.lit("vehicle_km")).otherwise(pl.lit("train_km"))
    )
    exposure = traffic.select(
        "network", "year", "service", "quantity", exposure_km="km", is_short="is_partial"
    )
    road = exposure.filter(quantity="vehicle_km", service=ALL).with_columns(service=pl.lit("road"))
    key = ["network", "year", "service", "quantity"]
    joined = wanted.join(_first_of(key, exposure, road), on=key, how="left")
    is_partial = pl.col("is_partial") | pl.col("is_short").fill_null(False)
    return joined.select(*_SERIES_YEAR, "events", "exposure_km", is_partial).sort(_SERIES_YEAR)


def _reported(table: InputTable, rows: pl.DataFrame, origins: pl.DataFrame, value: str) -> pl.DataFrame:
    """A row per known value of an input table. `origins` say which cover only part of their year."""
    partial = origins.filter("is_partial", table_name=table.name).select(
        *table.key, "is_partial", quantity="column_name"
    )
    return (
        rows.unpivot(table.value_names, index=table.key, variable_name="quantity", value_name="value")
        .rename({"value": value})
        .drop_nulls(value)
        .join(partial, on=[*table.key, "quantity"], how="left")
        .with_columns(pl.col("is_partial").fill_null(False), basis=pl.lit("reported"))
    )


def _with_total(rows: pl.DataFrame, value: str, split: Split) -> pl.DataFrame:
    """Add an `all` row where there is none and the parts are complete."""
    key = [name for name in rows.columns if name not in (value, "is_partial", "basis")]
    if not split.has_parts_in(rows):
        return rows.sort(key)
    totals = split.sums(rows, key, value).filter("is_complete").with_columns(basis=pl.lit("parts"))
    return _first_of(key, rows, totals.select(rows.columns))


def _first_of(key: list[str], preferred: pl.DataFrame, fallback: pl.DataFrame) -> pl.DataFrame:
    if fallback.is_empty():
        return preferred.sort(key)
    return pl.concat([preferred, fallback.join(preferred, on=key, how="anti")]).sort(key)
