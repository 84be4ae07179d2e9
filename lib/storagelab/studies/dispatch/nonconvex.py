"""A good path where a bill is not convex: dynamic programming and the linear programme in turns.

The first chooses whether each step buys or sells, and charges or discharges. With that choice the
costs are convex, and the second finds the amounts and the peaks.
"""

import numpy as np

from storagelab.core.checks import Floats
from storagelab.studies.dispatch.dynamic import Steps, cheapest_path, costs_along
from storagelab.studies.dispatch.relaxation import BALANCE, Relaxation, Solution, Window

NEGLIGIBLE = 1e-3  # of the saving
MOST_TURNS = 4
HIGHER_PEAKS = 0.0, 0.1, 0.25, 0.5, 1.0  # as shares of the way up to the highest that is possible


class _Turns:
    """The two methods on one window, and the cost that both lower."""

    def __init__(self, relaxation: Relaxation, window: Window, relaxed: Solution) -> None:
        problem, steps = relaxation.problem, window.steps
        self.relaxation, self.window, self.problem = relaxation, window, problem
        self.load_kw, self.month = problem.deviation_kw[steps], problem.billed.month[steps]
        self.segments = relaxation.priced_segments
        self.levels = relaxation.even_levels() if window.levels is None else window.levels
        changes = relaxation.corners[:, steps]
        low, high = (edge[steps.start + 1 : steps.stop + 1] for edge in problem.corridor)
        self.steps = Steps(
            np.ascontiguousarray(changes.T),
            np.ascontiguousarray(relaxation.corner_costs[:, steps].T),
            changes[-1].copy(),
            low,
            high,
            relaxation.tangent(relaxed.touching, steps.start)[1][1:],
            np.append(-relaxed.multipliers[BALANCE, 2:-1], window.end_value),
        )

    def peaks_kw(self, soc: Floats) -> Floats:
        at_meter = self.load_kw + self.problem.power_for(np.diff(soc))
        peaks = self.problem.billed.peaks_kw(at_meter, self.window.steps.start)
        return np.maximum(peaks, self.window.peaks_kw)

    def costs(self, soc: Floats) -> Floats:
        """Each month's bill and aging, less the worth of the charge that it adds."""
        each = costs_along(soc, self.steps, self.segments, self.levels)
        each -= np.diff(self.steps.value * soc[1:], prepend=0)
        rates = self.problem.billed
        demand = (rates.demand_per_kw * self.peaks_kw(soc)) @ rates.peak_sets.billed_in
        return demand + np.bincount(self.month, each, len(demand))

    def under(self, peaks_kw: Floats) -> Floats:
        """The path of dynamic programming that keeps these peaks."""
        room = self.problem.billed.ceilings_kw(peaks_kw, self.window.steps) - self.load_kw
        most = self.problem.change_for(room).clip(self.steps.corners[:, 0], self.steps.most)
        steps = self.steps._replace(most=most)
        return cheapest_path(steps, self.segments, self.levels, self.problem.limits.low)

    def first_path(self, soc: Floats) -> Floats:
        """Buying to sell may be worth a higher peak than `soc` has, so each month tries some."""
        least, rates = self.peaks_kw(soc), self.problem.billed
        resale = (self.problem.sell_per_kwh > rates.buy_per_kwh)[self.window.steps]
        if not (resale.any() and self.relaxation.demand):
            return self.under(least)
        most = self.peaks_kw(np.append(0, self.steps.most.cumsum()))
        tried = np.array([least + share * (most - least) for share in HIGHER_PEAKS])
        best = np.argmin([self.costs(self.under(peaks)) for peaks in tried], axis=0)
        return self.under(
            tried[best[rates.peak_sets.billed_in.argmax(axis=1)], np.arange(len(least))]
        )


def improved(relaxation: Relaxation, window: Window, relaxed: Solution) -> Floats:
    """The path of the `relaxed` solution, or a cheaper one if its convex costs flatter it."""
    pieces, soc = relaxation.pieces.within(window.steps), relaxed.soc
    if relaxation.problem.rates is None or (excess := pieces.excess(np.diff(soc))) <= 0:
        return soc
    turns = _Turns(relaxation, window, relaxed)
    cost, idle = (turns.costs(path).sum() for path in (soc, np.full(len(soc), soc[0])))
    worth_it = NEGLIGIBLE * abs(idle - cost)
    if excess <= worth_it:
        return soc
    for turn in range(MOST_TURNS if relaxation.demand else 1):
        chosen = turns.under(turns.peaks_kw(soc)) if turn else turns.first_path(soc)
        path = relaxation.solve(window, pieces.slopes_around(np.diff(chosen))).soc
        gain = cost - turns.costs(path).sum()
        if gain > 0:
            soc, cost = path, cost - gain
        if gain <= worth_it:
            break
    return soc
