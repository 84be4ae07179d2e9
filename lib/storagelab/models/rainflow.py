"""Rainflow cycle counting, ASTM E1049-85 section 5.4.4."""

from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, Ints, finite_array
from storagelab.core.jit import compiled_in_place
from storagelab.core.steps import in_time_order


@compiled_in_place
def find_cycles(series: Floats, found: Ints) -> int:
    """Write a column (start, end, half cycles) to `found` for each cycle; return how many.

    `found` has four rows as long as `series`; the last one is the stack of open reversals.
    A flat peak or valley reverses at its last point.
    """
    size, cycles = len(series), 0
    if size < 2:
        return 0
    stack, bottom, top = found[3], 0, 0
    stack[0] = 0
    slope = series[1] - series[0]
    for point in range(1, size):
        if point < size - 1:
            onward = series[point + 1] - series[point]
            if onward == 0.0:
                continue
            reverses = slope != 0.0 and (slope > 0.0) != (onward > 0.0)
            slope = onward
            if not reverses:
                continue
        top += 1
        stack[top] = point
        while top - bottom >= 2:
            start, end = stack[top - 2], stack[top - 1]
            if abs(series[point] - series[end]) < abs(series[end] - series[start]):
                break
            found[0, cycles], found[1, cycles] = start, end
            if top - bottom == 2:  # the range holds the starting point: half a cycle
                found[2, cycles] = 1
                bottom += 1
            else:
                found[2, cycles] = 2
                top -= 2
                stack[top] = point
            cycles += 1
    for k in range(bottom, top):  # what stays open counts as half cycles
        found[0, cycles], found[1, cycles], found[2, cycles] = stack[k], stack[k + 1], 1
        cycles += 1
    return cycles


def count_cycles(soc: Any) -> pd.DataFrame:
    r"""Take a series apart into cycles, by rainflow counting.

    A swing between two reversals :math:`a` and :math:`b` that lies within both of its neighbours
    is a full cycle. What stays open at the end counts as half cycles.

    .. math:: \text{depth} = |a - b|, \qquad \text{mean} = (a + b) / 2

    Equal to the `rainflow` package (3.3) in its edge cases too: one point holds no cycle, two
    points half a cycle, and a constant series half a cycle of depth zero.

    Parameters
    ----------
    soc : Series or array
        The state of charge, in any unit. A time index sets the order, and its steps may be uneven.

    Returns
    -------
    DataFrame
        A row for each cycle: `depth` and `mean` in the unit of `soc`, `count` (0.5 or 1), and
        `start` and `end`, which are positions in `soc` as given.

    Raises
    ------
    InputError
        If `soc` is not one series of finite numbers.

    References
    ----------
    ASTM E1049-85, "Standard practices for cycle counting in fatigue analysis", section 5.4.4.

    Examples
    --------
    >>> count_cycles([50, 10, 70, 60, 90, 50])[["depth", "count"]].to_numpy().tolist()
    [[40.0, 0.5], [10.0, 1.0], [80.0, 0.5], [40.0, 0.5]]
    """
    soc, places = in_time_order("soc", soc)
    series = finite_array("soc", soc)
    found = np.empty((4, len(series)), dtype=np.int64)
    start, end, halves = found[:3, : find_cycles(series, found)]
    return pd.DataFrame(
        {
            "depth": np.abs(series[end] - series[start]),
            "mean": (series[start] + series[end]) / 2,
            "count": halves / 2,
            "start": start if places is None else places[start],
            "end": end if places is None else places[end],
        }
    )
