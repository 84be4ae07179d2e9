"""Operating two stores at once: an interior-point method that runs along the hours.

With the capacities fixed, a scenario is the linear programme min c·x, A x = 0, 0 ≤ x ≤ u. Each
hour has nine variables and four rows: the balances (2.2) and (2.3), and (2.8) for each store. Only
the levels join one hour to the next, so a Newton step of Mehrotra's (1992) method is one sweep
forwards and one back. The iterates are only proposals: `operation.py` turns them into an exactly
feasible operation and a valid bound.
"""

from collections.abc import Iterator

import numpy as np

from storagelab.checks import Floats
from storagelab.jit import compiled, compiled_in_place
from storagelab.studies.island.problem import Running

# The arrays are cut into blocks of hours that fit the processor's cache. A block is one row, in
# which all places are fixed, so that its loops compile to vector instructions.
HOURS = 64
SIZE = 9 * HOURS
# The variables. Those of a store are measured inside it.
USED, SENT, SERVED, CHARGE1, CHARGE2, DRAW1, DRAW2, LEVEL1, LEVEL2 = range(0, SIZE, HOURS)
# For each: x, u − x, the duals of both bounds, Θ, the step, and what `_forwards` and `_back` use.
X, ROOM, LOW, HIGH, THETA, DX, DLOW, DHIGH, AIM, WIDTH = range(0, 10 * SIZE, SIZE)
# For each hour: the duals of its rows, their step, and its factors.
Y, DY, FACTORS, PER_HOUR = 0, 4, 8, 16
LARGEST_THETA = 1e7  # a wider spread would swamp the digits of the last steps
# The last answer's weight in a start, and what is added to each product of a bound and its dual.
# A start nearer to the last answer takes more steps, for it lies too close to the bounds.
COLD, WARM = (0.0, 0.2), (0.75, 0.035)
Pair = tuple[float, float]
Triple = tuple[float, float, float]


@compiled_in_place
def _factor(b: Floats, rows: Floats, eta: Pair, carry: Triple) -> Triple:
    """Factor A Θ Aᵀ. An hour gets its balances' inverse, their ties to the stores, and a pivot."""
    (carry11, carry12, carry22), (out1, out2) = carry, eta
    in1, in2 = 1 / out1, 1 / out2
    for t in range(HOURS):
        at = THETA + t
        c1, c2, d1, d2 = b[at + CHARGE1], b[at + CHARGE2], b[at + DRAW1], b[at + DRAW2]
        line, s1, s2 = b[at + SENT], b[at + LEVEL1], b[at + LEVEL2]
        own1 = b[at + USED] + c1 * in1**2 + d1 * out1**2
        own2 = b[at + SERVED] + c2 * in2**2 + d2 * out2**2
        scale = 1 / (own1 * own2 + line * (own1 + own2))
        b11, b12, b22 = (own2 + line) * scale, line * scale, (own1 + line) * scale
        tie1, tie2 = c1 * in1 + d1 * out1, c2 * in2 + d2 * out2
        h11 = (c1 + d1) * (1 + 1e-14) - tie1 * tie1 * b11 + carry11
        h22 = (c2 + d2) * (1 + 1e-14) - tie2 * tie2 * b22 + carry22
        h12 = carry12 - tie1 * tie2 * b12
        scale = 1 / ((h11 + s1) * (h22 + s2) - h12 * h12)
        p11, p12, p22 = (h22 + s2) * scale, -h12 * scale, (h11 + s1) * scale
        # S (S + H)⁻¹ H, which unlike S − S (S + H)⁻¹ S keeps its digits when S is huge.
        carry11, carry22 = s1 * (p11 * h11 + p12 * h12), s2 * (p12 * h12 + p22 * h22)
        carry12 = -s1 * s2 * p12
        f = PER_HOUR * t + FACTORS
        rows[f], rows[f + 1], rows[f + 2], rows[f + 3], rows[f + 4] = b11, b12, b22, tie1, tie2
        rows[f + 5], rows[f + 6], rows[f + 7] = p11, p12, p22
    return carry11, carry12, carry22


@compiled_in_place
def _forwards(b: Floats, rows: Floats, eta: Pair, carry: Pair) -> Pair:
    """The first half of solving A (aim + Θ Aᵀ dy) = 0 for dy."""
    (carry1, carry2), (out1, out2) = carry, eta
    in1, in2 = 1 / out1, 1 / out2
    for t in range(HOURS):
        at, dy, f = AIM + t, PER_HOUR * t + DY, PER_HOUR * t + FACTORS
        c1, c2, d1, d2 = b[at + CHARGE1], b[at + CHARGE2], b[at + DRAW1], b[at + DRAW2]
        r1 = b[at + SENT] - b[at + USED] + c1 * in1 - d1 * out1
        r2 = b[at + SERVED] - b[at + SENT] + c2 * in2 - d2 * out2
        price1, price2 = rows[f] * r1 + rows[f + 1] * r2, rows[f + 1] * r1 + rows[f + 2] * r2
        r1 = b[at + LEVEL1] - c1 + d1 + rows[f + 3] * price1 + carry1
        r2 = b[at + LEVEL2] - c2 + d2 + rows[f + 4] * price2 + carry2
        value1, value2 = rows[f + 5] * r1 + rows[f + 6] * r2, rows[f + 6] * r1 + rows[f + 7] * r2
        carry1 = b[THETA + LEVEL1 + t] * value1 - b[at + LEVEL1]
        carry2 = b[THETA + LEVEL2 + t] * value2 - b[at + LEVEL2]
        rows[dy], rows[dy + 1], rows[dy + 2], rows[dy + 3] = price1, price2, value1, value2
    return carry1, carry2


@compiled_in_place
def _back(b: Floats, rows: Floats, eta: Pair, later: Pair) -> Pair:
    """The second half, which leaves Aᵀ dy in place of the aim."""
    (next1, next2), (out1, out2) = later, eta
    in1, in2 = 1 / out1, 1 / out2
    for back in range(HOURS):
        t = HOURS - 1 - back
        at, dy, f = AIM + t, PER_HOUR * t + DY, PER_HOUR * t + FACTORS
        r1, r2 = b[THETA + LEVEL1 + t] * next1, b[THETA + LEVEL2 + t] * next2
        value1 = rows[dy + 2] + rows[f + 5] * r1 + rows[f + 6] * r2
        value2 = rows[dy + 3] + rows[f + 6] * r1 + rows[f + 7] * r2
        r1, r2 = rows[f + 3] * value1, rows[f + 4] * value2
        price1 = rows[dy] + rows[f] * r1 + rows[f + 1] * r2
        price2 = rows[dy + 1] + rows[f + 1] * r1 + rows[f + 2] * r2
        rows[dy], rows[dy + 1], rows[dy + 2], rows[dy + 3] = price1, price2, value1, value2
        b[at + USED], b[at + SENT], b[at + SERVED] = price1, price2 - price1, -price2
        b[at + CHARGE1], b[at + CHARGE2] = value1 - price1 * in1, value2 - price2 * in2
        b[at + DRAW1], b[at + DRAW2] = price1 * out1 - value1, price2 * out2 - value2
        b[at + LEVEL1], b[at + LEVEL2] = next1 - value1, next2 - value2
        next1, next2 = value1, value2
    return next1, next2


@compiled_in_place
def _larger(a: float, b: float) -> float:
    """Unlike `max`, this compiles to one vector instruction."""
    return a if a > b else b


@compiled
def _predict(blocks: Floats, rows: Floats, eta: Pair, gap: float) -> float:
    """Find the step that aims at no duality gap; return the share of the `gap` that it leaves."""
    pivots, carry, later = (0.0, 0.0, 0.0), (0.0, 0.0), (0.0, 0.0)
    for k in range(len(blocks)):
        b = blocks[k]
        for i in range(SIZE):
            x, room, low, high = b[X + i], b[ROOM + i], b[LOW + i], b[HIGH + i]
            theta = x * room / (low * room + high * x)
            theta = theta if theta < LARGEST_THETA else LARGEST_THETA
            b[THETA + i], b[AIM + i] = theta, x + theta * (high - low)
        pivots = _factor(b, rows[k], eta, pivots)
        carry = _forwards(b, rows[k], eta, carry)
    # Sums and maxima are kept by place in the block, so every processor adds in one order.
    primal, dual, linear, square = np.zeros(SIZE), np.zeros(SIZE), np.zeros(SIZE), np.zeros(SIZE)
    for k in range(len(blocks) - 1, -1, -1):
        b = blocks[k]
        later = _back(b, rows[k], eta, later)
        for i in range(SIZE):
            x, room, low, high = b[X + i], b[ROOM + i], b[LOW + i], b[HIGH + i]
            dx = b[THETA + i] * (b[AIM + i] - low + high)
            share = dx / (x * room)
            down, up = -share * room, share * x
            dlow, dhigh = low * (down - 1), high * (up - 1)
            b[DLOW + i], b[DHIGH + i] = -dx * dlow, dx * dhigh
            primal[i] = _larger(primal[i], _larger(down, up))
            dual[i] = _larger(dual[i], _larger(1 - down, 1 - up))
            linear[i] += dx * (low - high)
            square[i] += dx * (dlow - dhigh)
    forward, backward = 0.99 / max(primal.max(), 0.99), 0.99 / max(dual.max(), 0.99)
    change = (forward - backward) * linear.sum() + forward * backward * square.sum()
    return max(1 - backward + change / gap, 0.0)


@compiled
def _correct(blocks: Floats, rows: Floats, eta: Pair, centre: float) -> Pair:
    """Find the step that aims at products of `centre`; return its primal and dual lengths."""
    carry, later = (0.0, 0.0), (0.0, 0.0)
    for k in range(len(blocks)):
        b = blocks[k]
        for i in range(SIZE):
            x, room = b[X + i], b[ROOM + i]
            inverse = 1 / (x * room)
            dlow = (centre + b[DLOW + i]) * inverse * room - b[LOW + i]
            dhigh = (centre + b[DHIGH + i]) * inverse * x - b[HIGH + i]
            b[DLOW + i], b[DHIGH + i], b[AIM + i] = dlow, dhigh, x + b[THETA + i] * (dlow - dhigh)
        carry = _forwards(b, rows[k], eta, carry)
    primal, dual = np.zeros(SIZE), np.zeros(SIZE)
    for k in range(len(blocks) - 1, -1, -1):
        b = blocks[k]
        later = _back(b, rows[k], eta, later)
        for i in range(SIZE):
            x, room, low, high = b[X + i], b[ROOM + i], b[LOW + i], b[HIGH + i]
            dx = b[THETA + i] * (b[AIM + i] + b[DLOW + i] - b[DHIGH + i])
            share = dx / (x * room)
            down, up = -share * room, share * x
            dlow, dhigh = b[DLOW + i] + low * down, b[DHIGH + i] + high * up
            b[DX + i], b[DLOW + i], b[DHIGH + i] = dx, dlow, dhigh
            primal[i] = _larger(primal[i], _larger(down, up))
            dual[i] = _larger(dual[i], _larger(-dlow * high, -dhigh * low) / (low * high))
    return 0.99 / max(primal.max(), 0.99), 0.99 / max(dual.max(), 0.99)


@compiled
def _step(blocks: Floats, rows: Floats, eta: Pair, gap: float) -> float:
    """One predictor-corrector step, in place, from the duality `gap`; returns the new gap."""
    centre = _predict(blocks, rows, eta, gap) ** 3 * gap / (2 * SIZE * len(blocks))
    forward, backward = _correct(blocks, rows, eta, centre)
    gaps = np.zeros(SIZE)
    for k in range(len(blocks)):
        b = blocks[k]
        for i in range(SIZE):
            x, room = b[X + i] + forward * b[DX + i], b[ROOM + i] - forward * b[DX + i]
            low, high = b[LOW + i] + backward * b[DLOW + i], b[HIGH + i] + backward * b[DHIGH + i]
            b[X + i], b[ROOM + i], b[LOW + i], b[HIGH + i] = x, room, low, high
            gaps[i] += x * low + room * high
        for t in range(0, PER_HOUR * HOURS, PER_HOUR):
            for row in range(4):
                rows[k, t + Y + row] += backward * rows[k, t + DY + row]
    return gaps.sum()


class LastAnswer:
    """Where one scenario's last solve ended: a start for the next design with the same `Running`.

    It holds each variable's share of its bound, its reduced cost, and the duals of the rows.
    """

    def __init__(self, hours: int) -> None:
        count = -(-hours // HOURS)
        self.columns, self.duals = np.zeros((count, 2 * SIZE)), np.zeros((count, 4 * HOURS))
        self.known = False


@compiled_in_place
def _begin(
    blocks: Floats, rows: Floats, upper: Floats, cost: Floats, last: tuple[Floats, Floats, Pair]
) -> float:
    """Start between the middle of the box and the last answer; return the duality gap there.

    The duals of both are feasible for any capacities, and so is their mean (Skajaa et al., 2013).
    """
    (columns, duals, (weight, product)), gap = last, 0.0
    for k in range(len(blocks)):
        b, old, bound = blocks[k], columns[k], upper[k]
        for i in range(SIZE):
            share, push = weight * old[i] + (1 - weight) / 2, 2 * product / bound[i]
            reduced = weight * old[SIZE + i] + (1 - weight) * cost[i]
            b[X + i], b[ROOM + i] = share * bound[i], (1 - share) * bound[i]
            b[LOW + i], b[HIGH + i] = _larger(reduced, 0.0) + push, _larger(-reduced, 0.0) + push
        for i in range(SIZE):
            gap += b[X + i] * b[LOW + i] + b[ROOM + i] * b[HIGH + i]
        for t in range(HOURS):
            for row in range(4):
                rows[k, PER_HOUR * t + Y + row] = weight * duals[k, 4 * t + row]
    return gap


@compiled_in_place
def _read(
    blocks: Floats, rows: Floats, columns: Floats, duals: Floats, levels: Floats, prices: Floats
) -> None:
    """Copy the iterate to a `LastAnswer`'s arrays, and its levels and prices into hours' order."""
    for k in range(len(blocks)):
        b, new = blocks[k], columns[k]
        for i in range(SIZE):
            new[i], new[SIZE + i] = b[X + i] / (b[X + i] + b[ROOM + i]), b[LOW + i] - b[HIGH + i]
        for t in range(HOURS):
            hour = k * HOURS + t
            levels[0, hour], levels[1, hour] = b[X + LEVEL1 + t], b[X + LEVEL2 + t]
            for row in range(4):
                prices[row, hour] = duals[k, 4 * t + row] = rows[k, PER_HOUR * t + Y + row]


def iterates(
    generation: Floats,
    demand: Floats,
    sizes: Floats,
    running: Running,
    steps: int = 100,
    below: float = np.inf,
    last: LastAnswer | None = None,
) -> Iterator[tuple[float, Floats, Floats]]:
    """Ever better (duality gap, levels, prices) for one scenario, until the digits run out.

    Those whose gap is not yet `below` that much money are left out. The search starts near `last`,
    and leaves each answer there.
    """
    hours, unit, count = len(demand), demand.mean() or 1.0, -(-len(demand) // HOURS)
    last, money = last or LastAnswer(hours), unit * running.diesel
    series = np.zeros((2, count * HOURS))  # the last block is filled with hours of no demand
    series[0, :hours], series[1, :hours] = generation, np.minimum(demand, sizes[5])
    upper = np.empty((count, 9, HOURS))  # none is zero, for a box needs an inside
    upper[:, 0], upper[:, 2] = np.maximum(series / unit, 1e-10).reshape(2, count, HOURS)
    upper[:, [1, 3, 4, 5, 6, 7, 8]] = np.maximum(sizes[[4, 1, 3, 1, 3, 0, 2], None] / unit, 1e-10)
    cost = np.zeros(SIZE)
    cost[SERVED:CHARGE1] = -1
    cost[DRAW1:LEVEL1] = np.multiply(running.om, running.efficiency).repeat(HOURS) / running.diesel
    blocks, rows = np.empty((count, WIDTH)), np.empty((count, PER_HOUR * HOURS))
    start = last.columns, last.duals, WARM if last.known else COLD
    gap = _begin(blocks, rows, upper.reshape(count, SIZE), cost, start)
    for _ in range(steps):
        gap = _step(blocks, rows, running.efficiency, gap)
        if not gap > 1e-13 * hours:
            return
        if gap * money < below:
            levels, prices = np.empty((2, count * HOURS)), np.empty((4, count * HOURS))
            _read(blocks, rows, last.columns, last.duals, levels, prices)
            last.known = True
            yield gap * money, levels[:, :hours] * unit, prices[:, :hours] * running.diesel
