"""The linear systems of a barrier method: a sparse matrix A Θ Aᵀ with a narrow, dense border.

LAPACK would add up in an order that depends on the processor, and the last digits of a design
decide which of many equal schedules an integer programme later finds. These loops have one order.
Indices are unsigned, which spares numba the check for negative ones.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from storagelab.checks import Floats, Ints
from storagelab.jit import compiled, compiled_in_place
from storagelab.simd import LANES, aligned, first_lane, in_lanes, spread, total

Sparse = tuple[Any, Any, Floats]  # where each row or column starts, its indices, and its values
NARROW, WIDE = 4, 32  # entries in a column of the factor
BATCH_ROWS = 30_000
CHUNK = 48  # rows of the border that fit the processor's first cache
_STEPS = tuple(np.arange(1, 5, dtype=np.uint64))
NOISE = 1e-14  # a pivot under this share of its diagonal is rounding, and is raised to it


def _parts(matrix: Any) -> Sparse:
    matrix.sort_indices()
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data


@compiled_in_place
def _subtract(work: Floats, below: Any, values: Floats, at: Any, end: Any) -> None:
    """Take a column from `at` on, times its entry there, from `work`.

    Four entries are read before any is written, so that no read waits for a write.
    """
    weight, (one, two, three, four) = values[at], _STEPS
    while at + four <= end:
        i, j, k, n = below[at], below[at + one], below[at + two], below[at + three]
        a, b = work[i] - weight * values[at], work[j] - weight * values[at + one]
        c, d = work[k] - weight * values[at + two], work[n] - weight * values[at + three]
        work[i], work[j], work[k], work[n] = a, b, c, d
        at += four
    for rest in range(at, end):
        work[below[rest]] -= weight * values[rest]


@compiled
def _factor(rows: Sparse, columns: Sparse, theta: Floats, lower: Sparse, earlier: Any) -> None:
    """Fill `lower` with L, where L Lᵀ = A Θ Aᵀ. `earlier` is its pattern by rows."""
    starts, below, values = lower
    work, reached = np.zeros(len(starts) - 1), starts.copy()
    for i in range(len(work)):
        for entry in range(rows[0][i], rows[0][i + 1]):
            j = rows[1][entry]
            weight = rows[2][entry] * theta[j]
            for other in range(columns[0][j], columns[0][j + 1]):
                work[columns[1][other]] += weight * columns[2][other] * (columns[1][other] >= i)
        diagonal = work[i]
        for entry in range(earlier[0][i], earlier[0][i + 1]):
            j = earlier[1][entry]
            if j < i:
                reached[j] += 1
                _subtract(work, below, values, np.uint64(reached[j]), np.uint64(starts[j + 1]))
        scale = 1 / np.sqrt(max(work[i], NOISE * diagonal))
        for entry in range(starts[i], starts[i + 1]):
            values[entry], work[below[entry]] = scale * work[below[entry]], 0.0
        values[starts[i]] = scale  # the diagonal is kept as its inverse


@compiled_in_place
def _add_squares(rows: Floats, first: int, last: int, corner: Floats) -> None:
    """Add rowsᵀ rows to the lower half of `corner`, in tiles that stay in the registers."""
    for k in range(0, len(corner), 4):
        for tile in range(k // LANES + 1):
            a = b = c = d = spread(0.0)
            for i in range(first, last):
                row, at = rows[np.uint64(i)], np.uint64(k)
                part = in_lanes(row)[tile]
                a, b = a + row[at] * part, b + row[at + np.uint64(1)] * part
                c, d = c + row[at + np.uint64(2)] * part, d + row[at + np.uint64(3)] * part
            for n, value in enumerate((a, b, c, d)):
                in_lanes(corner[k + n])[tile] += value


@compiled_in_place
def _eliminate(lower: Sparse, border: Floats, corner: Floats) -> None:
    """Replace `border` by W = L⁻¹ border, and `corner` by the factor of itself + Wᵀ W."""
    starts, below, values = lower
    count, width = border.shape
    whole, tiles = in_lanes(border), width // LANES
    for first in range(0, count, CHUNK):
        for i in range(first, min(first + CHUNK, count)):
            for tile in range(tiles):
                whole[i * tiles + tile] = known = whole[i * tiles + tile] * values[starts[i]]
                if first_lane(abs(known)) >= 0:  # most early rows touch few capacities
                    for entry in range(starts[i] + np.uint32(1), starts[i + 1]):
                        whole[below[entry] * tiles + tile] -= values[entry] * known
        _add_squares(border, first, min(first + CHUNK, count), corner)
    for k in range(width):  # the corner's own factor, in the same form as L
        diagonal = corner[k, k]
        for n in range(k + 1):
            rest = corner[k, n]
            for j in range(n):
                rest -= corner[k, j] * corner[n, j]
            if n < k:
                corner[k, n] = rest * corner[n, n]
            else:
                corner[k, k] = 1 / np.sqrt(max(rest, NOISE * diagonal))


@compiled_in_place
def _solve(lower: Sparse, border: Floats, corner: Floats, y: Floats, z: Floats) -> None:
    """Replace the right-hand sides `y` and `z` by the solution."""
    starts, below, values = lower
    whole, sizes, tiles = in_lanes(border), in_lanes(z), len(z) // LANES
    for i in range(len(y)):
        y[i] = known = y[i] * values[starts[i]]
        for entry in range(starts[i] + 1, starts[i + 1]):
            y[below[entry]] -= values[entry] * known
        for tile in range(tiles):
            sizes[tile] += whole[i * tiles + tile] * known
    for k in range(len(z)):
        for n in range(k):
            z[k] -= corner[k, n] * z[n]
        z[k] *= corner[k, k]
    for k in range(len(z) - 1, -1, -1):
        z[k] *= corner[k, k]
        for n in range(k):
            z[n] -= corner[k, n] * z[k]
    for i in range(len(y) - 1, -1, -1):
        tied = spread(0.0)
        for tile in range(tiles):
            tied += whole[i * tiles + tile] * sizes[tile]
        rest = y[i] - total(tied)
        for back in range(starts[i + 1] - starts[i] - 1):  # the nearest is the last to be known
            at = np.uint64(starts[i + 1] - 1 - back)
            rest -= values[at] * y[below[at]]
        y[i] = rest * values[starts[i]]


def _pattern(links: Any, ordering: str) -> tuple[Ints, Any]:
    """An order of the rows, by SuperLU, and where the factor has entries in that order."""
    found = splu(links, ordering, 0, 1, options={"SymmetricMode": True})
    return np.argsort(found.perm_c), found.L


def _work(pattern: Any) -> float:
    return float(np.square(np.diff(pattern.indptr), dtype=float).mean())


def _ordered(links: Any, stages: Ints) -> tuple[Ints, Any]:
    """An order with little fill, and the factor's pattern.

    Minimum degree does well until many chains through time are left. Those go stage by stage.
    """
    order, pattern = _pattern(links, "MMD_AT_PLUS_A")
    if _work(pattern) <= WIDE**2:
        return order, pattern
    later = np.diff(pattern.indptr) > NARROW
    by_stage = order[np.lexsort((stages[order] * later, later))]
    inner, other = _pattern(links[by_stage][:, by_stage].tocsc(), "NATURAL")
    return (by_stage[inner], other) if _work(other) < _work(pattern) else (order, pattern)


def _elimination(matrix: Any, stages: Ints) -> tuple[Ints, Any]:
    """The same for A Aᵀ. Unlinked parts go in batches, as SuperLU takes four times their memory."""
    links = sparse.csc_array(abs(matrix) @ abs(matrix).T)
    links.data[:] = -1  # so that no entry of the factor can cancel
    links += sparse.diags_array(np.diff(links.indptr) + 1.0, format="csc")
    sizes = np.bincount(part := connected_components(links, directed=False)[1])
    batches = ((np.cumsum(sizes) - sizes) // BATCH_ROWS)[part]
    orders: list[Ints] = []
    counts, below = [], []
    for rows in (np.flatnonzero(batches == batch) for batch in np.unique(batches)):
        order, pattern = _ordered(links[rows][:, rows].tocsc(), stages[rows])
        below.append(pattern.indices + sum(map(len, orders)))
        counts.append(np.diff(pattern.indptr))
        orders.append(rows[order])
    starts = np.cumsum(np.concatenate([[0], *counts]), dtype=np.int32)
    entries = np.ones(starts[-1], dtype=bool), np.concatenate(below), starts
    return np.concatenate(orders), sparse.csc_array(entries, links.shape)


class BorderedSystem:
    """Solves A Θ Aᵀ y + B z = r and −Bᵀ y + H z = s, for diagonal Θ and H, and a few z.

    `stages` says in which hour each row of A belongs.
    """

    def __init__(self, matrix: Any, stages: Ints) -> None:
        self._order, pattern = _elimination(matrix, stages)
        self._matrix = sparse.csr_array(matrix)[self._order]
        self._rows, self._columns = _parts(self._matrix), _parts(self._matrix.tocsc())
        self._earlier = _parts(pattern.tocsr())[:2]
        self._lower = *_parts(pattern)[:2], np.empty(pattern.nnz)
        self._border = np.empty((len(self._order), 0))

    def factor(self, theta: Floats, ties: Any, diagonal: Floats) -> None:
        """Prepare for these Θ and H, and for B = A @ `ties`."""
        _factor(self._rows, self._columns, theta, self._lower, self._earlier)
        width = -(-len(diagonal) // LANES) * LANES  # filled up with z that nothing is tied to
        if self._border.shape[1] != width:  # for a year it is too large to have twice
            self._border = aligned((len(self._order), width))
        tied = self._matrix @ ties
        tied.resize(self._border.shape)
        tied.toarray(out=self._border)
        self._corner = np.diag(np.append(diagonal, np.ones(width - len(diagonal))))
        _eliminate(self._lower, self._border, self._corner)

    def solve(self, r: Floats, s: Floats) -> tuple[Floats, Floats]:
        """y and z."""
        ordered, y, z = r[self._order], np.empty_like(r), np.zeros(len(self._corner))
        z[: len(s)] = s
        _solve(self._lower, self._border, self._corner, ordered, z)
        y[self._order] = ordered
        return y, z[: len(s)]
