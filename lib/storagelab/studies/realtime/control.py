"""Hour-by-hour control of a battery, Korjani (2019), section 3.2.2, and a rule to compare with."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, check_number, finite_array
from storagelab.core.errors import InputError, SolveError
from storagelab.core.jit import compiled
from storagelab.models.aging import XU, AgingModel
from storagelab.models.battery import Battery, follow
from storagelab.models.fines import Fine
from storagelab.solve.genetic import GeneticSettings
from storagelab.studies.realtime.window import Terms, open_window, recipes_for, search


@compiled
def _roll(
    outlook_kw: Floats,
    initial_soc: float,
    history: int,
    terms: Terms,
    settings: tuple,
    recipes: Floats,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    hours, horizon = outlook_kw.shape
    plans, costs = np.empty((hours, horizon)), np.empty(hours)
    soc, guess = np.full(hours + 1, initial_soc), np.zeros(horizon)
    for hour in range(hours):
        window = open_window(soc[max(hour - history, 0) : hour + 1], outlook_kw[hour], terms.prices)
        plan, costs[hour] = search(window, guess, terms, settings, recipes, rng)
        follow(plan[:1], soc[hour : hour + 2], terms.limits)
        for step in range(horizon):  # numba takes seconds to compile an assignment to a slice
            plans[hour, step], guess[step] = plan[step], plan[step + 1] if step + 1 < horizon else 0
    return plans, costs


@dataclass(frozen=True)
class Controller:
    """Each hour it plans over `history` fixed hours and the outlook, and commits the first step.

    A window's cost is the fines of its planned hours plus the aging of all its hours.
    """

    battery: Battery
    fine: Fine
    settings: GeneticSettings
    history: int = 18
    aging: AgingModel = XU

    def __post_init__(self) -> None:
        check_number("history", self.history, at_least=0)

    @property
    def terms(self) -> Terms:
        """The battery and the fine, for compiled code."""
        return Terms(self.battery.limits(), self.aging.prices(self.battery), self.fine.tariff())

    def plans(self, outlook_kw: Any, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Each hour's plan and its cost, for the deviations expected: (hours, lead times)."""
        outlook = finite_array("outlook_kw", outlook_kw, 2)
        if not outlook.size:
            raise InputError("outlook_kw is empty")
        start = float(self.battery.initial_soc), int(self.history)
        recipes = recipes_for(self.settings, outlook.shape[1], rng)
        plans, costs = _roll(outlook, *start, self.terms, self.settings.plain, recipes, rng)
        if not np.isfinite(costs).all():
            raise SolveError(f"the fine overflows in hour {np.isfinite(costs).argmin()}")
        return plans, costs

    def run(self, outlook_kw: Any, rng: np.random.Generator) -> Floats:
        """The power committed in each hour."""
        return self.plans(outlook_kw, rng)[0][:, 0].copy()


def dead_band_rule(
    expected_kw: Any, battery: Battery, band_kw: float, share: float = 1.0
) -> Floats:
    """Cancel a `share` of whatever is expected beyond ±`band_kw`, while the battery can."""
    check_number("band_kw", band_kw, at_least=0)
    check_number("share", share, at_least=0)
    expected = finite_array("expected_kw", expected_kw)
    power = share * (expected.clip(-band_kw, band_kw) - expected)
    follow(power, np.full(len(power) + 1, float(battery.initial_soc)), battery.limits())
    return power
