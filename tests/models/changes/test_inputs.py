"""Which values differ between two sets of synthetic tables."""

import polars as pl

from railrisk.models.changes import DATA_TABLES, changed_inputs
from railrisk.sql.store import table_schemas

SERIOUS_FIRES = {"network": "XX", "event_type": "fire", "service": "all", "dimension": "serious"}


def tables(**events_by_file):
    rows = [
        SERIOUS_FIRES
        | {"value": "true", "first_year": 2020, "last_year": 2020, "events": events, "source_file": file}
        for file, events in events_by_file.items()
    ]
    return {
        name: pl.DataFrame(rows if name == "breakdowns" else [], schema=table_schemas()[name])
        for name in DATA_TABLES
    }


def test_the_breakdowns_of_two_files_of_one_year_are_compared_as_their_sum():
    old = tables(spring=1, autumn=4)
    assert changed_inputs(old, tables(autumn=4, spring=1)).is_empty()
    assert changed_inputs(old, tables(whole_year=5)).is_empty()
    changes = changed_inputs(old, tables(spring=1, autumn=6))
    assert changes.select("old", "new", "cause").rows() == [(5, 7, "revised_years")]
    assert changed_inputs(old, old).schema == changes.schema
