"""GA-MPOPF: multi-period optimal power flow by a genetic algorithm, Korjani (2019), section 2.2."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from storagelab.core.checks import Floats, finite_array
from storagelab.core.errors import InputError
from storagelab.core.jit import compiled
from storagelab.models.aging import XU, AgingModel, WearPrices, calendar_cost, cycling_cost
from storagelab.models.battery import Battery, StepLimits, follow
from storagelab.models.fines import Fine
from storagelab.solve.genetic import GeneticSettings, genetic_search
from storagelab.studies.dispatch import operators
from storagelab.studies.dispatch.generator import Generator, ramp
from storagelab.studies.dispatch.network import Network


@compiled
def _cut_back(power: Floats, initial_soc: float, limits: StepLimits) -> None:
    """Cut each row of `power` back to the battery's limits."""
    soc = np.full(power.shape[1] + 1, initial_soc)
    for row in range(len(power)):
        follow(power[row], soc, limits)


@compiled
def _run_battery(
    power: Floats, initial_soc: float, limits: StepLimits, prices: WearPrices
) -> Floats:
    """Cut each row of `power` back to the battery's limits, and return its aging cost."""
    soc = np.full(power.shape[1] + 1, initial_soc)
    scratch, cost = np.empty((4, len(soc)), dtype=np.int64), np.empty(len(power))
    for row in range(len(power)):
        follow(power[row], soc, limits)
        cost[row] = calendar_cost(soc, prices) + cycling_cost(soc, prices, scratch)
    return cost


@dataclass(frozen=True, eq=False, repr=False)
class Dispatch:
    """Each unit's hourly power (units, hours), the deviation that is left, and the costs."""

    battery_kw: Floats
    generator_kw: Floats
    deviation_kw: Floats
    fine_cost: float
    aging_cost: float
    generator_cost: float
    history: Floats = field(default_factory=lambda: np.empty(0))  # best cost by generation

    @property
    def total_cost(self) -> float:
        """(2.10), without the fixed cost of the promised profile."""
        return self.fine_cost + self.aging_cost + self.generator_cost

    def __repr__(self) -> str:
        return (
            f"Dispatch(total cost {self.total_cost:,.2f} = fines {self.fine_cost:,.2f} + aging "
            f"{self.aging_cost:,.2f} + generators {self.generator_cost:,.2f}, "
            f"after {len(self.history)} generations)"
        )


@dataclass(frozen=True, eq=False)
class Mpopf:
    """Minimise fines, aging and generator cost over hourly steps, (2.1)–(2.10).

    Every candidate is repaired to meet (2.4)–(2.9). With a `network`, each one is also put through
    the AC power flow: its change of the losses counts towards the deviation, and (2.1)–(2.3) are
    the search's constraint.
    """

    deviation_kw: Floats
    fine: Fine
    batteries: Sequence[Battery] = ()
    generators: Sequence[Generator] = ()
    network: Network | None = None
    aging: AgingModel = XU

    def __post_init__(self) -> None:
        object.__setattr__(self, "deviation_kw", finite_array("deviation_kw", self.deviation_kw))
        units, hours = self._shape
        if not units or not hours:
            raise InputError("there must be at least one hour, and one battery or generator")
        if (
            self.network
            and (len(self.network.buses), len(self.network.plant.load_kw)) != self._shape
        ):
            raise InputError(f"the network must name {units} bus(es) and cover {hours} hours")

    @property
    def _shape(self) -> tuple[int, int]:
        return len(self.batteries) + len(self.generators), len(self.deviation_kw)

    @cached_property
    def _range(self) -> tuple[Floats, Floats]:
        rated = [battery.power_kw for battery in self.batteries]
        size = np.array([*rated, *(generator.max_kw for generator in self.generators)], dtype=float)
        return -size, size * (np.arange(len(size)) < len(rated))

    @cached_property
    def _terms(self) -> list[tuple[float, StepLimits, WearPrices]]:
        return [(float(b.initial_soc), b.limits(), self.aging.prices(b)) for b in self.batteries]

    def _run_batteries(self, drawn: Floats) -> Floats:
        cost = np.zeros(len(drawn))
        for unit, terms in enumerate(self._terms):
            cost += _run_battery(drawn[:, unit].copy(), *terms)
        return cost

    def repair(self, individuals: Floats) -> Floats:
        """The nearest schedules, hour by hour, that every unit can follow."""
        drawn = np.array(individuals, dtype=float).reshape(-1, *self._shape)
        for unit, (initial_soc, limits, _) in enumerate(self._terms):
            power = np.ascontiguousarray(drawn[:, unit])
            _cut_back(power, initial_soc, limits)
            drawn[:, unit] = power
        for unit, generator in enumerate(self.generators, start=len(self.batteries)):
            output, envelope = -drawn[:, unit], generator.envelope
            for row in output:
                ramp(row, *envelope)
            drawn[:, unit] = -output
        return drawn.reshape(len(drawn), -1)

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """Random feasible schedules."""
        population = np.empty((count, *self._shape))
        operators.scatter(population, *self._range, rng)
        return self.repair(population)

    def breed(self, ranked: Floats, settings: GeneticSettings, rng: np.random.Generator) -> Floats:
        """Selection, crossover, mutation and repair."""
        parents = ranked.reshape(-1, *self._shape)
        children, rates = np.empty_like(parents), (settings.crossover, settings.mutation)
        recipes = operators.draw_recipes(len(children), parents.shape, *rates, rng)
        operators.breed(parents, children, recipes, self.deviation_kw, -self._range[0])
        return self.repair(children)

    def _assess(self, individuals: Floats) -> tuple[Floats, Floats, Floats]:
        """For repaired individuals: the deviation left, the three costs, the network excess."""
        drawn = individuals.reshape(-1, *self._shape).copy()
        left, excess = self.deviation_kw + drawn.sum(axis=1), np.zeros(len(drawn))
        if self.network:
            flow = self.network.flow(drawn, self.network.limits.need_flows)
            left += flow.loss_kw.reshape(left.shape) - self.network.plant.flow.loss_kw
            excess = self.network.limits.excess(flow).reshape(left.shape).sum(axis=1)
        fuel = np.zeros(len(drawn))
        for unit, generator in enumerate(self.generators, start=len(self.batteries)):
            fuel += generator.cost(-drawn[:, unit])
        costs = np.stack([self.fine(left).sum(axis=1), self._run_batteries(drawn), fuel])
        return left, costs, excess

    def score(self, individuals: Floats) -> tuple[Floats, Floats]:
        """Total cost, and the excess over the network's limits."""
        _, costs, excess = self._assess(individuals)
        return costs.sum(axis=0), excess

    def solve(self, rng: np.random.Generator, settings: GeneticSettings | None = None) -> Dispatch:
        """Run the thesis's search. Raises `SolveError` if it finds nothing within the limits."""
        best, history = genetic_search(self, settings or GeneticSettings(), rng)
        left, costs, _ = self._assess(best)
        battery_kw, drawn = np.split(best.reshape(self._shape), [len(self.batteries)])
        fines, aging, fuel = map(float, costs[:, 0])
        return Dispatch(battery_kw, 0.0 - drawn, left[0], fines, aging, fuel, history)
