"""The battery that holds a community's exchange with the grid at a few levels a day."""

import math
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_number, finite_array
from storagelab.core.errors import InputError
from storagelab.core.steps import (
    Timed,
    check_midnight,
    check_rising,
    common_step,
    timed_series,
    timed_table,
    times_of,
)

QUARTERS = 96  # of an hour, in a day
STEP_HOURS = 0.25
MARGIN = 1.2  # capacity over swing, Costa (2015), section 5.2.2


@dataclass(frozen=True, eq=False, repr=False)
class CommunityStorage:
    """A promise, and what the battery does to keep it, as `size_community_storage` returns them.

    Rows are days, and columns the input's steps. Its sizes are `swing_kwh`, `capacity_kwh` and
    `power_kw`.

    Attributes
    ----------
    promise_kwh : array (days, values of a day)
        The energy taken from the grid, in kWh.
    charge_kwh : array (days, values of a day)
        The energy into the battery on the grid's side, in kWh. Discharging is negative.
    stored_kwh : array (days, values of a day + 1)
        The energy held from midnight to midnight, in kWh above the level at which it began.
    margin : float
        The capacity over the swing.

    References
    ----------
    Costa (2015), MSc thesis, University of Padova, section 5.1.4.

    Examples
    --------
    >>> from storagelab import size_community_storage
    >>> battery = size_community_storage([0.25] * 48 + [0.75] * 48, steps_per_day=1)
    >>> battery.stored_kwh[0, ::24].tolist(), battery.cycled_kwh
    ([0.0, 6.0, 12.0, 6.0, 0.0], 24.0)
    """

    promise_kwh: Floats
    charge_kwh: Floats
    stored_kwh: Floats
    margin: float = MARGIN

    @property
    def step_hours(self) -> float:
        """The length of one column's step."""
        return 24 / self.charge_kwh.shape[1]

    @property
    def swing_kwh(self) -> float:
        """The range of the stored energy over all days."""
        return float(np.ptp(self.stored_kwh))

    @property
    def capacity_kwh(self) -> float:
        """The swing with its margin."""
        return self.margin * self.swing_kwh

    @property
    def power_kw(self) -> float:
        """The highest power, in or out."""
        return float(np.abs(self.charge_kwh).max() / self.step_hours)

    @property
    def cycled_kwh(self) -> float:
        """The energy taken in plus the energy given out."""
        return float(np.abs(self.charge_kwh).sum())

    def __repr__(self) -> str:
        return (
            f"CommunityStorage({len(self.promise_kwh)} day(s): swing {self.swing_kwh:,.2f} kWh, "
            f"capacity {self.capacity_kwh:,.2f} kWh, power {self.power_kw:,.2f} kW)"
        )


def _check_clock(name: str, index: pd.Index) -> None:
    """Days of 23 or 25 hours cannot be cut into the same steps as the others."""
    time = times_of(index)
    if isinstance(time, pd.DatetimeIndex) and time.tz is not None:
        offset = time.tz_localize(None) - time.tz_convert(None)
        for at in np.flatnonzero(offset[1:] != offset[:-1])[:1]:
            raise InputError(
                f"{name} must have days of 24 hours, but {time[at]} is followed by "
                f"{time[at + 1]}. Convert it to a clock without summer time."
            )


def _as_days(name: str, frame: pd.DataFrame) -> Timed:
    """A frame with a row for each day, or a column if its times of day run down."""
    if isinstance(times_of(frame.index), pd.TimedeltaIndex) and not isinstance(
        times_of(frame.columns), pd.TimedeltaIndex
    ):
        if not isinstance(times_of(frame.columns), pd.DatetimeIndex):
            raise InputError(f"{name} must be one series, or have dates as its columns")
        frame = frame.T
    dates = times_of(frame.index)
    if isinstance(dates, pd.DatetimeIndex):
        dates = dates.tz_localize(None)
        if (dates != dates.normalize()).any():
            raise InputError(
                f"{name} must be one series, but has {frame.shape[1]} columns. Choose one, or add "
                "them up."
            )
        check_rising(name, dates)
    day = timed_series(name, pd.Series(0, frame.columns))
    check_midnight(day)
    values = finite_array(name, frame, 2)
    return day._replace(values=values, starts=() if dates is None else tuple(dates))


def timed_days(name: str, values: Any) -> Timed:
    """The energy of each step as (days, steps of a day). Without times, steps are quarter-hours."""
    if isinstance(values, pd.DataFrame) and values.shape[1] > 1:
        series = _as_days(name, values)
    elif isinstance(values, pd.Series | pd.DataFrame):
        series = timed_series(name, values)
        _check_clock(name, values.index)
        check_midnight(series)
    else:
        series = timed_table(name, values)
        check_midnight(series)
    array, hours = series.values, common_step(series, default=STEP_HOURS)
    count = round(24 / hours)
    if hours > 1 or not math.isclose(count * hours, 24):
        raise InputError(
            f"{name} must have a step of an hour or less that divides the day, not {hours:g} hours"
        )
    if array.ndim == 2 and array.shape[1] != count:
        raise InputError(f"{name} must be one series or (days, {count}), not {array.shape}")
    if not array.size or array.size % count:
        raise InputError(
            f"{name} must hold whole days of {_described(count)}, not {array.size} values"
        )
    return series._replace(values=array.reshape(-1, count), step_hours=hours)


def _described(count: int) -> str:
    return f"{count} {'quarter-hours' if count == QUARTERS else 'values'}"


def by_day(name: str, values: Any) -> Floats:
    """The values of `timed_days`."""
    return timed_days(name, values).values


def in_blocks(days: Floats, steps_per_day: int) -> Floats:
    """(days, values of a day) as (days, steps, values of a step)."""
    count = days.shape[1]
    allowed = [n for n in range(1, count + 1) if count % n == 0]
    whole = isinstance(steps_per_day, Integral) and not isinstance(steps_per_day, bool)
    if not whole or steps_per_day not in allowed:
        raise InputError(
            f"steps_per_day must be a whole number that divides the day's {_described(count)} "
            f"({', '.join(map(str, allowed))}), not {steps_per_day!r}"
        )
    return days.reshape(len(days), steps_per_day, -1)


def running_total(gains_kwh: Floats) -> Floats:
    """Each day's stored energy, from zero at midnight."""
    return np.pad(gains_kwh.cumsum(axis=1), ((0, 0), (1, 0)))


def size_community_storage(
    net_kwh: Any, steps_per_day: int, *, round_trip_efficiency: float = 1.0, margin: float = MARGIN
) -> CommunityStorage:
    r"""Size the battery that turns a net load into a few equal, flat steps a day.

    .. math::

        s_t = \sum_{\tau \le t} (\bar n_\tau - n_\tau), \qquad
        \text{capacity} = \text{margin} \cdot (\max_t s_t - \min_t s_t)

    Each step's level :math:`\bar n` is the mean of its block, so every day is known in advance.

    Parameters
    ----------
    net_kwh : Series, array or DataFrame
        :math:`n`: consumption less generation in each quarter-hour of whole days, in kWh; flat, or
        with a row for each day. A time index may set another step, of an hour or less. A frame may
        have dates on one axis and times of day on the other.
    steps_per_day : int
        It must divide the number of values in a day.
    round_trip_efficiency : float, default 1
        A share, lost equally in charging and discharging. Below 1, each level rises just enough to
        buy its block's losses, so that the battery still ends where it began.
    margin : float, default 1.2
        The capacity over the swing. A floor of 20% of the capacity takes 1.25.

    Returns
    -------
    CommunityStorage

    Raises
    ------
    InputError
        If the series is not whole days from midnight, has a gap or a change of the clock, or cannot
        be cut into `steps_per_day`.

    References
    ----------
    Costa (2015), MSc thesis, University of Padova, sections 5.1.4 and 5.2.2.

    Examples
    --------
    A street draws 1 kW until noon and 3 kW after, and promises 2 kW all day.

    >>> size_community_storage([0.25] * 48 + [0.75] * 48, steps_per_day=1)
    CommunityStorage(1 day(s): swing 12.00 kWh, capacity 14.40 kWh, power 1.00 kW)
    """
    check_number("round_trip_efficiency", round_trip_efficiency, above=0, at_most=1)
    check_number("margin", margin, at_least=1)
    return _sized(by_day("net_kwh", net_kwh), steps_per_day, round_trip_efficiency, margin)


def _sized(
    days: Floats, steps_per_day: int, round_trip_efficiency: float, margin: float
) -> CommunityStorage:
    blocks = in_blocks(days, steps_per_day)
    level = blocks.mean(axis=2, keepdims=True)
    one_way = np.sqrt(round_trip_efficiency)
    weight: Any = 1.0
    # A block's gain is concave and piecewise linear in its level, so Newton's method, which here
    # is a weighted mean, passes each kink at most once.
    for _ in range(blocks.shape[2] if one_way < 1 else 0):
        before, weight = weight, np.where(blocks < level, one_way, 1 / one_way)
        if np.all(weight == before):
            break
        level = np.average(blocks, axis=2, weights=weight, keepdims=True)
    charge = level - blocks
    stored = running_total((weight * charge).reshape(days.shape))
    promise = np.broadcast_to(level, blocks.shape).reshape(days.shape)
    return CommunityStorage(promise, charge.reshape(days.shape), stored, margin)


def size_from_forecast(
    net_kwh: Any, forecast_kwh: Any, steps_per_day: int, *, margin: float = MARGIN
) -> CommunityStorage:
    """Size a lossless battery for steps that are promised at midnight from a forecast.

    A wrong forecast leaves the battery too full or too empty. The next day's promise pays that
    back evenly; otherwise the errors would add up without limit.
    """
    check_number("margin", margin, at_least=1)
    both = timed_days("net_kwh", net_kwh), timed_days("forecast_kwh", forecast_kwh)
    days, forecast = (series.values for series in both)
    if days.shape != forecast.shape:
        raise InputError(f"net_kwh has {len(days)} days, but forecast_kwh has {len(forecast)}")
    common_step(*both)
    carried = np.append(0, (forecast - days).sum(axis=1)[:-1])[:, np.newaxis]
    promise = _sized(forecast, steps_per_day, 1.0, margin).promise_kwh - carried / days.shape[1]
    charge = promise - days
    return CommunityStorage(promise, charge, carried + running_total(charge), margin)
