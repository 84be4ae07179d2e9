"""A rate in the JSON of OpenEI's Utility Rate Database (URDB), as its API gives it."""

import dataclasses
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, Ints, check_number
from storagelab.core.errors import InputError, naming
from storagelab.studies.planning.demand import DemandCharge, Ratchet, listed
from storagelab.studies.planning.tariff import Tariff
from storagelab.studies.planning.time_of_use import TimeOfUse, Times
from storagelab.studies.planning.urdb_periods import (
    TIER_FIELDS,
    Prices,
    number,
    period_numbers,
    prices_of,
    time_of_use,
    times_of,
)

KW_PER_HP = 0.7457
ENERGY, FLAT, TIMED = STRUCTURES = (
    "energyratestructure",
    "flatdemandstructure",
    "demandratestructure",
)
NETTING = {
    "Net Metering": "month",
    "Net Billing Hourly": "hour",
    "Net Billing Instantaneous": "step",
    "Buy All Sell All": "step",
}
# Charges that the real power at one meter does not decide.
LEFT_OUT = {
    "coincidentratestructure": "coincident demand charge",
    "demandreactivepowercharge": "charge for reactive power",
}
# The database's other fields that hold numbers: those that are read, and those that charge nothing
# on one meter. Any further field with a number may be a charge, and is refused.
KNOWN = re.compile(
    r"(energyrate|demandrate|flatdemand)structure|flatdemandmonths|fueladjustmentsmonthly"
    r"|(energy|demand)week(day|end)schedule|coincident(rate)?schedule|demandwindow"
    r"|fixed(chargefirstmeter|chargeeaaddl|monthlycharge)|(min|minmonthly|annualmin)charge"
    r"|usenetmetering|lookback(percent|range|months)|demandratchetpercentage"
    r"|peakkw(capacity|husage)(min|max|history)|voltage(min|max)imum"
    r"|label|name|description|\w*comments|eiaid|super[cs]edes|revisions|approved|is_default"
    r"|(start|end)date|latest_update|utility|source|sourceparent"
)
# A number alone, or with a currency or what it is charged on: "2 cents/kWh", "$5 per month".
_AMOUNT = re.compile(
    r"(?i)[-+$ ]*([\d.,]+)(e[-+]?\d+)?\s*(%|(\$|¢|cents?|dollars?|USD)?\s*((/|per |a ).*)?)"
)


def _charges(value: Any) -> bool:
    """Whether a field holds any number but zero. A tier's limits are no charges."""
    if isinstance(value, Mapping):
        return any(_charges(inner) for key, inner in value.items() if key not in ("min", "max"))
    if isinstance(value, list):
        return any(map(_charges, value))
    amount = _AMOUNT.fullmatch(str(value).strip())
    return bool(amount and amount[1].strip("0.,"))


def _one_rate(source: Any) -> Mapping[str, Any]:
    try:
        rate = source if isinstance(source, Mapping) else json.loads(Path(source).read_bytes())
        if isinstance(rate, str):  # the API's text, saved as JSON once more
            rate = json.loads(rate)
    except (OSError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"cannot be read as JSON: {error}") from None
    rates = rate.get("items", [rate]) if isinstance(rate, Mapping) else rate
    if not isinstance(rates, list) or len(rates) != 1:
        count = len(rates) if isinstance(rates, list) else 0
        raise InputError(
            f"it holds {count} rates. Save one alone, as the API's `getpage` gives it."
        )
    given = rates[0].items() if isinstance(rates[0], Mapping) else ()
    fields = {str(key).lower(): value for key, value in given if value not in (None, "", [])}
    if not any(name in fields for name in STRUCTURES):
        raise InputError(f"it has no {ENERGY}. Ask the API for `detail=full`.")
    return fields


class _Rate:
    """Reads the parts of a rate as arguments of `Tariff`, and lists those that it leaves out."""

    def __init__(self, fields: Mapping[str, Any], ignore: list[str], power_factor: float) -> None:
        self.fields = {key: value for key, value in fields.items() if key not in ignore}
        self.ignore, self.left_out = ignore, [key for key in fields if key in ignore]
        self.power_factor = power_factor
        unknown = []
        for key in (key for key, value in self.fields.items() if _charges(value)):
            if key in LEFT_OUT or key.endswith("attrs"):  # those are remarks, in no fixed form
                self.left_out.append(LEFT_OUT.get(key, key))
            elif not KNOWN.fullmatch(key):
                unknown.append(f"an unknown charge ({key})")
        for name in STRUCTURES:
            tiers = (tier for period in self.structure(name) for tier in period)
            for key in dict.fromkeys(k for tier in tiers for k in tier if _charges(tier[k])):
                if str(key).lower() in ignore:
                    self.left_out.append(key)
                elif key not in TIER_FIELDS:
                    unknown.append(f"an unknown charge in {name} ({key})")
        if unknown:
            raise InputError(
                f"it has {'; '.join(unknown)}. A field that is named in `ignore` is left out, and "
                "the bill is then no longer this rate's."
            )

    def structure(self, name: str) -> list[list[Mapping[str, Any]]]:
        periods = self.fields.get(name, [])
        if not isinstance(periods, list) or not all(
            isinstance(tiers, list) and all(isinstance(tier, Mapping) for tier in tiers)
            for tiers in periods
        ):
            raise InputError(f"{name} must list periods, each a list of tiers with a rate")
        return periods

    def schedule(self, name: str) -> Ints:
        """The period of a structure by month, weekday or weekend, and hour."""
        count = len(self.structure(name))
        if name == FLAT:
            key = "flatdemandmonths"
            given = self.fields.get(key, [0] * 12 if count == 1 else None)
            return np.tile(period_numbers(key, given, count, (12,))[:, None, None], (2, 24))
        keys = (f"{name.removesuffix('ratestructure')}week{x}schedule" for x in ("day", "end"))
        return np.stack([period_numbers(x, self.fields.get(x), count, (12, 24)) for x in keys], 1)

    def monthly(self, name: str) -> Floats:
        values = self.fields.get(name, [0] * 12)
        if not isinstance(values, list) or len(values) != 12:
            raise InputError(f"{name} must hold a number for each of the 12 months")
        return np.array([number(name, int(x) if isinstance(x, bool) else x or 0) for x in values])

    def in_kw(self, unit: str, form: str) -> tuple[float, str]:
        """How many kW a unit's power is, and " daily" if it is for each day."""
        if not (parts := re.fullmatch(f"(?i){form}( daily)?", unit.strip())):
            raise InputError(f"its unit {unit!r} is not known")
        power = (parts[1] or "").lower()
        if power == "kva":
            self.left_out.append(f"power factor (1 kVA is taken as {self.power_factor:g} kW)")
        if power == "hp":
            self.left_out.append(f"rating in hp (1 hp is taken as {KW_PER_HP} kW of demand)")
        kw = {"kva": self.power_factor, "hp": KW_PER_HP}.get(power, 1)
        return kw, (parts[2] or "").lower()

    def _energy_prices(self, tiers: list[Mapping[str, Any]]) -> Prices:
        prices = prices_of(tiers, "kWh")
        kw, daily = self.in_kw(prices.unit, "kWh(?:/(kW|kVA|hp))?")
        unit = f"kWh{'/kW' if '/' in prices.unit else ''}{daily}"
        return prices.converted(starts=1 / kw)._replace(unit=unit)

    def energy(self) -> tuple[TimeOfUse | float, TimeOfUse | None]:
        """The prices to buy, and those to sell if there are any."""
        if not (structure := self.structure(ENERGY)):
            self.left_out.append("price of energy (the rate has none)")
            return 0.0, None
        schedule, buy, sell = self.schedule(ENERGY), {}, {}
        for period in np.unique(schedule).tolist():
            with naming(f"period {period} of {ENERGY}"):
                buy[period] = self._energy_prices(tiers := structure[period] or [{}])
                earned = [number("sell", tier.get("sell") or 0) for tier in tiers]
            sell[period] = Prices(earned[0])
            if len(set(earned)) > 1:
                self.left_out.append("price to sell beyond the first tier")
        by_month = [
            {period: buy[period].converted(added=fuel) for period in np.unique(month).tolist()}
            for month, fuel in zip(
                schedule, self.monthly("fueladjustmentsmonthly").tolist(), strict=True
            )
        ]
        sells = any(price.first for price in sell.values())
        return time_of_use(schedule, by_month), time_of_use(
            schedule, [sell] * 12
        ) if sells else None

    def demand(self, name: str, unit_field: str) -> list[DemandCharge]:
        """A charge for each period. Two at the same price still have a peak each."""
        if not _charges(structure := self.structure(name)):
            return []
        keys = (unit_field, f"{unit_field}s", "demandunits")
        stated = next((self.fields[key] for key in keys if key in self.fields), "kW")
        schedule, charges = self.schedule(name), []
        for period in np.unique(schedule).tolist():
            with naming(f"period {period} of {name}"):
                tiers = structure[period] or [{}]
                prices = prices_of(tiers, unit := str(tiers[0].get("unit") or stated))
                if prices.first or prices.tiers:
                    kw, daily = self.in_kw(unit, "(kW|kVA|hp)")
                    per_kw, further, _ = prices.converted(starts=kw, prices=1 / kw)
                    during: list[Times] = list(times_of(schedule == period))
                    charges.append(DemandCharge(per_kw, during, tiers=further, per_day=bool(daily)))
        return charges

    def ratchet(self) -> Ratchet | None:
        def as_share(name: str, values: Floats) -> Floats:
            check_number(name, values.min(), at_least=0)
            check_number(name, values.max(), at_most=100)
            return values / 100 if values.max() > 1 else values

        percent, months = (
            number(key, self.fields.get(key, 0), at_least=0)
            for key in ("lookbackpercent", "lookbackrange")
        )
        counted = self.monthly("lookbackmonths") != 0
        shares = as_share("lookbackpercent", percent * (counted | ~counted.any()))
        older = as_share("demandratchetpercentage", self.monthly("demandratchetpercentage"))
        if not shares.any():
            shares = older
        elif (older > shares).any():
            self.left_out.append("demandratchetpercentage (lookbackpercent holds in its place)")
        if not shares.any():
            return None
        return Ratchet(shares.tolist() if np.ptp(shares) else float(shares[0]), int(months) or 11)

    def amount(self, name: str, unit_field: str, **limits: float) -> dict[str, float]:
        """A charge by the "day", "month" or "year" that it is for; nothing if it is 0."""
        if not (charge := number(name, self.fields.get(name, 0), **limits)):
            return {}
        if (unit := self.fields.get(unit_field, "$/month")) not in ("$/day", "$/month", "$/year"):
            raise InputError(f"{unit_field} must be $/day, $/month or $/year, not {unit!r}")
        return {unit.removeprefix("$/"): charge}

    def fixed(self) -> dict[str, float]:
        given = self.amount("fixedchargefirstmeter", "fixedchargeunits")
        given = given or self.amount("fixedmonthlycharge", "")
        monthly = given.get("month", 0) + given.get("year", 0) / 12
        return {"fixed_per_day": given.get("day", 0), "fixed_per_month": monthly}

    def minimums(self) -> dict[str, float]:
        """`mincharge` took the place of two older fields, which count where it says nothing."""
        given = self.amount("mincharge", "minchargeunits", at_least=0)
        for unit, name in {"month": "minmonthlycharge", "year": "annualmincharge"}.items():
            if unit not in given and not (unit == "month" and "day" in given):
                given[unit] = number(name, self.fields.get(name, 0), at_least=0)
        return {f"minimum_per_{unit}": charge for unit, charge in given.items()}

    def exports(self, buy: Any, sell: Any) -> dict[str, Any]:
        """How exports are counted, if this or nothing is their price."""
        netted = str(self.fields.get("usenetmetering")).lower() in ("true", "1")
        rules = self.fields.get(
            "dgrules", "Net Metering" if netted else "Net Billing Instantaneous"
        )
        if not isinstance(rules, str) or rules not in NETTING:
            raise InputError(f"dgrules must be one of {', '.join(NETTING)}, not {rules!r}")
        terms = {"netting": NETTING[rules], "sell_per_kwh": 0 if sell is None else sell}
        if rules == "Buy All Sell All":
            self.left_out.append("separate meter for generation (give the load without it)")
            terms["battery_export"] = False
        if rules == "Net Metering":
            if sell is None:
                terms |= {"sell_per_kwh": buy, "carry_credit": True}
            if Tariff(buy, terms["sell_per_kwh"])._series:
                self.left_out.append("netting by month (a price is a series)")
                terms["netting"] = "step"
        return terms


def _tariff(rate: _Rate, sell: Any, own: dict[str, Any]) -> Tariff:
    """The rate, with the user's `own` terms in the place of its."""
    buy, offered = rate.energy()
    terms = {"buy_per_kwh": own.get("buy_per_kwh", buy), **rate.fixed(), **rate.minimums()}
    terms |= rate.exports(terms["buy_per_kwh"], offered if sell is None else sell)
    flat = [] if "demand_per_kw_month" in own else rate.demand(FLAT, "flatdemandunit")
    if not any(charge.tiers or charge.per_day for charge in flat):
        by_month = sum((x.per_kw * x.table[:, 0, 0] for x in flat), np.zeros(12))
        terms["demand_per_kw_month"], flat = by_month.tolist(), []
    terms["demand_charges"] = flat + rate.demand(TIMED, "demandrateunit")
    window = number("demandwindow", rate.fields.get("demandwindow", 0), at_least=0)
    terms |= {"demand_minutes": window or None} | own
    if "ratchet" not in own and (ratchet := rate.ratchet()):
        if (without := Tariff(**terms)).bills_monthly_peak:
            terms["ratchet"] = ratchet
        elif without.all_demand_charges:
            rate.left_out.append("ratchet on demand by time of use")
    left_out = dict.fromkeys(map(str, rate.left_out + listed(own.get("left_out"))))
    terms["left_out"] = list(left_out)
    return Tariff(**terms)


def read_tariff(
    source: Any,
    *,
    sell_per_kwh: Any = None,
    export_limit_kw: float | None = None,
    ignore: Sequence[str] = (),
    power_factor: float = 1,
    **terms: Any,
) -> Tariff:
    """Read one rate of OpenEI's Utility Rate Database.

    Prices of energy and demand are read with their periods, tiers and adjustments, as are ratchets,
    fixed and minimum charges, and the rule for exports. Charges for reactive power and coincident
    demand are named in the tariff's `left_out`. Hold its `terms` against the utility's own sheet.

    Parameters
    ----------
    source : path or dict
        The JSON of the API, with `detail=full`, or its one item.
    sell_per_kwh : float, Series or TimeOfUse, optional
        The price of exports, in money per kWh. By default the rate's own, or else 0. Under net
        metering it is paid for a month's surplus; without any price, that is credited at the price
        to buy, and carried on.
    export_limit_kw : float, optional
        The limit on export, in kW, which the database does not hold.
    ignore : list of str, optional
        Fields to leave out. Every bill, schedule and size then names them.
    power_factor : float, default 1
        The kW for each kVA, where the rate is in kVA. One hp is taken as 0.7457 kW.
    **terms
        Any other argument of `Tariff`, such as `import_limit_kw` or `holidays`, which the database
        does not hold. Each takes the place of what the rate says.

    Returns
    -------
    Tariff

    Raises
    ------
    InputError
        Naming a field that is malformed, or unknown and holding a number. Also if a period's tiers
        mix kWh with kWh/kW, or a price of demand is negative.

    Examples
    --------
    >>> day = [[0] * 12 + [1] * 12] * 12
    >>> rate = {"energyratestructure": [[{"rate": 0.1}], [{"rate": 0.3}]]}
    >>> rate |= {"energyweekdayschedule": day, "energyweekendschedule": day}
    >>> read_tariff(rate, holidays="US")
    Tariff(buy at 0.1 to 0.3 and sell at 0 a kWh, holidays US)
    """
    known = [field.name for field in dataclasses.fields(Tariff)]
    if unknown := [key for key in terms if key not in known]:
        raise InputError(f"a Tariff has no {unknown[0]}, but {', '.join(known)}")
    check_number("power_factor", power_factor, above=0, at_most=1)
    with naming("the rate" if isinstance(source, Mapping) else source):
        ignored = [
            str(key).lower() for key in ([ignore] if isinstance(ignore, str) else ignore or ())
        ]
        if ENERGY in ignored:
            raise InputError(f"{ENERGY} holds the prices, and cannot be left out")
        if part := sorted(set(ignored) & set(TIER_FIELDS)):
            raise InputError(f"{part[0]} is a part of each price, and cannot be left out")
        rate = _Rate(_one_rate(source), ignored, power_factor)
        return _tariff(rate, sell_per_kwh, terms | {"export_limit_kw": export_limit_kw})
