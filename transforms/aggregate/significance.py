"""Which recorded accidents are significant: Directive (EU) 2016/798, Annex I, Appendix, 1.1 to 1.3."""

import polars as pl

from ...domain.errors import Problem
from ...domain.findings import Finding
from ...domain.settings.significance import Significance
from ...domain.vocabulary import ROAD_EVENT
from .condensed import weighted

_CRITERIA = ("killed", "seriously_injured", "damage", "traffic_stop_hours")
# Two letters are a country code, and these countries' records are taken to be in euro without a warning.
_EURO_AREA = "AT BE BG CY DE EE EL ES FI FR HR IE IT LT LU LV MT NL PT SI SK".split()  # noqa: SIM905


def classify(incidents: pl.LazyFrame, rule: Significance) -> pl.LazyFrame:
    """Add `is_significant`. It is null where no threshold is reached but an unknown value might reach one."""
    if not rule.enabled:
        return incidents
    eur_per_unit = pl.col("network").replace_strict(
        rule.eur_per_damage_unit, default=1.0, return_dtype=pl.Float64
    )
    reaches_one = (
        (pl.col("killed") >= rule.killed)
        | (pl.col("seriously_injured") >= rule.seriously_injured)
        | (pl.col("damage") * eur_per_unit >= _damage_threshold(rule))
        | (pl.col("traffic_stop_hours") >= rule.traffic_stop_hours)
    )
    return incidents.with_columns(is_significant=pl.when(_is_classified(rule)).then(reaches_one))


def counted(incidents: pl.LazyFrame, rule: Significance) -> pl.LazyFrame:
    """The records that go into the yearly counts and breakdowns."""
    return incidents.filter(~_is_classified(rule) | pl.col("is_significant")) if rule.enabled else incidents


def unclassifiable(incidents: pl.LazyFrame, rule: Significance) -> list[Problem]:
    """A file that says nothing of consequences would otherwise count as years without an accident."""
    if not rule.enabled:
        return []
    files = (
        incidents.filter(_is_classified(rule))
        .group_by("source_file", "network")
        .agg(is_silent=pl.all_horizontal(pl.col(_CRITERIA).is_null()).all())
        .collect(engine="streaming")
    )
    remedy = "Add one of those columns, or list the networks to classify under [significance] as networks."
    return [
        Problem(
            f"no record of {network} has any of {', '.join(_CRITERIA)}, so none can be classified",
            remedy,
            file,
        )
        for file, network, _ in files.filter("is_silent").sort(pl.all()).rows()
    ]


def significance_findings(incidents: pl.LazyFrame, rule: Significance) -> list[Finding]:
    if not rule.enabled:
        return []
    is_undecided = pl.col("is_significant").is_null()
    networks = (
        weighted(incidents)
        .filter(_is_classified(rule))
        .group_by("network")
        .agg(
            *((pl.col(name).is_null() & is_undecided).any() for name in _CRITERIA),
            records=pl.col("records").sum(),
            undecided=(pl.col("records") * is_undecided).sum(),
            has_damage=pl.col("damage").is_not_null().any(),
        )
        .sort("network")
        .collect(engine="streaming")
    )
    findings = [
        Finding("unused_setting", f"[significance] names {network}, which has no records to classify.")
        for network in sorted({*(rule.networks or ()), *rule.eur_per_damage_unit} - set(networks["network"]))
    ]
    findings += _unindexed_findings(incidents, rule)
    for row in networks.iter_rows(named=True):
        network = row["network"]
        if row["undecided"]:
            message = (
                f"{network}: {row['undecided']:,} of {row['records']:,} records reach no threshold but lack "
                f"{' or '.join(name for name in _CRITERIA if row[name])}. They are not counted, so "
                "the counts of significant accidents may be too low."
            )
            findings.append(Finding("significance_unknown", message, "incident_counts", "events", network))
        if row["has_damage"] and network not in (*_EURO_AREA, *rule.eur_per_damage_unit):
            message = (
                f"{network}: damage is taken to be in euro. Give the value of its currency, or 1, "
                "under [significance.eur_per_damage_unit]."
            )
            findings.append(Finding("currency_assumed", message, "incident_counts", "events", network))
    return findings


def _damage_threshold(rule: Significance) -> pl.Expr:
    """A value of the index holds until the next. The first also serves the years before it."""
    by_year = rule.damage_eur_by_year
    if not by_year:
        return pl.lit(rule.damage_eur)
    first, last = min(by_year), max(by_year)
    held = {year: by_year[max(item for item in by_year if item <= year)] for year in range(first, last + 1)}
    return pl.col("date").dt.year().clip(first, last).replace_strict(held, return_dtype=pl.Float64)


def _unindexed_findings(incidents: pl.LazyFrame, rule: Significance) -> list[Finding]:
    if not rule.damage_index:
        return []
    years = (
        incidents.filter(_is_classified(rule), pl.col("damage").is_not_null())
        .select("network", year=pl.col("date").dt.year())
        .unique()
        .filter(~pl.col("year").is_in(list(rule.damage_index)))
        .group_by("network")
        .agg(pl.col("year").sort().cast(pl.String).str.join(", "))
        .sort("network")
        .collect(engine="streaming")
    )
    return [
        Finding(
            "damage_index_lacks_year",
            f"{network}: damage_index has no value for {listed}. The nearest earlier value was used, or "
            "else the first. Add these years, so that inflation does not pass for a trend.",
            "incident_counts",
            "events",
            network,
        )
        for network, listed in years.rows()
    ]


def _is_classified(rule: Significance) -> pl.Expr:
    is_rail = pl.col("event_type") != ROAD_EVENT
    return is_rail if rule.networks is None else is_rail & pl.col("network").is_in(list(rule.networks))
