"""The figure of notebook 10: the verdicts by study, and each number as ours over published."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from storagelab.report import style
from storagelab.report.claims import NEAR
from storagelab.report.findings import DEPENDS, Verdict

COLOURS = {
    "reproduced": style.GREEN,
    "consistent": style.BLUE,
    DEPENDS: style.PURPLE,
    "untested": style.GREY,
    "differs": style.ORANGE,
}
HERE, ON_SOURCES = "here", "on the paper's own data"
_REACH = 4.0  # a ratio beyond this factor is drawn as an arrow at the edge


def ratios(main: Mapping[str, Sequence[Verdict]]) -> pd.DataFrame:
    """A row for each published number of a main result. A bound is no number to be met."""
    rows = [
        (f"{notebook[:2]} · {row.title}", row.verdict, data, ratio)
        for notebook, results in main.items()
        for row in results
        if not row.published.startswith(("below", "above"))
        for data, values in {HERE: row.ratio, ON_SOURCES: row.on_sources.get("ratio", ())}.items()
        for ratio in values
    ]
    return pd.DataFrame(rows, columns=["result", "verdict", "data", "ratio"])


def _verdict_bars(axes: Axes, counts: pd.DataFrame) -> None:
    style.stacked_bars(axes, counts, [COLOURS[verdict] for verdict in counts], sideways=True)
    stacks: list[Any] = axes.containers
    for (_, column), bars in zip(counts.items(), stacks, strict=True):
        labels = [str(count or "") for count in column]
        axes.bar_label(bars, labels, label_type="center", color="white", weight="bold")
    axes.set(xlabel="number of main results", yinverted=True, title="All main results")
    axes.margins(y=0.02)
    axes.grid(visible=False)


def _ratio_dots(axes: Axes, dots: pd.DataFrame) -> None:
    places = {result: place for place, result in enumerate(dots.result.unique())}
    for result, verdict, data, ratio in dots.itertuples(index=False):
        shape = "<" if ratio < 1 / _REACH else ">" if ratio > _REACH else "o"
        shift = 0.14 * (dots.data[dots.result == result] == ON_SOURCES).any()
        axes.plot(
            np.clip(ratio, 1 / _REACH, _REACH),
            places[result] + (-shift if data == HERE else shift),
            shape,
            color=COLOURS[verdict],
            markerfacecolor=COLOURS[verdict] if data == HERE else "white",
            markersize=6,
        )
    axes.axvspan(1 - NEAR, 1 + NEAR, color="#EEEEEE", zorder=-1)
    axes.axvline(1, color=style.GREY, linewidth=0.6, zorder=0)
    axes.set(xscale="log", xlim=(0.9 / _REACH, _REACH / 0.9), ylim=(len(places) - 0.4, -0.7))
    axes.set_xticks([0.25, 0.5, 1, 2, 4], ["¼", "½", "1", "2", "4"])
    axes.set_yticks(range(len(places)), map(style.literal, places))
    axes.set(xlabel="our value over the published one", title="Those that state a number")
    axes.minorticks_off()
    axes.grid(axis="x", visible=False)


def headline_figure(counts: pd.DataFrame, dots: pd.DataFrame) -> Figure:
    """`Scorecard.verdict_counts` above `ratios`."""
    if counts.empty:
        figure, axes = style.panels(height=0.6)
        axes.text(0.5, 0.5, "No study has been judged here.", ha="center", va="center")
        axes.set_axis_off()
        return figure
    counts = counts[[verdict for verdict in COLOURS if counts[verdict].any()]]
    lines = [len(counts) + 1, dots.result.nunique() + 1]
    figure, (upper, lower) = style.panels(2, 1, 1.9 + 0.2 * sum(lines), height_ratios=lines)
    _verdict_bars(upper, counts)
    _ratio_dots(lower, dots)
    for axes in (upper, lower):
        axes.tick_params(axis="y", length=0)
    dot: dict[str, Any] = {"linestyle": "", "color": style.BLACK, "markersize": 6}
    keys = [
        *(Patch(color=COLOURS[verdict], label=verdict) for verdict in counts),
        Line2D([], [], label="on stand-in data", marker="o", **dot),
        Line2D([], [], label=ON_SOURCES, marker="o", markerfacecolor="white", **dot),
        Line2D([], [], label="beyond the axis", marker="<", **dot),
        Patch(color="#EEEEEE", label=f"within {NEAR:.0%}"),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=4)
    return figure
