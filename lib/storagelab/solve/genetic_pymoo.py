"""The genetic search stated in pymoo: the reference for `genetic_search`, and slower."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.config import Config
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from storagelab.core.checks import Floats
from storagelab.solve.genetic import Best, GeneticSettings, Species, until_settled

Config.warnings["not_compiled"] = False  # its compiled parts serve multi-objective sorting only


class Fitness(Problem):
    """One cost and one constraint, for a whole generation at once."""

    def __init__(self, species: Species, genes: int) -> None:
        super().__init__(n_var=genes, n_obj=1, n_ieq_constr=1)
        self.species = species

    def _evaluate(self, x: Floats, out: dict[str, Floats], *args: Any, **kwargs: Any) -> None:
        out["F"], out["G"] = self.species.score(x)


class Mating(InfillCriterion):
    """Selection, crossover and mutation, which the species supplies."""

    def __init__(
        self, species: Species, settings: GeneticSettings, rng: np.random.Generator
    ) -> None:
        super().__init__()
        self.species, self.settings, self.rng = species, settings, rng

    def do(self, problem: Problem, pop: Population, n_offsprings: int, **kwargs: Any) -> Population:
        ranked = np.array([individual.X for individual in pop])  # survival has sorted them
        return Population.new(X=self.species.breed(ranked, self.settings, self.rng))


def evolve(species: Species, settings: GeneticSettings, rng: np.random.Generator) -> Iterator[Best]:
    first = species.sample(settings.population, rng)
    search = GA(
        pop_size=settings.population,
        sampling=first,
        mating=Mating(species, settings, rng),
        eliminate_duplicates=False,
        advance_after_initial_infill=True,
    )
    search.setup(Fitness(species, first.shape[1]), termination=NoTermination(), seed=0)
    while True:
        search.next()
        best = search.pop[0]
        yield Best(best.X, best.F[0], best.CV[0])


def pymoo_search(
    species: Species, settings: GeneticSettings, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """As `genetic_search`, and with the same result for the same `rng`."""
    return until_settled(evolve(species, settings, rng), settings)
