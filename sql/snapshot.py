"""The tables of one refresh, as Polars frames."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import duckdb
import polars as pl

from ..domain.errors import InputError, Problem, RailriskError, first_line, suggest
from ..domain.networks import network_name, same_network
from .catalogue import TableEntry, read_catalogue
from .comments import identifier, literal
from .connection import open_warehouse
from .store import table_schemas

T = TypeVar("T")


class MissingViewError(RailriskError):
    """A client has dropped one of railrisk's views."""


@dataclass(frozen=True)
class Snapshot:
    connection: duckdb.DuckDBPyConnection
    refresh_id: int
    network: str | None = None  # show only its rows and assets, and the rows that belong to no network
    # The networks that are shown under another name, with that name.
    renamed: tuple[tuple[str, str], ...] = ()
    # What has been read from this file. A refresh never changes, and the reports read much of it again.
    _memory: dict[Hashable, Any] = field(default_factory=dict, repr=False, compare=False)

    @property
    def catalogue(self) -> dict[str, TableEntry]:
        return self._once("catalogue", lambda: read_catalogue(self.connection))

    def _once(self, key: Hashable, read: Callable[[], T]) -> T:
        if key not in self._memory:
            self._memory[key] = read()
        return self._memory[key]

    def table(self, name: str, *, without: Sequence[str] = ()) -> pl.DataFrame:
        """A table or view of the warehouse, sorted by its columns from left to right.

        A warehouse of an earlier format lacks some tables and columns. They come back empty.
        """
        key = (self.refresh_id, self.network, self.renamed, name, *without)
        return self._once(key, lambda: self._read(name, without)).clone()

    def _read(self, name: str, without: Sequence[str]) -> pl.DataFrame:
        schema = {
            column: kind for column, kind in table_schemas().get(name, {}).items() if column not in without
        }
        if schema and name != "refreshes" and not self.digests(name):
            return pl.DataFrame(schema=schema)
        rows = self.connection.sql(f"{self.select(name, without=without)} ORDER BY ALL").pl()
        return rows.with_columns(
            pl.repeat(None, pl.len(), dtype=kind).alias(column)
            for column, kind in schema.items()
            if column not in rows.columns
        )

    def select(self, name: str, *, without: Sequence[str] = ()) -> str:
        """The query behind `table`, for one that is too long to hold in memory."""
        hidden = ", ".join(map(identifier, ("refresh_id", *without)))
        is_this = f"refresh_id = {self.refresh_id:d}"
        query = f"SELECT * EXCLUDE ({hidden}) FROM {self._history(name)} WHERE {is_this}"
        if self.network is None:
            return query
        columns = [column.name for column in self.catalogue[name].columns]
        if "asset" in columns:
            own = f"{is_this} AND network = {literal(self.network)}"
            return f"{query} AND asset IN (SELECT asset FROM {self._history('assets')} WHERE {own})"
        return (
            f"{query} AND coalesce(network = {literal(self.network)}, true)"
            if "network" in columns
            else query
        )

    def network_column(self) -> str:
        """In a query: the column `network`, with the names under which networks are shown."""
        cases = " ".join(f"WHEN {literal(old)} THEN {literal(new)}" for old, new in self.renamed)
        return f"CASE network {cases} ELSE network END" if cases else "network"

    def _history(self, name: str) -> str:
        table = f"history.{identifier(name)}"
        columns = [column.name for column in self.catalogue[name].columns] if self.renamed else []
        if "network" not in columns:
            return table
        new = self.network_column()
        keys = f", ({new}) || substr(row_key, length(network) + 1) AS row_key" if "row_key" in columns else ""
        return f"(SELECT * REPLACE ({new} AS network{keys}) FROM {table})"

    def with_present_names(self, kept: Sequence[str] = ()) -> "Snapshot":
        """The same, with each country under its code unless its name is `kept`."""
        return self._named(lambda name: network_name(name, kept))

    def _named(self, new_name: Callable[[str], str | None]) -> "Snapshot":
        """Where two networks would get one name, both keep their own."""
        names = {name: new_name(name) or name for name in replace(self, network=None, renamed=()).networks()}
        taken = Counter(names.values())
        return replace(
            self, renamed=tuple((old, new) for old, new in names.items() if old != new and taken[new] == 1)
        )

    def refresh(self) -> dict[str, Any]:
        """Its row of `refreshes`."""
        query = "SELECT * FROM store.refreshes WHERE refresh_id = ?"
        return self.connection.sql(query, params=[self.refresh_id]).pl().row(0, named=True)

    def digests(self, name: str) -> set[str]:
        """Of the parts that a stored table consists of."""
        query = f"SELECT table_name, digest FROM store.parts WHERE refresh_id = {self.refresh_id:d}"
        parts = self._once(query, lambda: self.connection.execute(query).fetchall())
        return {digest for table, digest in parts if table == name}

    def earlier(self) -> int | None:
        """The refresh before this one."""
        query = "SELECT max(refresh_id) FROM store.refreshes WHERE refresh_id < ?"
        return self.connection.execute(query, [self.refresh_id]).fetchall()[0][0]

    def at(self, refresh_id: int) -> "Snapshot":
        """The same view of another refresh. A country that it spells otherwise gets this one's spelling."""
        known = replace(self, network=None).networks()
        other = replace(self, refresh_id=_known_refresh(self.connection, refresh_id), renamed=())
        return other._named(lambda name: same_network(name, known))

    def networks(self) -> list[str]:
        names = ("yearly_counts", "yearly_traffic", "yearly_casualties", "assets", "indicators")
        names = [name for name in names if name in self.catalogue]  # format 5 has no indicators
        union = " UNION ".join(f"SELECT network FROM ({self.select(name)})" for name in names)
        rows = self._once(union, lambda: self.connection.execute(union).fetchall())
        return sorted(name for (name,) in rows if name is not None)


@contextmanager
def open_snapshot(
    warehouse: Path, refresh_id: int | None = None, network: str | None = None, *, borrow: bool = False
) -> Iterator[Snapshot]:
    """The latest refresh, unless one is named. `borrow` is as in `open_warehouse`."""
    with open_warehouse(warehouse, borrow=borrow) as connection:
        snapshot = Snapshot(connection, _known_refresh(connection, refresh_id))
        if network is not None:
            if (own := same_network(network, known := snapshot.networks())) is None:
                message = f"refresh {snapshot.refresh_id} has no such network"
                raise InputError(Problem(message, suggest(network, known), value=network))
            snapshot = replace(snapshot, network=own)
        try:
            yield snapshot
        except duckdb.CatalogException as error:
            raise MissingViewError(
                f"{warehouse} lacks one of railrisk's views ({first_line(error)}). "
                "Run `railrisk refresh`, which writes the views again."
            ) from None


def _known_refresh(connection: duckdb.DuckDBPyConnection, refresh_id: int | None) -> int:
    known = sorted(row[0] for row in connection.execute("SELECT refresh_id FROM store.refreshes").fetchall())
    if refresh_id is not None and refresh_id not in known:
        remedy = f"The refreshes run from {known[0]} to {known[-1]}; the table refreshes lists them."
        raise InputError(Problem(f"there is no refresh {refresh_id}", remedy))
    return known[-1] if refresh_id is None else refresh_id
