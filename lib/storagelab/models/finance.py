"""The time value of money, and what a stored kilowatt-hour costs.

Rates are fractions a year (0.07, not 7) and payments fall at the end of each year.
Money is in any one currency. Arguments broadcast, so a sweep is a single call.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError


def capital_recovery_factor(discount_rate: ArrayLike, life_years: ArrayLike) -> Floats:
    """Return the share of an investment that, paid each year, repays it with interest.

    CRF = r / (1 - (1 + r)^-n), which tends to 1/n as r tends to zero. The life n need
    not be a whole number of years.
    """
    rate = _rate(discount_rate)
    years = _positive("life_years", life_years)
    repaid = -np.expm1(-years * np.log1p(rate))  # keeps its digits at small rates
    return np.where(rate == 0, 1.0, rate) / np.where(rate == 0, years, repaid)


def present_value(cash_flows: ArrayLike, discount_rate: ArrayLike) -> Floats:
    """Return today's worth of yearly cash flows: the sum of c_t / (1 + r)^t.

    Years run along the last axis. The first flow is today's (t = 0) and is not discounted.
    """
    flows = np.atleast_1d(_finite("cash_flows", cash_flows))
    growth = 1 + _rate(discount_rate)[..., np.newaxis]
    return np.sum(flows / growth ** np.arange(flows.shape[-1]), axis=-1)


def service_life_years(
    calendar_life_years: ArrayLike, cycle_life: ArrayLike, full_cycles_per_year: ArrayLike
) -> Floats:
    """Return the years until age or use ends a store, whichever comes first.

    n = min(calendar life, cycle life / full cycles a year), after Korjani (2019), section 1.1.1.
    """
    calendar = _positive("calendar_life_years", calendar_life_years)
    cycles = _positive("cycle_life", cycle_life)
    use = _not_negative("full_cycles_per_year", full_cycles_per_year)
    return calendar / np.maximum(1.0, calendar * use / cycles)


def levelised_cost_of_storage(
    investment: ArrayLike,
    discharged_kwh_per_year: ArrayLike,
    life_years: ArrayLike,
    discount_rate: ArrayLike,
    *,
    cost_per_year: ArrayLike = 0.0,
    charging_price_per_kwh: ArrayLike = 0.0,
    round_trip_efficiency: ArrayLike = 1.0,
) -> Floats:
    """Return the price per discharged kWh at which a store breaks even.

    LCOS = (I CRF(r, n) + A) / E + p / eta, for an investment I, other yearly costs A, a yearly
    discharge E, a charging price p and a round-trip efficiency eta (a fraction). With r, A and p
    at zero this is the levelised investment cost of Costa (2015), section 6.0.2.
    """
    efficiency = _positive("round_trip_efficiency", round_trip_efficiency)
    _require("round_trip_efficiency", efficiency, efficiency <= 1, "a fraction, at most 1")
    recovery = capital_recovery_factor(discount_rate, life_years)
    yearly = _not_negative("investment", investment) * recovery
    yearly = yearly + _finite("cost_per_year", cost_per_year)
    charging = _finite("charging_price_per_kwh", charging_price_per_kwh) / efficiency
    return yearly / _positive("discharged_kwh_per_year", discharged_kwh_per_year) + charging


def _require(name: str, values: Floats, holds: NDArray[np.bool_], rule: str) -> Floats:
    if not np.all(holds):
        raise InputError(f"{name} must be {rule}; got {values[~holds].flat[0]:g}")
    return values


def _finite(name: str, value: ArrayLike) -> Floats:
    try:
        values = np.asarray(value, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numeric: {error}") from error
    return _require(name, values, np.isfinite(values), "finite")


def _positive(name: str, value: ArrayLike) -> Floats:
    values = _finite(name, value)
    return _require(name, values, values > 0, "positive")


def _not_negative(name: str, value: ArrayLike) -> Floats:
    values = _finite(name, value)
    return _require(name, values, values >= 0, "zero or more")


def _rate(value: ArrayLike) -> Floats:
    rate = _finite("discount_rate", value)
    return _require("discount_rate", rate, np.abs(rate) < 1, "a fraction, such as 0.07 for 7%")
