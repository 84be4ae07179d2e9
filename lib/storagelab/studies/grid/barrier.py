"""A barrier method for linear programmes in which a few capacities bound many variables.

It is Mehrotra's (1992) predictor and corrector, with Gondzio's (1996) further correctors. A general
solver sees a row for each bound x ≤ capacity. Here those stay bounds, and the capacities become
the border of a sparse system.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from storagelab.core.checks import Floats, Ints
from storagelab.core.jit import compiled_in_place
from storagelab.studies.grid.capacity_lp import FREE, CapacityProgramme
from storagelab.studies.grid.cholesky import BorderedSystem

SHARP = 1e-11  # the gap at which the digits run out
DAMPING = 1e-9  # holds back variables that are far from both bounds, which would swamp the digits
FIRST_PRODUCT = 0.03  # of slack and dual, as a share of what a variable costs half way up
MOST_CENTRING = 0.05  # Mehrotra's rule would centre more, but the correctors see to that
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


class _Weights(NamedTuple):
    """What the steps from one iterate share, for each variable."""

    capacity: Ints  # that which bounds it; one past the last if none does
    theta: Floats  # how far it moves for a unit of price
    pull: Floats  # and for a unit of its capacity
    unpaid: Floats  # its cost, less what the duals pay


@compiled_in_place
def _weigh(point: _Point, damping: float, weights: _Weights, sums: Floats) -> None:
    """Fill `weights`, whose `unpaid` comes with the rows' part. `sums` are by capacity."""
    slack, dual, _ = point
    for j in range(slack.shape[1]):
        low, high = dual[0, j] / slack[0, j] + damping, dual[1, j] / slack[1, j]
        weights.theta[j] = theta = 1 / (low + high)
        weights.pull[j] = theta * high
        weights.unpaid[j] += dual[1, j] - dual[0, j]
        sums[0, weights.capacity[j]] += theta * high * low
        sums[1, weights.capacity[j]] += dual[1, j]


@compiled_in_place
def _push(point: _Point, change: Floats, weights: _Weights, push: Floats, sums: Floats) -> None:
    """What drives each variable, and through them each capacity, if no row's dual changes."""
    for j in range(len(push)):
        high = change[1, j] / point.slack[1, j]
        push[j] = own = change[0, j] / point.slack[0, j] - high - weights.unpaid[j]
        sums[weights.capacity[j]] += high + weights.pull[j] * own


@compiled_in_place
def _complete(
    point: _Point, change: Floats, capacity: Ints, pull: Floats, dz: Floats, step: _Point
) -> tuple[float, float]:
    """Fill `step` from its first row and `dz`; return how far its slacks and duals can go."""
    for j in range(len(pull)):
        step.slack[0, j] = moved = step.slack[0, j] + pull[j] * dz[capacity[j]]
        step.slack[1, j] = dz[capacity[j]] - moved
    fall = drop = 1.0
    for side in range(2):
        slack, dual = point.slack[side], point.dual[side]
        d_slack, d_dual, wanted = step.slack[side], step.dual[side], change[side]
        for j in range(len(slack)):
            d_dual[j] = (wanted[j] - dual[j] * d_slack[j]) / slack[j]
        for j in range(len(slack)):
            if -d_slack[j] > fall * slack[j]:
                fall = -d_slack[j] / slack[j]
            if -d_dual[j] > drop * dual[j]:
                drop = -d_dual[j] / dual[j]
    return 1 / fall, 1 / drop


@compiled_in_place
def _recentre(
    point: _Point, step: _Point, length: tuple[float, float], centre: float, change: Floats
) -> None:
    """Add to `change` what would bring the products at this `length` of the step near `centre`."""
    for side in range(2):
        for j in range(change.shape[1]):
            hoped = point.slack[side, j] + length[0] * step.slack[side, j]
            hoped *= point.dual[side, j] + length[1] * step.dual[side, j]
            change[side, j] += max(min(max(hoped, centre / 10), 10 * centre) - hoped, -10 * centre)


class _Barrier:
    """The steps. It starts inside the bounds, where all products of slack and dual agree."""

    def __init__(self, programme: CapacityProgramme, sizes: Floats, stages: Ints) -> None:
        self.programme, self.count = programme, len(programme.cost)
        self.bounded = np.flatnonzero(programme.capacity != FREE)
        entries = np.ones(len(self.bounded)), (self.bounded, programme.capacity[self.bounded])
        # An entry for each variable and the capacity that bounds it.
        self.ties = sparse.csr_array(entries, (self.count, len(sizes)))
        self.cost = np.append(programme.cost, programme.price)
        self.capacity: Any = np.full(len(self.cost), len(sizes), dtype=np.uint32)
        self.capacity[self.bounded] = programme.capacity[self.bounded]
        self.system = BorderedSystem(programme.matrix, stages[programme.rows])
        self.matrix = programme.matrix.copy()  # with empty columns for the capacities
        self.matrix.resize(len(programme.target), len(self.cost))
        self.transposed = self.matrix.T
        self.start, self.damping = self._start(sizes)

    def _start(self, sizes: Floats) -> tuple[_Point, float]:
        """The first iterate, with each variable where its cost balances its two barriers."""
        programme, cost = self.programme, self.programme.cost
        sizes, upper = np.minimum(sizes, programme.largest / 2), programme.upper.copy()
        upper[self.bounded] = sizes[self.capacity[self.bounded]]
        usual = sizes.mean() if len(sizes) else np.inf
        plain = np.append(np.minimum(upper / 2, usual), sizes)
        spent = np.mean(abs(self.cost) * plain) or 1.0
        lean = abs(cost) * upper / (2 * FIRST_PRODUCT * spent)
        near = upper / (1 + lean + np.sqrt(1 + lean * lean))  # to the cheaper bound
        x = np.where(cost >= 0, near, upper - near)
        x = np.append(np.where(programme.capacity == FREE, np.minimum(x, usual), x), sizes)
        slack = np.array([x, np.append(upper, programme.largest) - x])
        start = _Point(slack, FIRST_PRODUCT * spent / slack, np.zeros(len(programme.target)))
        return start, DAMPING * spent / plain.mean() ** 2

    def missed(self, point: _Point) -> Floats:
        """By how much each row is not yet met."""
        return self.programme.target - self.matrix @ point.slack[0]

    def _factor(self, point: _Point) -> _Weights:
        count, sums = self.count, np.zeros((2, len(self.programme.price) + 1))
        unpaid = self.cost - self.transposed @ point.y
        weights = _Weights(self.capacity, np.empty_like(unpaid), np.empty_like(unpaid), unpaid)
        _weigh(point, self.damping, weights, sums)
        unpaid[count:] -= sums[1, :-1]
        self.ties.data = weights.pull[self.bounded]
        self.system.factor(weights.theta, self.ties, 1 / weights.theta[count:] + sums[0, :-1])
        return weights

    def advance(self, point: _Point) -> _Point:
        """One step: a predictor, and correctors for as long as they lengthen it."""
        (slack, dual, y), count = point, self.count
        weights, missed = self._factor(point), self.missed(point)

        def towards(change: Floats) -> tuple[_Point, Floats]:
            """Newton's step for this change in each product of slack and dual, and its lengths."""
            moved, sums = np.empty_like(slack), np.zeros(len(self.programme.price) + 1)
            push = moved[0]
            _push(point, change, weights, push, sums)
            rest = missed - self.matrix @ (weights.theta * push)
            dy, dz = self.system.solve(rest, push[count:] + sums[:-1])
            push += self.transposed @ dy
            push *= weights.theta
            push[count:] = dz
            step = _Point(moved, np.empty_like(dual), dy)
            ends = _complete(point, change, self.capacity, weights.pull, np.append(dz, 0), step)
            return step, np.array(ends)

        now = slack * dual
        step, (forward, backward) = towards(-now)
        after = (slack + forward * step.slack) * (dual + backward * step.dual)
        share = after.mean() / now.mean()
        centre = min(share * share * share, MOST_CENTRING) * now.mean()
        change = centre - now - step.slack * step.dual
        step, length = towards(change)
        for _ in range(CORRECTORS):
            if length.min() > 0.8:
                break
            _recentre(point, step, tuple(np.minimum(1.5 * length + 0.2, 1)), centre, change)
            other, longer = towards(change)
            if longer.sum() < 1.02 * length.sum():
                break
            step, length = other, longer
        forward, backward = 0.99 * length
        return _Point(
            slack + forward * step.slack, dual + backward * step.dual, y + backward * step.y
        )


@np.errstate(all="ignore")  # where the digits run out, the last valid point stands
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
