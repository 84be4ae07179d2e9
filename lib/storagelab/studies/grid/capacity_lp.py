"""A linear programme in which a few capacities bound many variables."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from storagelab.core.checks import Floats, Ints

FREE = -1  # the `capacity` of a variable that none bounds


def _singles_as_bounds(matrix: Any, rows: Floats, bounds: Floats, capacity: Ints) -> Ints:
    """Narrow the columns' `bounds` by each row that has one variable; return the other rows."""
    kept = np.arange(matrix.shape[0])
    while True:
        loose, rest = bounds[0] < bounds[1], matrix[kept]
        fixed, part = rest @ np.where(loose, 0, bounds[0]), rest[:, loose]
        counts = np.diff(part.indptr)
        single = np.flatnonzero(counts == 1)
        single = single[capacity[loose][part.indices[part.indptr[single]]] == FREE]
        if not len(single):
            return kept[counts > 0]
        entry = part.indptr[single]
        column = np.flatnonzero(loose)[part.indices[entry]]
        ends = np.sort((rows[:, kept[single]] - fixed[single]) / part.data[entry], axis=0)
        np.maximum.at(bounds[0], column, ends[0])
        np.minimum.at(bounds[1], column, ends[1])
        kept = np.delete(kept, single)


@dataclass(frozen=True)
class CapacityProgramme:
    """Minimise `cost` @ x + `price` @ z + `constant`, where `matrix` @ x = `target`.

    Each x lies between 0 and its `upper` bound, or between 0 and the z that its `capacity` names.
    Each z lies between 0 and its `largest`. `rows` are the numbers that the rows had at first.
    """

    matrix: Any
    target: Floats
    rows: Ints
    cost: Floats
    upper: Floats
    capacity: Ints
    price: Floats
    largest: Floats
    constant: float

    @classmethod
    def of(
        cls, matrix: Any, rows: Floats, columns: Floats, capacity: Ints, price: Floats, most: Floats
    ) -> "CapacityProgramme":
        """A feasible programme in this form. Fixed variables go, and inequalities get slacks.

        `rows` holds lower and upper bounds; `columns` holds finite ones, and then the costs.
        """
        matrix, bounds, cost = sparse.csr_array(matrix), columns[:2].copy(), columns[2]
        kept = _singles_as_bounds(matrix, rows, bounds, capacity)
        loose, matrix = bounds[0] < bounds[1], matrix[kept]
        base, part, room = matrix @ bounds[0], matrix[:, loose], (bounds[1] - bounds[0])[loose]
        low = np.maximum(rows[0, kept] - base, part.minimum(0) @ room)
        high = np.minimum(rows[1, kept] - base, part.maximum(0) @ room)
        ranged = low < high
        slacks = -sparse.eye_array(len(kept), format="csc")[:, ranged]
        return cls(
            sparse.hstack([part, slacks], format="csr"),
            low,
            kept,
            np.append(cost[loose], np.zeros(ranged.sum())),
            np.append(room, (high - low)[ranged]),
            np.append(capacity[loose], np.full(ranged.sum(), FREE)),
            price,
            most,
            float((cost * bounds[0]).sum()),
        )

    def with_only(self, chosen: Any) -> "CapacityProgramme":
        """The smaller programme in which the capacities that are not `chosen` are zero."""
        columns = np.append(chosen, True)[self.capacity]
        matrix = self.matrix[:, columns]
        used = np.diff(matrix.indptr) > 0
        return replace(
            self,
            matrix=matrix[used],
            target=self.target[used],
            rows=self.rows[used],
            cost=self.cost[columns],
            upper=self.upper[columns],
            capacity=np.append(np.cumsum(chosen) - 1, FREE)[self.capacity[columns]],
            price=self.price[chosen],
            largest=self.largest[chosen],
        )

    def bound(self, duals: Floats) -> float:
        """The Lagrangian bound on the cost, which holds for any `duals` of the rows."""
        rent, bounded = np.minimum(self.cost - duals @ self.matrix, 0), self.capacity != FREE
        net_price = self.price + np.bincount(self.capacity[bounded], rent[bounded], len(self.price))
        earned = (rent * self.upper)[~bounded].sum() + (net_price.clip(max=0) * self.largest).sum()
        return float((self.target * duals).sum() + earned + self.constant)
