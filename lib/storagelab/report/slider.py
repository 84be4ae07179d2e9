"""A figure that follows a slider."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
from IPython.display import Image, display
from matplotlib.figure import Figure

from storagelab.report.files import SLIDER, WIDGET
from storagelab.report.results import png_bytes
from storagelab.report.text import escape, number


def slider(draw: Callable[[Any], Figure], label: str, values: Sequence[Any], start: Any) -> None:
    """Show `draw(value)` under a slider. The picture is no widget, so a saved notebook keeps it."""
    values = list(values)
    control = ipywidgets.SelectionSlider(
        options=[(number(value), place) for place, value in enumerate(values)],
        value=values.index(start),
        description=label,
        continuous_update=False,
        style={"description_width": "initial"},
        layout={"width": "32em"},
    )
    words = f"*Run this lecture in JupyterLab for a slider: {escape(label)}.*"
    view = control._repr_mimebundle_()[WIDGET]
    display({WIDGET: view, "text/markdown": words}, metadata={SLIDER: True}, raw=True)
    picture = display(Image(png_bytes(draw(start))), display_id=True)

    def redraw(change: Any) -> None:
        picture.update(Image(png_bytes(draw(values[change.new]))))

    control.observe(redraw, "value")
