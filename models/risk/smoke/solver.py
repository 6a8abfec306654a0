"""Smoke along a tunnel, by finite volumes.

Each cell has an upper and a lower half. The gas is ideal and at constant pressure, so heat expands it and
its density gives its temperature. Three flows carry it: the air along the tunnel, that expansion, and a
buoyant exchange, outwards under the ceiling and back along the floor. Back-layering and the critical
velocity follow from the first against the last. The results are means over the whole section.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil, inf, pi

import numpy as np
from scipy.constants import Stefan_Boltzmann, atm, g, zero_Celsius

from .calibration import CALIBRATED, Calibration
from .field import Array, SmokeField, between_columns
from .inputs import Airflow, Bore, Fire
from .tested_range import outside_tested_range
from .transport import HALF, ONE, ZERO, Transport

AIR_GAS_CONSTANT_J_KG_K = 287.05
AIR_HEAT_CAPACITY_J_KG_K = 1005.0
MOLAR_MASS_AIR, MOLAR_MASS_CO, MOLAR_MASS_CO2 = 28.96, 28.01, 44.01
SOOT_EXTINCTION_M2_KG = 8700.0  # Mulholland and Croarkin, 2000
RADIATED_SHARE = 0.3  # of the heat release, for the flames' radiation on a person
CONVECTION_W_M2_K = (5.0, 50.0)  # least and most
WALL_INERTIA_W2_S_M4_K2 = 2.8e6  # conductivity x density x heat capacity of concrete
FASTEST_FROUDE = 0.43  # over sqrt(g H): no layer outruns this air speed (Li, Lei and Ingason, 2010)
HOTTEST_C = 1350.0  # about the most that tunnel fires reach (Runehamar tests; Lönnermark and Ingason, 2005)
EXIT_SHARE = 2 / 3  # of the portals' loss: a plain opening loses 0.5 at the entry and 1 at the exit
COURANT, LONGEST_STEP_S = 0.95, 2.5
SLOW_STEPS = 3  # the walls' conductance and the forces on the air are kept for so many steps
# These three are for scripts to read. The model takes them from its `Calibration`.
EXCHANGE_FROUDE, MIXING, PORTAL_LOSS = CALIBRATED.exchange_froude, CALIBRATED.mixing, CALIBRATED.portal_loss

_UPPER, _LOWER = 0, 1
_GAS = 0
_MINUS_HALF = np.array(-0.5)


@dataclass(frozen=True)
class Balance:
    """Where everything is at the end of a simulation. Flows through the portals are net, outwards."""

    gas_lost_kg: float  # by the tunnel, as its contents warmed
    gas_out_kg: float
    soot_made_kg: float
    soot_inside_kg: float
    soot_out_kg: float
    heat_released_j: float
    heat_to_walls_j: float
    heat_inside_j: float
    heat_out_j: float


@dataclass(frozen=True, eq=False)
class Simulation:
    field: SmokeField
    air_speed_m_s: Array  # of the air that reaches the fire, at each of the field's times
    balance: Balance
    untested: tuple[str, ...] = ()  # the sentences of `outside_tested_range`


def simulate(
    bore: Bore,
    fires: Sequence[Fire],
    *,
    position_m: float,
    duration_s: float,
    airflow: Airflow | None = None,
    cell_m: float = 10.0,
    interval_s: float = 10.0,
    also_at_m: Sequence[float] = (),
    calibration: Calibration = CALIBRATED,
) -> Simulation:
    """`fires` burn together at `position_m`. Results are kept every `interval_s`.

    This is a one-dimensional model as in 4.2.2.1 of the Spanish road tunnel methodology, with the gravity
    current of Benjamin, J. Fluid Mech. 31 (1968). One cell has its centre at the fire.

    The field is given at the cells' centres and at `also_at_m`. Ask for positions close to the fire wherever
    its radiation is sampled there: it falls too steeply to be interpolated between cells.
    """
    if not 0 <= position_m <= bore.length_m or not all(0 < x < inf for x in (duration_s, cell_m, interval_s)):
        raise ValueError("the fire must be in the tunnel, and the duration, cell and interval above zero")
    airflow = airflow or Airflow()
    tunnel = _Tunnel(bore, fires, position_m, airflow, cell_m, calibration)
    times = np.linspace(0, duration_s, ceil(duration_s / interval_s) + 1)
    states, speeds = tunnel.run(times)
    untested = outside_tested_range(bore, fires, airflow)
    return Simulation(tunnel.field(times, states, also_at_m), speeds, tunnel.balance(), untested)


def simulate_in_parts(
    bore: Bore, fires: Sequence[Fire], *, position_m: float, airflow: Airflow, cell_m: float
) -> Callable[[Array], SmokeField]:
    """The model of `simulate` (4.2.2.1), for a caller that does not know yet how long it must run.

    Each call of the result goes on from the last time of the call before, and gives the field at its times.
    On cells above 10 m the longest step grows with the cell, so a first rough run is quick.
    """
    longest_step_s = LONGEST_STEP_S * max(cell_m / 10, 1)
    tunnel = _Tunnel(bore, fires, position_m, airflow, cell_m, CALIBRATED, longest_step_s)
    return lambda times_s: tunnel.field(times_s, tunnel.run(times_s)[0], ())


def _on_curve(time_s: float, times_s: Sequence[float], values: Sequence[float]) -> float:
    """As `np.interp`, which is slow for one value."""
    after = bisect_right(times_s, time_s)
    if not 0 < after < len(times_s):
        return values[-1] if after else values[0]
    slope = (values[after] - values[after - 1]) / (times_s[after] - times_s[after - 1])
    return slope * (time_s - times_s[after - 1]) + values[after - 1]


class _Tunnel:
    """The state of a simulation. Its arrays are laid out, and kept quick, as those of `Transport` are."""

    def __init__(
        self,
        bore: Bore,
        fires: Sequence[Fire],
        position_m: float,
        airflow: Airflow,
        cell_m: float,
        calibration: Calibration,
        longest_step_s: float = LONGEST_STEP_S,
    ) -> None:
        self.longest_step_s = longest_step_s
        self.bore, self.fires, self.airflow, self.calibration = bore, fires, airflow, calibration
        cells = max(3, round(bore.length_m / cell_m))
        self.cell_m = bore.length_m / cells
        self.half_cell_m3 = self.cell_m * bore.cross_section_m2 / 2
        self.fire_m, self.fire_cell = position_m, 1 + min(int(position_m / self.cell_m), cells - 1)
        self.ambient_k = airflow.ambient_c + zero_Celsius
        self.ambient_kg_m3 = atm / (AIR_GAS_CONSTANT_J_KG_K * self.ambient_k)
        self.enthalpy_j_m3 = self.ambient_kg_m3 * AIR_HEAT_CAPACITY_J_KG_K * self.ambient_k  # at any heat

        self.fuels = list(dict.fromkeys(fire.fuel for fire in fires))
        self.curves = [
            (1 + self.fuels.index(fire.fuel), fire.times_s, [mw * 1e6 for mw in fire.heat_release_mw])
            for fire in fires
        ]
        # By substance, half and cell: the gas in kg/m3, then each fuel's smoke in joules released per m3
        self.transport = transport = Transport(1 + len(self.fuels), cells)
        self.padded, self.flows = transport.padded, transport.flows
        self.padded[_GAS] = self.ambient_kg_m3
        self.contents, self.density = self.padded[:, :, 1:-1], self.padded[_GAS]
        self.density_slopes = transport.slopes[_GAS]
        # The shrinkage is in m3/s if the gas were twice as hot as the walls, and the shrinking as it is
        self.shrinkage, self.shrinking, self.cooled = (np.zeros_like(self.density) for _ in range(3))
        self.shrinking_to_face, self.shrinking_inside = (
            (*self.shrinking[:, :-1],),
            (*self.shrinking[:, 1:-1],),
        )
        self.face_flows, self.swapped = (*self.flows[:, :-1],), (*transport.swapped[:, 1:-1],)
        self.fresh_kg_m3 = np.array(self.ambient_kg_m3)

        faces = np.arange(cells + 1)
        beyond = faces >= self.fire_cell
        self.near_side, self.far_side = faces + ~beyond, cells + 2 + faces + beyond  # upper, and lower
        # Which way along its slope each half is read, to get its density at the face that it feeds
        self.towards = np.sign(np.arange(cells + 2) - self.fire_cell) * np.array([[1.0], [-1.0]])
        buoyant_m_s = calibration.exchange_froude * (g * bore.clear_height_m / self.ambient_kg_m3) ** 0.5
        self.outwards = np.where(beyond, 1.0, -1.0) * buoyant_m_s * bore.cross_section_m2 / 2
        fastest = FASTEST_FROUDE / calibration.exchange_froude
        self.most_lighter_kg_m3 = np.array(self.ambient_kg_m3 * fastest**2)

        self.time_s, self.step_s, self.steps = 0.0, 0.0, 0
        self.speed_m_s, self.acceleration_m_s2, self.last_chimney_pa = airflow.speed_m_s, 0.0, 0.0
        self.flows[:, :-1] = self.speed_m_s * bore.cross_section_m2 / 2
        self.driving_pa, _ = self._drag(self._cell_flows(), self.contents[_GAS])
        self.released_j, self.out_m3, self.heating_share = [0.0] * len(self.padded), 0.0, 1.0
        self._update_slow_terms()

    def run(self, times_s: Array) -> tuple[Array, Array]:
        """The contents and the air speed at each of these times."""
        states, speeds = np.empty((len(times_s), *self.contents.shape)), np.empty_like(times_s)
        for row, time in enumerate(times_s.tolist()):
            while self.time_s < time - 1e-9:
                self.step(time - self.time_s)
            states[row], speeds[row] = self.contents, self.speed_m_s
        return states, speeds

    def step(self, at_most_s: float) -> None:
        middle_s, watts, released_w = self.time_s + self.step_s / 2, [], 0.0
        for substance, times_s, curve_w in self.curves:
            watts.append((substance, each := _on_curve(middle_s, times_s, curve_w)))
            released_w += each
        np.multiply(self.shrinkage, self.fresh_kg_m3 / self.density - ONE, self.shrinking)
        self._limit_flames(released_w)
        net_out_m3_s = self._set_flows(released_w)
        leaving_m3_s = max(self.transport.most_leaving_m3_s(), 1e-9)
        longest_s = min(self.longest_step_s, COURANT * self.half_cell_m3 / leaving_m3_s)
        self.step_s = step_s = at_most_s / ceil(at_most_s / longest_s)

        self.transport.carry(step_s / self.half_cell_m3)
        for substance, each in watts:  # the flames stand on the floor, so they feed both halves
            fed_j_m3 = each * step_s / (2 * self.half_cell_m3)
            self.padded[substance, _UPPER, self.fire_cell] += fed_j_m3
            self.padded[substance, _LOWER, self.fire_cell] += fed_j_m3
            self.released_j[substance] += each * step_s
        self.cooled += self.shrinking * step_s
        self.out_m3 += net_out_m3_s * step_s
        self._accelerate(step_s)
        self.time_s += step_s
        self.steps += 1
        if self.steps % SLOW_STEPS == 0:
            self._update_slow_terms()

    def _limit_flames(self, released_w: float) -> None:
        """A fire with too little air gives its surplus heat to the walls: its gas stays at `HOTTEST_C`."""
        density = (self.density.item(_UPPER, self.fire_cell) + self.density.item(_LOWER, self.fire_cell)) / 2
        margin = (HOTTEST_C + zero_Celsius) * density / (self.ambient_kg_m3 * self.ambient_k)
        self.heating_share = min(self.heating_share * margin**0.25, 1.0)  # a larger power would oscillate
        if self.heating_share < 1:
            surplus_m3_s = (1 - self.heating_share) * released_w / (2 * self.enthalpy_j_m3)
            self.shrinking[_UPPER, self.fire_cell] += surplus_m3_s
            self.shrinking[_LOWER, self.fire_cell] += surplus_m3_s

    def _set_flows(self, released_w: float) -> float:
        """Set the flows along the tunnel and between the halves, and return the net flow out of the portals.

        The pressure is the same over a section, so both halves share the expansion. The fire's expansion
        goes both ways in still air, and downstream once the air flow outweighs it.
        """
        fire, growth = self.fire_cell, np.add(*self.shrinking_to_face) * _MINUS_HALF
        growth[fire] = at_fire = growth.item(fire) + released_w / (2 * self.enthalpy_j_m3)
        air = self.speed_m_s * self.bore.cross_section_m2 / 2
        backwards = min(max(0.5 - air / max(abs(at_fire), 1e-9), 0.0), 1.0)
        through = np.add.accumulate(growth)
        through += air - through.item(fire - 1) - backwards * at_fire

        at_face = (self.density + self.density_slopes * self.towards).ravel()
        lighter = np.maximum(at_face[self.far_side] - at_face[self.near_side], ZERO)
        exchange = np.sqrt(np.minimum(lighter, self.most_lighter_kg_m3)) * self.outwards
        np.add(through, exchange, self.face_flows[_UPPER])
        np.subtract(through, exchange, self.face_flows[_LOWER])

        rising = exchange[1:] - exchange[:-1] + np.subtract(*self.shrinking_inside) * HALF
        up = np.add(np.maximum(rising, ZERO), self.mixing, self.swapped[_LOWER])
        np.subtract(up, rising, self.swapped[_UPPER])
        return 2 * (through.item(-1) - through.item(0))

    def _cell_flows(self) -> Array:
        """Of each half cell, if its flow filled the whole section."""
        return self.flows[:, 1:-1] + self.flows[:, :-2]

    def _update_slow_terms(self) -> None:
        bore, fans = self.bore, self.airflow.fans
        flows, density = self._cell_flows(), self.contents[_GAS].copy()
        per_cell = self.calibration.mixing * self.cell_m / bore.clear_height_m
        self.mixing = np.abs(flows[_UPPER] + flows[_LOWER]) * (per_cell / 2)
        conductance_w_k = self._wall_conductance_w_k(flows, density)
        self.shrinkage[:, 1:-1] = conductance_w_k * (self.ambient_k / self.enthalpy_j_m3)
        if not fans or self.time_s < fans.start_s:
            # Both forces are those expected in the middle of the next steps
            (drag_pa, stiffness_pa_s_m), chimney_pa = self._drag(flows, density), self._chimney_pa()
            force_pa = self.driving_pa + chimney_pa + (chimney_pa - self.last_chimney_pa) / 2 - drag_pa
            inertia = self.ambient_kg_m3 * bore.length_m + stiffness_pa_s_m * SLOW_STEPS * self.step_s / 2
            self.acceleration_m_s2, self.last_chimney_pa = force_pa / inertia, chimney_pa

    def _wall_conductance_w_k(self, flows: Array, density: Array) -> Array:
        """Convection (Reynolds' analogy) and radiation, in series with conduction into a thick wall.

        The gas radiates as if it were black. That includes the flames, so they have no loss of their own.
        """
        bore, cold = self.bore, self.ambient_k
        hot = self.ambient_kg_m3 * cold / density
        per_flow = bore.friction_factor / 8 * AIR_HEAT_CAPACITY_J_KG_K / bore.cross_section_m2
        convection = per_flow * density * np.abs(flows)
        surface = np.minimum(np.maximum(convection, CONVECTION_W_M2_K[0]), CONVECTION_W_M2_K[1])
        surface += bore.wall_emissivity * Stefan_Boltzmann * (hot * hot + cold * cold) * (hot + cold)
        resistance = 1 / surface + (self.time_s / WALL_INERTIA_W2_S_M4_K2) ** 0.5
        stable_w_k = density * (AIR_HEAT_CAPACITY_J_KG_K * self.half_cell_m3 / (2 * self.longest_step_s))
        return np.minimum(bore.perimeter_m / 2 * self.cell_m / resistance, stable_w_k)

    def _chimney_pa(self) -> float:
        """Mixed smoke draws the whole column. A ceiling layer spends part of its buoyancy on its own flow."""
        if not self.bore.gradient:
            return 0.0
        upper, lower = (self.contents[_GAS].sum(axis=1) / self.contents.shape[2]).tolist()
        density = lower + self.calibration.layer_chimney_share * (upper - lower) / 2
        return (self.ambient_kg_m3 - density) * g * self.bore.gradient * self.bore.length_m

    def _drag(self, flows: Array, gas_kg_m3: Array) -> tuple[float, float]:
        """The pressure that resists the air, and how fast it grows with the speed.

        Walls and vehicles brake each half at its own speed. The portals have their loss, and the gas that
        leaves hot takes more momentum than it brought.
        """
        bore = self.bore
        speed = flows / bore.cross_section_m2
        mass_flux = gas_kg_m3 * np.abs(speed)
        losses = bore.friction_factor * bore.length_m / bore.hydraulic_diameter_m
        losses = (losses + bore.obstacle_drag_m2 / bore.cross_section_m2) / speed.size
        drag_pa, stiffness = losses * float(np.vdot(mass_flux, speed)) / 2, losses * float(mass_flux.sum())
        for face, cell, outwards in ((0, 1, -1), (-2, -2, 1)):
            mean_m_s = (self.flows.item(_UPPER, face) + self.flows.item(_LOWER, face)) / bore.cross_section_m2
            density = (self.density.item(_UPPER, cell) + self.density.item(_LOWER, cell)) / 2
            loss = self.calibration.portal_loss * (EXIT_SHARE if mean_m_s * outwards > 0 else 1 - EXIT_SHARE)
            drag_pa += density * mean_m_s * (loss / 2 * abs(mean_m_s) + outwards * mean_m_s)
            stiffness += density * abs(mean_m_s) * (loss + 2)
        return drag_pa, stiffness

    def _accelerate(self, step_s: float) -> None:
        """Fans set the speed. Without them, the column of air obeys Newton's second law."""
        fans = self.airflow.fans
        with_fans_s = min(max(self.time_s + step_s - fans.start_s, 0), step_s) if fans else 0
        self.speed_m_s += self.acceleration_m_s2 * (step_s - with_fans_s)
        if fans and with_fans_s:
            left_s = max(fans.start_s + fans.ramp_s - max(self.time_s, fans.start_s), with_fans_s)
            self.speed_m_s += (fans.speed_m_s - self.speed_m_s) * with_fans_s / left_s

    def _yields_kg_j(self, name: str) -> Array:
        """Of one product, for each fuel."""
        return np.array([getattr(fuel, name) / fuel.heat_of_combustion_mj_kg / 1e6 for fuel in self.fuels])

    def field(self, times_s: Array, states: Array, also_at_m: Sequence[float]) -> SmokeField:
        means = (states[:, :, _UPPER] + states[:, :, _LOWER]) / 2
        gas = means[:, _GAS]
        co, soot, co2 = (
            np.einsum("f,tfx->tx", self._yields_kg_j(name), means[:, 1:])
            for name in ("co_yield", "soot_yield", "co2_yield")
        )
        centres = np.round(self.fire_m + (np.arange(gas.shape[1]) + 1 - self.fire_cell) * self.cell_m, 9)
        positions = np.union1d(centres, also_at_m)

        def spread(by_cell: Array) -> Array:
            return between_columns(by_cell, centres, positions) if len(also_at_m) else by_cell

        flames = self._flame_radiation(times_s, positions - self.fire_m)
        return SmokeField(
            times_s,
            positions,
            temperature_c=spread(self.ambient_kg_m3 * self.ambient_k / gas - zero_Celsius),
            co_ppm=spread(co / gas * (1e6 * MOLAR_MASS_AIR / MOLAR_MASS_CO)),
            co2_ppm=spread(co2 / gas * (1e6 * MOLAR_MASS_AIR / MOLAR_MASS_CO2)),
            extinction_per_m=spread(SOOT_EXTINCTION_M2_KG * soot),
            radiation_w_m2=spread(self._smoke_radiation(states)) + flames,
        )

    def _smoke_radiation(self, states: Array) -> Array:
        """Each half is a grey gas that fills half of the view."""
        hot = self.ambient_kg_m3 * self.ambient_k / states[:, _GAS]
        depth_m3_j = self._yields_kg_j("soot_yield") * SOOT_EXTINCTION_M2_KG * self.bore.clear_height_m / 2
        emissivity = 1 - np.exp(np.einsum("f,tfhx->thx", -depth_m3_j, states[:, 1:]))
        excess = np.square(hot * hot) - self.ambient_k**4
        return np.maximum(emissivity * Stefan_Boltzmann * excess, 0).mean(axis=1)

    def _flame_radiation(self, times_s: Array, distances_m: Array) -> Array:
        """A point source on the axis, seen from the wall. Smoke does not shield it."""
        watts = sum((fire.megawatts(times_s) for fire in self.fires), np.zeros_like(times_s)) * 1e6
        squared_m2 = distances_m**2 + self.bore.cross_section_m2 / pi
        return RADIATED_SHARE * watts[:, None] / (4 * pi * squared_m2)

    def balance(self) -> Balance:
        inside = self.contents.sum(axis=(1, 2)) * self.half_cell_m3
        passed = self.transport.passed
        out = (passed[:, :, -2] - passed[:, :, 0]).sum(axis=1) * self.half_cell_m3
        lost_kg = self.ambient_kg_m3 * self.bore.length_m * self.bore.cross_section_m2 - inside[_GAS]
        ambient_j_kg, soot_kg_j = AIR_HEAT_CAPACITY_J_KG_K * self.ambient_k, self._yields_kg_j("soot_yield")
        return Balance(
            gas_lost_kg=float(lost_kg),
            gas_out_kg=float(out[_GAS]),
            soot_made_kg=float(soot_kg_j @ self.released_j[1:]),
            soot_inside_kg=float(soot_kg_j @ inside[1:]),
            soot_out_kg=float(soot_kg_j @ out[1:]),
            heat_released_j=sum(self.released_j),
            heat_to_walls_j=float(self.cooled.sum()) * self.enthalpy_j_m3,
            heat_inside_j=float(lost_kg * ambient_j_kg),
            heat_out_j=float(self.out_m3 * self.enthalpy_j_m3 - out[_GAS] * ambient_j_kg),
        )
