"""From what each size does to the answer: build this one, or build none."""

import html
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.errors import InputError
from storagelab.core.files import write_file
from storagelab.digits import about
from storagelab.models.aging import AgingModel
from storagelab.studies.planning.investment import Investment, Service, appraise, cash_flows
from storagelab.studies.planning.quotes import compare_quotes
from storagelab.studies.planning.schedule import TariffSchedule
from storagelab.studies.planning.valuation import Size
from storagelab.studies.planning.workbook import workbook

CLOSE = 0.002  # of the savings' present value: sizes this close are equal, and the least is taken


def _rounded(value: float) -> str:
    return about(value, 0.01)


@dataclass(frozen=True, eq=False, repr=False)
class BatterySizing:
    """Every size that was tried, and the best of them, which may be none.

    Parameters
    ----------
    services : list of Service
        What each size does.
    investment : Investment
        The prices and the interest.
    aging : AgingModel
        How capacity fades over a life.
    notes : list of str, optional
        Further warnings.
    schedules : dict, optional
        Each size's `TariffSchedule`, by (kWh, kW).

    Attributes
    ----------
    table : DataFrame
        A row for each size: `energy_kwh`, `power_kw`, `saving_per_year` when new and
        `saving_when_worn`, `life_years`, `investment`, `net_present_value`, its yearly equivalent
        `profit_per_year`, `payback_years` and `discounted_payback_years` (infinite for never), and
        `break_even_per_kwh`, the `cost_per_kwh` at which the net present value is zero, and
        `internal_rate_of_return`, the interest at which it is. `investment` is after any subsidy.
    best : Series or None
        The row with the highest net present value, or None if no size pays. If the load needs a
        battery to keep its import limit, there is always one.
    ceiling : Series
        The row of the best size, or of the first that would pay, with perfect foresight.
    break_even_per_kwh : float
        The highest `cost_per_kwh` at which some size pays. Below 0, not even free cells do.
    at_edge : bool
        Whether a size beyond those tried might be better.
    schedule : TariffSchedule or None
        That of the best size, when new.
    cash_flows : DataFrame
        Those of the best size, or of the first that would pay, by year.
    assumptions : list of str
        The files, every term of the tariff, the battery and the money, in words.
    warnings : tuple of str
        What to know before acting on the answer.

    Examples
    --------
    >>> import numpy as np
    >>> from storagelab import Tariff, size_battery
    >>> flat = size_battery(Tariff(0.3, 0.1), np.ones(48), energy_kwh=[5], power_kw=[2])
    >>> flat.best is None, flat.break_even_per_kwh <= 0
    (True, True)
    """

    services: Sequence[Service]
    investment: Investment
    aging: AgingModel
    notes: Sequence[str] = ()
    schedules: Mapping[Size, TariffSchedule] = field(default_factory=dict)
    _search: Any = None  # the `Search` that made it, and can go on
    _too_small: Sequence[Size] = ()  # to keep the import limit

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each size, by rising energy and power."""
        # A size keeps its label when `at` goes on with the search.
        services = self.services if self._search else sorted(self.services)
        table = pd.DataFrame(appraise(s, self.investment, self.aging) for s in services)
        return table.sort_values(["energy_kwh", "power_kw"])

    @cached_property
    def nearest(self) -> pd.Series:
        """The row of the best size. If none pays: of the first that would, or the least loss."""
        value, price = self.table.net_present_value, self.table.break_even_per_kwh
        if value.max() <= 0 < price.max() and not self.is_needed:
            return self.table[price >= (1 - CLOSE) * price.max()].iloc[0]
        worth = abs(value.max() + self.table.investment[value.idxmax()])
        close = (value >= value.max() - CLOSE * worth) & ((value > 0) == (value.max() > 0))
        return self.table[close].iloc[0]

    @property
    def best(self) -> pd.Series | None:
        """The row with the highest net present value; None if no size pays, and none is needed."""
        return self.nearest if self.nearest.net_present_value > 0 or self.is_needed else None

    @property
    def is_needed(self) -> bool:
        """Whether the load breaks the import limit without a battery."""
        return self._search is not None and self._search.is_needed

    @cached_property
    def ceiling(self) -> pd.Series:
        """The row of the `nearest` size if all loads and prices were known, as none are."""
        search = self._searched("a ceiling")
        return search.ceiling(self.investment, tuple(self.nearest.iloc[:2])).nearest

    def _searched(self, wanted: str) -> Any:
        if self._search is None:
            raise InputError(f"only the result of size_battery has {wanted}")
        return self._search

    @property
    def cash_flows(self) -> pd.DataFrame:
        """The `nearest` size's purchase, as year 0, and its years. What is paid out is negative."""
        return cash_flows(Service(*self.nearest.iloc[:5]), self.investment, self.aging)

    @property
    def assumptions(self) -> list[str]:
        """All that the answer rests on, each as "Name: words"."""
        return [*(self._search.assumptions if self._search else ()), f"Money: {self.investment}"]

    def compare_quotes(self, quotes: Any) -> pd.DataFrame:
        """Suppliers' offers in one table, from the best. Each size is run as the others were.

        `quotes` is a DataFrame, or a list of dicts, with `name`, `energy_kwh`, `power_kw` and
        `price`, the whole installed price before any subsidy.
        """
        services = self._searched("schedules for other sizes").of_sizes
        return compare_quotes(quotes, services, self.investment, self.aging)

    def to_excel(self, path: str | os.PathLike[str], quotes: Any = None) -> None:
        """Write the answer, the assumptions, the sizes, the monthly bills and the cash flows.

        The net present value is a formula. `quotes` adds the table of `compare_quotes`.
        """
        if Path(path).suffix.lower() != ".xlsx":
            raise InputError(f"the name of a workbook must end in .xlsx, unlike {path}")
        compared = None if quotes is None else self.compare_quotes(quotes)
        write_file(Path(path), workbook(self, compared))

    @property
    def break_even_per_kwh(self) -> float:
        """The highest `cost_per_kwh` at which some size pays."""
        return float(self.table.break_even_per_kwh.max())

    @property
    def schedule(self) -> TariffSchedule | None:
        """The schedule of the best size, when new."""
        return None if self.best is None else self.schedule_of(*self.best.iloc[:2])

    def schedule_of(self, energy_kwh: float, power_kw: float) -> TariffSchedule:
        """The schedule of any size in the table, when new."""
        if (energy_kwh, power_kw) not in set(self.schedules):
            raise InputError(f"{energy_kwh:g} kWh with {power_kw:g} kW is not among the sizes run")
        return self.schedules[energy_kwh, power_kw]

    @property
    def _edges(self) -> list[str]:
        """Where the leading size has no other beyond it."""
        found = []
        sizes = np.array([*(service[:2] for service in self.services), *self._too_small])
        for name, tried, own in zip(("energy", "power"), sizes.T, self.nearest, strict=False):
            if own == tried.min() == tried.max():
                found.append(f"only {name}")
            elif own in (tried.min(), tried.max()):
                found.append(f"{'smallest' if own == tried.min() else 'largest'} {name}")
        return found

    @property
    def at_edge(self) -> bool:
        """Whether a size beyond those tried might be better."""
        return bool(self._edges) and self.break_even_per_kwh > 0

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before acting on the answer."""
        found = []
        if self.at_edge:
            found.append(
                "That size lies at the edge of the search: it has the "
                f"{' and the '.join(self._edges)} tried, and one beyond may do better."
            )
        if self.best is not None and self.best.payback_years < 0.5:
            found.append(
                "So quick a payback is rare. Check that prices are per kWh, and the load in kW."
            )
        return (*found, *self.notes)

    @property
    def verdict(self) -> str:
        """The answer in two sentences. Money is the tariff's."""
        row = self.nearest
        size = f"{row.energy_kwh:,.10g} kWh with {row.power_kw:,.10g} kW"
        if self.is_needed and row.net_present_value <= 0:
            return (
                f"Build {size}, the cheapest way to keep the import limit. It costs "
                f"{_rounded(row.investment)} and saves {_rounded(row.saving_per_year)} a year, so "
                f"hold its loss of {_rounded(-row.net_present_value)} against a larger connection."
            )
        if self.best is not None:
            return (
                f"Build {size}. It costs {_rounded(row.investment)}, saves "
                f"{_rounded(row.saving_per_year)} a year when new, pays back in "
                f"{row.payback_years:.1f} years and lasts {row.life_years:.1f}, for a net present "
                f"value of {_rounded(row.net_present_value)}."
            )
        if self.break_even_per_kwh <= 0:
            return "Build none. No size tried would pay, even if its cells were free."
        return (
            f"Build none. The first to pay would be {size}, at {_rounded(self.break_even_per_kwh)} "
            f"a kWh in place of {self.investment.cost_per_kwh:,.10g}."
        )

    @property
    def foresight(self) -> str:
        """A sentence on the ceiling; nothing if the schedules themselves knew all."""
        if self._search is None or self._search.valuation.with_foresight is self._search.valuation:
            return ""
        row, top = self.nearest, self.ceiling
        return (
            f"That size saves {_rounded(row.saving_per_year)} a year for {row.life_years:.1f} "
            f"years, and is worth {_rounded(row.net_present_value)}. If all were known in advance, "
            f"it would save {_rounded(top.saving_per_year)} for {top.life_years:.1f} years, and be "
            f"worth {_rounded(top.net_present_value)}: a ceiling that no real controller reaches."
        )

    def at(self, **terms: Any) -> "BatterySizing":
        """The answer at other prices or interest: any fields of `Investment`.

        A search of `size_battery` goes on from the sizes in the table, which keep their labels.
        Another interest, escalation or upkeep changes the price of wear, and takes new schedules.
        """
        if unknown := set(terms) - set(vars(self.investment)):
            known = ", ".join(vars(self.investment))
            raise InputError(f"{', '.join(sorted(unknown))} is not one of {known}")
        investment = replace(self.investment, **terms)
        if self._search is None:
            return replace(self, investment=investment)
        return self._search.go_on(investment, [service[:2] for service in self.services])

    def __repr__(self) -> str:
        assumed = f"Sizes tried: {len(self.table)}, at {self.investment}."
        lines = [self.verdict, self.foresight, *self.warnings, assumed, *self.assumptions[:-1]]
        return "\n".join(filter(None, lines))

    def _repr_html_(self) -> str:
        table = self.table.to_html(
            index=False,
            na_rep="none",
            float_format=lambda x: _rounded(x) if np.isfinite(x) else "never",
        )
        return (
            "".join(f"<p>{html.escape(line, quote=False)}</p>" for line in repr(self).splitlines())
            + table
        )


def short_period_note(hours: float) -> list[str]:
    """A warning, if the period is not whole years."""
    years = hours / 8766
    if years > 0.99 and abs(years - round(years)) < 0.01 * years:
        return []
    other = "other seasons may differ" if years < 1 else "some seasons count more than others"
    return [f"This rests on {hours / 24:,.3g} days scaled to a year, and {other}."]
