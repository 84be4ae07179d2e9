"""A convex relaxation of the battery problem: a good first schedule, and a proven lower bound.

Three steps each keep the cost at or below the true one.

1. A cycle of depth δ has a mean of at least min_soc + δ/2, so its cost is at least a function of δ
   alone. A convex, piecewise linear function is laid under that.
2. The battery is cut into segments at that function's corners, each with its own price for the
   energy that passes. Used cheapest first, they cost what rainflow counts (Xu et al. 2018).
3. Calendar aging is convex in the state of charge, and so lies above its tangent.

That is a linear programme. The bound is its Lagrangian, with each step's exact cost in place of the
pieces. It holds for any multipliers, so it owes nothing to the solver's tolerance.
docs/dispatch.md gives the formula.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.jit import compiled
from storagelab.solve.banded_barrier import Chain, ChainSolver, reduced_costs
from storagelab.studies.dispatch.dynamic import Segments
from storagelab.studies.dispatch.pieces import cheapest_steps, corners, cycle_hinges, step_pieces
from storagelab.studies.dispatch.problem import BatteryProblem

GAPS = 1e-2, 2e-3, 4e-4, 1e-10  # the calendar's tangent is laid anew at each but the last
REST = 3e-5  # of the typical cost, on any change: among equal schedules the calmest is taken
SNAP = 1e-5  # of one step's largest change: what lies this close to a corner belongs on it
# Each step's rows. The first ties the segments to the step's change, and one for each other segment
# follows. Each row of peaks that are charged adds two: one carries the peak on, one keeps under it.
BALANCE = 0


class Window(NamedTuple):
    """The steps that one plan covers, and what lies before and after them."""

    steps: slice
    levels: Floats | None  # the charge in each segment at the start, or None to leave that open
    peaks_kw: Floats  # what each peak has reached before
    end_value: float = 0.0  # of a whole capacity of charge that is left

    @classmethod
    def whole(cls, problem: BatteryProblem) -> "Window":
        """All the steps of a problem."""
        return cls(slice(0, len(problem.deviation_kw)), None, 0 * problem.billed.demand_per_kw)


class Solution(NamedTuple):
    """A feasible path, the path that the calendar's tangent touches, and the multipliers."""

    soc: Floats
    touching: Floats
    multipliers: Floats


@compiled
def _on_corners(soc: Floats, changes: Floats, low: Floats, high: Floats, near: float) -> None:
    """Rid a path of the solver's noise, which would count as tiny cycles, and keep it feasible."""
    for step in range(len(soc) - 1):
        now, level = soc[step], soc[step + 1]
        for corner in changes[:, step]:
            if abs(soc[step + 1] - now - corner) < near:
                level = now + corner
        if abs(level - now) < near:
            level = now
        elif level < low[step + 1] + near:
            level = low[step + 1]
        elif level > high[step + 1] - near:
            level = high[step + 1]
        level = min(max(level, low[step + 1]), high[step + 1])
        soc[step + 1] = min(max(level, now + changes[0, step]), now + changes[-1, step])


class Relaxation:
    """The linear programme of a problem, for its whole horizon or for a window of it.

    The programme has two steps more than the window. The first shares the initial charge among
    the segments, and the last empties them; neither costs anything.
    """

    def __init__(self, problem: BatteryProblem) -> None:
        self.problem, self.hinges = problem, cycle_hinges(problem)
        self.pieces = step_pieces(problem, self.hinges.slope / 2)
        self.corners = problem.change_for(corners(problem))
        span = problem.limits.high - problem.limits.low
        self.segments = np.diff(self.hinges.depths.clip(0, span), prepend=0, append=span).clip(0)
        limits = problem.limits
        self.unit = min(limits.power_kw * limits.gain, span)  # of charge, in the programme
        self.demand = len(problem.billed.charged)  # rows of peaks

        count, pieces = len(self.segments), len(self.pieces.widths)
        sizes = {"level": count, "in": count - 1, "out": count - 1, "piece": pieces}
        sizes |= dict.fromkeys(("peak", "headroom", "new peak"), self.demand)
        numbers = np.split(np.arange(sum(sizes.values())), np.cumsum(list(sizes.values())))
        self.at = dict(zip(sizes, numbers, strict=False))
        self.shape = sum(sizes.values()), count + 2 * self.demand
        self.same_peak = count + 2 * np.arange(self.demand)
        self.under_peak = self.same_peak + 1
        self.entries, self.factors = self._rows()

    @cached_property
    def corner_costs(self) -> Floats:
        """Each step's fine and energy bill at its `corners`."""
        return self.problem.step_costs(corners(self.problem))

    @cached_property
    def priced_segments(self) -> Segments:
        """The segments, each with the price of any change of its charge."""
        slopes = self.hinges.slope + np.append(0, self.hinges.weights.cumsum())
        return Segments(self.segments, slopes / 2)

    def even_levels(self) -> Floats:
        """The initial charge, spread evenly over the segments."""
        limits, soc = self.problem.limits, self.problem.battery.initial_soc
        return self.segments * (soc - limits.low) / (limits.high - limits.low)

    def _rows(self) -> tuple[Any, Floats]:
        """The rows of one step. The shallowest segment takes what the others do not."""
        at, count, limits = self.at, len(self.segments), self.problem.limits
        segment, same_peak, under_peak = np.arange(count), self.same_peak, self.under_peak
        terms: list[Any] = [
            (segment, at["level"], 0, 1),
            (segment, at["level"], 1, -1),
            (segment[1:], at["in"], 0, -1),
            (segment[1:], at["out"], 0, 1),
            (BALANCE, at["in"], 0, 1),
            (BALANCE, at["out"], 0, -1),
            (BALANCE, at["piece"], 0, -1),
        ]
        if self.demand:
            power = np.where(self.pieces.charges, 1, limits.gain / limits.drain)
            terms += [
                *((row, at["piece"], 0, power) for row in under_peak),
                (under_peak, at["headroom"], 0, 1),
                (under_peak, at["peak"], 0, -1),
                (same_peak, at["peak"], 0, 1),
                (same_peak, at["peak"], 1, -1),
                (same_peak, at["new peak"], 0, -1),
            ]
        table = np.hstack([np.broadcast_arrays(*term) for term in terms])
        return np.ascontiguousarray(table[:3].T, dtype=np.int64), table[3].astype(float)

    def programme(self, window: Window) -> Chain:
        """The programme in money and shares of the capacity, as yet without calendar aging."""
        steps, levels, _, end_value = window
        problem, at, count = self.problem, self.at, len(self.segments)
        length, inner = steps.stop - steps.start + 2, slice(1, -1)
        cost, upper = np.zeros((2, self.shape[0], length))
        target = np.zeros((self.shape[1], length))

        upper[at["level"], :-1] = self.segments[:, None]
        upper[at["in"], :-1] = upper[at["out"], 1:] = self.segments[1:, None]
        cost[at["in"], inner] = cost[at["out"], inner] = self.hinges.weights.cumsum()[:, None] / 2
        upper[at["piece"], inner] = self.pieces.widths[:, steps]
        cost[at["piece"], inner] = self.pieces.slopes[:, steps]
        target[BALANCE, inner] = self.pieces.lowest[steps]

        if levels is None:
            target[BALANCE, 0] = problem.battery.initial_soc - problem.limits.low
        else:
            upper[:, 0] = 0
            target[:count, 1] += levels
        low, high = (edge[steps.stop] - problem.limits.low for edge in problem.corridor)
        target[BALANCE, -1], upper[at["piece"][0], -1] = -high, max(high - low, 0)
        cost[at["piece"][0], -1] = end_value  # that piece is what the end falls short of `high`

        chain = Chain(cost, upper, target, self.entries, self.factors)
        for row in range(self.demand):
            self._charge_peaks(chain, window, row)
        return chain

    def _charge_peaks(self, chain: Chain, window: Window, row: int) -> None:
        """Powers count as the charge that they would store, above what a peak has reached."""
        problem, steps, inner = self.problem, window.steps, slice(1, -1)
        peak, headroom, new = (self.at[name][row] for name in ("peak", "headroom", "new peak"))
        number, gain = problem.billed.charged[row, steps], problem.limits.gain
        counts = number >= 0
        load = problem.deviation_kw[steps] - window.peaks_kw[number]
        lowest, highest = (gain * (load + power[steps]) for power in problem.power_range)
        # A step that does not count is set so low that no power reaches the peak.
        lowest = np.where(counts, lowest, lowest - highest - self.unit)
        most = highest[counts].max(initial=0) + self.unit
        opens = np.flatnonzero(counts)[np.diff(number[counts], prepend=-1) != 0]
        chain.upper[peak, inner], chain.upper[headroom, inner] = most, most - lowest
        chain.cost[peak, 1 + opens] = problem.billed.demand_per_kw[number[opens]] / gain
        chain.target[self.under_peak[row], inner] = -lowest
        free = np.append(1 + opens, [1, len(number) + 1])
        chain.upper[new, free], chain.target[self.same_peak[row], free] = 2 * most, -most
        # The last step has no power, so its piece must not count against a peak.
        chain.upper[headroom, -1] = chain.target[self.under_peak[row], -1] = 2.0

    def tangent(self, soc: Floats, first: int) -> tuple[float, Floats]:
        """The constant and the slopes of the plane that touches the calendar cost at `soc`."""
        problem = self.problem
        day = np.arange(first, first + len(soc) - 1) // int(problem.prices.steps_per_day)
        day -= day[0]
        mean = np.bincount(day, (soc[1:] + soc[:-1]) / 2) / np.bincount(day)
        cost = problem.prices.per_step * problem.aging.soc_stress(mean[day])
        half = problem.aging.k_sigma * cost / 2
        rent = np.append(half, 0) + np.append(0, half)
        return float(cost.sum() - (rent * soc).sum()), rent

    def _typical_cost(self, chain: Chain) -> float:
        """The programme's unit of money. A median, since a fine's slopes can span many digits."""
        sizes = np.abs(chain.cost) * (chain.upper > 0)
        sizes[self.at["peak"]] /= 1000  # it is paid once a month
        groups = (sizes[self.at[name]] for name in ("piece", "in", "peak"))
        typical = [np.median(group[group > 0]) for group in groups if group.any()]
        return float(max([*typical, self.problem.prices.per_step])) or 1.0

    def solve(self, window: Window, slopes: Floats | None = None) -> Solution:
        """The optimum in a window, with the `slopes` of the envelope or with other convex ones."""
        problem, level, (steps, levels, _, _) = self.problem, self.at["level"], window
        chain = self.programme(window)
        if slopes is not None:
            chain.cost[self.at["piece"], 1:-1] = slopes
        money = self._typical_cost(chain)
        cost = (chain.cost / money).clip(-1e9, 1e9)
        cost[self.at["piece"], 1:-1] += np.where(self.pieces.charges, REST, -REST)[:, None]
        upper, target = chain.upper / self.unit, chain.target / self.unit
        solver = ChainSolver(Chain(cost, upper, target, self.entries, self.factors))

        start = problem.battery.initial_soc if levels is None else problem.limits.low + levels.sum()
        soc = np.full(cost.shape[1] - 1, (problem.limits.low + problem.limits.high) / 2)
        for until in GAPS:
            touching = soc
            solver.change_costs(level, np.append(self.tangent(touching, steps.start)[1], 0) / money)
            soc = problem.limits.low + self.unit * solver.advance(until)[level, :-1].sum(axis=0)
            soc[0] = start
        low, high = (edge[steps.start : steps.stop + 1] for edge in problem.corridor)
        _on_corners(soc, np.ascontiguousarray(self.corners[:, steps]), low, high, SNAP * self.unit)
        return Solution(soc, touching, money * solver.duals)

    def _least_steps(self, value: Floats, per_kw: Floats) -> float:
        """The sum of `cheapest_steps`, or a bound under it where an hour's steps are netted.

        Such an hour costs at least its net energy at any one price between selling and buying.
        """
        problem, rates = self.problem, self.problem.billed
        if rates.hour is None:
            return float(cheapest_steps(problem, self.hinges.slope / 2, value, per_kw).sum())
        by_hour, counts = [], np.bincount(rates.hour)
        buy, sell = (
            (np.bincount(rates.hour, price) / counts)[rates.hour]
            for price in (rates.buy_per_kwh, rates.sell_per_kwh)
        )
        for share in np.linspace(0, 1, 33):
            price = np.minimum(sell + share * (buy - sell), buy)
            # Where selling pays more than buying costs, netting can only cost more.
            lower = replace(
                rates, buy_per_kwh=price, sell_per_kwh=np.maximum(price, sell), hour=None
            )
            each = cheapest_steps(
                replace(problem, rates=lower), self.hinges.slope / 2, value, per_kw
            )
            by_hour.append(np.bincount(rates.hour, each))
        return float(np.max(by_hour, axis=0).sum())

    def bound(self, touching: Floats, multipliers: Floats) -> float:
        """A lower bound on every feasible schedule's cost, whatever the two arguments are."""
        problem, at = self.problem, self.at
        steps, rates = slice(0, len(problem.deviation_kw)), problem.billed
        chain = self.programme(Window.whole(problem))
        constant, rent = self.tangent(touching, 0)
        chain.cost[at["level"], :-1] = rent

        # The steps' own variables leave the programme, and are minimised exactly.
        chain.upper[at["piece"], 1:-1] = chain.target[BALANCE, 1:-1] = 0
        gain, multipliers = problem.limits.gain, multipliers.copy()
        multipliers[self.under_peak, 1:-1] *= rates.charged >= 0
        chain.target[self.under_peak, 1:-1] = -gain * problem.deviation_kw
        per_kw = -gain * multipliers[self.under_peak, 1:-1].sum(axis=0)
        exact = self._least_steps(-multipliers[BALANCE, 1:-1], per_kw)
        rest = (reduced_costs(chain, multipliers).clip(None, 0) * chain.upper).sum()
        rest += (multipliers * chain.target).sum()
        fixed = rates.bill(np.zeros(steps.stop), problem.step_hours)
        return float(exact + rest + constant + rent.sum() * problem.limits.low + fixed)


def relax(problem: BatteryProblem) -> tuple[Floats, float]:
    """The relaxation's path of the state of charge, which is feasible, and the lower bound."""
    relaxation = Relaxation(problem)
    soc, touching, multipliers = relaxation.solve(Window.whole(problem))
    return soc, relaxation.bound(touching, multipliers)
