"""Assess every asset with the rates that this refresh has fitted, and rank them."""

from collections import defaultdict
from collections.abc import Sequence

import polars as pl

from ..assets.chunks import TABLES, Assessed, assess_chunk, bad_row_findings, chunks, ranking
from ..assets.evidence import gather_evidence
from ..assets.memory import AssetMemory, memory_folder
from ..runtime.run import Run
from .values import ASSETS


def assess_assets(run: Run) -> None:
    files = run.get(ASSETS)
    run.warn(finding for file in files for finding in file.findings)
    digests = [run.settings.risk.model_dump_json(exclude_unset=True)]

    def table(name: str) -> pl.DataFrame:
        digests.extend(f"{name} {part.digest}" for part in run.parts(name))
        return run.table(name)

    evidence = gather_evidence(table, run.settings)
    memory = AssetMemory(memory_folder(run.workspace), " ".join(digests))
    work = list(map(memory.recall, chunks(files, evidence)))
    assessed = run.spread(assess_chunk, work)
    memory.keep(work, assessed)
    gather(run, assessed)


def gather(run: Run, assessed: Sequence[Assessed]) -> None:
    """Add a part for each table and file, so that a file whose results stand is not stored again."""
    run.add("asset_ranking", ranking(assessed))
    run.warn(bad_row_findings(assessed))
    by_file: dict[str, list[Assessed]] = defaultdict(list)
    for item in assessed:
        by_file[item.label].append(item)
    for items in by_file.values():
        for table in TABLES:
            run.add(table, pl.concat(item.tables[table] for item in items))
