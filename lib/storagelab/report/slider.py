"""A figure that follows a slider."""

import base64
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from storagelab.report.results import png_bytes
from storagelab.report.text import number

WIDGET = "application/vnd.jupyter.widget-view+json"


def slider(draw: Callable[[Any], Figure], label: str, values: Sequence[Any], start: Any) -> None:
    """Show `draw(value)` under a slider, or `draw(start)` as a still where widgets do not run."""
    values = list(values)
    control = ipywidgets.SelectionSlider(
        options=[(number(value), place) for place, value in enumerate(values)],
        value=values.index(start),
        description=label,
        continuous_update=False,
        style={"description_width": "initial"},
        layout={"width": "32em"},
    )
    still = png_bytes(draw(start))
    picture = ipywidgets.Image(value=still, layout={"max_width": "100%"})

    def redraw(change: Any) -> None:
        picture.value = png_bytes(draw(values[change.new]))

    control.observe(redraw, "value")
    view = ipywidgets.VBox([control, picture])._repr_mimebundle_()[WIDGET]
    display({WIDGET: view, "image/png": base64.b64encode(still).decode()}, raw=True)
