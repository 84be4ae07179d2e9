"""Prices that follow the local clock: by month, weekday and hour."""

import calendar
import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, Ints, check_number, check_type
from storagelab.core.errors import InputError, naming

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
SUNDAY = 6
SLOT_MINUTES = 5
SLOTS = 24 * 60 // SLOT_MINUTES
TIER_UNITS = ("kWh", "kWh daily", "kWh/kW", "kWh/kW daily")
Tiers = tuple[tuple[float, float], ...]
Term = TypeVar("Term")


def as_term(kind: type[Term], given: Any) -> Term:
    """A part of a tariff, which may be given as a mapping of its fields, as params.yaml has it."""
    if not isinstance(given, Mapping):
        check_type(f"each {kind.__name__}", given, kind)
        return given
    known = [x.name for x in fields(kind) if x.init]  # type: ignore[arg-type]
    if unknown := [str(key) for key in given if key not in known]:
        raise InputError(f"a {kind.__name__} has no {unknown[0]}, but {', '.join(known)}")
    for needed in (x.name for x in fields(kind) if x.init and x.default is MISSING):  # type: ignore[arg-type]
        if needed not in given:
            raise InputError(f"a {kind.__name__} needs its {needed}")
    return kind(**given)


def checked_tiers(tiers: Any) -> Tiers:
    """Pairs of where a tier begins and its price."""
    try:
        pairs = tuple((start, price) for start, price in tiers)
    except (TypeError, ValueError):
        raise InputError(
            f"tiers must list pairs of a start and a price, as [(500, 0.14)], not {tiers!r}"
        ) from None
    for before, (start, price) in zip((0, *(start for start, _ in pairs)), pairs, strict=False):
        check_number("the start of a tier", start, above=before)
        check_number("the price of a tier", price)
    return pairs


def holiday_dates(holidays: Any, years: Sequence[int]) -> list[datetime.date]:
    """The public holidays of a place such as "US" or "DE-BY", or the dates that are listed."""
    if holidays is None:
        return []
    if isinstance(holidays, str):
        from holidays import country_holidays  # slow to import, and seldom needed

        country, _, region = holidays.upper().partition("-")
        try:
            return list(country_holidays(country, subdiv=region or None, years=years))
        except NotImplementedError:
            raise InputError(
                f"no holidays are known for {holidays!r}. Give a country's code, with a region if "
                'need be, as "US" or "DE-BY", or a list of dates.'
            ) from None
    try:
        return [datetime.date.fromisoformat(str(day)[:10]) for day in holidays]
    except (TypeError, ValueError):
        raise InputError(f"holidays must be dates such as 2025-12-25, not {holidays!r}") from None


def weekdays_of(time: pd.DatetimeIndex, holidays: Any = None) -> Ints:
    """Each time's day of the week, from 0 for Monday. A holiday is a Sunday."""
    days = pd.DatetimeIndex(holiday_dates(holidays, time.year.unique().tolist()))
    return np.where(time.tz_localize(None).normalize().isin(days), SUNDAY, time.day_of_week)


def _places(time: pd.DatetimeIndex, step_hours: float, holidays: Any) -> Iterator[Any]:
    """For each five minutes of a step, the steps' places in a table by month, day and time."""
    parts = max(round(step_hours * 60 / SLOT_MINUTES), 1)
    for part in range(parts):
        clock = time + pd.Timedelta(hours=step_hours * (part + 0.5) / parts)
        slot = (60 * clock.hour + clock.minute) // SLOT_MINUTES
        yield clock.month - 1, weekdays_of(clock, holidays), slot


def _members(name: str, chosen: Any, known: Sequence[Any]) -> Any:
    """The places of the `chosen` among the `known`; all of them for None."""
    if chosen is None:
        return list(range(len(known)))
    listed = list(chosen) if np.iterable(chosen) and not isinstance(chosen, str) else [chosen]
    if not listed or any(isinstance(one, bool) or one not in known for one in listed):
        raise InputError(f"{name} must list some of {', '.join(map(str, known))}, not {chosen!r}")
    return [known.index(one) for one in listed]


def _cells(when: "Period | Times") -> Any:
    """The place of some times in a table by month, weekday and time of day."""
    hours = when.hours
    if np.array(hours, dtype=object).shape != (2,):
        raise InputError(f"hours must be a start and an end, as (7, 22), not {hours!r}")
    for hour in hours:
        check_number("an hour", hour, at_least=0, at_most=24)
    edges = np.array(hours) * SLOTS / 24
    start, end = edges.round().astype(int)
    if np.abs(edges - edges.round()).max() > 0.1:
        raise InputError(
            f"hours {list(hours)} must fall on {SLOT_MINUTES} minutes. Write 7:30 as 7.5."
        )
    slots = np.arange(start, end + SLOTS * (end < start)) % SLOTS
    if not len(slots):
        raise InputError(f"hours {list(hours)} hold no time. A whole day is (0, 24).")
    months = _members("months", when.months, range(1, 13))
    return np.ix_(months, _members("weekdays", when.weekdays, WEEKDAYS), slots)


def _runs(places: Sequence[int], names: Sequence[str]) -> str:
    """Such as "Jan–Mar, Dec"."""
    runs = np.split(ordered := np.unique(places), np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join("–".join(dict.fromkeys([names[run[0]], names[run[-1]]])) for run in runs)


def when_in_words(when: "Period | Times") -> str:
    """Such as "7–21 h Mon–Fri"; nothing for always."""
    months, days, slots = (places.ravel() for places in _cells(when))
    parts = [
        "{:g}–{:g} h".format(*when.hours) if len(slots) < SLOTS else "",
        _runs(days, [day.title() for day in WEEKDAYS]) if len(set(days)) < 7 else "",
        _runs(months, list(calendar.month_abbr)[1:]) if len(set(months)) < 12 else "",
    ]
    return " ".join(filter(None, parts))


@dataclass(frozen=True)
class Times:
    """Some hours of some days, in which a `DemandCharge` counts.

    Parameters
    ----------
    hours : (float, float), default (0, 24)
        From when until when, on the local clock, as in `Period`.
    weekdays : list of str, optional
        Some of "mon" to "sun". By default all.
    months : list of int, optional
        From 1 to 12. By default all.

    Raises
    ------
    InputError
        If an hour, weekday or month does not exist.

    Examples
    --------
    >>> Times(hours=(16, 21), months=[6, 7, 8]).hours
    (16, 21)
    """

    hours: Sequence[float] = (0, 24)
    weekdays: Sequence[str] | None = None
    months: Sequence[int] | None = None

    def __post_init__(self) -> None:
        _cells(self)


def table_of(times: Sequence[Times]) -> np.ndarray:
    """Whether any of these holds, by month, weekday and time of day."""
    table = np.zeros((12, len(WEEKDAYS), SLOTS), bool)
    for when in times:
        table[_cells(when)] = True
    return table


def steps_in(table: np.ndarray, time: pd.DatetimeIndex, step_hours: float, holidays: Any) -> Any:
    """Whether any part of each step lies in the times of a table."""
    return np.any([table[places] for places in _places(time, step_hours, holidays)], axis=0)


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
    tiers : list of (float, float), optional
        Where each further tier begins, and its price. The tiers go by all that the month buys, and
        each period has its share of every tier.
    tier_unit : {"kWh", "kWh daily", "kWh/kW", "kWh/kW daily"}, default "kWh"
        Whether a tier begins at so many kWh a month, or a day, or for each kW of the month's peak.

    Raises
    ------
    InputError
        If an hour, weekday or month does not exist, or the tiers do not rise.

    Examples
    --------
    >>> Period(0.30, hours=(7, 22), weekdays=["sat", "sun"]).per_kwh
    0.3
    """

    per_kwh: float
    hours: Sequence[float] = (0, 24)
    weekdays: Sequence[str] | None = None
    months: Sequence[int] | None = None
    tiers: Sequence[Sequence[float]] = ()
    tier_unit: str = "kWh"

    def __post_init__(self) -> None:
        check_number("per_kwh", self.per_kwh)
        object.__setattr__(self, "tiers", checked_tiers(self.tiers))
        if self.tier_unit not in TIER_UNITS:
            raise InputError(f"tier_unit must be one of {TIER_UNITS}, not {self.tier_unit!r}")
        _cells(self)


def _prices(period: Period) -> Any:
    return period.per_kwh, period.tiers, period.tier_unit if period.tiers else None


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
    _numbers: Ints = field(init=False, repr=False)  # of the first period with the same prices

    def __post_init__(self) -> None:
        if not isinstance(self.periods, list | tuple):
            raise InputError(f"periods must be a list of Period, not {self.periods!r}")
        numbers, periods = np.full((12, len(WEEKDAYS), SLOTS), -1), []
        first: dict[Any, int] = {}
        for number, given in enumerate(self.periods):
            with naming(f"period {number + 1}"):
                periods.append(period := as_term(Period, given))
            numbers[_cells(period)] = first.setdefault(_prices(period), number)
        if (numbers < 0).any():
            month, day, slot = np.argwhere(numbers < 0)[0]
            hour, minute = divmod(slot * SLOT_MINUTES, 60)
            raise InputError(
                f"no period has a price for {hour}:{minute:02} on a {calendar.day_name[day]} in "
                f"{calendar.month_name[month + 1]}. Put first a period with a price alone."
            )
        table = np.array([float(period.per_kwh) for period in periods])[numbers]
        for number, period in enumerate(periods, 1):
            if not (numbers[_cells(period)] == first[_prices(period)]).any():
                raise InputError(
                    f"period {number}, at {period.per_kwh:g} a kWh, never holds, since later ones "
                    "lie over all of it. Put the wider periods first, or leave it out."
                )
        for name, value in {"periods": periods, "_table": table, "_numbers": numbers}.items():
            object.__setattr__(self, name, value)

    @property
    def by_weekday(self) -> bool:
        """Whether the price depends on the day of the week."""
        return bool(np.ptp(self._numbers, axis=1).any())

    def is_overlaid(self, period: Period) -> bool:
        """Whether later periods take some of the times of this one, at other prices."""
        holding = np.unique(self._numbers[_cells(period)])
        return any(_prices(self.periods[number]) != _prices(period) for number in holding)

    def at(self, time: pd.DatetimeIndex, step_hours: float, holidays: Any = None) -> Floats:
        """The mean price of each step that begins at `time`, on that index's own clock."""
        prices = np.array([self._table[places] for places in _places(time, step_hours, holidays)])
        return prices[0] + np.mean(prices - prices[0], axis=0)

    def numbers_at(self, time: pd.DatetimeIndex, step_hours: float, holidays: Any = None) -> Ints:
        """The place in `periods` of one whose prices hold in the middle of each step."""
        middle = time + pd.Timedelta(hours=step_hours / 2 - SLOT_MINUTES / 120)
        return self._numbers[next(_places(middle, SLOT_MINUTES / 60, holidays))]


def as_price(name: str, given: Any) -> Any:
    """One period or a list of them, each perhaps a mapping, as a `TimeOfUse`; else as it is."""
    periods = given if isinstance(given, list | tuple) else [given]
    if not any(isinstance(period, Period | Mapping) for period in periods):
        return given
    with naming(name):
        return TimeOfUse(periods)
