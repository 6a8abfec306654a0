"""More danger never improves the verdict or lowers the total risk, and the grid moves no figure."""

from random import Random

import numpy as np
import pytest
from murano import MURANO, evidence
from rail_sweep import changes, faults, ordinary

from railrisk.models.risk.rail_tunnel import design_fires, evacuation, lethality
from railrisk.models.risk.rail_tunnel.study import Study
from railrisk.models.risk.rail_tunnel.traffic import Traffic
from railrisk.models.risk.registry import parse_asset


@pytest.mark.parametrize("name", ["twin10", "single3", "base57"])
def test_one_key_at_a_time(name, monkeypatch):
    monkeypatch.setattr(design_fires, "CELL_M", 50.0)  # the relations hold on any grid, and this one is quick
    random = Random(name)
    pairs = changes(ordinary(name, random), random)
    assert list(faults(dict(random.sample(list(pairs.items()), 10)))) == []


def test_a_finer_grid_of_the_escape_moves_no_lethality_by_three_percent(monkeypatch):
    def lethalities(**keys):
        for function in vars(lethality).values():
            if hasattr(function, "cache_clear"):
                function.cache_clear()
        fires = Study(parse_asset(MURANO | {"fires": {}} | keys), evidence()).fires
        return [fire[key] for fire in fires for key in lethality.LETHALITIES]

    with monkeypatch.context() as finer:
        finer.setattr(evacuation, "_STEP_S", 5.0)
        finer.setattr(evacuation, "_FIRST_STRIDE_M", 2.0)
        finer.setattr(evacuation, "_STRIDE_GROWTH", 1.04)
        finer.setattr(lethality, "_GAPS", np.linspace(0, 1, 33) ** 2)
        fine = lethalities(sampling={"draws": 20_000})
    usual = lethalities()
    assert usual == pytest.approx(fine, rel=0.03, abs=1e-4) and usual != fine


def test_finer_cells_of_smoke_move_no_lethality_of_the_pool_fire_by_three_percent(monkeypatch):
    tunnel = parse_asset(MURANO)
    (kind,) = Traffic(tunnel).passenger_kinds

    def lethalities():
        sides = design_fires.simulated_sides(tunnel, "dangerous_goods")
        return lethality.lethalities(tunnel, "dangerous_goods", sides, kind, 1000)

    usual = lethalities()
    monkeypatch.setattr(design_fires, "CELL_M", 5.0)
    assert lethalities() == pytest.approx(usual, rel=0.03) and lethalities() != usual
