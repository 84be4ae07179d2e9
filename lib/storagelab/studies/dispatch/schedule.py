"""The best schedule that we know how to find, with a proof of how good it is."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from storagelab.checks import Floats
from storagelab.errors import InputError
from storagelab.models.aging import XU, AgingModel
from storagelab.models.battery import Battery, follow
from storagelab.models.fines import Fine
from storagelab.studies.dispatch.polish import polish
from storagelab.studies.dispatch.problem import BatteryProblem, Schedule
from storagelab.studies.dispatch.relaxation import relax


def _step_hours(deviation_kw: Any) -> float:
    index = getattr(deviation_kw, "index", None)
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return 1.0
    steps = (index[1:] - index[:-1]) / pd.Timedelta(hours=1)
    if steps[0] <= 0 or np.any(steps != steps[0]):
        where = index[1 + np.argmax((steps != steps[0]) | (steps <= 0))]
        raise InputError(f"deviation_kw must rise in equal steps of time, but does not at {where}")
    return float(steps[0])


def _feasible(problem: BatteryProblem, soc: Floats) -> Schedule:
    """The schedule along `soc`, rid of the rounding noise that would count as tiny cycles."""
    change = np.diff(soc)
    power = problem.power_for(np.where(np.abs(change) > 1e-12, change, 0.0))
    follow(power, np.full(len(soc), float(problem.battery.initial_soc)), problem.limits)
    return problem.settle(power)


def schedule_battery(
    deviation_kw: Any,
    battery: Battery,
    fine: Fine,
    *,
    step_hours: float | None = None,
    final_soc: float | None = None,
    aging: AgingModel = XU,
) -> Schedule:
    """Minimise the fines on `deviation_kw` + battery power, plus the battery's aging.

    A positive deviation is consumption above the promised profile. Steps last `step_hours`: by
    default those of a time index, or else one hour. The final state of charge is free unless given.

    A convex relaxation gives a first schedule and the lower bound; local search on the true
    rainflow cost then improves the schedule.
    """
    hours = _step_hours(deviation_kw) if step_hours is None else step_hours
    problem = BatteryProblem(deviation_kw, battery, fine, hours, final_soc, aging)
    soc, bound = relax(problem)
    start = _feasible(problem, soc)
    candidates = [start, _feasible(problem, polish(problem, start.soc))]
    if final_soc is None or final_soc == battery.initial_soc:
        candidates.append(problem.settle(np.zeros_like(start.power_kw)))
    best = min(candidates, key=lambda schedule: schedule.total_cost)
    return replace(best, lower_bound=max(bound, 0.0))
