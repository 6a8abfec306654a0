"""A refresh that reuses stages gives the tables of a first refresh, after a change to each kind of input."""

import re
import shutil

import duckdb
import pytest
from saved_workspace import FIRST
from support import refresh_tables, results_only, write

from railrisk.data import EXAMPLE_WORKSPACE
from railrisk.flows import refresh
from railrisk.flows.assets.files import AssetFile
from railrisk.flows.pipeline import reuse
from railrisk.flows.pipeline.runner import run_stages
from railrisk.sql.verifying import compare_refreshes

REUSABLE = {"read", "load", "validate", "aggregate", "rates", "targets", "assets"}


@pytest.fixture(scope="module")
def _refreshed(tmp_path_factory):
    root = write(tmp_path_factory.mktemp("reuse"), FIRST)
    refresh_tables(root)
    return root


@pytest.fixture
def workspace(_refreshed, tmp_path):
    return shutil.copytree(_refreshed, tmp_path / "workspace")


@pytest.fixture
def assessed(monkeypatch):
    """The asset files that are assessed, in order."""
    labels, assess = [], AssetFile.assess
    monkeypatch.setattr(
        AssetFile, "assess", lambda file, evidence: labels.append(file.label) or assess(file, evidence)
    )
    return labels


def stages_run(workspace):
    return refresh_tables(workspace) & REUSABLE


def assert_as_a_first_refresh(workspace):
    fresh = results_only(workspace, workspace.with_name("fresh.duckdb"))
    checks = compare_refreshes(fresh, 1, workspace / "warehouse.duckdb")
    assert [item for item in checks if item.rows_lost or item.rows_gained] == []


def edited(name, old, new):
    assert old in FIRST[name]
    return {name: FIRST[name].replace(old, new)}


def setting(text):
    return {"railrisk.toml": f"{FIRST['railrisk.toml']}\n{text}\n"}


CORRECTION = '[[corrections]]\ntable = "traffic"\nnetwork = "Synthetic"\nyear = 2012\ncolumn = "train_km"\nwas = 1e7\nvalue = 1.2e7\nreason = "synthetic"'
# Each change, the stages that must run, and those that must not.
CHANGES = {
    "nothing": ({}, set(), REUSABLE),
    "a comment": (setting("# a comment"), set(), REUSABLE),
    "an asset": (edited("assets/register.csv", "88", "99"), {"load", "assets"}, {"validate", "rates", "targets"}),
    "a count": (edited("inputs/yearly.csv", "2013,all,23", "2013,all,31"), {"rates", "targets"}, set()),
    "casualties": (edited("inputs/casualties.csv", "2016,employee,1", "2016,employee,9"), {"targets"}, {"rates", "assets"}),
    "a record": (edited("inputs/records.csv", "S2012,2012", "S2012,2013"), {"aggregate", "rates"}, set()),
    "a new file": ({"inputs/2018.csv": "network,year,event_type,events,train_km\nSynthetic,2018,all,19,1e7\n"}, {"rates"}, set()),
    "[rates]": (setting('[rates]\nmethod = "pooled"'), {"rates", "assets"}, {"read", "validate"}),
    "[targets]": (edited("railrisk.toml", "2010, 2015", "2011, 2016"), {"targets"}, {"validate", "rates", "assets"}),
    "[risk]": (setting("[risk.economics]\ndiscount_rate = 0.07"), {"assets"}, {"validate", "rates", "targets"}),
    "[quality]": (setting("[quality]\nexposure_jump_factor = 1.05"), {"aggregate"}, {"rates"}),
    "[significance]": (setting("[significance]\nenabled = true\nnetworks = ['Other']"), {"validate"}, set()),
    "[[sources]]": (edited("railrisk.toml", "priority = 5", "priority = -5"), {"validate", "rates"}, set()),
    "[[corrections]]": (setting(CORRECTION), {"validate", "rates", "targets"}, set()),
}  # fmt: skip


@pytest.mark.parametrize(("files", "run", "reused"), CHANGES.values(), ids=CHANGES)
def test_reuse_gives_the_tables_of_a_first_refresh(workspace, files, run, reused):
    ran = stages_run(write(workspace, files))
    assert run <= ran and not ran & reused
    assert_as_a_first_refresh(workspace)


def test_a_file_that_is_removed_takes_its_rows_along(workspace):
    (workspace / "inputs/revised.csv").unlink()
    assert "rates" in stages_run(workspace)
    assert_as_a_first_refresh(workspace)


def test_other_software_reuses_nothing(workspace, monkeypatch):
    monkeypatch.setattr(reuse, "software_digest", lambda: "another")
    assert stages_run(workspace) == REUSABLE


@pytest.mark.parametrize(
    ("statement", "table"),
    [
        ("DELETE FROM store.incidents WHERE incident_id = 'S2012'", "store.incidents"),
        ("UPDATE store.yearly_counts SET events = 1 WHERE year = 2013", "store.yearly_counts"),
        ("CREATE TABLE mine AS SELECT 1", None),
    ],
)
def test_rows_that_a_client_has_changed_are_not_used(workspace, caplog, statement, table):
    with duckdb.connect(workspace / "warehouse.duckdb") as connection:
        connection.execute(statement)
    assert "rates" in stages_run(workspace)
    assert re.findall(r"has changed rows in (\S+)\.", caplog.text) == ([table] if table else [])
    assert_as_a_first_refresh(workspace)
    assert stages_run(workspace) == set()


def test_a_damaged_note_makes_its_stage_run(workspace):
    note = workspace / ".railrisk/cache/stages/rates.txt"
    note.write_text(note.read_text().replace("annual_rates", "rate_curves"))
    assert "rates" in stages_run(workspace)
    assert_as_a_first_refresh(workspace)


def test_a_note_of_a_refresh_that_was_never_published_is_not_trusted(workspace):
    def fail_late(stage, run):
        if stage.name == "store":
            raise RuntimeError
        stage.step(run)

    with pytest.raises(RuntimeError):
        run_stages(write(workspace, CHANGES["a count"][0]), "direct", fail_late)
    assert "rates" in stages_run(workspace)
    assert_as_a_first_refresh(workspace)


def test_editing_one_asset_file_assesses_only_that_one(workspace, assessed):
    files = {
        f"assets/{name}": (EXAMPLE_WORKSPACE / "assets" / name).read_text(encoding="utf-8")
        for name in ("office.toml", "road_tunnel.toml")
    }
    refresh_tables(write(workspace, files))
    assessed.clear()
    edit = {"assets/office.toml": files["assets/office.toml"].replace("= 2000", "= 1500")}
    refresh_tables(write(workspace, edit))
    assert assessed == ["assets/office.toml"]
    assert_as_a_first_refresh(workspace)


def test_the_comparison_does_not_assess_an_unchanged_asset_again(workspace, assessed):
    office = (EXAMPLE_WORKSPACE / "assets" / "office.toml").read_text(encoding="utf-8")
    refresh_tables(write(workspace, {"assets/office.toml": office}))
    assessed.clear()
    # Two causes, so the results are computed once more, with the new counts and the old register.
    summary = refresh(write(workspace, CHANGES["a count"][0] | CHANGES["an asset"][0]), direct=True)
    assert {"revised_years", "assets"} == set(summary.changes.figures["causes"].explode())
    assert assessed == ["assets/office.toml"]
