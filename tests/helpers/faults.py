"""Refreshes that meet a fault, each in a process of its own."""

import multiprocessing
import os
import resource
import signal
import sys
from contextlib import redirect_stderr
from itertools import count

from railrisk.cli.app import main
from railrisk.domain.telemetry import disable_telemetry
from railrisk.flows import refresh
from railrisk.flows.pipeline.graph import STAGES
from railrisk.flows.pipeline.runner import run_stages


def in_own_process(function, *arguments):
    """Its exit code. The processes are forked from one that has already loaded the stages."""
    disable_telemetry()
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(
        [f"{stage.package}.{stage.function.partition('.')[0]}" for stage in STAGES]
        + ["railrisk.cli.app", "railrisk.flows.commands.refresh"]
    )
    process = context.Process(target=function, args=arguments)
    process.start()
    process.join()
    return process.exitcode


def killed_after_stage(workspace, name):
    def execute(stage, run):
        stage.step(run)
        if stage.name == name:
            os.kill(os.getpid(), signal.SIGKILL)

    run_stages(workspace, "direct", execute)


def killed_before_rename(workspace, number):
    """Every step of publishing is a rename within the workspace."""
    renames = count(1)

    def watch(event, arguments):
        if event == "os.rename" and str(arguments[1]).startswith(str(workspace)):
            is_publishing = "cache" not in str(arguments[1]).removeprefix(str(workspace))
            if is_publishing and next(renames) == number:
                os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)
    refresh(workspace, direct=True)


def out_of_space(workspace, largest_file_bytes, log):
    """To a program, a limit on the size of its files is a disk that fills up in the middle of a write."""
    with log.open("w") as file, redirect_stderr(file):
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file_bytes, largest_file_bytes))
        sys.argv = ["railrisk", "refresh", str(workspace), "--direct"]
        main()
