"""Results as the bytes of a file."""

import json
from typing import Any

import pandas as pd

from storagelab.report.text import flat


def csv_bytes(frame: pd.DataFrame | pd.Series) -> bytes:
    """A table as CSV, to eight digits, so that rounding noise does not show as a change."""
    return flat(frame).to_csv(index=False, float_format="%.8g", lineterminator="\n").encode()


def json_bytes(values: Any) -> bytes:
    """Plain values as JSON, to eight digits."""
    rounded = json.loads(json.dumps(values), parse_float=lambda text: float(f"{float(text):.8g}"))
    return (json.dumps(rounded, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()
