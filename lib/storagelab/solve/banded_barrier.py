"""A barrier method for linear programmes that repeat in time, each step linked to the last alone.

It is Mehrotra's (1992) predictor and corrector. The normal equations are a narrow band, so an
iteration takes time in proportion to the horizon (`banded_solve.py`). The grid's barrier method
takes any pattern of rows, but costs several times as much, which tells over many solves of a year.
"""

from typing import Any, NamedTuple

import numpy as np

from storagelab.core.checks import Floats, Ints
from storagelab.core.errors import SolveError
from storagelab.core.jit import compiled_in_place
from storagelab.core.simd import (
    LANES,
    Lanes,
    Rows,
    aligned,
    highest,
    in_lanes,
    larger,
    smaller,
    spread,
    total,
)
from storagelab.solve import banded_solve
from storagelab.solve.banded_solve import Band, backwards, eliminate, forwards, join

MAX_ITERATIONS = 300
NOISE = 1e-14  # this share is added to the diagonal, so that rounding leaves no pivot negative
DAMPING = 1e-8  # holds back variables that are far from both bounds, which would swamp the digits
Pair = tuple[float, float]


class Chain(NamedTuple):
    """Minimise Σ cost · x, with 0 ≤ x ≤ upper and each row equal to its target.

    `cost` and `upper` are (variables, steps), and `target` is (rows, steps). Each of `entries` is
    (row, variable, lag): in every step t, that row holds its `factors` times x[variable, t − lag].
    A lag is 0 or 1.
    """

    cost: Floats
    upper: Floats
    target: Floats
    entries: Ints
    factors: Floats


class _Pattern(NamedTuple):
    """One step's columns of A, and its terms of A Θ Aᵀ. Places count from the step's first row."""

    starts: Ints  # of each variable's entries
    places: Ints
    factors: Floats
    terms: Ints  # (variable, place in the band)
    products: Floats


# For each variable: its value and its room below `upper`; the duals of those two bounds; its cost,
# and whether it has any room at all; its weight Θ and reduced cost; its change in Newton's steps.
X, ROOM, LOW, HIGH, COST, LIVE, THETA, REDUCED, PREDICTED, CHANGE, FIELDS = range(11)


@compiled_in_place
def _paid(pattern: _Pattern, variable: int, y: Rows, first_row: int) -> Lanes:
    """Aᵀ y, for one variable."""
    paid = spread(0.0)
    for n in range(np.uint64(pattern.starts[variable]), np.uint64(pattern.starts[variable + 1])):
        paid += pattern.factors[n] * y[first_row + pattern.places[n]]
    return paid


@compiled_in_place
def _subtract(pattern: _Pattern, variable: int, x: Lanes, rows: Rows, first_row: int) -> None:
    """rows −= A x, for one variable."""
    for n in range(np.uint64(pattern.starts[variable]), np.uint64(pattern.starts[variable + 1])):
        rows[first_row + pattern.places[n]] -= pattern.factors[n] * x


@compiled_in_place
def _aims(v: Rows, at: int, apart: int, aim: Pair) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The duals at which both products would be the centre, after the predictor's curvature.

    `aim` is that centre, and the trust in the curvature. 1 / x and 1 / room come with them.
    """
    (centre, trust), x, room = aim, v[at + X * apart], v[at + ROOM * apart]
    inverse = 1 / (x * room)
    per_x, per_room = room * inverse, x * inverse
    below, above = v[at + PREDICTED * apart] * per_x, v[at + PREDICTED * apart] * per_room
    low = centre * per_x + trust * v[at + LOW * apart] * below * (1 + below)
    high = centre * per_room - trust * v[at + HIGH * apart] * above * (1 - above)
    return low, high, per_x, per_room


@compiled_in_place
def _advance(
    pattern: _Pattern, point: Floats, y: Floats, missed: Floats, count: int, aim: Pair, length: Pair
) -> float:
    """Go this `length` of the last Newton step, weigh the variables, and subtract A x in `missed`.

    Returns Σ slack · dual.
    """
    _, steps, variables, _ = point.shape
    v, apart, gap = in_lanes(point), steps * variables, spread(0.0)
    for step in range(steps):
        for k in range(variables):
            at = step * variables + k
            aim_low, aim_high, per_x, per_room = _aims(v, at, apart, aim)
            dx, low, high = v[at + CHANGE * apart], v[at + LOW * apart], v[at + HIGH * apart]
            x, room = v[at + X * apart] + length[0] * dx, v[at + ROOM * apart] - length[0] * dx
            low += length[1] * (aim_low - low * (1 + dx * per_x))
            high += length[1] * (aim_high - high * (1 - dx * per_room))
            v[at + X * apart], v[at + ROOM * apart] = x, room
            v[at + LOW * apart], v[at + HIGH * apart] = low, high
            live, paid = v[at + LIVE * apart], _paid(pattern, k, in_lanes(y), step * count)
            v[at + THETA * apart] = live * x * room / (low * room + high * x + DAMPING * x * room)
            v[at + REDUCED * apart] = v[at + COST * apart] - paid
            _subtract(pattern, k, live * x, in_lanes(missed), step * count)
            gap += x * low + room * high
    return total(gap)


@compiled_in_place
def _newton(
    pattern: _Pattern, point: Floats, band: Band, dy: Floats, aim: Pair
) -> tuple[float, float, float]:
    """Newton's step. `dy` comes as what the rows miss, and leaves as the change of their duals.

    The predictor, whose centre is zero, also factors A Θ Aᵀ. Returns how far the variables and the
    duals can go, and the change of Σ slack · dual there.
    """
    _, steps, variables, _ = point.shape
    v, apart, a, predicts = in_lanes(point), steps * variables, in_lanes(band.entries), not aim[0]
    stride = band.rows * band.entries.shape[1]
    for step in range(steps):
        for at in range(step * variables, (step + 1) * variables):
            pull = -v[at + REDUCED * apart]
            if not predicts:
                low, high, _, _ = _aims(v, at, apart, aim)
                pull += low - high
            change = v[at + CHANGE * apart] = v[at + THETA * apart] * pull
            _subtract(pattern, at - step * variables, change, in_lanes(dy), step * band.rows)
        if predicts:
            for place in range((step + 1) * stride * (step > 0), (step + 2) * stride):
                a[place] = 0.0
            for n in range(np.uint64(len(pattern.products))):
                theta = v[step * variables + pattern.terms[n, 0] + THETA * apart]
                a[step * stride + pattern.terms[n, 1]] += pattern.products[n] * theta
            eliminate(band, step)
        forwards(band, dy, step)
    join(band, dy)
    fall = drop = spread(1.0)
    by_x = by_dual = by_both = spread(0.0)
    for step in range(steps - 1, -1, -1):
        backwards(band, dy, step)
        for at in range(step * variables, (step + 1) * variables):
            paid = _paid(pattern, at - step * variables, in_lanes(dy), step * band.rows)
            dx = v[at + CHANGE * apart] + v[at + THETA * apart] * paid
            d_low, d_high, per_x, per_room = _aims(v, at, apart, aim)
            low, high = v[at + LOW * apart], v[at + HIGH * apart]
            d_low, d_high = d_low - low * (1 + dx * per_x), d_high - high * (1 - dx * per_room)
            v[at + (PREDICTED if predicts else CHANGE) * apart] = dx
            fall = larger(fall, larger(-dx * per_x, dx * per_room))
            drop = larger(drop, -smaller(d_low * high, d_high * low) / (low * high))
            by_x += dx * (low - high)
            by_dual += v[at + X * apart] * d_low + v[at + ROOM * apart] * d_high
            by_both += dx * (d_low - d_high)
    forward, backward = 1 / highest(fall), 1 / highest(drop)
    return forward, backward, total(forward * (by_x + backward * by_both) + backward * by_dual)


def _pattern_and_band(chain: Chain, steps: int) -> tuple[_Pattern, Band]:
    order = np.argsort(chain.entries[:, 1], kind="stable")
    (row, variable, lag), factors, count = (
        chain.entries[order].T,
        chain.factors[order],
        len(chain.target),
    )
    place: Any = row + count * lag
    here, there = np.nonzero((variable[:, None] == variable) & (place[:, None] <= place))
    offset = place[there] - place[here]
    band = banded_solve.empty_band(count, int(offset.max()), steps)
    terms = np.column_stack([variable[here], place[here] * band.entries.shape[1] + offset])
    products = factors[here] * factors[there] * (1 + NOISE * (offset == 0))
    starts = np.searchsorted(variable, np.arange(len(chain.cost) + 1))
    return _Pattern(starts, place, factors.astype(float), terms, products), band


def reduced_costs(chain: Chain, duals: Floats) -> Floats:
    """Each variable's cost, less what the rows pay for it at these prices."""
    reduced = chain.cost.copy()
    for (row, variable, lag), factor in zip(chain.entries, chain.factors, strict=True):
        reduced[variable, : duals.shape[1] - lag] -= factor * duals[row, lag:]
    return reduced


class ChainSolver:
    """The way to the optimum. Costs may be corrected while the solution is still rough.

    Costs and variables should be scaled to about 1.
    """

    def __init__(self, chain: Chain) -> None:
        self.chain, self._steps = chain, chain.cost.shape[1]
        upper, cost = banded_solve.in_stretches(chain.upper), banded_solve.in_stretches(chain.cost)
        # A variable with no room at all is kept apart from the rows, between 0 and 1.
        live, point = upper > 0, aligned((FIELDS, *upper.shape))
        point[X] = point[ROOM] = np.where(live, upper / 2, 0.5)
        point[COST], point[LIVE], point[PREDICTED:] = cost * live, live, 0
        point[LOW] = 0.1 / point[X] + point[COST].clip(0)
        point[HIGH] = 0.1 / point[X] - point[COST].clip(None, 0)
        self._point, (self._pattern, self._band) = point, _pattern_and_band(chain, len(upper))
        self._rows = aligned((4, len(self._band.entries), LANES))  # target, duals, missed, dy
        self._rows.fill(0)
        self._own_rows(self._rows[0])[:] = banded_solve.in_stretches(chain.target)

    def _own_rows(self, rows: Floats) -> Floats:
        """Those of each stretch's own steps, as (steps, rows, lanes)."""
        return rows[: self._band.steps * self._band.rows].reshape(self._band.steps, -1, LANES)

    @property
    def duals(self) -> Floats:
        """Each row's dual, as (rows, steps)."""
        return banded_solve.from_stretches(self._own_rows(self._rows[1]), self._steps)

    def change_costs(self, variables: Ints, costs: Floats) -> None:
        """Give these variables new costs. Their bounds' duals take up the change."""
        change = banded_solve.in_stretches(costs - self.chain.cost[variables])
        self._point[LOW][:, variables] += change.clip(0)
        self._point[HIGH][:, variables] -= change.clip(None, 0)
        self._point[COST][:, variables] += change
        self.chain.cost[variables] = costs

    def _iterate(self, until: float) -> Pair:
        """Move on until the mean of slack · dual is `until`; return it and the worst row."""
        (target, y, missed, dy), point, count = self._rows, self._point, self._band.rows
        pairs, end = 2 * point[X].size, self._band.steps * count
        aim = length = 0.0, 0.0
        for _ in range(MAX_ITERATIONS):
            missed[:] = target
            mean = _advance(self._pattern, point, y, missed, count, aim, length) / pairs
            missed[:count, 1:] += missed[end : end + count, :-1]  # the next stretch's first step
            missed[end:] = 0
            worst = float(np.abs(missed).max())
            if not (mean > until or worst > 1e3 * until):
                break
            dy[:] = missed
            forward, backward, change = _newton(self._pattern, point, self._band, dy, (0.0, 0.0))
            share = min(1 + change / (pairs * mean), 1.0)
            trust = min(1.0, 10 * forward, 10 * backward)  # a short step's curvature misleads
            aim, dy[:] = (max(share * share * mean, until / 10), trust), missed
            forward, backward, _ = _newton(self._pattern, point, self._band, dy, aim)
            length = 0.99 * forward, 0.99 * backward
            y += length[1] * dy
        return mean, worst

    def advance(self, until: float) -> Floats:
        """The variables once the mean product of slack and dual has fallen to `until`."""
        with np.errstate(invalid="ignore", over="ignore"):  # told below
            mean, worst = self._iterate(until)
        if not (mean <= max(until, 1e-6) and worst <= max(1e3 * until, 1e-4)):
            raise SolveError(
                f"the barrier method stalled, with a gap of {mean:.1e} and a row off by {worst:.1e}"
            )
        return banded_solve.from_stretches(self._point[X] * self._point[LIVE], self._steps)
