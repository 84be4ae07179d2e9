"""Suppliers' offers, side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from storagelab.core.checks import check_number
from storagelab.core.errors import InputError, naming
from storagelab.models.aging import AgingModel
from storagelab.studies.planning.investment import Investment, Service, appraise
from storagelab.studies.planning.valuation import Size

NUMBERS = ["energy_kwh", "power_kw", "price"]
RESULTS = [
    "saving_per_year",
    "life_years",
    "net_present_value",
    "payback_years",
    "internal_rate_of_return",
    "break_even_price",
]


def _checked(quotes: Any) -> pd.DataFrame:
    """The three numbers of each, by its name."""
    needed = "quotes must be a table, or a list of dicts, with name, energy_kwh, power_kw and price"
    try:
        table = pd.DataFrame(quotes)
    except (TypeError, ValueError):
        raise InputError(needed) from None
    table = table.set_index("name") if "name" in table else table.rename_axis("name")
    if table.empty or set(table.columns) != set(NUMBERS):
        raise InputError(f"{needed}, not with {', '.join(map(str, table.columns)) or 'nothing'}")
    for name, *numbers in table[NUMBERS].itertuples():
        with naming(f"quote {name}"):
            for column, number in zip(NUMBERS, numbers, strict=True):
                check_number(column, number, above=0)
    return table[NUMBERS].astype(float)


def compare_quotes(
    quotes: Any,
    services: Callable[[Investment, Sequence[Size]], list[Service | None]],
    investment: Investment,
    aging: AgingModel,
) -> pd.DataFrame:
    """Each offer at its own price, from the best. `services` runs sizes on the site."""
    table = _checked(quotes)
    rows: list[dict[str, float]] = []
    sizes = list(zip(table.energy_kwh, table.power_kw, strict=True))
    for price, service in zip(table.price, services(investment, sizes), strict=True):
        if service is None:
            rows.append({"keeps_import_limit": False})
            continue
        terms = replace(investment, cost_per_kwh=0, cost_per_kw=0, fixed_cost=price)
        row = appraise(service, terms, aging)
        even = price + row["break_even_per_kwh"] * service.energy_kwh
        rows.append(row | {"break_even_price": even, "keeps_import_limit": True})
    results = pd.DataFrame(rows, table.index, [*RESULTS, "keeps_import_limit"])
    if results.keeps_import_limit.all():
        results = results[RESULTS]
    both = pd.concat([table, results], axis="columns")
    return both.sort_values("net_present_value", ascending=False, kind="stable")
