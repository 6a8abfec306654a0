"""Check the tables before they are published: by our own rules, and by the user's suites."""

import json
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from ...domain.errors import InputError, Problem, RailriskError, suggest
from ...domain.findings import Finding
from ...domain.hashing import sha256_of_text
from ...domain.tables import INPUT_TABLES
from ...domain.text import counted
from ...domain.version import software_digest
from ...sql.keys import table_keys
from ...sql.store import table_schemas
from ...transforms.expectations.own import Expectation, result_expectations
from ...transforms.expectations.suites import Outcome, read_suite, run_suite
from ..runtime.archive import FrozenFile
from ..runtime.notes import read_note, write_note
from ..runtime.run import Run
from .graph import CHECKED_TABLES
from .values import SUITE_FILES

# These only describe other tables. A repeated key in one is a finding, since no figure is wrong.
_DESCRIPTIVE = ("source_files", "overruled_values", "record_coverage", "risk_assumptions")
_VIEWS = {
    "current_rates": ("rate_trends", "is_selected")
}  # a stored table, and the column that selects its rows


def check_tables(run: Run) -> None:
    rows = list(_own_results(run))
    for file in run.get(SUITE_FILES):
        rows += _user_results(run, file)
    run.add("expectation_results", rows)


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
            run.warn([Finding("expectation_failed", message)])
        yield _row(table, "railrisk", number, item, (broken.is_empty(), broken.height))


def _user_results(run: Run, file: FrozenFile) -> Iterator[dict[str, Any]]:
    name, known = PurePosixPath(file.path).stem, [*CHECKED_TABLES, *_VIEWS]
    if name not in known or PurePosixPath(file.path).parent.name != "expectations":
        remedy = (
            f"A suite lies directly in expectations/, and has the name of its table. {suggest(name, known)}"
        )
        raise InputError(Problem("is not named for a table", remedy, file.path))
    suite = read_suite(run.staged.root / file.path, file.path)
    for number, (item, outcome) in enumerate(zip(suite, _outcomes(run, file, name, suite), strict=True), 1):
        if not outcome[0]:
            extent = f"{counted(outcome[1], 'row')} of " if outcome[1] else ""
            run.warn([Finding("expectation_failed", f"{file.path}: {extent}{name} failed {_named(item)}.")])
        yield _row(name, "user", number, item, outcome)


def _outcomes(run: Run, file: FrozenFile, name: str, suite: list[Expectation]) -> list[Outcome]:
    """A suite is not run again on a table that has not changed."""
    table, selector = _VIEWS.get(name, (name, None))
    key = sha256_of_text(
        json.dumps([file.sha256, software_digest(), [part.digest for part in run.parts(table)]])
    )
    note = run.workspace.cache / "suites" / f"{name}.txt"
    if text := read_note(note, key):
        return [(success, count) for success, count in json.loads(text)]
    rows = run.table(table)
    outcomes = run_suite(suite, rows.filter(selector) if selector else rows, file.path)
    write_note(note, key, json.dumps(outcomes))
    return outcomes


def _named(item: Expectation) -> str:
    return f"{item.type} {json.dumps(item.arguments, ensure_ascii=False)}"


def _row(table: str, origin: str, number: int, item: Expectation, outcome: Outcome) -> dict[str, Any]:
    values = (table, item.type, *outcome, origin, number, json.dumps(item.arguments, ensure_ascii=False))
    return dict(zip(table_schemas()["expectation_results"], values, strict=True))
