"""NSGA-II on pymoo, with rates that follow diversity (Gonçalves et al. 2016, section 4.2)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from storagelab.checks import Floats, check_number
from storagelab.errors import InputError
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


class _Breeding(InfillCriterion):
    """Tournaments, uniform crossover and a one-bit mutation, for a whole generation at once.

    pymoo's own operators go through the individuals one by one, and would take longer than the
    power flows do.
    """

    def __init__(self, settings: SearchSettings, rng: np.random.Generator) -> None:
        super().__init__()
        self.settings, self.rng = settings, rng
        self.seen: set[bytes] = set()
        self.history: list[tuple[float, float, float]] = []

    def unseen(self, placements: Bits, most: int) -> list[Bits]:
        """The first `most` that have a unit and were not offered before."""
        fresh: list[Bits] = []
        for bits in placements[placements.any(axis=1)]:
            if len(fresh) < most and (key := bits.tobytes()) not in self.seen:
                self.seen.add(key)
                fresh.append(bits)
        return fresh

    def do(self, problem: Any, pop: Population, n_offsprings: int, **_: Any) -> Population:
        rng, count = self.rng, 2 * n_offsprings
        parents = np.array([one.X for one in pop])
        standing = np.lexsort(np.array([(-o.data["crowding"], o.data["rank"]) for o in pop]).T)
        spread = diversity(parents)
        crossover, mutation = self.settings.rates(spread)
        self.history.append((spread, crossover, mutation))
        children: list[Bits] = []
        for _try in range(TRIES):
            winners = standing[rng.integers(len(pop), size=(2, 2, count)).min(axis=0)]
            mother, father = parents[winners]
            crossed = (rng.random((count, 1)) < crossover) & (rng.random(mother.shape) < 0.5)
            brood = np.where(crossed, father, mother)
            brood[np.arange(count), rng.integers(brood.shape[1], size=count)] ^= (
                rng.random(count) < mutation
            )
            children += self.unseen(brood, n_offsprings - len(children))
            if len(children) == n_offsprings:
                break
        return _population(children)


def _population(placements: list[Bits]) -> Population:
    config = Individual.default_config()
    return Population([Individual(config, X=bits) for bits in placements])


class _Scoring(Evaluator):
    """Scores a generation in one call, and remembers every score."""

    def __init__(self, placement: PlacementProblem) -> None:
        super().__init__()
        self.placement = placement
        self.scored: list[tuple[Bits, Floats]] = []

    def eval(self, problem: Any, pop: Population, **_: Any) -> Population:
        placements = np.array([one.X for one in pop])
        objectives = self.placement.score(placements)
        self.scored.append((placements, objectives))
        self.n_eval += len(pop)
        for one, values in zip(pop, objectives * SENSE, strict=True):
            one.F = values
        return pop


class _Survival(RankAndCrowding):
    """pymoo's rule, with ties in crowding broken by lot.

    The ends of a front always tie. pymoo leaves their order to a quicksort, which numpy chooses by
    the processor, and every later generation would differ with it.
    """

    def _do(
        self, problem: Any, pop: Population, *_: Any, n_survive: int, **options: Any
    ) -> Population:
        values, rng, survivors = pop.get("F"), options["random_state"], []
        for rank, front in enumerate(self.nds.do(values, n_stop_if_ranked=n_survive)):
            crowding = self.crowding_func.do(values[front], n_remove=0).round(9)
            for place, distance in zip(front, crowding, strict=True):
                pop[place].data.update(rank=rank, crowding=distance)
            survivors += list(front[np.lexsort((rng.permutation(len(front)), -crowding))])
        return pop[survivors[:n_survive]]


class _Unconstrained(NSGA2):
    """Skips pymoo's check of every individual's feasibility in every generation."""

    def _set_optimum(self, **_: Any) -> None:
        self.opt = self.pop[[one.data["rank"] == 0 for one in self.pop]]


def search_placements(
    problem: PlacementProblem, rng: np.random.Generator, settings: SearchSettings | None = None
) -> Search:
    """Run NSGA-II. No placement is scored twice, and it stops early if it finds no new one.

    The first generation has every number of units equally often, at random buses.
    """
    settings = settings or SearchSettings()
    size, breeding, scoring = len(problem.buses), _Breeding(settings, rng), _Scoring(problem)
    units = rng.permutation(size)[np.arange(TRIES * settings.population) % size] + 1
    first = rng.permuted(np.arange(size) < units[:, np.newaxis], axis=1)
    algorithm = _Unconstrained(
        settings.population,
        sampling=_population(breeding.unseen(first, settings.population)),
        mating=breeding,
        survival=_Survival(),
        evaluator=scoring,
        eliminate_duplicates=False,
    )
    algorithm.setup(
        Problem(n_var=size, n_obj=len(SENSE)),
        termination=("n_gen", settings.generations),
        seed=int(rng.integers(2**31)),
    )
    while algorithm.has_next():
        algorithm.next()
    last, values = algorithm.pop.get("X", "F")
    everything = (np.concatenate(part) for part in zip(*scoring.scored, strict=True))
    history = pd.DataFrame(breeding.history, columns=["diversity", "crossover", "mutation"])
    return Search(
        Front.of(problem.buses, last, values * SENSE),
        Front.of(problem.buses, *everything),
        history.set_axis(pd.RangeIndex(1, len(history) + 1, name="generation")),
    )
