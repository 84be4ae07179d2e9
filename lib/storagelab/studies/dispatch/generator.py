"""A controllable generator, Korjani (2019), equations (2.4)–(2.6)."""

from dataclasses import dataclass

import numpy as np

from storagelab.core.checks import Floats, check_number
from storagelab.core.errors import InputError
from storagelab.core.jit import compiled


@dataclass(frozen=True)
class Generator:
    """A unit that is off or runs between `min_kw` and `max_kw`, at unity power factor.

    Ramps are per hour. Starting to `min_kw` and stopping from it are allowed even if the ramp is
    smaller; otherwise such a unit could never switch. Each start and each stop costs `switch_cost`.
    """

    min_kw: float
    max_kw: float
    ramp_up_kw: float
    ramp_down_kw: float
    cost_per_kwh: float
    switch_cost: float = 0.0
    initial_kw: float = 0.0

    def __post_init__(self) -> None:
        for name in ("min_kw", "ramp_up_kw", "ramp_down_kw", "cost_per_kwh", "switch_cost"):
            check_number(name, getattr(self, name), at_least=0)
        check_number("max_kw", self.max_kw, above=0, at_least=self.min_kw)
        check_number("initial_kw", self.initial_kw, at_least=0, at_most=self.max_kw)
        if 0 < self.initial_kw < self.min_kw:
            raise InputError(f"initial_kw must be 0 or at least min_kw, not {self.initial_kw:g}")

    @property
    def envelope(self) -> tuple[float, ...]:
        """The arguments of `ramp` after the output."""
        limits = self.initial_kw, self.min_kw, self.max_kw, self.ramp_up_kw, self.ramp_down_kw
        return tuple(map(float, limits))

    def cost(self, output_kw: Floats) -> Floats:
        """Fuel and switching cost of hourly schedules, which lie along the last axis."""
        switches = np.diff(output_kw > 0, prepend=self.initial_kw > 0).sum(axis=-1)
        return self.cost_per_kwh * output_kw.sum(axis=-1) + self.switch_cost * switches


@compiled
def ramp(output: Floats, last: float, least: float, most: float, up: float, down: float) -> None:
    """Move each hour's `output` to the nearest that the unit can reach."""
    for hour in range(len(output)):
        if output[hour] < least / 2 and last <= max(down, least):
            last = 0.0
        else:
            last = min(max(output[hour], least, last - down), most, max(last + up, least))
        output[hour] = last
