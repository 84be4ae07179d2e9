"""One look for every figure, readable in colour blindness."""

import re
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, YELLOW = "#CC79A7", "#56B4E9", "#F0E442"
BLACK, GREY, LIGHT = "#222222", "#888888", "#DDDDDD"
PALETTE = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK, YELLOW]
COST_COLOURS = [GREEN, ORANGE, RED]  # fines, calendar aging, cycling aging
WIDTH = 8.0  # inches
PUBLISHED = "published"  # the `gid` of whatever shows a paper's own numbers in a figure


def use_style() -> None:
    """Replace the user's matplotlib settings, so that figures are the same everywhere."""
    mpl.rcdefaults()
    settings: Any = {
        "axes.axisbelow": True,
        "axes.formatter.limits": (-4, 7),
        "axes.formatter.useoffset": False,
        "axes.grid": True,
        "axes.prop_cycle": cycler(color=PALETTE),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 10,
        "date.converter": "concise",
        "figure.constrained_layout.use": True,
        "figure.dpi": 120,
        "figure.labelsize": 9,
        "font.size": 9,
        "grid.color": "#EAEAEA",
        "image.cmap": "viridis",
        "legend.frameon": False,
        "lines.linewidth": 1.4,
        "lines.markersize": 4,
        "text.parse_math": True,
    }
    mpl.rcParams.update(settings)


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.2, **options: Any
) -> tuple[Figure, Any]:
    """A figure of the standard width and its axes. `options` go to `Figure.subplots`."""
    figure = Figure(figsize=(WIDTH, height))
    return figure, figure.subplots(rows, columns, **options)


def legend_above(figure: Figure, columns: int = 4) -> None:
    """One legend for all panels, above them, where it cannot cover data."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=columns)


def literal(text: object) -> str:
    """A user's own words as a label that matplotlib neither typesets nor hides."""
    return re.sub("^_", " _", str(text).replace("$", r"\$"))


def footnote(figure: Figure, text: str) -> None:
    """Write a line of small print under everything else, once."""
    if any(other.get_gid() == "footnote" for other in figure.texts):
        return
    line = floor = 0.18 / figure.get_figheight()
    if label := figure.get_supxlabel():
        figure.supxlabel(label, y=line)
        floor += line
    if figure.get_constrained_layout():
        figure.set_layout_engine("constrained", rect=(0, floor, 1, 1 - floor))
    figure.text(0.995, line / 4, text, ha="right", color=GREY, size=7.5, gid="footnote")


def stacked_bars(
    axes: Axes, parts: pd.DataFrame, colours: Sequence[str] = PALETTE, *, sideways: bool = False
) -> None:
    """A bar for each row, with its columns stacked and labelled."""
    floors = parts.cumsum(axis=1) - parts
    for column, colour in zip(parts, colours, strict=False):
        look: dict[str, Any] = {"color": colour, "label": column}
        if sideways:
            axes.barh(parts.index, parts[column], left=floors[column], **look)
        else:
            axes.bar(parts.index, parts[column], bottom=floors[column], **look)


def mark_published(
    axes: Axes, *, x: float | None = None, y: float | None = None, label: str = "published"
) -> None:
    """Draw a published value as a dashed line."""
    look: dict[str, Any] = {"color": BLACK, "linestyle": "--", "linewidth": 1, "label": label}
    look["gid"] = PUBLISHED
    if x is not None:
        axes.axvline(x, **look)
    if y is not None:
        axes.axhline(y, **look)


def drop_published(figure: Figure) -> None:
    """Take a paper's numbers out of a figure, and out of its legends."""
    marked = figure.findobj(lambda artist: artist.get_gid() == PUBLISHED)
    labels = {artist.get_label() for artist in marked}
    for axes in figure.axes:
        labels |= {bars.get_label() for bars in axes.containers if bars and bars[0] in marked}
    for artist in marked:
        artist.set_visible(False)
    for legend in filter(None, [*figure.legends, *(axes.get_legend() for axes in figure.axes)]):
        for handle, text in zip(legend.legend_handles, legend.texts, strict=True):
            if handle and text.get_text() in labels:
                handle.set_visible(False)
                text.set_text("")
