"""Rows of one or more files as a regular series, with a list of all that stood in the way."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from storagelab.checks import Floats
from storagelab.errors import InputError
from storagelab.inputs.cells import MAX_ROWS, option, quoted
from storagelab.inputs.numerals import NO_VALUE
from storagelab.inputs.timeline import Timeline, usual_step, zone_hint

TIME_UNIT = pd.date_range("2000-01-01", periods=1).unit  # the default differs between versions
MOST_LISTED = 200  # cases of one kind of fault
OTHER_STEP = 12  # this many equal steps of another length are a change of step, not gaps


@dataclass(frozen=True, eq=False, repr=False)
class Part:
    """One file's rows: when each step starts, the value in `column`, and if it stood for none."""

    timeline: Timeline
    column: int
    starts: Floats
    values: Floats
    flagged: np.ndarray


@dataclass(frozen=True)
class Fault:
    """One kind of problem: how often it occurs, its first cases, and what `repair` does to it."""

    kind: str
    count: int
    cases: list[str]
    repair: str
    hint: str = ""

    def __str__(self) -> str:
        more = f" There are {self.count - 1:,} more like it." * (self.count > 1)
        return (
            f"{self.cases[0]}.{more}{self.hint} Correct the file, or {option('repair', True)} to "
            f"have it {self.repair}."
        )


def duration(seconds: float) -> str:
    """A length of time in its largest whole unit."""
    units = (("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1))
    name, size = next(unit for unit in units if not int(seconds) % unit[1])
    return f"{int(seconds) // size:,} {name}{'s' * (int(seconds) != size)}"


@dataclass(eq=False, repr=False)
class Regulariser:
    """Puts `parts` on one grid. `faults` then lists what that took; what it cannot mend it raises.

    Rows are known by their position in all parts laid end to end.
    """

    parts: Sequence[Part]
    name: str
    zone: dt.tzinfo | None
    max_gap_hours: float
    faults: list[Fault] = field(default_factory=list)
    copies: int = 0  # rows that repeat another's time and value

    def __post_init__(self) -> None:
        self.starts = np.concatenate([part.starts for part in self.parts])
        self.values = np.concatenate([part.values for part in self.parts])
        self._firsts = np.cumsum([0] + [len(part.starts) for part in self.parts])

    def _find(self, row: int) -> tuple[Part, int]:
        number = int(np.searchsorted(self._firsts, row, side="right")) - 1
        return self.parts[number], int(row - self._firsts[number])

    def _at(self, row: int) -> str:
        part, row = self._find(row)
        return part.timeline.table.at(row)

    def _cell(self, row: int) -> str:
        part, row = self._find(row)
        return part.timeline.table.columns[part.column][row]

    def _shown(self, row: int) -> float:
        part, row = self._find(row)
        return part.timeline.dates[row] + part.timeline.clock[row]

    def _time(self, seconds: float) -> str:
        time = pd.Timestamp(int(seconds), unit="s", tz=self.zone)
        return f"{time:%Y-%m-%d %H:%M:%S}".removesuffix(":00")

    def _note(
        self, kind: str, repair: str, rows: Any, case: Callable[[int], str], timing: bool = False
    ) -> None:
        """Keep a fault. `case` describes its n-th row; one of `timing` may be a clock change."""
        if len(rows):
            cases = [f"{self._at(row)}: {case(n)}" for n, row in enumerate(rows[:MOST_LISTED])]
            timelines = [part.timeline for part in self.parts]
            hint = zone_hint(timelines, self.zone, self._shown(rows[0])) if timing else ""
            self.faults.append(Fault(kind, len(rows), cases, repair, hint))

    def _dated_rows(self) -> np.ndarray:
        """The rows that have a place in time, in its order."""
        lost = [part.timeline.unreadable for part in self.parts]
        cases = [
            f"{table.at(row)}: {quoted(' | '.join(filter(None, table.row(row))))} has no valid time"
            for table in lost
            for row in range(min(len(table), MOST_LISTED))
        ]
        if cases:
            self.faults.append(Fault("unreadable stamp", sum(map(len, lost)), cases, "left out"))
        skipped = np.flatnonzero(np.isnan(self.starts) & ~np.isnan(self.values))
        case = f"there is a value at a time that the clocks of {self.zone} skip"
        self._note("skipped time", "left out", skipped, lambda _: case, timing=True)
        rows = np.flatnonzero(~np.isnan(self.starts))
        return rows[np.argsort(self.starts[rows], kind="stable")]

    def _on_grid(self, rows: np.ndarray) -> tuple[np.ndarray, int]:
        """The rows that lie on the usual step's grid, and that step."""
        time = self.starts[rows]
        if not (step := usual_step(time)):
            raise InputError(
                f"{self._at(0)}: a series needs at least two different times. If a column numbers "
                f"the day's periods, {option('time_column', ['date', 'period'])}."
            )
        if step >= 240 and len(np.unique(time % step)) > 1:  # a logger's few seconds early or late
            minutes = 60 * np.round(time / 60)
            late = rows[minutes != time]
            self._note(
                "stamp off the minute", "rounded", late, lambda _: "its time has odd seconds"
            )
            self.starts[rows] = time = minutes
            step = usual_step(time) or step
        distinct = np.append(True, np.diff(time) > 0)
        steps = np.diff(time[distinct])
        runs = np.flatnonzero(np.append(True, np.diff(steps) != 0))
        other = runs[(np.diff(runs, append=len(steps)) >= OTHER_STEP) & (steps[runs] != step)]
        if len(other):
            raise InputError(
                f"{self._at(rows[distinct][other[0]])}: from here the step is "
                f"{duration(steps[other[0]])}, but elsewhere {duration(step)}. Keep one step in "
                "a series."
            )
        phases, counts = np.unique(time % step, return_counts=True)
        fits = time % step == phases[counts.argmax()]
        off, every = rows[~fits], duration(step)
        self._note(
            "stray stamp",
            "left out",
            off,
            lambda n: f"{self._time(self.starts[off[n]])} is off the step of {every}",
        )
        return rows[fits], step

    def _merged(self, rows: np.ndarray) -> tuple[np.ndarray, Floats]:
        """For each time that has a number: its first row, and its mean value."""
        rows = rows[~np.isnan(self.values[rows])]
        if len(rows) < 2:
            raise InputError(f"{self._at(0)}: {quoted(self.name)} has fewer than two numbers")
        values, new = self.values[rows], np.append(True, np.diff(self.starts[rows]) > 0)
        group = np.cumsum(new) - 1
        differs = values != values[new][group]
        self.copies = int(np.sum(~new & ~differs))
        second, first = rows[differs], rows[new][group[differs]]
        self._note(
            "conflicting duplicate",
            "averaged",
            second,
            lambda n: (
                f"{self._time(self.starts[second[n]])} is a duplicate, with "
                f"{self.values[second[n]]:g} here and {self.values[first[n]]:g} in "
                f"{self._at(first[n])}"
            ),
            timing=True,
        )
        means = np.bincount(group, values) / np.bincount(group)
        return rows[new], np.where(np.bincount(group, differs), means, values[new])

    def _blank_cells(self, rows: np.ndarray, kept: np.ndarray) -> None:
        blank = rows[np.isnan(self.values[rows])]
        blank = blank[~np.isin(self.starts[blank], self.starts[kept])]
        is_text = np.array([not NO_VALUE.fullmatch(self._cell(row)) for row in blank], dtype=bool)
        is_text &= ~np.concatenate([part.flagged for part in self.parts])[blank]
        text, empty, name = blank[is_text], blank[~is_text], quoted(self.name)
        self._note(
            "text cell",
            "filled in",
            text,
            lambda n: f"{name} holds {quoted(self._cell(text[n]))}, which is not a number",
        )
        self._note(
            "missing value",
            "filled in",
            empty,
            lambda n: (
                f"{name} is missing ({quoted(self._cell(empty[n]))}), which leaves a gap at "
                f"{self._time(self.starts[empty[n]])}"
            ),
            timing=True,
        )

    def _gaps(self, rows: np.ndarray, kept: np.ndarray, step: int) -> None:
        hours = (np.diff(self.starts[kept]) - step) / 3600
        if len(long := np.flatnonzero(hours > self.max_gap_hours)):
            before, after = kept[long[0]], kept[long[0] + 1]
            raise InputError(
                f"{self._at(after)}: {quoted(self.name)} has a gap of "
                f"{duration(round(3600 * hours[long[0]]))} before this, from "
                f"{self._time(self.starts[before] + step)}, and repair fills at most "
                f"{self.max_gap_hours:g} hours. Supply the values, keep only one side of the gap, "
                f"or with repair {option('max_gap_hours', int(np.ceil(hours.max())))}."
            )
        missing = np.diff(self.starts[rows]) // step - 1
        gaps = np.flatnonzero(missing > 0)
        self._note(
            "gap",
            "filled in",
            rows[gaps + 1],
            lambda n: (
                f"a gap of {missing[gaps[n]]:,.0f} missing step(s) comes before this, from "
                f"{self._time(self.starts[rows[gaps[n]]] + step)}"
            ),
            timing=True,
        )

    def series(self) -> pd.Series:
        """Duplicates averaged and gaps filled on a straight line; long blank ends are cut off."""
        rows, step = self._on_grid(self._dated_rows())
        kept, values = self._merged(rows)
        time, known = self.starts[rows], self.starts[kept]
        longest = 3600 * self.max_gap_hours
        first = time[0] if known[0] - time[0] <= longest else known[0]
        last = time[-1] if time[-1] - known[-1] <= longest else known[-1]
        inside = (first <= time) & (time <= last)
        case = f"{quoted(self.name)} is missing at an end of the series"
        self._note("row in a blank end", "left out", rows[~inside], lambda _: case)
        self._blank_cells(rows[inside], kept)
        self._gaps(rows[inside], kept, step)
        if (count := int(last - first) // step + 1) > MAX_ROWS:
            raise InputError(
                f"{self._at(0)}: {count:,} steps of {duration(step)} are past the limit of "
                f"{MAX_ROWS:,}. Keep only the part that you need."
            )
        if count > len(values):
            values = np.interp(first + step * np.arange(count), known, values)
        start = pd.Timestamp(int(first), unit="s", tz="UTC" if self.zone else None)
        every = pd.Timedelta(seconds=step)
        index = pd.date_range(start, periods=count, freq=every, name="time", unit=TIME_UNIT)
        return pd.Series(
            values, index.tz_convert(self.zone) if self.zone else index, name=self.name
        )
