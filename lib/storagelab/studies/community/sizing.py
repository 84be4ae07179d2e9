"""The battery that holds a community's exchange with the grid at a few levels a day."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from storagelab.checks import Floats, check_number, finite_array
from storagelab.errors import InputError

QUARTERS = 96  # of an hour, in a day
STEP_HOURS = 0.25
MARGIN = 1.2  # capacity over swing, Costa (2015), section 5.2.2


@dataclass(frozen=True, eq=False, repr=False)
class CommunityStorage:
    """A promise and what the battery does to keep it. Rows are days; consumption is positive.

    `promise_kwh` and `charge_kwh` are energies of each quarter-hour, on the grid's side of the
    battery. `stored_kwh` has 97 columns, from midnight to midnight, and counts from the level at
    which the battery began.
    """

    promise_kwh: Floats
    charge_kwh: Floats
    stored_kwh: Floats
    margin: float = MARGIN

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
        return float(np.abs(self.charge_kwh).max() / STEP_HOURS)

    @property
    def cycled_kwh(self) -> float:
        """The energy taken in plus the energy given out."""
        return float(np.abs(self.charge_kwh).sum())

    def __repr__(self) -> str:
        return (
            f"CommunityStorage({len(self.promise_kwh)} day(s): swing {self.swing_kwh:,.2f} kWh, "
            f"capacity {self.capacity_kwh:,.2f} kWh, power {self.power_kw:,.2f} kW)"
        )


def by_day(name: str, values: Any) -> Floats:
    """Quarter-hourly values as (days, 96). A time index, if there is one, must agree."""
    time = getattr(values, "index", None)
    if isinstance(time, pd.DatetimeIndex) and len(time):
        clock = time.tz_localize(None)
        gaps = clock[1:] - clock[:-1]
        if len(odd := np.flatnonzero(gaps != pd.Timedelta(hours=STEP_HOURS))):
            hint = " Convert it to a clock without summer time." * (time.tz is not None)
            raise InputError(
                f"{name} must have a step of 15 minutes, but {time[odd[0]]} is followed by "
                f"{time[odd[0] + 1]}.{hint}"
            )
        if clock[0] != clock[0].normalize():
            raise InputError(f"{name} must hold whole days, but starts at {time[0]}")
    array = finite_array(name, values, (1, 2))
    if array.ndim == 2 and array.shape[1] != QUARTERS:
        raise InputError(f"{name} must be one series or (days, {QUARTERS}), not {array.shape}")
    if not array.size or array.size % QUARTERS:
        raise InputError(
            f"{name} must hold whole days of {QUARTERS} quarter-hours, not {array.size} values"
        )
    return array.reshape(-1, QUARTERS)


def in_blocks(days: Floats, steps_per_day: int) -> Floats:
    """(days, 96) as (days, steps, quarter-hours of a step)."""
    allowed = [n for n in range(1, QUARTERS + 1) if QUARTERS % n == 0]
    whole = isinstance(steps_per_day, Integral) and not isinstance(steps_per_day, bool)
    if not whole or steps_per_day not in allowed:
        raise InputError(
            f"steps_per_day must be a whole number that divides the day's {QUARTERS} "
            f"quarter-hours ({', '.join(map(str, allowed))}), not {steps_per_day!r}"
        )
    return days.reshape(len(days), steps_per_day, -1)


def running_total(gains_kwh: Floats) -> Floats:
    """Each day's stored energy, from zero at midnight."""
    return np.pad(gains_kwh.cumsum(axis=1), ((0, 0), (1, 0)))


def size_community_storage(
    net_kwh: Any, steps_per_day: int, *, round_trip_efficiency: float = 1.0, margin: float = MARGIN
) -> CommunityStorage:
    """Size the battery that turns `net_kwh` into `steps_per_day` equal steps a day.

    `net_kwh` is consumption less generation in each quarter-hour of whole days. Each step's level
    is the mean of its block, the swing is the range of the stored energy over all days, and the
    capacity is `margin` times the swing (Costa 2015, section 5.1.4).

    With a `round_trip_efficiency` below 1, shared equally by charging and discharging, each level
    rises just enough to buy its block's losses, so that the battery still ends where it began.
    """
    check_number("round_trip_efficiency", round_trip_efficiency, above=0, at_most=1)
    check_number("margin", margin, at_least=1)
    days = by_day("net_kwh", net_kwh)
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
    days, forecast = by_day("net_kwh", net_kwh), by_day("forecast_kwh", forecast_kwh)
    if days.shape != forecast.shape:
        raise InputError(f"net_kwh has {len(days)} days, but forecast_kwh has {len(forecast)}")
    carried = np.append(0, (forecast - days).sum(axis=1)[:-1])[:, np.newaxis]
    promise = size_community_storage(forecast, steps_per_day).promise_kwh - carried / QUARTERS
    charge = promise - days
    return CommunityStorage(promise, charge, carried + running_total(charge), margin)
