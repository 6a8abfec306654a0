"""Assets in chunks that can be assessed anywhere, each giving its rows of the warehouse."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from ...domain.errors import InputError, Problem
from ...domain.findings import Finding
from ...domain.text import counted
from ...models.risk.batch import Batch, Brief
from ...models.risk.evidence import Evidence
from ...models.risk.ranking import Standing, benefit_cost_ranks, positions, risk_ranks
from ...models.risk.registry import KINDS, assess_many, calculator
from ...models.risk.result import RiskResult
from ...sql.store import table_schemas
from .collector import without_collecting
from .files import AssetFile
from .registers import condensed

TABLES: tuple[str, ...] = ("assets", "risk_results", "risk_scenarios", "risk_assumptions")
_ROWS_IN_A_BATCH, _ROWS_ONE_BY_ONE = 5000, 25


@dataclass(frozen=True)
class Chunk:
    """Assets of one kind, from one file, that name the same tables."""

    files: Sequence[AssetFile]
    evidence: Evidence
    known: RiskResult | None = None  # the result of an asset file, if an earlier refresh has it


@dataclass(frozen=True)
class Assessed:
    label: str  # of the file
    tables: dict[str, pl.DataFrame]
    standings: list[Standing]
    problems: list[Problem]
    own_columns: dict[str, str] = field(default_factory=dict)  # as JSON, by asset
    bad_rows: list[Problem] = field(default_factory=list)  # the first problem of each that is `undetermined`


def chunks(files: Iterable[AssetFile], evidence: Evidence) -> list[Chunk]:
    alike: dict[tuple[str, ...], list[AssetFile]] = defaultdict(list)
    for file in files:
        alike[file.label, file.asset.kind, *file.attachments].append(file)
    found = []
    for (_, kind, *_), group in alike.items():
        size = _ROWS_ONE_BY_ONE if kind in KINDS and not calculator(kind).assess_many else _ROWS_IN_A_BATCH
        own = replace(evidence, attachments=group[0].attachments)
        found += [Chunk(group[start : start + size], own) for start in range(0, len(group), size)]
    return found


@without_collecting()
def assess_chunk(chunk: Chunk) -> Assessed:
    """It reads and writes no file, and returns the user's errors instead of raising them."""
    batch, whole = _assess(chunk)
    outcomes = iter(batch.outcomes)
    headings, standings, problems, bad_rows = [], [], [], []
    for file in chunk.files:
        outcome = InputError(*file.problems) if file.problems else next(outcomes)
        if isinstance(outcome, InputError):
            located = list(map(file.locate, outcome.problems))
            if not file.allows_problems:
                problems += located
                continue
            bad_rows.append(located[0])
            outcome = _undetermined(file, located)
        standings.append(outcome.standing)
        headings.append(_heading(file, outcome, whole))
    own_columns = {
        file.asset.name: json.dumps(file.own_columns, ensure_ascii=False)
        for file in chunk.files
        if file.own_columns
    }
    assets = pl.DataFrame(headings, schema=table_schemas()["assets"])
    tables = dict(zip(TABLES, (assets, batch.indicators, batch.scenarios, batch.assumptions), strict=True))
    return Assessed(chunk.files[0].label, tables, standings, problems, own_columns, bad_rows)


def ranking(assessed: Sequence[Assessed]) -> list[dict[str, Any]]:
    """The rows of `asset_ranking`. If any asset could not be assessed, there is no ranking."""
    if problems := [problem for item in assessed for problem in item.problems]:
        raise InputError(*condensed(problems))
    standings = [standing for item in assessed for standing in item.standings]
    order = positions([standing for item in assessed for standing in _as_ordered(item)])
    ranked = zip(standings, risk_ranks(standings), benefit_cost_ranks(standings), order, strict=True)
    own = {asset: columns for item in assessed for asset, columns in item.own_columns.items()}
    return [
        vars(item)
        | {"risk_rank": risk, "benefit_cost_rank": benefit, "position": position}
        | {"own_columns": own.get(item.asset)}
        for item, risk, benefit, position in ranked
    ]


def _as_ordered(assessed: Assessed) -> Iterator[Standing]:
    """An asset that is out of scope but needs action, as for damage, sorts with those not judged."""
    for standing, actions in zip(assessed.standings, assessed.tables["assets"]["actions"], strict=True):
        is_open = actions and standing.verdict == "out_of_scope"
        yield replace(standing, verdict="undetermined") if is_open else standing


def bad_row_findings(assessed: Sequence[Assessed]) -> list[Finding]:
    """One for each register that has rows which were ranked as `undetermined`."""
    by_file: dict[str, list[Problem]] = defaultdict(list)
    for item in assessed:
        by_file[item.label] += item.bad_rows
    message = "{}: {} could not be assessed. The ranking lists each first, as undetermined. For example: {}"
    return [
        Finding("bad_rows", message.format(label, counted(len(rows), "row"), rows[0]), source_file=label)
        for label, rows in by_file.items()
        if rows
    ]


def _undetermined(file: AssetFile, problems: Sequence[Problem]) -> Brief:
    result = RiskResult(
        asset=file.asset.name,
        kind=file.asset.kind,
        standard="not assessed",
        verdict="undetermined",
        reason="The row could not be assessed, so the risk is unknown.",
        indicators=(),
        cautions=tuple(map(str, problems)),
        actions=(f"Correct the register ({file}), and assess it again.",),
    )
    return Brief.of(result.model_dump(exclude_defaults=True) | {"headline": (), "tables": ()})


def _assess(chunk: Chunk) -> tuple[Batch, RiskResult | None]:
    """An asset file has its whole result too, which the rows of a register do without."""
    if chunk.files[0].place:
        return assess_many([file.asset for file in chunk.files if not file.problems], chunk.evidence), None
    try:
        whole = chunk.known or chunk.files[0].assess(chunk.evidence)
    except InputError as error:
        return Batch.of([error]), None
    return Batch.of([whole]), whole


def _heading(file: AssetFile, brief: Brief, whole: RiskResult | None) -> dict[str, Any]:
    return {
        "asset": file.asset.name,
        "kind": file.asset.kind,
        "network": getattr(file.asset, "network", None),
        "standard": brief.standard,
        "verdict": brief.standing.verdict,
        "reason": brief.reason,
        "actions": brief.actions,
        "source_file": file.label,
        "source_sheet": file.place and file.place.sheet,
        "source_row": file.place and file.place.row,
        "result": whole.model_dump_json() if whole else brief.json,
    }
