"""Li-ion aging after Xu et al. (2018), priced as in Korjani (2019), equations (2.11)–(2.21).

"Wear" is the degradation function f_d. State of charge and depth are shares of the nominal energy.
"""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from storagelab.core.checks import Floats, Ints, check_number, check_type, elementwise
from storagelab.core.errors import InputError
from storagelab.core.jit import compiled, compiled_in_place
from storagelab.core.steps import in_steps, in_time_order
from storagelab.models.battery import Battery
from storagelab.models.rainflow import count_cycles, find_cycles


@dataclass(frozen=True)
class AgingModel:
    r"""How a Li-ion cell wears with time and with cycles. The defaults are Xu's LMO cell.

    .. math::

        f_d = \sum_\text{days} k_t\, t\, S_\sigma S_T + \sum_\text{cycles} S_\delta S_\sigma S_T,
        \qquad L = 1 - \alpha e^{-\beta f_d} - (1 - \alpha) e^{-f_d}

    :math:`f_d` is the wear, and :math:`L` the share of the capacity that is lost. The stresses are
    `depth_stress`, `soc_stress` and `temperature_stress`. For another cell, see `from_warranty`.

    Parameters
    ----------
    alpha_sei : float, default 0.0575
        :math:`\alpha`: the share of the capacity that the anode's film takes early in life.
    beta_sei : float, default 121
        :math:`\beta`: how many times faster that share fades than the rest.
    k_delta1, k_delta2, k_delta3 : float, default 1.4e5, -0.501, -1.23e5
        Pure numbers in :math:`S_\delta = 1 / (k_{\delta 1} \delta^{k_{\delta 2}} + k_{\delta 3})`.
    k_sigma : float, default 1.04
        A pure number in :math:`S_\sigma = e^{k_\sigma (\sigma - \sigma_\text{ref})}`.
    sigma_ref : float, default 0.5
        The state of charge whose stress is 1, as a share.
    k_temperature : float, default 0.0693
        Per kelvin, in :math:`S_T = e^{k_T (T - T_\text{ref}) T_\text{ref} / T}`.
    reference_kelvin : float, default 298.15
        The temperature whose stress is 1, in K.
    k_time_per_s : float, default 4.14e-10
        :math:`k_t`: the wear of one second at rest.
    cell_kelvin : float, default 298.15
        :math:`T`: the cell's constant temperature, in K.
    end_of_life_fade : float, default 0.2
        The share of the capacity whose loss ends the life.

    Raises
    ------
    InputError
        If a parameter is out of its range, such as a temperature in °C.

    References
    ----------
    Xu, Oudalov, Ulbig, Andersson and Kirschen (2018), "Modeling of lithium-ion battery degradation
    for cell life assessment", IEEE Transactions on Smart Grid 9(2).

    Korjani (2019), PhD thesis, University of Cagliari, equations (2.11)–(2.19).

    Examples
    --------
    >>> cell = AgingModel()
    >>> round(cell.end_of_life_wear, 4), round(cell.calendar_life_years(), 1)
    (0.1639, 12.6)
    """

    alpha_sei: float = 0.0575
    beta_sei: float = 121.0
    k_delta1: float = 1.40e5
    k_delta2: float = -0.501
    k_delta3: float = -1.23e5
    k_sigma: float = 1.04
    sigma_ref: float = 0.5
    k_temperature: float = 0.0693
    reference_kelvin: float = 298.15
    k_time_per_s: float = 4.14e-10
    cell_kelvin: float = 298.15
    end_of_life_fade: float = 0.2

    def __post_init__(self) -> None:
        for field in fields(self):
            check_number(field.name, getattr(self, field.name))
        for name in ("beta_sei", "k_delta1", "k_sigma", "k_time_per_s"):
            check_number(name, getattr(self, name), at_least=0)
        for name in ("cell_kelvin", "reference_kelvin"):
            check_number(name, getattr(self, name), at_least=200, at_most=400)
        check_number("alpha_sei", self.alpha_sei, at_least=0, at_most=0.5)
        check_number("end_of_life_fade", self.end_of_life_fade, above=0, at_most=0.5)
        check_number("k_delta2", self.k_delta2, at_least=-1, at_most=-0.01)
        check_number("k_delta1 + k_delta3", self.k_delta1 + self.k_delta3, above=0)

    @classmethod
    def from_datasheet(
        cls, cycles: float, depth: float, calendar_years: float, end_of_life_fade: float = 0.2
    ) -> "AgingModel":
        """Xu's model, scaled to a datasheet's cycle life and calendar life.

        Each life is that of one cause alone, at 25 °C and about half charge. How wear grows with
        depth and with the state of charge stays as in Xu's cell; docs/tariffs.md says how far
        that carries to other cells. A battery that is used suffers both, and dies before either:
        for a warranty's years and cycles, use `from_warranty`.

        Parameters
        ----------
        cycles : float
            Full cycles until the end of life.
        depth : float
            Their depth, as a share of the nominal energy: 0.8 for 80%.
        calendar_years : float
            Years until the end of life without any cycle.
        end_of_life_fade : float, default 0.2
            The share of capacity lost by then: 0.3 for a warranty of 70%.

        Returns
        -------
        AgingModel

        Raises
        ------
        InputError
            If a life is not positive, or a share is given in percent.

        Examples
        --------
        >>> cell = AgingModel.from_datasheet(6000, 0.8, 15)
        >>> round(cell.cycle_life(0.8)), round(cell.calendar_life_years(), 6)
        (6000, 15.0)
        """
        check_number("cycles", cycles, at_least=1)
        check_number("depth, a share of the energy,", depth, above=0, at_most=1)
        check_number("calendar_years", calendar_years, above=0)
        xu = cls(end_of_life_fade=end_of_life_fade)
        longer = cycles / xu.cycle_life(depth)
        return replace(
            xu,
            k_delta1=xu.k_delta1 * longer,
            k_delta3=xu.k_delta3 * longer,
            k_time_per_s=xu.k_time_per_s * xu.calendar_life_years() / calendar_years,
        )

    @classmethod
    def from_warranty(
        cls,
        years: float,
        cycles: float,
        depth: float,
        end_of_life_fade: float,
        *,
        calendar_years: float | None = None,
    ) -> "AgingModel":
        """Xu's model, scaled to reach a warranty's fade just when its years and cycles are used up.

        The cycles are spread over the years, at 25 °C and about half charge. A warranty does not
        say how much of the fade is due to time. By default time and cycles share it as they would
        in Xu's cell under that use, which gives time 55% at one cycle of 80% a day. The life at
        rest is `years` over that share.

        Parameters
        ----------
        years : float
            How long the warranty lasts.
        cycles : float
            The cycles that it allows in that time. For a limit on energy, divide that by the
            energy of one cycle.
        depth : float
            Their depth, as a share of the nominal energy: 0.8 for 80%.
        end_of_life_fade : float
            The share of capacity that may be lost by then: 0.3 for a warranty of 70%.
        calendar_years : float, optional
            Years until that fade without any cycle, if the maker states them. They set the share
            of time.

        Returns
        -------
        AgingModel

        Raises
        ------
        InputError
            If a life is not positive, a share is given in percent, or `calendar_years` are not
            more than `years`.

        Examples
        --------
        >>> cell = AgingModel.from_warranty(10, 6000, 0.8, 0.3)
        >>> round(cell.calendar_life_years(), 1), round(cell.cycle_life(0.8))
        (23.7, 10382)
        """
        check_number("years", years, above=0)
        check_number("cycles", cycles, at_least=1)
        check_number("depth, a share of the energy,", depth, above=0, at_most=1)
        fade = "end_of_life_fade, the share that is lost (0.3 for a warranty of 70%),"
        check_number(fade, end_of_life_fade, above=0, at_most=0.5)
        if calendar_years is None:
            xu = cls()
            calendar_years = years + cycles * xu.calendar_life_years() / xu.cycle_life(depth)
        check_number("calendar_years, the life at rest,", calendar_years, above=years)
        left_for_cycles = 1 - years / calendar_years
        return cls.from_datasheet(cycles / left_for_cycles, depth, calendar_years, end_of_life_fade)

    def cycle_life(self, depth: float) -> float:
        """How many cycles of this depth, about half charge, end the life if time does no harm."""
        check_number("depth", depth, above=0, at_most=1)
        return float(1 / (self._life_per_stress * self.depth_stress(depth) * self.soc_stress(0.5)))

    def calendar_life_years(self, soc: float = 0.5) -> float:
        """How many years of 365 days at rest, at this state of charge, end the life."""
        check_number("soc", soc, at_least=0, at_most=1)
        per_year = self._life_per_stress * self.k_time_per_s * 3600 * 8760 * self.soc_stress(soc)
        return float(1 / per_year) if per_year else math.inf

    def fade(self, wear: Any) -> Any:
        """Lost share of capacity, (2.11): L = 1 − α exp(−β f_d) − (1 − α) exp(−f_d)."""
        wear = elementwise("wear", wear)
        film = self.alpha_sei * np.exp(-self.beta_sei * wear)
        return 1 - film - (1 - self.alpha_sei) * np.exp(-wear)

    @cached_property
    def end_of_life_wear(self) -> float:
        """f_d*, the wear at which the fade reaches `end_of_life_fade`."""
        return brentq(lambda wear: self.fade(wear) - self.end_of_life_fade, 0, 50, xtol=1e-15)

    def depth_stress(self, depth: Any) -> Any:
        """(2.18): 1 / (k_δ1 δ^k_δ2 + k_δ3), in a form that gives 0 at depth 0."""
        power = np.power(elementwise("depth", depth), -self.k_delta2)
        return power / (self.k_delta1 + self.k_delta3 * power)

    def soc_stress(self, soc: Any) -> Any:
        """(2.15): exp(k_σ (σ − σ_ref))."""
        return np.exp(self.k_sigma * (elementwise("soc", soc) - self.sigma_ref))

    def temperature_stress(self, kelvin: Any) -> Any:
        """exp(k_T (T − T_ref) T_ref / T), Xu's form. (2.16) reverses its sign and its ratio."""
        kelvin, reference = elementwise("kelvin", kelvin), self.reference_kelvin
        return np.exp(self.k_temperature * (kelvin - reference) * reference / kelvin)

    @cached_property
    def _life_per_stress(self) -> float:
        return float(self.temperature_stress(self.cell_kelvin) / self.end_of_life_wear)

    def prices(self, battery: Battery, step_hours: float = 1.0) -> "WearPrices":
        """What compiled code needs to price this battery's wear, (2.20) and (2.21)."""
        if not (isinstance(step_hours, int | float) and 0 < step_hours < math.inf):
            check_number("step_hours", step_hours, above=0)
        check_type("battery", battery, Battery)
        per_stress = battery.energy_kwh * battery.cost_per_kwh * self._life_per_stress
        return WearPrices(
            per_stress,
            per_stress * self.k_time_per_s * 3600 * step_hours,
            float(max(1, round(24 / step_hours))),
            float(self.k_delta1),
            float(self.k_delta2),
            float(self.k_delta3),
            float(self.k_sigma),
            float(self.sigma_ref),
        )


class WearPrices(NamedTuple):
    r"""An `AgingModel` applied to one battery and step length, as `AgingModel.prices` returns it.

    .. math:: \text{a cycle's cost} = \text{per\_stress} \cdot S_\delta(\delta)\, S_\sigma(\sigma)

    Attributes
    ----------
    per_stress : float
        Money for a cycle whose stresses multiply to 1.
    per_step : float
        Money for one step at rest, at the reference state of charge.
    steps_per_day : float
        The steps over which calendar aging averages the state of charge.
    k_delta1, k_delta2, k_delta3, k_sigma, sigma_ref : float
        The model's own, which have no unit.

    References
    ----------
    Korjani (2019), PhD thesis, University of Cagliari, equations (2.20) and (2.21).

    Examples
    --------
    >>> from storagelab import AgingModel, Battery
    >>> round(AgingModel().prices(Battery(300, 300)).per_step, 2)
    2.73
    """

    per_stress: float
    per_step: float
    steps_per_day: float
    k_delta1: float
    k_delta2: float
    k_delta3: float
    k_sigma: float
    sigma_ref: float


XU: AgingModel = AgingModel()


@compiled_in_place
def calendar_cost(soc: Floats, prices: WearPrices) -> float:
    """(2.13), priced and summed over days, each at its mean state of charge."""
    steps, day, cost = len(soc) - 1, int(prices.steps_per_day), 0.0
    for first in range(0, steps, day):
        last = min(first + day, steps)
        area = (soc[first] + soc[last]) / 2
        for point in range(first + 1, last):
            area += soc[point]
        length = last - first
        cost += length * math.exp(prices.k_sigma * (area / length - prices.sigma_ref))
    return cost * prices.per_step


@compiled_in_place
def cycle_cost(a: float, b: float, prices: WearPrices) -> float:
    """(2.17), priced, for one full cycle between the states of charge `a` and `b`."""
    power = abs(a - b) ** -prices.k_delta2
    level = np.exp(prices.k_sigma * ((a + b) / 2 - prices.sigma_ref))
    return prices.per_stress * level * power / (prices.k_delta1 + prices.k_delta3 * power)


@compiled_in_place
def cycling_cost(soc: Floats, prices: WearPrices, scratch: Ints) -> float:
    """The cost of all rainflow cycles. `scratch` has four rows at least as long as `soc`."""
    cost = 0.0
    for k in range(find_cycles(soc, scratch)):
        cost += scratch[2, k] * cycle_cost(soc[scratch[0, k]], soc[scratch[1, k]], prices)
    return cost / 2


@compiled
def _both_costs(soc: Floats, prices: tuple[float, ...]) -> tuple[float, float, int]:
    """Calendar cost, cycling cost, and the first position outside 0 to 1 (or -1)."""
    for point in range(len(soc)):
        if not -1e-9 <= soc[point] <= 1 + 1e-9:
            return 0.0, 0.0, point
    named, scratch = WearPrices(*prices), np.empty((4, len(soc)), dtype=np.int64)
    return calendar_cost(soc, named), cycling_cost(soc, named, scratch), -1


@dataclass(frozen=True)
class AgingCost:
    """The share of the battery's price that a schedule uses up, as `aging_cost` returns it.

    Attributes
    ----------
    calendar : float
        What the passing of time costs, in the money of the battery's price.
    cycling : float
        What the rainflow cycles cost, in the same money.

    References
    ----------
    Korjani (2019), PhD thesis, University of Cagliari, equations (2.19)–(2.21).

    Examples
    --------
    >>> AgingCost(calendar=65.0, cycling=20.0).total
    85.0
    """

    calendar: float
    cycling: float

    @property
    def total(self) -> float:
        """(2.21)."""
        return self.calendar + self.cycling


def aging_cost(
    soc: Any, battery: Battery, *, step_hours: float | None = None, model: AgingModel = XU
) -> AgingCost:
    r"""Price a path of the state of charge by the share of the battery's life that it uses.

    .. math:: C_d = \frac{f_d}{f_d^*}\, C_B^*

    :math:`f_d` is the path's wear, :math:`f_d^*` the wear that ends the life, and :math:`C_B^*`
    the battery's price. Cycles are counted once, on the whole path.

    Parameters
    ----------
    soc : Series or array
        The state of charge at the start and after each step, as shares from 0 to 1.
    battery : Battery
        Its `energy_kwh` and `cost_per_kwh` give the price.
    step_hours : float, optional
        The length of a step, in hours. By default that of a time index, or else one hour.
    model : AgingModel, default Xu's LMO cell

    Returns
    -------
    AgingCost

    Raises
    ------
    InputError
        If a value is not a share from 0 to 1, or the steps of a time index are uneven.

    References
    ----------
    Korjani (2019), PhD thesis, University of Cagliari, equations (2.11)–(2.21).

    Examples
    --------
    Thirty idle days at half charge, of a battery that cost 300,000:

    >>> from storagelab import Battery
    >>> cost = aging_cost([0.5] * 721, Battery(300, 300, cost_per_kwh=1000))
    >>> round(cost.calendar), round(cost.cycling)
    (1964, 0)
    """
    check_type("model", model, AgingModel)
    path, step_hours = in_steps("soc", in_time_order("soc", soc)[0], step_hours)
    calendar, cycling, outside = _both_costs(path, tuple(model.prices(battery, step_hours)))
    if outside >= 0:
        raise InputError(f"soc[{outside}] is {path[outside]:g}, but must be a share from 0 to 1")
    return AgingCost(calendar, cycling)


def daily_aging_cost(
    soc: Any, battery: Battery, *, step_hours: float | None = None, model: AgingModel = XU
) -> pd.DataFrame:
    """Calendar and cycling cost of each day, with cycles counted once on the whole path.

    A cycle that spans several days is split in proportion to its time in each (section 2.4),
    measured between its two reversals. Which of two equal peaks a cycle ends at decides its days,
    so peaks that differ by rounding alone count as equal.
    """
    path, step_hours = in_steps("soc", in_time_order("soc", soc)[0], step_hours)
    aging_cost(path, battery, step_hours=step_hours, model=model)
    prices = model.prices(battery, step_hours)
    day, per_step = int(prices.steps_per_day), np.zeros(max(len(path) - 1, 0))
    cycles = count_cycles(path.round(9))
    for count, start, end in cycles[["count", "start", "end"]].itertuples(index=False):
        per_step[start:end] += count * cycle_cost(path[start], path[end], prices) / (end - start)
    firsts = range(0, len(per_step), day)
    return pd.DataFrame(
        {
            "calendar": [calendar_cost(path[first : first + day + 1], prices) for first in firsts],
            "cycling": [per_step[first : first + day].sum() for first in firsts],
        },
        index=pd.RangeIndex(1, len(firsts) + 1, name="day"),
    )
