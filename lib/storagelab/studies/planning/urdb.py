"""A rate in the JSON of OpenEI's Utility Rate Database (URDB), as its API gives it."""

import json
import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from storagelab.core.checks import check_number
from storagelab.core.errors import InputError, naming
from storagelab.studies.planning.tariff import Tariff
from storagelab.studies.planning.time_of_use import WEEKDAYS, Period, TimeOfUse

DAYS = {"weekday": WEEKDAYS[:5], "weekend": WEEKDAYS[5:]}
# Fields that change a bill in a way that is not modelled, whenever they hold a number but zero.
NOT_MODELLED = {
    "demandratchetpercentage": "a demand ratchet",
    "lookbackpercent": "a demand ratchet",
    "coincidentratestructure": "a coincident demand charge",
    "demandreactivepowercharge": "a charge for reactive power",
    "mincharge": "a minimum charge",
    "minmonthlycharge": "a minimum charge",
    "annualmincharge": "a minimum charge",
}
EACH_STEP = "Net Billing Instantaneous"  # how exports are counted here
# The database's other fields that hold numbers: those that are read, and those that charge nothing
# on one meter. Any further field with a number may be a charge, and is refused.
KNOWN = re.compile(
    r"(energyrate|demandrate|flatdemand)structure|flatdemandmonths|fueladjustmentsmonthly"
    r"|(energy|demand)week(day|end)schedule|coincident(rate)?schedule|demandwindow"
    r"|fixed(chargefirstmeter|chargeeaaddl|monthlycharge)|usenetmetering|lookback(range|months)"
    r"|peakkw(capacity|husage)(min|max|history)|voltage(min|max)imum|(energy|demand|fixed)attrs"
    r"|label|name|description|\w*comments|eiaid|super[cs]edes|revisions|approved|is_default"
    r"|(start|end)date|latest_update"
)
# A number alone, or with a currency or what it is charged on: "2 cents/kWh", "$5 per month".
_AMOUNT = re.compile(
    r"(?i)[-+$ ]*([\d.,]+)(e[-+]?\d+)?\s*(%|(\$|¢|cents?|dollars?|USD)?\s*((/|per |a ).*)?)"
)
TIER_FIELDS = "rate", "adj", "sell", "min", "max", "unit"


def _charges(value: Any) -> bool:
    """Whether a field holds any number but zero. A tier's limits are no charges."""
    if isinstance(value, Mapping):
        return any(_charges(inner) for key, inner in value.items() if key not in ("min", "max"))
    if isinstance(value, list):
        return any(map(_charges, value))
    number = _AMOUNT.fullmatch(str(value).strip())
    return bool(number and number[1].strip("0.,"))


def _one_rate(source: Any) -> Mapping[str, Any]:
    try:
        rate = source if isinstance(source, Mapping) else json.loads(Path(source).read_bytes())
    except (OSError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"cannot be read as JSON: {error}") from None
    rates = rate.get("items", [rate]) if isinstance(rate, Mapping) else rate
    if not isinstance(rates, list) or len(rates) != 1:
        count = len(rates) if isinstance(rates, list) else 0
        raise InputError(
            f"it holds {count} rates. Save one alone, as the API's `getpage` gives it."
        )
    if not isinstance(rates[0], Mapping) or not rates[0].get("energyratestructure"):
        raise InputError("it has no energyratestructure. Ask the API for `detail=full`.")
    return {str(key).lower(): value for key, value in rates[0].items() if value is not None}


class _Rate:
    """Reads the parts of a rate, and lists those that it cannot honour."""

    def __init__(self, fields: Mapping[str, Any], ignore: Sequence[str]) -> None:
        self.fields = {key: value for key, value in fields.items() if key not in ignore}
        self.ignore, self.left_out = ignore, [key for key in fields if key in ignore]
        self.refused: dict[str, str] = {}
        for key, value in self.fields.items():
            if key.endswith("attrs") and _charges(value):  # remarks, in no fixed form
                self.left_out.append(key)
            elif _charges(value) and not KNOWN.fullmatch(key):
                self.refused[key] = NOT_MODELLED.get(key, "an unknown charge")

    def _price(self, name: str, tier: Mapping[str, Any], keys: Sequence[str]) -> float:
        if tier.get("rate") in (None, ""):
            raise InputError(
                f"{name} has no `rate`, but {json.dumps(tier)}. Write the price as `rate`, in "
                "small letters, even if it is 0."
            )
        for key in (key for key in tier if key not in TIER_FIELDS and _charges(tier[key])):
            if key.lower() in self.ignore:
                self.left_out.append(key)
            else:
                self.refused[key] = f"an unknown charge in {name}"
        if "demand" in name and tier.get("unit", "kW") != "kW":
            self.refused[name.split()[-1]] = f"demand in {tier['unit']}"
        return sum(float(tier.get(key) or 0) for key in keys)

    def prices(self, name: str, keys: Sequence[str] = ("rate", "adj")) -> Any:
        """The price of each period of a structure, which must be the same in all of its tiers."""
        try:
            tiers = [
                [self._price(f"period {number} of {name}", tier, keys) for tier in period]
                for number, period in enumerate(self.fields.get(name) or [])
            ]
            prices = np.array([period[0] for period in tiers])
        except InputError:
            raise
        except (AttributeError, IndexError, TypeError, ValueError):
            raise InputError(
                f"{name} must list periods, each a list of tiers with a rate"
            ) from None
        if any(len(set(period)) > 1 for period in tiers):
            self.refused[name] = "tiers"
        return prices

    def scheduled(self, name: str, prices: Any, shape: tuple[int, ...]) -> Any:
        """The price of the period that a schedule names in each of its cells."""
        periods = np.array(self.fields.get(name, []), dtype=object)
        if periods.shape != shape or not all(n in range(len(prices)) for n in periods.flat):
            size = " by ".join(map(str, shape))
            raise InputError(f"{name} must hold {size} numbers of periods, 0 to {len(prices) - 1}")
        return prices[periods.astype(int)]

    def fuel_adjustments(self) -> Any:
        name = "fueladjustmentsmonthly"
        values = self.fields.get(name) or [0] * 12
        if not isinstance(values, list) or len(values) != 12:
            raise InputError(f"{name} must hold a number for each of the 12 months")
        for value in values:
            check_number(name, value)
        return np.array(values, dtype=float)

    def energy(self, keys: Sequence[str], added: Any) -> TimeOfUse:
        prices, periods = self.prices("energyratestructure", keys), []
        for kind, days in DAYS.items():
            table = self.scheduled(f"energy{kind}schedule", prices, (12, 24)) + added[:, None]
            for month, row in enumerate(table, 1):
                for price, run in groupby(range(24), key=row.__getitem__):
                    hours = list(run)
                    periods.append(Period(float(price), (hours[0], hours[-1] + 1), days, [month]))
        return TimeOfUse(periods)

    def demand(self) -> Any:
        """The charge on each month's peak. One by time of use counts if a month has one period."""
        charges = np.zeros(12)
        if (flat := self.prices("flatdemandstructure")).any():
            charges += self.scheduled("flatdemandmonths", flat, (12,))
        if (timed := self.prices("demandratestructure")).any():
            numbers = np.arange(len(timed))
            periods = np.hstack(
                [self.scheduled(f"demand{k}schedule", numbers, (12, 24)) for k in DAYS]
            )
            if (np.ptp(periods, axis=1) * timed[periods].any(axis=1)).any():
                self.refused["demandratestructure"] = "demand charges by time of use"
            else:
                charges += timed[periods[:, 0]]
        for name in ("flatdemandunit", "demandrateunit", "demandunits"):
            if charges.any() and self.fields.get(name, "kW") != "kW":
                self.refused[name] = f"demand in {self.fields[name]}"
        return charges

    def fixed(self) -> dict[str, float]:
        name = "fixedchargefirstmeter"
        charge = self.fields.get(name, self.fields.get("fixedmonthlycharge", 0))
        check_number(name, charge)
        unit = self.fields.get("fixedchargeunits", "$/month") if name in self.fields else "$/month"
        if unit not in ("$/day", "$/month", "$/year"):
            raise InputError(f"fixedchargeunits must be $/day, $/month or $/year, not {unit!r}")
        if unit == "$/day":
            return {"fixed_per_day": charge}
        return {"fixed_per_month": charge / (12 if unit == "$/year" else 1)}


def _tariff(fields: Mapping[str, Any], sell: Any, limit: Any, ignore: Sequence[str]) -> Tariff:
    rate = _Rate(fields, ignore)
    buy = rate.energy(("rate", "adj"), rate.fuel_adjustments())
    rules = rate.fields.get("dgrules", "Net Metering" if rate.fields.get("usenetmetering") else "")
    if rules == "Buy All Sell All":
        rate.refused["dgrules"] = "a separate meter for generation"
    elif rules == "Net Billing Hourly":
        rate.refused["dgrules"] = f"{rules}, which is exact only for a load in hours"
    elif sell is None and rules and rules != EACH_STEP:
        rate.refused["dgrules"] = f"{rules}; give sell_per_kwh in its place"
    sell = rate.energy(("sell",), np.zeros(12)) if sell is None else sell
    demand = rate.demand()
    if rate.refused:
        parts = "; ".join(f"{what} ({key})" for key, what in rate.refused.items())
        raise InputError(
            f"it has parts that are not modelled: {parts}. A field that is named in `ignore` is "
            "left out, and the bill is then no longer this rate's."
        )
    window, left_out = rate.fields.get("demandwindow") or None, list(dict.fromkeys(rate.left_out))
    fixed = rate.fixed()
    return Tariff(buy, sell, demand, limit, demand_minutes=window, left_out=left_out, **fixed)


def read_tariff(
    source: Any,
    *,
    sell_per_kwh: Any = None,
    export_limit_kw: float | None = None,
    ignore: Sequence[str] = (),
) -> Tariff:
    """Read one rate of OpenEI's Utility Rate Database.

    Energy prices by time of use, their adjustments, selling prices, monthly demand charges and
    fixed charges are read. Holidays count as the weekdays that they fall on.

    Parameters
    ----------
    source : path or dict
        The JSON of the API, with `detail=full`, or its one item.
    sell_per_kwh : float, Series or TimeOfUse, optional
        The price of exports, in money per kWh. By default the rate's own, or else 0.
    export_limit_kw : float, optional
        The limit on export, in kW, which the database does not hold.
    ignore : list of str, optional
        Fields to leave out, such as a "mincharge" that your bill always exceeds. Every bill,
        schedule and size then names them.

    Returns
    -------
    Tariff

    Raises
    ------
    InputError
        Naming every part that is not modelled: tiers, ratchets, demand charges by time of use or
        in kVA, coincident and reactive charges, minimum charges, net metering, and unknown fields
        that hold a number. Also if a tier has no `rate`.

    Examples
    --------
    >>> day = [[0] * 12 + [1] * 12] * 12
    >>> rate = {"energyratestructure": [[{"rate": 0.1}], [{"rate": 0.3}]]}
    >>> read_tariff(rate | {"energyweekdayschedule": day, "energyweekendschedule": day})
    Tariff(buy at 0.1 to 0.3 and sell at 0 a kWh)
    """
    with naming("the rate" if isinstance(source, Mapping) else source):
        ignored = [key.lower() for key in ([ignore] if isinstance(ignore, str) else ignore or ())]
        if "energyratestructure" in ignored:
            raise InputError("energyratestructure holds the prices, and cannot be left out")
        if part := sorted(set(ignored) & set(TIER_FIELDS)):
            raise InputError(f"{part[0]} is a part of each price, and cannot be left out")
        return _tariff(_one_rate(source), sell_per_kwh, export_limit_kw, ignored)
