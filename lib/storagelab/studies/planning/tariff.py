"""What a customer pays and is paid, and how that is laid on the steps of a meter."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_number
from storagelab.core.errors import InputError
from storagelab.core.labels import as_series, in_order
from storagelab.core.steps import HOUR, TYPICAL_YEAR, Timed, common_step, timed_series
from storagelab.core.units import check_unit
from storagelab.studies.dispatch.rates import Rates
from storagelab.studies.planning.time_of_use import TimeOfUse

PRICES = ("buy_per_kwh", "sell_per_kwh")
LONGEST_MONTH_HOURS = 31 * 24
HOURLY_PEAKS = "Peaks are those of hourly means; a supplier that bills quarter-hours sees more."


def _without(left_out: Sequence[str]) -> str:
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
    >>> Tariff([0.1, 0.3], 0).on().net_load_kw
    array([0., 0.])
    """

    net_load_kw: Floats
    rates: Rates
    step_hours: float
    time: pd.DatetimeIndex | None

    def bills(self, battery_kw: Any = 0.0) -> pd.DataFrame:
        """Each month's peak and bill, with a battery's power added to the load."""
        power_kw = self.net_load_kw + battery_kw
        table = pd.DataFrame(self.rates.by_month(power_kw, self.step_hours))
        table["total"] = table.sum(axis=1)
        table.insert(0, "peak_kw", self.rates.peaks_kw(power_kw))
        if self.time is not None:
            table.index = self.time.tz_localize(None).to_period("M").unique()
        table.columns.name = _without(self.rates.left_out) or None
        return table.rename_axis("month")


def _dates(series: Timed, step_hours: float | None = None) -> pd.DatetimeIndex | None:
    """When each step begins, if the series has dates."""
    hours = series.step_hours or step_hours
    if not (series.starts and isinstance(series.starts[0], pd.Timestamp) and hours):
        return None
    step = pd.Timedelta(seconds=round(3600 * hours))
    return series.starts[0] + pd.timedelta_range(0, periods=len(series.values), freq=step)


def _price_in_force(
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


def _check_weekdays(name: str, load: Timed) -> None:
    if not load.weekdays_known and (load.values > 0).any():
        raise InputError(
            f"{name} depends on the weekday, but {load.name} is a typical year, whose weekdays are "
            "not known. Read it with the `year` whose calendar it follows: OpenEI's building loads "
            "begin on a Sunday, as 2017 does."
        )


def _billing_months(
    time: pd.DatetimeIndex | None, count: int, step_hours: float
) -> tuple[Any, Any, Floats]:
    """Each step's billing month; and each such month's place in the year, and share covered."""
    if time is None:
        covered = np.array([min(count * step_hours * 12 / 8760, 1)])
        return np.zeros(count, np.int64), np.zeros(1, np.int64), covered
    month, periods = time.tz_localize(None).to_period("M").factorize()
    edges = pd.period_range(periods[0], periods=len(periods) + 1).to_timestamp()
    first = np.ones(len(edges), dtype=bool)
    edges = edges.tz_localize(time.tz, ambiguous=first, nonexistent="shift_forward")
    covered = np.bincount(month) * step_hours / np.asarray((edges[1:] - edges[:-1]) / HOUR)
    return month.astype(np.int64), periods.month.to_numpy() - 1, covered


def saving_per_year(metered: Metered, battery_kw: Floats) -> float:
    """What a battery's power saves in a year: on energy by hours, and on demand by months.

    The rates must be prorated, so that a part of a month saves that part of its demand charge.
    """
    load, rates, hours, time = metered
    before, after = (rates.by_month(power, hours) for power in (load, load + battery_kw))
    saved = {part: (before[part] - after[part]).sum() for part in before}
    months = _billing_months(time, len(load), hours)[2].sum()
    on_energy = (saved["purchases"] + saved["sales"]) * 8760 / (len(load) * hours)
    return float(on_energy + saved["demand"] * 12 / months)


@dataclass(frozen=True, eq=False, repr=False)
class Tariff:
    r"""Prices to buy and to sell, a monthly demand charge, and a limit on export.

    For the power :math:`g_t` at the meter, in steps of :math:`\tau` hours, the bill is

    .. math:: \sum_t \tau \left(b_t\, g_t^+ - s_t \min(g_t^-, L)\right)
              + \sum_m \left(D_m \max_{t \in m} g_t^+ + F\right).

    Months and hours are those of the load's own clock, so give its index the local time zone.

    Parameters
    ----------
    buy_per_kwh, sell_per_kwh : float, Series, array or TimeOfUse
        :math:`b_t` and :math:`s_t`, in money per kWh; they may be negative. A dated series may
        cover more than the load, and its steps may be a multiple of the load's.
    demand_per_kw_month : float or 12 floats, default 0
        :math:`D_m`, in money per kW of each month's highest step. A month pays it in full however
        few of its days there are.
    export_limit_kw : float, optional
        :math:`L`, in kW. Surplus beyond it is curtailed, and earns nothing.
    fixed_per_month, fixed_per_day : float, default 0
        :math:`F`, in money. A battery does not change it.
    demand_minutes : float, optional
        The time over which the supplier averages demand. A load in shorter steps is refused.
    left_out : list of str, optional
        Charges of the real tariff that this one lacks. Every bill, schedule and size names them.

    Raises
    ------
    InputError
        If a price has a gap, or a charge or the limit is negative.

    Examples
    --------
    >>> tariff = Tariff(0.30, 0.05, demand_per_kw_month=10)
    >>> float(tariff.bill([100, -40]).total.sum())  # 30 − 2 + 1,000
    1028.0
    """

    buy_per_kwh: Any
    sell_per_kwh: Any
    demand_per_kw_month: Any = 0
    export_limit_kw: float | None = None
    fixed_per_month: float = 0
    fixed_per_day: float = 0
    demand_minutes: float | None = None
    left_out: Sequence[str] = ()

    def __post_init__(self) -> None:
        names = [self.left_out] if isinstance(self.left_out, str) else self.left_out
        object.__setattr__(self, "left_out", tuple(map(str, names)))
        self._series()
        self._demand()
        for name in ("fixed_per_month", "fixed_per_day"):
            check_number(name, getattr(self, name))
        for name in ("export_limit_kw", "demand_minutes"):
            if getattr(self, name) is not None:
                check_number(name, getattr(self, name), at_least=0)

    def _series(self) -> dict[str, Timed]:
        """Those of the two prices that are series."""
        found = {}
        for name in PRICES:
            price = getattr(self, name)
            if price is None or isinstance(price, Real | str):
                check_number(name, price)
            elif not isinstance(price, TimeOfUse):
                found[name] = timed_series(name, price)
        return found

    def _demand(self) -> Floats:
        """The demand charge from January to December."""
        name, charge = "demand_per_kw_month", self.demand_per_kw_month
        if charge is None or isinstance(charge, Real | str):
            check_number(name, charge, at_least=0)
            return np.full(12, float(charge))  # type: ignore[arg-type]
        charges = in_order(name, charge, range(1, 13), "month")
        if len(charges) != 12:
            raise InputError(
                f"{name} must be one number, or 12 from January on, not {len(charges)}"
            )
        check_number(name, charges.min(), at_least=0)
        return charges

    def _load(self, net_load_kw: Any, step_hours: float | None) -> Timed:
        """The net load; for trading alone, none in each step of the prices."""
        if net_load_kw is not None:
            return timed_series("net_load_kw", net_load_kw, step_hours)
        if not (series := list(self._series().values())):
            raise InputError(
                "with no net_load_kw, a price must be a series, which then sets the period"
            )
        finest = min(series, key=lambda price: price.step_hours or np.inf)
        spans = {len(s.values) * s.step_hours for s in series if s.step_hours}
        if spans and max(spans) - min(spans) > 1e-6:
            raise InputError("with no net_load_kw, both prices must cover the same period")
        return finest._replace(values=np.zeros(len(finest.values)))

    def _price(self, name: str, load: Timed, hours: float, time: Any) -> Floats:
        price = getattr(self, name)
        if isinstance(price, TimeOfUse):
            if time is None:
                raise InputError(f"{name} follows the clock, so {load.name} needs a time index")
            if price.by_weekday:
                _check_weekdays(name, load)
            return price.at(time, hours)
        if name not in (series := self._series()):
            return np.full(len(load.values), float(price))
        price, own, dates = series[name], _dates(series[name]), _dates(load, hours)
        if own is not None and dates is not None:
            if own[0].year > TYPICAL_YEAR:  # a market's prices, and not a typical year's
                _check_weekdays(name, load)
            return _price_in_force(price, own, load._replace(step_hours=hours), dates)
        # A load with no dates lies on both prices alike, so these must agree.
        for other in (load,) if dates is not None else (load, *series.values()):
            common_step(other, price, step_hours=hours)
        if len(price.values) != len(load.values):
            raise InputError(
                f"{name} has {len(price.values)} steps, but {load.name} has {len(load.values)}"
            )
        return price.values

    def on(
        self, net_load_kw: Any = None, step_hours: float | None = None, prorate: bool = False
    ) -> Metered:
        """This tariff laid on the steps of a net load. Without one, on those of the prices.

        With `prorate`, a part of a month pays only that part of the monthly charges.
        """
        load = self._load(net_load_kw, step_hours)
        if not (count := len(load.values)):
            raise InputError(f"{load.name} is empty")
        # A load with no times of its own lies on those of the prices.
        clock = next((s for s in (load, *self._series().values()) if s.step_hours), load)
        hours = common_step(clock, step_hours=step_hours)
        check_unit("net_load_kw", as_series(net_load_kw), hours)
        if not 5 - 1e-6 <= 60 * hours <= 60 + 1e-6:
            raise InputError(
                f"{clock.name} has steps of {60 * hours:g} min, but a bill needs steps of 5 to 60. "
                "Convert it with .resample()."
            )
        time, demand = _dates(clock._replace(values=load.values), hours), self._demand()
        if demand.any() and 60 * hours < (self.demand_minutes or 0) - 1e-6:
            raise InputError(
                f"demand is billed on means of {self.demand_minutes:g} min, which is longer than "
                f"the steps of {load.name}. Use .resample('{self.demand_minutes:g}min').mean()."
            )
        buy, sell = (self._price(name, load, hours, time) for name in PRICES)

        month, in_year, covered = _billing_months(time, count, hours)
        if time is not None:
            days = time.tz_localize(None).normalize().groupby(month)
            fixed = np.array([len(dates.unique()) for dates in days.values()]) * self.fixed_per_day
        else:
            monthly = demand.any() or self.fixed_per_month
            if np.ptp(demand) or (monthly and count * hours > LONGEST_MONTH_HOURS):
                raise InputError(f"the charges go by month, so {load.name} needs a time index")
            fixed = np.array([np.ceil(count * hours / 24) * self.fixed_per_day])
        limit = np.inf if self.export_limit_kw is None else float(self.export_limit_kw)
        share = covered if prorate else np.ones(len(covered))
        monthly_charges = share * demand[in_year], share * self.fixed_per_month + fixed
        rates = Rates(buy, sell, month, *monthly_charges, limit, tuple(self.left_out))
        return Metered(load.values, rates, hours, time)

    def bill(self, net_load_kw: Any, *, step_hours: float | None = None) -> pd.DataFrame:
        """Each month's peak in kW, and its bill: purchases, sales, demand, fixed and total."""
        return self.on(net_load_kw, step_hours).bills()

    def __repr__(self) -> str:
        def span(values: Any) -> str:
            low, high = np.min(values), np.max(values)
            return f"{low:.4g}" if low == high else f"{low:.4g} to {high:.4g}"

        series = {name: price.values for name, price in self._series().items()}
        given = {name: getattr(self, name) for name in PRICES} | series
        buy, sell = (span(getattr(price, "_table", price)) for price in given.values())
        parts = [f"buy at {buy} and sell at {sell} a kWh"]
        if self._demand().any():
            parts.append(f"demand {span(self._demand())} a kW and month")
        if self.export_limit_kw is not None:
            parts.append(f"export up to {self.export_limit_kw:g} kW")
        if self.left_out:
            parts.append(_without(self.left_out))
        return f"Tariff({', '.join(parts)})"
