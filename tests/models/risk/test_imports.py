"""A calculator loads a slow library only when it computes with it."""

import subprocess
import sys

PROGRAM = """
import sys, tomllib
from railrisk.data import EXAMPLE_WORKSPACE
from railrisk.models.risk.registry import KINDS, assess, parse_asset

files = (EXAMPLE_WORKSPACE / "assets").glob("*.toml")
assets = [parse_asset(tomllib.loads(file.read_text(encoding="utf-8"))) for file in files]
assert {asset.kind for asset in assets} == set(KINDS)
structure = next(asset for asset in assets if asset.kind == "structure_impact")
assert assess(structure.model_copy(update={"network": None})).values
slow = "scipy.stats scipy.optimize scipy.integrate openturns matplotlib pandas sklearn"
print([name for name in slow.split() if name in sys.modules])
"""


def test_reading_any_asset_and_assessing_a_structure_load_no_slow_library():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[]\n", "")
