"""Charges on the highest import: by month, by year or by time of use, with tiers and ratchets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, check_number, check_type
from storagelab.core.errors import InputError
from storagelab.studies.planning.time_of_use import (
    Times,
    as_term,
    checked_tiers,
    table_of,
    when_in_words,
)


def listed(given: Any) -> list[Any]:
    """One term, or several."""
    return list(given) if isinstance(given, list | tuple) else [] if given is None else [given]


@dataclass(frozen=True)
class DemandCharge:
    """A price on the highest import within some times of each month, or of each year.

    Parameters
    ----------
    per_kw : float
        The price, in money per kW and month, or per kW and year.
    during : Times or list of Times, optional
        When the import counts. By default always. A step counts if any part of it does.
    every : {"month", "year"}, default "month"
        How often the peak starts afresh. Years count from the load's first step, and each month's
        bill has a twelfth of the charge.
    tiers : list of (float, float), optional
        The kW at which each further tier begins, and its price.
    per_day : bool, default False
        Whether the prices of a monthly charge are for each day of the month.

    Raises
    ------
    InputError
        If a price is negative, or the tiers do not rise.

    Examples
    --------
    >>> from storagelab import Times
    >>> print(DemandCharge(18, during=Times(hours=(16, 21), months=[6, 7, 8])))
    18 a kW and month, 16–21 h Jun–Aug
    """

    per_kw: float
    during: Any = None
    every: str = "month"
    tiers: Sequence[Sequence[float]] = ()
    per_day: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "tiers", checked_tiers(self.tiers))
        object.__setattr__(self, "during", tuple(as_term(Times, x) for x in listed(self.during)))
        for price in (self.per_kw, *(price for _, price in self.tiers)):
            check_number("per_kw", price, at_least=0)
        check_type("per_day", self.per_day, bool)
        if self.every not in ("month", "year") or (self.per_day and self.every == "year"):
            raise InputError(f'every must be "month" or, without per_day, "year": {self.every!r}')

    @property
    def table(self) -> np.ndarray:
        """Whether the import counts, by month, weekday and time of day."""
        return table_of(self.during or [Times()])

    @property
    def on_whole_months(self) -> bool:
        """Whether it is on the highest of all steps, in each month that it holds in."""
        table = self.table.reshape(12, -1)
        return self.every == "month" and bool((table.all(axis=1) == table.any(axis=1)).all())

    def __str__(self) -> str:
        prices = "".join(f", {price:g} above {start:,.7g} kW" for start, price in self.tiers)
        when = " and ".join(filter(None, map(when_in_words, self.during)))
        words = f"{self.per_kw:g} a kW and {'day' if self.per_day else self.every}{prices}"
        return f"{words}, {when}" if when else words


@dataclass(frozen=True)
class Ratchet:
    """A month is billed for at least a share of the highest peak of the months before it.

    It holds for the charges on a whole month's peak and for tiers in kWh/kW, and not for charges
    by time of use. A month before the load's first is taken to have had the peak of the same month
    a year later.

    Parameters
    ----------
    share : float or 12 floats
        Of an earlier month's peak: 0.8 for 80%. Twelve go by that earlier month, from January.
    months : int, default 11
        How many months it looks back.

    Raises
    ------
    InputError
        If a share is not from 0 to 1.

    Examples
    --------
    >>> print(Ratchet(0.8))
    80% of the highest peak of the last 11 months
    """

    share: Any
    months: int = 11

    def __post_init__(self) -> None:
        shares = np.array(self.share, dtype=object)
        if isinstance(self.share, Mapping) or shares.shape not in ((), (12,)):
            raise InputError(f"a ratchet's share must be one number or 12, not {self.share!r}")
        for share in shares.flat:
            check_number("a ratchet's share, such as 0.8 for 80%,", share, at_least=0, at_most=1)
        check_number("a ratchet's months", self.months, at_least=1)
        if self.months % 1:
            raise InputError(f"a ratchet's months must be a whole number, not {self.months:g}")

    def ties(self, in_year: np.ndarray) -> Floats:
        """The share of each month's peak (columns) that each month (rows) pays for at least."""
        count, shares = len(in_year), np.broadcast_to(self.share, 12)[in_year]
        ties = np.zeros((count, count))
        for month in range(count):
            for before in range(month - int(self.months), month):
                if (known := before if before >= 0 else before % 12) < count:
                    ties[month, known] = shares[known]
        return ties

    def __str__(self) -> str:
        shares = np.broadcast_to(self.share, 12)
        parts = []
        for share in dict.fromkeys(shares[shares > 0].tolist() or [0]):
            months = when_in_words(Times(months=(1 + np.flatnonzero(shares == share)).tolist()))
            parts.append(f"{100 * share:g}% of the highest peak{months and f' in {months}'}")
        return f"{' or '.join(parts)} of the last {self.months:g} months"
