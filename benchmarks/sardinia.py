"""Sizing Sardinia's grid, against the same programme in HiGHS and in PyPSA."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from pyomo.contrib.appsi.solvers import Highs

from benchmarks.measure import Result, peak_gb, timed
from benchmarks.networks import empty_network, optimum
from sardinia.experiments import make_grid, make_rules, spread
from sardinia.inputs import read_grid_tables
from storagelab import Grid, GridDesign, GridRules, size_grid
from storagelab.inputs.island import stand_in_year
from storagelab.inputs.params import load_params
from storagelab.models.scenarios import MarkovChain, ProfileModel, calendar
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.programme import grid_programme
from storagelab.studies.grid.sizing import GridSizer

DAYS = 14  # on which the peers finish within minutes
METHODS = {"simplex": {"solver": "simplex"}, "ipm": {"solver": "ipm", "run_crossover": "off"}}


def _july() -> pd.DataFrame:
    year, rng = stand_in_year(), np.random.default_rng(1)
    year /= year.mean()
    time = calendar()[calendar().month == 7]
    wind = MarkovChain.fit(year.wind, 0.5 / 3.6).sample(1, time, rng)[0]
    return pd.DataFrame({"wind": wind, "load": ProfileModel.fit(year.load).sample(1, time, rng)[0]})


def pypsa_grid(grid: Grid, period: Period, rules: GridRules, **highs: Any) -> float:
    """The optimal cost of P(1) with the plants always on and a free dump load."""
    n, price = empty_network(period.hours), GridDesign.prices(grid, rules)
    n.snapshot_weightings["objective"] = 8760 / period.hours
    plenty = period.load_mw.sum(axis=0).max() + grid.each_plant("max_mw").sum()
    for node, net_mw in zip(grid.nodes, period.load_mw - period.wind_mw, strict=True):
        n.add("Bus", node)
        n.add("Load", node, bus=node, p_set=net_mw)
        source = partial(n.add, "Generator", bus=node, p_nom=plenty)
        source(f"{node} unserved", marginal_cost=rules.unserved_per_mwh)
        source(f"{node} dump", p_min_pu=-1, p_max_pu=0)
    for unit, plant in enumerate(grid.plants):
        size = {"p_nom": plant.max_mw, "p_min_pu": plant.min_mw / plant.max_mw}
        n.add("Generator", f"plant {unit}", bus=plant.node, marginal_cost=plant.om_per_mwh, **size)
    link, ratings = partial(n.add, "Link", p_nom_extendable=True), {}
    for k, (a, b) in enumerate(grid.ends.T):
        ends = {"bus0": grid.nodes[a], "bus1": grid.nodes[b]}
        link(f"line {k}", p_min_pu=-1, capital_cost=price.line_mw[k], **ends)
    for i, (kind, store) in enumerate(rules.stores.items()):
        for b, node in enumerate(grid.nodes):
            name, eta = f"{kind} at {node}", store.round_trip**0.5
            n.add("Bus", name)
            energy = {"e_nom_extendable": True, "capital_cost": price.energy_mwh[i, b]}
            n.add("Store", name, bus=name, e_cyclic=rules.cyclic, **energy)
            link(f"{name} in", bus0=node, bus1=name, efficiency=eta)
            out = {
                "capital_cost": price.power_mw[i, b],
                "marginal_cost": 1000 * store.om_per_kwh * eta,
            }
            link(f"{name} out", bus0=name, bus1=node, efficiency=eta, **out)
            ratings[name] = eta
    return optimum(n, ratings, **highs)


def _in_highs(model: Any, **options: Any) -> tuple[float, Any]:
    """The time to the end, without that of building the model, and the result."""
    peer = Highs()
    peer.config.load_solution, peer.highs_options = False, options
    peer.set_instance(model)
    seconds, result = timed(partial(peer.solve, model), 1)
    if result.termination_condition.name != "optimal":
        raise RuntimeError(f"HiGHS ended with: {result.termination_condition.name}")
    return seconds, result


def _against_peers(grid: Grid, period: Period, rules: GridRules) -> Iterator[Result]:
    empty_network(1)  # imports PyPSA, which is not to be timed
    ours, found = timed(lambda: GridSizer(grid, [period], rules, 0.005).minimise())
    model = grid_programme(grid, *period, rules)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    for method, options in METHODS.items():
        seconds, result = _in_highs(model, **options)
        peers = {
            "HiGHS": (seconds, result.best_feasible_objective),
            "PyPSA": timed(partial(pypsa_grid, grid, period, rules, **options), 1),
        }
        for peer, (theirs, cost) in peers.items():
            name = f"{DAYS} days, plants always on, against {peer} ({method})"
            yield Result(name, theirs / ours, "×", f"{ours:.2f} s against {theirs:.0f} s", 10)
            apart, detail = (
                100 * abs(found.cost / cost - 1),
                f"{found.cost:,.0f} against {cost:,.0f}",
            )
            yield Result("Its cost against theirs", apart, "%", detail, at_most=0.5)


def _whole_plants(grid: Grid, day: Period, rules: GridRules) -> Result:
    """How much of the gap is the heuristic's, where the integer programme can be solved."""
    plan = size_grid(grid, [day], rules)
    best = _in_highs(grid_programme(grid, *day, rules), mip_rel_gap=0.005)[
        1
    ].best_feasible_objective
    detail = f"the bound lies {1 - plan.lower_bound / best:.1%} below it"
    above = 100 * (plan.total_cost / best - 1)
    return Result("A day with whole plants, above the integer optimum", above, "%", detail)


def run() -> Iterator[Result]:
    settings, tables = load_params().sardinia, read_grid_tables()
    grid, rules = make_grid(*tables, settings.plants), make_rules(settings)
    month = spread(_july(), tables.nodes)
    size_grid(grid, [month.part(slice(24))], rules)  # compiles
    ours, found = timed(lambda: GridSizer(grid, [month], rules, 0.005).minimise(), 1)
    detail = f"{found.cost:,.0f} in {ours:.1f} s, against a bound of {found.lower_bound:,.0f}"
    gap = 100 * (1 - found.lower_bound / found.cost)
    yield Result("Gap of a Sardinian July, commitment relaxed", gap, "%", detail, at_most=0.5)
    yield Result("Its peak memory", peak_gb(), " GB", "the whole process", at_most=3)
    yield from _against_peers(
        grid, month.part(slice(24 * DAYS)), make_rules(settings, "plants always on")
    )
    for first in range(0, month.hours, 7 * 24):
        day = month.part(slice(first, first + 24))
        yield _whole_plants(grid, day, make_rules(settings, experiment=2))
