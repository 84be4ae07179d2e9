"""`read_series`, which takes files through all the steps."""

import datetime as dt
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypeVar

import pandas as pd

from storagelab.core.errors import InputError
from storagelab.inputs.series.faults import (
    faults_to_report,
    looks_like_running_total,
    running_total_advice,
)
from storagelab.inputs.series.options import Column, Label, ReadOptions
from storagelab.inputs.series.regular_index import SeriesChecker
from storagelab.inputs.series.running_totals import RunningTotalChecker
from storagelab.inputs.series.selection import select_table
from storagelab.inputs.series.timeline import stamps_mark_ends, timed_columns
from storagelab.inputs.series.values import FileSeries, join_files, read_values
from storagelab.inputs.tables.cells import option, plain, quoted
from storagelab.inputs.tables.numerals import AmbiguousError

Name: TypeAlias = str | os.PathLike[str]
Given = TypeVar("Given")
Read = TypeVar("Read")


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


def _read_with_shared_option(
    files: Sequence[Given],
    read: Callable[[Given, ReadOptions], Read],
    options: ReadOptions,
    key: str,
    setting_of: Callable[[Read], Any],
) -> list[Read]:
    """Read each file. One that leaves the option `key` open takes what the others agree on."""
    if len(files) == 1:
        return [read(files[0], options)]
    done: dict[int, Read] = {}
    for number, file in enumerate(files):
        with suppress(AmbiguousError):
            done[number] = read(file, options)
    if len(found := {setting_of(one) for one in done.values()} - {None}) == 1:
        options = replace(options, **{key: found.pop()})
    return [done[n] if n in done else read(file, options) for n, file in enumerate(files)]


def _read_files(
    paths: Sequence[Path], column: Column | None, options: ReadOptions
) -> list[FileSeries]:
    """One series of several files, with a part for each."""
    timed = _read_with_shared_option(
        [select_table(path, column, options) for path in paths],
        lambda layout, options: timed_columns(layout, column, options)[0],
        options,
        "dayfirst",
        lambda one: one.timeline.dayfirst,
    )
    for path, one in zip(paths, timed, strict=True):
        named = not any(name.startswith("column ") for name in (timed[0].name, one.name))
        if named and not isinstance(column, int) and plain(one.name) != plain(timed[0].name):
            raise InputError(
                f"{path} has the column {quoted(one.name)}, but {paths[0]} has "
                f"{quoted(timed[0].name)}. If they are one quantity in one unit, "
                f"{option('column', one.place + 1)}."
            )
    return _read_with_shared_option(
        list(zip(timed, stamps_mark_ends(timed, options), strict=True)),
        lambda pair, options: read_values(pair[0], pair[1], options),
        options,
        "decimal",
        lambda one: one.decimal,
    )


def checker_for(parts: Sequence[FileSeries], options: ReadOptions) -> SeriesChecker:
    """The checks that suit the series."""
    parts, unit = join_files(parts, options)
    if options.cumulative:
        return RunningTotalChecker(parts, unit, options.max_gap_hours, step=options.step_seconds)
    return SeriesChecker(parts, unit, options.max_gap_hours)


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
        ``attrs["files"]`` has the files' names.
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
    options = ReadOptions(**{field.name: given[field.name] for field in fields(ReadOptions)})
    names = path_or_paths if isinstance(path_or_paths, Iterable) else [path_or_paths]
    names = [names] if isinstance(names, str) else list(names)
    if not names or not all(isinstance(name, str | os.PathLike) for name in names):
        raise InputError("read_series takes the path of a file, or a list of at least one")
    if not isinstance(column, str | int | None):
        raise InputError(f"column must be one name or number, not {column!r}")
    parts = _read_files([Path(name) for name in names], column, options)
    checker = checker_for(parts, options)
    series, faults = checker.series(), checker.faults
    if faults and not repair:
        raise InputError("\n".join(map(str, faults_to_report(faults))))
    if all(part.typical for part in parts):
        series.attrs["typical_year"] = True
    if year is not None:
        series.attrs["weekdays_known"] = True
    if unit := checker.unit:
        series.attrs["unit"] = unit
    series.attrs["files"] = tuple(Path(name).name for name in names)
    series.attrs["repairs"] = tuple(f"{case}: {f.repair}" for f in faults for case in f.cases)
    if faults:
        counts = "; ".join(f"{f.count:,} × {f.kind}, {f.repair}" for f in faults)
        hint = next((f.hint for f in faults if not f.advised), "")
        message = f"{series.name}: repaired {counts}. First: {series.attrs['repairs'][0]}.{hint}"
        warnings.warn(message, RepairWarning, stacklevel=2)
    if not cumulative and looks_like_running_total(series, unit in ("Wh", "kWh", "MWh", "GWh")):
        warnings.warn(running_total_advice(series.name), RunningTotalWarning, stacklevel=2)
    return series
