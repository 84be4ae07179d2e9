"""One column of one or more files, on a regular time index."""

import datetime as dt
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Literal, TypeAlias

import pandas as pd

from storagelab.core.errors import InputError
from storagelab.inputs.series.joining import in_year, latest, on_one_step, one_unit
from storagelab.inputs.series.long_tables import Label
from storagelab.inputs.series.meter import Meter, looks_like_meter, total_advice
from storagelab.inputs.series.reading import Column, ReadOptions
from storagelab.inputs.series.regular import Regulariser, foremost
from storagelab.inputs.series.tidy import Tidy, read_tidy

Name: TypeAlias = str | os.PathLike[str]


class RepairWarning(UserWarning):
    """`repair` changed a series. Its `.attrs["repairs"]` lists each change.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=RepairWarning):
    ...     warnings.warn("a gap was filled", RepairWarning)
    """


class RunningTotalWarning(UserWarning):
    """A series that was read without `cumulative` only rises.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=RunningTotalWarning):
    ...     warnings.warn("the column only rises", RunningTotalWarning)
    Traceback (most recent call last):
    storagelab.inputs.series.read.RunningTotalWarning: the column only rises
    """


def regulariser(parts: Sequence[Tidy], reading: ReadOptions) -> Regulariser:
    """The checks that suit the series."""
    unit = one_unit(parts, reading.unit)
    parts = [part for part in latest(parts) if len(part.starts)]
    parts = parts if reading.year is None else in_year(parts, reading.year)
    if reading.cumulative:
        return Meter(parts, reading.max_gap_hours, step=reading.step_seconds)
    return Regulariser(on_one_step(parts, unit), reading.max_gap_hours)


def read_series(
    path_or_paths: Name | Iterable[Name],
    column: Column | None = None,
    *,
    tz: str | None = None,
    repair: bool = False,
    dayfirst: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    time_column: Column | Sequence[Column] | None = None,
    stamps: Literal["start", "end"] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    missing: Sequence[float] | None = None,
    max_gap_hours: float = 6,
    where: Mapping[Column, Label | Sequence[Label]] | None = None,
    block: int | None = None,
    cumulative: bool = False,
    step: str | dt.timedelta | None = None,
    unit: str | None = None,
    year: int | None = None,
) -> pd.Series:
    """Read a time series from CSV, TSV, xlsx, EPW, NEM12 or OMIE files.

    Nothing is guessed: what a file leaves open is an error that names the option to settle it.
    docs/reading-files.md lists the layouts.

    Parameters
    ----------
    path_or_paths : path or list of paths
        The files, in any order. They may overlap where they agree.
    column : str or int, optional
        A name in any case and spacing, or a number from 1. Not needed if only one column holds
        numbers, or if each row is a day with its periods across.
    tz : str, optional
        The zone of the file's clock, such as "Europe/Rome" or "UTC+1". Stamps that state their
        offset, or whose standard sets their clock, are converted to it.
    repair : bool, default False
        Average duplicates, fill gaps on a straight line, and count on through a meter's reset or
        rollover. Without it, each of these is an error.
    dayfirst : bool, optional
        Whether 01/02 is 1 February.
    decimal : {".", ","}, optional
        The decimal mark.
    time_column : str, int or list of them, optional
        The column of stamps, or the date and then its time of day or period number.
    stamps : {"start", "end"}, optional
        The end of its step that a stamp marks.
    sheet : str, optional
        The sheet of a workbook.
    encoding : str, optional
        The code page of a text file, such as "cp1250".
    missing : list of float, optional
        Numbers that stand for no value, such as -999. An empty list says that there are none.
    max_gap_hours : float, default 6
        The longest gap that is filled, in hours.
    where : dict, optional
        Picks the rows of a long table by a label, or a list of labels, for each of some columns.
    block : int, optional
        Picks one of several tables in a file, counted from 1.
    cumulative : bool, default False
        The column is a meter's running total, and the result its rise in each step.
    step : str or timedelta, optional
        With `cumulative`, the step on which to put uneven readings, such as "15min" or "1h".
    unit : str, optional
        The unit of a column that states none, such as "kWh". It says how to split a longer step.
    year : int, optional
        The calendar year in which to lay a typical year, so that its weekdays are right.

    Returns
    -------
    pandas.Series
        Floats in the unit of the column, on a regular index of the start of each step.
        ``attrs["repairs"]`` lists what `repair` changed. ``attrs["typical_year"]`` is True for a
        typical year, which is laid in 2001, or in 2000 if it has a leap day; with `year`, so is
        ``attrs["weekdays_known"]``. ``attrs["unit"]`` is there if the file or `unit` states one.

    Raises
    ------
    InputError
        If a file cannot be read, can be read in several ways, or has a fault that is not
        repaired. The message names the file, the line and the remedy.

    Warns
    -----
    RepairWarning
        If `repair` changed anything.
    RunningTotalWarning
        If the column only rises, and `cumulative` is not set. params.yaml refuses such a load.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> rows = [
    ...     "time;meter;total [kWh]",
    ...     "31.01.2024 12:00;house;500,0",
    ...     "31.01.2024 12:00;barn;80,0",
    ...     "31.01.2024 13:00;house;501,5",
    ...     "31.01.2024 13:00;barn;80,5",
    ...     "31.01.2024 14:00;house;503,5",
    ... ]
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "meters.csv")
    ...     _ = path.write_text("\\n".join(rows))
    ...     energy = read_series(path, "total", where={"meter": "house"}, cumulative=True)
    >>> energy.tolist(), str(energy.index[0])
    ([1.5, 2.0], '2024-01-31 12:00:00')
    """
    given = locals()
    reading = ReadOptions(**{field.name: given[field.name] for field in fields(ReadOptions)})
    names = path_or_paths if isinstance(path_or_paths, Iterable) else [path_or_paths]
    names = [names] if isinstance(names, str) else list(names)
    if not names or not all(isinstance(name, str | os.PathLike) for name in names):
        raise InputError("read_series takes the path of a file, or a list of at least one")
    if not isinstance(column, str | int | None):
        raise InputError(f"column must be one name or number, not {column!r}")
    parts = read_tidy([Path(name) for name in names], column, reading)
    joined = regulariser(parts, reading)
    series, faults = joined.series(), joined.faults
    if faults and not repair:
        raise InputError("\n".join(map(str, foremost(faults))))
    if all(part.typical for part in parts):
        series.attrs["typical_year"] = True
    if year is not None:
        series.attrs["weekdays_known"] = True
    if unit := one_unit(parts, unit):
        series.attrs["unit"] = unit
    series.attrs["repairs"] = tuple(f"{case}: {f.repair}" for f in faults for case in f.cases)
    if faults:
        counts = "; ".join(f"{f.count:,} × {f.kind}, {f.repair}" for f in faults)
        hint = next((f.hint for f in faults if not f.advised), "")
        message = f"{series.name}: repaired {counts}. First: {series.attrs['repairs'][0]}.{hint}"
        warnings.warn(message, RepairWarning, stacklevel=2)
    if not cumulative and looks_like_meter(series, unit in ("Wh", "kWh", "MWh", "GWh")):
        warnings.warn(total_advice(series.name), RunningTotalWarning, stacklevel=2)
    return series
