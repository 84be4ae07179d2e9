"""A battery's limits and energy balance, Korjani (2019), equations (2.7)–(2.9)."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from storagelab.core.checks import Floats, check_number
from storagelab.core.errors import InputError
from storagelab.core.jit import compiled_in_place
from storagelab.core.steps import in_steps


class StepLimits(NamedTuple):
    """A battery over one step, as `Battery.limits` returns it for compiled code.

    Attributes
    ----------
    gain : float
        The state of charge won for each kW of charging, as a share.
    drain : float
        The state of charge lost for each kW of discharging, as a share.
    power_kw : float
        The highest power in or out, in kW.
    low, high : float
        The limits of the state of charge, as shares.

    References
    ----------
    Korjani (2019), PhD thesis, University of Cagliari, equations (2.7)–(2.9).

    Examples
    --------
    >>> from storagelab import Battery
    >>> Battery(100, 50, charge_efficiency=0.8, discharge_efficiency=0.5).limits(0.5)
    StepLimits(gain=0.004, drain=0.01, power_kw=50.0, low=0.1, high=0.9)
    """

    gain: float
    drain: float
    power_kw: float
    low: float
    high: float


@dataclass(frozen=True)
class Battery:
    r"""A battery, with its power :math:`P` measured on the grid's side. Charging is positive.

    .. math::

        \sigma_t = \sigma_{t-1}
        + \frac{\tau}{E} \left(\eta_c \max(P_t, 0) + \frac{\min(P_t, 0)}{\eta_d}\right)

    :math:`\sigma` is the state of charge, and :math:`\tau` the length of a step in hours.

    Parameters
    ----------
    energy_kwh : float
        :math:`E`: the nominal energy, in kWh.
    power_kw : float
        The highest power in or out, in kW.
    cost_per_kwh : float, default 1000
        The price that aging uses up, in money for each nominal kWh. At 0, wear is free.
    charge_efficiency, discharge_efficiency : float, default 0.95
        :math:`\eta_c` and :math:`\eta_d`, as shares. The round trip is their product.
    initial_soc : float, default 0.5
        The state of charge at the start, as a share of `energy_kwh`.
    min_soc, max_soc : float, default 0.1 and 0.9
        Its limits, as shares.

    Raises
    ------
    InputError
        If a size is not positive, a share is not from 0 to 1, or the start is outside the limits.

    References
    ----------
    Korjani (2019), PhD thesis, University of Cagliari, equations (2.7)–(2.9).

    Examples
    --------
    >>> Battery(100, 50).soc([20, -19]).round(2).tolist()
    [0.5, 0.69, 0.49]
    """

    energy_kwh: float
    power_kw: float
    cost_per_kwh: float = 1000
    charge_efficiency: float = 0.95
    discharge_efficiency: float = 0.95
    initial_soc: float = 0.5
    min_soc: float = 0.1
    max_soc: float = 0.9

    def __post_init__(self) -> None:
        check_number("energy_kwh", self.energy_kwh, above=0)
        check_number("power_kw", self.power_kw, above=0)
        check_number("cost_per_kwh", self.cost_per_kwh, at_least=0)
        check_number("charge_efficiency", self.charge_efficiency, above=0, at_most=1)
        check_number("discharge_efficiency", self.discharge_efficiency, above=0, at_most=1)
        check_number("min_soc", self.min_soc, at_least=0, at_most=1)
        check_number("max_soc", self.max_soc, above=self.min_soc, at_most=1)
        check_number("initial_soc", self.initial_soc, at_least=self.min_soc, at_most=self.max_soc)

    def limits(self, step_hours: float = 1.0) -> StepLimits:
        """(2.7)–(2.9) for steps of this length."""
        check_number("step_hours", step_hours, above=0)
        share = step_hours / self.energy_kwh
        return StepLimits(
            share * self.charge_efficiency,
            share / self.discharge_efficiency,
            float(self.power_kw),
            float(self.min_soc),
            float(self.max_soc),
        )

    def soc(self, power_kw: Any, step_hours: float | None = None) -> Floats:
        """The state of charge at the start and after each step. Refuses a schedule off limits.

        Steps last `step_hours`: by default those of a time index, or else one hour.
        """
        power, step_hours = in_steps("power_kw", power_kw, step_hours)
        limits = self.limits(step_hours)
        changes = power * np.where(power > 0, limits.gain, limits.drain)
        path = np.cumsum(np.append(float(self.initial_soc), changes))
        broken = (np.abs(power) > self.power_kw * (1 + 1e-9)) | (
            np.abs(path.clip(self.min_soc, self.max_soc) - path)[1:] > 1e-9
        )
        if broken.any():
            step = broken.argmax()
            raise InputError(
                f"step {step} breaks the battery's limits: {power[step]:g} kW, "
                f"to a state of charge of {path[step + 1]:.4f}"
            )
        return path.clip(self.min_soc, self.max_soc)


@compiled_in_place
def power_for(change: float, limits: StepLimits) -> float:
    """The power that changes the state of charge by `change` in one step."""
    return change / (limits.gain if change > 0 else limits.drain)


@compiled_in_place
def follow(power: Floats, soc: Floats, limits: StepLimits) -> None:
    """Cut `power` back to what the battery can do, and fill `soc` on from `soc[0]`."""
    for step in range(len(power)):
        kw = min(max(power[step], -limits.power_kw), limits.power_kw)
        level = soc[step] + kw * (limits.gain if kw > 0 else limits.drain)
        if not limits.low <= level <= limits.high:
            level = min(max(level, limits.low), limits.high)
            kw = power_for(level - soc[step], limits)
        power[step], soc[step + 1] = kw, level
