"""The public data that the papers name. It cannot ship, and is read from data/sources/."""

from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from storagelab.core.errors import InputError
from storagelab.core.workspace import working_copy
from storagelab.inputs.params import Shared

if TYPE_CHECKING:
    import pandas as pd


def downloaded(names: Iterable[str], root: Path | None = None) -> list[Path]:
    """The files' paths, or an error that names all that are missing."""
    paths = {name: (root or working_copy()) / "data" / "sources" / name for name in names}
    if missing := [f"data/sources/{name}" for name, path in paths.items() if not path.is_file()]:
        ask = "these files are missing; `storagelab download` fetches them:"
        raise InputError("\n  ".join([ask, *missing]))
    for name in paths:
        if name.endswith(".rda") and not find_spec("rdata"):
            raise InputError(f"{name} is in R's format; to read it, `pip install rdata`")
    return list(paths.values())


def require_downloads(root: Path, params: Shared) -> None:
    """Fail before any work starts if a file that a section names in `downloads` is missing."""
    downloaded([name for _, section in params for name in getattr(section, "downloads", ())], root)


def whole_year(table: "pd.DataFrame", year: int, name: str) -> "pd.DataFrame":
    """The hours of `year` in the table of the download `name`, which must have them all."""
    import pandas as pd  # slow to import, and the commands need only the functions above

    hours = pd.date_range(str(year), str(year + 1), freq="h", inclusive="left", name="time")
    table = table.reindex(hours)
    if missing := int(table.isna().any(axis=1).sum()):
        raise InputError(f"data/sources/{name} lacks {missing} of the hours of {year}")
    return table
