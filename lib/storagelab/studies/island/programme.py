"""P(1S) of Sevgen (2021) as printed: the reference for `size_island`.

P(1), equations (2.1)–(2.15), is the same programme with one scenario. The names are the thesis's
symbols. Units are MW, MWh and hours; `h` is the length of a step, which is 1 in the thesis.
"""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from storagelab.studies.island.problem import Design, IslandCosts, Scenarios

STORES = BATTERY, HYDRO = 1, 2
PLUS = {"within": pyo.NonNegativeReals}  # (2.14), (2.29)


def _by_store(values: Iterable[Any]) -> dict[int, Any]:
    return dict(zip(STORES, values, strict=True))


def add_variables(m: Any, hours: int, scenarios: int) -> None:
    """The sets, and the decisions of both stages."""
    m.I, m.K = pyo.Set(initialize=STORES), pyo.Set(initialize=[1, 2])
    m.T, m.S = pyo.RangeSet(0, hours - 1), pyo.RangeSet(0, scenarios - 1)
    # The first stage: one value for all scenarios.
    m.built = pyo.Var(m.I, within=pyo.Binary)  # (2.15), (2.30)
    m.E, m.P, m.Xmax = pyo.Var(m.I, **PLUS), pyo.Var(m.I, **PLUS), pyo.Var(m.K, **PLUS)
    # The second stage: a value for each hour of each scenario.
    m.level, m.ch, m.dis = (pyo.Var(m.I, m.T, m.S, **PLUS) for _ in range(3))
    m.X, m.L = pyo.Var(m.K, m.T, m.S, **PLUS), pyo.Var(m.K, m.T, m.S, **PLUS)
    m.U = pyo.Var(m.T, m.S, **PLUS)


def add_cost(m: Any, costs: IslandCosts, probability: list[float], h: float) -> None:
    """Investment, plus the expected cost of running."""
    price = Design(*costs.capacity_prices.tolist())
    energy_cost = {BATTERY: price.battery_mwh, HYDRO: price.hydro_mwh}
    power_cost = {BATTERY: price.battery_mw, HYDRO: price.hydro_mw}
    line_cost = {1: price.line1_mw, 2: price.line2_mw}
    fixed, om, diesel = _by_store(costs.fixed), _by_store(costs.running.om), costs.running.diesel

    stores = sum(
        fixed[i] * m.built[i] + energy_cost[i] * m.E[i] + power_cost[i] * m.P[i] for i in m.I
    )
    lines = sum(line_cost[k] * m.Xmax[k] for k in m.K)
    running = sum(
        probability[s] * (sum(om[i] * m.dis[i, t, s] for i in m.I) + diesel * m.U[t, s])
        for t, s in m.T * m.S
    )
    m.cost = pyo.Objective(expr=stores + lines + h * running, doc="(2.1), (2.16)")


def add_network(m: Any, G: list[list[float]], D: list[list[float]]) -> None:
    """Each node's balance, and each line's limit. `G` and `D` are (hours, scenarios)."""

    @m.Constraint(m.T, m.S, doc="(2.2), (2.17)")
    def at_generation(m: Any, t: int, s: int) -> Any:
        from_store = m.dis[BATTERY, t, s] - m.ch[BATTERY, t, s]
        return m.X[1, t, s] - from_store + m.L[1, t, s] == G[t][s]

    @m.Constraint(m.T, m.S, doc="(2.3), (2.18)")
    def at_hydro(m: Any, t: int, s: int) -> Any:
        from_store = m.dis[HYDRO, t, s] - m.ch[HYDRO, t, s]
        return m.X[2, t, s] == m.X[1, t, s] + from_store - m.L[2, t, s]

    @m.Constraint(m.T, m.S, doc="(2.4), (2.19)")
    def at_demand(m: Any, t: int, s: int) -> Any:
        return m.X[2, t, s] + m.U[t, s] == D[t][s]

    @m.Constraint(m.K, m.T, m.S, doc="(2.5), (2.20)")
    def line_capacity(m: Any, k: int, t: int, s: int) -> Any:
        return m.X[k, t, s] - m.Xmax[k] <= 0


def add_stores(m: Any, costs: IslandCosts, h: float) -> None:
    """Each store's balance, and its limits of energy and power."""
    eta, limits = _by_store(costs.running.efficiency), _by_store(costs.limits)

    @m.Constraint(m.I, m.T, m.S, doc="(2.8), (2.23)")
    def stored(m: Any, i: int, t: int, s: int) -> Any:
        before = m.level[i, t - 1, s] if t else limits[i].min_level_mwh
        return m.level[i, t, s] == before + h * (eta[i] * m.ch[i, t, s] - m.dis[i, t, s] / eta[i])

    @m.Constraint(m.I, m.T, m.S, doc="(2.6), (2.21)")
    def energy_capacity(m: Any, i: int, t: int, s: int) -> Any:
        return m.level[i, t, s] - m.E[i] <= 0

    @m.Constraint(m.I, m.T, m.S, doc="(2.9), (2.24)")
    def charging_power(m: Any, i: int, t: int, s: int) -> Any:
        return eta[i] * m.ch[i, t, s] - m.P[i] <= 0

    @m.Constraint(m.I, m.T, m.S, doc="(2.10), (2.25)")
    def discharging_power(m: Any, i: int, t: int, s: int) -> Any:
        return m.dis[i, t, s] / eta[i] - m.P[i] <= 0


def add_size_limits(m: Any, costs: IslandCosts, enough: float) -> None:
    """What may be built. No store can use more than `enough`, which stands for no maximum."""
    limits = _by_store(costs.limits)
    most = {i: dict(zip("EP", limits[i].largest(enough), strict=True)) for i in m.I}
    least = {i: {"E": limits[i].min_mwh, "P": limits[i].min_mw} for i in m.I}

    @m.Constraint(m.I, m.T, m.S, doc="(2.7), (2.22)")
    def only_if_built(m: Any, i: int, t: int, s: int) -> Any:
        return m.level[i, t, s] <= most[i]["E"] * m.built[i]

    @m.Constraint(m.I, ["P", "E"], ["min", "max"], doc="(2.11), (2.12), (2.26), (2.27)")
    def size_range(m: Any, i: int, name: str, side: str) -> Any:
        size = getattr(m, name)[i]
        if side == "max":
            return size <= most[i][name]
        return size >= least[i][name] * (m.built[i] if limits[i].minimums_if_built else 1)

    @m.Constraint(m.I, m.T, m.S, doc="(2.13), (2.28)")
    def minimum_level(m: Any, i: int, t: int, s: int) -> Any:
        return m.level[i, t, s] >= limits[i].min_level_mwh


def island_programme(
    generation_mw: Any, demand_mw: Any, costs: IslandCosts, probabilities: Any = None
) -> Any:
    """The Pyomo model. Each constraint's `doc` has its numbers in P(1) and in P(1S)."""
    data = Scenarios.checked(generation_mw, demand_mw, probabilities)
    (scenarios, hours), h = data.demand_mw.shape, data.step_hours
    m = pyo.ConcreteModel("P(1)" if scenarios == 1 else "P(1S)")
    add_variables(m, hours, scenarios)
    add_cost(m, costs, data.probability.tolist(), h)
    add_network(m, data.generation_mw.T.tolist(), data.demand_mw.T.tolist())
    add_stores(m, costs, h)
    add_size_limits(m, costs, data.most_mwh * max(h, 1))
    return m


def size_variables(m: Any) -> list[Any]:
    """The model's six capacities, in the order of a `Design`."""
    return [m.E[BATTERY], m.P[BATTERY], m.E[HYDRO], m.P[HYDRO], m.Xmax[1], m.Xmax[2]]


def programme_design(model: Any) -> Design:
    """The capacities of a solved `island_programme`."""
    return Design(*(size.value + 0.0 for size in size_variables(model)))


def capacity_values(m: Any) -> Design:
    """What one more MWh or MW of each capacity would save, after `solve_for_duals`."""

    def rent(limit: Any, which: int) -> float:
        return -sum(m.dual[limit[which, t, s]] for t, s in m.T * m.S)

    energy = {i: rent(m.energy_capacity, i) for i in m.I}
    power = {i: rent(m.charging_power, i) + rent(m.discharging_power, i) for i in m.I}
    lines = [rent(m.line_capacity, k) for k in m.K]
    return Design(energy[BATTERY], power[BATTERY], energy[HYDRO], power[HYDRO], *lines)
