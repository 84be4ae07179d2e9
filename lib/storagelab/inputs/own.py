"""The user's own files, as params.yaml names them, in the form that a study needs."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from storagelab.core.errors import InputError, naming
from storagelab.core.steps import HOUR, weekdays_known
from storagelab.core.units import conversion, is_energy
from storagelab.core.workspace import own_path
from storagelab.inputs.params.fields import Source
from storagelab.inputs.series.load import in_unit, read_load, read_with_unit
from storagelab.inputs.series.timeline import LEAP_YEAR, YEAR
from storagelab.inputs.series.timestamps import time_zone, winter_offset

DAY = 24 * HOUR


def standard_time(series: pd.Series) -> pd.Series:
    """A regular series on its zone's winter clock, with no zone, so that all days are 24 hours."""
    time = pd.DatetimeIndex(series.index)
    if time.tz is None:
        return series
    return series.set_axis(time.tz_convert(None) + winter_offset(time[0]))


def _into_the_year(time: pd.DatetimeIndex) -> np.ndarray:
    """The seconds since New Year that these dates and times have in a leap year."""
    days = time.day_of_year - 1 + (~time.is_leap_year & (time.month > 2))
    return np.asarray(86_400 * days + 3600 * time.hour + 60 * time.minute + time.second, np.int64)


def _has_weekly_rhythm(series: pd.Series) -> bool:
    """Whether the days' means differ by weekday, far beyond chance (Fisher's F test)."""
    days = series.resample("D").mean()
    if len(days) < 14:
        return False
    usual = days.groupby(days.index.day_of_week).transform("mean")
    between, within = ((usual - days.mean()) ** 2).sum(), ((days - usual) ** 2).sum()
    return bool(between / 6 > 5 * within / (len(days) - 7) + 1e-12 * (days**2).sum())


def _on_the_same_weekday(wanted: pd.DatetimeIndex, own: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """For each stamp, the nearest date of the year of `own` that has its weekday."""
    middle = own[len(own) // 2]
    days = _into_the_year(wanted) // 86_400
    days -= (not middle.is_leap_year) & (days >= 59)
    dates = pd.Timestamp(middle.year, 1, 1) + pd.to_timedelta(days, "D")
    shift = (wanted.day_of_week - dates.day_of_week + 3) % 7 - 3
    moved = dates + pd.to_timedelta(shift, "D")
    first, last = own[0].normalize(), own[-1]
    weeks = np.where((dates >= first) & (dates <= last), 1 * (moved < first) - (moved > last), 0)
    return moved + pd.to_timedelta(7 * weeks, "D") + (wanted - wanted.normalize())


def on_year_of(typical: pd.Series, index: pd.DatetimeIndex) -> pd.Series:
    """A typical year on the stamps of `index`, by month, day and time. A leap day repeats the 28th.

    A typical year knows no summer time. With no zone, it is taken to be on the winter clock of
    `index`. Its values hold through their step, or are averaged over a longer one, so it must be a
    power or a price and not the energy of a step.

    A series that was read with a `year`, or has a weekly rhythm, moves by up to three days to keep
    its weekdays. If those are not known, prices by weekday refuse the result.
    """
    if len(typical) < 2 or not len(index):
        raise InputError("a typical year needs at least two values, and a stamp to lay them on")
    own, wanted = pd.DatetimeIndex(standard_time(typical).index), pd.DatetimeIndex(index)
    if wanted.tz is not None:
        clock = wanted[0] if typical.index.tz is None else typical.index[0]
        wanted = wanted.tz_convert(None) + winter_offset(clock)
    step = own[1] - own[0]
    if step <= pd.Timedelta(0) or DAY % step or ((own[1:] - own[:-1]) != step).any():
        raise InputError("a typical year needs one step, which fits a whole number of times a day")
    seconds, a_day = int(step.total_seconds()), DAY // step
    year = np.full(366 * a_day, np.nan)
    year[_into_the_year(own) // seconds] = typical.to_numpy(float)
    eve, leap_day = year[58 * a_day : 60 * a_day].reshape(2, -1)
    np.copyto(leap_day, eve, where=np.isnan(leap_day))
    parts = max(1, (wanted[1] - wanted[0]) // step) if len(wanted) > 1 else 1
    known, rhythm = weekdays_known(typical), _has_weekly_rhythm(typical.set_axis(own))
    if known and (rhythm or typical.attrs.get("weekdays_known")):
        wanted = _on_the_same_weekday(wanted, own)
    values = sum(year[_into_the_year(wanted + n * step) // seconds] for n in range(parts)) / parts
    if np.isnan(values).any():
        raise InputError(
            f"the typical year runs from {own[0]:%d %B} to {own[-1]:%d %B}, and has no value for "
            f"{index[np.isnan(values).argmax()]:%d %B %H:%M}"
        )
    laid = pd.Series(values, index, name=typical.name)
    laid.attrs = {key: value for key, value in typical.attrs.items() if key == "unit"}
    if rhythm and not known:
        laid.attrs["weekdays_known"] = False
    return laid


def whole_days(series: pd.Series, step: str) -> pd.Series:
    """Means over steps of a new length, for the whole days that a regular series covers.

    A value holds from its stamp to the next, so the integral is kept. Stamps that lie off the
    clock's grid, such as hourly ones at 11 minutes past, count for the step that they fall in.
    """
    time = pd.DatetimeIndex(series.index)
    old, new = time[1] - time[0], pd.Timedelta(step)
    began = time[0].floor(old) if not DAY % old else time[0]
    first, last = began.ceil("D"), (began + len(time) * old).floor("D")
    edges = pd.date_range(first, max(first, last), freq=new)
    places = np.asarray((edges - began) / old)
    if not old % new and not DAY % old:
        means = series.to_numpy()[places[:-1].astype(int)]
    else:
        total = np.append(0, series.to_numpy().cumsum())
        means = np.diff(np.interp(places, np.arange(len(total)), total)) / np.diff(places)
    return pd.Series(means, edges[:-1].rename("time"), name=series.name)


def _on_standard_days(series: pd.Series) -> pd.Series:
    """As `standard_time`, but whole days that begin and end in summer time stay whole.

    On the winter clock they begin an hour before midnight, so that hour moves to the end.
    """
    standard, time = standard_time(series), pd.DatetimeIndex(series.index)
    step, began = time[1] - time[0], time[0].tz_localize(None)
    if series.attrs.get("typical_year") and (days := len(time) * step // DAY) >= 365:
        # It goes round, so it is a whole year on any clock.
        year = LEAP_YEAR if days > 365 else YEAR
        return on_year_of(series, pd.date_range(str(year), periods=days * DAY // step, freq=step))
    early, ends = began - standard.index[0], (time[-1] + step).tz_localize(None)
    if early % step:  # the clocks moved by part of a step, so the steps are split to fit
        part = pd.Timedelta(math.gcd(early.value, step.value))
        parts = pd.date_range(standard.index[0], periods=len(time) * (step // part), freq=part)
        standard = pd.Series(series.to_numpy().repeat(step // part), parts, name=series.name)
        step = part
    whole = began == began.normalize() and ends == ends.normalize()
    if not whole or len(standard) * step % DAY:
        return standard
    return pd.Series(np.roll(standard, -(early // step)), standard.index + early, name=series.name)


def read_source(source: Source, paths: list[Path]) -> pd.Series:
    """A source's series in its own unit and step, on the clock that the study is to use."""
    ours = {"files", "to_tz", "imports", "exports"}
    options = source.model_dump(include=set(Source.model_fields) - ours, exclude_none=True)
    if source.imports or source.exports:
        series = read_load(paths, source.imports, source.exports, **options)
    else:
        series = read_with_unit(paths, options.pop("column", None), **options)
    if source.to_tz is None:
        return series
    if series.index.tz is None:
        raise InputError("`to_tz` needs `tz`, the zone of the file's own clock")
    return series.tz_convert(time_zone(source.to_tz))


def in_own_step(source: Source, key: str, unit: str) -> pd.Series:
    """The series that params.yaml names at `key`: in `unit`, at its own step, on its own clock."""
    paths = [own_path(name, key) for name in source.files]
    with naming(key):
        series = in_unit(read_source(source, paths), unit)
        if (hours := (series.index[1] - series.index[0]) / HOUR) > 1:
            raise InputError(
                f"its step is {hours:g} hours, but at most one hour is needed. If it is a price, "
                "repeat it for every hour in which it holds."
            )
    return series


def own_series(source: Source, key: str, unit: str, step: str, days: int) -> pd.Series:
    """The series that params.yaml names at `key`: in `unit`, at `step`, at least `days` long.

    It is on `standard_time`. If its zone is known, `.attrs["utc_offset_hours"]` tells that clock.
    """
    # A series of energy is brought to the new step as power, which averages.
    mean_unit = unit.replace("Wh", "W") if is_energy(unit) else unit
    series = in_own_step(source, key, mean_unit)
    with naming(key):
        means = whole_days(_on_standard_days(series), step)
    covered = len(means) * pd.Timedelta(step) // DAY
    if covered < days:
        raise InputError(f"{key}: this study needs {days} whole days, but the series has {covered}")
    result = means * conversion(mean_unit, unit, pd.Timedelta(step) / HOUR)
    result.attrs = series.attrs | {"unit": unit}
    if series.index.tz is not None:
        result.attrs["utc_offset_hours"] = winter_offset(series.index[0]) / HOUR
    return result


def dated_series(series: dict[str, pd.Series]) -> dict[str, pd.Series]:
    """Those that set the period: all that are no typical year, or else the first alone."""
    dated = {key: one for key, one in series.items() if not one.attrs.get("typical_year")}
    return dated or dict([next(iter(series.items()))])


def shared_days(series: dict[str, pd.Series], days: int) -> pd.DataFrame:
    """The period that all of the user's `series` cover, with a column for each key.

    A typical year covers any period, and is laid on the dates of the others.
    """
    clocks = {
        k: s.attrs["utc_offset_hours"] for k, s in series.items() if "utc_offset_hours" in s.attrs
    }
    if len(set(clocks.values())) > 1:
        each = ", ".join(f"{key} on UTC{hours:+g}" for key, hours in clocks.items())
        raise InputError(
            f"the series are on different clocks: {each}. Set `to_tz` to one zone in all of them."
        )
    table = pd.concat(dated_series(series), axis="columns", join="inner")
    for key in series.keys() - set(table.columns) if len(table) else ():
        with naming(key):
            table[key] = on_year_of(series[key], pd.DatetimeIndex(table.index))
    covered = pd.DatetimeIndex(table.index).normalize().nunique()
    if covered < days:
        spans = "; ".join(
            f"{key} covers {s.index[0]:%Y-%m-%d} to {s.index[-1]:%Y-%m-%d}"
            for key, s in series.items()
        )
        raise InputError(f"this study needs {days} days in common, but has {covered}: {spans}")
    return table[list(series)]
