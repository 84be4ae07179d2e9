"""The tables that the claims are judged on, and the assumptions."""

from collections.abc import Mapping

import pandas as pd
from scipy import stats
from statsmodels.tsa.stattools import adfuller

from island.experiments import UNITS, count_built
from island.params import Section
from island_series.years import IslandYears
from storagelab.models.scenarios import MarkovChain, ProfileModel, month_hour_means
from storagelab.report.results import Report

Runs = Mapping[tuple[str, str], pd.DataFrame]


def _in_brief(table: pd.DataFrame) -> dict[str, float]:
    both = table[table.hydro_price != "none"]
    diesel = 100 * both.groupby("load").diesel_share.mean()
    return {
        "total cost": both.total.mean(),
        "diesel at low load (%)": diesel["low"],
        "diesel at high load (%)": diesel["high"],
        "pumped hydro built (%)": 100 * count_built(both)[1] / len(both),
        "storage energy (MWh)": both.storage_mwh.mean(),
    }


def variants(report: Report, p: Section, runs: Runs, both: pd.DataFrame, middle: float) -> None:
    """`runs` has the instances of each variant, by its name and kind."""
    brief = pd.DataFrame([_in_brief(table) for table in runs.values()])
    brief.index = pd.MultiIndex.from_tuples(runs, names=["variant", "kind"])
    one_site = both[both.mile == middle].total.mean() / both.total.mean() - 1
    report.table(
        brief.rename(index={"off": "control"}),
        "variants",
        "Means over the instances that may build both stores; diesel is a share of the demand. In "
        "the main case, the middle site alone gives a mean total within "
        f"{max(abs(one_site), p.gap):.1%} of that of all sites.",
        digits=3,
        units={"total cost": "$/year"},
    )
    instances = pd.concat(runs, names=["reading", "kind"]).droplevel(-1)
    instances = instances.drop(columns=["battery_om", "hydro_om", "lower_bound", "storage_mw"])
    report.keep(instances, "instances", "Every instance of every variant.", units=UNITS)


def samples(report: Report, by_count: Mapping[int, pd.DataFrame]) -> None:
    kept = ["battery_price", "hydro_price", "built", "total", "storage_mwh"]
    report.keep(
        pd.concat(by_count, names=["scenarios"]).droplevel(-1)[kept],
        "instances_by_sample",
        "The 15 instances on each sample of scenarios.",
        units={"scenarios": "count"} | UNITS,
    )


def printed_om_prices(report: Report) -> dict[str, tuple[float, float]]:
    """The O&M prices of battery and pumped hydro, in $/kWh, that only the thesis's tables have."""
    printed = report.published("variable_om").set_index(["table", "store"]).price.sort_index()
    survey, model = printed.loc["Table 1.2"] / 100, printed.loc["Table 2.2"]
    return {
        "Table 1.2": (survey["battery"], survey["hydro"]),
        "Table 2.2": (model["battery"].min(), model["hydro"]),
    }


def other_operating_prices(
    report: Report, solved: Mapping[str, pd.DataFrame], main: pd.DataFrame
) -> None:
    """`solved` has instances at each of `printed_om_prices`, and `main` the same at the text's."""
    table = pd.concat({"the text": main, **solved}, names=["prices"]).droplevel(-1)
    report.keep(
        table[["om", "battery_price", "hydro_price", "built", "total", "battery_mwh", "hydro_mwh"]],
        "other_operating_prices",
        "Every pair of storage prices at moderate load and the middle site, at the O&M prices of "
        "the thesis's text and of its tables.",
        units=UNITS,
    )


def _statistics(year: pd.DataFrame, state_mw: float) -> dict[str, float]:
    months = year.groupby(year.index.month).mean()
    errors = ProfileModel.fit(year.load).errors
    local = year.index.tz_localize("UTC").tz_convert("Atlantic/Canary")
    return {
        "windy_months": (months.wind > months.load).sum(),
        "highest_month": months.load.idxmax(),
        "lowest_month": months.load.idxmin(),
        "peak_hour": year.load.groupby(year.index.hour).mean().idxmax(),
        "local_peak_hour": year.load.groupby(local.hour).mean().idxmax(),
        "skewness": stats.skew(errors),
        "kurtosis": stats.kurtosis(errors),
        "july_mean_peak_mw": month_hour_means(year.wind).loc[7].max(),
        "july_peak_mw": year.wind[year.index.month == 7].max(),
        "states": MarkovChain.fit(year.wind, state_mw).states,
        "unit_root_p": round(adfuller(year.wind, 36, autolag=None, result_object=False)[1], 6),
    }


def base_years(report: Report, island: IslandYears, state_mw: float) -> None:
    years = [(island.origin["wind"], "main", island.base)]
    years += [(name, "post hoc", year) for name, year in island.others.items()]
    rows = [{"reading": n, "kind": kind, **_statistics(y, state_mw)} for n, kind, y in years]
    units = {
        "windy_months|states": "count",
        "*_month": "month",
        "*_hour": "hour",
        "skewness|kurtosis|unit_root_p": "-",
    }
    caption = "The base year in a few statistics."
    report.keep(pd.DataFrame(rows), "base_year_statistics", caption, units=units)


def assumptions(report: Report, p: Section, island: IslandYears) -> None:
    origin = island.origin
    if island.others:
        base_year = (
            f"{origin['wind']}: of 2016 to 2018, the year whose mean wind and load are nearest to "
            "the thesis's 3.60 and 5.03 MW. No result enters that choice. Each year is scaled to "
            "them."
        )
    elif report.about_paper:
        base_year = (
            "A stand-in: Ouessant's weather and load errors and a SimBench wind farm, shaped to El "
            "Hierro's statistics of 2016–2017, and scaled to the thesis's means."
        )
    else:
        base_year = f"The {island.describe('wind', 'load')}."

    report.assumptions(
        {
            "The base year": base_year,
            "The larger samples' mean wind": "That of the small one, which the thesis states.",
            "Efficiency each way": "The square root of the round trip.",
            "First and last hour": (
                "Stores start at their minimum level, by default empty, and end freely."
            ),
            "Fixed costs and size limits": "None by default; params.yaml can set them.",
            "The sites": (
                f"{', '.join(f'{mile:g}' for mile in p.hydro_miles)} miles from the wind farm. The "
                "thesis divides the line into five; its Fig. 2.13 is not in our copy of the text."
            ),
            "Battery O&M": "The text's prices, not those of Table 2.2.",
            "Lowering the load": "One factor scales the means and the errors.",
            "A state that is never left": "Each month is counted as a ring.",
            "The 15 instances": (
                "Every pair of storage prices at high load, middle site and highest O&M."
            ),
            "A store counts as built": (
                "Above a thousandth of an hour's mean load. A store that would "
                f"save less than the gap of {p.gap:.1%} may be missed."
            ),
            "Foresight": "As in the programme, each year is run with full knowledge of its wind.",
        }
    )
