"""One refresh, stage by stage. Progress goes to the `railrisk` logger, at level INFO."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...domain.errors import RailriskError, explain_system_error, explaining_full_disk
from ...domain.version import software_digest
from ...domain.workspace import Workspace
from ...sql.blank import prepare_blank_warehouse
from ...sql.store import table_schemas
from ..runtime.background import meanwhile
from ..runtime.run import MapItems, Run, one_by_one, start_run
from ..stages.stage import Stage
from .graph import GRAPH, STAGES, SUMMARY
from .recovery import recover
from .reuse import Reuse
from .summary import RefreshSummary

_WHOLE = "The last results are whole: the table refreshes says which refresh they are from."

logger = logging.getLogger("railrisk")


def run_stages(
    directory: str | Path, runner: str, execute: Callable[[Stage, Run], None], spread: MapItems = one_by_one
) -> RefreshSummary:
    """`execute` runs a stage's `step`. It is called for a reused stage too, whose step does nothing."""
    try:
        return _run_stages(directory, runner, execute, spread)
    except OSError as error:
        raise RailriskError(f"{explain_system_error(error)} The refresh stopped. {_WHOLE}") from error
    except BaseException as error:
        if not isinstance(error, Exception):  # Ctrl-C, or a signal, for which Prefect has a class of its own
            logger.warning("The refresh was interrupted. %s Refresh again when you are ready.", _WHOLE)
        raise


def _run_stages(
    directory: str | Path, runner: str, execute: Callable[[Stage, Run], None], spread: MapItems
) -> RefreshSummary:
    with explaining_full_disk(Path(directory)), start_run(directory, runner, spread) as run:
        recover(run)
        with meanwhile(*_blank_if_needed(run.workspace)):
            reuse = Reuse(GRAPH, run)
            for number, stage in enumerate(STAGES, 1):
                view = run.within(GRAPH.scope(stage))
                if reuse.restore(stage):
                    execute(replace(stage, is_reused=True), view)
                    continue
                logger.info("[%d/%d] %s", number, len(STAGES), stage.activity)
                reuse.make_values_for(stage)
                execute(stage, view)
                reuse.note(stage)
        return run.get(SUMMARY)


def preparations(workspace: Workspace) -> list[Callable[[], object]]:
    """What a refresh will need and can be done before it holds the workspace."""
    imports = [partial(getattr, stage, "step") for stage in STAGES]
    return [table_schemas, software_digest, *imports, *_blank_if_needed(workspace)]


def _blank_if_needed(workspace: Workspace) -> list[Callable[[], object]]:
    return [] if workspace.warehouse.exists() else [prepare_blank_warehouse]
