"""No result has a store charge and discharge at once, even where losing energy would pay."""

from dataclasses import replace

import numpy as np
import pytest

from storagelab import (
    Battery,
    Fine,
    GridRules,
    InputError,
    IslandCosts,
    SolveError,
    Store,
    run_grid,
    schedule_battery,
    size_grid,
    size_island,
)
from storagelab.solve.solvers import solve_model
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.dispatch import Dispatch
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.programme import grid_programme
from storagelab.studies.grid.rolling import audit
from tests.studies.grid.test_grid import TOWN, instance, some_design

# The plant's 60 MW and 85 MW of wind leave a surplus of 45 MW in each hour.
SURPLUS = Period(np.full((1, 2), 85.0), np.full((1, 2), 100.0))
PRICED = GridRules({"hydro": Store(3, 49, 0, 0.64)}, dump_per_mwh=100, commitment="held on")
SMALL = GridDesign(np.array([[8.0]]), np.array([[100.0]]), np.zeros(0))


def banned(seed, hours):
    grid, period, rules = instance(seed, hours)
    return grid, period, replace(rules, dump_per_mwh=150, burning=False)


def at_once(plan):
    return np.minimum(plan.operation.charge_mw, plan.operation.discharge_mw).max()


def test_a_full_store_takes_no_more_by_hand():
    # Its 8 MWh take 10 from the grid. Only burning could get rid of the other 80.
    plan = run_grid(TOWN, *SURPLUS, PRICED, SMALL)
    assert at_once(plan) == 0
    assert plan.operation.dump_mw.sum() == pytest.approx(80)


def test_burning_is_by_request_and_is_reported():
    rules = replace(PRICED, burning=True)
    run = run_grid(TOWN, *SURPLUS, rules, SMALL).operation
    assert run.dump_mw.sum() == pytest.approx(0, abs=1e-6)
    assert run.burnt_mw(rules).sum() == pytest.approx(90 - run.level_mwh[0, 0, -1] / 0.8)
    with pytest.raises(SolveError, match="ban on charging while discharging"):
        audit(TOWN, PRICED, SURPLUS, SMALL, run)


def test_with_no_dump_load_a_surplus_is_an_error_and_is_not_burnt():
    with pytest.raises(SolveError, match="nowhere to go"):
        run_grid(TOWN, *SURPLUS, replace(PRICED, dump_per_mwh=None), SMALL)


@pytest.mark.parametrize("seed", [2, 4, 5, 8])
def test_one_window_is_the_programme_with_the_ban(seed):
    (grid, period, rules), design = banned(seed, 5), some_design(seed)
    assert at_once(run_grid(grid, *period, replace(rules, burning=True), design)) > 1
    plan = run_grid(grid, *period, rules, design, gap=0)
    best = solve_model(grid_programme(grid, *period, rules, design))
    assert at_once(plan) <= 1e-6
    assert sum(plan.operation.costs(grid, rules).values()) == pytest.approx(best, rel=1e-5)


@pytest.mark.parametrize("seed", [0, 2, 5])
def test_a_sizing_brackets_the_programme_with_the_ban(seed):
    grid, period, rules = banned(seed, 3)
    plan, best = size_grid(grid, [period], rules), solve_model(grid_programme(grid, *period, rules))
    assert at_once(plan) <= 1e-6
    assert plan.lower_bound * (1 - 1e-6) <= best <= plan.total_cost * (1 + 1e-6)


def test_a_long_period_burns_nothing_either():
    period = SURPLUS.part([0] * 80)
    assert at_once(size_grid(TOWN, [period], replace(PRICED, burning=True))) > 1
    assert at_once(size_grid(TOWN, [period], PRICED, gap=0.02)) <= 1e-6


@pytest.mark.parametrize("directed", [False, True])
def test_cuts_stay_under_the_cost_with_the_ban(directed):
    grid, period, rules = banned(2, 10)
    dispatch, designs = Dispatch(grid, rules, period, cyclic=True), list(map(some_design, range(6)))
    if directed:
        dispatch.choose_directions(designs[0], 0.01)
    cuts = [dispatch.cut(design) for design in designs]
    planes = np.array([[c.intercept + c.slope @ d.sizes for d in designs] for c in cuts])
    assert (planes <= [cut.cost + 1e-6 for cut in cuts]).all()


def test_a_battery_fined_for_a_surplus_takes_only_what_it_can_hold():
    battery = Battery(100, 100, 0, charge_efficiency=0.8, discharge_efficiency=0.8)
    plan = schedule_battery([-500.0], battery, Fine("linear", 1))
    assert plan.power_kw == pytest.approx([100 * (battery.max_soc - battery.initial_soc) / 0.8])


def test_free_stores_on_an_island_burn_nothing():
    rng, free = np.random.default_rng(0), IslandCosts(0, 0, 0, 0, 0, hydro_om_per_kwh=0)
    assert at_once(size_island(rng.uniform(0, 20, 48), rng.uniform(2, 5, 48), free)) == 0


@pytest.mark.parametrize(
    "make",
    [
        lambda: GridRules({}, dump_per_mwh=-1),
        lambda: Store(1, 1, -0.01, 0.8),
        lambda: replace(TOWN.plants[0], om_per_mwh=-5),
        lambda: IslandCosts(1, 1, 1, 1, diesel_per_kwh=-0.1),
        lambda: IslandCosts(1, 1, 1, 1, battery_om_per_kwh=-0.1),
        lambda: Fine("linear", -1),
        lambda: Battery(1, 1, cost_per_kwh=-1),
    ],
)
def test_a_negative_price_that_would_pay_for_burning_is_refused(make):
    with pytest.raises(InputError, match=r"must be (at least|above) 0"):
        make()
