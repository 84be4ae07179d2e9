"""A barrier method for linear programmes in which a few capacities bound many variables.

It is Mehrotra's (1992) predictor and corrector, with Gondzio's (1996) further correctors. A general
solver sees a row for each bound x ≤ capacity. Here those stay bounds, and the capacities become
the border of a sparse system.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from storagelab.checks import Floats, Ints
from storagelab.solve.capacities import FREE, CapacityProgramme
from storagelab.solve.cholesky import BorderedSystem

SHARP = 1e-11  # the gap at which the digits run out
DAMPING = 1e-9  # holds back variables that are far from both bounds, which would swamp the digits
MAX_STEPS, CORRECTORS = 200, 2


class Solution(NamedTuple):
    """The capacities, which of them were still falling to zero, the whole cost, and the duals."""

    sizes: Floats
    vanishing: Any
    cost: float
    duals: Floats


class _Point(NamedTuple):
    """An iterate, or a step. `slack` and `dual` have a row for each of the two bounds."""

    slack: Floats  # its first row is the variables themselves, with the capacities last
    dual: Floats
    y: Floats


class _Barrier:
    """The steps. It starts well inside the bounds, where all products of slack and dual agree."""

    def __init__(self, programme: CapacityProgramme, sizes: Floats, stages: Ints) -> None:
        self.programme, self.count = programme, len(programme.cost)
        self.bounded = np.flatnonzero(programme.capacity != FREE)
        entries = np.ones(len(self.bounded)), (self.bounded, programme.capacity[self.bounded])
        # A one for each variable and the capacity that bounds it.
        self.under = sparse.csr_array(entries, (self.count, len(programme.price)))
        self.over = self.under.T.tocsr()
        self.cost = np.append(programme.cost, programme.price)
        self.system = BorderedSystem(programme.matrix, stages[programme.rows])
        self.transposed = programme.matrix.T.tocsr()

        sizes, upper = np.minimum(sizes, programme.largest / 2), programme.upper.copy()
        x = np.minimum(upper / 2, sizes.mean() if len(sizes) else np.inf)
        x[self.bounded], upper[self.bounded] = (self.under @ sizes)[self.bounded] / 2, 0
        slack = self._with_room(np.append(x, sizes), np.append(upper, programme.largest))
        product = np.mean(abs(self.cost) * slack[0]) or 1.0
        self.damping = DAMPING * product / np.mean(slack[0]) ** 2
        self.start = _Point(slack, product / slack, np.zeros(len(programme.target)))

    def _net(self, dual: Floats) -> Floats:
        """What the duals of the bounds add up to, for each variable."""
        net = dual[0] - dual[1]
        net[self.count :] += self.over @ dual[1, : self.count]
        return net

    def _with_room(self, values: Floats, upper: Any) -> Floats:
        slack = np.empty((2, len(values)))
        slack[0] = values
        np.subtract(upper, values, out=slack[1])
        slack[1, : self.count] += self.under @ values[self.count :]
        return slack

    def missed(self, point: _Point) -> Floats:
        """By how much each row is not yet met."""
        return self.programme.target - self.programme.matrix @ point.slack[0, : self.count]

    def advance(self, point: _Point) -> _Point:
        """One step: a predictor, and correctors for as long as they lengthen it."""
        (slack, dual, y), count, under = point, self.count, self.under
        weight = dual / slack
        damped = weight[0] + self.damping
        theta = 1 / (damped + weight[1])
        pull = theta[:count] * weight[1, :count]
        diagonal = 1 / theta[count:] + self.over @ (pull * damped[:count])
        ties = sparse.csr_array((pull[self.bounded], under.indices, under.indptr), under.shape)
        theta = theta[:count]
        self.system.factor(theta, ties, diagonal)
        missed, unpaid = self.missed(point), self.cost - self._net(dual)
        unpaid[:count] -= self.transposed @ y

        def towards(change: Floats) -> _Point:
            """Newton's step for this change in each product of slack and dual."""
            wanted = change / slack
            push = self._net(wanted) - unpaid
            dx = theta * push[:count]
            dy, dz = self.system.solve(
                missed - self.programme.matrix @ dx,
                push[count:] + self.over @ (pull * push[:count]),
            )
            dx += theta * (self.transposed @ dy) + ties @ dz
            moved = self._with_room(np.append(dx, dz), 0)
            return _Point(moved, wanted - weight * moved, dy)

        def lengths(step: _Point) -> Floats:
            falls = (step.slack / slack).min(), (step.dual / dual).min()
            return -1 / np.minimum(falls, -1)

        def products(step: _Point, length: Floats) -> Floats:
            return (slack + length[0] * step.slack) * (dual + length[1] * step.dual)

        now = slack * dual
        step = towards(-now)
        share = products(step, lengths(step)).mean() / now.mean()
        centre = share * share * now.mean()
        change = centre - now - step.slack * step.dual
        length = lengths(step := towards(change))
        for _ in range(CORRECTORS):
            if length.min() > 0.8:
                break
            hoped = products(step, np.minimum(1.5 * length + 0.2, 1))
            change += np.maximum(hoped.clip(centre / 10, 10 * centre) - hoped, -10 * centre)
            longer = lengths(other := towards(change))
            if longer.sum() < 1.02 * length.sum():
                break
            step, length = other, longer
        forward, backward = 0.99 * length
        return _Point(
            slack + forward * step.slack, dual + backward * step.dual, y + backward * step.y
        )


@np.errstate(all="ignore")  # where the digits run out, the last sound point stands
def minimise_by_barrier(programme: CapacityProgramme, start: Floats, stages: Ints) -> Solution:
    """The optimum, as exactly as the digits allow; `programme.bound` tells how exactly.

    `start` has a generous size for each capacity, and `stages` the hour of each row that the
    programme had at first. If no feasible point is reached, the cost is infinite.
    """
    method = _Barrier(programme, start, stages)
    point, best = method.start, Solution(start, start < 0, np.inf, method.start.y)
    rounding = 1e-8 * max(abs(programme.target).max(), 1)
    for _ in range(MAX_STEPS):
        point = method.advance(point)
        cost = float((method.cost * point.slack[0]).sum()) + programme.constant
        if abs(method.missed(point)).max() <= rounding:
            sizes = point.slack[0, method.count :]
            best = Solution(sizes, sizes < best.sizes / 2, cost, point.y)
        if not (point.slack * point.dual).sum() > SHARP * max(abs(cost), 1):
            break
    return best
