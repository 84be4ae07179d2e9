"""Local search on the true cost, a day at a time."""

import math
from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats, Ints
from storagelab.core.jit import compiled_in_place
from storagelab.models.aging import WearPrices, calendar_cost, cycle_cost
from storagelab.models.battery import StepLimits, power_for
from storagelab.models.fines import StepFine, fine_for
from storagelab.models.rainflow import find_cycles
from storagelab.studies.dispatch.problem import BatteryProblem

PASSES = 3
# A day is left after this many trials, or after this many in a row that gain next to nothing.
TRIALS, PATIENCE = 2880, 600
WORTH_GOING_ON = 1e-5  # of the aging around that day


class _Steps(NamedTuple):
    """What each step may do, and what that costs."""

    load_kw: Floats
    buy: Floats
    sell: Floats
    least: Floats  # change of the state of charge
    most: Floats
    export_limit_kw: float
    fine: StepFine
    limits: StepLimits


@compiled_in_place
def _meter_cost(soc: Floats, first: int, last: int, steps: _Steps) -> float:
    """The fines and the energy bill of a stretch; infinite if it breaks a limit."""
    total = 0.0
    for step in range(np.uint64(first), np.uint64(last)):
        change = soc[step + np.uint64(1)] - soc[step]
        if not steps.least[step] - 1e-13 <= change <= steps.most[step] + 1e-13:
            return np.inf
        power = steps.load_kw[step] + power_for(change, steps.limits)
        price = steps.buy[step] if power > 0 else steps.sell[step]
        total += fine_for(power, steps.fine) + price * max(power, -steps.export_limit_kw)
    return total


@compiled_in_place
def _aging(soc: Floats, prices: WearPrices, scratch: Ints, known: Floats) -> float:
    """`calendar_cost` and `cycling_cost`, but `known` keeps the cycles that trials share."""
    cost = 0.0
    for k in range(find_cycles(soc, scratch)):
        start = np.uint64(scratch[0, k])
        a, b = soc[start], soc[np.uint64(scratch[1, k])]
        if known[start, 0] != a or known[start, 1] != b:
            known[start, 0], known[start, 1], known[start, 2] = a, b, cycle_cost(a, b, prices)
        cost += scratch[2, k] * known[start, 2]
    return calendar_cost(soc, prices) + cost / 2


@compiled_in_place
def _shift(soc: Floats, i: int, j: int, steps: _Steps, rng: np.random.Generator) -> float:
    """How far to move soc[i:j]: at random, or so that the step before or after meets a corner."""
    kind, before = rng.random(), soc[i] - soc[i - 1]
    least, most = steps.least[i - 1] - before, steps.most[i - 1] - before
    step, change, sign = i - 1, before, 1.0
    if j < len(soc):
        after = soc[j] - soc[j - 1]
        least, most = max(least, after - steps.most[j - 1]), min(most, after - steps.least[j - 1])
        if rng.random() < 0.5:
            step, change, sign = j - 1, after, -1.0
    if kind < 0.7:
        shift = (2 * rng.random() - 1) * 0.8 * math.exp(math.log(0.003) * rng.random())
    elif kind < 0.9:  # the battery rests
        shift = -sign * change
    else:  # the meter rests
        load = steps.load_kw[step]
        shift = -sign * (change + load * (steps.limits.gain if load < 0 else steps.limits.drain))
    return min(max(shift, least), most)


@compiled_in_place
def _move(
    soc: Floats, i: int, j: int, corridor: Floats, steps: _Steps, rng: np.random.Generator
) -> bool:
    """Shift soc[i:j], or cut its cycles. Says whether that changed anything."""
    floor, ceiling, shift, moved = 0.0, 1.0, 0.0, False
    if rng.random() < 0.85:
        shift = _shift(soc, i, j, steps, rng)
    else:
        after = soc[min(j, len(soc) - 1)]
        floor, ceiling = min(soc[i - 1], after), max(soc[i - 1], after)
    for k in range(i, j):
        level = min(max(min(max(soc[k] + shift, floor), ceiling), corridor[0, k]), corridor[1, k])
        moved |= abs(level - soc[k]) > 1e-12
        soc[k] = level
    return moved


@compiled_in_place
def _most_saved(old: Floats, new: Floats, i: int, j: int, rent: float) -> float:
    """The aging that a move of soc[i:j] can save, if that is plain without a count; else infinity.

    While every peak and valley stays, no cycle gets shallower. Only calendar aging can then fall,
    by at most the `rent` for each step and unit of charge.
    """
    if j == len(old):
        return np.inf
    rises, falls, lowered = old[i] > old[i - 1], old[i] < old[i - 1], 0.0
    for k in range(np.uint64(i), np.uint64(j)):
        onward = old[k + np.uint64(1)] - old[k]
        rises, falls = rises | (onward > 0), falls | (onward < 0)
        lowered += max(old[k] - new[k], 0.0)
    return np.inf if rises and falls else rent * lowered


@compiled_in_place
def _copy(source: Floats, target: Floats, first: int, last: int) -> None:
    for k in range(first, last):
        target[k] = source[k]


@compiled_in_place
def _search(
    soc: Floats,
    past: int,
    corridor: Floats,
    steps: _Steps,
    prices: WearPrices,
    rng: np.random.Generator,
    work: tuple[Floats, Floats, Ints, Floats, Ints],
) -> None:
    """Improve `soc` in place, after its `past` steps. `work` is two copies of it, and scratch.

    A trial's aging is counted on the days next to it alone, which keeps the time linear in the
    horizon. Cycles can be longer, so a day's changes stay only if they pay over two months around.
    A day is taken up again only if it or a neighbour has gained.
    """
    count, day = len(soc) - 1, int(prices.steps_per_day)
    (kept, before, scratch, known, due), doubling = work, math.log(day + 1)
    rent = prices.per_step * prices.k_sigma * math.exp(prices.k_sigma * (1 - prices.sigma_ref))
    for turn in range(PASSES):
        for midnight in range(past - past % day, count, day):
            if due[midnight // day + 1] < turn:
                continue
            first, last = max(midnight, past), min(midnight + day, count)
            a, b = max(midnight - day, 0), min(last + 2 * day, count)
            near, wide = soc[a : b + 1], soc[max(a - 30 * day, 0) : b + 30 * day + 1]
            start = _meter_cost(soc, first, b, steps) + _aging(wide, prices, scratch, known)
            aging, in_vain, gained = _aging(near, prices, scratch, known), 0, False
            for _ in range(TRIALS):
                in_vain += 1
                if in_vain > PATIENCE:
                    break
                i = first + 1 + int(rng.random() * (last - first))
                j = min(i + int(math.exp(doubling * rng.random())), count + 1)
                extra, end = np.inf, min(j, count)
                if _move(soc, i, j, corridor, steps, rng):
                    extra = _meter_cost(soc, i - 1, end, steps) - _meter_cost(
                        kept, i - 1, end, steps
                    )
                hopeful = extra < min(aging, _most_saved(kept, soc, i, j, rent))
                trial = _aging(near, prices, scratch, known) if hopeful else np.inf
                gain = aging - trial - extra
                if gain > 1e-9:
                    if gain > WORTH_GOING_ON * aging:
                        in_vain, gained = 0, True
                    aging = trial
                    _copy(soc, kept, i, j)
                else:
                    _copy(kept, soc, i, j)
            if _meter_cost(soc, first, b, steps) + _aging(wide, prices, scratch, known) > start:
                _copy(before, soc, a, b + 1)
            elif gained:
                for place in range(midnight // day, midnight // day + 3):
                    due[place] = turn + 1
            _copy(soc, before, a, b + 1)
            _copy(soc, kept, a, b + 1)


def polish(
    problem: BatteryProblem, soc: Floats, first: int = 0, past: int = 0, keep_end: bool = False
) -> Floats:
    """An improved copy of a feasible path. The same path always gives the same result.

    `soc` may cover a window that begins at the step `first`, of which `past` steps stay as they
    are. No peak that is charged rises above what the relaxation has chosen.
    """
    window, rates, hours = slice(first, first + len(soc) - 1), problem.billed, problem.step_hours
    load = problem.deviation_kw[window]
    lowest, highest = (power[window] for power in problem.power_range)
    peaks = rates.peaks_kw(load + problem.power_for(np.diff(soc)), first)
    room = rates.ceilings_kw(peaks, window) - load
    steps = _Steps(
        load.copy(),
        hours * rates.buy_per_kwh[window],
        hours * problem.sell_per_kwh[window],
        problem.change_for(lowest),
        problem.change_for(np.minimum(highest, room)),
        float(rates.export_limit_kw),
        problem.fine.tariff(hours),
        problem.limits,
    )
    corridor = np.array([edge[first : first + len(soc)] for edge in problem.corridor])
    if keep_end:
        corridor[:, -1] = soc[-1]
    better, cycles = soc.copy(), np.zeros((4, len(soc)), dtype=np.int64)
    due = np.zeros(len(soc) + 2, dtype=np.int64)  # the last pass in which each day is taken up
    work = soc.copy(), soc.copy(), cycles, np.full((len(soc), 3), np.nan), due
    _search(better, past, corridor, steps, problem.prices, np.random.default_rng(0), work)
    return better
