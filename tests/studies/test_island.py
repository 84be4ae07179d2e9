"""Island sizing against hand calculation, the programme as printed, GLPK and PyPSA."""

import shutil
import weakref
from dataclasses import replace

import numpy as np
import pytest
from benchmarks.island import pypsa_island

from island.experiments import Experiment
from storagelab import InputError, SolveError
from storagelab.inputs.params import load_params
from storagelab.solve.solvers import solve_model
from storagelab.studies.island.operation import audit, run_scenario
from storagelab.studies.island.problem import FORBIDDEN, Design, IslandCosts, Scenarios, StoreLimits
from storagelab.studies.island.programme import island_programme, programme_design
from storagelab.studies.island.sizing import IslandSizer, run_island, size_island
from tests import ROOT

CHEAP = IslandCosts(2.905, 11.61, 2.12, 34)


def weather(rng, count=2, hours=48):
    """Spells of wind with calms between, and a load that is now and then zero."""
    spells = np.sin(np.arange(hours) / rng.uniform(1, 5) + rng.uniform(0, 6, (count, 1)))
    generation = np.maximum(3 + 5 * spells + rng.normal(0, 2, (count, hours)), 0)
    return generation, np.maximum(rng.normal(3.5, 1.5, (count, hours)), 0)


def random_limits(rng):
    some = rng.random(5) < 0.25
    return StoreLimits(
        min_mwh=8.0 * some[0],
        max_mwh=12 if some[1] else None,
        min_mw=1.5 * some[2],
        max_mw=2 if some[3] else None,
        min_level_mwh=2.0 * some[4],
        minimums_if_built=rng.random() < 0.5,
    )


def random_costs(rng, hours=48):
    prices = rng.uniform([3, 5, 1, 20], [40, 80, 15, 90])
    return IslandCosts(
        *prices,
        battery_om_per_kwh=rng.choice([0, 0.003, 0.03, 0.3], p=[0.3, 0.3, 0.3, 0.1]),
        hydro_mile=rng.choice([0, 5, 15, 30]),
        battery_round_trip=rng.choice([0.8, 0.95, 1]),
    ).for_hours(hours)


def check(plan, exact, gap):
    assert plan.lower_bound <= exact * (1 + 1e-6)
    assert plan.total_cost >= exact * (1 - 1e-6)
    assert 0 <= plan.gap <= gap * (1 + 1e-6)


def test_two_hours_by_hand():
    # 2 MW of surplus stores 1.8 MWh and returns 1.62, which leaves 0.38 MWh to diesel.
    costs = IslandCosts(0.01, 0.02, 9, 9, 0.03, line_per_kw_mile_year=1e-4, battery_round_trip=0.81)
    plan = size_island([4, 0], [2, 2], costs)
    assert plan.design == pytest.approx((1.8, 1.8, 0, 0, 2, 2), abs=1e-3)
    assert plan.total_cost == pytest.approx(1.8 * 30 + 2 * 3 + 1.62 * 30 + 0.38 * 250, rel=1e-5)


@pytest.mark.parametrize("seed", range(40))
def test_against_the_programme_with_fixed_costs_and_limits(seed):
    rng = np.random.default_rng(seed)
    case, costs, chance = weather(rng), random_costs(rng), rng.dirichlet([2, 2])
    if seed % 2:
        fixed = rng.uniform(0, 2e5, 2)
        costs = replace(costs, battery_fixed_per_year=fixed[0], hydro_fixed_per_year=fixed[1])
    if seed % 4 > 1:
        costs = replace(costs, battery_limits=random_limits(rng), hydro_limits=random_limits(rng))
    exact = solve_model(island_programme(*case, costs, chance), gap=1e-8)
    for gap in (1e-3, 1e-6):
        check(size_island(*case, costs, gap=gap, probabilities=chance), exact, gap)


def test_shared_cuts_stay_valid_across_prices():
    rng = np.random.default_rng(0)
    case = weather(rng)
    sizer, kinds = IslandSizer(*case), set()
    for _ in range(12):
        costs = IslandCosts(*rng.uniform([3, 5, 1, 20], [40, 80, 15, 90])).for_hours(48)
        plan = sizer.size(costs)
        check(plan, solve_model(island_programme(*case, costs)), 1e-3)
        kinds.add((plan.battery_mwh > 0, plan.hydro_mwh > 0))
    assert {(True, True), (False, True)} <= kinds


def test_a_sizer_frees_its_memory_without_waiting_for_the_garbage_collector():
    case = weather(np.random.default_rng(0))
    size_island(*case, CHEAP.for_hours(48))  # compiling leaves cycles of its own
    sizer = IslandSizer(*case)
    sizer.size(CHEAP.for_hours(48))
    alive = weakref.ref(sizer)
    del sizer
    assert alive() is None


@pytest.mark.parametrize("seed", range(3))
def test_against_pypsa(seed):
    pytest.importorskip("pypsa")
    rng = np.random.default_rng(seed)
    case = *weather(rng), IslandCosts(12, 12, 3, 50, hydro_mile=5 + 10 * seed).for_hours(48)
    check(size_island(*case, gap=1e-5), pypsa_island(*case), 1e-5)


@pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")
def test_glpk_solves_the_programme_too():
    case = (
        *weather(np.random.default_rng(1), 1),
        replace(CHEAP, hydro_fixed_per_year=1e4).for_hours(48),
    )
    model = island_programme(*case)
    exact = solve_model(model, "glpk")
    check(size_island(*case), exact, 1e-3)
    assert run_island(*case, programme_design(model)).total_cost == pytest.approx(exact, rel=1e-4)


def test_solver_failures_name_their_cause(monkeypatch):
    model = island_programme([4, 0], [2, 2], CHEAP)
    model.U[1, 0].fix(3)
    with pytest.raises(SolveError, match="infeasible"):
        solve_model(model)
    with pytest.raises(InputError, match="highs, glpk"):
        solve_model(model, "cplex")
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="conda install"):
        solve_model(model, "glpk")


def test_every_cut_touches_its_own_point_and_lies_under_the_others():
    rng = np.random.default_rng(2)
    (generation,), (demand,) = weather(rng, 1, 200)
    generation, demand = generation.round(), demand.round()  # ties are the hard case
    points = (rng.integers(0, 5, (150, 6)) * [4, 1, 8, 1, 2, 1]).astype(float)
    flows = np.empty((10, 200))
    cuts = [run_scenario(generation, demand, x, CHEAP.running, 1e-6, flows) for x in points]
    costs = np.array([cut.cost for cut in cuts])
    planes = np.array([cut.intercept + points @ cut.slope for cut in cuts])
    assert (planes <= costs * (1 + 1e-9)).all()
    assert planes.diagonal() == pytest.approx(costs, rel=2e-6)
    without_flows = [run_scenario(generation, demand, x, CHEAP.running, 1e-6).cost for x in points]
    assert without_flows == pytest.approx(costs, rel=1e-12)


@pytest.mark.parametrize("scale", [1e-4, 1e3])
def test_the_size_of_the_island_does_not_matter(scale):
    generation, demand = weather(np.random.default_rng(3))
    costs = CHEAP.for_hours(48)
    usual = size_island(generation, demand, costs, gap=1e-5).total_cost
    scaled = size_island(scale * generation, scale * demand, costs, gap=1e-5).total_cost
    assert scaled == pytest.approx(scale * usual, rel=2e-5)


@pytest.mark.parametrize(
    ("generation", "demand", "cost"),
    [([0, 0], [1, 2], 750), ([1, 2], [0, 0], 0), ([0], [0], 0), ([5], [1], 250)],
)
def test_islands_where_nothing_pays(generation, demand, cost):
    plan = size_island(generation, demand, CHEAP)
    assert plan.total_cost == pytest.approx(cost)
    assert plan.design == pytest.approx([0] * 6)


def test_free_capacity_is_reported_as_far_as_it_is_used():
    free = IslandCosts(0, 0, 0, 0, 0, line_per_kw_mile_year=0, battery_round_trip=1)
    plan = size_island([4, 0], [2, 2], replace(free, hydro_limits=FORBIDDEN))
    assert plan.total_cost == pytest.approx(0, abs=1e-6)
    assert plan.design == pytest.approx((2, 2, 0, 0, 2, 2))


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"dump_mw": 1}, "balance at the generation"),
        ({"diesel_mw": 1}, "balance at the demand"),
        ({"level_mwh": 1}, "store's balance"),
        ({"charge_mw": 0.5, "discharge_mw": 0.5}, "charging while discharging"),
    ],
)
def test_the_audit_finds_a_spoilt_operation(changes, rule):
    costs, design = replace(CHEAP, battery_round_trip=1, hydro_round_trip=1), Design(*[9.0] * 6)
    run = run_island([4, 0], [2, 2], costs, design).operation
    spoilt = replace(run, **{name: getattr(run, name) + x for name, x in changes.items()})
    with pytest.raises(SolveError, match=rule):
        audit(spoilt, Scenarios.checked([4, 0], [2, 2]), design, costs)


@pytest.mark.parametrize(
    ("name", "rule"), [("battery_mwh", "energy"), ("battery_mw", "power"), ("line2_mw", "line")]
)
def test_the_audit_finds_a_broken_limit(name, rule):
    design = Design(9, 9, 0, 0, 9, 9)
    run = run_island([4, 0], [2, 2], CHEAP, design).operation
    with pytest.raises(SolveError, match=rule):
        audit(run, Scenarios.checked([4, 0], [2, 2]), design._replace(**{name: 1}), CHEAP)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: size_island([1, np.nan], [1, 1], CHEAP), r"generation_mw\[1\] is nan"),
        (lambda: size_island([1, 1], [1, -1], CHEAP), r"demand_mw\[0, 1\] is -1"),
        (lambda: size_island([1, 1], [1, 1, 1], CHEAP), "shape"),
        (lambda: size_island([], [], CHEAP), "empty"),
        (lambda: size_island([1], [1], CHEAP, gap=0), "gap"),
        (lambda: size_island([1], [1], CHEAP, probabilities=[0.5]), "add up"),
        (lambda: size_island([1], [1], (1, 1, 1, 1)), "IslandCosts"),
        (lambda: run_island([1], [1], CHEAP, Design(-1, 0, 0, 0, 0, 0)), "negative"),
        (lambda: IslandCosts(-1, 1, 1, 1), "battery_per_kwh_year"),
        (lambda: IslandCosts(1, 1, 1, 1, hydro_mile=31), "hydro_mile"),
        (lambda: IslandCosts(1, 1, 1, 1, hydro_round_trip=85), "hydro_round_trip"),
        (lambda: StoreLimits(min_mwh=5, max_mwh=4), "max_mwh"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_the_island_without_stores_by_hand():
    """Half the hours have wind, for which 2 MW of line pay; the rest burn diesel."""
    params = load_params(path=ROOT / "params.yaml")
    experiment = Experiment(params.island)
    instances = experiment.instances(0.003, [5, 25])
    table = experiment.without_stores(np.array([[4.0, 0]]), np.array([[2.0, 2]]), instances)
    assert table.iloc[:, :4].to_records(index=False).tolist() == instances
    assert set(table.built) == {"none"}
    assert table.total.tolist() == pytest.approx([2000 * 30 + 2000 * 4380 * 0.25] * 30, rel=1e-4)


@pytest.mark.parametrize("hours", [1, 7, 8, 9, 43])
def test_two_stores_meet_their_bound_however_the_hours_fall_into_stretches(hours):
    rng = np.random.default_rng(hours)
    generation, demand = rng.uniform(0, 8, hours), rng.uniform(2, 4, hours)
    sizes, flows = np.array([30, 2, 50, 1.5, 5, 3.5]), np.empty((10, hours))
    cut = run_scenario(generation, demand, sizes, CHEAP.running, 1e-7, flows)
    assert cut.intercept + cut.slope @ sizes == pytest.approx(cut.cost, rel=1e-6, abs=1e-4)


def test_the_programmes_stores_are_numbered_as_in_the_thesis():
    model = island_programme([4, 0], [2, 2], IslandCosts(0.01, 0.02, 9, 9, line_per_kw_mile_year=0))
    solve_model(model)
    assert (model.E[1].value, model.E[2].value) == pytest.approx((2 * 0.95**0.5, 0))


def gale(seed, hours=100):
    """Far too much wind, and diesel so dear that the best design burns next to none."""
    rng = np.random.default_rng(seed)
    spells = rng.random((2, hours // 4)) ** 2 * (rng.random((2, hours // 4)) > 0.2)
    spells[:, 0] = 1
    demand = (4 + np.sin(np.arange(hours) * np.pi / 12)) * rng.uniform(0.9, 1.1, (2, hours))
    prices = np.array([24.35, 97.3, 3.06, 49]) * rng.choice([0.1, 0.3, 1, 3], 4)
    costs = IslandCosts(*prices, diesel_per_kwh=15).for_hours(hours)
    return rng.choice([20, 80, 400]) * spells.repeat(4, axis=1), demand, costs


@pytest.mark.parametrize("seed", [11, 18, 19, 21, 30, 33, 36, 38])
def test_dear_diesel_and_far_too_much_wind_against_the_programme(seed):
    check(size_island(*gale(seed)), solve_model(island_programme(*gale(seed))), 1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_simplex_method_alone_against_the_programme(seed, monkeypatch):
    monkeypatch.setattr("storagelab.studies.island.operation.THETA_LIMITS", ())
    rng = np.random.default_rng(seed)
    case, costs = weather(rng), CHEAP.for_hours(48)
    model = island_programme(*case, costs)
    exact = solve_model(model)
    both = Design(*(size or 1e-6 for size in programme_design(model)))
    assert run_island(*case, costs, both).total_cost == pytest.approx(exact, rel=1e-5)
    check(size_island(*case, costs), exact, 1e-3)
