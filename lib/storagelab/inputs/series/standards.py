"""Standards whose files have no header: EnergyPlus weather (EPW), NEM12 meters and OMIE prices.

Each becomes a table with a header, like any other.
"""

import datetime as dt
import re
from collections import defaultdict
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from storagelab.core.errors import InputError
from storagelab.core.units import stated_unit
from storagelab.inputs.series.dates import ANY_YEAR, iso_stamps
from storagelab.inputs.series.stamps import DAY, split_stamps
from storagelab.inputs.series.timeline import winter_zone
from storagelab.inputs.tables.cells import MAX_ROWS, TEXT, Table, Texts, quoted
from storagelab.inputs.tables.numerals import to_numbers

PORTUGAL = "Portugal [EUR/MWh]"
# EPW's fields by their number, each with the value from which on it counts as missing
_WEATHER = {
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


def _whole(cells: Texts) -> Texts:
    """Whole numbers without the .0 that a program may have added in passing."""
    return np.array([cell.removesuffix(".0") for cell in cells.tolist()], TEXT)


def _headed(table: Table, lines: np.ndarray, names: list[str], columns: list[Texts]) -> Table:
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
    month, day = (_whole(body.columns[place]) for place in (1, 2))
    period = hour if an_hour == 1 else an_hour * (hour - 1 + np.where(minute, minute, 60) / 60)
    date = np.strings.add(np.strings.add(f"{ANY_YEAR}-", month), "-")
    empty = np.zeros(len(body), TEXT)
    names = ["Date", "", "", "Hour" if an_hour == 1 else "Period", "", ""]
    columns: list[Texts] = [np.strings.add(date, day), empty, empty]
    columns += [period.round(6).astype(TEXT), empty, empty]
    for number, cells in enumerate(body.columns[6:], start=7):
        name, missing = _WEATHER.get(number, (f"Field {number}", np.inf))
        names.append(name)
        columns.append(np.where(to_numbers(cells, ".") >= missing, empty, cells))
    return _headed(table, body.lines, names, columns)


def _omie(table: Table) -> Table:
    """Both countries' prices are on Spanish time."""
    body = table.take(to_numbers(table.columns[0], ".") > 1900)
    names = ["Year", "Month", "Day", "Period", PORTUGAL, "Spain [EUR/MWh]"]
    table = replace(table, standard="OMIE", clock=ZoneInfo("Europe/Madrid"))
    return _headed(table, body.lines, names, body.columns[:6])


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
        columns = [iso_stamps(starts), np.repeat(np.array(meters, TEXT), counts)]
        columns.append(np.array([value for day in values for value in day], TEXT))
        lines = np.repeat(table.lines[list(rows)], counts)
        channel = _headed(table, lines, ["Start", "NMI", name], columns)
        keys = (f"{meter} {date}" for meter, date in zip(meters, dates, strict=True))
        revises = dict(zip(table.lines[list(rows)], zip(keys, ranks, strict=True), strict=True))
        tables.append(replace(channel, standard="NEM12", clock=clock, revises=revises))
    return tables


def headed_tables(table: Table, tz: dt.tzinfo | None) -> list[Table]:
    """The tables of a file in one of the standards. Any other table is returned as it is."""
    records = [cell.upper() for cell in _whole(table.columns[0][:30]).tolist()]
    if len(table.columns) > 8 and "LOCATION" in records and "DATA PERIODS" in records:
        return [_epw(table, records.index("LOCATION"), records.index("DATA PERIODS"))]
    if len(table.columns) > 5 and any(re.match("MARGINALP[DI]BC", cell) for cell in records):
        return [_omie(table)]
    if len(table.columns) > 26 and "200" in records:
        first = records.index("200")
        if "300" in records[first:] and re.fullmatch(r"[A-Za-z]\w", table.columns[4][first]):
            columns = [_whole(c) if p in (0, 1, 8) else c for p, c in enumerate(table.columns)]
            return _nem12(replace(table, columns=columns), tz)
    return [table]
