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


class OverloadError(InputError):
    """The load passes the import limit by more than the battery can make up."""

    def __init__(
        self, step: int, load_kw: float, limit_kw: float, when: object = None, cause: str = ""
    ) -> None:
        super().__init__(step, load_kw, limit_kw, when, cause)
        self.step, self.load_kw, self.limit_kw = step, load_kw, limit_kw
        self.when, self.cause = when, cause

    def __str__(self) -> str:
        return (
            f"{self.cause}at {f'step {self.step}' if self.when is None else self.when} the load of "
            f"{self.load_kw:,.6g} kW breaks the import limit of {self.limit_kw:,.6g} kW, even with "
            "the battery"
        )


def _asked_by_later(tightest: np.ufunc, limit: Floats, changed: Floats) -> Floats:
    """The limit that later points set at each. `changed` sums the steps from the end backwards."""
    asked = tightest.accumulate(limit[::-1] + changed)[:-1] - changed[1:]
    return np.append(asked[::-1], limit[-1])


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
        if (step := self.first_overload) is not None:
            raise OverloadError(step, deviation[step], self.billed.import_limit_kw)
        low, high = self.corridor
        if np.any(low > high + 1e-12):
            limit = " within the tariff's limits" if self.rates else ""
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
        lowest, highest = self.billed.battery_range_kw(self.deviation_kw)
        return (
            np.maximum(lowest, -min(limits.power_kw, span / limits.drain)),
            np.minimum(highest, min(limits.power_kw, span / limits.gain)),
        )

    @property
    def may_rest(self) -> bool:
        """Whether an idle battery is a feasible schedule."""
        ends_right = self.final_soc in (None, self.battery.initial_soc)
        return bool(ends_right and self.power_range[1].min() >= 0)

    @property
    def first_overload(self) -> int | None:
        """The first step in which no schedule keeps the import limit."""
        (lowest, highest), limits = self.power_range, self.limits
        gained = np.append(0, self.change_for(highest).cumsum())
        start = np.append(self.battery.initial_soc, limits.high - gained[1:])
        fullest = gained + np.minimum.accumulate(start)
        broken = (fullest[1:] < limits.low - 1e-12) | (highest < lowest - 1e-9)
        return int(broken.argmax()) if broken.any() else None

    @cached_property
    def corridor(self) -> tuple[Floats, Floats]:
        """The lowest and highest state of charge at each point from which the end is in reach."""
        limits, count = self.limits, len(self.deviation_kw) + 1
        low, high = np.full(count, limits.low), np.full(count, limits.high)
        if self.final_soc is not None:
            low[-1] = high[-1] = self.final_soc
        least, most = (np.append(0, self.change_for(x)[::-1].cumsum()) for x in self.power_range)
        low = np.maximum(low, _asked_by_later(np.maximum, low, most))
        high = np.minimum(high, _asked_by_later(np.minimum, high, least))
        start = self.battery.initial_soc
        low[0], high[0] = max(low[0], start), min(high[0], start)
        return low, high

    @cached_property
    def sell_per_kwh(self) -> Floats:
        """What a kWh of surplus earns up to the export limit, if it is not curtailed."""
        return np.where(self.billed.most_exported_kw > 0, self.billed.sell_per_kwh, 0.0)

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
