"""The figures and tables of notebook 12."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from planning import figures as planning
from storagelab import BatterySizing, TariffSchedule
from storagelab.digits import about
from storagelab.report import style
from storagelab.report.results import Report
from storagelab.report.style import legend_above, literal, panels
from storagelab.studies.planning.workbook import IN_WORDS
from tariffs.inputs import Site

PARTS = ["purchases", "demand", "fixed", "sales"]
LABEL = {"facecolor": "white", "edgecolor": "none", "pad": 1}
ABOVE: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 0.98), "columnspacing": 1}


def files(report: Report, site: Site) -> None:
    net = site.net_load_kw
    days = pd.DataFrame({"load": site.load_kw, "PV": site.pv_kw}).resample("D").mean()
    days["highest net load"] = net.resample("D").max()
    fig, ax = panels(height=2.8)
    for name, colour in zip(days, (style.BLUE, style.ORANGE, style.GREY), strict=True):
        ax.plot(days[name].tz_localize(None), color=colour, linewidth=1, label=name)
    ax.set(ylabel="power (kW), day by day", xmargin=0)
    legend_above(fig)
    if not net.any():
        ax.text(0.5, 0.7, "no load and no PV: trading alone", ha="center", transform=ax.transAxes)
    minutes = (net.index[1] - net.index[0]).seconds // 60
    caption = (
        f"Each day's means and highest net load, from {len(net):,} steps of {minutes} minutes. "
        "The load takes "
        f"{site.load_kw.sum() * minutes / 60_000:,.1f} MWh and PV gives "
        f"{site.pv_kw.sum() * minutes / 60_000:,.1f}; the net load peaks at {net.max():,.1f} kW. "
        "If that is not your site, check the units."
    )
    caption = caption if net.any() else f"{len(net):,} steps of {minutes} minutes, with no load."
    report.figure(fig, "files", days.tz_localize(None), caption, units="kW")


def toy_day(report: Report, day: pd.DataFrame) -> None:
    fig, (top, bottom) = panels(2, 1, 4, sharex=True)
    edges = np.arange(len(day) + 1)
    top.stairs(day.load_kw, edges, baseline=None, color=style.GREY, label="load")
    top.stairs(day.meter_kw, edges, baseline=None, color=style.BLUE, label="at the meter")
    bottom.stairs(day.price, edges, baseline=None, color=style.BLACK, label="price")
    look: dict[str, Any] = {"baseline": None, "color": style.GREEN, "linestyle": "--", "lw": 2}
    bottom.stairs(day.value, edges, label="value of a stored kWh", **look)
    top.set(ylabel="power (kW)", ylim=0)
    bottom.set(xlabel="hour", ylabel="money per kWh", xmargin=0, ylim=0)
    legend_above(fig)
    caption, units = "The toy day's optimum, and its duals.", {"price|value": "money/kWh"}
    report.figure(fig, "toy_day", day.rename_axis("hour"), caption, units=units)


def typical_week(plan: TariffSchedule) -> pd.DataFrame:
    """Of the longest weeks from Monday, the median one by the swing of the load, or else the price.

    The schedule plays no part, because its last digits would decide between two weeks.
    """
    steps = plan.steps
    week = steps.index.tz_localize(None).to_period("W")
    weeks = steps[["net_load_kw", "buy_per_kwh"]].groupby(week)
    swings = weeks.std()[weeks.size() >= 0.99 * weeks.size().max()].round(6)
    whole = swings.sort_values(list(swings.columns), kind="stable")
    return steps[week == whole.index[len(whole) // 2]].tz_localize(None)


@dataclass(frozen=True)
class Decision:
    """Draws each part of the answer."""

    report: Report
    sizing: BatterySizing
    plan: TariffSchedule
    currency: str

    @property
    def _units(self) -> dict[str, str]:
        return planning.money_units(self.currency)

    def _money(self, value: float) -> str:
        return f"{about(round(value, 2), 0.01)} {self.currency}"

    def _bills(self) -> pd.DataFrame:
        totals = self.plan.bills.sum().unstack(0).round(4) + 0.0
        return totals.loc[[*PARTS, "total"], ["without", "with"]].rename_axis("part")

    def draw_bills(self, ax: Axes) -> None:
        bills = self._bills()
        bills = bills[bills.any(axis=1) | (bills.index == "total")]
        for shift, name, colour in ((-0.2, "without", style.GREY), (0.2, "with", style.BLUE)):
            bars = ax.barh(
                np.arange(len(bills)) + shift, bills[name], 0.4, color=colour, label=name
            )
            ax.bar_label(bars, [about(x, 0.001) for x in bills[name]], size=7, padding=2)
        ax.set_yticks(range(len(bills)), bills.index)
        ax.set(title="The bill", xlabel=literal(self.currency), yinverted=True, xmargin=0.25)
        ax.use_sticky_edges = False
        ax.locator_params("x", nbins=4)
        ax.grid(axis="y", visible=False)
        ax.legend(ncols=2, **ABOVE)

    def _values(self) -> pd.DataFrame:
        return self.sizing.table.set_index(["energy_kwh", "power_kw"])[["net_present_value"]]

    def draw_values(self, ax: Axes) -> None:
        by_power = self._values().net_present_value.unstack()
        for (power, values), colour in zip(by_power.items(), 9 * style.PALETTE, strict=False):
            ax.plot(values.dropna(), "o-", color=colour, label=f"{power:,g} kW")
        if (best := self.sizing.best) is not None:
            ax.plot(
                best.energy_kwh, best.net_present_value, "o", ms=12, mfc="none", color=style.BLACK
            )
        ax.axhline(0, color=style.BLACK, linewidth=1)
        ax.margins(y=0.1)
        if best is not None:  # sizes that lose far more than the best gains would flatten it
            top = best.net_present_value
            ax.set_ylim(max(ax.get_ylim()[0], -1.5 * top), 1.25 * top)
        ax.set_xscale("log")
        ticks = by_power.index[:: -(-len(by_power) // 5)]
        ax.set_xticks(ticks, [f"{kwh:,g}" for kwh in ticks])
        ax.minorticks_off()
        ax.set(title="Net present value", xlabel="energy (kWh)", ylabel=literal(self.currency))
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8, handlelength=1)

    def draw_week(self, top: Axes, bottom: Axes) -> None:
        week = typical_week(self.plan)
        look: dict[str, Any] = {"drawstyle": "steps-post", "linewidth": 1.1}
        top.plot(week.net_load_kw, color=style.GREY, label="net load", **look)
        top.plot(week.meter_kw, color=style.BLUE, label="at the meter", **look)
        top.set(
            title=f"A typical week with {self.plan.battery.energy_kwh:,g} kWh",
            ylabel="power (kW)",
            xmargin=0,
        )
        top.tick_params(labelbottom=False)
        top.legend(ncols=2, **ABOVE)
        step = week.index[1] - week.index[0]
        bottom.plot(week.index + step, 100 * week.soc, color=style.GREEN)
        bottom.set(ylabel="charge (%)", ylim=(0, 100), xlim=top.get_xlim())
        price = bottom.twinx()
        price.plot(week.buy_per_kwh, color=style.ORANGE, **look)
        price.set_ylabel(literal(f"buy ({self.currency}/kWh)"), color=style.ORANGE)
        bottom.yaxis.label.set_color(style.GREEN)
        price.grid(False)

    def draw_sensitivity(self, ax: Axes, table: pd.DataFrame) -> None:
        for rate, rows in table.groupby("discount_rate"):
            ax.plot(rows.cost_per_kwh, rows.net_present_value, "o-", label=f"{100 * rate:g}%")
        own = table[table.discount_rate == self.sizing.investment.discount_rate]
        for row in own[own.energy_kwh > 0].itertuples():
            size = f"{row.energy_kwh:,g} kWh{'*' if row.at_edge else ''}"
            where = row.cost_per_kwh, row.net_present_value
            ax.annotate(size, where, (5, 0), textcoords="offset points", size=7, bbox=LABEL)
        ax.axhline(0, color=style.BLACK, linewidth=1)
        price = self.sizing.investment.cost_per_kwh
        ax.axvline(price, color=style.GREY, linestyle=":", label="your price")
        ax.set(title="At other prices", xlabel=literal(f"battery price ({self.currency}/kWh)"))
        ax.set(ylabel=literal(f"net present value ({self.currency})"), xmargin=0.08, ymargin=0.12)
        ax.legend(ncols=4, title=None, **ABOVE)

    def bills(self) -> None:
        fig, ax = panels(height=2.6)
        self.draw_bills(ax)
        battery = self.plan.battery
        caption = (
            f"The period's bill, without a battery and with {battery.energy_kwh:,g} kWh and "
            f"{battery.power_kw:,g} kW. Income is negative."
        )
        self.report.figure(fig, "bills", self._bills(), caption, units=self.currency)

    def values(self) -> None:
        fig, ax = panels(height=3)
        self.draw_values(ax)
        caption = f"Each size that was tried, at {self.sizing.investment}. A ring marks the best."
        self.report.figure(fig, "value_by_size", self._values(), caption, units=self.currency)
        planning.sizes_table(self.report, self.sizing, self.currency)

    def week(self) -> None:
        fig, axes = panels(2, 1, 4.2, height_ratios=[2, 1])
        self.draw_week(*axes)
        caption = "The median week by the swing of the net load, or else of the price."
        self.report.figure(fig, "typical_week", typical_week(self.plan), caption, units=self._units)
        self.report.keep(
            self.plan.steps, "schedule", "Every step. Charging is positive.", units=self._units
        )

    def sensitivity(self, table: pd.DataFrame) -> None:
        fig, ax = panels(height=3)
        self.draw_sensitivity(ax, table)
        caption = (
            "The value of the best size, or of the first that would pay, with a line for each "
            "rate of interest. The labels give the size to build at your rate; a star marks one "
            "at the edge of those tried, where another may do better."
        )
        self.report.figure(fig, "sensitivity", table, caption, units=self._units)

    def cash_flows(self) -> None:
        size = self.sizing.nearest
        caption = (
            f"The years of {size.energy_kwh:,g} kWh with {size.power_kw:,g} kW. The present values "
            f"add up to {self._money(size.net_present_value)}."
        )
        if np.isfinite(size.internal_rate_of_return):
            caption += f" The internal rate of return is {size.internal_rate_of_return:.1%}."
        units = {"year|after_years": "years", "capacity_kwh": "", "*": self.currency}
        self.report.table(self.sizing.cash_flows, "cash_flows", caption, folded=True, units=units)

    def quotes(self, table: pd.DataFrame) -> None:
        caption = "Each offer at its own price, from the best. An empty payback is never."
        shown = table.replace(np.inf, np.nan).rename(columns=IN_WORDS)
        self.report.table(shown, "quotes", caption, units=self._units)

    def foresight(self, others: Mapping[str, pd.Series]) -> None:
        """`others` are rows of the same size, by what their schedules knew."""
        rows = {"the past alone": self.sizing.nearest, **others}
        table = pd.DataFrame(rows).T[["saving_per_year", "life_years", "net_present_value"]]
        caption = "The same battery, by what its controller knows of the load and the prices."
        table = table.rename(columns=IN_WORDS).rename_axis("known")
        self.report.table(table, "foresight", caption, units=self._units)

    def second_example(self, other: BatterySizing) -> None:
        both = {"the example": self.sizing, "twice the demand charge": other}
        table = pd.DataFrame({name: x.nearest for name, x in both.items()}).T
        table = table[["energy_kwh", "power_kw", "saving_per_year", "net_present_value"]]
        caption = f"With twice the demand charge: {other.verdict}"
        table = table.rename(columns=IN_WORDS).rename_axis("tariff")
        self.report.table(table, "second_example", caption, units=self._units)


def prices_around(sizing: BatterySizing) -> list[float]:
    """Prices of a kWh that span both the given one and that at which a battery breaks even."""
    low, high = sorted([sizing.investment.cost_per_kwh, max(sizing.break_even_per_kwh, 0)])
    spread = (float(f"{price:.2g}") for price in np.linspace(0.75 * low, 1.2 * high or 100, 5))
    own = sizing.investment.cost_per_kwh
    return sorted({own, *(price for price in spread if abs(price - own) > 0.05 * high)})


def best_of(sizing: BatterySizing) -> dict[str, Any]:
    """One row of the table of sensitivities. If none pays, the size is 0 and the value a loss."""
    builds, size = sizing.best is not None, sizing.nearest
    return {
        "cost_per_kwh": sizing.investment.cost_per_kwh,
        "discount_rate": sizing.investment.discount_rate,
        "energy_kwh": builds * size.energy_kwh,
        "power_kw": builds * size.power_kw,
        "net_present_value": size.net_present_value,
        "at_edge": builds and sizing.at_edge,
    }
