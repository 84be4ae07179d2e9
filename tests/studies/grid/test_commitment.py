"""The dynamic programme over the units' states, against the integer programme."""

from dataclasses import replace

import numpy as np
import pytest

from storagelab.solve.solvers import solve_model
from storagelab.studies.grid.commitment import Commitment
from storagelab.studies.grid.dispatch import Dispatch, memory_hours
from storagelab.studies.grid.merit_order import merit_order_costs
from storagelab.studies.grid.programme import grid_programme
from storagelab.studies.grid.rolling import audit, roll
from tests.studies.grid.test_grid import instance, some_design


def case(seed, stores):
    """No ramps, strict or printed commitment, and every kind of dump load."""
    grid, period, rules = instance(seed, 12)
    strict = seed % 4 > 0
    plants = [
        replace(plant, ramp_mw=None, no_load_per_hour=plant.no_load_per_hour * strict)
        for plant in grid.plants
    ]
    rules = replace(rules, commitment="strict" if strict else "printed")
    rules = replace(rules, beyond_wind_per_mwh=[0, 0, 300][seed % 3])
    design = some_design(seed)
    design = replace(design, power_mw=stores * design.power_mw)
    return replace(grid, plants=plants), period, rules, design


def from_all_on(grid, rules, period, design):
    past = np.array([1, 0])[:, None, None] * np.ones((len(grid.plants), memory_hours(grid)))
    return Commitment(grid, rules, period, design, past)


def test_a_full_line_sends_the_rest_of_the_demand_to_the_dearer_source():
    links, demand = np.array([[0, 3.0], [3, 0]]), np.array([[1.0, 5]])
    sites, prices, order = np.array([1, 0]), np.array([[10.0, 2]]), np.array([[1, 0]])
    amounts = np.array([[[9.0, 9], [9, 2]]])
    costs = merit_order_costs(links, demand, sites, prices, amounts, order)
    assert costs.tolist() == [[4 * 2 + 2 * 10, 2 * 2 + 4 * 10]]


@pytest.mark.parametrize("seed", range(16))
def test_without_stores_it_finds_the_optimum_of_the_programme(seed, monkeypatch):
    grid, period, rules, design = case(seed, stores=0)
    best = solve_model(grid_programme(grid, *period, rules, design))
    _, bound = from_all_on(grid, rules, period, design).best(np.zeros((2, 3, 12)), np.zeros((2, 3)))
    assert bound == pytest.approx(best, rel=1e-6, abs=0.01)
    if best:  # no share of a cost of zero can be proved
        monkeypatch.setattr(Dispatch, "_search", None)
    run = Dispatch(grid, rules, period).commit(design, 1e-6)
    audit(grid, rules, period, design, run)
    assert sum(run.costs(grid, rules).values()) == pytest.approx(best, rel=1e-6, abs=0.01)


@pytest.mark.parametrize("seed", range(16))
def test_with_stores_any_worth_of_their_energy_gives_a_bound(seed):
    grid, period, rules, design = case(seed, stores=0.2)
    best = solve_model(grid_programme(grid, *period, rules, design))
    units, rng = from_all_on(grid, rules, period, design), np.random.default_rng(seed)
    for low, high in (0, 0), (20, 20), (-200, 60):
        worth = np.sort(rng.uniform(low, high, (2, 3, 12)))[..., ::-1]
        assert units.best(worth, np.zeros((2, 3)))[1] <= best * (1 + 1e-9)
    run = Dispatch(grid, rules, period).commit(design, 0.01)
    assert best * (1 - 1e-6) <= sum(run.costs(grid, rules).values()) <= best / 0.99


@pytest.mark.parametrize("seed", range(6))
def test_stores_of_no_size_can_be_left_out_of_the_programme(seed):
    grid, period, rules, design = case(seed, stores=0.2)
    design.power_mw.flat[seed % 3 :: 3] = 0
    best = solve_model(grid_programme(grid, *period, rules, design))
    run = Dispatch(grid, rules, period, built=design.power_mw > 0).commit(design, 1e-6)
    audit(grid, rules, period, design, run)
    assert sum(run.costs(grid, rules).values()) == pytest.approx(best, rel=1e-5, abs=0.01)


@pytest.mark.parametrize("seed", range(1, 12, 2))
def test_it_carries_on_from_a_start_under_way(seed, monkeypatch):
    grid, period, rules, design = case(seed, stores=0)
    monkeypatch.setattr(Dispatch, "_search", None)
    at_once = roll(grid, rules, period, design, 12, 12, 1e-6)
    hourly = roll(grid, rules, period, design, 12, 1, 1e-6)
    audit(grid, rules, period, design, hourly)
    costs = [sum(run.costs(grid, rules).values()) for run in (at_once, hourly)]
    assert costs[1] == pytest.approx(costs[0], rel=1e-6)
