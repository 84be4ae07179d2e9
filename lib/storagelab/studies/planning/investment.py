"""Whether a battery pays: its price against what it saves for as long as it lasts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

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

    .. math:: \text{NPV} = -I + \sum_k \frac{(1 + g)^{k - 1} S_k - U}{(1 + r)^k}

    The saving :math:`S_k` of year :math:`k` falls with the capacity, and ends with the battery's
    life; a last part of a year counts in part. Aging is paid for through :math:`I` and that life,
    and is not charged again. All is in today's money, so :math:`r` and :math:`g` are real rates.
    There is no tax and no residual value.

    Parameters
    ----------
    cost_per_kwh, cost_per_kw, fixed_cost : float
        The parts of the investment :math:`I`: per kWh, per kW, and for any size.
    upkeep_per_kwh_year : float
        :math:`U`, in money per kWh and year.
    discount_rate : float
        :math:`r`, a share a year: 0.07 for 7%.
    price_escalation : float
        :math:`g`: the share by which the tariff's prices rise in a year, beyond inflation.
    subsidy, subsidy_share : float
        A sum, and a share of the price, that are paid at the start. They lower :math:`I`, at most
        to zero.

    Raises
    ------
    InputError
        If a cost is negative, or a rate or share is given in percent.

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
    price_escalation: float = 0
    subsidy: float = 0
    subsidy_share: float = 0

    def __post_init__(self) -> None:
        for name in ("cost_per_kwh", "cost_per_kw", "fixed_cost", "upkeep_per_kwh_year", "subsidy"):
            check_number(name, getattr(self, name), at_least=0)
        rate = "discount_rate, a share such as 0.07 for 7%,"
        check_number(rate, self.discount_rate, at_least=0, at_most=0.9)
        rise = "price_escalation, a share such as 0.02 for 2% a year,"
        check_number(rise, self.price_escalation, at_least=-0.2, at_most=0.2)
        share = "subsidy_share, a share such as 0.3 for 30%,"
        check_number(share, self.subsidy_share, at_least=0, at_most=0.99)

    def price(self, energy_kwh: float, power_kw: float) -> float:
        """That of a battery of this size, before any subsidy."""
        return float(self.cost_per_kwh * energy_kwh + self.cost_per_kw * power_kw + self.fixed_cost)

    def subsidy_on(self, price: float) -> float:
        """The subsidy for a battery of this price."""
        return min(self.subsidy + self.subsidy_share * price, price)

    def break_even_price(self, worth: float) -> float:
        """The price at which a battery just pays, if its years are worth this much today."""
        return (worth + self.subsidy) / (1 - self.subsidy_share) if worth > 0 else worth

    def __str__(self) -> str:
        parts = [
            f"{self.cost_per_kwh:,.10g} a kWh, {self.cost_per_kw:,.10g} a kW and "
            f"{self.fixed_cost:,.10g} fixed",
            f"upkeep of {self.upkeep_per_kwh_year:,.10g} a kWh and year",
            f"interest of {100 * self.discount_rate:g}%",
        ]
        if self.price_escalation:
            parts.append(f"a tariff that changes by {100 * self.price_escalation:+g}% a year")
        if self.subsidy_share:
            parts.append(f"a subsidy of {100 * self.subsidy_share:g}%")
        if self.subsidy:
            parts.append(f"a subsidy of {self.subsidy:,.10g}")
        return "; ".join(parts)


class Years(NamedTuple):
    """A battery's years, of which the last may be a part. Money flows at the end of each."""

    ends: Floats
    capacity_kwh: Floats
    saving: Floats
    upkeep: Floats

    @classmethod
    def of(cls, service: Service, investment: Investment, aging: AgingModel) -> "Years":
        """The saving falls with the capacity, from that when new to that when worn."""
        energy_kwh, _, new, worn, life = service
        ends = np.minimum(np.arange(1, np.ceil(life) + 1), life)
        lengths = np.diff(ends, prepend=0)
        fade = aging.fade(aging.end_of_life_wear * (ends - lengths / 2) / life)
        at_todays_prices = new + (worn - new) * fade / aging.end_of_life_fade
        prices = (1 + investment.price_escalation) ** np.arange(len(ends))
        upkeep = investment.upkeep_per_kwh_year * energy_kwh
        saving = lengths * prices * at_todays_prices
        return cls(ends, energy_kwh * (1 - fade), saving, lengths * upkeep)

    def present_values(self, rate: float) -> Floats:
        """What each year's saving, less its upkeep, is worth today."""
        return (self.saving - self.upkeep) / (1 + rate) ** self.ends

    def rate_of_return(self, invested: float) -> float:
        """The highest interest at which they just repay what was `invested`; NaN if at none."""

        def value(rate: float) -> float:
            return float(self.present_values(rate).sum() - invested)

        rates = np.geomspace(1000, 0.1, 40) - 1
        first = next((place for place, rate in enumerate(rates) if value(rate) > 0), None)
        if first is None:
            return np.nan
        return float(brentq(value, rates[first], rates[first - 1])) if first else np.inf


def appraise(service: Service, investment: Investment, aging: AgingModel) -> dict[str, float]:
    """One size's row of the table that `size_battery` returns."""
    energy_kwh, power_kw, *_, life = service
    years, price = Years.of(service, investment, aging), investment.price(energy_kwh, power_kw)
    invested = price - investment.subsidy_on(price)
    today = years.present_values(investment.discount_rate)
    value = float(today.sum() - invested)
    margin = investment.break_even_price(float(today.sum())) - price
    return service._asdict() | {
        "investment": invested,
        "net_present_value": value,
        "profit_per_year": value * float(capital_recovery_factor(investment.discount_rate, life)),
        "payback_years": _years_to_repay(invested, years.present_values(0), years.ends),
        "discounted_payback_years": _years_to_repay(invested, today, years.ends),
        "break_even_per_kwh": investment.cost_per_kwh + margin / energy_kwh,
        "internal_rate_of_return": years.rate_of_return(invested),
    }


def cash_flows(service: Service, investment: Investment, aging: AgingModel) -> pd.DataFrame:
    """A row for the purchase, as year 0, and one for each year. What is paid out is negative."""
    years, price = Years.of(service, investment, aging), investment.price(*service[:2])
    purchase = np.append(1.0, np.zeros(len(years.ends)))
    money = {
        "price": -price * purchase,
        "subsidy": investment.subsidy_on(price) * purchase,
        "saving": np.append(0, years.saving),
        "upkeep": np.append(0, -years.upkeep),
    }
    table = pd.DataFrame(money).rename_axis("year") + 0.0
    table["cash_flow"] = table.sum(axis="columns")
    table.insert(0, "after_years", np.append(0, years.ends))
    table.insert(1, "capacity_kwh", np.append(service.energy_kwh, years.capacity_kwh))
    table["present_value"] = table.cash_flow / (1 + investment.discount_rate) ** table.after_years
    return table
