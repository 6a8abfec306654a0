"""Standing, quality issues, missing figures and the annual report, through whole refreshes."""

import shutil

import docx
import openpyxl
import pytest
from authority import FILES, SETTINGS, lines
from real_workspaces import eu_workspace
from support import SHARED_DATA, needs_real_data, refresh_tables, rows, value, write

from railrisk.domain.errors import InputError
from railrisk.flows import annual_report, diff, refresh

EMPLOYEES = "FROM safety_verdicts WHERE category = 'employee' AND assessment_year = 2022"
ISSUES = "SELECT first_year, last_year, is_material, status FROM quality_issues WHERE column_name = 'train_km' AND code != 'corrected_value' ORDER BY rank"


def report_text(root, year, **options):
    document = docx.Document(annual_report(year, "Synthetic", root, **options).document)
    return "\n".join(item.text for item in document.paragraphs)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    root = write(tmp_path_factory.mktemp("authority"), FILES)
    refresh(root, direct=True)
    return root


@pytest.fixture
def own(first, tmp_path):
    return shutil.copytree(first, tmp_path / "own")


def test_a_computed_reference_value_gives_no_legal_action(first):
    ((verdict, standing, action),) = rows(first, f"SELECT verdict, standing, required_action {EMPLOYEES}")
    assert verdict.endswith("deterioration") and standing == "indicative"
    assert "Commission" not in action and "reference_values" in action


def test_an_adopted_value_from_a_file_gives_the_action_of_article_5(own):
    summary = refresh(
        write(own, {"inputs/nrv.csv": "network,measure,value\nSynthetic,2,1e-8\n"}), direct=True
    )
    ((standing, action),) = rows(own, f"SELECT standing, required_action {EMPLOYEES}")
    assert standing == "adopted" and "Article 5" in action
    assert [row[0] for row in summary.overview.actions.rows] == ["Synthetic"]
    assert [(tally.title, sum(tally.counts.values())) for tally in summary.overview.tallies] == [
        ("Safety targets, adopted", 1),
        ("Safety targets, indicative", 5),
    ]


def test_diff_tells_an_adopted_value_from_a_new_year(own):
    files = {
        "inputs/nrv.csv": "network,measure,value\nSynthetic,2,1e-7\n",  # above 12 deaths in 200 million km
        "inputs/rails.csv": "network,year,indicator,value\nSynthetic,2021,broken_rails,31\n",
    }
    refresh_tables(write(own, files))
    comparison = diff(directory=own)
    assert comparison.inputs.select("table", "cause").rows() == [
        ("indicators", "new_years"),
        ("reference_values", "adopted_values"),
    ]
    assert comparison.figures.filter(kind="safety_verdict")["causes"].to_list() == [["adopted_values"]]


def test_an_adopted_value_without_its_power_of_ten_is_refused(own):
    with pytest.raises(InputError, match=r"inputs/nrv.csv, row 2.*power of ten"):
        refresh(write(own, {"inputs/nrv.csv": "network,measure,value\nSynthetic,2,12.6\n"}), direct=True)


def test_findings_with_one_cause_are_one_issue_and_only_a_material_one_marks_a_verdict(first):
    assert rows(first, ISSUES) == [(2019, 2020, True, "new"), (2010, 2010, False, "new")]
    marks = value(first, f"SELECT quality_findings {EMPLOYEES}")
    assert "in 2019" in marks and "in 2010" not in marks  # though 2010 is a base year
    assert "inputs/other.csv" in value(first, "SELECT effect FROM quality_issues WHERE rank = 1")


def test_the_lines_of_an_issue_correct_it(own):
    remedy = value(own, "SELECT remedy FROM quality_issues WHERE rank = 1")
    refresh_tables(write(own, {"railrisk.toml": SETTINGS + remedy}))
    assert rows(own, ISSUES) == [(2010, 2010, False, "known")]
    assert "from 200000000 to 100000000" in report_text(own, 2020)


def test_an_accepted_issue_marks_no_verdict_and_covers_only_its_years(own):
    entry = '[[quality.accepted]]\ncode = "exposure_jump"\nnetwork = "Synthetic"\nyears = {}\nreason = "A new line."\n'
    refresh_tables(write(own, {"railrisk.toml": SETTINGS + entry.format([2019, 2020])}))
    assert (
        rows(own, ISSUES)[0] == (2019, 2020, True, "accepted")
        and value(own, f"SELECT quality_findings {EMPLOYEES}") is None
    )
    summary = refresh(write(own, {"railrisk.toml": SETTINGS + entry.format([2019])}), direct=True)
    assert rows(own, ISSUES)[0][-1] == "known" and any(
        "covers no whole issue" in text for text in summary.findings
    )


def test_a_doubt_on_a_limit_a_precursor_or_the_last_possible_verdict_is_material(own):
    years = (2018, 2019, 2020)
    files = {
        "railrisk.toml": SETTINGS + '[[sources]]\npath = "inputs/low/*"\npriority = -1\n',
        # Traffic is a year ahead, so the latest assessment is empty and the deterioration of 2022 stands.
        "inputs/ahead.csv": "network,year,train_km\nSynthetic,2021,2e8\n",
        "inputs/nrv.csv": "network,measure,value\nSynthetic,2,1e-8\n",
        "inputs/size.csv": "network,year,track_km,level_crossings\nSynthetic,2020,5000,900\n",
        "inputs/low/nrv.csv": "network,measure,value\nSynthetic,2,1e-7\n",  # above 12 deaths in 200 million km
        "inputs/low/size.csv": "network,year,track_km,level_crossings\nSynthetic,2020,5000,90\n",
        "inputs/low/killed.csv": "network,year,person_category,killed,seriously_injured\nSynthetic,2020,employee,0,0\n",
        "inputs/low/rails.csv": lines(
            "network,year,indicator,value", "Synthetic,{},broken_rails,300".format, years
        ),
    }
    refresh_tables(write(own, files))
    disputes = "FROM quality_issues WHERE code = 'sources_disagree' AND table_name != 'traffic'"
    assert dict(rows(own, f"SELECT table_name, is_material {disputes}")) == {
        "reference_values": True, "casualties": True, "indicators": True, "infrastructure": False,
    }  # fmt: skip
    assert "inputs/low/nrv.csv" in value(own, f"SELECT quality_findings {EMPLOYEES}")
    assert "inputs/low/size.csv" in report_text(own, 2020)  # it moves no result, but the report prints it

    remedies = "\n".join(text for (text,) in rows(own, f"SELECT remedy {disputes}"))
    refresh_tables(write(own, {"railrisk.toml": files["railrisk.toml"] + remedies}))
    assert rows(own, f"SELECT rank {disputes}") == []
    assert value(own, f"SELECT verdict {EMPLOYEES}") == "acceptable"


def test_the_template_of_missing_figures_makes_the_verdicts_assessable(own):
    lacking = (
        "SELECT count(*) FROM safety_verdicts WHERE assessment_year = 2022 AND verdict = 'not_assessable'"
    )
    assert value(own, lacking) == 5
    book = openpyxl.load_workbook(own / "reports/missing/Synthetic.xlsx")
    filling = {"killed": 1, "seriously_injured": 0, "train_km": 5e7, "passenger_km": 5e9, "value": 1e-7}
    for sheet in book:
        for heading, *cells in sheet.columns:
            for cell in cells if heading.value in filling else ():
                cell.value = filling[heading.value]
    book.save(own / "inputs/filled.xlsx")
    refresh(own, direct=True)
    assert value(own, lacking) == 0 and not (own / "reports/missing/Synthetic.xlsx").exists()


def test_precursors_get_trends(first):
    # 20 to 30 broken rails a year, on 100 million train-km and then on 200 million
    assert (
        1e-7 < value(first, "SELECT rate_per_km FROM current_rates WHERE event_type = 'broken_rails'") < 3e-7
    )


def test_the_annual_report_has_six_parts_and_lists_a_revised_year(own):
    revised = lines(
        "network,year,event_type,events", lambda year: f"Synthetic,{year},all,{107 if year == 2018 else 100}"
    )
    refresh_tables(write(own, {"inputs/counts.csv": revised}))
    files = annual_report(2020, "Synthetic", own)
    document = docx.Document(files.document)
    assert [item.text[:3] for item in document.paragraphs if item.style.name == "Heading 1"] == [
        f"({part})" for part in "abcdef"
    ]
    cells = [[cell.text for cell in row.cells] for table in document.tables for row in table.rows]
    assert ["Significant accidents", "2018", "100", "107"] in cells
    assert ["Significant accidents", "1", "1", "1.07", "0.500", "0.500"] in cells
    totals = {row[0]: row[4:] for row in openpyxl.load_workbook(files.workbook)["Totals"].values}
    assert totals["broken_rails"] == (26, 27, 28, 29, 30) and totals["suicides"] == (None,) * 5

    files.document.write_bytes(b"the authority's own text")
    annual_report(2020, "Synthetic", own)
    assert (
        own / "reports/annual-report-Synthetic-2020.earlier-1.docx"
    ).read_bytes() == b"the authority's own text"
    with pytest.raises(InputError, match="2010-2020"):
        annual_report(2021, "Synthetic", own)


def test_the_annual_report_warns_of_a_revision_that_came_before_the_new_year(own):
    def counts(last_year):
        return lines(
            "network,year,event_type,events",
            lambda year: f"Synthetic,{year},all,{107 if year == 2018 else 100}",
            range(2010, last_year + 1),
        )

    refresh_tables(write(own, {"inputs/counts.csv": counts(2020)}))
    suicides = "network,year,indicator,value\nSynthetic,2019,suicides,80\n"
    refresh_tables(write(own, {"inputs/counts.csv": counts(2021), "inputs/suicides.csv": suicides}))
    text = report_text(own, 2021)
    assert "other figures in refresh 1" in text and "added for 2019: 1 in all" in text
    assert "other figures" not in report_text(own, 2021, since=1)


@needs_real_data
def test_the_real_european_files(tmp_path):
    eu_workspace(tmp_path, '[targets]\nadopted_set = "eu_2012"\nsimulations = 0\n')
    shutil.copy(SHARED_DATA / "indicators/tran_sf_railsu_data_browser.xlsx", tmp_path / "inputs")
    refresh(tmp_path, direct=True)
    material = rows(
        tmp_path, "SELECT network, first_year FROM quality_issues WHERE is_material ORDER BY rank"
    )
    assert len(material) <= 25 and ("CZ", 2023) in material[:5] and ("ES", 2023) in material
    germany = dict(
        rows(tmp_path, "SELECT indicator, value FROM safety_indicators WHERE network = 'DE' AND year = 2022")
    )
    assert (germany["suicides"], germany["killed"]) == (684, 151)  # Eurostat
    remarks = "SELECT assumptions FROM safety_verdicts WHERE (network, category, assessment_year) = ('RO', '{}', 2026)"
    assert "2013/753" in value(tmp_path, remarks.format("passenger"))
    assert "has no value" in value(tmp_path, remarks.format("employee"))
