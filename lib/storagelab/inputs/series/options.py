"""The options with which a series is read."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from storagelab.core.checks import check_number
from storagelab.core.errors import InputError
from storagelab.core.units import known_unit
from storagelab.inputs.series.timestamps import DAY, time_zone
from storagelab.inputs.tables.cells import option

Label: TypeAlias = str | int | float
Where: TypeAlias = Mapping[str | int, Label | Sequence[Label]]
Column: TypeAlias = str | int
Columns: TypeAlias = Column | Sequence[Column] | None
_SECONDS = {"s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60}
_SECONDS |= {"h": 3600, "hour": 3600, "d": DAY, "day": DAY}


def as_labels(wanted: Label | Sequence[Label]) -> list[Label]:
    """One label or several, as a list."""
    return list(wanted) if isinstance(wanted, list | tuple) else [wanted]  # type: ignore[list-item]


def as_columns(columns: Columns) -> list[Column]:
    """No column, one or several, as a list."""
    return [] if columns is None else [columns] if isinstance(columns, str | int) else [*columns]


def _seconds(step: object) -> int:
    seconds = step.total_seconds() if isinstance(step, dt.timedelta) else 0
    if found := re.fullmatch(r"(\d{1,6}(?:\.\d+)?)? ?([a-z]+?)s?", str(step).lower()):
        seconds = float(found[1] or 1) * _SECONDS.get(found[2], 0)
    if seconds < 1 or seconds % 1 or DAY % seconds:
        raise InputError(f"step must be a day or a part of one, such as '15min', not {step!r}")
    return int(seconds)


def _is_whole(value: object, low: float, high: float) -> bool:
    return isinstance(value, int | np.integer) and value is not True and low <= int(value) <= high


def _is_where(where: object) -> bool:
    return isinstance(where, Mapping) and all(
        isinstance(name, str | int)
        and as_labels(wanted)
        and all(isinstance(label, str | int | float | np.number) for label in as_labels(wanted))
        for name, wanted in where.items()
    )


@dataclass(frozen=True)
class ReadOptions:
    """How to read a series: the options of `read_series`."""

    tz: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    time_column: Columns = None
    stamps: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    missing: Sequence[float] | None = None
    max_gap_hours: float = 6
    where: Where | None = None
    block: int | None = None
    cumulative: bool = False
    step: str | dt.timedelta | None = None
    unit: str | None = None
    year: int | None = None

    def __post_init__(self) -> None:
        choices = {"dayfirst": (True, False), "decimal": (".", ","), "stamps": ("start", "end")}
        for name, allowed in {**choices, "cumulative": (True, False)}.items():
            if getattr(self, name) not in (None, *allowed):
                raise InputError(f"{name} must be one of {allowed}, not {getattr(self, name)!r}")
        check_number("max_gap_hours", self.max_gap_hours, at_least=0)
        for value in () if self.missing is None else np.ravel(np.array(self.missing, object)):
            check_number("each of missing", value)
        if self.where is not None and not _is_where(self.where):
            raise InputError(
                f"where must give columns their labels, as {{'Zone': 'North'}}, not {self.where!r}"
            )
        if self.block is not None and not _is_whole(self.block, 1, np.inf):
            raise InputError(f"block counts a file's tables from 1, so it is not {self.block!r}")
        if self.year is not None and not _is_whole(self.year, 1950, 2200):
            raise InputError(f"year must be a whole number from 1950 to 2200, not {self.year!r}")
        if self.unit is not None:
            known_unit(str(self.unit))
        if self.step_seconds and not self.cumulative:
            raise InputError(
                "step is for a meter's running total. If the column is one, also "
                f"{option('cumulative', True)}; otherwise leave step out."
            )

    @property
    def zone(self) -> dt.tzinfo | None:
        """The zone that `tz` names."""
        return None if self.tz is None else time_zone(self.tz)

    @property
    def step_seconds(self) -> int | None:
        """The length of `step`."""
        return None if self.step is None else _seconds(self.step)
