"""The units of a saved table, which stand in brackets after its columns' names."""

import re
from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import TypeAlias

import pandas as pd

from storagelab.report.text import flat

Units: TypeAlias = str | Mapping[str, str]


def with_units(data: pd.DataFrame | pd.Series, units: Units) -> pd.DataFrame:
    """`flat(data)`, with a unit after the name of each column of numbers that has one.

    `units` maps names, or patterns such as "*_solar|*_wind", to units; the first that fits holds.
    A single unit is that of every column but those of the index.
    """
    table = flat(data)
    labels = table.shape[1] - (data.shape[1] if isinstance(data, pd.DataFrame) else 1)

    def named(place: int, name: object) -> object:
        if isinstance(units, str):
            unit = units if place >= labels else ""
        else:
            fits = (key for key in units if any(fnmatchcase(str(name), x) for x in key.split("|")))
            unit = next((units[key] for key in fits), "")
        return f"{name} [{unit}]" if unit and table.dtypes.iloc[place].kind in "fiu" else name

    return table.set_axis([named(*column) for column in enumerate(table.columns)], axis=1)


def without_unit(name: str) -> str:
    """A column's name as the code knows it."""
    return re.sub(r" \[[^\]]*\]$", "", name)
