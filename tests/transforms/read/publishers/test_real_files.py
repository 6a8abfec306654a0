"""The real files. Expected figures are the publishers' own, or were counted in the files by other means."""

import csv

import pytest
from support import SHARED_DATA, needs_real_data, rows, value

from railrisk.flows import inspect_file

pytestmark = needs_real_data


def test_us_accidents_match_the_published_counts(us):
    """Bureau of Transportation Statistics, National Transportation Statistics, table 2-39."""
    assert rows(
        us, "SELECT sum(rows_read), sum(rows_kept) FROM source_files WHERE table_name = 'incidents'"
    ) == [(60_059, 48_180)]
    counts = "SELECT sum(events) FROM yearly_counts WHERE service = 'all' AND event_type NOT IN ('all', 'level_crossing') AND year = {}"
    assert (value(us, counts.format(2001)), value(us, counts.format(2002))) == (3023, 2738)
    assert value(us, "SELECT count(*) FROM yearly_counts WHERE is_partial") == 0


def test_us_rates_match_the_published_ones(us):
    """The same table: 425 and 376 accidents per 100 million train-miles. The train-miles are within 1%."""
    rates = "SELECT sum(rate_per_km) * 1.609344e8 FROM annual_rates WHERE service = 'all' AND event_type NOT IN ('all', 'level_crossing') AND year = {}"
    assert [value(us, rates.format(year)) for year in (2001, 2002)] == pytest.approx([425, 376], rel=0.01)


@pytest.mark.parametrize(("name", "key"), [("api", "incidentkey"), ("export", "Incident Key")])
def test_the_portal_files_give_a_record_for_each_of_fras_incident_keys(name, key):
    path = SHARED_DATA / f"us/form54_portal_{name}_sample.csv"
    with path.open(encoding="utf-8-sig", newline="") as file:
        keys = {row[key] for row in csv.DictReader(file)}
    assert inspect_file(path)[0].rows.height == len(keys)


def test_a_portal_record_has_the_name_that_it_has_in_fras_files(us):
    (reading,) = inspect_file(SHARED_DATA / "us/form54_portal_export_sample.csv")
    names = {
        name for name, day in reading.rows.select("incident_id", "date").rows() if 2001 <= day.year <= 2018
    }
    assert len(names) > 50
    assert names <= {name for (name,) in rows(us, "SELECT incident_id FROM incidents")}


def test_main_line_derailments_of_2005(us):
    derailments = "SELECT count(*) FILTER (track_type = 'main'), count(*) FROM incidents WHERE event_type = 'derailment' AND year(date) = 2005"
    assert rows(us, derailments) == [(739, 2305)]


def test_form_54_gives_no_serious_share(us):
    serious = (
        "SELECT count(share) FROM event_shares WHERE dimension = 'serious' AND event_type = 'derailment'"
    )
    assert value(us, serious) == 0


def test_the_extracts_give_their_totals():
    (keyless,) = inspect_file(SHARED_DATA / "us/form54_api_no_key.csv.gz")
    assert (keyless.rows_read, keyless.rows["incident_id"].n_unique()) == (4636, 4244)
    assert "selection_of_accidents" in [finding.code for finding in keyless.findings]
    for reading in inspect_file(SHARED_DATA / "us/form55a_lirr.csv.gz"):
        assert (reading.rows_read, reading.rows["killed"].sum()) == (6159, 182)


def test_suicides_and_the_itfs_passenger_km():
    (suicides,) = inspect_file(SHARED_DATA / "indicators/tran_sf_railsu_data_browser.xlsx")
    assert suicides.rows.filter(network="DE", year=2022).select("indicator", "value").rows() == [
        ("suicides", 684)
    ]
    (itf,) = inspect_file(SHARED_DATA / "other/itf_passenger_oecdstat.csv.gz")
    assert (itf.rows.height, itf.findings) == (1264, [])


def test_every_european_file_is_used_or_skipped_with_a_warning(eu):
    assert value(eu, "SELECT count(DISTINCT path) FROM source_files") == 11
    assert rows(eu, "SELECT source_file FROM quality_findings WHERE code = 'skipped_file' ORDER BY 1") == [
        ("inputs/sdg_08_10_linear.csv",),
        ("inputs/tran_sf_railvi_data_browser.xlsx",),
    ]
    assert value(eu, "SELECT count(*) FROM value_origins WHERE network LIKE 'EU%'") == 0
    assert value(eu, "SELECT sum(events) FROM incident_counts WHERE source_file LIKE '%era%'") == 27_121
    assert (
        value(
            eu,
            "SELECT killed FROM casualties WHERE network = 'ES' AND year = 2013 AND person_category = 'passenger'",
        )
        == 79
    )


def test_the_known_defects_are_found(eu):
    def found(code, where):
        return rows(
            eu,
            f"SELECT DISTINCT network, year FROM quality_findings WHERE code = '{code}' AND {where} ORDER BY ALL",
        )

    total_train_km = "column_name = 'train_km' AND service = 'all'"
    assert ("CZ", 2023) in found("exposure_jump", total_train_km)
    assert ("CZ", 2024) in found("exposure_after_jump", total_train_km)
    assert {("CZ", 2023), ("CZ", 2024), ("ES", 2023), ("ES", 2024), ("CH", 2015)} <= set(
        found("sources_disagree", total_train_km)
    )
    assert ("DK", 2016) in found("sources_disagree", "column_name = 'events'")
    assert ("IT", 2019) in found("parts_miss_total", "column_name = 'killed'")
    assert len(found("parts_miss_total", "column_name = 'seriously_injured' AND year = 2023")) == 9
