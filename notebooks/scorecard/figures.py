"""The figure of notebook 10: all main results, as ours over published."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from storagelab.report import style
from storagelab.report.claims import NEAR
from storagelab.report.verdicts import heading

COLOURS = {
    "reproduced": style.BLUE,
    "consistent": style.SKY,
    "differs": style.ORANGE,
    "calibrated": style.GREY,
    "untested": style.LIGHT,
    "erratum": style.PURPLE,
}
_WORDS: dict[str, Any] = {"size": 7.5, "ha": "center", "va": "center"}
_REACH = 4.0  # a ratio beyond this factor is drawn as an arrow at the edge


def _marks(axes: Axes, y: float, ratios: Any, colour: str, filled: bool) -> None:
    colour = style.GREY if colour == style.LIGHT else colour
    look: dict[str, Any] = {
        "markeredgecolor": colour,
        "markerfacecolor": colour if filled else "white",
    }
    for ratio in ratios:
        shape = "<" if ratio < 1 / _REACH else ">" if ratio > _REACH else "o"
        axes.plot(np.clip(ratio, 1 / _REACH, _REACH), y, shape, markersize=5, **look)


def _verdict(axes: Axes, x: float, y: float, verdict: str) -> None:
    box = {"boxstyle": "round,pad=0.15", "facecolor": COLOURS[verdict], "linewidth": 0}
    ink = "white" if verdict in ("reproduced", "calibrated") else "black"
    axes.text(x, y, verdict, transform=axes.get_yaxis_transform(), bbox=box, color=ink, **_WORDS)


def _column(axes: Axes, rows: pd.DataFrame, height: int) -> None:
    labels: list[str] = []
    titles = []
    for notebook, claims in rows.groupby("notebook"):
        titles.append(len(labels))
        labels.append(heading(str(notebook)).title())
        for _, row in claims.iterrows():
            y, recorded = len(labels), isinstance(row.verdict_on_sources, str)
            labels.append(style.literal(row.title))
            axes.axhline(y, color=style.LIGHT, linewidth=0.5, zorder=0)
            _verdict(axes, 1.24, y, row.verdict)
            if recorded:
                _verdict(axes, 1.72, y, row.verdict_on_sources)
                _marks(axes, y + 0.15, row.ratio_on_sources, COLOURS[row.verdict_on_sources], False)
            _marks(axes, y - 0.15 * recorded, row.ratio, COLOURS[row.verdict], True)
    for x, words in ((1.24, "here"), (1.72, "paper's data")):
        axes.text(x, -0.2, words, transform=axes.get_yaxis_transform(), style="italic", **_WORDS)
    axes.axvspan(1 - NEAR, 1 + NEAR, color="#EEEEEE", zorder=-1)
    axes.axvline(1, color=style.GREY, linewidth=0.6, zorder=0)
    axes.set(xscale="log", xlim=(0.88 / _REACH, _REACH / 0.88), ylim=(height - 0.4, -0.7))
    axes.set_xticks([0.25, 0.5, 1, 2, 4], ["¼", "½", "1", "2", "4"])
    axes.set_yticks(range(len(labels)), labels, size=8)
    for place in titles:
        axes.get_yticklabels()[place].set_fontweight("bold")
    axes.set_xlabel("ours over published")
    axes.minorticks_off()
    axes.tick_params(axis="y", length=0)
    axes.spines.left.set_visible(False)
    axes.grid(visible=False)


def headline_figure(rows: pd.DataFrame) -> Figure:
    """`Scorecard.headlines` in two columns of whole studies, so that they fit one screen."""
    lines = rows.groupby("notebook").size() + 1
    on_left = lines.cumsum() - lines / 2 <= lines.sum() / 2
    height = int(max(lines[on_left].sum(), lines[~on_left].sum(), 1))
    figure = Figure(figsize=(11.5, 0.6 + 0.185 * height))
    figure.set_layout_engine("none")
    floor = 0.5 / figure.get_figheight()
    for left, studies in ((0.255, lines.index[on_left]), (0.755, lines.index[~on_left])):
        axes = figure.add_axes((left, floor, 0.122, 0.99 - floor))
        _column(axes, rows[rows.notebook.isin(studies)], height)
    return figure
