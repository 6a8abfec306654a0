"""Files that could give a wrong figure without a word. All are synthetic."""

from datetime import date, timedelta
from itertools import accumulate

import numpy as np
import pytest
from support import write

from railrisk.domain.errors import InputError
from railrisk.domain.networks import network_name
from railrisk.flows import inspect_file, write_draft

SUMMED = 'sum = true\nconstants.event_type = "all"'
RECORDS = "network,incident_id,date,event_type"


def said(reading, code):
    return " ".join(item.message for item in reading.findings if item.code == code)


@pytest.mark.parametrize(
    ("content", "scale"),
    [
        ("network,year,train_km,Unit\nA,2020,101500,thousand km\n", "1e3"),
        ("network,year,train_km,UOM,SCALAR_FACTOR\nA,2020,101500,Miles,thousands\n", "1.609344e3"),
        ("network,year,train_km,UNIT_MULT\nA,2020,101500,3\n", "1e3"),
        ("Figures in thousands\nnetwork,year,train_km\nA,2020,101500\n", "1e3"),
    ],
)
def test_a_unit_beside_the_figures_asks_for_its_scale(read, content, scale):
    assert f"scale.train_km = {scale} " in said(read(content), "unit_suspect")
    assert not said(read(content, f"scale.train_km = {scale}"), "unit_suspect")


def test_rows_in_different_units_are_refused_until_one_is_chosen(read, refusal):
    content = "network,year,train_km,unit\nA,2020,101500,thousand km\nA,2021,99.2,million km\n"
    line = 'keep."unit" = ["thousand km"]'
    assert line in refusal(content, "scale.train_km = 1e3")
    assert read(content, f"scale.train_km = 1e3\n{line}").rows["train_km"].to_list() == [101.5e6]


def test_tables_in_different_units_do_not_share_a_scale(read, refusal):
    content = (
        "Table 1 (millions)\nnetwork,year,train_km\nA,2020,400\nA,2021,410\n\n"
        "Table 2 (thousands)\nnetwork,year,train_km\nB,2020,30500\nB,2021,31500\n"
    )
    assert "different units" in refusal(content, "scale.train_km = 1e6")
    assert read(content, "header_row = 7\nscale.train_km = 1e3").rows["train_km"].to_list() == [
        30.5e6,
        31.5e6,
    ]


def test_a_row_that_another_includes_is_not_added(read, refusal):
    content = "network,year,region,events\nA,2020,North,20\nA,2020,of which tunnels,3\nA,2020,South,7\n"
    line = 'drop."region" = ["of which tunnels"]'
    assert line in refusal(content, SUMMED)
    assert read(content, f"{SUMMED}\n{line}").rows["events"].to_list() == [27]


def test_track_does_not_add_up_over_months(read, refusal):
    content = "network,year,month,track_km\n" + "".join(f"A,2020,{month},1000\n" for month in range(1, 13))
    assert "do not add up over months" in refusal(content, "sum = true")
    assert read(content, 'keep.month = [12]\nperiod = ""').rows["track_km"].to_list() == [1000]


def test_versions_of_a_figure_are_doubted_but_provisional_months_are_not(read):
    content = "network,year,status,events\nA,2020,provisional,20\nA,2020,final,21\n"
    assert "differ in status" in said(read(content, SUMMED), "total_suspect")
    by_month = "network,year,month,status,events\nA,2020,1,final,20\nA,2020,2,provisional,21\n"
    assert not said(read(by_month, SUMMED), "total_suspect")


@pytest.mark.parametrize("header", ["mth", "Berichtsmonat", "Calendar month"])
def test_half_a_year_is_partial_under_other_headers(read, header):
    content = f"network,year,{header},train_km\n" + "".join(f"A,2020,{month},1e6\n" for month in range(1, 7))
    assert read(content, "sum = true").rows["flags"].to_list() == ["~"]


def test_days_of_one_month_do_not_pass_for_a_year(read):
    content = "network,year,date,train_km\nA,2020,13/01/2020,1e6\nA,2020,14/01/2020,2e6\n"
    assert "some months have no date" in said(read(content, "sum = true"), "total_suspect")
    assert not said(read(content, "sum = true\nyears = [2020-01-13, 2020-01-14]"), "total_suspect")


def test_months_beside_a_plain_year_say_which_year_they_were_put_in(read):
    content = "network,year,month,train_km\nA,{0},Jan,1e6\nA,{0},Apr,1e6\n"
    entry = "sum = true\nyear_start_month = 4"
    assert "January 2021" in said(read(content.format(2020), entry), "financial_years")
    assert not said(read(content.format("2020-21"), entry), "financial_years")


def test_damage_that_each_victim_repeats_is_doubted(read):
    content = f"{RECORDS},killed,damage,age\nA,1,2020-01-20,fire,1,5000,30\nA,1,2020-01-20,fire,1,5000,40\n"
    message = said(read(content, "sum = true"), "total_suspect")
    assert "same damage" in message
    assert "same killed" not in message


def test_unused_marks_and_names_are_named(read):
    content = "network,year,event_type,events\nGeorgia,2020,fire,999\n"
    message = said(
        read(content, 'missing = ["999", "9999"]\nkeep_names = ["Georgia", "Jordan"]'), "unused_setting"
    )
    assert 'entry: missing "9999", keep_names "Jordan".' in message


def test_rows_between_two_stray_quotation_marks_are_named(read):
    content = f'{RECORDS},location\nA,1,2020-01-20,fire,"Old\nA,2,2020-01-21,fire,New"\n'
    assert "look like rows" in said(read(content), "rows_merged")
    assert not said(read(f'{RECORDS},location\nA,1,2020-01-20,fire,"Old Mill,\nNorth"\n'), "rows_merged")


def test_a_footnote_does_not_hide_a_year_column(read):
    rows = read("network,2020,2021¹\nA,1e6,2e6\n", 'unpivot = "train_km"').rows
    assert rows["year"].to_list() == [2020, 2021]


def test_unknown_labels_are_counted_before_they_are_added_up(refusal):
    content = "network,year,month,event_type,events\n" + "".join(f"A,2020,{n},Slip,1\n" for n in (1, 2, 3))
    assert "FILL IN: 3 rows" in refusal(content, "sum = true")


@pytest.mark.parametrize(("name", "code"), [("Sverige", "SE"), ("Polska", "PL"), ("Korea, Rep.", "KR")])
def test_countries_under_their_own_and_the_world_banks_names(name, code):
    assert network_name(name) == code


def drafted(root, content):
    file = write(root, {"inputs/file.csv": content, "railrisk.toml": ""}) / "inputs/file.csv"
    write_draft(file, root)
    return {reading.table: reading.rows for reading in inspect_file(file, root)}


def test_a_draft_reads_the_total_and_the_unit_beside_kinds_of_accident(tmp_path):
    tables = drafted(
        tmp_path,
        "network,year,Derailments,Collisions,Total accidents,Train-km (million)\nA,2020,5,2,20,101.5\n",
    )
    counts = dict(tables["incident_counts"].select("event_type", "events").rows())
    assert counts == {"derailment": 5, "collision": 2, "all": 20}
    assert set(tables["traffic"]["train_km"]) == {101.5e6}


def test_a_draft_reads_the_deaths_of_each_kind_of_person(tmp_path):
    tables = drafted(tmp_path, "network,year,Passenger fatalities,Employee fatalities\nA,2020,1,2\n")
    assert tables["casualties"].select("person_category", "killed").rows() == [
        ("passenger", 1),
        ("employee", 2),
    ]


def test_a_draft_offers_the_words_among_the_figures_as_missing(refusal):
    content = "Date,Type,Fatalities\n2020-01-20,fire,2\n2020-01-21,fire,Not specified\n"
    assert '# missing = ["Not specified"]' in refusal(content)


def test_a_last_record_that_is_numbered_with_a_hash_is_no_footnote(read):
    content = "incident_id,network,date,event_type,killed\n#1,A,2020-01-20,fire,1\n#2,A,2020-01-21,fire,\n"
    assert read(content).rows["incident_id"].to_list() == ["#1", "#2"]


MONTHLY = [3, 1, 0, 4, 2, 2, 5, 1, 3, 0, 2, 4]


def by_period(header, periods, figures):
    rows = (f"A,2020,{period},{figure}\n" for period, figure in zip(periods, figures, strict=True))
    return f"network,year,{header},events\n" + "".join(rows)


@pytest.mark.parametrize(
    ("header", "periods", "figures"),
    [
        ("month", range(1, 13), MONTHLY),
        ("month", [*range(4, 13), 1, 2, 3], MONTHLY),
        ("week", range(1, 49), MONTHLY * 4),
        ("quarter", range(1, 5), [25, 21, 30, 24]),
    ],
)
def test_running_totals_are_doubted(read, header, periods, figures):
    running = read(by_period(header, periods, accumulate(figures)), SUMMED)
    assert "like a running total" in said(running, "total_suspect")
    assert not read(by_period(header, periods, figures), SUMMED).findings


def test_figures_that_only_grow_or_rise_by_chance_are_no_running_totals(read):
    assert not read(by_period("month", range(1, 13), range(100, 160, 5)), SUMMED).findings
    assert not read(by_period("quarter", range(1, 5), [1, 2, 3, 5]), SUMMED).findings
    counts = np.random.default_rng(1).poisson(2, (30, 4))
    rows = (f"N{at},2020,{n + 1},{count}\n" for at, own in enumerate(counts) for n, count in enumerate(own))
    assert "running" not in said(
        read("network,year,quarter,events\n" + "".join(rows), SUMMED), "total_suspect"
    )


@pytest.mark.parametrize(
    ("header", "is_doubted"), [("region", True), ("operator", True), ("status", False), ("note", False)]
)
def test_regions_that_each_lack_what_the_other_has_are_doubted(read, header, is_doubted):
    content = by_period(f"quarter,{header}", ["1,North", "2,North", "3,South", "4,South"], [5, 3, 6, 4])
    assert ('"North" covers only a part' in said(read(content, SUMMED), "total_suspect")) == is_doubted


@pytest.mark.parametrize(("column", "is_doubted"), [("events", False), ("train_km", True)])
def test_counts_may_leave_out_the_months_without_an_accident(read, column, is_doubted):
    rows = "".join(f"XX,2020,{n},{'North' if n % 3 else 'South'},2\n" for n in range(1, 13))
    reading = read(f"network,year,month,region,{column}\n{rows}", SUMMED)
    assert ("covers only a part" in said(reading, "total_suspect")) == is_doubted


def test_a_filter_does_not_hide_a_late_header_in_another_order(read):
    top, row = "network,incident_id,date,event_type,killed,seriously_injured\n", "AT,{},2020-01-15,fire,0,1\n"
    first, entry = top + "".join(map(row.format, range(3100))), 'keep.network = ["AT"]'
    assert read(first + top + row.format("B"), entry).rows.height == 3101
    with pytest.raises(InputError, match="row 3102: this is a second header"):
        read(
            first + top.replace("killed,seriously_injured", "seriously_injured,killed") + row.format("B"),
            entry,
        )


def test_a_column_that_tells_the_parts_apart_needs_no_known_header(read):
    whole = by_period("quarter,okres", [f"{n},{name}" for name in "PQ" for n in (1, 2, 3, 4)], MONTHLY[:8])
    assert not said(read(whole, SUMMED), "total_suspect")
    assert "rows 6, 7, 8, 9" in said(
        read(whole.replace("3,Q", "3,R").replace("4,Q", "4,R"), SUMMED), "total_suspect"
    )


def test_keys_that_the_format_or_layout_does_not_use_are_named(read):
    entry = 'sheet = "Data"\nmember = "a.csv"\nheader_row = 1'
    assert ": member, sheet." in said(read("network,year,train_km\nA,2020,1e6\n", entry), "unused_setting")
    record = '[{"network": "A", "year": 2020, "train_km": 1e6}]'
    assert ": member, sheet, header_row." in said(read(record, entry), "unused_setting")
    eurostat = "unit,accident,geo\\time\t2020\nNR,TOTAL,AT\t999\n"
    assert ": missing." in said(read(eurostat, "missing = [999]"), "unused_setting")


@pytest.mark.parametrize("step", [1, -1])
def test_dates_that_start_again_for_each_network_are_not_swapped(read, step):
    days = [date(2020, 1, 1) + timedelta(n) for n in range(0, 366, 2)][::step]
    rows = (f"{network},{day},{day},fire\n" for network in "AB" for day in days)
    assert not read(f"{RECORDS}\n{''.join(rows)}").findings
