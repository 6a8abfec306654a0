"""The refresh as a Prefect flow, with a task per stage.

Prefect loads this file as a script when a deployment names it by its path, so its imports are absolute.
"""

from functools import partial
from pathlib import Path
from typing import Any

from prefect import Flow, Task, flow
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.states import Completed
from prefect.types.entrypoint import EntrypointType

from railrisk.domain.workspace import Workspace
from railrisk.flows.orchestration.cluster import over_cluster, task_runner
from railrisk.flows.orchestration.lost_server import explaining_lost_server
from railrisk.flows.orchestration.server import prefect_api
from railrisk.flows.pipeline.graph import GRAPH
from railrisk.flows.pipeline.runner import preparations, run_stages
from railrisk.flows.pipeline.summary import RefreshSummary
from railrisk.flows.runtime.download import fetch_eurostat
from railrisk.flows.runtime.run import Run, one_by_one
from railrisk.flows.stages import Stage
from railrisk.reports.exports.markdown import summary_markdown

# A stage's real inputs are files, which Prefect's cache cannot see.
_UNCACHED: dict[str, Any] = {"cache_policy": NO_CACHE, "persist_result": False}


@flow(name="railrisk-refresh", persist_result=False)
def refresh_flow(directory: str, fetch_url: str | None = None, spread: bool = False) -> RefreshSummary:
    """Refresh the railrisk workspace in `directory`.

    With `fetch_url`, Eurostat's tables are downloaded from there first. With `spread`, each file and each
    batch of assets goes to the flow's task runner.
    """
    if fetch_url:
        Task(fetch_eurostat, name="fetch", **_UNCACHED)(directory, base_url=fetch_url)
    summary = run_stages(
        directory, "prefect", partial(_run_as_task, {}), over_cluster if spread else one_by_one
    )
    create_markdown_artifact(
        summary_markdown(summary.overview),
        key="railrisk-summary",
        description=f"Refresh {summary.refresh_id}",
    )
    return summary


# By default Prefect records the path from the current folder to this file, which a worker cannot follow.
for _method in ("to_deployment", "ato_deployment"):
    setattr(
        refresh_flow,
        _method,
        partial(getattr(refresh_flow, _method), entrypoint_type=EntrypointType.MODULE_PATH),
    )


def flow_for(dask: str | None) -> Flow[..., RefreshSummary]:
    return refresh_flow.with_options(task_runner=task_runner(dask)) if dask else refresh_flow


def refresh_with_prefect(directory: Path, fetch_url: str | None, dask: str | None) -> RefreshSummary:
    chosen, workspace = flow_for(dask), Workspace(directory)
    with prefect_api(*preparations(workspace)) as url, explaining_lost_server(workspace, url):
        return chosen(str(directory), fetch_url, spread=bool(dask))


def _run_as_task(finished: dict[str, State[Any]], stage: Stage, run: Run) -> None:
    """`finished` collects the state of each task, by which Prefect draws the arrows between them."""
    task = Task(_report_reuse if stage.is_reused else stage.step, name=stage.name, **_UNCACHED)
    needs: list[Any] = [finished[other.name] for other in GRAPH.nearest_needs(stage)]
    finished[stage.name] = task(run, return_state=True, wait_for=needs)
    finished[stage.name].result()  # raises what the stage raised


def _report_reuse(run: Run) -> State[Any]:
    return Completed(name="Cached", message="Nothing that this stage reads has changed.")
