"""The energy of each step from a meter's running total, through its resets and rollovers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.inputs.series.faults import format_duration
from storagelab.inputs.series.regular_index import SeriesChecker
from storagelab.inputs.series.timestamps import DAY, local_times
from storagelab.inputs.tables.cells import option, quoted

DECIMALS = 9  # of a difference, beyond which it is the rounding of two large totals


@dataclass(eq=False, repr=False)
class RunningTotalChecker(SeriesChecker):
    """The differences of a running total. With a `step` in seconds, its times may be uneven."""

    ONE_STEP = f"To put the readings on a regular step, {option('step', '1h')}."

    step: int | None = None

    def _uneven_advice(self, rows: np.ndarray) -> str:
        return self.ONE_STEP

    def _edge_seconds(self) -> float:
        return 0  # to repeat the nearest total would make up steps with no energy

    def _checked(self, rows: np.ndarray, totals: Floats) -> Floats:
        """The total as if it had never gone back to zero. Any other fall is an error."""
        rises = np.diff(totals)
        if not len(falls := np.flatnonzero(rises < 0)):
            return totals
        before, after = totals[falls], totals[falls + 1]

        def case(n: int) -> str:
            return f"{quoted(self.name)} falls from {before[n]:.10g} to {after[n]:.10g}"

        # A wrong reading falls and comes back, or jumps and falls back.
        ordinary = rises[(rises > 0) & (rises < (before - after).max() / 2)]
        usual = 2 * ordinary.max(initial=0)
        leaps = np.flatnonzero(rises > max(5 * usual, 0.9 * (before - after).max()))
        top = 10 ** np.ceil(np.log10(np.maximum(before, 1)))
        rolled = (after >= 0) & (top - before + after <= usual) & (after < before / 2)
        reset = ~rolled & (after >= 0) & (after <= usual) & (after < before / 2)
        if len(leaps) or not (rolled | reset).all():
            n = int((before - after).argmax() if len(leaps) else (rolled | reset).argmin())
            change = self._clock_change(self.shown[rows[falls[n : n + 1]]])
            raise InputError(
                f"{self._at(rows[falls[n] + 1])}: {case(n)}, which a running total cannot."
                f"{change[1] if change else ''} If a reading is wrong, remove its row. If the "
                "meter was reset or changed, read each side of this line as a series. If the "
                "column is no running total, leave `cumulative` out."
            )

        def note(kind: str, repair: str, found: np.ndarray) -> None:
            self._note(
                kind, repair, rows[falls[found] + 1], lambda n: f"{case(found[n])}, a {kind}"
            )

        note("rollover", "counted on past the top of the dial", np.flatnonzero(rolled))
        note("reset", "counted on from zero", np.flatnonzero(reset))
        carried = np.zeros(len(totals))
        carried[falls + 1] = np.where(rolled, top, before)
        return totals + carried.cumsum()

    def _refuse_long_gaps(self, rows: np.ndarray, totals: Floats) -> None:
        """A logger may be silent for long while nothing is used, but not while much is."""
        hours, rises = np.diff(self.starts[rows]) / 3600, np.diff(totals)
        long = hours > max(self.max_gap_hours, (self.step or 0) / 3600 + 1)
        if len(gaps := np.flatnonzero(long & (rises > rises[~long].max(initial=0)))):
            raise InputError(
                f"{self._at(rows[gaps[0] + 1])}: {quoted(self.name)} has no reading for "
                f"{hours[gaps[0]]:,.1f} hours before this, and rises by {rises[gaps[0]]:g}. Supply "
                "the readings, or to spread that evenly over the gap, "
                f"{option('max_gap_hours', int(np.ceil(hours[gaps].max())))}."
            )

    def _on_step(self, step: int) -> pd.Series:
        """The total at each whole step, on a straight line between the readings around it."""
        dated = self._dated_rows()
        self._text_cells(dated[np.isnan(self.values[dated])], "left out")
        rows = self._with_numbers(dated)
        time, totals = self.starts[rows], self._checked(rows, self.values[rows])
        self._refuse_long_gaps(rows, totals)
        ends = time[[0, -1]]
        shown = ends if self.zone is None else local_times(ends, self.zone)
        if step == DAY:  # of the calendar, which may have 23 or 25 hours
            ends, self.local = shown, True
        first = ends[0] + -shown[0] % step
        if (count := int(ends[1] - first) // step + 1) < 2:
            raise InputError(
                f"{self._at(0)}: the readings cover no whole step of {format_duration(step)}"
            )
        index = self._index(first, count, step)
        return pd.Series(np.interp(index.as_unit("s").asi8, time, totals), index, name=self.name)

    def series(self) -> pd.Series:
        """The energy from each reading to the next."""
        if self.step:
            self.starts, self.local = np.concatenate([part.starts for part in self.parts]), False
        totals = self._on_step(self.step) if self.step else super().series()
        return pd.Series(np.diff(totals).round(DECIMALS), totals.index[:-1], name=self.name)
