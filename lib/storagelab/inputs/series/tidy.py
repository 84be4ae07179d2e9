"""From the cells of a file to one tidy table of stamp and value. Every layout passes this way.

    table -> standards -> layout -> block -> where -> timeline -> day rows -> `Tidy`

The checks that follow know nothing of layouts.
"""

import datetime as dt
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.inputs.series import day_rows
from storagelab.inputs.series.blocks import Block, find_blocks
from storagelab.inputs.series.layout import Layout, find_layout
from storagelab.inputs.series.long_tables import chosen_rows, matching, refuse_several_series
from storagelab.inputs.series.reading import Column, ReadOptions
from storagelab.inputs.series.standards import PORTUGAL, headed_tables
from storagelab.inputs.series.step_ends import closes_steps
from storagelab.inputs.series.timeline import (
    Timeline,
    own_steps,
    read_timeline,
    step_starts,
    winter_zone,
)
from storagelab.inputs.tables.cells import HEAD, Table, listed, option, plain, quoted, read_tables
from storagelab.inputs.tables.numerals import (
    AmbiguousError,
    decimal_mark,
    is_number,
    refuse_marks,
    to_numbers,
)

Given = TypeVar("Given")
Read = TypeVar("Read")


@dataclass(frozen=True, eq=False, repr=False)
class Tidy:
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


def _across(layout: Layout, column: Column | None) -> day_rows.Across | None:
    """A day's periods in the header, unless one column is asked for."""
    across = day_rows.periods_across(layout)
    if across is None or column is None:
        return across
    with suppress(InputError):
        layout.find(column, "column")
        return None
    if column == day_rows.NAME:
        return across
    raise InputError(
        f"{layout.table.where} has no column {column!r}, but a row for each day with its periods "
        "across. Leave `column` out."
    )


def _most_varied(layout: Layout, places: list[int]) -> int:
    return max(places, key=lambda place: len(set(layout.table.columns[place][:HEAD].tolist())))


def value_column(layout: Layout, column: Column | None) -> int:
    """The column that is asked for, or else the only one with numbers."""
    if column is not None:
        return layout.find(column, "column")
    places = layout.number_columns or layout.value_columns
    if layout.table.standard == "NEM12":
        return layout.value_columns[-1]
    if (
        places[:1] == [0]
        and layout.names[0] == "column 1"
        and layout.names[layout.date] != f"column {layout.date + 1}"
    ):
        places = places[1:] or places  # row numbers, which have no header
    if len(places) == 1:
        return places[0]
    if not places:
        raise InputError(f"{layout.table.where} has times, but no column of values")
    several = (
        f"{layout.table.where} has several columns: {listed([layout.names[p] for p in places])}"
    )
    dates = layout.table.columns[layout.date][:HEAD]
    if len(places) >= 23 and len(layout.time_columns) == 1 and ":" not in "".join(dates.tolist()):
        raise InputError(
            f"{several}. If they are the periods of a day, head them 1, 2, 3 or 00:00, 01:00; "
            "otherwise name one as `column`."
        )
    likely = layout.names[_most_varied(layout, places)]
    raise InputError(f"{several}. To choose one, {option('column', likely)}.")


def _filtered(layout: Layout, column: Column | None, reading: ReadOptions) -> Layout:
    """The rows that `where` picks, of a table that has `column`."""
    if column is not None and not _across(layout, column):
        value_column(layout, column)
    return chosen_rows(layout, reading.where)


def _readable_layouts(
    candidates: Sequence[Table], read: Callable[[Table], Layout]
) -> dict[int, Layout]:
    """Of a file's sheets or blocks, those with a series; or the error of the largest."""
    found, errors = {}, []
    for number, table in enumerate(candidates):
        try:
            found[number] = read(table)
        except InputError as error:
            errors.append((isinstance(error, AmbiguousError), len(table), error))
    if not found:
        raise max(errors, key=lambda entry: entry[:2])[2]
    return {
        n: one for n, one in found.items() if len(one.table) > 1 and one.number_columns
    } or found


def _block_choices(blocks: list[Block], numbers: list[int]) -> str:
    common = set.intersection(*(set(block.texts) for block in blocks))
    choices = []
    for number in numbers[:30]:
        block = blocks[number]
        own = [text for text in block.texts if text not in common and any(map(str.isalpha, text))]
        line = f" at line {block.top[-1]}" if len(block.top) else ""
        choices.append(f"{number + 1}{line}" + (f" ({quoted(own[-1])})" if own else ""))
    return ", ".join(choices) + ", and more" * (len(numbers) > 30)


def _layout(whole: Table, column: Column | None, reading: ReadOptions) -> Layout:
    """Of the tables on one sheet: the one that `block` names, or else the only one that fits."""
    layout = find_layout(whole, reading.time_column, column)
    wanted = np.ones(len(layout.table), dtype=bool)
    with suppress(InputError):  # `where` may be about another table than the first
        wanted = matching(layout, reading.where or {}) if reading.block is None else wanted
    blocks = find_blocks(whole, layout, wanted, numbered=reading.block is not None)
    if (reading.block or 1) > (count := len(blocks) or 1):
        raise InputError(f"{whole.where} has {count} table(s), so block cannot be {reading.block}")
    if not blocks:
        return _filtered(layout, column, reading)
    chosen = blocks if reading.block is None else [blocks[reading.block - 1]]
    tables = [whole.take(np.searchsorted(whole.lines, b.lines(layout.table))) for b in chosen]
    found = _readable_layouts(
        tables, lambda t: _filtered(find_layout(t, reading.time_column, column), column, reading)
    )
    if len(found) > 1:
        raise AmbiguousError(
            f"{whole.where} has {len(found)} tables: {_block_choices(blocks, list(found))}. To "
            f"choose one, {option('block', min(found) + 1)}."
        )
    return found.popitem()[1]


def open_layout(path: Path, column: Column | None, reading: ReadOptions) -> Layout:
    """The one table of a file that has a series, with `column` if that is given."""
    sheets = read_tables(path, sheet=reading.sheet, encoding=reading.encoding)
    tables = [table for sheet in sheets for table in headed_tables(sheet, reading.zone)]
    channels = [table.row(0)[-1] for table in tables if table.standard == "NEM12"]
    if len(channels) > 1 and not any(plain(c).startswith(plain(str(column))) for c in channels):
        likely = min(channels, key=lambda name: not name.startswith("E"))  # of consumption
        raise AmbiguousError(
            f"{path} has the channels {listed(channels)}. To choose one, "
            f"{option('column', likely.split(' [')[0])}."
        )
    found = list(_readable_layouts(tables, lambda table: _layout(table, column, reading)).values())
    if len(found) > 1:
        key = "column" if channels else "sheet"
        names = [one.names[-1] if channels else str(one.table.sheet) for one in found]
        raise AmbiguousError(
            f"{path} has series on the {key}s {listed(names)}. To choose one, "
            f"{option(key, names[0])}."
        )
    return found[0]


def timed_columns(
    layout: Layout, column: Column | None, reading: ReadOptions, every: bool = False
) -> list[TimedColumn]:
    """The column that is asked for, with its times; or if none is, `every` column of numbers."""
    if across := _across(layout, column):
        layout = replace(layout, period=None, timing=layout.timing - {layout.period})
        days = read_timeline(layout, reading.dayfirst)
        refuse_several_series(layout, days, across.places, reading.where)
        spread, unit = day_rows.spread(days, across), layout.unit(across.places[0])
        return [TimedColumn(spread, 0, day_rows.NAME, unit, layout.left_out)]
    every = every and column is None and layout.table.standard != "NEM12"
    places = (every and layout.number_columns) or [value_column(layout, column)]
    timeline = read_timeline(layout, reading.dayfirst)
    refuse_several_series(layout, timeline, [_most_varied(layout, places)], reading.where)
    return [
        TimedColumn(timeline, p, layout.names[p], layout.unit(p), layout.left_out) for p in places
    ]


def stamps_close(files: Sequence[TimedColumn], reading: ReadOptions) -> list[bool]:
    """For each file of a series, whether its stamps close their steps."""
    if reading.cumulative or reading.stamps:  # a meter is read at an instant
        return [reading.stamps == "end" and not reading.cumulative] * len(files)
    timelines, first = [f.timeline for f in files], min(files, key=lambda f: f.timeline.shown[0])
    unmarked = closes_steps(timelines, reading.zone, first.opens_blank)
    return [timeline.marks == "end" if timeline.marks else unmarked for timeline in timelines]


def tidy(timed: TimedColumn, ends: bool, reading: ReadOptions) -> Tidy:
    """Read the values, and place their steps in time."""
    timeline, place, name, unit, left_out = timed
    table = timeline.table
    if table.standard == "OMIE" and name == PORTUGAL and reading.tz is None:
        raise InputError(
            f"{table.where} has Portugal's prices on Spanish time. To put them on Portugal's "
            f"clock, {option('tz', 'Europe/Lisbon')}."
        )
    remedy = f"To say which is the decimal mark, {option('decimal', ',', '.')}."
    decimal = reading.decimal or decimal_mark(table, place, remedy)
    values = to_numbers(table.columns[place], decimal)
    missing = [] if reading.missing is None else np.ravel(reading.missing).tolist()
    flagged = np.isin(values, missing)
    values[flagged] = np.nan
    if reading.missing is None or missing:
        refuse_marks(values, table, missing)
    if np.isnan(values).all():
        held = list(dict.fromkeys(table.columns[place][:HEAD].tolist()))
        raise InputError(
            f"{table.at(0)}: column {quoted(name)} has no numbers, only {listed(held, 3)}. Choose "
            "another column, or export the data again."
        )
    zone, shown = reading.zone or table.zone, timeline.shown
    if zone is not None and timeline.typical:  # which knows no summer time
        zone = winter_zone(zone)
    if not timeline.clock.any() and timeline.offset is None:
        zone = None  # whole days, which a clock change would make uneven
    starts = step_starts(timeline, zone and (table.clock or zone), ends)
    if ends and not timeline.numbered:
        if timed.opens_blank and not timeline.clock[0]:  # it closes a step of the day before
            starts[0] = np.nan
        shown = shown - own_steps(shown, ends)
    if reading.cumulative and timeline.marks == "span":  # the total includes its own period
        starts, shown = starts + own_steps(shown), shown + own_steps(shown)
    return Tidy(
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
        clocked=not (ends or timeline.numbered or reading.cumulative),
        typical=timeline.typical,
        left_out=left_out,
    )


def _read_by_consensus(
    files: Sequence[Given],
    read: Callable[[Given, ReadOptions], Read],
    reading: ReadOptions,
    key: str,
    shown: Callable[[Read], Any],
) -> list[Read]:
    """Read each file. One that leaves the option `key` open takes what the others agree on."""
    done: dict[int, Read] = {}
    for number, file in enumerate(files):
        with suppress(*[AmbiguousError] * (len(files) > 1)):
            done[number] = read(file, reading)
    if len(found := {shown(one) for one in done.values()} - {None}) == 1:
        reading = replace(reading, **{key: found.pop()})
    return [done[n] if n in done else read(file, reading) for n, file in enumerate(files)]


def read_tidy(paths: Sequence[Path], column: Column | None, reading: ReadOptions) -> list[Tidy]:
    """One series of several files, a tidy table for each."""
    timed = _read_by_consensus(
        [open_layout(path, column, reading) for path in paths],
        lambda layout, reading: timed_columns(layout, column, reading)[0],
        reading,
        "dayfirst",
        lambda one: one.timeline.dayfirst,
    )
    for path, one in zip(paths, timed, strict=True):
        named = not any(name.startswith("column ") for name in (timed[0].name, one.name))
        if named and not isinstance(column, int) and plain(one.name) != plain(timed[0].name):
            raise InputError(
                f"{path} has the column {quoted(one.name)}, but {paths[0]} has "
                f"{quoted(timed[0].name)}. If they are one quantity in one unit, "
                f"{option('column', one.place + 1)}."
            )
    return _read_by_consensus(
        list(zip(timed, stamps_close(timed, reading), strict=True)),
        lambda pair, reading: tidy(pair[0], pair[1], reading),
        reading,
        "decimal",
        lambda one: one.decimal,
    )
