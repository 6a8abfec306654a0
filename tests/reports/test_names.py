"""Networks under the names that a reader knows, and never added to a network that includes them."""

import pytest
from support import write

from railrisk.flows import refresh
from railrisk.models.rates.overlaps import counted_twice
from railrisk.reports.content.names import finding_sentence


@pytest.mark.parametrize(
    ("networks", "twice"),
    [
        (["IT", "IT-RFI", "ITA north", "Italy (south)", "Italia_2", "FR-SNCF"], ["IT-RFI", "ITA north", "Italy (south)", "Italia_2"]),
        (["UK", "GB-NI", "United Kingdom, Wales"], ["GB-NI", "United Kingdom, Wales"]),
        (["DE", "EU", "EU27_2020", "EU-28", "European Union (27)", "Eurostar"], ["EU", "EU27_2020", "EU-28", "European Union (27)"]),
        (["NO", "No 1 line", "IT", "ITALO", "North", "North East"], []),
        (["US-LIRR", "US-BNSF", "EU27"], []),
    ],
)  # fmt: skip
def test_a_name_shows_that_a_network_overlaps_with_a_country(networks, twice):
    assert counted_twice(networks) == set(twice)


def test_a_part_of_a_country_is_not_added_to_it(tmp_path):
    yearly = {"IT": (100, 100), "IT-RFI": (90, 9), "AT": (20, 20), "Valley line": (5, 5)}
    lines = (
        f"{name},{year},all,{counts[year > 2019]},1e8\n"
        for name, counts in yearly.items()
        for year in range(2015, 2025)
    )
    write(tmp_path, {"inputs/a.csv": "network,year,event_type,events,train_km\n" + "".join(lines)})
    answer = refresh(tmp_path, direct=True).overview.answers[0]
    assert "3 networks together" in answer.sentence and "no clear change" in answer.sentence
    assert answer.sentence.count("(625 accidents)") == 2  # 5 years x (100 + 20 + 5)
    assert answer.details[:2] == [
        "These figures leave out IT-RFI, so that no accident counts twice.",
        "The sum assumes that no other network includes the accidents of Valley line.",
    ]


def test_a_finding_names_countries_and_units_unless_it_quotes_a_file_or_a_setting():
    networks = ["AL", "IT", "IT-RFI"]
    assert finding_sentence("AL: train_km of IT-RFI in inputs/IT.csv", networks) == (
        "Albania: train-km of IT-RFI in inputs/IT.csv"
    )
    for message in ("inputs/a.csv: the column train_km has AL.", 'Add constants = { network = "IT" }.'):
        assert finding_sentence(message, networks) == message
