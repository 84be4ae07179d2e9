"""One battery on one tariff."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_number, check_type
from storagelab.core.errors import InputError
from storagelab.models.aging import XU, AgingModel
from storagelab.models.battery import Battery
from storagelab.models.fines import Fine
from storagelab.studies.dispatch.problem import BatteryProblem, OverloadError, Schedule
from storagelab.studies.dispatch.rolling import rolling_schedule
from storagelab.studies.planning.decomposition import best_on_bill
from storagelab.studies.planning.metered import Metered
from storagelab.studies.planning.operation import Operation
from storagelab.studies.planning.tariff import Tariff

NO_FINE = Fine("linear", 0)


@dataclass(frozen=True, eq=False, repr=False)
class TariffSchedule:
    """A battery's power in each step, and the bill with and without it. Money is the tariff's.

    Attributes
    ----------
    power_kw : ndarray
        The battery's power on the grid's side, in kW. Charging is positive.
    soc : ndarray
        The state of charge, as a share: at the start, and after each step.
    bill, bill_without : float
        The bill of the whole period, with the battery and with none.
    calendar_cost, cycling_cost : float
        The share of the battery's price that time and cycles use up.
    lower_bound : float
        No schedule has a lower `total_cost`, even with the whole period known.
    foresight_worth : float
        What knowing the whole period would save in `total_cost`; 0 if it was known.
    battery : Battery
        The battery that was scheduled.

    Examples
    --------
    >>> from storagelab import Battery, Tariff, schedule_on_tariff
    >>> battery = Battery(10, 10, cost_per_kwh=0, initial_soc=0.1)
    >>> plan = schedule_on_tariff(battery, Tariff(0.3, 0.0), [-5, 5])
    >>> plan.steps.meter_kw.round(2).tolist()
    [0.0, 0.49]
    """

    power_kw: Floats
    soc: Floats
    bill: float
    bill_without: float
    calendar_cost: float
    cycling_cost: float
    lower_bound: float
    foresight_worth: float
    battery: Battery
    _metered: Metered = field(repr=False)

    @property
    def total_cost(self) -> float:
        """The bill and aging together. It is negative when the battery earns."""
        return self.bill + self.calendar_cost + self.cycling_cost

    @property
    def saving(self) -> float:
        """By how much the battery lowers the bill, before aging."""
        return self.bill_without - self.bill

    @property
    def steps(self) -> pd.DataFrame:
        """Each step's prices and powers, and the state of charge at its end."""
        load, rates, _, time = self._metered
        meter = np.maximum(load + self.power_kw, -rates.most_exported_kw)
        columns = {
            "buy_per_kwh": rates.buy_per_kwh,
            "sell_per_kwh": rates.sell_per_kwh,
            "net_load_kw": load,
            "battery_kw": self.power_kw,
            "meter_kw": meter,
            "curtailed_kw": meter - (load + self.power_kw),
            "soc": self.soc[1:],
        }
        return pd.DataFrame(columns, time).rename_axis("step" if time is None else "time")

    @property
    def bills(self) -> pd.DataFrame:
        """Each month's peak in kW and the parts of its bill, "without" and "with" the battery."""
        both = {"without": self._metered.bills(), "with": self._metered.bills(self.power_kw)}
        return pd.concat(both, axis="columns")

    def __repr__(self) -> str:
        worth = self.foresight_worth
        foresight = f"; foresight is worth {worth:,.2f}" if worth else ""
        summary = (
            f"TariffSchedule({len(self.power_kw):,} steps: bill {self.bill:,.2f}, against "
            f"{self.bill_without:,.2f} without the battery; aging "
            f"{self.calendar_cost + self.cycling_cost:,.2f}; total cost {self.total_cost:,.2f}, "
            f"lower bound {self.lower_bound:,.2f}{foresight})"
        )
        return "\n".join([summary, *self._metered.rates.notes])


def _steps_within(name: str, hours: Any, step_hours: float) -> int:
    check_number(name, hours, above=0)
    if (steps := int(hours / step_hours + 1e-6)) < 1:
        raise InputError(f"{name} is {hours:g}, less than one step of {step_hours:g} hours")
    return steps


def check_control(control: Any, lookahead_hours: float | None = None) -> None:
    """Refuse an unknown way of control, and a perfect window for one that has none."""
    if control not in ("foresight", "forecast"):
        raise InputError(f'control must be "foresight" or "forecast", not {control!r}')
    if control == "forecast" and lookahead_hours is not None:
        raise InputError(
            'lookahead_hours is a window of perfect foresight, so it needs control="foresight"'
        )


@dataclass(frozen=True, eq=False)
class Scheduler:
    """Runs any battery on one metered load, under one kind of control."""

    metered: Metered
    aging: AgingModel
    control: str = "foresight"
    lookahead_hours: float | None = None
    replan_hours: float | None = None

    @cached_property
    def _operation(self) -> Operation:
        return Operation(*self.metered[:3])

    def _window(self) -> tuple[int, int]:
        """How many steps a plan with foresight sees, and how many of them are carried out."""
        hours, seen = self.metered.step_hours, len(self.metered.net_load_kw)
        if self.lookahead_hours is not None:
            seen = _steps_within("lookahead_hours", self.lookahead_hours, hours)
        if self.replan_hours is None:
            return seen, max(seen // 4, 1)
        kept = _steps_within("replan_hours", self.replan_hours, hours)
        if self.lookahead_hours is None or kept > seen:
            raise InputError("replan_hours needs a lookahead_hours that is at least as long")
        return seen, kept

    def run(self, battery: Battery, final_soc: float | None, bound: bool = True) -> list[Schedule]:
        """The schedule, and then the best with all known, unless no `bound` is wanted."""
        (load, rates, hours, time), (seen, kept) = self.metered, self._window()
        try:
            problem = BatteryProblem(load, battery, NO_FINE, hours, final_soc, self.aging, rates)
            if self.control == "forecast":
                plan = self._operation.schedule(problem)
                return [plan, best_on_bill(problem, rates)[0]] if bound else [plan]
        except OverloadError as error:
            when = None if time is None else f"{time[error.step]:%Y-%m-%d %H:%M}"
            raise OverloadError(
                error.step, error.load_kw, error.limit_kw, when, error.cause
            ) from None
        best, plain = best_on_bill(problem, rates)
        if seen >= len(load):
            return [best, best]
        rolled = rolling_schedule(replace(problem, rates=plain), seen, kept)
        return [problem.settle(rolled.power_kw), best]

    def schedule(self, battery: Battery, final_soc: float | None) -> TariffSchedule:
        """`schedule_on_tariff`."""
        (load, rates, hours, _), (plan, best) = self.metered, self.run(battery, final_soc)
        return TariffSchedule(
            plan.power_kw,
            plan.soc,
            rates.bill(load + plan.power_kw, hours),
            rates.bill(load, hours),
            plan.calendar_cost,
            plan.cycling_cost,
            best.lower_bound,
            max(plan.total_cost - best.total_cost, 0.0),
            battery,
            self.metered,
        )


def schedule_on_tariff(
    battery: Battery,
    tariff: Tariff,
    net_load_kw: Any = None,
    *,
    control: Literal["foresight", "forecast"] = "foresight",
    final_soc: float | Literal["initial"] | None = "initial",
    aging: AgingModel = XU,
    lookahead_hours: float | None = None,
    replan_hours: float | None = None,
    prorate: bool = False,
    step_hours: float | None = None,
) -> TariffSchedule:
    r"""Run a battery so that the bill and its aging together cost least.

    .. math:: \min_P\; \text{bill}(d + P) + \text{calendar aging}(s) + \text{rainflow aging}(s)

    Each step has one power :math:`P_t`, so the battery never charges and discharges at once. The
    method is that of `schedule_battery`: a convex relaxation gives a schedule and a lower bound,
    and local search on the true cost improves the schedule. Where the bill is not convex, dynamic
    programming first chooses which steps buy and which sell.

    Parameters
    ----------
    battery : Battery
        Its `cost_per_kwh` is the price of wear, in the tariff's money.
    tariff : Tariff
    net_load_kw : Series or array, optional
        :math:`d`: load less generation, in kW, in steps of 5 to 60 minutes. None is trading alone.
    control : {"foresight", "forecast"}, default "foresight"
        With foresight all loads and prices are known in advance, which no real battery has. With
        "forecast" each step uses only the past, its own load, the calendar, the tariff's fixed
        prices, and a series of prices as far as it is published.
    final_soc : float, "initial" or None, default "initial"
        The state of charge at the end, as a share. By default the battery ends where it began.
        With None it is free, and the saving then includes the sale of the initial charge.
    aging : AgingModel, default Xu's LMO cell
    lookahead_hours : float, optional
        How far the foresight reaches, in hours. By default to the end.
    replan_hours : float, optional
        How long each such plan is followed, in hours. By default a quarter of the lookahead.
    prorate : bool, default False
        Whether a part of a month pays only that part of the monthly charges.
    step_hours : float, optional
        The step of plain arrays, in hours. By default that of a time index, or else one hour.

    Returns
    -------
    TariffSchedule

    Raises
    ------
    InputError
        If the prices do not cover the load, the load is not in kW or has more than 250,000 steps,
        `final_soc` is out of reach, or the load breaks the import limit even with the battery.
    SolveError
        If the relaxation cannot be solved.

    References
    ----------
    Xu, Zhao, Zheng, Litvinov and Kirschen (2018), "Factoring the cycle aging cost of batteries
    participating in electricity markets", IEEE Transactions on Power Systems 33(2).

    Examples
    --------
    A free, lossless battery buys 8 kWh at 0.10 and sells them at 0.30.

    >>> from storagelab import Battery, Tariff
    >>> battery = Battery(10, 10, 0, 1, 1, initial_soc=0.1)
    >>> plan = schedule_on_tariff(battery, Tariff([0.1, 0.3], [0.1, 0.3]))
    >>> plan.power_kw.round(6), round(plan.bill, 6)
    (array([ 8., -8.]), -1.6)
    """
    check_type("tariff", tariff, Tariff)
    check_type("battery", battery, Battery)
    check_control(control, lookahead_hours)
    metered = tariff.on(net_load_kw, step_hours, prorate)
    final = battery.initial_soc if final_soc == "initial" else final_soc
    return Scheduler(metered, aging, control, lookahead_hours, replan_hours).schedule(
        battery, final
    )
