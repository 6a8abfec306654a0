"""What makes a row of an input table valid."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import polars as pl

from ...domain.errors import Problem
from ...domain.tables import Column, InputTable
from ...domain.vocabulary import YES_NO_DIMENSIONS
from ..read.drafts import LABELS_LISTED, Drafted, label_line
from ..read.frames import cell_problems


@dataclass(frozen=True)
class Rule:
    column: str
    is_broken: pl.Expr
    message: str
    remedy: str
    expectation: str | None = None  # accepted, as is `arguments`, but not used
    arguments: dict[str, Any] = field(default_factory=dict)
    choices: tuple[str, ...] = ()  # if the remedy is to translate the cell into one of these

    def problems(self, broken_rows: pl.DataFrame) -> list[Problem]:
        if not self.choices:
            return cell_problems(broken_rows, self.column, self.message, self.remedy)
        labels = broken_rows.group_by("source_file", self.column, maintain_order=True).agg(
            pl.col("source_row").first(), pl.len()
        )
        return [
            problem
            for (file,), own in labels.group_by("source_file", maintain_order=True)
            for problem in self._label_problems(file, own.drop("source_file"))
        ]

    def _label_problems(self, file: str, labels: pl.DataFrame) -> Iterator[Problem]:
        """One for each label, with the line that translates it."""
        labels = labels.sort("len", descending=True, maintain_order=True)
        for label, row, count in labels.head(LABELS_LISTED).rows():
            line = label_line(self.column, label or "", count)
            remedy = f"{self.remedy} Complete this line in the file's [[sources]] entry:\n{line}"
            yield Drafted(
                self.message, remedy, file, row, self.column, value=label, more_rows=count - 1, lines=(line,)
            )
        if (rest := labels.slice(LABELS_LISTED)).height:
            line = label_line(self.column, "*", int(rest["len"].sum()))
            remedy = f"To give them all one meaning, complete this line:\n{line}"
            yield Drafted(
                f"{rest.height:,} more labels are unknown", remedy, file, column=self.column, lines=(line,)
            )


def rules_of(table: InputTable) -> list[Rule]:
    rules = [rule for column in table.columns for rule in _column_rules(column)]
    return rules + _breakdown_rules(table) if table.name == "breakdowns" else rules


def check_rows(table: InputTable, rows: pl.DataFrame) -> list[Problem]:
    if rows.is_empty():
        return []
    rules = rules_of(table)
    broken = rows.select(rule.is_broken.any().alias(str(at)) for at, rule in enumerate(rules)).row(0)
    return [
        problem for rule in compress(rules, broken) for problem in rule.problems(rows.filter(rule.is_broken))
    ]


def _column_rules(column: Column) -> Iterator[Rule]:
    name, value = column.name, pl.col(column.name)

    def rule(broken: pl.Expr, message: str, remedy: str) -> Rule:
        return Rule(name, broken, message, remedy, choices=column.choices)

    if not column.nullable:
        remedy = f'Leave such rows out with drop.{name} = [""] in the file\'s [[sources]] entry.'
        remedy = f"Use one of: {', '.join(column.choices)}." if column.choices else remedy
        yield rule(value.is_null(), "the cell is empty", remedy)
    if column.choices:
        choices = list(column.choices)
        remedy = f"Use one of: {', '.join(choices)}."
        yield rule(~value.is_in(choices), f"unknown {name}", remedy)
    if column.positive:
        remedy = f'If there was none or it is unknown, add labels.{name}."0" = "" under [[sources]].'
        yield rule(value <= 0, "must be above zero", remedy)
    elif column.minimum is not None and column.maximum is not None:
        low, high = column.minimum, column.maximum
        message, remedy = f"the year is not between {low} and {high}", "Write the year with four digits."
        year = value.dt.year() if column.kind == "date" else value
        yield rule(~year.is_between(low, high), message, remedy)
    elif column.minimum is not None:
        remedy = "If it means unknown, list it under [[sources]] as missing. Else use [[corrections]]."
        yield rule(value < column.minimum, f"is below {column.minimum}", remedy)


def _breakdown_rules(table: InputTable) -> list[Rule]:
    first, last = pl.col("first_year"), pl.col("last_year")
    group = [name for name in table.key if name not in ("first_year", "last_year")]
    is_new_period = pl.struct(table.key).is_first_distinct()
    latest_before = last.cum_max().shift().over(group, order_by=["first_year", "last_year"])
    return [
        Rule("last_year", last < first, "the period ends before it starts", "Swap the two years."),
        Rule(
            "first_year",
            is_new_period & (first <= latest_before),
            "the period overlaps another for the same value, so events would count twice",
            "Replace the older row, or give only the years that are new.",
        ),
        Rule(
            "value",
            pl.col("dimension").is_in(YES_NO_DIMENSIONS)
            & ~pl.col("value").is_in(["true", "false", "unknown"]),
            "this dimension is a yes or no question",
            "Use true, false or unknown.",
        ),
    ]
