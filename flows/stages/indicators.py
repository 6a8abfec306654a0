"""The common safety indicators of each network and year."""

from ...models.indicators.derived import by_person_and_type, from_records, from_yearly_tables
from ...models.indicators.table import reported_figures, safety_indicators
from ...transforms.aggregate.significance import counted
from ..runtime.run import Run
from .records import records_to_count


def derive_indicators(run: Run) -> None:
    rule, counts = run.settings.significance, run.table("yearly_counts")
    records, reported = counted(records_to_count(run), rule), reported_figures(run.table("indicators"))
    others = (run.table(name) for name in ("yearly_casualties", "yearly_traffic", "infrastructure"))
    derived = [*from_yearly_tables(counts, *others, rule=rule), *from_records(records, counts, rule)]
    totals = {figure[:3]: figure.value for figure in (*reported, *reversed(derived))}
    derived += by_person_and_type(
        run.table("accident_casualties"), counted(run.scan("incidents"), rule), totals
    )
    rows, findings = safety_indicators(derived, reported)
    run.add("safety_indicators", rows)
    run.warn(findings)
