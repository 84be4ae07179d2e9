"""How each claim of notebook 03 follows from its saved tables."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from storagelab.report.judging import Finding, Tables, claim

COST, DEVIATION = "fig_3.5_yearly_cost", "table_3.10_yearly_deviation"
CASE = ["price", "outlook", "kwh"]
TIE = 0.1  # points of profit: the search cannot tell sizes apart that come this close
RANGES = [(500, 700), (300, 500), (200, 300)]  # of the best size, from the cheapest battery up


def grid(runs: pd.DataFrame, column: str = "profit") -> pd.DataFrame:
    """A row for each price and outlook, and a column for each size."""
    return runs.set_index(CASE)[column].unstack("kwh").sort_index()


def main(tables: Tables) -> pd.DataFrame:
    return tables["year_readings"].query("kind == 'main'")


def all_sizes(tables: Tables, measure: Callable[[pd.DataFrame], Any], **more: Any) -> Finding:
    """A finding from the variants that ran every size."""
    count = len(main(tables))
    return tables.across("year_readings", lambda x: measure(x) if len(x) == count else None, **more)


def but_baseline(tables: Tables, measure: Callable[[pd.DataFrame], Any], **more: Any) -> Finding:
    """A finding on the battery, to which the control of the forecast does not apply."""
    return tables.across(
        "year_readings", lambda x: None if "baseline" in x.reading[0] else measure(x), **more
    )


def best(runs: pd.DataFrame) -> pd.DataFrame:
    """The least and largest size that ties for the most profit. No battery, 0, is among them."""
    profit = grid(runs)
    profit[0] = 0.0
    tied = profit.apply(lambda row: row.index[row >= row.max() - TIE], axis=1)
    return pd.DataFrame({"least": tied.map(min), "largest": tied.map(max)})


def best_by_price(runs: pd.DataFrame) -> pd.DataFrame:
    return best(runs).groupby("price").agg({"least": "min", "largest": "max"})


def in_words(sizes: pd.DataFrame) -> str:
    spans = (f"{a:g}" if a == b else f"{a:g}–{b:g}" for a, b in sizes.to_numpy())
    return f"{', '.join(spans)} kWh"


def forecast_loss(tables: Tables, runs: pd.DataFrame) -> float:
    """The points of profit that the batteries of Fig. 3.7 lose to forecast errors."""
    profit, shown = grid(runs), tables.params.realtime.shown
    lost = profit.xs("foresight", level="outlook") - profit.xs("forecast", level="outlook")
    return np.mean([lost.loc[one.cost_per_kwh, one.energy_kwh] for one in shown])


# The plant


@claim(evidence=DEVIATION)
def deviation_without(tables: Tables) -> float:
    return tables["plant_readings"].deviation_before_mwh[0]


@claim(evidence="table_3.4_monthly_costs")
def fines_without(tables: Tables) -> Finding:
    remark = "The wind is calibrated on this number."
    return tables.across("year_readings", lambda x: x.fines_before[0], off={}, note=remark)


@claim(evidence="plant_readings")
def limits_met(tables: Tables) -> Finding:
    shown = f"{tables['plant_readings'].hours_outside[0]} hours outside"
    return tables.across("plant_readings", lambda row: row.hours_outside[0] == 0, shown=shown)


# Sizes and profits


@claim(evidence=COST)
def size_grows(tables: Tables) -> Finding:
    def grows(runs: pd.DataFrame) -> bool:
        size = best(runs).largest.unstack("outlook")
        return size.diff().iloc[1:].le(0).all(axis=None) and (size.iloc[0] > size.iloc[-1]).all()

    return all_sizes(tables, grows, shown=in_words(best_by_price(main(tables))))


@claim(evidence=COST)
def best_sizes(tables: Tables) -> Finding:
    def inside(runs: pd.DataFrame) -> bool:
        pairs = zip(best_by_price(runs).to_numpy(), RANGES, strict=True)
        return all(low <= least and largest <= high for (least, largest), (low, high) in pairs)

    ours = best_by_price(main(tables))
    ratio = ours.mean(axis=1).to_numpy() / np.mean(RANGES, axis=1)
    return all_sizes(tables, inside, shown=in_words(ours), ratio=ratio)


@claim(evidence="table_3.1_profit")
def oversizing_loses(tables: Tables) -> Finding:
    def dearest(runs: pd.DataFrame) -> pd.DataFrame:
        return grid(runs).loc[runs.price.max()]

    def turns(runs: pd.DataFrame) -> bool:
        return (dearest(runs).max(axis=1) > 0).all() and (dearest(runs).iloc[:, -1] < 0).all()

    ours, foresight = (dearest(main(tables)).loc[outlook] for outlook in ("forecast", "foresight"))
    shown = f"{ours.max():z.1f}% to {ours.iloc[-1]:z.1f}%".replace("-", "−")
    if foresight.iloc[-1] >= 0:
        shown += "; no loss with foresight"
    return all_sizes(tables, turns, shown=shown, note="The figures are those with forecasts.")


@claim(evidence="table_3.2_profit")
def no_loss_middle(tables: Tables) -> Finding:
    def least(runs: pd.DataFrame) -> float:
        return runs[runs.price == tables.params.realtime.prices_per_kwh[1]].profit.min()

    shown = f"least profit {least(main(tables)):.1f}%"
    return all_sizes(tables, lambda runs: least(runs) > 0, shown=shown)


def best_profits(tables: Tables, outlook: str) -> Finding:
    def ends(runs: pd.DataFrame) -> Any:
        return grid(runs).xs(outlook, level="outlook").max(axis=1).iloc[[-1, 0]]

    return but_baseline(tables, ends, note="The variants are tried on the batteries of Fig. 3.7.")


@claim(evidence=COST)
def profit_forecast(tables: Tables) -> Finding:
    return best_profits(tables, "forecast")


@claim(evidence=COST)
def profit_foresight(tables: Tables) -> Finding:
    return best_profits(tables, "foresight")


@claim(evidence="fig_3.7_monthly_costs")
def losing_months(tables: Tables) -> Finding:
    one = tables.params.realtime.shown[-1]

    def row(runs: pd.DataFrame) -> pd.Series:
        return runs.set_index(CASE).loc[one.cost_per_kwh, "forecast", one.energy_kwh]

    shown = f"{row(main(tables)).losing_months} months lose"
    return but_baseline(tables, lambda x: row(x).profit > 0 < row(x).losing_months, shown=shown)


# Forecasts


@claim(evidence=COST)
def foresight_wins(tables: Tables) -> Finding:
    def wins(runs: pd.DataFrame) -> bool:
        profit = runs.set_index(CASE).profit.unstack("outlook")
        return (profit.foresight > profit.forecast).all()

    return tables.across("year_readings", wins)


@claim(evidence="price_of_not_knowing")
def forecast_close(tables: Tables) -> Finding:
    printed = tables.published("profits").rename(columns={"profit_percent": "profit"})
    lost = grid(printed).xs("foresight", level=1) - grid(printed).xs("forecast", level=1)
    theirs = np.mean([lost.loc[600, 500], lost.loc[800, 500], lost.loc[1000, 300]])
    ours = forecast_loss(tables, main(tables))
    return tables.across(
        "year_readings",
        lambda x: None if "idle" in x.reading[0] else forecast_loss(tables, x) <= 1.15 * theirs,
        shown=f"{ours:.1f} points less",
        ratio=round(ours / theirs, 2),
    )


@claim(evidence=COST)
def forecast_cost(tables: Tables) -> Finding:
    return tables.across("year_readings", lambda runs: forecast_loss(tables, runs))


# What is left of the deviations


@claim(evidence="fig_3.10_stored_energy")
def daily_cycles(tables: Tables) -> Finding:
    one = tables.params.realtime.shown[0]
    chosen = f"price == {one.cost_per_kwh} and kwh == {one.energy_kwh}"
    return but_baseline(tables, lambda runs: runs.query(chosen).most_cycles.max())


@claim(evidence=DEVIATION)
def energy_saved(tables: Tables) -> Finding:
    def avoided(runs: pd.DataFrame) -> list[float]:
        rows = grid(runs, "avoided_mwh").xs("forecast", level="outlook").to_numpy()[::-1]
        sizes = np.unique(runs.kwh)
        return [np.interp(kwh, sizes, row) for kwh, row in zip((300, 400, 600), rows, strict=True)]

    return all_sizes(tables, avoided)


@claim(evidence=DEVIATION)
def larger_saves_more(tables: Tables) -> Finding:
    return all_sizes(tables, lambda runs: (np.diff(grid(runs, "avoided_mwh")) > 0).all())


@claim(evidence="fig_3.11_deviations")
def peaks_shaved(tables: Tables) -> Finding:
    def shaved(runs: pd.DataFrame) -> bool:
        fewer = grid(runs, "peaks_shaved")
        return (fewer > 0).all(axis=None) and (fewer.iloc[:, -1] > fewer.iloc[:, 0]).all()

    return all_sizes(tables, shaved)


# The thesis against itself


def audit(tables: Tables, price: int) -> Finding:
    """The largest difference between a printed profit and the sum of its printed months."""
    months = tables.published("monthly_costs").query(f"price == {price}").groupby("outlook").sum()
    costs = months.drop(columns=["price", "month"]).rename(columns=int)
    summed = costs.rsub(costs.pop(0), axis=0)
    printed = grid(tables.published("profits"), "profit_eur").loc[price]
    off = (printed - summed).abs().stack()
    outlook, kwh = off.idxmax()
    remark = (
        f"For {kwh} kWh with {outlook} the months give €{summed[kwh][outlook]:,.0f}, and the "
        f"table €{printed[kwh][outlook]:,.0f}."
    )
    if (size := summed.loc[outlook].idxmax()) != printed.loc[outlook].idxmax():
        remark += f" By the months the best size is {size} kWh, which lies in the thesis's range."
    return Finding(off.max(), note=remark if off.max() > 23 else "")


@claim(evidence="profits_recomputed", id="table_3.1")
def dear_profits(tables: Tables) -> Finding:
    return audit(tables, 1000)


@claim(evidence="profits_recomputed", id="table_3.2")
def middle_profits(tables: Tables) -> Finding:
    return audit(tables, 800)


@claim(evidence="profits_recomputed", id="table_3.3")
def cheap_profits(tables: Tables) -> Finding:
    return audit(tables, 600)


@claim(evidence=DEVIATION)
def printed_energy_saved(tables: Tables) -> Any:
    mwh = 1000 * tables.published("deviations").set_index(CASE).deviation_gwh
    return (
        mwh.max() - mwh[[(1000, "forecast", 300), (800, "forecast", 400), (600, "forecast", 600)]]
    )
