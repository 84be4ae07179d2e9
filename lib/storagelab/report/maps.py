"""A transmission grid on its coordinates."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from storagelab.report.style import BLACK, GREY, ORANGE, literal


def draw_grid(
    axes: Axes, nodes: pd.DataFrame, lines: pd.DataFrame, widths: Any, areas: Any, size: float = 9
) -> None:
    """Draw lines of these `widths`, dotted where that is zero, and nodes of these `areas`."""
    squeeze = max(np.cos(np.radians(nodes.latitude.mean())), 0.1)
    for line, width in zip(lines.itertuples(), np.broadcast_to(widths, len(lines)), strict=True):
        ends = nodes.loc[[line.from_node, line.to_node]]
        look: dict[str, Any] = {"linewidth": width or 0.6, "linestyle": "-" if width else ":"}
        axes.plot(ends.longitude, ends.latitude, color=GREY, solid_capstyle="round", **look)
    look = {"linewidths": 0, "clip_on": False, "zorder": 2.5}
    axes.scatter(nodes.longitude, nodes.latitude, areas, ORANGE, alpha=0.7, **look)
    axes.scatter(nodes.longitude, nodes.latitude, 10, BLACK, **look)

    # Each name goes on the side that faces away from the nearest nodes.
    places = nodes.longitude.to_numpy() * squeeze + 1j * nodes.latitude.to_numpy()
    halo = [withStroke(linewidth=2, foreground="white")]
    for name, place in zip(nodes.index, places, strict=True):
        apart = place - places[places != place]
        away = np.exp(1j * np.angle(np.sum(apart / abs(apart) ** 3)))
        axes.annotate(
            literal(name),
            (place.real / squeeze, place.imag),
            (0.9 * size * away.real, 0.9 * size * away.imag),
            textcoords="offset points",
            ha=["right", "center", "left"][round(away.real) + 1],
            va=["top", "center", "bottom"][round(away.imag) + 1],
            size=size,
            path_effects=halo,
        )
    axes.set_aspect(1 / squeeze)
    axes.margins(0.2, 0.08)
    axes.set_axis_off()
