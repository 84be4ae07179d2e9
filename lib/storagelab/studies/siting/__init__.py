"""Voltage support by a battery's reactive power, Korjani (2019), equations (4.4)–(4.8)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_number, finite_array
from storagelab.core.errors import InputError, SolveError
from storagelab.core.steps import fixed_steps
from storagelab.models.plant import Plant
from storagelab.models.powerflow import tree_of
from storagelab.studies.siting.kernel import Rules, operate_hours


@dataclass(frozen=True)
class VoltageSupport:
    """A converter of `rating_kva` that gives what its active schedule leaves to reactive power.

    It chooses among `levels` even steps. The rules (4.6), in order: fewest buses more than
    `band_pu` from 1 pu; smallest worst deviation, where those within `tie_pu` tie; smallest
    standard deviation of the deviations.
    """

    rating_kva: float
    band_pu: float = 0.05
    tie_pu: float = 1e-4
    levels: int = 101

    def __post_init__(self) -> None:
        check_number("rating_kva", self.rating_kva, above=0)
        check_number("band_pu", self.band_pu, above=0)
        check_number("tie_pu", self.tie_pu, at_least=0)
        check_number("levels", self.levels, at_least=2)

    def operate(self, plant: Plant, bus: int, power_kw: Any) -> tuple[Floats, Floats]:
        """The reactive power drawn at `bus` in each hour, and the AC voltages (hours, buses).

        Voltages are smooth in the reactive power, so five AC power flows an hour give them at every
        level by interpolation, to a few millionths of a pu. The level chosen is then solved itself.
        """
        power, place = fixed_steps("power_kw", power_kw), plant.feeder.position(bus, "the battery")
        if len(power) != len(plant.load_kw):
            raise InputError(f"power_kw has {len(power)} hours, not {len(plant.load_kw)}")
        if np.abs(power).max() > self.rating_kva * (1 + 1e-9):
            raise InputError(f"power_kw reaches {abs(power).max():g}, above rating_kva")
        on_hand = np.sqrt(np.maximum(self.rating_kva**2 - power**2, 0))
        net_kw, feeder = np.ascontiguousarray(plant.net_kw, float), plant.feeder
        net_kw[:, place] += power
        loads = finite_array("load", net_kw, 2), finite_array("load_kvar", plant.load_kvar, 2)
        if not net_kw.shape == loads[1].shape == (len(power), len(feeder.buses)):
            raise InputError(f"the plant's series must all be (hours, {len(feeder.buses)} buses)")
        rules = Rules(int(self.levels), float(self.band_pu), float(self.tie_pu))
        drawn, voltage = np.empty(len(power)), np.empty(net_kw.shape)
        tree = tree_of(feeder)
        if (hour := operate_hours(tree, loads, int(place), on_hand, rules, drawn, voltage)) >= 0:
            raise SolveError(
                f"with {self.rating_kva:g} kVA at bus {bus}, the power flow of hour {hour} did not "
                f"converge: that is probably more than {feeder.name} can carry"
            )
        return drawn, voltage

    def quality_by_bus(self, plant: Plant, power_kw: Any) -> pd.DataFrame:
        """`voltage_quality` with the battery at each bus but the substation."""
        buses = plant.feeder.buses[plant.feeder.parent >= 0]
        rows = [
            voltage_quality(self.operate(plant, bus, power_kw)[1], self.band_pu) for bus in buses
        ]
        return pd.DataFrame(rows, pd.Index(buses, name="bus"))


def voltage_quality(voltage_pu: Floats, band_pu: float = 0.05) -> dict[str, float]:
    """The interquartile spread Δq of all voltages, their extremes, and the share out of band."""
    ranked = np.sort(voltage_pu, axis=None)  # quicker than the partition in np.quantile
    places = np.array([0, 0.25, 0.75, 1]) * (len(ranked) - 1)
    below, above = ranked[np.floor(places).astype(int)], ranked[np.ceil(places).astype(int)]
    low, first, third, high = below + places % 1 * (above - below)
    outside = float(np.mean(np.abs(voltage_pu - 1) > band_pu))
    return {"spread_pu": third - first, "low_pu": low, "high_pu": high, "outside": outside}
