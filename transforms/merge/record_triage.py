"""Which records need a closer look. The others, which may be many millions, stay on the disk.

A record needs one if it breaks a rule, if a correction names it, or if another has its key.
Where very many share a key, the exact copies among them are left out without one.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from ...domain.settings.corrections import Correction
from ...domain.tables import InputTable
from ..check.rules import rules_of
from ..read.frames import hashes_shared, key_hash
from ..read.reading import Reading
from ..read.spill import scan
from .copies import COPY, SETTLED, TAKEN, record_fates
from .corrections import is_named

MOST_SHARED_KEYS = 100_000  # that are all compared in memory


@dataclass(frozen=True)
class TriagedRecords:
    reading: Reading  # with the records that need a closer look as its `rows`
    taken: pl.Series  # their positions in its batches
    is_settled: pl.Series | None = None  # for each position, if exact copies are left out too

    @property
    def settled(self) -> pl.LazyFrame:
        """The other records, which go into the warehouse as they are."""
        return (
            self.not_taken if self.is_settled is None else scan(self.reading.batches).filter(self.is_settled)
        )

    @property
    def not_taken(self) -> pl.LazyFrame:
        """The settled records, and the exact copies that are left out."""
        return _with_positions(self.reading).filter(~_is_at(self.taken)).drop("position")

    @property
    def digest(self) -> str:
        """Of `settled`, given that each batch is named by its own hash."""
        names = " ".join(path.name for path in self.reading.batches)
        marks = self.taken.to_numpy() if self.is_settled is None else np.packbits(self.is_settled.to_numpy())
        return hashlib.sha256(f"{names} {marks.dtype}".encode() + marks.tobytes()).hexdigest()


def triage_records(
    table: InputTable,
    readings: Mapping[int, Reading],
    corrections: Sequence[Correction],
    priorities: Mapping[int, int] | None = None,
) -> dict[int, TriagedRecords]:
    """Exact copies are left out only with the `priorities` of the readings, which decide the copy to keep."""
    if not readings:
        return {}
    is_special = pl.any_horizontal(
        *(rule.is_broken for rule in rules_of(table)),
        *(is_named(correction) for correction in corrections if correction.table == table.name),
    ).fill_null(False)
    hashes = [scan(reading.batches).select(key_hash(table)) for reading in readings.values()]
    repeated = hashes_shared(hashes, sum(reading.rows_in_batches for reading in readings.values()))
    if priorities is not None and repeated.len() > MOST_SHARED_KEYS:
        order = sorted(readings, key=lambda number: (-priorities[number], readings[number].file, number))
        fates = record_fates(table, {number: scan(readings[number].batches) for number in order}, is_special)
        return {number: _without_copies(reading, fates[number]) for number, reading in readings.items()}
    is_taken = is_special | key_hash(table).is_in(repeated.implode())
    return {number: _triaged(reading, is_taken) for number, reading in readings.items()}


def _triaged(reading: Reading, is_taken: pl.Expr) -> TriagedRecords:
    rows = _with_positions(reading).filter(is_taken).collect(engine="streaming")
    left = reading.rows_in_batches - rows.height
    return TriagedRecords(
        replace(reading, rows=rows.drop("position"), rows_in_batches=left), rows["position"]
    )


def _without_copies(reading: Reading, fates: np.ndarray) -> TriagedRecords:
    triaged = _triaged(reading, _is_at(pl.Series(np.flatnonzero(fates == TAKEN)).cast(pl.get_index_type())))
    if COPY not in fates:
        return triaged
    is_settled = pl.Series(fates == SETTLED)
    return TriagedRecords(
        replace(triaged.reading, rows_in_batches=int(is_settled.sum())), triaged.taken, is_settled
    )


def _with_positions(reading: Reading) -> pl.LazyFrame:
    return scan(reading.batches).with_row_index("position")


def _is_at(positions: pl.Series) -> pl.Expr:
    return pl.col("position").is_in(positions.implode())
