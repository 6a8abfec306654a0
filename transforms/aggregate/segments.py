"""Yearly counts of records by operator and type of track, each with its traffic.

A segment has a count in the years in which its network has a count of records, by the same rules.
"""

from collections.abc import Callable

import polars as pl

from ...domain.findings import Finding
from ...domain.text import year_spans
from ...domain.vocabulary import ALL, ROAD_EVENT
from .condensed import events_by_year
from .segment_traffic import SPLITS, TRAFFIC_KEY, filled, segment_exposure
from .yearly import yearly_traffic

_CELL = ["network", "event_type", "service", "year"]
_KEY = ["network", "event_type", "service", *SPLITS, "year"]
_YEARLY_SEGMENTS = {
    **dict.fromkeys(_KEY[:-1], pl.String),
    **dict.fromkeys(["year", "events"], pl.Int64),
    "exposure_km": pl.Float64,
    "is_partial": pl.Boolean,
}
_UNNAMED_SHARE, _UNNAMED_RECORDS = 0.1, 1  # with more records unnamed, a year's segments are too low to use
_EXPECTED_WITHOUT_RECORD = 30  # accidents at the rate of the other operators; none at all is then no chance
_FORM_54 = "FRA Form 54"


def segment_tables(
    incidents: pl.LazyFrame, from_records: pl.DataFrame, table: Callable[[str], pl.DataFrame]
) -> tuple[pl.DataFrame, pl.DataFrame, list[Finding]]:
    """`yearly_segments`, `networks_with_yards` and the findings. `table` gives a table of the refresh."""
    tally, reported = tally_segments(incidents), table("segment_traffic")
    yards = networks_with_yards(tally, reported, table("record_coverage"), table("source_files"))
    if reported.is_empty() and not _with_names(tally, "track_type"):
        return pl.DataFrame(schema=_YEARLY_SEGMENTS), yards, []
    origins = table("value_origins")
    exposure = segment_exposure(reported, yearly_traffic(table("traffic"), origins), origins, tally)
    return yearly_segments(tally, from_records, exposure), yards, segment_findings(tally, exposure)


def tally_segments(incidents: pl.LazyFrame) -> pl.DataFrame:
    """The rail accidents of each segment and year. Here `all` stands for a record that names none."""
    tally = events_by_year(incidents.filter(pl.col("event_type") != ROAD_EVENT), *SPLITS)
    return tally.with_columns(pl.col(SPLITS).fill_null(ALL))


def yearly_segments(tally: pl.DataFrame, from_records: pl.DataFrame, exposure: pl.DataFrame) -> pl.DataFrame:
    """`from_records` has the yearly counts of the same records. A segment without a record has a zero.

    That holds only where the records name their operator or track. A segment without traffic has no rate, so
    it gets a row only for the network's main and other track.
    """
    covered = from_records.filter(pl.col("event_type") != ROAD_EVENT).select(
        *_CELL, "is_partial", total="events"
    )
    totals = _with_totals(_with_totals(tally, "event_type"), "service")
    for name in SPLITS:
        covered = covered.join(_naming(totals, name), on=_CELL, how="left").with_columns(
            pl.col(f"{name}_unnamed").fill_null(0),
            pl.col("network").is_in(_with_names(tally, name)).alias(f"has_{name}"),
        )
    counts = _with_totals(_with_totals(totals, "operator"), "track_type")
    tracks = (
        covered.select("network", "service", "year")
        .unique()
        .join(pl.DataFrame({"operator": ALL, "track_type": ["main", "other"]}), how="cross")
    )
    segments = filled(exposure, tracks.select(*TRAFFIC_KEY, km=pl.lit(None, pl.Float64), is_partial=False))

    def lacks_names(name: str) -> pl.Expr:
        spare = pl.max_horizontal(_UNNAMED_SHARE * pl.col("total"), _UNNAMED_RECORDS)
        return (pl.col(name) != ALL) & (pl.col(f"{name}_unnamed") > spare)

    strangers = _unmatched_operators(tally, exposure).filter("is_doubtful").select("network", "operator")
    return (
        segments.join(strangers, on=strangers.columns, how="anti")
        .join(covered, on=["network", "service", "year"], suffix="_count")
        .filter((pl.col(name) == ALL) | pl.col(f"has_{name}") for name in SPLITS)
        .join(counts, on=_KEY, how="left")
        .select(
            *_KEY,
            pl.col("events").fill_null(0),
            exposure_km="km",
            is_partial=pl.any_horizontal("is_partial", "is_partial_count", *map(lacks_names, SPLITS)),
        )
        .sort(_KEY)
    )


def segment_findings(tally: pl.DataFrame, exposure: pl.DataFrame) -> list[Finding]:
    """Records that name no operator or track where others do, and traffic that no record matches."""
    findings = []
    for name, word in zip(SPLITS, ("operator", "type of track"), strict=True):
        with_traffic = exposure.filter(pl.col(name) != ALL)["network"].unique().to_list()
        # Without the operators' traffic there are no rates that an unnamed operator could lower.
        with_records = _with_names(tally, name) if name == "track_type" else []
        unnamed = pl.col("events").filter(pl.col(name) == ALL)
        networks = (
            tally.filter(pl.col("network").is_in([*with_records, *with_traffic]))
            .group_by("network")
            .agg(
                unnamed=unnamed.sum(),
                records=pl.col("events").sum(),
                years=pl.col("year").filter(pl.col(name) == ALL).unique().sort(),
            )
            .filter(pl.col("unnamed") > 0)
        )
        for network, count, records, years in networks.sort("network").rows():
            message = (
                f"{network}: {count:,} of {records:,} records name no {word} ({year_spans(years)}). "
                f"They count only under all, so the rates by {word} may be too low. Those rates leave out a "
                f"year in which more than {_UNNAMED_SHARE:.0%} of the records name none."
            )
            findings.append(Finding(f"unknown_{name}", message, "incidents", name, network))
    doubtful = _unmatched_operators(tally, exposure).filter("is_doubtful")
    for network, names in doubtful.group_by("network").agg(pl.col("operator").sort()).sort("network").rows():
        more = f" and {len(names) - 10:,} more" if len(names) > 10 else ""
        message = (
            f"{network}: no record names the operator {', '.join(names[:10])}{more}, although so much "
            "traffic should have accidents, or a record has nearly the same name. No rate is given. "
            "Spell each operator in the same way in the records and in the traffic."
        )
        findings.append(Finding("operator_without_records", message, "segment_traffic", "operator", network))
    return findings


def networks_with_yards(
    tally: pl.DataFrame, reported: pl.DataFrame, coverage: pl.DataFrame, files: pl.DataFrame
) -> pl.DataFrame:
    """`reported` is `segment_traffic`, and `files` is `source_files`. Form 54 covers every type of track."""
    if tally.is_empty() and reported.is_empty() and coverage.is_empty():
        return pl.DataFrame(schema={"network": pl.String, "basis": pl.String})
    forms = files.filter(pl.col("dialect").str.json_path_match("$.layout").str.starts_with(_FORM_54))
    bases = {
        "records": tally.filter(track_type="other"),
        "traffic": reported.filter(track_type="other").drop_nulls("train_km"),
        "layout": coverage.filter(pl.col("source_file").is_in(forms["path"].to_list())),
    }
    found = pl.concat(rows.select("network").with_columns(basis=pl.lit(name)) for name, rows in bases.items())
    # A Form 54 that was filtered to main line has no yards.
    only_main = (
        tally.group_by("network").agg(is_main=(pl.col("track_type") == "main").all()).filter("is_main")
    )
    is_filtered = (pl.col("basis") == "layout") & pl.col("network").is_in(only_main["network"].to_list())
    return found.filter(~is_filtered).unique("network", keep="first").sort("network")


def _with_names(tally: pl.DataFrame, name: str) -> list[str]:
    return tally.filter(pl.col(name) != ALL)["network"].unique().to_list()


def _with_totals(counts: pl.DataFrame, over: str) -> pl.DataFrame:
    """Here `all` starts as the records that name no part, and ends as the total."""
    totals = counts.with_columns(pl.lit(ALL).alias(over)).group_by(_KEY).agg(pl.col("events").sum())
    return pl.concat([counts.filter(pl.col(over) != ALL), totals])


def _naming(counts: pl.DataFrame, name: str) -> pl.DataFrame:
    return (
        counts.filter(pl.col(name) == ALL)
        .group_by(_CELL)
        .agg(pl.col("events").sum().alias(f"{name}_unnamed"))
    )


def _unmatched_operators(tally: pl.DataFrame, exposure: pl.DataFrame) -> pl.DataFrame:
    """The operators with traffic and no record. A misspelt name would give a large operator a rate near 0."""
    named = tally.filter(pl.col("operator") != ALL)
    km = (
        exposure.filter(pl.col("operator") != ALL)
        .join(named, on=["network", "year"], how="semi")
        .group_by("network", "operator", "year")
        .agg(pl.col("km").max())
        .group_by("network", "operator")
        .agg(pl.col("km").sum())
    )
    records = named.group_by("network", "operator").agg(pl.col("events").sum())
    plain = pl.col("operator").str.to_lowercase().str.replace_all(r"[\W_]", "")
    spare = records.join(km, on=["network", "operator"], how="anti").select(
        "network", plain=plain, is_alike=True
    )
    events, known_km = pl.col("events"), pl.col("km").filter(pl.col("events").is_not_null())
    expected = pl.col("km") * (events.sum() / known_km.sum()).over("network")  # NaN if no name matches
    return (
        km.join(records, on=["network", "operator"], how="left")
        .with_columns(plain=plain, is_large=expected.is_nan() | (expected > _EXPECTED_WITHOUT_RECORD))
        .filter(events.is_null())
        .join(spare.unique(), on=["network", "plain"], how="left")
        .with_columns(is_doubtful=pl.col("is_large") | pl.col("is_alike").is_not_null())
    )
