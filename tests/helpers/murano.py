"""The example tunnel, with the study's statistics in place of a warehouse."""

import json
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

from railrisk.data import EXAMPLE_WORKSPACE
from railrisk.flows.assets.files import read_attachments
from railrisk.models.risk.evidence import Evidence, Rate
from railrisk.models.risk.registry import assess, parse_asset

MURANO = tomllib.loads((EXAMPLE_WORKSPACE / "assets/murano.toml").read_text())
CASES = Path(__file__).parents[1] / "models/risk/rail_tunnel/cases"  # synthetic tunnels and FDS results
RATES = {  # published, with their mean deviations
    ("derailment", "passenger"): (4.65e-9, 0.14),
    ("derailment", "freight"): (4.45e-8, 0.16),
    ("collision", "all"): (1.25e-9, 0),
    ("fire", "passenger"): (2.41e-9, 0.08),
    ("fire", "freight"): (9.27e-9, 0.001),
}
COUNTS = {  # published
    ("derailment", "passenger", "on_switch"): {"true": 10, "false": 42},
    ("derailment", "freight", "on_switch"): {"true": 20, "false": 39},
    ("derailment", "passenger", "train_class"): {"long_distance": 11, "regional": 31},
    ("derailment", "passenger", "serious"): {"true": 9, "false": 43},
    ("fire", "passenger", "serious"): {"true": 1, "false": 25},
    ("fire", "passenger", "fire_origin"): {"locomotive": 20, "hauled_stock": 6},
    ("fire", "freight", "fire_origin"): {"locomotive": 8, "hauled_stock": 2},
    ("collision", "all", "head_on"): {"true": 4, "false": 4},
}
PASSENGER_TRAINS, FREIGHT_TRAINS = MURANO["trains"][:2], MURANO["trains"][2:]
# The cases on a short tunnel of the example's section, whose smoke is simulated once for all tests.
SHORT = {"length_m": 2000, "cross_section_m2": 65, "exits_m": [500, 1000, 1500]}


def evidence(spread=None):
    """With `spread`, each rate has a made-up interval from itself over that factor to itself times it."""
    rates = {
        ("IT-RFI", *series): Rate(
            rate, "study", spread and rate / spread, spread and rate * spread, 0.95, deviation
        )
        for series, (rate, deviation) in RATES.items()
    }
    return Evidence(rates, {(("IT-RFI", *key[:2]), key[2]): counts for key, counts in COUNTS.items()})


def murano(*, spread=None, **keys):
    """The result with these keys replaced. None removes a key. Tests share equal results, so change none."""
    return _assessed(
        json.dumps({key: value for key, value in (MURANO | keys).items() if value is not None}), spread
    )


@cache
def _assessed(document, spread):
    return assess(parse_asset(json.loads(document)), evidence(spread))


def case_keys(name):
    return tomllib.loads((CASES / f"{name}.toml").read_text())


def case(name, folder=CASES, **keys):
    """The result for a synthetic tunnel with these keys replaced. The files that it names are in `folder`."""
    document = {key: value for key, value in (case_keys(name) | keys).items() if value is not None}
    asset = parse_asset(document)
    if not asset.attachments():
        return _assessed(json.dumps(document), None)
    files = read_attachments(asset, folder / "tunnel.toml", "tunnel.toml", None)
    return assess(asset, replace(evidence(), attachments=files))


def total(result):
    return result.values["expected_fatalities_per_year"]


def cautioned(result, words):
    return any(words in sentence for sentence in result.cautions)


def table(result, name):
    return result.summary()["tables"][name]


def computed_gates(result):
    return {row["gate"]: row["computed"] for row in table(result, "gates")}


def fire_values(result, fire):
    return {row["quantity"]: row[fire] for row in table(result, "fires")}


def assumption(result, name):
    return next(item for item in result.assumptions if item.name == name)
