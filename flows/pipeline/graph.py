"""The graph of a whole refresh: the stages that give results, then the three that publish them."""

from pathlib import Path
from typing import TYPE_CHECKING

from ...domain.settings import Settings
from ..runtime.run import FILES_SHA256
from ..runtime.scope import FINDINGS, Value
from ..stages.graph import RESULTS_GRAPH
from ..stages.stage import Graph, Stage
from ..stages.values import CONFIGURATION_FILES, INPUT_FILES, SKIPPED_FILES, SUITE_FILES

if TYPE_CHECKING:
    from ...sql.publishing import Stamp
    from .summary import RefreshSummary

NEW_WAREHOUSE: Value[Path] = Value("new_warehouse")
COPIED: Value["Stamp"] = Value("copied")  # the state of the published warehouse when it was copied
SUMMARY: Value["RefreshSummary"] = Value("summary")

_TABLES = dict.fromkeys(
    item for stage in RESULTS_GRAPH.stages for item in stage.writes if isinstance(item, str)
)

STORE = Stage(
    "store",
    "publishes",
    "Writing the warehouse",
    "outputs.store",
    reads=(*_TABLES, FINDINGS, INPUT_FILES, CONFIGURATION_FILES, SKIPPED_FILES, SUITE_FILES, FILES_SHA256),
    writes=("expectation_results", NEW_WAREHOUSE, COPIED),
    settings=tuple(Settings.model_fields),
    package=__package__,
)
REPORT = Stage(
    "report",
    "publishes",
    "Writing the report",
    "outputs.write_reports",
    reads=(NEW_WAREHOUSE,),
    writes=(SUMMARY,),
    package=__package__,
)
PUBLISH = Stage(
    "publish",
    "publishes",
    "Publishing",
    "outputs.publish_refresh",
    reads=(COPIED, SUMMARY),
    package=__package__,
)

GRAPH = Graph((*RESULTS_GRAPH.stages, STORE, REPORT, PUBLISH))
STAGES = GRAPH.stages
