"""`read_series`, which takes files through all the steps, and `read_load` on top of it."""

import datetime as dt
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypeVar

import pandas as pd

from storagelab.core.errors import InputError, naming
from storagelab.core.steps import HOUR
from storagelab.core.units import conversion, is_energy
from storagelab.inputs.series.faults import (
    checker_for,
    faults_to_report,
    looks_like_running_total,
    running_total_advice,
)
from storagelab.inputs.series.options import Column, Columns, Label, ReadOptions, as_columns
from storagelab.inputs.series.selection import select_table
from storagelab.inputs.series.timeline import stamps_mark_ends, timed_columns
from storagelab.inputs.series.values import FileSeries, read_values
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
    series.attrs["repairs"] = tuple(f"{case}: {f.repair}" for f in faults for case in f.cases)
    if faults:
        counts = "; ".join(f"{f.count:,} × {f.kind}, {f.repair}" for f in faults)
        hint = next((f.hint for f in faults if not f.advised), "")
        message = f"{series.name}: repaired {counts}. First: {series.attrs['repairs'][0]}.{hint}"
        warnings.warn(message, RepairWarning, stacklevel=2)
    if not cumulative and looks_like_running_total(series, unit in ("Wh", "kWh", "MWh", "GWh")):
        warnings.warn(running_total_advice(series.name), RunningTotalWarning, stacklevel=2)
    return series


def read_with_unit(
    files: Name | Iterable[Name], column: Column | None, **options: Any
) -> pd.Series:
    """`read_series`, where the unit must be known and a running total must be declared as one."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RunningTotalWarning)
        series = read_series(files, column, **options)
    if not (unit := series.attrs.get("unit")):
        raise InputError(
            f"{series.name!r} states no unit. Give `unit`: kW for a power, say, or kWh for the "
            "energy of each step."
        )
    with naming(repr(series.name)):
        energy = is_energy(unit)
    if options.get("cumulative") and not energy:
        raise InputError(
            f"the unit is {unit}, but the rise of a running total is an energy. Give the meter's "
            "unit, such as kWh."
        )
    is_load = "/" not in unit and not unit.startswith("per ")
    if is_load and "cumulative" not in options and looks_like_running_total(series, energy):
        raise InputError(
            f"{running_total_advice(series.name)} If it is not one, set that to false."
        )
    return series


def in_unit(series: pd.Series, wanted: str) -> pd.Series:
    """A regular series whose ``attrs`` state its unit, in another unit."""
    if len(series) < 2:
        raise InputError("the series has one step, which is too short")
    with naming(repr(series.name)):
        hours = (series.index[1] - series.index[0]) / HOUR
        result = series * conversion(series.attrs["unit"], wanted, hours)
    result.attrs = series.attrs | {"unit": wanted}
    return result


def read_load(
    files: Name | Iterable[Name],
    imports: Columns = None,
    exports: Columns = None,
    *,
    unit: str | None = None,
    **options: Any,
) -> pd.Series:
    r"""Read a meter's export as net load in kW: all that is imported, less all that is exported.

    Parameters
    ----------
    files : path or list of paths
        As for `read_series`.
    imports : column or list of columns, optional
        What is drawn from the grid, or the site's load. Several registers or channels are added.
        Not needed if the file has one column of numbers.
    exports : column or list of columns, optional
        What is fed to the grid, or the generation if `imports` is the load. It may have either
        sign, if it keeps to one.
    unit : str, optional
        The unit of columns that state none: a power such as "kW", or an energy such as "Wh" for
        that of each step.
    **options
        Any others of `read_series`, such as `tz` or `repair`.

    Returns
    -------
    pandas.Series
        The mean power of each step in kW, with the ``attrs`` of `read_series`.

    Raises
    ------
    InputError
        If a column has no unit or is no power or energy, the columns cover different periods, or
        one looks like a running total and `cumulative` is not given. Also as `read_series` does.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> rows = ["time,in (Wh),out (Wh)", "2024-06-03 12:00,150,0", "2024-06-03 12:15,0,500"]
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "home.csv")
    ...     _ = path.write_text("\n".join(rows))
    ...     read_load(path, "in", "out").tolist()
    [0.6, -2.0]
    """
    if "column" in options:
        raise InputError("read_load takes its columns as `imports` and `exports`, not `column`")
    files = list(files) if isinstance(files, Iterable) and not isinstance(files, str) else files
    drawn, fed = as_columns(imports), as_columns(exports)
    columns: list[Column | None] = [*drawn, *fed] or [None]
    parts = [in_unit(read_with_unit(files, x, unit=unit, **options), "kW") for x in columns]
    first, net = parts[0], 0 * parts[0]
    for place, part in enumerate(parts):
        if any(part.name == other.name and part.equals(other) for other in parts[:place]):
            raise InputError(f"{part.name!r} is named twice among `imports` and `exports`")
        if not part.index.equals(first.index):
            spans = (f"{x.name!r} has {len(x):,} from {x.index[0]}" for x in (first, part))
            raise InputError(f"the columns must have the same steps, but {' and '.join(spans)}")
        is_export = bool(fed) and place >= len(drawn)
        net = net - part if is_export and part.sum() > 0 else net + part
    net.attrs = first.attrs | {"repairs": tuple(x for p in parts for x in p.attrs["repairs"])}
    return net.rename("net_load_kw")
