"""The street of notebook 08, from the user's files or the stand-ins."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from community.params import Section
from community.street import household_loads, on_calendar
from storagelab import Feeder, read_feeder
from storagelab.core.checks import Floats
from storagelab.core.workspace import own_path
from storagelab.inputs.own import own_series, shared_days
from storagelab.inputs.shipped import derived_series, shipped_series
from storagelab.report.results import Report


@dataclass(frozen=True, eq=False)
class Inputs:
    """The feeder, and each series in the quarter-hours of `dates`, under its key in `own`."""

    p: Section
    feeder: Feeder
    data: dict[str, Floats]
    dates: pd.DatetimeIndex

    @property
    def homes(self) -> int:
        return self.data["load"].shape[1]

    @property
    def per_year(self) -> float:
        """What turns a sum over `dates` into that of a year."""
        return 365 / len(self.dates)

    @property
    def season(self) -> np.ndarray:
        return np.array(["winter", "spring", "summer", "autumn"])[self.dates.month % 12 // 3]

    @property
    def place(self) -> dict[str, str]:
        """Where each setting's sun shines."""
        return {
            "dutch": "your town" if self.p.own.irradiance else "Aachen",
            "italian": "your second town" if self.p.own.second_irradiance else "Rome",
        }

    @property
    def scale(self) -> str:
        return f"one day in {self.p.every_nth_day}" if self.p.every_nth_day > 1 else ""


def read_inputs(p: Section) -> Inputs:
    feeder = read_feeder(
        own_path(p.own.feeder, "community.own.feeder") if p.own.feeder else "community19"
    )
    homes = int(np.count_nonzero(feeder.p_kw > 0))
    balancing = shipped_series("prices_balancing")
    stand_ins = {
        "load": ("kWh", household_loads(shipped_series("households"), homes, p.home_kwh_per_year)),
        "irradiance": ("W/m2", derived_series("irradiance_aachen").ghi_w_per_m2),
        "second_irradiance": ("W/m2", derived_series("irradiance_rome").ghi_w_per_m2),
        **{
            f"{k}_price": ("per MWh", balancing[f"{k}_eur_per_mwh"])
            for k in ("up", "down", "day_ahead")
        },
    }
    yours = {
        key: own_series(source, f"community.own.{key}", unit, "15min", 365)
        for key, (unit, _) in stand_ins.items()
        if (source := getattr(p.own, key))
    }
    if yours:
        shared = shared_days(yours, 365)  # which lays a typical year on the others' dates
        time = shared.index
    else:
        time = stand_ins["irradiance"][1].index
    time = time[np.arange(len(time)) // 96 % p.every_nth_day == 0]
    data = {
        key: shared[key].loc[time].to_numpy() if key in yours else on_calendar(year, time)
        for key, (_, year) in stand_ins.items()
    }
    if "load" in yours:
        data["load"] = np.outer(data["load"], np.full(homes, 1 / homes))
    return Inputs(p, feeder, data, time[::96])


def assumptions(report: Report, p: Section) -> None:
    report.assumptions(
        {
            "Homes": "Your load, shared equally."
            if p.own.load
            else f"SimBench households of {p.home_kwh_per_year:,.0f} kWh a year each.",
            "Cable": "Your feeder."
            if p.own.feeder
            else "A 400 V chain of 30 m spans, 0.32 + j0.08 Ω/km; power factor 0.95.",
            "Transformer and phases": "Not modelled: balanced loads, and 1 pu at the coupling "
            "point.",
            "Overvoltage": f"Above {p.max_voltage_pu:g} pu.",
            "Cable losses": "Left out of the promise.",
            "Tilt factor": (
                f"{p.pv.tilt_factor:g} in both settings; the thesis gives one value for two tilts."
            ),
            "Imbalance prices": (
                "Upward for energy released, downward for energy stored; the same in both settings."
            ),
            "Levelised benefit": "That of Li-ion's life, for both technologies.",
            "Energy cycled": "Stored plus released.",
            "The two days": "Those of median need in June to August and December to February.",
            "Sizes beyond the price list": "The largest class, and another for the rest.",
            "The first forecasts": "The year wraps round, so they come from its last days.",
        }
    )
