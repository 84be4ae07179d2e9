"""The parts of a bill that no price for each step or peak can say.

They are tiers, ratchets, monthly netting, credit that is carried, and minimum charges.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from storagelab.core.checks import Floats, Ints
from storagelab.studies.dispatch.rates import Rates
from storagelab.studies.planning.forecast import Calendar


class DemandTier(NamedTuple):
    """A peak's price rises by `extra_per_kw`, which may be negative, above `start_kw`."""

    peak: int
    start_kw: float
    extra_per_kw: float


class EnergyTier(NamedTuple):
    """A group's price rises once its month has bought so much, and so much for each kW of peak."""

    group: int
    start_kwh: float
    start_per_kw: float
    extra_per_kwh: float

    def above(self, kwh: Floats | float, peak_kw: Floats | float) -> Floats:
        """By how much a month's purchases pass the tier's start; negative if they do not."""
        return np.asarray(kwh - self.start_kwh - self.start_per_kw * peak_kw)


@dataclass(frozen=True, eq=False, kw_only=True)
class Billing(Rates):
    """`Rates` at the first tiers, and all the rest of a bill.

    A `group` is the steps of one month that have the same prices and tiers. `ties` has the share
    of each month's peak (columns) that each month (rows) pays for at least. `year` is each month's
    calendar year, from 0, and the minimum charges are for each month and each such year.
    """

    group: Ints
    year: Ints
    ties: Floats
    demand_tiers: Sequence[DemandTier]
    energy_tiers: Sequence[EnergyTier]
    nets_months: bool
    carries_credit: bool
    monthly_minimum: Floats | None
    yearly_minimum: Floats | None
    months_covered: float
    calendar: Calendar

    @cached_property
    def first_steps(self) -> Ints:
        """Of each group."""
        return np.unique(self.group, return_index=True)[1]

    @cached_property
    def month_of_group(self) -> Ints:
        return self.month[self.first_steps]

    @property
    def is_linear(self) -> bool:
        """Whether the prices of the steps and the peaks say all."""
        minimums = self.monthly_minimum is not None or self.yearly_minimum is not None
        tiers = self.demand_tiers or self.energy_tiers
        return not (tiers or minimums or self.nets_months or self.carries_credit or self.ties.any())

    def at_prices(self, buy: Floats, sell: Floats, demand_per_kw: Floats) -> Rates:
        """Plain rates with the same peaks and limits, and no fixed charge."""
        same: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(Rates)}
        same.update(buy_per_kwh=buy, sell_per_kwh=sell, demand_per_kw=demand_per_kw)
        same.update(fixed=0 * self.fixed)
        return Rates(**same)

    def traded_kwh(self, power_kw: Floats, step_hours: float) -> tuple[Floats, Floats]:
        return self.netted_kwh(power_kw, step_hours, self.group if self.nets_months else self.hour)

    def billed_kw(self, peaks_kw: Floats) -> Floats:
        """The peaks, raised by the ratchet."""
        months, billed = len(self.ties), peaks_kw.copy()
        billed[:months] = np.maximum(billed[:months], (self.ties * peaks_kw[:months]).max(axis=1))
        return billed

    def extra_per_kwh(self, month_kwh: Floats, billed_kw: Floats) -> Floats:
        """What the tiers add to each group's mean price, if the months buy this much."""
        extra = np.zeros(len(self.month_of_group))
        for tier in self.energy_tiers:
            month = self.month_of_group[tier.group]
            if (above := tier.above(month_kwh[month], billed_kw[month])) > 0:
                extra[tier.group] += tier.extra_per_kwh * above / month_kwh[month]
        return extra

    def _carried(self, energy: Floats) -> Floats:
        """What each month carries on as credit, or draws from it (negative)."""
        carried, credit = np.zeros(len(energy)), 0.0
        for month, due in enumerate(energy):
            if month and self.year[month] != self.year[month - 1]:
                credit = 0.0
            carried[month] = -min(due, credit)
            credit += carried[month]
        return carried

    def _up_to_minimum(self, total: Floats) -> Floats:
        """What the minimum charges add. That of a year falls on its last month."""
        added = 0 * total
        if self.monthly_minimum is not None:
            added += (self.monthly_minimum - total).clip(0)
        if self.yearly_minimum is not None:
            last = np.flatnonzero(np.diff(self.year, append=-1))
            added[last] += (self.yearly_minimum - np.bincount(self.year, total + added)).clip(0)
        return added

    def by_month(self, power_kw: Floats, step_hours: float) -> dict[str, Floats]:
        parts = super().by_month(power_kw, step_hours)
        if self.is_linear:
            return parts
        billed = self.billed_kw(self.peaks_kw(power_kw))
        demand = self.demand_per_kw * billed
        for peak, start_kw, extra_per_kw in self.demand_tiers:
            demand[peak] += extra_per_kw * max(billed[peak] - start_kw, 0)
        parts["demand"] = demand @ self.peak_sets.billed_in
        bought, _ = self.traded_kwh(power_kw, step_hours)
        extra = self.extra_per_kwh(np.bincount(self.month, bought).astype(float), billed)
        parts["purchases"] += np.bincount(self.month, extra[self.group] * bought)
        if self.carries_credit:
            parts["carried"] = self._carried(parts["purchases"] + parts["sales"])
        if self.monthly_minimum is not None or self.yearly_minimum is not None:
            parts["minimum"] = self._up_to_minimum(np.sum(list(parts.values()), axis=0))
        return parts
