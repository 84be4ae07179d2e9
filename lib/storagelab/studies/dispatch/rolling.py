"""The battery problem as an operator meets it: a window at a time, with nothing known beyond."""

import numpy as np

from storagelab.studies.dispatch.dynamic import pass_through
from storagelab.studies.dispatch.local_search import polish
from storagelab.studies.dispatch.nonconvex import improved
from storagelab.studies.dispatch.problem import BatteryProblem, Schedule
from storagelab.studies.dispatch.relaxation import Relaxation, Window
from storagelab.studies.dispatch.schedule import along

DAYS_REMEMBERED = 3  # by the local search, which counts the cycles that are still open


def _worth_of_charge(problem: BatteryProblem, steps: slice) -> float:
    """The least that a whole capacity of charge costs in these steps, and not less than nothing."""
    rates, load = problem.billed, problem.deviation_kw[steps]
    forgone = np.where(load < -rates.export_limit_kw, 0, problem.sell_per_kwh[steps])
    price = np.where(load < 0, forgone, rates.buy_per_kwh[steps]).min()
    return float(max(price, 0) * problem.step_hours / problem.limits.gain)


def rolling_schedule(problem: BatteryProblem, seen: int, kept: int) -> Schedule:
    """Plan `seen` steps ahead, carry out the first `kept`, and plan again.

    Each plan knows the open cycles and the peaks so far. If the final state of charge is
    fixed, it stays within reach, and charge that is taken out must be put back. So what a plan
    leaves is worth the lowest price of charging, from a day before it to its end.
    """
    relaxation, rates = Relaxation(problem), problem.billed
    count, day = len(problem.deviation_kw), int(problem.prices.steps_per_day)
    soc = np.full(count + 1, float(problem.battery.initial_soc))
    levels, peaks_kw = relaxation.even_levels(), np.zeros(len(rates.demand_per_kw))
    for first in range(0, count, kept):
        last, start = min(first + seen, count), max(first // day - DAYS_REMEMBERED, 0) * day
        refilled = problem.final_soc is not None and last < count
        worth = _worth_of_charge(problem, slice(max(first - day, 0), last)) if refilled else 0.0
        window = Window(slice(first, last), levels, peaks_kw, worth)
        soc[first + 1 : last + 1] = improved(relaxation, window, relaxation.solve(window))[1:]
        path = soc[start : last + 1]
        path[:] = polish(problem, path, start, first - start, keep_end=worth > 0)
        if last == count:
            break
        changes = np.diff(soc[first : first + kept + 1])
        for change in changes:
            pass_through(levels, levels, relaxation.priced_segments, change)
        drawn_kw = problem.deviation_kw[first : first + kept] + problem.power_for(changes)
        peaks_kw = np.maximum(peaks_kw, rates.peaks_kw(drawn_kw, first))
    return along(problem, soc)
