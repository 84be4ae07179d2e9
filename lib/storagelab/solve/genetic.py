"""A single-objective genetic search on pymoo, with operators that the problem supplies."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.config import Config
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from storagelab.checks import Floats, check_number
from storagelab.errors import SolveError

Config.warnings["not_compiled"] = False  # its compiled parts serve multi-objective sorting only


@dataclass(frozen=True)
class GeneticSettings:
    """The rates and the stop of Korjani (2019), section 2.2.2.

    The search ends after `generations`, or once the best cost has fallen by less than `tolerance`
    (a share) over the last `patience` generations.
    """

    population: int = 100
    generations: int = 100
    crossover: float = 0.8
    mutation: float = 0.2
    tolerance: float = 0.01
    patience: int = 30

    def __post_init__(self) -> None:
        check_number("population", self.population, at_least=2)
        for name in ("generations", "patience"):
            check_number(name, getattr(self, name), at_least=1)
        for name in ("crossover", "mutation", "tolerance"):
            check_number(name, getattr(self, name), at_least=0, at_most=1)

    @property
    def plain(self) -> tuple[int, int, float, float, float, int]:
        """The fields, for compiled code."""
        rates = float(self.crossover), float(self.mutation), float(self.tolerance)
        return int(self.population), int(self.generations), *rates, int(self.patience)


class Species(Protocol):
    """What the search needs of a problem. Individuals are rows."""

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """A random first generation."""

    def breed(self, ranked: Floats, settings: GeneticSettings, rng: np.random.Generator) -> Floats:
        """As many children as there are parents, which come best first."""

    def score(self, individuals: Floats) -> tuple[Floats, Floats]:
        """Each one's cost, and by how much it breaks the constraints (0 if it does not)."""


class _Scoring(Problem):
    def __init__(self, species: Species, genes: int) -> None:
        super().__init__(n_var=genes, n_obj=1, n_ieq_constr=1)
        self.species = species

    def _evaluate(self, x: Floats, out: dict[str, Floats], *args: Any, **kwargs: Any) -> None:
        out["F"], out["G"] = self.species.score(x)


class _Breeding(InfillCriterion):
    def __init__(
        self, species: Species, settings: GeneticSettings, rng: np.random.Generator
    ) -> None:
        super().__init__()
        self.species, self.settings, self.rng = species, settings, rng

    def do(self, problem: Problem, pop: Population, n_offsprings: int, **kwargs: Any) -> Population:
        ranked = np.array([individual.X for individual in pop])  # survival has sorted them
        return Population.new(X=self.species.breed(ranked, self.settings, self.rng))


def genetic_search(
    species: Species, settings: GeneticSettings, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The best individual, and the best feasible cost in each generation (NaN while there is none).

    Parents and children compete for survival: first by how far they break the constraints, then by
    cost.
    """
    first = species.sample(settings.population, rng)
    search = GA(
        pop_size=settings.population,
        sampling=first,
        mating=_Breeding(species, settings, rng),
        eliminate_duplicates=False,
        advance_after_initial_infill=True,
    )
    search.setup(_Scoring(species, first.shape[1]), termination=NoTermination(), seed=0)
    history: list[float] = []
    while len(history) < settings.generations:
        search.next()
        best = search.pop[0]
        history.append(best.F[0] if best.CV[0] <= 0 else np.nan)
        if len(history) > settings.patience:
            earlier = history[-1 - settings.patience]
            if earlier - history[-1] < settings.tolerance * abs(earlier):
                break
    if best.CV[0] > 0:
        raise SolveError(
            f"after {len(history)} generations the best candidate still breaks the limits by "
            f"{best.CV[0]:.3g}; they may be impossible to meet"
        )
    return best.X, np.array(history)
