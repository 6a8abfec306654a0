"""Single accidents to yearly counts and to breakdowns."""

import polars as pl

from ...domain.findings import Finding
from ...domain.tables import INPUT_TABLES
from ...domain.vocabulary import ALL, RAIL_EVENT_TYPES, ROAD_EVENT, YES_NO_DIMENSIONS
from ..read.canonical import as_label
from ..read.frames import grouped, stack
from .condensed import weighted
from .coverage import TOO_MANY_OF_ONE_TYPE, covered_years

_CELL = ["network", "year", "event_type", "service"]
_SERIES = ["network", "event_type", "service", "dimension"]
_WHOLE = {"event_type": RAIL_EVENT_TYPES, "service": ("passenger", "freight")}
_UNKNOWN = "unknown"
_UNDECIDED_SHARE = 0.1  # leaving out so few records raises a share by a ninth at most


def count_records(incidents: pl.LazyFrame, coverage: pl.DataFrame) -> pl.DataFrame:
    """Events per year, with the `all` totals.

    A covered year without a record is a zero. Records in a year that no file covers make a partial year.
    """
    counted = _counted(incidents)
    cells = counted.join(covered_years(coverage), on=_CELL, how="full", coalesce=True).select(
        *_CELL, pl.col("events").fill_null(0), pl.col("is_partial").fill_null(True)
    )
    cells = _with_total(cells, "service", coverage)
    is_road = pl.col("event_type") == ROAD_EVENT
    rail = _with_total(cells.filter(~is_road), "event_type", coverage)
    return pl.concat([rail, cells.filter(is_road)]).sort(_CELL)


def _counted(incidents: pl.LazyFrame, *details: str | pl.Expr) -> pl.DataFrame:
    """One pass over the records, which may be millions; all else works on its few rows."""
    year = pl.col("date").dt.year().cast(pl.Int64).alias("year")
    keys = ["network", "event_type", "service", *details, year]
    return grouped(weighted(incidents), keys, events=pl.col("records").sum())


def _with_total(cells: pl.DataFrame, over: str, coverage: pl.DataFrame) -> pl.DataFrame:
    """Here `all` starts as the records that do not say which part they belong to, and ends as the total.

    A total needs a file that covers `all`, or every part that the network's records have in any year.
    Lists of one part each make a total only if no part is lacking: level crossings are not all accidents.
    """
    others = [name for name in _CELL if name != over]
    is_part, is_whole = pl.col(over) != ALL, ~pl.col("is_partial")
    parts = pl.col(over).filter(is_part).n_unique().over(name for name in others if name != "year")

    def has_all(is_counted: pl.Expr) -> pl.Expr:
        found, needed = (is_part & is_counted).sum(), pl.col("parts").first()
        is_complete = (pl.col(over).is_in(_WHOLE[over]) & is_counted).sum() == len(_WHOLE[over])
        is_enough = is_complete | pl.col("is_general").any() | (pl.col(over) == "road").all()
        return (~is_part & is_counted).any() | ((found == needed) & (needed > 0) & is_enough)

    totals = (
        cells.with_columns(
            parts=parts, is_general=pl.col("network").is_in(_with_general_list(cells, coverage, over))
        )
        .group_by(others)
        .agg(pl.col("events").sum(), is_partial=~has_all(is_whole), is_known=has_all(pl.lit(True)))
        .filter("is_known")
        .with_columns(pl.lit(ALL).alias(over))
    )
    return pl.concat([cells.filter(is_part), totals.select(cells.columns)])


def _with_general_list(cells: pl.DataFrame, coverage: pl.DataFrame, over: str) -> list[str]:
    """The networks with a file that covers several parts. A few records of one year may have just one."""
    is_one_year = (pl.col("first_year").min() == pl.col("last_year").max()).over("network")
    if over == "event_type":
        sizes = cells.group_by("network", "service").agg(pl.col("events").sum())
        large = sizes.filter(pl.col("events") >= TOO_MANY_OF_ONE_TYPE)["network"]
        is_one_year &= ~pl.col("network").is_in(large.implode())
    has_several = pl.col(over).n_unique().over("network", "source_file") > 1
    return coverage.filter(is_one_year | has_several)["network"].unique().to_list()


def derive_breakdowns(incidents: pl.LazyFrame, reported: pl.DataFrame) -> pl.DataFrame:
    """Rows of `breakdowns` from records, for the years that no reported breakdown covers."""
    return breakdowns_with_findings(incidents, reported)[0]


def breakdowns_with_findings(
    incidents: pl.LazyFrame, reported: pl.DataFrame
) -> tuple[pl.DataFrame, list[Finding]]:
    """The same, and a finding for each series whose few answers give no share."""
    reported_years = reported.select(
        *_SERIES, year=pl.int_ranges("first_year", pl.col("last_year") + 1)
    ).explode("year")
    yearly = _judged(_answers(incidents).join(reported_years, on=[*_SERIES, "year"], how="anti"))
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


def _answers(incidents: pl.LazyFrame) -> pl.DataFrame:
    """Events by year, dimension and value, which is null if unknown. A file without the column has no row."""
    is_serious = (pl.col("killed") > 0) | (pl.col("seriously_injured") > 0)
    has_casualties = pl.col("killed").is_not_null() | pl.col("seriously_injured").is_not_null()
    details = ["cause", "on_switch", "fire_origin", "train_class"]
    kinds = _counted(
        incidents,
        "source_file",
        *details,
        is_serious.alias("serious"),
        has_casualties.alias("has_casualties"),
    )
    is_on_switch = (pl.col("event_type") == "derailment") & pl.col("on_switch").fill_null(False)
    frames = []
    for name in (*details, "serious"):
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
    return pl.concat(frames)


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
