"""The stores and lines that a grid builds, matched to its nodes by label."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_type, finite_array
from storagelab.core.errors import InputError
from storagelab.core.labels import are_pairs, as_series, in_order, names_all, order, order_of_ends
from storagelab.studies.grid.network import Grid
from storagelab.studies.grid.rules import GridRules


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
    r"""The stores and lines that a grid builds.

    .. math:: \text{investment} = \sum_{i,b} (C^e_i E_{ib} + C^p_i P_{ib})
              + \sum_k C^{tr}_k X^{max}_k

    A design that names its `stores`, `nodes` and `lines`, as that of `size_grid` does, follows any
    order of them and is refused for others. So does one made of labelled frames and Series.

    Parameters
    ----------
    energy_mwh, power_mw : array of (stores, nodes), or DataFrame
        :math:`E_{ib}` in MWh and :math:`P_{ib}` in MW, both measured inside the store.
    line_mw : array or Series
        :math:`X^{max}_k`: each line's capacity, in MW.
    stores, nodes : tuple of str, optional
        The names of the rows and of the columns.
    lines : tuple of (str, str), optional
        Each line's two nodes.

    Raises
    ------
    InputError
        When it is laid on a grid or rules that its shapes or labels do not fit.

    References
    ----------
    Sevgen (2021), equation (3.1).

    Examples
    --------
    >>> from storagelab import Store
    >>> grid = Grid(["port", "town"], [("port", "town", 40)], [])
    >>> rules = GridRules({"hydro": Store(3, 50, 0, 0.85)})
    >>> GridDesign([[0, 100]], [[0, 10]], [50]).investment(grid, rules)
    {'storage': 800000.0, 'lines': 2000000.0}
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
