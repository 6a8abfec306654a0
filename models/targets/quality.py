"""Which quality findings bear on an assessment."""

from collections.abc import Iterable, Iterator, Mapping

from ...domain.findings import Finding
from ...domain.vocabulary import ALL
from .accident_trend import trend_cells
from .assessment import Assessment
from .statistics import Cell, Statistics, observation_cells

# The other tables that a yearly figure comes from or appears in.
_SAME_FIGURES = {
    "casualties": ("casualties", "yearly_casualties"),
    "traffic": ("traffic", "yearly_traffic"),
    "incident_counts": ("incident_counts", "incidents", "yearly_counts"),
}
_GROUPED_BY = {
    "casualties": "person_category",
    "accident_casualties": "person_category",
    "traffic": "service",
    "incident_counts": "event_type",
}


class FindingIndex:
    """Findings by the figure that they are about. An empty part of a finding's scope means any."""

    def __init__(self, findings: Iterable[Finding], networks: Iterable[Statistics]) -> None:
        self._networks: Mapping[str, Statistics] = {item.network: item for item in networks}
        self._findings: dict[tuple[str | None, int | None], list[Finding]] = {}
        for finding in findings:
            self._findings.setdefault((finding.network, finding.year), []).append(finding)
        self._doubted = {network for network, _ in self._findings}
        self._known: dict[tuple[str, Cell], set[str]] = {}

    def messages(self, result: Assessment) -> list[str]:
        used = set(figures_used(result)) if self._findings else ()
        doubted = (item for item in used if item[0] in self._doubted or None in self._doubted)
        return sorted(set().union(*(self._about(*item) for item in doubted)))

    def _about(self, network: str, cell: Cell) -> set[str]:
        if (network, cell) not in self._known:
            summed = self._networks[network].summed if network in self._networks else ()
            is_sum = cell.table == "accident_casualties" or cell in summed
            self._known[network, cell] = {
                finding.message
                for scope in ((network, cell.year), (network, None), (None, cell.year), (None, None))
                for finding in self._findings.get(scope, ())
                if _is_about(finding, cell, is_sum)
            }
        return self._known[network, cell]


def figures_used(result: Assessment) -> Iterator[tuple[str, Cell]]:
    """Each network and figure behind a result: its window, its limit, and the steps that were reached."""
    series, measure = result.series, result.series.measure
    cells = observation_cells(measure, result.window)
    if result.limit:
        base_years = result.limit.reference.base_years or ()
        if result.limit.reference.basis != "adopted":
            cells += observation_cells(measure, base_years)
        adopted = Cell("reference_values", "value", measure.code, 0)
        if result.limit.reference.basis == "adopted":
            cells.append(adopted)
        if result.limit.is_common_target:
            yield ALL, adopted
        if result.exclusion:
            years = [*base_years, *result.window]
            columns = ("killed", "seriously_injured")
            cells += [
                Cell("accident_casualties", name, measure.person_category, year)
                for name in columns
                for year in years
            ]
        if result.limit.is_common_target and (target := result.limit.target):
            pooled = observation_cells(measure, target.base_years or ())
            yield from ((member, cell) for member in target.members for cell in pooled)
    if result.trend:
        cells += trend_cells(series, result.trend.earlier_years, result.window[-1])
    yield from ((series.network, cell) for cell in cells)
    for earlier in result.earlier:
        if earlier.limit:
            yield from figures_used(earlier)


def _is_about(finding: Finding, cell: Cell, is_sum: bool) -> bool:
    """A finding on a part bears on a total only if the total was summed from its parts."""
    if finding.table_name not in (None, *_SAME_FIGURES.get(cell.table, (cell.table,))):
        return False
    if finding.table_name != "incidents" and finding.column_name not in (None, cell.column):
        return False
    groups = {"service": ALL} if cell.table == "incident_counts" else {}
    if cell.table in _GROUPED_BY:
        groups[_GROUPED_BY[cell.table]] = cell.group
    return all(
        getattr(finding, name) in (None, group) or (is_sum and group == ALL) for name, group in groups.items()
    )
