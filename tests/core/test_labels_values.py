"""Right values for labelled input, by hand or by an independent route."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import storagelab as sl
from storagelab import InputError
from storagelab.models.forecast import rolling_forecast
from storagelab.solve.solvers import solve_model
from storagelab.studies.community.sizing import size_from_forecast
from storagelab.studies.community.step_times import best_step_hours
from storagelab.studies.grid.sizing import averaged
from storagelab.studies.island.programme import island_programme
from storagelab.studies.island.sizing import run_island
from tests import FIXTURES

DAY = pd.read_csv(FIXTURES / "library_15min.csv", index_col=0, parse_dates=True)
COSTS = sl.IslandCosts(20, 20, 5, 50).for_hours(24)
BATTERY, FINE = sl.Battery(100, 50), sl.Fine("quadratic", 0.01)
CASE33 = sl.read_feeder("case33")


def timed(values, step="15min", start="2024-01-15", tz=None):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=step, tz=tz), float)


def test_an_island_in_quarter_hours():
    plan = sl.size_island(DAY.generation_mw, DAY.demand_mw, COSTS)
    assert plan.hydro_mwh == pytest.approx(18.6, rel=0.015)
    assert plan.operation.level_mwh[1].max() == pytest.approx(plan.hydro_mwh)
    assert repr(plan.operation) == "Operation(1 scenarios of 24 hours)"
    again = run_island(DAY.generation_mw, DAY.demand_mw, COSTS, plan.design)
    assert again.total_cost == pytest.approx(plan.total_cost, rel=1e-3)
    hourly = DAY.resample("h").mean()
    for table in (hourly, hourly.reset_index()):
        frames = table[["generation_mw"]], table[["demand_mw"]]
        assert sl.size_island(*frames, COSTS, gap=1e-6).hydro_mwh == pytest.approx(18.6, abs=0.05)
    with pytest.raises(InputError, match=r"same period.*2024-01-15.*2024-04-24"):
        sl.size_island(DAY.generation_mw, DAY.demand_mw.shift(100, freq="D"), COSTS)
    with pytest.raises(InputError, match="steps of 15 min, but demand_mw of 1 h"):
        sl.size_island(DAY.generation_mw, hourly.demand_mw, COSTS)


@pytest.mark.parametrize("step", ["15min", "3h"])
def test_an_island_with_limits_equals_its_programme_at_any_step(step):
    table = DAY.resample(step).mean()
    limits = sl.StoreLimits(max_mwh=8, min_level_mwh=1), sl.StoreLimits(min_mwh=2)
    costs = replace(COSTS, hydro_limits=limits[0], battery_limits=limits[1])
    model = island_programme(table.generation_mw, table.demand_mw, costs)
    solve_model(model, "highs")
    plan = sl.size_island(table.generation_mw, table.demand_mw, costs)
    assert plan.total_cost == pytest.approx(pyo.value(model.cost), rel=1e-3)
    assert plan.hydro_mwh == pytest.approx(8, rel=1e-3)


def test_scenarios_may_be_different_years():
    years = [timed(k * DAY.generation_mw.to_numpy(), start=f"202{k}") for k in (1, 2)]
    demand = DAY.demand_mw.to_numpy()
    plain = sl.size_island(np.array(years), demand, COSTS, step_hours=0.25)
    assert sl.size_island(years, demand, COSTS).total_cost == plain.total_cost


def test_a_table_of_days_by_hours_holds_one_scenario_a_day():
    hourly = DAY.resample("h").mean()
    wind, demand = np.outer([1, 0.9, 1.2], hourly.generation_mw), hourly.demand_mw.to_numpy()
    expected = sl.size_island(wind, demand, COSTS).total_cost
    for hours in (range(24), range(1, 25), hourly.index.time):
        days = pd.DataFrame(wind, pd.date_range("2024", periods=3), hours)
        for same in (days, days.T):
            assert sl.size_island(same, demand, COSTS).total_cost == expected
    many = pd.DataFrame(np.ones((24, 30)), hourly.index.strftime("%d/%m/%Y %H:%M"))
    with pytest.raises(InputError, match="cannot all be read as times"):
        sl.size_island(many, many, COSTS)


def test_aging_and_a_schedule_in_quarter_hours():
    assert sl.aging_cost(DAY.soc, BATTERY).calendar == pytest.approx(21.6, abs=0.05)
    plan = sl.schedule_battery(DAY.deviation_kw.to_period(), BATTERY, FINE)
    assert plan.total_cost == pytest.approx(136, abs=0.5)
    assert BATTERY.soc(timed([40, 40])) == pytest.approx([0.5, 0.595, 0.69])


@pytest.mark.parametrize(("start", "hours"), [("2024-03-31", 23), ("2024-10-27", 25)])
def test_a_day_on_which_the_clocks_change(start, hours):
    power = timed(np.ones(hours), "h", start, "Europe/Rome")
    for same in (power, power.set_axis(power.index.astype(str))):
        assert BATTERY.soc(same)[-1] == pytest.approx(0.5 + hours * 0.0095)
    with pytest.raises(InputError, match="clocks"):
        BATTERY.soc(power.tz_localize(None))


def test_steps_that_only_the_labels_tell():
    days = pd.Series([0.5, 0.5], pd.date_range("2024", periods=2).date)
    assert BATTERY.soc(days)[-1] == pytest.approx(0.5 + 24 * 0.0095)
    assert BATTERY.soc(timed([40]))[-1] == pytest.approx(0.595)
    minutes = pd.Series([40, 40], [0, 15])
    assert BATTERY.soc(minutes, 0.25)[-1] == pytest.approx(0.69)
    with pytest.raises(InputError, match="numbered 0 and then 15"):
        BATTERY.soc(minutes)
    with pytest.raises(InputError, match="not 15 min later"):
        BATTERY.soc(timed(np.ones(8)).to_period()[::4])


def test_cycles_of_unsorted_times():
    soc = timed(np.interp(np.arange(51), np.arange(0, 51, 10), [0.2, 0.8] * 3))
    shuffled = soc.sample(frac=1, random_state=0)
    cycles = sl.count_cycles(shuffled)
    assert cycles["count"].sum() == 2.5
    assert shuffled.index[cycles.start].tolist() == soc.index[:50:10].tolist()


@pytest.mark.parametrize(("step", "count"), [("h", 24), ("15min", 96), ("5min", 288)])
def test_a_community_at_any_step(step, count):
    net_kwh = timed(np.repeat([0, 4 * 24 / count], count // 2), step)  # 4 kW from noon on
    days = pd.DataFrame(
        [net_kwh.to_numpy()] * 2, pd.date_range("2024", periods=2), net_kwh.index.time
    )
    for same in (net_kwh, days, days.T):
        battery = sl.size_community_storage(same, 1)
        assert (battery.swing_kwh, battery.power_kw) == pytest.approx((24, 2))
    assert size_from_forecast(net_kwh, net_kwh, 1).swing_kwh == pytest.approx(24)
    assert best_step_hours(net_kwh, 2, ["all"]) == {"all": [0, 12, 24]}
    with pytest.raises(InputError, match="same period"):
        size_from_forecast(net_kwh, net_kwh.shift(1, freq="D"), 1)
    with pytest.raises(InputError, match="one series"):
        sl.size_community_storage(pd.DataFrame({"a": net_kwh, "b": net_kwh}), 1)


def test_the_forecast_needs_hours_from_midnight():
    with pytest.raises(InputError, match="steps of 1 h, not 15 min"):
        rolling_forecast(timed(np.ones(960)))
    with pytest.raises(InputError, match="starts at"):
        rolling_forecast(timed(np.ones(240), "h", "2024-01-15 06:00"))


def test_a_feeder_from_shuffled_tables():
    buses = pd.DataFrame({"bus": CASE33.buses, "p": CASE33.p_kw, "q": CASE33.q_kvar})
    lines = pd.DataFrame({n: getattr(CASE33, n) for n in ("from_bus", "to_bus", "r_ohm", "x_ohm")})
    some, others = (lines.sample(frac=1, random_state=n) for n in (0, 1))
    turned, by_bus = buses[::-1], buses.set_index("bus").sample(frac=1, random_state=0)
    for numbers, loads in ((buses.bus, turned), (turned.bus, turned), (buses.bus, by_bus)):
        branches = some.from_bus, others.to_bus, others.r_ohm, some.x_ohm
        feeder = sl.Feeder(numbers, loads.p, loads.q, *branches, CASE33.base_kv, slack_bus=1)
        loss = sl.power_flow(feeder, feeder.p_kw, feeder.q_kvar).loss_kw[0]
        assert loss == pytest.approx(202.7, abs=0.05)  # Baran and Wu (1989)
    expected = sl.centrality(CASE33, "closeness", "1/X")
    assert sl.centrality(feeder, "closeness", 1 / others.x_ohm).tolist() == pytest.approx(
        expected.tolist()
    )
    with pytest.raises(InputError, match="do not tell the branches"):
        sl.centrality(CASE33, "closeness", 1 / others.x_ohm)


def test_numbers_that_may_be_positions_or_buses_are_refused():
    feeder = sl.Feeder([0, 2, 1], [0, 0, 0], [0, 0, 0], [0, 2], [2, 1], [1, 1], [1, 1], 10)
    loads = pd.Series([0, 100, 0])
    with pytest.raises(InputError, match="positions or bus labels"):
        sl.power_flow(feeder, loads, [0, 0, 0])
    flow = sl.power_flow(feeder, loads.rename_axis("bus"), [0, 0, 0])
    assert flow.flow_kw[0] == pytest.approx([100, 100], rel=0.01)


@pytest.mark.parametrize("volts", [230, 400, 12_660])
def test_volts_are_not_taken_for_kv(volts):
    with pytest.raises(InputError, match=f"In kV that is {volts / 1000:g}"):
        replace(CASE33, base_kv=volts)


def test_a_slack_voltage_in_kv_and_a_mask_are_named():
    with pytest.raises(InputError, match=r"slack_pu.*not 12.66"):
        sl.power_flow(CASE33, CASE33.p_kw, CASE33.q_kvar, slack_pu=12.66)
    with pytest.raises(InputError, match=r"soc\[1\] is masked"):
        sl.count_cycles(np.ma.masked_equal([0.2, -999, 0.8], -999))
    with pytest.raises(InputError, match="nan at 2024-01-15 00:15"):
        sl.count_cycles(timed([0.2, None, 0.8]))


def test_a_grid_in_quarter_hours_by_hand():
    grid, rules = sl.Grid(["town"], [], []), sl.GridRules({"ideal": sl.Store(2, 3, 0, 1)})
    wind, load = timed(np.repeat([20, 0], 48)), timed(np.full(96, 10))
    plan = sl.size_grid(grid, [(wind, load)], rules, gap=1e-4)
    assert plan.design.energy_mwh.sum() == pytest.approx(120, rel=1e-3)  # 10 MW for 12 hours
    assert plan.total_cost == pytest.approx(120 * 2000 + 10 * 3000, rel=1e-3)
    assert plan.operation.level_mwh.max() == pytest.approx(120, rel=1e-3)
    half = replace(rules, stores={"ideal": sl.Store(2, 3, 0, 1, max_mwh=60)})
    capped = sl.size_grid(grid, [(wind, load)], half).design
    assert capped.energy_mwh.sum() == pytest.approx(60, rel=3e-3)
    run = sl.run_grid(grid, wind, load, rules, averaged([capped, plan.design], [0]))
    assert run.cost_parts["unserved"] == pytest.approx(30 * 10_000 * 365, rel=1e-2)


def test_starts_lead_times_and_ramps_in_quarter_hours():
    nothing, rules = sl.GridDesign(np.zeros((0, 1)), np.zeros((0, 1)), []), sl.GridRules({})
    coal = sl.Unit("town", 10, 20, min_mw=2, start_cost=50, lead_hours=1, no_load_per_hour=30)
    load = timed(np.repeat([8, 0, 8], [8, 32, 8]))

    def run(plant):
        grid = sl.Grid(["town"], [], [plant])
        plan = sl.run_grid(grid, 0 * load, load, rules, nothing, gap=0)
        costs = plan.operation.costs(grid, rules)
        assert plan.total_cost == pytest.approx(sum(costs.values()) * 8760 / 12)
        return plan.operation, costs

    operation, costs = run(coal)
    assert operation.idle.sum() == 4
    assert (costs["starts"], costs["plants"]) == pytest.approx((50, 32 * 20 + 5 * 30))
    assert abs(np.diff(run(replace(coal, ramp_mw=8))[0].output_mw)).max() == pytest.approx(2)
    with pytest.raises(InputError, match=r"ramps by 1 MW in a step of 0.25 hours"):
        run(replace(coal, ramp_mw=4))
    with pytest.raises(InputError, match=r"lead_hours .* steps of 2 hours"):
        sl.run_grid(sl.Grid(["town"], [], [coal]), [[0]], [[1]], rules, nothing, step_hours=2)
