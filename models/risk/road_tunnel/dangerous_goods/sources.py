"""What each scenario releases, for the screening models: heat, gas, a fireball or a blast."""

from dataclasses import dataclass
from functools import cache
from math import pi, prod, sqrt
from typing import TYPE_CHECKING

from scipy.constants import atm

from .....data import reference_table
from .....domain.lazy import lazy_import
from .catalogue import GoodsScenario
from .doses import RADIATION, intensity_for_dose
from .study import Screening

if TYPE_CHECKING:
    from scipy import optimize
else:
    optimize = lazy_import("scipy.optimize")

RADIATED_SHARE = 0.3
AIR_GAMMA = 1.4
LETHAL_OVERPRESSURE_PA, INJURING_OVERPRESSURE_PA = 30e3, 10e3
TNT_J_KG = 4.68e6
GROUND_REFLECTION = 2  # a blast on the ground fills half of the space
AIR_G_MOL = 28.96


@dataclass(frozen=True)
class Harm:
    """What it takes to kill, or to injure seriously."""

    dose: float
    overpressure_pa: float


def harms(settings: Screening) -> tuple[Harm, Harm]:
    """The thresholds of death and of injury (5.2.2.5)."""
    return Harm(1.0, LETHAL_OVERPRESSURE_PA), Harm(settings.injury_dose, INJURING_OVERPRESSURE_PA)


@dataclass(frozen=True)
class Blaze:
    peak_w: float
    growth_s: float
    duration_s: float


@dataclass(frozen=True)
class Leak:
    probit: str
    airborne_mg_s: float
    duration_s: float
    molar_mass_g_mol: float = AIR_G_MOL


@dataclass(frozen=True)
class Explosion:
    mass_kg: float
    heat_j_kg: float  # 0 for an inert gas
    blast_j_kg: float

    @property
    def fireball_radius_m(self) -> float:
        """In the open air, D = 6.48 M^0.325 (Yellow Book, second-hand)."""
        return 6.48 * self.mass_kg**0.325 / 2 if self.heat_j_kg else 0.0

    def burn_radius_m(self, harm: Harm) -> float:
        """The fireball, or its radiation over the 0.852 M^0.26 seconds that it lasts."""
        duration_s = 0.852 * self.mass_kg**0.26
        radiated_m = radiation_radius_m(self.mass_kg * self.heat_j_kg / duration_s, duration_s, harm)
        return max(self.fireball_radius_m, radiated_m)

    def blast_volume_m3(self, harm: Harm) -> float:
        """The air that the blast energy can raise by the overpressure: p = (gamma - 1) E / V."""
        return (AIR_GAMMA - 1) * self.mass_kg * self.blast_j_kg / harm.overpressure_pa

    def blast_radius_m(self, harm: Harm) -> float:
        """In the open: the distance at which as much TNT on the ground gives the overpressure."""
        tnt_kg = GROUND_REFLECTION * self.mass_kg * self.blast_j_kg / TNT_J_KG
        return _scaled_distance(harm.overpressure_pa) * tnt_kg ** (1 / 3)


def tnt_overpressure_pa(scaled_distance: float) -> float:
    """In free air, at a distance in m per kg^(1/3): Kinney and Graham, Explosive Shocks in Air (1985)."""
    z = scaled_distance
    return atm * 808 * (1 + (z / 4.5) ** 2) / sqrt(prod(1 + (z / knee) ** 2 for knee in (0.048, 0.32, 1.35)))


@cache
def _scaled_distance(overpressure_pa: float) -> float:
    return optimize.brentq(lambda z: tnt_overpressure_pa(z) - overpressure_pa, 0.1, 1e4, full_output=True)[0]


def radiation_radius_m(heat_release_w: float, exposure_s: float, harm: Harm) -> float:
    """How far a point source gives the dose, by the Purple Book's probit for heat radiation."""
    flux_w_m2 = intensity_for_dose(RADIATION, harm.dose, exposure_s)
    return sqrt(RADIATED_SHARE * heat_release_w / (4 * pi * flux_w_m2))


def source(scenario: GoodsScenario, settings: Screening, *, is_drained: bool) -> Blaze | Leak | Explosion:
    """Table 29. Drains take liquids only. A vapour cloud holds what has leaked when it ignites."""
    row = next(row for row in reference_table("road_tunnel_screening") if row["code"] == scenario.code)
    kept = settings.undrained_share if is_drained and row["is_liquid"] == "yes" else 1.0
    release_kg_s, heat_j_kg = scenario.release_kg_s * kept, float(row["heat_mj_kg"] or 0) * 1e6
    if row["hazard"] == "fire":
        peak_w = float(row["peak_mw"] or 0) * 1e6 or release_kg_s * heat_j_kg
        return Blaze(peak_w, float(row["growth_s"]), scenario.release_s)
    airborne_kg_s = release_kg_s * float(row["airborne_share"])
    if row["hazard"] == "toxic":
        return Leak(row["probit"], airborne_kg_s * 1e6, scenario.release_s, float(row["molar_mass_g_mol"]))
    cloud_kg = airborne_kg_s * min(settings.explosion_delay_s, scenario.release_s)
    return Explosion(cloud_kg or scenario.capacity_kg, heat_j_kg, float(row["blast_kj_kg"]) * 1e3)
