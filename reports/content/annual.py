"""What the annual report of Article 19 of Directive (EU) 2016/798 says in its part (a)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from ...domain.errors import InputError, Problem
from ...domain.settings.quality import Significance
from ...domain.text import listed, one_line, year_spans
from ...models.indicators.catalogue import Indicator, catalogue
from ...models.indicators.derived import from_yearly_tables
from ...models.indicators.table import safety_indicators
from ...models.rates import exact_share_interval
from ...models.targets.periods import REPORTING_LAG_YEARS
from ...sql.snapshot import Snapshot
from .issues import open_issues
from .names import is_synthetic
from .verdicts import safety_verdicts

YEARS_SHOWN = 5
_YEARLY_TABLES = ("yearly_counts", "yearly_casualties", "yearly_traffic", "infrastructure")
_KEY = ["indicator", "year"]
_IS_RATIO = pl.col("indicator").is_in([name for name, item in catalogue().items() if item.ratio_of])
# The report prints the figures themselves. So these findings matter here even if no verdict or rate moves.
_ON_A_FIGURE = (
    *("indicator_differs", "indicator_suspect", "parts_miss_total", "sources_disagree"),
    *("provisional_value", "flagged_value", "series_break"),
)

Row = dict[str, Any]


def indicators_of(snapshot: Snapshot) -> pl.DataFrame:
    """`safety_indicators`. A refresh of format 5 has none, so there they come from its yearly tables."""
    if (stored := snapshot.table("safety_indicators")).height:
        return stored
    rows, _ = safety_indicators(
        from_yearly_tables(*map(snapshot.table, _YEARLY_TABLES), rule=Significance()), []
    )
    return pl.DataFrame(rows, schema=stored.schema)


def _refreshes_before(snapshot: Snapshot) -> Iterator[Snapshot]:
    """The latest first."""
    other = snapshot.earlier()
    while other is not None:
        yield (found := snapshot.at(other))
        other = found.earlier()


def _last_year(snapshot: Snapshot) -> int:
    """The last whole year that has accidents or casualties, or 0."""
    years = indicators_of(snapshot).filter(pl.col("clause").is_in(["1.1", "1.2"]))["year"]
    return max(years, default=0)


@dataclass(frozen=True)
class AnnualReport:
    snapshot: Snapshot  # of one network
    year: int
    since: int | None = None  # the refresh behind the last report

    def __post_init__(self) -> None:
        years = sorted(set(self._all.filter(~pl.col("clause").str.starts_with("Appendix"))["year"]))
        if self.year not in years:
            remedy = f"Choose one of {year_spans(years)}." if years else "Add its accidents or casualties."
            raise InputError(
                Problem(f"{self.snapshot.network} has no safety indicator for {self.year}", remedy)
            )

    @property
    def years(self) -> list[int]:
        return list(range(self.year - YEARS_SHOWN + 1, self.year + 1))

    @cached_property
    def _all(self) -> pl.DataFrame:
        return indicators_of(self.snapshot)

    @cached_property
    def rows(self) -> pl.DataFrame:
        return self._all.filter(pl.col("year").is_in(self.years))

    @cached_property
    def _known(self) -> dict[tuple[str, int], Row]:
        return {(row["indicator"], row["year"]): row for row in self.rows.iter_rows(named=True)}

    def series(self, name: str, column: str = "value") -> list[Any]:
        """For each of the years; None where it is missing."""
        return [self._known.get((name, year), {}).get(column) for year in self.years]

    def has(self, indicator: Indicator) -> bool:
        return any(value is not None for value in self.series(indicator.name))

    def development(self, name: str) -> str | None:
        """The year's figure against the earlier years, and whether chance could explain the difference."""
        *earlier, (count, train_km) = zip(self.series(name), self.series("train_km"), strict=True)
        if count is None:
            return None
        text = f"{catalogue()[name].title}: {count:,.0f} in {self.year}"
        known = {year: pair for year, pair in zip(self.years, earlier, strict=False) if None not in pair}
        if not train_km or not known:
            return f"{text}."
        rate = sum(value for value, _ in known.values()) / sum(km for _, km in known.values())
        text += (
            f", or {count / train_km * 1e6:.3g} per million train-km. "
            f"In {year_spans(list(known))} the rate was {rate * 1e6:.3g}."
        )
        if catalogue()[name].unit != "accidents":  # one accident can have many casualties
            return text
        # At an unchanged rate, the year's share of the accidents is binomial about its share of the traffic.
        lower, upper = exact_share_interval(count, count + sum(value for value, _ in known.values()), 0.95)
        if lower <= train_km / (train_km + sum(km for _, km in known.values())) <= upper:
            return f"{text} Chance could explain the difference."
        return f"{text} The difference is statistically significant at the 5% level."

    @cached_property
    def verdicts(self) -> list[Row]:
        """Of the assessment whose data end in this year."""
        rows = safety_verdicts(self.snapshot).filter(assessment_year=self.year + REPORTING_LAG_YEARS)
        limits = self.snapshot.table("safety_assessments").select(
            "assessment_year", "measure", "observed", "moving_average", "limit_value"
        )
        return rows.join(limits, on=["assessment_year", "measure"]).sort("measure").to_dicts()

    @cached_property
    def earlier(self) -> Snapshot | None:
        """By default the last refresh whose whole years end before this one, else the refresh before."""
        if self.since is not None:
            return self.snapshot.at(self.since)
        last = (item for item in _refreshes_before(self.snapshot) if 0 < _last_year(item) < self.year)
        return next(last, None) or next(_refreshes_before(self.snapshot), None)

    @cached_property
    def corrections(self) -> pl.DataFrame:
        """The indicators of earlier years that differ from those of `earlier`: `was`, and `value`."""
        return self._changes(indicators_of(self.earlier) if self.earlier else self._all.clear(), self._all)

    @cached_property
    def additions(self) -> pl.DataFrame:
        """The figures of earlier years that `earlier` lacked, although it had others of the same year."""
        old = indicators_of(self.earlier) if self.earlier else self._all.clear()
        rows = self.rows.filter(pl.col("year") < self.year, ~_IS_RATIO).join(old, on="year", how="semi")
        return rows.join(old, on=_KEY, how="anti")

    @cached_property
    def older_version(self) -> int | None:
        """A refresh that may be behind the last report, and whose figures differ from those of `earlier`."""
        if self.since is not None or self.earlier is None:
            return None
        compared = indicators_of(self.earlier)
        possible = (item for item in _refreshes_before(self.earlier) if _last_year(item) >= self.year - 1)
        return next(
            (item.refresh_id for item in possible if self._changes(indicators_of(item), compared).height),
            None,
        )

    def _changes(self, old: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
        both = old.select(*_KEY, was="value").join(new.select(*_KEY, "value"), on=_KEY, how="left")
        is_same = pl.col("was").is_close(pl.col("value"), rel_tol=1e-9).fill_null(False)
        return both.filter(pl.col("year") < self.year, ~is_same, ~_IS_RATIO).sort("year", "indicator")

    @cached_property
    def declared_corrections(self) -> list[Row]:
        """The `[[corrections]]` that changed a figure of these years."""
        rows = self.snapshot.table("corrections").filter("is_applied")
        return rows.filter(pl.col("year").is_null() | pl.col("year").is_in(self.years)).to_dicts()

    @cached_property
    def doubts(self) -> list[str]:
        """The notes on the indicators, and the material issues that are open, on these years or earlier."""
        notes = self.rows.drop_nulls("note").group_by("note").agg(pl.col("year").unique().sort()).sort("note")
        issues = open_issues(self.snapshot).filter(pl.col("first_year").fill_null(0) <= self.year)
        return [
            *(f"Some figures of {listed(map(str, years))}: {note}" for note, years in notes.rows()),
            *(f"{summary} {effect}" for summary, effect in issues.select("summary", "effect").rows()),
            *self._findings_on_figures(issues),
        ]

    def _findings_on_figures(self, shown: pl.DataFrame) -> Iterator[str]:
        """Of each other issue that is not accepted, its latest finding on these years."""
        issues = self.snapshot.table("quality_issue_details")
        ranks = {
            line: rank
            for rank, text in issues.select("rank", "findings").rows()
            for line in text.splitlines()
        }
        settled = {*shown["rank"], *issues.drop_nulls("accepted_reason")["rank"]}
        findings = self.snapshot.table("quality_findings").filter(
            pl.col("year").is_in(self.years), pl.col("code").is_in(_ON_A_FIGURE)
        )
        groups: dict[int | str, list[tuple[int, str]]] = {}
        for year, message in sorted(findings.select("year", "message").rows(), reverse=True):
            if (group := ranks.get(one_line(message), message)) not in settled:
                groups.setdefault(group, []).append((year, message))
        for (_, message), *others in groups.values():
            years = year_spans(sorted({year for year, _ in others}))
            yield f"{message} There are similar findings for {years}." if others else message

    @property
    def source_files(self) -> list[str]:
        """The files that supplied a figure or a record of these years."""
        origins = (
            self.snapshot.table("value_origins").filter(pl.col("year").is_in(self.years)).drop_nulls("value")
        )
        records = self.snapshot.table("record_coverage").filter(
            pl.col("last_year") >= self.years[0], pl.col("first_year") <= self.year
        )
        victims = self.snapshot.table("accident_casualties").filter(
            pl.col("date").dt.year().is_in(self.years)
        )
        return sorted({*origins["source_file"], *records["source_file"], *victims["source_file"]})

    @property
    def is_synthetic(self) -> bool:
        return is_synthetic(self.snapshot.network or "")
