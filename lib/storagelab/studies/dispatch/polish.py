"""Local search on the true cost, a day at a time."""

import numpy as np

from storagelab.checks import Floats, Ints
from storagelab.jit import compiled_in_place
from storagelab.models.aging import WearPrices, calendar_cost, cycling_cost
from storagelab.models.battery import StepLimits, power_for
from storagelab.models.fines import Tariff, fine_for
from storagelab.studies.dispatch.problem import BatteryProblem

TRIALS_PER_STEP = 120
PASSES = 3


@compiled_in_place
def _fines(soc: Floats, deviation: Floats, limits: StepLimits, tariff: Tariff) -> float:
    """The fines along a stretch; infinite if it needs more power than the battery has."""
    total = 0.0
    for step in range(len(deviation)):
        power = power_for(soc[step + 1] - soc[step], limits)
        if abs(power) > limits.power_kw * (1 + 1e-10):
            return np.inf
        total += fine_for(deviation[step] + power, tariff)
    return total


@compiled_in_place
def _aging(soc: Floats, prices: WearPrices, scratch: Ints) -> float:
    return calendar_cost(soc, prices) + cycling_cost(soc, prices, scratch)


@compiled_in_place
def _move(soc: Floats, i: int, j: int, low: Floats, high: Floats, rng: np.random.Generator) -> None:
    """Change soc[i:j] at random: shift it, idle the step before or after it, or cut its cycles."""
    kind, after = rng.random(), soc[min(j, len(soc) - 1)]
    floor, ceiling, shift = 0.0, 1.0, 0.0
    if kind < 0.7:
        shift = (2 * rng.random() - 1) * 0.3 * 0.01 ** rng.random()
    elif kind < 0.8:
        shift = soc[i - 1] - soc[i]
    elif kind < 0.9:
        shift = after - soc[j - 1]
    else:
        floor, ceiling = min(soc[i - 1], after), max(soc[i - 1], after)
    for k in range(i, j):
        soc[k] = min(max(min(max(soc[k] + shift, floor), ceiling), low[k]), high[k])


@compiled_in_place
def _copy(source: Floats, target: Floats, first: int, last: int) -> None:
    for k in range(first, last):
        target[k] = source[k]


@compiled_in_place
def _search(
    soc: Floats,
    deviation: Floats,
    low: Floats,
    high: Floats,
    limits: StepLimits,
    prices: WearPrices,
    tariff: Tariff,
    rng: np.random.Generator,
    work: tuple[Floats, Floats, Ints],
) -> None:
    """Improve `soc` in place. `work` is two copies of it, and scratch for `cycling_cost`.

    A trial's aging is counted on the days next to it alone, which keeps the time linear in the
    horizon. Cycles can be longer, so a day's changes stay only if they pay over two months around.
    """
    steps, day = len(deviation), int(prices.steps_per_day)
    kept, before, scratch = work
    for _ in range(PASSES):
        for first in range(0, steps, day):
            last = min(first + day, steps)
            a, b = max(first - day, 0), min(last + 2 * day, steps)
            near, wide = soc[a : b + 1], soc[max(a - 30 * day, 0) : b + 30 * day + 1]
            start = _fines(near, deviation[a:b], limits, tariff) + _aging(wide, prices, scratch)
            aging = _aging(near, prices, scratch)
            for _ in range(TRIALS_PER_STEP * (last - first)):
                i = first + 1 + int(rng.random() * (last - first))
                j = min(i + int((day + 1) ** rng.random()), steps + 1)
                end = min(j, steps)
                _move(soc, i, j, low, high, rng)
                moved = False
                for k in range(i, j):
                    moved |= soc[k] != kept[k]
                if not moved:
                    continue
                stretch = deviation[i - 1 : end]
                extra = _fines(soc[i - 1 : end + 1], stretch, limits, tariff)
                extra -= _fines(kept[i - 1 : end + 1], stretch, limits, tariff)
                trial = _aging(near, prices, scratch) if extra < aging else np.inf
                if trial + extra < aging - 1e-9:
                    aging = trial
                    _copy(soc, kept, i, j)
                else:
                    _copy(kept, soc, i, j)
            if _fines(near, deviation[a:b], limits, tariff) + _aging(wide, prices, scratch) > start:
                _copy(before, soc, a, b + 1)
            _copy(soc, before, a, b + 1)
            _copy(soc, kept, a, b + 1)


def polish(problem: BatteryProblem, soc: Floats) -> Floats:
    """An improved copy of a feasible path. The same path always gives the same result."""
    better, tariff = soc.copy(), problem.fine.tariff(problem.step_hours)
    terms = problem.limits, problem.prices, tariff, np.random.default_rng(0)
    low, high = problem.corridor
    work = soc.copy(), soc.copy(), np.empty((4, len(soc)), dtype=np.int64)
    _search(better, problem.deviation_kw, low, high, *terms, work)
    return better
