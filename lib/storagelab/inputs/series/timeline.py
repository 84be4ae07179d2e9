"""The time that each row shows, from dates, times of day and period numbers, and what it marks."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, Ints
from storagelab.core.errors import InputError
from storagelab.core.steps import TYPICAL_YEAR
from storagelab.core.units import same_unit, stated_unit
from storagelab.inputs.series.layout import PERIODS_A_DAY, Layout, is_hour, is_period, period_length
from storagelab.inputs.series.options import Column, ReadOptions, Where
from storagelab.inputs.series.selection import (
    DAY_ROWS_NAME,
    PeriodColumns,
    most_varied,
    period_columns,
    value_column,
)
from storagelab.inputs.series.timestamps import (
    CLOCK,
    DAY,
    closing_midnights,
    date_order,
    local_times,
    split_stamps,
)
from storagelab.inputs.tables.cells import (
    HEAD,
    MAX_ROWS,
    Table,
    Texts,
    codes,
    distinct_cells,
    listed,
    option,
    quoted,
)
from storagelab.inputs.tables.numerals import NO_VALUE, decimal_mark, is_number, to_numbers

MIN_STEADY_STEPS = 12  # this many equal steps of another length are a change of step, not gaps
YEAR, LEAP_YEAR = TYPICAL_YEAR, TYPICAL_YEAR - 1  # without and with a 29 February
CLOCK_CHANGE = 7200  # seconds that a clock may go back


@dataclass(frozen=True, eq=False, repr=False)
class Timeline:
    """The data rows of a table, oldest first, with the time that each one's clock shows.

    All times are seconds from 1970. `numbered` says that `clock` comes from period numbers, and
    `unreadable` has the rows that seem to be data but tell no time. `marks` is what the table
    says that a stamp marks: the "start" or "end" of its step, the whole "span", or None.
    """

    table: Table
    dates: Floats
    clock: Floats
    offset: Floats | None
    numbered: bool
    dayfirst: bool | None
    unreadable: Table
    marks: str | None
    typical: bool

    @property
    def shown(self) -> Floats:
        """Each row's time on the file's own clock."""
        return self.dates + self.clock


class TimedColumn(NamedTuple):
    """The column `place` of rows whose times are read."""

    timeline: Timeline
    place: int
    name: str
    unit: str | None
    left_out: str = ""

    @property
    def opens_blank(self) -> bool:
        """Whether the first value is missing, and the second is not."""
        return list(map(is_number, self.timeline.table.columns[self.place][:2])) == [False, True]


def usual_step(instants: Floats) -> int:
    """The commonest distance between neighbours in seconds; of equally common ones, the least."""
    steps = np.diff(np.sort(instants))
    lengths, counts = np.unique(steps[steps > 0], return_counts=True)
    return int(lengths[counts.argmax()]) if len(lengths) else 0


def step_lengths(instants: Floats, ends: bool = False) -> Floats:
    """The length of the step that each instant opens, or `ends`, where it may change midway."""
    times, rows = np.unique(-instants if ends else instants, return_inverse=True)
    ahead = pd.Series(np.diff(times, append=np.inf))
    runs = np.cumsum(ahead.diff().to_numpy() != 0)
    steady = ahead.where(np.bincount(runs)[runs] >= MIN_STEADY_STEPS)
    if steady.nunique() < 2:
        return np.full(len(instants), float(usual_step(instants)))
    before, after = steady.ffill().bfill(), steady.bfill().ffill()
    changed = (ahead == after) | ((ahead < before) & (after < before))
    return np.where(changed, after, before)[rows]


# The time of each row


def _typical_year_dates(dates: Floats, clock: Floats, yearless: bool, where: str) -> Floats | None:
    """The dates of a typical year, laid in one year. None if they are ordinary dates.

    Years are mixed if they jump between months, while the day and the time go on.
    """
    jumps = np.flatnonzero(abs(np.diff(dates)) > 300 * DAY)
    if not yearless and not len(jumps):
        return None
    months = dates.astype("datetime64[s]").astype("datetime64[M]")
    month = months.astype(int) % 12
    into_month = dates - months.astype("datetime64[s]").astype(float)
    new_years = np.append(0, np.cumsum(np.diff(month) == -11))
    # 29 February at 00:00 may only close the 28th.
    leap_days = np.flatnonzero((month == 1) & (into_month == 28 * DAY))
    is_leap = len(leap_days) and (clock[leap_days].any() or not clock.any())
    year = (LEAP_YEAR - new_years[leap_days[0]] if is_leap else YEAR) + new_years
    laid = (12 * (year - 1970) + month).astype("datetime64[M]").astype("datetime64[s]")
    laid = laid.astype(float) + into_month
    if np.ptp(laid) > 366 * DAY:
        if yearless:
            raise InputError(f"{where} has no years, but more than a year of days. Add the years.")
        return None
    steps = np.diff(laid + clock)[jumps]
    between_months = (into_month[jumps + 1] == 0) & (month[jumps + 1] > 0) | (
        into_month[jumps + 1] + clock[jumps + 1] == 0
    )
    goes_on = ((steps > 0) & (steps <= DAY) & between_months).all()
    return laid if yearless or goes_on else None


def _period_starts(layout: Layout, period: int, dates: Floats) -> Floats:
    """Period numbers as seconds since midnight. The highest number so far tells their length."""
    table, name = layout.table, layout.names[period]
    cells = np.strings.rstrip(table.columns[period], "*ABXabx")  # marks of the repeated hour
    numbers = to_numbers(cells, decimal_mark(table, period, "Use whole numbers."))
    numbers[np.isnan(dates) | (numbers % 1 != 0) | (numbers < 0) | (numbers > 1e9)] = np.nan
    first = 0 if (numbers == 0).any() else 1
    highest = np.max(np.nan_to_num(numbers)) - first + 1
    if not (length := period_length(highest)) and not (is_hour(name) and highest <= 25):
        raise InputError(
            f"{table.at(np.nan_to_num(numbers).argmax())}: {quoted(name)} counts up to "
            f"{highest + first - 1:g}, which is no day of {', '.join(map(str, PERIODS_A_DAY))} "
            "periods. Correct it, give at least one whole day, or add a column of times of day."
        )
    so_far = pd.Series(numbers - first + 1).groupby(dates).max().cummax()
    lengths = so_far.map(lambda count: period_length(count) or length or 3600)
    return (numbers - first) * lengths.reindex(dates).to_numpy(float)


def _count_filled(table: Table, rows: np.ndarray) -> np.ndarray:
    return np.sum([column[rows] != "" for column in table.columns], axis=0)


def _marks(layout: Layout, table: Table, clock: Floats, numbered: bool, ranged: bool) -> str | None:
    if numbered:
        return "span"
    if layout.named_as == "end" or ((clock == DAY).any() and (clock > 0).all()):
        return "end"
    if ranged or layout.paired:
        return "span"
    # Beside the stamps may stand the number of their hour, which at midnight is the 24th.
    hours = [place for place in layout.value_columns if is_hour(layout.names[place])]
    if clock.any() and any(set(table.columns[p][clock == 0].tolist()) == {"24"} for p in hours):
        return layout.named_as or "end"
    return layout.named_as


def _read_timeline(layout: Layout, dayfirst: bool | None) -> Timeline:
    """Read the time columns. Notes, repeated headers and the footer are left out."""
    table, cells = layout.table, layout.table.columns[layout.date]
    stamps = split_stamps(cells)
    dayfirst = date_order(stamps.dates, cells, table.at) if dayfirst is None else dayfirst
    dates, clock, offset = stamps.dates[int(dayfirst is False)], stamps.clock, stamps.offset
    ranged = stamps.ranged
    if layout.clock is not None:
        times = split_stamps(table.columns[layout.clock], CLOCK)
        clock, offset, ranged = times.clock, times.offset, times.ranged
    elif layout.period is not None:
        clock = _period_starts(layout, layout.period, dates)
        if layout.minute is not None:
            minutes = to_numbers(table.columns[layout.minute], ".")
            clock += np.where((minutes >= 0) & (minutes <= 60), 60 * minutes, np.nan)
    else:
        # Spreadsheets leave midnight out; but a date alone on its line is a note.
        bare = np.flatnonzero(np.isnan(clock))
        clock[bare[_count_filled(table, bare) > 1]] = 0
    good = np.isfinite(dates + clock)
    if not good.any():
        raise InputError(
            f"{table.at(0)}: {quoted(' | '.join(table.row(0)))} has no valid time, nor has any "
            "row below it" + (f" with dayfirst={dayfirst}." if dayfirst is not None else ".")
        )

    rows, rest = np.flatnonzero(good), np.flatnonzero(~good)
    begins_as_stamp = np.array([cell[:1].isdigit() for cell in cells[rest].tolist()], dtype=bool)
    inside = (rest < rows[-1]) & (cells[rest] != layout.names[layout.date])
    unreadable = table.take(rest[(_count_filled(table, rest) > 1) & (begins_as_stamp | inside)])
    if np.sign(np.diff((dates + clock)[rows])).sum() < 0:
        rows = rows[::-1]
    if len(rest) or rows[0]:
        table, dates, clock, offset = table.take(rows), dates[rows], clock[rows], offset[rows]
    # Words after a last column of numbers are notes. Any other cell there may have shifted.
    last, *beyond = table.columns[len(layout.names) - 1 :]
    notes = {cell for column in beyond for cell in column[column != ""].tolist()}
    words = all(cell[0].isalpha() and not NO_VALUE.fullmatch(cell) for cell in notes)
    if notes and not (words and np.mean([is_number(cell) for cell in last[:HEAD]]) > 0.5):
        table.check_width(len(layout.names))

    bare = np.isnan(offset)
    if bare.any() and not bare.all():
        raise InputError(
            f"{table.at(bare.argmax())} has no offset from UTC, but line "
            f"{table.lines[bare.argmin()]} has one. Give it in all stamps or in none."
        )
    known = offset if not bare.any() else np.zeros(len(table)) if layout.utc else None
    numbered = layout.period is not None and layout.minute is None
    if not (numbered or ranged or layout.paired or layout.named_as == "start"):
        clock = closing_midnights(dates, clock)
    typical = _typical_year_dates(dates, clock, layout.yearless, table.where)
    dates = dates if typical is None else typical
    marks = _marks(layout, table, clock, numbered, ranged)
    return Timeline(
        table, dates, clock, known, numbered, dayfirst, unreadable, marks, typical is not None
    )


def _one_row_per_period(days: Timeline, across: PeriodColumns) -> Timeline:
    """A row for each cell that is not empty. Days differ in length, so some cells have to be."""
    table = days.table
    if len(table) * len(across.places) > MAX_ROWS:
        raise InputError(f"{table.where} is past the limit of {MAX_ROWS:,} steps")
    cells = np.stack([table.columns[place] for place in across.places], axis=1)
    rows, periods = np.nonzero(cells != "")
    if not len(rows):
        raise InputError(f"{table.where} has days and their periods, but no values")
    return replace(
        days,
        table=replace(table, lines=table.lines[rows], columns=[cells[rows, periods]]),
        dates=days.dates[rows],
        clock=across.clock[periods],
        # An offset that comes with a date holds at midnight, and not through a clock change.
        offset=None if days.offset is None or np.ptp(days.offset) else days.offset[rows],
        numbered=across.numbered,
        marks=across.marks,
    )


# Columns that have one value for each time, and one unit


def _conflicting_rows(time: Ints, values: Ints) -> np.ndarray:
    """The rows whose time has had another value before."""
    return np.flatnonzero(values != values[np.unique(time, return_index=True)[1]][time])


def _overlap(labels: Ints, instants: np.ndarray) -> bool:
    """Whether each label has one run of rows, and the runs cover the same period."""
    firsts = np.flatnonzero(np.append(True, np.diff(labels) != 0))
    if len(firsts) != labels.max() + 1 or len(firsts) < 2:
        return False
    starts, ends = np.minimum.reduceat(instants, firsts), np.maximum.reduceat(instants, firsts)
    order = np.argsort(starts)
    return bool((starts[order][1:] + CLOCK_CHANGE < ends[order][:-1]).any())


def _label_columns(timeline: Timeline, places: list[int], most: int) -> dict[int, Ints]:
    """Columns that may name a series: text first, then up to `most` different whole numbers."""
    texts, numbers = {}, {}
    for place in places:
        cells = timeline.table.columns[place]
        labels = codes(cells)
        if not 1 < labels.max() + 1 <= len(cells) / 2:
            continue
        sample = to_numbers(cells[:: len(cells) // HEAD + 1], ".")
        if np.mean([is_number(cell) or not cell for cell in cells[:HEAD].tolist()]) < 0.5:
            texts[place] = labels
        elif labels.max() < most and (sample % 1 == 0).all():
            numbers[place] = labels
    return texts | numbers


def _key_columns(timeline: Timeline, places: list[int], values: Texts | None) -> list[int]:
    """The columns that tell apart the series of a table; none if it has one."""
    instants = timeline.shown - (0 if timeline.offset is None else timeline.offset)
    if not places or (np.diff(instants) > 0).all():
        return []
    time = codes(instants)
    value = np.arange(len(time)) if values is None else codes(values)
    clashing, rows_a_time = _conflicting_rows(time, value), np.bincount(time)

    def many(rows: np.ndarray) -> bool:
        """More than the hour or two that autumn repeats, and which a column may well name."""
        if not len(rows) or not timeline.clock.any() or np.bincount(time).min() > 1:
            return bool(len(rows))
        return bool(np.ptp(timeline.clock[rows]) >= CLOCK_CHANGE)

    if not many(clashing) and not (np.diff(instants) < -CLOCK_CHANGE).any():
        return []
    labels = _label_columns(timeline, places, 2 * rows_a_time.max())
    keys: list[int] = []
    left = clashing
    while many(left) and labels and len(keys) < 5:
        after = {p: _conflicting_rows(codes(time, own), value) for p, own in labels.items()}
        best = min(after, key=lambda place: len(after[place]))
        if len(after[best]) > 0.9 * len(left):
            break
        keys.append(best)
        time, left = codes(time, labels.pop(best)), after[best]
    if keys and len(left) < len(clashing) / 2:
        return keys
    # Meters that log at their own times never clash, but make the whole uneven.
    uneven = np.sum(np.diff(np.unique(instants)) != usual_step(instants)) > len(instants) / 10
    return [place for place, own in labels.items() if uneven and _overlap(own, instants)][:1]


def _where_key(layout: Layout, place: int) -> Column:
    """A column's name, or its number if another has that name too."""
    return layout.names[place] if layout.names.count(layout.names[place]) == 1 else place + 1


def _refuse_several_series(
    layout: Layout, timeline: Timeline, values: Sequence[int], where: Where | None
) -> None:
    """Ask for `where` if the columns `values` hold a series for each label of other columns."""
    table = timeline.table
    places = sorted(set(layout.value_columns) - set(values))
    places = [
        p for p in places if not (is_period(layout.names[p]) and is_number(table.columns[p][0]))
    ]
    told = len(values) == 1 and table.standard != "NEM12"  # whose meters differ even if they agree
    keys = _key_columns(timeline, places, table.columns[values[0]] if told else None)
    if keys:
        names = {p: _where_key(layout, p) for p in keys}
        choices = " and each ".join(
            f"{names[p]!r} ({listed(distinct_cells(table.columns[p]))})" for p in keys
        )
        first = {**(where or {}), **{names[p]: table.columns[p][0] for p in keys}}
        raise InputError(
            f"{table.where} has a series for each {choices}. To choose one, "
            f"{option('where', first)}."
        )


def _first_rows_of_units(cells: Texts) -> dict[str, int]:
    """Each unit that a column's cells state, with the first row that does."""
    words = cells[(cells < "-") | (cells >= ":")]  # numbers and dates state none
    first: dict[str, int] = {}
    for cell in distinct_cells(words)[:HEAD]:
        if (unit := stated_unit(f"[{cell}]")) and unit not in first:
            first[unit] = int((cells == cell).argmax())
    return first


def _one_unit(layout: Layout, rows: Table, place: int) -> str | None:
    """The unit of the column `place`. A column of units must keep to one in the data `rows`."""
    named = stated_unit(layout.names[place])
    in_file_order = slice(None, None, 1 if rows.lines[0] <= rows.lines[-1] else -1)
    rows = rows.take(in_file_order)
    for column in layout.unit_columns(place):
        first = _first_rows_of_units(rows.columns[column])
        if not first or (named and named not in first):  # they are another column's units
            continue
        unit, *others = first
        if others := [other for other in others if not same_unit(unit, other)]:
            remedy = "Convert the values to one unit"
            if column < len(layout.names):
                one = {_where_key(layout, column): rows.columns[column][first[unit]]}
                remedy += f", or to read only the rows of one, {option('where', one)}"
            raise InputError(
                f"{rows.at(first[others[0]])}: the unit changes from {unit} to {others[0]}. "
                f"{remedy}."
            )
    return layout.unit(place)


def timed_columns(
    layout: Layout, column: Column | None, options: ReadOptions, every: bool = False
) -> list[TimedColumn]:
    """The column that is asked for, with its times; or if none is, `every` column of numbers."""
    if across := period_columns(layout, column):
        layout = replace(layout, period=None, timing=layout.timing - {layout.period})
        days = _read_timeline(layout, options.dayfirst)
        _refuse_several_series(layout, days, across.places, options.where)
        spread = _one_row_per_period(days, across)
        unit = _one_unit(layout, days.table, across.places[0])
        return [TimedColumn(spread, 0, DAY_ROWS_NAME, unit, layout.left_out)]
    every = every and column is None and layout.table.standard != "NEM12"
    places = (every and layout.number_columns) or [value_column(layout, column)]
    timeline = _read_timeline(layout, options.dayfirst)
    _refuse_several_series(layout, timeline, [most_varied(layout, places)], options.where)
    return [
        TimedColumn(
            timeline, p, layout.names[p], _one_unit(layout, timeline.table, p), layout.left_out
        )
        for p in places
    ]


# Whether stamps open or close their steps


def _whole_days(shown: Floats, start: float, step: float) -> bool:
    """Whether times run from `start` after a midnight, to `step` before a later one."""
    return shown.min() % DAY == start and (shown.max() + step) % DAY == 0


def _infer_step_ends(timelines: Sequence[Timeline], zone: dt.tzinfo | None, blank: bool) -> bool:
    """For the files of one series. Whole days from 00:15 to 00:00 say that stamps close steps.

    One such end alone is weak evidence, and an error. With none, stamps open their steps.
    A `blank` first value is such evidence too: it may stand beside the opening meter reading.
    """
    if marked := {timeline.marks for timeline in timelines} - {None}:
        return marked == {"end"}
    shown = np.concatenate([timeline.shown for timeline in timelines])
    step, last_step = step_lengths(shown)[[shown.argmin(), shown.argmax()]]
    if not 0 < step < DAY or np.ptp(shown) + step < DAY - 3600 or not (blank or shown.min() % DAY):
        return False
    # Stamps with an offset may have been cut into days on another clock than they show.
    clocks = [shown]
    if len(offsets := [t.offset for t in timelines if t.offset is not None]) == len(timelines):
        utc = shown - np.concatenate(offsets)
        clocks += [utc] if zone is None else [utc, local_times(utc, zone)]
    opens = any(_whole_days(clock, 0, last_step) for clock in clocks)
    clocks += [timeline.shown for timeline in timelines]
    closes = any(_whole_days(c, step, 0) or (blank and _whole_days(c, 0, 0)) for c in clocks)
    if closes != opens:
        return closes
    if not (closes or blank) and shown.min() % DAY != step and shown.max() % DAY:
        return False
    first, last = (
        str(t.astype("datetime64[s]")).replace("T", " ")[:16] for t in (shown.min(), shown.max())
    )
    raise InputError(
        f"{timelines[0].table.where} runs from {first} to {last}, so its stamps may close their "
        f"steps. To say which end of its step a stamp marks, {option('stamps', 'end', 'start')}."
    )


def stamps_mark_ends(files: Sequence[TimedColumn], options: ReadOptions) -> list[bool]:
    """For each file of a series, whether its stamps close their steps."""
    if options.cumulative or options.stamps:  # a meter is read at an instant
        return [options.stamps == "end" and not options.cumulative] * len(files)
    timelines, first = [f.timeline for f in files], min(files, key=lambda f: f.timeline.shown[0])
    unmarked = _infer_step_ends(timelines, options.zone, first.opens_blank)
    return [timeline.marks == "end" if timeline.marks else unmarked for timeline in timelines]
