"""Look-ups in the tidy table of storage technologies, and the cost of each for a duty cycle."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.models.finance import (
    capital_recovery_factor,
    levelised_cost_of_storage,
    service_life_years,
)


def select(data: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """Return the rows whose columns have the wanted values; an empty answer is an error."""
    for column, value in wanted.items():
        if column not in data:
            raise InputError(f"no column {column!r}; the columns are {', '.join(data.columns)}")
        found = data[data[column] == value]
        if found.empty:
            choices = ", ".join(map(str, data[column].dropna().unique()))
            raise InputError(f"no row has {column} {value!r}; the choices are {choices}")
        data = found
    return data


def ranges(
    data: pd.DataFrame, by: str = "subject", **wanted: object
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the low and the high ends of the wanted rows, with one column a quantity."""
    rows = select(data, **wanted)
    if rows.duplicated([by, "quantity"]).any():
        raise InputError(f"several rows share a {by} and a quantity; name a table, year or case")
    wide = rows.pivot(index=by, columns="quantity", values=["low", "high"]).loc[rows[by].unique()]
    return pd.DataFrame(wide["low"]), pd.DataFrame(wide["high"])


def centre(low: pd.DataFrame, high: pd.DataFrame) -> pd.DataFrame:
    """Return the geometric mean of each range, or its one end where the other is open."""
    return (low.fillna(high) * high.fillna(low)) ** 0.5


def as_printed(rows: pd.DataFrame, index: str, columns: str) -> pd.DataFrame:
    """Lay tidy rows out as a table of text, in their own order, with units in the labels."""
    unit = (" (" + rows["unit"] + ")").fillna("")
    cells = rows.assign(
        quantity=rows["quantity"] + unit,
        year=rows["year"].map(lambda year: "value" if pd.isna(year) else f"{year:.0f}"),
        text=rows["printed"].fillna(rows["low"].combine(rows["high"], _range_text).astype(object)),
    )
    table = cells.pivot(index=index, columns=columns, values="text")
    table = table.loc[cells[index].unique(), cells[columns].unique()]
    return table.fillna("").rename_axis(columns=None)


def _range_text(low: float, high: float) -> str:
    return f"{low:,.10g}" if low == high else f"{low:,.10g} – {high:,.10g}"


@dataclass(frozen=True)
class Technology:
    """What a kind of store costs and how long it lasts. Fields may be arrays of one shape."""

    cost_per_kwh: ArrayLike
    cost_per_kw: ArrayLike
    om_per_kw_year: ArrayLike
    cycle_life: ArrayLike
    calendar_life_years: ArrayLike
    depth_of_discharge: ArrayLike
    round_trip_efficiency: ArrayLike


def cost_of_duty(
    technology: Technology,
    hours: ArrayLike,
    cycles_per_year: ArrayLike,
    discount_rate: ArrayLike,
    charging_price_per_kwh: ArrayLike,
) -> Floats:
    """Return the levelised cost per kWh of discharging at full power for `hours` each cycle.

    Each kW needs hours / depth of discharge kWh of store, which age or use wears out.
    The power equipment lasts the calendar life.
    """
    depth = np.asarray(technology.depth_of_discharge, dtype=float)
    if not np.all((depth > 0) & (depth <= 1)):
        raise InputError("depth_of_discharge must be a fraction above 0 and at most 1")
    calendar = technology.calendar_life_years
    recovery = capital_recovery_factor(discount_rate, calendar)
    power_per_year = np.multiply(technology.cost_per_kw, recovery)
    return levelised_cost_of_storage(
        np.multiply(technology.cost_per_kwh, hours) / depth,
        np.multiply(hours, cycles_per_year),
        service_life_years(calendar, technology.cycle_life, np.multiply(cycles_per_year, depth)),
        discount_rate,
        cost_per_year=np.add(power_per_year, technology.om_per_kw_year),
        charging_price_per_kwh=charging_price_per_kwh,
        round_trip_efficiency=technology.round_trip_efficiency,
    )
