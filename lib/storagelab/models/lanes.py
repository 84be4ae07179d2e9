"""The compiled backward/forward sweep, for cases side by side in the lanes of vector instructions.

A block has a row for each bus. The row holds six quantities, one after the other, each for all
lanes: `block[bus, E + lane]` is a voltage's real part. With these fixed distances the compiler can
tell that the quantities do not overlap.
"""

import numpy as np

from storagelab.checks import Floats, Ints
from storagelab.jit import compiled

LANES = 32
# The load P + jQ, the voltage E + jF, and the current A + jB into the bus and all behind it.
P, Q, E, F, A, B, WIDTH = range(0, 7 * LANES, LANES)
MAX_ITERATIONS = 200

Tree = tuple[Ints, Ints, Floats]  # buses from the substation out, their parents, and `impedance_pu`


@compiled
def sweep_lanes(tree: Tree, block: Floats, tolerance: float) -> int:
    """Iterate from the block's voltages, and leave its currents; -1, or a lane that fails."""
    order, parent, z = tree
    change = np.full(LANES, np.inf)
    for bus in range(len(order)):  # I = conj(S / V)
        here = block[bus]
        for k in range(LANES):
            p, q, e, f = here[P + k], here[Q + k], here[E + k], here[F + k]
            inverse = 1.0 / (e * e + f * f)
            here[A + k], here[B + k] = (p * e + q * f) * inverse, (p * f - q * e) * inverse
    for _ in range(MAX_ITERATIONS):
        for n in range(len(order) - 1, 0, -1):  # backward: currents add up towards the substation
            here, up = block[order[n]], block[parent[order[n]]]
            for k in range(2 * LANES):
                up[A + k] += here[A + k]
        failed = -1
        for k in range(LANES - 1, -1, -1):
            failed = failed if change[k] <= tolerance**2 else k
            change[k] = 0.0
        if failed < 0:
            break
        for n in range(1, len(order)):  # forward: voltages drop away from it
            bus = order[n]
            here, up, r, x = block[bus], block[parent[bus]], z[0, bus], z[1, bus]
            for k in range(LANES):
                p, q, a, b = here[P + k], here[Q + k], here[A + k], here[B + k]
                e, f = up[E + k] - r * a + x * b, up[F + k] - r * b - x * a
                step = (e - here[E + k]) ** 2 + (f - here[F + k]) ** 2
                change[k] = change[k] if change[k] >= step else step
                inverse = 1.0 / (e * e + f * f)
                here[E + k], here[F + k] = e, f
                here[A + k], here[B + k] = (p * e + q * f) * inverse, (p * f - q * e) * inverse
    return failed


@compiled
def solve_cases(
    tree: Tree,
    p: Floats,
    q: Floats,
    slack_pu: float,
    tolerance: float,
    magnitude: Floats,
    phasors: np.ndarray,
    loss_kw: Floats,
    load_kw: Floats,
) -> int:
    """Fill the results, the phasors only if there is room; return -1, or a case that fails."""
    cases, buses = p.shape
    block, sums = np.empty((buses, WIDTH)), np.empty(2 * LANES)
    for first in range(0, cases, LANES):
        used = min(LANES, cases - first)
        for k in range(LANES):
            case = first + min(k, used - 1)
            for bus in range(buses):
                block[bus, P + k], block[bus, Q + k] = p[case, bus], q[case, bus]
        for bus in range(buses):
            for k in range(LANES):
                block[bus, E + k], block[bus, F + k] = slack_pu, 0.0
        failed = sweep_lanes(tree, block, tolerance)
        if failed >= 0:
            return first + failed
        sums[:] = 0.0
        for bus in range(buses):
            here, r = block[bus], tree[2][0, bus]
            for k in range(LANES):
                sums[k] += r * (here[A + k] ** 2 + here[B + k] ** 2)
                sums[LANES + k] += here[P + k]
                here[P + k] = np.sqrt(here[E + k] ** 2 + here[F + k] ** 2)
        for k in range(used):
            loss_kw[first + k], load_kw[first + k] = sums[k], sums[LANES + k]
            for bus in range(buses):
                magnitude[first + k, bus] = block[bus, P + k]
            for bus in range(phasors.shape[2]):
                phasors[0, first + k, bus] = complex(block[bus, E + k], block[bus, F + k])
                phasors[1, first + k, bus] = complex(block[bus, A + k], block[bus, B + k])
    return -1
