"""The periods of a database rate: their tiers, and their schedules by month and hour."""

import json
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from storagelab.core.checks import Ints, check_number
from storagelab.core.errors import InputError
from storagelab.studies.planning.time_of_use import WEEKDAYS, Period, Tiers, TimeOfUse, Times

TIER_FIELDS = "rate", "adj", "sell", "min", "max", "unit"
NO_LIMIT = 1e30  # SAM writes 1e38 for a tier without an end
DIGITS = 10  # so that 0.1 + 0.2 is the same price as 0.3


def number(name: str, value: Any, **limits: float) -> float:
    """A number, which some files write as text."""
    if isinstance(value, str):
        try:
            value = float(value)
        except ValueError:
            raise InputError(f"{name} must be a number, not {value!r}") from None
    check_number(name, value, **limits)
    return float(value)


class Prices(NamedTuple):
    """The price of a period's first tier, and where each further one begins, with its price."""

    first: float
    tiers: Tiers = ()
    unit: str = "kWh"

    def converted(self, starts: float = 1, prices: float = 1, added: float = 0) -> "Prices":
        """With the starts and the prices multiplied, and something added to each price."""
        tiers = tuple(
            (x * starts, round(price * prices + added, DIGITS)) for x, price in self.tiers
        )
        return Prices(round(self.first * prices + added, DIGITS), tiers, self.unit)


def _price(tier: Mapping[str, Any]) -> float:
    if all(tier.get(key) in (None, "") for key in ("rate", "adj")):
        raise InputError(
            f"it has no `rate`, but {json.dumps(tier, default=str)}. Write the price as `rate`, in "
            "small letters, even if it is 0."
        )
    return round(sum(number(key, tier.get(key) or 0) for key in ("rate", "adj")), DIGITS)


def prices_of(tiers: list[Mapping[str, Any]], unit: str) -> Prices:
    """A period's prices. `unit` is that of a `max` that states none. The last tier has no end."""
    prices = [_price(tier) for tier in tiers]
    if len(set(prices)) == 1:
        return Prices(prices[0])
    units = dict.fromkeys(str(tier.get("unit") or unit) for tier in tiers[:-1])
    if len(units) > 1:
        raise InputError(f"its tiers mix {' and '.join(units)}, which is not modelled")
    ends = [number("the `max` of each tier but the last", x.get("max")) for x in tiers[:-1]]
    starts = [0, *ends]
    if starts != sorted(starts):
        raise InputError(f"the `max` of its tiers must rise, but they are {ends}")
    # Of tiers that begin at the same place, all but the last hold nothing.
    price_from = {x: price for x, price in zip(starts, prices, strict=True) if x < NO_LIMIT}
    return Prices(price_from.pop(0), tuple(price_from.items()), next(iter(units)))


def period_numbers(name: str, given: Any, periods: int, shape: tuple[int, ...]) -> Ints:
    """A schedule, which names one of the periods in each of its cells."""
    cells = np.array(given, dtype=object)
    if cells.shape != shape or not all(n in range(periods) for n in cells.flat):
        size = " by ".join(map(str, shape))
        raise InputError(f"{name} must hold {size} numbers of periods, 0 to {periods - 1}")
    return cells.astype(np.int64)


def _spans(hours: np.ndarray) -> list[tuple[int, int]]:
    """When each run of these hours of a day begins and ends. One may wrap round midnight."""
    runs = [list(run) for held, run in groupby(range(24), key=hours.__getitem__) if held]
    spans = [(run[0], run[-1] + 1) for run in runs]
    if len(spans) > 1 and hours[0] and hours[-1]:
        return [*spans[1:-1], (spans[-1][0], spans[0][1])]
    return spans


def times_of(held: np.ndarray) -> Iterator[Times]:
    """Few `Times` that make up a table by month, weekday or weekend, and hour."""
    months: dict[Any, list[int]] = {}
    for month, table in enumerate(held, 1):
        week, weekend = map(_spans, table)
        for span in dict.fromkeys(week + weekend):
            days = WEEKDAYS[0 if span in week else 5 : 7 if span in weekend else 5]
            months.setdefault((span, days), []).append(month)
    return (Times(span, days, listed) for (span, days), listed in months.items())


def time_of_use(schedule: Ints, by_month: list[dict[int, Prices]]) -> TimeOfUse:
    """Each month's commonest prices for all of it, and the others laid over them."""
    places: dict[Prices, int] = {}
    table = np.zeros_like(schedule)
    for month, periods in enumerate(by_month):
        for period, prices in periods.items():
            table[month][schedule[month] == period] = places.setdefault(prices, len(places))
    commonest = np.array([np.bincount(month.ravel()).argmax() for month in table])
    beneath = np.broadcast_to(commonest[:, None, None], table.shape)
    return TimeOfUse(
        [
            Period(prices.first, when.hours, when.weekdays, when.months, prices.tiers, prices.unit)
            for layer in (beneath, np.where(table == beneath, -1, table))
            for prices, place in places.items()
            for when in times_of(layer == place)
        ]
    )
