"""The time series that ship with the compendium, and those that are derived from them.

``data/README.md`` gives each one's origin, units and clock. Time stamps carry no zone: every series
is on a clock without summer time, so all days have the same number of steps.
"""

import io
from pathlib import Path

import numpy as np
import pandas as pd

from storagelab.core.errors import InputError
from storagelab.core.workspace import data_path

SHIPPED_SERIES = (
    "households",
    "substations",
    "renewables",
    "prices_netherlands",
    "prices_spain",
    "prices_balancing",
    "weather_aachen",
    "weather_rome",
    "island_ouessant",
)
DERIVED_SERIES = ("hourly_profiles", "irradiance_aachen", "irradiance_rome")


def shipped_series(name: str) -> pd.DataFrame:
    """Read ``data/raw/<name>.csv``, one of ``SHIPPED_SERIES``, on its regular time index."""
    _require_known(name, "shipped", SHIPPED_SERIES)
    remedy = "Restore it from git, or run `python scripts/rebuild_raw_data.py`."
    return _read_regular(data_path("raw", f"{name}.csv"), remedy)


def on_household_clock(irradiance_utc: pd.Series) -> pd.Series:
    """Irradiance in quarter-hours on UTC+1, by five-minute pieces, which keeps its energy."""
    step = irradiance_utc.index[1] - irradiance_utc.index[0]
    pieces = np.repeat(irradiance_utc.to_numpy(), step // pd.Timedelta(minutes=5))
    quarters = pieces.reshape(-1, 3).mean(axis=1)
    time = pd.date_range(irradiance_utc.index[0], periods=len(quarters), freq="15min", name="time")
    return pd.Series(np.roll(quarters, 4), time, name=irradiance_utc.name)


def derived_series(name: str) -> pd.DataFrame:
    """Make one of ``DERIVED_SERIES`` from the shipped series, to eight digits."""
    _require_known(name, "derived", DERIVED_SERIES)
    if name == "hourly_profiles":
        profiles = map(shipped_series, ("households", "substations", "renewables"))
        table = pd.concat(list(profiles), axis=1).resample("h").mean()
    else:
        weather = shipped_series(name.replace("irradiance", "weather"))
        table = on_household_clock(weather["ghi_w_per_m2"]).round(2).to_frame()
    text = io.StringIO(table.to_csv(index=False, float_format="%.8g"))
    return pd.read_csv(text).astype(float).set_axis(table.index)


def _require_known(name: str, kind: str, known: tuple[str, ...]) -> None:
    if name not in known:
        raise InputError(f"There is no {kind} series {name!r}. Choose from: {', '.join(known)}.")


def _read_regular(path: Path, remedy: str) -> pd.DataFrame:
    """Read a table of numbers on an evenly spaced ``time`` column; errors end with ``remedy``."""
    if not path.is_file():
        raise InputError(f"{path} is missing. {remedy}")
    try:
        table = pd.read_csv(path, index_col="time").astype(float)
        time = pd.DatetimeIndex(pd.to_datetime(table.index, format="ISO8601"), freq="infer")
    except ValueError as error:
        raise InputError(f"{path} is not a table of times and numbers: {error}. {remedy}") from None
    if time.freq is None or not time.is_monotonic_increasing:
        raise InputError(f"{path} does not advance in even time steps. {remedy}")
    gaps = time[table.isna().any(axis="columns")]
    if len(gaps):
        raise InputError(f"{path} lacks a value at {gaps[0]}. {remedy}")
    return table.set_axis(time)
