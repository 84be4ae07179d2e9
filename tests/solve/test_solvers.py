"""Every Pyomo programme, in every form, with both solvers."""

import shutil
from dataclasses import replace
from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest

from storagelab import GridRules, SolveError, Store
from storagelab.core.workspace import PACKAGE
from storagelab.solve.solvers import SOLVERS, solve_for_duals, solve_model
from storagelab.studies.grid.programme import grid_programme
from storagelab.studies.grid.rules import COMMITMENTS
from storagelab.studies.island.problem import IslandCosts
from storagelab.studies.island.programme import capacity_values, island_programme
from tests.studies.grid.test_grid import NOTHING, TOWN, instance, some_design
from tests.studies.test_island import random_costs, random_limits, weather

NEEDS_GLPK = pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")
each_solver = pytest.mark.parametrize("solver", ["highs", pytest.param("glpk", marks=NEEDS_GLPK)])


def agree(programme, *arguments):
    """HiGHS sets every variable, and GLPK finds the same optimum where it is installed."""
    solvers = SOLVERS if shutil.which("glpsol") else ["highs"]
    models = [programme(*arguments) for _ in solvers]
    highs, *others = map(solve_model, models, solvers)
    assert others == pytest.approx([highs] * len(others), rel=1e-5, abs=1e-6)
    assert None not in [x.value for model in models for x in model.component_data_objects(pyo.Var)]


def test_there_is_no_other_programme():
    stated = [p for p in PACKAGE.rglob("*.py") if "ConcreteModel(" in p.read_text(encoding="utf-8")]
    assert sorted(path.parent.name for path in stated) == ["grid", "island"]


@pytest.mark.parametrize(
    ("commitment", "dump", "fixed"), list(product(COMMITMENTS, [0, 150, None], [False, True]))
)
def test_the_grid(commitment, dump, fixed):
    grid, period, rules = instance(1, 2 if dump else 3)
    rules = replace(rules, commitment=commitment, dump_per_mwh=dump, burning=False)
    design = some_design(1)
    if dump is None:  # it must burn every surplus
        design = replace(design, power_mw=np.full((2, 3), 300.0), line_mw=10 * design.line_mw)
    agree(grid_programme, grid, *period, rules, design if fixed else None)


@pytest.mark.parametrize("seed", range(6))
def test_the_island(seed):
    rng = np.random.default_rng(seed)
    costs = replace(random_costs(rng, 12), hydro_fixed_per_year=1e4 * seed)
    costs = replace(costs, battery_limits=random_limits(rng), hydro_limits=random_limits(rng))
    agree(island_programme, *weather(rng, 1 + seed % 2, 12), costs)


@each_solver
def test_a_dump_load_that_no_constraint_uses_is_zero(solver):
    rules = GridRules({"hydro": Store(3, 49, 0, 0.64)}, dump_per_mwh=None, commitment="held on")
    model = grid_programme(TOWN, [[85] * 4], [[100] * 4], rules)
    solve_model(model, solver)
    assert model.P[0, 0].value == pytest.approx(45 / (1 / 0.8 - 0.8))
    assert model.L[0, 0].value == 0


@each_solver
def test_no_solution_is_an_error(solver):
    rules = GridRules({}, dump_per_mwh=None, commitment="printed")
    with pytest.raises(SolveError, match="no optimum"):
        solve_model(grid_programme(TOWN, [[120]], [[100]], rules, NOTHING), solver)


@each_solver
def test_a_capacity_that_is_built_earns_its_price(solver):
    costs = IslandCosts(0.01, 0.02, 9, 9, line_per_kw_mile_year=0.0001, battery_round_trip=0.81)
    model = island_programme([4, 0], [2, 2], costs)
    assert solve_for_duals(model, solver) == pytest.approx(203.6)
    worth = capacity_values(model)
    assert [*worth[:2], *worth[4:]] == pytest.approx([10, 20, 1.5, 1.5])
    assert [model.dual[model.at_demand[t, 0]] for t in model.T] == pytest.approx([154.2, 250])
    assert all(x.is_binary() and not x.fixed for x in model.built.values())
    assert solve_model(model, solver) == pytest.approx(203.6)
