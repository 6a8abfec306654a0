"""Changes to the data that results are computed from, split into new years and revised years.

A year is new if the old table had no complete figure for that network in it. A network that is new has only
new years.
"""

from collections.abc import Mapping, Sequence

import polars as pl

from ...domain.tables import FIRST_YEAR
from .comparison import Step

Tables = Mapping[str, pl.DataFrame]

# For each table: the columns that name a value within a network and year, and the columns of values.
_LAYOUTS = {
    "yearly_counts": (("event_type", "service"), ("events",)),
    "yearly_traffic": (("quantity", "service"), ("km",)),
    "yearly_segments": (("event_type", "service", "operator", "track_type"), ("events", "exposure_km")),
    "yearly_casualties": (("quantity", "person_category"), ("people",)),
    "infrastructure": ((), ("track_km", "level_crossings")),
    "accident_casualties": (("incident_id", "person_category"), ("killed", "seriously_injured")),
    "indicators": (("indicator",), ("value",)),
    "breakdowns": (("event_type", "service", "dimension", "value", "first_year"), ("events",)),
}
DATA_TABLES = tuple(_LAYOUTS)
_PERIOD = ("network", "event_type", "service", "dimension")  # a breakdown is extended as a whole
_PLACE = ("network", "year", "item")
_CHANGES = {
    "table": pl.String,
    "network": pl.String,
    "year": pl.Int64,
    "item": pl.String,
    "old": pl.Float64,
    "new": pl.Float64,
    "cause": pl.String,
}


def changed_inputs(old: Tables, new: Tables) -> pl.DataFrame:
    """One row per value that differs: table, network, year, item, old, new, cause. Missing is null."""
    frames = [
        _changed_adopted_values(old[name], new[name])
        if name == "reference_values"
        else _changed_values(name, old[name], new[name])
        for name in (*DATA_TABLES, *old.keys() & {"reference_values"})
        if not old[name].equals(new[name])
    ]
    return pl.concat(frames).sort("table", *_PLACE) if frames else pl.DataFrame(schema=_CHANGES)


def _changed_values(name: str, old: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
    marked = _marked(name, old, new)
    if name == "breakdowns":  # the totals of a period that has grown give way to the new ones
        old = old.join(marked.filter("is_new"), on=(*_PERIOD, "first_year"), how="anti")
    before, after = _cells(name, old.with_columns(is_new=False)), _cells(name, marked)
    both = before.join(after, on=_PLACE, how="full", coalesce=True, suffix="_after")
    return both.filter(
        pl.col("amount").ne_missing(pl.col("amount_after"))
        | (pl.col("is_partial") != pl.col("is_partial_after"))
    ).select(
        pl.lit(name).alias("table"),
        *_PLACE,
        old="amount",
        new="amount_after",
        cause=pl.when("is_new_after").then(pl.lit("new_years")).otherwise(pl.lit("revised_years")),
    )


def _changed_adopted_values(old: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
    """They belong to no year of data. A value with other years counts as another value."""
    first, last = pl.col("first_year"), pl.col("last_year")
    item = pl.concat_str(
        pl.format("measure {}", "measure"),
        pl.when(first > FIRST_YEAR).then(pl.format("from {}", first)),
        pl.format("to {}", last),
        separator=" ",
        ignore_nulls=True,
    )
    both = old.select("network", item=item, old="value").join(
        new.select("network", item=item, new="value"), on=["network", "item"], how="full", coalesce=True
    )
    return both.filter(pl.col("old").ne_missing(pl.col("new"))).select(
        pl.lit("reference_values").alias("table"),
        "network",
        pl.lit(None, pl.Int64).alias("year"),
        "item",
        "old",
        "new",
        cause=pl.lit("adopted_values"),
    )


def explained_inputs(old: Tables, steps: Sequence[Step]) -> pl.DataFrame:
    """`changed_inputs`, with what other settings or software made of the old files put down to those."""
    changes = changed_inputs(old, steps[-1].tables)
    key = ("table", *_PLACE, "new")
    for before, step in zip([old, *(step.tables for step in steps)], steps, strict=False):
        if changes.height and not {"adopted_values", "revised_years", "new_years"} & set(step.causes):
            made = changed_inputs(before, step.tables).select(*key, made=pl.lit(step.causes[0]))
            changes = changes.join(made, on=key, how="left", nulls_equal=True, maintain_order="left")
            changes = changes.with_columns(cause=pl.coalesce("made", "cause")).drop("made")
    return changes


def without_new_years(old: Tables, new: Tables) -> dict[str, pl.DataFrame]:
    """The new tables as they would be with the revisions alone."""
    tables = {}
    for name in DATA_TABLES:
        marked = _marked(name, old[name], new[name])
        tables[name] = marked.filter(~pl.col("is_new")).drop("is_new")
        if name == "breakdowns":
            grown = marked.filter("is_new").select(*_PERIOD, "first_year")
            tables[name] = pl.concat([tables[name], old[name].join(grown, on=grown.columns, how="semi")])
    return tables


def _marked(name: str, old: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
    """The new rows, with `is_new` for those of a new year."""
    keys = [*(_PERIOD if name == "breakdowns" else ["network"]), "_year"]
    known = old.filter(~_is_partial(old)).with_columns(_year=_year(old)).select(keys).unique()
    marked = new.with_columns(_year=_year(new)).join(known.with_columns(is_new=False), on=keys, how="left")
    return marked.with_columns(pl.col("is_new").fill_null(True)).drop("_year")


def _cells(name: str, rows: pl.DataFrame) -> pl.DataFrame:
    labels, values = _LAYOUTS[name]
    if "basis" in rows.columns:  # a sum of parts changes with them, and would only repeat them
        rows = rows.filter(pl.col("basis") != "parts")
    cells = (
        rows.select(
            "network",
            year=_year(rows),
            item=pl.concat_str(*labels, *([pl.lit(value)] if len(values) > 1 else []), separator=", "),
            amount=pl.col(value).cast(pl.Float64),
            is_partial=_is_partial(rows),
            is_new="is_new",
        )
        for value in values
    )
    known = pl.concat(cells).drop_nulls("amount")
    if name == "breakdowns":  # each file of records has rows of its own, which add up
        return known.group_by(*_PLACE, "is_partial", "is_new").agg(pl.col("amount").sum())
    return known


def _year(rows: pl.DataFrame) -> pl.Expr:
    if "date" in rows.columns:
        return pl.col("date").dt.year().cast(pl.Int64)
    return pl.col("year" if "year" in rows.columns else "last_year")


def _is_partial(rows: pl.DataFrame) -> pl.Expr:
    return pl.col("is_partial") if "is_partial" in rows.columns else pl.lit(False)
