"""How each claim of notebook 03 follows from its saved tables."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from realtime.accounts import TIE
from storagelab.report.judging import Finding, MainResults, Tables, claim, paragraph

COST, DEVIATION = "fig_3.5_yearly_cost", "table_3.10_yearly_deviation"
CASE = ["price", "outlook", "kwh"]
OTHER_DEVIATIONS = ["table_3.11_yearly_deviation", "table_3.12_yearly_deviation"]
DEPENDS = "depends on the data"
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


def shown_profits(tables: Tables, runs: pd.DataFrame) -> pd.Series:
    """The mean profit of the batteries of Fig. 3.7, by outlook."""
    profit = runs.set_index(CASE).profit.unstack("outlook")
    return profit.loc[[(x.cost_per_kwh, x.energy_kwh) for x in tables.params.realtime.shown]].mean()


# The plant


@claim(evidence=DEVIATION)
def deviation_without(tables: Tables) -> float:
    return tables[DEVIATION].set_index("size").forecast[0]


@claim(evidence="table_3.4_monthly_costs")
def fines_without(tables: Tables) -> Finding:
    remark = "The wind is calibrated on this number."
    return tables.across("year_readings", lambda x: x.fines_before[0], note=remark)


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
    remark = f"Sizes within {TIE:g} points of the most profit count as best."
    if ours.least.min() == min(tables.params.realtime.sizes_kwh):
        remark += " One is the smallest size tried, so the optimum may lie lower."
    return all_sizes(tables, inside, shown=in_words(ours), ratio=ratio, note=remark)


@claim(evidence="table_3.1_profit", also=["fig_3.6_cost_parts"])
def oversizing_loses(tables: Tables) -> Finding:
    def dearest(runs: pd.DataFrame, outlook: str = "forecast") -> pd.Series:
        return grid(runs).loc[runs.price.max()].loc[outlook]

    def span(outlook: str) -> str:
        profit = dearest(main(tables), outlook)
        words = f"{profit.max():z.1f}% to {profit.iloc[-1]:z.1f}%".replace("-", "−")
        return f"{words}, a close call" if abs(profit.iloc[-1]) < TIE else words

    return all_sizes(
        tables,
        lambda runs: dearest(runs).max() > 0 > dearest(runs).iloc[-1],
        shown=span("forecast"),
        note="That is from the best size to the largest, at €1,000/kWh with forecasts. With "
        f"foresight it is {span('foresight')}.",
    )


@claim(evidence="table_3.2_profit")
def no_loss_middle(tables: Tables) -> Finding:
    def least(runs: pd.DataFrame) -> float:
        return runs[runs.price == tables.params.realtime.prices_per_kwh[1]].profit.min()

    shown = f"least profit {least(main(tables)):.1f}%"
    return all_sizes(tables, lambda runs: least(runs) > 0, shown=shown)


def best_profits(tables: Tables, outlook: str) -> Finding:
    def ends(runs: pd.DataFrame) -> Any:
        return grid(runs).xs(outlook, level="outlook").max(axis=1).iloc[[-1, 0]]

    return but_baseline(tables, ends, note="Less wind is tried on the batteries of Fig. 3.7.")


@claim(evidence=COST)
def profit_forecast(tables: Tables) -> Finding:
    return best_profits(tables, "forecast")


@claim(evidence=COST)
def profit_foresight(tables: Tables) -> Finding:
    return best_profits(tables, "foresight")


@claim(evidence="fig_3.7_monthly_costs", also=["table_3.9_monthly_costs"])
def losing_months(tables: Tables) -> Finding:
    one = tables.params.realtime.shown[-1]

    def row(runs: pd.DataFrame) -> pd.Series:
        return runs.set_index(CASE).loc[one.cost_per_kwh, "forecast", one.energy_kwh]

    shown = f"{row(main(tables)).losing_months} months lose"
    return but_baseline(tables, lambda x: row(x).profit > 0 < row(x).losing_months, shown=shown)


# Forecasts


@claim(evidence=COST, also=["table_3.3_profit"])
def foresight_wins(tables: Tables) -> Finding:
    def wins(runs: pd.DataFrame) -> bool:
        profit = runs.set_index(CASE).profit.unstack("outlook")
        return (profit.foresight > profit.forecast).all()

    return tables.across("year_readings", wins)


@claim(evidence="price_of_not_knowing")
def forecast_close(tables: Tables) -> Finding:
    def lost(runs: pd.DataFrame) -> float:
        profit = shown_profits(tables, runs)
        return profit.foresight - profit.forecast

    def kept(runs: pd.DataFrame) -> float:
        profit = shown_profits(tables, runs)
        return profit.forecast / profit.foresight

    ours = main(tables)
    theirs = tables.published("profits").rename(columns={"profit_percent": "profit"})
    return tables.across(
        "year_readings",
        lambda runs: None if "idle" in runs.reading[0] else lost(runs) <= 1.15 * lost(theirs),
        shown=f"{lost(ours):.1f} points less",
        ratio=round(lost(ours) / lost(theirs), 2),
        note=f"Forecasts keep {kept(ours):.0%} of the profit with foresight here, and "
        f"{kept(theirs):.0%} in the thesis. The forecast's order and fitting are ours.",
    )


# What is left of the deviations


@claim(evidence="fig_3.10_stored_energy")
def daily_cycles(tables: Tables) -> Finding:
    one = tables.params.realtime.shown[0]
    chosen = f"price == {one.cost_per_kwh} and kwh == {one.energy_kwh}"
    return but_baseline(tables, lambda runs: runs.query(chosen).most_cycles.max())


@claim(evidence=DEVIATION, also=OTHER_DEVIATIONS)
def energy_saved(tables: Tables) -> Finding:
    def avoided(runs: pd.DataFrame) -> list[float]:
        rows = grid(runs, "avoided_mwh").xs("forecast", level="outlook").to_numpy()[::-1]
        sizes = np.unique(runs.kwh)
        return [np.interp(kwh, sizes, row) for kwh, row in zip((300, 400, 600), rows, strict=True)]

    return all_sizes(tables, avoided)


@claim(evidence=DEVIATION, also=OTHER_DEVIATIONS)
def larger_saves_more(tables: Tables) -> Finding:
    return all_sizes(tables, lambda runs: (np.diff(grid(runs, "avoided_mwh")) > 0).all())


@claim(evidence="fig_3.11_deviations", also=["fig_3.12_deviations", "fig_3.13_deviations"])
def peaks_shaved(tables: Tables) -> Finding:
    def shaved(runs: pd.DataFrame) -> bool:
        fewer = grid(runs, "peaks_shaved")
        return (fewer > 0).all(axis=None) and (fewer.iloc[:, -1] > fewer.iloc[:, 0]).all()

    return all_sizes(tables, shaved)


# The thesis against itself


@claim(evidence="profits_recomputed", also=["table_3.3_profit"])
def profit_from_months(tables: Tables) -> Finding:
    months = tables.published("monthly_costs").set_index(["price", "outlook", "month"])
    months = months.rename(columns=int).sort_index()
    costs, case = months.groupby(["price", "outlook"]).sum(), (600, "foresight")
    fines = costs.pop(0)
    summed, printed = costs.rsub(fines, axis=0), grid(tables.published("profits"), "profit_eur")
    off = (printed - summed).abs().stack()
    rounding = 24 * 0.5 + 0.00005 * fines[case]  # 24 costs to €1, and a profit to 0.01%
    by_size = months.loc[case]
    uneven = (by_size[500] - (by_size[400] + by_size[600]) / 2).abs().max()
    ours, theirs = (100 * profit.loc[case] / fines[case] for profit in (summed, printed))
    consequence = (
        f"By the months, the best size with foresight is {ours.idxmax()} kWh and not "
        f"{theirs.idxmax()} kWh, and the conclusions' highest profit is {ours.max():.1f}% and not "
        f"{theirs.max():.1f}%."
    )
    return Finding(
        off[(*case, 500)] <= rounding,
        f"€{summed.loc[case, 500]:,.0f}",
        f"The other {len(off) - 1} profits agree with their months within "
        f"€{np.ceil(off.drop((*case, 500)).max()):.0f}. None of these twelve months stands out: "
        f"each lies within €{np.ceil(uneven):.0f} of the mean for 400 and 600 kWh.",
        consequence=consequence if ours.idxmax() != theirs.idxmax() else "",
    )


@paragraph("Korjani (2019), real-time control and sizing")
def what_held(found: MainResults, tables: Tables) -> list[str]:
    sizes, profit, lost = (found[id] for id in ("best_sizes", "profit_forecast", "forecast_close"))
    words = "A battery run on forecasts pays, unless it is too large."
    sentences = [found.sentence(words, oversizing_loses="consistent")]
    if not (sizes.on_sources and profit.on_sources and lost.on_sources):
        return sentences
    largest = found["oversizing_loses"]
    if largest.agrees and largest.on_sources and "close call" in largest.on_sources["computed"]:
        words = "A battery run on forecasts pays, but one too large loses or breaks even."
        sentences.append(found.sentence(words, oversizing_loses=DEPENDS))
    if sizes.agrees and min(sizes.on_sources["ratio"]) > 1 and profit.on_sources["agrees"]:
        words = (
            f"On the thesis's weather the profits match ({profit.on_sources['computed']}), but the "
            "best sizes are larger. On stand-in weather the sizes match, but the profits are "
            f"{profit.computed}"
        )
        words += ", unless the wind is scaled down." if profit.cause == "explained" else "."
        sentences.append(found.sentence(words, best_sizes=DEPENDS, profit_forecast=DEPENDS))
        ours, on_theirs, published = (
            text.removesuffix(" points less")
            for text in (lost.computed, lost.on_sources["computed"], lost.published)
        )
        words = (
            f"Forecast errors cost {on_theirs} and {ours} points of profit respectively "
            f"(published: {published})."
        )
        sentences.append(found.sentence(words, forecast_close=lost.verdict))
    return sentences
