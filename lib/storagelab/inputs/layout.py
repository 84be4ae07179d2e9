"""Where the header, the data and the time stand in a table of a time series."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from storagelab.errors import InputError
from storagelab.inputs.cells import HEAD, TEXT, Table, Texts, listed, option, plain, quoted
from storagelab.inputs.numerals import decimal_mark, is_number, to_numbers
from storagelab.inputs.stamps import CLOCK, DAY, STAMP, split_stamps

_TIME_NAME = re.compile("time|date|stamp|epoch|unix|datum|zeit|tijd|fecha|^data$|^ts?$")
_HOUR_NAME = re.compile(r"^(h|hr|he|h?ora|uur)$|hour|stunde|heure")
_MINUTE_NAME = re.compile("min(ut[eo]s?)?")
_END_WORDS = {"end", "ending", "until", "to", "ende", "bis"}
_START_WORDS = {"start", "begin", "from", "beginn", "von"}
_UNIT = re.compile(
    r"[\[(].*[\])]|[-%]?|units?|utc|[dmyh:./ -]{5,}|°.|(.*/)?[kmg]?(wh?|v|va|varh?|a|hz)(/.*)?|m/s"
    r"|p\.?u\.?",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """A table from its first data row on, without comments.

    The time is in the column `date`, with a time of day in `clock` or a number in `period` if the
    date has none; hours may have their `minute`. `timing` has all columns that tell the time,
    those that go unused too.
    """

    table: Table
    names: list[str]
    date: int
    clock: int | None
    period: int | None
    minute: int | None
    timing: frozenset[int]
    utc: bool

    @property
    def names_ends(self) -> bool:
        """Whether the time is called an end, as in "Interval end"."""
        words = re.findall(
            "[A-Z]?[a-z]+|[A-Z]+", self.names[self.date if self.clock is None else self.clock]
        )
        said = {word.lower() for word in words}
        return bool(said & _END_WORDS) and not said & _START_WORDS

    @property
    def value_columns(self) -> list[int]:
        """The columns that are not about time."""
        return [place for place in range(len(self.names)) if place not in self.timing]


def find_column(names: Sequence[str], wanted: str | int, table: Table, key: str) -> int:
    """The column with this name, in any case and spacing and with or without its bracket."""
    if isinstance(wanted, int):
        found = [wanted - 1] * (1 <= wanted <= len(names))
    else:
        found = [p for p, name in enumerate(names) if name == wanted]
        found = found or [p for p, name in enumerate(names) if plain(name) == plain(wanted)]
        found = found or [
            p for p, name in enumerate(names) if re.split(r"[\[(]", plain(name))[0] == plain(wanted)
        ]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"{table.where}: {wanted!r} fits columns {', '.join(str(p + 1) for p in found)} "
            f"({listed([names[p] for p in found])}). Give the whole name, or the number: "
            f"{option(key, found[0] + 1)}."
        )
    legacy = table.encoding and not table.encoding.startswith("utf")
    hint = f" If these look wrong, {option('encoding', 'cp1250')} with the file's code page."
    raise InputError(
        f"{table.where} has no column {wanted!r}. It has {listed(names)}.{hint if legacy else ''}"
    )


def _matches(pattern: re.Pattern[str], cells: Texts) -> np.ndarray:
    return np.array([bool(pattern.fullmatch(cell)) for cell in cells[:HEAD].tolist()], dtype=bool)


def _as_stamps(table: Table, column: int, below: int, seconds: np.ndarray, zone: str = "") -> Table:
    """The table with ISO stamps in a column, below a row, wherever `seconds` has a value."""
    known = np.flatnonzero(~np.isnan(seconds))
    text = np.datetime_as_string(seconds[known].astype("datetime64[s]")).astype(TEXT)
    columns = [c.copy() if place == column else c for place, c in enumerate(table.columns)]
    columns[column][below + 1 + known] = np.strings.add(text, zone)
    return replace(table, columns=columns)


def _from_parts(table: Table, row: int, parts: dict[str, int]) -> Table:
    values = {k: to_numbers(table.columns[p][row + 1 :], ".") for k, p in parts.items()}
    frame = pd.DataFrame(values).where(lambda v: v.abs() < 10_000)
    whole = frame.dropna()
    time = pd.to_datetime(whole, errors="coerce").reindex(frame.index)
    return _as_stamps(table, parts["year"], row, (time - pd.Timestamp(0)).dt.total_seconds().values)


def _from_serials(table: Table, row: int, column: int) -> Table | None:
    if not any(map(is_number, table.columns[column][row + 1 : row + 3].tolist())):
        return None
    body = replace(table, columns=[table.columns[column]]).take(slice(row + 1, None))
    values = to_numbers(body.columns[0], decimal_mark(body, 0, "Write dates instead."))
    # A spreadsheet's days since 1900, and Unix seconds and milliseconds, from about 1980 to 2100
    for low, high, unit, epoch in (
        (3e4, 7e4, DAY, 25_569),
        (3e8, 4e9, 1, 0),
        (3e11, 4e12, 1e-3, 0),
    ):
        if (inside := (low < values) & (values < high)).mean() > 0.5:
            seconds = np.where(inside, (values - epoch) * unit, np.nan)
            minutes = 60 * (seconds / 60).round()
            seconds = (
                minutes if epoch and np.nanmax(abs(seconds - minutes)) < 5 else seconds.round()
            )
            return _as_stamps(table, column, row, seconds, "" if epoch else "Z")
    return None


def _with_dates(table: Table, named: list[str | int]) -> tuple[Table, set[int]]:
    """Turn year, month and day columns, or serial numbers, into stamps; and the columns used."""
    for row in range(min(len(table), 200)):
        names = [plain(cell) for cell in table.row(row)]
        if {"year", "month", "day"} <= set(names):
            keys = ["year", "month", "day"] + ["hour", "minute"] * ({"hour", "minute"} <= {*names})
            parts = {key: names.index(key) for key in keys}
            return _from_parts(table, row, parts), set(parts.values())
        for column, name in enumerate(names):
            asked = any(w == column + 1 or plain(str(w)) == name for w in named)
            if (asked or _TIME_NAME.search(name)) and (dated := _from_serials(table, row, column)):
                return dated, set()
    return table, set()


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


def _names(above: Table, comments: Table, body: Table, date: int) -> list[str]:
    """The header, past a row of units, and with a row of group names where it needs them."""
    width = max(p + 1 for p, column in enumerate(body.columns) if (column[:HEAD] != "").any())

    def others(row: list[str]) -> list[str]:
        return [cell for place, cell in enumerate(row) if cell and place != date]

    rows = [above.row(row) for row in range(max(0, len(above) - 3), len(above))]
    while len(rows) > 1 and others(rows[-2]):
        under_time = _UNIT.fullmatch(rows[-1][date]) or _TIME_NAME.search(plain(rows[-2][date]))
        if others(rows[-1]) and not (under_time and all(map(_UNIT.fullmatch, others(rows[-1])))):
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
    if names[date][:1].isdigit() and all(map(is_number, others(names))):
        raise InputError(f"{above.at(-1)}: {quoted(names[date])} is not a time stamp. Correct it.")
    if len(rows) > 1 and len(others(rows[-2])) > 1:
        groups = pd.Series(rows[-2]).replace("", None).ffill().fillna("").tolist()
        counts = Counter(names)
        names = [
            f"{group} {name}".strip() if name and counts[name] > 1 else name or own
            for name, own, group in zip(names, rows[-2], groups, strict=True)
        ]
    last = max(date, *(place for place, name in enumerate(names) if name)) + 1
    last = last if body.separator else max(last, width)
    return [name or f"column {place + 1}" for place, name in enumerate(names[:last])]


def _says_utc(name: str) -> bool:
    name = unicodedata.normalize("NFKC", name)
    return bool(re.search(r"(?<![A-Z])(UTC|GMT)(?! ?[-+/] ?\w)|(?<![a-z])utc(?![-+a-z])", name))


def _start_column(head: Table, names: list[str], places: list[int], pattern: re.Pattern) -> int:
    """Of several columns of times: one that varies, one that states its zone, and the earlier."""
    distinct = {place: len(set(head.columns[place].tolist())) for place in places}
    places = [place for place in places if 2 * distinct[place] > max(distinct.values())]
    read = {place: split_stamps(head.columns[place], pattern) for place in places}
    zoned = [p for p in places if _says_utc(names[p]) or not np.isnan(read[p].offset).all()]
    places = zoned or places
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
            f"two ends of a step. To choose, {option('time_column', names[start])}."
        )
    return start


def _period_column(head: Table, names: list[str], date: int, skipped: set[int]) -> int | None:
    """A column that counts up through each day, and starts again on the next."""
    same_day = head.columns[date][1:] == head.columns[date][:-1]
    found = []
    for place in sorted(set(range(len(names))) - skipped):
        values = to_numbers(head.columns[place], decimal=".")
        change = np.diff(values)
        counts = same_day.any() and np.mean(abs(change[same_day]) == 1) > 0.7
        restarts = same_day.all() or np.mean(abs(change[~same_day]) > 1) >= 0.5
        if counts and restarts and np.nanmin(values) >= 0 and np.nanmax(values) <= 1500:
            found.append(place)
    named = [p for p, name in enumerate(names) if p not in skipped and is_hour(name)]
    by_minutes = any(_MINUTE_NAME.fullmatch(plain(name)) for name in names)
    best = [p for p in named if p in found or by_minutes] or found or named * bool(same_day.any())
    return best[0] if best else None


def is_hour(name: str) -> bool:
    """Whether a column's name says that it counts hours."""
    return bool(_HOUR_NAME.search(plain(name))) and not re.search(
        "half|quart|viertel|watt", plain(name)
    )


def find_layout(whole: Table, time_column: str | int | Sequence[str | int] | None = None) -> Layout:
    """Find the header and the time. `time_column` names the stamps, or a date and its time."""
    named = [time_column] if isinstance(time_column, str | int) else list(time_column or [])
    parts: set[int] = set()
    head = whole.take(slice(HEAD))
    if max(_matches(STAMP, column).sum() for column in head.columns) < max(2, len(head) / 4):
        whole, parts = _with_dates(whole, named)
    comments = whole.comments
    table = whole.take(~comments) if comments.any() else whole
    dated = [_matches(STAMP, column) for column in table.columns]
    counts = np.sum(dated, axis=1)
    if not counts.any():
        raise InputError(
            f"{whole.where} has no data rows with a time stamp, such as 2024-01-31 13:00. It "
            f"begins {quoted(' | '.join(filter(None, whole.row(0))))}."
        )
    date = int(counts.argmax())
    first = _first_data_row(table, dated[date], date)
    body = table.take(slice(first, None))
    remarks = whole.take(comments & (whole.lines < body.lines[0]))
    names = _names(table.take(slice(first)), remarks, body, date)

    head = body.take(np.flatnonzero(dated[date][first:]))
    dates, clocks = (
        [p for p in range(len(names)) if _matches(pattern, head.columns[p]).mean() > 0.5]
        for pattern in (STAMP, CLOCK)
    )
    chosen = [find_column(names, name, whole, "time_column") for name in named]
    if chosen and chosen[0] in clocks:
        chosen.insert(0, dates[0])
    if chosen and (chosen[0] not in dates or len(chosen) > 2):
        raise InputError(
            f"{whole.where}: time_column must name stamps, or a date and then its time of day or "
            f"period number. The dates are in {listed([names[p] for p in dates])}."
        )
    date = chosen[0] if chosen else _start_column(head, names, dates, STAMP)
    clock = period = None
    timing = {*dates, *clocks, *parts}
    if len(chosen) == 2:
        clock, period = (chosen[1], None) if chosen[1] in clocks else (None, chosen[1])
    elif not np.nan_to_num(split_stamps(head.columns[date]).clock).any():
        clock = _start_column(head, names, clocks, CLOCK) if clocks else None
        period = None if clocks else _period_column(head, names, date, timing)
    minutes = (p for p, name in enumerate(names) if _MINUTE_NAME.fullmatch(plain(name)))
    minute = next(minutes, None) if period is not None and is_hour(names[period]) else None
    timing |= {place for place in (period, minute) if place is not None}
    utc = _says_utc(names[date]) or any(
        _says_utc(names[p]) for p in (clock, period) if p is not None
    )
    return Layout(body, names, date, clock, period, minute, frozenset(timing), utc)
