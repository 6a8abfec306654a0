"""How fast smoke or gas moves along the tunnel: with the air, and by its own buoyancy or weight."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.constants import g

from ...smoke import Bore
from ..asset import RoadTunnel
from ..fires import design_fires
from ..positions import AHEAD, BACK
from ..smoke_models import front_speed_m_s
from .sources import AIR_G_MOL, Blaze, Leak

AIR_KG_M3 = 1.2


@dataclass(frozen=True)
class Plume:
    """In still air it has two fronts. A draught holds one back, and carries the other once it is faster."""

    air_m_s: float  # away from the first portal
    spread_m_s: float  # of each front in still air

    def front_m_s(self, direction: int) -> float:
        if direction * self.air_m_s > 0:
            return max(abs(self.air_m_s), self.spread_m_s)
        return max(self.spread_m_s - abs(self.air_m_s), 0.0)

    @property
    def mixing_m_s(self) -> float:
        """The length of tunnel that the plume fills in a second, which sets its concentration."""
        return self.front_m_s(BACK) + self.front_m_s(AHEAD)


@lru_cache(maxsize=16)
def section(cross_section_m2: float) -> Bore:
    """A metre of tunnel, with the height and the perimeter that the smoke model (4.2.2.1) gives it."""
    return Bore(1.0, cross_section_m2)


def plume(tunnel: RoadTunnel, item: Blaze | Leak, air_m_s: float) -> Plume:
    """Smoke spreads as the two fronts of table 17 do. A gas is a gravity current.

    A steady current moves at about the cube root of its buoyancy flux per metre of width (Simpson, Gravity
    Currents, 1997). Half of the gas goes each way, whether it is heavier or lighter than air.
    """
    if isinstance(item, Blaze):
        speeds_m_s = {0.0: 0.0} | {fire.peak_mw: front_speed_m_s(tunnel, fire, 2) for fire in design_fires()}
        peaks_mw, fronts_m_s = zip(*sorted(speeds_m_s.items()), strict=True)
        return Plume(air_m_s, float(np.interp(item.peak_w / 1e6, peaks_mw, fronts_m_s)))
    width_m = tunnel.cross_section_m2 / section(tunnel.cross_section_m2).clear_height_m
    buoyancy_m4_s3 = g * item.airborne_mg_s / 1e6 / AIR_KG_M3 * abs(1 - AIR_G_MOL / item.molar_mass_g_mol)
    return Plume(air_m_s, (buoyancy_m4_s3 / 2 / width_m) ** (1 / 3))
