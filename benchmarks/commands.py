"""Whole commands as a user runs them, start-up included. Each function returns its seconds."""

import compileall
import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from time import perf_counter

_RAILRISK = Path(sys.executable).with_name("railrisk")
_RELEASED = "4bc2f5c"


def first_refresh(workspace: Path, direct: bool = True, released: Path | None = None) -> float:
    """With `released`, a folder from `check_out_released`, that version runs in place of this one."""
    for name in ("archive", "reports", ".railrisk"):
        shutil.rmtree(workspace / name, ignore_errors=True)
    (workspace / "warehouse.duckdb").unlink(missing_ok=True)
    command = (sys.executable, "-m", "railrisk.cli", "refresh", workspace, *["--direct"] * direct)
    return _timed(*command, env=os.environ | {"PYTHONPATH": str(released)} if released else None)


def check_out_released(folder: Path) -> None:
    archive = subprocess.check_output(
        ["git", "archive", "--prefix=railrisk/", _RELEASED], cwd=Path(__file__).parents[1]
    )
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    compile_sources(folder)


def compile_sources(folder: Path) -> None:
    """As pip does on installing. Where Python may not write them, each start would compile them again."""
    compileall.compile_dir(folder, quiet=1, rx=re.compile(r"[/\\]\.venv[/\\]"))


def refresh_after_an_edit(workspace: Path) -> float:
    """The example's overpass gets another name."""
    path = workspace / "assets" / "overpass.toml"
    path.write_text(path.read_text(encoding="utf-8").replace('name = "', 'name = "x', 1), encoding="utf-8")
    return refresh(workspace)


def bare_load(workspace: Path) -> float:
    return _timed(sys.executable, Path(__file__).with_name("records.py"), workspace)


def refresh(workspace: Path) -> float:
    return _timed(_RAILRISK, "refresh", workspace, "--direct")


def demo(workspace: Path) -> float:
    return _timed(_RAILRISK, "demo", workspace, "--direct")


def query(workspace: Path) -> float:
    return _timed(_RAILRISK, "query", "select 1", "--workspace", workspace)


def import_duckdb(_workspace: Path) -> float:
    return _timed(sys.executable, "-c", "import duckdb")


def _timed(*command: str | Path, env: dict[str, str] | None = None) -> float:
    start = perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=env)
    return perf_counter() - start
