"""Correct, check and merge the files into the input tables, or stop the refresh with all that is wrong."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass

import polars as pl

from ...domain.errors import InputError, Problem, distinct_cells
from ...domain.hashing import sha256_of_text
from ...domain.settings import Settings
from ...domain.tables import INPUT_TABLES, InputTable
from ...sql.store import table_schemas
from ...transforms.aggregate.condensed import weighted
from ...transforms.aggregate.coverage import coverage_summary, record_coverage
from ...transforms.aggregate.significance import classify, unclassifiable
from ...transforms.check.gate import check_table
from ...transforms.check.grouping import grouped_by_cause
from ...transforms.findings.network_names import similar_networks
from ...transforms.findings.year_starts import mixed_years
from ...transforms.merge.candidates import candidates
from ...transforms.merge.conflicts import conflict_problems, last_years
from ...transforms.merge.corrections import Attempt, apply_corrections, outcome
from ...transforms.merge.merge import Merged, merge
from ...transforms.merge.overlaps import overlapping_extracts
from ...transforms.merge.record_triage import TriagedRecords, triage_records
from ...transforms.merge.segments import segment_findings
from ...transforms.read.reading import Reading
from ..runtime.run import Run
from .records import condense_part
from .values import ASSET_PROBLEMS, INPUT_FILES, INPUT_PROBLEMS, READINGS


@dataclass(frozen=True)
class _Checked:
    """One input table. Settled records pass by the steps that give `offered` and `merged`."""

    table: InputTable
    triaged: dict[int, TriagedRecords]  # by the number of the reading
    offered: pl.DataFrame
    merged: Merged
    attempts: list[Attempt]
    problems: list[Problem]

    @property
    def all_offered(self) -> pl.LazyFrame:
        return _numbered(self.offered, {number: item.not_taken for number, item in self.triaged.items()})

    @property
    def all_merged(self) -> pl.LazyFrame:
        return _numbered(self.merged.rows, {number: item.settled for number, item in self.triaged.items()})


def _numbered(rows: pl.DataFrame, others: Mapping[int, pl.LazyFrame]) -> pl.LazyFrame:
    frames = (item.with_columns(reading=pl.lit(number, pl.Int32)) for number, item in others.items())
    return pl.concat([rows.lazy(), *frames], how="diagonal")


def validate(run: Run) -> None:
    settings = run.settings
    readings = run.get(READINGS)
    problems = run.get(ASSET_PROBLEMS)
    checked = {name: _check(table, readings, settings) for name, table in INPUT_TABLES.items()}
    incidents = checked["incidents"]
    problems += run.get(INPUT_PROBLEMS) + [problem for item in checked.values() for problem in item.problems]
    problems += unclassifiable(incidents.all_merged, settings.significance)
    problems += overlapping_extracts(readings)
    if problems := grouped_by_cause(distinct_cells(problems)) + _conflicts(list(checked.values()), settings):
        raise InputError(*problems)

    kept = sum((_add_table(run, item, settings) for item in checked.values()), Counter[int]())
    outcomes = [outcome(attempt, item.merged.rows) for item in checked.values() for attempt in item.attempts]
    run.add("corrections", (row for row, _ in outcomes))
    run.warn(finding for _, finding in outcomes)
    run.warn(segment_findings(checked["traffic"].offered, checked["segment_traffic"].offered))
    run.warn(mixed_years(readings))
    declared = {number: reading.covered for number, reading in enumerate(readings) if reading.covered}
    summary = coverage_summary(incidents.all_offered, _condensed(run, incidents, settings))
    named = [summary, *(item.merged.rows for item in checked.values())]
    run.warn(similar_networks(name for rows in named for name in rows["network"].unique()))
    run.add("record_coverage", record_coverage(summary, declared, settings.quality))
    _add_source_files(run, readings, kept)


def _check(table: InputTable, readings: list[Reading], settings: Settings) -> _Checked:
    own = {number: reading for number, reading in enumerate(readings) if reading.table == table.name}
    priorities = {number: settings.source_for(reading.file).priority for number, reading in own.items()}
    triaged = triage_records(table, own, settings.corrections, priorities) if table.holds_records else {}
    own |= {number: item.reading for number, item in triaged.items()}
    offered, attempts = apply_corrections(table, candidates(table, own, settings), settings.corrections)
    return _Checked(table, triaged, offered, merge(table, offered), attempts, check_table(table, offered))


def _conflicts(checked: list[_Checked], settings: Settings) -> list[Problem]:
    conflicts = pl.concat(item.merged.conflicts for item in checked)
    if conflicts.is_empty():
        return []
    return conflict_problems(conflicts, last_years(item.all_offered for item in checked), settings)


def _add_table(run: Run, checked: _Checked, settings: Settings) -> Counter[int]:
    """Store parts for each reading, so that an unchanged file is not stored again. Counts their rows."""
    name, kept = checked.table.name, Counter[int]()
    for number, item in checked.triaged.items():
        kept[number] = item.reading.rows_in_batches
        run.add_plan(name, _stored(name, item.settled, settings), _digest(item, settings))
    for (number,), rows in checked.merged.rows.partition_by(
        "reading", as_dict=True, include_key=False
    ).items():
        kept[number] += rows.height
        run.add(name, _stored(name, rows.lazy(), settings).collect())
    run.add("value_origins", checked.merged.origins)
    run.add("overruled_values", checked.merged.overruled)
    return kept


def _stored(table: str, rows: pl.LazyFrame, settings: Settings) -> pl.LazyFrame:
    rows = classify(rows, settings.significance) if table == "incidents" else rows
    return rows if "flags" in table_schemas()[table] else rows.drop("flags", strict=False)


def _digest(item: TriagedRecords, settings: Settings) -> str:
    return sha256_of_text(item.digest + settings.significance.model_dump_json())


def _condensed(run: Run, incidents: _Checked, settings: Settings) -> pl.LazyFrame:
    """The records of all files before they are merged, with the settled ones condensed."""
    frames = {}
    for number, item in incidents.triaged.items():
        rows, reading = _stored("incidents", item.settled, settings), item.reading
        rows = condense_part(run, _digest(item, settings), rows, reading.rows_in_batches, reading.file)
        frames[number] = rows if item.is_settled is None else weighted(item.not_taken)
    return _numbered(weighted(incidents.offered.lazy()).collect(), frames)


def _add_source_files(run: Run, readings: list[Reading], kept: Counter[int]) -> None:
    settings, files = run.settings, {file.path: file for file in run.get(INPUT_FILES)}
    run.add(
        "source_files",
        (
            asdict(files[reading.file])
            | {
                "table_name": reading.table,
                "dialect": json.dumps(reading.dialect),
                "priority": settings.source_for(reading.file).priority,
                "rows_read": reading.rows_read,
                "rows_filtered": reading.rows_filtered,
                "rows_merged": reading.rows_read - reading.rows_filtered - kept[number],
                "rows_kept": kept[number],
            }
            for number, reading in enumerate(readings)
        ),
    )
