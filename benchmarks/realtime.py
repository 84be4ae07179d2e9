"""One window's compiled search, against the same search on pymoo."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from benchmarks.dispatch import shipped_deviation
from benchmarks.measure import Result, timed
from storagelab import Battery, Fine
from storagelab.core.checks import Floats
from storagelab.models.forecast import windows
from storagelab.solve.genetic import GeneticSettings
from storagelab.solve.genetic_pymoo import pymoo_search
from storagelab.studies.dispatch.operators import breed, draw_recipes
from storagelab.studies.realtime.control import Controller
from storagelab.studies.realtime.window import (
    Terms,
    Window,
    first_generation,
    open_window,
    recipes_for,
    score,
    search,
)

GUESS = np.zeros(6)


@dataclass(frozen=True)
class _OnPymoo:
    """The same compiled start, operators and cost; only the loop and the survival are pymoo's."""

    window: Window
    terms: Terms

    def _repaired(self, plans: Floats) -> Floats:
        score(plans, np.empty(len(plans)), self.window, self.terms)
        return plans

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        plans = np.empty((count, len(GUESS)))
        first_generation(plans, self.window.outlook_kw, GUESS, rng)
        return self._repaired(plans)

    def breed(self, ranked: Floats, settings: GeneticSettings, rng: np.random.Generator) -> Floats:
        parents, rated = ranked[:, None].copy(), np.full(1, self.terms.limits.power_kw)
        children, rates = np.empty_like(parents), (settings.crossover, settings.mutation)
        recipes = draw_recipes(len(children), parents.shape, *rates, rng)
        breed(parents, children, recipes, self.window.outlook_kw, rated)
        return self._repaired(children[:, 0].copy())

    def score(self, individuals: Floats) -> tuple[Floats, Floats]:
        costs = np.empty(len(individuals))
        score(individuals.copy(), costs, self.window, self.terms)
        return costs, np.zeros(len(costs))


def run() -> Iterator[Result]:
    month = shipped_deviation()[0]
    battery, settings = Battery(500, 500, 600), GeneticSettings()
    control = Controller(battery, Fine.averaging("quadratic", 150, month), settings)
    outlook, terms, rng = windows(month, len(GUESS)), control.terms, np.random.default_rng
    soc = battery.soc(control.run(outlook, rng(0)))
    sample = [
        open_window(soc[k - 18 : k + 1], outlook[k], terms.prices) for k in range(20, 700, 17)
    ]

    def compiled() -> float:
        recipes = recipes_for(settings, len(GUESS), rng(1))
        return sum(search(w, GUESS, terms, settings.plain, recipes, rng(1))[1] for w in sample)

    def on_pymoo() -> float:
        return sum(pymoo_search(_OnPymoo(w, terms), settings, rng(1))[1][-1] for w in sample)

    (ours, our_cost), (theirs, their_cost) = timed(compiled), timed(on_pymoo, 1)
    name, each = "A window's search against pymoo", 1000 / len(sample)
    detail = f"{each * ours:.1f} ms against {each * theirs:.0f} ms, over {len(sample)} windows"
    yield Result(f"{name}, speed", theirs / ours, "×", detail, at_least=30)
    detail = f"€{our_cost:,.2f} against €{their_cost:,.2f}"
    yield Result(f"{name}, cost", round(our_cost / their_cost, 4), "×", detail, at_most=1)
