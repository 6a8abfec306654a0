"""The figures that a network's latest verdicts lack, as a workbook to fill in and put in `inputs/`."""

from pathlib import Path

import polars as pl

from ...domain.tables import INPUT_TABLES
from ...domain.text import file_name
from ...sql.snapshot import Snapshot
from .sheets import Sheet, write_sheets

FOLDER = "missing"
_ITEM_COLUMNS = {
    "casualties": "person_category",
    "traffic": "service",
    "incident_counts": "event_type",
    "reference_values": "measure",
}


def write_missing_figures(snapshot: Snapshot, folder: Path) -> None:
    """Each sheet is an input table. A cell that stays empty is missing, so it displaces no known figure."""
    created = snapshot.refresh()["finished_at"]
    missing = snapshot.table("missing_figures")
    for (network,), rows in missing.partition_by("network", as_dict=True).items():
        sheets = [
            Sheet(name, "", _template(name, own))
            for (name,), own in rows.partition_by("table_name", as_dict=True).items()
        ]
        (folder / FOLDER).mkdir(parents=True, exist_ok=True)
        name = file_name(network, missing["network"].unique())
        write_sheets(folder / FOLDER / f"{name}.xlsx", sheets, "Missing figures", created)


def _template(name: str, rows: pl.DataFrame) -> pl.DataFrame:
    table = INPUT_TABLES[name]
    rows = rows.rename({"item": _ITEM_COLUMNS[name]}) if name in _ITEM_COLUMNS else rows
    key = [column for column in table.key if column in rows.columns]
    blank = [
        column.name
        for column in table.columns
        if column.name not in key and (not column.optional or column.name in rows["column_name"])
    ]
    keys = rows.select(key).unique().sort(key)
    keys = keys.with_columns(pl.lit(None, pl.Float64).alias(column) for column in blank)
    return keys.with_columns(source=pl.lit(None, pl.String)) if name == "reference_values" else keys
