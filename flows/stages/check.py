"""Check the tables before they are published: by our own rules, and by the user's suites."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from ...domain.errors import InputError, Problem, RailriskError, suggest
from ...domain.findings import CHECKED_LAST, EXPECTATION_FAILED, Finding
from ...domain.hashing import sha256_of_text
from ...domain.tables import INPUT_TABLES
from ...domain.text import counted
from ...domain.version import software_digest
from ...sql.keys import table_keys
from ...sql.schema import view_queries
from ...sql.snapshot import Snapshot
from ...sql.store import table_schemas
from ...sql.views_in_memory import rows_of, tables_behind
from ...transforms.expectations.own import Expectation, result_expectations
from ...transforms.expectations.suites import Outcome, read_suite, run_suite
from ..runtime.archive import FrozenFile
from ..runtime.notes import read_note, write_note
from ..runtime.run import Run
from .graph import CHECKED_TABLES
from .values import SUITE_FILES

# These only describe other tables. A repeated key in one is a finding, since no figure is wrong.
_DESCRIPTIVE = ("source_files", "overruled_values", "record_coverage", "risk_assumptions")


def check_tables(run: Run) -> None:
    run.add("expectation_results", _own_results(run))
    files = run.get(SUITE_FILES)
    read_suites({file.path: run.staged.root / file.path for file in files})  # names every wrong one at once
    for name in dict.fromkeys(table_of(file.path) for file in files):
        if name not in CHECKED_LAST:
            _run_suites(run, name)


def check_last_tables(run: Run, earlier: Snapshot | None) -> None:
    """The user's suites on the tables that are complete only now. `earlier` is the refresh before."""
    for name in CHECKED_LAST:
        _run_suites(run, name, earlier if name in view_queries() else None)


def _run_suites(run: Run, name: str, earlier: Snapshot | None = None) -> None:
    rows: list[dict[str, Any]] = []
    findings = []
    for file in (file for file in run.get(SUITE_FILES) if table_of(file.path) == name):
        suite = read_suite(run.staged.root / file.path, file.path)
        for item, outcome in zip(suite, _outcomes(run, file, suite, earlier), strict=True):
            if not outcome[0]:
                extent = f"{counted(outcome[1], 'row')} of " if outcome[1] else ""
                message = f"{file.path}: {extent}{name} failed {_named(item)}."
                findings.append(Finding(EXPECTATION_FAILED, message, name))
            rows.append(_row(name, "user", len(rows) + 1, item, outcome))
    if rows:
        run.warn(findings)
        run.add("expectation_results", rows)


def table_of(label: str) -> str:
    """`traffic.json` and `traffic.strict.json` are both suites for `traffic`."""
    return PurePosixPath(label).name.partition(".")[0]


def read_suites(paths: Mapping[str, Path]) -> dict[str, list[Expectation]]:
    """The suites by their labels. The error names every file that is wrong."""
    known = list(dict.fromkeys([*CHECKED_TABLES, *view_queries(), *CHECKED_LAST])) if paths else []
    suites, problems = {}, []
    for label, path in paths.items():
        if table_of(label) not in known or PurePosixPath(label).parent.as_posix() != "expectations":
            remedy = "A suite lies directly in expectations/, and has the name of its table."
            hint = suggest(table_of(label), known)
            problems.append(
                Problem("is not named for a table that can have a suite", f"{remedy} {hint}", label)
            )
            continue
        try:
            suites[label] = read_suite(path, label)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return suites


def _own_results(run: Run) -> Iterator[dict[str, Any]]:
    """The tables of records are left out: the merge has given each key one row, and they can be very long."""
    for table in CHECKED_TABLES:
        if (table in INPUT_TABLES and INPUT_TABLES[table].holds_records) or not run.parts(table):
            continue
        key = json.dumps([software_digest(), [part.digest for part in run.parts(table)]])
        note = run.workspace.cache / "checks" / f"{table}.txt"
        rows = json.loads(read_note(note, key) or "[]")
        if not rows:
            rows = list(_checked(run, table))
            if all(row["success"] for row in rows):  # a failure must give its finding again
                write_note(note, key, json.dumps(rows))
        yield from rows


def _checked(run: Run, table: str) -> Iterator[dict[str, Any]]:
    rows, key = run.scan(table).drop("result", strict=False).collect(), table_keys()[table]
    for number, item in enumerate(result_expectations(table, rows.columns, key), 1):
        if (broken := item.unexpected(rows)).height:
            first = broken.select(key).row(0, named=True)
            message = (
                f"{counted(broken.height, 'row')} of {table} failed {_named(item)}. The first is {first}."
            )
            if table not in _DESCRIPTIVE:
                raise RailriskError(
                    f"{message} Nothing was published. This is a fault in railrisk: please report it. "
                    "To go on, leave that network or asset out."
                )
            run.warn([Finding(EXPECTATION_FAILED, message)])
        yield _row(table, "railrisk", number, item, (broken.is_empty(), broken.height))


def _outcomes(
    run: Run, file: FrozenFile, suite: list[Expectation], earlier: Snapshot | None
) -> list[Outcome]:
    """A suite is not run again on a table that has not changed."""
    name = table_of(file.path)
    settings = run.settings.model_dump_json(by_alias=True, include={"targets"})  # all that a view reads
    digests = [part.digest for table in tables_behind(name) for part in run.parts(table)]
    before = [sorted(earlier.digests(table)) if earlier else [] for table in tables_behind(name)]
    read = [digests, before, settings if "store.refreshes" in view_queries().get(name, "") else None]
    key = sha256_of_text(json.dumps([file.sha256, software_digest(), read]))
    note = run.workspace.cache / "suites" / f"{PurePosixPath(file.path).stem}.txt"
    if text := read_note(note, key):
        return [(success, unexpected) for success, unexpected in json.loads(text)]
    outcomes = run_suite(
        suite, rows_of(name, run.table, settings, earlier.table if earlier else None), file.path
    )
    write_note(note, key, json.dumps(outcomes))
    return outcomes


def _named(item: Expectation) -> str:
    return f"{item.type} {json.dumps(item.arguments, ensure_ascii=False)}"


def _row(table: str, origin: str, number: int, item: Expectation, outcome: Outcome) -> dict[str, Any]:
    values = (table, item.type, *outcome, origin, number, json.dumps(item.arguments, ensure_ascii=False))
    return dict(zip(table_schemas()["expectation_results"], values, strict=True))
