"""What the figures in doubt could be, if they are wrong."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum

from ...domain.findings import Finding
from ...domain.text import listed, words
from ...domain.vocabulary import ALL, KINDS_OF_PERSON
from .grouping import Cause
from .values import BY_NAME, Key, NetworkValues

_FLAGS = ("series_break", "provisional_value", "flagged_value")
_JUMPS = ("exposure_jump", "exposure_after_jump")
_YEARLY = ("incident_counts", "incidents", "traffic", "casualties", "infrastructure")
_NO_VALUE = ("partial_year", "events_without_exposure", "corrected_value")  # no doubtful figure is in use


@dataclass(frozen=True)
class Alternative:
    how: str  # starts a sentence
    values: dict[Key, float]
    is_left_out: bool = False  # rates do without these years; verdicts, which need every year, take `values`


def alternatives(cause: Cause, network: NetworkValues) -> list[Alternative]:
    """Another source's values if there are any, else the sum of the parts, else none of the doubtful ones.

    See docs/data-quality.md, "Issues".
    """
    if cause.main.table_name in BY_NAME:
        disputes = [item for item in cause.findings if item.code == "sources_disagree"]
        return _from_rivals(
            {key: rival for key, rival in network.overruled.items() if any(map(key.is_named_by, disputes))}
        )
    doubted = {
        key: item
        for item in reversed(cause.findings)
        if item.table_name in _YEARLY and item.year and item.code not in (*_NO_VALUE, "parts_miss_total")
        for key in network.values
        if key.year == item.year and key.is_named_by(item)
    }
    found = []
    rivals = {
        key: network.overruled[key]
        for key in doubted
        if key in network.overruled and doubted[key].code not in _FLAGS
    }
    if rivals:
        found += _from_rivals(rivals)
    else:
        found += _from_parts([item for item in cause.findings if item.code == "parts_miss_total"], network)
    rest = [key for key in doubted if key not in rivals]
    if values := {
        key: value for key in rest if (value := _nearest(key, rest, network, doubted[key])) is not None
    }:
        found.append(Alternative("Without the doubtful figures", values, is_left_out=True))
    return found


def _from_rivals(rivals: dict[Key, tuple[float, str]]) -> list[Alternative]:
    if not rivals:
        return []
    files = listed(sorted({file for _, file in rivals.values()}))
    return [Alternative(f"With the figures of {files}", {key: value for key, (value, _) in rivals.items()})]


def _from_parts(findings: list[Finding], network: NetworkValues) -> Iterator[Alternative]:
    """The fault may lie in the total. For casualties, the people who are missing may be of any one kind."""
    sums: dict[Key, float] = {}
    for finding in findings:
        named = [key for key in network.values if key.is_named_by(finding)]
        total = next(
            (key for key in named if all(other == key or key in other.totals for other in named)), None
        )
        if total and (parts := [network.values[key] for key in named if key != total]):
            sums[total] = fsum(parts)
    if sums := {key: value for key, value in sums.items() if value or key.table != "traffic"}:
        yield Alternative("With the sum of the parts as the total", sums)
    for kind in KINDS_OF_PERSON:
        parts = {
            total._replace(group=kind): network.values[total] - value
            for total, value in sums.items()
            if total.table == "casualties" and total.group == ALL
        }
        values = {
            key: network.values[key] + gap
            for key, gap in parts.items()
            if network.values.get(key, -abs(gap) - 1) + gap >= 0
        }
        if values:
            yield Alternative(f'If the difference belongs to the category "{words(kind)}"', values)


def _nearest(key: Key, doubted: list[Key], network: NetworkValues, finding: Finding) -> float | None:
    """The value of the nearest year that is not in doubt. After a jump, that is a year before it."""
    others = [other for other in network.series[key[:4]] if other not in doubted]
    is_jump = finding.code in _JUMPS
    nearest = min(
        others,
        key=lambda other: (is_jump and other.year > key.year, abs(other.year - key.year), other.year),
        default=None,
    )
    return network.values[nearest] if nearest else None
