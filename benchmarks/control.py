"""What share of the saving with perfect foresight is left to a controller that cannot see ahead.

All run the same battery at the same price of wear, and are scored by the same bill.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Result
from benchmarks.tariff_peers import sam_look_behind
from storagelab import (
    AgingModel,
    Battery,
    DemandCharge,
    Period,
    Tariff,
    TimeOfUse,
    Times,
    read_load,
)
from storagelab.core.checks import Floats
from storagelab.core.jit import compiled
from storagelab.core.workspace import template
from storagelab.inputs.shipped import shipped_series
from storagelab.models.battery import StepLimits, follow, power_for
from storagelab.studies.dispatch.problem import BatteryProblem
from storagelab.studies.planning.metered import Metered
from storagelab.studies.planning.schedule import NO_FINE, Scheduler

WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]
BY_DAY = TimeOfUse([Period(0.16), Period(0.26, (7, 21), WORKDAYS)])
CELL = AgingModel.from_datasheet(cycles=6000, depth=0.8, calendar_years=15)
Case = tuple[Metered, Battery]


def _case(tariff: Tariff, load: Any, kwh: float, kw: float) -> Case:
    load = None if load is None else pd.Series(load.to_numpy(), load.index)
    return tariff.on(load), Battery(kwh, kw, 150, 0.9**0.5, 0.9**0.5)


def _example() -> Case:
    load = read_load(template() / "data/own/example_site.csv", "Load", "PV", tz="Europe/Berlin")
    return _case(Tariff(BY_DAY, 0.06, 12, 150), load, 160, 58)


def _substation(name: str, tariff: Tariff) -> Case:
    return _case(tariff, 2000 * shipped_series("substations")[name], 300, 150)


def _market() -> pd.Series:
    return shipped_series("prices_netherlands").loc["2021"].iloc[:, 0] / 1000


def _home(dynamic: bool) -> Case:
    use = shipped_series("households").household_b
    load = 0.5 * use / use.mean() - 6 * shipped_series("renewables").pv_1
    hours = pd.date_range(load.index[0], periods=8784, freq="h")
    spot = pd.Series(np.resize(_market().to_numpy(), len(hours)), hours)
    return _case(Tariff(1.2 * spot + 0.12, spot) if dynamic else Tariff(0.32, 0.07), load, 8, 4)


def fast_chargers(days: int = 365) -> pd.Series:
    """Made up: 20 kW, and 16 cars a day that come at random and draw 50 kW for 45 minutes."""
    time = pd.date_range("2021-01-01", periods=96 * days, freq="15min")
    busy = 1.1 + np.sin(2 * np.pi * (time.hour.to_numpy() - 8) / 24)
    cars = np.random.default_rng(0).poisson(0.15 * busy)
    return pd.Series(20 + 50 * np.convolve(cars, np.ones(3))[: len(time)], time)


def _household() -> Case:
    use = shipped_series("households").household_b
    return _case(Tariff(0.2, 0, 10), 0.5 * use / use.mean(), 5, 2.5)


EVENINGS = DemandCharge(14, Times((16, 21), WORKDAYS))
# The forecast's constants were chosen on the first two and on two other substations.
CASES: dict[str, Callable[[], Case]] = {
    "the example": _example,
    "an island, demand by month": lambda: _case(
        Tariff(0.2, 0, 15), shipped_series("island_ouessant").iloc[:, 0], 500, 250
    ),
    "shops, demand by month": lambda: _substation("mv_comm", Tariff(BY_DAY, 0, 15)),
    "a suburb, demand by time of use": lambda: _substation(
        "mv_semiurb", Tariff(BY_DAY, 0, 8, demand_charges=[EVENINGS])
    ),
    "a suburb, demand by year": lambda: _substation(
        "mv_semiurb", Tariff(BY_DAY, 0, demand_per_kw_year=150)
    ),
    "fast chargers, demand by month": lambda: _case(Tariff(0.2, 0, 18), fast_chargers(), 60, 30),
    "a home, demand by month": _household,
    "a home with PV, flat prices": lambda: _home(dynamic=False),
    "a home with PV, dynamic prices": lambda: _home(dynamic=True),
    "a merchant battery": lambda: _case(Tariff(_market(), _market()), None, 2000, 1000),
}


def _problem(case: Case) -> BatteryProblem:
    (load, rates, hours, _), battery = case
    return BatteryProblem(load, battery, NO_FINE, hours, None, CELL, rates)


def _saving(case: Case, power_kw: Floats) -> float:
    load, rates, hours, _ = case[0]
    return rates.bill(load, hours) - rates.bill(load + power_kw, hours)


def shares(case: Case) -> dict[str, float]:
    """The forecast's saving over that with foresight, and the same less its further aging."""
    real, best = Scheduler(case[0], CELL, "forecast").run(case[1], case[1].initial_soc)
    ceiling, lost = _saving(case, best.power_kw), real.total_cost - best.total_cost
    share = _saving(case, real.power_kw) / ceiling
    return {"forecast": share, "after aging": 1 - lost / ceiling, "ceiling": ceiling}


@compiled
def _rule(load: Floats, idle: Floats, month: Any, recent: Floats, limits: StepLimits) -> Floats:
    """Hold the meter under the `recent` level or the month's peak, and else take `idle` power."""
    power, soc, peak = np.zeros(len(load)), 0.5, 0.0
    for t in range(len(load)):
        peak = peak if t and month[t] == month[t - 1] else 0.0
        kw = min(idle[t], max(peak, recent[t]) - load[t], power_for(limits.high - soc, limits))
        power[t] = min(
            max(kw, power_for(limits.low - soc, limits), -limits.power_kw), limits.power_kw
        )
        soc += power[t] * (limits.gain if power[t] > 0 else limits.drain)
        peak = max(peak, load[t] + power[t])
    return power


def threshold_rule(case: Case) -> float:
    """The share of a rule whose best of 96 settings is chosen with hindsight.

    It shaves to the highest recent load less a margin, charges when energy is cheap, and empties
    itself from some hour of a dear day on.
    """
    (load, rates, hours, time), battery = case
    assert time is not None
    cheap, savings = rates.buy_per_kwh == rates.buy_per_kwh.min(), []
    for margin, days, hour in product(
        (0.4, 0.6, 0.8, 1, 1.2, 1.5), (3, 7, 14, 28), (16, 18, 19, 24)
    ):
        recent = pd.Series(load).rolling(round(24 * days / hours), 1).max().to_numpy()
        idle = np.where(cheap, np.inf, np.where(time.hour >= hour, -load, (-load).clip(0)))
        level = recent - margin * battery.power_kw
        savings.append(_saving(case, _rule(load, idle, rates.month, level, battery.limits(hours))))
    return max(savings) / shares(case)["ceiling"]


def run() -> Iterator[Result]:
    found = {name: shares(case()) for name, case in CASES.items()}
    for name, share in found.items():
        detail = f"of {share['ceiling']:,.0f}; {share['after aging']:.0%} after its further aging"
        target = 85 if name == "the example" else None
        yield Result(f"Saving on forecasts, {name}", 100 * share["forecast"], "%", detail, target)
    case, ours = _example(), found["the example"]
    peers = {"the best of 96 threshold rules": threshold_rule(case)}
    for name, choice in (("peak shaving", 0), ("retail rates", 4)):
        problem = _problem(case)
        power = sam_look_behind(problem, choice)
        follow(power, np.full(len(power) + 1, case[1].initial_soc), problem.limits)
        peers[f"SAM's look-behind, for {name}"] = _saving(case, power) / ours["ceiling"]
    for name, theirs in peers.items():
        lead = 100 * (ours["forecast"] - theirs)
        yield Result(f"The example, against {name}", lead, " points", f"it has {theirs:.0%}", 0)
