"""What each stage reads and writes. A stage cannot touch anything else.

The order of a refresh, Prefect's dependencies, the reuse of results and `docs/stages.md` follow from this.
"""

from ...domain.tables import INPUT_TABLES
from ..runtime.run import FILES_SHA256
from ..runtime.scope import FINDINGS
from . import values
from .stage import Graph, Stage

_YEARLY_TABLES = ("yearly_counts", "yearly_traffic", "yearly_casualties")
_FOR_TARGETS = (*_YEARLY_TABLES, "casualties", "accident_casualties", "infrastructure", "reference_values")

COLLECT = Stage(
    "collect",
    "collects",
    "Collecting files",
    "collect.collect",
    writes=(
        values.INPUT_FILES,
        values.ASSET_FILES,
        values.CONFIGURATION_FILES,
        values.SUITE_FILES,
        values.SKIPPED_FILES,
        FILES_SHA256,
        "configuration_files",
    ),
    settings=("quality",),
)
READ = Stage(
    "read",
    "reads",
    "Reading inputs",
    "read.read_inputs",
    reads=(values.INPUT_FILES,),
    writes=(values.READINGS, values.INPUT_PROBLEMS),
    settings=("sources",),
)
LOAD = Stage(
    "load",
    "reads",
    "Reading assets",
    "load.load",
    reads=(values.ASSET_FILES,),
    writes=(values.ASSETS, values.ASSET_PROBLEMS),
    settings=("sources", "risk"),
)
VALIDATE = Stage(
    "validate",
    "reads",
    "Checking inputs",
    "validate.validate",
    reads=(values.INPUT_FILES, values.READINGS, values.INPUT_PROBLEMS, values.ASSET_PROBLEMS),
    writes=(
        *INPUT_TABLES,
        "source_files",
        "value_origins",
        "overruled_values",
        "corrections",
        "record_coverage",
    ),
    settings=("sources", "corrections", "quality", "significance"),
)
AGGREGATE = Stage(
    "aggregate",
    "reads",
    "Building yearly tables",
    "aggregate.aggregate",
    reads=(
        "incidents",
        "incident_counts",
        "traffic",
        "casualties",
        "breakdowns",
        "record_coverage",
        "value_origins",
        "overruled_values",
        "segment_traffic",
        "yearly_traffic",
        "source_files",
    ),
    writes=(*_YEARLY_TABLES, "breakdowns", "yearly_segments", "networks_with_yards"),
    settings=("quality", "significance"),
)
RATES = Stage(
    "rates",
    "computes",
    "Fitting rates",
    "rates.fit_rates",
    reads=("yearly_counts", "yearly_traffic", "yearly_segments", "breakdowns", "infrastructure"),
    writes=(
        "annual_rates",
        "event_shares",
        "rate_trends",
        "rate_curves",
        "rate_forecasts",
        "rate_backtests",
        "rate_breaks",
        "road_tunnel_traffic",
        "traffic_regressions",
        "annual_segment_rates",
        "segment_rates",
        "rate_factors",
        "peer_comparisons",
        "intervention_effects",
    ),
    settings=("rates",),
)
PRECURSORS = Stage(
    "precursors",
    "computes",
    "Fitting the trends of precursors",
    "precursors.fit_precursors",
    reads=("indicators", "yearly_traffic"),
    writes=(
        "annual_rates",
        "rate_trends",
        "rate_curves",
        "rate_forecasts",
        "rate_backtests",
        "rate_breaks",
        "intervention_effects",
    ),
    settings=("rates",),
)
QUALITY = Stage(
    "quality",
    "describes",
    "Finding which data issues matter",
    "quality.rank_issues",
    reads=(*_FOR_TARGETS, "indicators", "overruled_values", FINDINGS),
    writes=("quality_issue_details",),
    settings=("quality", "rates", "targets"),
)
INDICATORS = Stage(
    "indicators",
    "describes",
    "Deriving the safety indicators",
    "indicators.derive_indicators",
    reads=(*_YEARLY_TABLES, "incidents", "accident_casualties", "infrastructure", "indicators"),
    writes=("safety_indicators",),
    settings=("significance",),
)
TARGETS = Stage(
    "targets",
    "computes",
    "Assessing safety targets",
    "targets.assess_targets",
    reads=(*_FOR_TARGETS, "traffic", "incident_counts", "incidents", "quality_issue_details", FINDINGS),
    writes=(
        "safety_observations",
        "national_reference_values",
        "common_safety_targets",
        "safety_assessments",
        "safety_weights",
        "safety_verdicts",
        "safety_outlook",
        "missing_figures",
    ),
    settings=("targets",),
)
ASSETS = Stage(
    "assets",
    "computes",
    "Assessing assets",
    "assets.assess_assets",
    reads=(
        values.ASSETS,
        "rate_trends",
        "segment_rates",
        "networks_with_yards",
        "event_shares",
        "road_tunnel_traffic",
        "traffic_regressions",
    ),
    writes=("assets", "asset_ranking", "risk_results", "risk_scenarios", "risk_assumptions"),
    settings=("risk",),
)

_CHECKED = (COLLECT, READ, LOAD, VALIDATE, AGGREGATE, RATES, PRECURSORS, QUALITY, TARGETS, INDICATORS, ASSETS)
CHECKED_TABLES = tuple(
    dict.fromkeys(item for stage in _CHECKED for item in stage.writes if isinstance(item, str))
)
CHECK = Stage(
    "check",
    "describes",
    "Checking results",
    "check.check_tables",
    reads=(*CHECKED_TABLES, values.SUITE_FILES),
    writes=("expectation_results",),
    settings=("targets",),
)

RESULTS_GRAPH = Graph((*_CHECKED, CHECK))
