"""One window's genetic search, compiled: a fixed past, and a few hours to plan.

It is the search of `solve.genetic` with the operators of the dispatch study, written as one loop
because a year of control needs it thousands of times.
"""

from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats, Ints
from storagelab.core.jit import compiled, compiled_in_place
from storagelab.core.simd import (
    LANES,
    Lanes,
    Rows,
    first_lane,
    in_lanes,
    larger,
    smaller,
    spread,
    where,
)
from storagelab.models.aging import WearPrices, cycle_cost
from storagelab.models.battery import StepLimits
from storagelab.models.fines import StepFine, fine_for
from storagelab.models.rainflow import find_cycles
from storagelab.solve.genetic import GeneticSettings
from storagelab.studies.dispatch.operators import breed, draw_recipes

STOCK = 200  # generations' worth of recipes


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


@compiled_in_place
def first_generation(
    plans: Floats, outlook_kw: Floats, guess: Floats, rng: np.random.Generator
) -> None:
    """The `guess`, idling, and plans that each hold the outlook within a random band.

    With convex costs the best plan would have that form until the battery is full or empty.
    """
    lowest = highest = 0.0
    for step in range(len(guess)):
        lowest, highest = min(lowest, outlook_kw[step]), max(highest, outlook_kw[step])
        plans[0, step], plans[1, step] = guess[step], 0.0
    for row in range(2, len(plans)):
        a = lowest + (highest - lowest) * rng.random()
        b = lowest + (highest - lowest) * rng.random()
        low = min(a, b) if rng.random() < 0.7 else lowest
        high = max(a, b) if rng.random() < 0.7 else highest
        for step, expected in enumerate(outlook_kw):
            plans[row, step] = min(max(expected, low), high) - expected


def recipes_for(settings: GeneticSettings, horizon: int, rng: np.random.Generator) -> Floats:
    """A stock of recipes, from which each generation of each window takes a run at random.

    To draw a child's recipe takes longer than to breed and to score it.
    """
    count, _, crossover, mutation, *_ = settings.plain
    return draw_recipes(STOCK * count, (count, 1, horizon), crossover, mutation, rng)


@compiled_in_place
def _sort(
    plans: Floats, costs: Floats, into: tuple[Floats, Floats], work: tuple[Floats, Ints]
) -> None:
    """Put plans and costs `into` two arrays, best first. Of equals, the earlier stays ahead.

    A plan's place is the number of cheaper ones. To count them takes no branch, unlike any sort.
    The plans are parents and as many children, so their number is even.
    """
    (cheaper, equals), count = work, len(plans)
    for block in range(len(costs) // LANES):
        own, number = in_lanes(costs)[block], spread(0.0)
        for other in range(count // 2):  # two at a time, since each sum waits for the last
            number += (costs[2 * other] < own) + (costs[2 * other + 1] < own)
        in_lanes(cheaper)[block] = number
    for k in range(count):
        equals[k] = 0
    for k in range(count):
        first = np.uint64(cheaper[k])
        place = np.uint64(first + np.uint64(equals[first]))
        equals[first] += 1
        into[1][place] = costs[k]
        for step in range(plans.shape[2]):
            into[0][place, 0, step] = plans[k, 0, step]


@compiled
def search(
    window: Window,
    guess: Floats,
    terms: Terms,
    settings: tuple,
    recipes: Floats,
    rng: np.random.Generator,
) -> tuple[Floats, float]:
    """The best plan found, and its cost. `settings` are the fields of a `GeneticSettings`."""
    count, generations, _, _, tolerance, patience = settings
    horizon, rated = len(guess), np.full(1, terms.limits.power_kw)
    room = -(-2 * count // LANES) * LANES
    # Parents and then children; each generation is sorted from one of the two into the other.
    plans, costs = np.zeros((2, 2 * count, 1, horizon)), np.full((2, room), np.inf)
    work, best = (np.empty(room), np.empty(room, np.int64)), np.empty(generations)
    now = 0
    for generation in range(generations):
        children = plans[now, count:]
        rows = children.reshape(count, horizon)
        if generation:
            first = int(rng.random() * (len(recipes) - count))
            breed(plans[now], children, recipes[first:], window.outlook_kw, rated)
        else:
            first_generation(rows, window.outlook_kw, guess, rng)
        score(rows, costs[now, count:], window, terms)
        _sort(plans[now], costs[now], (plans[1 - now], costs[1 - now]), work)
        now = 1 - now
        best[generation] = costs[now, 0]
        if generation >= patience:
            earlier = best[generation - patience]
            if earlier - best[generation] < tolerance * earlier:
                break
    return plans[now, 0, 0], costs[now, 0]
