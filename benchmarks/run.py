"""Measure railrisk against its peers, and print the table of docs/performance.md.

    python benchmarks/run.py [records] [scale] [fits] [structures] [europe] [edit] [query]

Every measurement has a process of its own. The two sides take turns, and each figure is a median
of three runs, or of as many as the environment variable ROUNDS says.
`scale` needs 10 GB in the temporary folder, and `europe` needs the real files in ../shared/data.
"""

import argparse
import os
import resource
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

sys.path.append(
    str(Path(__file__).resolve().parent.parent / "tests" / "helpers")
)  # for the workspaces of real files

Row = tuple[str, ...]
_ROUNDS = int(os.environ.get("ROUNDS", 3))
_RSS_PER_GB = 1e9 if sys.platform == "darwin" else 1e9 / 1024


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_gb: float


def _call(name: str, *arguments: Any) -> tuple[Any, float]:
    module, _, function = name.partition(".")
    answer = getattr(import_module(module), function)(*arguments)
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return answer, peak / _RSS_PER_GB


def apart(name: str, *arguments: Any) -> tuple[Any, float]:
    """What `module.function` returns in a new process, and that process's peak memory."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_call, name, *arguments).result()


def measure(*calls: tuple[Any, ...], rounds: int = _ROUNDS) -> list[Cost]:
    results = [[apart(*call) for call in calls] for _ in range(rounds)]
    return [Cost(*map(median, zip(*own, strict=True))) for own in zip(*results, strict=True)]


def at_most(work: str, peer: str, ours: float, theirs: float, target: float, unit: str = "s") -> Row:
    ratio = ours / theirs
    figures = (f"{ours:.3g} {unit}", f"{peer}: {theirs:.3g} {unit}", f"{ratio:.2f} times")
    return work, *figures, f"at most {target:g}", _met(ratio <= target)


def faster(work: str, peer: str, ours: float, theirs: float, target: float) -> Row:
    ratio = theirs / ours
    figures = (f"{ours:.3g} s", f"{peer}: {theirs:.3g} s", f"{ratio:.3g} times as fast")
    return work, *figures, f"at least {target:g}", _met(ratio >= target)


def under(work: str, cost: Cost, target_gb: float) -> Row:
    return work, f"{cost.peak_gb:.2f} GB", "", "", f"under {target_gb:g} GB", _met(cost.peak_gb < target_gb)


def _met(is_met: bool) -> str:
    return "yes" if is_met else "**no**"


def with_records(scratch: Path, count: int) -> Path:
    workspace = scratch / f"records-{count}"
    apart("records_data.write_records", workspace / "inputs" / "synthetic.csv", count)
    return workspace


def records(scratch: Path) -> Iterator[Row]:
    """Less the time for 3,000 records on both sides, which is mostly start-up."""
    many, few = with_records(scratch, 5_000_000), with_records(scratch, 3000)
    ours, ours_few, bare, bare_few = measure(
        *(
            (f"commands.{name}", workspace)
            for name in ("first_refresh", "bare_load")
            for workspace in (many, few)
        )
    )
    net = ours.seconds - ours_few.seconds, bare.seconds - bare_few.seconds
    yield at_most("5 million records, less the time for 3,000", "DuckDB's bare load", *net, 1.5)
    yield (
        "5 million records, whole command",
        f"{ours.seconds:.3g} s",
        f"DuckDB's bare load: {bare.seconds:.3g} s",
        f"{ours.seconds / bare.seconds:.2f} times",
        "",
        "",
    )


def scale(scratch: Path) -> Iterator[Row]:
    """With casualties, and a finding on the file of records, so that the safety targets look at it."""
    costs = []
    for count in (5_000_000, 50_000_000):
        workspace = with_records(scratch, count)
        (workspace / "inputs" / "casualties.csv").write_text(
            "network,year,person_category,killed,seriously_injured\nN00,2020,all,1,1\n"
        )
        (workspace / "railrisk.toml").write_text(
            '[[sources]]\npath = "inputs/synthetic.csv"\nscale.train_km = 2\n'
        )
        costs += measure(("commands.first_refresh", workspace), rounds=1)
    yield at_most("50 million records", "our 5 million", costs[1].seconds, costs[0].seconds, 11)
    yield under("50 million records, memory", costs[1], 2)


def fits(_scratch: Path) -> Iterator[Row]:
    ours, peer = measure(("fits.ours",), ("fits.peer",), rounds=1)
    yield faster("Fit and backtest 2,000 series", "statsmodels", ours.seconds, peer.seconds, 5)


def structures(_scratch: Path) -> Iterator[Row]:
    ours, peer = measure(("structures.ours",), ("structures.peer",))
    yield faster("10,000 structures, 1,000 draws", "our loop", ours.seconds, peer.seconds, 50)
    yield under("10,000 structures, memory", ours, 2)


def europe(scratch: Path) -> Iterator[Row]:
    workspace, released = scratch / "europe", scratch / "released"
    try:
        apart("real_workspaces.eu_workspace", workspace)
    except FileNotFoundError:
        print("Left out: europe, since the real files are absent.", file=sys.stderr)
        return
    apart("commands.check_out_released", released)
    for work, direct, target in (
        ("First refresh of the EU files", True, 0.6),
        ("The same through Prefect", False, 0.7),
    ):
        ours, peer = measure(
            *(("commands.first_refresh", workspace, direct, code) for code in (None, released))
        )
        yield at_most(work, "commit 4bc2f5c", ours.seconds, peer.seconds, target)


def unchanged(scratch: Path) -> Iterator[Row]:
    try:
        apart("real_workspaces.eu_and_us_workspace", scratch)
    except FileNotFoundError:
        print("Left out: unchanged, since the real files are absent.", file=sys.stderr)
        return
    first, again = measure(("commands.first_refresh", scratch), ("commands.refresh", scratch))
    yield at_most("The EU and US files, unchanged", "their first refresh", again.seconds, first.seconds, 0.2)


def edit(scratch: Path) -> Iterator[Row]:
    apart("commands.demo", scratch)
    first, again = measure(("commands.first_refresh", scratch), ("commands.refresh_after_an_edit", scratch))
    yield at_most(
        "The example, after editing one asset", "its first refresh", again.seconds, first.seconds, 0.35
    )


def query(scratch: Path) -> Iterator[Row]:
    apart("commands.demo", scratch)
    ours, peer = measure(("commands.query", scratch), ("commands.import_duckdb", scratch), rounds=15)
    yield at_most('`query "select 1"`', "`import duckdb`", ours.seconds, peer.seconds, 2.5)


BENCHMARKS: dict[str, Callable[[Path], Iterator[Row]]] = {
    function.__name__: function
    for function in (records, scale, fits, structures, europe, unchanged, edit, query)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", help="Default: all.")
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {', '.join(sorted(unknown))}")
    apart("commands.compile_sources", Path(__file__).resolve().parents[1])
    print("| Work | railrisk | Peer | Ratio | Target | Met |\n|---|---|---|---|---|---|")
    for name in names:
        with TemporaryDirectory() as scratch:
            for row in BENCHMARKS[name](Path(scratch)):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
