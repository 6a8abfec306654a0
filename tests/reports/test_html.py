import json
import re
from html import unescape

import pytest
from support import rows, write
from synthetic import deteriorating

from railrisk.flows import refresh, report

QUESTIONS = (
    "Is safety getting better or worse?",
    "What must we do?",
    "What changed since last year?",
    "What should we not trust?",
)
A4_POINTS = (595.3, 841.9)  # ISO 216: 210 by 297 mm, at 72 points an inch
PRINTED_WIDTH_PX = round((210 - 2 * 16) / 25.4 * 96)  # within the margins
MEASURE = """<script>
document.querySelectorAll("details").forEach(item => item.open = true);
const right = document.body.getBoundingClientRect().right + 1;
document.title = JSON.stringify({
  wide: [...document.querySelectorAll("table, figure, p, li")]
    .filter(item => item.getBoundingClientRect().right > right).map(item => item.textContent.slice(0, 60)),
  unlinked: [...document.querySelectorAll("a[href^='#']")]
    .filter(link => !document.getElementById(link.hash.slice(1))).map(link => link.hash),
  charts: [...document.querySelectorAll("figure svg")].map(item => item.getBoundingClientRect().height),
});
</script>"""


def text_of(page):
    return " ".join(page.extract_text().split())


@pytest.fixture(scope="module")
def pages(demo, full_demo_report):
    return {"short": (demo / "reports/index.html").read_text(), "full": full_demo_report}


@pytest.mark.parametrize("which", ["short", "full"])
def test_the_report_needs_no_other_file_and_no_script(pages, which):
    assert not re.search(r"<(script|link|img|iframe)|@import", pages[which])
    targets = re.findall(r'(?:href="|src="|url\()([^")]*)', pages[which])
    assert {target for target in targets if not target.startswith("#")} == {"explore.html", "railrisk.xlsx"}


def test_the_full_report_has_every_section_and_source(demo, pages):
    sections = re.findall(r'<section id="(\w+)"', pages["full"])
    assert sections == ["answers", "summary", "targets", "rates", "assets", "quality", "methods", "sources"]
    assert all(sha256 in pages["full"] for (sha256,) in rows(demo, "SELECT sha256 FROM source_files"))


def test_each_asset_that_needs_action_is_shown_with_all_its_cautions(demo, pages):
    needing = "verdict IN ('unacceptable', 'restricted', 'alarp')"
    assets = rows(demo, f"SELECT asset, cautions FROM asset_ranking WHERE {needing}")
    assert f"We must act on {len(assets)} assets" in pages["short"]
    assert all(text in unescape(pages["short"]) for asset in assets for text in asset)


@pytest.mark.parametrize(("which", "charts"), [("short", 10), ("full", 20)])
def test_nothing_is_wider_than_the_paper_and_every_link_leads_somewhere(
    pages, which, charts, chromium, tmp_path
):
    page = pages[which].replace("@media print", "@media all")
    paper = f"<style>body {{ width: {PRINTED_WIDTH_PX}px !important }}</style>"
    write(tmp_path, {"measured.html": page.replace("</body>", f"{paper}{MEASURE}</body>")})
    shown = chromium(tmp_path / "measured.html", "--dump-dom")
    found = json.loads(re.search("<title>(.*?)</title>", shown)[1])
    assert found["wide"] == [] and found["unlinked"] == []
    assert len(found["charts"]) > charts and min(found["charts"]) > 50


def test_it_prints_to_six_a4_pages_with_four_answers_on_the_first(demo, printed):
    pages = printed(demo / "reports/index.html")
    assert len(pages) <= 6
    assert all(
        (page.mediabox.width, page.mediabox.height) == pytest.approx(A4_POINTS, abs=1) for page in pages
    )
    assert all(question in text_of(pages[0]) for question in QUESTIONS)
    assert "are synthetic" in text_of(pages[0])
    assert text_of(pages[1]).startswith("Safety targets")
    assert "probable deterioration indicative" in text_of(pages[1])  # in words, and not by colour alone


@pytest.mark.parametrize("full", [False, True])
def test_the_report_of_one_network_names_no_other(demo, tmp_path, full):
    page = report(demo, network="IT-RFI", out=tmp_path, full=full).html.read_text()
    others = rows(demo, "SELECT DISTINCT network FROM safety_verdicts")
    assert "Murano" in page and others and not any(name in page for (name,) in others)


def test_the_funnel_of_one_network_shows_its_peers_without_names(demo, tmp_path):
    page = report(demo, network="Fictoria (synthetic)", out=tmp_path).html.read_text()
    assert "The large dot is Fictoria" in page and "Mockland" not in page


def test_an_earlier_refresh_is_reported_as_it_was(small):
    first = (small / "reports/index.html").read_text()
    refresh(write(small, {"railrisk.toml": '[rates]\nmethod = "mean"\n'}), direct=True)
    assert (small / "reports/index.html").read_text() != first
    assert report(small, refresh_id=1).html.read_text() == first


def test_a_deterioration_stands_until_a_later_year_is_assessed(tmp_path):
    killed = dict(enumerate([10] * 6 + [30] * 5, 2010))  # 2021 has traffic and no casualties
    years = [*killed, 2021]
    files = {
        "inputs/casualties.csv": "network,year,person_category,killed,seriously_injured\n"
        + "".join(f"XX,{year},employee,{people},0\n" for year, people in killed.items()),
        "inputs/yearly.csv": "network,year,event_type,events,train_km\n"
        + "".join(f"XX,{year},all,50,1e9\n" for year in years),
    }
    summary = refresh(write(tmp_path, files), direct=True)
    assert {row["verdict"] for row in summary.verdicts} == {"not_assessable"}
    assert [tally.counts["possible_deterioration"] for tally in summary.overview.tallies] == [0, 1]
    assert "employees in XX (possible, 2022)" in summary.overview.answers[1].details[0]
    assert "2022*" in summary.report.read_text()


def test_it_stays_usable_with_30_networks_and_10_000_assets(tmp_path, printed):
    files = deteriorating(
        (f"Synthetic {at:02}" for at in range(30)), (f"Synthetic bridge {at}" for at in range(10_000))
    )
    summary = refresh(write(tmp_path / "large", files), direct=True)
    assert len(summary.assets) == 10_000 and summary.report.stat().st_size < 3e6
    pages = printed(summary.report)
    assert all(question in text_of(pages[0]) for question in QUESTIONS)
    assert text_of(pages[1]).startswith("Safety targets") and len(pages) <= 12
    assert "More assets need action or have a caution" in summary.report.read_text()
