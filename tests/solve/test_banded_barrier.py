"""The barrier method for programmes that repeat in time, against HiGHS."""

import numpy as np
import pytest
from scipy.optimize import linprog

from storagelab import SolveError
from storagelab.solve.banded_barrier import Chain, ChainSolver, reduced_costs


def random_chain(rng, rows, steps):
    """A feasible programme, of which some variables have no room. Each row has a slack."""
    variables = 2 * rows + 2
    entries = [(row, row, 0) for row in range(rows)]
    entries += [(rng.integers(rows), k, lag) for k in range(rows, variables) for lag in (0, 1)]
    factors = rng.choice([-1, 1], len(entries)) * rng.uniform(0.5, 2, len(entries))
    upper = rng.uniform(0.5, 2, (variables, steps))
    upper[rows:] *= rng.random((variables - rows, steps)) > 0.2
    matrix = np.zeros((rows, steps, variables, steps))
    for (row, variable, lag), factor in zip(entries, factors, strict=True):
        matrix[row, :, variable] += factor * np.eye(steps, k=-lag)
    matrix = matrix.reshape(rows * steps, -1)
    target = matrix @ (upper * rng.uniform(0.1, 0.9, upper.shape)).ravel()
    cost = rng.normal(size=upper.shape)
    return Chain(cost, upper, target.reshape(rows, steps), np.array(entries), factors), matrix


@pytest.mark.parametrize("steps", [1, 2, 7, 8, 9, 43])
@pytest.mark.parametrize("rows", [1, 2, 5])
def test_it_finds_the_optimum_and_its_duals_however_the_steps_fall_into_stretches(rows, steps):
    chain, matrix = random_chain(np.random.default_rng([rows, steps]), rows, steps)
    bounds = [(0, most) for most in chain.upper.ravel()]
    best = linprog(chain.cost.ravel(), A_eq=matrix, b_eq=chain.target.ravel(), bounds=bounds).fun
    x = (solver := ChainSolver(chain)).advance(1e-10)
    assert matrix @ x.ravel() == pytest.approx(chain.target.ravel(), abs=1e-6)
    assert (chain.cost * x).sum() == pytest.approx(best, abs=1e-6)
    rents = reduced_costs(chain, solver.duals).clip(None, 0) * chain.upper
    assert (solver.duals * chain.target).sum() + rents.sum() == pytest.approx(best, abs=1e-6)


def test_an_infeasible_programme_is_an_error():
    chain, _ = random_chain(np.random.default_rng(0), 2, 20)
    chain.target[0, 10] = 100
    with pytest.raises(SolveError, match="stalled"):
        ChainSolver(chain).advance(1e-10)
