"""The island's prices, limits and scenarios.

    generation ──┬── line 1 ──┬── line 2 ──┬── demand
              battery    pumped hydro    diesel

Pairs are always (battery, hydro) or (line 1, line 2).
"""

from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np

from storagelab.checks import Floats, check_number, finite_array
from storagelab.errors import InputError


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


class Running(NamedTuple):
    """Each store's one-way efficiency and O&M price, and diesel's price; prices are per MWh."""

    efficiency: tuple[float, float]
    om: tuple[float, float]
    diesel: float


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Generation and demand as (scenarios, hours), and each scenario's probability."""

    generation_mw: Floats
    demand_mw: Floats
    probability: Floats

    @classmethod
    def checked(cls, generation_mw: Any, demand_mw: Any, probabilities: Any = None) -> Self:
        """A single series is shared by all scenarios, which are equally likely by default."""
        series = []
        for name, values in (("generation_mw", generation_mw), ("demand_mw", demand_mw)):
            array = np.atleast_2d(finite_array(name, values, (1, 2)))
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
        return cls(generation, demand, chance)

    @property
    def most_mwh(self) -> float:
        """All that any scenario generates: no store or line can have use for more."""
        return float(self.generation_mw.sum(axis=1).max())
