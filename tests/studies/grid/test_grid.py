from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest

from sardinia.experiments import summary
from storagelab import InputError, SolveError
from storagelab.solve.solvers import solve_model
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.dispatch import Dispatch
from storagelab.studies.grid.network import Grid, Unit
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.programme import grid_programme, programme_design
from storagelab.studies.grid.rolling import audit, run_grid
from storagelab.studies.grid.rules import COMMITMENTS, GridRules, Store
from storagelab.studies.grid.sizing import (
    GridSizer,
    averaged,
    relaxed_cost,
    relaxed_sizing,
    size_grid,
)

STORES = {"battery": Store(5, 20, 0.003, 0.95, 900, 300), "hydro": Store(3, 30, 0, 0.8, 900, 300)}
COAL = Unit("town", 200, 20, min_mw=60, start_cost=500, lead_hours=2)
TOWN = Grid(["town"], [], [COAL])
NOTHING = GridDesign(np.zeros((0, 1)), np.zeros((0, 1)), np.zeros(0))


def instance(seed, hours=10):
    """Three nodes in a ring, two slow plants and a quick one, and every kind of rule in turn."""
    rng = np.random.default_rng(seed)
    plants = [
        Unit("a", 90, 20, 30, 45, rng.uniform(0, 900), 2, 40 * (seed % 2)),
        Unit("b", 50, 30, 15, None, rng.uniform(0, 300), seed % 4),
        Unit("c", 15, 60, ramp_mw=8),
    ]
    lines = [(*ends, rng.uniform(5, 40)) for ends in ("ab", "bc", "ca")]
    rules = GridRules(STORES, 400, 1, [0, 150][seed // 3 % 2], COMMITMENTS[seed % 3], seed % 5 > 0)
    rules = replace(rules, burning=True)  # as printed; test_no_burning.py has the ban
    gusts = np.repeat(rng.random(hours) < 0.5, 3)[:hours] * rng.uniform(0.7, 1, hours)
    period = Period(np.outer([0, 40, 130], gusts), rng.uniform(10, 50, (3, hours)))
    return Grid("abc", lines, plants), period, rules


def some_design(seed):
    rng = np.random.default_rng(seed)
    return GridDesign(rng.uniform(0, 30, (2, 3)), rng.uniform(0, 8, (2, 3)), rng.uniform(20, 60, 3))


def rule_out(monkeypatch, method):
    """Make the barrier method give up, or make it an error to fall back on cuts."""
    if method == "barrier":
        monkeypatch.setattr("storagelab.studies.grid.barrier.MAX_STEPS", 0)
    else:
        monkeypatch.setattr(GridSizer, "_by_benders", None)


@pytest.mark.parametrize("without", ["barrier", "cuts"])
@pytest.mark.parametrize("seed", range(6))
def test_sizing_against_the_programme(seed, without, monkeypatch):
    rule_out(monkeypatch, without)
    grid, period, rules = instance(seed)
    plan = size_grid(grid, [period], rules, gap=1e-4)
    model = grid_programme(grid, *period, rules)
    best = solve_model(model)
    assert plan.lower_bound <= best * (1 + 1e-6)
    assert best <= plan.total_cost * (1 + 1e-6)
    assert relaxed_cost(grid, [period], rules, programme_design(model, grid)) <= best * (1 + 1e-6)
    assert plan.relaxed_cost <= plan.lower_bound * 1.00011
    if rules.commitment == "held on":
        assert plan.total_cost == pytest.approx(best, rel=1e-4)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    assert solve_model(model) <= plan.relaxed_cost * (1 + 1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_one_window_is_the_programme_with_fixed_sizes(seed):
    (grid, period, rules), design = instance(seed, 14), some_design(seed)
    plan = run_grid(grid, *period, rules, design, gap=0)
    best = solve_model(grid_programme(grid, *period, rules, design))
    assert sum(plan.operation.costs(grid, rules).values()) == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("seed", [0, 1, 3, 7])
def test_windows_that_see_the_end_lose_nothing_at_their_seams(seed):
    (grid, period, rules), design = instance(seed, 14), some_design(seed)
    once, hourly = (run_grid(grid, *period, rules, design, kept_hours=k, gap=0) for k in (14, 1))
    assert hourly.total_cost == pytest.approx(once.total_cost, rel=1e-6)


@pytest.mark.parametrize("sites", [0, 1, 2])
def test_the_cap_on_sites_against_the_programme(sites):
    grid, period, rules = instance(11)
    free = size_grid(grid, [period], rules)
    rules = replace(rules, max_sites=sites)
    plan = size_grid(grid, [period], rules, gap=1e-4)
    best = solve_model(grid_programme(grid, *period, rules))
    assert np.count_nonzero(plan.design.power_mw) <= sites < np.count_nonzero(free.design.power_mw)
    assert plan.lower_bound <= best * (1 + 1e-6)
    assert plan.total_cost == pytest.approx(best, rel=1e-4)


def test_without_a_dump_load_a_store_is_bought_to_burn_the_surplus():
    period = Period(np.full((1, 4), 85.0), np.full((1, 4), 100.0))
    rules = GridRules({"hydro": Store(3, 49, 0, 0.64)}, commitment="held on")
    assert not size_grid(TOWN, [period], rules).design.power_mw.any()
    printed = solve_model(grid_programme(TOWN, *period, replace(rules, dump_per_mwh=None)))
    assert printed == pytest.approx(49_000 * 45 / (1 / 0.8 - 0.8) + 8760 * 60 * 20)
    rules = replace(rules, dump_per_mwh=1e4, burning=True)
    plan = size_grid(TOWN, [period], rules, gap=1e-5)
    assert plan.total_cost == pytest.approx(printed, rel=1e-5)
    found = summary(TOWN, rules, period, plan)
    assert found["simultaneous_loss_gwh"] == pytest.approx(45 * 8.76, rel=1e-3)
    assert found["from_stores_gwh"] == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize("nodes", ["ab", "ba"])
def test_of_two_equal_sites_the_first_listed_is_built(nodes):
    grid, rules = Grid(nodes, [("a", "b", 0)], []), GridRules({"hydro": Store(3, 49, 0, 1)})
    plan = size_grid(grid, [([[4, 0], [4, 0]], np.full((2, 2), 2))], rules)
    assert plan.design.energy_mwh[0] == pytest.approx([4, 0])


def test_of_equal_operations_the_one_that_stores_early_and_falls_short_late_is_taken():
    grid, rules = Grid("a", [], []), GridRules({"hydro": Store(3, 49, 0, 1)})
    design = GridDesign(np.array([[5.0]]), np.array([[5.0]]), np.zeros(0))
    run = run_grid(grid, [[9, 9, 9, 0, 0, 0]], [[4] * 6], rules, design).operation
    assert run.level_mwh[0, 0] == pytest.approx([5, 5, 5, 1, 0, 0])
    assert run.unserved_mw[0] == pytest.approx([0, 0, 0, 0, 3, 4])


def test_a_start_under_way_crosses_the_seam():
    wind = [[100, 100, 100, 100, 100, 0, 0, 0]]
    plan = run_grid(TOWN, wind, [[100] * 8], GridRules({}), NOTHING, planned_hours=8, kept_hours=4)
    assert plan.operation.started[0].tolist() == [0, 0, 0, 1, 0, 0, 0, 0]
    assert plan.operation.output_mw[0] == pytest.approx([0, 0, 0, 0, 0, 100, 100, 100])
    assert plan.total_cost == pytest.approx((500 + 300 * 20) * 8760 / 8)


def test_a_short_window_is_surprised_by_the_lead_time():
    wind = [[100, 100, 0, 0, 0, 0]]
    plan = run_grid(TOWN, wind, [[100] * 6], GridRules({}), NOTHING, planned_hours=3, kept_hours=3)
    assert not plan.operation.unserved_mw.any()  # it sees the calm in its last hour
    wind = [[100, 100, 100, 0, 0, 0]]
    plan = run_grid(TOWN, wind, [[100] * 6], GridRules({}), NOTHING, planned_hours=3, kept_hours=3)
    assert plan.operation.unserved_mw[0] == pytest.approx([0, 0, 0, 100, 100, 0])


def test_as_printed_a_plant_idles_for_nothing():
    rules = GridRules({}, dump_per_mwh=None, commitment="printed")
    run = run_grid(TOWN, [[0, 100, 0]], [[100] * 3], rules, NOTHING).operation
    assert run.output_mw[0] == pytest.approx([100, 0, 100])
    assert run.on.all()


def test_a_failed_window_stops_the_run():
    rules, wind = GridRules({}, dump_per_mwh=None), [[0, 0, 0, 0, 0, 120]]
    with pytest.raises(SolveError, match=r"window from hour 4 failed.*nowhere to go"):
        run_grid(TOWN, wind, [[100] * 6], rules, NOTHING, planned_hours=2, kept_hours=2)


def test_sizing_for_two_periods_beats_the_mean_of_their_designs():
    grid, period, rules = instance(2, 16)
    periods = [period.part(slice(6)), period.part(slice(6, None))]
    joint = size_grid(grid, periods, rules)
    mean = averaged([size_grid(grid, [one], rules).design for one in periods], [0, 0])
    assert joint.total_cost < relaxed_cost(grid, periods, rules, mean)
    assert joint.total_cost == pytest.approx(relaxed_cost(grid, periods, rules, joint.design))
    design, bound = relaxed_sizing(grid, periods, rules, gap=1e-4)
    assert bound <= relaxed_cost(grid, periods, rules, design) <= 1.0001 * bound


@pytest.mark.parametrize("seed", range(30))
def test_the_barrier_method_finds_the_relaxed_optimum_of_the_programme(seed, monkeypatch):
    """Which technology pays varies, so trying the cheaper one alone both succeeds and fails."""
    rule_out(monkeypatch, "cuts")
    grid, period, rules = instance(seed, 1 + seed % 4 * 5)
    rng = np.random.default_rng(seed)
    stores = {
        name: Store(*rng.uniform([1, 5, 0, 0.3], [30, 60, 0.03, 1]), max_mw=[40, 500][seed % 2])
        for name in ["one", "other", "third"][: 1 + seed % 7 % 3]
    }
    rules = replace(rules, stores=stores)
    found = GridSizer(grid, [period], rules, 1e-5).minimise()
    model = grid_programme(grid, *period, rules)
    # For whole units this says the same as (3.3). It is the form that `Dispatch` relaxes.
    model.one_switch.deactivate()
    model.starts_from_off = pyo.Constraint(
        model.G, model.T, rule=lambda m, g, t: m.y[g, t] + (m.x[g, t - 1] if t else 1) <= 1
    )
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    best = solve_model(model)
    assert found.lower_bound <= best * (1 + 1e-8)
    assert found.cost == pytest.approx(best, rel=1e-6)
    design = GridDesign.from_sizes(found.point, grid)
    assert relaxed_cost(grid, [period], rules, design) == pytest.approx(best, rel=1e-6)


def test_a_long_period_is_sized_as_the_programme_is():
    grid, period, rules = instance(11, 150)
    plan = size_grid(grid, [period], rules, gap=1e-4)
    best = solve_model(grid_programme(grid, *period, rules))
    assert plan.lower_bound <= best * (1 + 1e-6)
    assert plan.total_cost == pytest.approx(best, rel=1e-4)


def test_cuts_lie_under_the_cost_everywhere():
    grid, period, rules = instance(3)
    dispatch, designs = Dispatch(grid, rules, period, cyclic=True), list(map(some_design, range(8)))
    designs[0] = GridDesign.from_sizes(0 * designs[0].sizes, grid)
    cuts = [dispatch.cut(design) for design in designs]
    for cut in cuts:
        for design, other in zip(designs, cuts, strict=True):
            assert cut.intercept + cut.slope @ design.sizes <= other.cost + 1e-6


def test_averaging_by_hand():
    months = [
        GridDesign(np.array([[4, 0], [300, 200]]), np.array([[2, 0], [50, 9]]), np.array([1, 8])),
        GridDesign(np.array([[0, 0], [100, 0]]), np.array([[0, 0], [30, 0]]), np.array([0, 2])),
    ]
    assert averaged(months, [0, 100], 1).sizes.tolist() == [2, 0, 200, 0, 1, 0, 40, 0, 0, 5]
    assert averaged(months, [0, 100], max_sites=1).energy_mwh.tolist() == [[0, 0], [200, 0]]


@pytest.mark.parametrize(
    ("spoil", "rule"),
    [
        (lambda c: c["run"].unserved_mw.__iadd__(1), "a node's balance"),
        (lambda c: c["run"].level_mwh.__imul__(0.5), "a store's balance"),
        (lambda c: c["design"].line_mw.__imul__(0.5), "a line's capacity"),
        (lambda c: c["design"].energy_mwh.__imul__(0.5), "a store's energy"),
        (lambda c: c["design"].power_mw.__imul__(0.5), "a store's power"),
        (lambda c: c.update(rules=replace(c["rules"], dump_per_mwh=None)), "ban on dumping"),
        (lambda c: c.update(rules=replace(c["rules"], commitment="held on")), "always on"),
        (lambda c: c["run"].on.__imul__(0), "a unit's limits"),
        (lambda c: c["run"].started.__imul__(0), "the count of starts"),
        (lambda c: c.update(grid=with_plants(c["grid"], lead_hours=3)), "a lead time"),
        (lambda c: c.update(grid=with_plants(c["grid"], min_mw=0, ramp_mw=1)), "a ramp"),
    ],
)
def test_the_audit_finds_each_breach(spoil, rule):
    (grid, period, rules), design = instance(0, 24), some_design(0)
    run = run_grid(grid, *period, rules, design).operation
    case = {"grid": grid, "rules": rules, "period": period, "design": design, "run": run}
    spoil(case)
    with pytest.raises(SolveError, match=rule):
        audit(**case)


def with_plants(grid, **changes):
    return replace(grid, plants=[replace(plant, **changes) for plant in grid.plants])


def test_a_grid_with_no_plant_and_no_load():
    grid = Grid("ab", [("a", "b", 10)], [])
    plan = size_grid(grid, [([[9, 0], [0, 0]], np.zeros((2, 2)))], GridRules(STORES))
    assert plan.total_cost == 0
    assert not plan.design.sizes.any()


HOUR = [[0]], [[1]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Grid("aa", [], []), "a is listed twice"),
        (lambda: Grid("ab", [("a", "c", 1)], []), "line 1 names the node c"),
        (lambda: Grid("ab", [("a", "a", 1)], []), "joins a to itself"),
        (lambda: replace(COAL, min_mw=300), "town: min_mw must be at most 200"),
        (lambda: replace(COAL, ramp_mw=10), "to reach min_mw"),
        (lambda: replace(COAL, lead_hours=1.5), "whole number"),
        (lambda: Store(1, 1, 0, 85), "round_trip"),
        (lambda: GridRules({}, commitment="free"), "commitment must be one of"),
        (lambda: GridRules([STORES["hydro"]]), "stores must map"),
        (lambda: size_grid(TOWN, [], GridRules({})), "one or more pairs"),
        (lambda: size_grid(TOWN, [HOUR], GridRules({}, dump_per_mwh=None)), "a high price"),
        (lambda: size_grid(TOWN, [([[1, 2]], [[1]])], GridRules({})), r"\(1 nodes, hours\)"),
        (lambda: size_grid(TOWN, [([[-1]], [[1]])], GridRules({})), "negative at town in hour 0"),
        (lambda: run_grid(TOWN, *HOUR, GridRules(STORES), NOTHING), "energy_mwh must be"),
        (lambda: run_grid(TOWN, *HOUR, GridRules({}), NOTHING, kept_hours=72), "at most 48"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize(("wind", "beyond"), [(85, 0), (10, 0), (30, 20)])
def test_only_what_is_dumped_beyond_the_wind_is_priced(wind, beyond):
    """The plant gives 60 MW at least, so a load below that leaves a surplus that is not wind."""
    rules = GridRules({}, commitment="held on", beyond_wind_per_mwh=100)
    load = 60 - beyond
    plan = run_grid(TOWN, [[wind] * 30], [[load] * 30], rules, NOTHING)
    assert plan.operation.dump_mw == pytest.approx(wind + beyond)
    assert plan.cost_parts["dump"] == pytest.approx(100 * beyond * 8760)


@pytest.mark.parametrize(("seed", "burning"), [(2, True), (2, False), (8, True)])
def test_a_price_beyond_the_wind_against_the_programme(seed, burning):
    grid, period, rules = instance(seed, 8)
    period = period._replace(load_mw=period.load_mw / 2.2)  # often below the plants' minimum
    usual = replace(rules, burning=burning)
    rules, design = replace(usual, beyond_wind_per_mwh=300), some_design(seed)
    best = solve_model(grid_programme(grid, *period, rules, design))
    run = run_grid(grid, *period, rules, design, gap=0).operation
    assert sum(run.costs(grid, rules).values()) == pytest.approx(best, rel=1e-5)
    best = solve_model(grid_programme(grid, *period, rules))
    plan = size_grid(grid, [period], rules, gap=1e-4)
    assert plan.lower_bound * (1 - 1e-6) <= best <= plan.total_cost * (1 + 1e-6)
    assert size_grid(grid, [period], usual).lower_bound < 0.99 * plan.lower_bound
    if burning:
        assert plan.total_cost == pytest.approx(best, rel=1e-4)


def test_a_price_beyond_the_wind_needs_a_dump_load():
    with pytest.raises(InputError, match="needs a dump load"):
        GridRules({}, dump_per_mwh=None, beyond_wind_per_mwh=1)
