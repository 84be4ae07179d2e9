"""A virtual power plant: loads and generators on a feeder, Korjani (2019), section 2.3."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import brentq

from storagelab.core.checks import Floats, finite_array
from storagelab.core.errors import InputError
from storagelab.core.steps import common_step, fixed_steps, timed_series
from storagelab.digits import dot
from storagelab.models.feeder import Feeder
from storagelab.models.powerflow import PowerFlow, power_flow

WEEK = 168
SHIFTS = range(-3, 4)  # whole weeks, so that weekdays match and the season nearly does


@dataclass(frozen=True, eq=False)
class Plant:
    """Hourly loads and generation on a feeder, each (hours, buses), from the time `start`."""

    feeder: Feeder
    load_kw: Floats
    load_kvar: Floats
    generation_kw: Floats
    start: datetime = datetime(2016, 1, 1)

    @property
    def net_kw(self) -> Floats:
        """Load minus generation."""
        return self.load_kw - self.generation_kw

    @cached_property
    def flow(self) -> PowerFlow:
        """The power flow with no battery."""
        return power_flow(self.feeder, self.net_kw, self.load_kvar)

    @property
    def target_kw(self) -> Floats:
        """The promised profile P*: each day's mean power at the substation."""
        day = np.arange(len(self.load_kw)) // 24
        return (np.bincount(day, self.flow.substation_kw) / np.bincount(day))[day]

    @property
    def deviation_kw(self) -> Floats:
        """Power at the substation, losses included, above the promised profile."""
        return self.flow.substation_kw - self.target_kw

    def flow_with(self, bus: int, power_kw: Floats, flows: bool = True) -> PowerFlow:
        """The power flow with a battery's schedule at one bus."""
        net_kw = self.net_kw
        net_kw[:, self.feeder.position(bus, "the battery")] += power_kw
        return power_flow(self.feeder, net_kw, self.load_kvar, flows=flows)

    def hours(self, first: int, count: int) -> "Plant":
        """A part of the period."""
        if not 0 <= first < first + count <= len(self.load_kw):
            raise InputError(
                f"hours {first} to {first + count} are asked for, "
                f"but the profiles have {len(self.load_kw)}"
            )
        series = (self.load_kw, self.load_kvar, self.generation_kw)
        kw, kvar, generation = (values[first : first + count] for values in series)
        return Plant(self.feeder, kw, kvar, generation, self.start + timedelta(hours=int(first)))

    def shuffled(self, rng: np.random.Generator) -> "Plant":
        """The same loads and generators, each moved to a random bus other than the substation."""
        loads, plants = np.tile(np.arange(len(self.feeder.buses)), (2, 1))
        for places in (loads, plants):
            places[self.feeder.order[1:]] = rng.permutation(self.feeder.order[1:])
        series = self.load_kw[:, loads], self.load_kvar[:, loads], self.generation_kw[:, plants]
        return Plant(self.feeder, *series, self.start)

    def scaled(self, factor: float) -> "Plant":
        """All loads and all generation times one factor."""
        names = ("load_kw", "load_kvar", "generation_kw")
        return replace(self, **{name: factor * getattr(self, name) for name in names})


def _nominal_kw(feeder: Feeder) -> float:
    if feeder.p_kw.sum() <= 0:
        raise InputError(f"{feeder.name} has no nominal load by which to spread a profile")
    return float(feeder.p_kw.sum())


def _assemble(feeder: Feeder, share: Floats, generators: Sequence[tuple[int, Floats]]) -> Plant:
    generation = np.zeros((len(share), len(feeder.buses)))
    for bus, output_kw in generators:
        output = fixed_steps(f"the output at bus {bus} (kW)", output_kw)
        if len(output) != len(share):
            raise InputError(f"the output at bus {bus} has {len(output)} hours, not {len(share)}")
        generation[:, feeder.position(bus, "a generator")] += output
    return Plant(feeder, share * feeder.p_kw, share * feeder.q_kvar, generation)


def build_plant(
    feeder: Feeder,
    households: Any,
    generators: Sequence[tuple[int, Floats]],
    homes_per_bus: int,
    rng: np.random.Generator,
) -> Plant:
    """Give each bus a random sum of household profiles, and add (bus, kW series) generators.

    `households` is (hours, profiles); shifts by whole weeks make more of them. Each bus keeps its
    power factor and its share of the load, and the feeder's load peaks at its nominal value.
    """
    profiles = finite_array("households", households, 2)
    if not np.all(profiles.mean(axis=0) > 0):
        raise InputError("every household profile must have a positive mean")
    pool = np.hstack([np.roll(profiles, WEEK * shift, axis=0) for shift in SHIFTS])
    chances = np.full(pool.shape[1], 1 / pool.shape[1])
    homes = rng.multinomial(homes_per_bus, chances, size=len(feeder.buses))
    pool /= pool.mean(axis=0)
    shape = np.column_stack([dot(pool[:, count > 0], count[count > 0]) for count in homes])
    shape *= _nominal_kw(feeder) / dot(shape, feeder.p_kw).max()
    return _assemble(feeder, shape, generators)


def metered_plant(
    feeder: Feeder, load_kw: Any, generators: Sequence[tuple[int, Floats]] = ()
) -> Plant:
    """Spread the feeder's whole hourly load over the buses as their nominal loads are spread."""
    share = fixed_steps("load_kw", load_kw)[:, None] / _nominal_kw(feeder)
    outputs = (timed_series(f"the output at bus {bus} (kW)", kw) for bus, kw in generators)
    common_step(timed_series("load_kw", load_kw), *outputs)
    return _assemble(feeder, share, generators)


def calibration(
    deviation_mwh: float,
    plant: Plant,
    deviation_kw: Callable[[Plant], Floats] = lambda plant: plant.deviation_kw,
) -> float:
    """The factor on `plant` at which its hourly `deviation_kw` adds up to that energy."""

    def excess(factor: float) -> float:
        return np.abs(deviation_kw(plant.scaled(factor))).sum() / 1000 - deviation_mwh

    guess = deviation_mwh / (excess(1.0) + deviation_mwh)
    return brentq(excess, guess / 1.3, guess * 1.3, rtol=1e-10)
