"""Open a warehouse."""

import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from ..domain.errors import InputError, Problem, RailriskError, WorkspaceBusyError
from .comments import literal
from .schema import format_version, migrations

# DuckDB 2 writes a format that 1.x clients cannot open unless it is told otherwise.
STORAGE_VERSION = "v1.0.0"

_SIGNS_OF_DAMAGE = ("Corrupt database file", "not a valid DuckDB database", "Could not read enough bytes")
_SIGNS_OF_A_WRITER = (
    "Could not set lock",
    "file handle conflict",
    "used by another process",
    "File is already open in",  # DuckDB adds this on Windows, whose own words are in the user's language
)
_TORN_LOG = re.compile(r"Corrupt WAL file: entry at byte position (\d+)")
_MACRO_IN_THE_WAY = re.compile(r"Binder Error: Macro (\w+)\(")
_CONNECTION_SETTINGS = "SET python_enable_replacements = false; SET enable_progress_bar = false"

_idle_instances: dict[int, list[duckdb.DuckDBPyConnection]] = {}  # by process


class DamagedWarehouseError(RailriskError):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path} is damaged. Run `railrisk refresh`, which rebuilds it from the archive.")


class ForeignLogError(RailriskError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path}.wal does not belong to {path.name}. That happens when a backup is restored beside it. "
            "Run `railrisk refresh`, which moves the .wal file out of the way, or move it yourself."
        )


class TornLogError(RailriskError):
    def __init__(self, path: Path, whole_bytes: int) -> None:
        super().__init__(
            f"The end of {path}.wal is damaged. That happens when a computer stops while a client writes. "
            "Run `railrisk refresh`, which keeps the changes before the damage."
        )
        self.whole_bytes = whole_bytes


def hiding_macros(path: Path, names: Iterable[str]) -> RailriskError:
    return RailriskError(
        f"{path} has a macro with the name of a function that railrisk needs: {', '.join(names)}. "
        "railrisk's views would give wrong figures. Give your macro another name, and remove this one "
        "with DROP MACRO. Nothing was changed."
    )


def raise_if_damaged(path: Path, error: duckdb.Error) -> None:
    if any(sign in str(error) for sign in _SIGNS_OF_DAMAGE):
        raise DamagedWarehouseError(path) from None


def in_memory() -> duckdb.DuckDBPyConnection:
    """A connection that never downloads an extension and never reads a Python variable as a table."""
    config = {"autoinstall_known_extensions": False, "storage_compatibility_version": STORAGE_VERSION}
    connection = duckdb.connect(config=dict(config))
    connection.execute(_CONNECTION_SETTINGS)
    return connection


@contextmanager
def _borrowed() -> Iterator[duckdb.DuckDBPyConnection]:
    """A new connection to an instance that has nothing attached. Starting an instance is slow."""
    idle = _idle_instances.setdefault(os.getpid(), [])  # those from before a fork have lost their threads
    try:
        instance = idle.pop()
    except IndexError:
        instance = in_memory()
    with ExitStack() as unless_clean:
        unless_clean.callback(instance.close)
        with closing(instance.cursor()) as connection:
            connection.execute(_CONNECTION_SETTINGS)
            yield connection
        instance.execute("DETACH warehouse")
        unless_clean.pop_all()
    idle.append(instance)


@contextmanager
def second_connection(connection: duckdb.DuckDBPyConnection) -> Iterator[duckdb.DuckDBPyConnection]:
    """To the same open warehouse, for another thread."""
    with closing(connection.cursor()) as second:
        second.execute(f"{_CONNECTION_SETTINGS}; USE warehouse")
        yield second


@contextmanager
def open_warehouse(
    path: Path, *, writable: bool = False, borrow: bool = False
) -> Iterator[duckdb.DuckDBPyConnection]:
    """Attach the file to a fresh connection. `borrow` is quicker, if you set and attach nothing.

    `duckdb.connect(path)` would share the instance of any other connection in this process, which goes on
    showing the old file after a refresh has replaced it.
    """
    if not writable and not path.is_file():
        raise InputError(Problem("there is no warehouse yet", "Run `railrisk refresh` first.", str(path)))
    if writable and "?" in str(path):
        # DuckDB takes what follows a ? for options when it names its log. So it writes a copy elsewhere.
        with TemporaryDirectory(prefix="railrisk-") as folder:
            copy = Path(folder, "warehouse.duckdb")
            if path.exists():
                shutil.copy(path, copy)
            with open_warehouse(copy, writable=True) as connection:
                yield connection
            shutil.copy(copy, path)
        return
    with _borrowed() if borrow else closing(in_memory()) as connection:
        options = "TYPE duckdb" if writable else "TYPE duckdb, READ_ONLY"
        try:
            connection.execute(f"ATTACH {literal(str(path))} AS warehouse ({options}); USE warehouse")
        except duckdb.Error as error:
            if torn := _TORN_LOG.search(str(error)):
                raise TornLogError(path, int(torn[1])) from None
            if "WAL" in str(error) and path.with_name(f"{path.name}.wal").exists():
                raise ForeignLogError(path) from None
            raise_if_damaged(path, error)
            raise _explain(path, error) from None
        try:
            if (version := format_version(connection)) > max(migrations()):
                message = f"has format {version}, and this railrisk knows formats up to {max(migrations())}"
                raise InputError(Problem(message, "Upgrade railrisk. The file was not changed.", str(path)))
            yield connection
        except duckdb.Error as error:
            raise_if_damaged(path, error)
            if macro := _MACRO_IN_THE_WAY.match(str(error)):
                raise hiding_macros(path, [macro[1]]) from None
            raise


def _explain(path: Path, error: duckdb.Error) -> RailriskError:
    text = str(error)
    if any(sign in text for sign in _SIGNS_OF_A_WRITER):
        return WorkspaceBusyError(
            f"{path} is open for writing in another client. Close it, or open it read-only "
            "(duckdb -readonly), then try again. Nothing was changed."
        )
    return RailriskError(
        f"{path} cannot be opened: {text.splitlines()[0]}. Check the file and its permissions."
    )
