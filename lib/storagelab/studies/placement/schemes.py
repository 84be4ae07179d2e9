"""When the units charge and discharge: management schemes A, B and C (section 4.4)."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, Ints, finite_array
from storagelab.core.errors import InputError
from storagelab.models.feeder import Feeder
from storagelab.models.powerflow import power_flow

STEPS = 96  # in a day
HOUR = 4  # steps; a unit fills or empties in one hour


def one_day(name: str, values: Any) -> Floats:
    """`values`, if they are a day of quarter-hours."""
    day = finite_array(name, values)
    if len(day) != STEPS:
        raise InputError(f"{name} must hold a day's {STEPS} quarter-hours, not {len(day)}")
    return day


def _periods(above: np.ndarray) -> list[Ints]:
    """The steps of each unbroken stretch, on a day that wraps round at midnight."""
    starts = np.flatnonzero(above != np.roll(above, 1))
    ends = np.append(starts[1:], starts[:1] + STEPS)
    return [np.arange(start, end) % STEPS for start, end in zip(starts, ends, strict=True)]


def cycle_schedule(signal: Any) -> Ints:
    """+1 where a unit charges, -1 where it discharges and 0 where it waits.

    It charges in the lowest hour of each period below the signal's mean, and discharges in the
    highest hour of each period above. The day repeats, so the two alternate. A period shorter
    than an hour joins its neighbours, the shortest first. A flat signal gives no cycle.
    """
    day = one_day("signal", signal)
    above = day > day.mean()
    while (periods := _periods(above)) and len(shortest := min(periods, key=len)) < HOUR:
        above[shortest] = ~above[shortest]
    schedule = np.zeros(STEPS, dtype=np.int64)
    for period in periods:
        action = -1 if above[period[0]] else 1
        hours = np.lib.stride_tricks.sliding_window_view(period, HOUR)
        schedule[hours[np.argmin(action * day[hours].sum(axis=1))]] = action
    return schedule


@dataclass(frozen=True, eq=False)
class Scenario:
    """One day to plan for. `prototypes` names its parts, and `signal` decides the schedule."""

    scheme: str
    prototypes: str
    load_pu: Floats
    price_per_mwh: Floats
    signal: Floats

    def __post_init__(self) -> None:
        for name in ("load_pu", "price_per_mwh", "signal"):
            object.__setattr__(self, name, one_day(name, getattr(self, name)))

    @property
    def schedule(self) -> Ints:
        """See `cycle_schedule`."""
        return cycle_schedule(self.signal)

    def __repr__(self) -> str:
        cycles = np.count_nonzero(self.schedule) // (2 * HOUR)
        return f"Scenario({self.scheme}, {self.prototypes}: {cycles} cycle(s))"


def build_scenarios(
    feeder: Feeder, prices: Floats, loads: Floats, winds: Floats, mean_price: Floats
) -> dict[int, Scenario]:
    """Every pairing of prototypes (rows) under each scheme, numbered from 1.

    A follows the price, B the feeder's losses, and C the load less the wind. C has no price
    prototype and buys at `mean_price`. The order is the one that the paper's Tables 7 and 8
    imply: the load changes slowest under A and C, and fastest under B.
    """
    dp, ld, re = (
        {f"{prefix}{n}": day for n, day in enumerate(days, start=1)}
        for prefix, days in (("DP", prices), ("LD", loads), ("RE", winds))
    )
    loss = {
        name: power_flow(feeder, np.outer(day, feeder.p_kw), np.outer(day, feeder.q_kvar)).loss_kw
        for name, day in ld.items()
    }
    listed = [Scenario("A", f"{a} {b}", ld[a], dp[b], dp[b]) for a, b in product(ld, dp)]
    listed += [Scenario("B", f"{a} {b}", ld[a], dp[b], loss[a]) for b, a in product(dp, ld)]
    listed += [
        Scenario("C", f"{a} {b}", ld[a], mean_price, ld[a] - re[b]) for a, b in product(ld, re)
    ]
    return dict(enumerate(listed, start=1))
