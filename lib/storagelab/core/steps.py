"""Time labels count: the one check that turns series and tables into values in equal steps.

An index of times sets the step. Whole numbers that rise by one only count the steps, and a plain
array has no labels: both leave the step to the caller.
"""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_number, finite_array, is_plain
from storagelab.core.errors import InputError
from storagelab.core.labels import as_series, names_any, order
from storagelab.core.units import check_unit

HOUR = pd.Timedelta(hours=1)
TYPICAL_YEAR = 2001  # in which a typical year is laid; with a leap day, the year before
Times: TypeAlias = pd.DatetimeIndex | pd.TimedeltaIndex
# An offset must follow seconds or a T, because "2024-01-15 00:00-01:00" is a range.
_ISO_DATE = re.compile(
    r"\d{4}-\d\d-\d\d( \d\d:\d\d|(T\d\d:\d\d|[T ]\d\d:\d\d:[\d.]+)(Z|[-+]\d\d:?\d\d)?)?"
)
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?")
_LIKE_A_TIME = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d|datetime\.")


class Timed(NamedTuple):
    """Values with time along their last axis, and what their labels say."""

    name: str
    values: Floats
    step_hours: float | None = None
    starts: tuple[Any, ...] = ()  # the first label of time: one for all rows, or one for each
    rows: pd.Index | None = None
    loose_rows: bool = False  # `rows` are only the names of a list's Series
    weekdays_known: bool = True


def weekdays_known(series: pd.Series) -> bool:
    """False for a typical year that was given no year, and so has made-up weekdays."""
    time, attrs = series.index, series.attrs
    if "weekdays_known" in attrs:
        return bool(attrs["weekdays_known"])
    if not isinstance(time, pd.DatetimeIndex) or time.empty or time[0].year > TYPICAL_YEAR:
        return True
    if attrs.get("typical_year"):
        return False
    # Without the reader's `attrs`, which pandas may have dropped, only the dates can tell.
    first, last = time[0], time[-1]
    whole = first.year == last.year == TYPICAL_YEAR and last.day_of_year - first.day_of_year == 364
    return "repairs" in attrs or not whole


def _plain_index(index: pd.Index) -> pd.Index:
    """The labels themselves, without categories or levels that are the same throughout."""
    if isinstance(index, pd.MultiIndex):
        levels = [index.get_level_values(n) for n in range(index.nlevels)]
        varying = [level for level in levels if level.nunique(dropna=False) > 1]
        if len(varying) == 1 and times_of(varying[0]) is not None:
            return _plain_index(varying[0])
    return pd.Index(index.tolist()) if isinstance(index, pd.CategoricalIndex) else index


def _written_times(labels: list[Any]) -> Times | None:
    """Dates or times of day, held as objects or as text that has only one reading."""

    def all_are(kind: Any, pattern: re.Pattern[str]) -> bool:
        return all(
            isinstance(x, kind) or (isinstance(x, str) and pattern.fullmatch(x)) for x in labels
        )

    if all_are(dt.time, _TIME_OF_DAY):
        return pd.to_timedelta([f"{x}:00" if str(x).count(":") == 1 else str(x) for x in labels])
    if all(isinstance(x, dt.timedelta) for x in labels):
        return pd.to_timedelta(labels)
    if not all_are(dt.date | np.datetime64, _ISO_DATE):
        return None
    stamps = [pd.Timestamp(x) for x in labels]
    if len({stamp.tz is None for stamp in stamps}) > 1:
        return None
    if stamps[0].tz is None:
        return pd.DatetimeIndex(stamps)
    return pd.to_datetime(stamps, utc=True).tz_convert(stamps[0].tz)


def times_of(index: pd.Index) -> Times | None:
    """When each label's step begins; None if the labels are not times."""
    index = _plain_index(index)
    if isinstance(index, Times):
        return index
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.IntervalIndex):
        return times_of(index.left)
    if not len(index) or isinstance(index, pd.MultiIndex) or index.dtype.kind in "iufb":
        return None
    try:
        return _written_times(index.tolist())
    except ValueError:
        return None


def _length(hours: float) -> str:
    return f"{hours:g} h" if hours >= 1 else f"{60 * hours:g} min"


def check_rising(name: str, labels: pd.Index) -> None:
    """Refuse labels of time that are missing, repeated or out of order."""
    if labels.hasnans:
        raise InputError(f"{name} has no time in position {labels.isna().argmax()}")
    if labels.has_duplicates:
        raise InputError(
            f"{name} has the label {labels[labels.duplicated()][0]} twice. Drop one; or, if the "
            "clocks went back then, give the index its zone with .tz_localize()."
        )
    if not labels.is_monotonic_increasing:
        at = int(np.argmax(labels[1:] < labels[:-1]))
        keep = (
            "" if isinstance(labels, Times) else ", or keep its order with .reset_index(drop=True)"
        )
        raise InputError(
            f"{name} must run forward in time, but {labels[at]} is followed by {labels[at + 1]}. "
            f"Sort it with .sort_index(){keep}."
        )


def _rising_labels(name: str, index: pd.Index) -> pd.Index:
    """The index as times or as numbers, which must rise."""
    labels = times_of(index)
    if labels is None:
        labels = _plain_index(index)
        if isinstance(labels, pd.MultiIndex):
            raise InputError(
                f"{name} has {labels.nlevels} levels of labels where one of time is needed. Join "
                "them into one index of times, or .unstack() the level that is not time."
            )
        if len(labels) and labels.dtype.kind not in "iuf":
            raise InputError(
                f"{name} has labels such as {labels[0]!r}, which cannot all be read as times on "
                "one clock. Convert them with pd.to_datetime(), or pass .to_numpy()."
            )
    check_rising(name, labels)
    return labels


def _period_lengths(index: pd.Index) -> Any:
    """How long the labels themselves last, if they are periods or intervals."""
    index = _plain_index(index)
    if isinstance(index, pd.PeriodIndex):
        return (index + 1).to_timestamp() - index.to_timestamp()
    return index.length if isinstance(index, pd.IntervalIndex) else None


def _time_axis(name: str, index: pd.Index, step_given: bool) -> tuple[float | None, tuple]:
    """The step in hours, if the labels tell it, and the first label."""
    labels = _rising_labels(name, index)
    if not len(labels):
        return None, ()
    if not isinstance(labels, Times):
        gaps = np.diff(labels.to_numpy(dtype=float))
        if len(odd := np.flatnonzero(~np.isclose(gaps, gaps[:1] if step_given else 1))):
            raise InputError(
                f"{name} is numbered {labels[odd[0]]} and then {labels[odd[0] + 1]}, so rows may "
                "be missing and its step is not known. Give it an index of times; or, if no step "
                "is missing, use .reset_index(drop=True)."
            )
        return None, (labels[0],)
    gaps, spans = labels[1:] - labels[:-1], _period_lengths(index)
    if spans is None and not len(gaps):
        tick = isinstance(labels.freq, pd.offsets.Tick)
        return pd.Timedelta(labels.freq) / HOUR if tick else None, (labels[0],)
    step = gaps.min() if spans is None else spans[0]
    if len(odd := np.flatnonzero(gaps != step)):
        raise InputError(
            f"{name} must rise in equal steps of time, but {labels[odd[0]]} is followed by "
            f"{labels[odd[0] + 1]}, not {_length(step / HOUR)} later. Fill the gap; or, if the "
            "clocks changed then, give the index its zone with .tz_localize()."
        )
    if spans is not None and (spans != step).any():
        raise InputError(f"{name} must rise in equal steps of time, but its periods differ")
    return step / HOUR, (labels[0],)


def _one_series(name: str, values: Any) -> Any:
    """A dict, or a frame of one column or one row, as a Series."""
    if not isinstance(values := as_series(values), pd.DataFrame):
        return values
    if len(values) == 1 and times_of(values.columns) is not None:
        return values.iloc[0]
    raise InputError(f"{name} must be one series, but has {values.shape[1]} columns. Choose one.")


def in_time_order(name: str, values: Any) -> tuple[Any, Any]:
    """One series sorted by its times, and the position from which each value came.

    For results that do not go step by step, and so cannot be laid beside the wrong rows.
    """
    if is_plain(values) or not isinstance(values := _one_series(name, values), pd.Series):
        return values, None
    times = times_of(values.index)
    places = None if times is None or times.hasnans else times.argsort()
    values = values if places is None else values.iloc[places]
    _rising_labels(name, values.index)
    return values, places


def timed_series(name: str, values: Any, step_hours: float | None = None) -> Timed:
    """One series. With `step_hours` given, numbers that label it may rise by any equal amount."""
    if is_plain(values) or not isinstance(values := _one_series(name, values), pd.Series):
        return Timed(name, finite_array(name, values))
    array = finite_array(name, values)
    step, starts = _time_axis(name, values.index, step_hours is not None)
    check_unit(name, values, step or step_hours or 1)
    return Timed(name, array, step, starts, weekdays_known=weekdays_known(values))


def _axis_kind(axis: pd.Index) -> str:
    """What one axis of a frame holds: dates, times, numbers or names."""
    times = times_of(axis)
    if isinstance(times, pd.DatetimeIndex):
        clock = times.tz_localize(None)
        return "dates" if (clock == clock.normalize()).all() else "times"
    if axis.dtype.kind in "iuf":
        return "numbers"
    # Labels that only look like times are refused later; they must not pass for names.
    return "times" if times is not None or _LIKE_A_TIME.search(str(axis[:1].tolist())) else "names"


def _time_runs_down(name: str, frame: pd.DataFrame, names: Sequence[Any]) -> bool:
    in_rows, in_columns = (names_any(axis, names) for axis in frame.axes)
    down, across = kinds = tuple(_axis_kind(axis) for axis in frame.axes)
    if in_rows != in_columns:
        return in_columns
    if kinds.count("times") == 1:
        return down == "times"
    if kinds.count("dates") == 1:
        other = frame.columns if down == "dates" else frame.index
        if "names" in kinds or len(other) == 1:
            return down == "dates"
        if other.tolist() in (list(range(24)), list(range(1, 25))):  # each day's hours
            return across == "dates"
    elif {down, across} <= {"numbers", "names"}:
        if len(frame) <= frame.shape[1] or len(frame) == len(names):
            return False
        if frame.shape[1] == 1 or across == "names":
            return True
    raise InputError(
        f"{name} has the shape {frame.shape}, and its labels do not tell which way time runs. "
        "Put times on one axis only, or pass .to_numpy() with time along each row."
    )


def _stacked(name: str, rows: Mapping[Any, Any], step_hours: float | None) -> Timed:
    each = [timed_series(f"{name}[{key!r}]", row, step_hours) for key, row in rows.items()]
    if len({len(row.values) for row in each}) != 1:
        raise InputError(f"{name} must hold one or more series of the same length")
    step = _stated_step(each)
    starts = tuple(row.starts[0] if row.starts else None for row in each)
    return Timed(name, np.array([row.values for row in each]), step, starts, pd.Index(list(rows)))


def timed_table(
    name: str, values: Any, step_hours: float | None = None, names: Sequence[Any] = ()
) -> Timed:
    """One series, or several as (rows, steps): an array, a frame, or a dict or list of series.

    In a frame, time may run either way if the labels tell which. The rows' `names` help to tell.
    """
    if isinstance(values, pd.DataFrame):
        frame = values.T if _time_runs_down(name, values, names) else values
        array = finite_array(name, values, 2)
        axis = _time_axis(name, frame.columns, step_hours is not None)
        for row in frame.index:
            check_unit(
                name, SimpleNamespace(name=row, attrs=values.attrs), axis[0] or step_hours or 1
            )
        return Timed(name, array if frame is values else array.T.copy(), *axis, frame.index)
    if isinstance(values, Mapping) and all(np.ndim(row) for row in values.values()):
        return _stacked(name, values, step_hours)
    if isinstance(values, pd.Series | Mapping):
        return timed_series(name, values, step_hours)
    if isinstance(values, list | tuple) and not is_plain(values):
        labels = pd.Index([getattr(row, "name", None) for row in values])
        table = _stacked(name, dict(enumerate(values)), step_hours)
        named = all(getattr(row, "name", None) is not None for row in values)
        return table._replace(rows=labels if named else None, loose_rows=True)
    return Timed(name, finite_array(name, values, (1, 2)))


def with_rows(table: Timed, wanted: Sequence[Any], what: str, loose: bool = False) -> Timed:
    """The table with its rows in the order of the labels `wanted`, each of which is a `what`."""
    if table.rows is None or ((loose or table.loose_rows) and not names_any(table.rows, wanted)):
        return table
    places = order(table.name, table.rows, wanted, what)
    starts = tuple(table.starts[n] for n in places) if len(table.starts) > 1 else table.starts
    return table._replace(values=table.values[places], starts=starts, rows=table.rows[places])


def _stated_step(series: Sequence[Timed]) -> float | None:
    stated = [(one.name, one.step_hours) for one in series if one.step_hours is not None]
    for name, step in stated[1:]:
        if step != stated[0][1]:
            raise InputError(
                f"{stated[0][0]} has steps of {_length(stated[0][1])}, but {name} of "
                f"{_length(step)}. Bring them to one step with .resample()."
            )
    return stated[0][1] if stated else None


def check_same_start(first: str, a: Any, second: str, b: Any) -> None:
    """Refuse two first labels that are different times. Those of different kinds tell nothing."""
    if isinstance(a, pd.Timestamp) and isinstance(b, pd.Timestamp):
        if (a.tz is None) != (b.tz is None):
            raise InputError(
                f"{first} starts at {a} and {second} at {b}: only one has a time zone. Give the "
                "other its zone with .tz_localize()."
            )
    elif any(isinstance(x, pd.Timestamp | None) for x in (a, b)):
        return
    if isinstance(a, pd.Timedelta) == isinstance(b, pd.Timedelta) and a != b:
        raise InputError(
            f"{first} and {second} must cover the same period, but start at {a} and at {b}. To "
            "lay one over the other all the same, pass it as .to_numpy()."
        )


def common_step(*series: Timed, step_hours: float | None = None, default: float = 1.0) -> float:
    """The step of series that belong together: that of their times, `step_hours`, or `default`.

    They must agree with each other and with `step_hours`, and begin at the same time.
    """
    for other in series[1:]:
        ours, theirs = series[0].starts, other.starts
        count = max(len(ours), len(theirs)) if ours and theirs else 0
        for n in range(count):
            check_same_start(
                series[0].name, ours[n % len(ours)], other.name, theirs[n % len(theirs)]
            )
    stated = _stated_step(series)
    if step_hours is None:
        return stated or default
    check_number("step_hours", step_hours, above=0)
    if stated and not math.isclose(stated, step_hours, rel_tol=1e-3):
        name = next(one.name for one in series if one.step_hours)
        raise InputError(
            f"step_hours is {step_hours:g}, but {name} has steps of {_length(stated)}. Leave "
            "step_hours out."
        )
    return stated or step_hours


def in_steps(name: str, values: Any, step_hours: float | None = None) -> tuple[Floats, float]:
    """One series as an array, and its step: that of its times, `step_hours`, or an hour."""
    if is_plain(values):
        return finite_array(name, values), 1.0 if step_hours is None else step_hours
    series = timed_series(name, values, step_hours)
    return series.values, common_step(series, step_hours=step_hours)


def fixed_steps(name: str, values: Any, hours: float = 1.0, midnight: bool = False) -> Floats:
    """One series for a model whose step is fixed, and which may count days from `midnight`."""
    series = timed_series(name, values)
    if series.step_hours not in (None, hours):
        raise InputError(
            f"{name} must have steps of {_length(hours)}, not {_length(series.step_hours or 0)}. "
            f"Convert it with .resample('{60 * hours:g}min')."
        )
    if midnight:
        check_midnight(series)
    return series.values


def check_midnight(series: Timed) -> None:
    """Refuse a series whose times begin within a day."""
    for start in series.starts:
        clock = start.tz_localize(None) if isinstance(start, pd.Timestamp) else start
        if isinstance(clock, pd.Timestamp | pd.Timedelta) and clock != clock.floor("D"):
            raise InputError(f"{series.name} must hold whole days, but starts at {start}")
