"""P(1) as one linear programme, with commitment relaxed or fixed."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from storagelab.core.checks import Floats
from storagelab.digits import dot
from storagelab.solve.cuts import Minimum
from storagelab.studies.grid.barrier import minimise_by_barrier
from storagelab.studies.grid.capacity_lp import CapacityProgramme
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.dispatch import Dispatch

# A store can often stand at either end of a line for the same cost. Later capacities are made
# dearer by up to this share, so that a tie goes to the store, node or line that is listed first.
TIE_BREAK = 5e-6
EXACT = 1e-7  # costs or bounds this close are equal
TRACE = 1e-6  # of a generous size; a barrier method never reaches zero


class ExtensiveForm:
    """All periods, whose running costs count `weight` times, and sizes up to the `largest`."""

    def __init__(
        self, dispatches: Sequence[Dispatch], weight: float, price: Floats, largest: GridDesign
    ) -> None:
        parts = [dispatch.with_capacities(largest) for dispatch in dispatches]
        firsts = np.cumsum([0, *(part.matrix.rows.shape[1] for part in parts)])
        placed = list(zip(parts, firsts, strict=False))
        self._store_rows = np.dstack([part.store_rows + first for part, first in placed])
        self._stages = np.concatenate([part.matrix.stages + first for part, first in placed])
        self._row_count, self._largest = firsts[-1], largest
        # Square roots, so that no two swaps of places cancel.
        self._extra = price * TIE_BREAK * np.sqrt(np.arange(len(price)) / max(len(price), 1))
        self._programme = CapacityProgramme.of(
            sparse.block_diag([part.matrix.sparse() for part in parts]),
            np.hstack([part.matrix.rows for part in parts]),
            np.hstack([part.matrix.columns for part in parts]) * [[1], [1], [weight]],
            np.concatenate([part.capacity for part in parts]),
            price + self._extra,
            largest.sizes,
        )

    def _solve(self, start: Floats, only: int | None) -> tuple[Minimum, bool]:
        """The best design with `only` this technology, and whether no other could pay."""
        whole, largest = self._programme, self._largest
        others = np.arange(len(largest.energy_mwh)) != only if only is not None else []
        allowed = GridDesign(largest.energy_mwh.copy(), largest.power_mw.copy(), largest.line_mw)
        allowed.energy_mwh[others] = allowed.power_mw[others] = 0
        chosen = allowed.sizes > 0
        programme = whole.with_only(chosen)
        found = minimise_by_barrier(programme, start[chosen], self._stages)
        sizes, duals = np.zeros(len(start)), np.zeros(self._row_count)
        sizes[chosen], duals[programme.rows] = found.sizes, found.duals
        own_bound = programme.bound(found.duals)
        if np.any(found.vanishing & (found.sizes > TRACE * start[chosen])):  # the loser of a tie
            kept = ~found.vanishing
            again = minimise_by_barrier(
                programme.with_only(kept), start[chosen][kept], self._stages
            )
            if again.cost <= (1 + EXACT / 10) * found.cost:
                sizes[chosen], found = 0, again
                sizes[np.flatnonzero(chosen)[kept]] = again.sizes
        if only is not None:  # value stored energy alike in all technologies
            duals[self._store_rows] = duals[self._store_rows[only]]
        bound = whole.bound(duals[whole.rows])
        return Minimum(sizes, found.cost, bound), own_bound - bound <= EXACT * found.cost

    def minimise(self, start: Floats) -> Minimum:
        """The optimum, as far as its bound says. `start` has generous sizes.

        The work grows with the cube of the number of stores, so the technology that is cheapest at
        those sizes is tried alone first. Its bound shows whether any other could pay.
        """
        count, nodes = self._largest.energy_mwh.shape
        spent = (self._programme.price * start)[: 2 * count * nodes].reshape(2, count, nodes)
        for only in [int(spent.sum(axis=(0, 2)).argmin()), None] if count > 1 else [None]:
            found, enough = self._solve(start, only)
            if enough:
                break
        cost = found.cost - float(dot(self._extra, found.point))
        sizes = found.point * (found.point > TRACE * start)
        return Minimum(sizes, cost, min(max(found.lower_bound, 0) / (1 + TIE_BREAK), cost))
