"""Parts, periods and segments, on synthetic files. The sums are done by hand."""

import random
from datetime import date, timedelta

import polars as pl
import pytest
from support import ROOT

from railrisk.transforms.read.cells.periods import period_of
from railrisk.transforms.read.cells.words import spelt_labels
from railrisk.transforms.read.mapping.units import unit_factor

NETWORK = 'constants.network = "N"\n'
COUNTS = f'{NETWORK}constants.event_type = "all"\n'
SUM = "sum = true\n"


def codes(reading):
    return [finding.code for finding in reading.findings]


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    ("texts", "placed"),
    [
        (
            ["2018-19", "2018/19", "2018\u20132019", "FY 2018/19", "18/19", "FY2018", "2018-19 [r]"],
            (2018, 0xFFF),
        ),
        (["Apr 2018 to Mar 2019", "1 April 2018 - 31 March 2019", "Year ending March 2019"], (2018, 0xFFF)),
        (["Jan to Mar 2019", "2018Q4", "Q4 2018-19", "4th quarter 2018"], (2018, 0b111 << 9)),
        (["2019-02", "2019M02", "02/2019", "Feb 2019", "febrero de 2019", "Feb-19"], (2018, 1 << 10)),
    ],
)
def test_periods_in_years_that_start_in_april(texts, placed):
    assert [period_of(text).placed(4) for text in texts] == [placed] * len(texts)


@pytest.mark.parametrize(
    "text", ["2010-2019", "Total", "12", "Change 2019", "2019-13", "Jan 2018 to Jun 2019"]
)
def test_what_is_no_period(text):
    assert period_of(text) is None


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("Total (billion)", 1e9),
        ("train_miles_millions", 1_609_344),
        ("TrainMiles", 1.609344),
        ("Zug-km (Mio.)", 1e6),
        ("Miles de trenes-km", 1e3),
        ("Train km ('000)", 1e3),
        ("Train km in 2000", None),
    ],
)
def test_units(header, factor):
    assert unit_factor(header) == pytest.approx(factor)


def test_a_year_that_lacks_a_month_or_an_operators_quarter_is_partial(read):
    months = [(2020, month, 1) for month in range(1, 13)] + [(2021, 1, 2), (2021, 2, 2)]
    rows = read(table("year,month,events", months), COUNTS + SUM).rows
    assert rows.select("events", "flags").rows() == [(12, None), (4, "~")]
    quarters = [(f"{year}Q{at}", name, 1) for year in (2020, 2021) for at in (1, 2, 3, 4) for name in "AB"]
    rows = read(table("year,company,events", quarters[:-1]), COUNTS + SUM).rows
    assert rows.select("events", "flags").rows() == [(8, None), (7, "~")]


@pytest.mark.parametrize(("header", "count"), [("Period", 4), ("Period", 13), ("Week", 52)])
def test_numbered_periods(read, header, count):
    periods = [(year, number, 1) for year in (2020, 2021) for number in range(1, count + 1)]
    rows = read(table(f"year,{header},events", periods[:-1]), COUNTS + SUM).rows
    assert rows.select("events", "flags").rows() == [(count, None), (count - 1, "~")]


@pytest.mark.parametrize(("header", "count"), [("Calendar month", 4), ("Week", 4), ("Week", 12), ("KW", 13)])
def test_the_first_months_or_weeks_are_not_taken_for_longer_periods(read, header, count):
    rows = read(table(f"year,{header},events", [(2020, n + 1, 1) for n in range(count)]), COUNTS + SUM).rows
    assert rows.select("events", "flags").rows() == [(count, "~")]


def test_rows_above_the_header_are_not_dropped(refusal):
    rows = "N,2017,1e5\nN,2018,1e5\nN,2019,1e5\n"
    assert "header_row = 4" in refusal(f"{rows}network,year,train_km\nN,2020,1e5\n")


def test_one_quarter_is_not_a_year(read):
    assert read("year,quarter,events\n2020,1,5\n", COUNTS).rows["flags"].to_list() == ["~"]
    assert "flags" not in read("year,quarter,events\n2020,1,5\n", COUNTS + 'period = ""').rows


def test_a_total_is_not_added_to_its_parts(read, refusal):
    parts = "year,region,events\n2020,East,10\n2020,West,30\n"
    assert read(parts + "2020,All regions,40\n", COUNTS + SUM).rows["events"].to_list() == [40]
    assert codes(read(parts + "2020,Norland,40\n", COUNTS + SUM)) == ["total_suspect"]
    assert "looks like a total" in refusal(parts + "2020,Total,20\n", COUNTS + SUM)


def test_an_unknown_part_is_not_zero(read, refusal):
    parts = "year,region,events\n2020,East,10\n2020,West,\n"
    reading = read(parts, COUNTS + SUM)
    assert (reading.rows["events"].to_list(), codes(reading)) == ([None], ["unknown_part"])
    assert "sum = true" in refusal(parts, COUNTS)
    assert "below 0" in refusal(parts + "2020,North,-1\n", COUNTS + SUM)


def test_one_of_the_directives_kinds_is_not_the_whole(read):
    reading = read("year,event_type,events\n2020,Colisión de tren con un vehículo ferroviario,1\n", NETWORK)
    assert reading.rows.select("event_type", "events").rows() == [("collision", None)]


def test_traffic_that_is_repeated_beside_counts_is_not_added(read):
    _, traffic = read("year,event_type,events,train_km\n2020,fire,1,1e6\n2020,other,2,1e6\n", NETWORK + SUM)
    assert set(traffic.rows["train_km"]) == {1e6}


def test_the_victims_of_one_accident(read):
    victims = "id,date,type,age,killed,service\nK,2021-03-14,fire,31,1,\nK,2021-03-14,fire,58,1,freight\n"
    assert "rows_merged" in codes(read(victims, NETWORK))
    assert read(victims, NETWORK + SUM).rows.select("killed", "service").rows() == [(2, "freight")]


def test_kinds_of_accident_across(read):
    rows = read(
        "Year,Fires,Collisions\n2020,1,2\n", NETWORK + 'unpivot = "events"\nacross = "event_type"'
    ).rows
    assert rows.select("event_type", "events").rows() == [("fire", 1), ("collision", 2)]


def test_segments_reach_traffic_only_as_a_whole(read):
    parts = "year,operator,track_type,train_km\n2020,A,main,1e5\n2020,A,Yard,2e4\n2020,B,main,3e5\n"
    alone = read(parts, NETWORK)
    assert (alone.table, codes(alone)) == ("segment_traffic", ["segments_without_total"])
    for content, entry, total in ((parts, SUM, 4.2e5), (parts + "2020,Total,,5e5\n", "", 5e5)):
        assert read(content, NETWORK + entry)[0].rows["train_km"].to_list() == [total]
    only, _ = read("year,operator,train_km\n2020,A,1e5\n", NETWORK)
    assert (only.rows["train_km"].to_list(), codes(only)) == ([1e5], ["part_as_whole"])


def test_a_track_type_of_another_meaning_stops_nothing(read):
    assert read("year,track_type,train_km\n2020,electrified,1e5\n", NETWORK).table == "traffic"
    records = read("id,date,type,track_type\n1,2020-01-01,fire,Loop\n2,2020-01-01,fire,Main\n", NETWORK)
    assert (records.rows["track_type"].to_list(), codes(records)) == ([None, "main"], ["unknown_track_type"])


def test_a_measure_is_text_and_its_value_a_number(read):
    rows = read("network;measure;value\nAustria;1,1;10,4\n;2;1,234\n").rows
    assert rows.select("network", "measure", "value").rows() == [("AT", "1.1", 10.4), ("all", "2", 1.234)]


def test_indicators_in_the_directives_words(read):
    rows = read("year,indicator,value\n2020,Rotura de carril,3\n2020,Attempted suicide,1\n", NETWORK).rows
    assert rows["indicator"].to_list() == ["broken_rails", "attempted_suicides"]
    listed = pl.read_csv(ROOT / "data/reference/safety_indicators.csv", comment_prefix="#")["name"]
    assert set(spelt_labels("indicator")) <= set(listed)


def test_money_has_no_third_decimal(read, refusal):
    content = "id,date,type,traffic_stop_hours,damage\n1,2020-01-01,fire,4.25,400.000"
    assert read(content + " €", NETWORK).rows["damage"].to_list() == [400_000]
    assert "ambiguous" in refusal(content, NETWORK)


def test_calendar_and_financial_years_in_one_file_are_refused(refusal):
    assert "year_start_month" in refusal("year,events\n2018,1\n2019-20,2\n", COUNTS)


@pytest.mark.parametrize("seed", range(3))
def test_swapped_dates_are_found_and_right_ones_are_left(read, seed):
    draw = random.Random(seed)
    days = sorted(date(2020, 1, 1) + timedelta(draw.randrange(1000)) for _ in range(120))

    def log(days, swapped=range(0)):
        def written(at, day):
            return f"{day:%Y-%d-%m}" if at in swapped and day.day <= 12 else day

        return table("id,date,type", [(at, written(at, day), "fire") for at, day in enumerate(days)])

    assert read(log(days), NETWORK).findings == read(log(draw.sample(days, 120)), NETWORK).findings == []
    assert "swapped_dates = true" in read(log(days[::-1], range(120)), NETWORK).findings[0].message
    assert "swapped_dates = [" in read(log(days, range(40, 80)), NETWORK).findings[0].message
    assert read(log(days, range(40, 80)), NETWORK + "swapped_dates = [42, 81]").rows["date"].to_list() == days
