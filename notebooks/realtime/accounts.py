"""What each year of control cost, by month and in all."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from realtime.params import Section
from storagelab import Battery, Fine, Schedule
from storagelab.core.checks import Floats
from storagelab.models.aging import daily_aging_cost

OUTLOOKS = ["foresight", "forecast"]  # the thesis's "historical" and "predicted" power
PARTS = ["fines", "calendar aging", "cycling aging"]
TIE = 0.1  # points of profit: the search cannot tell sizes apart that come this close
Case = tuple[float, str, float]  # price, outlook and size


@dataclass(frozen=True, eq=False)
class Accounts:
    """The schedule of each case, and the year and the fine that it met."""

    p: Section
    runs: Mapping[Case, Schedule]
    deviation: Floats
    fine: Fine
    clock: pd.DatetimeIndex

    @property
    def cases(self) -> pd.MultiIndex:
        return pd.MultiIndex.from_tuples(self.runs, names=["price", "outlook", "kwh"])

    @property
    def shown(self) -> list[tuple[float, float]]:
        """The price and the size of the batteries that are drawn month by month."""
        return [(one.cost_per_kwh, one.energy_kwh) for one in self.p.shown]

    @property
    def scale(self) -> str:
        most = self.p.search.generations
        return f"up to {most} generations a window; the thesis has 100" if most < 100 else ""

    @property
    def no_battery(self) -> float:
        return self.fine(self.deviation).sum()

    def battery(self, case: Case) -> Battery:
        price, _, kwh = case
        return Battery(kwh, self.p.kw_per_kwh * kwh, price)

    def fines_by_month(self, power_kw: Floats | float = 0) -> pd.Series:
        fines = pd.Series(self.fine(self.deviation + power_kw))
        return fines.groupby(self.clock.month.rename("month")).sum()

    def by_month(self, case: Case) -> pd.DataFrame:
        aging = daily_aging_cost(self.runs[case].soc, self.battery(case))
        costs = aging.set_axis(PARTS[1:], axis=1).groupby(self.clock.month[::24]).sum()
        costs.insert(0, "fines", self.fines_by_month(self.runs[case].power_kw))
        return costs.rename_axis("month")

    @cached_property
    def monthly(self) -> pd.DataFrame:
        return pd.concat({case: self.by_month(case) for case in self.runs}, names=self.cases.names)

    @cached_property
    def yearly(self) -> pd.DataFrame:
        yearly = self.monthly.groupby(self.cases.names).sum().reindex(self.cases)
        yearly["total"] = yearly.sum(axis=1)
        yearly["profit"] = self.no_battery - yearly.total
        left_kw = [self.deviation + schedule.power_kw for schedule in self.runs.values()]
        return yearly.assign(deviation_mwh=np.abs(left_kw).sum(axis=1) / 1000)

    @property
    def profit(self) -> pd.DataFrame:
        """In % of the fines with no battery, with a column for each size."""
        return (100 * self.yearly.profit / self.no_battery).unstack("kwh").sort_index()

    @property
    def best_sizes(self) -> pd.DataFrame:
        """The sizes that tie for the most profit, by price and outlook."""
        tied = self.profit.apply(lambda row: row.index[row >= row.max() - TIE].tolist(), axis=1)
        return tied.unstack()

    def peak_kw(self, on_own_data: bool) -> float:
        """The deviation above which an hour counts as a peak."""
        return np.quantile(np.abs(self.deviation), 0.75) if on_own_data else 200
