"""The instant of each row: dates, times of day and period numbers, on a clock that may change."""

import datetime as dt
import re
from dataclasses import dataclass
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.inputs.series.layout import PERIODS_A_DAY, Layout, is_hour, period_length
from storagelab.inputs.series.stamps import CLOCK, DAY, date_order, offset_seconds, split_stamps
from storagelab.inputs.series.typical import in_one_year
from storagelab.inputs.tables.cells import HEAD, Table, quoted
from storagelab.inputs.tables.numerals import NO_VALUE, decimal_mark, is_number, to_numbers

OTHER_STEP = 12  # this many equal steps of another length are a change of step, not gaps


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


def time_zone(name: str) -> dt.tzinfo:
    """A zone such as Europe/Rome, or a fixed offset such as UTC+1 or -05:00."""
    if re.fullmatch(r"(UTC|GMT)?[-+](0?\d|1[0-4])(:?[0-5]\d)?", str(name)):
        return dt.timezone(dt.timedelta(seconds=offset_seconds(name)))
    try:
        return ZoneInfo(str(name))
    except (KeyError, ValueError, OSError):
        if same := [zone for zone in available_timezones() if zone.lower() == str(name).lower()]:
            return ZoneInfo(same[0])
        raise InputError(f"{name!r} is not a time zone, such as 'Europe/Rome' or 'UTC+1'") from None


def winter_offset(time: pd.Timestamp) -> pd.Timedelta:
    """How far the zone of `time` is ahead of UTC in winter, in the year from then on."""
    # The days are counted in UTC, because a local time of day may be skipped or repeated.
    year = pd.date_range(time.tz_convert("UTC"), periods=366, freq="24h")
    return (year.tz_convert(time.tz).tz_localize(None) - year.tz_localize(None)).min()


def winter_zone(zone: dt.tzinfo) -> dt.tzinfo:
    """A zone's winter clock, all the year round."""
    return dt.timezone(winter_offset(pd.Timestamp("2024-01-15 12:00", tz=zone)))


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


def closing_midnights(dates: Floats, clock: Floats) -> Floats:
    """`clock` with 24:00 for 00:00, if that always follows the last time of its own date."""
    midnights = np.flatnonzero(clock == 0)
    if not len(midnights) or not midnights[0] or clock[0] != clock[clock > 0].min():
        return clock
    follows = (dates[midnights - 1] == dates[midnights]) & (clock[midnights - 1] == clock.max())
    closes = follows.all() and clock[0] + clock.max() == DAY
    return np.where(clock == 0, DAY, clock) if closes else clock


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


def read_timeline(layout: Layout, dayfirst: bool | None) -> Timeline:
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
    typical = in_one_year(dates, clock, layout.yearless, table.where)
    dates = dates if typical is None else typical
    marks = _marks(layout, table, clock, numbered, ranged)
    return Timeline(
        table, dates, clock, known, numbered, dayfirst, unreadable, marks, typical is not None
    )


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


def usual_step(instants: Floats) -> int:
    """The commonest distance between neighbours in seconds; of equally common ones, the least."""
    steps = np.diff(np.sort(instants))
    lengths, counts = np.unique(steps[steps > 0], return_counts=True)
    return int(lengths[counts.argmax()]) if len(lengths) else 0


def own_steps(instants: Floats, ends: bool = False) -> Floats:
    """The length of the step that each instant opens, or `ends`, where it may change midway."""
    times, rows = np.unique(-instants if ends else instants, return_inverse=True)
    ahead = pd.Series(np.diff(times, append=np.inf))
    runs = np.cumsum(ahead.diff().to_numpy() != 0)
    steady = ahead.where(np.bincount(runs)[runs] >= OTHER_STEP)
    if steady.nunique() < 2:
        return np.full(len(instants), float(usual_step(instants)))
    before, after = steady.ffill().bfill(), steady.bfill().ffill()
    changed = (ahead == after) | ((ahead < before) & (after < before))
    return np.where(changed, after, before)[rows]


def step_starts(timeline: Timeline, zone: dt.tzinfo | None, ends: bool) -> Floats:
    """When each row's step begins: in UTC if a zone or an offset is known, else by the clock."""
    shown = timeline.shown
    step = own_steps(shown, ends) if ends and not timeline.numbered else np.zeros(len(shown))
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


def on_the_clock(instants: Floats, zone: dt.tzinfo) -> Floats:
    """What the clocks of `zone` show at these instants."""
    time = pd.DatetimeIndex(instants.astype("datetime64[s]"), tz="UTC").tz_convert(zone)
    return np.where(time.isna(), np.nan, time.tz_localize(None).as_unit("s").asi8)
