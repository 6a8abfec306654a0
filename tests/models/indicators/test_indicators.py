import polars as pl
import pytest
from support import ROOT

from railrisk.domain.errors import InputError
from railrisk.domain.settings.quality import Significance
from railrisk.domain.settings.rates import RateSettings
from railrisk.domain.vocabulary import PRECURSORS
from railrisk.models.indicators.catalogue import catalogue, parts_of
from railrisk.models.indicators.derived import (
    UNTESTED,
    Figure,
    by_person_and_type,
    from_records,
    from_yearly_tables,
)
from railrisk.models.indicators.economics import costs
from railrisk.models.indicators.precursors import precursor_counts
from railrisk.models.indicators.table import reported_figures, safety_indicators
from railrisk.sql.store import table_schemas


def figures(**values):
    return [Figure("XX", 2020, name, float(value)) for name, value in values.items()]


def table(derived=(), reported=()):
    rows, findings = safety_indicators(derived, reported)
    return {row["indicator"]: row for row in rows}, [item.message for item in findings]


def test_every_part_and_total_is_in_the_catalogue():
    named = {name for total, sets in parts_of().items() for parts in sets for name in (total, *parts)}
    assert named <= set(catalogue())
    assert {item.clause for item in catalogue().values()} >= {"1.1", "1.2", "2", "3", "4", "5", "6.1", "6.2"}


def test_a_total_needs_all_of_its_parts():
    (kinds,) = parts_of()["precursors"]
    assert "precursors" not in table(reported=figures(**dict.fromkeys(kinds[1:], 2)))[0]
    total = table(figures(train_km=4e6), figures(**dict.fromkeys(kinds, 2)))[0]["precursors"]
    assert (total["value"], total["per_million_train_km"], total["basis"]) == (14, 3.5, "derived")


def test_a_derived_value_beats_a_reported_one_unless_its_records_were_not_tested():
    rows, findings = table(figures(fires=3), figures(fires=5))
    assert rows["fires"]["value"] == 3 and "reported as 5" in findings[0]
    rows, findings = table([Figure("XX", 2020, "fires", 30, UNTESTED)], figures(fires=5))
    assert (rows["fires"]["value"], rows["fires"]["basis"], findings) == (5, "reported", [])


def test_parts_that_exceed_their_total_are_a_finding():
    assert "add up to 9" in table(reported=figures(precursors=4, broken_rails=9))[1][0]


def test_suicides_enter_no_casualty_and_no_cost():
    rows, _ = table(figures(killed=2), figures(suicides=700, value_of_preventing_a_fatality=3e6))
    assert (rows["killed"]["value"], rows["cost_of_fatalities"]["value"]) == (2, 6e6)
    assert "economic_impact" not in rows


def test_the_cost_of_delays_follows_the_appendix():
    # VTP = 0.25 x 36 + 0.75 x 12 = 18; CMP = 2.5 x 18/60 x 100 = 75. VTF = 1.2 x 500 = 600; CMF = 2 x 600/60 = 20.
    year = {
        "share_of_work_passengers": 25, "value_of_time_work_passengers": 36, "value_of_time_other_passengers": 12,
        "passenger_delay_factor": 2.5, "passenger_km": 1e9, "passenger_train_km": 1e7,
        "value_of_time_freight": 1.2, "tonne_km": 1e9, "freight_train_km": 2e6, "freight_delay_factor": 2,
        "passenger_train_delay_minutes": 1000, "freight_train_delay_minutes": 300,
    }  # fmt: skip
    assert costs(year) == {"cost_of_delays": pytest.approx(75 * 1000 + 20 * 300)}
    assert all(costs({key: value for key, value in year.items() if key != lacking}) == {} for lacking in year)


def test_ratios_are_per_their_own_base():
    rows, _ = table(figures(passengers_killed=4, passenger_km=2e9, level_crossings=50, track_km=200))
    assert rows["passengers_killed_per_billion_passenger_km"]["value"] == 2
    assert rows["level_crossings_per_track_km"]["value"] == 0.25 and "level_crossings_per_line_km" not in rows


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("broken_rail", 1.0, "Did you mean broken_rails"),
        ("suicides", 0.6, "whole number"),
        ("tracks_with_warning", 140.0, "above 100"),
    ],
)
def test_a_row_that_the_annex_has_no_place_for_is_refused(name, value, words):
    row = {
        "network": "XX",
        "year": 2020,
        "indicator": name,
        "value": value,
        "source_file": "a.csv",
        "source_row": 7,
    }
    with pytest.raises(InputError, match=f"a.csv, row 7.*{words}"):
        reported_figures(pl.DataFrame([row]))


RECORDS = pl.DataFrame(
    {
        "incident_id": ["a", "b", "c"],
        "event_type": ["fire", "fire", "derailment"],
        "killed": [1, 2, None],
        "seriously_injured": [0, 1, 4],
    }
).with_columns(network=pl.lit("XX"), date=pl.date(2020, 5, 1), damage=pl.lit(None, pl.Float64))


def test_records_give_casualties_only_where_they_are_complete():
    counts = pl.DataFrame(
        {"event_type": ["fire", "derailment", "collision", "other", "all"], "events": [2, 1, 0, 5, 8]}
    )
    counts = counts.with_columns(
        network=pl.lit("XX"),
        year=pl.lit(2020, pl.Int64),
        service=pl.lit("all"),
        is_partial=False,
        basis=pl.lit("records"),
    )
    found = {item.indicator: item.value for item in from_records(RECORDS.lazy(), counts, Significance())}
    assert found == {
        "killed_in_fires": 3, "seriously_injured_in_fires": 1, "seriously_injured_in_derailments": 4,
        "killed_in_collisions": 0, "seriously_injured_in_collisions": 0,
    }  # fmt: skip


def test_a_covered_year_without_an_accident_has_no_casualties():
    counts = pl.DataFrame({"year": [2018, 2019], "basis": ["reported", "records"]}).with_columns(
        network=pl.lit("XX"), event_type=pl.lit("all"), service=pl.lit("all"), events=0, is_partial=False
    )
    assert {item[1:4] for item in from_records(RECORDS.lazy(), counts, Significance())} == {
        (2019, "killed", 0),
        (2019, "seriously_injured", 0),
    }


@pytest.mark.parametrize(("basis", "note"), [("records", UNTESTED), ("reported", None)])
def test_a_sum_of_parts_keeps_the_note_on_its_untested_records(basis, note):
    counts = pl.DataFrame(
        {"event_type": ["fire", "other", "all"], "events": [2, 5, 7], "basis": [basis, "reported", "parts"]}
    ).with_columns(network=pl.lit("XX"), year=2020, service=pl.lit("all"), is_partial=False)
    others = ("yearly_casualties", "yearly_traffic", "infrastructure")
    found = from_yearly_tables(
        counts, *(pl.DataFrame(schema=table_schemas()[name]) for name in others), Significance()
    )
    assert {item.indicator: item.note for item in found} == {
        "fires": note,
        "other_accidents": None,
        "significant_accidents": note,
    }


def reported_rows(**values):
    rows = pl.DataFrame({"indicator": list(values), "value": list(map(float, values.values()))})
    return rows.with_columns(
        network=pl.lit("XX"),
        year=2020,
        flags=pl.lit(None, pl.String),
        source_file=pl.lit("a.csv"),
        source_row=2,
    )


def test_part_of_a_year_is_no_indicator():
    assert reported_figures(reported_rows(suicides=40)) == figures(suicides=40)
    assert reported_figures(reported_rows(suicides=40).with_columns(flags=pl.lit("~"))) == []


def test_the_total_of_precursors_is_a_series_once_all_seven_kinds_are_known():
    (kinds,) = parts_of()["precursors"]

    def total(**values):
        return precursor_counts(reported_rows(**values)).filter(event_type="precursors")["events"].to_list()

    assert total(**dict.fromkeys(kinds, 2)) == [14]
    assert total(**dict.fromkeys(kinds[1:], 2)) == []
    assert total(**dict.fromkeys(kinds, 2), precursors=15) == [15]
    assert total(**dict.fromkeys(kinds[1:], 2), precursors=15) == [15]


@pytest.mark.parametrize(
    ("wrong", "right", "words"),
    [
        ({"train_km": 8.9}, {"train_km": 8.9e6}, "millions"),
        ({"value_of_preventing_a_fatality": 3.2}, {"value_of_preventing_a_fatality": 3.2e6}, "millions"),
        ({"tonne_km": 22_000, "freight_train_km": 4e7}, {"tonne_km": 22e9}, "less than one tonne"),
        ({"share_of_work_passengers": 0.3}, {"share_of_work_passengers": 30}, "If you mean 30%"),
        ({"tracks_with_warning": 0.5}, {"tracks_with_automatic_stop": 80}, "If you mean 50%"),
        (
            {"dangerous_goods_releases": 2, "dangerous_goods_accidents": 1},
            {"dangerous_goods_accidents": 2},
            "must include",
        ),
    ],
)
def test_a_value_that_is_probably_in_another_unit_is_a_finding(wrong, right, words):
    (finding,) = table(reported=figures(**wrong))[1]
    assert words in finding
    assert table(reported=figures(**wrong | right))[1] == []


def test_casualties_in_the_records_that_exceed_the_years_total_are_a_finding():
    assert "add up to 7" in table(figures(killed=4, killed_in_fires=7))[1][0]


def test_a_cost_keeps_the_note_on_its_casualties():
    rows, _ = table([Figure("XX", 2020, "killed", 2, UNTESTED)], figures(value_of_preventing_a_fatality=3e6))
    assert rows["cost_of_fatalities"]["note"] == UNTESTED


def test_a_list_of_the_worst_accidents_gives_no_split():
    victims = RECORDS.head(2).with_columns(person_category=pl.lit("employee"))

    def split(total):
        found = by_person_and_type(victims, RECORDS.lazy(), {("XX", 2020, "employees_killed"): total})
        return {item.indicator: item.value for item in found if item.value}

    assert split(3) == {"employees_killed_in_fires": 3} and split(9) == {}


def test_the_manual_lists_every_name():
    page = (ROOT / "docs/indicators.md").read_text(encoding="utf-8")
    assert [
        name
        for name, item in catalogue().items()
        if not item.split_of and not item.ratio_of and f"`{name}`" not in page
    ] == []


def test_the_settings_can_name_each_precursor():
    assert set(PRECURSORS) == {"precursors", *parts_of()["precursors"][0]}
    entries = [
        {"event_type": "broken_rails", "method": "pooled"},
        {"event_type": "fire"},
        {"first_year": 2010},
    ]
    settings = RateSettings(series=entries)
    assert [item.event_type for item in settings.about(precursors=True).series] == ["broken_rails", None]
    assert [item.event_type for item in settings.about(precursors=False).series] == ["fire", None]
