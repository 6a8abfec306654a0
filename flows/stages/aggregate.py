"""From the input tables to the complete yearly tables that rates and targets are computed from."""

from ...transforms.aggregate.breakdowns import breakdowns_with_findings
from ...transforms.aggregate.records import count_records
from ...transforms.aggregate.segments import segment_tables
from ...transforms.aggregate.significance import counted, significance_findings
from ...transforms.aggregate.yearly import with_exposure, yearly_casualties, yearly_counts, yearly_traffic
from ...transforms.findings import disagreements, flags, gaps, scope, totals
from ...transforms.findings.exposure_jumps import exposure_jumps
from ..runtime.run import Run
from .records import records_to_count


def aggregate(run: Run) -> None:
    settings = run.settings
    incidents, coverage, origins = (
        records_to_count(run),
        run.table("record_coverage"),
        run.table("value_origins"),
    )
    run.warn(significance_findings(incidents, settings.significance))
    incidents = counted(incidents, settings.significance)
    breakdowns, undecided = breakdowns_with_findings(incidents, run.table("breakdowns"))
    run.add("breakdowns", breakdowns)
    run.warn(undecided)

    from_records = count_records(incidents, coverage)
    counts = yearly_counts(run.table("incident_counts"), from_records, origins)
    traffic = yearly_traffic(run.table("traffic"), origins)
    casualties = yearly_casualties(run.table("casualties"), origins)
    run.add("yearly_counts", counts)
    run.add("yearly_traffic", traffic)
    run.add("yearly_casualties", casualties)
    segments, with_yards, doubts = segment_tables(incidents, from_records, run.table)
    run.add("yearly_segments", segments)
    run.add("networks_with_yards", with_yards)
    run.warn(doubts)

    values = scope.yearly_values(counts, traffic, casualties)
    run.warn(
        exposure_jumps(traffic, settings.quality.exposure_jump_factor)
        + disagreements.sources_disagree(run.table("overruled_values"), settings.quality)
        + disagreements.records_disagree(counts, from_records, settings.quality)
        + totals.parts_miss_total(values, settings.quality)
        + gaps.partial_years(values, coverage)
        + flags.flagged_values(origins)
        + gaps.unknown_services(from_records)
        + gaps.few_event_types(counts)
        + gaps.events_without_exposure(with_exposure(counts, traffic))
    )
