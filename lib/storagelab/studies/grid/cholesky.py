"""The linear systems of a barrier method: a sparse matrix A Θ Aᵀ with a narrow, dense border.

LAPACK would add up in an order that depends on the processor, and the last digits of a design
decide which of many equal schedules an integer programme later finds. These loops have one order.
Indices are unsigned, which spares numba the check for negative ones.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from storagelab.core.checks import Floats, Ints
from storagelab.core.jit import compiled_in_place
from storagelab.core.simd import LANES, aligned, first_lane, in_lanes, spread, total

Sparse = tuple[Any, Any, Floats]  # where each row or column starts, its indices, and its values
CHUNK = 48  # rows of the border that fit the processor's first cache
NOISE = 1e-14  # a pivot under this share of its diagonal is rounding, and is raised to it


def _parts(matrix: Any) -> Sparse:
    matrix.sort_indices()
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data


def _tiled(starts: Any, below: Any) -> tuple[Sparse, Sparse]:
    """The factor's columns in tiles of `LANES` rows, and its rows, with the tile of each entry."""
    opens = np.diff(below // LANES, prepend=0) != 0
    opens[starts[:-1]] = True
    tile = np.cumsum(opens, dtype=np.uint32) - 1
    firsts = np.append(tile[starts[:-1]], tile[-1] + 1)
    tiles = firsts, below[opens] // LANES, aligned((firsts[-1], LANES))
    return tiles, _parts(sparse.csc_array((tile, below, starts)).tocsr())


@compiled_in_place
def _factor(
    matrix: tuple[Sparse, Sparse],
    theta: Floats,
    lower: Sparse,
    tiles: Sparse,
    earlier: Any,
    work: Floats,
) -> None:
    """Fill `lower` with L, where L Lᵀ = A Θ Aᵀ. `work` is a column of zeros."""
    (rows, columns), (starts, below, values) = matrix, lower
    column, tiled = in_lanes(work), in_lanes(tiles[2])
    for i in range(len(starts) - 1):
        for entry in range(rows[0][i], rows[0][i + 1]):
            j = rows[1][entry]
            weight = rows[2][entry] * theta[j]
            for other in range(columns[0][j], columns[0][j + 1]):
                work[columns[1][other]] += weight * columns[2][other] * (columns[1][other] >= i)
        diagonal = work[i]
        for entry in range(earlier[0][i], earlier[0][i + 1] - np.uint32(1)):
            first = earlier[2][entry]
            weight = tiles[2][first, i % LANES]
            for tile in range(first, tiles[0][earlier[1][entry] + np.uint32(1)]):
                column[tiles[1][tile]] -= weight * tiled[tile]
        scale = 1 / np.sqrt(max(work[i], NOISE * diagonal))
        for entry in range(starts[i], starts[i + 1]):
            values[entry] = scale * work[below[entry]]
        values[starts[i]] = scale  # the diagonal is kept as its inverse
        for tile in range(tiles[0][i], tiles[0][i + 1]):
            tiled[tile], column[tiles[1][tile]] = scale * column[tiles[1][tile]], 0.0


@compiled_in_place
def _fill(border: Floats, rows: Sparse, ties: Sparse) -> None:
    """border = A @ ties."""
    for i in range(len(border)):
        for k in range(border.shape[1]):
            border[i, k] = 0.0
        for entry in range(rows[0][i], rows[0][i + 1]):
            j = rows[1][entry]
            for tie in range(ties[0][j], ties[0][j + np.uint32(1)]):
                border[i, ties[1][tie]] += rows[2][entry] * ties[2][tie]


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


def _order(matrix: Any, stages: Ints) -> Ints:
    """An order of the rows with little fill: stage by stage, with those that look back last.

    The other rows go by minimum degree, which SuperLU finds.
    """
    entries = matrix.tocoo()
    earliest, looks_back = np.full(matrix.shape[1], stages.max()), np.zeros(len(stages), bool)
    np.minimum.at(earliest, entries.col, stages[entries.row])
    looks_back[entries.row[earliest[entries.col] < stages[entries.row]]] = True
    others, rank = abs(matrix[~looks_back]), np.zeros(len(stages))
    links = sparse.csc_array(others @ others.T + sparse.eye_array(others.shape[0]))
    options = {"SymmetricMode": True}
    rank[~looks_back] = splu(links, "MMD_AT_PLUS_A", 0, 1, 1, options=options).perm_c
    return np.lexsort((rank, looks_back, stages))


@compiled_in_place
def _trace(links: Sparse, tree: Any, starts: Any, found: Any) -> None:
    """Where each row of the factor has entries: on the paths up the elimination tree.

    `tree` has a row for each column's parent, and one for the last row that reached it. Both come
    as -1. Entries beyond the room in `found` are only counted.
    """
    parent, reached, count = tree[0], tree[1], 0
    for i in range(len(parent)):
        for entry in range(links[0][i], links[0][i + 1]):
            j = np.int64(links[1][entry])
            while j <= i and reached[j] != i:
                if count < len(found):
                    found[count] = j
                if parent[j] < 0 and j < i:
                    parent[j] = i
                reached[j], count, j = i, count + 1, max(j, parent[j])
        starts[i + 1] = count


def _pattern(matrix: Any) -> tuple[Any, Any]:
    """Where each column of the factor of A Aᵀ starts, and the rows of its entries."""
    links, size = _parts(abs(matrix) @ abs(matrix).T), matrix.shape[0]
    starts = np.zeros(size + 1, dtype=np.int32)
    for _ in range(2):  # to count, and then to fill
        found = np.empty(starts[-1], dtype=np.int32)
        _trace(links, np.full((2, size), -1), starts, found)
    entries = np.ones(len(found), dtype=bool), found, starts
    return _parts(sparse.csr_array(entries, (size, size)).tocsc())[:2]


class BorderedSystem:
    """Solves A Θ Aᵀ y + B z = r and −Bᵀ y + H z = s, for diagonal Θ and H, and a few z.

    `stages` says in which hour each row of A belongs. No two periods share one.
    """

    def __init__(self, matrix: Any, stages: Ints) -> None:
        matrix = sparse.csr_array(matrix)
        self._order = _order(matrix, stages)
        ordered = matrix[self._order]
        starts, below = _pattern(ordered)
        self._matrix = _parts(ordered), _parts(ordered.tocsc())
        self._lower = starts, below, np.empty(len(below))
        self._tiles, self._earlier = _tiled(starts, below)
        self._border = np.empty((len(self._order), 0))

    def factor(self, theta: Floats, ties: Any, diagonal: Floats) -> None:
        """Prepare for these Θ and H, and for B = A @ `ties`."""
        work = aligned((len(self._order) + LANES,))
        work[:] = 0
        _factor(self._matrix, theta, self._lower, self._tiles, self._earlier, work)
        width = -(-len(diagonal) // LANES) * LANES  # filled up with z that nothing is tied to
        if self._border.shape[1] != width:  # for a year it is too large to have twice
            self._border = aligned((len(self._order), width))
        _fill(self._border, self._matrix[0], _parts(ties))
        self._corner = np.diag(np.append(diagonal, np.ones(width - len(diagonal))))
        _eliminate(self._lower, self._border, self._corner)

    def solve(self, r: Floats, s: Floats) -> tuple[Floats, Floats]:
        """y and z."""
        ordered, y, z = r[self._order], np.empty_like(r), np.zeros(len(self._corner))
        z[: len(s)] = s
        _solve(self._lower, self._border, self._corner, ordered, z)
        y[self._order] = ordered
        return y, z[: len(s)]
