"""A battery on a tariff in the terms of other tools. Each gives a power in kW for every step."""

from typing import Any

import numpy as np

from benchmarks.networks import empty_network
from storagelab.core.checks import Floats, Ints
from storagelab.core.errors import SolveError
from storagelab.models.battery import follow
from storagelab.solve.highs_lp import Matrix
from storagelab.studies.dispatch.problem import BatteryProblem
from storagelab.studies.planning.metered import Metered


def peer_cost(problem: BatteryProblem, power_kw: Floats) -> float:
    """Bill and aging of a peer's schedule, cut back to the battery's limits."""
    power = power_kw.copy()
    follow(power, np.full(len(power) + 1, problem.battery.initial_soc), problem.limits)
    return problem.settle(power).total_cost


def _either(lp: Matrix, flows: Ints, most: Any, others: Ints, others_most: Any) -> Ints:
    """A binary for each step, which allows the sum of the `flows` or that of the `others`."""
    first = lp.variables(flows.shape[1:], 1)
    lp.constrain(-np.inf, 0, (-most, first), *((1, flow) for flow in flows))
    lp.constrain(-np.inf, others_most, (others_most, first), *((1, flow) for flow in others))
    return first


def segment_programme(
    problem: BatteryProblem, segments: int, method: str = "simplex", nodes: int = 10**6
) -> Floats:
    """The linear programme of Xu et al. (2018) in HiGHS, with calendar aging as a rent on charge.

    Each of the equal segments prices its discharge at the rise of the cycle cost over its depth.
    Where the bill is not convex, binaries choose between buying and selling, and between charging
    and discharging. The search for them ends within 0.1% of the saving, or after so many `nodes`.
    """
    battery, limits, rates, aging = problem.battery, problem.limits, problem.billed, problem.aging
    steps, hours, kwh = len(problem.deviation_kw), problem.step_hours, battery.energy_kwh
    depth = np.linspace(0, limits.high - limits.low, segments + 1)
    per_kwh = np.diff(problem.prices.per_stress * aging.depth_stress(depth)) / (depth[1] * kwh)
    rent = aging.k_sigma * problem.prices.per_step / kwh
    into, out_of, size = limits.gain * kwh, limits.drain * kwh, kwh * depth[1]

    lp, shape = Matrix(), (segments, steps)
    stored = lp.variables((segments, steps + 1), size, rent)
    charge = lp.variables(shape, battery.power_kw)
    discharge = lp.variables(shape, battery.power_kw, out_of * per_kwh[:, None])
    bought = lp.variables((steps,), np.inf, hours * rates.buy_per_kwh)
    sold = lp.variables((steps,), np.inf, -hours * rates.sell_per_kwh)
    lp.constrain(
        0, 0, (1, stored[:, 1:]), (-1, stored[:, :-1]), (-into, charge), (out_of, discharge)
    )
    start = kwh * (battery.initial_soc - limits.low)
    lp.constrain(start, start, *((1, level[:1]) for level in stored))
    for flows in (charge, discharge):
        lp.constrain(0, battery.power_kw, *((1, flow) for flow in flows))
    terms = [(-1, flow) for flow in charge] + [(1, flow) for flow in discharge]
    lp.constrain(problem.deviation_kw, problem.deviation_kw, (1, bought), (-1, sold), *terms)
    if rates.demand_per_kw.any():
        peak = lp.variables(rates.demand_per_kw.shape, np.inf, rates.demand_per_kw)
        lp.constrain(-np.inf, 0, (1, bought), (-1, peak[rates.month]))
    if problem.final_soc is not None:
        end = kwh * (problem.final_soc - limits.low)
        lp.constrain(end, end, *((1, level[-1:]) for level in stored))

    kw, resale = battery.power_kw, rates.sell_per_kwh > rates.buy_per_kwh
    most_in, most_out = ((kw + sign * problem.deviation_kw[resale]).clip(0) for sign in (1, -1))
    negative = np.minimum(rates.buy_per_kwh, rates.sell_per_kwh) < 0
    buying = _either(lp, bought[None, resale], most_in, sold[None, resale], most_out)
    charging = _either(lp, charge[:, negative], kw, discharge[:, negative], kw)
    solver, binaries = lp.highs(), np.append(buying, charging).astype(np.int32)
    if len(binaries):
        solver.changeColsIntegrality(len(binaries), binaries, np.ones(len(binaries), np.uint8))
        idle = rates.bill(problem.deviation_kw, hours) - rates.fixed.sum()
        solver.changeObjectiveOffset(-idle - (steps + 1) * rent * start)
        solver.setOptionValue("mip_rel_gap", 1e-3)
        solver.setOptionValue("mip_max_nodes", nodes)
    else:
        solver.setOptionValue("solver", method)
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus())
    if status not in ("Optimal", "Solution limit reached"):
        raise SolveError(f"HiGHS reports {status}")
    soc = np.array(solver.getSolution().col_value)[stored].sum(axis=0) / kwh
    return problem.power_for(np.diff(soc).round(10))


def sizing_programme(
    metered: Metered, cost_per_kwh: float, cost_per_kw: float, years: float
) -> tuple[float, float]:
    """kWh and kW by one linear programme, as REopt sizes: with foresight and a fixed life.

    Efficiency, usable range and interest are the defaults of `size_battery`.
    """
    (load, rates, hours, _), each_way = metered, 0.9**0.5
    yearly, lp, steps = 0.07 / (1 - 1.07**-years), Matrix(), load.shape
    kwh, kw = lp.variables((2, 1), np.inf, yearly * np.array([[cost_per_kwh], [cost_per_kw]]))
    stored, charge, discharge = lp.variables((3, *steps), np.inf)
    bought = lp.variables(steps, np.inf, hours * rates.buy_per_kwh)
    sold = lp.variables(steps, np.inf, -hours * rates.sell_per_kwh)
    peak = lp.variables(rates.demand_per_kw.shape, np.inf, rates.demand_per_kw)
    flows = (-hours * each_way, charge), (hours / each_way, discharge)
    lp.constrain(0, 0, (1, stored), (-1, np.roll(stored, 1)), *flows)
    lp.constrain(load, load, (1, bought), (-1, sold), (-1, charge), (1, discharge))
    lp.constrain(-np.inf, 0, (1, stored), (-0.8, kwh))
    lp.constrain(-np.inf, 0, (1, charge), (1, discharge), (-1, kw))
    lp.constrain(-np.inf, 0, (1, bought), (-1, peak[rates.month]))
    (solver := lp.highs()).run()
    if (status := solver.modelStatusToString(solver.getModelStatus())) != "Optimal":
        raise SolveError(f"HiGHS reports {status}")
    values = solver.getSolution().col_value
    return values[kwh[0]], values[kw[0]]


def pypsa_trading(problem: BatteryProblem) -> Floats:
    """PyPSA's `StorageUnit` against a market, as it comes: it knows no aging."""
    battery, limits = problem.battery, problem.limits
    network = empty_network(len(problem.deviation_kw))
    network.add("Bus", "meter")
    market: Any = {"p_min_pu": -1, "marginal_cost": problem.billed.buy_per_kwh}
    network.add("Generator", "market", bus="meter", p_nom=battery.power_kw, **market)
    network.add(
        "StorageUnit",
        "battery",
        bus="meter",
        p_nom=battery.power_kw,
        max_hours=(limits.high - limits.low) * battery.energy_kwh / battery.power_kw,
        efficiency_store=battery.charge_efficiency,
        efficiency_dispatch=battery.discharge_efficiency,
        state_of_charge_initial=(battery.initial_soc - limits.low) * battery.energy_kwh,
    )
    options = {"output_flag": False, "parallel": "off"}
    ending = network.optimize(
        solver_options=options, include_objective_constant=False, progress=False
    )
    if ending[0] != "ok":
        raise SolveError(f"PyPSA reports {ending}")
    soc = limits.low + network.storage_units_t.state_of_charge["battery"] / battery.energy_kwh
    return problem.power_for(np.diff(soc, prepend=battery.initial_soc).round(10))


def sam_trading(problem: BatteryProblem) -> Floats:
    """SAM's automated dispatch in front of the meter, with its own cycle cost, for a year of hours.

    Its cell has other losses than ours, so we follow its state of charge and not its power.
    """
    from PySAM import Battery, BatteryTools

    battery, limits, prices = problem.battery, problem.limits, problem.billed.buy_per_kwh
    model = Battery.default("StandaloneBatterySingleOwner")
    BatteryTools.battery_model_sizing(model, battery.power_kw, battery.energy_kwh, 500)
    inputs = {
        "analysis_period": 1,
        "system_use_lifetime_output": 0,
        "batt_replacement_option": 0,
        "batt_dispatch_choice": 0,
        "batt_dispatch_auto_can_gridcharge": 1,
        "batt_cycle_cost_choice": 0,
        "batt_initial_SOC": 100 * battery.initial_soc,
        "batt_minimum_SOC": 100 * limits.low,
        "batt_maximum_SOC": 100 * limits.high,
        "om_batt_replacement_cost": [battery.cost_per_kwh],
        "forecast_price_signal_model": 0,
        "ppa_multiplier_model": 1,
        "ppa_price_input": [prices.mean()],
        "dispatch_factors_ts": (prices / prices.mean()).tolist(),
    }
    for name, value in inputs.items():
        model.value(name, value)
    model.execute()
    soc = np.array(model.Outputs.batt_SOC) / 100
    power = problem.power_for(np.diff(soc, prepend=battery.initial_soc))
    # Its fading capacity moves the state of charge a little at rest, which is no cycle.
    return np.where(np.abs(model.Outputs.batt_power) > 1e-3 * battery.power_kw, power, 0)


def sam_look_behind(problem: BatteryProblem, dispatch_choice: int) -> Floats:
    """SAM's dispatch behind the meter, which takes yesterday for today, on a year of hours.

    It is given the prices of each step and the monthly demand charge. We follow its power.
    """
    from PySAM import Battery, BatteryTools

    battery, limits, rates = problem.battery, problem.limits, problem.billed
    load, year = problem.deviation_kw[:8760], slice(8760)
    model = Battery.default("CustomGenerationBatteryCommercial")
    BatteryTools.battery_model_sizing(model, battery.power_kw, battery.energy_kwh, 500)
    inputs = {
        "analysis_period": 1,
        "system_use_lifetime_output": 0,
        "batt_replacement_option": 0,
        "load": load.clip(0).tolist(),
        "gen": (-load).clip(0).tolist(),
        "crit_load": [0] * 8760,
        "batt_dispatch_choice": dispatch_choice,
        "batt_dispatch_load_forecast_choice": 1,
        "batt_dispatch_wf_forecast_choice": 1,
        "batt_dispatch_auto_can_gridcharge": 1,
        "batt_dispatch_auto_can_charge": 1,
        "batt_cycle_cost_choice": 0,
        "batt_initial_SOC": 100 * battery.initial_soc,
        "batt_minimum_SOC": 100 * limits.low,
        "batt_maximum_SOC": 100 * limits.high,
        "om_batt_replacement_cost": [battery.cost_per_kwh],
        "ur_metering_option": 2,
        "ur_en_ts_buy_rate": 1,
        "ur_en_ts_sell_rate": 1,
        "ur_ts_buy_rate": rates.buy_per_kwh[year].tolist(),
        "ur_ts_sell_rate": rates.sell_per_kwh[year].tolist(),
        "ur_dc_enable": 1,
        "ur_dc_flat_mat": [[month, 1, 1e38, rates.demand_per_kw[month]] for month in range(12)],
        "ur_dc_tou_mat": [[1, 1, 1e38, 0]],
        "ur_dc_sched_weekday": [[1] * 24] * 12,
        "ur_dc_sched_weekend": [[1] * 24] * 12,
    }
    for name, value in inputs.items():
        model.value(name, value)
    model.execute()
    return np.append(
        -np.array(model.Outputs.batt_power), np.zeros(len(problem.deviation_kw) - 8760)
    )
