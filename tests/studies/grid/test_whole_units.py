"""`size_grid` with whole units, against `grid_programme` in HiGHS."""

import numpy as np
import pytest

from storagelab import Grid, GridRules, Store, Unit, run_grid, size_grid
from storagelab.solve.solvers import solve_model
from storagelab.studies.grid.programme import grid_programme

STORES = {"hydro": Store(3.06, 49, 0.00025, 0.85), "battery": Store(4.8, 20, 0.003, 0.95)}


def daily(hours):
    return 1 + 0.3 * np.sin(np.arange(hours) * np.pi / 12)


def windy_case(seed):
    """A tree of two to five nodes, with up to three large plants, and every kind of rule."""
    rng = np.random.default_rng(seed)
    count, hours = int(rng.integers(2, 6)), int(rng.choice([8, 12, 24]))
    nodes, plants = list("abcde"[:count]), []
    lines = [(nodes[rng.integers(n)], nodes[n], rng.choice([1, 40, 200])) for n in range(1, count)]
    for _ in range(rng.integers(1, 4)):
        most, node = float(rng.choice([500, 1500, 4000])), str(rng.choice(nodes))
        om, least = float(rng.choice([20, 60, 250])), most * rng.choice([0.075, 0.3, 0.6])
        start, lead = rng.choice([0, 1e4, 1e5]), int(rng.integers(4))
        plants.append(Unit(node, most, om, least, None, start, lead, rng.choice([0.0, 0, 2000])))
    wind = rng.uniform(0, 4000, (count, hours // 4)) * rng.choice([0, 0.2, 1], (count, 1))
    load = np.outer([1000, *rng.choice([0, 300, 1000], count - 1)], daily(hours))
    rules = GridRules(
        STORES if seed % 7 < 6 else {},
        dump_per_mwh=30 if seed % 4 == 3 else 0,
        commitment="printed" if seed % 3 == 2 else "strict",
        cyclic=seed % 5 > 0,
        max_sites=1 if seed % 11 == 10 else None,
    )
    return Grid(nodes, lines, plants), (wind.repeat(4, axis=1), load), rules


@pytest.mark.parametrize("repeats", [1, 20], ids=["half a day", "too long for branch and bound"])
def test_plants_stop_where_wind_and_stores_can_serve_the_load(repeats):
    plants = [Unit("d", 4000, 250, 300, None, 1e5, 2), Unit("a", 500, 250, 300, None, 1e5, 1)]
    grid = Grid("abcd", [("a", "b", 1), ("b", "c", 200), ("c", "d", 40)], plants)
    wind = np.repeat([[20, 3320, 3930], [320, 710, 300], [1120, 3130, 3950], [0, 0, 0]], 4, axis=1)
    load, rules = np.outer([0, 1000, 1000, 0], daily(12)), GridRules(STORES)
    plan = size_grid(grid, [(np.tile(wind, repeats), np.tile(load, repeats))], rules)
    best = solve_model(grid_programme(grid, wind, load, rules))
    assert best == pytest.approx(43.5e6, rel=1e-3)
    assert plan.total_cost == pytest.approx(best, rel=1e-4)
    assert not plan.operation.output_mw.any()


# With most of these seeds, a rolling run alone leads to a design that costs 1.05 to 100 times more.
@pytest.mark.parametrize("seed", [12, 14, 26, 30, 35, 36, 44, 53, 56, 57, 302, 325, 340, 341, 352])
def test_small_cases_come_within_3_percent_of_the_integer_optimum(seed):
    grid, period, rules = windy_case(seed)
    plan, best = size_grid(grid, [period], rules), solve_model(grid_programme(grid, *period, rules))
    assert plan.lower_bound <= best * (1 + 1e-6)
    assert 0.999 * best <= plan.total_cost <= 1.03 * best


def test_a_period_given_twice_costs_what_it_does_once():
    grid, period, rules = windy_case(30)
    best = solve_model(grid_programme(grid, *period, rules))
    assert size_grid(grid, [period, period], rules).total_cost == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize("seed", [26, 53])
def test_a_unit_that_is_off_does_not_start_even_if_that_is_free(seed):
    grid, period, rules = windy_case(seed)
    plan = size_grid(grid, [period], rules)
    for run in plan.operation, run_grid(grid, *period, rules, plan.design).operation:
        assert not run.on.all()
        assert (run.started <= run.on).all()
