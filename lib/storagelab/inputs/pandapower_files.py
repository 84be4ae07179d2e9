"""pandapower's networks, as JSON or xlsx. Only their tables are read: nothing in them is run."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from storagelab.checks import Floats
from storagelab.errors import InputError, naming
from storagelab.inputs.cells import Table, encoding_of, file_bytes, quoted
from storagelab.inputs.feeder_tables import ratings
from storagelab.inputs.matpower import MAX_BUSES, MAX_BYTES
from storagelab.models.feeder import Feeder
from storagelab.notices import some

_POWERS = {"load": 1, "storage": 1, "sgen": -1}  # consumption is positive
_READ = {"bus", "ext_grid", "line", "trafo", "switch", *_POWERS}
_NO_PART_OF_A_FLOW = {"controller", "protection"}
_FLAGS = {"True": 1, "False": 0}


class Elements:
    """One table of a network. Its rows go by pandapower's index."""

    def __init__(self, name: str, frame: pd.DataFrame) -> None:
        if len(frame) > 2 * MAX_BUSES:
            raise InputError(f"{name} is past the limit of {2 * MAX_BUSES:,} rows")
        self.name, self.frame = name, frame.loc[:, ~frame.columns.duplicated()]

    def __len__(self) -> int:
        return len(self.frame)

    def take(self, rows: np.ndarray) -> "Elements":
        """Only these rows."""
        return Elements(self.name, self.frame[rows])

    def texts(self, column: str) -> np.ndarray:
        """A column as it is written, and empty where it has nothing."""
        cells = self.frame.get(column, [None] * len(self))
        return np.array(["" if cell is None else str(cell)[:99] for cell in cells], dtype=object)

    def numbers(self, column: str, default: float | None = None) -> Floats:
        """A column. It, or a cell of it, may be missing only if there is a `default`."""
        cells = self.texts(column)
        values = pd.to_numeric([_FLAGS.get(cell, cell) for cell in cells], errors="coerce")
        values = np.array(values, dtype=float)
        if default is not None:
            values[(cells == "") | (cells == "nan")] = default
        if len(bad := np.flatnonzero(~np.isfinite(values))):
            raise InputError(
                f"{self.name} {self.frame.index[bad[0]]} needs a number as its {column}, not "
                f"{quoted(cells[bad[0]])}"
            )
        return values

    def named(self, what: str, rows: Any = slice(None)) -> list[str]:
        """What is wrong with these rows, if there are any."""
        index = self.frame.index[rows]
        return [f"{what}{self.name} {some(index)}"] * bool(len(index))

    def not_zero(self, *columns: str) -> np.ndarray:
        """Which rows have a value in any of these columns."""
        return np.any([np.zeros(len(self)), *(self.numbers(c, 0) for c in columns)], axis=0)


def is_network(sheets: Sequence[Table]) -> bool:
    """Whether these are the sheets of `pandapower.to_excel`."""
    return {"bus", "ext_grid"} <= {table.sheet for table in sheets}


def sheet_frames(sheets: Sequence[Table]) -> dict[str, pd.DataFrame]:
    """A workbook's tables of elements. The index of each is its column with no name."""
    frames = {}
    for table in sheets:
        for row in range(min(len(table), 20)):
            names = [re.sub(r"[\s-]+", "_", cell.lower()) for cell in table.row(row)]
            if {"in_service", "bus", "from_bus", "hv_bus", "vn_kv"}.intersection(names):
                columns = [cells[row + 1 :].astype(object) for cells in table.columns]
                unnamed = (c for c, name in zip(columns, names, strict=True) if not name and any(c))
                index = next(unnamed, columns[0])
                frames[str(table.sheet)] = pd.DataFrame(np.array(columns).T, index, names, object)
                break
        else:
            if table.sheet in _READ:
                raise InputError(f"{table.where} has no header with pandapower's names")
    return frames


def json_frames(path: Path) -> dict[str, pd.DataFrame]:
    """The tables of `pandapower.to_json`. The classes that it names are never looked up."""

    def unwrapped(thing: dict) -> Any:
        return json.loads(inner) if isinstance(inner := thing["_object"], str) else inner

    data, frames = file_bytes(path, MAX_BYTES), {}
    try:
        net = json.loads(data.decode(encoding_of(data)))
        for name, thing in (unwrapped(net) if "_object" in net else net).items():
            if isinstance(thing, dict) and str(thing.get("_class")).endswith("DataFrame"):
                table = unwrapped(thing)
                if name in _READ or "in_service" in table.get("columns", ()):
                    index, columns = (list(map(str, table[key])) for key in ("index", "columns"))
                    if {len(row) for row in table["data"]} - {len(columns)}:
                        raise ValueError(f"the rows of {name} do not fit its columns")
                    frames[name] = pd.DataFrame(table["data"], index, columns, dtype=object)
        frames["bus"]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{path} is no network of pandapower 2 or later ({type(error).__name__}: "
            f"{quoted(str(error))}). Save it again with pandapower.to_json or to_excel."
        ) from None
    return frames


class _Network:
    """The elements that are in service, at buses that are."""

    def __init__(self, frames: dict[str, pd.DataFrame]) -> None:
        self.tables = {name: Elements(name, frame) for name, frame in frames.items()}
        bus = self.tables["bus"]
        index = Elements("bus", pd.DataFrame({"index": bus.frame.index})).numbers("index")
        if len(np.unique(index)) < len(index):
            raise InputError("the table bus has an index more than once")
        live = bus.numbers("in_service", 1) != 0
        self.kv, self.dead = pd.Series(bus.numbers("vn_kv"), index)[live], index[~live]
        self.switches = self.live("switch", "bus")

    def live(self, name: str, *ends: str) -> Elements:
        table = self.tables.get(name) or Elements(name, pd.DataFrame())
        table = table.take(table.numbers("in_service", 1) != 0)
        for end in ends:
            table = table.take(~np.isin(table.numbers(end), self.dead))
            if lost := table.named("", ~np.isin(table.numbers(end), self.kv.index)):
                raise InputError(f"{lost[0]} names a bus that the table bus does not have")
        return table

    def closed(self, name: str, *ends: str) -> Elements:
        """The lines or transformers with no open switch."""
        switches, table = self.switches, self.live(name, *ends)
        is_open = (switches.texts("et") == name[0]) & (switches.numbers("closed") == 0)
        index = pd.to_numeric(table.frame.index, errors="coerce")
        return table.take(~np.isin(index, switches.numbers("element")[is_open]))

    def kv_at(self, table: Elements, end: str) -> Floats:
        return self.kv.loc[table.numbers(end)].to_numpy()


def _unmodelled(net: _Network, lines: Elements, trafos: Elements, ties: Elements) -> list[str]:
    """Each kind of element or setting that a `Feeder` cannot hold, and where it is."""
    grids, loads = net.live("ext_grid", "bus"), net.live("load", "bus")
    found = grids.named("more than one ") * (len(grids) > 1)
    found += grids.named("a vm_pu other than 1 at ", grids.numbers("vm_pu", 1) != 1)
    shares = [name for name in loads.frame.columns if name.startswith("const_")]
    found += loads.named("const_z or const_i at ", loads.not_zero(*shares))
    charged = lines.not_zero("c_nf_per_km", "g_us_per_km")
    found += lines.named("charging (c_nf_per_km, g_us_per_km) on ", charged)
    uneven = net.kv_at(lines, "from_bus") != net.kv_at(lines, "to_bus")
    found += lines.named("two voltages at the ends of ", uneven)
    found += trafos.named(
        "magnetising (pfe_kw, i0_percent) in ", trafos.not_zero("pfe_kw", "i0_percent")
    )
    high, low = (trafos.numbers(f"vn_{s}_kv") / net.kv_at(trafos, f"{s}_bus") for s in ("hv", "lv"))
    off = ~np.isclose(high, low, rtol=1e-9) | trafos.not_zero("tap_dependency_table")
    for tap in ("tap", "tap2"):
        moved = trafos.numbers(f"{tap}_pos", 0) != trafos.numbers(f"{tap}_neutral", 0)
        off |= moved & ~np.isin(trafos.texts(f"{tap}_pos"), ("", "nan"))
    found += trafos.named("an off-nominal ratio or tap in ", off)
    found += ties.named("an impedance in ", ties.not_zero("z_ohm"))
    for name, table in net.tables.items():
        if name not in _READ | _NO_PART_OF_A_FLOW and "in_service" in table.frame.columns:
            found += net.live(name).named("")
    return found


def _branches(net: _Network, lines: Elements, trafos: Elements, ties: Elements) -> list[Any]:
    """The ends, the impedance in per unit of 1 MVA, and the rating in kVA of every branch."""
    kv, count = net.kv_at(lines, "from_bus"), lines.numbers("parallel", 1)
    per_km = lines.numbers("r_ohm_per_km") + 1j * lines.numbers("x_ohm_per_km")
    of_lines = (
        lines.numbers("from_bus"),
        lines.numbers("to_bus"),
        per_km * lines.numbers("length_km") / count / kv**2,
        1000 * 3**0.5 * kv * lines.numbers("max_i_ka", 0) * count * lines.numbers("df", 1),
    )
    mva = trafos.numbers("sn_mva") * trafos.numbers("parallel", 1)
    whole, real = trafos.numbers("vk_percent") / 100, trafos.numbers("vkr_percent") / 100
    own_base = (trafos.numbers("vn_lv_kv") / net.kv_at(trafos, "lv_bus")) ** 2 / mva
    of_trafos = (
        trafos.numbers("hv_bus"),
        trafos.numbers("lv_bus"),
        (real + 1j * np.sign(whole) * np.sqrt(whole**2 - real**2)) * own_base,
        1000 * mva * trafos.numbers("df", 1),
    )
    of_ties = ties.numbers("bus"), ties.numbers("element"), *np.zeros((2, len(ties)))
    return [np.concatenate(parts) for parts in zip(of_lines, of_trafos, of_ties, strict=True)]


def _feeder(net: _Network, name: str) -> Feeder:
    lines, trafos = (
        net.closed("line", "from_bus", "to_bus"),
        net.closed("trafo", "hv_bus", "lv_bus"),
    )
    ties = net.switches.take(net.switches.texts("et") == "b")
    ties = ties.take(ties.not_zero("closed") & ~np.isin(ties.numbers("element"), net.dead))
    if found := _unmodelled(net, lines, trafos, ties):
        raise InputError(
            f"it has what is not modelled: {'; '.join(found)}. A feeder has constant powers, "
            "series impedances and one ext_grid at 1 pu. To do without the rest, reset it or take "
            "it out of service in pandapower."
        )
    if not len(grids := net.live("ext_grid", "bus")):
        raise InputError("it has no ext_grid in service, to be the substation")
    kva = np.zeros(len(net.kv), complex)
    for kind, sign in _POWERS.items():
        table = net.live(kind, "bus")
        mva = (table.numbers("p_mw") + 1j * table.numbers("q_mvar", 0)) * table.numbers(
            "scaling", 1
        )
        np.add.at(kva, net.kv.index.get_indexer(table.numbers("bus")), 1000 * sign * mva)
    base_kv = float(net.kv.mode().iloc[0])
    from_bus, to_bus, per_unit, rating = _branches(net, lines, trafos, ties)
    return Feeder(
        buses=net.kv.index.to_numpy(),
        p_kw=kva.real,
        q_kvar=kva.imag,
        from_bus=from_bus,
        to_bus=to_bus,
        r_ohm=per_unit.real * base_kv * base_kv,
        x_ohm=per_unit.imag * base_kv * base_kv,
        base_kv=base_kv,
        slack_bus=int(grids.numbers("bus")[0]),
        name=name,
        rating_kva=ratings(rating),
    )


def feeder_from_network(frames: dict[str, pd.DataFrame], path: Path) -> Feeder:
    """Loads are net of generation, and all ohms are referred to the commonest voltage."""
    with naming(path), np.errstate(all="ignore"):  # `Feeder` refuses what is not finite
        return _feeder(_Network(frames), path.stem)
