"""The account of every numbered figure and table of the five works."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from storagelab.core.errors import InputError

COLUMNS = ["work", "item", "title", "treatment", "file", "note"]
MADE = ("regenerated", "transcribed", "redrawn")
TREATMENTS = (*MADE, "left out", "pending")


def read_exhibits(path: Path) -> pd.DataFrame:
    """The rows of one notebook's exhibits.csv; none if it has no such file."""
    if not path.exists():
        return pd.DataFrame(columns=COLUMNS)
    exhibits = pd.read_csv(path, dtype=str, keep_default_na=False)
    if list(exhibits.columns) != COLUMNS:
        raise InputError(f"{path} must have the columns {', '.join(COLUMNS)}")
    for row in exhibits.itertuples():
        where = f"{path}, {row.work} {row.item}"
        if row.treatment not in TREATMENTS:
            raise InputError(f"{where}: the treatment must be one of {', '.join(TREATMENTS)}")
        if (row.treatment in MADE) != bool(row.file):
            raise InputError(f"{where}: a file goes with {', '.join(MADE)}, and only with these")
        if row.treatment == "left out" and not row.note:
            raise InputError(f"{where}: say in the note why it is left out")
    return exhibits


def mismatches(exhibits: pd.DataFrame, stems: Collection[str]) -> list[str]:
    """Where the account and the outputs disagree. Unnumbered outputs need no row."""
    listed = set(exhibits.file) - {""}
    numbered = {stem for stem in stems if stem.startswith(("fig_", "table_"))}
    return [
        f"{stem} is in exhibits.csv but was not made" for stem in sorted(listed - set(stems))
    ] + [f"{stem} was made but is not in exhibits.csv" for stem in sorted(numbered - listed)]
