"""Where the header, the data and the time stand in a table of a time series."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from storagelab.core.errors import InputError
from storagelab.core.units import stated_unit
from storagelab.inputs.series.options import Column, Columns, as_columns
from storagelab.inputs.series.special_formats import with_stamp_column
from storagelab.inputs.series.timestamps import CLOCK, DAY, STAMP, TIME_NAME, matches, split_stamps
from storagelab.inputs.tables.cells import HEAD, Table, listed, named_width, option, plain, quoted
from storagelab.inputs.tables.numerals import AmbiguousError, is_number, to_numbers

MAX_HEADER_ROWS = 20  # rows of a header
_OF_TIME = re.compile(f"{TIME_NAME.pattern}|^(period|interval|start|end|year|month|day)$")
_UNIT_CELL = re.compile(
    r"[\[(].*[\])]|[-%]?|units?|utc|[dmyh:./ -]{5,}|°.|(.*/)?[kmg]?(wh?|v|va|varh?|a|hz)(/.*)?|m/s"
    r"|p\.?u\.?",
    re.IGNORECASE,
)
PERIODS_A_DAY = (24, 48, 96, 144, 288, 1440)
_HOUR_NAME = re.compile(r"^(h|hr|he|h?ora|uur)$|hour|stunde|heure")
_PERIOD_NAME = re.compile("period|interval|quart|slot|^(sp|pte|isp|qh)$")
_MINUTE_NAME = re.compile("min(ut[eo]s?)?")
_UNIT_NAME = re.compile("(?i)(units?|unité|unità|unidad|uom|einheit|eenheid)([ _]?of.*)?")
_END_NAME = re.compile(r"\b((interval|period|hour)?end(ing|time|e)?|he|until|to|bis|fin)\b")
_START_NAME = re.compile(r"start|begin|\b(from|von|van|inizio|inicio|début)\b")


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """A table from its first data row on, without comments.

    The time is in the column `date`, with a time of day in `clock` or a number in `period` if the
    date has none; hours may have their `minute`. `timing` has all columns that tell the time,
    those that go unused too. `paired` says that another column has the other end of each step.

    `headings` has each column's cells in a header of several rows. `left_out` is advice for when
    rows that were not chosen would fill a gap.
    """

    table: Table
    names: list[str]
    headings: list[list[str]]
    date: int
    clock: int | None
    period: int | None
    minute: int | None
    timing: frozenset[int]
    utc: bool
    paired: bool
    yearless: bool
    left_out: str = ""

    @property
    def named_as(self) -> str | None:
        """Whether the time is called a "start" or an "end", as in "Interval end"."""
        name = self.names[self.date if self.clock is None else self.clock]
        words = " ".join(re.findall("[A-Z]?[a-zé]+|[A-Z]+", name)).lower()
        return "start" if _START_NAME.search(words) else "end" if _END_NAME.search(words) else None

    @property
    def time_columns(self) -> list[int]:
        """The columns from which the time is read."""
        return [p for p in (self.date, self.clock, self.period, self.minute) if p is not None]

    @property
    def value_columns(self) -> list[int]:
        """The columns that are not about time."""
        return [place for place in range(len(self.names)) if place not in self.timing]

    @property
    def number_columns(self) -> list[int]:
        """Those of them that hold numbers, judged by rows from all over the table."""
        every = len(self.table) // HEAD + 1
        samples = {place: self.table.columns[place][::every] for place in self.value_columns}
        return [place for place, cells in samples.items() if any(map(is_number, cells.tolist()))]

    def _named_unit_column(self, place: int) -> list[int]:
        named = [p for p, name in enumerate(self.names) if _UNIT_NAME.fullmatch(name)]
        own = [p for p in named if p > place][:1]
        return own or [p for p in named if p - 1 not in self.number_columns]  # else it is theirs

    def unit_columns(self, place: int) -> list[int]:
        """The columns that may give a column's unit: the next one, and one named Unit."""
        beside = [place + 1] if place + 1 < len(self.table.columns) else []
        return sorted({*beside, *self._named_unit_column(place)})

    def unit(self, place: int) -> str | None:
        """The one unit in a column's name, or else in its headings or its column of units."""
        beside = [c for c in self.table.columns[place + 1 : place + 2] if len(c[0]) > 1]
        columns = [*beside, *(self.table.columns[p] for p in self._named_unit_column(place))]
        texts = {f"[{cell}]" for c in columns for cell in set(c[:: len(c) // HEAD + 1].tolist())}
        units = set(map(stated_unit, [*self.headings[place], *texts])) - {None}
        return stated_unit(self.names[place]) or (units.pop() if len(units) == 1 else None)

    def find(self, wanted: str | int, key: str) -> int:
        """The column that the option `key` names."""
        return _find_column(self.names, wanted, self.table, key, self.headings)


# The header


def _other_cells(row: list[str], date: int) -> list[str]:
    return [cell for place, cell in enumerate(row) if cell and place != date]


def _short_names(above: Table, comments: Table, body: Table, date: int) -> list[str]:
    """The header, past a row of units, and with a row of group names where it needs them."""
    width = max(p + 1 for p, column in enumerate(body.columns) if (column[:HEAD] != "").any())

    others = partial(_other_cells, date=date)
    rows = [above.row(row) for row in range(max(0, len(above) - 3), len(above))]
    while len(rows) > 1 and others(rows[-2]):
        under_time = _UNIT_CELL.fullmatch(rows[-1][date]) or TIME_NAME.search(plain(rows[-2][date]))
        # Under names that all differ, the row of units may also have quantities: "Power (MW)".
        named = [top for top, cell in zip(*rows[-2:], strict=True) if cell]
        units = all(named) and len(set(named)) == len(named) and not rows[-1][date]
        units = units and any(map(stated_unit, rows[-1]))
        units = units or all(map(_UNIT_CELL.fullmatch, others(rows[-1])))
        if others(rows[-1]) and not (under_time and units):
            break
        if any(is_number(cell) or STAMP.fullmatch(cell) for cell in others(rows[-2])):
            break
        rows.pop()
    if not rows or not others(rows[-1]):
        rows = [comments.row(-1)] if len(comments) and comments.row(-1)[width - 1] else []
        if not rows or width < 2:
            return [f"column {place + 1}" for place in range(width)]
        rows[0][0] = rows[0][0].lstrip("#%/ ")
    names = rows[-1]
    below_header = len(rows) > 1 and _OF_TIME.search(plain(rows[-2][date]))
    damaged = names[date][:1].isdigit() or (
        below_header and not _OF_TIME.search(plain(names[date]))
    )
    if damaged and all(map(is_number, others(names))):
        where = (above if len(above) else comments).at(-1)
        raise InputError(f"{where}: {quoted(names[date])} is not a time stamp. Correct it.")
    if len(rows) > 1 and len(others(rows[-2])) > 1:
        groups = pd.Series(rows[-2]).replace("", None).ffill().fillna("").tolist()
        counts = Counter(names)
        names = [
            f"{group} {name}".strip() if name and counts[name] > 1 else name or own
            for name, own, group in zip(names, rows[-2], groups, strict=True)
        ]
    last = max(date + 1, named_width(names))
    last = last if body.separator else max(last, width)
    return [name or f"column {place + 1}" for place, name in enumerate(names[:last])]


def _tall_names(rows: list[list[str]], date: int) -> list[str]:
    """Of rows of device, quantity, kind and unit, the one that changes most from cell to cell.

    Equal names are told apart by the first row that can.
    """

    def variety(row: list[str]) -> int:
        cells = _other_cells(row, date)
        is_name = not all(is_number(cell) or _UNIT_CELL.fullmatch(cell) for cell in cells)
        return sum(a != b for a, b in pairwise(cells)) if is_name else -1

    own = max(rows, key=variety)
    group = max(rows, key=lambda row: len(set(zip(row, own, strict=True))))
    counts = Counter(own)
    names = [
        f"{above} {name}" if counts[name] > 1 and above != name else name
        for above, name in zip(group, own, strict=True)
    ]
    names[date] = rows[-1][date]
    last = max(date + 1, named_width(names))
    return [name.strip() or f"column {place + 1}" for place, name in enumerate(names[:last])]


def _read_header(
    above: Table, comments: Table, body: Table, date: int
) -> tuple[list[str], list[list[str]]]:
    """Each column's name, and all that the header's rows say of it."""
    rows: list[list[str]] = []
    for number in range(len(above) - 1, -1, -1)[:MAX_HEADER_ROWS]:
        row = above.row(number)
        if rows and (row[date] or not _other_cells(row, date)):
            break
        rows.insert(0, row)
    tall = len(rows) > 3 and (
        not rows[-1][date] or all(map(_UNIT_CELL.fullmatch, _other_cells(rows[-1], date)))
    )
    names = _tall_names(rows, date) if tall else _short_names(above, comments, body, date)
    return names, [[row[place] for row in rows if row[place]] for place in range(len(names))]


def _is_called(wanted: str, name: str) -> bool:
    return plain(wanted) in (plain(name), re.split(r"[\[(]", plain(name))[0])


def _is_headed(wanted: str, headings: list[str]) -> bool:
    """Whether `wanted` is one of a column's headings, or several of them from the top down."""
    rest = plain(wanted)
    for heading in headings:
        if _is_called(rest, heading):
            return True
        rest = rest.removeprefix(plain(heading))
    return False


def _find_column(
    names: Sequence[str],
    wanted: str | int,
    table: Table,
    key: str,
    headings: Sequence[list[str]] = (),
) -> int:
    """The column with this name, in any case and spacing and with or without its bracket."""
    if isinstance(wanted, int):
        found = [wanted - 1] if 1 <= wanted <= len(names) else []
    else:
        found = [p for p, name in enumerate(names) if name == wanted]
        found = found or [p for p, name in enumerate(names) if plain(name) == plain(wanted)]
        found = found or [p for p, name in enumerate(names) if _is_called(wanted, name)]
        for p, cells in enumerate(() if found else headings):
            found += [p] if _is_headed(wanted, [names[p], *cells, f"column {p + 1}"]) else []
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"{table.where}: {wanted!r} fits columns {', '.join(str(p + 1) for p in found)} "
            f"({listed([names[p] for p in found])}). Give the whole name, or the number: "
            f"{option(key, found[0] + 1) if key != 'where' else found[0] + 1}."
        )
    legacy = table.encoding and not table.encoding.startswith(("utf", "ascii"))
    hint = f" If these look wrong, {option('encoding', 'cp1250')} with the file's code page."
    raise InputError(
        f"{table.where} has no column {wanted!r}. It has {listed(names)}.{hint if legacy else ''}"
    )


# The data rows and the time columns


def _first_data_row(table: Table, dated: np.ndarray, date: int) -> int:
    """The top of the first block of dated rows that holds a number; a title may have a date too."""
    rows = np.flatnonzero(dated)
    numeric = (
        r for r in rows if any(is_number(c) for p, c in enumerate(table.row(r)) if p != date)
    )
    first = int(next(numeric, rows[-1]))
    while first and dated[first - 1]:
        first -= 1
    return first


def _says_utc(name: str) -> bool:
    name = unicodedata.normalize("NFKC", name)
    return bool(re.search(r"(?<![A-Z])(UTC|GMT)(?! ?[-+/] ?\w)|(?<![a-z])utc(?![-+a-z])", name))


def _start_column(
    head: Table, names: list[str], places: list[int], pattern: re.Pattern
) -> tuple[int, bool]:
    """Of several columns of times: one that varies, one that states its zone, and the earlier.

    With it comes whether there is a later one.
    """
    distinct = {place: len(set(head.columns[place].tolist())) for place in places}
    places = [place for place in places if 2 * distinct[place] > max(distinct.values())]
    read = {place: split_stamps(head.columns[place], pattern) for place in places}
    daily = [p for p in places if distinct[p] == len(head) and not (read[p].clock > 0).any()]
    zoned = [p for p in places if _says_utc(names[p]) or not np.isnan(read[p].offset).all()]
    places = daily or zoned or places  # beside a date for each row, times are such as the sunrise
    clock = {
        p: np.nan_to_num(read[p].clock, posinf=0) - np.nan_to_num(read[p].offset) for p in places
    }

    def apart(later: np.ndarray, earlier: np.ndarray) -> np.ndarray:
        return (later - earlier + DAY / 2) % DAY - DAY / 2

    lag = {place: np.median(apart(clock[place], clock[places[0]])) for place in places}
    start = min(places, key=lag.__getitem__)
    steps = np.abs(apart(clock[start][1:], clock[start][:-1]))
    if steps.any() and max(lag.values()) - lag[start] > np.median(steps[steps > 0]):
        raise InputError(
            f"{head.where} has times in {listed([names[p] for p in places])}, which are not the "
            f"two ends of a step. To choose, {option('time_column', names[places[0]])}."
        )
    return start, bool(max(lag.values()) > lag[start])


def _period_column(head: Table, names: list[str], date: int, skipped: set[int]) -> int | None:
    """A column that counts up through each day, and starts again on the next.

    In a long table each number stands on several rows, and another column may count its series.
    """
    same_day = head.columns[date][1:] == head.columns[date][:-1]
    counting, whole_days, numbers = [], [], []
    for place in sorted(set(range(len(names))) - skipped):
        values = to_numbers(head.columns[place], decimal=".")
        if np.isnan(values).all() or np.nanmin(values) < 0 or np.nanmax(values) > 1500:
            continue
        numbers.append(place)
        change = abs(np.diff(values))
        moves = change[same_day & (change != 0)]
        restarts = same_day.all() or np.mean(change[~same_day] > 1) >= 0.5
        if len(moves) and restarts and np.mean(moves == 1) > 0.7:
            if np.mean(change[same_day] == 1) > 0.7:
                counting.append(place)
            if period_length(np.nanmax(values) + (0 in values)):
                whole_days.append(place)
    hours = [p for p, name in enumerate(names) if p not in skipped and is_hour(name)]
    by_minutes = any(_MINUTE_NAME.fullmatch(plain(name)) for name in names)
    periods = [p for p in numbers if _PERIOD_NAME.search(plain(names[p]))]
    preferred = (
        [p for p in hours if p in counting or by_minutes],
        [p for p in periods if p in whole_days],
        [p for p in counting if p in whole_days],
        hours if same_day.any() else [],
        counting,
        whole_days,
        periods if same_day.any() else [],
    )
    return next((places[0] for places in preferred if places), None)


def period_length(count: float) -> int | None:
    """In seconds, for a day of `count` periods, which may have 23 or 25 hours."""
    return next((DAY // n for n in PERIODS_A_DAY if 23 * n <= 24 * count <= 25 * n), None)


def is_period(name: str) -> bool:
    """Whether a column's name says that it counts hours or other periods of a day."""
    return is_hour(name) or bool(_PERIOD_NAME.search(plain(name)))


def is_hour(name: str) -> bool:
    """Whether a column's name says that it counts hours."""
    return bool(_HOUR_NAME.search(plain(name))) and not re.search(
        "half|quart|viertel|watt", plain(name)
    )


def _side_with_column(body: Table, names: list[str], place: int | None, chosen: list[int]) -> Table:
    """Of tables side by side, only that with the column `place`. The others' cells are emptied."""
    stamped = [p for p in range(len(names)) if STAMP.fullmatch(body.columns[p][0])]
    head, edges = body.take(slice(HEAD)), [0]
    for before, own in pairwise(stamped):
        first, cells = head.columns[stamped[0]], head.columns[own]
        between = [cell for column in head.columns[before + 1 : own] for cell in column[:100]]
        if not any(map(is_number, between)) or (first == cells).all() or own + 1 == len(names):
            continue
        days = (np.nan_to_num(split_stamps(c).dates).max(axis=0) for c in (first, cells))
        other_days = np.mean(np.subtract(*days) != 0) > 0.5
        timed = 2 * len(set(cells)) > sum(cells != "")  # and not a date of issue
        apart = own in chosen or (head.columns[own - 1] == "").all()
        if names[own] in names[:own] or (other_days and apart):
            edges.append(own)
        elif other_days and timed and (place or 0) > own and not chosen:
            raise InputError(
                f"{body.where} may have two tables side by side. To say which times are those of "
                f"the values, {option('time_column', own + 1, stamped[0] + 1)}."
            )
    if len(edges) == 1:
        return body
    if (place := next(iter(chosen), None) if place is None else place) is None:
        raise AmbiguousError(
            f"{body.where} has tables side by side, with the columns {listed(names)}. Give the "
            "values' name or number as `column`."
        )
    sides = np.searchsorted(edges, range(len(body.columns)), "right")
    kept = [c if sides[p] == sides[place] else np.zeros_like(c) for p, c in enumerate(body.columns)]
    return replace(body, columns=kept).take(np.any([c != "" for c in kept], axis=0))


def find_layout(whole: Table, time_column: Columns, column: Column | None) -> Layout:
    """Find the header, and the time of `column`. `time_column` names stamps, or date and time."""
    named = as_columns(time_column)
    whole, parts, yearless = with_stamp_column(whole, named)
    comments = whole.comments
    table = whole.take(~comments) if comments.any() else whole
    dated = [matches(STAMP, column) for column in table.columns]
    counts = np.sum(dated, axis=1)
    if not counts.any():
        raise InputError(
            f"{whole.where} has no data rows with a time stamp, such as 2024-01-31 13:00. It "
            f"begins {quoted(whole.text(0))}."
        )
    date = int(counts.argmax())
    first = _first_data_row(table, dated[date], date)
    body = table.take(slice(first, None))
    remarks = whole.take(comments & (whole.lines < body.lines[0]))
    names, headings = _read_header(table.take(slice(first)), remarks, body, date)

    chosen, place = [_find_column(names, name, whole, "time_column") for name in named], None
    with suppress(InputError):  # it may be in a table further down
        place = None if column is None else _find_column(names, column, whole, "column", headings)
    body = _side_with_column(body, names, place, chosen)
    head = body.take(np.flatnonzero(max((matches(STAMP, c) for c in body.columns), key=np.sum)))
    dates, clocks = (
        [p for p in range(len(names)) if matches(pattern, head.columns[p]).mean() > 0.5]
        for pattern in (STAMP, CLOCK)
    )
    if chosen and chosen[0] in clocks:
        chosen[:0] = dates[:1]
    if chosen and (chosen[0] not in dates or len(chosen) > 2):
        raise InputError(
            f"{whole.where}: time_column must name stamps, or a date and then its time of day or "
            f"period number. The dates are in {listed([names[p] for p in dates])}."
        )
    date, paired = (chosen[0], False) if chosen else _start_column(head, names, dates, STAMP)
    clock = period = None
    timing = {*dates, *clocks, *parts}
    if len(chosen) == 2:
        clock, period = (chosen[1], None) if chosen[1] in clocks else (None, chosen[1])
    elif not np.nan_to_num(split_stamps(head.columns[date]).clock).any():
        if len(clocks) > 1 and len(set(head.columns[date])) == len(head):  # such as the sunrise
            clocks = [p for p in clocks if len(set(head.columns[p])) == 1]
        clock, paired = _start_column(head, names, clocks, CLOCK) if clocks else (None, False)
        period = None if clocks else _period_column(head, names, date, timing)
    minutes = (p for p, name in enumerate(names) if _MINUTE_NAME.fullmatch(plain(name)))
    minute = next(minutes, None) if period is not None and is_hour(names[period]) else None
    timing |= {place for place in (period, minute) if place is not None}
    utc = _says_utc(names[date]) or any(
        _says_utc(names[p]) for p in (clock, period) if p is not None
    )
    yearless = yearless or whole.standard == "EPW"
    return Layout(
        body, names, headings, date, clock, period, minute, frozenset(timing), utc, paired, yearless
    )
