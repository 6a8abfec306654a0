"""The indicators that follow from the yearly tables and the records. Part of a year gives none."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from ...domain.settings.quality import Significance
from ...domain.vocabulary import ALL, RAIL_EVENT_TYPES
from .catalogue import ACCIDENTS, PERSONS, QUANTITIES

UNTESTED = "Counted from records that were not tested against the thresholds of a significant accident."
_TRAFFIC = {
    ("train_km", ALL): "train_km",
    ("train_km", "passenger"): "passenger_train_km",
    ("train_km", "freight"): "freight_train_km",
    ("passenger_km", ALL): "passenger_km",
}


class Figure(NamedTuple):
    network: str
    year: int
    indicator: str
    value: float
    note: str | None = None


def from_yearly_tables(
    counts: pl.DataFrame,
    casualties: pl.DataFrame,
    traffic: pl.DataFrame,
    infrastructure: pl.DataFrame,
    rule: Significance,
) -> Iterator[Figure]:
    """Accidents (1.1), casualties by person (1.2), level crossings (6.2), and the traffic (Appendix 7)."""
    recorded = set(counts.filter(basis="records").select("network", "year", "event_type").rows())
    recorded |= {(network, year, ALL) for network, year, kind in recorded if kind in RAIL_EVENT_TYPES}
    for row in _whole_years(counts).iter_rows(named=True):
        # A sum of parts counts records if one of its parts does.
        is_counted = (
            row["basis"] != "reported" and (row["network"], row["year"], row["event_type"]) in recorded
        )
        note = _untested(row["network"], rule) if is_counted else None
        yield Figure(row["network"], row["year"], ACCIDENTS[row["event_type"]], row["events"], note)
    for row in casualties.filter(
        ~pl.col("is_partial"), pl.col("person_category").is_in(list(PERSONS))
    ).iter_rows(named=True):
        yield Figure(
            row["network"], row["year"], PERSONS[row["person_category"]] + row["quantity"], row["people"]
        )
    for row in traffic.filter(~pl.col("is_partial")).iter_rows(named=True):
        if name := _TRAFFIC.get((row["quantity"], row["service"])):
            yield Figure(row["network"], row["year"], name, row["km"])
    for name in ("track_km", "level_crossings"):
        for network, year, value in infrastructure.select("network", "year", name).drop_nulls().rows():
            yield Figure(network, year, name, value)


def from_records(records: pl.LazyFrame, counts: pl.DataFrame, rule: Significance) -> Iterator[Figure]:
    """Casualties by type of accident (1.2) and material damage (5).

    A sum is given only if the year's records are as many as its accidents, and none lacks the figure.
    With a column `records`, each row is the sum of that many accidents.
    """
    count = pl.col("records").sum() if "records" in records.collect_schema() else pl.len()
    columns = (*QUANTITIES, "damage")
    sums = (
        records.filter(pl.col("event_type").is_in(RAIL_EVENT_TYPES))
        .group_by("network", pl.col("date").dt.year().cast(pl.Int64).alias("year"), "event_type")
        .agg(
            count.cast(pl.Int64).alias("records"),
            *(pl.col(name).sum() for name in columns),
            *(pl.col(name).null_count().alias(f"no_{name}") for name in columns),
        )
        .collect(engine="streaming")
    )
    if sums.is_empty() and "records" not in counts["basis"]:
        return
    totals = sums.sort("event_type").group_by("network", "year").agg(pl.exclude("event_type").sum())
    both = pl.concat([sums, totals.with_columns(event_type=pl.lit(ALL))], how="diagonal_relaxed")
    empty_years = _whole_years(counts).filter(event_type=ALL, basis="records", events=0)
    recorded = pl.concat([rows.select("network", "year") for rows in (totals, empty_years)])
    complete = (
        _whole_years(counts)
        .join(recorded, on=["network", "year"], how="semi")
        .join(both, on=["network", "year", "event_type"], how="left")
        .fill_null(0)  # a type without records, which counts only if the year had no such accident
        .filter(pl.col("records") == pl.col("events"))
    )
    for row in complete.iter_rows(named=True):
        network, year, is_total = row["network"], row["year"], row["event_type"] == ALL
        note, kind = _untested(network, rule), "" if is_total else f"_in_{ACCIDENTS[row['event_type']]}"
        yield from (
            Figure(network, year, name + kind, row[name], note)
            for name in QUANTITIES
            if not row[f"no_{name}"]
        )
        # The currency of `damage` is known only where [significance] converts it or compares it with euro.
        eur_per_unit = rule.eur_per_damage_unit.get(network, None if note else 1.0)
        if is_total and eur_per_unit and not row["no_damage"]:
            yield Figure(
                network, year, "cost_of_material_damage", round(row["damage"] * eur_per_unit, 2), note
            )


def by_person_and_type(
    victims: pl.DataFrame, records: pl.LazyFrame, totals: dict[tuple[str, int, str], float]
) -> Iterator[Figure]:
    """Casualties by person and type of accident (1.2), from `accident_casualties`.

    That table may list only the worst accidents. So a split is given only if it adds up to a known total:
    that of its kind of person, or that of all persons.
    """
    persons = [name for name in PERSONS if name != ALL]
    victims = victims.filter(pl.col("person_category").is_in(persons))
    if victims.is_empty():
        return
    kinds = records.select("network", "incident_id", "event_type").filter(
        pl.col("event_type").is_in(RAIL_EVENT_TYPES),
        pl.col("incident_id").is_in(victims["incident_id"].implode()),
    )
    typed = victims.lazy().join(kinds, on=["network", "incident_id"]).collect(engine="streaming")
    for (network, year), rows in typed.group_by("network", pl.col("date").dt.year().alias("year")):
        for quantity in QUANTITIES:
            sums = {
                (person, kind): people
                for person, kind, people in rows.group_by("person_category", "event_type")
                .agg(pl.col(quantity).sum())
                .rows()
            }
            is_whole = sum(sums.values()) == totals.get((network, year, quantity))
            for person in persons:
                name, own = (
                    PERSONS[person] + quantity,
                    {kind: sums.get((person, kind), 0) for kind in RAIL_EVENT_TYPES},
                )
                if is_whole or sum(own.values()) == totals.get((network, year, name)):
                    yield from (
                        Figure(network, year, f"{name}_in_{ACCIDENTS[kind]}", people)
                        for kind, people in own.items()
                    )


def _whole_years(counts: pl.DataFrame) -> pl.DataFrame:
    return counts.filter(~pl.col("is_partial"), pl.col("event_type").is_in(list(ACCIDENTS)), service=ALL)


def _untested(network: str, rule: Significance) -> str | None:
    return None if rule.enabled and (rule.networks is None or network in rule.networks) else UNTESTED
