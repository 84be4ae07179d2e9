"""Whether a battery pays: its price against what it saves for as long as it lasts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats, check_number
from storagelab.models.aging import AgingModel, aging_cost
from storagelab.models.battery import Battery
from storagelab.models.finance import capital_recovery_factor

LONGEST_LIFE_YEARS = 50.0


class Service(NamedTuple):
    """What a battery of one size does over its life.

    Attributes
    ----------
    energy_kwh, power_kw : float
        Its size, in kWh and kW.
    saving_per_year, saving_when_worn : float
        In money a year, when it is new and at the end of its life.
    life_years : float
        The years until then.

    Examples
    --------
    >>> Service(100, 50, 9000, 7500, 12).life_years
    12
    """

    energy_kwh: float
    power_kw: float
    saving_per_year: float
    saving_when_worn: float
    life_years: float


def life_years(aging: AgingModel, *used_per_year: float) -> float:
    """The life of a battery that uses up, on average, these shares of it in a year.

    Resting near empty slows the model's aging, but no datasheet vouches for that. So the life ends
    with the calendar life at half charge at the latest.
    """
    longest = min(aging.calendar_life_years(), LONGEST_LIFE_YEARS)
    return 1 / max(float(np.mean(used_per_year)), 1 / longest)


def life_used_per_year(soc: Floats, aging: AgingModel, step_hours: float = 1.0) -> float:
    """The share of its life that a battery uses up in a year of running like this."""
    used = aging_cost(soc, Battery(1, 1, 1), step_hours=step_hours, model=aging).total
    return used * 8760 / ((len(soc) - 1) * step_hours)


def _years_to_repay(investment: float, flows: Floats, ends: Floats) -> float:
    """When the flows, each spread over its year, first add up to the investment; or never."""
    total = np.append(0, flows.cumsum())
    if not (repaid := total >= investment).any():
        return np.inf
    year = max(int(repaid.argmax()), 1)
    return float(
        np.interp(investment, total[year - 1 : year + 1], np.append(0, ends)[year - 1 :][:2])
    )


@dataclass(frozen=True)
class Investment:
    r"""What a battery costs to buy and to keep, and the interest on that money.

    .. math:: \text{NPV} = -I + \sum_k \frac{S_k - U}{(1 + r)^k}

    The saving :math:`S_k` of year :math:`k` falls with the capacity, and ends with the battery's
    life; a last part of a year counts in part. Aging is paid for through :math:`I` and that life,
    and is not charged again. Prices stay as they are, so the rate is a real one. There is no tax
    and no residual value.

    Parameters
    ----------
    cost_per_kwh, cost_per_kw, fixed_cost : float
        The parts of the investment :math:`I`: per kWh, per kW, and for any size.
    upkeep_per_kwh_year : float
        :math:`U`, in money per kWh and year.
    discount_rate : float
        :math:`r`, a share a year: 0.07 for 7%.

    Raises
    ------
    InputError
        If a cost is negative, or the rate is given in percent.

    Examples
    --------
    >>> Investment(cost_per_kwh=300, cost_per_kw=100).price(energy_kwh=10, power_kw=5)
    3500.0
    """

    cost_per_kwh: float = 400
    cost_per_kw: float = 0
    fixed_cost: float = 0
    upkeep_per_kwh_year: float = 0
    discount_rate: float = 0.07

    def __post_init__(self) -> None:
        for name in ("cost_per_kwh", "cost_per_kw", "fixed_cost", "upkeep_per_kwh_year"):
            check_number(name, getattr(self, name), at_least=0)
        rate = "discount_rate, a share such as 0.07 for 7%,"
        check_number(rate, self.discount_rate, at_least=0, at_most=0.9)

    def price(self, energy_kwh: float, power_kw: float) -> float:
        """The investment in a battery of this size."""
        return float(self.cost_per_kwh * energy_kwh + self.cost_per_kw * power_kw + self.fixed_cost)

    def __str__(self) -> str:
        return (
            f"{self.cost_per_kwh:,.10g} a kWh, {self.cost_per_kw:,.10g} a kW and "
            f"{self.fixed_cost:,.10g} "
            f"fixed; upkeep of {self.upkeep_per_kwh_year:,.10g} a kWh and year; interest of "
            f"{100 * self.discount_rate:g}%"
        )


def appraise(service: Service, investment: Investment, aging: AgingModel) -> dict[str, float]:
    """One size's row of the table that `size_battery` returns."""
    energy_kwh, power_kw, new, worn, life = service
    ends = np.minimum(np.arange(1, np.ceil(life) + 1), life)
    lengths = np.diff(ends, prepend=0)
    fade = aging.fade(aging.end_of_life_wear * (ends - lengths / 2) / life)
    savings = new + (worn - new) * fade / aging.end_of_life_fade
    flows = lengths * (savings - investment.upkeep_per_kwh_year * energy_kwh)
    today = flows / (1 + investment.discount_rate) ** ends
    price = investment.price(energy_kwh, power_kw)
    value = float(today.sum() - price)
    return service._asdict() | {
        "investment": price,
        "net_present_value": value,
        "profit_per_year": value * float(capital_recovery_factor(investment.discount_rate, life)),
        "payback_years": _years_to_repay(price, flows, ends),
        "discounted_payback_years": _years_to_repay(price, today, ends),
        "break_even_per_kwh": investment.cost_per_kwh + value / energy_kwh,
    }
