"""P(1) as one integer programme for HiGHS, where it is small enough for branch and bound."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

from storagelab.core.checks import Floats
from storagelab.solve.highs_lp import Matrix
from storagelab.studies.grid.capacity_lp import FREE
from storagelab.studies.grid.dispatch import OpenDispatch
from storagelab.studies.grid.rules import GridRules

# Unlike limits on time, these give the same answer in every run.
MOST_VARIABLES, NODES_TIMES_VARIABLES = 7000, 500_000


class Choices(NamedTuple):
    """The best sizes found, and for each period its units' states and its stores' directions.

    There are no directions unless the ban on simultaneous charging and discharging binds.
    """

    sizes: Floats
    states: list[Floats]
    charging: list[Any]


def branch_and_bound(
    rules: GridRules,
    parts: Sequence[OpenDispatch],
    weight: float,
    price: Floats,
    largest: Floats,
    gap: float,
) -> Choices | None:
    """Choose sizes up to the `largest` and all whole numbers; None if the search finds no plan.

    The running costs of the periods, `parts`, count `weight` times.
    """
    m, sites = Matrix(), parts[0].ways.shape[1]
    sizes = m.variables(price.shape, largest, price)
    built = m.variables((sites,), 1)
    states, directions = [], []
    if rules.max_sites is not None and sites:
        for of_stores in sizes[: 2 * sites].reshape(2, sites):  # (3.16), (3.17)
            m.constrain(-np.inf, 0, (1, of_stores), (-largest[of_stores], built))
        m.add(m.constrain(-np.inf, rules.max_sites, (0, built[:1])), 1, built)  # (3.18)
    else:
        m.columns[0, built] = 1
    for part in parts:
        own = m.include(part.matrix)
        m.columns[2, own] *= weight
        bounded = part.capacity != FREE
        m.constrain(-np.inf, 0, (1, own[bounded]), (-1, sizes[part.capacity[bounded]]))
        states.append(own[part.states])
        if rules.ban_binds:
            (charge, discharge), most = own[part.ways], largest[sites : 2 * sites, None]
            directions.append(charging := m.variables(charge.shape, 1))
            m.constrain(-np.inf, 0, (1, charge), (-most, charging))
            m.constrain(-np.inf, most, (1, discharge), (most, charging))
    m.columns[2] /= weight
    solver = m.highs()
    integers = np.concatenate([x.ravel() for x in (built, *states, *directions)], dtype=np.int32)
    solver.changeColsIntegrality(len(integers), integers, np.ones(len(integers), dtype=np.uint8))
    solver.setOptionValue("mip_rel_gap", gap)
    solver.setOptionValue("mip_max_nodes", NODES_TIMES_VARIABLES // m.columns.shape[1])
    solver.run()
    if solver.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    x = np.asarray(solver.getSolution().col_value)
    found = x[sizes].clip(0, largest)
    found[: 2 * sites] *= np.tile(x[built].round(), 2)
    return Choices(found, [x[s].round() for s in states], [x[d] > 0.5 for d in directions])
