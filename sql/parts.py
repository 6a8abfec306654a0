"""Put rows into the warehouse. Refreshes share the parts that have not changed."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

import duckdb
import polars as pl
import pyarrow as pa

from ..domain.errors import RailriskError
from .comments import identifier

_ROW_GROUP_ROWS = 122_880  # DuckDB's; it compresses whole ones in parallel

logger = logging.getLogger("railrisk")


@dataclass(frozen=True)
class Part:
    """Rows of one table. Parts with the same digest have the same rows."""

    table: str
    digest: str
    rows: pl.LazyFrame | None = None  # not needed for a part that the warehouse has


def write_parts(
    connection: duckdb.DuckDBPyConnection, parts: Iterable[Part], is_sealed: bool
) -> list[tuple[str, int, str]]:
    """The table, number and digest of each part, once its rows are in the file."""
    stored = connection.execute(
        "SELECT table_name, digest, part_id, max(refresh_id) = max(max(refresh_id)) OVER () "
        "FROM store.parts GROUP BY table_name, digest, part_id"
    ).fetchall()
    part_ids = {(table, digest): part_id for table, digest, part_id, _ in stored}
    trusted = {part_id for *_, part_id, is_latest in stored if is_sealed and is_latest}
    numbers, listing, edited = count(max(part_ids.values(), default=0) + 1), [], set[str]()
    for part in parts:
        key = (part.table, part.digest)
        if part.rows is not None and (number := part_ids.get(key)) not in trusted:
            if number is not None and not _holds(connection, part.table, number, part.rows):
                connection.execute(
                    "UPDATE store.parts SET digest = 'edited ' || part_id WHERE part_id = ?", [number]
                )
                edited.add(f"store.{part.table}")
                number = None
            if number is None:
                part_ids[key] = next(numbers)
                _insert(connection, part.table, part_ids[key], part.rows)
        listing.append((part.table, part_ids[key], part.digest))
    if edited:
        logger.warning(
            "A client has changed rows in %s. This refresh does not use them, but earlier refreshes still "
            "show the changes. To correct a figure, declare a correction in railrisk.toml.",
            ", ".join(sorted(edited)),
        )
    return listing


@contextmanager
def _as_new_rows(connection: duckdb.DuckDBPyConnection, rows: pl.LazyFrame) -> Iterator[None]:
    """One query can read them as the table `new_rows`."""

    def as_arrow(frame: pl.DataFrame) -> pa.Table:
        return frame.to_arrow(compat_level=pl.CompatLevel.newest())

    frames = rows.collect_batches(chunk_size=_ROW_GROUP_ROWS)
    batches = (batch for frame in frames for batch in as_arrow(frame.rechunk()).to_batches())
    schema = as_arrow(pl.DataFrame(schema=rows.collect_schema())).schema
    connection.register("new_rows", pa.RecordBatchReader.from_batches(schema, batches))
    yield
    connection.unregister("new_rows")


def _holds(connection: duckdb.DuckDBPyConnection, table: str, part_id: int, rows: pl.LazyFrame) -> bool:
    """Whether a stored part has these rows, in any order."""
    # In full, since an analyst's macro can have the name hash.
    checksum = f"SELECT sum(system.main.hash({', '.join(map(identifier, rows.collect_schema()))}))"
    with _as_new_rows(connection, rows):
        wanted = connection.execute(f"{checksum} FROM new_rows").fetchall()
    return (
        wanted == connection.execute(f"{checksum} FROM store.{table} WHERE part_id = {part_id:d}").fetchall()
    )


def _insert(connection: duckdb.DuckDBPyConnection, table: str, part_id: int, rows: pl.LazyFrame) -> None:
    statement = f"INSERT INTO store.{table} BY NAME SELECT ? AS part_id, * FROM new_rows"
    try:
        with _as_new_rows(connection, rows):
            connection.execute(statement, [part_id])
    except duckdb.ConstraintException as error:
        if "Duplicate key" not in str(error):
            raise
        raise RailriskError(
            f"The table store.{table} has a unique index of yours, but it holds the rows of every refresh. "
            "Nothing was changed. Remove the index with DROP INDEX, then refresh again."
        ) from None
