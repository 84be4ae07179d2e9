"""One window's genetic search, compiled: a fixed past, and a few hours to plan.

It is the search of `solve.genetic` with the operators of the dispatch study, written as one loop
because a year of control needs it thousands of times.
"""

from typing import NamedTuple

import numpy as np

from storagelab.checks import Floats
from storagelab.jit import compiled, compiled_in_place
from storagelab.models.aging import WearPrices, cycle_cost
from storagelab.models.battery import StepLimits
from storagelab.models.fines import StepFine, fine_for
from storagelab.models.rainflow import find_cycles
from storagelab.simd import LANES, Lanes, Rows, first_lane, in_lanes, larger, smaller, spread, where
from storagelab.studies.dispatch.operators import breed


class Terms(NamedTuple):
    """The battery and the fine, for compiled code."""

    limits: StepLimits
    prices: WearPrices
    tariff: StepFine


class Window(NamedTuple):
    """The past, reduced to what a plan can still change, and the deviations expected."""

    outlook_kw: Floats
    path: Floats  # the past's open reversals, and its last state of charge
    closed_cost: float  # of the past's full cycles
    area: float  # under the past's state of charge
    steps: int  # past and planned
    plans: Floats  # room for a plan in each lane, and then its cost
    stack: Floats  # and for its open reversals


@compiled
def open_window(past_soc: Floats, outlook_kw: Floats, prices: WearPrices) -> Window:
    """A full cycle stays closed whatever follows it, so it is priced once and taken out."""
    steps = len(past_soc) - 1 + len(outlook_kw)
    path, found = np.empty(steps + 1), np.empty((4, steps + 1), dtype=np.int64)
    kept, closed = 0, 0.0
    for k in range(find_cycles(past_soc, found)):
        if found[2, k] == 2:
            closed += cycle_cost(past_soc[found[0, k]], past_soc[found[1, k]], prices)
        else:
            path[kept] = past_soc[found[0, k]]
            kept += 1
    path[kept] = past_soc[-1]
    area = past_soc.sum() - (past_soc[0] + past_soc[-1]) / 2
    plans, stack = np.empty((len(outlook_kw) + 1, LANES)), np.empty((steps + 4, LANES))
    return Window(outlook_kw, path[: kept + 1], closed, area, steps, plans, stack)


@compiled_in_place
def _close_cycles(stack: Rows, depth: int, soc: Lanes, prices: WearPrices) -> Lanes:
    """One more point of a rainflow count, and the cost of the cycles that it closes.

    The stack has the latest reversal first, at most `depth` of them, and NaN beyond. A swing
    closes once it lies within both of its neighbours.
    """
    onward, cost = (soc - stack[0]) * (stack[0] - stack[1]) >= 0, spread(0.0)
    for place in range(depth, 0, -1):
        stack[place] = where(onward, stack[place], stack[place - 1])
    stack[0] = soc
    while True:
        swing = abs(stack[1] - stack[2])
        closes = (swing <= abs(soc - stack[1])) * (swing <= abs(stack[2] - stack[3]))
        if first_lane(closes) < 0:
            return cost
        cost += where(closes, cycle_cost(stack[1], stack[2], prices), 0.0)
        for place in range(1, depth + 1):
            stack[place] = where(closes, stack[place + 2], stack[place])


@compiled_in_place
def _score_lanes(window: Window, terms: Terms) -> None:
    (limits, prices, tariff), past, horizon = terms, len(window.path), len(window.outlook_kw)
    plans, stack = in_lanes(window.plans), in_lanes(window.stack)
    for place in range(past + horizon + 2):
        stack[place] = window.path[past - 1 - place] if place < past else np.nan
    soc, cost, area = stack[0], spread(window.closed_cost), spread(window.area)
    for step in range(horizon):
        kw = smaller(larger(plans[step], -limits.power_kw), limits.power_kw)
        rate = where(kw > 0, limits.gain, limits.drain)
        level = smaller(larger(soc + kw * rate, limits.low), limits.high)
        plans[step] = kw = where(level == soc + kw * rate, kw, (level - soc) / rate)
        cost += fine_for(window.outlook_kw[step] + kw, tariff)
        cost += _close_cycles(stack, past + step, level, prices)
        area, soc = area + (soc + level) / 2, level
    for place in range(past + horizon - 1):  # what stays open counts as half cycles
        there = stack[place + 1] == stack[place + 1]
        if first_lane(there) < 0:
            break
        cost += where(there, cycle_cost(stack[place], stack[place + 1], prices), 0.0) / 2
    stress = np.exp(prices.k_sigma * (area / window.steps - prices.sigma_ref))
    plans[horizon] = cost + window.steps * prices.per_step * stress


@compiled_in_place
def score(plans: Floats, costs: Floats, window: Window, terms: Terms) -> None:
    """Cut each plan (a row) back to the limits; its cost is its fines plus the window's aging."""
    count, horizon = plans.shape
    for first in range(0, count, LANES):
        for step in range(horizon):
            for k in range(LANES):
                window.plans[step, k] = plans[np.uint64(min(first + k, count - 1)), step]
        _score_lanes(window, terms)
        for k in range(min(LANES, count - first)):
            row = np.uint64(first + k)
            costs[row] = window.plans[horizon, k]
            for step in range(horizon):
                plans[row, step] = window.plans[step, k]


@compiled
def first_generation(
    plans: Floats, outlook_kw: Floats, guess: Floats, rng: np.random.Generator
) -> None:
    """The `guess`, idling, and plans that each hold the outlook within a random band.

    With convex costs the best plan would have that form until the battery is full or empty.
    """
    lowest, highest = min(outlook_kw.min(), 0.0), max(outlook_kw.max(), 0.0)
    for row in range(2, len(plans)):
        a, b = rng.uniform(lowest, highest), rng.uniform(lowest, highest)
        low = min(a, b) if rng.random() < 0.7 else lowest
        high = max(a, b) if rng.random() < 0.7 else highest
        for step, expected in enumerate(outlook_kw):
            plans[row, step] = min(max(expected, low), high) - expected
    plans[0], plans[1] = guess, 0.0


@compiled
def search(
    window: Window, guess: Floats, terms: Terms, settings: tuple, rng: np.random.Generator
) -> tuple[Floats, float]:
    """The best plan found, and its cost. `settings` are the fields of a `GeneticSettings`."""
    count, generations, crossover, mutation, tolerance, patience = settings
    horizon, rated = len(guess), np.full(1, terms.limits.power_kw)
    plans, costs = np.empty((count, horizon)), np.full(count, np.inf)
    ranked, best = np.empty((count, 1, horizon)), np.empty(generations)
    order, children = np.arange(count).astype(np.uint64), np.empty((count, 1, horizon))
    new_plans, new_costs = children.reshape(count, horizon), np.empty(count)
    one = np.uint64(1)  # unsigned, which spares numba the check for a negative index
    first_generation(new_plans, window.outlook_kw, guess, rng)
    for generation in range(generations):
        if generation:
            breed(ranked, children, window.outlook_kw, rated, crossover, mutation, rng)
        score(new_plans, new_costs, window, terms)
        for child in range(count):  # a child that beats the worst survivor takes its place
            cost, slot, place = new_costs[child], order[count - 1], np.uint64(count - 1)
            if cost < costs[place]:
                while place and cost < costs[place - one]:
                    order[place], costs[place] = order[place - one], costs[place - one]
                    place -= one
                order[place], costs[place] = slot, cost
                for step in range(horizon):
                    plans[slot, step] = new_plans[child, step]
        for rank in range(count):
            for step in range(horizon):
                ranked[rank, 0, step] = plans[order[rank], step]
        best[generation] = costs[0]
        if generation >= patience:
            earlier = best[generation - patience]
            if earlier - best[generation] < tolerance * earlier:
                break
    return plans[order[0]].copy(), costs[0]
