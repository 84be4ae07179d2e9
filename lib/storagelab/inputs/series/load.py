"""A meter's export as net load in kW."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import pandas as pd

from storagelab.core.errors import InputError, naming
from storagelab.core.steps import HOUR
from storagelab.core.units import conversion, is_energy
from storagelab.inputs.series.meter import looks_like_meter, total_advice
from storagelab.inputs.series.read import Name, RunningTotalWarning, read_series
from storagelab.inputs.series.reading import Column

Columns: TypeAlias = Column | Sequence[Column] | None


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
    if is_load and "cumulative" not in options and looks_like_meter(series, energy):
        raise InputError(f"{total_advice(series.name)} If it is not one, set that to false.")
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


def _listed(columns: Columns) -> list[Column]:
    return [] if columns is None else [columns] if isinstance(columns, str | int) else [*columns]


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
    drawn, fed = _listed(imports), _listed(exports)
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
