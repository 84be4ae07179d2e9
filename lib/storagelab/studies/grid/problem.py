"""A grid, its prices and rules, and a design for it. Units are MW, MWh, hours and miles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from storagelab.checks import Floats, Ints, check_number, check_type, finite_array
from storagelab.errors import InputError
from storagelab.labels import are_pairs, as_series, in_order, names_all, order, order_of_ends
from storagelab.steps import check_same_start, common_step, timed_table, with_rows

COMMITMENTS = ("strict", "printed", "held on")


@dataclass(frozen=True)
class Unit:
    """A plant that takes `lead_hours` to start, and then runs between its two limits.

    `ramp_mw` is the most that its output changes in an hour.
    """

    node: str
    max_mw: float
    om_per_mwh: float
    min_mw: float = 0.0
    ramp_mw: float | None = None
    start_cost: float = 0.0
    lead_hours: int = 0
    no_load_per_hour: float = 0.0

    def __post_init__(self) -> None:
        name = f"the plant at {self.node}:"
        check_number(f"{name} max_mw", self.max_mw, above=0)
        check_number(f"{name} min_mw", self.min_mw, at_least=0, at_most=self.max_mw)
        for key in ("om_per_mwh", "start_cost", "lead_hours", "no_load_per_hour"):
            check_number(f"{name} {key}", getattr(self, key), at_least=0)
        if not isinstance(self.lead_hours, int | np.integer):
            raise InputError(f"{name} lead_hours must be a whole number, not {self.lead_hours!r}")
        if self.ramp_mw is not None:
            # (3.6) makes no exception for starting and stopping.
            check_number(f"{name} ramp_mw, to reach min_mw,", self.ramp_mw, at_least=self.min_mw)

    @property
    def ramp(self) -> float:
        return self.max_mw if self.ramp_mw is None else min(self.ramp_mw, self.max_mw)

    @property
    def flexible(self) -> bool:
        """Whether nothing is lost by leaving it on for ever."""
        return not (self.min_mw or self.no_load_per_hour)


class Line(NamedTuple):
    """A corridor that may be built. Its flow is positive from the first node to the second."""

    from_node: str
    to_node: str
    miles: float


def _lines(lines: Any) -> tuple[Line, ...]:
    """Lines from triples, or from a table with the columns from_node, to_node and miles."""
    if isinstance(lines, pd.DataFrame):
        if not set(Line._fields) <= set(lines.columns):
            raise InputError(f"a table of lines needs the columns {', '.join(Line._fields)}")
        lines = lines[list(Line._fields)].itertuples(index=False)
    try:
        return tuple(
            Line(*(map(line.__getitem__, Line._fields) if _is_record(line) else line))
            for line in lines
        )
    except (TypeError, KeyError):
        raise InputError(f"each line must be ({', '.join(Line._fields)})") from None


def _is_record(line: Any) -> bool:
    return isinstance(line, Mapping) or (
        isinstance(line, pd.Series) and not set(Line._fields).isdisjoint(line.index)
    )


@dataclass(frozen=True)
class Grid:
    """Named nodes, the lines that may join them, and the plants that stand there."""

    nodes: tuple[str, ...]
    lines: tuple[Line, ...]
    plants: tuple[Unit, ...]

    def __post_init__(self) -> None:
        if isinstance(self.nodes, pd.DataFrame):
            raise InputError("nodes must be a list of names, such as one column of a table")
        object.__setattr__(self, "nodes", tuple(self.nodes))
        object.__setattr__(self, "lines", _lines(self.lines))
        object.__setattr__(self, "plants", tuple(self.plants))
        for plant in self.plants:
            check_type("each of plants", plant, Unit)
        if any(name is pd.NA or name is None or name != name for name in self.nodes):
            raise InputError("a node has no name")
        if not self.nodes:
            raise InputError("a grid needs a node")
        if twice := [name for name in self.nodes if self.nodes.count(name) > 1]:
            raise InputError(f"the node {twice[0]} is listed twice")
        places = [(f"line {n}", end) for n, line in enumerate(self.lines, 1) for end in line[:2]]
        places += [(f"plant {n}", plant.node) for n, plant in enumerate(self.plants, 1)]
        for what, node in places:
            if node is pd.NA or node not in self.nodes:
                raise InputError(f"{what} names the node {node}, which is not among the nodes")
        for number, line in enumerate(self.lines, 1):
            check_number(f"line {number}: miles", line.miles, at_least=0)
            if line.from_node == line.to_node:
                raise InputError(f"line {number} joins {line.from_node} to itself")

    @property
    def ends(self) -> Ints:
        """The positions of each line's nodes, as (2, lines)."""
        ends = [[self.nodes.index(line[side]) for line in self.lines] for side in (0, 1)]
        return np.array(ends, dtype=np.int64)

    @property
    def sites(self) -> Ints:
        """The position of each plant's node."""
        return np.array([self.nodes.index(plant.node) for plant in self.plants], dtype=np.int64)

    def each_plant(self, name: str) -> Floats:
        """One attribute of all plants, as a column."""
        return np.array([getattr(plant, name) for plant in self.plants], float).reshape(-1, 1)


@dataclass(frozen=True)
class Store:
    """A storage technology. Its maximum sizes hold at each node, as in (3.16) and (3.17)."""

    per_kwh_year: float
    per_kw_year: float
    om_per_kwh: float
    round_trip: float
    max_mwh: float = 20_000
    max_mw: float = 5_000

    def __post_init__(self) -> None:
        for field in fields(self):
            check_number(field.name, getattr(self, field.name), at_least=0)
        check_number("round_trip", self.round_trip, above=0, at_most=1)


@dataclass(frozen=True)
class GridRules:
    """Prices, and the form of the programme. The defaults are the physically sound form.

    `dump_per_mwh` prices the dump load. None leaves it out of the balance, as (3.7) is printed.
    `beyond_wind_per_mwh` is added for whatever a node dumps beyond its own wind. A forbidding price
    there lets wind be curtailed, but not a plant's output be thrown away.

    `commitment` is one of:
    - "strict": a unit is idle for exactly its lead time after a start, and at no other time;
    - "printed": (3.4) as printed, which lets a unit that is on idle at any time, free of charge;
    - "held on": no unit may ever stop or idle.

    With `cyclic`, a store ends each period of a sizing as it began; otherwise it starts empty.

    No store charges and discharges in the same hour. The printed programme has no such ban, and
    where dumping has a price it loses a surplus that way; `burning=True` lifts the ban.
    """

    stores: Mapping[str, Store]
    unserved_per_mwh: float = 10_000
    line_per_kw_mile_year: float = 1.0
    dump_per_mwh: float | None = 0.0
    commitment: str = "strict"
    cyclic: bool = True
    max_sites: int | None = None
    burning: bool = False
    beyond_wind_per_mwh: float = 0.0

    def __post_init__(self) -> None:
        stores = self.stores.values() if isinstance(self.stores, Mapping) else [None]
        if not all(isinstance(store, Store) for store in stores):
            raise InputError(f"stores must map names to a Store each, not {self.stores!r}")
        check_number("unserved_per_mwh", self.unserved_per_mwh, above=0)
        check_number("line_per_kw_mile_year", self.line_per_kw_mile_year, at_least=0)
        check_number("beyond_wind_per_mwh", self.beyond_wind_per_mwh, at_least=0)
        if self.beyond_wind_per_mwh and self.dump_per_mwh is None:
            raise InputError("beyond_wind_per_mwh needs a dump load, but dump_per_mwh is None")
        for name in ("dump_per_mwh", "max_sites"):
            if getattr(self, name) is not None:
                check_number(name, getattr(self, name), at_least=0)
        for name in ("cyclic", "burning"):
            if not isinstance(getattr(self, name), int | np.bool_):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}")
        if not isinstance(self.commitment, str) or self.commitment not in COMMITMENTS:
            raise InputError(f"commitment must be one of {COMMITMENTS}, not {self.commitment!r}")

    def each_store(self, name: str) -> Floats:
        """One attribute of all technologies, as a column."""
        values = [getattr(store, name) for store in self.stores.values()]
        return np.array(values, float).reshape(-1, 1)

    @property
    def dumps_freely(self) -> bool:
        """Whether any surplus can be lost for nothing."""
        return self.dump_per_mwh == 0 and not self.beyond_wind_per_mwh

    @property
    def ban_binds(self) -> bool:
        """Whether burning is banned although it could pay. A free dump load never loses to it."""
        return bool(self.stores) and not self.burning and not self.dumps_freely

    @property
    def efficiency(self) -> Floats:
        """Each way, as (stores, 1, 1)."""
        return self.each_store("round_trip")[..., None] ** 0.5


def _by_store_and_node(name: str, sizes: Any, stores: Sequence, nodes: Sequence) -> Floats:
    """Sizes as (stores, nodes). A frame may have its labels either way round."""
    if isinstance(sizes, list | tuple) and any(isinstance(row, pd.Series) for row in sizes):
        rows = [in_order(name, row, nodes, "node") for row in sizes]
        labels = pd.Index([getattr(row, "name", None) for row in sizes])
        sizes = (
            [rows[n] for n in order(name, labels, stores, "store")]
            if names_all(labels, stores)
            else rows
        )
    if not isinstance(sizes, pd.DataFrame):
        return finite_array(name, sizes, (1, 2))
    if names_all(sizes.index, nodes) or names_all(sizes.columns, stores):
        sizes = sizes.T
    places = order(name, sizes.index, stores, "store"), order(name, sizes.columns, nodes, "node")
    return finite_array(name, sizes, 2)[np.ix_(*places)]


def _by_line(sizes: Any, ends: Sequence[tuple[str, str]]) -> Floats:
    """Each line's capacity. Labels are the line's two nodes, or its position."""
    sizes = as_series(sizes)
    if isinstance(sizes, pd.Series) and are_pairs(sizes.index):
        return finite_array("line_mw", sizes)[order_of_ends("line_mw", sizes.index, ends, "line")]
    return in_order("line_mw", sizes, range(len(ends)), "line")


@dataclass(frozen=True, eq=False, repr=False)
class GridDesign:
    """Energy and power as (stores, nodes), measured inside the store, and each line's capacity.

    A design that names its `stores`, `nodes` and `lines`, as that of `size_grid` does, follows any
    order of them and is refused for others. So does one made of labelled frames and Series.
    """

    energy_mwh: Floats
    power_mw: Floats
    line_mw: Floats
    stores: tuple[str, ...] | None = None
    nodes: tuple[str, ...] | None = None
    lines: tuple[tuple[str, str], ...] | None = None

    @classmethod
    def from_sizes(cls, sizes: Floats, grid: Grid) -> Self:
        """The design whose `sizes` these are."""
        sizes = in_order("sizes", sizes, range(np.size(sizes)), "position")
        split = len(sizes) - len(grid.lines)
        if split < 0 or split % (2 * len(grid.nodes)):
            raise InputError(f"{len(sizes)} sizes do not fit this grid's nodes and lines")
        energy, power = sizes[:split].reshape(2, -1, len(grid.nodes))
        return cls(energy, power, sizes[split:])

    @classmethod
    def prices(cls, grid: Grid, rules: GridRules) -> Self:
        """The yearly price of one unit of each capacity."""
        everywhere = np.full(len(grid.nodes), 1000.0)
        return cls(
            rules.each_store("per_kwh_year") * everywhere,
            rules.each_store("per_kw_year") * everywhere,
            1000.0 * rules.line_per_kw_mile_year * np.array([line.miles for line in grid.lines]),
        ).laid_on(grid, rules)

    @property
    def sizes(self) -> Floats:
        """All capacities in one row."""
        return np.concatenate([np.ravel(self.energy_mwh), np.ravel(self.power_mw), self.line_mw])

    def ordered_as(self, other: "GridDesign") -> Self:
        """The design in the order of the labels of `other`, if that has any."""
        if other.stores is None or other.nodes is None or other.lines is None:
            return self
        return self._arranged(other.stores, other.nodes, other.lines)

    def checked(self, grid: Grid, rules: GridRules) -> Self:
        """As `laid_on`, with no size below zero."""
        design = self.laid_on(grid, rules)
        for name in ("energy_mwh", "power_mw", "line_mw"):
            if ((sizes := getattr(design, name)) < 0).any():
                raise InputError(f"the design's {name} must be {sizes.shape} sizes of 0 or more")
        return design

    def laid_on(self, grid: Grid, rules: GridRules) -> Self:
        """The design in the order of the rules' stores and the grid's nodes and lines."""
        check_type("grid", grid, Grid)
        check_type("rules", rules, GridRules)
        ends = tuple((line.from_node, line.to_node) for line in grid.lines)
        return self._arranged(tuple(rules.stores), grid.nodes, ends)

    def _arranged(
        self, stores: tuple[str, ...], nodes: tuple[str, ...], lines: tuple[tuple[str, str], ...]
    ) -> Self:
        """The design as arrays in the order of these labels, which it then carries."""
        own_stores, own_nodes = self.stores or stores, self.nodes or nodes
        own_lines = self.lines or lines
        sites = np.ix_(
            order("the design", pd.Index(own_stores, dtype=object), stores, "store"),
            order("the design", pd.Index(own_nodes, dtype=object), nodes, "node"),
        )
        corridors = order_of_ends("the design", own_lines, lines, "line")
        arrays = {
            name: _by_store_and_node(name, getattr(self, name), own_stores, own_nodes)
            for name in ("energy_mwh", "power_mw")
        }
        arrays["line_mw"] = _by_line(self.line_mw, own_lines)
        for name, array in arrays.items():
            shape = (len(lines),) if name == "line_mw" else (len(stores), len(nodes))
            if array.shape != shape:
                raise InputError(f"the design's {name} must be {shape} sizes of 0 or more")
        energy, power, capacity = arrays.values()
        return type(self)(energy[sites], power[sites], capacity[corridors], stores, nodes, lines)

    def investment(self, grid: Grid, rules: GridRules) -> dict[str, float]:
        """The yearly cost of the stores and of the lines."""
        sizes = self.laid_on(grid, rules).sizes
        costs = self.from_sizes(self.prices(grid, rules).sizes * sizes, grid)
        storage = costs.energy_mwh.sum() + costs.power_mw.sum()
        return {"storage": float(storage), "lines": float(costs.line_mw.sum())}

    def table(self, grid: Grid, rules: GridRules) -> pd.DataFrame:
        """The stores, with a row for each node."""
        design = self.laid_on(grid, rules)
        columns = {
            f"{name}_{unit}": sizes[i]
            for i, name in enumerate(rules.stores)
            for unit, sizes in (("mwh", design.energy_mwh), ("mw", design.power_mw))
        }
        return pd.DataFrame(columns, pd.Index(grid.nodes, name="node"))

    def __repr__(self) -> str:
        energy, power, lines = map(
            np.asarray, (self.energy_mwh, self.power_mw, as_series(self.line_mw))
        )
        return (
            f"{energy.sum():,.0f} MWh and {power.sum():,.0f} MW of storage at "
            f"{np.count_nonzero(energy)} sites, {lines.sum():,.0f} MW in "
            f"{np.count_nonzero(lines)} lines"
        )


class Period(NamedTuple):
    """Consecutive steps of wind and load, each as (nodes, steps). A step passes for an hour."""

    wind_mw: Floats
    load_mw: Floats

    @classmethod
    def checked(cls, grid: Grid, wind_mw: Any, load_mw: Any) -> Self:
        """Hourly series in the order of the grid's nodes."""
        period, step_hours = cls.timed(grid, wind_mw, load_mw)
        if step_hours != 1:
            raise InputError(
                f"wind_mw and load_mw must be hourly here, not in steps of {step_hours:g} hours. "
                "Convert them with .resample('h').mean()."
            )
        return period

    @classmethod
    def timed(
        cls, grid: Grid, wind_mw: Any, load_mw: Any, step_hours: float | None = None
    ) -> tuple[Self, float]:
        """The series in the order of the grid's nodes, and their step in hours."""
        check_type("grid", grid, Grid)
        tables = [
            with_rows(timed_table(name, values, step_hours, grid.nodes), grid.nodes, "node")
            for name, values in zip(cls._fields, (wind_mw, load_mw), strict=True)
        ]
        for table in tables:
            starts = [start for start in table.starts if start is not None]
            for start in starts[1:]:
                check_same_start(f"one node's {table.name}", starts[0], "another's", start)
        step = common_step(*tables, step_hours=step_hours)
        period = cls(*(np.atleast_2d(table.values) for table in tables))
        for name, array in zip(cls._fields, period, strict=True):
            if array.shape != (len(grid.nodes), period.hours) or not period.hours:
                raise InputError(
                    f"wind_mw has shape {period.wind_mw.shape} and load_mw {period.load_mw.shape}; "
                    f"both must be ({len(grid.nodes)} nodes, hours)"
                )
            if array.min() < 0:
                node, hour = np.argwhere(array < 0)[0]
                raise InputError(
                    f"{name} is negative at {grid.nodes[node]} in hour {hour * step:g}"
                )
        return period, step

    @property
    def hours(self) -> int:
        return self.load_mw.shape[1]

    def part(self, hours: Any) -> "Period":
        return Period(self.wind_mw[:, hours], self.load_mw[:, hours])
