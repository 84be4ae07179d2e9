"""`size_island` against the whole programme and PyPSA, and the stand-in against El Hierro."""

import os
import tracemalloc
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from benchmarks.measure import Result, peak_gb, timed
from benchmarks.networks import empty_network, optimum
from storagelab.core.checks import Floats
from storagelab.inputs.island import stand_in_year
from storagelab.inputs.own import standard_time, whole_days
from storagelab.inputs.series.read import read_series
from storagelab.models.scenarios import MarkovChain, ProfileModel, calendar
from storagelab.solve.solvers import solve_model
from storagelab.studies.island.problem import IslandCosts
from storagelab.studies.island.programme import island_programme
from storagelab.studies.island.sizing import size_island

BOTH_STORES = IslandCosts(2.905, 11.61, 2.12, 34)
HYDRO_ONLY = IslandCosts(19.65, 78.5, 2.12, 34)


def scenarios(year: pd.DataFrame, count: int) -> tuple[Floats, Floats]:
    """Synthetic years at the thesis's mean wind and high load."""
    wind, load = np.random.default_rng(1).spawn(2)
    return (
        MarkovChain.fit(3.6 * year.wind / year.wind.mean()).sample(count, calendar(), wind),
        ProfileModel.fit(3.8 * year.load / year.load.mean()).sample(count, calendar(), load),
    )


def el_hierro(folder: Path, year: int) -> pd.DataFrame:
    """A year of Red Eléctrica's quarterly files, as hourly `wind` and `load`."""
    files = sorted(folder.glob(f"*_{year % 100}.csv"))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*repair")
        read = {
            name: read_series(files, column, tz="Atlantic/Canary", repair=True)
            for name, column in (("wind", "wind"), ("load", "demand"))
        }
    return pd.DataFrame({name: whole_days(standard_time(s), "1h") for name, s in read.items()})


def pypsa_island(generation_mw: Floats, demand_mw: Floats, costs: IslandCosts) -> float:
    """The optimal cost of P(1S) without fixed costs or limits, as a stochastic PyPSA network."""
    price, running, (count, hours) = costs.capacity_prices, costs.running, demand_mw.shape
    names, peak = [str(s) for s in range(count)], generation_mw.max()
    n = empty_network(hours)
    n.add("Bus", ["farm", "site", "town", "battery", "hydro"])
    n.add("Generator", "wind", bus="farm", p_nom=peak)
    n.add("Generator", "diesel", bus="town", p_nom=demand_mw.max(), marginal_cost=running.diesel)
    n.add("Load", "demand", bus="town")
    link = partial(n.add, "Link", p_nom_extendable=True)
    link("line 1", bus0="farm", bus1="site", capital_cost=price[4])
    link("line 2", bus0="site", bus1="town", capital_cost=price[5])
    stores = {"battery": "farm", "hydro": "site"}
    for i, (store, bus) in enumerate(stores.items()):
        eta = running.efficiency[i]
        n.add("Store", store, bus=store, e_nom_extendable=True, capital_cost=price[2 * i])
        link(f"{store} in", bus0=bus, bus1=store, efficiency=eta)
        out = {"capital_cost": price[2 * i + 1], "marginal_cost": running.om[i] * eta}
        link(f"{store} out", bus0=store, bus1=bus, efficiency=eta, **out)
    n.set_scenarios(names)
    for scenario, generation, demand in zip(names, generation_mw, demand_mw, strict=True):
        n.generators_t.p_max_pu[scenario, "wind"] = generation / peak
        n.loads_t.p_set[scenario, "demand"] = demand
    return optimum(n, dict(zip(stores, running.efficiency, strict=True)))


def _against_peers(year: pd.DataFrame) -> Iterator[Result]:
    empty_network(1)  # imports PyPSA, which is not to be timed
    case = *scenarios(year, 2), BOTH_STORES
    ours, plan = timed(lambda: size_island(*case))
    if not plan.battery_mwh or not plan.hydro_mwh:
        raise RuntimeError(f"the instance should build both stores, but gives {plan}")
    model = island_programme(*case)
    model.built.fix(1)  # building is free here, so HiGHS is spared the integers
    model.built.domain = pyo.Reals
    peers = {"HiGHS on the whole programme": partial(solve_model, model)}
    peers["PyPSA"] = partial(pypsa_island, *case)
    for name, peer in peers.items():
        theirs, cost = timed(peer, 1)
        detail = f"{ours:.2f} s against {theirs:.0f} s; two scenarios, both stores built"
        yield Result(f"size_island against {name}", theirs / ours, "×", detail, at_least=10)
        detail = f"{plan.total_cost:,.0f} against {cost:,.0f}; bound {plan.lower_bound:,.0f}"
        apart = 100 * abs(plan.total_cost / cost - 1)
        yield Result(f"Its cost against {name}", apart, "%", detail, at_most=0.1)


def _growth(year: pd.DataFrame) -> Iterator[Result]:
    seconds, megabytes = [], []
    for count in (5, 50):
        solve = partial(size_island, *scenarios(year, count), BOTH_STORES)
        seconds.append(timed(solve, 1)[0])
        tracemalloc.start()
        solve()
        megabytes.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    for name, (few, many), unit in (("time", seconds, "s"), ("arrays' memory", megabytes, "MB")):
        detail = f"{few:.3g} {unit} to {many:.3g} {unit}; linear is 10×"
        yield Result(
            f"size_island's {name}, 5 to 50 scenarios", many / few, "×", detail, at_most=15
        )
    yield Result("Peak memory by 50 scenarios", peak_gb(), " GB", "the whole process", at_most=4)


def _stand_in(year: pd.DataFrame, folder: Path) -> Iterator[Result]:
    years = [year, el_hierro(folder, 2016), el_hierro(folder, 2017)]
    for name, costs in (("pumped hydro", HYDRO_ONLY), ("both stores", BOTH_STORES)):
        ours, *real = (size_island(*scenarios(y, 10), costs).total_cost for y in years)
        outside = 100 * abs(ours / np.clip(ours, min(real), max(real)) - 1)
        detail = f"{ours:,.0f} against {real[0]:,.0f} (2016) and {real[1]:,.0f} (2017)"
        yield Result(
            f"Stand-in outside El Hierro's range, {name}", outside, "%", detail, at_most=10
        )


def run() -> Iterator[Result]:
    year = stand_in_year()
    size_island(*scenarios(year, 1), BOTH_STORES)  # compiles
    yield from _growth(year)
    if external := os.environ.get("STORAGELAB_EXTERNAL_DATA"):
        yield from _stand_in(year, Path(external) / "el-hierro")
    yield from _against_peers(year)
