"""Voltage support by a battery's reactive power, Korjani (2019), equations (4.4)–(4.8)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from storagelab.checks import Floats, Ints, check_number
from storagelab.errors import InputError, SolveError
from storagelab.jit import compiled
from storagelab.models.plant import Plant
from storagelab.models.powerflow import power_flow
from storagelab.steps import fixed_steps

_SOLVED = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 5))  # shares of the reactive power on hand


@compiled
def best_levels(solved: Floats, mix: Floats, band: float, tie: float) -> Ints:
    """For each hour, the level that the ranked rules (4.6) prefer; the first one if several tie.

    `solved` is (points, hours, buses). The voltages at the levels are sums of the points' voltages
    with the weights `mix`, (points, levels).
    """
    (points, hours, buses), levels = solved.shape, mix.shape[1]
    chosen, off = np.zeros(hours, dtype=np.int64), np.empty(levels)
    outside, worst, total, squares = (
        np.empty(levels),
        np.empty(levels),
        np.empty(levels),
        np.empty(levels),
    )
    for hour in range(hours):
        outside[:], worst[:], total[:], squares[:] = 0.0, 0.0, 0.0, 0.0
        for bus in range(buses):
            off[:] = -1.0
            for point in range(points):
                voltage = solved[point, hour, bus]
                for k in range(levels):
                    off[k] += mix[point, k] * voltage
            for k in range(levels):
                size = abs(off[k])
                outside[k] += 1.0 if size > band else 0.0
                worst[k] = size if size > worst[k] else worst[k]
                total[k] += size
                squares[k] += size * size
        fewest, least, calmest = outside.min(), np.inf, np.inf
        for k in range(levels):
            if outside[k] == fewest:
                least = min(least, worst[k])
        for k in range(levels):
            variance = squares[k] / buses - (total[k] / buses) ** 2
            if outside[k] == fewest and worst[k] <= least + tie and variance < calmest:
                chosen[hour], calmest = k, variance
    return chosen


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
        level by interpolation. The level chosen is then solved itself.
        """
        power, place = fixed_steps("power_kw", power_kw), plant.feeder.position(bus, "the battery")
        if len(power) != len(plant.load_kw):
            raise InputError(f"power_kw has {len(power)} hours, not {len(plant.load_kw)}")
        if np.abs(power).max() > self.rating_kva * (1 + 1e-9):
            raise InputError(f"power_kw reaches {abs(power).max():g}, above rating_kva")
        on_hand = np.sqrt(np.maximum(self.rating_kva**2 - power**2, 0))
        net_kw, kvar = plant.net_kw, plant.load_kvar.copy()
        net_kw[:, place] += power

        def voltages(drawn_kvar: Floats) -> Floats:
            kvar[:, place] = plant.load_kvar[:, place] + drawn_kvar
            try:
                return power_flow(plant.feeder, net_kw, kvar, tolerance_pu=1e-7).voltage_pu
            except SolveError as error:
                raise SolveError(f"with {self.rating_kva:g} kVA at bus {bus}, {error}") from None

        levels = np.linspace(-1, 1, self.levels)
        basis = np.linalg.inv(np.vander(_SOLVED, increasing=True))
        mix = np.asarray(np.polynomial.polynomial.polyval(levels, basis), dtype=np.float64)
        solved = np.array([voltages(share * on_hand) for share in _SOLVED])
        drawn = on_hand * levels[best_levels(solved, mix, float(self.band_pu), float(self.tie_pu))]
        return drawn, voltages(drawn)

    def quality_by_bus(self, plant: Plant, power_kw: Any) -> pd.DataFrame:
        """`voltage_quality` with the battery at each bus but the substation."""
        buses = plant.feeder.buses[plant.feeder.parent >= 0]
        rows = [
            voltage_quality(self.operate(plant, bus, power_kw)[1], self.band_pu) for bus in buses
        ]
        return pd.DataFrame(rows, pd.Index(buses, name="bus"))


def voltage_quality(voltage_pu: Floats, band_pu: float = 0.05) -> dict[str, float]:
    """The interquartile spread Δq of all voltages, their extremes, and the share out of band."""
    low, first, third, high = np.quantile(voltage_pu, [0, 0.25, 0.75, 1])
    outside = float(np.mean(np.abs(voltage_pu - 1) > band_pu))
    return {"spread_pu": third - first, "low_pu": low, "high_pu": high, "outside": outside}
