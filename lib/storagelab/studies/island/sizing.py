"""The cheapest design for a set of scenarios, P(1S), by Benders decomposition."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, check_number, check_type
from storagelab.core.errors import InputError
from storagelab.core.labels import in_order
from storagelab.digits import about, dot, within_gap
from storagelab.solve.cuts import Cut, CuttingPlanes
from storagelab.studies.island.interior import WarmStart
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
    """An island's design, its expected cost, and its audited operation.

    Attributes
    ----------
    battery_mwh, battery_mw, hydro_mwh, hydro_mw, line1_mw, line2_mw : float
        The capacities, in MWh and MW.
    cost_parts : dict
        The yearly cost of running (`diesel`, `battery_om`, `hydro_om`) and of building (`battery`,
        `hydro`, `lines`).
    operation : Operation
    largest_breach : float
        The most by which the operation misses a balance or a limit, which is rounding.
    design : Design
        The six capacities together.
    total_cost : float
        The sum of `cost_parts`, for a year.

    References
    ----------
    Sevgen (2021), equation (2.16).

    Examples
    --------
    >>> costs = IslandCosts(0, 0, 0, 0, line_per_kw_mile_year=0)
    >>> plan = run_island([4, 0], [2, 2], costs, Design(0, 0, 0, 0, line1_mw=2, line2_mw=2))
    >>> plan.cost_parts["diesel"]  # with no store, 2 MWh at $250
    500.0
    """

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
    r"""An `IslandPlan`, and a cost that no plan can beat.

    .. math:: \text{gap} = 1 - \text{lower bound} / \text{total cost}

    Attributes
    ----------
    lower_bound : float
        The bound on the yearly cost that the Benders cuts prove.
    gap : float
        The share of `total_cost` that a better design could save, at most.

    References
    ----------
    Sevgen (2021), equation (2.16).

    Examples
    --------
    >>> from storagelab import IslandCosts, size_island
    >>> costs = IslandCosts(0.01, 0.02, 9, 9, line_per_kw_mile_year=1e-4, battery_round_trip=0.81)
    >>> plan = size_island([4, 0], [2, 2], costs)
    >>> plan.lower_bound <= plan.total_cost and plan.gap <= 0.001
    True
    """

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


def _expected_cut(
    s: Scenarios, running: Running, gap: float, starts: list[WarmStart], sizes: Floats
) -> Cut:
    """No method of the sizer, or the two would keep each other and the large `starts` in memory."""
    cuts = [
        run_scenario(generation, demand, sizes, running, gap, last=last)
        for generation, demand, last in zip(s.generation_mw, s.demand_mw, starts, strict=True)
    ]
    mean = dot(s.probability, [[cut.cost, cut.intercept, *cut.slope] for cut in cuts])
    return Cut(mean[0], mean[1], mean[2:])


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

    def _operated(
        self, point: Floats, built: Any, least: Floats, costs: IslandCosts, gap: float
    ) -> IslandPlan:
        """A free capacity may come out at any size, so the plan has only what is used."""
        run = operate(self.scenarios, point, costs, gap)
        eta = np.reshape(costs.running.efficiency, (2, 1, 1))
        power = np.maximum(run.charge_mw * eta, run.discharge_mw / eta).max(axis=(1, 2))
        stores = np.column_stack([run.level_mwh.max(axis=(1, 2)), power])
        used = np.append(stores, run.line_mw.max(axis=(1, 2)))
        return _plan(run, self.scenarios, np.maximum(used, least), built, costs)

    def size(self, costs: IslandCosts) -> IslandSizing:
        """The cheapest plan at these prices. Each choice of stores to build is a convex problem."""
        if not isinstance(costs, IslandCosts):
            raise InputError(f"costs must be IslandCosts, not {costs!r}")
        costs = counted_in_steps(costs, self.scenarios.step_hours)
        running, price = costs.running, costs.capacity_prices
        if running not in self._planes:
            starts = [WarmStart(len(demand)) for demand in self.scenarios.demand_mw]
            oracle = partial(_expected_cut, self.scenarios, running, self.gap / 5, starts)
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
                stride=0.5 if all(built) else 1.0,
            )
            bound = min(bound, found.lower_bound)
            if found.cost < cost:
                cost, best = found.cost, (found.point, built, box)

        point, built, (lower, _, idle) = best
        # This operation is solved afresh, and may cost a little more than the one behind the cut.
        for share in (5, 100, 10_000):
            plan = self._operated(point, built, lower + idle, costs, self.gap / share)
            if bound >= (1 - self.gap) * plan.total_cost:
                break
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
    r"""Size a battery, pumped hydro and two lines for an island with diesel behind it.

    .. math:: \min\; \sum_i (F_i X_i + C^e_i E_i + C^p_i P_i) + \sum_k C^{tr}_k X^{max}_k
              + \sum_s P_s \sum_t \Big(\sum_i C^{OM}_i S^{dis}_{its} + \pi U_{ts}\Big)

    This is a two-stage stochastic programme: the sizes hold for all scenarios :math:`s`, and each
    scenario is run with full foresight. It is solved by Benders decomposition.

    Parameters
    ----------
    generation_mw, demand_mw : array of (scenarios, steps), Series or DataFrame
        In MW. A frame has a column for each scenario, and a single series serves them all. Labels
        match the scenarios of the demand to those of the generation.
    costs : IslandCosts
        A scenario's running cost is set against one year's investment. For scenarios of another
        length, pass `costs.for_hours(hours)`.
    gap : float, default 0.001
        The share by which the cost may exceed its lower bound, from 1e-6 to 0.5.
    probabilities : array or Series, optional
        :math:`P_s`, which add up to 1. By default they are equal.
    step_hours : float, optional
        The length of a step, in hours. By default that of a time index, or else one hour.

    Returns
    -------
    IslandSizing

    Raises
    ------
    InputError
        If a series is negative or not finite, or the shapes, labels or probabilities do not match.
    SolveError
        If the gap cannot be proved, or the operation fails its audit.

    References
    ----------
    Sevgen (2021), P(1S), equations (2.16)–(2.30).

    Examples
    --------
    Of 2 MWh of surplus, a battery that keeps 90% each way stores 1.8.

    >>> costs = IslandCosts(0.01, 0.02, 9, 9, line_per_kw_mile_year=1e-4, battery_round_trip=0.81)
    >>> plan = size_island([4, 0], [2, 2], costs)
    >>> round(plan.battery_mwh, 2), round(plan.total_cost, 1)
    (1.8, 203.6)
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
