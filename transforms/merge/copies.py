"""Exact copies among millions of records, as when this year's export repeats last year's.

They are found by their hashes, so that the records stay on the disk. The copy that is kept is the one that
`merge` would keep.
"""

from collections.abc import Mapping

import numpy as np
import polars as pl

from ...domain.tables import InputTable
from ..read.frames import key_hash

SETTLED, TAKEN, COPY = 0, 1, 2
_SHARES = 16  # of the keys, which are compared one share at a time


def record_fates(
    table: InputTable, ranked: Mapping[int, pl.LazyFrame], is_special: pl.Expr
) -> dict[int, np.ndarray]:
    """For each record of each file: `TAKEN` for a closer look, a `COPY` to leave out, or `SETTLED`.

    `ranked` has the files in their order of precedence.
    """
    content = pl.struct(table.column_names).hash()
    marks = {
        number: rows.select("source_row", key=key_hash(table), content=content, is_special=is_special)
        .with_row_index("position")
        .collect(engine="streaming")
        for number, rows in ranked.items()
    }
    fates = {number: np.full(rows.height, SETTLED, np.uint8) for number, rows in marks.items()}
    is_doubtful = (pl.col("is_special").any() | (pl.col("content").min() != pl.col("content").max())).over(
        "key"
    )
    fate = pl.when(is_doubtful).then(TAKEN).when(~pl.col("key").is_first_distinct()).then(COPY)
    for share in range(_SHARES):
        rivals = pl.concat(
            rows.filter(pl.col("key") % _SHARES == share)
            .sort("source_row", maintain_order=True)
            .with_columns(number=number)
            for number, rows in marks.items()
        )
        decided = rivals.select("number", "position", fate=fate).drop_nulls()
        for (number,), rows in decided.group_by("number"):
            fates[number][rows["position"].to_numpy()] = rows["fate"].to_numpy()
    return fates
