"""A weekly baseline plus ARMA residuals, Korjani (2019), equations (3.1)–(3.5), on hourly data.

Nothing here looks ahead: a forecast, its fitted parameters included, rests on earlier hours alone.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize, minimize_scalar
from scipy.signal import lfilter

from storagelab.core.checks import Floats, check_number
from storagelab.core.errors import InputError, SolveError
from storagelab.core.steps import fixed_steps

WEEK = 168
DECIMALS = 3  # of a fitted parameter; later ones tell only where the optimiser happened to stop
HOPELESS = 1e3  # a misfit that no model has


def baseline(past: Floats, beta: float, hours: int) -> Floats:
    """(3.1) for the first `hours` hours, at most a week beyond `past`. Week one is its own."""
    weeks = np.resize(past, (-(-len(past) // WEEK), WEEK))
    smoothed = lfilter([beta], [1, beta - 1], weeks, axis=0, zi=(1 - beta) * weeks[:1])[0]
    return np.append(weeks[0], smoothed)[:hours]


def residuals(past: Floats, beta: float) -> Floats:
    """(3.2), from the second week on."""
    return (past - baseline(past, beta, len(past)))[WEEK:]


def fit_beta(past: Floats) -> float:
    """The smoothing parameter with the least squared residuals."""
    found = minimize_scalar(lambda beta: np.mean(residuals(past, beta) ** 2), bounds=(0, 1))
    return round(float(found.x), DECIMALS)


def fit_arma(series: Floats, order: tuple[int, int]) -> tuple[Floats, Floats]:
    """The AR and MA coefficients of (3.3), by maximum likelihood."""
    # statsmodels takes a second to import, and most workers never fit.
    from statsmodels.tsa.innovations.arma_innovations import arma_innovations
    from statsmodels.tsa.statespace.tools import constrain_stationary_univariate as stationary

    if not (series.std() > 1e-9 and any(order)):
        return np.zeros(order[0]), np.zeros(order[1])

    def coefficients(free: Floats) -> list[Floats]:
        """Any numbers give a stationary and invertible model."""
        ar, ma = (stationary(x) if len(x) else x for x in np.split(free, order[:1]))
        return [ar, -ma]

    def misfit(free: Floats) -> float:
        """The exact negative log-likelihood, at the best variance, up to constants."""
        try:
            shocks, variances = arma_innovations(series, *coefficients(free))
        except ValueError:  # on the very edge of stationarity
            return HOPELESS
        return float(np.log(np.mean(shocks**2 / variances)) + np.log(variances).mean())

    series, start = series / series.std(), -np.eye(1, sum(order))[0] / 2
    fit = minimize(misfit, start, method="L-BFGS-B", options={"maxiter": 500, "ftol": 1e-12})
    if not fit.fun < HOPELESS or fit.status == 1:
        raise SolveError(f"ARMA{order} did not converge on {len(series)} hours; try a lower order")
    exact = np.concatenate(coefficients(fit.x))
    rounded = exact.round(DECIMALS)
    invertible = (np.abs(np.roots([1, *rounded[order[0] :]])) < 1).all()
    params = rounded if invertible else exact
    return params[: order[0]], params[order[0] :]


def arma_ahead(series: Floats, ar: Floats, ma: Floats, horizon: int) -> Floats:
    """Row k predicts series[k : k + horizon] from series[:k], taking earlier values as zero."""
    shocks = lfilter(np.append(1, -ar), np.append(1, ma), series)

    def lagged(values: Floats, lag: int) -> Floats:
        return np.append(np.zeros(lag), values)[: len(series)]

    ahead = np.zeros((len(series), horizon))
    for lead in range(horizon):
        for lag, weight in enumerate(ar, start=1):
            ahead[:, lead] += weight * (
                ahead[:, lead - lag] if lag <= lead else lagged(series, lag - lead)
            )
        for lag, weight in enumerate(ma[lead:], start=1):
            ahead[:, lead] += weight * lagged(shocks, lag)
    return ahead


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """One row for each hour after the first week, and a column for each lead time.

    `ahead_kw[k, j]` predicts hour k + j when hour k begins, and `target_ahead_kw[k, j]` is that
    hour's daily target as it then appears. `fits` has the parameters by the hour they came in.
    """

    actual_kw: Floats
    baseline_kw: Floats
    ahead_kw: Floats
    target_ahead_kw: Floats
    fits: pd.DataFrame

    @property
    def target_kw(self) -> Floats:
        """The promise P*: each day's mean baseline, known when the day begins."""
        return self.target_ahead_kw[:, 0]

    @property
    def deviation_kw(self) -> Floats:
        """Power above the promise, as it turned out."""
        return self.actual_kw - self.target_kw

    @property
    def outlook_kw(self) -> Floats:
        """The deviations expected in each hour's window."""
        return self.ahead_kw - self.target_ahead_kw

    def __repr__(self) -> str:
        rmse = np.sqrt(np.mean((self.ahead_kw[:, 0] - self.actual_kw) ** 2))
        return f"Forecast({len(self.actual_kw):,} hours, RMSE {rmse:,.1f} kW one hour ahead)"


def windows(series: Floats, horizon: int) -> Floats:
    """Row k is series[k : k + horizon]: perfect foresight. Past the end it is zero."""
    padded = np.append(series, np.zeros(horizon - 1))
    return np.lib.stride_tricks.sliding_window_view(padded, horizon).copy()


def rolling_forecast(
    power_kw: Any,
    horizon: int = 6,
    order: tuple[int, int] | None = (1, 1),
    refit_days: int = 28,
    default_beta: float = 0.5,
    default_ar: float = 0.8,
) -> Forecast:
    """Forecast an hourly series that starts at midnight; with `order=None`, by the baseline alone.

    The first week only starts the baseline. Then the defaults hold for `refit_days`, after which
    the parameters are fitted again, that often, to all of the past.
    """
    power = fixed_steps("power_kw", power_kw, midnight=True)
    check_number("horizon", horizon, at_least=1, at_most=WEEK - 48)
    check_number("refit_days", refit_days, at_least=14)
    check_number("default_beta", default_beta, at_least=0, at_most=1)
    check_number("default_ar", default_ar, at_least=0, at_most=1)
    if len(power) <= WEEK:
        raise InputError(f"a forecast needs more than a week of hours, not {len(power)}")
    beta, ar, ma = default_beta, np.full(int(order is not None), default_ar), np.zeros(0)
    parts, fits = [], {}
    for first in range(WEEK, len(power), 24 * refit_days):
        last = min(first + 24 * refit_days, len(power))
        if first > WEEK:
            beta = fit_beta(power[:first])
            if order is not None:
                ar, ma = fit_arma(residuals(power[:first], beta), order)
        line = baseline(power[:last], beta, 24 * ((last + horizon) // 24 + 1))
        target = line.reshape(-1, 24).mean(axis=1).repeat(24)
        rest = arma_ahead(residuals(power[:last], beta), ar, ma, horizon)[first - WEEK :]
        ahead, promised = (windows(values, horizon)[first:last] for values in (line, target))
        parts.append((line[first:last], ahead + rest, promised))
        names = [f"{kind}_{n + 1}" for kind, x in (("ar", ar), ("ma", ma)) for n in range(len(x))]
        fits[first] = dict(zip(["beta", *names], [beta, *ar, *ma], strict=True))
    table = pd.DataFrame.from_dict(fits, orient="index").fillna(0).rename_axis("hour")
    line, ahead, promised = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Forecast(power[WEEK:], line, ahead, promised, table)
