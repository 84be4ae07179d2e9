"""The battery problem as a real controller meets it, with only the past to go by."""

import numpy as np

from storagelab.core.checks import Floats
from storagelab.studies.dispatch.problem import BatteryProblem, OverloadError, Schedule
from storagelab.studies.dispatch.schedule import along
from storagelab.studies.planning import controller
from storagelab.studies.planning.billing import Billing
from storagelab.studies.planning.forecast import SAMPLES, later_peaks_kw, load_model
from storagelab.studies.planning.stochastic_plan import CHARGES, Site, Terms

LOOKED_BACK, MARGIN_DAYS = 28, 2  # a month's tiers are guessed from days that end before any plan
OVERLOAD = 1e3  # the price of a kW over the import limit, as a multiple of the dearest other


def _expected_prices(
    rates: Billing, load_kw: Floats, hours: float
) -> tuple[Floats, Floats, Floats]:
    """The prices to buy, to sell and for each peak, in the tiers that the weeks before point to."""
    day, months = rates.calendar.steps_a_day, rates.month
    starts = np.flatnonzero(np.diff(months, prepend=-1))
    last = (starts - MARGIN_DAYS * day).clip(0)[months]
    known = last.clip(0, LOOKED_BACK * day) // (7 * day) * 7 * day  # whole weeks
    step = np.arange(len(load_kw))
    guess = np.where(known > 0, load_kw[last - known + (step - last) % known.clip(1)], 0.0)
    month_kwh = np.bincount(months, guess.clip(0)) * hours
    peaks_kw, per_kw = rates.peaks_kw(guess), rates.demand_per_kw.copy()
    for peak, start_kw, extra_per_kw in rates.demand_tiers:
        per_kw[peak] += extra_per_kw * (peaks_kw[peak] > start_kw)
    extra = np.zeros(len(rates.month_of_group))
    for tier in rates.energy_tiers:
        month = rates.month_of_group[tier.group]
        if tier.above(month_kwh[month], peaks_kw[month]) > 0:
            extra[tier.group] += tier.extra_per_kwh
            share = np.mean(rates.group[months == month] == tier.group)
            per_kw[month] -= share * tier.extra_per_kwh * tier.start_per_kw
    buy, sell = rates.buy_per_kwh + extra[rates.group], rates.sell_per_kwh
    if rates.nets_months:
        buy = sell = np.where(np.bincount(rates.group, guess)[rates.group] >= 0, buy, sell)
    return buy, sell, per_kw.clip(0)


def _wear(problem: BatteryProblem, rests_full: bool) -> tuple[Floats, Floats]:
    """At each point of charge: half the cost of a cycle from where it rests, and a step's rent."""
    limits, aging, prices = problem.limits, problem.aging, problem.prices
    soc = np.linspace(limits.low, limits.high, CHARGES)
    rest = limits.high if rests_full else limits.low
    cycle = aging.depth_stress(abs(soc - rest)) * aging.soc_stress((soc + rest) / 2)
    return prices.per_stress * cycle / 2, prices.per_step * aging.soc_stress(soc)


class Operation:
    """The controller on one load and tariff. What does not depend on the battery is found once."""

    def __init__(self, load_kw: Floats, rates: Billing, hours: float) -> None:
        self.load_kw, self.rates = np.array(load_kw), rates
        buy, sell, self.per_kw = rates.buy_per_kwh, rates.sell_per_kwh, rates.demand_per_kw
        if not rates.is_linear:
            buy, sell, self.per_kw = _expected_prices(rates, load_kw, hours)
        self.prices = hours * np.array([buy, sell])
        self.peak_of = np.array(
            rates.at_prices(buy, sell, self.per_kw).charged, np.int64, order="C"
        )
        self.model = load_model(load_kw, rates.calendar)

    def _site(self, problem: BatteryProblem) -> Site:
        rates, limits, days = self.rates, problem.limits, len(self.rates.calendar.kind)
        later_kw = np.zeros((len(self.peak_of), days, 2, SAMPLES))
        for row, peak_of in enumerate(self.peak_of):
            later_kw[row] = later_peaks_kw(self.load_kw, rates.calendar, peak_of, limits)
        dearest = rates.demand_per_kw.max() + abs(rates.buy_per_kwh[0]) + abs(rates.sell_per_kwh[0])
        terms = Terms(
            limits,
            bool(np.any(rates.curtails)),
            float(rates.export_limit_kw),
            float(rates.import_limit_kw),
            rates.grid_charging,
            rates.battery_export,
            -1.0 if problem.final_soc is None else float(problem.final_soc),
            OVERLOAD * (dearest + problem.battery.cost_per_kwh / 100 or 1.0),
        )
        wear = _wear(problem, rests_full=bool(rates.demand_per_kw.any() or rates.demand_tiers))
        known = self.load_kw, self.prices, rates.calendar, self.model, self.peak_of, self.per_kw
        return Site(terms, *known, later_kw, *wear)

    def schedule(self, problem: BatteryProblem) -> Schedule:
        """What it does. It may miss the final charge, if the contract is in its way."""
        start, limit_kw = float(problem.battery.initial_soc), self.rates.import_limit_kw
        power_kw = controller.run(self._site(problem), start, self.rates.ties)
        if (over := self.load_kw + power_kw > limit_kw * (1 + 1e-9) + 1e-9).any():
            step, cause = int(over.argmax()), "foresight would avoid this, but on forecasts, "
            raise OverloadError(step, self.load_kw[step], limit_kw, cause=cause)
        return along(problem, problem.battery.soc(power_kw, problem.step_hours))
