"""A linear programme for HiGHS, written in whole arrays."""

from typing import Any

import highspy
import numpy as np
from scipy.sparse import coo_array

from storagelab.core.checks import Ints


class Matrix:
    """Columns and rows of a linear programme, added as whole arrays."""

    def __init__(self) -> None:
        self.columns, self.rows = np.empty((3, 0)), np.empty((2, 0))
        self.entries: list[Any] = []
        self.stages = np.empty(0, dtype=np.int64)  # each row's place on the last axis

    def variables(self, shape: tuple[int, ...], upper: Any, cost: Any = 0.0) -> Ints:
        first = self.columns.shape[1]
        new = [np.broadcast_to(value, shape).ravel() for value in (0.0, upper, cost)]
        self.columns = np.hstack([self.columns, new])
        return np.arange(first, self.columns.shape[1]).reshape(shape)

    def constrain(self, lower: Any, upper: Any, *terms: tuple[Any, Ints]) -> Ints:
        """lower ≤ Σ factor × variable ≤ upper, with a row for each variable of the first term."""
        first, shape = self.rows.shape[1], terms[0][1].shape
        new = [np.broadcast_to(value, shape).ravel() for value in (lower, upper)]
        self.rows = np.hstack([self.rows, new])
        rows = np.arange(first, self.rows.shape[1]).reshape(shape)
        self.stages = np.append(self.stages, np.broadcast_to(np.arange(shape[-1]), shape))
        for term in terms:
            self.add(rows, *term)
        return rows

    def add(self, rows: Ints, factor: Any, variables: Ints) -> None:
        self.entries.append([a.ravel() for a in np.broadcast_arrays(factor, rows, variables)])

    def include(self, other: "Matrix") -> Ints:
        """Add the columns and rows of `other`, and return the numbers that its columns get."""
        row, column = self.rows.shape[1], self.columns.shape[1]
        self.columns = np.hstack([self.columns, other.columns])
        self.rows = np.hstack([self.rows, other.rows])
        self.stages = np.append(self.stages, other.stages)
        self.entries += [[values, i + row, j + column] for values, i, j in other.entries]
        return np.arange(column, self.columns.shape[1])

    def sparse(self) -> Any:
        """The factors, by columns."""
        values, rows, columns = map(np.concatenate, zip(*self.entries, strict=True))
        shape = self.rows.shape[1], self.columns.shape[1]
        matrix = coo_array((values, (rows, columns)), shape, dtype=float).tocsc()
        matrix.eliminate_zeros()
        return matrix

    def highs(self) -> highspy.Highs:
        """A solver that holds this programme. Arrays go in far faster than a `HighsLp` fills."""
        matrix, (lower, upper, cost) = self.sparse(), self.columns
        form = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0
        entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        counts, kinds = (*matrix.shape[::-1], matrix.nnz), np.zeros(len(cost), dtype=np.int32)
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("parallel", "off")
        model: Any = *counts, *form, cost, lower, upper, *self.rows, *entries, kinds
        solver.passModel(*model)
        return solver
