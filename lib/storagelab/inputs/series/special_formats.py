"""Special formats, rewritten as an ordinary table with a header and a column of time stamps.

EnergyPlus weather (EPW), NEM12 meters and OMIE prices have no header. Other files have their dates
in parts, as serial numbers, or with no year. The later steps know only the ordinary form.
"""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.core.units import stated_unit
from storagelab.inputs.series.timestamps import (
    DAY,
    STAMP,
    TIME_NAME,
    matches,
    split_stamps,
    winter_zone,
)
from storagelab.inputs.tables.cells import HEAD, MAX_ROWS, TEXT, Table, Texts, plain, quoted
from storagelab.inputs.tables.numerals import decimal_mark, is_number, to_numbers

ANY_YEAR = "2000"  # stands in where there is none; a leap year, so that every date exists
PORTUGAL = "Portugal [EUR/MWh]"
# EPW's fields by their number, each with the value from which on it counts as missing
_EPW_FIELDS = {
    7: ("Dry bulb temperature [C]", 99.9),
    8: ("Dew point temperature [C]", 99.9),
    9: ("Relative humidity [%]", 999),
    10: ("Station pressure [Pa]", 999_999),
    11: ("Extraterrestrial horizontal radiation [Wh/m2]", 9999),
    12: ("Extraterrestrial direct normal radiation [Wh/m2]", 9999),
    13: ("Horizontal infrared radiation [Wh/m2]", 9999),
    14: ("Global horizontal radiation [Wh/m2]", 9999),
    15: ("Direct normal radiation [Wh/m2]", 9999),
    16: ("Diffuse horizontal radiation [Wh/m2]", 9999),
    17: ("Global horizontal illuminance [lux]", 999_900),
    18: ("Direct normal illuminance [lux]", 999_900),
    19: ("Diffuse horizontal illuminance [lux]", 999_900),
    20: ("Zenith luminance [cd/m2]", 9999),
    21: ("Wind direction [degrees]", 999),
    22: ("Wind speed [m/s]", 999),
    23: ("Total sky cover [tenths]", 99),
    24: ("Opaque sky cover [tenths]", 99),
    25: ("Visibility [km]", 9999),
    26: ("Ceiling height [m]", 99_999),
    29: ("Precipitable water [mm]", 999),
    30: ("Aerosol optical depth", 0.999),
    31: ("Snow depth [cm]", 999),
    32: ("Days since snowfall", 99),
    33: ("Albedo", 999),
    34: ("Rain [mm]", 999),
    35: ("Hours of rain", 99),
}
_DATE_PARTS = {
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


def _iso_stamps(seconds: np.ndarray, zone: str = "") -> Texts:
    """Seconds from 1970 as text."""
    return np.strings.add(np.datetime_as_string(seconds.astype("datetime64[s]")).astype(TEXT), zone)


# EPW, NEM12 and OMIE


def _without_point_zero(cells: Texts) -> Texts:
    """Whole numbers without the .0 that a program may have added in passing."""
    return np.array([cell.removesuffix(".0") for cell in cells.tolist()], TEXT)


def _with_header(table: Table, lines: np.ndarray, names: list[str], columns: list[Texts]) -> Table:
    cells = [
        np.concatenate([np.array([n], TEXT), c], dtype=TEXT)
        for n, c in zip(names, columns, strict=True)
    ]
    return replace(table, lines=np.append(0, lines), columns=cells)


def _epw(table: Table, location: int, periods: int) -> Table:
    """Hour 1 is 00:00 to 01:00. The years mean nothing, and are left out."""
    is_record = np.any([cells != "" for cells in table.columns[3:7]], axis=0)  # and not a note
    body = table.take((np.arange(len(table)) > periods) & is_record)
    an_hour = to_numbers(table.columns[2][periods : periods + 1], ".")[0]
    if not len(body) or an_hour not in (1, 2, 4, 6, 12, 60):
        raise InputError(
            f"{table.at(periods)}: DATA PERIODS must give 1, 2, 4, 6, 12 or 60 records an hour, "
            "and have the records below it."
        )
    hours = to_numbers(table.columns[8][[location]], ".")[0]
    zone = dt.timezone(dt.timedelta(hours=hours)) if abs(hours) <= 14 else None
    from_pvgis = any("Irradiance Time Offset" in table.text(row) for row in range(periods))
    table = replace(table, standard="EPW", zone=zone, clock=dt.UTC if from_pvgis else zone)
    hour, minute = (to_numbers(body.columns[place], ".") for place in (3, 4))
    month, day = (_without_point_zero(body.columns[place]) for place in (1, 2))
    period = hour if an_hour == 1 else an_hour * (hour - 1 + np.where(minute, minute, 60) / 60)
    date = np.strings.add(np.strings.add(f"{ANY_YEAR}-", month), "-")
    empty = np.zeros(len(body), TEXT)
    names = ["Date", "", "", "Hour" if an_hour == 1 else "Period", "", ""]
    columns: list[Texts] = [np.strings.add(date, day), empty, empty]
    columns += [period.round(6).astype(TEXT), empty, empty]
    for number, cells in enumerate(body.columns[6:], start=7):
        name, missing = _EPW_FIELDS.get(number, (f"Field {number}", np.inf))
        names.append(name)
        columns.append(np.where(to_numbers(cells, ".") >= missing, empty, cells))
    return _with_header(table, body.lines, names, columns)


def _omie(table: Table) -> Table:
    """Both countries' prices are on Spanish time."""
    body = table.take(to_numbers(table.columns[0], ".") > 1900)
    names = ["Year", "Month", "Day", "Period", PORTUGAL, "Spain [EUR/MWh]"]
    table = replace(table, standard="OMIE", clock=ZoneInfo("Europe/Madrid"))
    return _with_header(table, body.lines, names, body.columns[:6])


def _nem12_day(table: Table, row: int, minutes: int) -> tuple[list[str], tuple[bool, float]]:
    """A 300 record's values, and its rank: a reading is above an estimate, and then the later.

    Values that it or its 400 records flag as null are left empty.
    """
    cells, count = [*table.row(row), ""], 1440 // minutes
    values, quality = cells[2 : 2 + count], cells[min(2 + count, len(cells) - 1)]
    if not quality[:1].isalpha() or any(value[:1].isalpha() for value in values):
        raise InputError(
            f"{table.at(row)}: a day of {minutes}-minute intervals needs {count} values, and "
            "then a letter for their quality."
        )
    values = [""] * count if quality.startswith("N") else values
    while (row := row + 1) < len(table) and table.columns[0][row] == "400":
        first, last, flag = (table.columns[place][row] for place in (1, 2, 3))
        if flag.startswith("N") and first.isdecimal() and last.isdecimal():
            null = range(int(first[:5]), int(last[:5]) + 1)
            values = ["" if n in null else value for n, value in enumerate(values, start=1)]
    updated = "".join(cells[5 + count : 6 + count]).removesuffix(".0")
    return values, (quality[0] not in "EN", float(updated) if updated.isdecimal() else 0)


def _nem12(table: Table, tz: dt.tzinfo | None) -> list[Table]:
    """A table for each channel. The market's clock has no summer time, whatever `tz` has."""
    channels, name, meter, minutes = defaultdict(list), "", "", 0
    for row, record in enumerate(table.columns[0].tolist()):
        if record == "200":
            meter, suffix, unit, length = (table.columns[place][row] for place in (1, 4, 7, 8))
            if length not in ("1", "5", "10", "15", "30", "60"):
                raise InputError(f"{table.at(row)}: {quoted(length)} is no interval in minutes")
            name, minutes = f"{suffix} [{stated_unit(f'[{unit.upper()}]') or unit}]", int(length)
        elif record == "300" and minutes:
            channels[name].append((row, meter, *_nem12_day(table, row, minutes)))
    western = tz and winter_zone(tz).utcoffset(None) == dt.timedelta(hours=8)
    clock = dt.timezone(dt.timedelta(hours=8 if western else 10))
    tables = []
    for name, days in channels.items():
        rows, meters, values, ranks = zip(*days, strict=True)
        dates = split_stamps(table.columns[1][list(rows)]).dates[0]
        if len(bad := np.flatnonzero(np.isnan(dates))):
            raise InputError(f"{table.at(rows[bad[0]])}: its date must be written as 20240131")
        if sum(counts := list(map(len, values))) > MAX_ROWS:
            raise InputError(f"{table.where} is past the limit of {MAX_ROWS:,} steps")
        starts = np.repeat(dates, counts) + np.concatenate(
            [DAY // n * np.arange(n) for n in counts]
        )
        columns = [_iso_stamps(starts), np.repeat(np.array(meters, TEXT), counts)]
        columns.append(np.array([value for day in values for value in day], TEXT))
        lines = np.repeat(table.lines[list(rows)], counts)
        channel = _with_header(table, lines, ["Start", "NMI", name], columns)
        keys = (f"{meter} {date}" for meter, date in zip(meters, dates, strict=True))
        revises = dict(zip(table.lines[list(rows)], zip(keys, ranks, strict=True), strict=True))
        tables.append(replace(channel, standard="NEM12", clock=clock, revises=revises))
    return tables


def convert_special_format(table: Table, tz: dt.tzinfo | None) -> list[Table]:
    """The tables of a file in one of the standards. Any other table is returned as it is."""
    records = [cell.upper() for cell in _without_point_zero(table.columns[0][:30]).tolist()]
    if len(table.columns) > 8 and "LOCATION" in records and "DATA PERIODS" in records:
        return [_epw(table, records.index("LOCATION"), records.index("DATA PERIODS"))]
    if len(table.columns) > 5 and any(re.match("MARGINALP[DI]BC", cell) for cell in records):
        return [_omie(table)]
    if len(table.columns) > 26 and "200" in records:
        first = records.index("200")
        if "300" in records[first:] and re.fullmatch(r"[A-Za-z]\w", table.columns[4][first]):
            columns = [
                _without_point_zero(c) if p in (0, 1, 8) else c for p, c in enumerate(table.columns)
            ]
            return _nem12(replace(table, columns=columns), tz)
    return [table]


# Dates in parts, as serial numbers, or with no year


class StampedTable(NamedTuple):
    """A table with stamps, the columns that went into them, and whether the year is made up."""

    table: Table
    used: frozenset[int] = frozenset()
    yearless: bool = False


def _with_cells(table: Table, column: int, rows: np.ndarray, cells: Texts) -> Table:
    columns = [c.copy() if place == column else c for place, c in enumerate(table.columns)]
    columns[column][rows] = cells
    return replace(table, columns=columns)


def _as_stamps(table: Table, column: int, first: int, seconds: Floats, zone: str = "") -> Table:
    """The table with stamps in a column, from the row `first`, wherever `seconds` has a value."""
    known = np.flatnonzero(~np.isnan(seconds))
    return _with_cells(table, column, first + known, _iso_stamps(seconds[known], zone))


def _from_parts(table: Table, first: int, parts: dict[str, int]) -> StampedTable:
    values = {k: to_numbers(table.columns[p][first:], ".") for k, p in parts.items()}
    frame = pd.DataFrame({"year": float(ANY_YEAR), **values})
    whole = frame.where((frame >= 0) & (frame < 10_000) & (frame % 1 == 0)).dropna()
    whole = whole[whole.year.between(1900, 2200) & (whole.month <= 12) & (whole.day <= 31)]
    if whole.empty:
        return StampedTable(table)
    time = pd.to_datetime(whole, errors="coerce").reindex(frame.index)
    seconds = (time - pd.Timestamp(0)).dt.total_seconds().to_numpy()
    dated = _as_stamps(table, next(iter(parts.values())), first, seconds)
    return StampedTable(dated, frozenset(parts.values()), "year" not in parts)


def _named_parts(names: list[str]) -> dict[str, int]:
    """Columns of month and day, with the year if any. An hour alone numbers the day's periods."""
    parts = {
        key: next(place for place, name in enumerate(names) if name in words)
        for key, words in _DATE_PARTS.items()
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


def _with_a_year(table: Table, column: int) -> StampedTable:
    def dated(found: re.Match[str]) -> str:
        return f"{found[1] or found[3]}{found[2] or ' '}{ANY_YEAR} {found[4]}"

    cells = table.columns[column].tolist()
    cells = [dated(found) if (found := _YEARLESS.fullmatch(cell)) else cell for cell in cells]
    return StampedTable(
        _with_cells(table, column, np.arange(len(table)), np.array(cells)), yearless=True
    )


def with_stamp_column(table: Table, named: Sequence[str | int]) -> StampedTable:
    """The table with a column of stamps, if any can be made. `named` is the `time_column`."""
    enough = max(2, min(len(table), HEAD) / 4)
    for column, cells in enumerate(table.columns):
        # "Jan 31 12:00" would pass for a stamp, and so is looked for first.
        if matches(_YEARLESS, cells).sum() >= enough:
            if not any(matches(STAMP, c).sum() >= enough for c in table.columns if c is not cells):
                return _with_a_year(table, column)
            break
        if matches(STAMP, cells).sum() >= enough:
            return StampedTable(table)
    head = table.take(slice(HEAD))
    for row in range(min(len(table), 200)):
        names = [plain(cell) for cell in table.row(row)]
        if parts := _named_parts(names):
            return _from_parts(table, row + 1, parts)
        for column, name in enumerate(names):
            asked = any(w == column + 1 or plain(str(w)) == name for w in named)
            # The first rows are tried first, so that a name in a title costs little.
            if (asked or TIME_NAME.search(name)) and _from_serials(head, row + 1, column):
                return StampedTable(_from_serials(table, row + 1, column) or table)
    return _from_parts(table, 0, parts) if (parts := _unnamed_parts(table)) else StampedTable(table)
