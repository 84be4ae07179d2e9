"""Scoring and searching placements."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.measure import Result, timed
from benchmarks.peers import GridModel
from placement.prototypes import hierarchical_prototypes, per_unit_of_peak
from storagelab import read_feeder
from storagelab.core.checks import Floats
from storagelab.inputs.shipped import shipped_series
from storagelab.studies.placement.problem import TOLERANCE_PU, Bits, PlacementProblem
from storagelab.studies.placement.reference import reference_front
from storagelab.studies.placement.schemes import STEPS, Scenario
from storagelab.studies.placement.search import search_placements


def peer_objectives(model: GridModel, p_kw: Floats, q_kvar: Floats, method: str) -> Floats:
    """Losses and voltage deviation from power-grid-model, for whole days laid end to end."""
    outputs = {"node": ["u_pu"], "line": ["p_from", "p_to"]}
    solved = model.solve(p_kw, q_kvar, method, outputs, error_tolerance=TOLERANCE_PU)
    loss_kw = (solved["line"]["p_from"] + solved["line"]["p_to"]) / 1000
    squares = (1 - solved["node"]["u_pu"]) ** 2
    sums = [part.reshape(len(p_kw) // STEPS, -1).sum(axis=1) for part in (loss_kw, squares)]
    return np.column_stack([sums[0], np.sqrt(sums[1]) / 24])


def whole_days(problem: PlacementProblem, placements: Bits) -> tuple[Floats, Floats]:
    """Every step's loads for every placement."""
    p_kw, q_kvar = zip(*map(problem.loads, placements), strict=True)
    return np.vstack(p_kw), np.vstack(q_kvar)


def _scenario_5() -> PlacementProblem:
    """It has two cycles, the most of any shipped scenario, so it gains least from skipping."""
    prices = np.repeat(shipped_series("prices_spain").to_numpy(), 4).reshape(-1, STEPS)
    loads = shipped_series("substations").mv_semiurb.to_numpy().reshape(-1, STEPS)
    price = hierarchical_prototypes(prices, 5).profiles[4]
    load = hierarchical_prototypes(per_unit_of_peak(loads), 5).profiles[0]
    return PlacementProblem(read_feeder("case69"), Scenario("A", "LD1 DP5", load, price, price))


def run() -> Iterator[Result]:
    """Each figure of this topic."""
    problem, rng = _scenario_5(), np.random.default_rng(0)
    placements = rng.random((150, len(problem.buses))) < rng.random((150, 1))
    ours, objectives = timed(lambda: problem.score(placements), 20)
    solve = partial(peer_objectives, GridModel(problem.feeder), *whole_days(problem, placements))
    peers = {name: timed(partial(solve, name)) for name in ("newton_raphson", "iterative_current")}
    method = min(peers, key=lambda name: peers[name][0])
    theirs, expected = peers[method]
    apart = np.abs(objectives[:, :2] / expected - 1).max()
    yield Result(
        "Scoring 150 placements, against all 96 steps in power-grid-model",
        theirs / ours,
        "×",
        f"{1000 * ours:.1f} ms against {1000 * theirs:.0f} ms ({method}); "
        f"{np.count_nonzero(problem.unit_kw)} steps solved",
        at_least=30,
    )
    yield Result("Their objectives' largest relative gap", apart, "", "", at_most=1e-6)
    seconds, found = timed(lambda: search_placements(problem, np.random.default_rng(0)), 1)
    yield Result(
        "NSGA-II's share of the reference front's hypervolume",
        100 * found.front.share_of(reference_front(problem)),
        "%",
        f"last generation of 150 × 100 in scenario 5, in {seconds:.1f} s",
        at_least=99,
    )
