"""The readings of the batches of one file, as the reading of the whole."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ...domain.findings import Finding
from .blocks import NeedsWholeFileError
from .canonical import AMBIGUOUS
from .frames import joined_problems, joined_rows
from .reading import Reading

# The findings that may differ between batches, in the order in which a file gets them.
_ORDER = (
    *("encoding_assumed", "text_around_table", "short_rows", "rows_merged", "filter", "totals_left_out"),
    *("years", "unknown_track_type", "dates_assumed", "dates_swapped", "other", "no_rows"),
)
_NAMING_ROWS = ("short_rows", "rows_merged", "totals_left_out")
_FILTER = re.compile(r"(?s)(.*? lists what no row has: )(.*)\.")
_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\"""")


def joined(readings: list[Reading], dialect: dict[str, str], findings: list[Finding]) -> Reading:
    """`dialect` and `findings` say what the whole file shows about its encoding and its dates."""
    readings = [replace(reading, dialect=reading.dialect | dialect) for reading in readings]
    if not _agree(readings):
        raise NeedsWholeFileError
    return replace(
        max(readings, key=lambda reading: len(reading.dialect)),
        rows_filtered=sum(reading.rows_filtered for reading in readings),
        problems=joined_problems(reading.problems for reading in readings),
        findings=[item for kind in _ORDER for item in _findings(kind, readings, findings)],
        unmatched=tuple(
            label for label in readings[0].unmatched if all(label in item.unmatched for item in readings)
        ),
        batches=tuple(path for reading in readings for path in reading.batches),
        rows_in_batches=sum(reading.rows_in_batches for reading in readings),
    )


def _agree(readings: list[Reading]) -> bool:
    """A batch that shows no decimal mark reads the same with any, unless a problem depends on it."""
    marked = next((reading for reading in readings if "decimal" in reading.dialect), readings[0])
    mark = marked.dialect.get("decimal")
    problems = [problem for reading in readings for problem in reading.problems]
    if mark and any(problem.message.startswith(AMBIGUOUS[0]) for problem in problems):
        return False  # another batch may settle the figure

    def decisions(reading: Reading) -> tuple[object, ...]:
        dialect = reading.dialect
        if mark and not (mark == "," and any("1234.5" in item.remedy for item in reading.problems)):
            dialect = {"decimal": mark} | dialect
        general = [item for item in reading.problems if item.row is None and not item.more_rows]
        return reading.table, dialect, general

    return all(decisions(reading) == decisions(marked) for reading in readings)


def _kind(finding: Finding) -> str:
    if finding.code == "unused_setting" and _FILTER.fullmatch(finding.message):
        return "filter"
    if finding.code == "unused_setting" and "year_start_month has no effect" in finding.message:
        return "years"
    return finding.code if finding.code in _ORDER else "other"


def _findings(kind: str, readings: list[Reading], of_whole: list[Finding]) -> list[Finding]:
    each = [[item for item in reading.findings if _kind(item) == kind] for reading in readings]
    every = [item for own in each for item in own]
    if kind in ("encoding_assumed", "dates_assumed", "dates_swapped"):
        return [item for item in of_whole if item.code == kind]
    if kind in _NAMING_ROWS and every:
        return [replace(every[0], message=joined_rows([item.message for item in every]))]
    match kind:
        case "text_around_table":  # the last batch has the titles and the footnotes
            return each[-1]
        case "unknown_track_type":
            return every[:1]
        case "no_rows":
            return [] if any(reading.rows_in_batches for reading in readings) else every[:1]
        case "filter":
            return _unmet_filters(each)
    if any(own != each[0] for own in each):
        raise NeedsWholeFileError
    return each[0]


def _unmet_filters(each: Sequence[list[Finding]]) -> list[Finding]:
    """The values of `keep` and `drop` that no batch has."""

    def listed(finding: Finding) -> tuple[str, list[str]]:
        start, values = _FILTER.findall(finding.message)[0]
        return start, _QUOTED.findall(values)

    others, findings = [dict(map(listed, own)) for own in each[1:]], []
    for finding in each[0]:
        start, values = listed(finding)
        if unmet := [value for value in values if all(value in own.get(start, ()) for own in others)]:
            findings.append(replace(finding, message=f"{start}{', '.join(unmet)}."))
    return findings
