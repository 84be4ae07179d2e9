"""The island's prices, limits and scenarios.

    generation ──┬── line 1 ──┬── line 2 ──┬── demand
              battery    pumped hydro    diesel

Pairs are always (battery, hydro) or (line 1, line 2).
"""

from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from storagelab.checks import Floats, check_number, finite_array
from storagelab.errors import InputError
from storagelab.labels import as_series, in_order, is_default, names_any
from storagelab.steps import Timed, common_step, timed_table, with_rows


class Design(NamedTuple):
    """The six capacities. Power is measured inside the store, as in (2.9) and (2.10)."""

    battery_mwh: float
    battery_mw: float
    hydro_mwh: float
    hydro_mw: float
    line1_mw: float
    line2_mw: float


@dataclass(frozen=True)
class StoreLimits:
    """One store's limits (2.11)–(2.13). It starts at `min_level_mwh`; None is no maximum.

    As printed, the minimum sizes are paid for even if the store is not built. With
    `minimums_if_built` the choice is between nothing and at least the minimum.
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
    """Prices and technology. The defaults are those of Sevgen (2021), Table 2.2.

    Investment is per year. O&M is paid on each kWh that a store delivers. The pumped hydro lies
    `hydro_mile` miles from the generation, on a line of `line_miles`.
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
    """Each store's one-way efficiency and O&M price, and diesel's price; prices are per MWh."""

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
