"""Which units work in each hour, by dynamic programming over their joint states.

Without stores and ramps, only the units' states join one hour to the next, and the result is the
optimum. With stores, energy is bought and sold at a given worth, which leaves a Lagrangian bound.
"""

from itertools import product
from math import prod
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, Ints
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.merit_order import merit_order_costs
from storagelab.studies.grid.network import Grid, Unit
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.rules import GridRules

MOST_STATES, MOST_UNITS = 5000, 7
OFF, WORKING = 0, -1  # between them lie the hours of a start
KEEP_WORKING = 1e-4  # money for an hour's work, so that of equal schedules the steadiest wins


def _moves(plant: Unit, strict: bool) -> Floats:
    """The cost from one state to the next. As printed, a unit idles in place of stopping."""
    if not strict:
        return np.zeros((2, 2))
    count = plant.lead_hours + 2
    moves = np.where(np.eye(count, k=1), plant.no_load_per_hour, np.inf)
    moves[WORKING, WORKING] = plant.no_load_per_hour
    moves[OFF, 1] += plant.start_cost
    moves[[OFF, -2, WORKING], OFF] = 0
    return moves


class Commitment:
    """The units for one design in one period. `past` is (on, started) by plant and hour."""

    def __init__(
        self, grid: Grid, rules: GridRules, period: Period, design: GridDesign, past: Floats
    ) -> None:
        self._grid, self._rules, self._period, self._design = grid, rules, period, design
        self._strict = rules.commitment == "strict"
        self.units = [unit for unit, plant in enumerate(grid.plants) if not plant.flexible]
        self._moves = [_moves(grid.plants[unit], self._strict) for unit in self.units]
        self._first = [self._state(grid.plants[unit], *past[:, unit]) for unit in self.units]

    def _state(self, plant: Unit, on: Floats, started: Floats) -> int:
        lately = np.flatnonzero(started[::-1][: plant.lead_hours])
        if not (self._strict and on[-1]):
            return OFF
        return 1 + int(lately[0]) if len(lately) else WORKING

    @property
    def applies(self) -> bool:
        """Whether the rules are of a kind, and the states few enough, for this method."""
        plants, period = [self._grid.plants[unit] for unit in self.units], self._period
        return (
            (self._strict or not any(plant.no_load_per_hour for plant in plants))
            and self._rules.dump_per_mwh is not None
            and min(period.wind_mw.min(), period.load_mw.min()) >= 0
            and len(plants) <= MOST_UNITS
            and prod(map(len, self._moves)) <= MOST_STATES
        )

    def _hourly_costs(self, worth: Floats) -> Floats:
        """Each hour's cost for each set of working units, as (hours, 2, 2, …).

        What may be dumped or charged counts as demand, and not doing so as a source.
        """
        grid, rules, period, design = self._grid, self._rules, self._period, self._design
        working = np.ones((2 ** len(self.units), len(grid.plants)))
        working[:, self.units] = list(product((0, 1), repeat=len(self.units)))
        least, most, om = (grid.each_plant(key).T for key in ("min_mw", "max_mw", "om_per_mwh"))
        store, node = np.nonzero(design.power_mw)
        power, eta = design.power_mw[store, node], rules.efficiency[store, 0, 0]
        stored = worth[store, node].T
        dump, nodes = rules.dump_per_mwh or 0.0, np.arange(len(grid.nodes))
        beyond, demand = dump + rules.beyond_wind_per_mwh, period.load_mw.T.copy()
        np.add.at(demand.T, node, (power / eta + power * eta)[:, None])
        # Sites, prices by hour, and amounts by hour and set. The first four spare a sink.
        sources: list[tuple[Ints, Any, Floats]] = [
            (nodes, -dump, period.wind_mw.T[:, None]),
            (grid.sites, -beyond, working * least),
            (node, -beyond, power * eta),
            (node, stored * eta, power / eta),
            (node, 1000 * rules.each_store("om_per_kwh")[store, 0] + stored / eta, power * eta),
            (grid.sites, om, working * (most - least)),
            (nodes, rules.unserved_per_mwh, demand[:, None]),
        ]
        hours, sets = period.hours, len(working)
        sites = np.concatenate([at for at, _, _ in sources])
        prices = np.hstack([np.broadcast_to(x, (hours, len(at))) for at, x, _ in sources]) + 0.0
        amounts = np.dstack([np.broadcast_to(x, (hours, sets, len(at))) for at, _, x in sources])
        links = np.zeros((len(nodes), len(nodes)))
        np.add.at(links, tuple(grid.ends.reshape(2, -1)), design.line_mw)
        prices, amounts = np.ascontiguousarray(prices), np.ascontiguousarray(amounts, float)
        order = prices.argsort(kind="stable")
        costs = merit_order_costs(links + links.T, demand, sites, prices, amounts, order)
        sinks = slice(sum(len(at) for at, _, _ in sources[:4]))
        costs -= (prices[:, None, sinks] * amounts[..., sinks]).sum(axis=2)
        bonus = KEEP_WORKING * np.sqrt(np.arange(len(grid.plants), 0, -1))
        costs += (working * (least * om - bonus)).sum(axis=1)
        return costs.reshape(hours, *[2] * len(self.units))

    def best(self, worth: Floats, level_mwh: Floats) -> tuple[Floats, float]:
        """The best (on, started, idle) by plant and hour, and a cost that no operation can beat.

        `worth` is that of a stored MWh by store, node and hour; the stores start at `level_mwh`.
        """
        works = [np.arange(len(moves)) // (len(moves) - 1) for moves in self._moves]
        onward = self._hourly_costs(worth)[np.ix_(np.arange(self._period.hours), *works)]
        for hour in range(len(onward) - 1, 0, -1):
            onward[hour - 1] += self._before(onward[hour])
        path = [self._first]
        for value in onward:
            for axis, (moves, state) in enumerate(zip(self._moves, path[-1], strict=True)):
                value = value + moves[state].reshape(-1, *[1] * (len(works) - 1 - axis))
            path.append([int(state) for state in np.unravel_index(value.argmin(), value.shape)])
        rises = np.diff(worth, append=0).clip(min=0).sum(axis=2)
        earned = (rises * self._design.energy_mwh + worth[..., 0] * level_mwh).sum()
        return self._states(np.array(path).T), float(self._before(onward[0])[*path[0]] - earned)

    def _before(self, value: Floats) -> Floats:
        """The least cost from each joint state, given that from each in the next hour."""
        for moves in self._moves:  # each turn takes the first axis to the end
            value = (value.reshape(len(moves), -1, 1) + moves.T[:, None]).min(axis=0)
        return value.reshape([len(moves) for moves in self._moves])

    def _states(self, path: Ints) -> Floats:
        states = np.zeros((3, len(self._grid.plants), self._period.hours))
        states[0] = 1
        for unit, moves, own in zip(self.units, self._moves, path, strict=True):
            on = (own != OFF) | (not self._strict)
            states[:, unit] = on[1:], on[1:] & ~on[:-1], on[1:] & (own[1:] != len(moves) - 1)
        return states
