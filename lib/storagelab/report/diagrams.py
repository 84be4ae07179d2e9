"""Our own drawings of flowcharts and feeders."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection

from storagelab.core.checks import Floats
from storagelab.models.feeder import Feeder
from storagelab.report.style import BLACK, BLUE, GREEN, GREY


def flowchart(
    axes: Axes,
    boxes: Mapping[str, tuple[float, float, str]],
    arrows: Sequence[tuple[str, str] | tuple[str, str, str]],
) -> None:
    """Draw `boxes`, each (column, row, text) with rows running down, and (from, to[, label])."""
    frame = {"boxstyle": "round,pad=0.5", "facecolor": "#EAF3F9", "edgecolor": BLUE}
    drawn = {
        key: axes.text(column, row, text, ha="center", va="center", bbox=frame)
        for key, (column, row, text) in boxes.items()
    }
    for source, target, *label in arrows:
        start, end = np.array(boxes[source][:2]), np.array(boxes[target][:2])
        ends = {"patchA": drawn[source].get_bbox_patch(), "patchB": drawn[target].get_bbox_patch()}
        arrow = {"arrowstyle": "-|>", "color": BLACK, **ends}
        axes.annotate("", tuple(end), tuple(start), arrowprops=arrow, zorder=4)
        if label:
            middle = tuple((start + end) / 2)
            axes.annotate(label[0], middle, (3, 3), textcoords="offset points", style="italic")
    columns, rows = zip(*(box[:2] for box in boxes.values()), strict=True)
    axes.set(xlim=(min(columns) - 0.5, max(columns) + 0.5), ylim=(max(rows) + 0.5, min(rows) - 0.5))
    axes.set_axis_off()


def feeder_layout(feeder: Feeder) -> Floats:
    """An (x, y) for each bus: the longest path on one row, laterals on rows above and below."""
    size = len(feeder.buses)
    reach, children = np.zeros(size, dtype=int), [list[int]() for _ in range(size)]
    for bus in feeder.order[:0:-1]:
        reach[feeder.parent[bus]] = max(reach[feeder.parent[bus]], reach[bus] + 1)
        children[feeder.parent[bus]].append(bus)
    xy = np.zeros((size, 2))
    taken: set[tuple[int, int]] = set()

    def free_row(x: int, y: int, length: int) -> int:
        """The nearest row with room; away from the trunk if the parent is itself on a lateral."""
        sides = (1, -1) if y == 0 else (int(np.sign(y)),)
        rows = (y + side * step for step in range(1, size + 1) for side in sides)
        return next(r for r in rows if all((x + i, r) not in taken for i in range(1, length + 3)))

    waiting = [(int(feeder.order[0]), 0, 0)]
    while waiting:
        bus, x, y = waiting.pop()  # the farthest lateral first, so that lines do not cross
        row = free_row(x - 1, y, reach[bus]) if taken else 0
        taken |= {(x - 1, between) for between in range(min(y, row), max(y, row) + 1)}
        y = row
        while True:
            xy[bus] = x, y
            taken.add((x, y))
            if not children[bus]:
                break
            bus, *laterals = sorted(children[bus], key=lambda child: (-reach[child], child))
            x += 1
            waiting += [(lateral, x, y) for lateral in laterals]
    return xy


def draw_feeder(axes: Axes, feeder: Feeder, values: Any = None, **look: Any) -> PathCollection:
    """Draw a one-line diagram, with buses coloured by `values`; returns what a colour bar needs."""
    xy = feeder_layout(feeder)
    pairs = [(xy[feeder.parent[bus]], xy[bus]) for bus in feeder.order[1:]]
    lines = [np.array([a, (a[0], b[1]), b]) for a, b in pairs]
    axes.add_collection(LineCollection(lines, colors=GREY, linewidths=1, zorder=1))
    axes.scatter(0, 0, marker="s", s=90, color=BLACK, zorder=2)
    colour = {"color": "white"} if values is None else {"c": values}
    options: dict[str, Any] = {"s": 36, "edgecolors": BLACK, "linewidths": 0.6, **colour, **look}
    points = axes.scatter(xy[:, 0], xy[:, 1], zorder=3, **options)
    if len(xy) <= 150:
        radius = np.sqrt(np.where(feeder.parent < 0, 110, options["s"])) / 2
        for bus, spot, above in zip(feeder.buses, xy, np.maximum(radius, 3) + 2, strict=True):
            axes.annotate(str(bus), spot, (1.5, above), textcoords="offset points", size=6.5)
    axes.margins(0.03, 0.12)
    axes.set_axis_off()
    return points


def feeder_key(stand_in: bool) -> str:
    """The small print that explains a feeder with `mark_generators`."""
    key = "Circles grow with the load; ▲ is a generator, with its peak in kW"
    return f"{key}; both are stand-ins" if stand_in else key


def mark_generators(axes: Axes, feeder: Feeder, peak_kw: Floats) -> None:
    """Write each generator's peak under its bus in a `draw_feeder` diagram."""
    for spot, kw in zip(feeder_layout(feeder)[peak_kw > 0], peak_kw[peak_kw > 0], strict=True):
        axes.annotate(
            f"▲{kw:.0f}", spot, (1.5, -14), textcoords="offset points", color=GREEN, size=7
        )
