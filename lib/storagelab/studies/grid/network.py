"""A grid's nodes, corridors and plants. Units are MW, hours and miles."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, Ints, check_number, check_type
from storagelab.core.errors import InputError


@dataclass(frozen=True)
class Unit:
    r"""A plant under unit commitment: it takes time to start, and then runs between two limits.

    .. math:: G^{min} (x_t - v_t) \le G_t \le G^{max} (x_t - v_t), \quad |G_t - G_{t-1}| \le r

    :math:`x_t` is 1 while it is on, and :math:`v_t` while it waits out the lead time of a start.

    Parameters
    ----------
    node : str
        Where it stands.
    max_mw : float
        :math:`G^{max}`, in MW.
    om_per_mwh : float
        The cost of each MWh that it makes, fuel included.
    min_mw : float, default 0
        :math:`G^{min}`, in MW.
    ramp_mw : float, optional
        :math:`r`: the most that its output changes in an hour, in MW, also to start and stop.
    start_cost : float, default 0
        The cost of one start.
    lead_hours : int, default 0
        How long it gives nothing after a start, in whole hours.
    no_load_per_hour : float, default 0
        The cost of each hour that it is on.

    Raises
    ------
    InputError
        If a number is negative, or `min_mw` exceeds `max_mw` or `ramp_mw`.

    References
    ----------
    Sevgen (2021), equations (3.2)–(3.6).

    Examples
    --------
    >>> coal = Unit("port", max_mw=200, om_per_mwh=20, min_mw=60, start_cost=20_000, lead_hours=2)
    >>> coal.ramp, coal.flexible
    (200, False)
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
    r"""A corridor in which a line may be built, to carry any flow up to its size without loss.

    .. math:: -X^{max} \le X_t \le X^{max}

    Parameters
    ----------
    from_node, to_node : str
        Its ends. A flow is positive from the first to the second.
    miles : float
        Its length, in miles, which sets its price.

    References
    ----------
    Sevgen (2021), equations (3.8)–(3.11).

    Examples
    --------
    >>> Grid(["port", "town"], [("port", "town", 40)], []).lines
    (Line(from_node='port', to_node='town', miles=40),)
    """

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
    """Named nodes, the lines that may join them, and the plants that stand there.

    Parameters
    ----------
    nodes : sequence of str
        Their order is that of all arrays.
    lines : sequence of Line, or DataFrame
        Triples will do. A table needs the columns `from_node`, `to_node` and `miles`.
    plants : sequence of Unit

    Raises
    ------
    InputError
        If a node is listed twice, a line or plant names an unknown node, or a line has one node at
        both ends.

    References
    ----------
    Sevgen (2021), section 3.2.

    Examples
    --------
    >>> grid = Grid(["port", "town"], [Line("port", "town", 40)], [Unit("town", 200, 20)])
    >>> grid.sites.tolist()  # the position of each plant's node
    [1]
    """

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
