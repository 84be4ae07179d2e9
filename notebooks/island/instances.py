"""The views of the thesis's instances. `scale` says on a figure what was solved."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from island.experiments import (
    BUILT,
    COST_LABELS,
    STORES,
    UNITS,
    count_built,
    mean_costs,
    spread,
    with_hydro,
    with_share_unit,
)
from island.params import Section
from storagelab.digits import about
from storagelab.report import style
from storagelab.report.results import Report
from storagelab.report.style import legend_above, panels
from storagelab.report.text import say, show

AXES = {
    **{part: f"{part} cost (M$ a year)" for part in ("total", "diesel")},
    **{f"{store}_mwh": f"{name} energy (MWh)" for store, name in STORES.items()},
    **{f"{store}_mw": f"{name} power (MW)" for store, name in STORES.items()},
    **{f"line{k}_mw": f"capacity of line {k} (MW)" for k in (1, 2)},
}
GROUPS = {"load": ["low", "moderate", "high"], "built": ["hydro", "battery", "both", "none"]}
SIZES = ["battery_mwh", "hydro_mwh", "battery_mw", "hydro_mw"]


def in_units(table: pd.DataFrame, column: str) -> pd.Series:
    return table[column] / (1e6 if column in COST_LABELS else 1)


def _dots(ax: Axes, table: pd.DataFrame, x: str, y: str, by: str) -> None:
    for name, colour, marker in zip(GROUPS[by], style.PALETTE, "os^x", strict=False):
        if len(part := table[table[by] == name]):
            points = in_units(part, x), in_units(part, y)
            label = BUILT[name] if by == "built" else f"{name} load"
            ax.plot(*points, marker, color=colour, fillstyle="none", label=label)
    ax.set(xlabel=AXES[x], ylabel=AXES[y])


def price_tables(report: Report, p: Section) -> None:
    settings = p.model_dump()
    prices = pd.concat(
        {
            name: pd.DataFrame(settings[f"{store}_prices"]).T
            for store, name in (("battery", "Li-ion battery"), ("hydro", "pumped hydro"))
        },
        names=["store", "price"],
    ).set_axis(["energy ($/kWh a year)", "power ($/kW a year)"], axis="columns")
    report.table(prices, "table_2.1_storage_prices", "The yearly price of each store's two sizes.")
    others = {
        "Battery O&M ($/kWh)": ", ".join(map(str, p.battery_om_per_kwh)),
        "Pumped-hydro O&M ($/kWh)": f"{p.system.hydro_om_per_kwh:g}",
        "Battery round trip": f"{p.system.battery_round_trip:.0%}",
        "Pumped-hydro round trip": f"{p.system.hydro_round_trip:.0%}",
        "Diesel ($/kWh)": f"{p.system.diesel_per_kwh:g}",
        "Line ($ per kW, mile and year)": f"{p.system.line_per_kw_mile_year:g}",
    }
    report.table(
        pd.Series(others, name="value").rename_axis("parameter"),
        "table_2.2_other_parameters",
        "The other parameters. The battery's O&M prices are those whose results the thesis "
        "discusses in its text.",
    )


@dataclass
class Views:
    """`both` has the instances that may build both stores, and `alone` those with no hill."""

    report: Report
    both: pd.DataFrame
    alone: pd.DataFrame
    scale: str

    def _dot_figure(
        self, name: str, table: pd.DataFrame, x: str, y: str, caption: str, by: str = "load"
    ) -> None:
        fig, ax = panels(height=3)
        _dots(ax, table, x, y, by)
        if x == "diesel":
            means = self._published_means(table).loc[["Diesel", "Total"]].to_numpy()
            look = {"color": style.BLACK, "markersize": 8, "gid": style.PUBLISHED}
            ax.plot(*means, "*", label="the thesis's mean at each load", **look)
        legend_above(fig)
        self.report.figure(fig, name, table[[by, x, y]], caption, self.scale, units=UNITS)

    def _published_means(self, table: pd.DataFrame) -> pd.DataFrame:
        """The thesis's mean costs by load for these instances, in M$ a year."""
        number = "2.4" if table is self.alone else "2.3"
        return self.report.published(f"table_{number}").set_index("cost") / 1e6

    def _stacked_costs(self, name: str, data: pd.DataFrame, caption: str) -> None:
        """Each instance's cost in its parts, sorted by load and then by total."""
        levels = GROUPS["load"]
        table = pd.concat(data[data.load == x].sort_values("total", kind="stable") for x in levels)
        parts = [part for part in COST_LABELS if part != "total" and table[part].any()]
        fig, ax = panels(height=3.3)
        palette = [style.LIGHT, style.RED, style.BLACK, style.ORANGE, style.BLUE, style.GREEN]
        colours = dict(zip(COST_LABELS, palette, strict=False))
        heights = table[parts].iloc[[*range(len(table)), -1]].T / 1e6
        look = {
            "labels": [COST_LABELS[part] for part in parts],
            "colors": [colours[x] for x in parts],
        }
        ax.stackplot(np.arange(len(table) + 1), heights, step="post", linewidth=0, **look)
        totals, edges = self._published_means(data).loc["Total"], np.linspace(0, len(table), 4)
        line = {"color": style.BLACK, "linestyle": "--", "linewidth": 1, "gid": style.PUBLISHED}
        ax.hlines(totals, edges[:-1], edges[1:], label="The thesis's mean total", **line)
        ax.set_xticks((np.arange(3) + 0.5) * len(table) / 3, [f"{level} load" for level in levels])
        ax.set(
            xlabel=f"{len(table)} instances, by rising cost",
            ylabel="cost (M$ a year)",
            xlim=(0, len(table)),
        )
        legend_above(fig)
        self.report.figure(fig, name, data, caption, self.scale, units=UNITS)

    def _beside_thesis(self, means: pd.DataFrame, number: str) -> pd.DataFrame:
        """Our table, with the thesis's column after each of ours."""
        if not self.report.about_paper:
            return with_share_unit(means)
        theirs = self.report.published(f"table_{number}").set_index("cost")
        pairs = {
            (f"{column} load" if column in GROUPS["load"] else column, who): table[column]
            for column in means
            for who, table in (("here", means), ("thesis", theirs))
        }
        return with_share_unit(pd.DataFrame(pairs).loc[theirs.index])

    def what_is_built(self, largest_gap: float, wind_mw: float) -> None:
        both, built = self.both, count_built(self.both)
        say(
            f"All {len(both) + len(self.alone)} instances are proved within {largest_gap:.3%} of "
            "their optimum, and each operation has passed an audit of its balances and limits. The "
            f"scenarios' wind averages {wind_mw:.2f} MW."
        )
        counts = pd.crosstab(both.battery_price, both.built).reindex(
            index=both.battery_price.unique(), columns=list(BUILT), fill_value=0
        )
        counts = counts.rename(columns=BUILT).rename_axis(index="battery price", columns=None)
        self.report.keep(
            counts,
            "stores_built",
            f"Of the {len(both)} instances that may build both stores, {built[0]} build a battery, "
            f"{built[1]} pumped hydro, and {built[2]} both.",
            units="instances",
        )
        show(counts)
        self.report.metric("instances_with_hydro", built[1])
        for size in (*SIZES, "line1_mw", "line2_mw"):
            self.report.metric(f"mean_{size}", both[size].mean())
        self.report.metric("mean_total_cost", both.total.mean())
        self.report.metric("largest_gap_percent", 100 * largest_gap)

    def total_cost(self) -> None:
        both = self.both
        energy_link = pd.Series([x.storage_mwh.corr(x.total) for _, x in both.groupby("load")])
        self._dot_figure(
            "fig_2.10_energy_vs_total_cost",
            both,
            "storage_mwh",
            "total",
            "At one load, the energy of both stores and the cost have a correlation of "
            f"{energy_link.mean():.2f}, as a mean over the three loads.",
        )
        self._dot_figure(
            "fig_2.11_diesel_vs_total_cost",
            both,
            "diesel",
            "total",
            f"Diesel is {both.diesel.sum() / both.total.sum():.0%} of the cost.",
        )

    def by_load(self) -> None:
        report, both = self.report, self.both
        costs_by_load = mean_costs(both, "load")
        rise = costs_by_load.high - costs_by_load.low
        self._stacked_costs(
            "fig_2.12_cost_parts",
            both,
            f"From low to high load the mean cost rises by ${about(rise['Total'], 0.01)}, and "
            f"diesel alone by ${about(rise['Diesel'], 0.01)}. The data has every instance's "
            "sizes, costs and bound.",
        )
        report.table(
            self._beside_thesis(costs_by_load, "2.3"),
            "table_2.3_costs_by_load",
            "Mean costs. Investment in both stores together varies by "
            f"{spread(both, 'storage', 'load'):.0%} with the load.",
            digits=3,
            units="$/year",
        )

    def demand_met(self) -> None:
        sources = {"direct_share": "wind", "stored_share": "storage", "diesel_share": "diesel"}
        shares = 100 * self.both.groupby("load", sort=False)[list(sources)].mean()
        self.report.table(
            shares.rename(columns=sources),
            "demand_met",
            "The mean shares of the demand that are met directly by wind, from storage and by "
            "diesel.",
            digits=3,
            units="%",
        )

    def by_site(self) -> None:
        report, both, scale = self.report, self.both, self.scale
        parts = ["battery", "hydro", "lines", "diesel", "total"]
        by_site = both.groupby("mile")[parts].mean()
        fig, axes = panels(1, 5, 2.4, sharex=True)
        for ax, part in zip(axes, parts, strict=True):
            ax.plot(by_site[part] / 1000, "o-")
            ax.set(title=part.replace("hydro", "pumped hydro"), xticks=by_site.index[::2])
        axes[0].set(ylabel="mean cost (k$ a year)")
        axes[2].set(xlabel="miles from the wind farm to the pumped hydro")
        report.figure(
            fig,
            "fig_2.13_costs_by_site",
            by_site,
            "Where pumped hydro is built, its site moves the mean total cost by "
            f"{spread(with_hydro(both), 'total', 'mile'):.0%}. "
            "Line 1 must carry the surplus as well as the load, so it should be the short one. "
            "No axis starts at zero.",
            scale,
            units=UNITS,
        )

    def by_om(self) -> None:
        report, both, scale = self.report, self.both, self.scale
        by_om = both.groupby("om")[["battery_mwh", "hydro_mwh"]].mean()
        dearer_om = by_om.iloc[-1] - by_om.iloc[0]
        fig, axes = panels(1, 2, 2.7)
        for ax, size in zip(axes, by_om, strict=True):
            ax.bar_label(ax.bar([f"{1000 * om:g}" for om in by_om.index], by_om[size]), fmt="%.0f")
            ax.set(
                xlabel="battery O&M ($/MWh)",
                ylabel=f"mean {AXES[size]}".replace(" energy", "\nenergy"),
                ymargin=0.15,
            )
        report.figure(
            fig,
            "fig_2.14_energy_by_om",
            by_om,
            "From the lowest O&M price to the highest, the battery moves by "
            f"{dearer_om.battery_mwh:+.0f} MWh and the pumped hydro by {dearer_om.hydro_mwh:+.0f} "
            "MWh.",
            scale,
            units=UNITS,
        )

    def lines(self) -> None:
        report, both, scale, sizes = self.report, self.both, self.scale, SIZES
        self._dot_figure(
            "fig_2.15_two_lines",
            both,
            "line1_mw",
            "line2_mw",
            "Line 1 runs from the farm to the pumped hydro, and line 2 on to the town. With a "
            "battery alone the two are one line of one size.",
            by="built",
        )
        line_link = both[sizes].corrwith(both.line1_mw)
        fig, axes = panels(2, 2, 4.6, sharey=True)
        for ax, size in zip(axes.flat, sizes, strict=True):
            _dots(ax, both, size, "line1_mw", "built")
        legend_above(fig)
        report.figure(
            fig,
            "fig_2.16_line_vs_stores",
            both[["built", "line1_mw", *sizes]],
            "The battery takes a surplus before line 1, and pumped hydro after it. The line's "
            f"correlation with their power is {line_link.battery_mw:.2f} and "
            f"{line_link.hydro_mw:.2f}.",
            scale,
            units=UNITS,
        )

    def battery_alone(self) -> None:
        report, alone = self.report, self.alone
        alone_built = count_built(alone)[0]
        self._dot_figure(
            "fig_2.17_battery_energy_vs_total_cost",
            alone,
            "battery_mwh",
            "total",
            f"A battery is built in {alone_built} of {len(alone)} instances, of at most "
            f"{alone.battery_mwh.max():.0f} MWh.",
        )
        self._dot_figure(
            "fig_2.18_battery_diesel_vs_total_cost",
            alone,
            "diesel",
            "total",
            f"Diesel and total cost have a correlation of {alone.diesel.corr(alone.total):.2f}.",
        )
        self._stacked_costs(
            "fig_2.19_battery_cost_parts",
            alone,
            f"Diesel makes up {(alone.diesel / alone.total).min():.0%} to "
            f"{(alone.diesel / alone.total).max():.0%} of the cost.",
        )

        alone_by_load = mean_costs(alone, "load")
        report.table(
            self._beside_thesis(alone_by_load, "2.4"),
            "table_2.4_battery_costs_by_load",
            "Mean costs with the battery alone.",
            digits=3,
            units="$/year",
        )
        alone_line = alone.groupby("load", sort=False).line1_mw.mean()
        self._dot_figure(
            "fig_2.20_battery_line",
            alone,
            "battery_mwh",
            "line1_mw",
            f"The line averages {alone_line.low:.2f} MW at low load and {alone_line.high:.2f} MW "
            "at high load. It need not reach the peak: diesel is cheaper for a few hours a year.",
        )

    def worth_of_hydro(self) -> None:
        report, both, alone = self.report, self.both, self.alone
        choices = pd.concat(
            [both.assign(choice="both stores"), alone.assign(choice="battery only")]
        )
        by_choice = mean_costs(choices, "choice")
        without_hydro = by_choice["battery only"] / by_choice["both stores"] - 1
        report.table(
            self._beside_thesis(by_choice, "2.5"),
            "table_2.5_with_and_without_hydro",
            f"Mean costs. Without pumped hydro the island pays {without_hydro['Total']:.0%} more.",
            digits=3,
            units="$/year",
        )

    def answer(self) -> str:
        both, (battery, hydro, _) = self.both, count_built(self.both)
        return (
            f"**The answer.** Of {len(both)} sets of prices, sites and loads, {hydro} build pumped "
            f"hydro and {battery} a battery, and the stores hold a mean of "
            f"{about(both.storage_mwh.mean(), 0.02)} MWh. Diesel then meets "
            f"{both.diesel_share.mean():.0%} of the demand, and makes up "
            f"{both.diesel.sum() / both.total.sum():.0%} of the cost."
        )
