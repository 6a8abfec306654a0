"""Single accidents to breakdowns: how many were serious, on a switch, of each cause, and so on."""

import polars as pl

from ...domain.findings import Finding
from ...domain.tables import INPUT_TABLES
from ...domain.vocabulary import ALL, YES_NO_DIMENSIONS
from ..read.canonical import as_label
from ..read.frames import empty, stack
from .condensed import events_by_year

_CELL = ["network", "year", "event_type", "service"]
_SERIES = ["network", "event_type", "service", "dimension"]
_DETAILS = ("cause", "on_switch", "fire_origin", "train_class")
_UNKNOWN = "unknown"
_UNDECIDED_SHARE = 0.1  # leaving out so few records raises a share by a ninth at most


def derive_breakdowns(incidents: pl.LazyFrame, reported: pl.DataFrame) -> pl.DataFrame:
    """Rows of `breakdowns` from records, for the years that no reported breakdown covers."""
    return breakdowns_with_findings(incidents, reported)[0]


def breakdowns_with_findings(
    incidents: pl.LazyFrame, reported: pl.DataFrame
) -> tuple[pl.DataFrame, list[Finding]]:
    """The same, and a finding for each series whose few answers give no share."""
    if not (answers := _answers(incidents)):
        return empty(INPUT_TABLES["breakdowns"]), []
    reported_years = reported.select(
        *_SERIES, year=pl.int_ranges("first_year", pl.col("last_year") + 1)
    ).explode("year")
    yearly = _judged(pl.concat(answers).join(reported_years, on=[*_SERIES, "year"], how="anti"))
    known = yearly.filter(~pl.col("is_undecided")).drop_nulls("value")
    opposites = known.filter(pl.col("dimension").is_in(YES_NO_DIMENSIONS)).with_columns(
        value=(pl.col("value") == "false").cast(pl.String), events=pl.lit(0, dtype=pl.Int64)
    )
    # These rows keep the series from being left out of the share of all services unnoticed.
    unknown = yearly.filter("is_undecided").with_columns(value=pl.lit(_UNKNOWN))
    derived = (
        pl.concat([known, opposites, unknown])
        .with_columns(
            first_year=pl.col("year").min().over("source_file", *_SERIES),
            last_year=pl.col("year").max().over("source_file", *_SERIES),
        )
        .group_by("source_file", *_SERIES, "value", "first_year", "last_year")
        .agg(pl.col("events").sum())
    )
    return stack(INPUT_TABLES["breakdowns"], [derived]).sort(pl.all()), _undecided_findings(yearly)


def _answers(incidents: pl.LazyFrame) -> list[pl.DataFrame]:
    """For each dimension that any record has, the events by year and value, which is null if unknown.

    A file without the column has no row.
    """
    is_serious = (pl.col("killed") > 0) | (pl.col("seriously_injured") > 0)
    has_casualties = pl.col("killed").is_not_null() | pl.col("seriously_injured").is_not_null()
    kinds = events_by_year(
        incidents,
        "source_file",
        *_DETAILS,
        is_serious.alias("serious"),
        has_casualties.alias("has_casualties"),
    )
    is_on_switch = (pl.col("event_type") == "derailment") & pl.col("on_switch").fill_null(False)
    frames = []
    for name in (*_DETAILS, "serious"):
        if not kinds[name].count():
            continue
        value = as_label(pl.col(name)) if name == "cause" else pl.col(name).cast(pl.String)
        is_given = pl.col("has_casualties") if name == "serious" else value.is_not_null()
        frames.append(
            # The tunnel method multiplies a class's share with the one off switches (Murano 1.2.2, F_LP).
            (kinds.filter(~is_on_switch) if name == "train_class" else kinds)
            .filter(is_given.any().over("source_file", "network"))
            .group_by("source_file", *_CELL, value.alias("value"))
            .agg(pl.col("events").sum())
            .with_columns(dimension=pl.lit(name))
        )
    return frames


def _judged(answers: pl.DataFrame) -> pl.DataFrame:
    """Add `is_undecided`: the records with an answer are no fair sample of their series.

    A death decides that an accident is serious, while no death decides nothing until the injuries are known.
    A yes-or-no column that is filled only for one of the answers has the same fault.
    """
    value, events, dimension = pl.col("value"), pl.col("events"), pl.col("dimension")
    kind = ["network", "event_type", "dimension"]
    distinct = value.drop_nulls().n_unique().over(kind)
    lacks_many = (events.filter(value.is_null()).sum() > _UNDECIDED_SHARE * events.sum()).over(_SERIES)
    is_one_sided = (dimension == "serious") | (dimension.is_in(YES_NO_DIMENSIONS) & (distinct == 1))
    is_undecided = pl.col("is_undecided")
    return (
        answers.with_columns(is_undecided=lacks_many & is_one_sided, is_answered=distinct > 0)
        .filter("is_answered")
        # The records that name no service would otherwise stand for all services.
        .with_columns(is_undecided | ((pl.col("service") == ALL) & is_undecided.any().over(kind)))
    )


def _undecided_findings(yearly: pl.DataFrame) -> list[Finding]:
    value, events = pl.col("value"), pl.col("events")
    series = (
        yearly.filter("is_undecided")
        .group_by(_SERIES)
        .agg(
            total=events.sum(),
            yes=events.filter(value == "true").sum(),
            undecided=events.filter(value.is_null()).sum(),
        )
        .filter(pl.col("undecided") > 0, pl.col("undecided") < pl.col("total"))
        .sort(_SERIES)
    )
    findings = []
    for network, event_type, service, dimension, total, yes, undecided in series.rows():
        answer, columns = (
            ("serious", "killed and seriously_injured")
            if dimension == "serious"
            else ("on a switch", dimension)
        )
        kind = event_type if service == ALL else f"{service} {event_type}"
        message = (
            f"{network}: {yes:,} of {total:,} {kind} records are known to be {answer}, and {undecided:,} are "
            f"undecided. The records therefore give no {dimension} share. Fill in {columns}, or give the "
            "counts in a table of breakdowns."
        )
        findings.append(
            Finding("share_undecided", message, "breakdowns", "events", network, None, event_type, service)
        )
    return findings
