"""The parts of a grid's sizing: its linear systems, its search for whole units, and a peer."""

import numpy as np
import pytest
from benchmarks.sardinia import pypsa_grid
from scipy import sparse

from storagelab import Grid, GridRules, Unit, size_grid
from storagelab.solve.solvers import solve_model
from storagelab.studies.grid import cholesky
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.programme import grid_programme
from tests.studies.grid.test_grid import STORES


@pytest.mark.parametrize("hours", [30, 1], ids=["by stages", "by minimum degree"])
@pytest.mark.parametrize("cyclic", [0, 1], ids=["open", "cyclic"])
def test_a_bordered_system_is_solved_as_a_dense_one_is(hours, cyclic):
    rng, size = np.random.default_rng(0), 7
    period = np.eye(10) + np.eye(10, k=-1) + cyclic * np.eye(10, k=9)
    chain = sparse.block_diag([sparse.csr_array(period)] * 3, "csr")
    matrix = sparse.hstack(
        [sparse.kron(chain, rng.random((size, size)), "csr"), sparse.eye_array(210)]
    )
    theta, diagonal = rng.uniform(0.1, 9, 420), rng.uniform(1, 2, 3)
    ties, r, s = rng.random((420, 3)), rng.random(210), rng.random(3)
    system = cholesky.BorderedSystem(matrix.tocsr(), np.arange(hours).repeat(210 // hours))
    system.factor(theta, sparse.csr_array(ties), diagonal)
    a = matrix.toarray()
    dense = np.block([[a * theta @ a.T, a @ ties], [-(a @ ties).T, np.diag(diagonal)]])
    expected = np.linalg.solve(dense, np.append(r, s))
    assert np.append(*system.solve(r, s)) == pytest.approx(expected, abs=1e-9)


def test_thin_lines_do_not_keep_a_second_plant_on(monkeypatch):
    """Fractions of two plants serve their own towns, with 15 MW of help. Whole, one serves both."""
    plants = [Unit("a", 200, 20, 100, lead_hours=1), Unit("b", 30, 20, 30, lead_hours=1)]
    grid, rules = Grid(["a", "b"], [("a", "b", 10)], plants), GridRules({})
    period = Period(np.zeros((2, 6)), np.outer([50, 45], np.ones(6)))
    best = solve_model(grid_programme(grid, *period, rules))
    monkeypatch.setattr("storagelab.studies.grid.sizing.MOST_VARIABLES", 0)  # as in a large case
    assert size_grid(grid, [period], rules).total_cost == pytest.approx(best, rel=1e-4)
    monkeypatch.setattr("storagelab.studies.grid.sizing.WIDENING", 1)
    assert size_grid(grid, [period], rules).total_cost > 1.2 * best


@pytest.mark.parametrize("cyclic", [True, False])
def test_with_plants_held_on_the_optimum_is_pypsas(cyclic):
    pytest.importorskip("pypsa")
    rng = np.random.default_rng(3)
    grid = Grid("abc", [("a", "b", 9), ("b", "c", 30)], [Unit("a", 70, 20, min_mw=30)])
    period = Period(np.outer([0, 0, 150], np.arange(12) % 4 < 2), rng.uniform(10, 40, (3, 12)))
    rules = GridRules(STORES, commitment="held on", cyclic=cyclic)
    plan = size_grid(grid, [period], rules)
    assert plan.design.energy_mwh.any()
    assert plan.total_cost == pytest.approx(pypsa_grid(grid, period, rules), rel=1e-5)
