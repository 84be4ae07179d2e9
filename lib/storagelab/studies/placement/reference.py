"""Fronts to compare NSGA-II with. They share its scoring, and nothing of its search.

Cost and benefit depend only on the number of units. So the front is made of one loss-voltage front
for each number: all of them if a unit earns money, and otherwise those that fewer do not beat.
"""

import numpy as np
from moocore import is_nondominated

from storagelab.core.checks import Floats, check_number
from storagelab.core.errors import InputError
from storagelab.studies.placement.front import Front
from storagelab.studies.placement.problem import Bits, PlacementProblem

MOST_ENUMERATED = 20  # buses
DOUBT = 0.02  # a move is scored if it would reach the front when this much better than predicted


def enumerated_front(problem: PlacementProblem) -> Front:
    """The true front, by scoring every placement of one unit or more."""
    size = len(problem.buses)
    if size > MOST_ENUMERATED:
        raise InputError(f"{size} buses are too many to enumerate; the most is {MOST_ENUMERATED}")
    placements = (np.arange(1, 2**size)[:, np.newaxis] & 2 ** np.arange(size)) > 0
    return Front.of(problem.buses, placements, problem.score(placements))


def _effects(problem: PlacementProblem) -> tuple[Floats, Floats]:
    """What a unit at each bus adds to losses and voltage, and what each pair adds beyond that."""
    one = np.eye(len(problem.buses), dtype=bool)
    base = problem.without_storage[:2]
    alone = problem.score(one)[:, :2] - base
    a, b = np.triu_indices(len(one), 1)
    together = np.zeros((len(one), len(one), 2))
    together[a, b] = problem.score(one[a] | one[b])[:, :2] - base - alone[a] - alone[b]
    return alone, together + together.transpose(1, 0, 2)


def _unbeaten(points: Floats, front: Floats) -> Bits:
    """Which `points` no member of a two-objective `front` equals or beats."""
    first, second = front[np.argsort(front[:, 0])].T
    best_so_far = np.append(np.inf, np.minimum.accumulate(second))
    return points[:, 1] < best_so_far[np.searchsorted(first, points[:, 0], side="right")]


def _thinned(values: Floats, cell: Floats) -> np.ndarray:
    """Rows of the loss-voltage front: both ends, and one for each unbeaten cell of a grid."""
    rows = np.flatnonzero(is_nondominated(values[:, :2]))
    rows = rows[np.argsort(values[rows, 0], kind="stable")]
    kept = is_nondominated(np.floor(values[rows, :2] / cell))
    kept[[0, -1]] = True
    return rows[kept]


def _promising_moves(
    bits: Bits, values: Floats, front: Floats, alone: Floats, together: Floats
) -> Bits:
    """The placements with one unit of `bits` moved that may belong on `front`."""
    taken, free = np.flatnonzero(bits), np.flatnonzero(~bits)
    marginal = alone + together[taken].sum(axis=0)
    change = marginal[free] - marginal[taken, np.newaxis] - together[np.ix_(taken, free)]
    hoped = (values[:2] + change - DOUBT * np.abs(change)).reshape(-1, 2)
    leaves, arrives = np.divmod(np.flatnonzero(_unbeaten(hoped, front)), max(len(free), 1))
    moved = np.tile(bits, (len(leaves), 1))
    moved[np.arange(len(moved)), taken[leaves]] = False
    moved[np.arange(len(moved)), free[arrives]] = True
    return moved


def reference_front(problem: PlacementProblem, resolution: float = 1e-4) -> Front:
    """A Pareto local search for each number of units. It draws no random numbers.

    Each number starts from the last one's front with a unit added anywhere. Then single units
    move, until no move from any member reaches the front. A quadratic model picks the moves worth
    scoring, but every value kept is from the AC power flow. Placements closer than `resolution`,
    a share of all units' summed effects, count as one. This is a heuristic, not a bound.
    """
    check_number("resolution", resolution, above=0)
    alone, together = _effects(problem)
    summed = np.abs(alone).sum(axis=0) + np.abs(together).sum(axis=(0, 1)) / 2
    cell = resolution * np.where(summed > 0, summed, 1)
    one = np.eye(len(problem.buses), dtype=bool)
    members, fronts = np.zeros((1, len(one)), dtype=bool), []
    for _ in problem.buses:
        offered = (members[:, np.newaxis] | one)[~members]
        members, values = members[:0], np.empty((0, 4))
        seen: set[bytes] = set()
        while fresh := {key: bits for bits in offered if (key := bits.tobytes()) not in seen}:
            seen.update(fresh)
            old, new = len(members), np.array(list(fresh.values()))
            members, values = np.vstack([members, new]), np.vstack([values, problem.score(new)])
            rows = _thinned(values, cell)
            moves = [
                _promising_moves(members[row], values[row], values[rows, :2], alone, together)
                for row in rows[rows >= old]
            ]
            offered, members, values = np.vstack([new[:0], *moves]), members[rows], values[rows]
        fronts.append((members, values))
    return Front.of(problem.buses, *(np.vstack(part) for part in zip(*fronts, strict=True)))
