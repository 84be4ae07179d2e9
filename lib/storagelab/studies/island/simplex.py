"""Operating two stores at once by HiGHS's simplex method: slow, but it ends at an exact corner."""

import highspy
import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import SolveError
from storagelab.solve.highs_lp import Matrix
from storagelab.studies.island.problem import Running


def by_simplex(
    generation: Floats, demand: Floats, sizes: Floats, running: Running
) -> tuple[Floats, Floats]:
    """The levels and prices of one scenario, for the programme that `interior.py` solves."""
    m, hours, unit = Matrix(), len(demand), demand.mean()
    eta, om = np.reshape([running.efficiency, running.om], (2, 2, 1))
    energy, power = sizes[0:4:2, None] / unit, sizes[1:4:2, None] / unit
    used, sent = m.variables((hours,), generation / unit), m.variables((hours,), sizes[4] / unit)
    served = m.variables((hours,), np.minimum(demand, sizes[5]) / unit, -1)
    charge, level = m.variables((2, hours), power), m.variables((2, hours), energy)
    draw = m.variables((2, hours), power, om * eta / running.diesel)
    passing = (1, np.array([used, sent])), (-1, np.array([sent, served]))
    m.constrain(0, 0, *passing, (eta, draw), (-1 / eta, charge))  # (2.2) and (2.3)
    stored = m.constrain(0, 0, (1, charge), (-1, draw), (-1, level))  # (2.8)
    m.add(stored[:, 1:], 1, level[:, :-1])
    solver = m.highs()
    for side in ("primal", "dual"):
        solver.setOptionValue(f"{side}_feasibility_tolerance", 1e-10)
    solver.run()
    if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise SolveError(f"a scenario's operation failed: {solver.modelStatusToString(status)}")
    solution = solver.getSolution()
    prices = np.reshape(solution.row_dual, (4, hours)) * running.diesel
    return np.asarray(solution.col_value)[level] * unit, prices
