"""Dynamic programming over the state of charge, for bills that are not convex.

Where selling pays more than buying costs, or losses pay, the relaxation lets a step buy for a part
of its time and sell for the rest. A real step does one or the other, and this search chooses which.

The range of charge is cut into bins, and each keeps the cheapest path that ends in it. A path
carries its exact charge and the level of each segment, so its wear is that of the relaxation.
"""

from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.jit import compiled, compiled_in_place

FEWEST_BINS, MOST_BINS, BINS_A_STEP = 40, 400, 6  # the last: to a step at full power


class Steps(NamedTuple):
    """What each step may do and what that costs, with charge as a share of the capacity."""

    corners: Floats  # (steps, corners): rising changes of charge, between which the bill is linear
    costs: Floats  # the bill at each of them
    most: Floats  # the largest change, which may be less than the last corner
    low: Floats  # the limits of the charge after the step
    high: Floats
    rent: Floats  # the calendar aging of the charge after the step
    value: Floats  # what that charge is worth, to compare the paths within a bin


class Segments(NamedTuple):
    """The battery's segments, the shallowest first."""

    sizes: Floats
    prices: Floats  # of any change of the charge in each


@compiled_in_place
def pass_through(levels: Floats, after: Floats, segments: Segments, change: float) -> float:
    """Change the charge, shallowest segment first, which counts as rainflow. Returns the wear."""
    left, wear = abs(change), 0.0
    for k in range(len(levels)):
        moved = min(left, segments.sizes[k] - levels[k] if change > 0 else levels[k])
        after[k] = levels[k] + (moved if change > 0 else -moved)
        left -= moved
        wear += moved * segments.prices[k]
    return wear


@compiled_in_place
def _bill(steps: Steps, step: int, change: float) -> float:
    corners, costs, k = steps.corners, steps.costs, 1
    while k < corners.shape[1] - 1 and change > corners[step, k]:
        k += 1
    width = corners[step, k] - corners[step, k - 1]
    share = (corners[step, k] - change) / width if width > 0 else 0.0
    return costs[step, k] + share * (costs[step, k - 1] - costs[step, k])


@compiled
def costs_along(soc: Floats, steps: Steps, segments: Segments, levels: Floats) -> Floats:
    """Each step's bill and aging on a path that begins with these `levels` of the segments."""
    costs, levels = steps.rent * soc[1:], levels.copy()
    for step in range(len(costs)):
        change = soc[step + 1] - soc[step]
        costs[step] += _bill(steps, step, change) + pass_through(levels, levels, segments, change)
    return costs


@compiled
def _search(steps: Steps, segments: Segments, levels: Floats, empty: float, bins: int) -> Floats:
    count, turns = steps.corners.shape
    width, scratch = segments.sizes.sum() / bins, levels.copy()
    soc, came_from = np.zeros((count + 1, bins + 1)), np.zeros((count, bins + 1), np.int16)
    cost, held = np.full(bins + 1, np.inf), np.zeros((bins + 1, len(levels)))
    soc[0, 0], cost[0], held[0] = empty + levels.sum(), 0.0, levels
    for step in range(count):
        best, worth = np.full(bins + 1, np.inf), steps.value[step]  # the cost less that worth
        for origin in np.flatnonzero(cost < np.inf):
            now, own = soc[step, origin], held[origin]
            top = min(now + steps.most[step], steps.high[step])
            bottom = min(max(now + steps.corners[step, 0], steps.low[step]), top)
            first, last = int((bottom - empty) / width) + 1, int((top - empty) / width) + 1
            for n in range(first - turns, last):  # each corner, and then each bin
                level = now + steps.corners[step, first - 1 - n] if n < first else empty + n * width
                level = min(max(level, bottom), top)
                total = cost[origin] + _bill(steps, step, level - now)
                total += (steps.rent[step] - worth) * level
                place = min(max(int((level - empty) / width + 0.5), 0), bins)
                if total < best[place]:
                    total += pass_through(own, scratch, segments, level - now)
                    if total < best[place]:
                        best[place], soc[step + 1, place] = total, level
                        came_from[step, place] = origin
        before, cost = held.copy(), best + worth * soc[step + 1]
        for reached in np.flatnonzero(cost < np.inf):
            origin = came_from[step, reached]
            change = soc[step + 1, reached] - soc[step, origin]
            pass_through(before[origin], held[reached], segments, change)
    path, place = np.empty(count + 1), int(np.argmin(best))
    for step in range(count, -1, -1):
        path[step], place = soc[step, place], came_from[max(step - 1, 0), place]
    return path


@compiled
def _keep_in_reach(steps: Steps) -> None:
    """Narrow the limits to the charge from which all later steps can be met."""
    for step in range(len(steps.low) - 1, 0, -1):
        steps.low[step - 1] = max(steps.low[step - 1], steps.low[step] - steps.most[step])
        steps.high[step - 1] = min(steps.high[step - 1], steps.high[step] - steps.corners[step, 0])


def cheapest_path(steps: Steps, segments: Segments, levels: Floats, min_soc: float) -> Floats:
    """The state of charge at the start and after each step, from these `levels` of the segments.

    The charge at the end is worth the last of `steps.value`.
    """
    steps = steps._replace(low=steps.low.copy(), high=steps.high.copy())
    _keep_in_reach(steps)
    bins = BINS_A_STEP * segments.sizes.sum() / steps.corners.max()
    return _search(steps, segments, levels, min_soc, int(np.clip(bins, FEWEST_BINS, MOST_BINS)))
