"""The names of a table's columns, from a header of one row or of many."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import pandas as pd

from storagelab.core.errors import InputError
from storagelab.core.units import stated_unit
from storagelab.inputs.series.stamps import STAMP, TIME_NAME
from storagelab.inputs.tables.cells import HEAD, Table, listed, named_width, option, plain, quoted
from storagelab.inputs.tables.numerals import is_number

TALLEST = 20  # rows of a header
_OF_TIME = re.compile(f"{TIME_NAME.pattern}|^(period|interval|start|end|year|month|day)$")
_UNIT = re.compile(
    r"[\[(].*[\])]|[-%]?|units?|utc|[dmyh:./ -]{5,}|°.|(.*/)?[kmg]?(wh?|v|va|varh?|a|hz)(/.*)?|m/s"
    r"|p\.?u\.?",
    re.IGNORECASE,
)


def _others(row: list[str], date: int) -> list[str]:
    return [cell for place, cell in enumerate(row) if cell and place != date]


def _short_names(above: Table, comments: Table, body: Table, date: int) -> list[str]:
    """The header, past a row of units, and with a row of group names where it needs them."""
    width = max(p + 1 for p, column in enumerate(body.columns) if (column[:HEAD] != "").any())

    others = partial(_others, date=date)
    rows = [above.row(row) for row in range(max(0, len(above) - 3), len(above))]
    while len(rows) > 1 and others(rows[-2]):
        under_time = _UNIT.fullmatch(rows[-1][date]) or TIME_NAME.search(plain(rows[-2][date]))
        # Under names that all differ, the row of units may also have quantities: "Power (MW)".
        named = [top for top, cell in zip(*rows[-2:], strict=True) if cell]
        units = all(named) and len(set(named)) == len(named) and not rows[-1][date]
        units = units and any(map(stated_unit, rows[-1]))
        units = units or all(map(_UNIT.fullmatch, others(rows[-1])))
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
        cells = _others(row, date)
        is_name = not all(is_number(cell) or _UNIT.fullmatch(cell) for cell in cells)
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


def read_header(
    above: Table, comments: Table, body: Table, date: int
) -> tuple[list[str], list[list[str]]]:
    """Each column's name, and all that the header's rows say of it."""
    rows: list[list[str]] = []
    for number in range(len(above) - 1, -1, -1)[:TALLEST]:
        row = above.row(number)
        if rows and (row[date] or not _others(row, date)):
            break
        rows.insert(0, row)
    tall = len(rows) > 3 and (
        not rows[-1][date] or all(map(_UNIT.fullmatch, _others(rows[-1], date)))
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


def find_column(
    names: Sequence[str],
    wanted: str | int,
    table: Table,
    key: str,
    headings: Sequence[list[str]] = (),
) -> int:
    """The column with this name, in any case and spacing and with or without its bracket."""
    if isinstance(wanted, int):
        found = [wanted - 1] * (1 <= wanted <= len(names))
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
