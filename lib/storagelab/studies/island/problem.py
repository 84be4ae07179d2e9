"""The island's prices, limits and scenarios.

    generation ──┬── line 1 ──┬── line 2 ──┬── demand
              battery    pumped hydro    diesel

Pairs are always (battery, hydro) or (line 1, line 2).
"""

from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_number, finite_array
from storagelab.core.errors import InputError
from storagelab.core.labels import as_series, in_order, is_default, names_any
from storagelab.core.steps import Timed, common_step, timed_table, with_rows


class Design(NamedTuple):
    r"""The island's six capacities: the first stage of its programme.

    Power is measured inside the store, so it limits :math:`\eta S^{ch}` and :math:`S^{dis} / \eta`.

    Parameters
    ----------
    battery_mwh, hydro_mwh : float
        :math:`E_i`: the energy that each store can hold, in MWh.
    battery_mw, hydro_mw : float
        :math:`P_i`: the most that each store's level moves in an hour, in MW.
    line1_mw, line2_mw : float
        :math:`X^{max}_k`: the lines before and after the pumped hydro, in MW.

    References
    ----------
    Sevgen (2021), equations (2.5), (2.6), (2.9) and (2.10).

    Examples
    --------
    >>> design = Design(0, 0, hydro_mwh=120, hydro_mw=4, line1_mw=8, line2_mw=5)
    >>> design._replace(hydro_mwh=60).hydro_mwh / design.hydro_mw  # hours at full power
    15.0
    """

    battery_mwh: float
    battery_mw: float
    hydro_mwh: float
    hydro_mw: float
    line1_mw: float
    line2_mw: float


@dataclass(frozen=True)
class StoreLimits:
    r"""The sizes that one of the island's stores may have.

    .. math:: E_{min} \le E \le E_{max}, \quad P_{min} \le P \le P_{max}, \quad S_t \ge S_{min}

    Parameters
    ----------
    min_mwh : float, default 0
        :math:`E_{min}`, in MWh.
    max_mwh : float, optional
        :math:`E_{max}`, in MWh. None is no maximum, and 0 rules the store out.
    min_mw : float, default 0
        :math:`P_{min}`, in MW.
    max_mw : float, optional
        :math:`P_{max}`, in MW. None is no maximum.
    min_level_mwh : float, default 0
        :math:`S_{min}`, in MWh. The store starts there.
    minimums_if_built : bool, default False
        As printed, the minimum sizes are paid for even if the store is not built. With True the
        choice is between nothing and at least the minimum.

    Raises
    ------
    InputError
        If a limit is negative, or a maximum lies below its minimum.

    References
    ----------
    Sevgen (2021), equations (2.11)–(2.13).

    Examples
    --------
    >>> from storagelab import size_island
    >>> costs = IslandCosts(0.01, 0.02, 9, 9, battery_limits=StoreLimits(max_mwh=1), line_miles=0,
    ...                     hydro_mile=0)
    >>> round(size_island([4, 0], [2, 2], costs).battery_mwh, 2)
    1.0
    """

    min_mwh: float = 0.0
    max_mwh: float | None = None
    min_mw: float = 0.0
    max_mw: float | None = None
    min_level_mwh: float = 0.0
    minimums_if_built: bool = False

    def __post_init__(self) -> None:
        for name in ("min_mwh", "min_mw", "min_level_mwh"):
            check_number(name, getattr(self, name), at_least=0)
        if self.max_mwh is not None:
            check_number("max_mwh", self.max_mwh, at_least=max(self.min_mwh, self.min_level_mwh))
        if self.max_mw is not None:
            check_number("max_mw", self.max_mw, at_least=self.min_mw)

    def largest(self, enough: float) -> tuple[float, float]:
        """Finite maxima of energy and power, given that a store can use no more than `enough`."""
        mwh, mw = max(self.min_mwh, self.min_level_mwh + enough), max(self.min_mw, enough)
        return (
            mwh if self.max_mwh is None else min(mwh, self.max_mwh),
            mw if self.max_mw is None else min(mw, self.max_mw),
        )


FORBIDDEN = StoreLimits(max_mwh=0, max_mw=0)


@dataclass(frozen=True)
class IslandCosts:
    r"""The island's prices and technology. The defaults are the thesis's, in dollars.

    .. math:: \text{investment} = \sum_i (F_i X_i + C^e_i E_i + C^p_i P_i)
              + \sum_k C^{tr}_k X^{max}_k

    Parameters
    ----------
    battery_per_kwh_year, battery_per_kw_year, hydro_per_kwh_year, hydro_per_kw_year : float
        :math:`C^e_i` and :math:`C^p_i`: the yearly price of a kWh and of a kW of each store.
    battery_om_per_kwh : float, default 0.03
        Operation and maintenance, for each kWh that the battery delivers.
    hydro_mile : float, default 15
        How far the pumped hydro lies from the generation, in miles.
    hydro_om_per_kwh : float, default 0.00025
        Operation and maintenance, for each kWh that the pumped hydro delivers.
    diesel_per_kwh : float, default 0.25
        The price of each kWh of demand that is left to diesel.
    line_per_kw_mile_year : float, default 1
        The yearly price of a kW of line, for each mile.
    line_miles : float, default 30
        The distance from the generation to the demand, in miles.
    battery_round_trip, hydro_round_trip : float, default 0.95 and 0.85
        Energy out over energy in. Its square root applies each way.
    battery_fixed_per_year, hydro_fixed_per_year : float, default 0
        :math:`F_i`: the yearly cost of having the store at all.
    battery_limits, hydro_limits : StoreLimits
        By default there are none.

    Raises
    ------
    InputError
        If a price is negative, diesel is free, a round trip is not in (0, 1], or the pumped hydro
        lies beyond the line's end.

    References
    ----------
    Sevgen (2021), equation (2.16), Tables 2.1 and 2.2.

    Examples
    --------
    >>> costs = IslandCosts(24.35, 97.3, 3.06, 49, hydro_mile=5)
    >>> costs.capacity_prices.round().tolist()  # of a MWh or MW, in the order of a Design
    [24350.0, 97300.0, 3060.0, 49000.0, 5000.0, 25000.0]
    """

    battery_per_kwh_year: float
    battery_per_kw_year: float
    hydro_per_kwh_year: float
    hydro_per_kw_year: float
    battery_om_per_kwh: float = 0.03
    hydro_mile: float = 15
    hydro_om_per_kwh: float = 0.00025
    diesel_per_kwh: float = 0.25
    line_per_kw_mile_year: float = 1.0
    line_miles: float = 30
    battery_round_trip: float = 0.95
    hydro_round_trip: float = 0.85
    battery_fixed_per_year: float = 0.0
    hydro_fixed_per_year: float = 0.0
    battery_limits: StoreLimits = StoreLimits()
    hydro_limits: StoreLimits = StoreLimits()

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name.endswith("round_trip"):
                check_number(field.name, value, above=0, at_most=1)
            elif not field.name.endswith("limits"):
                check_number(field.name, value, at_least=0)
            elif not isinstance(value, StoreLimits):
                raise InputError(f"{field.name} must be StoreLimits, not {value!r}")
        check_number("diesel_per_kwh", self.diesel_per_kwh, above=0)
        check_number("hydro_mile", self.hydro_mile, at_most=self.line_miles)

    @property
    def capacity_prices(self) -> Floats:
        """The yearly price of one MWh or MW of each capacity in a `Design`."""
        battery = self.battery_per_kwh_year, self.battery_per_kw_year
        hydro = self.hydro_per_kwh_year, self.hydro_per_kw_year
        miles = np.array([self.hydro_mile, self.line_miles - self.hydro_mile])
        return 1000.0 * np.array([*battery, *hydro, *self.line_per_kw_mile_year * miles])

    @property
    def fixed(self) -> Floats:
        return np.array([self.battery_fixed_per_year, self.hydro_fixed_per_year], dtype=float)

    @property
    def limits(self) -> tuple[StoreLimits, StoreLimits]:
        return self.battery_limits, self.hydro_limits

    @property
    def running(self) -> "Running":
        """All that the operating cost of a design depends on."""
        return Running(
            (self.battery_round_trip**0.5, self.hydro_round_trip**0.5),
            (1000.0 * self.battery_om_per_kwh, 1000.0 * self.hydro_om_per_kwh),
            1000.0 * self.diesel_per_kwh,
        )

    def for_hours(self, hours: int) -> Self:
        """Running prices scaled so that scenarios of `hours` stand for a year of 8,760."""
        check_number("hours", hours, above=0)
        names = "battery_om_per_kwh", "hydro_om_per_kwh", "diesel_per_kwh"
        return replace(self, **{name: getattr(self, name) * (8760 / hours) for name in names})


def counted_in_steps(costs: IslandCosts, step_hours: float) -> IslandCosts:
    """The same costs with energy counted in MW × steps, so that each step can pass for an hour."""

    def limits(store: StoreLimits) -> StoreLimits:
        sizes = {name: getattr(store, name) for name in ("min_mwh", "max_mwh", "min_level_mwh")}
        return replace(store, **{name: x and x / step_hours for name, x in sizes.items()})

    per_kwh = [field.name for field in fields(costs) if "per_kwh" in field.name]
    return replace(
        costs,
        battery_limits=limits(costs.battery_limits),
        hydro_limits=limits(costs.hydro_limits),
        **{name: getattr(costs, name) * step_hours for name in per_kwh},
    )


class Running(NamedTuple):
    r"""All that the running cost of an island's design depends on.

    Instances with the same `IslandCosts.running` can share their Benders cuts.

    Attributes
    ----------
    efficiency : (float, float)
        :math:`\eta_i`: the share that the battery and the pumped hydro keep, each way.
    om : (float, float)
        :math:`C^{OM}_i`: their prices for each MWh delivered.
    diesel : float
        :math:`\pi`: the price of a MWh of diesel.

    References
    ----------
    Sevgen (2021), equations (2.16) and (2.23).

    Examples
    --------
    >>> IslandCosts(24.35, 97.3, 3.06, 49, battery_round_trip=0.81, hydro_round_trip=0.64).running
    Running(efficiency=(0.9, 0.8), om=(30.0, 0.25), diesel=250.0)
    """

    efficiency: tuple[float, float]
    om: tuple[float, float]
    diesel: float


def _matched(generation: Timed, demand: Timed, chance: Any) -> tuple[Timed, Timed, Any]:
    """The demand and the probabilities in the order of the generation's scenarios.

    Where one side has no labels of its own, and none in common with the other, positions count.
    """
    names: Any = range(max(len(np.atleast_2d(table.values)) for table in (generation, demand)))
    loose = True
    if generation.rows is not None and len(generation.rows) > 1:
        names, loose = generation.rows, generation.loose_rows or is_default(generation.rows)
    if demand.rows is not None and len(demand.rows) > 1:
        demand = with_rows(demand, names, "scenario", loose)
    chance = as_series(chance)
    if isinstance(chance, pd.Series):
        if loose and demand.rows is not None and names_any(chance.index, demand.rows):
            names = demand.rows
        if not loose or names_any(chance.index, names) or is_default(chance.index):
            chance = in_order("probabilities", chance, names, "scenario")
    return generation, demand, chance


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Generation and demand as (scenarios, steps), and each scenario's probability."""

    generation_mw: Floats
    demand_mw: Floats
    probability: Floats
    step_hours: float = 1.0

    @classmethod
    def checked(
        cls,
        generation_mw: Any,
        demand_mw: Any,
        probabilities: Any = None,
        step_hours: float | None = None,
    ) -> Self:
        """A single series is shared by all scenarios, which are equally likely by default."""
        *tables, probabilities = _matched(
            timed_table("generation_mw", generation_mw, step_hours),
            timed_table("demand_mw", demand_mw, step_hours),
            probabilities,
        )
        step, series = common_step(*tables, step_hours=step_hours), []
        for table in tables:
            name, array = table.name, np.atleast_2d(table.values)
            if not array.size:
                raise InputError(f"{name} is empty")
            if array.min() < 0:
                where = np.argwhere(array < 0)[0].tolist()
                raise InputError(f"{name}{where} is {array[*where]:g}; it cannot be negative")
            series.append(array)
        (rows, hours), (other_rows, other_hours) = shapes = [array.shape for array in series]
        if hours != other_hours or (rows != other_rows and min(rows, other_rows) > 1):
            raise InputError(
                f"generation_mw has shape {shapes[0]} and demand_mw {shapes[1]}; "
                "both must be (scenarios, hours)"
            )
        count = max(rows, other_rows)
        equal = np.full(count, 1 / count)
        chance = finite_array("probabilities", equal if probabilities is None else probabilities)
        if len(chance) != count or chance.min() < 0 or abs(chance.sum() - 1) > 1e-9:
            raise InputError(f"probabilities must be {count} shares that add up to 1")
        generation, demand = (np.repeat(array, count // len(array), axis=0) for array in series)
        return cls(generation, demand, chance, step)

    @property
    def most_mwh(self) -> float:
        """All that any scenario generates, in MW × steps: no store or line can use more."""
        return float(self.generation_mw.sum(axis=1).max())
