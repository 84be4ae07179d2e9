"""The cheapest design for a set of scenarios, P(1S), by cutting planes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from storagelab.checks import Floats, check_number, check_type
from storagelab.digits import about, dot, within_gap
from storagelab.errors import InputError
from storagelab.labels import in_order
from storagelab.solve.cuts import Cut, CuttingPlanes
from storagelab.studies.island.interior import LastAnswer
from storagelab.studies.island.operation import Operation, audit, operate, run_scenario
from storagelab.studies.island.problem import (
    Design,
    IslandCosts,
    Running,
    Scenarios,
    counted_in_steps,
)

COST_PARTS = ("diesel", "battery_om", "hydro_om", "battery", "hydro", "lines")
# A sizeable change in each capacity, in hours of mean demand or as a share of it.
_SCALE = np.array([12, 0.6, 12, 0.6, 0.6, 0.3])


@dataclass(frozen=True, eq=False, repr=False)
class IslandPlan:
    """A design, its expected cost in `COST_PARTS`, and its audited operation."""

    battery_mwh: float
    battery_mw: float
    hydro_mwh: float
    hydro_mw: float
    line1_mw: float
    line2_mw: float
    cost_parts: dict[str, float]
    operation: Operation
    largest_breach: float

    @property
    def design(self) -> Design:
        return Design(*(getattr(self, name) for name in Design._fields))

    @property
    def total_cost(self) -> float:
        return sum(self.cost_parts.values())

    def __repr__(self) -> str:
        return f"{self.total_cost:,.0f} a year: {self._sizes}"

    @property
    def _sizes(self) -> str:
        form = "battery {} MWh and {} MW, pumped hydro {} MWh and {} MW, lines {} and {} MW"
        return form.format(*(about(size, 0.01) for size in self.design))


@dataclass(frozen=True, eq=False, repr=False)
class IslandSizing(IslandPlan):
    """A plan, and a cost that no plan can beat."""

    lower_bound: float

    @property
    def gap(self) -> float:
        return 1 - self.lower_bound / self.total_cost if self.total_cost else 0.0

    def __repr__(self) -> str:
        cost = within_gap(self.total_cost, self.gap)
        return f"{cost} a year: {self._sizes}; proved within {self.gap:.3%}"


def _floors(costs: IslandCosts) -> Floats:
    """The part of a design that lies under the minimum levels, and cannot be used."""
    battery, hydro = costs.limits
    return np.array([battery.min_level_mwh, 0, hydro.min_level_mwh, 0, 0, 0], dtype=float)


def _energy_units(step_hours: float) -> Floats:
    """For each capacity of a `Design`: the MWh in one MW × step, or 1 for a power."""
    return np.array([step_hours, 1, step_hours, 1, 1, 1])


def _plan(
    run: Operation, scenarios: Scenarios, sizes: Floats, built: Any, costs: IslandCosts
) -> IslandPlan:
    """The plan in MWh, from an operation, sizes and costs that count energy in MW × steps."""
    design, running = Design(*sizes.tolist()), costs.running
    diesel = running.diesel * dot(run.diesel_mw.sum(axis=1), scenarios.probability)
    om = running.om * dot(run.discharge_mw.sum(axis=2), scenarios.probability)
    bought = (costs.capacity_prices * sizes).reshape(3, 2).sum(axis=1)
    bought[:2] += costs.fixed * built
    parts = dict(zip(COST_PARTS, map(float, (diesel, *om, *bought)), strict=True))
    breach, hours = audit(run, scenarios, design, costs), scenarios.step_hours
    run = replace(run, level_mwh=run.level_mwh * hours, step_hours=hours)
    return IslandPlan(*Design(*(sizes * _energy_units(hours)).tolist()), parts, run, breach)


def _box(
    built: Sequence[int], costs: IslandCosts, scenarios: Scenarios
) -> tuple[Floats, Floats, Floats] | None:
    """Bounds on the usable sizes, and what is bought but not used; None if `built` is ruled out."""
    lower, upper, idle = np.zeros(6), np.zeros(6), _floors(costs)
    most = scenarios.most_mwh
    upper[4:] = most, scenarios.demand_mw.max()
    for store, limits in enumerate(costs.limits):
        pair, least = slice(2 * store, 2 * store + 2), np.array([limits.min_mwh, limits.min_mw])
        if built[store]:
            lower[pair] = np.maximum(least - idle[pair], 0)
            upper[pair] = np.maximum(limits.largest(most) - idle[pair], lower[pair])
            if limits.max_mwh == 0:
                return None
        elif limits.min_level_mwh:
            return None
        elif not limits.minimums_if_built:
            idle[pair] = least
    return lower, upper, idle


class IslandSizer:
    """Sizes one set of scenarios at many prices. Instances that run alike share their cuts."""

    def __init__(
        self,
        generation_mw: Any,
        demand_mw: Any,
        *,
        gap: float = 1e-3,
        probabilities: Any = None,
        step_hours: float | None = None,
    ) -> None:
        check_number("gap", gap, at_least=1e-6, at_most=0.5)
        self.scenarios = Scenarios.checked(generation_mw, demand_mw, probabilities, step_hours)
        self.gap = gap
        self._planes: dict[Running, CuttingPlanes] = {}
        self._scale = _SCALE * (self.scenarios.demand_mw.mean() or 1.0)
        self._scale /= _energy_units(self.scenarios.step_hours)

    def _expected(self, sizes: Floats, running: Running, starts: list[LastAnswer]) -> Cut:
        s = self.scenarios
        flows = np.empty((10, s.demand_mw.shape[1]))
        cuts = [
            run_scenario(generation, demand, sizes, running, self.gap / 5, flows, last)
            for generation, demand, last in zip(s.generation_mw, s.demand_mw, starts, strict=True)
        ]
        mean = dot(s.probability, [[cut.cost, cut.intercept, *cut.slope] for cut in cuts])
        return Cut(mean[0], mean[1], mean[2:])

    def size(self, costs: IslandCosts) -> IslandSizing:
        """The cheapest plan at these prices. Each choice of stores to build is a convex problem."""
        if not isinstance(costs, IslandCosts):
            raise InputError(f"costs must be IslandCosts, not {costs!r}")
        costs = counted_in_steps(costs, self.scenarios.step_hours)
        running, price = costs.running, costs.capacity_prices
        if running not in self._planes:
            starts = [LastAnswer(len(demand)) for demand in self.scenarios.demand_mw]
            oracle = partial(self._expected, running=running, starts=starts)
            self._planes[running] = CuttingPlanes(oracle, self._scale)
        cost = bound = np.inf
        for built in product((0, 1), repeat=2):
            if (box := _box(built, costs, self.scenarios)) is None:
                continue
            found = self._planes[running].minimise(
                price,
                *box[:2],
                start=2 * self._scale,
                # One store is so quick to run that its sizes may as well be sharp.
                gap=self.gap if all(built) else max(self.gap / 100, 1e-7),
                constant=float(dot(price, box[2]) + dot(costs.fixed, built)),
                rival=cost,
            )
            bound = min(bound, found.lower_bound)
            if found.cost < cost:
                cost, best = found.cost, (found.point, built, box)

        point, built, (lower, _, idle) = best
        run = operate(self.scenarios, point, costs, self.gap / 5)
        # A free capacity may come out at any size, so report only what is used.
        eta = np.reshape(running.efficiency, (2, 1, 1))
        power = np.maximum(run.charge_mw * eta, run.discharge_mw / eta).max(axis=(1, 2))
        stores = np.column_stack([run.level_mwh.max(axis=(1, 2)), power])
        used = np.append(stores, run.line_mw.max(axis=(1, 2)))
        plan = _plan(run, self.scenarios, np.maximum(used, lower + idle), built, costs)
        rounded = plan.total_cost < bound <= plan.total_cost + 1e-9 * abs(bound)
        return IslandSizing(**vars(plan), lower_bound=plan.total_cost if rounded else bound)


def size_island(
    generation_mw: Any,
    demand_mw: Any,
    costs: IslandCosts,
    *,
    gap: float = 1e-3,
    probabilities: Any = None,
    step_hours: float | None = None,
) -> IslandSizing:
    """Size a battery, pumped hydro and two lines: P(1S) of Sevgen (2021), (2.16)–(2.30).

    The series are (scenarios, steps), or frames with a column for each scenario. Steps last
    `step_hours`: by default those of a time index, or else one hour. Labels match the scenarios of
    the demand and the `probabilities` to those of the generation.

    A scenario's running cost is set against one year's investment; for scenarios of another length,
    pass `costs.for_hours(hours)`. The `total_cost` is within the share `gap` of the `lower_bound`.
    """
    return IslandSizer(
        generation_mw, demand_mw, gap=gap, probabilities=probabilities, step_hours=step_hours
    ).size(costs)


def run_island(
    generation_mw: Any, demand_mw: Any, costs: IslandCosts, design: Design, *, gap: float = 1e-5
) -> IslandPlan:
    """What a given design costs on equally likely scenarios, run to within `gap` of its best."""
    check_number("gap", gap, at_least=1e-7, at_most=0.5)
    check_type("costs", costs, IslandCosts)
    scenarios = Scenarios.checked(generation_mw, demand_mw)
    sizes = in_order("design", design, Design._fields, "capacity")
    if sizes.shape != (6,) or (sizes < _floors(costs)).any():
        raise InputError(f"design must be six capacities, none negative or too small: {design}")
    sizes = sizes / _energy_units(scenarios.step_hours)
    costs = counted_in_steps(costs, scenarios.step_hours)
    run = operate(scenarios, sizes - _floors(costs), costs, gap)
    return _plan(run, scenarios, sizes, sizes[0:4:2] > 0, costs)
