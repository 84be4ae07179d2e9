"""Operating a given design, with a proof.

A method proposes the stores' `levels` (2, hours) and `prices` (4, hours): the worth of a MWh at the
two nodes and inside the two stores. Any levels give a feasible operation, and any prices a valid
bound; where the two meet, both are optimal. `sizes` is a `Design` as an array, in usable energy.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import SolveError
from storagelab.core.jit import compiled, compiled_in_place
from storagelab.digits import dot
from storagelab.solve.cuts import Cut
from storagelab.studies.island.interior import THETA_LIMITS, WarmStart, iterates
from storagelab.studies.island.problem import Design, IslandCosts, Running, Scenarios
from storagelab.studies.island.simplex import by_simplex

# Rows of a scenario's flows; the first four hold a pair each.
CHARGE, DISCHARGE, LEVEL, LINE, DUMP, DIESEL = 0, 2, 4, 6, 8, 9


@compiled
def _greedy(
    generation: Floats, demand: Floats, sizes: Floats, running: Running, store: int
) -> tuple[Floats, Floats, float]:
    """Levels, prices and cost if only `store` works: it takes every surplus, and fills shortfalls.

    That is optimal because diesel costs the same in all hours.
    """
    hours, eta, om = len(demand), running.efficiency[store], running.om[store]
    energy, line1 = sizes[2 * store], sizes[4]
    power = sizes[2 * store + 1] if om < running.diesel else 0.0
    levels, prices, wanted = np.zeros((2, hours)), np.zeros((4, hours)), np.empty(hours)
    level = drawn = direct = 0.0
    for t in range(hours):
        need = min(demand[t], sizes[5])
        net = min(generation[t], line1) - need if store else generation[t] - min(need, line1)
        wanted[t] = net * eta if net >= 0 else net / eta
        before, level = level, min(max(level + min(max(wanted[t], -power), power), 0.0), energy)
        levels[store, t] = level
        drawn, direct = drawn + max(before - level, 0.0), direct + min(generation[t], line1, need)
    cost = om * eta * drawn + running.diesel * max(demand.sum() - direct - eta * drawn, 0.0)

    # A stored MWh is worthless if the store next runs over, and saves diesel if it next runs dry.
    other, value, other_value = 1 - store, 0.0, 0.0
    for t in range(hours - 1, -1, -1):
        before, want = levels[store, t - 1] if t else 0.0, wanted[t]
        if want >= 0:
            if energy - before < min(want, power):
                value = 0.0
            price = value * eta if want < power else 0.0
        else:
            if before < min(-want, power):
                value = (running.diesel - om) * eta
            price = om + value / eta if -want < power else running.diesel
        if store:
            prices[0, t], prices[1, t] = price if generation[t] <= line1 else 0.0, price
        else:
            full = min(demand[t], sizes[5]) > line1
            prices[0, t], prices[1, t] = price, running.diesel if full else price
        if sizes[2 * other] == 0:  # what the absent store's first MWh would earn at any power
            here, loss = prices[other, t], running.efficiency[other]
            other_value = min(max(other_value, (here - running.om[other]) * loss), here / loss)
        prices[2 + store, t], prices[2 + other, t] = value, other_value
    return levels, prices, cost


@compiled_in_place
def _follow(
    generation: Floats, demand: Floats, sizes: Floats, running: Running, levels: Floats, out: Floats
) -> float:
    """Write to `out` the feasible flows that keep closest to `levels`; return their cost."""
    eta1, eta2 = running.efficiency
    in1, in2 = 1 / eta1, 1 / eta2  # each hour waits for the last, and a division is slow
    battery = hydro = cost = 0.0
    for t in range(len(demand)):
        made, need = generation[t], min(demand[t], sizes[5])
        step1 = min(max(min(max(levels[0, t], 0.0), sizes[0]) - battery, -sizes[1]), sizes[1])
        step2 = min(max(min(max(levels[1, t], 0.0), sizes[2]) - hydro, -sizes[3]), sizes[3])
        into1, into2 = min(max(step1, 0.0) * in1, made), max(step2, 0.0) * in2
        useful = min(need + into2, sizes[4])
        from1 = max(min(-step1 * eta1, useful - made), 0.0)
        sent = min(made - into1 + from1, useful)
        into2 = min(into2, sent)
        from2 = max(min(-step2 * eta2, need - sent), 0.0)
        served = sent - into2 + from2
        battery += into1 * eta1 - from1 * in1
        hydro += into2 * eta2 - from2 * in2
        out[CHARGE, t], out[CHARGE + 1, t] = into1, into2
        out[DISCHARGE, t], out[DISCHARGE + 1, t] = from1, from2
        out[LEVEL, t], out[LEVEL + 1, t] = max(battery, 0.0), max(hydro, 0.0)
        out[LINE, t], out[LINE + 1, t] = sent, served
        out[DUMP, t], out[DIESEL, t] = made - into1 + from1 - sent, max(demand[t] - served, 0.0)
        cost += running.om[0] * from1 + running.om[1] * from2 + running.diesel * out[DIESEL, t]
    return cost


@compiled
def _benders_cut(
    generation: Floats, demand: Floats, sizes: Floats, running: Running, prices: Floats
) -> tuple[float, Floats]:
    """The Lagrangian bound, as an intercept and a slope in the six capacities.

    At given prices each capacity earns a rent. No design can run for less than the cost of diesel
    alone minus these rents.
    """
    hours, intercept, line1, line2, slope = len(demand), 0.0, 0.0, 0.0, np.empty(6)
    for t in range(hours):
        margin, cut_off = max(running.diesel - prices[1, t], 0.0), demand[t] > sizes[5]
        intercept += (running.diesel - margin * (not cut_off)) * demand[t] - (
            max(prices[0, t], 0.0) * generation[t]
        )
        line1, line2 = line1 + max(prices[1, t] - prices[0, t], 0.0), line2 + margin * cut_off
    slope[4], slope[5] = -line1, -line2
    for i in range(2):
        eta, om, energy, power, later = running.efficiency[i], running.om[i], 0.0, 0.0, 0.0
        for back in range(hours):
            price, value = prices[i, hours - 1 - back], prices[2 + i, hours - 1 - back]
            energy, later = energy + max(later - value, 0.0), value
            power += max(value - price / eta, 0.0) + max((price - om) * eta - value, 0.0)
        slope[2 * i], slope[2 * i + 1] = -energy, -power
    return intercept, slope


def _proposals(
    case: tuple[Floats, Floats, Floats, Running], below: float, last: WarmStart | None
) -> Iterator[tuple[float, Floats, Floats]]:
    """(Duality gap, levels, prices) for two stores, from the quickest method to the surest."""
    starts = (last, None) if last else (None,)  # another start may keep more digits
    for limit, start in product(THETA_LIMITS, starts):
        yield from iterates(*case, below=below, last=start, theta_limit=limit)
    yield 0.0, *by_simplex(*case)


def run_scenario(
    generation: Floats,
    demand: Floats,
    sizes: Floats,
    running: Running,
    gap: float,
    flows: Floats | None = None,
    last: WarmStart | None = None,
) -> Cut:
    """Cost and bound of an operation within `gap` of the best; `flows` (10, hours) gets it."""
    case = generation, demand, sizes, running
    battery, hydro = sizes[:2].min() > 0, sizes[2:4].min() > 0
    if not (battery and hydro):
        levels, prices, cost = _greedy(*case, int(hydro or (not battery and sizes[2:4].any())))
        if flows is not None:
            cost = _follow(*case, levels, flows)
        return Cut(cost, *_benders_cut(*case, prices))
    flows = np.empty((10, len(demand))) if flows is None else flows
    cost = all_diesel = running.diesel * demand.sum()
    if not all_diesel:
        return Cut(_follow(*case, np.zeros((2, len(demand))), flows), 0.0, np.zeros(6))
    for estimate, levels, prices in _proposals(case, 3 * max(gap, 1e-8) * all_diesel, last):
        if estimate < 3 * max(gap * cost, 1e-8 * all_diesel):
            cost, (intercept, slope) = _follow(*case, levels, flows), _benders_cut(*case, prices)
            if cost - intercept - dot(slope, sizes) <= max(gap * cost, 1e-8 * all_diesel):
                return Cut(cost, intercept, slope)
    raise SolveError(
        f"could not operate {Design(*sizes.tolist())} to within {gap:g}; widen the gap"
    )


@dataclass(frozen=True, eq=False, repr=False)
class Operation:
    r"""How the island runs in each step of each scenario: the second stage of its programme.

    .. math:: S_t = S_{t-1} + \Delta t\,(\eta S^{ch}_t - S^{dis}_t / \eta)

    Attributes
    ----------
    charge_mw, discharge_mw : ndarray of (2, scenarios, steps)
        :math:`S^{ch}` and :math:`S^{dis}` of the battery and the pumped hydro, in MW at the grid.
    level_mwh : ndarray of (2, scenarios, steps)
        :math:`S`: what each holds at the end of a step, in MWh.
    line_mw : ndarray of (2, scenarios, steps)
        :math:`X`: each line's flow towards the demand, in MW.
    dump_mw : ndarray of (scenarios, steps)
        :math:`L`: curtailment, in MW.
    diesel_mw : ndarray of (scenarios, steps)
        :math:`U`: the demand left to diesel, in MW.
    step_hours : float
        :math:`\Delta t`, in hours.

    References
    ----------
    Sevgen (2021), equations (2.17)–(2.25).

    Examples
    --------
    >>> from storagelab import IslandCosts, size_island
    >>> costs = IslandCosts(0.01, 0.02, 9, 9, line_per_kw_mile_year=1e-4, battery_round_trip=0.81)
    >>> plan = size_island([4, 0], [2, 2], costs)
    >>> plan.operation.diesel_mw.round(2).tolist()
    [[0.0, 0.38]]
    """

    charge_mw: Floats
    discharge_mw: Floats
    level_mwh: Floats
    line_mw: Floats
    dump_mw: Floats
    diesel_mw: Floats
    step_hours: float = 1.0

    def __repr__(self) -> str:
        count, steps = self.diesel_mw.shape
        return f"Operation({count} scenarios of {steps * self.step_hours:g} hours)"


def operate(scenarios: Scenarios, sizes: Floats, costs: IslandCosts, gap: float) -> Operation:
    """The best operation of every scenario."""
    count, hours = scenarios.demand_mw.shape
    flows = np.empty((count, 10, hours))
    for case in zip(scenarios.generation_mw, scenarios.demand_mw, flows, strict=True):
        run_scenario(case[0], case[1], sizes, costs.running, gap, case[2])
    rows = flows.swapaxes(0, 1)
    for store, limits in enumerate(costs.limits):
        rows[LEVEL + store] += limits.min_level_mwh
    charge, discharge, level, line = np.split(rows[:DUMP], 4)
    return Operation(charge, discharge, level, line, rows[DUMP], rows[DIESEL])


def audit(run: Operation, scenarios: Scenarios, design: Design, costs: IslandCosts) -> float:
    """The largest breach of any constraint, in MW or MWh. One beyond rounding is an error."""
    eta = np.reshape(costs.running.efficiency, (2, 1, 1))
    floor = np.reshape([limits.min_level_mwh for limits in costs.limits], (2, 1, 1))
    sizes = np.reshape(design, (6, 1, 1))
    stored, drawn = run.charge_mw * eta, run.discharge_mw / eta
    net, line = run.discharge_mw - run.charge_mw, run.line_mw
    rise = np.diff(run.level_mwh - floor, prepend=0)
    flows = run.charge_mw, run.discharge_mw, line, run.dump_mw, run.diesel_mw
    breaches = {
        "the balance at the generation": abs(
            scenarios.generation_mw + net[0] - run.dump_mw - line[0]
        ).max(),
        "the balance at the pumped hydro": abs(line[0] + net[1] - line[1]).max(),
        "the balance at the demand": abs(line[1] + run.diesel_mw - scenarios.demand_mw).max(),
        "a store's balance": abs(rise - stored + drawn).max(),
        "a line's capacity": (line - sizes[4:]).max(),
        "a store's energy": np.maximum(run.level_mwh - sizes[0:4:2], floor - run.level_mwh).max(),
        "a store's power": (np.maximum(stored, drawn) - sizes[1:4:2]).max(),
        "the ban on charging while discharging": np.minimum(stored, drawn).max(),
        "the ban on negative flows": -np.min([flow.min() for flow in flows]),
    }
    rounding = 1e-9 * max(scenarios.demand_mw.max(), scenarios.generation_mw.max(), *design)
    for rule, breach in breaches.items():
        if not breach <= rounding:
            raise SolveError(f"the operation breaks {rule} by {breach:.3g}")
    return float(max(breaches.values()))
