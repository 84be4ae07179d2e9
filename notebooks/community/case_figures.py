"""The figures of notebook 08 that show all its cases: sizes, prices and benefits."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from matplotlib import colormaps

from community.inputs import Inputs
from storagelab.report import style
from storagelab.report.results import Report
from storagelab.report.style import legend_above, panels

TECHNOLOGIES = {"li_ion": "Li-ion", "lead_acid": "lead-acid"}
ByName = Mapping[str, pd.Series]
ByTechnology = Mapping[str, pd.DataFrame]


def _best_case(net_benefit: pd.Series) -> str:
    steps, systems = net_benefit.idxmax()
    return f"{systems} PV system{'' if systems == 1 else 's'}, {steps} steps"


@dataclass(frozen=True, eq=False)
class CaseFigures:
    """Draws `cases`, which has a row for each setting, step count and PV count."""

    report: Report
    inputs: Inputs
    cases: pd.DataFrame

    @cached_property
    def printed(self) -> pd.DataFrame:
        """The thesis's results for the same cases."""
        return self.report.published("cases").set_index(self.cases.index.names)

    @property
    def steps(self) -> list[int]:
        return self.cases.index.unique("steps").tolist()

    def _draw(
        self, name: str, label: str, digits: int, ours: ByName, theirs: ByName | None, caption: str
    ) -> None:
        """Tables of cases as coloured grids: a row of ours, over a row of the thesis's."""
        rows = [ours, theirs] if theirs and self.report.about_paper else [ours]
        tables = {title: values for row in rows for title, values in row.items()}
        shape = (len(rows), len(ours)) if len(ours) > 1 else (1, len(rows))
        fig, axes = panels(*shape, 0.4 + 2.4 * shape[0], squeeze=False, sharex=True, sharey=True)
        both = pd.DataFrame(tables)
        low, high = both.min().min(), both.max().max()
        shades = colormaps["Blues" if high > 0 else "Oranges_r"].resampled(12)
        for ax, (title, values) in zip(axes.flat, tables.items(), strict=True):
            grid = values.unstack("pv")
            ax.imshow(grid, cmap=shades, vmin=low, vmax=high, aspect="auto")
            for (row, column), value in np.ndenumerate(grid):
                dark = (value - low if high > 0 else high - value) > 0.6 * (high - low)
                look = {"color": "white" if dark else "black", "size": 8, "in_layout": False}
                ax.text(column, row, f"{value:,.{digits}f}", ha="center", va="center", **look)
            ax.set_xticks(range(grid.shape[1]), grid.columns)
            ax.set_yticks(range(len(grid)), grid.index)
            ax.set(title=f"{label}: {title}", xlabel="PV systems", ylabel="steps a day")
            ax.grid(False)
            ax.label_outer()
        unit = label.partition("(")[2].rstrip(")")
        self.report.figure(fig, name, both, caption, self.inputs.scale, units=unit)

    def sizes(self, setting: str, capacity_name: str, power_name: str) -> None:
        printed, most = self.printed, self.cases.index.unique("pv").max()
        ours, here = self.cases.loc[setting], self.inputs.place[setting]
        capacity, duration = ours.capacity_kwh, ours.capacity_kwh / ours.power_kw
        three_wins = [str(n) for n in capacity[3].index[capacity[3] < capacity[4]]]
        caption = (
            f"One step takes {capacity[1].min():.0f} to {capacity[1].max():.0f} kWh, and 16 steps "
            f"{capacity[16].min():.0f} to {capacity[16].max():.0f} kWh. PV counts at which "
            "three steps "
            f"beat four: {', '.join(three_wins) or 'none'}."
        )
        if str(most) in three_wins:
            caption += (
                " Three have one step over the sunny middle of the day, while four cut it at "
                "noon and "
                "leave a whole slope in each half."
            )
        theirs = {"thesis": printed.loc[setting, "size"]}
        self._draw(capacity_name, "capacity (kWh)", 0, {here: capacity}, theirs, caption)
        caption = (
            f"The highest power in or out. The batteries hold {duration.min():.1f} to "
            f"{duration.max():.1f} hours of it, so energy is no guide to power."
        )
        self._draw(power_name, "power (kW)", 0, {here: ours.power_kw}, None, caption)

    def growth(self) -> None:
        """What one more PV system adds to the Dutch battery, once PV sets its size."""
        sizes = {"thesis": self.printed["size"], "here": self.cases.capacity_kwh}
        growth = pd.DataFrame(
            {name: (x["dutch"][:, 18] - x["dutch"][:, 15]) / 3 for name, x in sizes.items()}
        )
        fig, ax = panels(height=2.8)
        for shift, name, colour in ((-0.2, "thesis", style.GREY), (0.2, "here", style.BLUE)):
            bars = ax.bar(
                np.arange(len(growth)) + shift, growth[name], 0.4, color=colour, label=name
            )
            ax.bar_label(bars, fmt="%.1f", size=8)
        ax.set_xticks(range(len(growth)), growth.index)
        ax.set(xlabel="steps a day", ylabel="capacity for each PV system (kWh)", ymargin=0.1)
        legend_above(fig)
        ratio = growth.here / growth.thesis
        caption = (
            "What each PV system from the 15th to the 18th adds to the Dutch battery. Ours is "
            f"{ratio.min():.1f} to {ratio.max():.1f} times the thesis's. A stronger or weaker sun "
            "would change all our bars alike."
        )
        self.report.figure(fig, "growth_with_pv", growth, caption, self.inputs.scale, units="kWh")

    def classes(self, setting: str, name: str, bought: ByTechnology) -> None:
        cases, place, printed = self.cases, self.inputs.place, self.printed
        ours = bought["li_ion"].size_class[setting]
        spare = ours / cases.capacity_kwh[setting] - 1
        caption = (
            f"Rounding up to a class adds {spare.median():.0%} in the median case and at most "
            f"{spare.max():.0%}. A size beyond the list takes the largest class and another for "
            "the "
            "rest."
        )
        self._draw(
            name,
            "class (kWh, priced as kW)",
            0,
            {place[setting]: ours},
            {"thesis": printed.size_class[setting]},
            caption,
        )

    def investment(self, bought: ByTechnology) -> None:
        p, place, printed = self.inputs.p, self.inputs.place, self.printed
        ours = {name: bought[t].eur["dutch"] / 1000 for t, name in TECHNOLOGIES.items()}
        theirs = {
            f"{name}, thesis": printed[f"{t}_eur"]["dutch"] / 1000
            for t, name in TECHNOLOGIES.items()
        }
        caption = (
            f"In {place['dutch']}, lead-acid costs "
            f"{(ours['lead-acid'] / ours['Li-ion']).min():.0%} to "
            f"{(ours['lead-acid'] / ours['Li-ion']).max():.0%} of Li-ion, and lasts "
            f"{p.life_years.lead_acid} years against {p.life_years.li_ion}."
        )
        self._draw("fig_6.2_investment", "investment (k€)", 0, ours, theirs, caption)

    def net_benefit(self, setting: str, name: str, value: ByTechnology) -> None:
        place, printed = self.inputs.place, self.printed
        ours = {label: value[t].net_benefit[setting] for t, label in TECHNOLOGIES.items()}
        theirs = {
            f"{label}, thesis": printed[f"{t}_net"][setting] for t, label in TECHNOLOGIES.items()
        }
        paying = sum((net > 0).sum() for net in ours.values())
        caption = (
            f"In {place[setting]}, {paying} of the {2 * len(ours['Li-ion'])} choices pay. The best "
            f"Li-ion case has {_best_case(ours['Li-ion'])}: {ours['Li-ion'].max():.2f} €/kWh. The "
            "pattern is ragged because prices jump from class to class."
        )
        self._draw(name, "net benefit (€/kWh)", 2, ours, theirs, caption)

    def benefit_and_investment(self, value: ByTechnology) -> None:
        report, place, printed = self.report, self.inputs.place, self.printed
        italy, italy_printed = value["li_ion"].loc["italian"], printed.loc["italian"]
        ratio = italy.levelised_investment / italy.levelised_benefit
        fig, axes = panels(1, 2, 3.0)
        columns = {
            "investment": ("levelised_investment", "li_ion_levelised_investment"),
            "benefit": ("levelised_benefit", "levelised_benefit"),
        }
        for ax, (name, (ours, theirs)) in zip(axes, columns.items(), strict=True):
            ax.plot(italy.index.codes[0] - 0.12, italy[ours], "o", label=place["italian"])
            spots = italy_printed.index.get_level_values("steps").map(self.steps.index) + 0.12
            ax.plot(
                spots,
                italy_printed[theirs],
                "x",
                color=style.BLACK,
                label="thesis",
                gid=style.PUBLISHED,
            )
            ax.set_xticks(range(len(self.steps)), self.steps)
            ax.set(xlabel="steps a day", ylabel=f"levelised {name} (€/kWh)")
        legend_above(fig)
        report.figure(
            fig,
            "fig_6.8_benefit_and_investment",
            italy,
            "One mark a Li-ion case. Mind the two scales. Investment is "
            f"{ratio.min():.1f} to {ratio.max():.0f} times the benefit.",
            self.inputs.scale,
            units={"benefit": "€", "*_benefit|*_investment": "€/kWh"},
        )

    def priced_apart(self, change: pd.DataFrame, value: ByTechnology, apart: ByTechnology) -> None:
        report, place, cases = self.report, self.inputs.place, self.cases
        fig, axes = panels(1, 2, 3.0, sharey=True)
        for ax, (t, name) in zip(axes, TECHNOLOGIES.items(), strict=True):
            ax.plot(
                cases.capacity_kwh,
                value[t].net_benefit,
                "x",
                color=style.GREY,
                label="kWh priced as kW",
            )
            ax.plot(cases.capacity_kwh, apart[t].net_benefit, "o", label="energy and power apart")
            ax.axhline(0, color=style.GREEN, label="break-even")
            ax.set(title=name, xlabel="capacity (kWh)")
        axes[0].set(ylabel="net benefit (€/kWh)")
        legend_above(fig)
        best_apart = apart["li_ion"].net_benefit
        report.figure(
            fig,
            "energy_and_power_apart",
            change.add_suffix(", investment ratio").join(best_apart),
            f"The Li-ion investment becomes {change['Li-ion'].min():.0%} to "
            f"{change['Li-ion'].max():.0%} "
            f"of the thesis's way of pricing. The best case in {place['dutch']} now has "
            f"{_best_case(best_apart['dutch'])}, at {best_apart['dutch'].max():.2f} €/kWh. Of "
            "all cases, "
            f"{sum((a.net_benefit > 0).sum() for a in apart.values())} pay.",
            self.inputs.scale,
            units={"*ratio": "-", "net_benefit": "€/kWh"},
        )

    def break_even(self, break_even: pd.DataFrame, bought: ByTechnology, half: int) -> None:
        report, place, cases = self.report, self.inputs.place, self.cases
        fig, axes = panels(1, 2, 3.0, sharey=True)
        for ax, setting in zip(axes, place, strict=True):
            for (name, prices), colour in zip(break_even.items(), style.PALETTE, strict=False):
                grid = prices[setting].unstack("pv")
                ax.fill_between(
                    self.steps, grid.min(axis=1), grid.max(axis=1), color=colour, alpha=0.25, lw=0
                )
                ax.plot(grid[half], "o-", color=colour, label=name)
            ax.set(title=place[setting], xlabel="steps a day", xticks=self.steps)
        axes[0].set(ylabel="break-even price (€/kWh)", ylim=0)
        legend_above(fig)
        paid = bought["li_ion"].eur / cases.capacity_kwh
        report.figure(
            fig,
            "break_even_price",
            break_even,
            "The most that a Li-ion system may cost for each kWh of capacity, converter and "
            "installation "
            f"included. Lines have {half} PV systems and bands span all counts. The best case "
            "pays below "
            f"€{break_even.iloc[:, 0].max():,.0f}/kWh on the thesis's benefit, and below "
            f"€{break_even.iloc[:, 1].max():,.0f}/kWh on the spread. The price list asks at "
            f"least €{paid.min():,.0f} for each kWh needed.",
            self.inputs.scale,
            units="€/kWh",
        )
