"""Dates that are not written as dates: in parts, as serial numbers, or with no year.

Each is rewritten as a stamp, so that the later steps know one form.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats
from storagelab.inputs.series.stamps import DAY, STAMP, TIME_NAME, matches
from storagelab.inputs.tables.cells import HEAD, TEXT, Table, Texts, plain
from storagelab.inputs.tables.numerals import decimal_mark, is_number, to_numbers

ANY_YEAR = "2000"  # stands in where there is none; a leap year, so that every date exists
_PARTS = {
    "year": {"year", "yr", "yyyy", "jahr", "jaar", "année", "anno", "año", "ano"},
    "month": {"month", "mo", "monat", "maand", "mois", "mese", "mes", "mês"},
    "day": {"day", "dy", "tag", "dag", "jour", "giorno", "día", "dia"},
    "hour": {"hour", "hr", "stunde", "uur", "heure", "ora", "hora"},
    "minute": {"minute", "min", "minuut", "minuto"},
}
_YEARLESS = re.compile(
    r"(?:(\d\d?([/.-])\d\d?)\.?|([^\W\d]{3,9} \d\d?|\d\d?[ -][^\W\d]{3,9})),?\s+(\d\d?:\d\d.*)"
)
_SHORT_STAMP = re.compile(r"\d\d(0[1-9]|1[0-2])[0-3]\d([01]\d|2[0-4])[0-5][05]")  # no Unix time


class Dated(NamedTuple):
    """A table with stamps, the columns that went into them, and whether the year is made up."""

    table: Table
    used: frozenset[int] = frozenset()
    yearless: bool = False


def iso_stamps(seconds: np.ndarray, zone: str = "") -> Texts:
    """Seconds from 1970 as text."""
    return np.strings.add(np.datetime_as_string(seconds.astype("datetime64[s]")).astype(TEXT), zone)


def _with_cells(table: Table, column: int, rows: np.ndarray, cells: Texts) -> Table:
    columns = [c.copy() if place == column else c for place, c in enumerate(table.columns)]
    columns[column][rows] = cells
    return replace(table, columns=columns)


def _as_stamps(table: Table, column: int, first: int, seconds: Floats, zone: str = "") -> Table:
    """The table with stamps in a column, from the row `first`, wherever `seconds` has a value."""
    known = np.flatnonzero(~np.isnan(seconds))
    return _with_cells(table, column, first + known, iso_stamps(seconds[known], zone))


def _from_parts(table: Table, first: int, parts: dict[str, int]) -> Dated:
    values = {k: to_numbers(table.columns[p][first:], ".") for k, p in parts.items()}
    frame = pd.DataFrame({"year": float(ANY_YEAR), **values})
    whole = frame.where((frame >= 0) & (frame < 10_000) & (frame % 1 == 0)).dropna()
    whole = whole[whole.year.between(1900, 2200) & (whole.month <= 12) & (whole.day <= 31)]
    if whole.empty:
        return Dated(table)
    time = pd.to_datetime(whole, errors="coerce").reindex(frame.index)
    seconds = (time - pd.Timestamp(0)).dt.total_seconds().to_numpy()
    dated = _as_stamps(table, next(iter(parts.values())), first, seconds)
    return Dated(dated, frozenset(parts.values()), "year" not in parts)


def _named_parts(names: list[str]) -> dict[str, int]:
    """Columns of month and day, with the year if any. An hour alone numbers the day's periods."""
    parts = {
        key: next(place for place, name in enumerate(names) if name in words)
        for key, words in _PARTS.items()
        if words.intersection(names)
    }
    if not {"hour", "minute"} <= set(parts):
        parts = {key: place for key, place in parts.items() if key not in ("hour", "minute")}
    return parts if {"month", "day"} <= set(parts) else {}


def _unnamed_parts(table: Table) -> dict[str, int]:
    """Neighbouring columns whose numbers can only be year, month and day; or also hour, minute."""
    head = [to_numbers(column[:HEAD], ".") for column in table.columns[:20]]
    ranges = {"year": (1900, 2200), "month": (1, 12), "day": (1, 31)}
    ranges |= {"hour": (0, 24), "minute": (0, 59)}
    for start in range(len(head) - 3):
        rows = ~np.isnan(head[start])
        fits = [
            np.mean((low <= v[rows]) & (v[rows] <= high) & (v[rows] % 1 == 0)) > 0.9
            for v, (low, high) in zip(head[start:], ranges.values(), strict=False)
            if rows.sum() > 1
        ]
        if fits and all(fits[:3]):
            by_minutes = sum(fits) == 5 and np.mean(np.diff(head[start + 3][rows]) == 0) > 0.4
            return dict(zip(ranges, range(start, start + 3 + 2 * by_minutes), strict=False))
    return {}


def _from_serials(table: Table, first: int, column: int) -> Table | None:
    if not any(map(is_number, table.columns[column][first : first + 2].tolist())):
        return None
    body = replace(table, columns=[table.columns[column]]).take(slice(first, None))
    values = to_numbers(body.columns[0], decimal_mark(body, 0, "Write dates instead."))
    # A spreadsheet's days since 1900, and Unix seconds and milliseconds, from about 1980 to 2100
    for low, high, unit, epoch in (
        (3e4, 7e4, DAY, 25_569),
        (3e8, 4e9, 1, 0),
        (3e11, 4e12, 1e-3, 0),
    ):
        if (inside := (low < values) & (values < high)).mean() > 0.5:
            if matches(_SHORT_STAMP, body.columns[0][inside]).all():
                return None
            seconds = (np.where(inside, values, np.nan) - epoch) * unit
            minutes = 60 * (seconds / 60).round()
            seconds = (
                minutes if epoch and np.nanmax(abs(seconds - minutes)) < 5 else seconds.round()
            )
            return _as_stamps(table, column, first, seconds, "" if epoch else "Z")
    return None


def _with_a_year(table: Table, column: int) -> Dated:
    def dated(found: re.Match[str]) -> str:
        return f"{found[1] or found[3]}{found[2] or ' '}{ANY_YEAR} {found[4]}"

    cells = table.columns[column].tolist()
    cells = [dated(found) if (found := _YEARLESS.fullmatch(cell)) else cell for cell in cells]
    return Dated(_with_cells(table, column, np.arange(len(table)), np.array(cells)), yearless=True)


def with_stamps(table: Table, named: Sequence[str | int]) -> Dated:
    """The table with a column of stamps, if any can be made. `named` is the `time_column`."""
    enough = max(2, min(len(table), HEAD) / 4)
    for column, cells in enumerate(table.columns):
        # "Jan 31 12:00" would pass for a stamp, and so is looked for first.
        if matches(_YEARLESS, cells).sum() >= enough:
            if not any(matches(STAMP, c).sum() >= enough for c in table.columns if c is not cells):
                return _with_a_year(table, column)
            break
        if matches(STAMP, cells).sum() >= enough:
            return Dated(table)
    head = table.take(slice(HEAD))
    for row in range(min(len(table), 200)):
        names = [plain(cell) for cell in table.row(row)]
        if parts := _named_parts(names):
            return _from_parts(table, row + 1, parts)
        for column, name in enumerate(names):
            asked = any(w == column + 1 or plain(str(w)) == name for w in named)
            # The first rows are tried first, so that a name in a title costs little.
            if (asked or TIME_NAME.search(name)) and _from_serials(head, row + 1, column):
                return Dated(_from_serials(table, row + 1, column) or table)
    return _from_parts(table, 0, parts) if (parts := _unnamed_parts(table)) else Dated(table)
