"""A transmission grid from three tables: nodes.csv, lines.csv and plants.csv."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from storagelab.core.errors import InputError
from storagelab.core.workspace import shipped_folder
from storagelab.inputs.tables.cells import listed, named_width, plain, quoted, read_tables
from storagelab.inputs.tables.numerals import decimal_mark, to_numbers

EARTH_RADIUS_MILES = 3958.8
Limits = tuple[float, float] | None  # of a column of numbers; None for a column of names
SIZE = (0, np.inf)


class GridTables(NamedTuple):
    """`nodes` is indexed by name. Every line has its `miles`."""

    nodes: pd.DataFrame
    lines: pd.DataFrame
    plants: pd.DataFrame


def _read(path: Path, columns: Mapping[str, Limits], optional: str = "") -> pd.DataFrame:
    table = read_tables(path)[0]
    table = table.take(~table.comments)
    if not len(table):
        raise InputError(f"{path} has no header")
    header, rows = table.row(0), table.take(slice(1, None))
    names = [plain(name) for name in header]
    rows.check_width(named_width(names))
    frame = pd.DataFrame(index=range(len(rows)))
    for name, limits in columns.items():
        count = names.count(plain(name))
        if name == optional and not count:
            frame[name] = np.nan
            continue
        if count != 1:
            raise InputError(f"{path} needs one column {name}. It has {listed(header)}.")
        place = names.index(plain(name))
        cells = rows.columns[place]
        if limits is None:
            frame[name], bad, wanted = cells.tolist(), cells == "", "a name"
        else:
            mark = decimal_mark(rows, place, "Write it with a fourth decimal.")
            frame[name] = values = to_numbers(cells, mark)
            bad = ~((limits[0] <= values) & (values <= limits[1]))
            bad &= (cells != "") | (name != optional)
            wanted = "0 or more" if limits == SIZE else "from {:g} to {:g}".format(*limits)
        if bad.any():
            row = bad.argmax()
            raise InputError(f"{rows.at(row)}: {name} must be {wanted}, not {quoted(cells[row])}")
    return frame


def read_grid_tables(source: str | Path = "sardinia") -> GridTables:
    """Read "sardinia", or a folder with the same three tables (docs/sardinia.md).

    A line without `miles` gets the distance between its nodes along the earth's surface.
    """
    folder = shipped_folder("grids", "sardinia") if source == "sardinia" else Path(source)
    if not folder.is_dir():
        raise InputError(f"{source} is not a folder with nodes.csv, lines.csv and plants.csv")
    where = {"latitude": (-90, 90), "longitude": (-180, 180)}
    nodes = _read(folder / "nodes.csv", {"node": None, **where, "load_mw": SIZE, "wind_mw": SIZE})
    lines = _read(
        folder / "lines.csv", {"from_node": None, "to_node": None, "miles": SIZE}, "miles"
    )
    plants = _read(folder / "plants.csv", {"node": None, "kind": None, "max_mw": SIZE})
    if len(twice := nodes.node[nodes.node.duplicated()]):
        raise InputError(f"{folder / 'nodes.csv'} lists {quoted(twice.iloc[0])} twice")
    if not nodes.load_mw.any():
        raise InputError(f"{folder / 'nodes.csv'} has no node with a load")
    for name, used in (("lines", [*lines.from_node, *lines.to_node]), ("plants", plants.node)):
        if unknown := sorted(set(used) - set(nodes.node)):
            raise InputError(f"{folder / name}.csv names {listed(unknown)}, not in nodes.csv")

    nodes = nodes.set_index("node")
    (north1, east1), (north2, east2) = (
        np.radians(nodes.loc[lines[end], list(where)].to_numpy()).T
        for end in ("from_node", "to_node")
    )
    across = np.cos(north1) * np.cos(north2) * np.sin((east2 - east1) / 2) ** 2
    angle = 2 * np.arcsin(np.sqrt(np.sin((north2 - north1) / 2) ** 2 + across))
    lines["miles"] = lines.miles.fillna(pd.Series(EARTH_RADIUS_MILES * angle))
    return GridTables(nodes, lines, plants)
