"""What the four forms of the programme build, and how it runs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from sardinia.experiments import EXPERIMENTS, FORMS
from sardinia.maps import draw_grid
from sardinia.method import numbered
from sardinia.params import Section
from storagelab.digits import about
from storagelab.report import style
from storagelab.report.results import Report
from storagelab.report.style import legend_above, mark_published, panels, stacked_bars
from storagelab.report.text import say
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.network import Grid
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.rules import GridRules

Key = tuple[str, int]  # a form or a variant, and an experiment
SHOWN = {
    1: ["stated inputs", "plants always on, no dump"],
    2: ["stated inputs", "plants always on"],
}
PARTS = {
    "plants": "plants' O&M",
    "starts": "starts",
    "lines": "lines",
    "storage": "stores",
    "storage_om": "stores' O&M",
}
LOSSES = {
    "unserved_gwh": "unserved (GWh)",
    "unserved_hours": "hours with a shortfall",
    "unused_percent": "wind unused (%)",
    "simultaneous_loss_gwh": "lost by simultaneous charging and discharging (GWh)",
    "dump_hours": "hours with a dump",
    "stops": "stops in the run",
}


def thesis_designs(report: Report) -> dict[int, GridDesign]:
    """Tables 3.6 and 3.7, by experiment."""
    table_36 = report.published("table_3.6").set_index("node")
    table_37 = report.published("table_3.7").set_index("line").set_axis([1, 2], axis="columns")
    mwh, mw = (table_36[[f"battery_{u}", f"hydro_{u}"]].to_numpy().T for u in ("mwh", "mw"))
    return {
        1: GridDesign(mwh * [[0], [1]], mw * [[0], [1]], table_37[1].to_numpy()),
        2: GridDesign(mwh[:1], mw[:1], table_37[2].to_numpy()),
    }


def thesis_totals(report: Report) -> dict[int, dict[str, float]]:
    return {
        n: {
            "storage_mwh": d.energy_mwh.sum(),
            "storage_mw": d.power_mw.sum(),
            "line_mw": d.line_mw.sum(),
        }
        for n, d in thesis_designs(report).items()
    }


@dataclass
class Views:
    """`monthly` has stage 1's designs, `designs` their means, and `results` the years run."""

    report: Report
    grid: Grid
    rules: Mapping[Key, GridRules]
    monthly: Mapping[tuple[str, int, int], GridDesign]
    designs: Mapping[Key, GridDesign]
    results: pd.DataFrame
    scale: str

    @property
    def _first(self) -> pd.DataFrame:
        return self.results.xs(1, level="experiment")

    def _monthly_mean(self, size: str) -> float:
        """What the months build with stated inputs in experiment 1, before the thresholds."""
        months = [d for key, d in self.monthly.items() if key[:2] == ("stated inputs", 1)]
        return float(np.mean([getattr(design, size).sum() for design in months]))

    def _compare(
        self, name: str, labels: Mapping[str, str], unit: float, caption: str, published: Any = None
    ) -> None:
        """A row of panels for each experiment, with a bar for each form."""
        report, results, scale = self.report, self.results, self.scale
        fig, axes = panels(2, len(labels), 4, sharey=True)
        for ax, (n, column) in zip(axes.flat, product(EXPERIMENTS, labels), strict=True):
            values = results.xs(n, level="experiment")[column] / unit
            bars = ax.barh(values.index, values, color=[style.BLUE] + 3 * [style.SKY])
            box = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
            ax.bar_label(bars, [f"{x:,.0f}" for x in values], padding=3, bbox=box, size=8)
            if published and report.about_paper and column in published[n]:
                mark_published(ax, x=published[n][column] / unit, label="thesis")
            ax.set(xlabel=labels[column], xmargin=0.3, ylim=(3.6, -0.6))
            ax.locator_params(axis="x", nbins=4)
        for n, row in zip(EXPERIMENTS, axes, strict=True):
            row[0].set(title=f"experiment {n}")
        if published and report.about_paper:
            legend_above(fig)
        report.figure(fig, name, results[list(labels)], caption, scale)

    def _shares(
        self,
        name: str,
        labels: Mapping[str, str],
        colours: list[str],
        axis: str,
        caption: Callable[[pd.DataFrame], str],
        theirs: pd.DataFrame | None = None,
    ) -> None:
        """Each run's `labels` as shares of their sum. `theirs` has the thesis's, by experiment."""
        report, results, scale = self.report, self.results, self.scale
        table = results[list(labels)]
        table = 100 * table.div(table.sum(axis="columns"), axis="index")
        ours = table.rename(columns=labels)
        if theirs is not None and report.about_paper:
            table = pd.concat([table, pd.concat({"thesis": theirs}, names=["form"])]).fillna(0)
        table = table.rename(columns=labels).sort_index(
            level=1, sort_remaining=False, kind="stable"
        )
        fig, ax = panels(height=1 + 0.28 * len(table))
        names = [f"{n}, {form}" for form, n in table.index]
        stacked_bars(ax, table.set_axis(names), colours, sideways=True)
        for bars in ax.containers:
            texts = [f"{x:.0f}" if x >= 1.9 else "" for x in bars.datavalues]
            ax.bar_label(bars, texts, label_type="center", size=8)
            for bar, (form, _) in zip(bars, table.index, strict=True):
                if form == "thesis" and bar.get_width():
                    bar.set(edgecolor=style.BLACK, linewidth=1)
        ax.set(
            xlabel=axis, xlim=(0, 100), ylim=(len(table) - 0.4, -0.6), ylabel="experiment and form"
        )
        legend_above(fig, 5)
        report.figure(fig, name, table, caption(ours), scale)

    def answer(self) -> str:
        stated, no_dump = (
            self._first.loc["stated inputs"],
            self._first.loc["plants always on, no dump"],
        )
        theirs = self.report.versus(
            f", against the thesis's {thesis_totals(self.report)[1]['storage_mw']:,.0f} MW"
        )
        return (
            "**The answer.** A grid that may curtail wind and stop its plants wants a mean of "
            f"{self._monthly_mean('power_mw'):,.0f} MW of storage, of which the thesis's size "
            f"thresholds, as we read them, leave {stated.storage_mw:,.0f} MW. If the plants must "
            f"stay on and no surplus may be dumped, it builds {no_dump.storage_mw:,.0f} MW{theirs}."
        )

    def capacities(self, lines: pd.DataFrame) -> None:
        report, designs, results = self.report, self.designs, self.results
        stores = {key: design.table(self.grid, self.rules[key]) for key, design in designs.items()}
        table_36 = report.published("table_3.6").set_index("node")
        table_37 = report.published("table_3.7").set_index("line").set_axis([1, 2], axis="columns")
        columns = {}
        for n, store in ((1, "hydro"), (2, "battery")):
            tables = {form: stores[form, n] for form in SHOWN[n]}
            for name, table in (
                tables | ({"thesis": table_36} if report.about_paper else {})
            ).items():
                for unit in ("MWh", "MW"):
                    columns[f"{n}, {name}: {unit}"] = table[f"{store}_{unit.lower()}"]
        built = pd.DataFrame(columns)
        built = pd.concat([built, built.sum().to_frame("all nodes").T]).rename_axis("node")
        wanted = self._monthly_mean("energy_mwh")
        report.table(
            built.round(),
            "table_3.6_stores",
            "Pumped hydro in experiment 1 and batteries in experiment 2, for two forms each. With "
            f"stated inputs, the months of experiment 1 want a mean of {wanted:.0f} MWh in all, "
            f"of which the thresholds leave {results.storage_mwh['stated inputs', 1]:.0f}.",
        )
        columns = {}
        for n in EXPERIMENTS:
            columns |= {f"{n}, {form}": designs[form, n].line_mw for form in SHOWN[n]}
            columns |= {f"{n}, thesis": table_37[n]} if report.about_paper else {}
        report.table(
            numbered(lines)[["from_node", "to_node"]].assign(**columns).round(),
            "table_3.7_line_capacities",
            "Line capacities in MW. The form with stated inputs builds "
            f"{results.lines_built['stated inputs', 1]} and "
            f"{results.lines_built['stated inputs', 2]} of the {len(lines)} lines.",
        )

    def investments(self, nodes: pd.DataFrame, lines: pd.DataFrame) -> None:
        report, designs, scale, one = self.report, self.designs, self.scale, self._first
        published, numbers = thesis_designs(report), numbered(lines).index
        self._compare(
            "fig_3.4_investments",
            {"storage_mwh": "storage (MWh)", "storage_mw": "storage (MW)", "line_mw": "lines (MW)"},
            1,
            f"The form decides what is built: in experiment 1, from {one.storage_mw.min():,.0f} to "
            f"{one.storage_mw.max():,.0f} MW of storage.",
            thesis_totals(report),
        )
        maps = {f"{n}, {form}": designs[form, n] for n in EXPERIMENTS for form in SHOWN[n]}
        maps |= {f"{n}, thesis": design for n, design in published.items() if report.about_paper}
        maps = dict(sorted(maps.items(), key=lambda item: item[0][0]))
        widest = max(design.line_mw.max(initial=1) for design in maps.values())
        largest = max(design.energy_mwh.sum(axis=0).max(initial=1) for design in maps.values())

        fig, axes = panels(2, len(maps) // 2, 7.4)
        for ax, (name, design) in zip(axes.flat, maps.items(), strict=True):
            widths = np.where(design.line_mw > 0, 0.5 + 7 * design.line_mw / widest, 0)
            areas = 600 * design.energy_mwh.sum(axis=0) / largest
            draw_grid(ax, nodes, lines, widths, areas, size=6.5)
            ax.set(title=f"experiment {name}".replace(", ", "\n", 1))
        report.figure(
            fig,
            "fig_3.8_networks_built",
            pd.DataFrame({name: design.line_mw for name, design in maps.items()}, numbers),
            "Lines are numbered as in Table 3.7. Their width grows with capacity, up to "
            f"{widest:,.0f} MW; dotted lines are not built. A circle's area is a node's storage, "
            f"up to {largest:,.0f} MWh.",
            scale,
        )

    def supply(self) -> None:
        report = self.report
        self._shares(
            "fig_3.5_supply_shares",
            {"from_plants_gwh": "plants", "from_wind_gwh": "wind", "from_stores_gwh": "stores"},
            [style.LIGHT, style.SKY, style.ORANGE],
            "share of the supply (%)",
            lambda table: (
                f"The plants give {table.plants.min():.0f}% to {table.plants.max():.0f}%, and the "
                f"stores at most {table.stores.max():.1f}%."
                + report.versus(" The thesis's plants give 70.2% and 75.3%.")
            ),
        )

    def costs(self) -> None:
        report, results, grid, rules = self.report, self.results, self.grid, self.rules
        published = thesis_designs(report)
        their_shares = report.published("fig_3.6").set_index("experiment")
        their_shares["plants"] = 100 - their_shares.sum(axis="columns")
        self._shares(
            "fig_3.6_cost_shares",
            PARTS,
            [style.LIGHT, style.PURPLE, style.GREEN, style.ORANGE, style.YELLOW],
            "share of the cost (%)",
            lambda table: (
                f"Penalties are left out, as in the thesis. Stores take {table.stores.min():.0f}% "
                f"to {table.stores.max():.0f}% of the cost."
                + report.versus(
                    " Outlined bars are the shares in its text, with the plants as the rest."
                )
            ),
            their_shares,
        )
        paid = results[list(PARTS)].sum(axis="columns")
        priced, caption = None, ""
        if report.about_paper:
            priced = {
                n: design.investment(grid, rules["stated inputs", n])
                for n, design in published.items()
            }
            ratios = their_shares.lines / their_shares.storage
            implied = [priced[n]["storage"] * x / priced[n]["lines"] for n, x in ratios.items()]
            caption = (
                " Dashes are the thesis's designs at our prices. Its cost shares imply lines that "
            )
            caption += f"cost {implied[0]:.1f} and {implied[1]:.1f} times as much."
        self._compare(
            "fig_3.7_costs",
            {
                "storage": "stores (M$ a year)",
                "lines": "lines (M$ a year)",
                "plants": "plants (M$ a year)",
            },
            1e6,
            "Without penalties, the form with stated inputs costs "
            f"${paid['stated inputs', 1] / 1e6:.0f}M and "
            f"${paid['stated inputs', 2] / 1e6:.0f}M a year.{caption}",
            priced,
        )

    def shortfall(self) -> None:
        report, results, stated = self.report, self.results, self._first.loc["stated inputs"]
        losses = results[list(LOSSES)].rename(columns=LOSSES).round(1)
        dropped = self._monthly_mean("power_mw") - stated.storage_mw
        report.table(
            losses,
            "shortfall_and_waste",
            "For a year. In experiment 1 the form with stated inputs leaves "
            f"{stated.unserved_gwh / stated.load_gwh:.2%} of the load unserved, which adds a "
            f"penalty of ${stated.unserved / 1e6:,.0f}M. The thresholds drop {dropped:.0f} MW of "
            "stores that its lines were sized to rely on. In the forms without a dump load, an "
            "hour with a dump is one in which (3.7) cannot hold.",
        )

    def pumped_hydro(self, p: Section, bounds: pd.DataFrame, whole: Period) -> None:
        report, monthly, scale, one = self.report, self.monthly, self.scale, self._first
        thesis = thesis_totals(report)
        hydro = pd.DataFrame(
            [
                (d.energy_mwh[1].sum(), d.power_mw[1].sum())
                for key, d in monthly.items()
                if key[1] == 1
            ],
            bounds.xs(1, level="experiment").index,
            ["storage_mwh", "storage_mw"],
        )
        fig, axes = panels(1, 2, 3)
        for ax, column, label in zip(axes, hydro, ("energy (MWh)", "power (MW)"), strict=True):
            for form, marker in zip(FORMS, "os^D", strict=True):
                ax.plot(hydro.loc[form, column], marker=marker, label=form)
            if report.about_paper:
                mark_published(ax, y=thesis[1][column], label="thesis, mean")
            ax.set(xlabel="month", ylabel=f"pumped-hydro {label}", xticks=p.months)
        legend_above(fig, 3)
        lost_mwh = bounds.simultaneous_loss_mwh.xs(1, level="experiment").groupby("form").sum()
        lost = lost_mwh * 8.76 / whole.hours
        report.figure(
            fig,
            "pumped_hydro_by_month",
            hydro,
            "Each month's own optimum in experiment 1. With plants always on and no dump load, "
            f"those stores lose {about(lost['plants always on, no dump'], 0.02)} GWh a year by "
            f"simultaneous charging and discharging; as printed, {lost['as printed']:z.0f}.",
            scale,
        )

        no_dump, dump = one.loc["plants always on, no dump"], one.loc["plants always on"]
        say(
            "With the plants always on, taking the dump load away moves the storage built from "
            f"{dump.storage_mwh:,.0f} MWh and {dump.storage_mw:,.0f} MW to "
            f"{no_dump.storage_mwh:,.0f} MWh and {no_dump.storage_mw:,.0f} MW. "
            "Averaged and run through the year, those stores lose "
            f"{no_dump.simultaneous_loss_gwh:,.0f} GWh a year by simultaneous charging "
            "and discharging. That is "
            f"{no_dump.simultaneous_loss_gwh / max(no_dump.wind_gwh, 1e-9):.0%} "
            "of the wind, which then counts as used. As printed, where plants may idle, the "
            f"grid builds {one.storage_mwh['as printed']:,.0f} MWh and "
            f"{one.storage_mw['as printed']:,.0f} MW."
        )
        report.metric("sound_storage_mw", one.storage_mw["stated inputs"])
        report.metric("held_on_no_dump_storage_mw", no_dump.storage_mw)
