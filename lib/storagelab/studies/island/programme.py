"""P(1S) of Sevgen (2021) as printed: the reference for `size_island`.

P(1), equations (2.1)–(2.15), is the same programme with one scenario. Store 1 is the battery and
store 2 the pumped hydro. Units are MW, MWh and hours.
"""

from typing import Any

import pyomo.environ as pyo

from storagelab.studies.island.problem import Design, IslandCosts, Scenarios


def island_programme(
    generation_mw: Any, demand_mw: Any, costs: IslandCosts, probabilities: Any = None
) -> Any:
    """The Pyomo model. Each constraint's `doc` has its numbers in P(1) and in P(1S)."""
    data = Scenarios.checked(generation_mw, demand_mw, probabilities)
    G, D, chance = data.generation_mw.T.tolist(), data.demand_mw.T.tolist(), data.probability
    price, run = costs.capacity_prices.tolist(), costs.running
    eta, om = dict(enumerate(run.efficiency, 1)), dict(enumerate(run.om, 1))
    limits = dict(enumerate(costs.limits, 1))
    h = data.step_hours  # 1 in the thesis
    largest = {i: limits[i].largest(data.most_mwh * max(h, 1)) for i in limits}

    m = pyo.ConcreteModel("P(1)" if len(chance) == 1 else "P(1S)")
    m.I, m.K = pyo.RangeSet(2), pyo.RangeSet(2)
    m.T, m.S = pyo.RangeSet(0, len(G) - 1), pyo.RangeSet(0, len(chance) - 1)
    hourly = m.T, m.S
    plus = {"within": pyo.NonNegativeReals}  # (2.14), (2.29)
    m.built = pyo.Var(m.I, within=pyo.Binary)  # (2.15), (2.30)
    m.E, m.P, m.Xmax = pyo.Var(m.I, **plus), pyo.Var(m.I, **plus), pyo.Var(m.K, **plus)
    m.level, m.ch, m.dis = (pyo.Var(m.I, *hourly, **plus) for _ in range(3))
    m.X, m.L = pyo.Var(m.K, *hourly, **plus), pyo.Var(m.K, *hourly, **plus)
    m.U = pyo.Var(*hourly, **plus)

    stores = sum(
        costs.fixed[i - 1] * m.built[i] + price[2 * i - 2] * m.E[i] + price[2 * i - 1] * m.P[i]
        for i in m.I
    )
    lines = sum(price[3 + k] * m.Xmax[k] for k in m.K)
    running = sum(
        float(chance[s]) * (sum(om[i] * m.dis[i, t, s] for i in m.I) + run.diesel * m.U[t, s])
        for t, s in m.T * m.S
    )
    m.cost = pyo.Objective(expr=stores + lines + h * running, doc="(2.1), (2.16)")

    @m.Constraint(*hourly, doc="(2.2), (2.17)")
    def at_generation(m: Any, t: int, s: int) -> Any:
        return m.X[1, t, s] == G[t][s] - m.ch[1, t, s] + m.dis[1, t, s] - m.L[1, t, s]

    @m.Constraint(*hourly, doc="(2.3), (2.18)")
    def at_hydro(m: Any, t: int, s: int) -> Any:
        return m.X[2, t, s] == m.X[1, t, s] - m.ch[2, t, s] + m.dis[2, t, s] - m.L[2, t, s]

    @m.Constraint(*hourly, doc="(2.4), (2.19)")
    def at_demand(m: Any, t: int, s: int) -> Any:
        return m.X[2, t, s] == D[t][s] - m.U[t, s]

    @m.Constraint(m.K, *hourly, doc="(2.5), (2.20)")
    def line_capacity(m: Any, k: int, t: int, s: int) -> Any:
        return m.X[k, t, s] <= m.Xmax[k]

    @m.Constraint(m.I, *hourly, doc="(2.6), (2.21)")
    def energy_capacity(m: Any, i: int, t: int, s: int) -> Any:
        return m.level[i, t, s] <= m.E[i]

    @m.Constraint(m.I, *hourly, doc="(2.7), (2.22)")
    def only_if_built(m: Any, i: int, t: int, s: int) -> Any:
        return m.level[i, t, s] <= largest[i][0] * m.built[i]

    @m.Constraint(m.I, *hourly, doc="(2.8), (2.23)")
    def stored(m: Any, i: int, t: int, s: int) -> Any:
        before = m.level[i, t - 1, s] if t else limits[i].min_level_mwh
        gained, lost = h * m.ch[i, t, s] * eta[i], h * m.dis[i, t, s] / eta[i]
        return m.level[i, t, s] == before + gained - lost

    @m.Constraint(m.I, *hourly, doc="(2.9), (2.24)")
    def charging_power(m: Any, i: int, t: int, s: int) -> Any:
        return m.ch[i, t, s] * eta[i] <= m.P[i]

    @m.Constraint(m.I, *hourly, doc="(2.10), (2.25)")
    def discharging_power(m: Any, i: int, t: int, s: int) -> Any:
        return m.dis[i, t, s] / eta[i] <= m.P[i]

    @m.Constraint(m.I, ["P", "E"], ["min", "max"], doc="(2.11), (2.12), (2.26), (2.27)")
    def size_range(m: Any, i: int, name: str, side: str) -> Any:
        size = getattr(m, name)[i]
        if side == "max":
            return size <= largest[i][name == "P"]
        least = limits[i].min_mw if name == "P" else limits[i].min_mwh
        return size >= least * (m.built[i] if limits[i].minimums_if_built else 1)

    @m.Constraint(m.I, *hourly, doc="(2.13), (2.28)")
    def minimum_level(m: Any, i: int, t: int, s: int) -> Any:
        return m.level[i, t, s] >= limits[i].min_level_mwh

    return m


def programme_design(model: Any) -> Design:
    """The capacities of a solved `island_programme`."""
    sizes = model.E[1], model.P[1], model.E[2], model.P[2], model.Xmax[1], model.Xmax[2]
    return Design(*(size.value + 0.0 for size in sizes))
