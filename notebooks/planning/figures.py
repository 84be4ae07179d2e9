"""The planner's pages: what notebooks 11 and 12 share, and the figures of 11."""

import warnings
from collections.abc import Sequence
from contextlib import chdir

import numpy as np
import pandas as pd

from planning.params import Section
from storagelab import BatterySizing, Feeder, Schedule, SiteRanking
from storagelab.core.workspace import own_path
from storagelab.inputs.feeders import SHIPPED, named_feeder
from storagelab.inputs.inspection import Inspection, inspect_file
from storagelab.inputs.own import in_own_step, own_series
from storagelab.inputs.params.fields import Source
from storagelab.models.forecast import Forecast
from storagelab.report import style
from storagelab.report.diagrams import draw_feeder, feeder_layout
from storagelab.report.results import Report
from storagelab.report.style import legend_above, literal, panels
from storagelab.report.text import escape
from storagelab.studies.planning.workbook import IN_WORDS

EXAMPLE = ["example_export.csv"]
WEEK = 168
MOST_CANDIDATES = 100


def money_units(currency: str) -> dict[str, str]:
    """The units of a sizing's columns, under their own names or in words."""
    return {
        "saving*|profit*": f"{currency} a year",
        "investment|net?present?value|price|break-even price": currency,
        "*_per_kwh": f"{currency}/kWh",
        "discount_rate|soc|internal*": "-",
    }


def answer(
    report: Report, sizing: BatterySizing, more: Sequence[str], doubts: Sequence[str]
) -> None:
    """Put the verdict first on the page, with all that the user must know before acting on it."""
    first, _, rest = sizing.verdict.partition(". ")
    listed = "\n".join(f"- {escape(doubt)}" for doubt in [*sizing.warnings, *doubts])
    report.summary("\n\n".join([f"**{first}.** {rest}", *more, listed]).strip())


def decision_table(report: Report, sizing: BatterySizing, **more: float) -> None:
    """The size to build, which is 0 if none pays, and the figures of the leading size."""
    row, builds = sizing.nearest, sizing.best is not None
    built = {"size (kWh)": builds * row.energy_kwh, "power (kW)": builds * row.power_kw}
    figures = row.drop(["energy_kwh", "power_kw"]).replace(np.inf, np.nan).rename(IN_WORDS)
    table = pd.Series({**built, **more, **figures}, name="value").rename_axis("item")
    caption = (
        "The best size." if builds else "No size pays. The other rows are of the first that would."
    )
    caption += " An empty payback is never."
    report.table(table, "decision", caption, units="money, or as named")
    report.metric("size_kwh", built["size (kWh)"])


def sizes_table(report: Report, sizing: BatterySizing, currency: str = "money") -> None:
    table = sizing.table.replace(np.inf, np.nan)
    caption = "Each size's saving, life, investment, net present value and payback."
    report.keep(table, "sizes", caption, units=money_units(currency))


def candidates(feeder: Feeder, listed: Sequence[int] | None) -> list[int]:
    """Those listed, or buses spread over the feeder."""
    others = feeder.buses[feeder.order[1:]]
    return list(listed or others[:: -(-len(others) // MOST_CANDIDATES)])


def feeder_doubts(name: str | None) -> list[str]:
    if name is None:
        return ["No feeder is given, so no site is named."]
    return [f"{name} is a test feeder, and its buses are not yours."] if name in SHIPPED else []


def sites(report: Report, feeder: Feeder, ranking: SiteRanking) -> None:
    fig, ax = panels(height=3)
    losses = ranking.table.loss_kwh / 1000
    points = draw_feeder(ax, feeder, losses.reindex(feeder.buses), s=60)
    rings = feeder_layout(feeder)[[feeder.position(bus) for bus in ranking.best]]
    ax.plot(*rings.T, "o", markersize=15, markerfacecolor="none", color=style.RED, mew=1.5)
    fig.colorbar(points, label="losses (MWh)", pad=0.01)
    caption = f"Losses with the battery at each candidate; rings mark the best. {ranking.verdict}"
    report.figure(
        fig,
        "sites",
        ranking.table.drop(columns="rank").sort_index(),
        caption,
        units={"hours*": "h"},
    )


def inspection(report: Report, source: Source) -> Inspection:
    first_file = own_path(source.files[0], "planning.load").relative_to(report.root)
    with chdir(report.root):
        ours = {"files", "to_tz", "repair", "imports", "exports"}
        return inspect_file(first_file, **source.model_dump(exclude=ours, exclude_none=True))


def hourly_and_metered(source: Source) -> tuple[pd.Series, pd.Series]:
    """The load in whole days on the winter clock: in hours, and in the file's own step."""
    with warnings.catch_warnings(record=True):  # the repairs are listed in a table
        hourly = own_series(source, "planning.load", "kW", "1h", days=21)
        time = in_own_step(source, "planning.load", "kW").index
        step = time[1] - time[0]
        step = (
            pd.Timedelta(minutes=15) if pd.Timedelta(hours=1) % step or step.seconds < 300 else step
        )
        return hourly, own_series(source, "planning.load", "kW", f"{step.seconds}s", days=21)


def feeder_of(section: Section) -> tuple[str | None, Feeder | None]:
    """The feeder that is named. Only the shipped example is shown on one that is not."""
    name = section.feeder or ("case33" if section.load.files == EXAMPLE else None)
    return name, named_feeder(name, "planning.feeder") if name else None


def load(report: Report, hourly_kw: pd.Series, metered_kw: pd.Series) -> None:
    own = str(report.root / "data" / "own")
    repairs = [line.replace(own, "")[1:] for line in hourly_kw.attrs["repairs"]]
    table = pd.DataFrame({"repair": repairs or ["none"]})
    report.table(table, "repairs", "What was changed in the series.")

    fig, ax = panels(height=2.8)
    ax.plot(metered_kw, linewidth=0.6, color=style.ORANGE, label="as metered")
    ax.plot(hourly_kw, linewidth=0.6, label="hourly means")
    ax.set(title=literal(hourly_kw.name), ylabel="power (kW)", xmargin=0)
    legend_above(fig)
    caption = (
        f"{escape(str(hourly_kw.name))}: {len(hourly_kw) // 24} days, with a mean of "
        f"{hourly_kw.mean():,.0f} kW and a peak of {metered_kw.max():,.0f} kW. The highest hourly "
        f"mean is {hourly_kw.max():,.0f} kW. If that is not the size of your load, check the unit."
    )
    report.figure(fig, "load", metered_kw.rename("load_kw"), caption)


def profit_by_size(report: Report, real: BatterySizing, ideal: BatterySizing) -> None:
    both = {"with forecasts": real, "all known in advance": ideal}
    profit = pd.DataFrame(
        {name: one.table.set_index("energy_kwh").profit_per_year for name, one in both.items()}
    ).rename_axis("kwh")
    fig, ax = panels(height=2.8)
    for column, line in zip(profit, ("o-", "x--"), strict=True):
        ax.plot(profit[column], line, label=column)
    ax.axhline(0, color=style.BLACK, linewidth=1)
    ax.set(xlabel="battery size (kWh)", ylabel="profit after interest (€ a year)")
    legend_above(fig)
    caption = f"The net present value as a level yearly sum, at {real.investment}."
    report.figure(fig, "profit_by_size", profit, caption, units="money a year")
    report.metric("profit_per_year", 0 if real.best is None else real.best.profit_per_year)


def last_week(
    report: Report, forecast: Forecast, time: pd.Index, plan: Schedule, kwh: float
) -> None:
    hours = pd.DataFrame({"load_kw": forecast.actual_kw, "promise_kw": forecast.target_kw}, time)
    hours["battery_kw"], hours["stored_kwh"] = plan.power_kw, kwh * plan.soc[1:]
    week = hours.tail(WEEK)
    fig, (top, bottom) = panels(2, 1, 4.2, sharex=True, height_ratios=[2, 1])
    top.plot(week.load_kw, color=style.GREY, label="no battery")
    top.plot(week.load_kw + week.battery_kw, label="with the battery")
    top.plot(week.promise_kw, color=style.BLACK, label="day-ahead schedule")
    bottom.plot(week.stored_kwh, color=style.GREEN)
    top.set(ylabel="power (kW)", xmargin=0)
    bottom.set(ylabel="stored (kWh)", ylim=(0, kwh))
    legend_above(fig)
    caption = f"The last week with {kwh:,g} kWh. The data has every hour; charging is positive."
    report.figure(fig, "schedule", hours, caption)
