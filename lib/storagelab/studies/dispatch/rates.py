"""A tariff laid on the steps of one period: plain arrays, and the bill that they give."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats, Ints


class Peaks(NamedTuple):
    """Sets of steps, each of which is charged for its highest import.

    Monthly, yearly and time-of-use demand charges differ only in their sets.

    Attributes
    ----------
    of : ndarray of int, (rows, steps)
        The number of each step's set, or −1. Sets that follow each other in time share a row, and
        the first row has the billing months.
    billed_in : ndarray, (sets, months)
        The share of a set's charge on each month's bill.

    Examples
    --------
    >>> import numpy as np
    >>> Peaks.monthly(np.array([0, 0, 1])).of
    array([[0, 0, 1]])
    """

    of: Ints
    billed_in: Floats

    @classmethod
    def monthly(cls, month: Ints) -> "Peaks":
        """Each month's highest import."""
        return cls(month[None], np.eye(month[-1] + 1))

    def adding(self, sets: Sequence[Ints], billed_in: Sequence[Floats]) -> "Peaks":
        """These and further sets, each given by its rising steps, in as few rows as will do."""
        rows, free_from = list(self.of), [self.of.shape[1]] * len(self.of)
        for number in sorted(range(len(sets)), key=lambda number: sets[number][0]):
            steps = sets[number]
            row = next((n for n, first in enumerate(free_from) if first <= steps[0]), len(rows))
            if row == len(rows):
                rows.append(np.full(self.of.shape[1], -1))
                free_from.append(0)
            rows[row][steps], free_from[row] = len(self.billed_in) + number, steps[-1] + 1
        return Peaks(np.array(rows), np.vstack([self.billed_in, *billed_in]))


@dataclass(frozen=True, eq=False)
class Rates:
    """Prices for each step and for each peak, and the limits of the connection.

    Attributes
    ----------
    buy_per_kwh, sell_per_kwh : ndarray
        For each step, in money per kWh.
    month : ndarray of int
        Each step's billing month, from 0.
    demand_per_kw : ndarray
        For each peak, in money per kW. The billing months' own come first.
    fixed : ndarray
        For each billing month, in money.
    export_limit_kw, import_limit_kw : float
        In kW; infinite for none.
    left_out : tuple of str
        The charges of the real tariff that are not among these.
    peaks : Peaks, optional
        The steps of each peak. By default there is one for each month.
    grid_charging, battery_export : bool
        As in `Tariff`.
    curtails : ndarray of bool, optional
        The steps in which all surplus is curtailed.
    hour : ndarray of int, optional
        Each step's hour, from 0, if import and export within an hour cancel.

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
    peaks: Peaks | None = None
    import_limit_kw: float = np.inf
    grid_charging: bool = True
    battery_export: bool = True
    curtails: np.ndarray | bool = False
    hour: Ints | None = None

    @property
    def notes(self) -> list[str]:
        """What every result on these rates must say."""
        notes = [f"The tariff's {charge} is left out." for charge in self.left_out]
        if (self.sell_per_kwh < 0).any() and self.export_limit_kw > 0:
            fate = "curtailed" if np.any(self.curtails) else "sold at a loss, not curtailed"
            notes.append(f"At a negative price, surplus is {fate}.")
        return notes

    @classmethod
    def free(cls, steps: int) -> "Rates":
        """No bill at all."""
        return cls(
            np.zeros(steps), np.zeros(steps), np.zeros(steps, np.int64), np.zeros(1), np.zeros(1)
        )

    @cached_property
    def peak_sets(self) -> Peaks:
        """`peaks`, or their default."""
        return self.peaks or Peaks.monthly(self.month)

    @cached_property
    def charged(self) -> Ints:
        """The rows of `Peaks.of`, without the peaks that cost nothing."""
        of = np.where(self.demand_per_kw[self.peak_sets.of] > 0, self.peak_sets.of, -1)
        return of[(of >= 0).any(axis=1)]

    @cached_property
    def most_exported_kw(self) -> Floats:
        """What the grid takes in each step."""
        return np.where(self.curtails, 0.0, np.full(len(self.month), self.export_limit_kw))

    def battery_range_kw(self, load_kw: Floats) -> tuple[Floats, Floats]:
        """The battery's least and most power that the contract allows at each step's load."""
        exported = self.most_exported_kw if self.battery_export else 0
        highest = np.full(len(load_kw), np.inf) if self.grid_charging else (-load_kw).clip(0)
        return -(load_kw + exported).clip(0), np.minimum(highest, self.import_limit_kw - load_kw)

    def exported_kw(self, power_kw: Floats) -> Floats:
        """The surplus that the grid takes. The rest is curtailed."""
        return (-power_kw).clip(0, self.most_exported_kw)

    def per_hour(self, power_kw: Floats) -> Floats:
        """What energy costs for each hour of this power at the meter. Steps are the last axis."""
        return self.buy_per_kwh * power_kw.clip(0) - self.sell_per_kwh * self.exported_kw(power_kw)

    def peaks_kw(self, power_kw: Floats, first: int = 0) -> Floats:
        """Each peak's highest import, among the steps from `first` on that `power_kw` holds."""
        peaks = np.zeros(len(self.demand_per_kw) + 1)  # the last takes the steps of no peak
        for row in self.peak_sets.of:
            np.maximum.at(peaks, row[first : first + len(power_kw)], power_kw)
        return peaks[:-1]

    def ceilings_kw(self, peaks_kw: Floats, steps: slice) -> Floats:
        """The most that each of these steps may import without passing a peak that is charged."""
        return np.append(peaks_kw, np.inf)[self.charged[:, steps]].min(axis=0, initial=np.inf)

    def traded_kwh(self, power_kw: Floats, step_hours: float) -> tuple[Floats, Floats]:
        """What each step buys and sells."""
        return self.netted_kwh(power_kw, step_hours, self.hour)

    def netted_kwh(
        self, power_kw: Floats, hours: float, group: Ints | None
    ) -> tuple[Floats, Floats]:
        """The steps of a group share its net energy evenly."""
        net = (power_kw.clip(0) - self.exported_kw(power_kw)) * hours
        if group is not None:
            net = (np.bincount(group, net) / np.bincount(group))[group]
        return net.clip(0), (-net).clip(0)

    def by_month(self, power_kw: Floats, step_hours: float) -> dict[str, Floats]:
        """The parts of each month's bill. Income from sales is negative."""
        bought, sold = self.traded_kwh(power_kw, step_hours)
        return {
            "purchases": np.bincount(self.month, self.buy_per_kwh * bought).astype(float),
            "sales": 0.0 - np.bincount(self.month, self.sell_per_kwh * sold),
            "demand": (self.demand_per_kw * self.peaks_kw(power_kw)) @ self.peak_sets.billed_in,
            "fixed": self.fixed,
        }

    def bill(self, power_kw: Floats, step_hours: float) -> float:
        """The whole bill."""
        return float(sum(part.sum() for part in self.by_month(power_kw, step_hours).values()))
