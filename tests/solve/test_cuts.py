"""Cutting planes, on functions whose minimum is known."""

import numpy as np
import pytest

from storagelab import SolveError
from storagelab.solve.cuts import Cut, CuttingPlanes
from storagelab.studies.grid.analytic_centre import AnalyticCentreCuts, analytic_centre

CENTRE, ZERO, TEN = np.array([3.0, 5.0, 8.0]), np.zeros(3), np.full(3, 10.0)


def bowl(x):
    cost, slope = ((x - CENTRE) ** 2).sum(), 2 * (x - CENTRE)
    return Cut(cost, cost - slope @ x, slope)


@pytest.mark.parametrize("seed", range(5))
def test_the_bounds_enclose_the_minimum_as_prices_and_boxes_change(seed):
    rng, planes = np.random.default_rng(seed), CuttingPlanes(bowl, np.ones(3))
    for _ in range(4):
        price, lower, upper = rng.uniform(0, 8, 3), rng.uniform(0, 3, 3), rng.uniform(3, 9, 3)
        best = np.clip(CENTRE - price / 2, lower, upper)
        exact = 7 + price @ best + bowl(best).cost
        found = planes.minimise(price, lower, upper, ZERO, gap=1e-5, constant=7)
        assert found.lower_bound - 1e-9 <= exact <= found.cost + 1e-9
        assert found.cost - found.lower_bound <= 1e-5 * found.cost
        assert found.cost == pytest.approx(7 + price @ found.point + bowl(found.point).cost)


def test_kept_cuts_settle_a_repeated_question():
    planes = CuttingPlanes(bowl, np.ones(3))
    planes.minimise(np.ones(3), ZERO, TEN, ZERO, gap=1e-5)
    evaluations = len(planes.costs)
    planes.minimise(np.ones(3), ZERO, TEN, ZERO, gap=1e-4)
    assert len(planes.costs) == evaluations


def test_a_better_rival_ends_the_search_early():
    alone, beaten = CuttingPlanes(bowl, np.ones(3)), CuttingPlanes(bowl, np.ones(3))
    alone.minimise(np.ones(3), ZERO, TEN, ZERO, gap=1e-5)
    found = beaten.minimise(np.ones(3), ZERO, TEN, ZERO, gap=1e-5, rival=5)
    assert 5 * (1 - 1e-5) <= found.lower_bound <= 15.25
    assert len(beaten.costs) < len(alone.costs)


def test_an_unfinished_search_is_an_error():
    with pytest.raises(SolveError, match="wider"):
        CuttingPlanes(bowl, np.ones(3)).minimise(ZERO, ZERO, TEN, ZERO, gap=1e-6, max_evaluations=3)


def test_a_failed_oracle_is_an_error():
    planes = CuttingPlanes(lambda x: Cut(np.nan, 0, x), np.ones(3))
    with pytest.raises(SolveError, match="not finite"):
        planes.minimise(ZERO, ZERO, TEN, ZERO, gap=1e-3)


def test_the_analytic_centre_of_a_triangle_is_its_centroid():
    normals, limits = np.array([[-1.0, 0], [0, -1], [1, 1]]), np.array([-1.0, -1, 5])
    assert analytic_centre(normals, limits) == pytest.approx([2, 2], abs=0.1)
    assert analytic_centre(normals, np.array([-3.0, -3, 5])) is None


def test_centres_find_the_minimum_of_forty_shortages():
    """Each capacity has a price, and a penalty of 1 on what it lacks: buy it if that is cheaper."""
    rng = np.random.default_rng(0)
    need, price = rng.uniform(1, 9, 40), rng.uniform(0.2, 1.8, 40)

    def shortage(x):
        short = (x < need).astype(float)
        return Cut(short @ (need - x), short @ need, -short)

    planes, upper = AnalyticCentreCuts(shortage, np.ones(40)), np.full(40, 50.0)
    found = planes.search(price, upper, np.ones(40), gap=1e-3)
    assert found.lower_bound <= need @ np.minimum(price, 1) <= found.cost
    assert found.cost <= found.lower_bound / 0.999
    with pytest.raises(SolveError, match="3 cuts left"):
        planes.search(price, upper, np.ones(40), gap=1e-9, max_evaluations=3)
