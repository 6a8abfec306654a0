import polars as pl

from railrisk.domain.settings.rates import RateSettings
from railrisk.models.rates.tables.findings import unused_settings


def test_an_unused_entry_has_its_number_in_the_file_also_after_one_for_a_precursor():
    annual = pl.DataFrame({"network": ["XX"], "event_type": ["fire"], "service": ["all"]})
    settings = RateSettings(
        series=[{"event_type": "broken_rails"}, {"event_type": "fire"}, {"event_type": "collision"}],
        interventions=[{"name": "Grinding", "year": 2015, "event_type": "broken_rails"}],
    )
    (finding,) = unused_settings(annual, settings)
    assert "entry 3 matches no series" in finding.message
