"""`railrisk refresh`. Progress goes to the `railrisk` logger, at level INFO."""

import logging
from pathlib import Path
from typing import cast

from ...domain.errors import InputError, Problem
from ...domain.workspace import existing_workspace
from .. import orchestration
from ..orchestration.loading import load_prefect
from ..pipeline.runner import run_stages
from ..pipeline.summary import RefreshSummary
from ..runtime.download import fetch_eurostat

logger = logging.getLogger("railrisk")


def refresh(
    directory: str | Path = ".",
    *,
    direct: bool = False,
    fetch_url: str | None = None,
    dask: str | None = None,
) -> RefreshSummary:
    """Read a workspace's files, compute everything, and publish the warehouse and reports, or change nothing.

    It runs as a Prefect flow. With `direct`, the same steps run without Prefect. With `fetch_url`, Eurostat's
    tables are downloaded from there first. With `dask`, the address of a scheduler, files and assets are
    spread over that cluster.
    """
    if direct and dask:
        raise InputError(
            Problem("a Dask cluster is reached through Prefect", "Leave out --direct or --dask.")
        )
    if direct:
        if fetch_url:
            fetch_eurostat(directory, base_url=fetch_url)
        return run_stages(directory, "direct", lambda stage, run: stage.step(run))
    workspace = existing_workspace(directory)
    logger.info("Starting Prefect")
    load_prefect()
    # The flow imports by absolute names, under which a type checker sees a second `RefreshSummary`.
    return cast("RefreshSummary", orchestration.refresh_with_prefect(workspace.root, fetch_url, dask))
