"""A stand-in year of an island's hourly wind, load and solar power.

El Hierro's series cannot ship. The stand-in takes its weather from shipped series and its shape
from the summary figures below, computed from Red Eléctrica's records of 2016 and 2017 in MW on the
Canaries' winter clock.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from storagelab.core.checks import Floats
from storagelab.digits import dot
from storagelab.inputs.shipped import shipped_series
from storagelab.inputs.tilted_panel import on_tilted_panel
from storagelab.models.scenarios import autocorrelation, calendar

WIND_BY_MONTH = (1.92, 3.80, 3.91, 2.38, 2.55, 4.64, 5.99, 4.85, 4.83, 1.64, 1.96, 2.39)
LOAD_BY_MONTH = (5.05, 4.95, 5.16, 5.08, 4.99, 5.24, 5.44, 5.81, 5.40, 5.16, 4.80, 5.01)
WIND_BY_HOUR = {0: 3.68, 3: 3.44, 6: 3.44, 9: 3.20, 12: 3.07, 15: 3.02, 18: 3.43, 21: 3.88}
LOAD_BY_HOUR = {
    **{0: 4.49, 1: 4.29, 3: 4.18, 5: 4.32, 6: 4.70, 8: 5.50, 9: 5.65, 11: 5.70},
    **{13: 5.83, 15: 5.35, 17: 5.26, 18: 5.35, 20: 6.02, 21: 5.81, 23: 4.81},
}
WIND_QUANTILES = {
    **{0.1: 0.0, 0.2: 0.13, 0.3: 0.75, 0.4: 1.60, 0.5: 2.75, 0.6: 4.17},
    **{0.7: 5.57, 0.8: 6.73, 0.9: 7.58, 0.95: 8.47, 0.99: 9.53, 1.0: 10.83},
}
WIND_AUTOCORRELATION = {1: 0.955, 6: 0.782, 48: 0.381}  # by lag in hours
LOAD_ERROR = 0.36  # standard deviation about each year's month × hour means
WIND_MEAN_MW, LOAD_MEAN_MW = 3.60, 5.03  # Sevgen (2021), section 2.7

_YEAR = calendar()
_MONTH, _HOUR = _YEAR.month.to_numpy() - 1, _YEAR.hour.to_numpy()


def _group_means(values: Floats, group: np.ndarray) -> Floats:
    """For each hour, the mean of its group."""
    return (np.bincount(group, values) / np.bincount(group))[group]


def _anomaly(values: Floats, group: np.ndarray) -> Floats:
    """Departures from each group's mean, with a standard deviation of one."""
    departure = values - _group_means(values, group)
    return departure / departure.std()


def _smooth(values: Floats, hours: int) -> Floats:
    return pd.Series(values).rolling(hours, min_periods=1, center=True).mean().to_numpy()


def _daily_shape(by_hour: dict[int, float]) -> Floats:
    shape = np.interp(_HOUR, list(by_hour), list(by_hour.values()), period=24)
    return shape / shape.mean()


def _wind(speed: Floats, farm: Floats) -> Floats:
    """El Hierro's quantiles, dealt out to the hours in the order of a windiness score.

    The score is Ouessant's weather, with a wind farm's gusts and daily swings, added weight on long
    spells, and an offset by month and hour. The loop adjusts these to the summary figures.
    """
    shares = (np.arange(len(speed)) + 0.5) / len(speed)
    levels = np.interp(shares, list(WIND_QUANTILES), list(WIND_QUANTILES.values()))
    weather = _anomaly(ndtri(shares)[speed.argsort(kind="stable").argsort()], _MONTH)
    extras = farm - _smooth(farm, 7), farm - _smooth(farm, 25), _smooth(weather, 97)
    parts = np.array([_anomaly(extra, _MONTH) for extra in extras])
    lags, wanted = list(WIND_AUTOCORRELATION), list(WIND_AUTOCORRELATION.values())
    monthly = np.array(WIND_BY_MONTH)[_MONTH]
    monthly *= levels.mean() / monthly.mean()
    hourly = levels.mean() * _daily_shape(WIND_BY_HOUR)
    wind, offset, weights = np.empty_like(speed), np.zeros_like(speed), np.full(3, 0.2)
    for _ in range(150):
        wind[np.argsort(weather + dot(weights, parts) + offset, kind="stable")] = levels
        offset += 0.5 * (monthly - _group_means(wind, _MONTH) + hourly - _group_means(wind, _HOUR))
        excess = autocorrelation(wind, lags[-1])[lags] - wanted
        weights = np.maximum(weights + excess * [3, 2, -4], 0)  # the first two shorten the memory
    return wind


def stand_in_year() -> pd.DataFrame:
    """8,760 hours of `wind`, `load` and `solar` in MW, at the thesis's means. Nothing is random.

    Solar power follows the light on a panel in Rome, two hours later so that noon falls where it
    does on El Hierro's clock, and has the wind's yearly energy.
    """
    ouessant = shipped_series("island_ouessant")
    farm = shipped_series("renewables").wind_1.resample("h").mean().to_numpy()[: len(_YEAR)]
    wind = _wind(ouessant.wind_speed_m_per_s.to_numpy(), farm)
    cell, used = 24 * _MONTH + _HOUR, ouessant.load_kw.to_numpy()
    load = np.array(LOAD_BY_MONTH)[_MONTH] * _daily_shape(LOAD_BY_HOUR)
    load += LOAD_ERROR * _anomaly(used / _group_means(used, cell), cell)
    rome = on_tilted_panel(shipped_series("weather_rome").ghi_w_per_m2, 41.89, 12.50, tilt=30)
    sun = np.roll(rome.reshape(-1, 4).mean(axis=1), 2)
    year = pd.DataFrame({"wind": wind, "load": load, "solar": sun}, _YEAR)
    return year / year.mean() * [WIND_MEAN_MW, LOAD_MEAN_MW, WIND_MEAN_MW]
