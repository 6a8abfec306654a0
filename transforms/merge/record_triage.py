"""Which records need a closer look. The others, which may be many millions, stay on the disk.

A record needs one if it breaks a rule, if a correction names it, or if another has its key.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from ...domain.settings.corrections import Correction
from ...domain.tables import InputTable
from ..check.rules import rules_of
from ..read.frames import hashes_shared, key_hash, scan
from ..read.reading import Reading
from .corrections import is_named


@dataclass(frozen=True)
class TriagedRecords:
    reading: Reading  # with the records that need a closer look as its `rows`
    taken: pl.Series  # their positions in its batches

    @property
    def settled(self) -> pl.LazyFrame:
        """The other records, which go into the warehouse as they are."""
        return _with_positions(self.reading).filter(~_is_at(self.taken)).drop("position")

    @property
    def digest(self) -> str:
        """Of `settled`, given that each batch is named by its own hash."""
        names = " ".join(path.name for path in self.reading.batches)
        return hashlib.sha256(names.encode() + self.taken.to_numpy().tobytes()).hexdigest()


def triage_records(
    table: InputTable, readings: Mapping[int, Reading], corrections: Sequence[Correction]
) -> dict[int, TriagedRecords]:
    is_special = pl.any_horizontal(
        *(rule.is_broken for rule in rules_of(table)),
        *(is_named(correction) for correction in corrections if correction.table == table.name),
    ).fill_null(False)
    hashes = [scan(reading.batches).select(key_hash(table)) for reading in readings.values()]
    repeated = hashes_shared(hashes, sum(reading.rows_in_batches for reading in readings.values()))
    is_taken = is_special | key_hash(table).is_in(repeated.implode())
    return {number: _triaged(reading, is_taken) for number, reading in readings.items()}


def _triaged(reading: Reading, is_taken: pl.Expr) -> TriagedRecords:
    rows = _with_positions(reading).filter(is_taken).collect(engine="streaming")
    left = reading.rows_in_batches - rows.height
    return TriagedRecords(
        replace(reading, rows=rows.drop("position"), rows_in_batches=left), rows["position"]
    )


def _with_positions(reading: Reading) -> pl.LazyFrame:
    return scan(reading.batches).with_row_index("position")


def _is_at(positions: pl.Series) -> pl.Expr:
    return pl.col("position").is_in(positions.implode())
