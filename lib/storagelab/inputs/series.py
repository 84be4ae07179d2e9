"""One column of one or more files, on a regular time index."""

import datetime as dt
import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from storagelab.checks import check_number
from storagelab.errors import InputError
from storagelab.inputs.cells import HEAD, listed, option, plain, quoted, read_tables
from storagelab.inputs.layout import Layout, find_column, find_layout
from storagelab.inputs.numerals import AmbiguousError, decimal_mark, is_number, to_numbers
from storagelab.inputs.regular import Part, Regulariser
from storagelab.inputs.timeline import Timeline, read_timeline, step_starts, time_zone

Name: TypeAlias = str | os.PathLike[str]
Column: TypeAlias = str | int


class RepairWarning(UserWarning):
    """`repair` changed a series."""


@dataclass(frozen=True)
class Reading:
    """How to read a series: the options of `read_series`."""

    tz: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    time_column: Column | Sequence[Column] | None = None
    stamps: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    missing: Sequence[float] = ()
    max_gap_hours: float = 6

    def __post_init__(self) -> None:
        choices = {"dayfirst": (True, False), "decimal": (".", ","), "stamps": ("start", "end")}
        for name, allowed in choices.items():
            if getattr(self, name) not in (None, *allowed):
                raise InputError(f"{name} must be one of {allowed}, not {getattr(self, name)!r}")
        check_number("max_gap_hours", self.max_gap_hours, at_least=0)
        for value in np.ravel(np.array(self.missing, dtype=object)):
            check_number("each of missing", value)

    @property
    def zone(self) -> dt.tzinfo | None:
        """The zone that `tz` names."""
        return None if self.tz is None else time_zone(self.tz)


def number_columns(layout: Layout) -> list[int]:
    """The columns that hold numbers, judged by rows from all over the table."""
    every = len(layout.table) // HEAD + 1
    samples = {place: layout.table.columns[place][::every] for place in layout.value_columns}
    return [place for place, cells in samples.items() if any(map(is_number, cells.tolist()))]


def _value_column(layout: Layout, column: Column | None) -> int:
    if column is not None:
        return find_column(layout.names, column, layout.table, "column")
    places = number_columns(layout) or layout.value_columns
    if len(places) == 1:
        return places[0]
    if not places:
        raise InputError(f"{layout.table.where} has times, but no column of values")
    names = [layout.names[place] for place in places]
    raise InputError(
        f"{layout.table.where} has several columns: {listed(names)}. To choose one, "
        f"{option('column', names[0])}."
    )


def open_layout(path: Path, column: Column | None, reading: Reading) -> Layout:
    """A file's table. Of a workbook, the one sheet that has a series, with `column` if given."""
    found, errors = [], []
    for table in read_tables(path, sheet=reading.sheet, encoding=reading.encoding):
        try:
            layout = find_layout(table, reading.time_column)
            if column is not None:
                _value_column(layout, column)
            found.append(layout)
        except InputError as error:
            errors.append((len(table), error))
    if not found:
        raise max(errors, key=lambda pair: pair[0])[1]
    found = [
        layout for layout in found if len(layout.table) > 1 and number_columns(layout)
    ] or found
    if len(found) > 1:
        names = [str(layout.table.sheet) for layout in found]
        raise InputError(
            f"{path} has series on the sheets {listed(names)}. To choose one, "
            f"{option('sheet', names[0])}."
        )
    return found[0]


def read_part(
    timeline: Timeline, place: int, name: str, reading: Reading
) -> tuple[Part, str | None]:
    """One column of one file, and the decimal mark that it shows."""
    table = timeline.table
    remedy = f"To say which is the decimal mark, {option('decimal', ',', '.')}."
    decimal = reading.decimal or decimal_mark(table, place, remedy)
    values = to_numbers(table.columns[place], decimal)
    flagged = np.isin(values, reading.missing)
    values[flagged] = np.nan
    if np.isnan(values).all():
        held = list(dict.fromkeys(table.columns[place][:HEAD].tolist()))
        raise InputError(
            f"{table.at(0)}: column {quoted(name)} has no numbers, only {listed(held, 3)}. Choose "
            "another column, or export the data again."
        )
    ends = reading.stamps == "end" if reading.stamps else timeline.marks_ends
    daily = not timeline.clock.any() and timeline.offset is None
    starts = step_starts(timeline, None if daily else reading.zone, ends)
    return Part(timeline, place, starts, values, flagged), decimal


def _read_parts(
    paths: list[Path], column: Column | None, reading: Reading
) -> tuple[list[Part], str]:
    """Every file. One that is ambiguous alone is read as the others are, if those agree."""
    parts, names, doubtful = [], [], []
    orders, marks = set(), set()

    def read(layout: Layout, place: int, reading: Reading) -> None:
        timeline = read_timeline(layout, reading.dayfirst)
        orders.add(timeline.dayfirst)
        part, mark = read_part(timeline, place, layout.names[place], reading)
        marks.add(mark)
        parts.append(part)

    def agreed(found: set) -> object:
        return next(iter(found - {None})) if len(found - {None}) == 1 else None

    for path in paths:
        layout = open_layout(path, column, reading)
        place = _value_column(layout, column)
        names.append(layout.names[place])
        named = not any(name.startswith("column ") for name in (names[0], names[-1]))
        if named and not isinstance(column, int) and plain(names[-1]) != plain(names[0]):
            raise InputError(
                f"{path} has the column {quoted(names[-1])}, but {paths[0]} has "
                f"{quoted(names[0])}. If they are one quantity in one unit, "
                f"{option('column', place + 1)}."
            )
        try:
            read(layout, place, reading)
        except AmbiguousError:
            if len(paths) == 1:
                raise
            doubtful.append((layout, place))
    for layout, place in doubtful:
        learnt: dict = {"dayfirst": agreed(orders), "decimal": agreed(marks)}
        read(layout, place, replace(reading, **{k: v for k, v in learnt.items() if v is not None}))
    return parts, names[0]


def regulariser(parts: list[Part], name: str, reading: Reading) -> Regulariser:
    """The parts on one clock: that of `tz`, or else the files' own lowest offset from UTC."""
    offsets = [part.timeline.offset.min() for part in parts if part.timeline.offset is not None]
    zone = reading.zone
    if offsets and zone is None:
        if bare := [part for part in parts if part.timeline.offset is None]:
            raise InputError(
                f"{bare[0].timeline.table.where} has no offsets from UTC, but another file has. "
                f"To place it, {option('tz', 'Europe/Rome')} with its zone."
            )
        zone = dt.timezone(dt.timedelta(seconds=min(offsets)))
    if not offsets and not any(part.timeline.clock.any() for part in parts):
        zone = None  # whole days, which a clock change would make uneven
    return Regulariser(parts, name, zone, reading.max_gap_hours)


def read_series(
    path_or_paths: Name | Iterable[Name],
    column: Column | None = None,
    *,
    tz: str | None = None,
    repair: bool = False,
    dayfirst: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    time_column: Column | Sequence[Column] | None = None,
    stamps: Literal["start", "end"] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    missing: Sequence[float] = (),
    max_gap_hours: float = 6,
) -> pd.Series:
    """Read a column of CSV, TSV or xlsx files as floats, indexed by the start of each step.

    `column` is a name in any case and spacing, or a number from 1. `tz` is the zone of the file's
    clock; stamps that state their offset are converted to it.

    A gap, a conflicting duplicate or a text cell is an error unless `repair` is set. Then
    duplicates are averaged and gaps of up to `max_gap_hours` are interpolated; a `RepairWarning`
    counts the changes, and `.attrs["repairs"]` lists them.

    `dayfirst`, `decimal`, `time_column`, `sheet` and `encoding` settle what a file leaves open; an
    error asks for them. `stamps="end"` says that a stamp closes its step, and `missing` lists
    numbers that stand for no value, such as -999. See docs/reading-files.md.
    """
    reading = Reading(
        tz, dayfirst, decimal, time_column, stamps, sheet, encoding, missing, max_gap_hours
    )
    names = path_or_paths if isinstance(path_or_paths, Iterable) else [path_or_paths]
    names = [names] if isinstance(names, str) else list(names)
    if not names or not all(isinstance(name, str | os.PathLike) for name in names):
        raise InputError("read_series takes the path of a file, or a list of at least one")
    if not isinstance(column, str | int | None):
        raise InputError(f"column must be one name or number, not {column!r}")
    joined = regulariser(*_read_parts([Path(name) for name in names], column, reading), reading)
    series, faults = joined.series(), joined.faults
    if faults and not repair:
        raise InputError("\n".join(map(str, faults)))
    series.attrs["repairs"] = tuple(f"{case}: {f.repair}" for f in faults for case in f.cases)
    if faults:
        counts = "; ".join(f"{f.count:,} × {f.kind}, {f.repair}" for f in faults)
        hint = next((f.hint for f in faults if f.hint and tz is None), "")
        message = f"{series.name}: repaired {counts}. First: {series.attrs['repairs'][0]}.{hint}"
        warnings.warn(message, RepairWarning, stacklevel=2)
    return series
