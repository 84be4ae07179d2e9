"""Dates, times of day and time zones as people write them."""

import datetime as dt
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import count
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.inputs.tables.cells import HEAD, Texts, chunks, option, quoted
from storagelab.inputs.tables.numerals import AmbiguousError

DAY = 86_400  # seconds
TIME_NAME = re.compile("time|date|stamp|epoch|unix|datum|zeit|tijd|fecha|^data$|^ts?$")
# How month names begin in English, German, Dutch, French, Italian, Spanish and Portuguese.
_MONTHS = (
    "jan gen ene|feb fev|mar mrz mrt maa|apr avr abr|may mai mei mag|jun juin giu|"
    "jul juil lug|aug aou ago|sep set|oct okt ott out|nov|dec dez dic"
)
_WORD = r"[^\W\d_]{3,10}\.?"
_DATE = (
    r"\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)(?!\d)|"
    r"(?:19|20)\d\d[01]\d[0-3]\d|"
    rf"\d\d?\.?[- /]?{_WORD}[- /]?(?:\d{{4}}|\d\d)(?!\d)|{_WORD} \d\d?,? \d{{4}}"
)
_GAP = r"\s{0,3}"
_CLOCK = rf"\d\d?[:h]\d\d(?::\d\d(?:[.,]\d+)?)?(?:{_GAP}[ap]\.?m\.?)?|\d\d?{_GAP}[ap]\.?m\.?"
_ZONE = r"Z|(?:UTC|GMT)?[-+](?:0\d|1[0-4]|\d(?!\d))(?::?[0-5]\d)?|UTC|GMT"
_ZONE_NAME = r"\s\(?(?-i:[A-Z/]{2,9})\)?|\[[\w/]+\]"
_RANGE_END = rf"{_GAP}(?:[-=]?>|[-–—/→~]|to|bis){_GAP}(?:{_DATE}|{_CLOCK}).*"
_REST = rf"(?:{_ZONE_NAME})?(?:{_RANGE_END})?"
_LAST_HOUR = rf"{_GAP}[-–]{_GAP}\d\d$"  # of 13 - 14
STAMP = re.compile(
    rf"(?:[^\W\d_]{{2,10}}\.?,? )??({_DATE})"
    rf"(?:[T\s:,_]{{0,3}}((?<!\d)(?:{_CLOCK}|\d\d\.\d\d(?:\.\d\d)?|\d\d)|\d{{4}}(?:\d\d)?"
    rf"|(?<=\d{{8}})\d\d)\*?(?:{_GAP}({_ZONE}))?)?{_REST}",  # a star marks the repeated hour
    re.IGNORECASE,
)
CLOCK = re.compile(
    rf"()({_CLOCK}|\d\d(?={_LAST_HOUR}))(?:(?<!:\d\d){_LAST_HOUR}|\*?(?:{_GAP}({_ZONE}))?{_REST})",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Stamps:
    """A column's parts, in seconds, with NaN for what a cell lacks or gets wrong.

    `dates` counts from 1970, and has a row for the day-first and one for the month-first reading.
    `ranged` says that the cells go on to give the end of their step.
    """

    dates: Floats
    clock: Floats
    offset: Floats
    ranged: bool


def matches(pattern: re.Pattern[str], cells: Texts) -> np.ndarray:
    """Which of a column's first cells fit `pattern`."""
    return np.array([bool(pattern.fullmatch(cell)) for cell in cells[:HEAD].tolist()], dtype=bool)


def _date(text: str, dayfirst: bool) -> float:
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1:
        year, month, day = text[:4], text[4:6], text[6:]
    elif len(numbers) == 2:
        word = re.sub("[^a-z]", "", unicodedata.normalize("NFKD", text.lower()))
        found = [word.startswith(tuple(starts.split())) for starts in _MONTHS.split("|")]
        (day, year), month = numbers, str(found.index(True) + 1 if any(found) else 0)
    elif len(numbers[0]) == 4:
        year, month, day = numbers
    else:
        day, month, year = numbers if dayfirst else (numbers[1], numbers[0], numbers[2])
    full = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
    try:
        days = (dt.date(full, int(month), int(day)) - dt.date(1970, 1, 1)).days
    except ValueError:
        return np.nan
    return days * DAY if 1900 <= full <= 2200 else np.nan


def _clock(text: str) -> float:
    """Seconds since midnight; infinite for a time that no clock shows."""
    numbers = re.findall(r"\d\d" if text.isdigit() else r"\d+", text)
    hour, minute, second = map(int, [*numbers, "0", "0"][:3])
    if half := re.search("[ap]", text.lower()):
        hour = hour % 12 + 12 * (half[0] == "p") if hour <= 12 else 99
    total = 3600 * hour + 60 * minute + second + (len(numbers) > 3 and numbers[3][0] >= "5")
    return total if minute < 60 and second < 60 and total <= DAY else np.inf


def offset_seconds(text: str) -> float:
    """The distance from UTC of Z, +01:00, -0330 or UTC+1."""
    if not (found := re.search(r"([-+])(\d\d?):?(\d\d)?$", text)):
        return 0
    return int(found[1] + "1") * (3600 * int(found[2]) + 60 * int(found[3] or 0))


def split_stamps(cells: Texts, pattern: re.Pattern[str] = STAMP) -> Stamps:
    """Read a column of `STAMP`s or `CLOCK`s. A range counts by its start.

    A long series has few distinct dates and times of day, so each is worked out once.
    """
    seen: list[dict[str | None, int]] = [defaultdict(count().__next__) for _ in range(3)]
    codes: list[list[np.ndarray]] = [[], [], []]
    for chunk in chunks(cells):
        rows = [m.groups() if m else (None,) * 3 for m in map(pattern.fullmatch, chunk)]
        for known, parts, texts in zip(seen, codes, zip(*rows, strict=True), strict=True):
            parts.append(np.fromiter(map(known.__getitem__, texts), np.int32, len(texts)))

    def spread(part: int, read: Callable[[str], float]) -> Floats:
        values = np.array([read(text) if text else np.nan for text in seen[part]], dtype=float)
        return values[np.concatenate(codes[part])]

    clock, offset = spread(1, _clock), spread(2, offset_seconds)
    # 00:00-01:00 is a range, not an offset, if the "offsets" go round with the clock.
    kinds = sum(text.startswith("-") for text in seen[2] if text)
    timed = np.isfinite(clock)
    lengths = np.unique((offset + clock)[timed & (offset < 0)] % DAY)
    if ranged := kinds > 2 or (len(lengths) == 1 and len(np.unique(offset[timed])) > 1):
        offset[:] = np.nan
    elif timed.any() and (first := pattern.fullmatch(cells[timed.argmax()])):
        ranged = bool(re.search(r"\d", first.string[max(first.end(2), first.end(3)) :]))
    dates = [spread(0, partial(_date, dayfirst=dayfirst)) for dayfirst in (True, False)]
    return Stamps(np.array(dates), clock, offset, ranged)


def date_order(dates: Floats, cells: Texts, at: Callable[[int], str]) -> bool | None:
    """Whether the day comes first; None if it makes no difference.

    A day above 12 decides. Failing that, dates with dots are day-first, as they are everywhere.
    """
    valid = ~np.isnan(dates)
    day_first, month_first = (
        np.flatnonzero(valid[0] > valid[1]),
        np.flatnonzero(valid[1] > valid[0]),
    )
    if len(day_first) and len(month_first):
        a, b = sorted((day_first, month_first), key=len)
        raise InputError(
            f"{at(a[0])}: {quoted(cells[a[0]])} has day and month in another order than "
            f"{quoted(cells[b[0]])}. Write all dates in one order."
        )
    if len(day_first) or len(month_first):
        return bool(len(day_first))
    if not len(rows := np.flatnonzero(valid[0] & (dates[0] != dates[1]))):
        return None
    if re.search(r"\d\.\d\d?\.\d", cells[rows[0]][:16]):
        return True
    first, second = dates[:, rows[0]].astype("datetime64[s]").astype("datetime64[D]")
    raise AmbiguousError(
        f"{at(rows[0])}: the date order of {quoted(cells[rows[0]])} is ambiguous: day-first it is "
        f"{first}, and month-first {second}. To say which, {option('dayfirst', True, False)}."
    )


def closing_midnights(dates: Floats, clock: Floats) -> Floats:
    """`clock` with 24:00 for 00:00, if that always follows the last time of its own date."""
    midnights = np.flatnonzero(clock == 0)
    if not len(midnights) or not midnights[0] or clock[0] != clock[clock > 0].min():
        return clock
    follows = (dates[midnights - 1] == dates[midnights]) & (clock[midnights - 1] == clock.max())
    closes = follows.all() and clock[0] + clock.max() == DAY
    return np.where(clock == 0, DAY, clock) if closes else clock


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


def local_times(instants: Floats, zone: dt.tzinfo) -> Floats:
    """What the clocks of `zone` show at these instants."""
    time = pd.DatetimeIndex(instants.astype("datetime64[s]"), tz="UTC").tz_convert(zone)
    return np.where(time.isna(), np.nan, time.tz_localize(None).as_unit("s").asi8)
