"""A bill as a small linear programme in a few quantities of each month.

The quantities are what energy costs at fixed prices, the kWh bought, each group's net kWh where
months are netted, and each peak. Ratchets, rising tiers, minimum charges and carried credit are
convex in them, and are stated exactly. A falling tier is replaced by its tangent at one schedule,
and `flattery` says by how much the programme can then overstate a bill.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import Any

import highspy
import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import SolveError
from storagelab.studies.dispatch.problem import BatteryProblem
from storagelab.studies.dispatch.rates import Rates
from storagelab.studies.planning.billing import Billing, EnergyTier

FREE = -highspy.kHighsInf


class BillModel:
    """The bill of a problem, true at the battery's `power_kw`. Quantities stand in one vector."""

    def __init__(self, problem: BatteryProblem, rates: Billing, power_kw: Floats) -> None:
        self.rates, self.hours, self.load_kw = rates, problem.step_hours, problem.deviation_kw
        self.months, meter_kw = len(rates.fixed), self.load_kw + power_kw
        sizes = [self.months, self.months, len(rates.month_of_group), len(rates.demand_per_kw)]
        self.energy, self.kwh, self.net, self.peak = np.split(
            np.arange(sum(sizes)), np.cumsum(sizes[:-1])
        )
        self.group_kwh = np.bincount(rates.group, rates.traded_kwh(meter_kw, self.hours)[0])
        self.month_kwh = np.bincount(rates.month_of_group, self.group_kwh).astype(float)
        self.billed_kw = rates.billed_kw(rates.peaks_kw(meter_kw))
        self.extra = rates.extra_per_kwh(self.month_kwh, self.billed_kw)
        self.buy = rates.buy_per_kwh + self.extra[rates.group]  # the mean prices at that power
        self.low, self.high = self._ranges(problem)

    def _ranges(self, problem: BatteryProblem) -> tuple[Floats, Floats]:
        """Between which each quantity lies, whatever the schedule."""
        rates, battery, (lowest, highest) = self.rates, problem.battery, problem.power_range
        low, high = (self.quantities(power).sum(axis=0) for power in (lowest, highest))
        low[self.peak], high[self.peak] = (
            rates.peaks_kw(self.load_kw + x) for x in (lowest, highest)
        )
        most = self.hours * (np.abs(self.load_kw) + battery.power_kw)
        high[self.energy] = np.bincount(
            rates.month, most * (abs(self.buy) + abs(rates.sell_per_kwh))
        )
        low[self.energy] = -high[self.energy]
        consumed = self.hours * np.bincount(rates.month, self.load_kw) - battery.energy_kwh
        low[self.kwh] = np.minimum(np.maximum(low[self.kwh], consumed), high[self.kwh])
        return low, high

    def quantities(self, power_kw: Floats) -> Floats:
        """(months, quantities): each month's part of each. A peak is the highest of its parts."""
        rates, meter_kw, months = self.rates, self.load_kw + power_kw, np.arange(self.months)
        bought, sold = rates.traded_kwh(meter_kw, self.hours)
        table = np.zeros((self.months, self.peak[-1] + 1))
        table[months, self.energy] = np.bincount(
            rates.month, self.buy * bought - rates.sell_per_kwh * sold
        )
        table[months, self.kwh] = np.bincount(rates.month, bought)
        table[rates.month_of_group, self.net] = np.bincount(rates.group, bought - sold)
        for month in months:
            steps = np.flatnonzero(rates.month == month)
            table[month, self.peak] = rates.peaks_kw(meter_kw[steps], steps[0])
        return table

    @cached_property
    def belongs(self) -> np.ndarray:
        """(months, quantities): whether a month has a part in a quantity."""
        own = np.eye(self.months, dtype=bool)
        in_peaks = self.rates.peak_sets.billed_in.T > 0
        return np.hstack([own, own, own[:, self.rates.month_of_group], in_peaks])

    @property
    def priced(self) -> np.ndarray:
        """The quantities that the bill is stated in."""
        energy = [self.net] if self.rates.nets_months else [self.energy, self.kwh]
        return np.concatenate([*energy, self.peak])

    def rates_at(self, prices: Floats) -> Rates:
        """Plain rates, whose bill is the quantities at these `prices`."""
        rates, month = self.rates, self.rates.month
        if rates.nets_months:
            buy = sell = prices[self.net][rates.group]
        else:
            weight = prices[self.energy][month]
            buy, sell = weight * self.buy + prices[self.kwh][month], weight * rates.sell_per_kwh
        return rates.at_prices(buy, sell, prices[self.peak].clip(0))

    def _tiers_of(self, month: int) -> list[EnergyTier]:
        return [x for x in self.rates.energy_tiers if self.rates.month_of_group[x.group] == month]

    def _energy_tiers(self, month: int, kwh: Any, peak_kw: Any, positive: Any) -> Any:
        """What the tiers add beyond the mean prices, if each group keeps its share of the month."""
        groups, bought = np.flatnonzero(self.rates.month_of_group == month), self.month_kwh[month]
        shares = self.group_kwh / bought if bought else np.full(len(self.extra), 1 / len(groups))
        total = -float(shares[groups] @ self.extra[groups]) * kwh
        for tier in self._tiers_of(month):
            above, rise = kwh - tier.start_kwh - tier.start_per_kw * peak_kw, tier.extra_per_kwh
            if rise > 0:
                total = total + shares[tier.group] * rise * positive(above)
            elif tier.above(bought, self.billed_kw[month]) > 0:
                total = total + shares[tier.group] * rise * above
        return total

    def _demand(self, peak: int, billed_kw: Any, positive: Any) -> Any:
        total = self.rates.demand_per_kw[peak] * billed_kw
        for _, start_kw, rise in (x for x in self.rates.demand_tiers if x.peak == peak):
            if rise > 0:
                total = total + rise * positive(billed_kw - start_kw)
            elif self.billed_kw[peak] > start_kw:
                total = total + rise * (billed_kw - start_kw)
        return total

    @property
    def flattery(self) -> float:
        """The most by which the programme lies above the true bill. It is 0 if that is convex."""
        rates, total = self.rates, 0.0
        lowest_kw, highest_kw = (rates.billed_kw(x[self.peak]) for x in (self.low, self.high))
        for peak, start_kw, rise in (x for x in rates.demand_tiers if x.extra_per_kw < 0):
            across = (
                start_kw - lowest_kw[peak]
                if self.billed_kw[peak] > start_kw
                else highest_kw[peak] - start_kw
            )
            total -= rise * max(across, 0)
        for month in range(self.months):
            tiers, groups = self._tiers_of(month), np.flatnonzero(rates.month_of_group == month)
            kwh_ends = self.low[self.kwh[month]], self.high[self.kwh[month]]
            kw_ends = lowest_kw[month], highest_kw[month]
            # Both are linear between the tiers' starts, so they lie furthest apart at a corner.
            kwh = [*kwh_ends, *(x.start_kwh + x.start_per_kw * kw for x in tiers for kw in kw_ends)]
            kw = [*kw_ends, *(y / x.start_per_kw for x in tiers if x.start_per_kw for y in kwh)]
            kwh_at, kw_at = np.array(
                list(product(np.unique(np.clip(kwh, *kwh_ends)), np.unique(np.clip(kw, *kw_ends))))
            ).T
            true = -np.outer(self.extra, kwh_at)
            for tier in tiers:
                true[tier.group] += tier.extra_per_kwh * tier.above(kwh_at, kw_at).clip(0)
            stated = self._energy_tiers(month, kwh_at, kw_at, lambda x: x.clip(0))
            total += max((stated - true[groups].min(axis=0)).max(), 0)
        return total

    def programme(self) -> tuple[highspy.Highs, Sequence[Any], Any]:
        """A programme, its variables for the quantities, and the bill in them."""
        lp, rates = highspy.Highs(), self.rates
        lp.silent()
        x = [
            lp.addVariable(low - 1e-6, high + 1e-6)
            for low, high in zip(self.low, self.high, strict=True)
        ]

        def highest(*terms: Any) -> Any:
            top = lp.addVariable(FREE)
            for term in terms:
                lp.addConstr(top >= term)
            return top

        def positive(term: Any) -> Any:
            return highest(term, 0.0)

        billed = [x[peak] for peak in self.peak]
        for month, ties in enumerate(rates.ties):
            billed[month] = highest(
                billed[month], *(ties[n] * x[self.peak[n]] for n in np.flatnonzero(ties))
            )
        demand = [self._demand(peak, kw, positive) for peak, kw in enumerate(billed)]
        left: Any = 0.0  # of the credit
        years: list[list[Any]] = [[] for _ in range(rates.year[-1] + 1)]
        for month, year in enumerate(rates.year):
            energy, kwh = self._energy(month, x, lp)
            energy = energy + self._energy_tiers(month, kwh, billed[month], positive)
            if rates.carries_credit:
                credit = left if years[year] else 0.0
                left = lp.addVariable()
                energy = positive(energy - credit + left)
            shares = rates.peak_sets.billed_in[:, month]
            total = (
                energy
                + lp.qsum(shares[n] * demand[n] for n in np.flatnonzero(shares))
                + rates.fixed[month]
            )
            least = rates.monthly_minimum
            years[year].append(total if least is None else highest(total, least[month]))
        totals, least = [lp.qsum(months) for months in years], rates.yearly_minimum
        return lp, x, lp.qsum(totals if least is None else map(highest, totals, least))

    def _energy(self, month: int, x: Sequence[Any], lp: highspy.Highs) -> tuple[Any, Any]:
        """A month's purchases less sales, and the kWh that it buys."""
        if not self.rates.nets_months:
            return 1.0 * x[self.energy[month]], 1.0 * x[self.kwh[month]]
        costs, bought = [], []
        for group in np.flatnonzero(self.rates.month_of_group == month):
            step, net = self.rates.first_steps[group], x[self.net[group]]
            bought.append(kwh := lp.addVariable(0, max(self.high[self.net[group]], 0) + 1e-6))
            lp.addConstr(kwh >= net)
            lp.addConstr(kwh - net <= max(-self.low[self.net[group]], 0) + 1e-6)
            costs.append(self.buy[step] * kwh - self.rates.sell_per_kwh[step] * (kwh - net))
        return lp.qsum(costs), lp.qsum(bought)

    def least_beyond(self, prices: Floats) -> float:
        """No bill is less than this, plus its quantities at these prices."""
        lp, x, bill = self.programme()
        return solve(lp, bill - lp.qsum(prices[n] * x[n] for n in self.priced)) - self.flattery


def solve(lp: highspy.Highs, cost: Any) -> float:
    """The least `cost`."""
    lp.minimize(cost)
    if (status := lp.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise SolveError(f"the programme of the bill ended as {lp.modelStatusToString(status)}")
    return float(lp.getObjectiveValue())
