"""A linear programme for HiGHS, written in whole arrays."""

from typing import Any

import highspy
import numpy as np
from scipy.sparse import coo_array

from storagelab.checks import Ints


class Matrix:
    """Columns and rows of a linear programme, added as whole arrays."""

    def __init__(self) -> None:
        self.columns, self.rows = np.empty((3, 0)), np.empty((2, 0))
        self.entries: list[Any] = []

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
        for term in terms:
            self.add(rows, *term)
        return rows

    def add(self, rows: Ints, factor: Any, variables: Ints) -> None:
        self.entries.append([a.ravel() for a in np.broadcast_arrays(factor, rows, variables)])

    def sparse(self) -> Any:
        """The factors, by columns."""
        values, rows, columns = map(np.concatenate, zip(*self.entries, strict=True))
        shape = self.rows.shape[1], self.columns.shape[1]
        matrix = coo_array((values, (rows, columns)), shape, dtype=float).tocsc()
        matrix.eliminate_zeros()
        return matrix

    def highs(self) -> highspy.Highs:
        lp, matrix = highspy.HighsLp(), self.sparse()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_lower_, lp.col_upper_, lp.col_cost_ = self.columns
        lp.row_lower_, lp.row_upper_ = self.rows
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("parallel", "off")
        solver.passModel(lp)
        return solver
