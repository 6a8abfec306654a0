import pytest

from railrisk.domain.settings.sources import Source
from railrisk.transforms.findings.entries import unmatched_entries


@pytest.mark.parametrize(
    ("path", "file", "warnings", "errors"),
    [
        ("inputs/tráfico.csv", "inputs/tra\u0301fico.csv", 0, 0),
        ("inputs/tráfico.csv", "inputs/Trafico.csv", 0, 1),
        ("inputs/traffic.csv", "inputs/2020/traffic.xlsx", 0, 1),
        ("inputs/km_*.csv", "inputs/KM_2020.CSV", 0, 1),
        ("inputs/km.csv", "inputs/km (1).csv", 0, 1),
        ("inputs/km.csv", "inputs/km.csv.gz", 0, 1),
        ("inputs/km_*.csv", "inputs/new/km_2020.xlsx", 0, 1),
        ("inputs/spain/*.csv", "inputs/2024/Spain (2)/km.csv", 0, 1),
        ("inputs/spain", "inputs/spain/km.csv", 0, 1),
        ("inputs/spain/*.csv", "inputs/italy/km.csv", 1, 0),
        ("inputs/*.xlsx", "inputs/km.csv", 1, 0),
        ("inputs/it.csv", "inputs/items.csv", 1, 0),
        ("inputs/traffic.csv", "inputs/counts.csv", 1, 0),
        ("assets/bridges.csv", "inputs/bridges.csv", 0, 0),
    ],
)
def test_an_entry_that_matches_nothing_stops_the_refresh_only_beside_a_near_name(
    path, file, warnings, errors
):
    assert tuple(map(len, unmatched_entries([Source(path=path)], [file]))) == (warnings, errors)
