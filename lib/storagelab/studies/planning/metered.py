"""A net load with its rates, and the calendar on which they are laid."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, Ints
from storagelab.core.errors import InputError
from storagelab.core.steps import HOUR, Timed
from storagelab.studies.planning.billing import Billing

HOURLY_PEAKS = "Peaks are those of hourly means; a supplier that bills quarter-hours sees more."


def left_out_in_words(left_out: Sequence[str]) -> str:
    """Nothing if nothing is."""
    return f"left out: {', '.join(left_out)}" if left_out else ""


class Metered(NamedTuple):
    """A net load and its rates, step by step: what `Tariff.on` gives.

    Attributes
    ----------
    net_load_kw : ndarray
        Load less generation, in kW.
    rates : Rates
    step_hours : float
        The length of a step, in hours.
    time : DatetimeIndex or None
        When each step begins, if any input had dates.

    Examples
    --------
    >>> from storagelab import Tariff
    >>> Tariff([0.1, 0.3], 0).on().net_load_kw
    array([0., 0.])
    """

    net_load_kw: Floats
    rates: Billing
    step_hours: float
    time: pd.DatetimeIndex | None

    def bills(self, battery_kw: Any = 0.0) -> pd.DataFrame:
        """Each month's peak and bill, with a battery's power added to the load."""
        power_kw = self.net_load_kw + battery_kw
        table = pd.DataFrame(self.rates.by_month(power_kw, self.step_hours))
        table["total"] = table.sum(axis=1)
        table.insert(0, "peak_kw", self.rates.peaks_kw(power_kw)[: len(table)])
        if self.time is not None:
            table.index = self.time.tz_localize(None).to_period("M").unique()
        table.columns.name = left_out_in_words(self.rates.left_out) or None
        return table.rename_axis("month")


def dates_of(series: Timed, step_hours: float | None = None) -> pd.DatetimeIndex | None:
    """When each step begins, if the series has dates."""
    hours = series.step_hours or step_hours
    if not (series.starts and isinstance(series.starts[0], pd.Timestamp) and hours):
        return None
    step = pd.Timedelta(seconds=round(3600 * hours))
    return series.starts[0] + pd.timedelta_range(0, periods=len(series.values), freq=step)


def price_in_force(
    price: Timed, own: pd.DatetimeIndex, load: Timed, time: pd.DatetimeIndex
) -> Floats:
    """A dated price for each of the steps that begin at `time`: the one in force throughout it."""
    if (own.tz is None) != (time.tz is None):
        raise InputError(
            f"only one of {price.name} and {load.name} has a time zone. Give the other its zone "
            "with .tz_localize()."
        )
    length, step = (round(3600 * (series.step_hours or 1)) for series in (price, load))
    if length % step:
        raise InputError(
            f"{price.name} has steps of {length / 60:g} min, but {load.name} of {step / 60:g}. "
            "A price must hold for whole steps: bring both to one step with .resample()."
        )
    seconds = (time - own[0].tz_convert(time.tz) if time.tz else time - own[0]).total_seconds()
    places, into = np.divmod(seconds.to_numpy().round().astype(np.int64), length)
    if places[0] < 0 or places[-1] >= len(own):
        raise InputError(
            f"{price.name} covers {own[0]} to {own[-1]}, but {load.name} needs prices from "
            f"{time[0]} to {time[-1]}. Cut both to the period that they share."
        )
    if (into % step).any():
        raise InputError(
            f"the steps of {price.name}, from {own[0]}, begin within those of {load.name}, from "
            f"{time[0]}. Check both time zones, or bring them to a shorter step."
        )
    return price.values[places]


def check_weekdays(name: str, load: Timed) -> None:
    """Refuse a load whose weekdays were made up, for a term that depends on them."""
    if not load.weekdays_known and (load.values > 0).any():
        raise InputError(
            f"{name} depends on the weekday, but {load.name} is a typical year, whose weekdays are "
            "not known. Read it with the `year` whose calendar it follows: OpenEI's building loads "
            "begin on a Sunday, as 2017 does."
        )


class Months(NamedTuple):
    """The billing months of some steps. Steps without dates are one January."""

    of_step: Ints
    in_year: Ints  # from 0 for January
    year: Ints  # the calendar year, from 0
    covered: Floats  # the share of the month that the steps cover
    days: Ints  # that they touch

    @classmethod
    def of(cls, time: pd.DatetimeIndex | None, count: int, step_hours: float) -> "Months":
        """Those of `count` steps that begin at `time`."""
        if time is None:
            first, hours = np.zeros(1, np.int64), np.array([count * step_hours])
            covered, days = (hours * 12 / 8760).clip(0, 1), np.ceil(hours / 24).astype(np.int64)
            return cls(np.zeros(count, np.int64), first, first, covered, days)
        clock = time.tz_localize(None)
        month, periods = clock.to_period("M").factorize()
        edges = pd.period_range(periods[0], periods=len(periods) + 1).to_timestamp()
        first = np.ones(len(edges), dtype=bool)
        edges = edges.tz_localize(time.tz, ambiguous=first, nonexistent="shift_forward")
        covered = np.bincount(month) * step_hours / np.asarray((edges[1:] - edges[:-1]) / HOUR)
        days = np.bincount(month[np.unique(clock.normalize(), return_index=True)[1]])
        year = periods.year.to_numpy() - periods.year[0]
        return cls(month.astype(np.int64), periods.month.to_numpy() - 1, year, covered, days)


def saving_per_year(metered: Metered, battery_kw: Floats) -> float:
    """What a battery's power saves in a year: on demand by months, and on the rest by hours.

    The rates must be prorated, so that a part of a month saves that part of its demand charge.
    """
    load, rates, hours, _ = metered
    before, after = (rates.by_month(power, hours) for power in (load, load + battery_kw))
    saved = {part: (before[part] - after[part]).sum() for part in before}
    on_demand = saved.pop("demand") * 12 / rates.months_covered
    return float(on_demand + sum(saved.values()) * 8760 / (len(load) * hours))
