"""One column of one or more CSV files, on a regular time index."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from storagelab.errors import InputError

LONGEST_GAP = pd.Timedelta(hours=6)
Name = str | os.PathLike[str]


def _read_file(path: Path, column: str | None) -> pd.Series:
    try:
        table = pd.read_csv(path, index_col=0, dtype=str)
        zoned = table.index.str.contains(r"\d:\d\d ?(?:Z|[+-]\d\d:?\d\d)$").any()
        time = pd.to_datetime(table.index, format="ISO8601", utc=zoned)
    except (OSError, ValueError, AttributeError) as error:
        raise InputError(f"cannot read {path} as CSV with ISO time stamps: {error}") from None
    if column is None and table.shape[1] == 1:
        column = table.columns[0]
    if column not in table:
        raise InputError(f"{path}: choose a column from {', '.join(table)}, not {column!r}")
    return pd.to_numeric(table[column], errors="coerce").astype(float).set_axis(time)


def _in_zone(series: pd.Series, tz: str) -> pd.Series:
    """A repeated autumn stamp is summer time at first; a skipped spring one becomes NaT."""
    time = pd.DatetimeIndex(series.index)
    try:
        if time.tz is not None:
            return series.tz_convert(tz)
        return series.tz_localize(tz, ambiguous=~time.duplicated(), nonexistent="NaT")
    except KeyError:
        raise InputError(f"{tz!r} is not a time zone, such as 'Europe/Rome'") from None


def read_series(
    path_or_paths: Name | Iterable[Name],
    column: str | None = None,
    *,
    tz: str | None = None,
    repair: bool = False,
) -> pd.Series:
    """Read `column` of CSV files whose first column holds ISO time stamps in the zone `tz`.

    A repeated, stray or missing stamp is an error unless `repair` is set. Then the first of
    repeated values is kept, strays are dropped and gaps of up to six hours are interpolated;
    a warning and `.attrs["repairs"]` say how many.
    """
    paths = [path_or_paths] if isinstance(path_or_paths, str | os.PathLike) else path_or_paths
    parts = [_read_file(Path(path), column) for path in paths]
    if len({pd.DatetimeIndex(part.index).tz for part in parts}) != 1:
        raise InputError("name at least one file, and give offsets from UTC in all or in none")
    read = pd.concat(parts) if tz is None else _in_zone(pd.concat(parts), tz)
    dated = read[read.index.notna()]
    unique = dated[~dated.index.duplicated()].sort_index()
    if unique.count() < 2:
        raise InputError(f"column {read.name!r} holds fewer than two numbers")
    step = unique.index.to_series().diff().mode().iloc[0]
    series = unique.reindex(pd.date_range(unique.index[0], unique.index[-1], freq=step))
    missing = series.isna() | series.abs().eq(float("inf"))
    faults = {
        "repeated": len(dated) - len(unique),
        "stray": len(read) - len(dated) + int((~unique.index.isin(series.index)).sum()),
        "missing": int(missing.sum()),
    }
    if any(faults.values()):
        found = ", ".join(f"{count} {fault}" for fault, count in faults.items() if count)
        if not repair:
            raise InputError(f"{read.name} has {found} stamps; check `tz`, or pass repair=True")
        runs = missing.groupby((~missing).cumsum()).transform("sum") * missing
        if runs.max() * step > LONGEST_GAP:
            raise InputError(f"{read.name} has a gap too long to repair at {runs.idxmax()}")
        series = series.mask(missing).interpolate(limit_direction="both")
        warnings.warn(f"{read.name}: repaired {found} stamps", stacklevel=2)
    series = series.rename_axis("time")
    series.attrs["repairs"] = faults
    return series
