"""The four objectives of a placement (Gonçalves et al. 2016, Table 1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from storagelab.checks import Floats, Ints, check_number
from storagelab.errors import InputError, SolveError
from storagelab.jit import compiled
from storagelab.models.feeder import Feeder
from storagelab.models.finance import capital_recovery_factor
from storagelab.models.lanes import LANES, WIDTH, A, B, E, F, P, Q, Tree, sweep_lanes
from storagelab.models.powerflow import PowerFlow, impedance_pu, power_flow
from storagelab.studies.placement.schemes import HOUR, Scenario

Bits: TypeAlias = NDArray[np.bool_]
OBJECTIVES = ("loss_sum_kw", "voltage_pu", "cost_per_year", "benefit_per_day")
SENSE = np.array([1, 1, 1, -1])  # times the objectives, all are to be minimised
TOLERANCE_PU = 1e-8


@dataclass(frozen=True)
class StorageUnit:
    """A unit that fills in an hour at `charge_kw` and empties in an hour at `discharge_kw`."""

    charge_kw: float = 23.17
    discharge_kw: float = 20.85
    capital_cost: float = 25_561.80
    discount_rate: float = 0.08
    life_years: float = 15
    tariff_per_mwh: float = 101.3

    def __post_init__(self) -> None:
        for name in ("charge_kw", "capital_cost", "life_years"):
            check_number(name, getattr(self, name), above=0)
        check_number("discharge_kw", self.discharge_kw, above=0, at_most=self.charge_kw)
        check_number("tariff_per_mwh", self.tariff_per_mwh)

    @property
    def cost_per_year(self) -> float:
        """The capital cost times the recovery factor, equations (5) and (6)."""
        recovery = capital_recovery_factor(self.discount_rate, self.life_years)
        return float(self.capital_cost * recovery)

    def power_kw(self, scenario: Scenario) -> Floats:
        """What one unit draws at each step."""
        schedule = scenario.schedule
        return np.where(schedule > 0, self.charge_kw, self.discharge_kw) * schedule.astype(float)

    def benefit_per_day(self, scenario: Scenario) -> float:
        """Sales at the tariff less purchases at the market price, equation (4)."""
        power = self.power_kw(scenario)
        price = np.where(power > 0, scenario.price_per_mwh, self.tariff_per_mwh)
        return float(-(power * price).sum() / HOUR / 1000)


@compiled
def _solve_steps(
    tree: Tree,
    loads: Floats,
    start: Floats,
    unit_kw: Floats,
    sites: Ints,
    bits: Bits,
    sums: Floats,
) -> int:
    """Add the given steps' losses and squared deviations to `sums`; -1, or a row that fails.

    `loads` and `start`, the voltages to iterate from, are (steps, 2, buses).
    """
    buses = len(tree[0])
    block, units = np.empty((buses, WIDTH)), np.zeros((buses, LANES))
    for first in range(0, len(bits), LANES):
        used = min(LANES, len(bits) - first)
        for k in range(LANES):
            for bit, bus in enumerate(sites):
                units[bus, k] = bits[first + min(k, used - 1), bit]
        loss, squares = np.zeros(LANES), np.zeros(LANES)
        for step, power in enumerate(unit_kw):
            for bus in range(buses):
                p, q = loads[step, 0, bus], loads[step, 1, bus]
                e, f = start[step, 0, bus], start[step, 1, bus]
                for k in range(LANES):
                    block[bus, P + k], block[bus, Q + k] = p + power * units[bus, k], q
                    block[bus, E + k], block[bus, F + k] = e, f
            failed = sweep_lanes(tree, block, TOLERANCE_PU)
            if failed >= 0:
                return first + failed
            for bus in range(buses):
                here, r = block[bus], tree[2][0, bus]
                for k in range(LANES):
                    loss[k] += r * (here[A + k] ** 2 + here[B + k] ** 2)
                    squares[k] += (1 - np.sqrt(here[E + k] ** 2 + here[F + k] ** 2)) ** 2
        for k in range(used):
            sums[first + k, 0] += loss[k]
            sums[first + k, 1] += squares[k]
    return -1


class PlacementProblem:
    """Where to put units, at most one a bus, on one scenario's day.

    `available` lists the buses that may take one, by default all that have a load. A placement
    is a row of bits, one for each of `buses`. The objectives are, in the order of `OBJECTIVES`:

    1. the sum of the 96 loss powers in kW, which is four times the energy lost in kWh;
    2. the root of the squared deviations from 1 pu, summed over buses and steps, over 24;
    3. the units' yearly cost;
    4. their daily benefit, the only one to be maximised.
    """

    def __init__(
        self,
        feeder: Feeder,
        scenario: Scenario,
        unit: StorageUnit | None = None,
        available: Sequence[int] | None = None,
    ) -> None:
        self.feeder, self.scenario, self.unit = feeder, scenario, unit or StorageUnit()
        buses = list(feeder.buses[feeder.p_kw > 0] if available is None else available)
        if not buses or len(set(buses)) < len(buses):
            raise InputError(f"`available` must list at least one bus, each once, not {buses}")
        self._sites = np.array([feeder.position(bus, "`available`") for bus in buses])
        self.buses = feeder.buses[self._sites]
        self.unit_kw = self.unit.power_kw(scenario)
        self._money = np.array([self.unit.cost_per_year, self.unit.benefit_per_day(scenario)])
        self._loads = np.multiply.outer(scenario.load_pu, [feeder.p_kw, feeder.q_kvar])
        self.base = self.flow(np.zeros(len(buses), dtype=bool))

        # Steps do not affect each other, so those in which the units wait are solved only here.
        acts = self.unit_kw != 0
        squares = (1 - self.base.voltage_pu[~acts]) ** 2
        self._waiting = np.array([self.base.loss_kw[~acts].sum(), squares.sum()])
        phasors = (self.base.voltage_pu * np.exp(1j * np.radians(self.base.angle_deg)))[acts]
        start = np.stack([phasors.real, phasors.imag], axis=1)
        self._tree = feeder.order, feeder.parent, impedance_pu(feeder)
        self._acting = self._loads[acts], start, self.unit_kw[acts]

    def _checked(self, placements: Any) -> Bits:
        given = np.atleast_2d(placements)
        bits = np.ascontiguousarray(given, dtype=bool)
        if bits.shape[1:] != (len(self.buses),) or (bits != given).any():
            raise InputError(
                f"a placement is a 0 or a 1 for each of the {len(self.buses)} available buses; "
                f"got the shape {given.shape} with values {np.unique(given)[:5].tolist()}"
            )
        return bits

    def loads(self, placement: Any) -> tuple[Floats, Floats]:
        """Active and reactive power (steps, buses) with one placement's units."""
        (bits,) = self._checked(placement)
        p_kw = self._loads[:, 0].copy()
        p_kw[:, self._sites[bits]] += self.unit_kw[:, np.newaxis]
        return p_kw, self._loads[:, 1]

    def flow(self, placement: Any) -> PowerFlow:
        """The whole day of one placement."""
        return power_flow(self.feeder, *self.loads(placement), tolerance_pu=TOLERANCE_PU)

    def score(self, placements: Any) -> Floats:
        """The objectives (placements, 4), on the AC power flow."""
        bits = self._checked(placements)
        sums = np.tile(self._waiting, (len(bits), 1))
        failed = _solve_steps(self._tree, *self._acting, self._sites, bits, sums)
        if failed >= 0:
            raise SolveError(
                f"the power flow did not converge with units at buses "
                f"{self.buses[bits[failed]].tolist()}: they are probably more than "
                f"{self.feeder.name} can carry"
            )
        money = np.outer(bits.sum(axis=1), self._money)
        return np.column_stack([sums[:, 0], np.sqrt(sums[:, 1]) / 24, money])

    @property
    def without_storage(self) -> Floats:
        """The objectives with no unit."""
        return self.score(np.zeros(len(self.buses), dtype=bool))[0]

    def __repr__(self) -> str:
        return f"PlacementProblem({len(self.buses)} buses of {self.feeder.name}, {self.scenario})"
