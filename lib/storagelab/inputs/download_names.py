"""Which files of data/sources/ a set of parameters needs. This module is quick to import."""

from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from storagelab.core.errors import InputError

IESO = "ieso-output-2016.csv"
IBERIAN_PRICES = "omel-prices-2008-2009.rda"
QUARTERS = ("Jan_Mar", "Apr_Jun", "Jul_Sep", "Oct_Dec")
EL_HIERRO = {
    year: [f"el-hierro/{quarter}_{year % 100}.csv" for quarter in QUARTERS]
    for year in (2016, 2017, 2018)
}
# By the section of params.yaml whose key `source` asks for them.
NEEDED = {
    "plant": [IESO],
    "island": [name for names in EL_HIERRO.values() for name in names],
    "placement": [IBERIAN_PRICES],
}


def require(root: Path, names: Iterable[str]) -> list[Path]:
    """The files' paths, or an error that names all that are missing."""
    paths = {name: root / "data" / "sources" / name for name in names}
    if missing := [f"data/sources/{name}" for name, path in paths.items() if not path.is_file()]:
        ask = "these files are missing; docs/sources.md says where to download them:"
        raise InputError("\n  ".join([ask, *missing]))
    if IBERIAN_PRICES in paths and not find_spec("rdata"):
        raise InputError(f"{IBERIAN_PRICES} is in R's format; to read it, `pip install rdata`")
    return list(paths.values())


def require_downloads(root: Path, params: Any) -> None:
    """Fail before any work starts if a file that `params` ask for is missing."""
    asking = [key for key, section in params if key in NEEDED and getattr(section, "source", None)]
    require(root, [name for key in asking for name in NEEDED[key]])
