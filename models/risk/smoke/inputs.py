"""What the smoke model is given: a tunnel, a fire, and the air's movement."""

from dataclasses import astuple, dataclass
from functools import cached_property
from math import isfinite, isnan, pi, sqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....data import reference_table


def _check_finite(what: str, *values: float) -> None:
    if not all(map(isfinite, values)):
        raise ValueError(f"{what} needs finite numbers")


@dataclass(frozen=True)
class Bore:
    """A tube of constant section, open at both ends. Positions run from the first portal."""

    length_m: float
    cross_section_m2: float
    gradient: float = 0.0  # rise over length, away from the first portal: 0.02 is 2% uphill
    height_m: float | None = None  # None: that of a semicircle of this section
    friction_factor: float = 0.02  # Darcy's
    wall_emissivity: float = 0.7
    obstacle_drag_m2: float = 0.0  # frontal area times drag coefficient, summed over standing vehicles

    def __post_init__(self) -> None:
        if min(self.length_m, self.cross_section_m2) <= 0 or self.clear_height_m <= 0:
            raise ValueError("a bore needs a length, a section and a height above zero")
        _check_finite("a bore", *filter(None, astuple(self)))
        if min(self.friction_factor, self.obstacle_drag_m2) < 0:
            raise ValueError("a bore needs a friction and a drag of zero or more")

    @cached_property
    def clear_height_m(self) -> float:
        return sqrt(2 * self.cross_section_m2 / pi) if self.height_m is None else self.height_m

    @cached_property
    def perimeter_m(self) -> float:
        """That of a rectangle of this section and height."""
        return 2 * (self.clear_height_m + self.cross_section_m2 / self.clear_height_m)

    @cached_property
    def hydraulic_diameter_m(self) -> float:
        return 4 * self.cross_section_m2 / self.perimeter_m


@dataclass(frozen=True)
class Fuel:
    """Yields are kilograms per kilogram burnt."""

    heat_of_combustion_mj_kg: float
    co_yield: float
    soot_yield: float
    co2_yield: float
    source: str = ""

    def __post_init__(self) -> None:
        yields = self.co_yield, self.soot_yield, self.co2_yield
        _check_finite("a fuel", self.heat_of_combustion_mj_kg, *yields)
        if self.heat_of_combustion_mj_kg <= 0 or min(yields) < 0:
            raise ValueError("a fuel needs a heat of combustion above zero, and yields of zero or more")


def fuel(name: str) -> Fuel:
    """A fuel of `data/reference/fuels.csv`."""
    rows = {row["name"]: row for row in reference_table("fuels")}
    if (row := rows.get(name)) is None:
        raise KeyError(f"there is no fuel {name}. Use one of: {', '.join(rows)}.")
    heat, co, soot, co2 = (
        float(row[column]) for column in ("heat_of_combustion_mj_kg", "co_yield", "soot_yield", "co2_yield")
    )
    return Fuel(heat, co, soot, co2, row["source"])


@dataclass(frozen=True)
class Fire:
    """Heat release over time: straight between the points, and level before the first and after the last."""

    times_s: tuple[float, ...]
    heat_release_mw: tuple[float, ...]
    fuel: Fuel

    def __post_init__(self) -> None:
        if not self.times_s or len(self.times_s) != len(self.heat_release_mw):
            raise ValueError("a fire needs one heat release for each time")
        if min(self.heat_release_mw) < 0 or (np.diff(self.times_s) < 0).any():
            raise ValueError("a fire needs rising times and heat releases of zero or more")
        _check_finite("a fire", *self.times_s, *self.heat_release_mw)

    @classmethod
    def growing(cls, peak_mw: float, growth_s: float, fuel: Fuel) -> "Fire":
        """A fire that grows linearly to its peak and stays there."""
        return cls((0.0, growth_s), (0.0, peak_mw), fuel)

    def megawatts(self, time_s: ArrayLike) -> NDArray[np.float64]:
        return np.asarray(np.interp(np.asarray(time_s, dtype=float), self.times_s, self.heat_release_mw))


@dataclass(frozen=True)
class Fans:
    """Longitudinal ventilation that brings the air to a speed, and holds it whatever the fire does."""

    speed_m_s: float
    start_s: float = 0.0
    ramp_s: float = 60.0

    def __post_init__(self) -> None:
        _check_finite("a fan", self.speed_m_s, self.ramp_s)
        if isnan(self.start_s):
            raise ValueError("a fan needs a time at which it starts")


@dataclass(frozen=True)
class Airflow:
    """Speeds are positive away from the first portal.

    The pressure that drives `speed_m_s` through the cold tunnel stays. Until fans start, the fire's chimney
    effect and the drag of the hot gas change the speed.
    """

    speed_m_s: float = 0.0
    fans: Fans | None = None
    ambient_c: float = 20.0

    def __post_init__(self) -> None:
        _check_finite("an airflow", self.speed_m_s, self.ambient_c)
