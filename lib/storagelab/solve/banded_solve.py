"""Symmetric band equations over many time steps, solved in stretches that lie side by side.

Each lane holds one stretch of the steps, and one step more: the first of the next stretch. The
inner steps are eliminated in all lanes at once. That leaves a few equations for the steps in which
two stretches meet, so the result is that of one elimination through the whole horizon.
"""

from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.jit import compiled_in_place
from storagelab.core.simd import LANES, Lanes, aligned, in_lanes, where

FLOOR = 1e-11  # on the diagonal; it holds back the duals of rows that leave no room at all


def in_stretches(by_step: Floats) -> Floats:
    """(items, steps) as (steps of a stretch, items, lanes). Zeros fill up the first stretch."""
    items, steps = by_step.shape
    padded = np.zeros((items, -(-steps // LANES) * LANES))
    padded[:, padded.shape[1] - steps :] = by_step
    return padded.reshape(items, LANES, -1).transpose(2, 0, 1)


def from_stretches(by_stretch: Floats, steps: int) -> Floats:
    """The reverse of `in_stretches`."""
    return by_stretch.transpose(1, 2, 0).reshape(by_stretch.shape[1], -1)[:, -steps:]


@compiled_in_place
def flushed(tie: Lanes) -> Lanes:
    """A tie fades along a stretch, and the smallest of numbers are slow to work with."""
    return where(abs(tie) > 1e-60, tie, 0.0)


@compiled_in_place
def solve_meeting(system: Floats) -> None:
    """Solve the equations of the stretches' first steps, by Gauss's elimination in place.

    Each row begins on the diagonal, goes on to the end of the next stretch's unknowns, and ends
    with its right-hand side, which the solution replaces.
    """
    size, last = len(system), system.shape[1] - 1
    for i in range(size):
        reach = min(last - i % (last // 2), size - i)
        for k in range(1, reach):
            share = system[i, k] / system[i, 0]
            for n in range(k, reach):
                system[i + k, n - k] -= share * system[i, n]
            system[i + k, last] -= share * system[i, last]
    for i in range(size - 1, -1, -1):
        for k in range(1, min(last - i % (last // 2), size - i)):
            system[i, last] -= system[i, k] * system[i + k, last]
        system[i, last] /= system[i, 0]


class Band(NamedTuple):
    """`entries[i, k]` is the matrix at (i, i + k), up to the `width`, with so many `rows` a step.

    After those come a row's entries in the columns of its stretch's first step.
    """

    entries: Floats
    rows: int
    width: int
    steps: int  # of a stretch
    meeting: Floats  # room for the equations of `join`


def empty_band(count: int, width: int, steps: int) -> Band:
    entries = aligned(((steps + 1) * count + width, width + 1 + count, LANES))
    entries.fill(0)
    return Band(entries, count, width, steps, np.empty((LANES * count, 2 * count + 1)))


@compiled_in_place
def eliminate(band: Band, step: int) -> None:
    """Eliminate the rows of a step, once they are whole. Each pivot is replaced by its inverse."""
    a, count, width = in_lanes(band.entries), band.rows, band.width
    length = width + 1 + count
    for i in range(step * count, (step + 1) * count):
        row, first = i * length, i * length + width + 1
        if not step:  # these rows stay, and the next step's keep their ties to them
            for k in range(count - i, width + 1):
                a[first + k * length + i] = a[row + k]
            continue
        inverse = a[row] = 1 / (a[row] + FLOOR)
        for c in range(count):
            a[first + c] = flushed(a[first + c])
            share = a[first + c] * inverse
            for other in range(c + 1):
                a[other * length + width + 1 + c] -= share * a[first + other]
        for k in range(1, width + 1):
            share, below = a[row + k] * inverse, k * length
            for n in range(k, width + 1):
                a[row + below + n - k] -= share * a[row + n]
            for c in range(count):
                a[first + below + c] -= share * a[first + c]


@compiled_in_place
def forwards(band: Band, right: Floats, step: int) -> None:
    """One step of the first half of solving for the right-hand side, in place."""
    a, b, count, width = in_lanes(band.entries), in_lanes(right), band.rows, band.width
    for i in range(max(step, 1) * count, (step + 1) * count):
        row = i * (width + 1 + count)
        known = b[i] * a[row]
        for k in range(1, width + 1):
            b[i + k] -= a[row + k] * known
        for c in range(count):
            b[c] -= a[row + width + 1 + c] * known


@compiled_in_place
def join(band: Band, right: Floats) -> None:
    """Solve for the steps in which the stretches meet. The step after the very last gets zeros."""
    entries, count, width, steps, system = band
    end, size, last = steps * count, LANES * count, 2 * count
    for i in range(size):
        lane, row = i // count, i % count
        for k in range(last):
            value, column = FLOOR * (k == 0), row + k
            if column < count:
                value += entries[row, width + 1 + column, lane]
                if k <= width:
                    value += entries[row, k, lane] + (
                        entries[end + row, k, lane - 1] if lane else 0
                    )
            elif column < last and lane + 1 < LANES:
                value = entries[end + column - count, width + 1 + row, lane]
            system[i, k] = value
        system[i, last] = right[row, lane] + (right[end + row, lane - 1] if lane else 0.0)
    solve_meeting(system)
    for i in range(size):
        lane, row = i // count, i % count
        right[row, lane] = system[i, last]
        right[end + row, lane] = system[i + count, last] if lane + 1 < LANES else 0.0


@compiled_in_place
def backwards(band: Band, right: Floats, step: int) -> None:
    """One step of the second half, which leaves the solution in `right`."""
    a, b, count, width = in_lanes(band.entries), in_lanes(right), band.rows, band.width
    for i in range((step + 1) * count - 1, max(step, 1) * count - 1, -1):
        row, rest = i * (width + 1 + count), b[i]
        for c in range(count):
            rest -= a[row + width + 1 + c] * b[c]
        for k in range(width, 0, -1):
            rest -= a[row + k] * b[i + k]
        b[i] = rest * a[row]
