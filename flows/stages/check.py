"""Check the tables before they are published: by our own rules, and by the user's suites."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from ...domain.errors import InputError, Problem, RailriskError, suggest
from ...domain.findings import Finding
from ...domain.hashing import sha256_of_text
from ...domain.tables import INPUT_TABLES
from ...domain.text import counted
from ...domain.version import software_digest
from ...sql.keys import table_keys
from ...sql.schema import view_queries
from ...sql.store import table_schemas
from ...sql.views_in_memory import is_computed_alone, rows_of, tables_behind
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
    rows = list(_own_results(run))
    files = {file.path: file for file in run.get(SUITE_FILES)}
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
    for label, suite in read_suites({label: run.staged.root / label for label in files}).items():
        name = table_of(label)
        for item, outcome in zip(suite, _outcomes(run, files[label], suite), strict=True):
            if not outcome[0]:
                extent = f"{counted(outcome[1], 'row')} of " if outcome[1] else ""
                run.warn([Finding("expectation_failed", f"{label}: {extent}{name} failed {_named(item)}.")])
            rows.append(_row(name, "user", next(numbers[name]), item, outcome))
    run.add("expectation_results", rows)


def table_of(label: str) -> str:
    """`traffic.json` and `traffic.strict.json` are both suites for `traffic`."""
    return PurePosixPath(label).name.partition(".")[0]


def read_suites(paths: Mapping[str, Path]) -> dict[str, list[Expectation]]:
    """The suites by their labels. The error names every file that is wrong."""
    views = [view for view in view_queries() if is_computed_alone(view)] if paths else []
    known, suites, problems = [*CHECKED_TABLES, *views], {}, []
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
            run.warn([Finding("expectation_failed", message)])
        yield _row(table, "railrisk", number, item, (broken.is_empty(), broken.height))


def _outcomes(run: Run, file: FrozenFile, suite: list[Expectation]) -> list[Outcome]:
    """A suite is not run again on a table that has not changed."""
    name = table_of(file.path)
    digests = [part.digest for table in tables_behind(name) for part in run.parts(table)]
    key = sha256_of_text(json.dumps([file.sha256, software_digest(), digests]))
    note = run.workspace.cache / "suites" / f"{PurePosixPath(file.path).stem}.txt"
    if text := read_note(note, key):
        return [(success, unexpected) for success, unexpected in json.loads(text)]
    outcomes = run_suite(suite, rows_of(name, run.table), file.path)
    write_note(note, key, json.dumps(outcomes))
    return outcomes


def _named(item: Expectation) -> str:
    return f"{item.type} {json.dumps(item.arguments, ensure_ascii=False)}"


def _row(table: str, origin: str, number: int, item: Expectation, outcome: Outcome) -> dict[str, Any]:
    values = (table, item.type, *outcome, origin, number, json.dumps(item.arguments, ensure_ascii=False))
    return dict(zip(table_schemas()["expectation_results"], values, strict=True))
