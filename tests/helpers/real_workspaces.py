"""Workspaces of the real European and US files, for tests and benchmarks. Nothing here refreshes them."""

import shutil

from support import SHARED_DATA

# ERA has the highest priority, and a newer Eurostat file beats an older one.
EU_SETTINGS = """
[[sources]]
path = "inputs/era_accidents_train_km_2010_2024.csv"
priority = 10
table = ["incident_counts", "traffic"]
columns = { network = "country", events = "accidents" }
constants = { event_type = "all" }
scale = { train_km = 1e6 }

[[sources]]
path = "inputs/*_2024.csv"
priority = 5
"""

US_SETTINGS = """
[[sources]]
path = "inputs/train_miles_millions.csv"
unpivot = "train_km"
keep = { column_1 = ["All_Train", "All_Freight", "All_Passenger"] }
drop = { year = 1996 }
columns = { service = "column_1" }
constants = { network = "US" }
labels = { service = { All_Train = "all", All_Freight = "freight", All_Passenger = "passenger" } }
scale = { train_km = 1_609_344 }
"""


def eu_workspace(root, settings=""):
    """All of eu/. `settings` is TOML to put beside the priorities and the ERA mapping."""
    return _lay_out(
        root, {path: path.name for path in (SHARED_DATA / "eu").iterdir()}, settings + EU_SETTINGS
    )


def us_workspace(root, settings="", years=range(2001, 2020)):
    """The Form 54 reports of `years`, and the train-miles."""
    reports = [path for path in (SHARED_DATA / "us" / "form54").iterdir() if int(path.name[:4]) in years]
    files = {path: f"form54/{path.name}" for path in reports}
    files[SHARED_DATA / "us" / "train_miles_millions.csv"] = "train_miles_millions.csv"
    return _lay_out(root, files, settings + US_SETTINGS)


def eu_and_us_workspace(root):
    us_workspace(root)
    return eu_workspace(root, US_SETTINGS)


def _lay_out(root, files, settings):
    for path, name in files.items():
        copy = root / "inputs" / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    (root / "railrisk.toml").write_text(settings, encoding="utf-8")
    return root
