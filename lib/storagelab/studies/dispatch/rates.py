"""A tariff laid on the steps of one period: plain arrays, and the bill that they give."""

from dataclasses import dataclass

import numpy as np

from storagelab.core.checks import Floats, Ints


@dataclass(frozen=True, eq=False)
class Rates:
    """Prices for each step, and charges for each billing month.

    Attributes
    ----------
    buy_per_kwh, sell_per_kwh : ndarray
        For each step, in money per kWh.
    month : ndarray of int
        Each step's billing month, from 0.
    demand_per_kw, fixed : ndarray
        For each billing month, in money per kW of its peak and in money.
    export_limit_kw : float
        In kW; infinite for none.
    left_out : tuple of str
        The charges of the real tariff that are not among these.

    Examples
    --------
    >>> from storagelab import Tariff
    >>> rates = Tariff(0.3, 0.1).on([10, -10]).rates
    >>> rates.per_hour(np.array([10, -10]))
    array([ 3., -1.])
    """

    buy_per_kwh: Floats
    sell_per_kwh: Floats
    month: Ints
    demand_per_kw: Floats
    fixed: Floats
    export_limit_kw: float = np.inf
    left_out: tuple[str, ...] = ()

    @property
    def notes(self) -> list[str]:
        """What every result on these rates must say."""
        return [f"The tariff's {charge} is left out." for charge in self.left_out]

    @classmethod
    def free(cls, steps: int) -> "Rates":
        """No bill at all."""
        return cls(
            np.zeros(steps), np.zeros(steps), np.zeros(steps, np.int64), np.zeros(1), np.zeros(1)
        )

    def exported_kw(self, power_kw: Floats) -> Floats:
        """The surplus that the grid takes. The rest is curtailed."""
        return (-power_kw).clip(0, self.export_limit_kw)

    def per_hour(self, power_kw: Floats) -> Floats:
        """What energy costs for each hour of this power at the meter. Steps are the last axis."""
        return self.buy_per_kwh * power_kw.clip(0) - self.sell_per_kwh * self.exported_kw(power_kw)

    def peaks_kw(self, power_kw: Floats, first: int = 0) -> Floats:
        """Each month's highest import, among the steps from `first` on that `power_kw` holds."""
        peaks = np.zeros(len(self.demand_per_kw))
        np.maximum.at(peaks, self.month[first : first + len(power_kw)], power_kw)
        return peaks

    def by_month(self, power_kw: Floats, step_hours: float) -> dict[str, Floats]:
        """The parts of each month's bill. Income from sales is negative."""
        bought = self.buy_per_kwh * power_kw.clip(0) * step_hours
        sold = self.sell_per_kwh * self.exported_kw(power_kw) * step_hours
        return {
            "purchases": np.bincount(self.month, bought).astype(float),
            "sales": 0.0 - np.bincount(self.month, sold),
            "demand": self.demand_per_kw * self.peaks_kw(power_kw),
            "fixed": self.fixed,
        }

    def bill(self, power_kw: Floats, step_hours: float) -> float:
        """The whole bill."""
        return float(sum(part.sum() for part in self.by_month(power_kw, step_hours).values()))
