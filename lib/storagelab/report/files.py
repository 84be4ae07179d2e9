"""Results as the bytes of a file."""

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

EXHIBIT = "exhibit"  # the key under which an output in a notebook carries its name
SLIDER = "slider"  # the key that marks a slider's output
WIDGET = "application/vnd.jupyter.widget-view+json"
TIMING = "_time"  # ends the name of an output that holds running times, and so never repeats
_FORMULA = re.compile(r"\s*(=|@|[+-](?![\d.][^|!(]*$))")


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula; an apostrophe stops it."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def csv_bytes(frame: "pd.DataFrame | pd.Series") -> bytes:
    """A table as CSV, to eight digits, so that rounding noise does not show as a change."""
    from storagelab.report.text import flat  # it loads pandas, which a stage's runner can spare

    table = flat(frame).rename(columns=_as_text)
    for place, kind in enumerate(table.dtypes):
        if kind.kind == "O":
            table.isetitem(place, table.iloc[:, place].map(_as_text))
    return table.to_csv(index=False, float_format="%.8g", lineterminator="\n").encode()


def read_table(path: Path) -> "pd.DataFrame":
    """The table that `csv_bytes` was given."""
    import pandas as pd

    def as_given(cell: Any) -> Any:
        return cell[1:] if isinstance(cell, str) and _as_text(cell[1:]) == cell else cell

    table = pd.read_csv(path, low_memory=False, keep_default_na=False, na_values=[""])
    return table.rename(columns=lambda x: as_given(re.sub("^Unnamed: 0$", "", x))).map(as_given)


def on_sources_path(root: Path, notebook: str) -> Path:
    """The record of a study's results on the public data that its paper names."""
    return root / "data" / "reference" / "on_sources" / f"{notebook}.json"


def read_json(path: Path, default: Any) -> Any:
    """What a JSON file holds, or `default` if there is no such file."""
    return json.loads(path.read_bytes()) if path.exists() else default


def json_bytes(values: Any) -> bytes:
    """Plain values as JSON, to eight digits."""
    rounded = json.loads(json.dumps(values), parse_float=lambda text: float(f"{float(text):.8g}"))
    return (json.dumps(rounded, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()
