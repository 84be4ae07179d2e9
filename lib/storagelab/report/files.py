"""Writing results whole or not at all."""

import json
import os
import shutil
from collections.abc import Mapping
from pathlib import Path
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


def write_file(path: Path, content: bytes) -> None:
    """Replace `path` in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Replace `folder` by one that holds `files`. The old one stays until the new one is whole."""
    draft, old = (folder.with_name(f".{folder.name}.{end}") for end in ("part", "old"))
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    for name, content in files.items():
        (draft / name).write_bytes(content)
    if folder.exists():
        shutil.rmtree(old, ignore_errors=True)
        folder.rename(old)
    draft.rename(folder)
    shutil.rmtree(old, ignore_errors=True)
