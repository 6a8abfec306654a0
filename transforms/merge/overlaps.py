"""Files that list the same accidents under different identifiers."""

from collections.abc import Sequence

import polars as pl

from ...domain.errors import Problem
from ..read.publishers.form54_extracts import NO_KEY
from ..read.reading import Reading
from ..read.spill import scan

_KEY = ["network", "incident_id"]


def overlapping_extracts(readings: Sequence[Reading]) -> list[Problem]:
    """A Form 54 extract without its key gives most accidents the names of a full file, but not all.

    A shared name shows that two files overlap. The extract's other accidents of that year would count twice.
    """
    keyless = {item.file for item in readings if any(found.code == NO_KEY for found in item.findings)}
    records = [item for item in readings if item.table == "incidents"]
    full = [_named(item) for item in records if item.file not in keyless] if keyless else []
    problems = []
    for extract in (item for item in records if full and item.file in keyless):
        rivals = pl.concat(full).select(*_KEY, rival="source_file")
        years = (
            _named(extract)
            .join(rivals, on=_KEY, how="left")
            .filter(pl.col("rival").has_nulls().over("year"))
            .drop_nulls("rival")
            .select("year", "rival")
            .unique()
            .sort(pl.all())
            .collect()
        )
        if years.height:
            year, rival = years.row(0)
            message = (
                f"this extract of Form 54 has no incident key, and {rival} lists the same accidents of "
                f"{year}. Some have another name there, and would count twice"
            )
            remedy = (
                "Take the extract out of inputs/, or limit it to the days that no other file covers, with "
                "years in its [[sources]] entry."
            )
            problems.append(Problem(message, remedy, extract.file))
    return problems


def _named(reading: Reading) -> pl.LazyFrame:
    rows = scan(reading.batches) if reading.batches else reading.rows.lazy()
    return rows.select(*_KEY, "source_file", year=pl.col("date").dt.year())
