"""Findings on what the inputs lack: part of a year, a service, or the traffic."""

import polars as pl

from ...domain.findings import Finding
from ...domain.text import listed, words
from ...domain.vocabulary import ALL, RAIL_EVENT_TYPES, ROAD_EVENT
from ..aggregate.coverage import TOO_MANY_OF_ONE_TYPE
from ..merge.candidates import SCOPE
from .scope import finding_on, value_name

_FEW_TYPES = 3


def partial_years(values: pl.DataFrame, coverage: pl.DataFrame) -> list[Finding]:
    """One finding for a network's year; it names a series only if that is the only one affected."""
    if not values["is_partial"].any():
        return []
    key = ["table_name", "column_name", "network", "year"]
    series = [name for name in SCOPE if name not in key]
    years = (
        values.filter("is_partial")
        .group_by(key)
        .agg(
            *(pl.when(pl.col(name).n_unique() == 1).then(pl.col(name).first()) for name in series),
            has_records=(pl.col("basis") == "records").any(),
        )
    )
    findings = []
    for row in years.sort(key).iter_rows(named=True):
        message = f"Only part of the year is covered by {value_name(row)}, so it is kept out of trends."
        if row["has_records"]:
            message += _explain_coverage(coverage.filter(network=row["network"]), row["year"])
        findings.append(finding_on("partial_year", row, message))
    return findings


def unknown_services(from_records: pl.DataFrame) -> list[Finding]:
    """Records without a service in a year where others have one: the counts by service lack them."""
    if from_records.is_empty():
        return []
    events, is_total = pl.col("events"), pl.col("service") == ALL
    years = (
        from_records.filter(~pl.col("event_type").is_in([ALL, ROAD_EVENT]))
        .group_by("network", "year")
        .agg(
            unknown=events.filter(is_total).sum() - events.filter(~is_total).sum(),
            records=events.filter(is_total).sum(),
        )
        .filter(pl.col("unknown").is_between(1, pl.col("records") - 1))
    )
    return [
        Finding(
            "unknown_service",
            f"{network} {year}: {unknown:,} of {records:,} records name no service. They count in the total, "
            "so the counts by service may be too low.",
            "incidents",
            "service",
            network,
            year,
        )
        for network, year, unknown, records in years.sort("network", "year").rows()
    ]


def few_event_types(counts: pl.DataFrame) -> list[Finding]:
    """Many records of only two or three types are probably a selection, and then their total is too low."""
    rows = counts.filter(pl.col("events") > 0, basis="records", service=ALL)
    if rows.is_empty():
        return []
    networks = (
        rows.filter(pl.col("event_type").is_in(RAIL_EVENT_TYPES))
        .join(rows.filter(event_type=ALL), on="network", how="semi")
        .group_by("network")
        .agg(pl.col("events").sum(), pl.col("event_type").unique().sort())
        .filter(pl.col("events") >= TOO_MANY_OF_ONE_TYPE, pl.col("event_type").list.len() <= _FEW_TYPES)
    )
    return [
        Finding(
            "few_event_types",
            f"{network}: the {events:,} records have no other types than {listed(map(words, types))}. "
            "The series for all accidents is their sum, so it is too low if the files leave other types out.",
            "incident_counts",
            "events",
            network,
            event_type=ALL,
        )
        for network, events, types in networks.sort("network").rows()
    ]


def events_without_exposure(series: pl.DataFrame) -> list[Finding]:
    if not series["exposure_km"].has_nulls():
        return []
    groups = (
        series.filter(pl.col("exposure_km").is_null())
        .group_by("network", "service", "year", is_road=pl.col("event_type") == ROAD_EVENT)
        .agg(pl.col("event_type").sort())
        .sort("network", "service", "year", "is_road")
    )
    return [
        Finding(
            "events_without_exposure",
            f"{network} {year} has counts ({', '.join(types)}) but no traffic for {service} "
            f"service{'s' * (service == ALL)}, so that year has no rate.",
            "traffic",
            "vehicle_km" if is_road else "train_km",
            network,
            year,
            service=service,
        )
        for network, service, year, is_road, types in groups.rows()
    ]


def _explain_coverage(coverage: pl.DataFrame, year: int) -> str:
    start, end = pl.date(year, 1, 1), pl.date(year, 12, 31)
    short = coverage.filter(
        pl.col("first_day").is_between(start, end, closed="right")
        | pl.col("last_day").is_between(start, end, closed="left")
    )
    files = short.select("source_file", "first_day", "last_day", "is_declared").unique().sort(pl.all())
    if files.is_empty():
        return " It has records outside the period declared under [[sources]]."
    file, first, last, is_declared = files.row(0)
    if is_declared:
        return f" {file} is declared to cover {first} to {last}."
    return f" {file} seems to cover {first} to {last}; if it covers more, declare that under [[sources]]."
