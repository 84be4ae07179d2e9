"""How a grid's stores, lines and plants ran, and what that cost."""

from dataclasses import MISSING, dataclass, fields, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.core.labels import order
from storagelab.studies.grid.network import Grid
from storagelab.studies.grid.rules import GridRules
from storagelab.studies.grid.time_steps import whole_steps


@dataclass(frozen=True, eq=False, repr=False)
class GridOperation:
    r"""How a grid's stores, lines and plants ran. Each node balances in each step:

    .. math:: \text{wind} + \text{output} + \text{inflow} + \text{discharge} + \text{unserved}
              = \text{load} + \text{charge} + \text{dump}

    Attributes
    ----------
    charge_mw, discharge_mw : ndarray of (stores, nodes, steps)
        In MW at the grid.
    level_mwh : ndarray of (stores, nodes, steps)
        What each store holds at the end of a step, in MWh.
    flow_mw : ndarray of (lines, steps)
        In MW, positive from a line's first node to its second.
    dump_mw, unserved_mw : ndarray of (nodes, steps)
        Curtailment and lost load, in MW.
    output_mw : ndarray of (plants, steps)
        In MW.
    on, started, idle : ndarray of (plants, steps)
        The commitment, as 0 or 1. A unit gives power while it is `on` and not `idle`.
    step_hours : float
        The length of a step, in hours.
    stores : tuple of str, or None
        The names of the stores, in the arrays' order.
    beyond_wind_mw : ndarray of (nodes, steps), or None
        The part of `dump_mw` that a node's wind does not cover, in MW.

    References
    ----------
    Sevgen (2021), equations (3.26)–(3.37).

    Examples
    --------
    >>> from storagelab import Grid, GridRules, Unit, size_grid
    >>> grid = Grid(["port", "town"], [("port", "town", 40)], [Unit("port", 200, om_per_mwh=20)])
    >>> wind_mw, load_mw = [[0, 0], [30, 0]], [[0, 0], [100, 100]]
    >>> plan = size_grid(grid, [(wind_mw, load_mw)], GridRules({}))
    >>> plan.operation.flow_mw.round().tolist()
    [[70.0, 100.0]]
    """

    charge_mw: Floats
    discharge_mw: Floats
    level_mwh: Floats
    flow_mw: Floats
    dump_mw: Floats
    unserved_mw: Floats
    output_mw: Floats
    on: Floats
    started: Floats
    idle: Floats
    step_hours: float = 1
    stores: tuple[str, ...] | None = None
    beyond_wind_mw: Floats | None = None

    @property
    def _arrays(self) -> list[str]:
        return _ARRAYS if self.beyond_wind_mw is None else [*_ARRAYS, "beyond_wind_mw"]

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """One operation after the other."""
        if len({(part.step_hours, part.stores) for part in parts}) != 1:
            raise InputError("only operations with the same step and stores can be joined")
        arrays: dict[str, Any] = {
            n: np.concatenate([getattr(p, n) for p in parts], axis=-1) for n in parts[0]._arrays
        }
        return replace(parts[0], **arrays)

    def part(self, hours: slice) -> Self:
        """The operation in a span of hours, counted from its start."""
        if self.step_hours != 1:
            start, stop = (
                x and whole_steps("an end of the span", x, self.step_hours)
                for x in (hours.start, hours.stop)
            )
            hours = slice(start, stop, hours.step)
        return replace(self, **{name: getattr(self, name)[..., hours] for name in self._arrays})

    @property
    def steps(self) -> int:
        return self.dump_mw.shape[-1]

    @property
    def hours(self) -> float:
        return self.steps * self.step_hours

    def _in_own_order(self, rules: GridRules) -> GridRules:
        if self.stores is None:
            return rules
        order("rules.stores", pd.Index(list(rules.stores), dtype=object), self.stores, "store")
        return replace(rules, stores={name: rules.stores[name] for name in self.stores})

    def costs(self, grid: Grid, rules: GridRules) -> dict[str, float]:
        """The terms of (3.25) over these hours, and the price of any dump load."""
        rules = self._in_own_order(rules)
        plants = self.output_mw * grid.each_plant("om_per_mwh")
        plants += self.on * grid.each_plant("no_load_per_hour")
        costs = {
            "storage_om": 1000 * rules.each_store("om_per_kwh") * self.discharge_mw.sum(axis=2),
            "plants": plants,
            "starts": self.started * grid.each_plant("start_cost"),
            "unserved": self.unserved_mw * rules.unserved_per_mwh,
            "dump": self.dump_mw * (rules.dump_per_mwh or 0),
        }
        if self.beyond_wind_mw is not None:
            costs["dump"] += self.beyond_wind_mw * rules.beyond_wind_per_mwh
        hours = dict.fromkeys(costs, self.step_hours) | {"starts": 1}
        return {name: float(cost.sum()) * hours[name] for name, cost in costs.items()}

    def both_ways_mw(self, rules: GridRules) -> Floats:
        """What enters and leaves each store in the same hour, measured inside it."""
        eta = self._in_own_order(rules).efficiency
        return np.minimum(self.charge_mw * eta, self.discharge_mw / eta)

    def burnt_mw(self, rules: GridRules) -> Floats:
        """What each store loses by simultaneous charging and discharging, if `rules` allow it."""
        eta = self._in_own_order(rules).efficiency
        return self.both_ways_mw(rules) * (1 / eta - eta)

    def __repr__(self) -> str:
        return f"GridOperation({self.hours:g} hours)"


_ARRAYS = [field.name for field in fields(GridOperation) if field.default is MISSING]
