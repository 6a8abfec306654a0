"""The real European files through a refresh.

The expected figures were recomputed from the same files and the Decision's formulas, independently of this
code. They are no published values.
"""

import csv

import pytest
from real_workspaces import eu_workspace
from support import SHARED_DATA, needs_real_data, results_only, rows, value, write
from target_cases import run_stage

pytestmark = needs_real_data

RECOMPUTED = {  # reference values of DE and IT, and the common target, from 2010 to 2015
    "2": (9.8333e-9, 6.5337e-9, 4.5867e-8),
    "3.1": (3.8646e-8, 3.3943e-8, 5.8894e-7),
    "5": (8.2350e-8, 1.4519e-7, 1.0712e-6),
    "6": (1.4671e-7, 1.9584e-7, 1.3373e-6),
}


@pytest.fixture(scope="module")
def europe(tmp_path_factory):
    era = (SHARED_DATA / "eu" / "era_accidents_train_km_2010_2024.csv").read_text().splitlines()
    members = sorted({row["country"] for row in csv.DictReader(era)})
    assert len(members) == 27
    root = tmp_path_factory.mktemp("eu")
    settings = f"[targets]\nbase_years = [2010, 2015]\nmembers = {members}\nsimulations = 0\n"
    results_only(eu_workspace(root / "files", settings), root / "warehouse.duckdb")
    return root


@pytest.mark.parametrize(("measure", "expected"), RECOMPUTED.items())
def test_reference_values_and_common_targets(europe, measure, expected):
    national = f"SELECT value FROM national_reference_values WHERE measure = '{measure}' AND network = "
    common = f"SELECT value FROM common_safety_targets WHERE measure = '{measure}'"
    computed = [value(europe, sql) for sql in (national + "'DE'", national + "'IT'", common)]
    assert computed == pytest.approx(expected, rel=5e-5, abs=0)


def test_swedish_employees_deteriorate(europe):
    where = "network = 'SE' AND category = 'employee' AND assessment_year >= 2025"
    assert rows(europe, f"SELECT assessment_year, verdict FROM safety_verdicts WHERE {where} ORDER BY 1") == [
        (2025, "possible_deterioration"),
        (2026, "probable_deterioration"),
    ]


def test_danish_employees_need_an_estimate(europe):
    where = "WHERE network = 'DK' AND measure = '2'"
    assert rows(europe, f"SELECT basis, value FROM national_reference_values {where}") == [
        ("needs_estimate", None)
    ]
    assert value(europe, f"SELECT DISTINCT verdict FROM safety_assessments {where}") == "not_assessable"


def test_the_doubled_czech_train_km_show_on_the_verdicts_that_use_them(europe):
    jump = value(
        europe,
        "SELECT message FROM quality_findings WHERE network = 'CZ' AND year = 2023 AND code = 'exposure_jump' AND service = 'all'",
    )
    flagged = rows(
        europe,
        "SELECT assessment_year, quality_findings FROM safety_verdicts WHERE network = 'CZ' AND category = 'society'",
    )
    assert {year for year, findings in flagged if jump in (findings or "")} == {2025, 2026}


def test_spanish_passengers_in_2015_turn_on_the_worst_accident(tmp_path):
    def assessment(tables):
        return (
            tables["safety_assessments"]
            .filter(network="ES", measure="1.1", assessment_year=2015)
            .row(0, named=True)
        )

    root = eu_workspace(tmp_path, "[targets]\nbase_years = [2007, 2012]\nsimulations = 0\n")
    tables = run_stage(root)
    without = assessment(tables)
    assert without["moving_average"] / without["reference_value"] == pytest.approx(2.00, abs=0.005)
    assert (without["verdict"], without["worst_accident_rule"]) == ("not_assessable", "data_lacking")
    assert without["missing"] == "total train-km for 2009"

    year = tables["safety_observations"].filter(network="ES", measure="1.1", year=2013).row(0, named=True)
    accidents = (
        "network,incident_id,date,person_category,killed,seriously_injured\n"
        f"ES,all of 2013,2013-07-24,passenger,{year['killed']},{year['seriously_injured']}\n"
        "ES,invented,2010-06-01,passenger,1,0\n"
    )
    supplied = assessment(run_stage(write(root, {"inputs/accidents.csv": accidents})))
    assert (supplied["verdict"], supplied["step1_passed"], supplied["step2_passed"]) == (
        "acceptable",
        False,
        True,
    )
    assert supplied["average_without_accident"] / supplied["reference_value"] == pytest.approx(
        0.56, abs=0.005
    )
