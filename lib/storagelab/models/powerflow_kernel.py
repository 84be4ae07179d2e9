"""The compiled backward/forward sweep, with a case in each lane of the vector instructions.

It sums powers and not currents, as in the branch flow equations of Baran and Wu (1989). A voltage
then enters only the losses, so an error in it shrinks about a hundredfold in each round.
"""

from typing import Any, NamedTuple

import numpy as np

from storagelab.core.checks import Floats, Ints
from storagelab.core.jit import compiled, compiled_in_place
from storagelab.core.simd import LANES, Lanes, first_lane, in_lanes, larger, spread, where

# A block is (buses, these, lanes): the load P + jQ, and the square of the voltage; the square of
# the current that feeds the bus, and the fall of V on its way; the power of its side branches.
P, Q, V, CURRENT, DROP, SIDE_P, SIDE_Q, QUANTITIES = range(8)
MAX_ITERATIONS = 200


class Tree(NamedTuple):
    """A feeder for compiled code. A side branch is one that `order` does not take at once."""

    order: Ints  # the buses, depth first
    parent: Ints
    forks: Any  # whether each bus has a side branch
    r: Floats
    x: Floats
    # The kW and kvar that each bus's shunts draw at 1 pu, as (2, buses). Code is compiled apart for
    # None, so a feeder without shunts pays nothing for them.
    shunts: Floats | None


@compiled_in_place
def plus_shunt(power: Lanes, shunts: Floats | None, kind: int, bus: Any, square: Lanes) -> Lanes:
    """`power` and the `kind` of power, P or Q, that a bus's shunts draw at this squared voltage."""
    if shunts is None:
        return power
    return power + shunts[kind, bus] * square


@compiled_in_place
def sweep_lanes(tree: Tree, block: Floats, tolerance: float) -> int:
    """Iterate from the block's voltages; -1, or a lane that fails.

    The side branches' powers must be zero, and are left so. What passes along a chain of buses
    stays in a register, since waiting for memory would take longer than the arithmetic.
    """
    order, parent, failed = tree.order, tree.parent, -1
    for _ in range(MAX_ITERATIONS):
        p = q = change = spread(0.0)
        for n in range(len(order) - 1, 0, -1):  # backward: powers add up towards the substation
            bus = np.uint64(order[n])
            here, r, x = in_lanes(block[bus]), tree.r[bus], tree.x[bus]
            arrived_p = plus_shunt(here[P], tree.shunts, P, bus, here[V]) + p
            arrived_q = plus_shunt(here[Q], tree.shunts, Q, bus, here[V]) + q
            if tree.forks[bus]:
                arrived_p, arrived_q = arrived_p + here[SIDE_P], arrived_q + here[SIDE_Q]
                here[SIDE_P] = here[SIDE_Q] = 0.0
            current = (arrived_p * arrived_p + arrived_q * arrived_q) * (1 / here[V])
            p, q = arrived_p + r * current, arrived_q + x * current
            here[CURRENT], here[DROP] = current, r * (arrived_p + p) + x * (arrived_q + q)
            if parent[bus] != order[n - 1]:
                up = in_lanes(block[parent[bus]])
                up[SIDE_P], up[SIDE_Q] = up[SIDE_P] + p, up[SIDE_Q] + q
                p = q = spread(0.0)
        top = in_lanes(block[order[0]])
        top[SIDE_P] = top[SIDE_Q] = 0.0
        square = top[V]
        for n in range(1, len(order)):  # forward: voltages drop away from it
            bus = np.uint64(order[n])
            here = in_lanes(block[bus])
            if parent[bus] != order[n - 1]:
                square = in_lanes(block[parent[bus]])[V]
            square = square - here[DROP]
            change = larger(change, where(square > 0, abs(square - here[V]), np.inf))
            here[V] = square
        failed = first_lane(change > tolerance)
        if failed < 0:
            break
    return failed


@compiled_in_place
def _collect_results(tree: Tree, block: Floats, flows: bool) -> None:
    """Take the voltages' roots, and leave all losses and all loads in the substation's row.

    With `flows`, each load gives way to the power that enters the impedance of the bus's branch.
    """
    loss = load = spread(0.0)
    for n in range(len(block) - 1, -1, -1):
        bus = tree.order[n]
        here = in_lanes(block[bus])
        loss, load = loss + tree.r[bus] * here[CURRENT], load + here[P]
        loss = plus_shunt(loss, tree.shunts, P, bus, here[V])
        here[P] = plus_shunt(here[P], tree.shunts, P, bus, here[V])
        here[Q] = plus_shunt(here[Q], tree.shunts, Q, bus, here[V])
        here[V] = np.sqrt(here[V])
    top = in_lanes(block[tree.order[0]])
    top[DROP], top[SIDE_P] = loss, load
    for n in range(flows * (len(block) - 1), 0, -1):
        bus = tree.order[n]
        here, up = in_lanes(block[bus]), in_lanes(block[tree.parent[bus]])
        p, q = here[P] + tree.r[bus] * here[CURRENT], here[Q] + tree.x[bus] * here[CURRENT]
        here[P], here[Q], up[P], up[Q] = p, q, up[P] + p, up[Q] + q


@compiled
def solve_cases(
    tree: Tree,
    p: Floats,
    q: Floats,
    slack_pu: float,
    tolerance: float,
    magnitude: Floats,
    flows: Floats,
    loss_kw: Floats,
    load_kw: Floats,
) -> int:
    """Fill the results, the flows only if there is room; return -1, or a case that fails."""
    cases, buses = p.shape
    block, top = np.zeros((buses, QUANTITIES, LANES)), tree.order[0]
    for first in range(0, cases, LANES):
        used = min(LANES, cases - first)
        for k in range(LANES):
            case = np.uint64(first + min(k, used - 1))
            for bus in range(buses):
                block[bus, P, k], block[bus, Q, k] = p[case, bus], q[case, bus]
                block[bus, V, k] = slack_pu * slack_pu
        failed = sweep_lanes(tree, block, tolerance)
        if failed >= 0:
            return first + failed
        _collect_results(tree, block, flows.size > 0)
        for k in range(used):
            case = np.uint64(first + k)
            loss_kw[case], load_kw[case] = block[top, DROP, k], block[top, SIDE_P, k]
            for bus in range(buses):
                magnitude[case, bus] = block[bus, V, k]
            for bus in range(flows.shape[2]):
                flows[0, case, bus], flows[1, case, bus] = block[bus, P, k], block[bus, Q, k]
    return -1
