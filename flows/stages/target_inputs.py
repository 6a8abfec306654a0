"""What the safety targets are assessed from."""

import polars as pl

from ...domain.settings.targets import TargetSettings
from ...domain.vocabulary import ALL
from ...models.targets import AccidentCasualties, Cell, Statistics
from ...models.targets.adopted import with_adopted_rows
from ..runtime.run import Run


def target_settings(run: Run) -> TargetSettings:
    """`[targets]`, with the adopted values of the inputs."""
    settings = run.settings.targets
    if run.is_trial:  # no figure of the false alarms is compared
        settings = settings.model_copy(update={"simulations": 0})
    return with_adopted_rows(settings, run.table("reference_values").to_dicts())


def network_statistics(run: Run) -> list[Statistics]:
    names = sorted({*run.table("casualties")["network"], *run.table("accident_casualties")["network"]})
    if not names:
        return []
    figures = _figures(run).partition_by("network", as_dict=True, include_key=False)
    accidents = run.table("accident_casualties").with_columns(year=pl.col("date").dt.year())
    return [
        Statistics(
            name,
            {Cell(*cell): value for *cell, value, _ in figures[name,].iter_rows()},
            [
                AccidentCasualties(*row)
                for row in accidents.filter(network=name).select(AccidentCasualties._fields).iter_rows()
            ],
            frozenset(Cell(*cell) for *cell, _, basis in figures[name,].iter_rows() if basis != "reported"),
        )
        for name in names
        if (name,) in figures
    ]


def _figures(run: Run) -> pl.DataFrame:
    """A row per network and cell, with its value and basis. Part of a year is no figure for the year."""
    counts = run.table("yearly_counts").filter(service=ALL).with_columns(quantity=pl.lit("events"))
    infrastructure = (
        run.table("infrastructure")
        .unpivot(["track_km", "level_crossings"], index=["network", "year"], variable_name="quantity")
        .with_columns(group=pl.lit(ALL), basis=pl.lit("reported"))
    )
    sources = {
        "casualties": (run.table("yearly_casualties"), "person_category", "people"),
        "traffic": (run.table("yearly_traffic"), "service", "km"),
        "incident_counts": (counts, "event_type", "events"),
        "infrastructure": (infrastructure, "group", "value"),
    }
    return pl.concat(
        (rows.filter(is_partial=False) if "is_partial" in rows.columns else rows).select(
            "network",
            table=pl.lit(table),
            column="quantity",
            group=group,
            year="year",
            value=pl.col(value).cast(pl.Float64),
            basis="basis",
        )
        for table, (rows, group, value) in sources.items()
    ).drop_nulls("value")
