"""A tariff in words, so that a user can hold it against the contract."""

from typing import TYPE_CHECKING, Any

import numpy as np

from storagelab.studies.planning.metered import left_out_in_words
from storagelab.studies.planning.time_of_use import Period, TimeOfUse, when_in_words

if TYPE_CHECKING:
    from storagelab.studies.planning.tariff import Tariff


def _span(tariff: "Tariff", name: str) -> str:
    price = tariff._series[name].values if name in tariff._series else getattr(tariff, name)
    low, high = (end(getattr(price, "_table", price)) for end in (np.min, np.max))
    return f"{low:.4g}" if low == high else f"{low:.4g} to {high:.4g}"


def _periods(prices: TimeOfUse) -> str:
    """Each price once, with all its times."""

    def price(period: Period) -> str:
        tiers = (
            f", {price:g} above {start:,.7g} {period.tier_unit}" for start, price in period.tiers
        )
        return f"{period.per_kwh:g}{''.join(tiers)}"

    times: dict[str, list[str]] = {}
    for period in prices.periods:
        when = ["other times" if prices.is_overlaid(period) else "", when_in_words(period)]
        times.setdefault(price(period), []).append(" in ".join(filter(None, when)))
    return "; ".join(
        f"{price} ({' and '.join(when)})" if all(when) else price for price, when in times.items()
    )


def _price(tariff: "Tariff", name: str) -> str:
    if isinstance(price := getattr(tariff, name), TimeOfUse):
        if name == "sell_per_kwh" and price.periods == getattr(tariff.buy_per_kwh, "periods", ()):
            tiers = any(period.tiers for period in price.periods)
            return f"the price to buy{', at its first tier' if tiers else ''}"
        return _periods(price)
    if name not in tariff._series:
        return f"{price:g}"
    hour = tariff.published_hour
    known = "only as it holds" if hour is None else f"from {hour:g} h on the day before"
    mean = tariff._series[name].values.mean()
    return f"a series from {_span(tariff, name)}, {mean:.4g} on average, known {known}"


def _amounts(tariff: "Tariff", kind: str) -> str:
    amounts = {unit: getattr(tariff, f"{kind}_per_{unit}", 0) for unit in ("day", "month", "year")}
    return " and ".join(f"{amount:,.9g} a {unit}" for unit, amount in amounts.items() if amount)


def _optional(tariff: "Tariff") -> dict[str, Any]:
    """The terms that a tariff may lack, each of which is then false."""
    holidays, limits = tariff.holidays, (tariff.import_limit_kw, tariff.export_limit_kw)
    if holidays is not None and not isinstance(holidays, str):
        holidays = ", ".join(str(day)[:10] for day in holidays)
    return {
        "demand": "; ".join(map(str, tariff.all_demand_charges)),
        "ratchet": tariff.ratchet,
        "fixed": _amounts(tariff, "fixed"),
        "minimum": _amounts(tariff, "minimum"),
        "netted by": tariff.netting != "step" and f"the {tariff.netting}",
        "credit": tariff.carry_credit and "carried on until December",
        "holidays": holidays,
        "import": limits[0] is not None and f"up to {limits[0]:,.9g} kW",
        "export": limits[1] is not None and f"up to {limits[1]:,.9g} kW",
    }


def in_words(tariff: "Tariff") -> list[str]:
    """A line for each term, with the switches whichever way they are set."""
    fate = "curtailed" if tariff.curtail_at_negative_prices else "sold"
    terms = {
        "buy, a kWh": _price(tariff, "buy_per_kwh"),
        "sell, a kWh": _price(tariff, "sell_per_kwh"),
        **_optional(tariff),
        "demand is averaged over": tariff.demand_minutes and f"{tariff.demand_minutes:g} min",
        "the battery": f"may {'' if tariff.grid_charging else 'not '}charge from the grid, and may "
        f"{'' if tariff.battery_export else 'not '}export",
        "at a negative price": f"surplus is {fate}",
        "left out": ", ".join(tariff.left_out),
    }
    terms["demand"] = terms["demand"] or "no charge"
    return [f"{name[0].upper()}{name[1:]}: {words}" for name, words in terms.items() if words]


def in_one_line(tariff: "Tariff") -> str:
    """The prices by their range alone, and the other terms that are set."""
    buy, sell = (_span(tariff, name) for name in ("buy_per_kwh", "sell_per_kwh"))
    tiers = any(period.tiers for period in getattr(tariff.buy_per_kwh, "periods", ()))
    parts = [
        f"buy at {buy} and sell at {sell} a kWh",
        "with tiers" if tiers else "",
        *(f"{name} {words}" for name, words in _optional(tariff).items() if words),
        "" if tariff.grid_charging else "no charging from the grid",
        "" if tariff.battery_export else "no export from the battery",
        "curtailed at negative prices" if tariff.curtail_at_negative_prices else "",
        left_out_in_words(tariff.left_out),
    ]
    return f"Tariff({', '.join(filter(None, parts))})"
