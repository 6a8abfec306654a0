"""Findings on financial years that meet calendar years."""

import calendar
from collections import defaultdict
from collections.abc import Iterable

import polars as pl

from ...domain.findings import Finding
from ...domain.tables import INPUT_TABLES
from ...domain.text import some_of
from ..read.mapping.years import UNKNOWN_START
from ..read.reading import Reading
from ..read.spill import scan

_CALENDAR = "1"


def mixed_years(readings: Iterable[Reading]) -> list[Finding]:
    """One for each network whose files start their years in different months."""
    dated = [item for item in readings if item.table in INPUT_TABLES and item.table != "reference_values"]
    if not any("year_start_month" in reading.dialect for reading in dated):
        return []
    files: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for reading in dated:
        rows = scan(reading.batches) if reading.batches else reading.rows.lazy()
        for network in rows.select(pl.col("network").drop_nulls().unique()).collect().to_series():
            for start in reading.dialect.get("year_start_month", _CALENDAR).split(" / "):
                files[network][start].add(reading.file)
    return [
        Finding(
            "mixed_years",
            f"{network} has "
            + ", and ".join(
                f"{_named(start)} in {some_of(sorted(starts[start]), 3)}" for start in sorted(starts)
            )
            + ". Figures of the same year cover different months, so a rate or trend that uses both is "
            "approximate. Use files with one kind of year, or correct year_start_month under [[sources]].",
            network=network,
        )
        for network, starts in sorted(files.items())
        if len(starts) > 1
    ]


def _named(start: str) -> str:
    if start in (_CALENDAR, UNKNOWN_START):
        return "calendar years" if start == _CALENDAR else "financial years"
    return f"financial years from {calendar.month_name[int(start)]}"
