"""Series with their unit, and a meter's import and export as net load in kW."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.errors import InputError, naming
from storagelab.core.steps import HOUR
from storagelab.core.units import conversion, is_energy
from storagelab.inputs.series.faults import looks_like_running_total, running_total_advice
from storagelab.inputs.series.layout import Layout
from storagelab.inputs.series.options import Column, Columns, ReadOptions, Where, as_columns
from storagelab.inputs.series.read import Name, RunningTotalWarning, read_series
from storagelab.inputs.series.selection import chosen_rows, select_table
from storagelab.inputs.tables.cells import codes, listed, option, plain

MOST_LABELS = 50  # a column of text with more is no column of registers
_EXPORT = re.compile(r"(?i)export|einspeis|inje[ck]|feed.?in|teruglever|immess|received")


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


def _labels(files: Any, options: dict[str, Any]) -> tuple[Layout | None, dict[str, str]]:
    """The first file's table, and the column of each label that tells some rows from others."""
    path = files[0] if isinstance(files, list) and files else files
    known = {
        field.name: options[field.name] for field in fields(ReadOptions) if field.name in options
    }
    try:
        layout = select_table(Path(path), options.get("column"), ReadOptions(**known))
    except (InputError, TypeError):  # `read_series` will say what is wrong, if anything
        return None, {}
    texts = set(layout.value_columns) - set(layout.number_columns)
    held = {
        layout.names[place]: set(layout.table.columns[place].tolist()) - {""} for place in texts
    }
    return layout, {
        x: name for name, own in held.items() if 1 < len(own) <= MOST_LABELS for x in own
    }


def _take_turns(layout: Layout, where: Where) -> bool:
    """Whether rows of these labels have a time each, as those of day and night rates do."""
    rows = chosen_rows(layout, where).table
    times = codes(*(rows.columns[place] for place in layout.time_columns))
    return len(np.unique(times)) > 0.9 * len(times)


def _requests(
    files: Any, sides: list[list[Column]], options: dict[str, Any]
) -> list[list[dict[str, Any]]]:
    """For imports and for exports, the options of `read_series` that give each of their series."""
    layout, labels = _labels(files, options)
    spelling = {plain(label): label for label in labels}
    named = [spelling.get(plain(str(name)), "") for side in sides for name in side]
    fed = sorted(filter(_EXPORT.search, labels))
    if fed and not any(named):
        drawn = sorted(x for x in labels if labels[x] == labels[fed[0]] and x not in fed)
        if drawn:
            raise InputError(
                f"{labels[fed[0]]!r} has rows of both directions. If {listed(fed)} is fed to the "
                f"grid, {option('imports', drawn)} and {option('exports', fed)}."
            )
    if layout is None or not named or not all(named):
        if named and "column" in options:
            raise InputError("`imports` and `exports` name the columns, so leave `column` out")
        return [[options | {"column": name} for name in side] for side in sides]
    key = labels[named[0]]
    if all(sides) and _take_turns(layout, {key: named}):
        raise InputError(
            f"the rows of {listed(named)} take turns. Write the exports as negative values in one "
            "column without labels, or give each direction a column."
        )
    requests = []
    for side in ([spelling[plain(str(name))] for name in side] for side in sides):
        groups = [side] if side and _take_turns(layout, {key: side}) else [[x] for x in side]
        where = options.get("where") or {}
        requests.append([options | {"where": {**where, key: group}} for group in groups])
    return requests


def _read_in_kw(files: Any, column: Column | None = None, **options: Any) -> pd.Series:
    """One series of `read_load`. An error's advice is put in that function's terms."""
    try:
        return in_unit(read_with_unit(files, column, **options), "kW")
    except InputError as error:
        advice = (
            "Name what is drawn from the grid as `imports`, and what is fed to it as `exports`."
        )
        text = re.sub(r"To choose one, pass column=.*", advice, str(error))
        if "max_gap_hours=" in text:
            text += " If a register is blank outside its hours, write 0 there instead."
        raise InputError(re.sub(r"\bcolumn(?==)|(?<=`)column(?=:)", "imports", text)) from None


def _fed_kw(series: pd.Series) -> pd.Series:
    """An export as a positive power. A plant's own use at night may have the other sign."""
    smaller, larger = sorted([series.clip(lower=0).sum(), -series.clip(upper=0).sum()])
    if smaller > 0.1 * larger:
        raise InputError(
            f"{series.name!r} is among `exports`, but has both signs. Give it one sign, or name it "
            "under `imports` if it is a net load."
        )
    return series if series.sum() > 0 else -series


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
        In a long table, give the labels of their rows. Not needed for a file of one series.
    exports : column or list of columns, optional
        What is fed to the grid, or the generation if `imports` is the load. It may have either
        sign, if it keeps to one.
    unit : str, optional
        The unit of columns that state none: a power such as "kW", or an energy such as "Wh" for
        that of each step.
    **options
        Any others of `read_series`, such as `tz` or `repair`. `column` is only for a long table.

    Returns
    -------
    pandas.Series
        The mean power of each step in kW, with the ``attrs`` of `read_series`.

    Raises
    ------
    InputError
        If a column has no unit or is no power or energy, the columns cover different periods, a
        sign is in doubt, or a column looks like a running total and `cumulative` is not given.
        Also as `read_series` does.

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
    files = list(files) if isinstance(files, Iterable) and not isinstance(files, str) else files
    options["unit"] = unit
    wanted = _requests(files, [as_columns(imports), as_columns(exports)], options)
    wanted = wanted if any(wanted) else [[options], []]
    drawn, fed = ([_read_in_kw(files, **request) for request in side] for side in wanted)
    first, *_ = parts = [*drawn, *fed]
    for place, part in enumerate(parts):
        if part.any() and any(part.name == x.name and part.equals(x) for x in parts[:place]):
            raise InputError(f"{part.name!r} is named twice among `imports` and `exports`")
        if not part.index.equals(first.index):
            spans = (f"{x.name!r} has {len(x):,} from {x.index[0]}" for x in (first, part))
            raise InputError(f"the columns must have the same steps, but {' and '.join(spans)}")
    for part in drawn if fed else ():
        if part.max() <= 0 < -part.min():
            raise InputError(f"{part.name!r} is among `imports`, but is negative. Turn its sign.")
    net = sum(drawn, 0 * first) - sum(map(_fed_kw, fed), 0 * first)
    net.attrs = first.attrs | {"repairs": tuple(x for p in parts for x in p.attrs["repairs"])}
    return net.rename("net_load_kw")
