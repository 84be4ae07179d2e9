"""Operating two stores at once, by Mehrotra's (1992) interior-point method.

With the capacities fixed, a scenario is the linear programme min c·x, A x = 0, 0 ≤ x ≤ u, whose
Newton steps come from `newton.py`. The iterates are only proposals: `operation.py` turns them into
an exactly feasible operation and a valid bound.
"""

from collections.abc import Iterator

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.jit import compiled_in_place
from storagelab.core.simd import (
    LANES,
    Rows,
    aligned,
    highest,
    in_lanes,
    larger,
    smaller,
    spread,
    total,
)
from storagelab.solve.banded_solve import from_stretches, in_stretches
from storagelab.studies.island.newton import (
    CARRIED,
    DRAW1,
    DY,
    FACTORS_END,
    LEVEL1,
    SERVED,
    THETA,
    USED,
    VARIABLES,
    Pair,
    back,
    factor,
    forwards,
    join,
)
from storagelab.studies.island.problem import Running

# The state is (hours of a stretch, rows, stretches). After the rows of `newton.py` come, for each
# variable: x, u − x, the duals of both bounds, and the steps of the three. The rows' duals end it.
X, ROOM, LOW, HIGH, DX, DLOW, DHIGH, Y = range(FACTORS_END, FACTORS_END + 8 * VARIABLES, VARIABLES)
WIDTH = Y + 4
# Limits on Θ, in the order to try them. A wide spread can swamp the digits of the last steps. But a
# limit leaves the prices wrong by about its inverse, as a share of diesel's, and that spoils the
# bound where a design needs next to no diesel.
THETA_LIMITS = 1e7, 1e8, 1e9
# The last answer's weight in a start, and what is added to each product of a bound and its dual.
# A start nearer to the last answer takes more steps, for it lies too close to the bounds.
COLD, WARM = (0.0, 0.2), (0.75, 0.035)
# What the stretches carry, one hour's aim, `join`'s room, and the limit on Θ.
Work = tuple[Floats, Floats, Floats, float]


@compiled_in_place
def _prepare(b: Rows, work: Work, eta: Pair, first: bool) -> None:
    """One hour of `_predict`'s way forwards.

    A year outgrows the processor's cache, so this follows at once on each hour's new values.
    """
    carried, aim = in_lanes(work[0]), in_lanes(work[1])
    for i in range(VARIABLES):
        x, room, low, high = b[X + i], b[ROOM + i], b[LOW + i], b[HIGH + i]
        theta = smaller(x * room / (low * room + high * x), work[3])
        b[THETA + i], aim[i] = theta, x + theta * (high - low)
    factor(b, carried, eta, first)
    forwards(b, carried, eta, aim)


@compiled_in_place
def _predict(state: Floats, work: Work, eta: Pair, gap: float) -> float:
    """Find the step that aims at no duality gap; return the share of the `gap` that it leaves."""
    carried, aim = in_lanes(work[0]), in_lanes(work[1])
    join(work[0], work[2])
    least = most = linear = square = spread(0.0)
    for t in range(len(state) - 1, -1, -1):
        b = in_lanes(state[t])
        back(b, carried, eta, aim)
        for i in range(VARIABLES):
            x, room, low, high = b[X + i], b[ROOM + i], b[LOW + i], b[HIGH + i]
            dx = b[THETA + i] * (aim[i] - low + high)
            share = dx / (x * room)
            down, up = -share * room, share * x
            low_term, high_term = dx * low * (1 - down), dx * high * (up - 1)
            b[DLOW + i], b[DHIGH + i] = low_term, high_term
            least, most = smaller(least, smaller(down, up)), larger(most, larger(down, up))
            linear, square = linear + dx * (low - high), square - (low_term + high_term)
    forward, backward = 0.99 / max(highest(most), 0.99), 0.99 / highest(1 - least)
    change = (forward - backward) * total(linear) + forward * backward * total(square)
    return max(1 - backward + change / gap, 0.0)


@compiled_in_place
def _correct(state: Floats, work: Work, eta: Pair, centre: float) -> Pair:
    """Find the step that aims at products of `centre`; return its primal and dual lengths."""
    carried, aim = in_lanes(work[0]), in_lanes(work[1])
    for t in range(len(state)):
        b = in_lanes(state[t])
        for i in range(VARIABLES):
            x, room, theta = b[X + i], b[ROOM + i], b[THETA + i]
            inverse = 1 / (x * room)
            dlow = (centre + b[DLOW + i]) * room * inverse - b[LOW + i]
            dhigh = (centre + b[DHIGH + i]) * x * inverse - b[HIGH + i]
            b[DLOW + i], b[DHIGH + i], aim[i] = dlow, dhigh, x + theta * (dlow - dhigh)
        forwards(b, carried, eta, aim)
    join(work[0], work[2])
    primal = dual = spread(0.99)
    for t in range(len(state) - 1, -1, -1):
        b = in_lanes(state[t])
        back(b, carried, eta, aim)
        for i in range(VARIABLES):
            x, room, low, high = b[X + i], b[ROOM + i], b[LOW + i], b[HIGH + i]
            dx = b[THETA + i] * (aim[i] + b[DLOW + i] - b[DHIGH + i])
            share = dx / (x * room)
            down, up = -share * room, share * x
            dlow, dhigh = b[DLOW + i] + low * down, b[DHIGH + i] + high * up
            b[DX + i], b[DLOW + i], b[DHIGH + i] = dx, dlow, dhigh
            primal = larger(primal, larger(down, up))
            dual = larger(dual, -smaller(dlow * high, dhigh * low) / (low * high))
    return 0.99 / highest(primal), 0.99 / highest(dual)


@compiled_in_place
def _step(state: Floats, work: Work, eta: Pair, gap: float) -> float:
    """One predictor-corrector step, in place, from the duality `gap`; returns the new gap."""
    share, gaps = _predict(state, work, eta, gap), spread(0.0)
    centre = share * share * share * gap / (2 * VARIABLES * LANES * len(state))
    forward, backward = _correct(state, work, eta, centre)
    for t in range(len(state)):
        b = in_lanes(state[t])
        for i in range(VARIABLES):
            x, room = b[X + i] + forward * b[DX + i], b[ROOM + i] - forward * b[DX + i]
            low, high = b[LOW + i] + backward * b[DLOW + i], b[HIGH + i] + backward * b[DHIGH + i]
            b[X + i], b[ROOM + i], b[LOW + i], b[HIGH + i] = x, room, low, high
            gaps += x * low + room * high
        for row in range(4):
            b[Y + row] += backward * b[DY + row]
        _prepare(b, work, eta, t == 0)
    return total(gaps)


class WarmStart:
    """Where one scenario's last solve ended: a start for the next design with the same `Running`.

    Its `rows` hold each variable's share of its bound, its reduced cost, and the duals of the rows.
    """

    def __init__(self, hours: int) -> None:
        self.rows, self.known = np.zeros((-(-hours // LANES), 2 * VARIABLES + 4, LANES)), False


@compiled_in_place
def _begin(
    state: Floats, work: Work, eta: Pair, upper: Floats, cost: Floats, last: Floats, start: Pair
) -> float:
    """Start between the middle of the box and the last answer; return the duality gap there.

    The duals of both are feasible for any capacities, and so is their mean (Skajaa et al., 2013).
    """
    (weight, product), gaps = start, spread(0.0)
    for t in range(len(state)):
        b, old, bound = in_lanes(state[t]), in_lanes(last[t]), in_lanes(upper[t])
        for i in range(VARIABLES):
            share, push = weight * old[i] + (1 - weight) / 2, 2 * product / bound[i]
            reduced = weight * old[VARIABLES + i] + (1 - weight) * cost[i]
            x, room = share * bound[i], (1 - share) * bound[i]
            low, high = larger(reduced, 0.0) + push, larger(-reduced, 0.0) + push
            b[X + i], b[ROOM + i], b[LOW + i], b[HIGH + i] = x, room, low, high
            gaps += x * low + room * high
        for row in range(4):
            b[Y + row] = weight * old[2 * VARIABLES + row]
        _prepare(b, work, eta, t == 0)
    return total(gaps)


@compiled_in_place
def _keep(state: Floats, last: Floats) -> None:
    for t in range(len(state)):
        b, new = in_lanes(state[t]), in_lanes(last[t])
        for i in range(VARIABLES):
            new[i], new[VARIABLES + i] = (
                b[X + i] / (b[X + i] + b[ROOM + i]),
                b[LOW + i] - b[HIGH + i],
            )
        for row in range(4):
            new[2 * VARIABLES + row] = b[Y + row]


def iterates(
    generation: Floats,
    demand: Floats,
    sizes: Floats,
    running: Running,
    steps: int = 100,
    below: float = np.inf,
    last: WarmStart | None = None,
    theta_limit: float = THETA_LIMITS[0],
) -> Iterator[tuple[float, Floats, Floats]]:
    """Ever better (duality gap, levels, prices) for one scenario, until the digits run out.

    Those whose gap is not yet `below` that much money are left out. The search starts near `last`,
    and leaves each answer there.
    """
    hours, unit, count = len(demand), demand.mean() or 1.0, -(-len(demand) // LANES)
    last, money = last or WarmStart(hours), unit * running.diesel
    series = in_stretches(np.array([generation, np.minimum(demand, sizes[5])]))
    upper = np.empty((count, VARIABLES, LANES))  # none is zero, for a box needs an inside
    upper[:] = np.maximum(sizes[[4, 4, 4, 1, 3, 1, 3, 0, 2], None] / unit, 1e-10).repeat(LANES, 1)
    upper[:, [USED, SERVED]] = np.maximum(series / unit, 1e-10)
    cost = np.zeros(VARIABLES)
    cost[SERVED], cost[DRAW1:LEVEL1] = -1, np.multiply(running.om, running.efficiency)
    cost[DRAW1:LEVEL1] /= running.diesel
    state, rows = aligned((count, WIDTH, LANES)), aligned((CARRIED + VARIABLES, LANES))
    work = rows[:CARRIED], rows[CARRIED:], np.empty((2 * LANES, 5)), theta_limit
    eta = running.efficiency
    gap = _begin(state, work, eta, upper, cost, last.rows, WARM if last.known else COLD)
    for _ in range(steps):
        gap = _step(state, work, eta, gap)
        if not gap > 1e-13 * hours:
            return
        if gap * money < below:
            _keep(state, last.rows)
            last.known = True
            levels, prices = state[:, X + LEVEL1 : ROOM], state[:, Y:]
            yield (
                gap * money,
                from_stretches(levels, hours) * unit,
                from_stretches(prices, hours) * running.diesel,
            )
