"""Tables with a row for each day, and its hours or shorter periods across."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.inputs.series.layout import Layout, is_period, period_length
from storagelab.inputs.series.stamps import CLOCK, DAY, split_stamps
from storagelab.inputs.series.timeline import Timeline, closing_midnights
from storagelab.inputs.tables.cells import HEAD, MAX_ROWS, TEXT, plain

NAME = "value"  # of such a table's series
FEWEST = 6  # times of day in a header
_PERIOD = "sp|qh|int|interval|period[eo]?|slot"
# 7, HE07 or Hour 7. The hour that autumn repeats may be 3B or 2*.
_NUMBERED = re.compile(
    rf"(?:|h[er]?|hour(?:ending)?|h?ora|heure|stunde|uur|kwh?|{_PERIOD})(\d{{1,4}})[habx*]?"
)


class Across(NamedTuple):
    """The columns of a day's periods, their times of day, and what those mark."""

    places: list[int]
    clock: Floats
    marks: str
    numbered: bool = False


def _by_times(names: dict[int, str]) -> Across | None:
    def time(name: str) -> str:
        name = re.sub(r"^(\d\d?) ?[-–] ?(\d\d?) ?h?$", r"\1:00 - \2:00", name)
        return re.sub(r"^\D+(?=\d\d?:\d\d)", "", name)

    times = {place: time(name) for place, name in names.items() if CLOCK.fullmatch(time(name))}
    if len(times) < FEWEST:
        return None
    stamps = split_stamps(np.array(list(times.values()), TEXT), CLOCK)
    if not np.isfinite(stamps.clock).all():
        return None
    clock = closing_midnights(np.zeros(len(times)), stamps.clock)
    marks = "span" if stamps.ranged else "end" if clock[0] and clock[-1] == DAY else "start"
    return Across(list(times), stamps.clock if stamps.ranged else clock, marks)


def _by_numbers(names: dict[int, str]) -> Across | None:
    found = {p: int(m[1]) for p, name in names.items() if (m := _NUMBERED.fullmatch(plain(name)))}
    distinct = sorted(set(found.values()))
    if not (length := period_length(len(distinct))) or distinct[0] > 1:
        return None
    clock = float(length) * (np.array(list(found.values())) - distinct[0])
    in_a_row = distinct[-1] - distinct[0] + 1 == len(distinct)
    return Across(list(found), clock, "span", numbered=True) if in_a_row else None


def periods_across(layout: Layout) -> Across | None:
    """The header's periods, if it has them and the rows have only dates."""
    names = dict(enumerate(layout.names))
    if layout.clock is not None or not (across := _by_times(names) or _by_numbers(names)):
        return None
    if layout.period not in (None, *across.places) and is_period(names[layout.period or 0]):
        return None
    timed = np.nan_to_num(split_stamps(layout.table.columns[layout.date][:HEAD]).clock).any()
    return None if timed else across


def spread(days: Timeline, across: Across) -> Timeline:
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
