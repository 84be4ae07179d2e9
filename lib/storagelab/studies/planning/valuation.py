"""What one size of battery is worth when it is run at the best price of wear.

A higher price gives a lower saving and a longer life. The two trade along a concave curve, whose
slope at each schedule is that schedule's price. So a few schedules tell the curve closely, and
where on it the net present value is highest. There is one curve when new, and one when worn out.

A controller on forecasts is no optimiser, and has no such curve. Its prices are tried on a ladder.
"""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats
from storagelab.models.aging import AgingModel
from storagelab.models.battery import Battery
from storagelab.studies.dispatch.problem import OverloadError
from storagelab.studies.planning.investment import (
    Investment,
    Service,
    Years,
    life_used_per_year,
    life_years,
)
from storagelab.studies.planning.metered import saving_per_year
from storagelab.studies.planning.schedule import Scheduler, TariffSchedule

SETTLED = 2e-4  # of the savings' present value: no schedule is run that promises less
SAME_PRICE, MOST_SCHEDULES = 0.01, 20
NEW, WORN = 0, 1
RUNG, MOST_RUNGS = 2.0, 4  # between the prices of wear that a controller is tried at
USUAL_SHARE = 0.65  # of a life's savings, that is left after upkeep and interest
Size = tuple[float, float]


class Year(NamedTuple):
    """A schedule's price of wear for each kWh, and its saving and share of the life in a year."""

    price: float
    saving: float
    used: float


def _curve(years: list[Year], energy_kwh: float, resting: float) -> Floats:
    """Rows of `Year` on parabolas that join these schedules at their slopes.

    An infinite price saves nothing, and uses the share of the life that `resting` does.
    """
    rows, s = [np.array(years)], np.linspace(0, 1, 26)[1:-1, None]
    for dear, cheap in pairwise([Year(np.inf, 0, resting), *sorted(years, reverse=True)]):
        first, last = np.array(dear[1:]), np.array(cheap[1:])
        saved, used = last - first
        if used > 1e-9 and cheap.price < (chord := saved / used / energy_kwh) < dear.price:
            back = used * (1 - (chord - cheap.price) / (dear.price - cheap.price))
            apex = last - back * np.array([cheap.price * energy_kwh, 1])  # where the tangents meet
            slope = (1 - s) * (apex - first) + s * (last - apex)
            points = (1 - s) ** 2 * first + 2 * s * (1 - s) * apex + s**2 * last
            rows.append(np.column_stack([slope[:, 0] / slope[:, 1] / energy_kwh, points]))
    return np.vstack(rows)


@lru_cache(maxsize=16)
def _present_values(aging: AgingModel, discount_rate: float, price_escalation: float) -> Floats:
    """Lives, and at each the present value of a saving of 1 when new, of 1 when worn, of upkeep."""
    lives = np.geomspace(0.01, life_years(aging, 0), 300)

    def worth(new: float, worn: float, upkeep: float) -> list[float]:
        terms = Investment(0, 0, 0, upkeep, discount_rate, price_escalation)
        years = (Years.of(Service(1, 1, new, worn, life), terms, aging) for life in lives)
        return [abs(one.present_values(discount_rate).sum()) for one in years]

    return np.array([lives, worth(1, 0, 0), worth(0, 1, 0), worth(0, 0, 1)])


class _Pair(NamedTuple):
    value: float
    new: Year
    worn: Year


def _best_pair(new: Floats, worn: Floats, upkeep: float, present_values: Floats) -> _Pair:
    """The best of the rows of `new`, with the best mix of two neighbouring rows of `worn`.

    A small change of the price can stop all trading. An old battery may then work hard on some days
    and rest on others, for instance so that use and time end its life together.
    """
    lives, of_new, of_worn, of_upkeep = present_values
    worn = worn[np.lexsort((-worn[:, 1], worn[:, 2]))]
    worn = worn[worn[:, 1] >= np.maximum.accumulate(worn[:, 1])]  # more wear must save more
    mixes = np.append(worn[:, 2], np.linspace(worn[0, 2], worn[-1, 2], 100))
    together = (2 / lives[-1] - new[:, 2:]).clip(worn[0, 2], worn[-1, 2])
    used = np.hstack([np.tile(mixes, (len(new), 1)), together])
    price, saving = (np.interp(used, worn[:, 2], worn[:, column]) for column in (0, 1))
    life = 2 / (new[:, 2:] + used).clip(2 / lives[-1])
    value = np.interp(life, lives, of_new) * new[:, 1:2]
    value += np.interp(life, lives, of_worn) * saving - np.interp(life, lives, of_upkeep) * upkeep
    at = np.unravel_index(value.argmax(), value.shape)
    return _Pair(value[at], Year(*new[at[0]]), Year(*(float(x[at]) for x in (price, saving, used))))


@dataclass(frozen=True, eq=False)
class Valuation:
    """Runs batteries that differ only in size. What one gives does not depend on any other.

    The search for the price of wear is made on `terms`. On others, it goes on from there.
    """

    scheduler: Scheduler
    like: Battery
    terms: Investment
    _years: dict[tuple, Year] = field(default_factory=dict)
    _services: dict[tuple, tuple[Service, float] | OverloadError] = field(default_factory=dict)

    @property
    def aging(self) -> AgingModel:
        return self.scheduler.aging

    @cached_property
    def with_foresight(self) -> "Valuation":
        """That of the same batteries, if all were known."""
        knowing = Scheduler(self.scheduler.metered, self.aging)
        sees_all = self.scheduler.control == "foresight" and self.scheduler.lookahead_hours is None
        return self if sees_all else Valuation(knowing, self.like, self.terms)

    def _battery(self, size: Size, price: float) -> Battery:
        return replace(self.like, energy_kwh=size[0], power_kw=size[1], cost_per_kwh=price)

    def schedule(self, size: Size, price: float) -> TariffSchedule:
        """The schedule at one price of wear, which ends with the charge that it began with."""
        return self.scheduler.schedule(self._battery(size, price), self.like.initial_soc)

    def year(self, size: Size, price: float) -> Year:
        """That schedule, scaled to a year."""
        if (key := (size, price)) not in self._years:
            metered, battery = self.scheduler.metered, self._battery(size, price)
            plan = self.scheduler.run(battery, battery.initial_soc, bound=False)[0]
            saving = saving_per_year(metered, plan.power_kw)
            scale = (
                (abs(plan.fine_cost) + price * size[0])
                * 8760
                / (len(plan.power_kw) * metered.step_hours)
            )
            used = life_used_per_year(plan.soc, self.aging, metered.step_hours)
            self._years[key] = Year(price, saving if abs(saving) > 1e-10 * scale else 0.0, used)
        return self._years[key]

    def _best(self, size: Size, terms: Investment, new: Floats, worn: Floats) -> _Pair:
        values = _present_values(self.aging, terms.discount_rate, terms.price_escalation)
        return _best_pair(new, worn, terms.upkeep_per_kwh_year * size[0], values)

    def _refine(self, sizes: list[Size], terms: Investment, years: list[list[Year]]) -> None:
        """Add schedules, when new and when worn, where the curves promise the most."""
        empty = np.full(25, self.like.min_soc)
        resting, size = life_used_per_year(empty, self.aging), sizes[0]
        for _ in range(MOST_SCHEDULES):
            curves = [_curve(years[age], sizes[age][0], resting) for age in (NEW, WORN)]
            hoped = self._best(size, terms, *curves)
            halfway = self._best(size, terms, np.array(years[NEW]), curves[WORN])
            reached = self._best(size, terms, *map(np.array, years))
            life = life_years(self.aging, reached.new.used, reached.worn.used)
            least = SETTLED * (reached.value + terms.upkeep_per_kwh_year * size[0] * life)
            leads = [
                (hoped.value - halfway.value, NEW, float(hoped.new.price)),
                (halfway.value - reached.value, WORN, float(halfway.worn.price)),
            ]
            leads = [
                (gain, age, price)
                for gain, age, price in leads
                if gain > least
                and all(abs(price - year.price) > SAME_PRICE * price for year in years[age])
            ]
            if not leads:
                return
            _, age, price = max(leads)
            years[age].append(self.year(sizes[age], price))

    def _on_the_curves(self, sizes: list[Size], terms: Investment) -> _Pair:
        years = [[self.year(one, 0.0)] for one in sizes]
        for each in dict.fromkeys((self.terms, terms)):
            self._refine(sizes, each, years)
        return self._best(sizes[NEW], terms, *map(np.array, years))

    def _in_a_window(self, sizes: list[Size], terms: Investment) -> _Pair:
        """An operator who sees only some hours ahead takes the prices of one who sees all."""
        knowing = self.with_foresight
        _, new, worn = knowing._on_the_curves(sizes, terms)
        prices = sorted(price for size, price in list(knowing._years) if size == sizes[WORN])
        below, above = bisect_right(prices, worn.price) - 1, bisect_left(prices, worn.price)
        later = [self.year(sizes[WORN], price) for price in prices[max(below, 0) : above + 1]]
        early = [self.year(sizes[NEW], new.price)]
        return self._best(sizes[NEW], terms, np.array(early), np.array(later))

    def _on_the_ladder(self, sizes: list[Size], terms: Investment) -> _Pair:
        """Free wear, then about the price of the life that wear costs, and on while that pays."""
        size, free = sizes[NEW], self.year(sizes[NEW], 0.0)
        life = life_years(self.aging, free.used)
        halfway = ((1 + terms.price_escalation) / (1 + terms.discount_rate)) ** (life / 2)
        share = max(1 - terms.upkeep_per_kwh_year * size[0] / (free.saving or 1), 0.25) * halfway
        # The rungs are the same on any terms, so that other terms find their schedules made.
        share = USUAL_SHARE * RUNG ** round(math.log(share / USUAL_SHARE, RUNG))
        price = share * free.saving * life / size[0]

        def value(year: Year) -> float:
            return self._best(size, terms, np.array([year]), np.array([year])).value

        best = free
        if price > 0 and life < life_years(self.aging, 0):
            best = max(free, first := self.year(size, price), key=value)
            factor = RUNG if best is first else 1 / RUNG
            for rung in range(1, MOST_RUNGS):
                if value(year := self.year(size, price * factor**rung)) <= value(best):
                    break
                best = year
        return _Pair(value(best), best, self.year(sizes[WORN], best.price))

    def _run(self, size: Size, terms: Investment) -> tuple[Service, float]:
        sizes = [size, ((1 - self.aging.end_of_life_fade) * size[0], size[1])]
        if self.scheduler.control == "forecast":
            _, new, worn = self._on_the_ladder(sizes, terms)
        elif self.scheduler.lookahead_hours is None:
            _, new, worn = self._on_the_curves(sizes, terms)
        else:
            _, new, worn = self._in_a_window(sizes, terms)
        life = life_years(self.aging, new.used, worn.used)
        return Service(*size, float(new.saving), float(worn.saving), life), float(new.price)

    def service(self, size: Size, terms: Investment) -> tuple[Service, float] | OverloadError:
        """What a size does over its life, and its price of wear when new.

        For a size that cannot keep the import limit, new or worn, it is the error that says when.
        """
        key = size, terms.discount_rate, terms.upkeep_per_kwh_year, terms.price_escalation
        if key not in self._services:
            try:
                self._services[key] = self._run(size, terms)
            except OverloadError as error:
                self._services[key] = error.with_traceback(None)
        return self._services[key]
