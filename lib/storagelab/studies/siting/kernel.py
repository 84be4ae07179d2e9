"""The compiled part of `VoltageSupport`, with an hour in each lane of the vector instructions.

A share, from −1 to 1, is that of the reactive power on hand. Five shares are solved, and each
bus's deviation from 1 pu at the others is the polynomial through those.
"""

from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.jit import compiled, compiled_in_place
from storagelab.core.simd import (
    LANES,
    Lanes,
    Rows,
    highest,
    in_lanes,
    larger,
    smaller,
    spread,
    where,
)
from storagelab.models.powerflow_kernel import QUANTITIES, P, Q, Tree, V, sweep_lanes

TOLERANCE_PU = 1e-7
_SOLVED = np.array([0, 1, -1, 0.5**0.5, -(0.5**0.5)])
POINTS = len(_SOLVED)


class Rules(NamedTuple):
    """The number of even shares to choose from, and the band and the tie of (4.6) in pu."""

    levels: int
    band: float
    tie: float


@compiled_in_place
def _at(terms: Rows, share: Lanes) -> Lanes:
    """Newton's form of the polynomial. Terms that are not yet known must be zero."""
    value = terms[POINTS - 1]
    for point in range(POINTS - 2, -1, -1):
        value = value * (share - _SOLVED[point]) + terms[point]
    return value


@compiled_in_place
def _solve(tree: Tree, block: Floats, terms: Floats, share: Lanes) -> int:
    """The power flow, started from the polynomials. It leaves the deviations in place of V."""
    for bus in range(len(block)):
        voltage = 1 + _at(in_lanes(terms[bus]), share)
        in_lanes(block[bus])[V] = voltage * voltage
    failed = sweep_lanes(tree, block, TOLERANCE_PU)
    for bus in range(len(block)):
        here = in_lanes(block[bus])
        here[V] = np.sqrt(here[V]) - 1
    return failed


@compiled_in_place
def _add_term(block: Floats, terms: Floats, point: int) -> None:
    """Take the polynomials through one more solved share."""
    share, weight = spread(_SOLVED[point]), 1.0
    for other in range(point):
        weight /= _SOLVED[point] - _SOLVED[other]
    for bus in range(len(block)):
        own = in_lanes(terms[bus])
        own[point] = weight * (in_lanes(block[bus])[V] - _at(own, share))


@compiled_in_place
def _promising(terms: Floats, rules: Rules) -> tuple[Lanes, Lanes]:
    """The first and the last level that can win.

    If one of a few levels keeps all buses in the band, the winner is no worse than that one. Each
    polynomial stays within `miss` of a line, and that rules out the levels at either end.
    """
    top, known = rules.levels - 1, spread(np.inf)
    for part in range(1, 8):
        share, worst = spread(part * top // 8 * 2 / top - 1), spread(0.0)
        for bus in range(len(terms)):
            worst = larger(worst, abs(_at(in_lanes(terms[bus]), share)))
        known = smaller(known, worst)
    limit = where(known <= rules.band, known + rules.tie, np.inf)
    low, high = spread(-1.0), spread(1.0)
    for bus in range(len(terms)):
        t = in_lanes(terms[bus])
        miss = abs(t[2]) / 2 + 0.4 * abs(t[3]) + 0.7 * abs(t[4]) + 1e-12
        middle, inverse = t[0] + t[2] / 2, 1 / (t[1] - t[2])
        centre, reach = -middle * inverse, (limit + miss) * abs(inverse)
        low, high = larger(centre - reach, low), smaller(centre + reach, high)
    return np.rint((low + 1) * (top / 2)), np.rint((high + 1) * (top / 2))


@compiled_in_place
def _best_share(terms: Floats, rules: Rules, work: Floats) -> Lanes:
    """The share that the ranked rules (4.6) prefer; the first one if several tie."""
    (first, last), step = _promising(terms, rules), 2 / (rules.levels - 1)
    count, fewest, least = int(highest(last - first)) + 1, spread(np.inf), spread(np.inf)
    for k in range(count):
        share = smaller(first + k, last) * step - 1
        outside = worst = total = squares = spread(0.0)
        for bus in range(len(terms)):
            size = abs(_at(in_lanes(terms[bus]), share))
            outside, worst = outside + (size > rules.band), larger(worst, size)
            total, squares = total + size, squares + size * size
        row = in_lanes(work[k])
        row[0], row[1], row[2], row[3] = share, outside, worst, len(terms) * squares - total * total
        least = where(outside == fewest, smaller(least, worst), least)
        least, fewest = where(outside < fewest, worst, least), smaller(fewest, outside)
    chosen, calmest = spread(0.0), spread(np.inf)
    for k in range(count):
        row = in_lanes(work[k])
        wins = (row[1] == fewest) * (row[2] <= least + rules.tie) * (row[3] < calmest)
        chosen, calmest = where(wins, row[0], chosen), where(wins, row[3], calmest)
    return chosen


@compiled_in_place
def _operate(
    tree: Tree, block: Floats, place: int, drawn: Floats, rules: Rules, terms: Floats, work: Floats
) -> int:
    """One block of hours. `drawn` comes as the reactive power on hand."""
    battery, on_hand = in_lanes(block[place]), in_lanes(drawn)[0]
    load = battery[Q]
    for point in range(POINTS + 1):
        share = spread(_SOLVED[point]) if point < POINTS else _best_share(terms, rules, work)
        battery[Q], in_lanes(drawn)[0] = load + share * on_hand, share * on_hand
        failed = _solve(tree, block, terms, share)
        if failed >= 0:
            return failed
        if point < POINTS:
            _add_term(block, terms, point)
    return -1


@compiled
def operate_hours(
    tree: Tree,
    loads: tuple[Floats, Floats],
    place: int,
    on_hand: Floats,
    rules: Rules,
    drawn: Floats,
    voltage: Floats,
) -> int:
    """Fill `drawn` and `voltage`; return -1, or an hour whose power flow fails."""
    hours, buses = voltage.shape
    block, lanes = np.zeros((buses, QUANTITIES, LANES)), np.empty(LANES)
    work = np.empty((rules.levels, 4, LANES))
    for first in range(0, hours, LANES):
        used, terms = min(LANES, hours - first), np.zeros((buses, POINTS, LANES))
        for k in range(LANES):
            hour = np.uint64(first + min(k, used - 1))
            lanes[k] = on_hand[hour]
            for bus in range(buses):
                block[bus, P, k], block[bus, Q, k] = loads[0][hour, bus], loads[1][hour, bus]
        failed = _operate(tree, block, place, lanes, rules, terms, work)
        if failed >= 0:
            return first + failed
        for k in range(used):
            hour = np.uint64(first + k)
            drawn[hour] = lanes[k]
            for bus in range(buses):
                voltage[hour, bus] = 1 + block[bus, V, k]
    return -1
