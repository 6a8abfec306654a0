"""A refresh in brief: the verdicts, what needs action, what changed, and what to bear in mind."""

from dataclasses import dataclass, field
from typing import Any

import polars as pl

from ...domain.text import counted, words
from ...domain.vocabulary import ASSET_VERDICTS, SAFETY_VERDICTS
from ...models.actions import last_possible_assessments, latest_assessments, required_actions
from ...models.changes import Comparison
from ...sql.snapshot import Snapshot
from .answers import Answer, answers_of
from .changes import change_sentences
from .issues import issue_sentences, open_issues
from .listing import Listing
from .names import network_titles
from .results import Results
from .standings import standings_of
from .verdicts import safety_verdicts

_ACTIONS_SHOWN = 8


@dataclass(frozen=True)
class Tally:
    title: str
    scope: str
    counts: dict[str, int]  # by verdict, mildest first


@dataclass(frozen=True)
class Overview:
    refresh: dict[str, Any]
    tallies: list[Tally]
    actions: Listing
    since: dict[str, Any] | None  # the refresh that the changes are counted from
    changes: list[str]
    caveats: list[str]
    answers: list[Answer] = field(default_factory=list)  # to the four questions of the first page


def overview_of(snapshot: Snapshot, comparison: Comparison | None) -> Overview:
    results = Results(snapshot)
    verdicts = results.latest
    return Overview(
        snapshot.refresh(),
        _tallies(results),
        Listing.of(
            "What needs action",
            ("network or asset", "concerning", "verdict", "action"),
            actions_of(snapshot).select("subject", "concerning", "verdict", "action"),
            lambda row: list(row.values()),
            _ACTIONS_SHOWN,
        ),
        comparison.old if comparison else None,
        change_sentences(comparison, standings_of(snapshot, comparison))
        if comparison
        else ["This is the first refresh."],
        _caveats(snapshot, verdicts),
        answers_of(results, comparison),
    )


def latest_verdicts(snapshot: Snapshot) -> pl.DataFrame:
    return latest_assessments(safety_verdicts(snapshot))


def actions_of(snapshot: Snapshot) -> pl.DataFrame:
    return required_actions(safety_verdicts(snapshot), snapshot.table("assets", without=["result"]))


def _tallies(results: Results) -> list[Tally]:
    verdicts, assets = results.latest, results.assets
    earlier = last_possible_assessments(results.verdicts)
    tallies = []
    for title, which, rows in (
        ("Safety targets, adopted", "latest assessment", verdicts.filter(standing="adopted")),
        ("Safety targets, indicative", "latest assessment", verdicts.filter(standing="indicative")),
        ("Networks without recent data, adopted", "last assessment", earlier.filter(standing="adopted")),
        (
            "Networks without recent data, indicative",
            "last assessment",
            earlier.filter(standing="indicative"),
        ),
    ):
        if rows.height:
            years = sorted(set(rows["assessment_year"]))
            span = f"{years[0]}" if len(years) == 1 else f"{years[0]} to {years[-1]}"
            scope = f"{counted(rows['network'].n_unique(), 'network')} by risk category, {which} ({span})"
            counts = {name: int((rows["verdict"] == name).sum()) for name in SAFETY_VERDICTS}
            tallies.append(Tally(title, scope, counts))
    if assets.height:
        kinds = assets["kind"].value_counts().sort("kind").rows()
        counts = {name: int((assets["verdict"] == name).sum()) for name in ASSET_VERDICTS}
        scope = ", ".join(f"{words(kind)} {count:,}" for kind, count in kinds)
        tallies.append(Tally("Assets", scope, {name: count for name, count in counts.items() if count}))
    return tallies


def _caveats(snapshot: Snapshot, verdicts: pl.DataFrame) -> list[str]:
    def among(rows: pl.DataFrame) -> str:
        return f"{counted(rows.height, 'verdict')} ({network_titles(rows['network'], 6)})"

    caveats = []
    if (indicative := verdicts.filter(standing="indicative")).height:
        caveats.append(
            f"No adopted reference value is behind {among(indicative)}. "
            "These are indicative, and have no legal force."
        )
    for standing in ("adopted", "indicative"):
        if (lacking := verdicts.filter(verdict="not_assessable", standing=standing)).height:
            caveats.append(
                f"Of the {standing} verdicts, {among(lacking)} could not be given for lack of data. "
                "That is not a pass. The folder missing/ beside this report lists the figures to supply."
            )
    if (issues := open_issues(snapshot)).height:
        caveats.append(
            f"{counted(issues.height, 'data issue')} could change a verdict or a rate. The first: "
            + issue_sentences(issues.row(0, named=True))
        )
    return caveats
