"""A street of households, some of them with PV."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, Ints, check_number
from storagelab.core.errors import InputError
from storagelab.core.steps import fixed_steps
from storagelab.models.feeder import Feeder
from storagelab.models.powerflow import PowerFlow, power_flow
from storagelab.studies.community.sizing import QUARTERS, STEP_HOURS


def pv_energy_kwh(
    irradiance_w_per_m2: Any, area_m2: float, efficiency: float, tilt_factor: float
) -> Floats:
    """One system's energy in each quarter-hour: E = A H eta C (Costa 2015, section 5.1.3).

    H is the quarter-hour's irradiation on the horizontal, and C turns it to the panel's tilt.
    """
    irradiance = fixed_steps("irradiance_w_per_m2", irradiance_w_per_m2, STEP_HOURS)
    irradiation = irradiance * STEP_HOURS / 1000
    return area_m2 * np.maximum(irradiation, 0) * efficiency * tilt_factor


def household_loads(profiles: pd.DataFrame, homes: int, kwh_per_year: float) -> pd.DataFrame:
    """`homes` loads in kWh a quarter-hour, from a few profiles of any scale.

    Once all profiles are used, they return shifted by +1, -1, +2, ... weeks, which keeps the
    weekday and nearly the season.
    """
    check_number("kwh_per_year", kwh_per_year, above=0)
    scaled = (profiles / profiles.mean()).to_numpy() * kwh_per_year / (365 * QUARTERS)
    loads = {}
    for home in range(homes):
        turn, profile = divmod(home, scaled.shape[1])
        weeks = (turn + 1) // 2 * (1 if turn % 2 else -1)
        loads[home] = np.roll(scaled[:, profile], weeks * 7 * QUARTERS)
    return pd.DataFrame(loads, profiles.index)


def on_calendar(year: pd.Series | pd.DataFrame, time: pd.DatetimeIndex) -> Floats:
    """The values that one evenly stepped year has at the dates and times of day of `time`.

    29 February, if the year lacks it, repeats the 28th.
    """
    own = pd.DatetimeIndex(year.index)
    first = own[0]
    day = np.where((time.month == 2) & (time.day == 29) & (not first.is_leap_year), 28, time.day)
    dates = pd.to_datetime(pd.DataFrame({"year": first.year, "month": time.month, "day": day}))
    rows = np.asarray(
        (pd.DatetimeIndex(dates) + (time - time.normalize()) - first) // (own[1] - first)
    )
    if rows.min() < 0 or rows.max() >= len(own):
        raise InputError(f"a whole calendar year is needed, not {first} to {own[-1]}")
    return year.to_numpy()[rows]


@dataclass(frozen=True, eq=False, repr=False)
class Street:
    """A home at each loaded bus of `feeder`, at that bus's power factor.

    `load_kwh` is (quarter-hours, homes), `pv_kwh` is one system's yield, and homes get their PV
    in the order `pv_order`.
    """

    feeder: Feeder
    load_kwh: Floats
    pv_kwh: Floats
    pv_order: Ints

    def _roofs(self, systems: int) -> Ints:
        if not 0 <= systems <= len(self.pv_order):
            raise InputError(f"{systems} PV systems do not fit on {len(self.pv_order)} homes")
        return self.pv_order[:systems]

    def net_kwh(self, systems: int) -> Floats:
        """Consumption less generation in each quarter-hour, without the cable's losses."""
        return self.load_kwh.sum(axis=1) - len(self._roofs(systems)) * self.pv_kwh

    def flow(self, systems: int, battery_bus: int | None = None, charge_kwh: Any = 0) -> PowerFlow:
        """The AC power flow of every quarter-hour, with a battery if a bus is given."""
        homes = np.flatnonzero(self.feeder.p_kw > 0)
        p_kw = np.zeros((len(self.pv_kwh), len(self.feeder.buses)))
        p_kw[:, homes] = self.load_kwh / STEP_HOURS
        q_kvar = p_kw * self.feeder.q_kvar / np.where(self.feeder.p_kw > 0, self.feeder.p_kw, 1)
        p_kw[:, homes[self._roofs(systems)]] -= self.pv_kwh[:, np.newaxis] / STEP_HOURS
        if battery_bus is not None:
            p_kw[:, self.feeder.position(battery_bus)] += np.ravel(charge_kwh) / STEP_HOURS
        return power_flow(self.feeder, p_kw, q_kvar)

    def __repr__(self) -> str:
        return f"Street({len(self.pv_order)} homes, {len(self.pv_kwh) // QUARTERS} days)"
