"""The figures of notebook 08 that show the street, its days and its year."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from community.inputs import Inputs
from community.street import Street
from storagelab import CommunityStorage
from storagelab.core.checks import Floats, Ints
from storagelab.report import style
from storagelab.report.diagrams import draw_feeder
from storagelab.report.results import Report
from storagelab.report.style import legend_above, panels

HOURS = np.arange(97) / 4


def street(
    report: Report, case: Inputs, streets: Mapping[str, Street], pv_order: Ints, half: int
) -> None:
    feeder, data, homes = case.feeder, case.data, case.homes
    place, per_year = case.place, case.per_year
    yields = {s: per_year * street.pv_kwh.sum() for s, street in streets.items()}

    fig, ax = panels(height=1.1)
    turn = pd.Series(np.nan, pd.Index(feeder.buses, name="bus"), name="pv_order")
    turn[feeder.buses[feeder.p_kw > 0][pv_order]] = np.arange(homes) + 1
    draw_feeder(ax, feeder, s=70, color=np.where(turn <= half, style.ORANGE, "#FFFFFF"))
    report.figure(
        fig,
        "fig_5.1_feeder",
        turn,
        f"The square is the point of common coupling. Orange homes have PV in the case of {half} "
        f"systems. A home uses {per_year * data['load'].sum() / homes:,.0f} kWh a year; a system "
        f"yields {yields['dutch']:,.0f} kWh in {place['dutch']} and {yields['italian']:,.0f} "
        "kWh in "
        f"{place['italian']}.",
        units="rank",
    )


def day_table(storage: CommunityStorage, day: int) -> pd.DataFrame:
    """One day in kW."""
    promise, charge = 4 * storage.promise_kwh[day], 4 * storage.charge_kwh[day]
    columns = {"net_kw": promise - charge, "promise_kw": promise, "charge_kw": charge}
    return pd.DataFrame(columns, pd.Index(HOURS[:-1], name="hour"))


def draw_day(table: pd.DataFrame, battery: bool = True) -> Figure:
    fig, ax = panels(height=2.8)
    if battery:
        ax.stairs(
            table.charge_kw,
            HOURS,
            fill=True,
            color="#BBBBBB",
            label="battery (charging is positive)",
        )
    ax.stairs(table.net_kw, HOURS, baseline=None, color=style.BLUE, label="load less PV")
    ax.stairs(table.promise_kw, HOURS, baseline=None, color=style.RED, linewidth=2, label="promise")
    ax.set(xlabel="hour of the day", ylabel="power (kW)", xticks=range(0, 25, 4), xmargin=0)
    legend_above(fig)
    return fig


def median_day(case: Inputs, daily_capacity: Floats, name: str) -> int:
    """The day of a season whose need is the median one."""
    days = np.flatnonzero(case.season == name)
    return days[daily_capacity[days].argsort()[len(days) // 2]]


def single_days(
    report: Report, case: Inputs, example: CommunityStorage, daily_capacity: Floats
) -> None:
    dates, season = case.dates, case.season
    summer, winter = (
        median_day(case, daily_capacity, "summer"),
        median_day(case, daily_capacity, "winter"),
    )
    table = day_table(example, median_day(case, daily_capacity, "spring"))
    report.figure(
        draw_day(table, battery=False),
        "fig_5.2_three_steps",
        table,
        "A spring day. Each step is the mean of its eight hours, so within a step the areas "
        "above and "
        "below the promise are equal.",
    )
    for name, day in (("fig_5.3_summer_day", summer), ("fig_5.4_winter_day", winter)):
        table = day_table(example, day)
        caption = (
            f"{dates[day].day} {dates[day]:%B}, the {season[day]} day of median need. Alone, it "
            "would "
            f"take a battery of {daily_capacity[day]:.1f} kWh and "
            f"{table.charge_kw.abs().max():.1f} kW."
        )
        report.figure(draw_day(table), name, table, caption)


def promise(report: Report, case: Inputs, example: CommunityStorage) -> None:
    levels = pd.DataFrame(
        4 * example.promise_kwh[:, ::32], case.dates, ["0–8 h", "8–16 h", "16–24 h"]
    )
    fig, ax = panels(height=2.8)
    ax.plot(levels, linewidth=0.9, label=levels.columns)
    ax.set(ylabel="promised power (kW)", xmargin=0)
    legend_above(fig)
    report.figure(
        fig,
        "fig_5.5_promise_over_the_year",
        levels,
        f"The promise runs from {levels.min().min():.0f} to {levels.max().max():.0f} kW. It is "
        "flat "
        "within a step, but each day has its own levels, set with full knowledge of that day.",
        case.scale,
        units="kW",
    )


def stored_energy(
    report: Report, case: Inputs, example: CommunityStorage, daily_capacity: Floats
) -> None:
    """Every day's stored energy, flat and then in three dimensions."""
    dates, scale = case.dates, case.scale
    stored = pd.DataFrame(example.stored_kwh, dates, HOURS).round(2)
    lines = np.stack(np.broadcast_arrays(HOURS, example.stored_kwh), axis=2)
    fullest, emptiest = stored.max(axis=1).idxmax(), stored.min(axis=1).idxmin()

    fig, ax = panels()
    ax.add_collection(LineCollection(list(lines), colors=style.GREY, linewidths=0.4, alpha=0.4))
    for date, colour, word in ((fullest, style.BLUE, "fullest"), (emptiest, style.RED, "emptiest")):
        ax.plot(stored.loc[date], color=colour, label=f"{word}: {date.day} {date:%B}")
    ax.set(
        xlabel="hour of the day", ylabel="stored energy (kWh)", xticks=range(0, 25, 4), xmargin=0
    )
    legend_above(fig)
    report.figure(
        fig,
        "fig_5.6_stored_energy",
        stored,
        f"One line a day. The two extremes set the swing, {example.swing_kwh:.1f} kWh, and so the "
        f"capacity, {example.capacity_kwh:.1f} kWh. "
        f"The median day needs {np.median(daily_capacity) / example.capacity_kwh:.0%} of it.",
        scale,
        units="kWh",
    )

    part = stored.iloc[:: max(1, len(stored) // 52)]
    elapsed = (part.index - dates[0]).days
    fig, ax = panels(height=4, subplot_kw={"projection": "3d"})
    ax.plot_surface(
        *np.meshgrid(HOURS, elapsed), part.to_numpy(), cmap="viridis", rcount=60, ccount=48
    )
    ax.set(
        xlabel="hour of the day", ylabel="day", zlabel="stored energy (kWh)", xticks=range(0, 25, 8)
    )
    ax.locator_params("y", nbins=4)
    ax.set_box_aspect((2, 2, 0.9), zoom=1.1)
    report.figure(
        fig,
        "fig_5.7_stored_energy_3d",
        part,
        f"{len(part)} of the same days, one behind the other. All pass through zero at 8 and 16 h.",
        scale,
        units="kWh",
    )


def voltages(report: Report, case: Inputs, ranges: Mapping[tuple, tuple[float, float]]) -> None:
    p = case.p
    voltages = pd.DataFrame(ranges, ["lowest (pu)", "highest (pu)"]).T
    voltages.index.names = ["sun", "battery at", "PV systems"]
    highest = voltages["highest (pu)"].max()
    report.table(
        voltages,
        "voltages",
        f"The highest voltage of any bus, quarter-hour and case is {highest:.3f} pu, "
        f"{'within' if highest <= p.max_voltage_pu else 'above'} the limit of {p.max_voltage_pu:g} "
        "pu. The coupling point is held at 1 pu; whatever it lies above that adds to these.",
        units={"PV systems": "count"},
    )


def _stored_bands(
    report: Report, name: str, systems: int, batteries: Mapping[int, CommunityStorage]
) -> None:
    margins = {"left": 0.08, "right": 0.98, "bottom": 0.24, "top": 0.78}
    fig, axes = panels(1, 4, 2.5, sharey=True, gridspec_kw=margins)
    fig.set_layout_engine("none")  # fixed margins draw twice as fast
    bands: dict[str, Floats] = {}
    swings = []
    for ax, (steps, battery) in zip(axes, batteries.items(), strict=True):
        band = np.percentile(battery.stored_kwh, [0, 10, 50, 90, 100], axis=0)
        ax.fill_between(HOURS, band[0], band[4], color=style.SKY, alpha=0.4, lw=0, label="all days")
        ax.fill_between(HOURS, band[1], band[3], color=style.SKY, lw=0, label="the middle 80%")
        ax.plot(HOURS, band[2], linewidth=1, label="median")
        ax.set_title(f"{steps} step{'s' if steps > 1 else ''}", y=1)
        ax.set(xlabel="hour", xticks=[0, 12, 24], xmargin=0)
        names = (f"steps_{steps}_{q}_kwh" for q in ("min", "p10", "median", "p90", "max"))
        bands |= dict(zip(names, band.round(2), strict=True))
        swings.append(f"{np.ptp(band):.0f}")
    axes[0].set(ylabel="stored (kWh)")
    fig.legend(*ax.get_legend_handles_labels(), loc="upper center", ncols=3)
    caption = (
        f"With {systems} PV system{'s' if systems > 1 else ''}, the swings over "
        f"{len(battery.stored_kwh)} days are "
        f"{', '.join(swings)} kWh."
    )
    report.figure(fig, name, pd.DataFrame(bands, pd.Index(HOURS, name="hour")), caption)


def appendix(
    report: Report, row: int, systems: int, batteries: Mapping[int, CommunityStorage]
) -> None:
    """The two figures of the thesis's PV count number `row`, from a battery for each step count."""
    label, steps = (1, 3, 6, 9, 12, 15, 18)[row], list(batteries)
    for number, four in enumerate((steps[:4], steps[4:]), start=2 * row + 1):
        name = f"fig_7.{number}_stored_with_{label}_pv"
        _stored_bands(report, name, systems, {n: batteries[n] for n in four})
