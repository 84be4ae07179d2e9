"""Rows on a regular index. Each gap, duplicate or stray stamp is noted as a fault, and mended."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.inputs.series.faults import (
    ASK_FOR_ZONE,
    Fault,
    find_clock_change,
    format_duration,
    is_running_total,
)
from storagelab.inputs.series.timeline import MIN_STEADY_STEPS, usual_step
from storagelab.inputs.series.timestamps import DAY, local_times
from storagelab.inputs.series.values import FileSeries
from storagelab.inputs.tables.cells import MAX_ROWS, option, quoted
from storagelab.inputs.tables.numerals import NO_VALUE

TIME_UNIT = pd.date_range("2000-01-01", periods=1).unit  # the default differs between versions
MOST_LISTED = 200  # cases of one kind of fault
FEW = 12  # rows or steps; and a repair of more than that is not advised beyond this share:
MOST_REPAIRED = 0.1
_SUPPLY = "Supply the values, or write 0 where none means zero."


@dataclass(eq=False, repr=False)
class SeriesChecker:
    """Puts `parts` on one grid. `faults` then lists what that took; what it cannot mend it raises.

    Rows are known by their position in all parts laid end to end.
    """

    ONE_STEP = "Keep one step in a series."

    parts: Sequence[FileSeries]
    unit: str | None
    max_gap_hours: float
    faults: list[Fault] = field(default_factory=list)
    copies: int = 0  # rows that repeat another's time and value
    local: bool = False  # `starts` are on the zone's clock, and not in UTC

    def __post_init__(self) -> None:
        self.name, self.zone = self.parts[0].name, self._one_zone()
        self.starts, self.shown, self.values, self._flagged = (
            np.concatenate([getattr(part, key) for part in self.parts])
            for key in ("starts", "shown", "values", "flagged")
        )
        self._firsts = np.cumsum([0] + [len(part.starts) for part in self.parts])
        self._keep_days_whole()

    def _one_zone(self) -> dt.tzinfo | None:
        """That of `tz`, or else the files' own lowest offset from UTC."""
        zone = next((part.zone for part in self.parts if part.zone), None)
        offsets = [part.offset for part in self.parts if part.offset is not None]
        if zone is not None or not offsets:
            return zone
        if bare := [part for part in self.parts if part.offset is None]:
            raise InputError(
                f"{bare[0].cells.where} has no offsets from UTC, but another file has. To place "
                f"it, {ASK_FOR_ZONE}."
            )
        return dt.timezone(dt.timedelta(seconds=min(offsets)))

    def _keep_days_whole(self) -> None:
        """Values at one time of each day go by the calendar, if a clock change lies between."""
        if np.ptp(self.starts % DAY) == 0 or len(np.unique(self.starts[:1000] % DAY)) > 3:
            return
        given = self.parts[0].zone
        stated = self.parts[0].offset is not None
        shown = local_times(self.starts, given) if given and stated else self.shown
        if np.ptp(shown % DAY) == 0 and np.ptp(shown):
            self.starts, self.zone, self.local = shown.copy(), given, True

    def _find(self, row: int) -> tuple[FileSeries, int]:
        number = int(np.searchsorted(self._firsts, row, side="right")) - 1
        return self.parts[number], int(row - self._firsts[number])

    def _at(self, row: int) -> str:
        part, row = self._find(row)
        return part.cells.at(row)

    def _cell(self, row: int) -> str:
        part, row = self._find(row)
        return part.cells.columns[0][row]

    def _time(self, seconds: float) -> str:
        time = pd.Timestamp(int(seconds), unit="s", tz=None if self.local else self.zone)
        return f"{time:%Y-%m-%d %H:%M:%S}".removesuffix(":00")

    def _clock_change(self, shown: Floats) -> tuple[int, str] | None:
        if self.parts[0].offset is not None or self.parts[0].typical or self.local:
            return None
        if not (self.shown[:1000] % DAY).any():
            return None
        return find_clock_change(shown, self.zone, self.parts[0].clocked)

    def _too_many(self, count: float, advice: str, few: int = FEW) -> str:
        """`advice`, if a repair of `count` rows would make up too much of the series."""
        many = count > max(few, MOST_REPAIRED * len(self.starts))
        return f" That is too much of the series to mend. {advice}" if many else ""

    def _note(
        self,
        kind: str,
        repair: str,
        rows: Any,
        case: Callable[[int], str],
        shown: Floats | None = None,
        instead: str = "",
    ) -> None:
        """Keep a fault. `case` describes its n-th row, and `instead` is advice other than repair.

        A fault with the clock times `shown` may be a clock change, which is then its first case.
        """
        if not len(rows):
            return
        order, hint = list(range(min(len(rows), MOST_LISTED))), ""
        if shown is not None and (change := self._clock_change(shown)):
            hint = change[1]
            if self.zone is None:
                order = [change[0], *(n for n in order if n != change[0])][:MOST_LISTED]
            elif change[0]:
                hint = ""
        cases = [f"{self._at(rows[n])}: {case(n)}" for n in order]
        advised = not instead and not (hint and self.zone is None)
        self.faults.append(Fault(kind, len(rows), cases, repair, hint + instead, advised))

    def _dated_rows(self) -> np.ndarray:
        """The rows that have a place in time, in its order."""
        lost = [part.unreadable for part in self.parts]
        cases = [
            f"{table.at(row)}: {quoted(table.text(row))} has no valid time"
            for table in lost
            for row in range(min(len(table), MOST_LISTED))
        ]
        if cases:
            count = sum(map(len, lost))
            instead = self._too_many(count, "Write all stamps in one way.")
            self.faults.append(
                Fault("unreadable stamp", count, cases, "left out", instead, not instead)
            )
        skipped = np.flatnonzero(np.isnan(self.starts) & ~np.isnan(self.values))
        case = f"there is a value at a time that the clocks of {self.zone} skip"
        instead = " If the value only fills a place, remove it."
        self._note(
            "skipped time", "left out", skipped, lambda _: case, self.shown[skipped], instead
        )
        rows = np.flatnonzero(~np.isnan(self.starts))
        return rows[np.argsort(self.starts[rows], kind="stable")]

    def _uneven_advice(self, rows: np.ndarray) -> str:
        if is_running_total(self.values[rows], even=True):
            return (
                f"If it is a meter's running total, {option('cumulative', True)} and "
                f"{option('step', '1h')}."
            )
        return "Export it at a fixed step."

    def _edge_seconds(self) -> float:
        """The longest blank end that takes the nearest value."""
        return 3600 * self.max_gap_hours

    def _checked(self, rows: np.ndarray, values: Floats) -> Floats:
        """A last look at the values in the order of time, before gaps are filled."""
        return values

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
        if len(steps) > FEW and np.mean(steps == step) < 1 / 3:
            raise InputError(
                f"{self._at(rows[0])}: {quoted(self.name)} is logged at uneven times. "
                f"{self._uneven_advice(rows)}"
            )
        runs = np.flatnonzero(np.append(True, np.diff(steps) != 0))
        other = runs[(np.diff(runs, append=len(steps)) >= MIN_STEADY_STEPS) & (steps[runs] != step)]
        if len(other):
            raise InputError(
                f"{self._at(rows[distinct][other[0]])}: from here the step is "
                f"{format_duration(steps[other[0]])}, but elsewhere {format_duration(step)}. "
                f"{self.ONE_STEP}"
            )
        phases, counts = np.unique(time % step, return_counts=True)
        fits = time % step == phases[counts.argmax()]
        off, every = rows[~fits], format_duration(step)
        instead = self._too_many(len(off), self.ONE_STEP, few=3)
        if step >= DAY and np.isin((time[~fits] - time[fits][0]) % DAY, (3600, DAY - 3600)).any():
            instead = f" If the clocks changed, {ASK_FOR_ZONE}."
        self._note(
            "stray stamp",
            "left out",
            off,
            lambda n: f"{self._time(self.starts[off[n]])} is off the step of {every}",
            instead=instead,
        )
        return rows[fits], step

    def _with_numbers(self, rows: np.ndarray) -> np.ndarray:
        """Those of the rows that have a number, which must be two or more."""
        if len(rows := rows[~np.isnan(self.values[rows])]) < 2:
            raise InputError(f"{self._at(0)}: {quoted(self.name)} has fewer than two numbers")
        return rows

    def _merge_duplicates(self, rows: np.ndarray) -> tuple[np.ndarray, Floats]:
        """For each time that has a number: its first row, and its mean value."""
        rows = self._with_numbers(rows)
        values, new = self.values[rows], np.append(True, np.diff(self.starts[rows]) > 0)
        group = np.cumsum(new) - 1
        differs = values != values[new][group]
        self.copies = int(np.sum(~new & ~differs))
        second, first = rows[differs], rows[new][group[differs]]
        instead = ""
        if len(second) and np.ptp(self.shown[second]) >= 3600:  # more than autumn repeats
            instead = self._too_many(
                len(second), "Keep the rows of one series, and give each its whole time.", few=3
            )
        self._note(
            "conflicting duplicate",
            "averaged",
            second,
            lambda n: (
                f"{self._time(self.starts[second[n]])} is a duplicate, with "
                f"{self.values[second[n]]:g} here and {self.values[first[n]]:g} in "
                f"{self._at(first[n])}"
            ),
            self.shown[second],
            instead,
        )
        means = np.bincount(group, values) / np.bincount(group)
        return rows[new], np.where(np.bincount(group, differs), means, values[new])

    def _text_cells(self, blank: np.ndarray, repair: str) -> np.ndarray:
        """Note which of the rows with no number hold text, and return the others."""
        is_text = np.array([not NO_VALUE.fullmatch(self._cell(row)) for row in blank], dtype=bool)
        is_text &= ~self._flagged[blank]
        text, name = blank[is_text], quoted(self.name)
        self._note(
            "text cell",
            repair,
            text,
            lambda n: f"{name} holds {quoted(self._cell(text[n]))}, which is not a number",
            instead=self._too_many(len(text), "Write plain numbers."),
        )
        return blank[~is_text]

    def _blank_cells(self, rows: np.ndarray, kept: np.ndarray) -> None:
        blank = rows[np.isnan(self.values[rows])]
        blank = blank[~np.isin(self.starts[blank], self.starts[kept])]
        empty = self._text_cells(blank, "filled in")
        self._note(
            "missing value",
            "filled in",
            empty,
            lambda n: (
                f"{quoted(self.name)} is missing ({quoted(self._cell(empty[n]))}), which leaves a "
                f"gap at {self._time(self.starts[empty[n]])}"
            ),
            self.shown[empty],
            self._too_many(len(empty), _SUPPLY),
        )

    def _gaps(self, rows: np.ndarray, kept: np.ndarray, step: int) -> None:
        hours, left_out = (np.diff(self.starts[kept]) - step) / 3600, self.parts[0].left_out
        if len(long := np.flatnonzero(hours > self.max_gap_hours)):
            before, after = kept[long[0]], kept[long[0] + 1]
            longer = option("max_gap_hours", int(np.ceil(hours.max())))
            # A straight line can stand for some hours, but not for days, or for every night.
            rare = len(long) < max(2, np.ptp(self.starts[kept]) / DAY / 10)
            advice = f" To fill it, with repair {longer}." if rare and hours.max() <= 24 else ""
            raise InputError(
                f"{self._at(after)}: {quoted(self.name)} has a gap of "
                f"{format_duration(round(3600 * hours[long[0]]))} before this, from "
                f"{self._time(self.starts[before] + step)}, which is longer than the "
                f"{self.max_gap_hours:g} hours that can be filled. Supply the values, or keep only "
                f"one side of the gap.{left_out or advice}"
            )
        missing = np.diff(self.starts[rows]) // step - 1
        gaps = np.flatnonzero(missing > 0)
        like_a_change = np.isin(missing[gaps] * step, (1800, 3600, 7200))
        self._note(
            "gap",
            "filled in",
            rows[gaps + 1],
            lambda n: (
                f"a gap of {missing[gaps[n]]:,.0f} missing step(s) comes before this, from "
                f"{self._time(self.starts[rows[gaps[n]]] + step)}"
            ),
            np.where(like_a_change, self.shown[rows[gaps]] + step, np.nan),
            left_out or self._too_many(missing[gaps].sum(), _SUPPLY),
        )

    def _index(self, first: float, count: int, step: int) -> pd.DatetimeIndex:
        if count > MAX_ROWS:
            raise InputError(
                f"{self._at(0)}: {count:,} steps of {format_duration(step)} are past the limit of "
                f"{MAX_ROWS:,}. Keep only the part that you need."
            )
        start = pd.Timestamp(int(first), unit="s")
        steps = partial(pd.date_range, periods=count, name="time", unit=TIME_UNIT)
        if self.local and self.zone:
            days = steps(start, freq=f"{step // DAY}D")
            local = days.tz_localize(self.zone, np.ones(count, bool), nonexistent="shift_forward")
            return pd.DatetimeIndex(local, freq="infer")
        if self.zone is None:
            return steps(start, freq=pd.Timedelta(seconds=step))
        return steps(start, freq=pd.Timedelta(seconds=step), tz="UTC").tz_convert(self.zone)

    def series(self) -> pd.Series:
        """Duplicates averaged and gaps filled on a straight line; long blank ends are cut off."""
        rows, step = self._on_grid(self._dated_rows())
        kept, values = self._merge_duplicates(rows)
        values = self._checked(kept, values)
        time, known = self.starts[rows], self.starts[kept]
        first = time[0] if known[0] - time[0] <= self._edge_seconds() else known[0]
        last = time[-1] if time[-1] - known[-1] <= self._edge_seconds() else known[-1]
        inside = (first <= time) & (time <= last)
        case = f"{quoted(self.name)} is missing at an end of the series"
        self._note("row in a blank end", "left out", rows[~inside], lambda _: case)
        self._blank_cells(rows[inside], kept)
        self._gaps(rows[inside], kept, step)
        index = self._index(first, int(last - first) // step + 1, step)
        if len(index) > len(values):
            values = np.interp(first + step * np.arange(len(index)), known, values)
        return pd.Series(values, index, name=self.name)
