"""The numbers of a column, each with the start of its step, and alike in all files of a series.

From here on, nothing depends on the layout of a file.
"""

import datetime as dt
from calendar import isleap, weekday
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.core.units import same_unit
from storagelab.inputs.series.options import ReadOptions
from storagelab.inputs.series.special_formats import PORTUGAL
from storagelab.inputs.series.timeline import TimedColumn, Timeline, step_lengths, usual_step
from storagelab.inputs.series.timestamps import DAY, winter_zone
from storagelab.inputs.tables.cells import (
    HEAD,
    MAX_ROWS,
    Table,
    distinct_cells,
    listed,
    option,
    quoted,
)
from storagelab.inputs.tables.numerals import decimal_mark, refuse_marks, to_numbers


@dataclass(frozen=True, eq=False, repr=False)
class FileSeries:
    """One series of one file: when each step starts, and its value.

    Times are seconds from 1970. `starts` are in UTC if the file has an `offset` or a `zone` is
    given, and `shown` are the same on the file's clock. `cells` has the values as written, and
    `flagged` those that stand for none. `clocked` says that stamps are plain times of day, which
    show the very hour of a clock change.
    """

    name: str
    unit: str | None
    starts: Floats
    values: Floats
    shown: Floats
    offset: float | None
    zone: dt.tzinfo | None
    cells: Table
    flagged: np.ndarray
    unreadable: Table
    decimal: str | None
    clocked: bool
    typical: bool
    left_out: str


# One file


def _localised(seconds: Floats, zone: dt.tzinfo, summer: bool, skipped: str = "NaT") -> Floats:
    time = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    time = time.tz_localize(zone, ambiguous=np.full(len(time), summer), nonexistent=skipped)
    return np.where(time.isna(), np.nan, time.as_unit("s").asi8)


def _local_to_utc(shown: Floats, zone: dt.tzinfo) -> Floats:
    """NaN for a time that the clock skips. A repeated one is the earlier until it goes back."""
    both = [_localised(shown, zone, summer) for summer in (True, False)]
    instants, later = np.minimum(*both), np.maximum(*both)
    # Some clocks go forward an hour late, and skip the hour after the one that they should.
    if len(skipped := np.flatnonzero(np.isnan(instants))):
        late = _localised(shown[skipped] - 3600, zone, False) + 3600
        free = ~np.isin(late, instants) & (shown[skipped] + 3600 < shown.max())
        instants[skipped[free]] = late[free]
    twice = np.flatnonzero(instants < later)
    for day in np.unique(shown[twice] // DAY):
        rows = twice[shown[twice] // DAY == day]
        times = pd.Series(shown[rows])
        gone_back = (times.diff() <= 0).cummax()
        second = rows[np.where(times.duplicated(keep=False), times.duplicated(), gone_back)]
        if not len(second):  # the series begins after the change, or its step hides the change
            moved = instants.copy()
            moved[rows] = later[rows]
            step = usual_step(shown)
            if np.sum(np.diff(moved) != step) < np.sum(np.diff(instants) != step):
                second = rows
        instants[second] = later[second]
    return instants


def step_starts(timeline: Timeline, zone: dt.tzinfo | None, ends: bool) -> Floats:
    """When each row's step begins: in UTC if a zone or an offset is known, else by the clock."""
    shown = timeline.shown
    step = step_lengths(shown, ends) if ends and not timeline.numbered else np.zeros(len(shown))
    if timeline.offset is not None:
        return shown - timeline.offset - step
    if zone is None:
        return shown - step
    if timeline.numbered:
        # Markets count periods from midnight, up to 23 or 25 hours. Others go by the clock.
        midnight, next_midnight = (
            _localised(timeline.dates + days * DAY, zone, True, "shift_forward") for days in (0, 1)
        )
        instants = midnight + timeline.clock
        repeated = pd.Series(instants[next_midnight - midnight > DAY]).duplicated().any()
        if (timeline.clock >= DAY).any() or not (repeated or (instants >= next_midnight).any()):
            return instants
    if not step.any():
        return _local_to_utc(shown, zone)
    # Some stamp the step that ends as the clock changes with the old time, some with the new.
    readings = _local_to_utc(shown - step, zone), _local_to_utc(shown, zone) - step
    return min(readings, key=lambda starts: np.count_nonzero(np.diff(starts) != step[:-1]))


def read_values(timed: TimedColumn, ends: bool, options: ReadOptions) -> FileSeries:
    """Read the values, and place their steps in time."""
    timeline, place, name, unit, left_out = timed
    table = timeline.table
    if table.standard == "OMIE" and name == PORTUGAL and options.tz is None:
        raise InputError(
            f"{table.where} has Portugal's prices on Spanish time. To put them on Portugal's "
            f"clock, {option('tz', 'Europe/Lisbon')}."
        )
    remedy = f"To say which is the decimal mark, {option('decimal', ',', '.')}."
    decimal = options.decimal or decimal_mark(table, place, remedy)
    values = to_numbers(table.columns[place], decimal)
    missing = [] if options.missing is None else np.ravel(options.missing).tolist()
    flagged = np.isin(values, missing)
    values[flagged] = np.nan
    if options.missing is None or missing:
        refuse_marks(values, table, missing)
    if np.isnan(values).all():
        held = distinct_cells(table.columns[place][:HEAD])
        raise InputError(
            f"{table.at(0)}: column {quoted(name)} has no numbers, only {listed(held, 3)}. Choose "
            "another column, or export the data again."
        )
    zone, shown = options.zone or table.zone, timeline.shown
    if zone is not None and timeline.typical:  # which knows no summer time
        zone = winter_zone(zone)
    if not timeline.clock.any() and timeline.offset is None:
        zone = None  # whole days, which a clock change would make uneven
    starts = step_starts(timeline, zone and (table.clock or zone), ends)
    if ends and not timeline.numbered:
        if timed.opens_blank and not timeline.clock[0]:  # it closes a step of the day before
            starts[0] = np.nan
        shown = shown - step_lengths(shown, ends)
    if options.cumulative and timeline.marks == "span":  # the total includes its own period
        starts, shown = starts + step_lengths(shown), shown + step_lengths(shown)
    return FileSeries(
        name=name,
        unit=unit,
        starts=starts,
        values=values,
        shown=shown,
        offset=None if timeline.offset is None else timeline.offset.min(),
        zone=zone,
        cells=replace(table, columns=[table.columns[place]]),
        flagged=flagged,
        unreadable=timeline.unreadable,
        decimal=decimal,
        clocked=not (ends or timeline.numbered or options.cumulative),
        typical=timeline.typical,
        left_out=left_out,
    )


# Several files made alike


def _take_rows(part: FileSeries, rows: np.ndarray) -> FileSeries:
    arrays = {key: getattr(part, key)[rows] for key in ("starts", "shown", "values", "flagged")}
    return replace(part, cells=part.cells.take(rows), **arrays)


def _latest_revisions(parts: Sequence[FileSeries]) -> Iterator[FileSeries]:
    """Without the days that a revision replaces, in the same file or another."""
    best = dict(sorted(day for part in parts for day in part.cells.revises.values()))
    for part in parts:
        old = [line for line, (day, rank) in part.cells.revises.items() if rank < best[day]]
        yield _take_rows(part, ~np.isin(part.cells.lines, old)) if old else part


def _in_calendar_year(parts: Sequence[FileSeries], year: int) -> list[FileSeries]:
    """A typical year, laid in a year of the calendar."""
    if dated := [part for part in parts if not part.typical]:
        raise InputError(f"{dated[0].cells.where} has real dates, so leave `year` out")
    shown = np.concatenate([part.shown for part in parts])
    first, last = pd.to_datetime([shown.min() + DAY, shown.max() - 58 * DAY], unit="s").year
    later = max(0, last - first)  # 1 if its February is in the next year
    old, new = first + later, year + later
    if isleap(new) != isleap(old):
        alike = (y for y in range(new, 0, -1) if weekday(y, 1, 1) == weekday(new, 1, 1))
        other = next(y for y in alike if isleap(y) == isleap(old)) - later
        raise InputError(
            f"{parts[0].cells.where} has {'a' if isleap(old) else 'no'} 29 February, unlike {new}. "
            f"For a year that fits and begins on the same weekday, {option('year', other)}."
        )
    move = (pd.Timestamp(new, 1, 1) - pd.Timestamp(old, 1, 1)).total_seconds()
    return [replace(part, starts=part.starts + move, shown=part.shown + move) for part in parts]


def _common_unit(parts: Sequence[FileSeries], given: str | None) -> str | None:
    """The unit that the files state or that is `given`. All must agree, and none is implied."""
    said = [(given, "`unit` is")] if given else []
    said += [(p.unit, f"{quoted(p.name)} in {p.cells.where} says") for p in parts if p.unit]
    for (unit, by), (other, who) in pairwise(said):
        if unit != other and not same_unit(unit, other):
            raise InputError(f"{by} {unit}, but {who} {other}. Correct the one that is wrong.")
    return said[-1][0] if given or all(part.unit for part in parts) else None


def _split_to_shortest_step(parts: Sequence[FileSeries], unit: str | None) -> Sequence[FileSeries]:
    """With longer steps split into the shortest. Energy is shared out, and all else is held."""
    starts = np.concatenate([part.starts for part in parts])
    lengths = step_lengths(starts).astype(np.int64)
    if not np.ptp(lengths) or lengths.max() >= DAY:
        return parts
    step, order = np.gcd.reduce(lengths), np.argsort(starts)
    changes = order[np.flatnonzero(np.diff(lengths[order])) + 1]
    # Longer steps for less than a day are more likely rows that were lost.
    brief = (np.diff(starts[changes]) < DAY - 3600) & (np.diff(lengths[changes]) < 0)
    if brief.any() or lengths.sum() > step * MAX_ROWS:
        return parts
    if unit is None:
        raise InputError(
            f"{parts[0].cells.where}: {quoted(parts[0].name)} changes its step midway, and states "
            "no unit. The energy of a longer step is shared out, but a power or a price is held. "
            f"To say which it is, {option('unit', 'kWh', 'kW', 'EUR/MWh')}, or its like."
        )
    energy = unit.partition("/")[0].endswith("h") and not unit.startswith("per ")
    joined, edges = [], np.cumsum([len(part.starts) for part in parts])
    for part, counts in zip(parts, np.split(lengths // step, edges[:-1]), strict=True):
        rows = np.repeat(np.arange(len(counts)), counts)
        split = _take_rows(part, rows)
        later = step * (np.arange(len(rows)) - rows.searchsorted(rows))
        values = split.values / counts[rows] if energy else split.values
        starts, shown = split.starts + later, split.shown + later
        joined.append(replace(split, starts=starts, shown=shown, values=values))
    return joined


def join_files(
    parts: Sequence[FileSeries], options: ReadOptions
) -> tuple[Sequence[FileSeries], str | None]:
    """The files of a series in one revision, year and step, and the unit that they share."""
    unit = _common_unit(parts, options.unit)
    parts = [part for part in _latest_revisions(parts) if len(part.starts)]
    parts = parts if options.year is None else _in_calendar_year(parts, options.year)
    return (parts if options.cumulative else _split_to_shortest_step(parts, unit)), unit
