"""The four objectives of a placement (Gonçalves et al. 2016, Table 1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from storagelab.core.checks import Floats, check_number
from storagelab.core.errors import InputError, SolveError
from storagelab.core.jit import compiled_in_place
from storagelab.core.simd import LANES, aligned, in_lanes, spread
from storagelab.models.feeder import Feeder
from storagelab.models.finance import capital_recovery_factor
from storagelab.models.powerflow import PowerFlow, power_flow, tree_of
from storagelab.models.powerflow_kernel import (
    CURRENT,
    QUANTITIES,
    P,
    Q,
    Tree,
    V,
    plus_shunt,
    sweep_lanes,
)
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


@compiled_in_place
def _solve_steps(
    tree: Tree,
    loads: Floats,
    start: Floats,
    unit_kw: Floats,
    units: Floats,
    block: Floats,
    sums: Floats,
) -> int:
    """Sum the given steps' losses and squared deviations; return -1, or a placement that fails.

    `units` is (groups, buses, lanes) and `loads` (steps, 2, buses). A step begins from `start`,
    the squared voltages without units, moved as the units moved those of the step before.
    """
    for group in range(len(units)):
        there, loss, squares = in_lanes(units[group]), spread(0.0), spread(0.0)
        for step, power in enumerate(unit_kw):
            share = power / unit_kw[step - 1] if step else 0.0
            for bus in range(len(block)):
                here = in_lanes(block[bus])
                here[P], here[Q] = loads[step, 0, bus] + power * there[bus], loads[step, 1, bus]
                here[V] = start[step, bus] + share * (here[V] - start[step - 1, bus])
            failed = sweep_lanes(tree, block, TOLERANCE_PU)
            if failed >= 0:
                return group * LANES + failed
            for bus in range(len(block)):
                here = in_lanes(block[bus])
                off = 1 - np.sqrt(here[V])
                loss, squares = loss + tree.r[bus] * here[CURRENT], squares + off * off
                loss = plus_shunt(loss, tree.shunts, P, bus, here[V])
        in_lanes(sums[group])[0], in_lanes(sums[group])[1] = loss, squares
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
        self._tree = tree_of(feeder)
        self._acting = self._loads[acts], self.base.voltage_pu[acts] ** 2, self.unit_kw[acts]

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
        count, buses = -(-len(bits) // LANES), len(self.feeder.buses)
        units, sums = np.zeros((count, buses, LANES)), np.empty((count, 2, LANES))
        filled = bits[np.arange(count * LANES).clip(None, len(bits) - 1)]
        units[:, self._sites] = filled.reshape(count, LANES, len(self.buses)).mT
        block = aligned((buses, QUANTITIES, LANES))
        block[:] = 0
        failed = _solve_steps(self._tree, *self._acting, units, block, sums)
        if failed >= 0:
            raise SolveError(
                f"the power flow did not converge with units at buses "
                f"{self.buses[bits[failed]].tolist()}: they are probably more than "
                f"{self.feeder.name} can carry"
            )
        sums = sums.mT.reshape(-1, 2)[: len(bits)] + self._waiting
        money = np.outer(bits.sum(axis=1), self._money)
        return np.column_stack([sums[:, 0], np.sqrt(sums[:, 1]) / 24, money])

    @property
    def without_storage(self) -> Floats:
        """The objectives with no unit."""
        return self.score(np.zeros(len(self.buses), dtype=bool))[0]

    def __repr__(self) -> str:
        return f"PlacementProblem({len(self.buses)} buses of {self.feeder.name}, {self.scenario})"
