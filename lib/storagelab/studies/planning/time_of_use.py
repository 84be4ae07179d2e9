"""Prices that follow the local clock: by month, weekday and hour."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_number, check_type
from storagelab.core.errors import InputError

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
SLOT_MINUTES = 5
SLOTS = 24 * 60 // SLOT_MINUTES


def _members(name: str, chosen: Any, known: Sequence[Any]) -> Any:
    """The places of the `chosen` among the `known`; all of them for None."""
    if chosen is None:
        return list(range(len(known)))
    listed = [chosen] if np.isscalar(chosen) else list(chosen)
    if not listed or any(isinstance(one, bool) or one not in known for one in listed):
        raise InputError(f"{name} must list some of {', '.join(map(str, known))}, not {chosen!r}")
    return [known.index(one) for one in listed]


@dataclass(frozen=True)
class Period:
    """One price of a time-of-use tariff, and when it holds.

    Parameters
    ----------
    per_kwh : float
        The price, in money per kWh.
    hours : (float, float), default (0, 24)
        From when until when, on the local clock. (22, 6) is the first six and the last two hours
        of each day, and 7.5 is half past seven.
    weekdays : list of str, optional
        Some of "mon" to "sun". By default all.
    months : list of int, optional
        Each month that it holds in, from 1 to 12. By default all.

    Raises
    ------
    InputError
        If an hour, weekday or month does not exist.

    Examples
    --------
    >>> Period(0.30, hours=(7, 22), weekdays=["sat", "sun"]).per_kwh
    0.3
    """

    per_kwh: float
    hours: Sequence[float] = (0, 24)
    weekdays: Sequence[str] | None = None
    months: Sequence[int] | None = None

    def __post_init__(self) -> None:
        check_number("per_kwh", self.per_kwh)
        self._cells()

    def _cells(self) -> Any:
        """Its place in a table by month, weekday and time of day."""
        if np.shape(self.hours) != (2,):
            raise InputError(f"hours must be a start and an end, as (7, 22), not {self.hours!r}")
        for hour in self.hours:
            check_number("an hour", hour, at_least=0, at_most=24)
        edges = np.array(self.hours) * SLOTS / 24
        start, end = edges.round().astype(int)
        if np.abs(edges - edges.round()).max() > 0.1:
            raise InputError(
                f"hours {list(self.hours)} must fall on {SLOT_MINUTES} minutes. Write 7:30 as 7.5."
            )
        slots = np.arange(start, end + SLOTS * (end < start)) % SLOTS
        if not len(slots):
            raise InputError(f"hours {list(self.hours)} hold no time. A whole day is (0, 24).")
        months = _members("months", self.months, range(1, 13))
        return np.ix_(months, _members("weekdays", self.weekdays, WEEKDAYS), slots)


@dataclass(frozen=True, eq=False)
class TimeOfUse:
    """A price for every time of the year, made of periods. A later period lies over earlier ones.

    Parameters
    ----------
    periods : list of Period
        Together they must cover every hour of every weekday and month.

    Raises
    ------
    InputError
        If some time has no price, or later periods cover an earlier one wholly.

    Examples
    --------
    >>> import pandas as pd
    >>> price = TimeOfUse([Period(0.10), Period(0.30, hours=(7, 22))])
    >>> price.at(pd.date_range("2024-01-15 06:00", periods=2, freq="h"), step_hours=1)
    array([0.1, 0.3])
    """

    periods: Sequence[Period]
    _table: Floats = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.periods, list | tuple):
            raise InputError(f"periods must be a list of Period, not {self.periods!r}")
        table = np.full((12, len(WEEKDAYS), SLOTS), np.nan)
        for period in self.periods:
            check_type("each of the periods", period, Period)
            table[period._cells()] = period.per_kwh
        if np.isnan(table).any():
            month, day, slot = np.argwhere(np.isnan(table))[0]
            hour, minute = divmod(slot * SLOT_MINUTES, 60)
            raise InputError(
                f"no period has a price for {hour}:{minute:02} on a {calendar.day_name[day]} in "
                f"{calendar.month_name[month + 1]}. Put first a period with a price alone."
            )
        for number, period in enumerate(self.periods, 1):
            if not (table[period._cells()] == period.per_kwh).any():
                raise InputError(
                    f"period {number}, at {period.per_kwh:g} a kWh, never holds, since later ones "
                    "lie over all of it. Put the wider periods first, or leave it out."
                )
        object.__setattr__(self, "_table", table)

    @property
    def by_weekday(self) -> bool:
        """Whether the price depends on the day of the week."""
        return bool(np.ptp(self._table, axis=1).any())

    def at(self, time: pd.DatetimeIndex, step_hours: float) -> Floats:
        """The mean price of each step that begins at `time`, on that index's own clock."""
        parts, prices = max(round(step_hours * 60 / SLOT_MINUTES), 1), []
        for part in range(parts):
            clock = time + pd.Timedelta(hours=step_hours * (part + 0.5) / parts)
            slot = (60 * clock.hour + clock.minute) // SLOT_MINUTES
            prices.append(self._table[clock.month - 1, clock.day_of_week, slot])
        return prices[0] + np.mean(np.array(prices) - prices[0], axis=0)
