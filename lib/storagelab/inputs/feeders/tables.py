"""A feeder from a table of buses and a table of branches."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError, naming
from storagelab.inputs.feeders.matpower import MAX_BUSES, MAX_BYTES
from storagelab.inputs.tables.cells import (
    HEAD,
    Table,
    listed,
    named_width,
    plain,
    quoted,
    read_tables,
)
from storagelab.inputs.tables.numerals import NO_VALUE, decimal_mark, is_number, to_numbers
from storagelab.models.feeder import Feeder


def _with_units(words: str, units: dict[str, float]) -> dict[str, float]:
    return {word + unit: size for word in words.split() for unit, size in units.items()}


_KW = {"kw": 1, "mw": 1000, "w": 0.001}
_KVAR = {"kvar": 1, "mvar": 1000, "var": 0.001}
_OHM = dict.fromkeys(["ohm", "ohms", "ω"], 1.0)
_OHM_PER_KM = {f"{ohm}{per}km": 1.0 for ohm in _OHM for per in ("", "per")}
_BUS = {"": 1.0, "id": 1, "no": 1, "nr": 1, "number": 1}
# The names that a column may have, by their letters and digits, and the factor that each takes.
_NAMES: dict[str, dict[str, float]] = {
    "bus": _with_units("bus node", _BUS) | {"busi": 1},
    "id": dict.fromkeys(["id", "no", "nr", "number", "index"], 1),  # if there is no "bus"
    "p_kw": _with_units("p pd pl pload loadp load pdemand demand activepower realpower", _KW),
    "q_kvar": _with_units("q qd ql qload loadq load qdemand demand reactivepower", _KVAR),
    "p_gen_kw": _with_units("pg pgen gen generation", _KW),
    "q_gen_kvar": _with_units("qg qgen gen generation", _KVAR),
    "scaling": {"scaling": 1},
    "base_kv": _with_units(
        "base vn un vnom unom vbase voltage basevoltage nominalvoltage", {"kv": 1}
    )
    | {"kv": 1, "basekvkv": 1},
    "slack": dict.fromkeys(["slack", "substation"], 1),
    "type": dict.fromkeys(["type", "bustype"], 1),
    "vm_pu": dict.fromkeys(["vmpu", "vpu", "vsetpu", "voltagepu"], 1),
    "from_bus": _with_units("frombus from fbus fromnode busfrom sendingbus sendingend", _BUS),
    "to_bus": _with_units("tobus to tbus tonode busto receivingbus receivingend", _BUS),
    "r_ohm": _with_units("r resistance", _OHM),
    "x_ohm": _with_units("x reactance", _OHM),
    "r_ohm_per_km": _with_units("r resistance", _OHM_PER_KM),
    "x_ohm_per_km": _with_units("x reactance", _OHM_PER_KM),
    "length_km": _with_units("length len l", {"km": 1, "m": 0.001}),
    "parallel": _with_units("parallel nparallel numparallel parallellines circuits", {"": 1}),
    "rating_kva": _with_units(
        "rating ratea smax maxs snom sn capacity limit", {"kva": 1, "mva": 1e3}
    )
    | {"ratea": 1000},
    "rating_a": _with_units(
        "rating imax maxi inom ampacity maxcurrent ratedcurrent", {"a": 1, "ka": 1000}
    ),
    "derating": dict.fromkeys(["df", "derating"], 1),
    "closed": dict.fromkeys(["closed", "status", "inservice"], 1),
}
_KNOWN = {name for names in _NAMES.values() for name in names}
# Columns that would change the physics, and the values with which they do not.
_UNMODELLED = {
    r"[bg]s?|[bg][sc]?(pu|[uμm]?s|siemens|mvar|mw)((per)?km)?|c[nuμ]f((per)?km)?|shunt.*|tappos"
    r"|(line)?charging.*|susceptance.*|conductance.*|capacit(or|ance).*|(qc|qcap|cap)[km]var"
    r"|(phase)?shift(deg.*)?|const[zi].*": (0,),
    r"tap|ratio|(tap|turns)ratio": (0, 1),
    r"n?phases": (0, 3),
    r"(normally|is)?open": (0,),
    r"[pq]?(pv|solar|wind|dg|der|ev|storage|battery|bess|[abc])(gen|load)?[km](w|var)": (0,),
}
_YES, _NO = {"1", "true", "yes", "closed", "on"}, {"0", "false", "no", "open", "off"}
_SLACK_TYPES = ("slack", "swing", "ref")
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def _letters(name: str) -> str:
    return re.sub(r"\W", "", plain(name))


def header_row(table: Table, key: str) -> int | None:
    """The first row that names the column `key` and another of a feeder's."""
    for row in range(min(len(table), HEAD // 10)):
        names = set(map(_letters, table.row(row)))
        of_branches = key == "id" and names & {*_NAMES["from_bus"], *_NAMES["r_ohm"]}
        if names & set(_NAMES[key]) and len(names & _KNOWN) > 1 and not of_branches:
            return row
    return None


def _any_header_row(table: Table, keys: Sequence[str]) -> int:
    """The header with one of `keys`, or else the row above the first that is mostly numbers."""
    for key in keys:
        if (row := header_row(table, key)) is not None:
            return row
    for row in range(1, min(len(table), HEAD // 10)):
        if sum(map(is_number, table.row(row))) > 2:
            return row - 1
    return 0


class _Columns:
    """A table under its header. Its rows are known by the first of `keys` that it has."""

    def __init__(self, table: Table, *keys: str) -> None:
        header = _any_header_row(table, keys)
        self.names = table.row(header)
        self.table = table.take((np.arange(len(table)) > header) & ~table.comments)
        self.key = next(filter(self.has, keys), keys[0])

    def lacks(self, *keys: str) -> list[str]:
        """A sentence on those of the columns `keys` that are not there."""
        per_km = [key for key in keys if not self.has(key) and self.has_per_km(key)]
        wanted = [key for key in keys if key not in per_km] + (["length_km"] if per_km else [])
        if not (absent := [key for key in wanted if not self.has(key)]):
            return []
        return [
            f"{self.table.where} has no column {', '.join(absent)}. It has "
            f"{listed([name for name in self.names if name])}."
        ]

    def keep_data(self, most: int) -> None:
        """Leave out a row of units, totals and notes; and refuse what is not modelled."""
        table = self.table
        if len(table) > most + HEAD:
            raise InputError(f"{table.where} is past the limit of {most:,} rows")
        cells = table.columns[self._place(self.key)[0]].tolist()
        if not len(rows := np.flatnonzero([is_number(cell) for cell in cells])):
            raise InputError(
                f"{table.where} has no rows with a bus number in the column {self.key}"
            )
        if len(rows) > most:
            raise InputError(f"{table.where} is past the limit of {most:,} rows")
        first = int(not any(map(is_number, table.row(0))))
        self.table = table.take(slice(first, rows[-1] + 1))
        self.table.check_width(named_width(self.names))
        for place, name in enumerate(self.names):
            for pattern, neutral in _UNMODELLED.items():
                if _letters(name) not in _KNOWN and re.fullmatch(pattern, _letters(name)):
                    self._refuse_unmodelled(place, neutral)

    def _refuse_unmodelled(self, place: int, neutral: tuple[int, ...]) -> None:
        values = np.where(np.isin(self._words(place), [*_YES]), 1, self._numbers(place))
        if len(rows := np.flatnonzero(~np.isin(np.nan_to_num(values), neutral))):
            raise InputError(
                f"{self.table.at(rows[0])}: {quoted(self.names[place])} is {values[rows[0]]:g}, "
                "but that is not modelled. Tables hold balanced loads of constant power, net of "
                "generation, and series impedances that are `closed` or not. Work the column into "
                "those, or remove it to do without. Shunts can be given to `Feeder`, or in a "
                "MATPOWER or pandapower file."
            )

    def has(self, key: str) -> bool:
        return any(_letters(name) in _NAMES[key] for name in self.names)

    def has_per_km(self, key: str) -> bool:
        return f"{key}_per_km" in _NAMES and self.has(f"{key}_per_km")

    def _place(self, key: str) -> tuple[int, float]:
        found = [p for p, name in enumerate(self.names) if _letters(name) in _NAMES[key]]
        if len(found) > 1:  # a name that says the same as `key` goes before a near one
            exact = [p for p in found if _letters(self.names[p]) == _letters(key)]
            found = exact or found
        if len(found) != 1:
            raise InputError(
                f"{self.table.where} has {'more than one' if found else 'no'} column {key}. It "
                f"has {listed([name for name in self.names if name])}."
            )
        return found[0], _NAMES[key][_letters(self.names[found[0]])]

    def _words(self, place: int) -> np.ndarray:
        return np.array([cell.lower() for cell in self.table.columns[place].tolist()], object)

    def words(self, key: str) -> np.ndarray:
        """A column in lower case; empty if there is none."""
        return self._words(self._place(key)[0]) if self.has(key) else np.full(len(self.table), "")

    def refuse(self, key: str, bad: np.ndarray, wanted: str) -> None:
        """Name the first `bad` row, if any is, and what its cell in the column must be."""
        if bad.any():
            self._refuse(self._place(key)[0], bad, wanted)

    def _numbers(self, place: int) -> Floats:
        remedy = "Write it with a fourth decimal, or with no thousands mark."
        return to_numbers(self.table.columns[place], decimal_mark(self.table, place, remedy))

    def _refuse(self, place: int, bad: np.ndarray, wanted: str) -> None:
        if bad.any():
            cell = quoted(self.table.columns[place][bad.argmax()])
            raise InputError(
                f"{self.table.at(bad.argmax())}: {quoted(self.names[place])} must be {wanted}, "
                f"not {cell}"
            )

    def numbers(self, key: str) -> Floats:
        place, factor = self._place(key)
        values = self._numbers(place)
        self._refuse(place, np.isnan(values), "a number")
        if key.endswith("bus") or key == "id":
            self._refuse(place, (values % 1 != 0) | (abs(values) >= 2**53), "a whole number")
        return factor * values

    def flags(self, key: str, blank: bool) -> np.ndarray:
        place, _ = self._place(key)
        words, values = self._words(place), self._numbers(place)
        yes, no = np.isin(words, [*_YES]) | (values == 1), np.isin(words, [*_NO]) | (values == 0)
        self._refuse(place, ~(yes | no | (blank & (words == ""))), "1 or 0")
        return yes

    def optional(self, key: str, default: float) -> Floats:
        """A column with `default` for an empty cell. Only generation may be negative."""
        if not self.has(key):
            return np.full(len(self.table), default, dtype=float)
        place, factor = self._place(key)
        values, words = factor * self._numbers(place), self._words(place)
        unlimited = np.isin(words, ["inf", "∞"]) & key.startswith("rating")
        empty = unlimited | np.array([bool(NO_VALUE.fullmatch(word)) for word in words])
        self._refuse(place, ~empty & np.isnan(values), "a number")
        self._refuse(place, (values < 0) & ("gen" not in key), "0 or more")
        if key == "parallel":
            self._refuse(place, ~empty & ((values % 1 != 0) | (values < 1)), "1, 2, 3 or so on")
        return np.where(empty, default, values)

    def ohms(self, key: str) -> Floats:
        if not self.has(key) and self.has_per_km(key):
            each = self.numbers(f"{key}_per_km") * self.numbers("length_km")
        else:
            each = self.numbers(key)
        return each / self.optional("parallel", 1)

    def kva(self, base_kv: float) -> Floats:
        """The rating of each row's lines together, or 0."""
        each = self.optional("rating_kva", 0)
        each = np.where(each > 0, each, 3**0.5 * base_kv * self.optional("rating_a", 0))
        return each * self.optional("parallel", 1) * self.optional("derating", 1)


def ratings(kva: Floats) -> Floats | None:
    """A feeder's `rating_kva`, from a column in which 0 stands for no rating."""
    return np.where(kva == 0, np.inf, kva) if kva.any() else None


def if_any(values: Floats) -> Floats | None:
    """A column of a feeder's shunts, or None if it is all zeros."""
    return values if values.any() else None


def _slack_row(buses: _Columns) -> int:
    if buses.has("slack"):
        if len(rows := np.flatnonzero(buses.flags("slack", blank=True))) != 1:
            raise InputError(f"{buses.table.where} must mark one bus as slack, not {len(rows)}")
        return int(rows[0])
    loaded, types = buses.numbers("p_kw") != 0, buses.words("type")
    # 3 is MATPOWER's slack, but on a bus with a load it may be a class of customer.
    marked = np.isin(types, _SLACK_TYPES) | ((types == "3") & ~loaded)
    if marked.sum() == 1:
        return int(marked.argmax())
    if loaded[0] and not loaded.all():
        raise InputError(
            f"{buses.table.at(0)}: the first bus counts as the substation, but has a load. Put the "
            "substation first, or mark it with a 1 in a column named slack."
        )
    return 0


def _check_buses(buses: _Columns, slack: int) -> None:
    """Refuse what would make a bus other than a load at the voltage that the feeder gives it."""
    others, types = np.arange(len(buses.table)) != slack, buses.words("type")
    # Numbers are MATPOWER's types only where they mark the slack too, and else may be any classes.
    held = np.isin(types, ["pv", *_SLACK_TYPES]) | ((types == "2") & (types[slack] == "3"))
    buses.refuse("type", others & held, "that of a load, since only the substation holds a voltage")
    buses.refuse("vm_pu", ~others & (buses.optional("vm_pu", 1) != 1), "1 at the substation")
    buses.refuse("closed", np.isin(buses.words("closed"), [*_NO]), "1, or the bus left out")


def tables_in(folder: Path) -> list[Path]:
    """The files of a folder that are named buses and branches."""
    found = []
    for stem in ("buses", "branches"):
        files = [p for p in sorted(folder.iterdir()) if p.stem.lower() == stem]
        if len(files := [p for p in files if p.suffix.lower() in _SUFFIXES]) != 1:
            raise InputError(
                f"{folder} has {'more than one' if files else 'no'} {stem}.csv or .xlsx"
            )
        found += files
    return found


def feeder_sheets(paths: Sequence[Path]) -> list[Table]:
    """The tables of a feeder's files."""
    for path in paths:
        if path.is_file() and path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is past the limit of {MAX_BYTES / 1e6:.0f} MB for a feeder")
    return [table for path in paths for table in read_tables(path)]


def _with_column(tables: Sequence[Table], *keys: str) -> Table | None:
    for key in keys:
        if len(found := [table for table in tables if header_row(table, key) is not None]) > 1:
            raise InputError(f"both {found[0].where} and {found[1].where} have the column {key}")
        if found:
            return found[0]
    return None


def _buses_and_branches(tables: Sequence[Table]) -> tuple[_Columns, _Columns]:
    """Their headers tell the two apart. All the columns that they lack are asked for at once."""
    of_branches = _with_column(tables, "from_bus")
    of_buses = _with_column(tables, "bus", "id")
    of_buses = of_buses or next((t for t in tables if t is not of_branches), tables[0])
    of_branches = of_branches or next((t for t in tables[::-1] if t is not of_buses), tables[-1])
    buses, branches = _Columns(of_buses, "bus", "id"), _Columns(of_branches, "from_bus")
    lacking = buses.lacks(buses.key, "p_kw", "q_kvar", "base_kv")
    if lacking := lacking + branches.lacks("from_bus", "to_bus", "r_ohm", "x_ohm"):
        raise InputError("\n".join([*lacking, "Add these, or rename them if they have that unit."]))
    buses.keep_data(MAX_BUSES)
    branches.keep_data(2 * MAX_BUSES)
    return buses, branches


def feeder_from_tables(tables: Sequence[Table], paths: Sequence[Path], name: str) -> Feeder:
    """A feeder from the tables of two files, or of one workbook."""
    buses, branches = _buses_and_branches(tables)
    base_kv = buses.numbers("base_kv")
    if len(rows := np.flatnonzero(base_kv != base_kv[0])):
        raise InputError(
            f"{buses.table.at(rows[0])}: base_kv is {base_kv[rows[0]]:g}, but {base_kv[0]:g} "
            "above. No transformer is modelled: refer all impedances to one voltage."
        )
    closed = branches.flags("closed", blank=False) if branches.has("closed") else slice(None)
    numbers, scaling = buses.numbers(buses.key), buses.optional("scaling", 1)
    _check_buses(buses, slack := _slack_row(buses))
    feeding = np.arange(len(numbers)) != slack  # what the substation generates is a result
    fields = {
        "p_kw": scaling * buses.numbers("p_kw") - buses.optional("p_gen_kw", 0) * feeding,
        "q_kvar": scaling * buses.numbers("q_kvar") - buses.optional("q_gen_kvar", 0) * feeding,
        **{key: branches.numbers(key)[closed] for key in ("from_bus", "to_bus")},
        **{key: branches.ohms(key)[closed] for key in ("r_ohm", "x_ohm")},
        "rating_kva": ratings(branches.kva(base_kv[0])[closed]),
        "slack_bus": int(numbers[slack]),
    }
    with naming(" and ".join(map(str, paths))):
        return Feeder(buses=numbers, base_kv=float(base_kv[0]), name=name, **fields)  # type: ignore[arg-type]
