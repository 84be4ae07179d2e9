"""pandapower's networks, as JSON or xlsx. Only their tables are read: nothing in them is run."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError, naming
from storagelab.core.notices import abbreviate
from storagelab.inputs.feeders.matpower import MAX_BUSES, MAX_BYTES
from storagelab.inputs.feeders.tables import if_any, ratings
from storagelab.inputs.tables.cells import Table, encoding_of, file_bytes, quoted
from storagelab.models.feeder import Feeder

_POWERS = {"load": 1, "storage": 1, "sgen": -1}  # consumption is positive
_READ = {"bus", "ext_grid", "line", "trafo", "switch", "shunt", *_POWERS}
_NO_PART_OF_A_FLOW = {"controller", "protection"}
_ENDS = {"line": ("from_bus", "to_bus"), "trafo": ("hv_bus", "lv_bus")}
_SHUNTS = {"line": ("c_nf_per_km", "g_us_per_km"), "trafo": ("pfe_kw", "i0_percent")}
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
        return [f"{what}{self.name} {abbreviate(index)}"] if len(index) else []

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
            if {"in_service", "bus", "from_bus", "hv_bus", "vn_kv", "f_hz"}.intersection(names):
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
        things = unwrapped(net) if "_object" in net else net
        hertz = things.get("f_hz")
        hertz = unwrapped(hertz) if isinstance(hertz, dict) else hertz  # one of numpy's numbers
        frames["parameters"] = pd.DataFrame({"f_hz": [hertz]}, dtype=object)
        for name, thing in things.items():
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
        stated = self.live("parameters").numbers("f_hz", 50)
        self.hertz = stated[0] if len(stated) else 50

    def live(self, name: str, *ends: str) -> Elements:
        table = self.tables.get(name) or Elements(name, pd.DataFrame())
        table = table.take(table.numbers("in_service", 1) != 0)
        for end in ends:
            table = table.take(~np.isin(table.numbers(end), self.dead))
            if lost := table.named("", ~np.isin(table.numbers(end), self.kv.index)):
                raise InputError(f"{lost[0]} names a bus that the table bus does not have")
        return table

    def _opened(self, table: Elements) -> list[np.ndarray]:
        """For each end of these lines or transformers, whether a switch is open there."""
        switches, index = self.switches, pd.to_numeric(table.frame.index, errors="coerce")
        is_open = (switches.texts("et") == table.name[0]) & (switches.numbers("closed") == 0)
        element, bus = (switches.numbers(column)[is_open] for column in ("element", "bus"))
        places, first = set(zip(element, bus, strict=True)), table.numbers(_ENDS[table.name][0])
        at_first = np.array([place in places for place in zip(index, first, strict=True)], bool)
        return [at_first, pd.Index(element).value_counts().reindex(index).to_numpy() > at_first]

    def closed(self, name: str) -> Elements:
        """The lines or transformers with no open switch."""
        table = self.live(name, *_ENDS[name])
        return table.take(~np.any(self._opened(table), axis=0))

    def stubs(self, name: str, end: int) -> Elements:
        """Those that have a shunt, and are connected at this end alone."""
        near, far = _ENDS[name][end], _ENDS[name][1 - end]
        table = self.live(name, near) if name == "line" else self.live(name, near, far)
        opened = self._opened(table)
        loose = opened[1 - end] | np.isin(table.numbers(far), self.dead)
        return table.take(loose & ~opened[end] & table.not_zero(*_SHUNTS[name]))

    def kv_at(self, table: Elements, end: str) -> Floats:
        return self.kv.loc[table.numbers(end)].to_numpy()


def _unmodelled(net: _Network, lines: Elements, trafos: Elements, ties: Elements) -> list[str]:
    """Each kind of element or setting that a `Feeder` cannot hold, and where it is."""
    grids, loads = net.live("ext_grid", "bus"), net.live("load", "bus")
    found = grids.named("more than one ") * (len(grids) > 1)
    found += grids.named("a vm_pu other than 1 at ", grids.numbers("vm_pu", 1) != 1)
    shares = [name for name in loads.frame.columns if name.startswith("const_")]
    found += loads.named("const_z or const_i at ", loads.not_zero(*shares))
    shunts = net.live("shunt", "bus")
    found += shunts.named("a step_dependency_table in ", shunts.not_zero("step_dependency_table"))
    uneven = net.kv_at(lines, "from_bus") != net.kv_at(lines, "to_bus")
    found += lines.named("two voltages at the ends of ", uneven)
    trafos = Elements(
        "trafo", pd.concat([trafos.frame, *(net.stubs("trafo", e).frame for e in (0, 1))])
    )
    shares = [f"leakage_{part}_ratio_hv" for part in ("resistance", "reactance")]
    uneven = np.any([trafos.numbers(share, 0.5) != 0.5 for share in shares], axis=0)
    found += trafos.named(
        "a leakage ratio other than 0.5 in ", uneven & trafos.not_zero(*_SHUNTS["trafo"])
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


def _lines(net: _Network, lines: Elements, end: str = "from_bus") -> list[Any]:
    """The impedance and the admittance to earth in per unit of 1 MVA, and the rating in kVA."""
    kv, count, km = net.kv_at(lines, end), lines.numbers("parallel", 1), lines.numbers("length_km")
    ohms = lines.numbers("r_ohm_per_km") + 1j * lines.numbers("x_ohm_per_km")
    siemens = 1e-6 * lines.numbers("g_us_per_km", 0)
    siemens = siemens + 2e-9j * np.pi * net.hertz * lines.numbers("c_nf_per_km", 0)
    kva = 1000 * 3**0.5 * kv * lines.numbers("max_i_ka", 0) * count * lines.numbers("df", 1)
    return [ohms * km / count / kv**2, siemens * km * count * kv**2, kva]


def _trafos(net: _Network, trafos: Elements) -> list[Any]:
    """As `_lines`. pandapower's T circuit is turned into the π circuit that acts the same."""
    mva = trafos.numbers("sn_mva") * trafos.numbers("parallel", 1)
    own_base = (trafos.numbers("vn_lv_kv") / net.kv_at(trafos, "lv_bus")) ** 2 / mva
    whole, real = trafos.numbers("vk_percent") / 100, trafos.numbers("vkr_percent") / 100
    series = real + 1j * np.sign(whole) * np.sqrt(whole**2 - real**2)
    iron = trafos.numbers("pfe_kw", 0) / 1000 / trafos.numbers("sn_mva")
    no_load = trafos.numbers("i0_percent", 0) / 100
    core = iron - 1j * np.sqrt(np.maximum(no_load**2 - iron**2, 0))
    factor = 1 + series * core / 4
    series = series * factor
    series.real = np.maximum(series.real, np.minimum(real, 0))  # a trace below 0 without copper
    return [series * own_base, core / factor / own_base, 1000 * mva * trafos.numbers("df", 1)]


def _branches(net: _Network, lines: Elements, trafos: Elements, ties: Elements) -> list[Any]:
    """The two ends of every branch, and what `_lines` gives."""
    of_lines = *map(lines.numbers, _ENDS["line"]), *_lines(net, lines)
    of_trafos = *map(trafos.numbers, _ENDS["trafo"]), *_trafos(net, trafos)
    of_ties = ties.numbers("bus"), ties.numbers("element"), *np.zeros((3, len(ties)))
    return [np.concatenate(parts) for parts in zip(of_lines, of_trafos, of_ties, strict=True)]


def _shunt_kva(net: _Network) -> np.ndarray:
    """What each bus draws at 1 pu: its shunts, and the branches that are open at their far end."""
    kva, shunts = np.zeros(len(net.kv), complex), net.live("shunt", "bus")
    rated, kv = shunts.numbers("vn_kv", 0), net.kv_at(shunts, "bus")
    mva = (shunts.numbers("p_mw", 0) + 1j * shunts.numbers("q_mvar")) * shunts.numbers("step", 1)
    parts = [(shunts.numbers("bus"), mva * (kv / np.where(rated, rated, kv)) ** 2)]
    for name, ends in _ENDS.items():
        for end, column in enumerate(ends):
            stubs = net.stubs(name, end)
            z, y, _ = _lines(net, stubs, column) if name == "line" else _trafos(net, stubs)
            parts.append((stubs.numbers(column), np.conj(y / 2 + y / (2 + z * y))))
    for buses, drawn in parts:
        np.add.at(kva, net.kv.index.get_indexer(buses), 1000 * drawn)
    return kva


def _feeder(net: _Network, name: str) -> Feeder:
    lines, trafos = net.closed("line"), net.closed("trafo")
    ties = net.switches.take(net.switches.texts("et") == "b")
    ties = ties.take(ties.not_zero("closed") & ~np.isin(ties.numbers("element"), net.dead))
    if found := _unmodelled(net, lines, trafos, ties):
        raise InputError(
            f"it has what is not modelled: {'; '.join(found)}. A feeder has constant powers, "
            "constant impedances and one ext_grid at 1 pu. To do without the rest, reset it or "
            "take it out of service in pandapower."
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
    from_bus, to_bus, per_unit, to_earth, rating = _branches(net, lines, trafos, ties)
    shunt_kva = _shunt_kva(net)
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
        g_siemens=if_any(to_earth.real / base_kv**2),
        b_siemens=if_any(to_earth.imag / base_kv**2),
        shunt_kw=if_any(shunt_kva.real),
        shunt_kvar=if_any(shunt_kva.imag),
    )


def feeder_from_network(frames: dict[str, pd.DataFrame], path: Path) -> Feeder:
    """Loads are net of generation, and all ohms are referred to the commonest voltage."""
    with naming(path), np.errstate(all="ignore"):  # `Feeder` refuses what is not finite
        return _feeder(_Network(frames), path.stem)
