"""Cutting planes with a box trust region, for capacities whose operating cost is convex.

The method is Kelley's (1960), which for two-stage programmes is Benders decomposition, or the
L-shaped method of Van Slyke and Wets (1969). It is kept near the best point as in
Linderoth and Wright (2003).
"""

from collections.abc import Callable
from dataclasses import dataclass

import highspy
import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import SolveError
from storagelab.digits import dot


@dataclass(frozen=True)
class Cut:
    """A `cost` that can be achieved at one point, and a plane that is nowhere above the cost."""

    cost: float
    intercept: float
    slope: Floats


@dataclass(frozen=True)
class Minimum:
    """The best point found, its total cost, and a bound on that of every point in the box."""

    point: Floats
    cost: float
    lower_bound: float


class CuttingPlanes:
    """Minimises `price @ x + f(x)` over a box, for a convex f ≥ 0 that `oracle` evaluates.

    Cuts describe f alone, so they are kept for later calls with other prices or another box.
    `scale` is a sizeable change in each variable; it shapes the trust region.
    """

    def __init__(self, oracle: Callable[[Floats], Cut], scale: Floats) -> None:
        self._oracle, self._scale = oracle, scale
        self._columns = np.arange(len(scale) + 1, dtype=np.int32)
        self.points, self.costs = np.empty((0, len(scale))), np.empty(0)
        self._intercepts, self._slopes = np.empty(0), np.empty((0, len(scale)))
        self._unit = 1.0  # of money in the master programme
        self._master = highspy.Highs()
        self._master.setOptionValue("output_flag", False)
        self._master.setOptionValue("presolve", "off")
        size = len(self._columns)
        self._master.addVars(size, np.zeros(size), np.full(size, np.inf))

    def _add_cut(self, point: Floats) -> float:
        cut = self._oracle(point)
        if not np.isfinite([cut.cost, cut.intercept, *cut.slope]).all():
            raise SolveError(f"the operating cost or its slope is not finite at {point}")
        if not len(self.costs):
            self._unit = max(abs(cut.intercept), cut.cost) / 1000 or 1.0
        self.points = np.vstack([self.points, point])
        self.costs = np.append(self.costs, cut.cost)
        self._intercepts = np.append(self._intercepts, cut.intercept)
        self._slopes = np.vstack([self._slopes, cut.slope])
        row = np.append(-cut.slope * self._scale / self._unit, 1.0)
        self._master.addRow(cut.intercept / self._unit, np.inf, len(row), self._columns, row)
        return cut.cost

    def _solve_master(self, price: Floats, lower: Floats, upper: Floats) -> tuple[Floats, float]:
        """The lowest point of the cuts in a box, and a bound on the cost there."""
        master, size = self._master, len(price)
        master.changeColsBounds(size, self._columns[:-1], lower / self._scale, upper / self._scale)
        master.run()
        if master.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            master.clearSolver()  # a kept basis can be ill-conditioned
            master.run()
        if (status := master.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            raise SolveError(f"the master programme failed: {master.modelStatusToString(status)}")
        solution = master.getSolution()
        # Any mean of cuts is a cut, so this bound does not rest on the solver's tolerances.
        weights = np.maximum(solution.row_dual, 0)
        weights /= max(weights.sum(), 1)
        slope = price + dot(weights, self._slopes)
        bound = dot(weights, self._intercepts) + np.minimum(slope * lower, slope * upper).sum()
        return np.clip(solution.col_value[:-1] * self._scale, lower, upper), float(bound)

    def minimise(
        self,
        price: Floats,
        lower: Floats,
        upper: Floats,
        start: Floats,
        *,
        gap: float,
        constant: float = 0.0,
        rival: float = np.inf,
        stride: float = 1.0,
        max_evaluations: int = 1000,
    ) -> Minimum:
        """Search until no point can be cheaper, by more than the share `gap`, than the best found.

        `constant` is added to every cost. `rival` is a cost known from elsewhere: the search also
        ends once that cannot be beaten. `start` is used if no earlier point lies in the box.

        A trial goes the share `stride` of the way to the cuts' lowest point. Stopping short takes
        fewer cuts where f is nearly smooth (Ben-Ameur and Neto, 2007), but never meets a corner.
        """
        inside = np.flatnonzero(((lower <= self.points) & (self.points <= upper)).all(axis=1))
        if not len(inside):
            self._add_cut(np.clip(start, lower, upper))
            inside = np.array([len(self.costs) - 1])
        totals = dot(self.points[inside], price) + self.costs[inside]
        best, cost = self.points[inside[totals.argmin()]], float(totals.min())
        objective = np.append(price * self._scale / self._unit, 1.0)
        self._master.changeColsCost(len(objective), self._columns, objective)

        radius, limit = 0.2, len(self.costs) + max_evaluations
        while True:
            target = min(cost, rival - constant)
            slack = max(gap * abs(target + constant), 1e-7 * self._unit)
            low = np.maximum(lower, best - radius * self._scale)
            high = np.minimum(upper, best + radius * self._scale)
            point, hoped = self._solve_master(price, low, high)
            if hoped >= target - slack:
                bound = self._solve_master(price, lower, upper)[1]
                if (low == lower).all() and (high == upper).all():
                    bound = max(bound, hoped)
                if bound >= target - slack:
                    return Minimum(best, cost + constant, min(bound, cost) + constant)
                radius *= 2  # what spoils the proof lies farther out
                continue
            if len(self.costs) >= limit:
                bound = self._solve_master(price, lower, upper)[1]
                raise SolveError(
                    f"{max_evaluations} cuts left the cost between {bound + constant:.8g} and "
                    f"{cost + constant:.8g}; ask for a gap wider than {gap:g}"
                )
            point = point + (1 - stride) * (best - point)
            found = float(dot(price, point)) + self._add_cut(point)
            progress = (cost - found) / (stride * (cost - hoped))
            radius *= 2 if progress > 0.5 else 0.6 if progress < 0 else 1
            if found < cost:
                best, cost = point, found
