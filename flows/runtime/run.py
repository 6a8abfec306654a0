"""A refresh in progress. It holds no data or connection, so it can be handed to any task."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import polars as pl
from filelock import FileLock, Timeout

from ...domain.errors import RailriskError, WorkspaceBusyError
from ...domain.findings import Finding
from ...domain.hashing import sha256_of
from ...domain.settings import Settings
from ...domain.version import library_versions, railrisk_version, software_digest
from ...domain.workspace import Workspace, existing_workspace
from ...sql.store import Part, export_parts, table_schemas
from ...transforms.read.documents import read_settings
from ...transforms.read.spill import scan
from .folders import remove_folder
from .obstacles import FOLDER_REMEDY, blocked_folders, ensure_usable_path
from .publish import finish_publishing
from .scope import FINDINGS, Scope, T, Value

FILES_SHA256: Value[str] = Value("files_sha256", by_content=True)  # of the names and hashes of all files

_LONG_TABLES = ("incidents", "assets", "risk_results", "risk_scenarios", "risk_assumptions")

# Applies a function to independent items, here or on a cluster, and returns the results in order.
MapItems = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]


def one_by_one(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    return [function(item) for item in items]


@dataclass(frozen=True)
class Run:
    workspace: Workspace
    runner: str
    started_at: datetime
    spread: MapItems = one_by_one
    scope: Scope | None = None  # without one, everything may be touched
    is_trial: bool = False  # a step between two refreshes, run only for the figures that `diff` compares

    def within(self, scope: Scope) -> "Run":
        """The same refresh, as one stage sees it."""
        return replace(self, scope=scope)

    @property
    def staged(self) -> Workspace:
        """The workspace that this refresh will publish: frozen copies of the files, and the new results."""
        return Workspace(self.workspace.internal / "staging")

    @property
    def settings(self) -> Settings:
        """A section that the stage has not declared is missing, so using it raises `AttributeError`."""
        settings = read_settings(self.staged.settings)
        if self.scope:
            settings = settings.model_copy()
            for section in set(Settings.model_fields) - set(self.scope.settings):
                del vars(settings)[section]
        return settings

    def add(self, table: str, rows: pl.DataFrame | Iterable[Mapping[str, Any]]) -> None:
        """Add rows to a table of the warehouse. Columns that are left out are empty."""
        self._check_write(table)
        if not isinstance(rows, pl.DataFrame):
            records = list(rows)
            _check_columns(table, {name for row in records for name in row})
            rows = pl.DataFrame(records, schema=table_schemas()[table])
        if rows.is_empty():
            _check_columns(table, set(rows.columns))
            return
        path = self._next_part(table).with_suffix(".parquet")
        _as_table(table, rows.lazy()).collect().rechunk().write_parquet(path)
        self.add_part(Part(table, sha256_of(path), scan([path])))

    def add_plan(self, table: str, rows: pl.LazyFrame, digest: str) -> None:
        """Add rows that stay on the disk until they are stored. `digest` must differ whenever they do."""
        self.add_part(Part(table, digest, _as_table(table, rows)))

    def add_part(self, part: Part) -> None:
        """A part without rows is one that the published warehouse holds."""
        self._check_write(part.table)
        self._next_part(part.table).write_bytes(pickle.dumps(part))

    def warn(self, findings: Iterable[Finding]) -> None:
        self.add(FINDINGS, map(asdict, findings))

    def table(self, name: str) -> pl.DataFrame:
        """What the earlier stages have added to a table."""
        return self.scan(name).collect().rechunk()

    def scan(self, name: str) -> pl.LazyFrame:
        """The same, for a table that may not fit in memory."""
        frames = [self._stored_rows(part) if part.rows is None else part.rows for part in self.parts(name)]
        return pl.concat(frames) if frames else pl.LazyFrame(schema=table_schemas()[name])

    def parts(self, table: str = "*") -> list[Part]:
        """A stage sees only the parts of the stages that it waits for, and its own."""
        paths = self._paths(table, "[0-9]")
        if scope := self.scope:
            for name in {path.parent.name for path in paths} if table == "*" else {table}:
                scope.check_read(name)
            paths = [path for path in paths if path.name.split("-")[1] in {"", scope.stage, *scope.upstream}]
        return [pickle.loads(path.read_bytes()) for path in paths]

    def own_parts(self) -> list[Part]:
        """The parts that this stage has added."""
        return [pickle.loads(path.read_bytes()) for path in self._own_paths("*")]

    def drop_own_parts(self) -> None:
        for path in self._own_paths("*"):
            path.unlink()

    def as_row(self, refresh_id: int) -> dict[str, Any]:
        """Its row of `refreshes`."""
        return {
            "refresh_id": refresh_id,
            "started_at": self.started_at,
            "finished_at": utc_now(),
            "railrisk_version": railrisk_version(),
            "runner": self.runner,
            "settings": self.settings.model_dump_json(by_alias=True),
            "libraries": library_versions(),
            "software_sha256": software_digest(),
            "files_sha256": self.get(FILES_SHA256),
        }

    def put(self, value: Value[T], content: T) -> None:
        """Leave something for a later stage that does not go into the warehouse."""
        self._check_write(value.name)
        with (self._folder("values") / value.name).open("wb") as file:
            pickle.dump(content, file)

    def get(self, value: Value[T]) -> T:
        if self.scope:
            self.scope.check_read(value.name)
        with (self._folder("values") / value.name).open("rb") as file:
            return pickle.load(file)

    def keep(self, name: str, value: Any) -> None:
        """`put` without a type."""
        self.put(Value(name), value)

    def recall(self, name: str) -> Any:
        """`get` without a type."""
        return self.get(Value(name))

    def _check_write(self, name: str) -> None:
        if self.scope:
            self.scope.check_write(name)

    def _stored_rows(self, part: Part) -> pl.LazyFrame:
        """Opening the warehouse is slow, so the short tables that the stage may read are fetched together."""
        if not self._stored_path(part).exists():
            names = (self.scope.reads if self.scope else frozenset()) & (
                table_schemas().keys() - _LONG_TABLES
            )
            wanted = [part, *(other for name in names for other in self.parts(name) if other.rows is None)]
            paths = {path: item for item in wanted if not (path := self._stored_path(item)).exists()}
            export_parts(self.workspace.warehouse, paths)
        return _as_table(part.table, scan([self._stored_path(part)]))

    def _stored_path(self, part: Part) -> Path:
        return self._folder("stored") / f"{part.table}-{part.digest}.parquet"

    @property
    def _prefix(self) -> str:
        """Of the names of this stage's parts, which sort in the order of the stages."""
        return f"{self.scope.position:02}-{self.scope.stage}-" if self.scope else "99--"

    def _own_paths(self, table: str) -> list[Path]:
        return self._paths(table, self._prefix)

    def _paths(self, table: str, prefix: str) -> list[Path]:
        return sorted((self.staged.root / "tables").glob(f"{table}/{prefix}*.part"))

    def _next_part(self, table: str) -> Path:
        return self._folder("tables", table) / f"{self._prefix}{len(self._own_paths(table)):06}.part"

    def _folder(self, *names: str) -> Path:
        folder = self.staged.root.joinpath(*names)
        folder.mkdir(parents=True, exist_ok=True)
        return folder


def _as_table(table: str, rows: pl.LazyFrame) -> pl.LazyFrame:
    names = _check_columns(table, set(rows.collect_schema()))
    return (
        rows.select(
            (pl.col(name) if name in names else pl.lit(None)).cast(dtype).alias(name)
            for name, dtype in table_schemas()[table].items()
        )
        if names
        else pl.LazyFrame(schema=table_schemas()[table])
    )


def _check_columns(table: str, names: set[str]) -> set[str]:
    if unknown := names - set(table_schemas()[table]):
        raise KeyError(f"{table} has no column {sorted(unknown)}")
    return names


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


@contextmanager
def start_run(directory: str | Path, runner: str, spread: MapItems = one_by_one) -> Iterator[Run]:
    """Hold the workspace for one refresh. The system frees the lock if the process is killed."""
    run = Run(existing_workspace(directory), runner, utc_now(), spread)
    ensure_usable_path(run.workspace)
    if obstacles := blocked_folders(run.workspace):
        raise RailriskError(f"{' '.join(obstacles)} Nothing was changed. {FOLDER_REMEDY}")
    run.workspace.internal.mkdir(exist_ok=True)
    lock = FileLock(run.workspace.internal / "refresh.lock")
    try:
        held = lock.acquire(timeout=0)
    except Timeout:
        message = f"Another refresh is running in {run.workspace.root}. Try again when it has finished."
        raise WorkspaceBusyError(message) from None
    with held:
        _clear_staging(run)
        run.staged.root.mkdir()
        try:
            yield run
        finally:
            _clear_staging(run)


def _clear_staging(run: Run) -> None:
    finish_publishing(run.staged, run.workspace)
    remove_folder(run.staged.root)
