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
from storagelab.jit import compiled
from storagelab.studies.island.problem import Running

# The variables. Store i has its three at CHARGE + i, and so on, measured inside the store.
USED, SENT, SERVED, CHARGE, DISCHARGE, LEVEL = 0, 1, 2, 3, 5, 7
LARGEST_THETA = 1e7  # a wider spread would swamp the digits of the last steps
Pair = tuple[float, float]


@compiled
def _factor(theta: Floats, eta: Pair, out: Floats) -> None:
    """Factor A Θ Aᵀ. An hour gets its balances' inverse, their ties to the stores, and a pivot."""
    carry11 = carry12 = carry22 = 0.0
    for t in range(theta.shape[1]):
        c1, c2 = theta[CHARGE, t], theta[CHARGE + 1, t]
        d1, d2 = theta[DISCHARGE, t], theta[DISCHARGE + 1, t]
        line, s1, s2 = theta[SENT, t], theta[LEVEL, t], theta[LEVEL + 1, t]
        own1 = theta[USED, t] + c1 / eta[0] ** 2 + d1 * eta[0] ** 2
        own2 = theta[SERVED, t] + c2 / eta[1] ** 2 + d2 * eta[1] ** 2
        scale = 1 / (own1 * own2 + line * (own1 + own2))
        b11, b12, b22 = (own2 + line) * scale, line * scale, (own1 + line) * scale
        tie1, tie2 = c1 / eta[0] + d1 * eta[0], c2 / eta[1] + d2 * eta[1]
        h11 = (c1 + d1) * (1 + 1e-14) - tie1 * tie1 * b11 + carry11
        h22 = (c2 + d2) * (1 + 1e-14) - tie2 * tie2 * b22 + carry22
        h12 = carry12 - tie1 * tie2 * b12
        scale = 1 / ((h11 + s1) * (h22 + s2) - h12 * h12)
        p11, p12, p22 = (h22 + s2) * scale, -h12 * scale, (h11 + s1) * scale
        # S (S + H)⁻¹ H, which unlike S − S (S + H)⁻¹ S keeps its digits when S is huge.
        carry11, carry22 = s1 * (p11 * h11 + p12 * h12), s2 * (p12 * h12 + p22 * h22)
        carry12 = -s1 * s2 * p12
        out[t, 0], out[t, 1], out[t, 2], out[t, 3], out[t, 4] = b11, b12, b22, tie1, tie2
        out[t, 5], out[t, 6], out[t, 7] = p11, p12, p22


@compiled
def _project(
    aim: Floats, theta: Floats, eta: Pair, factors: Floats, y: Floats, out: Floats
) -> None:
    """Solve A (aim + Θ Aᵀ y) = 0 for y, and write Aᵀ y to `out`."""
    hours = aim.shape[1]
    carry1 = carry2 = 0.0
    for t in range(hours):
        f = factors[t]
        c1, c2 = aim[CHARGE, t], aim[CHARGE + 1, t]
        d1, d2 = aim[DISCHARGE, t], aim[DISCHARGE + 1, t]
        r1 = aim[SENT, t] - aim[USED, t] + c1 / eta[0] - d1 * eta[0]
        r2 = aim[SERVED, t] - aim[SENT, t] + c2 / eta[1] - d2 * eta[1]
        y[0, t], y[1, t] = f[0] * r1 + f[1] * r2, f[1] * r1 + f[2] * r2
        r1 = aim[LEVEL, t] - c1 + d1 + f[3] * y[0, t] + carry1
        r2 = aim[LEVEL + 1, t] - c2 + d2 + f[4] * y[1, t] + carry2
        y[2, t], y[3, t] = f[5] * r1 + f[6] * r2, f[6] * r1 + f[7] * r2
        carry1 = theta[LEVEL, t] * y[2, t] - aim[LEVEL, t]
        carry2 = theta[LEVEL + 1, t] * y[3, t] - aim[LEVEL + 1, t]
    next1 = next2 = 0.0
    for t in range(hours - 1, -1, -1):
        f = factors[t]
        r1, r2 = theta[LEVEL, t] * next1, theta[LEVEL + 1, t] * next2
        value1, value2 = y[2, t] + f[5] * r1 + f[6] * r2, y[3, t] + f[6] * r1 + f[7] * r2
        r1, r2 = f[3] * value1, f[4] * value2
        price1, price2 = y[0, t] + f[0] * r1 + f[1] * r2, y[1, t] + f[1] * r1 + f[2] * r2
        y[0, t], y[1, t], y[2, t], y[3, t] = price1, price2, value1, value2
        out[USED, t], out[SENT, t], out[SERVED, t] = price1, price2 - price1, -price2
        out[CHARGE, t], out[CHARGE + 1, t] = value1 - price1 / eta[0], value2 - price2 / eta[1]
        out[DISCHARGE, t] = price1 * eta[0] - value1
        out[DISCHARGE + 1, t] = price2 * eta[1] - value2
        out[LEVEL, t], out[LEVEL + 1, t] = next1 - value1, next2 - value2
        next1, next2 = value1, value2


@compiled
def _duality_gap(state: Floats) -> float:
    """x·low + room·high, added up in one order on every processor, unlike with `@`."""
    x, room, low, high = state[0].ravel(), state[1].ravel(), state[2].ravel(), state[3].ravel()
    gap = 0.0
    for i in range(len(x)):
        gap += x[i] * low[i] + room[i] * high[i]
    return gap


@compiled
def _step(state: Floats, y: Floats, eta: Pair, work: Floats, factors: Floats) -> float:
    """One predictor-corrector step, in place; returns the new duality gap.

    `state` holds x, u − x, and the duals of the lower and the upper bounds.
    """
    x, room, low, high = state[0].ravel(), state[1].ravel(), state[2].ravel(), state[3].ravel()
    theta, aim, moved = work[0].ravel(), work[1].ravel(), work[2].ravel()
    dx, dlow, dhigh = work[3].ravel(), work[4].ravel(), work[5].ravel()
    primal, dual, dy = work[6].ravel(), work[7].ravel(), np.empty_like(y)
    size = len(x)
    for i in range(size):
        theta[i] = min(x[i] * room[i] / (low[i] * room[i] + high[i] * x[i]), LARGEST_THETA)
    _factor(work[0], eta, factors)
    dx[:], dlow[:], dhigh[:] = 0.0, 0.0, 0.0
    centre = forward = backward = 0.0
    for corrector in (False, True):
        for i in range(size):
            dlow[i] = (centre - dx[i] * dlow[i]) / x[i] - low[i]
            dhigh[i] = (centre + dx[i] * dhigh[i]) / room[i] - high[i]
        for i in range(size):
            aim[i] = x[i] + theta[i] * (dlow[i] - dhigh[i])
        _project(work[1], work[0], eta, factors, dy, work[2])
        for i in range(size):
            dx[i] = theta[i] * (moved[i] + dlow[i] - dhigh[i])
        for i in range(size):
            down, up = dx[i] / x[i], dx[i] / room[i]
            dlow[i] -= low[i] * down
            dhigh[i] += high[i] * up
            primal[i] = max(-down, up)
        for i in range(size):
            dual[i] = max(-dlow[i] / low[i], -dhigh[i] / high[i])
        forward = backward = 0.99
        for i in range(size):
            if primal[i] > forward:
                forward = primal[i]
            if dual[i] > backward:
                backward = dual[i]
        forward, backward = 0.99 / forward, 0.99 / backward
        if not corrector:
            for i in range(size):
                primal[i] = (x[i] + forward * dx[i]) * (low[i] + backward * dlow[i])
                primal[i] += (room[i] - forward * dx[i]) * (high[i] + backward * dhigh[i])
            now = _duality_gap(state)
            centre = (primal.sum() / now) ** 3 * now / (2 * size)
    for i in range(size):
        x[i] += forward * dx[i]
        room[i] -= forward * dx[i]
    for i in range(size):
        low[i] += backward * dlow[i]
        high[i] += backward * dhigh[i]
    y += backward * dy
    return _duality_gap(state)


def iterates(
    generation: Floats, demand: Floats, sizes: Floats, running: Running, steps: int = 100
) -> Iterator[tuple[float, Floats, Floats]]:
    """Ever better (duality gap, levels, prices) for one scenario, until the digits run out."""
    hours, unit = len(demand), demand.mean() or 1.0
    upper = np.empty((9, hours))
    upper[USED], upper[SENT], upper[SERVED] = generation, sizes[4], np.minimum(demand, sizes[5])
    upper[CHARGE:] = sizes[[1, 3, 1, 3, 0, 2], None]
    half = np.maximum(upper / unit, 1e-10) / 2  # a box needs an inside
    cost = np.zeros((9, 1))
    cost[SERVED] = -1
    cost[DISCHARGE:LEVEL, 0] = np.multiply(running.om, running.efficiency) / running.diesel
    push = 0.1 / half
    state = np.array([half, half, np.maximum(cost, 0) + push, np.maximum(-cost, 0) + push])
    y, work, factors = np.zeros((4, hours)), np.empty((8, 9, hours)), np.empty((hours, 8))
    for _ in range(steps):
        gap = _step(state, y, running.efficiency, work, factors)
        if not gap > 1e-13 * hours:
            return
        yield gap * unit * running.diesel, state[0, LEVEL:] * unit, y * running.diesel
