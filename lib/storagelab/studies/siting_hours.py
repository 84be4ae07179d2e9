"""The compiled part of `VoltageSupport`: each hour's power flows, and its choice of a level."""

from functools import cache

import numpy as np

from storagelab.checks import Floats
from storagelab.jit import compiled, compiled_in_place
from storagelab.models.lanes import LANES, WIDTH, A, E, F, P, Q, Tree, sweep_lanes

TOLERANCE_PU = 1e-7
_SOLVED = np.array([-1, -(0.5**0.5), 0, 0.5**0.5, 1])  # shares of the reactive power on hand
_TURNS = np.array([2, 4, 0, 3, 1])  # the order in which they are solved


@cache
def levels_and_mix(count: int) -> tuple[Floats, Floats]:
    """Even shares from −1 to 1, and the weights that interpolate them from the solved points."""
    levels, mix = np.linspace(-1, 1, count), np.ones((len(_SOLVED), count))
    for weights, point in zip(mix, _SOLVED, strict=True):
        for other in _SOLVED[point != _SOLVED]:
            weights *= (levels - other) / (point - other)
    return levels, mix


@compiled_in_place
def best_level(off: Floats, mix: Floats, band: float, tie: float, work: Floats) -> int:
    """The level that the ranked rules (4.6) prefer in one hour; the first one if several tie.

    `off` is (buses, points) and holds deviations from 1 pu. Those at the levels are their sums with
    the weights `mix`, (points, levels).
    """
    outside, worst, total, squares = work[0], work[1], work[2], work[3]
    for k in range(len(worst)):
        outside[k] = worst[k] = total[k] = squares[k] = 0.0
    # Most buses are in the band and are not the worst at any level. The first two rules skip those.
    floor = 0.0
    for bus in range(len(off)):
        floor = max(floor, abs(off[bus, 2]) - _reach(off, bus))
    for bus in range(len(off)):
        if abs(off[bus, 2]) + _reach(off, bus) >= min(floor, band):
            a, b, c, d, e = off[bus, 0], off[bus, 1], off[bus, 2], off[bus, 3], off[bus, 4]
            for k in range(len(worst)):
                size = abs(
                    a * mix[0, k] + b * mix[1, k] + c * mix[2, k] + d * mix[3, k] + e * mix[4, k]
                )
                outside[k] += 1.0 if size > band else 0.0
                worst[k] = size if size > worst[k] else worst[k]
    fewest, least = np.inf, np.inf
    for k in range(len(worst)):
        if outside[k] < fewest or (outside[k] == fewest and worst[k] < least):
            fewest, least = outside[k], worst[k]
    first, last = len(worst), 0
    for k in range(len(worst)):
        if outside[k] == fewest and worst[k] <= least + tie:
            first, last = min(first, k), k
    if first == last:
        return first
    for bus in range(len(off)):
        a, b, c, d, e = off[bus, 0], off[bus, 1], off[bus, 2], off[bus, 3], off[bus, 4]
        for k in range(max(first, 0), last + 1):
            size = abs(
                a * mix[0, k] + b * mix[1, k] + c * mix[2, k] + d * mix[3, k] + e * mix[4, k]
            )
            total[k] += size
            squares[k] += size * size
    chosen, calmest = first, np.inf
    for k in range(first, last + 1):
        variance = squares[k] / len(off) - (total[k] / len(off)) ** 2
        if outside[k] == fewest and worst[k] <= least + tie and variance < calmest:
            chosen, calmest = k, variance
    return chosen


@compiled_in_place
def _reach(off: Floats, bus: int) -> float:
    """No level's deviation is farther than this from that of the middle point.

    The polynomial is the line through the middle and the last point, plus the interpolation of what
    that line misses. The sizes of the five weights never add up to 2.
    """
    middle, slope, missed = off[bus, 2], off[bus, 4] - off[bus, 2], 0.0
    for point in range(len(_SOLVED)):
        missed = max(missed, abs(off[bus, point] - middle - slope * _SOLVED[point]))
    return abs(slope) + 2 * missed + 1e-12


@compiled
def operate_hours(
    tree: Tree,
    loads: tuple[Floats, Floats],
    place: int,
    on_hand: Floats,
    rules: tuple[Floats, Floats, float, float],
    drawn: Floats,
    voltage: Floats,
) -> int:
    """Fill `drawn` and `voltage`; return -1, or an hour whose power flow fails.

    Each power flow starts from the polynomial through those before it.
    """
    (hours, buses), points, (levels, mix, band, tie) = voltage.shape, len(_SOLVED), rules
    block, solved = np.empty((buses, WIDTH)), np.empty((points, buses, 2 * LANES))
    off, work = np.empty((LANES, buses, points)), np.empty((4, len(levels)))
    shares, weights = np.empty(LANES), np.empty(2 * LANES)
    for first in range(0, hours, LANES):
        hour = np.minimum(np.arange(first, first + LANES), hours - 1)
        for k in range(LANES):
            for bus in range(buses):
                block[bus, P + k], block[bus, Q + k] = (
                    loads[0][hour[k], bus],
                    loads[1][hour[k], bus],
                )
        for turn in range(points + 1):
            for k in range(LANES):
                if turn < points:
                    shares[k] = _SOLVED[_TURNS[turn]]
                else:
                    shares[k] = levels[best_level(off[k], mix, band, tie, work)]
                drawn[hour[k]] = shares[k] * on_hand[hour[k]]
                block[place, Q + k] = loads[1][hour[k], place] + drawn[hour[k]]
            for bus in range(buses):
                for k in range(LANES):
                    block[bus, E + k], block[bus, F + k] = 1.0, 0.0
            for known in _TURNS[:turn]:  # Lagrange's formula
                weights[:] = 1.0
                for other in _TURNS[:turn]:
                    for k in range(LANES * (other != known)):
                        weights[k] *= (shares[k] - _SOLVED[other]) / (
                            _SOLVED[known] - _SOLVED[other]
                        )
                        weights[LANES + k] = weights[k]
                for bus in range(buses):
                    for k in range(2 * LANES):
                        block[bus, E + k] += weights[k] * solved[known, bus, k]
            failed = sweep_lanes(tree, block, TOLERANCE_PU)
            if failed >= 0:
                return hour[failed]
            for bus in range(buses):
                here = block[bus]
                for k in range(LANES):
                    here[A + k] = np.sqrt(here[E + k] ** 2 + here[F + k] ** 2)
                if turn < points:
                    point = _TURNS[turn]
                    for k in range(LANES):
                        solved[point, bus, k] = here[E + k] - 1
                        solved[point, bus, LANES + k] = here[F + k]
                    for k in range(LANES):
                        off[k, bus, point] = here[A + k] - 1
                else:
                    for k in range(LANES):
                        voltage[hour[k], bus] = here[A + k]
    return -1
