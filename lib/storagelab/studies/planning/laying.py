"""A tariff's terms, turned into arrays for the steps of one load."""

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, Ints
from storagelab.core.errors import InputError
from storagelab.core.steps import Timed
from storagelab.studies.dispatch.rates import Peaks
from storagelab.studies.planning.billing import Billing, DemandTier, EnergyTier
from storagelab.studies.planning.demand import DemandCharge
from storagelab.studies.planning.forecast import Calendar
from storagelab.studies.planning.metered import Months, check_weekdays
from storagelab.studies.planning.time_of_use import Period, TimeOfUse, steps_in, weekdays_of

if TYPE_CHECKING:
    from storagelab.studies.planning.tariff import Tariff

LONGEST_MONTH_HOURS = 31 * 24
Time: TypeAlias = pd.DatetimeIndex | None


def _rises(first_price: float, tiers: Any) -> list[tuple[float, float]]:
    """Where each tier begins, and by how much its price is above the one before."""
    prices = [first_price, *(price for _, price in tiers)]
    return [(start, rise) for (start, _), rise in zip(tiers, np.diff(prices), strict=True) if rise]


class _Demand:
    """Gathers the peaks that the charges are on. `share` is what each month pays of a whole one."""

    def __init__(self, months: Months, share: Floats, year_of_step: Ints) -> None:
        self.months, self.share, self.year_of_step = months, share, year_of_step
        self.per_kw = [0.0] * len(share)
        self.tiers: list[DemandTier] = []
        self.sets: list[Ints] = []
        self.billed_in: list[Floats] = []

    def add(self, charge: DemandCharge, counts: np.ndarray) -> None:
        """`counts` says for each step whether the charge is on it."""
        month, yearly = self.months.of_step, charge.every == "year"
        period = self.year_of_step if yearly else month
        whole = charge.on_whole_months
        # A step that runs over into the next month belongs to the month that it begins in.
        counts = (counts | whole) & charge.table[self.months.in_year].any(axis=(1, 2)).take(month)
        for number in np.unique(period[counts]):
            within = np.bincount(month, period == number) / np.bincount(month)
            paid = within * (self.months.days if charge.per_day else self.share)
            if yearly:  # a year from the middle of a month touches 13
                paid = paid / max(paid.sum(), 12)
            peak = int(number) if whole else len(self.per_kw)
            if not whole:
                self.sets.append(np.flatnonzero(counts & (period == number)))
                self.billed_in.append(paid / paid.sum())
                self.per_kw.append(0.0)
            self.per_kw[peak] += charge.per_kw * paid.sum()
            for start, rise in _rises(charge.per_kw, charge.tiers):
                self.tiers.append(DemandTier(peak, start, rise * paid.sum()))


def _years_from_start(time: Time, count: int, hours: float) -> Ints:
    if time is None:
        return (np.arange(count) * hours // 8784).astype(np.int64)
    clock = time.tz_localize(None)
    starts = [clock[0] + pd.DateOffset(years=n) for n in range(1, len(set(clock.year)))]
    return pd.DatetimeIndex(starts).searchsorted(clock, side="right")


def _energy_tiers(period: Period, group: int, days: int, share: float) -> list[EnergyTier]:
    times = days if period.tier_unit.endswith("daily") else share
    per_kw = "/kW" in period.tier_unit
    return [
        EnergyTier(group, 0 if per_kw else start * times, start * times if per_kw else 0, rise)
        for start, rise in _rises(period.per_kwh, period.tiers)
    ]


def _groups(
    tariff: "Tariff", prices: list[Floats], months: Months, share: Floats, hours: float, time: Time
) -> tuple[Ints, list[EnergyTier]]:
    """The steps of each month that have the same prices and tiers, and those tiers."""
    buy = tariff.buy_per_kwh
    periods = buy.periods if isinstance(buy, TimeOfUse) else []
    if not (tariff.netting == "month" or any(period.tiers for period in periods)):
        return months.of_step, []
    kinds, number = [(x.tiers, x.tier_unit) for x in periods] or [((), "")], 0 * months.of_step
    if periods and time is not None:
        number = buy.numbers_at(time, hours, tariff.holidays)
    kind = np.array([kinds.index(one) for one in kinds])[number]
    keys = [months.of_step, kind, *(prices if tariff.netting == "month" else prices[:1])]
    _, first, group = np.unique(np.array(keys).T, axis=0, return_index=True, return_inverse=True)
    tiers = [
        tier
        for place, (step, month) in enumerate(zip(first, months.of_step[first], strict=True))
        if periods
        for tier in _energy_tiers(periods[number[step]], place, months.days[month], share[month])
    ]
    return group.ravel(), tiers


def _calendar(tariff: "Tariff", count: int, hours: float, time: Time) -> Calendar:
    """Steps without dates begin at midnight, and all their days are alike."""
    if time is None:
        day, hour = np.divmod(np.arange(count) * hours + 1e-9, 24)
        weekday = np.zeros(count, np.int64)
    else:
        day = time.tz_localize(None).normalize().factorize()[0]
        hour, weekday = (
            (time.hour + time.minute / 60).to_numpy(),
            weekdays_of(time, tariff.holidays),
        )
    if tariff.published_hour is None:
        published = np.arange(1, count + 1)
    else:
        published = np.searchsorted(day, day + (hour >= tariff.published_hour), side="right")
    known = [
        published if name in tariff._series else np.full(count, count)
        for name in ("buy_per_kwh", "sell_per_kwh")
    ]
    return Calendar.of(day.astype(np.int64), hour, weekday, hours, np.array(known))


def _check_dates(tariff: "Tariff", load: Timed, hours: float, time: Time) -> None:
    tables = [charge.table for charge in tariff.all_demand_charges]
    if any(table.min(axis=1).sum() < table.max(axis=1).sum() for table in tables):
        check_weekdays("a demand charge", load)
    monthly = [
        *(charge.every == "month" for charge in tariff.all_demand_charges),
        tariff.fixed_per_month,
        tariff.minimum_per_month or tariff.minimum_per_day,
        tariff.netting == "month" or tariff.carry_credit,
    ]
    too_long = any(monthly) and len(load.values) * hours > LONGEST_MONTH_HOURS
    if time is None and (too_long or not all(table.all() for table in tables)):
        raise InputError(f"the charges go by month or hour, so {load.name} needs a time index")


def lay(
    tariff: "Tariff",
    load: Timed,
    buy: Floats,
    sell: Floats,
    hours: float,
    time: Time,
    prorate: bool,
) -> Billing:
    """The bill of these steps, whose prices are known. `prorate` is that of `Tariff.on`."""
    _check_dates(tariff, load, hours, time)
    count, months = len(buy), Months.of(time, len(buy), hours)
    share = months.covered if prorate else np.ones(len(months.covered))
    if time is None and count * hours > LONGEST_MONTH_HOURS:  # one "month", of many twelfths
        months = months._replace(covered=(share := np.array([count * hours * 12 / 8760])))
    demand = _Demand(months, share, _years_from_start(time, count, hours))
    for charge in tariff.all_demand_charges:
        always = time is None or charge.table.all()
        counts = (
            np.ones(count, bool) if always else steps_in(charge.table, time, hours, tariff.holidays)
        )
        demand.add(charge, counts)
    group, energy_tiers = _groups(tariff, [buy, sell], months, share, hours, time)
    if tariff.netting == "hour" and abs(1 / hours - round(1 / hours)) > 1e-6:
        raise InputError(
            f"an hour cannot be netted in steps of {60 * hours:g} min. Use .resample()."
        )
    minutes = np.arange(count) * 60 * hours + (0 if time is None else time[0].minute)
    minimum = share * tariff.minimum_per_month + months.days * tariff.minimum_per_day
    yearly_minimum = tariff.minimum_per_year * np.bincount(months.year, share) / 12
    limits = tariff.export_limit_kw, tariff.import_limit_kw
    export_kw, import_kw = (np.inf if kw is None else float(kw) for kw in limits)
    return Billing(
        buy,
        sell,
        months.of_step,
        np.array(demand.per_kw),
        share * tariff.fixed_per_month + months.days * tariff.fixed_per_day,
        export_kw,
        tuple(tariff.left_out),
        Peaks.monthly(months.of_step).adding(demand.sets, demand.billed_in),
        import_kw,
        tariff.grid_charging,
        tariff.battery_export,
        (sell < 0) & tariff.curtail_at_negative_prices,
        ((minutes + 1e-6) // 60).astype(np.int64)
        if tariff.netting == "hour" and hours < 1
        else None,
        group=group,
        year=months.year,
        ties=tariff.ratchet.ties(months.in_year) if tariff.ratchet else np.zeros(2 * share.shape),
        demand_tiers=demand.tiers,
        energy_tiers=energy_tiers,
        nets_months=tariff.netting == "month",
        carries_credit=tariff.carry_credit,
        monthly_minimum=minimum if minimum.any() else None,
        yearly_minimum=yearly_minimum if yearly_minimum.any() else None,
        months_covered=float(months.covered.sum()),
        calendar=_calendar(tariff, count, hours, time),
    )
