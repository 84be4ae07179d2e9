"""A radial distribution feeder."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, Ints, check_number, finite_array
from storagelab.core.errors import InputError
from storagelab.core.labels import (
    are_pairs,
    as_series,
    in_order,
    is_default,
    names_all,
    order,
    order_of_ends,
)
from storagelab.core.notices import abbreviate

HIGHEST_KV = 1200  # of any line in the world
# From this voltage up, a load as small as a low-voltage feeder's means that volts were given.
TRANSMISSION_KV, LOW_VOLTAGE_KW = 200, 5000


def _by_bus(name: str, loads: Any, buses: Any) -> Floats:
    """Loads in the order of `buses`: by bus number, or by the rows of a table with `buses`."""
    if not (isinstance(loads, pd.Series) and isinstance(buses, pd.Series)):
        return in_order(name, loads, finite_array("buses", buses), "bus")
    labels, rows = loads.index, buses.index
    if labels.equals(rows) and labels.names == rows.names:
        return finite_array(name, loads)
    by_row = labels.names == rows.names and (is_default(labels) or names_all(labels, rows))
    if not by_row:
        return in_order(name, loads, buses, "bus")
    if names_all(labels, buses) and buses.tolist() != rows.tolist():
        raise InputError(
            f"the labels of {name} may be bus numbers or the rows of `buses`. For bus numbers, "
            "use .rename_axis('bus'); for rows, put both in one order."
        )
    return in_order(name, loads, rows, "row of buses")


@dataclass(frozen=True, eq=False, repr=False)
class Feeder:
    """A balanced radial feeder: one path leads from the substation to each bus.

    The branches are the closed ones, in any order and direction. Series are matched by label:
    loads by bus number, impedances by (from_bus, to_bus), and the columns of one table by their
    rows. `read_feeder` makes a feeder from files.

    Parameters
    ----------
    buses : array of int
        The bus numbers.
    p_kw, q_kvar : array
        The three-phase loads in kW and kvar, in the order of `buses`.
    from_bus, to_bus : array of int
        The two ends of each branch.
    r_ohm, x_ohm : array
        Each branch's resistance and reactance per phase, in Ω.
    base_kv : float
        The line-to-line voltage, in kV.
    slack_bus : int, optional
        The substation. By default the first bus.
    name : str, default "feeder"
        What messages call it.
    rating_kva : array, optional
        The apparent power that each branch may carry, in kVA; infinite for one that is unrated.
    g_siemens, b_siemens : array, optional
        Each branch's conductance and susceptance to earth per phase, in S. Half lies at each end.
        A cable's susceptance is positive, and a transformer's negative.
    shunt_kw, shunt_kvar : array, optional
        What a constant admittance at each bus draws at `base_kv`, in kW and kvar. A capacitor's
        kvar are negative.

    Attributes
    ----------
    order : array of int
        Positions in `buses`, from the substation outwards.
    parent, branch : array of int
        For each position, the one upstream and the branch between them; -1 at the substation.

    Raises
    ------
    InputError
        If the branches form a loop or leave a bus unfed, the lengths differ, a resistance is
        negative, or `base_kv` is in volts.

    References
    ----------
    Baran and Wu (1989), "Network reconfiguration in distribution systems for loss reduction and
    load balancing", IEEE Transactions on Power Delivery 4(2), for the 33-bus feeder.

    Examples
    --------
    >>> line = Feeder([1, 2, 3], [0, 100, 100], [0, 50, 50], [1, 2], [2, 3], [1, 1], [2, 2], 10)
    >>> line.parent.tolist(), line.path_ohm.imag.tolist()
    ([-1, 0, 1], [0.0, 2.0, 4.0])
    """

    buses: Ints
    p_kw: Floats
    q_kvar: Floats
    from_bus: Ints
    to_bus: Ints
    r_ohm: Floats
    x_ohm: Floats
    base_kv: float
    slack_bus: int | None = None
    name: str = "feeder"
    rating_kva: Floats | None = None
    g_siemens: Floats | None = None
    b_siemens: Floats | None = None
    shunt_kw: Floats | None = None
    shunt_kvar: Floats | None = None
    order: Ints = field(init=False)
    parent: Ints = field(init=False)
    branch: Ints = field(init=False)
    _positions: dict[int, int] = field(init=False)
    _branch_rows: tuple[Any, ...] | None = field(init=False)  # the labels that `from_bus` came with

    def __post_init__(self) -> None:
        check_number("base_kv", self.base_kv, above=0)
        self._follow_labels()
        for names in (("buses", *self._of_buses), ("from_bus", "to_bus", *self._of_branches)):
            for name in names:
                self._keep(name, finite_array(name, getattr(self, name)).copy())
                if len(getattr(self, name)) != len(getattr(self, names[0])):
                    raise InputError(f"{name} and {names[0]} must have the same length")
        small = np.abs(self.p_kw).sum() < LOW_VOLTAGE_KW
        if self.base_kv > HIGHEST_KV or (self.base_kv >= TRANSMISSION_KV and small):
            raise InputError(
                f"base_kv is {self.base_kv:g}, which for this feeder must be volts. In kV that "
                f"is {self.base_kv / 1000:g}."
            )
        for name in ("buses", "from_bus", "to_bus"):
            if np.any(getattr(self, name) % 1):
                raise InputError(f"{name} must hold whole bus numbers")
            self._keep(name, getattr(self, name).astype(np.int64))
        numbers, counts = np.unique(self.buses, return_counts=True)
        if len(numbers) < 2:
            raise InputError(f"{self.name} must have at least two buses")
        if counts.max() > 1:
            raise InputError(
                f"{self.name} lists bus {abbreviate(numbers[counts > 1])} more than once"
            )
        if self.r_ohm.min(initial=0) < 0:
            raise InputError(f"branch {self._ends(self.r_ohm.argmin())} has a negative resistance")
        object.__setattr__(self, "_positions", {int(b): i for i, b in enumerate(self.buses)})
        if self.slack_bus is None:
            object.__setattr__(self, "slack_bus", int(self.buses[0]))
        self._find_tree()
        if self.rating_kva is not None:
            self._keep("rating_kva", self._ratings(as_series(self.rating_kva)))

    def _given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]

    @property
    def _of_buses(self) -> list[str]:
        return ["p_kw", "q_kvar", *self._given("shunt_kw", "shunt_kvar")]

    @property
    def _of_branches(self) -> list[str]:
        return ["r_ohm", "x_ohm", *self._given("g_siemens", "b_siemens")]

    def _ratings(self, given: Any) -> Floats:
        """`given` in the order of the branches. Unlike other numbers, a rating may be infinite."""
        unrated = np.finfo(float).max
        if isinstance(given, pd.Series):
            given = given.replace(np.inf, unrated)
        elif np.ndim(given) == 1:
            given = [unrated if rating == np.inf else rating for rating in given]
        ratings = self.by_branch("rating_kva", given)
        if len(ratings) != len(self.from_bus):
            raise InputError("rating_kva and from_bus must have the same length")
        if ratings.min() <= 0:
            raise InputError(
                f"branch {self._ends(ratings.argmin())} has a rating of {ratings.min():g} kVA. A "
                "rating is above zero, or infinite for a branch that has none."
            )
        return np.where(ratings == unrated, np.inf, ratings)

    def _follow_labels(self) -> None:
        """Replace labelled columns by arrays in the order of `buses` and of `from_bus`."""
        buses, starts = as_series(self.buses), as_series(self.from_bus)
        ends = as_series(self.to_bus)
        rows = next((tuple(x.index) for x in (starts, ends) if isinstance(x, pd.Series)), None)
        ends = in_order("to_bus", ends, rows, "row of from_bus")
        object.__setattr__(self, "_branch_rows", rows)
        object.__setattr__(self, "buses", finite_array("buses", buses))
        object.__setattr__(self, "from_bus", finite_array("from_bus", starts))
        object.__setattr__(self, "to_bus", ends)
        for name in self._of_buses:
            object.__setattr__(self, name, _by_bus(name, as_series(getattr(self, name)), buses))
        for name in self._of_branches:
            object.__setattr__(self, name, self.by_branch(name, getattr(self, name)))

    def by_branch(self, name: str, values: Any) -> Floats:
        """`values` in the order of the branches. `name` is what an error calls them.

        Labels are pairs (from_bus, to_bus), or the rows of the table that the feeder was made from.
        """
        array = finite_array(name, values := as_series(values))
        if not isinstance(values, pd.Series):
            return array
        labels, rows = values.index, self._branch_rows
        if are_pairs(labels):
            ends = list(zip(self.from_bus, self.to_bus, strict=False))
            return array[order_of_ends(name, labels, ends, "branch")]
        if rows is not None:
            return array[order(name, labels, rows, "branch")]
        # Rising numbers count the branches, unless they may as well be the buses that these feed.
        counted = labels.dtype.kind in "iu" and labels.is_monotonic_increasing and labels.is_unique
        if np.array_equal(labels, self.to_bus) or (counted and not names_all(labels, self.to_bus)):
            return array
        raise InputError(
            f"{name} has the labels {abbreviate(labels)}, which do not tell the branches. Label "
            "it by (from_bus, to_bus), or pass .to_numpy() in the order of the branches."
        )

    def _keep(self, name: str, array: np.ndarray) -> None:
        array.flags.writeable = False
        object.__setattr__(self, name, array)

    def _ends(self, branch: Any) -> str:
        return f"{self.from_bus[branch]}–{self.to_bus[branch]}"

    def _find_tree(self) -> None:
        links: list[list[tuple[int, int]]] = [[] for _ in self.buses]
        for number, ends in enumerate(zip(self.from_bus, self.to_bus, strict=True)):
            a, b = (self.position(end, f"branch {self._ends(number)}") for end in ends)
            links[a].append((b, number))
            links[b].append((a, number))
        order = [self.position(self.slack_bus, "slack_bus")]
        parent, branch = np.full((2, len(self.buses)), -1, dtype=np.int64)
        for bus in order:
            for other, number in links[bus]:
                if number == branch[bus]:
                    continue
                if other == order[0] or parent[other] >= 0:
                    raise InputError(
                        f"{self.name} is not radial: branch {self._ends(number)} closes a loop. "
                        "Open one branch of the loop."
                    )
                parent[other], branch[other] = bus, number
                order.append(other)
        if len(order) < len(self.buses):
            lost = abbreviate(np.delete(self.buses, order))
            raise InputError(f"in {self.name}, no closed branches lead to bus {lost}")
        self._keep("order", np.array(order, dtype=np.int64))
        self._keep("parent", parent)
        self._keep("branch", branch)

    def position(self, bus: Any, named_by: str = "the call") -> int:
        """Where bus number `bus` stands in `buses`."""
        # Before NumPy 2.2, a span of one hour is the same key as 1.
        possible = isinstance(bus, Hashable) and not isinstance(bus, np.timedelta64)
        if not possible or bus not in self._positions:
            raise InputError(f"{named_by} names bus {bus}, which {self.name} does not have")
        return self._positions[bus]

    @property
    def path_ohm(self) -> np.ndarray:
        """The complex impedance from the substation to each bus."""
        total, own = np.zeros(len(self.buses), complex), self.r_ohm + 1j * self.x_ohm
        for bus in self.order[1:]:
            total[bus] = total[self.parent[bus]] + own[self.branch[bus]]
        return total

    @property
    def far_ends(self) -> Ints:
        """Bus numbers: the ends of lines, then the others, each by falling path impedance."""
        inner = np.isin(np.arange(len(self.buses)), self.parent)
        return self.buses[np.lexsort((-np.abs(self.path_ohm), inner))]

    @cached_property
    def depth_first(self) -> Ints:
        """The positions of `order`, but with each bus followed by all that it feeds."""
        fed: list[list[int]] = [[] for _ in self.buses]
        for bus in self.order[1:].tolist():
            fed[self.parent[bus]].append(bus)
        walked, waiting = [], [int(self.order[0])]
        while waiting:
            walked.append(waiting.pop())
            waiting += fed[walked[-1]]
        return np.array(walked, dtype=np.int64)

    def __repr__(self) -> str:
        return (
            f"Feeder({self.name}: {len(self.buses)} buses at {self.base_kv:g} kV, "
            f"load {self.p_kw.sum():,.1f} kW and {self.q_kvar.sum():,.1f} kvar)"
        )
