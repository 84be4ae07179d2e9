"""A grid's series of wind and load."""

from typing import Any, NamedTuple, Self

import numpy as np

from storagelab.core.checks import Floats, check_type
from storagelab.core.errors import InputError
from storagelab.core.steps import check_same_start, common_step, timed_table, with_rows
from storagelab.studies.grid.network import Grid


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
