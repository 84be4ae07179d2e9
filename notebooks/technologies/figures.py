"""The recurring charts and the assumptions of notebook 01."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from storagelab.report.results import Report
from storagelab.report.style import BLACK, BLUE, GREEN, GREY, ORANGE, legend_above, panels
from technologies.params import Section

Ends = tuple[pd.DataFrame, pd.DataFrame]  # of ranges: the low and the high
SEVGENS_FAMILIES = {
    "Mechanical": ["Pumped hydro", "Compressed air", "Flywheel"],
    "Electrochemical": [
        "Li-ion",
        "Lead-acid",
        "Sodium-sulphur",
        "Sodium nickel chloride",
        "Flow battery",
    ],
    "Electrical": ["Supercapacitor", "Superconducting magnet"],
    "Chemical": ["Hydrogen", "Synthetic natural gas"],
    "Thermal": ["Sensible heat", "Latent heat"],
}


def draw_ranges(
    ax: Axes, low: pd.Series, high: pd.Series, rows: Any, shift: float = 0.0, **look: Any
) -> None:
    """A bar from low to high on the line of each of `rows`, the first on top."""
    y = np.array([list(rows).index(name) for name in low.index]) + shift
    ax.hlines(y, low, high, linewidth=4, **look)
    ax.scatter([*low, *high], [*y, *y], marker="|", s=30, color=look["color"])
    ax.set_yticks(range(len(rows)), rows)
    ax.set_ylim(len(rows) - 0.4, -0.6)


def draw_families(families: Mapping[str, Sequence[str]], height: float) -> Figure:
    """A classification, with a column for each family."""
    fig, axes = panels(1, len(families), height)
    for ax, (family, members) in zip(axes, families.items(), strict=True):
        ax.set_title(family, weight="bold", color=BLUE)
        ax.axhline(1, color=BLUE, linewidth=3)
        ax.text(0, 0.93, "\n".join(members), va="top", linespacing=1.7, size=8.5)
        ax.set(ylim=(0, 1))
        ax.set_axis_off()
    return fig


def draw_grids(
    grids: Mapping[int, pd.DataFrame],
    winners: Mapping[int, pd.Series],
    label: str,
    form: str,
    norm: Normalize,
) -> Figure:
    """One grid a year, with the cheapest technology at central values boxed."""
    fig, axes = panels(len(grids), 1, 7.6, sharex=True)
    for ax, (year, grid) in zip(axes, grids.items(), strict=True):
        stores = grid.columns
        image = ax.imshow(grid, norm=norm, cmap="Blues", aspect="auto")
        for (i, j), value in np.ndenumerate(grid):
            if np.isfinite(value):
                color = "white" if norm(value) > 0.6 else BLACK
                ax.text(j, i, format(value, form), ha="center", va="center", size=8, color=color)
            else:
                ax.text(j, i, "–", ha="center", va="center", color=GREY)
        for i, kind in enumerate(winners[year]):
            corner = (stores.get_loc(kind) - 0.48, i - 0.46)
            ax.add_patch(Rectangle(corner, 0.96, 0.92, fill=False, color=ORANGE, linewidth=1.8))
        ax.set_yticks(range(len(grid)), grid.index)
        ax.set_xticks(range(len(stores)), stores, rotation=35, ha="right")
        ax.set_title(year)
        ax.grid(False)
    fig.colorbar(image, ax=axes, label=label, shrink=0.5, format="%g")
    return fig


def power_and_duration(report: Report, offered: Ends, needed: Ends) -> None:
    """Costa's Fig. 3.1, from the ranges of the technologies and of the applications."""
    sizes = ["power rating", "discharge time"]
    groups = {"technology": offered, "application": needed}
    fig, axes = panels(1, 2, 5.8, sharey=True)
    names = [*offered[0].index, *needed[0].index]
    for ax, quantity, unit in zip(axes, sizes, ("MW", "h"), strict=True):
        for (label, (least, most)), color in zip(groups.items(), (BLUE, GREEN), strict=True):
            draw_ranges(ax, least[quantity], most[quantity], names, color=color, label=label)
        ax.axhline(len(offered[0]) - 0.5, color=GREY, linewidth=0.8)
        ax.set(xscale="log", xlabel=f"{quantity} ({unit})")
    legend_above(fig)
    plotted = pd.concat(
        [
            pd.concat({"low": least[sizes], "high": most[sizes]}, axis=1)
            for least, most in groups.values()
        ]
    )
    caption = (
        "What technologies offer (Sevgen's Table 1.1) above what applications need: look for "
        "overlap in both panels. Times that the table gives in words, such as 'sec – min', are "
        "only rough."
    )
    units = {"*power rating": "MW", "*discharge time": "h"}
    report.figure(fig, "fig_3.1_costa_power_and_duration", plotted, caption, units=units)


def assumptions(report: Report, p: Section, lives: Mapping[str, int], entries: int) -> None:
    """`lives` are the ratios that fit the `entries` of Sevgen's Table 2.1."""
    assumed = {
        "Discount rate and charging price": (
            f"{100 * p.discount_rate:g}% a year and ${p.charging_price_per_kwh:g} a kWh."
        ),
        "A typical value": (
            "The geometric mean of a range; for an open range such as '> 8000', its one end."
        ),
        "Cost per kW": (
            "Batteries and flywheels take the converter, balance of plant and fixed O&M of "
            "Sevgen's batteries. Bulk stores take her project cost less the reservoir. All stay "
            "at 2018 prices, also in 2030."
        ),
        "Replacement": (
            "The store is bought again at the same price when age or use ends it; the power "
            "equipment lasts the calendar life."
        ),
        "Costs left out": (
            "Variable O&M, self-discharge (which flatters flywheels), fuel for compressed air, "
            "fading capacity, taxes, disposal and inflation between the sources."
        ),
        "Which technology suits a job": (
            "The smallest ratings in Sevgen's Table 1.1 for bulk, sodium-sulphur and flow "
            "stores, and a site is taken to exist. The rest come in any size."
        ),
        "Discharge times given in words": "One of the named unit; 'hours' is 1 to 10 (Fig. 3.1).",
        "The ratios behind Sevgen's Table 2.1": (
            f"{lives['Li-ion']} and {lives['Pumped hydro']}, read off the table itself: two "
            f"round numbers that fit {entries} entries."
        ),
        "Illegible upkeep in an offer": "The same offer's in another table, or its kind's median.",
        "Where in its range a value lies": "Below, log-uniform and independent of the others.",
        "The period of PV integration's cycles": "A year, as in the rest of Costa's column.",
    }
    report.assumptions(assumed)
