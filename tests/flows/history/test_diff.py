"""The synthetic series has 4, 2 and 3 fires in 1, 1 and 2 million train-km, so each rate is worked out here."""

import json
import shutil
import tarfile

import pytest
from support import NEXT_YEAR, ROOT, SMALL_INPUTS, railrisk, refresh_tables, write

from railrisk.domain.errors import InputError
from railrisk.domain.settings import Settings
from railrisk.flows import diff, refresh
from railrisk.models.changes import changed_settings

POOLED, MEAN = ({"railrisk.toml": f'[rates]\nmethod = "{name}"\n'} for name in ("pooled", "mean"))
REVISED = {"inputs/counts.csv": SMALL_INPUTS["inputs/counts.csv"].replace("2019,fire,2", "2019,fire,5")}
RECORDS = "network,incident_id,date,event_type,killed\n"


def after(workspace, *changes):
    *earlier, last = changes
    for files in earlier:
        refresh_tables(write(workspace, files))
    refresh(write(workspace, last), direct=True)
    return diff(directory=workspace)


def rate(comparison):
    return comparison.figures.filter(kind="rate", item="fire, all").row(0, named=True)


def safety_inputs(last_year, deaths_from_2017):
    """Ten unauthorised deaths and twenty accidents a year in the base years, on level traffic."""
    years = range(2010, last_year + 1)
    deaths = {year: 10 if year < 2017 else deaths_from_2017 for year in years}
    return {
        "inputs/casualties.csv": "network,year,person_category,killed,seriously_injured\n"
        + "".join(f"YY,{year},unauthorised,{deaths[year]},0\n" for year in years),
        "inputs/counts.csv": "network,year,event_type,events\n"
        + "".join(f"YY,{year},person_hit,{2 * deaths[year]}\n" for year in years),
        "inputs/traffic.csv": "network,year,train_km\n" + "".join(f"YY,{year},1e8\n" for year in years),
    }


def test_a_change_of_rate_is_split_between_its_causes(small):
    comparison = after(small, MEAN, POOLED | REVISED | NEXT_YEAR)
    mean, pooled, revised, extended = (4 + 2 + 1.5) / 3e6, 9 / 4e6, 12 / 4e6, 18 / 5e6
    row = rate(comparison)
    assert row["causes"] == ["settings", "revised_years", "new_years"]
    assert [
        row[name]
        for name in ("old_value", "by_settings", "by_revised_years", "by_new_years", "by_assets", "new_value")
    ] == pytest.approx(
        [mean, pooled - mean, revised - pooled, extended - revised, 0, extended], rel=1e-9, abs=0
    )
    assert comparison.inputs.select("table", "year", "old", "new", "cause").rows() == [
        ("yearly_counts", 2019, 2, 5, "revised_years"),
        ("yearly_counts", 2021, None, 6, "new_years"),
        ("yearly_traffic", 2021, None, 1e6, "new_years"),
    ]
    assert comparison.settings.rows() == [("rates.method", '"mean"', '"pooled"')]

    printed = railrisk("diff", "-w", small).stdout
    assert "settings -10%, revised years +30%, new years +24%; now pooled, not mean" in " ".join(
        printed.split()
    )
    document = json.loads(railrisk("diff", 3, 2, "-w", small, "--format", "json").stdout)
    assert document["figures"][0]["new_value"] == pytest.approx(mean, rel=1e-9, abs=0)


def test_a_value_that_a_setting_changed_is_not_a_revision(small):
    scaled = POOLED["railrisk.toml"] + '[[sources]]\npath = "inputs/traffic.csv"\nscale = { train_km = 2 }\n'
    comparison = after(small, POOLED, {"railrisk.toml": scaled} | NEXT_YEAR)
    row = rate(comparison)
    assert (row["by_settings"], row["by_new_years"]) == pytest.approx(
        (9 / 8e6 - 9 / 4e6, 15 / 9e6 - 9 / 8e6), rel=1e-9, abs=0
    )
    assert row["causes"] == ["settings", "new_years"]
    assert dict(comparison.inputs.filter(table="yearly_traffic").select("year", "cause").rows()) == {
        2018: "settings",
        2019: "settings",
        2020: "settings",
        2021: "new_years",
    }


def test_a_renamed_file_changes_no_result(small):
    (small / "inputs/counts.csv").rename(small / "inputs/fires.csv")
    comparison = after(small, {})
    assert comparison.files.rows() == [("inputs/counts.csv", "removed"), ("inputs/fires.csv", "added")]
    assert comparison.figures.is_empty() and comparison.inputs.is_empty()
    assert after(small, {}).is_empty


def test_records_are_compared_one_by_one(small):
    first = RECORDS + "ZZ,a,2020-01-05,fire,0\nZZ,b,2020-06-01,fire,0\nZZ,c,2020-12-28,fire,0\n"
    second = (
        RECORDS
        + "ZZ,c,2020-12-28,fire,0\nZZ,a,2020-01-05,fire,1\nZZ,d,2020-07-01,fire,0\nZZ,e,2020-07-02,fire,0\n"
    )
    comparison = after(small, {"inputs/records.csv": first}, {"inputs/records.csv": second})
    assert comparison.records.rows() == [("ZZ", 2020, 2, 1, 1)]
    assert diff(directory=small, network="xx").records.is_empty()


def test_a_worsened_verdict_has_its_own_exit_status(tmp_path):
    refresh_tables(write(tmp_path, safety_inputs(2016, 10)))
    write(tmp_path, safety_inputs(2021, 30))  # three times the reference value, for five years running
    result = railrisk("refresh", tmp_path, "--direct", "--fail-on-worse")
    assert result.returncode == 3 and "Refresh 2" in result.stdout
    (row,) = diff(directory=tmp_path).worsened.iter_rows(named=True)
    assert (row["subject"], row["item"], row["old_verdict"], row["causes"]) == (
        "YY",
        "unauthorised",
        "acceptable",
        ["new_years"],
    )
    assert row["new_verdict"].endswith("deterioration")
    assert railrisk("refresh", tmp_path, "--direct", "--fail-on-worse").returncode == 0
    assert diff(2, 1, tmp_path).worsened.is_empty()


def test_an_asset_that_crosses_a_limit(own_demo):
    for path in (own_demo / "assets").iterdir():
        if path.name != "murano.toml":
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    disaster = {
        "inputs/2021.csv": "network,year,event_type,service,events\nIT-RFI,2021,derailment,passenger,900000\n",
        "inputs/2021_km.csv": "network,year,service,train_km\nIT-RFI,2021,passenger,3e8\n",
        "railrisk.toml": POOLED["railrisk.toml"],
    }
    comparison = after(own_demo, {"railrisk.toml": POOLED["railrisk.toml"]}, disaster)
    (row,) = comparison.worsened.filter(kind="asset_verdict").iter_rows(named=True)
    assert (row["subject"], row["new_verdict"], row["causes"]) == ("Murano", "unacceptable", ["new_years"])
    assert "Limits that assets crossed" in railrisk("diff", "-w", own_demo).stdout


def test_what_cannot_be_compared_is_refused(small):
    with pytest.raises(InputError, match="no refresh before refresh 1"):
        diff(directory=small)
    with pytest.raises(InputError, match="no refresh 7"):
        diff(7, 1, small)
    with pytest.raises(InputError, match="no such network"):
        diff(1, 1, small, network="QQ")


def test_entries_of_a_list_are_added_and_removed_whole():
    old, new = ({"sources": [{"path": "a", "priority": 1}, {"path": name, "sheet": None}]} for name in "bc")
    assert changed_settings(old, new).rows() == [
        ("sources", 'path = "b"', None),
        ("sources", None, 'path = "c"'),
    ]


def test_a_key_that_a_later_version_added_is_no_change_of_the_settings():
    given = {"rates": {"method": "mean"}, "sources": [{"path": "a", "encoding": None}]}
    later = json.loads(
        Settings(rates={"method": "mean"}, sources=[{"path": "a"}]).model_dump_json(by_alias=True)
    )
    assert changed_settings(given, later).is_empty()


def test_an_upgrade_is_put_down_to_the_software(tmp_path):
    with tarfile.open(ROOT / "tests/project/formats/format_5.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    comparison = after(tmp_path, {})
    assert comparison.settings.is_empty()
    assert comparison.figures["causes"].explode().unique().to_list() == ["software"]
