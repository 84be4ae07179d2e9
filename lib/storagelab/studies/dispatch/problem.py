"""One battery behind one meter: the problem that every scheduling method here solves."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, check_number
from storagelab.core.errors import InputError
from storagelab.core.steps import in_steps
from storagelab.digits import within_gap
from storagelab.models.aging import XU, AgingModel, WearPrices, aging_cost
from storagelab.models.battery import Battery, StepLimits
from storagelab.models.fines import Fine
from storagelab.studies.dispatch.rates import Rates

MOST_STEPS = 250_000  # of one schedule: over two years of five-minute steps


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    r"""A battery's power in each step and what it costs, as `schedule_battery` returns them.

    .. math:: \text{gap} = 1 - \text{lower bound} / \text{total cost}

    Attributes
    ----------
    power_kw : array
        The power on the grid's side, in kW. Charging is positive.
    soc : array
        The state of charge, as shares. It has one value more, and starts with the initial state.
    fine_cost, calendar_cost, cycling_cost : float
        The parts of `total_cost`, in the money of the inputs.
    lower_bound : float
        No feasible schedule costs less. It is 0 if the method proves none.

    Examples
    --------
    >>> from storagelab import Battery, Fine, schedule_battery
    >>> plan = schedule_battery([-100, 100], Battery(300, 100), Fine("quadratic", 0.002))
    >>> len(plan.power_kw), len(plan.soc), bool(0 < plan.lower_bound <= plan.total_cost)
    (2, 3, True)
    """

    power_kw: Floats
    soc: Floats
    fine_cost: float
    calendar_cost: float
    cycling_cost: float
    lower_bound: float = 0.0

    @property
    def total_cost(self) -> float:
        """Fines and aging together."""
        return self.fine_cost + self.calendar_cost + self.cycling_cost

    @property
    def gap(self) -> float:
        """The largest share of the cost that a better schedule could save."""
        return 1 - self.lower_bound / self.total_cost if self.total_cost else 0.0

    def __repr__(self) -> str:
        costs = self.total_cost, self.fine_cost, self.calendar_cost, self.cycling_cost
        total, fines, calendar, cycling, bound = (
            within_gap(cost, self.gap) if self.lower_bound else f"{cost:,.2f}"
            for cost in (*costs, self.lower_bound)
        )
        proof = f"; lower bound {bound}, gap {self.gap:.1%}" if self.lower_bound else ""
        return (
            f"Schedule({len(self.power_kw)} steps: total cost {total} = fines {fines} + "
            f"calendar aging {calendar} + cycling {cycling}{proof})"
        )


@dataclass(frozen=True, eq=False)
class BatteryProblem:
    """Minimise what the power at a meter costs, plus the battery's aging.

    That power is `deviation_kw` + the battery's. It costs a `fine`, and a bill at the `rates`.
    """

    deviation_kw: Floats
    battery: Battery
    fine: Fine
    step_hours: float = 1.0
    final_soc: float | None = None
    aging: AgingModel = XU
    rates: Rates | None = None

    def __post_init__(self) -> None:
        for name, kind in (("battery", Battery), ("fine", Fine), ("aging", AgingModel)):
            if not isinstance(getattr(self, name), kind):
                raise InputError(f"{name} must be a {kind.__name__}, not {getattr(self, name)!r}")
        deviation, _ = in_steps("deviation_kw", self.deviation_kw, self.step_hours)
        object.__setattr__(self, "deviation_kw", deviation)
        if not len(self.deviation_kw):
            raise InputError("deviation_kw is empty")
        if len(deviation) > MOST_STEPS:
            raise InputError(
                f"a schedule may have {MOST_STEPS:,} steps, but this has {len(deviation):,}. Take "
                "a year at a time, or longer steps with .resample()."
            )
        self.fine(np.abs(self.deviation_kw).max() + self.battery.power_kw)  # refuses an overflow
        if self.final_soc is not None:
            check_number(
                "final_soc", self.final_soc, at_least=self.limits.low, at_most=self.limits.high
            )
        low, high = self.corridor
        if np.any(low > high + 1e-12):
            limit = " within the export limit" if self.billed.export_limit_kw < np.inf else ""
            raise InputError(
                f"final_soc {self.final_soc:g} cannot be reached in {len(self.deviation_kw)} "
                f"step(s) at {self.battery.power_kw:g} kW{limit}"
            )

    @cached_property
    def limits(self) -> StepLimits:
        """The battery's limits for one step."""
        return self.battery.limits(self.step_hours)

    @cached_property
    def prices(self) -> WearPrices:
        """The prices of the battery's wear."""
        return self.aging.prices(self.battery, self.step_hours)

    @cached_property
    def billed(self) -> Rates:
        """The rates, which are all zero where there is only a fine."""
        return self.rates or Rates.free(len(self.deviation_kw))

    @cached_property
    def power_range(self) -> tuple[Floats, Floats]:
        """The lowest and highest power in each step. None is discharged only to be curtailed."""
        limits = self.limits
        span = limits.high - limits.low
        room = (self.deviation_kw + self.billed.export_limit_kw).clip(0)
        lowest = -np.minimum(room, min(limits.power_kw, span / limits.drain))
        return lowest, np.full(len(lowest), min(limits.power_kw, span / limits.gain))

    @cached_property
    def corridor(self) -> tuple[Floats, Floats]:
        """The lowest and highest state of charge at each point from which the end is in reach."""
        limits, left = self.limits, np.arange(len(self.deviation_kw), -1, -1)
        low, high = np.full(len(left), limits.low), np.full(len(left), limits.high)
        if self.final_soc is not None:
            low = np.maximum(low, self.final_soc - left * limits.power_kw * limits.gain)
            can_drain = -np.append(self.power_range[0][::-1].cumsum()[::-1], 0) * limits.drain
            high = np.minimum(high, self.final_soc + can_drain)
        start = self.battery.initial_soc
        low[0], high[0] = max(low[0], start), min(high[0], start)
        return low, high

    def power_for(self, change: Floats) -> Floats:
        """The power that makes each change of the state of charge in one step."""
        return change / np.where(change > 0, self.limits.gain, self.limits.drain)

    def change_for(self, power_kw: Floats) -> Floats:
        """The change of the state of charge that each power makes in one step."""
        return power_kw * np.where(power_kw > 0, self.limits.gain, self.limits.drain)

    def step_costs(self, power_kw: Floats) -> Floats:
        """The fine and the energy bill of each step, with steps on the last axis."""
        at_meter = self.deviation_kw + power_kw
        return (self.fine(at_meter) + self.billed.per_hour(at_meter)) * self.step_hours

    def settle(self, power_kw: Any) -> Schedule:
        """Check a schedule against the battery's limits and price it. A bill counts as a fine."""
        power, _ = in_steps("power_kw", power_kw, self.step_hours)
        if len(power) != len(self.deviation_kw):
            raise InputError(f"power_kw has {len(power)} steps, not {len(self.deviation_kw)}")
        soc = self.battery.soc(power, self.step_hours)
        aging = aging_cost(soc, self.battery, step_hours=self.step_hours, model=self.aging)
        fines = float(self.fine(self.deviation_kw + power).sum() * self.step_hours)
        bill = self.billed.bill(self.deviation_kw + power, self.step_hours)
        return Schedule(power, soc, fines + bill, aging.calendar, aging.cycling)
