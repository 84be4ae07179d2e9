"""A transmission grid on its coordinates."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from storagelab.report.style import BLACK, BLUE, GREY, ORANGE, literal

LETTER = 0.031  # the height of a letter, roughly, as a share of the map's extent


def _number_spots(ends: Any, taken: list[complex], letter: float) -> list[tuple[complex, complex]]:
    """For each line a point on it, and the nearest spot for its number that is clear of `taken`.

    Places are complex numbers. Long lines choose first, as they have room on the line itself.
    """
    spots = {}
    for line in np.argsort(-abs(ends[:, 1] - ends[:, 0]), kind="stable"):
        first, along = ends[line, 0], ends[line, 1] - ends[line, 0]
        across = 1j * letter * np.exp(1j * np.angle(along))
        options = [
            (first + share * along, first + share * along + aside * across)
            for aside, share in product((0, 1, -1, 2, -2, 3, -3), (0.5, 0.35, 0.65))
        ]
        rest = np.delete(ends, line, axis=0)
        others = np.linspace(rest[:, 0], rest[:, 1], 200)
        room = [
            min(
                abs(np.array(taken) - spot).min(),
                2.2 * abs(others - spot).min(initial=np.inf),  # a number may come closer to a line
                1.2 * letter,
            )
            for _, spot in options
        ]
        spots[line] = options[int(np.argmax(room))]
        taken = [*taken, spots[line][1] - 0.3 * letter, spots[line][1] + 0.3 * letter]
    return [spots[line] for line in range(len(ends))]


def draw_grid(
    axes: Axes, nodes: pd.DataFrame, lines: pd.DataFrame, widths: Any, areas: Any, size: float = 9
) -> None:
    """Draw lines of these `widths`, dotted where that is zero, and nodes of these `areas`.

    Lines are numbered from 1, in the order of their table.
    """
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
    letter, taken = LETTER * max(np.ptp(places.real), np.ptp(places.imag)), list(places)
    halo = [withStroke(linewidth=2, foreground="white")]
    for name, place in zip(nodes.index, places, strict=True):
        apart = place - places[places != place]
        away = np.exp(1j * np.angle(np.sum(apart / abs(apart) ** 3)))
        right, up = round(away.real), round(away.imag)
        axes.annotate(
            literal(name),
            (place.real / squeeze, place.imag),
            (0.9 * size * away.real, 0.9 * size * away.imag),
            textcoords="offset points",
            ha=["right", "center", "left"][right + 1],
            va=["top", "center", "bottom"][up + 1],
            size=size,
            path_effects=halo,
        )
        letters = 0.55 * len(str(name)) * (np.linspace(0, 1, 9) + (right - 1) / 2)
        taken.extend(place + letter * (0.9 * away + 0.5j * up + letters))

    joined = np.array([nodes.index.get_indexer(lines[end]) for end in ("from_node", "to_node")])
    for number, (point, spot) in enumerate(_number_spots(places[joined.T], taken, letter), 1):
        x, y = np.real([point, spot]) / squeeze, np.imag([point, spot])
        axes.plot(x, y, color=BLUE, linewidth=0.5, zorder=2.6)
        box = {"boxstyle": "round,pad=0.08", "facecolor": "white", "linewidth": 0}
        look = {"ha": "center", "va": "center", "size": 0.9 * size, "color": BLUE, "bbox": box}
        axes.text(x[1], y[1], str(number), **look)
    axes.set_aspect(1 / squeeze)
    axes.margins(0.2, 0.08)
    axes.set_axis_off()
