"""A part of a country, or a union of countries, adds no accident a second time. The data are synthetic."""

import polars as pl
import pytest

from railrisk.domain.settings.rates import RateSettings
from railrisk.models.rates.tables.current import current_rates_of
from railrisk.models.rates.tables.peers import peer_comparisons
from railrisk.models.rates.tables.series import annual_rates

COUNTRIES = {"AT": 20, "DE": 24, "ES": 17, "FR": 22, "IT": 90}
REGIONS = {"IT-North": 20, "IT-South": 24, "Italy, centre": 17, "Italy (islands)": 22}


def annual(yearly_events):
    """Every network has the same traffic."""
    names = ["network", "event_type", "service", "year", "events", "exposure_km", "is_partial"]
    rows = [
        (network, "all", "all", year, events, 1e8, False)
        for network, events in yearly_events.items()
        for year in range(2020, 2025)
    ]
    return annual_rates(pl.DataFrame(rows, names, orient="row"), RateSettings())


def compared(yearly_events):
    return {row["network"]: row for row in peer_comparisons(annual(yearly_events), RateSettings())}


@pytest.mark.parametrize(
    ("peers", "name", "twin"),
    [(COUNTRIES, "IT-RFI", "IT"), (COUNTRIES, "EU27", "DE"), (REGIONS, "IT", "IT-North")],
)
def test_an_overlapping_network_is_placed_in_the_funnel_and_moves_no_other(peers, name, twin):
    alone = compared(peers)
    assert compared(peers | {name: peers[twin]}) == alone | {name: alone[twin] | {"network": name}}


def test_a_part_does_not_hide_that_its_country_is_high():
    assert compared(COUNTRIES | {"IT-RFI": 85})["IT"]["position"] == "above"


def test_a_part_is_not_the_fourth_network():
    assert compared({"AT": 20, "DE": 24, "IT": 30, "IT-RFI": 28}) == {}


@pytest.mark.parametrize(
    ("network", "peers"), [("IT", "AT, DE, ES, FR"), ("IT-RFI", "AT, DE, ES, FR"), ("AT", "DE, ES, FR, IT")]
)
def test_no_accident_counts_twice_in_a_shrunk_rate(network, peers):
    rates = current_rates_of(annual(COUNTRIES | {"IT-RFI": 85}), RateSettings(method="shrunk"))
    assert f"({peers})" in rates.filter(network=network)["reason"].item()
