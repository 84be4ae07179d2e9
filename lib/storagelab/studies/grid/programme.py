"""P(1) and P(2) of Sevgen (2021), chapter 3, in Pyomo: the reference for the fast methods.

With `dump_per_mwh=None` and `commitment="printed"` in the rules, this is the programme as printed.
With `dump_per_mwh=None` its stores may always charge and discharge at once, as there; otherwise
`burning` decides.
The printed P(2) breaks off and lacks (3.10) and (3.11), so it is taken as P(1) with fixed sizes.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.network import Grid
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.rules import GridRules

PLUS = {"within": pyo.NonNegativeReals}  # (3.20)–(3.24)


def add_unit_commitment(m: Any, grid: Grid, commitment: str) -> None:
    """Each plant is on (x), starts (y), stops (z) or waits out its lead time (v)."""
    plants, last = grid.plants, m.T.last()
    m.x, m.y, m.z, m.v = (pyo.Var(m.G, m.T, within=pyo.Binary) for _ in range(4))  # (3.19)
    m.GC = pyo.Var(m.G, m.T, **PLUS)

    @m.Constraint(m.G, m.T, doc="(3.2), (3.26)")
    def switching(m: Any, g: int, t: int) -> Any:
        return m.y[g, t] - m.z[g, t] == m.x[g, t] - (m.x[g, t - 1] if t else 1)

    @m.Constraint(m.G, m.T, doc="(3.3), (3.27)")
    def one_switch(m: Any, g: int, t: int) -> Any:
        return m.y[g, t] + m.z[g, t] <= 1

    @m.Constraint(m.G, m.T, doc="(3.4), (3.28), or what takes its place")
    def lead_time(m: Any, g: int, t: int) -> Any:
        lead = plants[g].lead_hours
        if commitment == "held on":
            return m.x[g, t] - m.v[g, t] == 1
        if commitment == "strict":
            return m.v[g, t] == sum(m.y[g, t - back] for back in range(min(lead, t + 1)))
        lead = min(lead, last - t)  # the rest may fall after the end
        return lead * m.y[g, t] <= sum(m.v[g, t + ahead] for ahead in range(lead + 1))

    @m.Constraint(m.G, m.T, ["min", "max"], doc="(3.5), (3.29)")
    def output_range(m: Any, g: int, t: int, side: str) -> Any:
        working = m.x[g, t] - m.v[g, t]
        if side == "min":
            return m.GC[g, t] >= plants[g].min_mw * working
        return m.GC[g, t] <= plants[g].max_mw * working

    @m.Constraint(m.G, m.T, doc="(3.6), (3.30)")
    def ramp(m: Any, g: int, t: int) -> Any:
        limit = plants[g].ramp
        return (-limit, m.GC[g, t] - m.GC[g, t - 1], limit) if t else pyo.Constraint.Skip


def add_stores(m: Any, rules: GridRules, cyclic: bool) -> None:
    """Each store's balance and limits, as on the island, and the cap on their number."""
    eta, stores = rules.efficiency.ravel().tolist(), list(rules.stores.values())
    m.E, m.P = pyo.Var(m.I, m.B, **PLUS), pyo.Var(m.I, m.B, **PLUS)
    m.sigma = pyo.Var(m.I, m.B, within=pyo.Binary)
    m.S, m.ch, m.dis = (pyo.Var(m.I, m.B, m.T, **PLUS) for _ in range(3))

    @m.Constraint(m.I, m.B, m.T, doc="(3.12), (3.34)")
    def energy_capacity(m: Any, i: int, b: int, t: int) -> Any:
        return m.S[i, b, t] <= m.E[i, b]

    @m.Constraint(m.I, m.B, m.T, doc="(3.13), (3.35)")
    def stored(m: Any, i: int, b: int, t: int) -> Any:
        before = m.S[i, b, m.T.prevw(t)] if t or cyclic else 0
        return m.S[i, b, t] == before + m.ch[i, b, t] * eta[i] - m.dis[i, b, t] / eta[i]

    @m.Constraint(m.I, m.B, m.T, doc="(3.14), (3.36)")
    def charging_power(m: Any, i: int, b: int, t: int) -> Any:
        return m.ch[i, b, t] * eta[i] <= m.P[i, b]

    @m.Constraint(m.I, m.B, m.T, doc="(3.15), (3.37)")
    def discharging_power(m: Any, i: int, b: int, t: int) -> Any:
        return m.dis[i, b, t] / eta[i] <= m.P[i, b]

    @m.Constraint(m.I, m.B, ["P", "E"], doc="(3.16), (3.17)")
    def only_if_built(m: Any, i: int, b: int, name: str) -> Any:
        largest = stores[i].max_mw if name == "P" else stores[i].max_mwh
        return getattr(m, name)[i, b] <= largest * m.sigma[i, b]

    if rules.ban_binds and rules.dump_per_mwh is not None:
        m.charging = pyo.Var(m.I, m.B, m.T, within=pyo.Binary)

        @m.Constraint(m.I, m.B, m.T, ["in", "out"], doc="not in the thesis")
        def one_way(m: Any, i: int, b: int, t: int, way: str) -> Any:
            if way == "in":
                return m.ch[i, b, t] * eta[i] <= stores[i].max_mw * m.charging[i, b, t]
            return m.dis[i, b, t] / eta[i] <= stores[i].max_mw * (1 - m.charging[i, b, t])

    if rules.max_sites is not None and stores:
        m.sites = pyo.Constraint(expr=sum(m.sigma.values()) <= rules.max_sites, doc="(3.18)")


def add_network(m: Any, grid: Grid, period: Period, dump: bool) -> None:
    """Each node's balance, with unserved load Y and the dump load L, and each line's limit."""
    ends, sites = grid.ends.T.tolist(), grid.sites.tolist()
    wind, load = period.wind_mw.tolist(), period.load_mw.tolist()
    m.BK = pyo.Set(initialize=[(b, k) for k in m.K for b in ends[k]], dimen=2)
    m.Xmax = pyo.Var(m.K, **PLUS)
    m.Xin, m.Xout = pyo.Var(m.BK, m.T, **PLUS), pyo.Var(m.BK, m.T, **PLUS)
    m.L, m.Y = pyo.Var(m.B, m.T, **PLUS), pyo.Var(m.B, m.T, **PLUS)

    @m.Constraint(m.B, m.T, doc="(3.7), (3.31)")
    def balance(m: Any, b: int, t: int) -> Any:
        made = wind[b][t] + sum(m.GC[g, t] for g in m.G if sites[g] == b)
        imported = sum(m.Xin[b, k, t] - m.Xout[b, k, t] for k in m.K if b in ends[k])
        from_stores = sum(m.dis[i, b, t] - m.ch[i, b, t] for i in m.I)
        curtailed = m.L[b, t] if dump else 0
        return made + imported + from_stores + m.Y[b, t] - curtailed == load[b][t]

    @m.Constraint(m.BK, m.T, ["Xin", "Xout"], doc="(3.8), (3.9), (3.32), (3.33)")
    def line_capacity(m: Any, b: int, k: int, t: int, way: str) -> Any:
        return getattr(m, way)[b, k, t] - m.Xmax[k] <= 0

    @m.Constraint(m.BK, m.T, doc="(3.10), (3.11)")
    def coupling(m: Any, b: int, k: int, t: int) -> Any:
        (other,) = set(ends[k]) - {b}
        return m.Xin[b, k, t] == m.Xout[other, k, t]


def running_cost(m: Any, grid: Grid, rules: GridRules) -> Any:
    """(3.25): the plants, the stores' O&M, and the penalty on unserved load."""
    plants = sum(
        p.start_cost * m.y[g, t] + p.om_per_mwh * m.GC[g, t] + p.no_load_per_hour * m.x[g, t]
        for g, p in enumerate(grid.plants)
        for t in m.T
    )
    om = [1000 * store.om_per_kwh for store in rules.stores.values()]
    stores = sum(om[i] * m.dis[i, b, t] for i, b, t in m.dis)
    return plants + stores + rules.unserved_per_mwh * sum(m.Y.values())


def _dumping_cost(m: Any, period: Period, rules: GridRules) -> Any:
    """The prices on the dump load, which the thesis does not have."""
    cost = rules.dump_per_mwh * sum(m.L.values()) if rules.dump_per_mwh else 0
    if not rules.beyond_wind_per_mwh:
        return cost
    m.beyond = pyo.Var(m.B, m.T, **PLUS)

    @m.Constraint(m.B, m.T, doc="not in the thesis")
    def beyond_wind(m: Any, b: int, t: int) -> Any:
        return m.L[b, t] - m.beyond[b, t] <= float(period.wind_mw[b, t])

    return cost + rules.beyond_wind_per_mwh * sum(m.beyond.values())


def grid_programme(
    grid: Grid, wind_mw: Any, load_mw: Any, rules: GridRules, design: GridDesign | None = None
) -> Any:
    """P(1), with running costs scaled to a year; or, given a `design`, P(2) from empty stores.

    Each constraint's `doc` has its numbers in P(1) and in P(2).
    """
    period = Period.checked(grid, wind_mw, load_mw)
    m = pyo.ConcreteModel("P(2)" if design else "P(1)")
    m.I = pyo.Set(initialize=range(len(rules.stores)), doc="storage technologies")
    m.B = pyo.Set(initialize=range(len(grid.nodes)), doc="nodes, or buses")
    m.K = pyo.Set(initialize=range(len(grid.lines)), doc="lines")
    m.G = pyo.Set(initialize=range(len(grid.plants)), doc="plants")
    m.T = pyo.Set(initialize=range(period.hours), doc="hours")
    add_unit_commitment(m, grid, rules.commitment)
    add_stores(m, rules, rules.cyclic and not design)
    add_network(m, grid, period, rules.dump_per_mwh is not None)

    running = running_cost(m, grid, rules) + _dumping_cost(m, period, rules)
    if design:
        for size, value in zip(_sizes(m), design.checked(grid, rules).sizes.tolist(), strict=True):
            size.fix(value)
        m.cost = pyo.Objective(expr=running, doc="(3.25)")
    else:
        prices = GridDesign.prices(grid, rules).sizes.tolist()
        bought = sum(price * size for price, size in zip(prices, _sizes(m), strict=True))
        m.cost = pyo.Objective(expr=bought + 8760 / period.hours * running, doc="(3.1)")
    return m


def _sizes(model: Any) -> list[Any]:
    return [*model.E.values(), *model.P.values(), *model.Xmax.values()]


def programme_design(model: Any, grid: Grid) -> GridDesign:
    """The capacities of a solved `grid_programme`."""
    return GridDesign.from_sizes(np.maximum([size.value for size in _sizes(model)], 0.0), grid)
