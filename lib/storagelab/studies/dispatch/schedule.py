"""The best schedule that we know how to find, with a proof of how good it is."""

from dataclasses import replace
from typing import Any

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.steps import in_steps
from storagelab.models.aging import XU, AgingModel
from storagelab.models.battery import Battery, follow
from storagelab.models.fines import Fine
from storagelab.studies.dispatch.local_search import polish
from storagelab.studies.dispatch.nonconvex import improved
from storagelab.studies.dispatch.problem import BatteryProblem, Schedule
from storagelab.studies.dispatch.relaxation import Relaxation, Window


def along(problem: BatteryProblem, soc: Floats) -> Schedule:
    """The schedule along `soc`, rid of the rounding noise that would count as tiny cycles."""
    change = np.diff(soc)
    power = problem.power_for(np.where(np.abs(change) > 1e-12, change, 0.0))
    follow(power, np.full(len(soc), float(problem.battery.initial_soc)), problem.limits)
    return problem.settle(power)


def best_schedule(problem: BatteryProblem) -> Schedule:
    """The relaxation's schedule, improved by local search on the true cost, and its bound."""
    relaxation, window = Relaxation(problem), Window.whole(problem)
    relaxed = relaxation.solve(window)
    bound = relaxation.bound(relaxed.touching, relaxed.multipliers)
    start = along(problem, improved(relaxation, window, relaxed))
    best = min(start, along(problem, polish(problem, start.soc)), key=lambda s: s.total_cost)
    if problem.may_rest:
        idle = problem.settle(np.zeros_like(start.power_kw))
        best = idle if idle.total_cost <= best.total_cost + 1e-12 * abs(idle.total_cost) else best
    if 0 < bound - best.total_cost < 1e-9 * (1 + abs(bound)):  # they meet, but for rounding
        bound = best.total_cost
    return replace(best, lower_bound=bound)


def schedule_battery(
    deviation_kw: Any,
    battery: Battery,
    fine: Fine,
    *,
    step_hours: float | None = None,
    final_soc: float | None = None,
    aging: AgingModel = XU,
) -> Schedule:
    r"""Run a battery so that the fines on a plant's deviations and its aging together cost least.

    .. math:: \min_P\; \sum_t \tau R(d_t + P_t) + \text{calendar aging} + \text{rainflow aging}

    The whole series is known in advance. A linear programme, in which the battery is cut into
    segments with rising prices of wear, gives a first schedule and a proven lower bound. Local
    search on the true rainflow cost then improves the schedule.

    Parameters
    ----------
    deviation_kw : Series or array
        :math:`d`, in kW. Consumption above the promised profile is positive.
    battery : Battery
        Its `cost_per_kwh` is the price of wear, in the fine's money.
    fine : Fine
        :math:`R`, in money per hour.
    step_hours : float, optional
        :math:`\tau`, in hours. By default the step of a time index, or else one hour.
    final_soc : float, optional
        The state of charge at the end, as a share. By default it is free.
    aging : AgingModel, default Xu's LMO cell

    Returns
    -------
    Schedule
        Its `gap` says how far from the optimum it can be.

    Raises
    ------
    InputError
        If the series is empty, not finite or longer than 250,000 steps, `final_soc` is out of
        reach, or the fine overflows.
    SolveError
        If the linear programme cannot be solved.

    References
    ----------
    Korjani (2019), PhD thesis, University of Cagliari, equations (2.7)–(2.22), for the problem.

    Xu, Zhao, Zheng, Litvinov and Kirschen (2018), "Factoring the cycle aging cost of batteries
    participating in electricity markets", IEEE Transactions on Power Systems 33(2).

    Examples
    --------
    A free, lossless battery cancels a surplus and the shortfall that follows it.

    >>> from storagelab import Battery, Fine
    >>> plan = schedule_battery([-100, 100], Battery(1000, 100, 0, 1, 1), Fine("quadratic", 0.001))
    >>> plan.power_kw.round().tolist(), round(plan.total_cost, 2)
    ([100.0, -100.0], 0.0)
    """
    deviation, hours = in_steps("deviation_kw", deviation_kw, step_hours)
    best = best_schedule(BatteryProblem(deviation, battery, fine, hours, final_soc, aging))
    return replace(best, lower_bound=max(best.lower_bound, 0.0))
