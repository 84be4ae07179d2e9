"""The public data that the papers name. It cannot ship, so the reader puts it in data/sources/."""

import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from storagelab.core.errors import InputError
from storagelab.core.workspace import working_copy
from storagelab.inputs.download_names import EL_HIERRO, IBERIAN_PRICES, IESO, require
from storagelab.inputs.own import standard_time
from storagelab.inputs.series.read import RepairWarning, read_series


def _paths(names: Iterable[str]) -> list[Path]:
    return require(working_copy(), names)


def _whole_year(table: pd.DataFrame, year: int, name: str) -> pd.DataFrame:
    hours = pd.date_range(str(year), str(year + 1), freq="h", inclusive="left", name="time")
    table = table.reindex(hours)
    if missing := int(table.isna().any(axis=1).sum()):
        raise InputError(f"data/sources/{name} lacks {missing} of the hours of {year}")
    return table


def ieso_2016() -> pd.DataFrame:
    """Ontario's hourly `wind` and `solar` generation of 2016, in MW."""
    (path,) = _paths([IESO])
    columns = {name: read_series(path, name, dayfirst=True) for name in ("wind", "solar")}
    return _whole_year(pd.DataFrame(columns), 2016, IESO)


def el_hierro(year: int) -> pd.DataFrame:
    """El Hierro's hourly `wind` and `load` of 2016, 2017 or 2018, in MW on the winter clock.

    The few missing readings are interpolated, and the wind farm's own use is cut off.
    """
    if year not in EL_HIERRO:
        raise InputError(f"El Hierro's records are those of {list(EL_HIERRO)}, not {year}")
    paths, columns = _paths(EL_HIERRO[year]), {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RepairWarning)
        for name, column in (("wind", "wind"), ("load", "demand")):
            series = read_series(paths, column, tz="Atlantic/Canary", repair=True)
            columns[name] = standard_time(series).resample("h").mean().clip(lower=0)
    return _whole_year(pd.DataFrame(columns), year, f"el-hierro/*_{year % 100}.csv")


def iberian_prices_2008() -> pd.Series:
    """The Spanish zone's hourly day-ahead prices of 2008, in €/MWh."""
    (path,) = _paths([IBERIAN_PRICES])
    import rdata  # only this profile needs it

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # of R's classes, which we do not use
            days = np.asarray(rdata.read_rda(path)["ldat"]["precio"]["data"], dtype=float)
    except (KeyError, ValueError, TypeError, NotImplementedError) as error:
        raise InputError(f"{path} is not OMEL's prices in R's format: {error!r}") from None
    if days.shape != (731, 24):
        raise InputError(f"{path} must hold 731 days of 24 prices, not {days.shape}")
    hours = pd.date_range("2008", periods=days.size, freq="h")
    return _whole_year(pd.DataFrame({"price": days.ravel()}, hours), 2008, IBERIAN_PRICES).price
