"""What each case builds, and how it runs."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from sardinia.experiments import EXPERIMENTS, Case
from sardinia.maps import draw_grid
from sardinia.method import numbered
from sardinia.names import PARTS, PUBLISHED, RECONSTRUCTED, STATED, UNITS, Key
from storagelab.digits import about
from storagelab.report import style
from storagelab.report.results import Report
from storagelab.report.style import legend_above, panels
from storagelab.studies.grid.design import GridDesign

SIZES = {
    "storage_mwh": "stores' energy (MWh)",
    "storage_mw": "stores' power (MW)",
    "line_mw": "all lines (MW)",
}
SOURCES = {"from_plants_gwh": "plants", "from_wind_gwh": "wind", "from_stores_gwh": "stores"}
COSTS = {"storage": "stores", "lines": "lines", "plants": "plants' O&M"}
COST_SHARES = COSTS | {"storage_om": "stores' O&M"}
RUNNING = {
    "unused_percent": "wind unused",
    "plants_percent": "plants' share of supply",
    "unserved_gwh": "load unserved",
    "cost_m": "cost before penalty",
    "total_cost_m": "cost with penalty",
}
COLOURS = {PUBLISHED: style.GREY, RECONSTRUCTED: style.ORANGE, STATED: style.BLUE}
STORES = {1: "pumped hydro or batteries", 2: "batteries only"}


def inputs(report: Report) -> str:
    """What the main case is called: with changed inputs it is no longer the thesis's."""
    return STATED if report.about_paper else "inputs of this run"


def shares(table: pd.DataFrame, labels: Mapping[str, str]) -> pd.DataFrame:
    """The columns `labels` as percentages of their sum."""
    parts = table[list(labels)].rename(columns=labels)
    return 100 * parts.div(parts.sum(axis="columns"), axis="index")


def published_cost_shares(report: Report) -> pd.DataFrame:
    """The shares in the thesis's text, by experiment, with the plants as the rest."""
    table = report.published("fig_3.6").set_index("experiment")
    table["plants"] = 100 - table.sum(axis="columns")
    return table[list(COST_SHARES)].rename(columns=COST_SHARES)


def tabulated(years: Mapping[Key, Mapping[str, Any]]) -> pd.DataFrame:
    """The summaries of stage 2, with their shares and their totals in M$ a year."""
    index = pd.MultiIndex.from_tuples(years, names=["case", "experiment"])
    table = pd.DataFrame(list(years.values()), index)
    cost = table[PARTS].sum(axis="columns")
    return table.assign(
        unused_percent=100 * table.wind_unused_gwh / table.wind_gwh.replace(0, 1),
        plants_percent=shares(table, SOURCES).plants,
        cost_m=cost / 1e6,
        total_cost_m=(cost + table.unserved) / 1e6,
    )


@dataclass
class Views:
    """`results` has the year of each of the `cases`."""

    report: Report
    cases: Mapping[Key, Case]
    results: pd.DataFrame

    @property
    def _compared(self) -> list[str]:
        return [PUBLISHED, RECONSTRUCTED, STATED] if self.report.about_paper else [STATED]

    @property
    def _run(self) -> str:
        """The case of Figs. 3.5 to 3.7."""
        return PUBLISHED if self.report.about_paper else STATED

    def _label(self, name: str) -> str:
        return inputs(self.report) if name == STATED else name

    def _design(self, name: str, n: int) -> GridDesign:
        return self.cases[name, n].design

    def _of(self, name: str) -> pd.DataFrame:
        return pd.DataFrame(self.results.xs(name, level="case"))

    def _scale(self, *names: str) -> str:
        """Which of these cases ran less than a year."""
        days = {name: self.cases[name, 1].period.hours // 24 for name in names}
        short = [f"{name} on {count} days" for name, count in days.items() if count < 365]
        return f"{', '.join(short)}; the thesis has 365" if short else ""

    def stores(self) -> None:
        parts = {}
        for n in EXPERIMENTS:
            columns = {}
            for name in self._compared:
                label, design = self._label(name), self._design(name, n)
                columns[f"{label}, energy"] = design.energy_mwh.sum(axis=0)
                columns[f"{label}, power"] = design.power_mw.sum(axis=0)
            table = pd.DataFrame(columns, list(self.cases[STATED, n].grid.nodes))
            parts[n] = pd.concat([table, table.sum().to_frame("all nodes").T])
        batteries = sum(self._design(name, 1).energy_mwh[0].sum() for name in self._compared)
        self.report.table(
            pd.concat(parts, names=["experiment", "node"]).round(),
            "table_3.6_stores",
            "The stores at each node. Those of experiment 1 are pumped hydro"
            + (f", but for {batteries:,.0f} MWh of batteries" if batteries else "")
            + ", and those of experiment 2 are batteries.",
            units={"*, energy": "MWh", "*, power": "MW"},
        )

    def lines(self, lines: pd.DataFrame) -> None:
        columns = {
            f"experiment {n}, {self._label(name)}": self._design(name, n).line_mw
            for n, name in product(EXPERIMENTS, self._compared)
        }
        ends = numbered(lines)[["from_node", "to_node"]].set_axis(["from", "to"], axis="columns")
        self.report.table(
            ends.assign(**columns).round(),
            "table_3.7_line_capacities",
            "The capacity of each line.",
            units="MW",
        )

    def investments(self) -> None:
        names, results = self._compared, self.results.loc[self._compared, list(SIZES)]
        results, labels = results.rename(index=self._label), [self._label(x) for x in names]
        fig, axes = panels(2, len(SIZES), 2.2 + 0.6 * len(names), sharey=True)
        for ax, (n, column) in zip(axes.flat, product(EXPERIMENTS, SIZES), strict=True):
            values = results.xs(n, level="experiment")[column]
            bars = ax.barh(labels, values, color=[COLOURS[name] for name in names])
            ax.bar_label(bars, [f"{x:,.0f}" for x in values], padding=3, size=8)
            ax.set(xlabel=SIZES[column], xlim=(0, 1.3 * values.max() or 1))
            ax.set(ylim=(len(names) - 0.4, -0.6))
            ax.locator_params(axis="x", nbins=4)
        for n, row in zip(EXPERIMENTS, axes, strict=True):
            row[0].set_title(f"experiment {n}: {STORES[n]}")
        line_mw = self._of(STATED).line_mw
        self.report.figure(
            fig,
            "fig_3.4_investments",
            results,
            "All that is built. Each panel has its own scale."
            + self.report.versus(
                f" With the stated inputs, experiment 1 has {line_mw[1] / (line_mw[2] or 1):.2f} "
                "times the lines of experiment 2."
            ),
            self._scale(*names[-2:]),
        )

    def networks(self, nodes: pd.DataFrame, lines: pd.DataFrame) -> None:
        fig, axes = panels(2, len(self._compared), 7.8, squeeze=False)
        capacities, scales = {}, []
        for n, row in zip(EXPERIMENTS, axes, strict=True):
            designs = {self._label(name): self._design(name, n) for name in self._compared}
            widest = max(d.line_mw.max(initial=1) for d in designs.values())
            largest = max(d.energy_mwh.sum(axis=0).max(initial=1) for d in designs.values())
            scales.append(f"{about(widest, 0.01)} MW and {about(largest, 0.01)} MWh")
            for ax, (name, d) in zip(row, designs.items(), strict=True):
                widths = np.where(d.line_mw > 0, 0.5 + 7 * d.line_mw / widest, 0)
                areas = 600 * d.energy_mwh.sum(axis=0) / largest
                draw_grid(ax, nodes, lines, widths, areas, size=6.5)
                ax.set(title=f"experiment {n}\n{name}")
                capacities[f"experiment {n}, {name}"] = d.line_mw
        key = {
            "store (area: energy)": Line2D([], [], ls="", marker="o", ms=9, color=style.ORANGE),
            "line (width: capacity)": Line2D([], [], lw=3, color=style.GREY),
            "line not built": Line2D([], [], lw=0.8, ls=":", color=style.GREY),
        }
        fig.legend(key.values(), key.keys(), loc="outside upper center", ncols=3)
        self.report.figure(
            fig,
            "fig_3.8_networks_built",
            pd.DataFrame(capacities, numbered(lines).index),
            "Lines are numbered as in Table 3.7. Each row has its own scale: the widest line and "
            f"the largest circle stand for {scales[0]} above, and for {scales[1]} below.",
            self._scale(*self._compared[-2:]),
            units="MW",
        )

    def _beside(
        self, name: str, ours: pd.DataFrame, theirs: pd.DataFrame, axis: str, caption: str
    ) -> None:
        """A panel with its own scale for each column, and a pair of bars for each experiment.

        `axis` ends with the unit, in brackets.
        """
        report = self.report
        here = "published designs, run here with the settings of the calibrated reconstruction"
        fig, axes = panels(1, ours.shape[1], 3)
        for ax, column in zip(axes, ours, strict=True):
            series = [(here, ours[column], style.SKY)]
            if report.about_paper and column in theirs:
                series.insert(0, (str(theirs.columns.name), theirs[column], style.GREY))
            for place, (label, values, colour) in enumerate(series):
                at = values.index + 0.42 * (place - (len(series) - 1) / 2)
                bars = ax.bar(at, values, 0.4, color=colour, label=label)
                texts = [f"{x:.{2 if x < 0.1 else 1 if x < 100 else 0}f}" for x in values]
                ax.bar_label(bars, [text.removesuffix(".0") for text in texts], padding=2, size=8)
            ax.set(title=column, xlabel="experiment", xticks=ours.index, xlim=(0.45, 2.55))
            ax.set(ylim=(0, 1.12 * max(values.max() for _, values, _ in series) or 1))
            ax.grid(visible=False, axis="x")
        axes[0].set(ylabel=axis)
        if report.about_paper:
            legend_above(fig, 2)
            both = {theirs.columns.name: theirs, "published design, run here": ours}
            ours = pd.concat(both, names=["case"])[ours.columns]
            caption = (
                "The published designs, run through our year with the calibrated reconstruction's "
                f"plants and its line price, which comes from the thesis's cost shares. {caption}"
            )
        unit = axis.rpartition("(")[2].rstrip(")")
        report.figure(fig, name, ours, caption, self._scale(self._run), units=unit)

    def supply(self) -> None:
        ours = shares(self._of(self._run), SOURCES)
        theirs = self.report.published("fig_3.5").set_index("experiment")[["plants"]]
        self._beside(
            "fig_3.5_supply_shares",
            ours,
            theirs.rename_axis(columns="thesis"),
            "share of the supply (%)",
            f"Stores deliver {ours.stores[1]:.1f}% and {ours.stores[2]:.1f}% of the supply. Each "
            "panel has its own scale.",
        )

    def costs(self) -> None:
        run, theirs = self._of(self._run), published_cost_shares(self.report)
        self._beside(
            "fig_3.6_cost_shares",
            shares(run, COST_SHARES),
            theirs.rename_axis(columns="thesis"),
            "share of the cost (%)",
            "O&M is operation and maintenance. Starts and penalties are left out, as in the "
            "thesis. Each panel has its own scale.",
        )
        ours = run[list(COSTS)].rename(columns=COSTS) / 1e6
        implied = theirs[ours.columns[1:]].mul(ours.stores / theirs.stores, axis="index")
        self._beside(
            "fig_3.7_costs",
            ours,
            implied.rename_axis(columns="implied by the thesis's shares"),
            "cost (M$ a year)",
            f"Before penalties the two experiments cost ${run.cost_m[1]:.0f}M and "
            f"${run.cost_m[2]:.0f}M a year. Each panel has its own scale.",
        )

    def shortfall(self) -> None:
        results, stated = self.results.loc[self._compared], self.results.loc[STATED, 1]
        table = results[[*RUNNING, "stops"]].rename(columns=RUNNING | {"stops": "plant stops"})
        main = inputs(self.report)
        self.report.table(
            table.rename(index={PUBLISHED: "published design, run here", STATED: main}).round(2),
            "shortfall_and_waste",
            "For a year, but for the stops, which are those of the days run. With the "
            f"{main}, experiment 1 leaves {stated.unserved_gwh / stated.load_gwh:.1%} of the load "
            "unserved.",
            units=UNITS,
        )

    def metrics(self) -> None:
        """The sizes found: the pumped hydro of experiment 1, and all of experiment 2."""
        for name, word in ((STATED, "stated"), (RECONSTRUCTED, "reconstructed")):
            if name in self._compared:
                first, second = (self._design(name, n) for n in EXPERIMENTS)
                self.report.metric(f"{word}_hydro_mwh", first.energy_mwh[1].sum())
                self.report.metric(f"{word}_battery_mwh", second.energy_mwh.sum())
                self.report.metric(f"{word}_battery_mw", second.power_mw.sum())
                self.report.metric(f"{word}_line_mw", second.line_mw.sum())
