"""`railrisk schedule`."""

import hashlib
import re
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from ...domain.errors import InputError, Problem
from ...domain.lazy import lazy_import
from ...domain.workspace import Workspace, existing_workspace
from ..orchestration.loading import load_prefect
from ..orchestration.timetable import YEARLY, Timetable

if TYPE_CHECKING:
    from ..orchestration import serving
else:
    serving = lazy_import("..orchestration.serving", __package__)

_CRON_ON_MACOS = "# The cron of macOS ignores CRON_TZ, and skips a run while the machine sleeps.\n"


def schedule(
    directory: str | Path = ".",
    *,
    cron: str = YEARLY,
    timezone: str | None = None,
    fetch_url: str | None = None,
    dask: str | None = None,
    port: int = 4200,
) -> None:
    """Serve the refresh as a Prefect deployment until interrupted.

    If no Prefect server is configured, one is started on `port` of this machine.
    """
    workspace, timetable = existing_workspace(directory), Timetable.of(cron, timezone)
    load_prefect()
    serving.serve(workspace, _name_of(workspace), timetable, port, fetch_url, dask)


def system_schedule(
    system: Literal["cron", "systemd"],
    directory: str | Path = ".",
    *,
    cron: str = YEARLY,
    timezone: str | None = None,
    fetch_url: str | None = None,
    dask: str | None = None,
) -> str:
    """The crontab lines, or the systemd service and timer, which need no process left running."""
    workspace, timetable = existing_workspace(directory), Timetable.of(cron, timezone)
    arguments = [
        "refresh",
        str(workspace.root),
        *(["--dask", dask] if dask else ["--direct"]),
        "--fail-on-worse",
    ]
    if fetch_url:
        arguments += ["--fetch", "--fetch-url", fetch_url]
    if sys.platform == "win32":
        command = subprocess.list2cmdline([sys.executable, "-m", "railrisk.cli", *arguments])
        remedy = f"Leave out --print, or add a task with this command to the Task Scheduler: {command}"
        raise InputError(Problem(f"Windows has no {system}", remedy))
    if sys.platform == "darwin" and system == "systemd":
        raise InputError(Problem("macOS has no systemd", "Use --print cron, or leave out --print."))
    if system == "cron":
        return _CRON_ON_MACOS * (sys.platform == "darwin") + timetable.crontab(arguments)
    return timetable.systemd_units(f"railrisk-{_name_of(workspace)}", arguments)


def _name_of(workspace: Workspace) -> str:
    """Its own for each path, so that two workspaces on one server do not replace each other's deployment."""
    words = re.findall(r"[a-z0-9]+", workspace.root.name.lower())
    return "-".join([*words, hashlib.sha256(bytes(workspace.root)).hexdigest()[:6]])
