"""A single-objective genetic search, with operators that the problem supplies.

It works on a whole generation at once. `genetic_pymoo.py` states the same search in pymoo.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, Protocol

import numpy as np

from storagelab.core.checks import Floats, check_number
from storagelab.core.errors import SolveError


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


class Best(NamedTuple):
    """A generation's best individual, its cost, and by how much it breaks the constraints."""

    individual: Floats
    cost: float
    breach: float


def until_settled(generations: Iterator[Best], settings: GeneticSettings) -> tuple[Floats, Floats]:
    """Go through the generations until the stop; return the last one's best, and all best costs."""
    history: list[float] = []
    for best in islice(generations, settings.generations):
        history.append(best.cost if best.breach <= 0 else np.nan)
        if len(history) > settings.patience:
            earlier = history[-1 - settings.patience]
            if earlier - history[-1] < settings.tolerance * abs(earlier):
                break
    if best.breach > 0:
        raise SolveError(
            f"after {len(history)} generations the best candidate still breaks the limits by "
            f"{best.breach:.3g}; they may be impossible to meet"
        )
    return best.individual, np.array(history)


def evolve(species: Species, settings: GeneticSettings, rng: np.random.Generator) -> Iterator[Best]:
    """The best of each generation, without end."""
    individuals = species.sample(settings.population, rng)
    scores = np.array(species.score(individuals))
    while True:
        cost, violation = scores
        survivors = np.lexsort((cost, np.maximum(violation, 0)))[: settings.population]
        individuals, scores = individuals[survivors], scores[:, survivors]
        yield Best(individuals[0], *scores[:, 0])
        children = species.breed(individuals, settings, rng)
        individuals = np.vstack([individuals, children])
        scores = np.hstack([scores, species.score(children)])


def genetic_search(
    species: Species, settings: GeneticSettings, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The best individual, and the best feasible cost in each generation (NaN while there is none).

    Parents and children compete for survival: first by how far they break the constraints, then by
    cost.
    """
    return until_settled(evolve(species, settings, rng), settings)
