"""NSGA-II with rates that follow diversity (Gonçalves et al. 2016, section 4.2).

The ranks and the crowding distances are pymoo's. A generation is one array, because pymoo's object
for each individual would take longer than the power flows do.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from storagelab.core.checks import Floats, Ints, check_number
from storagelab.core.errors import InputError
from storagelab.studies.placement.front import Front
from storagelab.studies.placement.problem import SENSE, Bits, PlacementProblem

TRIES = 20  # rounds of breeding to fill a generation with placements not yet scored


@dataclass(frozen=True)
class SearchSettings:
    """The paper's counts, and the (lowest, highest) values of its Table 3 as shares."""

    population: int = 150
    generations: int = 100
    mutation: tuple[float, float] = (0.03, 0.25)
    crossover: tuple[float, float] = (0.5, 1.0)
    diversity: tuple[float, float] = (0.0, 1.0)

    def __post_init__(self) -> None:
        check_number("population", self.population, at_least=2)
        check_number("generations", self.generations, at_least=1)
        for name in ("mutation", "crossover", "diversity"):
            pair = getattr(self, name)
            if np.shape(pair) != (2,) or not 0 <= pair[0] <= pair[1] <= 1:
                raise InputError(f"{name} must be (lowest, highest), within 0 to 1, not {pair}")

    def rates(self, diversity: float) -> tuple[float, float]:
        """Crossover and mutation: a varied population crosses more, a uniform one mutates more."""
        crossover = np.interp(diversity, self.diversity, self.crossover)
        return float(crossover), float(np.interp(diversity, self.diversity, self.mutation[::-1]))


def diversity(placements: Bits) -> float:
    """0 if all are alike, 1 if each bus is taken by half: twice the mean Hamming distance."""
    taken = placements.mean(axis=0)
    return float(np.mean(4 * taken * (1 - taken)))


@dataclass(frozen=True, eq=False, repr=False)
class Search:
    """The last generation's front, the front of all that were scored, and the rates used."""

    front: Front
    archive: Front
    history: pd.DataFrame

    def __repr__(self) -> str:
        return f"Search(last generation: {self.front}; all generations: {self.archive})"


class _Breeding:
    """Tournaments, uniform crossover and a one-bit mutation, for a whole generation at once."""

    def __init__(self, settings: SearchSettings, rng: np.random.Generator) -> None:
        self.settings, self.rng = settings, rng
        self.seen: set[bytes] = set()
        self.history: list[tuple[float, float, float]] = []

    def unseen(self, placements: Bits, most: int) -> Bits:
        """The first `most` that have a unit and were not offered before."""
        offered = placements[placements.any(axis=1)]
        fresh: list[int] = []
        for row, key in enumerate(offered.view(f"V{offered.shape[1]}").ravel().tolist()):
            if len(fresh) == most:
                break
            if key not in self.seen:
                self.seen.add(key)
                fresh.append(row)
        return offered[fresh]

    def children(self, ranked: Bits) -> Bits:
        """A new generation, from parents that come best first."""
        rng, wanted, spread = self.rng, self.settings.population, diversity(ranked)
        crossover, mutation = self.settings.rates(spread)
        self.history.append((spread, crossover, mutation))
        children, count = ranked[:0], 2 * wanted
        for _ in range(TRIES):
            mother, father = ranked[rng.integers(len(ranked), size=(2, 2, count)).min(axis=0)]
            crossed = (rng.random((count, 1)) < crossover) & (rng.random(mother.shape) < 0.5)
            brood = mother ^ (crossed & (mother ^ father))
            brood[np.arange(count), rng.integers(brood.shape[1], size=count)] ^= (
                rng.random(count) < mutation
            )
            children = np.vstack([children, self.unseen(brood, wanted - len(children))])
            if len(children) == wanted:
                break
        return children


def _survivors(objectives: Floats, count: int, rng: np.random.Generator) -> Ints:
    """The best `count` rows: by front, then by crowding distance, and then by lot.

    The ends of a front always tie. A quicksort would order them as the processor has it, and every
    later generation would differ with that.
    """
    values, ranked = objectives * SENSE, []
    for front in NonDominatedSorting().do(values, n_stop_if_ranked=count):
        crowding = np.full(len(front), np.inf)
        if len(front) > 2:
            crowding = calc_crowding_distance(values[front]).round(9)
        ranked.append(front[np.lexsort((rng.permutation(len(front)), -crowding))])
    return np.concatenate(ranked)[:count]


def search_placements(
    problem: PlacementProblem, rng: np.random.Generator, settings: SearchSettings | None = None
) -> Search:
    """Run NSGA-II. No placement is scored twice, and it stops early if it finds no new one.

    The first generation has every number of units equally often, at random buses.
    """
    settings = settings or SearchSettings()
    size, breeding = len(problem.buses), _Breeding(settings, rng)
    units = rng.permutation(size)[np.arange(TRIES * settings.population) % size] + 1
    first = rng.permuted(np.arange(size) < units[:, np.newaxis], axis=1)
    lots = np.random.default_rng(int(rng.integers(2**31)))
    last, values, scored = first[:0], np.empty((0, len(SENSE))), []
    for generation in range(settings.generations):
        new = breeding.children(last) if generation else breeding.unseen(first, settings.population)
        if not len(new):
            break
        scored.append((new, problem.score(new)))
        last, values = np.vstack([last, new]), np.vstack([values, scored[-1][1]])
        kept = _survivors(values, settings.population, lots)
        last, values = last[kept], values[kept]
    everything = (np.concatenate(part) for part in zip(*scored, strict=True))
    history = pd.DataFrame(breeding.history, columns=["diversity", "crossover", "mutation"])
    return Search(
        Front.of(problem.buses, last, values),
        Front.of(problem.buses, *everything),
        history.set_axis(pd.RangeIndex(1, len(history) + 1, name="generation")),
    )
