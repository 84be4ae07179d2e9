"""What the predictable profile costs and earns, after Costa (2015), chapter 6."""

from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, finite_array
from storagelab.core.errors import InputError
from storagelab.models.finance import levelised_cost_of_storage, present_value
from storagelab.studies.community.sizing import CommunityStorage, by_day


def commercial_size(needed: Any, prices: pd.Series) -> tuple[Floats, Floats]:
    """The smallest class that holds each size, and its price. `prices` is indexed by class.

    A size beyond the list takes as many of the largest class as fit, and a class for the rest.
    """
    sizes = finite_array("needed", needed, (0, 1))
    classes = finite_array("the classes", prices.sort_index().index)
    price = finite_array("prices", prices.sort_index())
    if np.any(sizes < 0) or not len(classes) or classes[0] <= 0:
        raise InputError("sizes must be zero or more, and there must be classes, all above zero")
    largest = np.maximum(np.ceil(sizes / classes[-1]) - 1, 0)
    rest = np.searchsorted(classes, sizes - largest * classes[-1])
    return largest * classes[-1] + classes[rest], largest * price[-1] + price[rest]


def imbalance_benefit(storage: CommunityStorage, up_per_mwh: Any, down_per_mwh: Any) -> float:
    """The energy released at the upward price plus the energy stored at the downward price."""
    up, down = by_day("up_per_mwh", up_per_mwh), by_day("down_per_mwh", down_per_mwh)
    charge = storage.charge_kwh
    if not up.shape == down.shape == charge.shape:
        raise InputError(
            f"the prices cover {len(up)} and {len(down)} days, but the battery {len(charge)}"
        )
    return float(np.sum(np.abs(charge) * np.where(charge > 0, down, up)) / 1000)


def appraise(
    investment: Any,
    benefit_per_year: Any,
    cycled_kwh_per_year: Any,
    life_years: int,
    discount_rate: float,
) -> pd.DataFrame:
    """Costa's sections 6.0.1 and 6.0.2, a row for each case.

    `benefit` is the sum of B / (1 + r)^i for i = 0 ... n, as printed, which is n + 1 payments.
    `levelised_benefit` (LB) and `levelised_investment` (LCI) are per kWh cycled in n years.
    `net_benefit` is LB - LCI, which the thesis calls "LCOE".
    """
    cost = levelised_cost_of_storage(investment, cycled_kwh_per_year, life_years, 0)
    yearly = finite_array("benefit_per_year", benefit_per_year, (0, 1))
    benefit = yearly * present_value(np.ones(life_years + 1), discount_rate)
    levelised = benefit / (life_years * np.asarray(cycled_kwh_per_year))
    columns = {
        "benefit": benefit,
        "levelised_benefit": levelised,
        "levelised_investment": cost,
        "net_benefit": levelised - cost,
    }
    index = cycled_kwh_per_year.index if isinstance(cycled_kwh_per_year, pd.Series) else None
    return pd.DataFrame({name: np.atleast_1d(values) for name, values in columns.items()}, index)
