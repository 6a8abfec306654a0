"""From synthetic records to yearly counts: coverage, partial years and significance."""

from datetime import date, timedelta

import polars as pl
import pytest
from computing import computed
from support import rows, write

from railrisk.domain.errors import InputError
from railrisk.domain.tables import INPUT_TABLES
from railrisk.flows import refresh
from railrisk.models.rates.tables.shares import event_shares
from railrisk.transforms.aggregate.breakdowns import breakdowns_with_findings
from railrisk.transforms.read.frames import empty, stack

HEADER = "network,incident_id,date,event_type,service\n"


def records(network, first, last, every=3, service="all"):
    first, last = date.fromisoformat(first), date.fromisoformat(last)
    days = (first + timedelta(days) for days in range(0, (last - first).days + 1, every))
    return "".join(f"{network},{service}{day},{day},fire,{service}\n" for day in days)


FILES = {
    "edges": records("edges", "2017-07-01", "2020-03-31"),
    "sparse": records("sparse", "2017-07-01", "2020-03-31", every=200),
    "midyear": "".join(
        f"midyear,{year}-{n},{year}-06-30,fire,all\n" for year in (2018, 2019, 2020) for n in range(99)
    ),
    "first_half": records("halves", "2020-01-01", "2020-06-30"),
    "second_half": records("halves", "2020-07-01", "2020-12-31"),
    "y2018": records("yearly", "2018-01-01", "2018-12-31"),
    "y2019": records("yearly", "2019-01-01", "2019-05-31"),
    "y2020": records("yearly", "2020-01-01", "2020-12-31"),
    "declared": records("declared", "2018-07-01", "2019-03-31"),
    "passenger": records("services", "2017-01-01", "2020-12-31", service="passenger"),
    "freight": records("services", "2019-01-01", "2020-12-31", service="freight"),
    "commuter": records("commuter", "2017-01-01", "2020-12-31", service="passenger"),
    "copy_a": "copies,1,2016-05-05,fire,all\ncopies,2,2017-05-05,fire,all\n",
    "copy_b": "copies,2,2017-05-05,fire,all\ncopies,3,2019-05-05,fire,all\n",
    "mixed": "mixed,1,2020-05-05,fire,all\nmixed,2,2020-09-05,fire,freight\n",
}
SETTINGS = '[[sources]]\npath = "inputs/declared.csv"\nyears = [2017-01-01, 2020-06-30]\n'


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    files = {f"inputs/{name}.csv": HEADER + text for name, text in FILES.items()}
    files["inputs/traffic.csv"] = "network,year,train_km\n" + "".join(
        f"edges,{year},1e6\n" for year in range(2017, 2021)
    )
    root = write(tmp_path_factory.mktemp("records"), files | {"railrisk.toml": SETTINGS})
    refresh(root, direct=True)
    return root


@pytest.mark.parametrize(
    ("network", "whole", "partial"),
    [
        ("edges", [2018, 2019], [2017, 2020]),
        ("sparse", [2017, 2018, 2019, 2020], []),  # six records say too little about when the list begins
        ("midyear", [2018, 2019, 2020], []),
        ("halves", [2020], []),
        ("yearly", [2018, 2020], [2019]),
        ("declared", [2017, 2018, 2019], [2020]),
        ("services", [2019, 2020], []),  # before that, only passenger trains are listed
        ("copies", [2016, 2017, 2018, 2019], []),
    ],
)
def test_which_years_have_a_total_and_which_are_partial(workspace, network, whole, partial):
    years = rows(
        workspace,
        f"SELECT is_partial, year FROM yearly_counts WHERE network = '{network}' AND event_type = 'fire' AND service = 'all' ORDER BY ALL",
    )
    assert years == [(False, year) for year in whole] + [(True, year) for year in partial]
    findings = (
        f"SELECT year FROM quality_findings WHERE code = 'partial_year' AND network = '{network}' ORDER BY 1"
    )
    assert rows(workspace, findings) == [(year,) for year in partial]


def test_years_of_one_type_or_one_service_give_no_total(workspace):
    totals = "SELECT DISTINCT network FROM yearly_counts WHERE event_type = 'all' ORDER BY 1"
    assert rows(workspace, totals) == [("mixed",)]  # two records may both be fires by chance, but not 122
    services = "SELECT DISTINCT service FROM yearly_counts WHERE network = 'commuter'"
    assert rows(workspace, services) == [("passenger",)]


def test_a_partial_year_is_kept_out_of_trends(workspace):
    assert rows(workspace, "SELECT DISTINCT first_year, last_year FROM current_rates") == [(2018, 2019)]


def test_a_record_without_a_service_counts_in_the_total_only(workspace):
    assert rows(
        workspace,
        "SELECT service, events FROM yearly_counts WHERE network = 'mixed' AND event_type = 'fire' ORDER BY 1",
    ) == [("all", 2), ("freight", 1)]
    assert rows(workspace, "SELECT network, year FROM quality_findings WHERE code = 'unknown_service'") == [
        ("mixed", 2020)
    ]


def test_two_files_of_the_same_year_both_count_in_a_share(tmp_path):
    header = "network,incident_id,date,event_type,killed,seriously_injured\n"
    files = {
        "inputs/spring.csv": header + "IT,1,2020-03-01,fire,1,0\nIT,2,2020-04-01,fire,0,0\n",
        "inputs/autumn.csv": header + "IT,3,2020-09-01,fire,0,0\nIT,4,2020-10-01,fire,0,0\n",
    }
    computed(tmp_path, files)
    query = "SELECT share FROM event_shares WHERE event_type = 'fire' AND value = 'true'"
    assert rows(tmp_path, query) == [(0.25,)]


def shares_of(dimension, *groups):
    """The share of yes by service, and the findings. A group is a number of derailments and their cells."""
    common = {
        "network": "IT",
        "date": date(2020, 5, 5),
        "event_type": "derailment",
        "service": "passenger",
        "source_file": "a",
    }
    frames = (pl.DataFrame([common | cells] * number) for number, cells in groups)
    breakdowns, findings = breakdowns_with_findings(
        stack(INPUT_TABLES["incidents"], frames).lazy(), empty(INPUT_TABLES["breakdowns"])
    )
    shares = event_shares(breakdowns, 0.95).filter(dimension=dimension, value="true").drop_nulls("share")
    return dict(shares.select("service", "share").rows()), [finding.message for finding in findings]


FATAL, HARMLESS, UNDECIDED = {"killed": 1}, {"killed": 0, "seriously_injured": 0}, {"killed": 0}


def test_deaths_without_injuries_give_no_serious_share():
    shares, (message,) = shares_of("serious", (3, FATAL | {"source_file": "b"}), (252, UNDECIDED))
    assert shares == {}
    assert "3 of 255 passenger derailment records are known to be serious" in message


def test_a_decided_service_does_not_stand_for_all():
    groups = (1, FATAL | {"service": "freight"}), (1, FATAL | {"service": "all"}), (20, UNDECIDED)
    assert shares_of("serious", *groups)[0] == {"freight": 1}


def test_a_few_gaps_or_a_file_without_casualties_leave_the_share():
    groups = (5, FATAL), (15, HARMLESS), (1, UNDECIDED), (100, {"source_file": "older"})
    assert shares_of("serious", *groups) == ({"passenger": 0.25, "all": 0.25}, [])


def test_a_column_that_is_filled_only_for_yes_gives_no_share():
    shares, (message,) = shares_of("on_switch", (4, {"on_switch": True}), (16, {}))
    assert (shares, "4 of 20" in message) == ({}, True)
    groups = (4, {"on_switch": True}), (4, {"on_switch": False}), (12, {})
    assert shares_of("on_switch", *groups) == ({"passenger": 0.5, "all": 0.5}, [])


CONSEQUENCES = """network,incident_id,date,event_type,killed,seriously_injured,damage,traffic_stop_hours
IT,death,2019-03-01,fire,1,,,
IT,injury,2019-04-01,fire,0,1,0,0
IT,damage,2019-05-01,fire,0,0,150000,0
IT,stop,2019-06-01,fire,0,0,0,6
IT,minor,2020-07-01,fire,0,0,149999,5.9
IT,unknown,2020-08-01,fire,0,0,,1
US,dollars,2020-08-01,fire,0,0,160000,0
SE,kronor,2020-08-01,fire,0,0,160000,0
"""


def test_only_significant_accidents_count(tmp_path):
    """The thresholds are those of Directive (EU) 2016/798, and reaching one is enough."""
    settings = "[significance]\nenabled = true\neur_per_damage_unit = { US = 0.9 }\n"
    refresh(write(tmp_path, {"inputs/a.csv": CONSEQUENCES, "railrisk.toml": settings}), direct=True)
    assert rows(tmp_path, "SELECT is_significant FROM incidents ORDER BY source_row") == [(True,)] * 4 + [
        (False,),
        (None,),
        (False,),
        (True,),
    ]
    counts = "SELECT year, events FROM yearly_counts WHERE network = 'IT' AND event_type = 'fire' ORDER BY 1"
    assert rows(tmp_path, counts) == [(2019, 4), (2020, 0)]
    findings = "SELECT code, network FROM quality_findings WHERE code IN ('significance_unknown', 'currency_assumed') ORDER BY 1"
    assert rows(tmp_path, findings) == [("currency_assumed", "SE"), ("significance_unknown", "IT")]


def test_the_damage_threshold_follows_its_index(tmp_path):
    """1,000 in 2019 is 800 in 2017. That value also holds in 2018, which the index lacks."""
    damages = [(2017, 799), (2017, 800), (2018, 800), (2019, 999), (2019, 1000)]
    lines = "".join(
        f"IT,{at},{year}-05-05,fire,0,0,{damage},0\n" for at, (year, damage) in enumerate(damages)
    )
    settings = "[significance]\nenabled = true\ndamage_eur = 1000\ndamage_base_year = 2019\ndamage_index = { 2017 = 88, 2019 = 110 }\n"
    files = {"inputs/a.csv": CONSEQUENCES.splitlines(True)[0] + lines, "railrisk.toml": settings}
    computed(tmp_path, files)
    significant = rows(tmp_path, "SELECT is_significant FROM incidents ORDER BY source_row")
    assert significant == [(False,), (True,), (True,), (False,), (True,)]
    ((message,),) = rows(
        tmp_path, "SELECT message FROM quality_findings WHERE code = 'damage_index_lacks_year'"
    )
    assert "no value for 2018." in message
    with pytest.raises(InputError, match="needs damage_base_year"):
        files["railrisk.toml"] = settings.replace("damage_base_year = 2019", "")
        refresh(write(tmp_path / "no base year", files), direct=True)


def test_records_without_consequences_cannot_be_classified(tmp_path):
    write(
        tmp_path,
        {
            "inputs/a.csv": CONSEQUENCES,
            "inputs/b.csv": HEADER + FILES["copy_a"],
            "railrisk.toml": "[significance]\nenabled = true\n",
        },
    )
    with pytest.raises(InputError, match=r"b\.csv: no record of copies"):
        refresh(tmp_path, direct=True)
    refresh(
        write(tmp_path, {"railrisk.toml": '[significance]\nenabled = true\nnetworks = ["IT"]\n'}), direct=True
    )
    assert rows(
        tmp_path, "SELECT sum(events) FROM yearly_counts WHERE network = 'copies' AND event_type = 'fire'"
    ) == [(2,)]
