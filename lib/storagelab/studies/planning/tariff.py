"""What a customer pays and is paid, and how that is laid on the steps of a meter."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_number, check_type
from storagelab.core.errors import InputError
from storagelab.core.labels import as_series, in_order
from storagelab.core.steps import TYPICAL_YEAR, Timed, common_step, timed_series
from storagelab.core.units import check_unit
from storagelab.studies.planning.demand import DemandCharge, Ratchet, listed
from storagelab.studies.planning.laying import lay
from storagelab.studies.planning.metered import Metered, check_weekdays, dates_of, price_in_force
from storagelab.studies.planning.terms import in_one_line, in_words
from storagelab.studies.planning.time_of_use import (
    TimeOfUse,
    Times,
    as_price,
    as_term,
    holiday_dates,
)

PRICES = ("buy_per_kwh", "sell_per_kwh")
NETTING = ("step", "hour", "month")
SWITCHES = ("carry_credit", "grid_charging", "battery_export", "curtail_at_negative_prices")


@dataclass(frozen=True, eq=False, repr=False)
class Tariff:
    r"""Prices to buy and to sell, charges on peaks, and what the connection and the contract allow.

    For the power :math:`g_t` at the meter, in steps of :math:`\tau` hours, the plain bill is

    .. math:: \sum_t \tau \left(b_t\, g_t^+ - s_t \min(g_t^-, L)\right)
              + \sum_k D_k \max_{t \in k} g_t^+ + F,

    where each :math:`k` is a set of steps: a month, a year, or some hours of a month. Months and
    hours are those of the load's own clock, so give its index the local time zone. A `Period`,
    `Times`, `DemandCharge` or `Ratchet` may be given as a dict of its fields.

    Parameters
    ----------
    buy_per_kwh, sell_per_kwh : float, Series, array, TimeOfUse, Period or list of Period
        :math:`b_t` and :math:`s_t`, in money per kWh; they may be negative. A dated series may
        cover more than the load, and its steps may be a multiple of the load's. Tiers are those
        of a `Period`. If both prices are the same, exports earn that of the first tier.
    demand_per_kw_month : float or 12 floats, default 0
        :math:`D`, in money per kW of each month's highest step. A month pays it in full however
        few of its days there are.
    export_limit_kw : float, optional
        :math:`L`, in kW. Surplus beyond it is curtailed, and earns nothing.
    fixed_per_month, fixed_per_day : float, default 0
        :math:`F`, in money. A battery does not change it.
    demand_minutes : float, optional
        The time over which the supplier averages demand. A load in shorter steps is refused.
    left_out : list of str, optional
        Charges of the real tariff that this one lacks. Every bill, schedule and size names them.
    demand_per_kw_year : float, default 0
        In money per kW of the highest step of each year, counted from the load's first step.
    demand_charges : list of DemandCharge, optional
        Further charges on peaks: by time of use, or in tiers.
    ratchet : Ratchet, optional
        The least peak that a month is billed for.
    minimum_per_month, minimum_per_day, minimum_per_year : float, default 0
        The least bill, fixed charges included, in money. The first two add up for each month.
    netting : {"step", "hour", "month"}, default "step"
        The time within which import and export cancel. A month nets each period by itself.
    carry_credit : bool, default False
        Whether a month's income beyond its purchases is not paid out, but set against later
        purchases. What is left at the end of December lapses.
    holidays : str or list of dates, optional
        Days that count as Sundays: the public holidays of a place, as "US" or "DE-BY", or a list.
    import_limit_kw : float, optional
        The most that the connection gives, in kW. The battery must keep the meter under it.
    grid_charging : bool, default True
        If false, the battery charges from surplus alone.
    battery_export : bool, default True
        If false, it discharges no more than the load takes.
    curtail_at_negative_prices : bool, default False
        Whether surplus is curtailed, and not sold, while the price to sell is negative.
    published_hour : float or None, default 13
        When a series of prices becomes known for the next day, on the local clock. With None each
        price is known only in its own step. This matters only to ``control="forecast"``.

    Raises
    ------
    InputError
        If a price has a gap, or a charge or a limit is negative.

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
    _: KW_ONLY
    demand_per_kw_year: float = 0
    demand_charges: Sequence[DemandCharge] = ()
    ratchet: Ratchet | None = None
    minimum_per_month: float = 0
    minimum_per_day: float = 0
    minimum_per_year: float = 0
    netting: str = "step"
    carry_credit: bool = False
    holidays: Any = None
    import_limit_kw: float | None = None
    grid_charging: bool = True
    battery_export: bool = True
    curtail_at_negative_prices: bool = False
    published_hour: float | None = 13

    def __post_init__(self) -> None:
        tidied: dict[str, Any] = {
            "left_out": tuple(map(str, listed(self.left_out))),
            "demand_charges": tuple(as_term(DemandCharge, x) for x in listed(self.demand_charges)),
            "ratchet": None if self.ratchet is None else as_term(Ratchet, self.ratchet),
        }
        tidied |= {name: as_price(name, getattr(self, name)) for name in PRICES}
        for name, value in tidied.items():
            object.__setattr__(self, name, value)
        self._check_numbers()
        if self.netting not in NETTING:
            raise InputError(f"netting must be one of {', '.join(NETTING)}, not {self.netting!r}")
        if self._series and self.netting == "month":
            raise InputError("a month can be netted only at flat prices, or those by time of use")
        bought, sold = (getattr(getattr(self, name), "periods", ()) for name in PRICES)
        if any(period.tiers for period in sold) and sold != bought:
            raise InputError("sell_per_kwh can have no tiers, unless it is buy_per_kwh itself")
        if self.ratchet and not self.bills_monthly_peak:
            raise InputError("a ratchet needs a charge on each month's peak: demand_per_kw_month")
        holiday_dates(self.holidays, [2000])

    def _check_numbers(self) -> None:
        for name in ("fixed_per_month", "fixed_per_day"):
            check_number(name, getattr(self, name))
        for name in ("demand_per_kw_year", *(f"minimum_per_{x}" for x in ("month", "day", "year"))):
            check_number(name, getattr(self, name), at_least=0)
        for name in ("export_limit_kw", "import_limit_kw", "demand_minutes", "published_hour"):
            if getattr(self, name) is not None:
                most = 24 if name == "published_hour" else None
                check_number(name, getattr(self, name), at_least=0, at_most=most)
        for name in SWITCHES:
            check_type(name, getattr(self, name), bool)
        self._demand()

    @property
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
        if not (series := list(self._series.values())):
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
                check_weekdays(name, load)
            return price.at(time, hours, self.holidays)
        if name not in (series := self._series):
            return np.full(len(load.values), float(price))
        price, own, dates = series[name], dates_of(series[name]), dates_of(load, hours)
        if own is not None and dates is not None:
            if own[0].year > TYPICAL_YEAR:  # a market's prices, and not a typical year's
                check_weekdays(name, load)
            return price_in_force(price, own, load._replace(step_hours=hours), dates)
        # A load with no dates lies on both prices alike, so these must agree.
        for other in (load,) if dates is not None else (load, *series.values()):
            common_step(other, price, step_hours=hours)
        if len(price.values) != len(load.values):
            raise InputError(
                f"{name} has {len(price.values)} steps, but {load.name} has {len(load.values)}"
            )
        return price.values

    @property
    def all_demand_charges(self) -> list[DemandCharge]:
        """`demand_charges`, and those that the two plain prices for each kW stand for."""
        by_month = self._demand()
        charges = [
            DemandCharge(price, Times(months=(1 + np.flatnonzero(by_month == price)).tolist()))
            for price in dict.fromkeys(by_month.tolist())
        ]
        charges += [DemandCharge(self.demand_per_kw_year, every="year"), *self.demand_charges]
        return [charge for charge in charges if charge.per_kw or charge.tiers]

    @property
    def bills_monthly_peak(self) -> bool:
        """Whether a month's highest step counts: for a demand charge, or for tiers in kWh/kW."""
        periods = getattr(self.buy_per_kwh, "periods", ())
        tiers = any(period.tiers and "/kW" in period.tier_unit for period in periods)
        return tiers or any(charge.on_whole_months for charge in self.all_demand_charges)

    @property
    def terms(self) -> list[str]:
        """Every term in words, to be checked against the contract."""
        return in_words(self)

    def on(
        self, net_load_kw: Any = None, step_hours: float | None = None, prorate: bool = False
    ) -> Metered:
        """This tariff laid on the steps of a net load. Without one, on those of the prices.

        With `prorate`, a part of a month pays only that part of the monthly charges.
        """
        load = self._load(net_load_kw, step_hours)
        if not len(load.values):
            raise InputError(f"{load.name} is empty")
        # A load with no times of its own lies on those of the prices.
        clock = next((s for s in (load, *self._series.values()) if s.step_hours), load)
        hours = common_step(clock, step_hours=step_hours)
        check_unit("net_load_kw", as_series(net_load_kw), hours)
        if not 5 - 1e-6 <= 60 * hours <= 60 + 1e-6:
            raise InputError(
                f"{clock.name} has steps of {60 * hours:g} min, but a bill needs steps of 5 to 60. "
                "Convert it with .resample()."
            )
        time = dates_of(clock._replace(values=load.values), hours)
        on_peaks = self.all_demand_charges or self.bills_monthly_peak
        if on_peaks and 60 * hours < (self.demand_minutes or 0) - 1e-6:
            raise InputError(
                f"demand is billed on means of {self.demand_minutes:g} min, which is longer than "
                f"the steps of {load.name}. Use .resample('{self.demand_minutes:g}min').mean()."
            )
        buy, sell = (self._price(name, load, hours, time) for name in PRICES)
        return Metered(load.values, lay(self, load, buy, sell, hours, time, prorate), hours, time)

    def bill(self, net_load_kw: Any, *, step_hours: float | None = None) -> pd.DataFrame:
        """Each month's peak in kW, and its bill: purchases, sales, demand, fixed and total.

        With `carry_credit` there is also a column `carried`, and with a minimum charge `minimum`.
        """
        return self.on(net_load_kw, step_hours).bills()

    def __repr__(self) -> str:
        return in_one_line(self)
