"""The figures of notebook 03."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from realtime.accounts import OUTLOOKS, PARTS, Accounts
from realtime.params import Section
from storagelab.core.checks import Floats
from storagelab.models.forecast import WEEK, Forecast, windows
from storagelab.report import style
from storagelab.report.diagrams import flowchart
from storagelab.report.results import Report
from storagelab.report.style import legend_above, panels, stacked_bars

COSTS = {"price": "€/kWh", "total|fines|*aging": "€"}  # the units of the saved costs


def rolling_window(report: Report, p: Section) -> None:
    """The window's timeline, and then the control loop."""
    horizon = p.forecast.horizon
    fig, ax = panels(height=1.7)
    for row in range(3):
        spans = {
            "past, fixed": (-p.history, p.history),
            "carried out": (0, 1),
            "planned only": (1, horizon - 1),
        }
        for (label, (left, width)), colour in zip(
            spans.items(), (style.LIGHT, style.RED, style.SKY), strict=True
        ):
            ax.barh(f"at hour {row}", width, left=left + row, color=colour, label=label)
    ax.set(xlabel="hour", yinverted=True)
    legend_above(fig)
    report.figure(fig, "fig_3.2_timeline", None, "The window moves on by one hour at a time.")

    fig, ax = panels(height=2.2)
    boxes = {
        "meter": (0, 0, "read the meter"),
        "forecast": (1, 0, f"forecast {horizon} hours:\nbaseline + ARMA"),
        "plan": (2, 0, "search for the plan with\nleast fines and aging"),
        "commit": (2, 1, "carry out its first hour"),
        "settle": (0, 1, "pay the fine on\nwhat happened"),
    }
    steps = list(boxes)
    flowchart(ax, boxes, list(zip(steps, [*steps[1:], "meter"], strict=True)))
    report.figure(fig, "fig_3.4_control_loop", None, "One trip round the loop takes an hour.")


def baseline(report: Report, forecast: Forecast, clock: pd.DatetimeIndex) -> None:
    weeks = slice(13 * WEEK, 15 * WEEK)
    lines = {
        "power": forecast.actual_kw,
        "baseline": forecast.baseline_kw,
        "promise": forecast.target_kw,
    }
    profile = pd.DataFrame(lines, clock).iloc[weeks]
    fitted = forecast.fits.iloc[-1]

    fig, ax = panels()
    for column, colour in zip(profile, (style.GREY, style.BLUE, style.BLACK), strict=True):
        ax.plot(profile[column], color=colour, label=column)
    ax.set(xlabel="day", ylabel="power at the substation (kW)", xmargin=0)
    legend_above(fig)
    report.figure(
        fig,
        "fig_3.1_baseline",
        profile,
        "The baseline knows the daily rhythm but not the weather. The last fit has "
        + ", ".join(f"`{name}` = {value:.2f}" for name, value in fitted.items())
        + ".",
        units="kW",
    )


def forecast_error(report: Report, errors: pd.DataFrame) -> None:
    horizon = len(errors)
    skill = 1 - errors.iloc[:, 2] / errors.persistence

    fig, ax = panels(height=2.8)
    for name, line in zip(errors, ("s-", ":", "o-", "x--"), strict=True):
        ax.plot(errors[name], line, label=name)
    ax.set(xlabel="hours ahead", ylabel="root mean square error (kW)", ylim=0)
    legend_above(fig)
    report.figure(
        fig,
        "forecast_error",
        errors,
        f"The forecast's error is {skill.iloc[0]:.0%} below persistence one hour ahead, and "
        f"{skill.iloc[-1]:.0%} below it {horizon} hours ahead. The larger model changes it by "
        f"{errors.iloc[:, 3].mean() / errors.iloc[:, 2].mean() - 1:+.1%}.",
        units={"hours ahead": "h", "*": "kW"},
    )


def two_windows(report: Report, forecast: Forecast, plans: Floats, worst: int) -> None:
    """`plans` start 46 hours before the hour `worst`."""
    deviation, horizon = forecast.deviation_kw, plans.shape[1]
    tables = {}
    for step in (0, 1):
        now, past, coming = worst + step, np.arange(-18, 0), np.arange(horizon)
        table = pd.DataFrame(
            {"measured": deviation[now + past], "battery, done": plans[46 + step + past, 0]},
            past + step,
        )
        ahead = {
            "forecast": forecast.outlook_kw[now],
            "battery, planned": plans[46 + step],
            "what happened": windows(deviation, horizon)[now],
        }
        tables[step] = pd.concat([table, pd.DataFrame(ahead, coming + step)])

    fig, axes = panels(1, 2, 3, sharex=True, sharey=True)
    for ax, (step, table) in zip(axes, tables.items(), strict=True):
        looks = zip(
            ("-", "-", "o--", "o--", ":"), [style.BLACK, style.BLUE] * 2 + [style.GREY], strict=True
        )
        for column, (line, colour) in zip(table, looks, strict=True):
            ax.plot(table[column], line, color=colour, label=column)
        ax.set(title=f"at hour {step}", xlabel="hour")
    axes[0].set(ylabel="deviation and battery power (kW)")
    legend_above(fig, 5)
    report.figure(
        fig,
        "fig_3.3_two_windows",
        pd.concat(tables, names=["step", "hour"]),
        "An hour later, the first planned step has become the past, and a new measurement has "
        "moved the forecast and the plan.",
        units="kW",
    )


def yearly_cost(report: Report, accounts: Accounts) -> None:
    printed = report.published("profits").set_index(accounts.cases.names).sort_index()
    printed_fines = report.published("monthly_costs")["0"].head(12).sum()
    sources = {"here": (accounts.yearly.total, accounts.no_battery)}
    if report.about_paper:
        sources["the thesis's Tables 3.1–3.3"] = printed_fines - printed.profit_eur, printed_fines

    fig, axes = panels(1, len(sources), 4.2, squeeze=False)
    ring = {"color": style.BLACK, "fillstyle": "none", "markersize": 10, "label": "least cost"}
    for ax, (title, (total, alone)) in zip(axes[0], sources.items(), strict=True):
        for place, (price, costs) in enumerate(total.groupby("price")):
            for outlook, line in zip(OUTLOOKS, ("x:", "o-"), strict=True):
                curve = costs.xs(price).xs(outlook) / 1000
                ax.plot(curve, line, color=f"C{place}", label=f"€{price:g}/kWh, {outlook}")
        ax.axhline(alone / 1000, color=style.BLACK, label="no battery")
        curves = total.unstack("kwh") / 1000
        ax.plot(curves.idxmin(axis=1), curves.min(axis=1), "o", **ring)
        ax.set(title=title, xlabel="battery size (kWh)", ylabel="yearly cost (thousand €)")
    legend_above(fig)

    caption = "Fines plus aging; a curve above the black line is a loss."
    for price, tied in accounts.best_sizes.iterrows():
        sizes = {x: " or ".join(f"{kwh:g}" for kwh in tied[x]) for x in OUTLOOKS}
        caption += (
            f" At €{price:g}/kWh the best size is {sizes['foresight']} kWh with foresight, and "
            f"{sizes['forecast']} kWh with forecasts, which earns "
            f"{accounts.profit.loc[(price, 'forecast')].max():.1f}%."
        )
    total = accounts.yearly.total
    report.figure(fig, "fig_3.5_yearly_cost", total, caption, accounts.scale, units=COSTS)


def cost_parts(report: Report, accounts: Accounts) -> None:
    yearly, no_battery, scale = accounts.yearly, accounts.no_battery, accounts.scale
    fig, axes = panels(3, 2, 6, sharex=True, sharey=True)
    for ax, (price, outlook) in zip(
        axes.flat, product(accounts.p.prices_per_kwh, OUTLOOKS), strict=True
    ):
        parts = yearly.xs(price).xs(outlook)[PARTS] / 1000
        stacked_bars(ax, parts.rename("{:g}".format), style.COST_COLOURS)
        ax.axhline(no_battery / 1000, color=style.BLACK, label="no battery")
        ax.set(title=f"€{price:g}/kWh, {outlook}")
    fig.supxlabel("battery size (kWh)")
    fig.supylabel("yearly cost (thousand €)")
    legend_above(fig)
    calendar_share = (yearly["calendar aging"] / yearly[PARTS[1:]].sum(axis=1)).mean()
    report.figure(
        fig,
        "fig_3.6_cost_parts",
        yearly[PARTS],
        f"Each added kWh cuts the fines less, while calendar aging, {calendar_share:.0%} of all "
        "aging, grows in step with the size.",
        scale,
        units=COSTS,
    )


def monthly_costs(report: Report, accounts: Accounts) -> None:
    shown, monthly_fines, scale = accounts.shown, accounts.fines_by_month(), accounts.scale
    fig, axes = panels(len(shown), 2, 0.6 + 1.8 * len(shown), sharex=True, sharey=True)
    drawn, losing = {}, {}
    for ax, ((price, kwh), outlook) in zip(axes.flat, product(shown, OUTLOOKS), strict=True):
        drawn[price, outlook, kwh] = costs = accounts.by_month((price, outlook, kwh))
        losing[price, outlook, kwh] = (costs.sum(axis=1) > monthly_fines).sum()
        stacked_bars(ax, costs / 1000, style.COST_COLOURS)
        ax.plot(monthly_fines / 1000, "_", color=style.BLACK, ms=14, mew=2, label="no battery")
        ax.set(title=f"{kwh:g} kWh at €{price:g}/kWh, {outlook}", xticks=range(1, 13))
    fig.supxlabel("month")
    fig.supylabel("cost (thousand €)")
    legend_above(fig)
    report.figure(
        fig,
        "fig_3.7_monthly_costs",
        pd.concat(drawn, names=accounts.cases.names),
        "A bar that ends above its black mark is a losing month; these batteries have "
        f"{min(losing.values())} to {max(losing.values())} of them. The first month lacks its "
        "first week.",
        scale,
        units=COSTS,
    )


def twelve_months(table: pd.DataFrame, colours: Sequence[str], label: str) -> Figure:
    fig, axes = panels(6, 2, 8, sharex=True, sharey=True)
    for ax, (_, month) in zip(axes.flat, table.groupby(table.index.month), strict=True):
        day = month.set_axis(month.index.day + month.index.hour / 24).sort_index()
        for column, colour in zip(table, colours, strict=True):
            ax.plot(day[column], color=colour, linewidth=0.6, label=column)
        ax.set(title=month.index[0].month_name(), xmargin=0)
    fig.supxlabel("day of the month")
    fig.supylabel(label)
    legend_above(fig)
    return fig


def power_by_hour(report: Report, accounts: Accounts, forecast: Forecast) -> None:
    runs, clock, no_battery = accounts.runs, accounts.clock, accounts.no_battery
    price, kwh = accounts.shown[0]
    pair = {outlook: runs[price, outlook, kwh] for outlook in OUTLOOKS}
    names = ["fig_3.8_power_with_foresight", "fig_3.9_power_with_forecasts"]
    for name, (outlook, schedule) in zip(names, pair.items(), strict=True):
        power = pd.DataFrame({"no battery": forecast.actual_kw}, clock)
        power["with the battery"] = forecast.actual_kw + schedule.power_kw
        power["promise"] = forecast.target_kw
        fig = twelve_months(
            power, (style.GREY, style.BLUE, style.BLACK), "power at the substation (kW)"
        )
        fig.legends[0].set_title(f"{kwh:g} kWh at €{price:g}/kWh, with {outlook}")
        cut = 1 - schedule.fine_cost / no_battery
        caption = f"{kwh:g} kWh at €{price:g}/kWh, with {outlook}, cuts the fines by {cut:.0%}."
        report.figure(fig, name, power.round(), caption, accounts.scale, units="kW")


def stored_energy(report: Report, accounts: Accounts) -> None:
    price, kwh = accounts.shown[0]
    pair = {outlook: accounts.runs[price, outlook, kwh] for outlook in OUTLOOKS}
    battery = accounts.battery((price, "forecast", kwh))
    stored = pd.DataFrame(
        {outlook: kwh * schedule.soc[1:] for outlook, schedule in pair.items()}, accounts.clock
    )
    usable = kwh * (battery.max_soc - battery.min_soc)
    cycles = stored.diff().abs().resample("D").sum() / 2 / usable
    fig = twelve_months(stored, (style.ORANGE, style.BLUE), "stored energy (kWh)")
    fig.legends[0].set_title(f"{kwh:g} kWh at €{price:g}/kWh")
    report.figure(
        fig,
        "fig_3.10_stored_energy",
        stored.round(),
        f"The battery moves the equivalent of {cycles.min(axis=None):.1f} to "
        f"{cycles.max(axis=None):.1f} full cycles a day. It lies full or empty while a deviation "
        "outlasts it.",
        accounts.scale,
        units="kWh",
    )


def deviations(report: Report, accounts: Accounts) -> None:
    deviation, runs, cases = accounts.deviation, accounts.runs, accounts.cases
    prices, sizes = accounts.p.prices_per_kwh, accounts.p.sizes_kwh
    peak_kw, scale = accounts.peak_kw(report.on_own_data), accounts.scale
    left = pd.DataFrame([np.abs(deviation + runs[case].power_kw) for case in cases], cases)
    edges = np.linspace(0, max(left.max(axis=None), np.abs(deviation).max()), 31)
    peaks, peaks_before = (
        (left > peak_kw).sum(axis=1).unstack("kwh"),
        np.sum(np.abs(deviation) > peak_kw),
    )
    for number, price in enumerate(prices, start=11):
        counts = pd.DataFrame(
            {"no battery": np.histogram(np.abs(deviation), edges)[0]},
            pd.Index(edges[:-1], name="from_kw"),
        )
        fig, axes = panels(2, -(-len(sizes) // 2), 4, sharex=True, sharey=True)
        for ax, kwh in zip(axes.flat, sizes, strict=False):
            ax.stairs(counts["no battery"], edges, fill=True, color=style.LIGHT, label="no battery")
            for outlook, colour in zip(OUTLOOKS, (style.ORANGE, style.BLUE), strict=True):
                counts[f"{kwh:g} kWh, {outlook}"] = hours = np.histogram(
                    left.loc[price, outlook, kwh], edges
                )[0]
                ax.stairs(hours, edges, color=colour, linewidth=1.2, label=outlook)
            ax.set(title=f"{kwh:g} kWh at €{price:g}/kWh")
        fig.supxlabel("distance from the promise (kW)")
        fig.supylabel("hours")
        legend_above(fig)
        small, *_, large = peaks.loc[price, "forecast"]
        caption = f"At €{price:g}/kWh, {peaks_before:,} hours beyond {peak_kw:.0f} kW become "
        caption += f"{small:,} to {large:,} with forecasts, from the smallest battery to the "
        caption += "largest."
        report.figure(fig, f"fig_3.{number}_deviations", counts, caption, scale, units="h")


def price_of_not_knowing(report: Report, ladder: pd.DataFrame, scale: str) -> None:
    steps = -ladder.diff(axis=1).mean()
    fig, axes = panels(1, len(ladder), 2.4, sharex=True, sharey=True, squeeze=False)
    for ax, (name, row) in zip(axes[0], ladder.iterrows(), strict=True):
        colours = [style.LIGHT, style.GREEN, style.ORANGE, style.BLUE, style.GREY]
        ax.bar_label(ax.barh(row.index, row, color=colours), fmt="%.1f", padding=2)
        ax.set(title=name, xlabel="yearly profit (%)", xmargin=0.36)
    axes[0, 0].invert_yaxis()
    report.figure(
        fig,
        "price_of_not_knowing",
        ladder,
        f"On average the short horizon costs {steps.iloc[2]:.1f} points of profit and forecast "
        "errors "
        f"{steps.iloc[3]:.1f}. The dead-band rule earns {abs(steps.iloc[4]):.1f} points "
        f"{'less' if steps.iloc[4] > 0 else 'more'} than the search on the same forecast.",
        scale,
        units="%",
    )


def four_days(part: Floats, power_kw: Floats, cost: float) -> Figure:
    fig, ax = panels(height=2.6)
    ax.stairs(part, fill=True, color=style.LIGHT, label="no battery")
    ax.stairs(part + power_kw, baseline=None, linewidth=1.4, label="with the battery")
    ax.set(title=f"fines and aging €{cost:,.0f}", xlabel="hour", ylabel="deviation (kW)", xmargin=0)
    legend_above(fig)
    return fig
