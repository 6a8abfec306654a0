"""The four questions of the first page, each answered by a sentence with its figure."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl

from ...domain.text import counted, listed, some_of, words, year_spans
from ...domain.vocabulary import ALL, GRAVITY
from ...models.actions import ASSET_ACTIONS
from ...models.changes import Comparison
from ...models.rates.overlaps import is_country
from .changes import verdict_changes
from .issues import issue_sentences
from .names import is_synthetic, network_title, network_titles
from .results import Results
from .series import Series, directions
from .standings import standings_of
from .units import RateUnit, per_cent
from .verdicts import CATEGORY_TITLES, STANDINGS, showing_deterioration, verdict_counts

_NAMED = 3
_IS_GIVEN = pl.col("verdict") != "not_assessable"


@dataclass(frozen=True)
class Answer:
    question: str
    sentence: str
    details: list[str]


def answers_of(results: Results, comparison: Comparison | None) -> list[Answer]:
    questions = {
        "Is safety getting better or worse?": _direction(results),
        "What must we do?": _duties(results),
        "What changed since last year?": _changes(results, comparison),
        "What should we not trust?": _doubts(results),
    }
    return [Answer(question, next(sentences), list(sentences)) for question, sentences in questions.items()]


def _direction(results: Results) -> Iterator[str]:
    judged = [*results.headlines, *([results.deaths] if results.deaths and results.deaths.progress else [])]
    if not judged:
        yield "We cannot say. No year has both a count of accidents and its traffic."
        return
    first = judged[0]
    ways = {item.direction for item in judged if item.is_synthetic == first.is_synthetic}
    word = (
        "Mixed. "
        if ways >= {"fell", "rose"}
        else {"fell": "Better. ", "rose": "Worse. "}.get(first.direction or "", "")
    )
    yield word + _trend(first)
    if note := _without_doubtful(first, results):
        yield note
    yield from map(_trend, judged[1:])
    yield from _overlaps(judged)
    own = results.series if results.has_one_network else results.main_series
    own = [item for item in own if item.is_synthetic == first.is_synthetic and not results.is_old(item)]
    if len(own) > 1:
        yield _one_by_one(own, results)


def _trend(series: Series) -> str:
    subject = f"In {series.place}, the rate of {series.title}"
    if series.progress is None:
        year, (events, km) = max(series.years.items())
        unit = RateUnit.fitting([events / km], series.event_type)
        return (
            f"There are too few years to say. {subject} was {unit.text(events / km)} {unit.name} in {year} "
            f"({series.count(events)})."
        )
    if series.direction == "unclear":
        return f"{subject} shows no clear change. It was {series.periods}."
    return f"{subject} {series.finding}. It was {series.periods}."


def _overlaps(sums: list[Series]) -> Iterator[str]:
    """A network such as `RFI` beside `IT` could be a part of that country, and its name does not say so."""
    if left_out := {name for item in sums for name in item.left_out}:
        yield f"These figures leave out {network_titles(left_out)}, so that no accident counts twice."
    with_countries = (item.networks for item in sums if any(map(is_country, item.networks)))
    if others := {name for names in with_countries for name in names if not is_country(name)}:
        yield f"The sum assumes that no other network includes the accidents of {network_titles(others)}."


def _without_doubtful(series: Series, results: Results) -> str | None:
    doubtful = set(results.issues["network"]) & set(series.networks)
    if not doubtful or series.progress is None:
        return None
    rest = replace(
        series, rows=[row for row in series.rows if row["network"] in set(series.networks) - doubtful]
    )
    if not rest.rows:
        return "An open data issue could change this answer. See the last question."
    finding = rest.finding if rest.direction in ("fell", "rose") else f"has {rest.finding}"
    return f"Without the {counted(len(doubtful), 'network')} with an open data issue, the rate {finding}."


def _one_by_one(own: list[Series], results: Results) -> str:
    def name(item: Series) -> str:
        notes = [item.title] if item.event_type != ALL or item.service != ALL else []
        notes += ["open data issue"] if item.networks[0] in results.issues["network"] else []
        return item.title if results.has_one_network else item.place + f" ({'; '.join(notes)})" * bool(notes)

    rose = [name(item) for item in own if item.direction == "rose"]
    sentence = f"{directions(own)}."
    if len({item.networks[0] for item in own}) == 1:
        sentence = f"In {own[0].place}, {sentence[0].lower()}{sentence[1:]}"
    return sentence + (f" It rose for {some_of(rose, 5)}." if rose else "")


def _duties(results: Results) -> Iterator[str]:
    adopted, indicative = (results.deteriorations.filter(standing=standing) for standing in STANDINGS)
    assets = results.assets.filter(pl.col("verdict").is_in(list(ASSET_ACTIONS)))
    subjects = [
        counted(rows.height, noun)
        for rows, noun in ((adopted, "adopted verdict"), (assets, "asset"))
        if rows.height
    ]
    if subjects:
        invented = sum(map(is_synthetic, [*adopted["network"], *assets["asset"]]))
        yield f"We must act on {listed(subjects)}." + (
            f" Of these, {invented:,} {'is' if invented == 1 else 'are'} synthetic." if invented else ""
        )
    elif results.latest.is_empty() and results.assets.is_empty():
        yield "Nothing was assessed. There are no verdicts on safety targets, and no assets."
    else:
        yield _no_duty(results)
    for (action,), rows in adopted.partition_by("required_action", as_dict=True).items():
        yield f"{words(rows['verdict'][0]).capitalize()}: {_categories(rows)}. {action}"
    if assets.height:
        yield (
            f"The assets that need action are {verdict_counts(assets)}. "
            f"Start with {listed(assets['asset'].head(_NAMED))}."
        )
    if indicative.height:
        yield (
            f"{showing_deterioration(indicative.height, 'indicative')}: {_categories(indicative, True)}. "
            "This is a warning without legal force."
        )
    if results.issues.height:
        yield f"Correct or accept {counted(results.issues.height, 'open data issue')} before you sign."


def _no_duty(results: Results) -> str:
    """It says how much was judged, so that nothing judged does not read as nothing wrong."""
    adopted = results.latest.filter(standing="adopted")
    sentences = []
    if given := adopted.filter(_IS_GIVEN).height:
        sentences.append(f"Of {counted(given, 'adopted verdict')}, none calls for action.")
    if lacking := adopted.height - given:
        sentences.append(f"Supply the missing figures for {counted(lacking, 'adopted verdict')}.")
    if results.latest.height and adopted.is_empty():
        sentences.append(
            f"No legal duty can be stated, because all {results.latest.height:,} verdicts are indicative."
        )
    if results.assets.height:
        sentences.append(f"Of {counted(results.assets.height, 'asset')}, none needs action.")
    return " ".join(sentences)


def _categories(verdicts: pl.DataFrame, with_verdict: bool = False) -> str:
    def name(network: str, category: str, year: int, verdict: str) -> str:
        kind = f"{words(verdict).removesuffix(' deterioration')}, " * with_verdict
        return f"{CATEGORY_TITLES[category].lower()} in {network_title(network)} ({kind}{year})"

    rows = verdicts.select("network", "category", "assessment_year", "verdict").rows()
    return some_of([name(*row) for row in rows], _NAMED + 1)


def _changes(results: Results, comparison: Comparison | None) -> Iterator[str]:
    deaths = [results.deaths] if results.deaths else []
    yearly = [sentence for item in (*results.headlines[:1], *deaths) if (sentence := _last_year(item))]
    yield yearly[0] if yearly else "No rate has figures for both of its last two years."
    if yearly:
        yield " ".join([*yearly[1:], "A change in a single year can be chance."])
    yield from _moved_verdicts(results)
    if comparison:
        standings = standings_of(results.snapshot, comparison)
        since = f"Since refresh {comparison.old['refresh_id']} of {comparison.old['started_at']:%Y-%m-%d}"
        yield f"{since}: {' '.join(verdict_changes(comparison, standings))}"


def _last_year(series: Series) -> str | None:
    year = max(series.years)
    if year - 1 not in series.years:
        return None
    (before, _), (events, _) = series.years[year - 1], series.years[year]
    old, new = series.rates[year - 1], series.rates[year]
    only = "" if series.event_type == series.service == ALL else f" ({series.title})"
    sentence = (
        f"In {year}, {series.place} had {series.count(events)}{only}, against {before:,} in {year - 1}."
    )
    if not before or not events or old == new:
        return sentence
    return f"{sentence} The rate was {per_cent(new / old - 1)} {'higher' if new > old else 'lower'}."


def _moved_verdicts(results: Results) -> Iterator[str]:
    """The newest assessment against the one before, where both gave a verdict of the same standing."""
    year = pl.col("assessment_year")
    gravity = pl.col("verdict").replace_strict(GRAVITY, return_dtype=pl.Int8)
    key = ["network", "category", "standing", "assessment_year"]
    before = results.verdicts.filter(_IS_GIVEN).select(*key[:3], year + 1, before=gravity)
    newest = results.latest.filter(year == year.max(), _IS_GIVEN)
    both = newest.join(before, on=key, maintain_order="left")
    for standing in STANDINGS:
        if (rows := both.filter(standing=standing)).height:
            worse, better = rows.filter(gravity > pl.col("before")), rows.filter(gravity < pl.col("before"))
            yield (
                f"Of {counted(rows.height, f'{standing} verdict')} in {rows['assessment_year'][0]}, "
                f"{worse.height or 'none'} got worse and {better.height or 'none'} got better."
            ) + (f" Worse: {_categories(worse)}." if worse.height else "")


def _doubts(results: Results) -> Iterator[str]:
    doubts = [
        *_invented(results),
        *_issues(results),
        *_weak_verdicts(results),
        *_weak_assets(results),
        *_weak_rates(results),
    ]
    yield from doubts or [
        "No check found a reason for doubt. The checks cannot find accidents that nobody reported."
    ]


def _invented(results: Results) -> Iterator[str]:
    counts = {
        "network": sum(map(is_synthetic, results.snapshot.networks())),
        "asset": sum(map(is_synthetic, results.assets["asset"])),
        "input file": sum(map(is_synthetic, set(results.snapshot.table("source_files")["path"]))),
    }
    if counts["network"] or counts["asset"]:
        named = [counted(counts[noun], noun) for noun in ("network", "asset") if counts[noun]]
        yield f"The figures of {listed(named)} are synthetic. They are invented, and the names say so."
    elif counts["input file"] and results.snapshot.network is None:
        files = counted(counts["input file"], "input file")
        yield f"The figures in {files} are synthetic. They are invented."


def _issues(results: Results) -> Iterator[str]:
    if not results.has_ranked_issues:
        yield "This refresh is from an earlier railrisk, which did not check whether data issues matter."
    if (issues := results.issues).height:
        networks = issues["network"].drop_nulls()
        where = f", in {network_titles(networks)}" if len(networks) else ""
        yield f"{counted(issues.height, 'open data issue')} could change a verdict or a rate{where}."
        yield f"The most important issue: {issue_sentences(issues.row(0, named=True))}"


def _weak_verdicts(results: Results) -> Iterator[str]:
    if indicative := results.latest.filter(standing="indicative").height:
        yield (
            f"{counted(indicative, 'verdict')} {'is' if indicative == 1 else 'are'} indicative. Without an "
            "adopted reference value, a verdict has no legal force."
        )
    for standing in STANDINGS:
        rows = results.latest.filter(standing=standing)
        if lacking := rows.filter(~_IS_GIVEN).height:
            yield (
                f"{lacking:,} of {counted(rows.height, f'{standing} verdict')} could not be given, because "
                "figures are missing. That is not a pass."
            )


def _weak_assets(results: Results) -> Iterator[str]:
    if cautioned := results.assets.filter(pl.col("cautions") != "").height:
        yield f"Read the cautions of {counted(cautioned, 'asset')} before you rely on their verdicts."
    if (unjudged := results.assets.filter(pl.col("verdict").is_in(["undetermined", "out_of_scope"]))).height:
        count = counted(unjudged.height, "asset")
        yield f"{count} could not be judged ({verdict_counts(unjudged)}). That is not a pass."


def _weak_rates(results: Results) -> Iterator[str]:
    own = results.series if results.has_one_network else results.main_series
    if old := [item for item in own if results.is_old(item)]:
        names = [item.title if results.has_one_network else item.place for item in old]
        years = year_spans(sorted({max(item.years) for item in old}))
        named = some_of(list(dict.fromkeys(names)), 5)
        yield f"Some rates are old, because their data ends in {years}: {named}."
