"""The best schedule on a bill with tiers, ratchets, minimums or credit, by Dantzig and Wolfe.

The battery problem is solved at plain prices, several times over. A small programme mixes those
schedules, month by month, so that the whole bill is least, and its duals are the next prices. Any
prices also give a lower bound.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from storagelab.core.checks import Floats
from storagelab.models.aging import aging_cost
from storagelab.studies.dispatch.problem import BatteryProblem, Schedule
from storagelab.studies.dispatch.rates import Rates
from storagelab.studies.dispatch.schedule import along, best_schedule
from storagelab.studies.planning.bill_model import BillModel, solve
from storagelab.studies.planning.billing import Billing

MOST_ROUNDS = 16
CLOSE = 2e-3  # of the saving
STEADY = 0.3  # the share of the best prices so far in the next, which keeps them from swinging


def _aging_by_month(problem: BatteryProblem, soc: Floats) -> list[float]:
    edges = np.flatnonzero(np.diff(problem.billed.month, prepend=-1, append=-1))
    battery, hours, model = problem.battery, problem.step_hours, problem.aging
    return [
        aging_cost(soc[a : b + 1], battery, step_hours=hours, model=model).total
        for a, b in pairwise(edges)
    ]


def _mix(problem: BatteryProblem, model: BillModel, plans: list[Schedule]) -> tuple[Floats, Floats]:
    """The best weights (months, plans), and the prices of the quantities at that mix."""
    lp, x, bill = model.programme()
    parts = np.array([model.quantities(plan.power_kw) for plan in plans])
    aging = np.array([_aging_by_month(problem, plan.soc) for plan in plans])
    weights = [[lp.addVariable() for _ in plans] for _ in range(model.months)]
    rows = []
    for month, own in enumerate(weights):
        lp.addConstr(lp.qsum(own) == 1)
        bill = bill + lp.qsum(
            cost * weight for cost, weight in zip(aging[:, month], own, strict=True)
        )
        for n in (n for n in model.priced if model.belongs[month, n]):
            mixed = lp.qsum(
                part * weight for part, weight in zip(parts[:, month, n], own, strict=True)
            )
            rows.append(
                (n, lp.addConstr(x[n] - mixed >= 0 if n in model.peak else x[n] - mixed == 0))
            )
    solve(lp, bill)
    prices = np.zeros(len(x))
    for n, row in rows:
        prices[n] += lp.constrDual(row)
    return np.array([lp.vals(own) for own in weights]), prices


def _mixed_schedule(problem: BatteryProblem, plans: list[Schedule], weights: Floats) -> Schedule:
    """It follows the mixed charge, and makes up a jump between two months as the peaks allow."""
    rates, (lowest, highest), load = problem.billed, problem.power_range, problem.deviation_kw
    each = weights[rates.month].T
    aim = (each * [plan.soc[1:] for plan in plans]).sum(axis=0)
    power = (each * [plan.power_kw for plan in plans]).sum(axis=0)
    room = np.maximum(rates.ceilings_kw(rates.peaks_kw(load + power), slice(None)) - load, power)
    least, most = problem.change_for(lowest), problem.change_for(np.minimum(highest, room))
    soc, (low, high) = np.full(len(aim) + 1, float(problem.battery.initial_soc)), problem.corridor
    for step, level in enumerate(aim):
        level = min(max(level, soc[step] + least[step]), soc[step] + most[step])
        soc[step + 1] = min(max(level, low[step + 1]), high[step + 1])
    return along(problem, soc)


def best_on_bill(problem: BatteryProblem, rates: Billing) -> tuple[Schedule, Rates]:
    """The best schedule found, with its bound, and plain rates that lead to one like it."""
    if rates.is_linear:
        return best_schedule(problem), rates
    idle = problem.settle(np.zeros(len(problem.deviation_kw)))
    best = idle
    if not problem.may_rest:
        first = rates.at_prices(rates.buy_per_kwh, rates.sell_per_kwh, rates.demand_per_kw)
        best = problem.settle(best_schedule(replace(problem, rates=first)).power_kw)
    plans, bound, model = [best], -np.inf, BillModel(problem, rates, best.power_kw)
    prices = best_prices = _mix(problem, model, plans)[1]
    for _ in range(MOST_ROUNDS):
        plain = best_schedule(replace(problem, rates=model.rates_at(prices)))
        beyond = model.least_beyond(prices)
        if beyond + plain.lower_bound > bound:
            bound, best_prices, best_rates = (
                beyond + plain.lower_bound,
                prices,
                model.rates_at(prices),
            )
        within_reach = beyond + model.flattery + plain.total_cost
        plans.append(problem.settle(plain.power_kw))
        mixed = _mixed_schedule(problem, plans, _mix(problem, model, plans)[0])
        best = min(best, plans[-1], mixed, key=lambda plan: plan.total_cost)
        if best.total_cost - within_reach <= CLOSE * abs(idle.total_cost - best.total_cost) + 1e-9:
            break
        model = BillModel(problem, rates, best.power_kw)
        prices = STEADY * best_prices + (1 - STEADY) * _mix(problem, model, plans)[1]
    return replace(best, lower_bound=bound), best_rates
