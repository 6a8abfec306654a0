"""Warnings about the data. They never stop a refresh; they are stored and reported."""

from dataclasses import dataclass

DATA_GONE = "data_gone"  # depends on the refresh before
EXPECTATION_FAILED = "expectation_failed"
# These tables are complete only when a refresh is stored, and depend on the refresh before.
# A user's suites on them run last, in this order.
CHECKED_LAST = ("quality_issues", "expectation_results", "quality_findings")


@dataclass(frozen=True)
class Finding:
    """A row of `quality_findings`. The optional fields say which values it is about; None means any."""

    code: str
    message: str
    table_name: str | None = None
    column_name: str | None = None
    network: str | None = None
    year: int | None = None
    event_type: str | None = None
    service: str | None = None
    person_category: str | None = None
    source_file: str | None = None
