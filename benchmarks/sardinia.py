"""A month of Sardinia by cutting planes, against the same programme as one LP in HiGHS."""

import resource
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from pyomo.contrib.appsi.solvers import Highs

from benchmarks.measure import Result, timed
from storagelab.inputs.grids import read_grid_tables
from storagelab.inputs.island import stand_in_year
from storagelab.inputs.params import load_params
from storagelab.models.scenarios import MarkovChain, ProfileModel, calendar
from storagelab.studies.grid.experiment import make_grid, make_rules, spread
from storagelab.studies.grid.programme import grid_programme
from storagelab.studies.grid.sizing import GridSizer


def _july() -> pd.DataFrame:
    year, rng = stand_in_year(), np.random.default_rng(1)
    year /= year.mean()
    time = calendar()[calendar().month == 7]
    wind = MarkovChain.fit(year.wind, 0.5 / 3.6).sample(1, time, rng)[0]
    return pd.DataFrame({"wind": wind, "load": ProfileModel.fit(year.load).sample(1, time, rng)[0]})


def run() -> Iterator[Result]:
    settings, tables = load_params().sardinia, read_grid_tables()
    grid, rules = make_grid(*tables, settings.plants), make_rules(settings)
    month = spread(_july(), tables.nodes)
    ours, found = timed(lambda: GridSizer(grid, [month], rules, 0.005).minimise(), 1)
    detail = f"{found.cost:,.0f} against a bound of {found.lower_bound:,.0f}; commitment relaxed"
    gap = 100 * (1 - found.lower_bound / found.cost)
    yield Result("Gap of a Sardinian July", gap, "%", detail, at_most=0.5)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gigabytes = peak / (1e9 if sys.platform == "darwin" else 1e6)
    yield Result("Its peak memory", gigabytes, " GB", "the whole process", at_most=4)

    model = grid_programme(grid, *month, rules)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    for method in ("simplex", "ipm"):
        peer = Highs()
        peer.config.time_limit, peer.config.load_solution = 10 * ours, False
        peer.highs_options = {"solver": method, "run_crossover": "off"}
        peer.set_instance(model)
        theirs, result = timed(partial(peer.solve, model), 1)
        ending = "stopped unfinished"
        if result.termination_condition.name == "optimal":
            ending = f"it found {result.best_feasible_objective:,.0f}"
        detail = f"{ours:.1f} s against {theirs:.0f} s, without building its model; {ending}"
        name = f"That month against one LP in HiGHS, {method}"
        yield Result(name, theirs / ours, "×", detail, at_least=5)
