"""The figures and tables of notebook 07."""

from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from island.experiments import (
    BUILT,
    COST_LABELS,
    STORES,
    UNITS,
    count_built,
    mean_costs,
    scale_words,
    with_share_unit,
)
from island.params import Section
from island_series.years import IslandYears
from island_solar.params import Params
from storagelab.core.checks import Floats
from storagelab.digits import about
from storagelab.models.scenarios import ProfileModel
from storagelab.report import style
from storagelab.report.columns import with_units
from storagelab.report.results import Report
from storagelab.report.style import legend_above, mark_published, panels
from storagelab.report.text import say, show
from storagelab.studies.island.sizing import IslandSizing

COLOURS = {"solar": style.ORANGE, "wind": style.BLUE}
MONEY = ["total", "diesel", "battery", "hydro", "storage", "lines"]
AXES = {
    **{part: f"{part} cost (M$ a year)" for part in MONEY[:2]},
    **{store: f"{name} investment (M$ a year)" for store, name in STORES.items()},
    **{f"{store}_mwh": f"{name} energy (MWh)" for store, name in STORES.items()},
    **{f"{store}_mw": f"{name} power (MW)" for store, name in STORES.items()},
    "lines": "line investment (M$ a year)",
    "lines_mw": "line 1 plus line 2 (MW)",
}


def toy_levels(report: Report, toys: Mapping[str, Floats], levels: Mapping[str, Floats]) -> None:
    fig, axes = panels(2, 2, 3.4, sharex=True, sharey="row")
    for (top, bottom), name, colour in zip(axes.T, toys, COLOURS.values(), strict=True):
        days = np.arange(len(toys[name]) + 1) / 24
        top.stairs(toys[name], days, fill=True, color=colour)
        top.axhline(1, color=style.BLACK, label="load")
        top.set(title=name)
        bottom.plot(days, levels[name], color=colour)
        bottom.set(xlabel="day")
    axes[0, 0].set(ylabel="generation (MW)")
    axes[1, 0].set(ylabel="in store (MWh)")
    legend_above(fig)
    caption = "The toy case. The steepest slope below is the power needed; the range, the energy."
    report.figure(fig, "power_and_energy", None, caption)


def hourly_means(report: Report, island: IslandYears, moderate: float) -> None:
    base = island.base
    daily = base.groupby(base.index.hour.rename("hour")).mean()
    monthly = base.groupby(base.index.month.rename("month")).mean()

    label_of = {"hour": "hour of the day", "month": "month"}
    fig, axes = panels(1, 2, 2.8, sharey=True)
    for ax, means in zip(axes, (daily, monthly), strict=True):
        for source, line in (("solar", "o-"), ("wind", "s-")):
            label = island.describe(source)
            ax.plot(means[source], line, color=COLOURS[source], label=label, markersize=3)
        ax.plot(means.load, color=style.BLACK, label=island.describe("load"))
        ax.plot(moderate * means.load, "--", color=style.RED, label="moderate load")
        ax.set(xlabel=label_of[means.index.name], xticks=means.index[:: len(means) // 8])
    axes[0].set(ylabel="mean power (MW)")
    legend_above(fig)
    noon = daily.loc[daily.solar.idxmax()]
    report.figure(
        fig,
        "fig_4.1_hourly_means",
        pd.concat({"hour": daily, "month": monthly}, names=["by", "number"]),
        f"The base year. At its peak the sun gives {noon.solar / noon.load:.1f} times the "
        "unreduced load. We add the months: the darkest has "
        f"{monthly.solar.min() / monthly.solar.max():.0%} of the sunniest's power.",
        units={"wind|load|solar": "MW", "number": "hour or month"},
    )


def scenario(
    report: Report, origin: Mapping[str, str], model: ProfileModel, days: pd.Series, drawn: Floats
) -> None:
    skewness, kurtosis = stats.skew(model.errors), stats.kurtosis(model.errors)
    fortnight = pd.DataFrame({"base": days, "synthetic": drawn})
    fig, axes = panels(2, 1, 3, sharex=True, sharey=True)
    for ax, name in zip(axes, fortnight, strict=True):
        ax.fill_between(np.arange(len(days)) / 24, fortnight[name], color=style.ORANGE, linewidth=0)
        ax.set(title=origin["solar"] if name == "base" else name, ylabel="power (MW)")
    axes[1].set(xlabel=f"days from {days.index[0].day} {days.index[0]:%B}")
    report.figure(
        fig,
        "solar_scenario",
        fortnight,
        f"The daytime errors have a standard deviation of {model.sigma:.1f} MW, a skewness of "
        f"{skewness:.2f} and an excess kurtosis of {kurtosis:.2f}, so they "
        f"{'pass' if abs(skewness) < 2 and abs(kurtosis) < 7 else 'fail'} Kim's check of "
        "normality. But each is drawn afresh, so a synthetic cloud never lasts a day.",
        units="MW",
    )


class Views:
    """The instances of both sources, which `sun` and `air` hold in the same order."""

    def __init__(self, report: Report, p: Section, results: pd.DataFrame, demand: Floats) -> None:
        self.report, self.p, self.results, self.load_mw = report, p, results, demand.mean()
        self.sun, self.air = (
            results[results.source == source].reset_index(drop=True) for source in COLOURS
        )
        self.shown = results.assign(**{x: results[x] / 1e6 for x in MONEY}).set_index("source")
        self.costs, self.scale = mean_costs(results, "source"), scale_words(demand)
        self.theirs = report.published("table_4.2").set_index("cost")

    def _dots(self, name: str, xs: list[str], ys: list[str], caption: str) -> None:
        """A panel for each pair of columns; instances that share a design share a dot."""
        table = self.shown.loc["solar"]
        fig, axes = panels(
            len(ys), len(xs), 1.3 + 1.7 * len(ys), sharex="col", sharey="row", squeeze=False
        )
        kinds = list(zip(("hydro", "battery", "both", "none"), style.PALETTE, "os^x", strict=False))
        for ax, (y, x) in zip(axes.flat, product(ys, xs), strict=True):
            for kind, colour, marker in kinds:
                if len(part := table[table.built == kind]):
                    look = {"color": colour, "fillstyle": "none", "label": BUILT[kind]}
                    ax.plot(part[x], part[y], marker, **look)
            ax.set(xlabel=AXES[x].replace(" (", "\n(" if len(xs) > 1 else " ("), ylabel=AXES[y])
            ax.label_outer()
        legend_above(fig)
        self.report.figure(
            fig, name, self.sun[["built", *xs, *ys]], caption, self.scale, units=UNITS
        )

    def _beside_thesis(self, columns: Iterable[str]) -> pd.DataFrame:
        tables = {"here": self.costs}
        if self.report.about_paper:
            tables["thesis"] = self.theirs
        pairs = {(c, who): table[c] for c in columns for who, table in tables.items()}
        return with_share_unit(pd.DataFrame(pairs))

    def _published_means(self, ax: Axes, column: str) -> None:
        parts = ["battery", "hydro"] if column == "storage" else [column]
        means = self.theirs.loc[[COST_LABELS[part] for part in parts]].sum() / 1e6
        for source, line in zip(COLOURS, ("--", ":"), strict=True):
            label, colour = f"{source}, the thesis's mean", COLOURS[source]
            ax.axhline(means[source], label=label, color=colour, ls=line, gid=style.PUBLISHED)

    def _compare(self, name: str, columns: list[str], caption: str) -> None:
        report, p, sun, air, scale = self.report, self.p, self.sun, self.air, self.scale
        keys = ["battery_price", "hydro_price", "mile", "om"]
        ranks = sun[keys].apply(lambda column: pd.factorize(column)[0])
        order = ranks.sort_values(keys).index
        fig, axes = panels(len(columns), 1, 1.3 + 1.5 * len(columns), sharex=True, squeeze=False)
        for ax, column in zip(axes.flat, columns, strict=True):
            pair = {source: self.shown.loc[source, column].to_numpy()[order] for source in COLOURS}
            ax.vlines(range(len(sun)), *pair.values(), color=style.LIGHT, linewidth=1)
            for source, marker in zip(COLOURS, "os", strict=True):
                ax.plot(pair[source], marker, color=COLOURS[source], label=source, markersize=3)
            if column in MONEY:
                self._published_means(ax, column)
            ax.set(ylabel=AXES[column].replace(" (", "\n("), xlim=(-1, len(sun)))
            ax.grid(False, axis="x")
        width = len(sun) / len(p.battery_prices)
        ax.set_xticks(
            (np.arange(len(p.battery_prices)) + 0.5) * width - 0.5, list(p.battery_prices)
        )
        ax.set(xlabel="instances, by battery price")
        legend_above(fig)
        data = sun[keys].join([sun[columns].add_suffix("_solar"), air[columns].add_suffix("_wind")])
        report.figure(fig, name, data.loc[order], caption, scale, units=UNITS)

    def _versus(self, column: str, unit: str = "") -> str:
        """Words for the two sources' means, and for how often solar's is the larger."""
        sun, air, within = self.sun, self.air, self.p.gap if column == "total" else 0.02
        means = (about(t[column].mean(), within) for t in (sun, air))
        a, b = (f"{mean} {unit}" if unit else f"${mean}" for mean in means)
        counts = {
            "larger": (sun[column] > air[column]).sum(),
            "smaller": (sun[column] < air[column]).sum(),
        }
        side = max(counts, key=counts.__getitem__)
        return (
            f"{a} with sun and {b} with wind; the sun's is {side} in {counts[side]} of "
            f"{len(sun)} instances."
        )

    def answer(self) -> str:
        sun, air = self.sun, self.air
        return (
            f"**The answer.** With sun the stores average {about(sun.storage_mwh.mean(), 0.02)} "
            f"MWh and {about(sun.storage_mw.mean(), 0.02)} MW, against "
            f"{about(air.storage_mwh.mean(), 0.02)} MWh and {about(air.storage_mw.mean(), 0.02)} "
            "MW with wind. Sun in place of wind changes the yearly cost by "
            f"{sun.total.mean() / air.total.mean() - 1:+.0%}."
        )

    def what_is_built(self) -> None:
        largest_gap = (1 - self.results.lower_bound / self.results.total).max()
        self.report.metric("largest_gap_percent", 100 * largest_gap)
        for source, rows in zip(COLOURS, (self.sun, self.air), strict=True):
            self.report.metric(f"mean_{source}_total_cost", rows.total.mean())
            for size in ("battery_mwh", "battery_mw", "hydro_mwh", "hydro_mw", "lines_mw"):
                self.report.metric(f"mean_{source}_{size}", rows[size].mean())
        sun, built = self.sun, count_built(self.sun)
        with_wind = ", ".join(map(str, count_built(self.air)))
        say(
            f"Every cost is proved within {largest_gap:.3%} of its optimum, and every operation "
            f"audited. Of the {len(sun)} solar instances, {built[0]} build a battery, {built[1]} "
            f"pumped hydro, and {built[2]} both. With wind the counts are {with_wind}."
        )

    def total_cost(self) -> None:
        sun, air, links = self.sun, self.air, self.sun.corr(numeric_only=True)
        self._dots(
            "fig_4.2_diesel_vs_total_cost",
            ["diesel"],
            ["total"],
            f"The correlation is {links.total.diesel:.2f}, against "
            f"{air.total.corr(air.diesel):.2f} with wind. Diesel cost spans "
            f"${np.ptp(sun.diesel) / 1e6:.2f}M here and ${np.ptp(air.diesel) / 1e6:.2f}M with "
            "wind.",
        )
        hours = sun.storage_mwh / self.load_mw
        self._dots(
            "fig_4.3_energy_vs_total_cost",
            ["storage_mwh"],
            ["total"],
            f"Whatever the prices, the stores hold {hours.min():.0f} to {hours.max():.0f} hours "
            "of the mean load.",
        )

    def solar_costs(self) -> None:
        report, sun, links = self.report, self.sun, self.sun.corr(numeric_only=True)
        by_site = sun.groupby("mile")[["total", "diesel", "lines"]].mean()
        moved = by_site.iloc[-1] / by_site.iloc[0] - 1
        with_wind = self.air.groupby("mile").total.mean()
        report.table(
            self._beside_thesis(["solar"]),
            "table_4.1_solar_costs",
            "Mean costs with sun. Moving the pumped hydro from the first site to the last changes "
            f"diesel by {moved.diesel:+.0%}, the lines by {moved.lines:+.0%} and the total by "
            f"{moved.total:+.0%}, against {with_wind.iloc[-1] / with_wind.iloc[0] - 1:+.0%} with "
            "wind.",
            digits=3,
            units="$/year",
        )
        only_hydro = sun[sun.built == "hydro"]
        hydro_link = only_hydro.hydro_mwh.corr(only_hydro.diesel)
        self._dots(
            "fig_4.4_stores_vs_costs",
            ["battery_mwh", "hydro_mwh", "battery_mw", "hydro_mw"],
            ["total", "diesel"],
            f"Pumped-hydro energy and diesel have a correlation of {links.diesel.hydro_mwh:.1f} "
            f"over all instances, but of {hydro_link:.1f} where nothing else is built. Where the "
            "reservoir is small, a cheap battery has taken its place.",
        )

    def sizes(self) -> None:
        self._compare(
            "fig_4.5_storage_energy",
            ["battery_mwh", "hydro_mwh"],
            f"Together the stores average {self._versus('storage_mwh', 'MWh')}",
        )
        self._compare(
            "fig_4.6_storage_power",
            ["battery_mw", "hydro_mw"],
            f"Their power averages {self._versus('storage_mw', 'MW')}",
        )
        self._compare(
            "fig_4.7_line_capacity",
            ["lines_mw"],
            f"The two lines add up to a mean of {self._versus('lines_mw', 'MW')}",
        )

    def cost_parts(self) -> None:
        self._compare(
            "fig_4.8_total_cost", ["total"], f"The total averages {self._versus('total')}"
        )
        self._compare(
            "fig_4.9_diesel_cost", ["diesel"], f"Diesel averages {self._versus('diesel')}"
        )
        self._compare(
            "fig_4.10_battery_investment",
            ["battery"],
            f"The battery averages {self._versus('battery')}",
        )
        self._compare(
            "fig_4.11_hydro_investment", ["hydro"], f"Pumped hydro averages {self._versus('hydro')}"
        )
        self._compare(
            "fig_4.12_storage_investment",
            ["storage"],
            f"Both stores average {self._versus('storage')}",
        )
        self._compare(
            "fig_4.13_line_investment", ["lines"], f"The lines average {self._versus('lines')}"
        )

    def saving(self) -> None:
        report, costs = self.report, self.costs
        saving = 100 * (1 - costs.solar / costs.wind)
        report.table(
            self._beside_thesis(COLOURS),
            "table_4.2_solar_and_wind_costs",
            "Mean costs. Sun in place of wind changes the total by "
            f"{-saving['Total']:+.1f}% and diesel by {-saving['Diesel']:+.1f}%. Neither farm's "
            "own cost is counted.",
            digits=3,
            units="$/year",
        )
        report.metric("solar_saving_percent", saving["Total"])


def price_of_seasons(report: Report, seasons: pd.DataFrame) -> None:
    theirs = report.published("table_4.2").set_index("cost")
    fig, axes = panels(1, 2, 2.7, sharey=True)
    for ax, part in zip(axes, seasons, strict=True):
        ax.plot(
            100 * seasons.index,
            seasons[part] / 1e6,
            "o-",
            color=style.ORANGE,
            label="this instance",
        )
        mark_published(
            ax, y=theirs.solar[part.title()] / 1e6, label="thesis, mean of all instances"
        )
        ax.set(
            xlabel="seasonal swing kept (%)",
            ylabel=AXES[part],
            ylim=(0, 1.1e-6 * seasons.total.max()),
        )
    legend_above(fig)
    winter = (
        f"With the full seasonal swing, diesel costs ${seasons.diesel[1] / 1e6:.2f}M; with half, "
        f"${seasons.diesel[0.5] / 1e6:.2f}M; with none, ${seasons.diesel[0] / 1e6:.2f}M."
    )
    report.figure(fig, "price_of_seasons", seasons, winter, units={"swing": "-"} | UNITS)


def on_the_base_year(report: Report, tested: pd.DataFrame) -> None:
    lead = 1 - tested.loc["solar"] / tested.loc["wind"]
    surprise = tested["on the base year"] / tested.promised - 1
    units = {"*energy*": "MWh", "*": "$/year"}
    report.keep(
        tested,
        "designs_on_the_base_year",
        f"On the base year the solar design costs {surprise.solar:+.1%} against its promise and "
        f"the wind design {surprise.wind:+.1%}. The sun's saving goes from {lead.promised:.0%} to "
        f"{lead['on the base year']:.0%}.",
        units=units,
    )
    show(with_units(tested, units), 3)
    report.metric("solar_saving_on_observed_year_percent", 100 * lead["on the base year"])


def variants(
    report: Report,
    p: Section,
    instances: pd.DataFrame,
    made: Mapping[str, Floats],
    dark: np.ndarray,
    one_year: float,
) -> None:
    """`made` is each variant's generation; `one_year`, the change in cost with one scenario."""
    report.keep(
        instances.drop(columns="lower_bound"),
        "instances",
        "Every instance of every variant.",
        units=UNITS,
    )
    theirs = report.published("table_4.2").set_index("cost")
    means = instances.groupby("source").mean(numeric_only=True).loc[list(made)]
    nights = max(dark.sum(), 1)
    columns = {
        "generation (MW)": {name: series.mean() for name, series in made.items()},
        "at night (MW)": {n: x[:, dark].sum(axis=1).mean() / nights for n, x in made.items()},
        "total cost": means.total,
        "diesel cost": means.diesel,
        "storage energy (MWh)": means.storage_mwh,
        "storage power (MW)": means.storage_mw,
    }
    report.table(
        pd.DataFrame(columns).loc[list(made)].rename_axis("source"),
        "variants",
        "Means over the instances. In the first instance, one solar year "
        f"costs within {max(abs(one_year), p.gap):.1%} of what {p.scenarios} do."
        + report.versus(
            f" The thesis's totals are ${theirs.solar['Total']:,.0f} with sun and "
            f"${theirs.wind['Total']:,.0f} with wind."
        ),
        digits=3,
        units={"*cost": "$/year"},
    )


def assumptions(report: Report, params: Params, island: IslandYears) -> None:
    report.assumptions(
        {
            "Solar power": (
                "The light on a south-facing panel at 30° in Rome, 2019, two hours later "
                "for El Hierro's clock, unless you name your own series."
            ),
            "Wind and load": f"The {island.describe('wind', 'load')}, scaled and sampled as in "
            "notebook 05.",
            "The solar error": (
                "One normal distribution for all hours that are ever lit, cut off at "
                "zero without adding energy."
            ),
            "Equal energy": "Between the scenarios that are solved, as well as the base years.",
            "The two sites": (
                f"Miles {' and '.join(f'{m:g}' for m in params.island_solar.hydro_miles)}."
            ),
            "All else": "As in notebook 05.",
        }
    )


def mixed(
    mixes: Mapping[int, IslandSizing], percent: int, time: pd.DatetimeIndex, load_mw: float
) -> Figure:
    """The cost of every mix, and the diesel that one of them burns in each month."""
    curve = pd.Series({share: plan.total_cost / 1e6 for share, plan in mixes.items()})
    plan = mixes[percent]
    diesel = plan.operation.diesel_mw[0]
    by_month = pd.Series(diesel).groupby(time.month[: len(diesel)]).mean()
    fig, (left, right) = panels(1, 2, 2.7)
    left.plot(curve)
    left.plot(percent, curve[percent], "o", color=style.RED)
    left.set(xlabel="solar share (%)", ylabel=AXES["total"], ylim=0)
    left.set(title=f"pumped hydro: {plan.hydro_mwh:.0f} MWh, {plan.hydro_mw:.1f} MW")
    right.bar(by_month.index, by_month, color=style.GREY)
    right.set(xlabel="month", ylabel="mean diesel (MW)", ylim=(0, load_mw))
    return fig
