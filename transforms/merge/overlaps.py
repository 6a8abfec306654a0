"""Files that list the same accidents under different identifiers."""

from collections.abc import Sequence

import polars as pl

from ...domain.errors import Problem
from ..read.publishers.form54_extracts import NO_KEY
from ..read.reading import Reading
from ..read.spill import scan

_KEY = ["network", "incident_id"]
_ROUND_DAMAGE = 500
_SHARE_BY_CHANCE = 0.01  # of the pairs of accidents with one day and type; a guess on the high side
_REMEDY = (
    "Take the extract out of inputs/, or limit it to the days that no other file covers, with "
    "years in its [[sources]] entry."
)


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
            problems.append(Problem(message, _REMEDY, extract.file))
    keyless -= {problem.file for problem in problems}
    return problems + (_renamed_accidents(records, keyless) if keyless and len(records) > 1 else [])


def _renamed_accidents(records: Sequence[Reading], keyless: set[str]) -> list[Problem]:
    """Without a shared name, the day, the type and the total damage show that two files list one accident."""
    rows = pl.concat(map(_named, records))
    own = rows.filter(pl.col("source_file").is_in(keyless))
    rows = rows.join(own, "network", "semi").filter(pl.col("source_file").n_unique().over(_KEY) == 1)
    file, rival, damage = pl.col("source_file"), pl.col("source_file_right"), pl.col("damage")
    is_elsewhere = (pl.col("location") != pl.col("location_right")).fill_null(False)
    is_same = (damage == pl.col("damage_right")) & (damage > 0)
    is_same &= ~(is_elsewhere & (damage % _ROUND_DAMAGE == 0))
    pairs = (
        rows.filter(file.is_in(keyless))
        .join(rows, ["network", "date", "event_type"])
        .filter((file < rival) | ~rival.is_in(keyless))
        .group_by(file, rival)
        .agg(count=is_same.sum(), day=pl.col("date").filter(is_same).min(), pairs=pl.len())
        .filter(pl.col("count") > _SHARE_BY_CHANCE * pl.col("pairs"))
        .sort(file, rival)
    )
    return [
        Problem(
            f"this extract of Form 54 has no incident key, and {other} lists {count:,} of its accidents "
            f"under another name, such as one on {day}. They have the same day, type and damage, and would "
            "count twice",
            f"{_REMEDY} If these are different accidents, join the two files into one.",
            extract,
        )
        for extract, other, count, day, _ in pairs.collect().rows()
    ]


def _named(reading: Reading) -> pl.LazyFrame:
    rows = scan(reading.batches) if reading.batches else reading.rows.lazy()
    return rows.select(
        *_KEY, "source_file", "date", "event_type", "damage", "location", year=pl.col("date").dt.year()
    )
