"""The feeder's limits, Korjani (2019), equations (2.1)–(2.3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, check_number, finite_array
from storagelab.core.errors import InputError
from storagelab.models.plant import Plant
from storagelab.models.powerflow import PowerFlow, power_flow


@dataclass(frozen=True)
class NetworkLimits:
    """Limits on voltage, angle and apparent power. `rating_kva` is one number, or one a branch."""

    min_pu: float = 0.95
    max_pu: float = 1.05
    min_angle_deg: float = -180.0
    max_angle_deg: float = 180.0
    rating_kva: Any = None

    def __post_init__(self) -> None:
        check_number("min_pu", self.min_pu, at_least=0)
        check_number("max_pu", self.max_pu, above=self.min_pu)
        check_number("min_angle_deg", self.min_angle_deg, at_most=0)
        check_number("max_angle_deg", self.max_angle_deg, at_least=0)
        if self.rating_kva is not None:
            check_number(
                "rating_kva", finite_array("rating_kva", self.rating_kva, (0, 1)).min(), above=0
            )

    @property
    def need_flows(self) -> bool:
        """Whether any limit is on an angle or a branch."""
        return self.min_angle_deg > -180 or self.max_angle_deg < 180 or self.rating_kva is not None

    def excess(self, flow: PowerFlow) -> Floats:
        """How far each case is outside the limits, in pu, radians and shares of a rating."""

        def outside(values: Floats, low: float, high: float) -> Floats:
            return np.abs(values - values.clip(low, high)).sum(axis=1)

        total = outside(flow.voltage_pu, self.min_pu, self.max_pu)
        if self.min_angle_deg > -180 or self.max_angle_deg < 180:
            total += np.radians(outside(flow.angle_deg, self.min_angle_deg, self.max_angle_deg))
        if self.rating_kva is not None:
            branches = len(flow.feeder.from_bus)
            if np.size(self.rating_kva) not in (1, branches):
                raise InputError(f"rating_kva must be one number, or {branches}: one a branch")
            total += outside(flow.flow_kva / np.asarray(self.rating_kva), 0, 1)
        return total


@dataclass(frozen=True, eq=False)
class Network:
    """Where the units are: `buses` has the batteries' bus numbers, then the generators'."""

    plant: Plant
    buses: Sequence[int]
    limits: NetworkLimits

    def flow(self, drawn_kw: Floats, flows: bool = True) -> PowerFlow:
        """The power flow of (candidates, units, hours), with the cases candidate by candidate."""
        plant = self.plant
        net_kw = np.tile(plant.net_kw, (len(drawn_kw), 1))
        for unit, bus in enumerate(self.buses):
            net_kw[:, plant.feeder.position(bus, "a unit")] += drawn_kw[:, unit].ravel()
        load_kvar = np.tile(plant.load_kvar, (len(drawn_kw), 1))
        return power_flow(plant.feeder, net_kw, load_kvar, flows=flows)
