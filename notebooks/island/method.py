"""Pictures of the island, of Benders decomposition, and of a reservoir at work."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from island.instances import AXES
from storagelab.report import style
from storagelab.report.diagrams import flowchart
from storagelab.report.results import Report
from storagelab.report.style import legend_above, panels
from storagelab.studies.island.operation import Operation


def sketch(report: Report) -> None:
    fig, ax = panels(height=1.9)
    boxes = {
        "wind": (0, 0, "wind farm"),
        "farm": (1, 0, "node 1"),
        "site": (2.2, 0, "node 2"),
        "town": (3.4, 0, "town"),
        "battery": (1, 1, "battery"),
        "hydro": (2.2, 1, "pumped hydro"),
        "diesel": (3.4, 1, "diesel"),
    }
    lines = [("farm", "site", "line 1"), ("site", "town", "line 2")]
    stores = [("farm", "battery"), ("battery", "farm"), ("site", "hydro"), ("hydro", "site")]
    flowchart(ax, boxes, [("wind", "farm"), *lines, *stores, ("diesel", "town")])
    report.figure(
        fig, "fig_2.9_island", None, "Power flows towards the town. A surplus is curtailed."
    )


def benders(
    report: Report,
    running: pd.Series,
    cuts: Mapping[float, tuple[float, float]],
    bounds: pd.DataFrame,
) -> None:
    """`running` is the running cost by reservoir, and `cuts` its value and slope at a few."""
    fig, (left, right) = panels(1, 2, 2.9)
    left.plot(running / 1e6, color=style.BLACK, label="running cost")
    for mwh, (cost, slope) in cuts.items():
        plane = cost + slope * (running.index - mwh)
        left.plot(running.index, plane / 1e6, "--", color=style.ORANGE, linewidth=1)
        left.plot(mwh, cost / 1e6, "o", color=style.ORANGE)
    left.plot([], "o--", color=style.ORANGE, linewidth=1, label="a trial and its cut")
    left.set(
        xlabel=AXES["hydro_mwh"],
        ylabel="running cost (M$ a year)",
        ylim=(0, 1.1e-6 * running.max()),
    )
    rounds = np.arange(len(bounds)) + 1
    right.plot(rounds, bounds.upper / 1e6, "s-", color=style.BLUE, markersize=3, label="best trial")
    right.plot(
        rounds, bounds.lower / 1e6, "^-", color=style.GREEN, markersize=3, label="lower bound"
    )
    right.set(xlabel="round", ylabel=AXES["total"], ylim=0)
    right.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_above(fig)
    caption = (
        "The two toy days. Left: three cuts along the size of the reservoir, with the other sizes "
        f"at their best. Right: the two bounds meet after {len(bounds)} rounds."
    )
    report.figure(fig, "benders_decomposition", None, caption)


def reservoir(total: pd.Series, mwh: float, run: Operation, peak_mw: float) -> Figure:
    """The `total` cost of each reservoir, and three weeks with the one of `mwh`."""
    hours = run.diesel_mw.shape[1]
    weeks = slice(hours // 6, hours // 6 + 504)
    days = np.arange(hours)[weeks] / 24
    fig, axes = panels(1, 3, 2.7)
    axes[0].plot(total / 1e6)
    axes[0].plot(mwh, total[mwh] / 1e6, "o", color=style.RED)
    axes[0].set(xlabel=AXES["hydro_mwh"], ylabel=AXES["total"])
    axes[1].plot(days, run.level_mwh[1, 0, weeks])
    axes[1].set(xlabel="day", ylabel="in the reservoir (MWh)", ylim=(0, total.index[-1]))
    axes[2].fill_between(days, run.diesel_mw[0, weeks], color=style.GREY, linewidth=0)
    axes[2].set(xlabel="day", ylabel="diesel (MW)", ylim=(0, peak_mw))
    return fig
