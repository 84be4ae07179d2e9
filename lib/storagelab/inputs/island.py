"""The island's hourly wind, load and solar power: a stand-in year, its records, or the reader's.

El Hierro's series cannot ship. The stand-in takes its weather from shipped series and its shape
from the summary figures below, computed from Red Eléctrica's records of 2016 and 2017 in MW on the
Canaries' winter clock.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.digits import dot
from storagelab.inputs.download_names import EL_HIERRO
from storagelab.inputs.downloads import el_hierro
from storagelab.inputs.own import own_series, shared_days
from storagelab.inputs.params.fields import Source
from storagelab.inputs.params.island_series import Section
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


def _on_dates(year: pd.DataFrame, time: pd.DatetimeIndex) -> pd.DataFrame:
    """A year of 8,760 hours on other dates. A leap day repeats the day before it."""
    leap = time.is_leap_year & (time.day_of_year >= 60)
    return year.iloc[24 * (time.day_of_year - 1 - leap) + time.hour].set_axis(time)


def island_series(section: Section, solar: Source | None = None) -> pd.DataFrame:
    """`stand_in_year`, with the reader's series in place of those that params.yaml names.

    The result covers the days that the reader's series share, a year or more. Generation below
    zero, a plant's own use, is cut off. Stand-in solar power keeps the energy of the wind.
    """
    year = stand_in_year()
    sources = {
        "island_series.wind": section.wind,
        "island_series.load": section.load,
        "island_solar.solar": solar,
    }
    own = {key: own_series(s, key, "MW", "1h", 365) for key, s in sources.items() if s}
    if not own:
        return year
    shared = shared_days(own, 365)
    table = _on_dates(year, pd.DatetimeIndex(shared.index))
    for key, series in shared.items():
        name = str(key).partition(".")[2]
        if series.mean() <= 0 or (name == "load" and series.min() < 0):
            raise InputError(
                f"{key}: power must be positive, but its mean is {series.mean():.3g} MW and it "
                f"is {series.min():.3g} MW at {series.idxmin()}"
            )
        series = series.clip(lower=0)
        table[name] = series * (year[name].mean() / series.mean() if section.rescale_own else 1)
    if not solar:
        table["solar"] *= table.wind.mean() / table.solar.mean()
    return table


@dataclass(frozen=True, eq=False)
class IslandYears:
    """The `base` year that scenarios are fitted to, and any `others` to run beside it, by name.

    `origin` says for `wind`, `load` and `solar` where the base year's series comes from:
    "stand-in", "supplied" for the reader's own, or a name such as "El Hierro 2017".
    """

    base: pd.DataFrame
    origin: dict[str, str]
    others: dict[str, pd.DataFrame]

    def describe(self, *series: str) -> str:
        """Words for a caption, such as "supplied wind with stand-in load and solar"."""
        groups: dict[str, list[str]] = {}
        for name in series:
            groups.setdefault(self.origin[name], []).append(name)
        return " with ".join(
            f"{origin} {', '.join(names[:-1])}{' and ' * (len(names) > 1)}{names[-1]}"
            for origin, names in groups.items()
        )


def island_years(source: str | None, section: Section, solar: Source | None = None) -> IslandYears:
    """`island_series`, or with the `source` "el_hierro" the island's downloaded records.

    The thesis names no year, but states its means of wind and load. The base year is the one whose
    larger relative miss of these two is least. Every year is then scaled to them. Solar power
    stays the stand-in.
    """
    own = {"wind": section.wind, "load": section.load, "solar": solar}
    if source is None:
        origin = {name: "supplied" if given else "stand-in" for name, given in own.items()}
        return IslandYears(island_series(section, solar), origin, {})
    if source != "el_hierro":
        raise InputError(f"island.source must be el_hierro or null, not {source!r}")
    if named := [name for name, given in own.items() if given]:
        keys = [f"island_{'solar' if name == 'solar' else 'series'}.{name}" for name in named]
        raise InputError(
            f"island.source asks for El Hierro's records, and {' and '.join(keys)} for your own "
            "series. Set one or the other to null."
        )
    stand_in = stand_in_year()
    stated = stand_in.mean()
    years = {
        f"El Hierro {number}": (record := el_hierro(number)).assign(
            solar=_on_dates(stand_in, pd.DatetimeIndex(record.index)).solar
        )
        for number in EL_HIERRO
    }
    misses = {name: (year.mean() / stated - 1).abs() for name, year in years.items()}
    nearest = min(years, key=lambda name: misses[name][["wind", "load"]].max())
    scaled = {name: year * (stated / year.mean()) for name, year in years.items()}
    origin = {"wind": nearest, "load": nearest, "solar": "stand-in"}
    return IslandYears(scaled.pop(nearest), origin, scaled)
