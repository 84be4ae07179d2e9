"""The tables of notebook 03, those that its claims are judged from, and its assumptions."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from realtime.accounts import OUTLOOKS, Accounts, Case
from storagelab import Fine, Schedule
from storagelab.core.checks import Floats
from storagelab.models.aging import daily_aging_cost
from storagelab.models.forecast import Forecast
from storagelab.models.plant import Plant
from storagelab.report.results import Report

Years = tuple[Mapping[Case, Schedule], Floats, Fine]  # schedules, and the deviations and fine met


def _printed_profits(report: Report) -> pd.DataFrame:
    return report.published("profits").set_index(["price", "outlook", "kwh"]).sort_index()


def profits(report: Report, accounts: Accounts) -> None:
    yearly, profit, printed = accounts.yearly, accounts.profit, _printed_profits(report)
    for number, price in enumerate(reversed(accounts.p.prices_per_kwh), start=1):
        table = pd.concat(
            {"profit": yearly.profit.xs(price).unstack(0), "share": profit.xs(price).T}, axis=1
        )
        if report.about_paper and price in printed.index:
            table = table.join(
                pd.concat({"thesis": printed.profit_percent[price].unstack(0)}, axis=1)
            )
        caption = f"Yearly profit at €{price:g}/kWh, and its share of the fines with no battery."
        units = {"size": "kWh", "profit*": "€", "*": "%"}
        report.table(table.rename_axis("size"), f"table_3.{number}_profit", caption, 3, units=units)


def monthly_costs(report: Report, accounts: Accounts) -> None:
    monthly, monthly_fines = accounts.monthly, accounts.fines_by_month()
    prices = accounts.p.prices_per_kwh
    totals = monthly.sum(axis=1).unstack("kwh")
    totals.insert(0, 0, monthly_fines.reindex(totals.index, level="month"))
    totals = totals.rename(columns="{:g} kWh".format)
    for number, (price, outlook) in enumerate(product(prices, OUTLOOKS), start=4):
        caption = f"Fines and aging by battery size, at €{price:g}/kWh, with {outlook}."
        table, name = totals.xs(price).xs(outlook), f"table_3.{number}_monthly_costs"
        report.table(table, name, caption, folded=number > 4, units="€")


def deviations(report: Report, accounts: Accounts) -> None:
    yearly, cases, deviation_mwh = (
        accounts.yearly,
        accounts.cases,
        abs(accounts.deviation).sum() / 1000,
    )
    prices, sizes = accounts.p.prices_per_kwh, accounts.p.sizes_kwh
    printed_mwh = (
        1000 * report.published("deviations").set_index(cases.names).sort_index().deviation_gwh
    )
    for number, price in enumerate(reversed(prices), start=10):
        table = (
            yearly.deviation_mwh.xs(price).unstack(0).reindex([0, *sizes], fill_value=deviation_mwh)
        )
        if report.about_paper and price in printed_mwh.index:
            table = table.join(printed_mwh[price].unstack(0).add_prefix("thesis, "))
        caption = f"Energy off the promise in the year, at €{price:g}/kWh."
        name, units = f"table_3.{number}_yearly_deviation", {"size": "kWh", "*": "MWh"}
        report.table(table.rename_axis("size"), name, caption, units=units)


def year_variants(
    report: Report, accounts: Accounts, variants: Mapping[tuple[str, str], Years]
) -> None:
    clock, cases, peak_kw = accounts.clock, accounts.cases, accounts.peak_kw(report.on_own_data)

    def summary(case: Case, schedule: Schedule, actual_kw: Floats, fine: Fine) -> dict[str, float]:
        left_kw, battery = actual_kw + schedule.power_kw, accounts.battery(case)
        aging = daily_aging_cost(schedule.soc, battery).sum(axis=1).groupby(clock.month[::24]).sum()
        avoided = pd.Series(fine(actual_kw) - fine(left_kw)).groupby(clock.month).sum()
        moved = pd.Series(abs(np.diff(schedule.soc)), clock).resample("D").sum()
        return {
            "profit": 100 - 100 * schedule.total_cost / fine(actual_kw).sum(),
            "fines_before": fine(actual_kw).sum(),
            "avoided_mwh": (abs(actual_kw) - abs(left_kw)).sum() / 1000,
            "peaks_shaved": np.count_nonzero(abs(actual_kw) > peak_kw)
            - np.count_nonzero(abs(left_kw) > peak_kw),
            "losing_months": (aging > avoided).sum(),
            "most_cycles": moved.max() / 2 / (battery.max_soc - battery.min_soc),
        }

    rows = {
        (*variant, *case): summary(case, schedule, actual_kw, fine)
        for variant, (schedules, actual_kw, fine) in variants.items()
        for case, schedule in schedules.items()
    }
    index = pd.MultiIndex.from_tuples(rows, names=["reading", "kind", *cases.names])
    units = {"price": "€/kWh", "profit": "%", "fines_before": "€", "peaks_shaved": "h"}
    units |= {"losing_months": "count", "most_cycles": "cycles a day"}
    table = pd.DataFrame(rows.values(), index)
    report.keep(table, "year_readings", "Each year's run, in short.", units=units)


def profits_recomputed(report: Report) -> None:
    printed = _printed_profits(report)
    months = (
        report.published("monthly_costs").groupby(["price", "outlook"]).sum().drop(columns="month")
    )
    summed = (
        months.rsub(months.pop("0"), axis=0).rename(columns=int).rename_axis(columns="kwh").stack()
    )
    audit = pd.DataFrame({"printed": printed.profit_eur, "from the months": summed})
    audit["difference"] = audit.printed - audit["from the months"]
    if report.about_paper:
        worst_rows = audit.loc[audit.difference.abs().nlargest(4).index]
        report.table(
            worst_rows,
            "profits_recomputed",
            "The four largest differences among the thesis's 36 profits.",
            2,
            units={"price": "€/kWh", "printed|from*|difference": "€"},
        )


def metrics(report: Report, accounts: Accounts, ladder: pd.DataFrame) -> None:
    best_profit = accounts.profit.max(axis=1).unstack()
    steps = -ladder.diff(axis=1).mean()
    for outlook in OUTLOOKS:
        report.metric(f"best_profit_{outlook}_percent", best_profit[outlook].max())
    for price, kwh in accounts.profit.xs("forecast", level="outlook").idxmax(axis=1).items():
        report.metric(f"best_kwh_at_{price:g}_eur", kwh)
    report.metric("horizon_cost_points", steps.iloc[2])
    report.metric("forecast_cost_points", steps.iloc[3])


def assumptions(report: Report, accounts: Accounts, plant: Plant, forecast: Forecast) -> None:
    p, fine, (price, kwh) = accounts.p, accounts.fine, accounts.shown[0]
    schedule, order = accounts.runs[price, "forecast", kwh], tuple(p.forecast.order)
    exact = plant.flow_with(p.battery_bus, schedule.power_kw).substation_kw - forecast.target_kw
    report.assumptions(
        {
            "Plant": f"That of notebook 02; if shipped, scaled to {p.deviation_mwh:g} MWh of "
            "deviation.",
            "ARMA order": f"{order}, fitted by maximum likelihood.",
            "Fitting": f"Every {p.forecast.refit_days} days, to the past alone. Before the "
            "first fit, "
            f"β = {p.forecast.default_beta:g} and an AR(1) of {p.forecast.default_ar:g}.",
            "Battery": f"{p.kw_per_kwh:g} kW per kWh, 95% efficient each way, half full at the "
            "start.",
            "End of a window": "Stored energy has no value beyond the last planned hour.",
            "First generation": "The last hour's plan, idling, and plans that hold the forecast "
            "within a random band.",
            "Network": f"The battery is at bus {p.battery_bus}. Limits are checked afterwards, "
            "not in "
            "the search.",
            "Losses in the fine": "The battery's change to them is left out; it would move the "
            "fines "
            f"of Fig. 3.9 by {fine(exact).sum() / schedule.fine_cost - 1:+.1%}.",
        }
    )
