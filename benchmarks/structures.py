"""A register of 10,000 synthetic structures, each with 1,000 draws of its network's rates.

`ours` is what the assets stage of a refresh does with the rows of a register: it splits them into chunks
and turns each into its rows of `assets`, `risk_results`, `risk_scenarios` and `risk_assumptions`.

`peer` is the single-asset call in a loop, doing the same work. Like a register, it leaves out the event
trees, the F-N curve, the chart and the calculation sheet, and it builds its tables once, at the end. A test
checks that both sides give the same verdicts, cautions, figures and rows. The loop is timed on every 20th
structure, and the time is multiplied by 20.

Both are CPU times. Neither includes reading and checking the register, or writing the results.
"""

from time import process_time
from typing import Any

import numpy as np

from railrisk.flows.assets.chunks import Assessed, assess_chunk, chunks
from railrisk.flows.assets.files import AssetFile
from railrisk.models.risk.batch import Batch
from railrisk.models.risk.evidence import Evidence, Rate
from railrisk.models.risk.registry import parse_asset
from railrisk.models.risk.structure_impact.calculator import assess
from railrisk.transforms.registers.rows import RowPlace

STRUCTURES, DRAWS, SAMPLE_EVERY = 10_000, 1000, 20
NETWORK, REGISTER = "Synthetic", "assets/synthetic.csv"


def evidence() -> Evidence:
    passenger, freight = ((NETWORK, "derailment", service) for service in ("passenger", "freight"))
    return Evidence(
        {passenger: Rate(5e-9, "synthetic", 2.5e-9, 1e-8), freight: Rate(5e-8, "synthetic", 3e-8, 9e-8)},
        {
            (passenger, "on_switch"): {"true": 10, "false": 42},
            (freight, "on_switch"): {"true": 20, "false": 39},
        },
    )


def register(count: int = STRUCTURES) -> list[AssetFile]:
    """All are in scope. They have one or two classes of train, and up to two measures."""
    random = np.random.default_rng(0)

    def between(lowest: int, highest: int) -> int:
        return int(random.integers(lowest, highest + 1))

    def pick(*choices: Any) -> Any:
        return choices[between(0, len(choices) - 1)]

    def row(number: int) -> AssetFile:
        passenger = {"class": "passenger", "per_day": between(10, 250), "speed_kmh": 10 * between(6, 30)}
        freight = {"class": "freight", "per_day": between(2, 80), "speed_kmh": 10 * between(6, 12)}
        measures = [
            {"type": name, "investment_eur": 1000 * between(20, 400), "life_years": 40}
            for name in (pick("check_rails", "containment_wall"), pick("protection_wall", "remove_switches"))
        ]
        document = {
            "kind": "structure_impact",
            "name": f"Synthetic {number}",
            "network": NETWORK,
            "gauge": "standard",
            "tracks": pick(1, 2),
            "support_distance_m": between(250, 499) / 100,
            "switches": pick(True, False, False),
            "use": pick("railway", "motorway", "road_medium", "road_low", "building"),
            "trains": pick([passenger, freight], [passenger, freight], [passenger], [freight]),
            "measures": measures[: between(0, 2)],
            "uncertainty": {"draws": DRAWS},
        }
        return AssetFile(REGISTER, parse_asset(document), {}, RowPlace(REGISTER, None, number + 2, {}))

    return [row(number) for number in range(count)]


def as_a_refresh_does(files: list[AssetFile], rates: Evidence) -> list[Assessed]:
    return [assess_chunk(chunk) for chunk in chunks(files, rates)]


def in_a_loop(files: list[AssetFile], rates: Evidence) -> Batch:
    structures: list[Any] = [file.asset for file in files]
    return Batch.of([assess(structure, rates, in_brief=True) for structure in structures])


def ours() -> float:
    files, rates = register(), evidence()
    as_a_refresh_does(files[:1], rates)  # loads what a refresh has loaded by this stage
    start = process_time()
    as_a_refresh_does(files, rates)
    return process_time() - start


def peer() -> float:
    files, rates = register(), evidence()
    in_a_loop(files[:1], rates)
    start = process_time()
    in_a_loop(files[::SAMPLE_EVERY], rates)
    return (process_time() - start) * SAMPLE_EVERY
