"""P(1) with commitment relaxed, as one linear programme: exact, and quick for a few days."""

import highspy
import numpy as np

from storagelab.checks import Floats
from storagelab.digits import dot
from storagelab.errors import SolveError
from storagelab.solve.cuts import Minimum

# A store can often stand at either end of a line for the same cost. Later capacities are made
# dearer by up to this share, so that a tie goes to the store, node or line that is listed first.
TIE_BREAK = 5e-6


def _optimum(solver: highspy.Highs) -> float:
    solver.run()
    if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise SolveError(f"the sizing failed; HiGHS reports: {solver.modelStatusToString(status)}")
    return float(solver.getObjectiveValue())


def minimise_whole(solver: highspy.Highs, price: Floats) -> Minimum:
    """The optimum of a programme whose last columns are capacities, to be bought at `price`."""
    count = len(price)
    sizes = np.arange(solver.getNumCol() - count, solver.getNumCol(), dtype=np.int32)
    solver.changeColsCost(count, sizes, price)
    bound = _optimum(solver)
    # Square roots, so that no two swaps of places cancel.
    extra = price * TIE_BREAK * np.sqrt(np.arange(count) / max(count, 1))
    solver.changeColsCost(count, sizes, price + extra)
    cost = _optimum(solver)
    point = np.maximum(np.asarray(solver.getSolution().col_value)[sizes], 0)
    cost -= float(dot(extra, point))
    return Minimum(point, cost, min(bound, cost))
