"""The search for a battery's energy and power."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import joblib
import numpy as np

from storagelab.checks import check_number, check_type, finite_array
from storagelab.errors import InputError
from storagelab.models.aging import XU, AgingModel
from storagelab.models.battery import Battery
from storagelab.models.investment import (
    Investment,
    Service,
    appraise,
    life_used_per_year,
    life_years,
    worth_of_a_life,
)
from storagelab.models.tariff import HOURLY_PEAKS, Metered, Tariff
from storagelab.studies.planning.decision import CLOSE, BatterySizing, Size, short_period_note
from storagelab.studies.planning.schedule import TariffSchedule, operate

# The price of wear is tried again until it moves by less than this factor. The value of a battery
# is flat near the best price, so a rough one loses little.
SETTLED, MOST_PRICES = 1.3, 4
SPARED = 0.97  # a battery that uses less of its life than this could work harder
SHORTEST_HOURS, LONGEST_HOURS = 0.25, 16  # of energy over power
TRADING_KW = 1000  # where nothing else gives a scale
SMALLEST_SHARE, SMALLEST_KWH = 0.02, 1  # of the range of the net load, for an hour; and of any size
Year = tuple[TariffSchedule, float, float]


@dataclass(frozen=True)
class _Valuation:
    """Runs batteries that differ only in size, each for the greatest present value."""

    metered: Metered
    like: Battery
    aging: AgingModel
    discount_rate: float
    lookahead_hours: float | None

    def year(self, size: Size, wear_per_kwh: float, lookahead_hours: float | None = None) -> Year:
        """The schedule, its saving in a year, and the share of the life that a year uses up."""
        energy, power = size
        battery = replace(self.like, energy_kwh=energy, power_kw=power, cost_per_kwh=wear_per_kwh)
        plan = operate(battery, self.metered, battery.initial_soc, self.aging, lookahead_hours)
        hours = self.metered.step_hours
        used = life_used_per_year(plan.soc, self.aging, hours)
        per_year = 8760 / (len(plan.power_kw) * hours)
        noise = abs(plan.saving) <= 1e-10 * (abs(plan.bill) + wear_per_kwh * energy)
        return plan, 0.0 if noise else per_year * plan.saving, used

    def _value(self, service: Service) -> float:
        free = Investment(0, discount_rate=self.discount_rate)
        return appraise(service, free, self.aging)["net_present_value"]

    def priced(self, size: Size, wear_per_kwh: float) -> list[Year]:
        """Each `year` of a search for the price of wear from this one on, the best first."""
        (energy, power), tried, dearer = size, [], -np.inf
        low, high = 0.0, np.inf  # the prices that were found too low and too high
        for _ in range(MOST_PRICES):
            _, saving, used = year = self.year(size, wear_per_kwh)
            life = life_years(self.aging, used)
            value = self._value(Service(energy, power, saving, saving, life))
            tried.append((value, year))
            worth = worth_of_a_life(max(saving, 0), life, self.discount_rate) / energy
            if life * used < SPARED and wear_per_kwh:  # time ends the life, so wear is too dear
                if value <= (1 + CLOSE) * dearer:
                    break
                worth, dearer = min(worth, wear_per_kwh / SETTLED**1.5), value
            if wear_per_kwh / SETTLED <= worth <= wear_per_kwh * SETTLED:
                break
            low, high = (wear_per_kwh, high) if worth > wear_per_kwh else (low, wear_per_kwh)
            if high <= SETTLED * low:
                break
            wear_per_kwh = np.sqrt(low * high) if low and high < np.inf else worth
        return [year for _, year in sorted(tried, key=lambda one: -one[0])]

    def service(self, size: Size, wear_per_kwh: float) -> tuple[Service, TariffSchedule]:
        """What a size does over its life, and its schedule when new."""
        (energy, power), left = size, 1 - self.aging.end_of_life_fade
        new, ahead = self.priced(size, wear_per_kwh), self.lookahead_hours
        wear_per_kwh = new[0][0].battery.cost_per_kwh
        if ahead is not None:
            new = [self.year(size, wear_per_kwh, ahead)]
        worn: list[tuple[float, float]] = []
        for cheaper in range(MOST_PRICES):
            price = wear_per_kwh / SETTLED**cheaper
            worn.append(self.year((left * energy, power), price, ahead)[1:])
            shares = new[0][2], worn[-1][1]
            if not price or life_years(self.aging, *shares) * np.mean(shares) > 0.999:
                break  # use ends the life, and not time
            if cheaper and worn[-1][0] <= (1 + CLOSE) * worn[-2][0]:
                break
        # A small change of the price can stop all trading. An old battery may then work hard on
        # some days and rest on others, so that use and time end its life together.
        last, before = np.array(worn[-1]), np.array(worn[max(len(worn) - 2, 0)])
        mixes = np.linspace(last, before, 21 if len(worn) > 1 else 1).tolist()
        options = [
            (Service(energy, power, saving, later, life_years(self.aging, used, used_later)), plan)
            for plan, saving, used in new
            for later, used_later in mixes
        ]
        return max(options, key=lambda option: self._value(option[0]))


def _listed(name: str, sizes: Any) -> list[float] | None:
    if sizes is None:
        return None
    values = np.unique(finite_array(name, sizes, (0, 1)))
    if not len(values):
        raise InputError(f"{name} is empty")
    check_number(name, values[0], above=0)
    return values.tolist()


class _Ladder:
    """The values that one of the two sizes may take: those listed, or steps of √2 from a guess."""

    def __init__(self, listed: list[float] | None, least: float, guess: float, most: float) -> None:
        steps = np.arange(-int(2 * np.log2(guess / least)), int(2 * np.log2(most / guess)) + 1)
        rungs = [float(f"{guess * 2 ** (n / 2):.2g}") for n in steps]
        self.listed, self.values = listed is not None, listed or rungs
        self.first = listed[len(listed) // 2] if listed else rungs[-steps[0]]

    def around(self, value: float, stride: int) -> list[float]:
        place = self.values.index(value)
        places = {min(max(place + n, 0), len(self.values) - 1) for n in (-stride, 0, stride)}
        return self.values if self.listed else [self.values[n] for n in sorted(places)]


def _ladders(metered: Metered, energy_kwh: Any, power_kw: Any) -> tuple[_Ladder, _Ladder]:
    """Power goes up to twice the site's peak, since a connection is seldom larger."""
    energies, powers = _listed("energy_kwh", energy_kwh), _listed("power_kw", power_kw)
    load, limit = metered.net_load_kw, metered.rates.export_limit_kw
    if not (load.any() or powers or energies):
        powers = [limit if 0 < limit < np.inf else TRADING_KW]
    if powers or energies:
        kw = powers or [kwh / 2 for kwh in energies or []]
        least, guess, most = kw[0] / 8, kw[len(kw) // 2], 8 * kw[-1]
        return _Ladder(energies, 2 * least, 2 * guess, 2 * most), _Ladder(
            powers, least, guess, most
        )
    mean = np.abs(load).mean()
    swing = max(np.ptp(load), mean / 500) if np.ptp(load) else mean
    guess, most = min(swing / 2, max(mean / 2, swing / 8)), 2 * np.abs(load).max()
    least = max(SMALLEST_SHARE * swing, min(SMALLEST_KWH, 2 * guess))
    return _Ladder(None, least, 2 * guess, LONGEST_HOURS * most), _Ladder(
        None, least / 2, guess, most
    )


class _Search:
    """Climbs from size to size, and keeps each one that it has run."""

    def __init__(
        self, valuation: _Valuation, energies: _Ladder, powers: _Ladder, workers: int
    ) -> None:
        self.valuation, self.energies, self.powers = valuation, energies, powers
        first = energies.first, powers.first
        self.found = {first: valuation.service(first, 0.0)}
        self.threads = joblib.Parallel(workers or min(joblib.cpu_count(), 4), backend="threading")

    def sizing(self, terms: Investment, notes: Sequence[str] = ()) -> BatterySizing:
        services, plans = zip(*self.found.values(), strict=True)
        schedules = dict(zip(self.found, plans, strict=True))
        return BatterySizing(services, terms, self.valuation.aging, notes, schedules)

    def _leader(self, terms: Investment) -> Size:
        """The best size so far. While none would pay at any price, the best with free cells."""
        sizing = self.sizing(terms)
        row = (sizing if sizing.break_even_per_kwh > 0 else sizing.at(cost_per_kwh=0)).nearest
        return row.energy_kwh, row.power_kw

    def climb(self, terms: Investment, stride: int) -> None:
        """Run the leader's neighbours, `stride` rungs away, until none of them is new."""
        any_length = self.energies.listed and self.powers.listed
        while True:
            leader = self._leader(terms)
            service, plan = self.found[leader]
            near = self.energies.around(leader[0], stride), self.powers.around(leader[1], stride)
            new = [
                (energy, power)
                for energy, power in product(*near)
                if (energy, power) not in self.found
                and (any_length or SHORTEST_HOURS <= energy / power <= LONGEST_HOURS)
            ]
            if not new or (len(self.found) > 1 and service.saving_per_year <= 0):
                return
            run, price = joblib.delayed(self.valuation.service), plan.battery.cost_per_kwh
            self.found.update(zip(new, self.threads(run(size, price) for size in new), strict=True))


def _notes(metered: Metered, lookahead_hours: float | None) -> list[str]:
    notes = short_period_note(len(metered.net_load_kw) * metered.step_hours)
    if lookahead_hours is None:
        notes.append(
            "The schedules know all prices and loads in advance, so the value is a ceiling."
        )
    if not metered.net_load_kw.any():
        notes.append("Trading earns in proportion to the size, so your connection sets the power.")
    if metered.rates.demand_per_kw.any() and metered.step_hours > 0.5:
        notes.append(HOURLY_PEAKS)
    return notes


def size_battery(
    tariff: Tariff,
    net_load_kw: Any = None,
    *,
    cost_per_kwh: float = 400,
    cost_per_kw: float = 0,
    fixed_cost: float = 0,
    upkeep_per_kwh_year: float = 0,
    discount_rate: float = 0.07,
    aging: AgingModel = XU,
    round_trip_efficiency: float = 0.9,
    min_soc: float = 0.1,
    max_soc: float = 0.9,
    energy_kwh: Any = None,
    power_kw: Any = None,
    also_per_kwh: Any = None,
    lookahead_hours: float | None = None,
    step_hours: float | None = None,
    workers: int = 0,
) -> BatterySizing:
    r"""Find the energy and the power of the battery that pays best, or that none pays.

    .. math:: \max_{E,\,P}\; -I(E, P) + \sum_{k \le \text{life}} \frac{S_k - U}{(1 + r)^k}

    Each size is scheduled over the whole period, new and worn out, and ends with the charge that
    it began with. That gives its savings :math:`S_k` and its life. Wear is priced at what a longer
    life is worth, so the schedules do not depend on the battery's price, and `BatterySizing.at`
    gives the answer for another price at once.

    Parameters
    ----------
    tariff : Tariff
        A part of a month pays that part of its demand charge, since the period is scaled to a year.
    net_load_kw : Series or array, optional
        Load less generation, in kW, best for a whole year. None is trading alone.
    cost_per_kwh, cost_per_kw, fixed_cost : float, default 400, 0, 0
        The parts of the investment :math:`I`, in the tariff's money.
    upkeep_per_kwh_year : float, default 0
        The upkeep :math:`U`, in money per kWh and year.
    discount_rate : float, default 0.07
        The real interest :math:`r`, as a share a year.
    aging : AgingModel, default Xu's LMO cell
        See `AgingModel.from_datasheet`.
    round_trip_efficiency : float, default 0.9
        From the grid and back, as a share. Each way has its square root.
    min_soc, max_soc : float, default 0.1 and 0.9
        The usable range, as shares of the nominal energy.
    energy_kwh, power_kw : float or list of float, optional
        The sizes to try, each energy with each power. One that is not given is searched for, by
        doubling and halving, and then in steps of √2. Trading alone has the power of the export
        limit, or else 1,000 kW.
    also_per_kwh : list of float, optional
        Other values of `cost_per_kwh` whose best sizes are to be in the table, for `at`.
    lookahead_hours : float, optional
        How far ahead the operator sees, in hours. By default to the end.
    step_hours : float, optional
        The step of plain arrays, in hours.
    workers : int, default 0
        How many sizes run at once; 0 for one a core, up to four. It changes no result.

    Returns
    -------
    BatterySizing

    Raises
    ------
    InputError
        If the prices do not cover the load, or a size, cost or share is out of range.
    SolveError
        If a schedule cannot be solved.

    Examples
    --------
    A load of 10 kW, whose price is high for four hours of each day:

    >>> import numpy as np
    >>> from storagelab import Tariff
    >>> buy = np.tile([0.1] * 20 + [0.5] * 4, 7)
    >>> sizing = size_battery(Tariff(buy, 0), [10] * 168, energy_kwh=[25, 50, 100], power_kw=10)
    >>> float(sizing.best.energy_kwh), sizing.at(cost_per_kwh=2000).best
    (50.0, None)
    """
    check_type("tariff", tariff, Tariff)
    check_type("aging", aging, AgingModel)
    check_number("round_trip_efficiency, a share,", round_trip_efficiency, above=0, at_most=1)
    check_number("min_soc", min_soc)
    check_number("max_soc", max_soc)
    check_number("workers", workers, at_least=0)
    terms = Investment(cost_per_kwh, cost_per_kw, fixed_cost, upkeep_per_kwh_year, discount_rate)
    metered = tariff.on(net_load_kw, step_hours, prorate=True)
    each_way = round_trip_efficiency**0.5
    like = Battery(1, 1, 0, each_way, each_way, (min_soc + max_soc) / 2, min_soc, max_soc)
    valuation = _Valuation(metered, like, aging, discount_rate, lookahead_hours)
    others = [] if also_per_kwh is None else finite_array("also_per_kwh", also_per_kwh).tolist()
    search = _Search(valuation, *_ladders(metered, energy_kwh, power_kw), int(workers))
    search.climb(terms, 2)
    for price in others:
        search.climb(replace(terms, cost_per_kwh=price), 2)
    search.climb(terms, 1)
    return search.sizing(terms, _notes(metered, lookahead_hours))
