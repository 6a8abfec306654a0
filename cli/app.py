"""The `railrisk` program."""

import gc
import os
import signal
import sys
from io import TextIOWrapper
from typing import TYPE_CHECKING, Annotated

import typer

from ..domain.errors import RailriskError, explain_system_error
from ..domain.lazy import lazy_import
from .commands.diff import diff
from .commands.doctor import doctor
from .commands.fetch import fetch
from .commands.inspect import inspect
from .commands.outputs import expectations, export, report
from .commands.query import query
from .commands.rebuild import rebuild
from .commands.refresh import refresh
from .commands.risk import risk
from .commands.schedule import schedule
from .commands.workspace import demo, init

if TYPE_CHECKING:
    from ..domain import version as software
else:
    software = lazy_import("..domain.version", __package__)

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode="markdown"
)
for command in (
    demo,
    init,
    fetch,
    inspect,
    doctor,
    refresh,
    schedule,
    query,
    diff,
    report,
    export,
    expectations,
    rebuild,
    risk,
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"railrisk {software.railrisk_version()}")
        raise typer.Exit


@app.callback()
def _railrisk(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Accident rates, EU safety-target verdicts and asset risk from incident and traffic files.

    Start with `railrisk demo`. Exit status: 0 done, 2 your input or settings are wrong, 1 anything else.
    """


def main() -> None:
    if isinstance(sys.stdout, TextIOWrapper):  # a file or a pipe gets UTF-8, whatever the system's code page
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    # So that a refresh that is told to stop also stops the Prefect server that it started.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    gc.set_threshold(100_000)  # with the default, searching for cycles takes a tenth of a refresh
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and more threads only wait
    try:
        app(prog_name="railrisk", windows_expand_args=False)
    except RailriskError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        print(f"Error: {explain_system_error(error)}", file=sys.stderr)
        sys.exit(1)
    finally:
        gc.freeze()  # so that Python does not search all objects for cycles as it exits
