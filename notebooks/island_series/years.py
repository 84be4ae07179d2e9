"""The base year that params.yaml names: the stand-in, El Hierro's records, or the user's series."""

import warnings
from dataclasses import dataclass

import pandas as pd

from island_series.params import EL_HIERRO, Section
from storagelab import InputError, RepairWarning, read_series
from storagelab.inputs.downloads import downloaded, whole_year
from storagelab.inputs.island import stand_in_year
from storagelab.inputs.own import own_series, shared_days, standard_time
from storagelab.inputs.params.fields import Source


def el_hierro(year: int) -> pd.DataFrame:
    """El Hierro's hourly `wind` and `load` of 2016, 2017 or 2018, in MW on the winter clock.

    The few missing readings are interpolated, and the wind farm's own use is cut off.
    """
    if year not in EL_HIERRO:
        raise InputError(f"El Hierro's records are those of {list(EL_HIERRO)}, not {year}")
    paths, columns = downloaded(EL_HIERRO[year]), {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RepairWarning)
        for name, column in (("wind", "wind"), ("load", "demand")):
            series = read_series(paths, column, tz="Atlantic/Canary", repair=True)
            columns[name] = standard_time(series).resample("h").mean().clip(lower=0)
    return whole_year(pd.DataFrame(columns), year, f"el-hierro/*_{year % 100}.csv")


def _on_dates(year: pd.DataFrame, time: pd.DatetimeIndex) -> pd.DataFrame:
    """A year of 8,760 hours on other dates. A leap day repeats the day before it."""
    leap = time.is_leap_year & (time.day_of_year >= 60)
    return year.iloc[24 * (time.day_of_year - 1 - leap) + time.hour].set_axis(time)


def island_series(section: Section, solar: Source | None = None) -> pd.DataFrame:
    """`stand_in_year`, with the user's series in place of those that params.yaml names.

    The result covers the days that the user's series share, a year or more. Generation below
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
    "stand-in", "supplied" for the user's own, or a name such as "El Hierro 2017".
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
            f"{origin} {', '.join(names[:-1])}{' and ' if len(names) > 1 else ''}{names[-1]}"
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
