"""Reading a feeder."""

from pathlib import Path

import pandas as pd

from storagelab.errors import InputError
from storagelab.models.feeder import Feeder
from storagelab.workspace import data_path

SHIPPED = ("case33", "case69", "community19")


def _table(path: Path, columns: list[str]) -> pd.DataFrame:
    if not path.is_file():
        raise InputError(f"{path.parent} has no {path.name}")
    table = pd.read_csv(path)
    if missing := [name for name in columns if name not in table]:
        raise InputError(f"{path} has no column {', '.join(missing)}")
    return table


def read_feeder(source: str | Path) -> Feeder:
    """Read "case33", "case69", or a folder that holds buses.csv and branches.csv.

    buses.csv has bus, p_kw, q_kvar and base_kv, with the substation first. branches.csv has
    from_bus, to_bus, r_ohm, x_ohm and, if some are open ties, closed (1 or 0).
    """
    folder = data_path("raw", "feeders", str(source)) if source in SHIPPED else Path(source)
    if not folder.is_dir():
        raise InputError(f"{source} is neither a folder of tables nor {' or '.join(SHIPPED)}")
    buses = _table(folder / "buses.csv", ["bus", "p_kw", "q_kvar", "base_kv"])
    branches = _table(folder / "branches.csv", ["from_bus", "to_bus", "r_ohm", "x_ohm"])
    if buses.base_kv.nunique(dropna=False) != 1:
        raise InputError(
            f"{folder / 'buses.csv'} must have one base_kv: no transformer is modelled"
        )
    if "closed" in branches:
        branches = branches[branches.closed != 0]
    return Feeder(
        buses=buses.bus,
        p_kw=buses.p_kw,
        q_kvar=buses.q_kvar,
        from_bus=branches.from_bus,
        to_bus=branches.to_bus,
        r_ohm=branches.r_ohm,
        x_ohm=branches.x_ohm,
        base_kv=buses.base_kv.iloc[0],
        name=folder.name,
    )
