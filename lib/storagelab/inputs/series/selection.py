"""Which part of a file is the series: its sheet, its block, its rows and its column."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats, Ints
from storagelab.core.errors import InputError
from storagelab.inputs.series.layout import (
    MAX_HEADER_ROWS,
    Layout,
    find_layout,
    is_period,
    period_length,
)
from storagelab.inputs.series.options import Column, Label, ReadOptions, Where, as_labels
from storagelab.inputs.series.special_formats import convert_special_format
from storagelab.inputs.series.timestamps import (
    CLOCK,
    DAY,
    STAMP,
    TIME_NAME,
    closing_midnights,
    split_stamps,
)
from storagelab.inputs.tables.cells import (
    HEAD,
    TEXT,
    Table,
    codes,
    distinct_cells,
    listed,
    option,
    plain,
    quoted,
    read_tables,
)
from storagelab.inputs.tables.numerals import AmbiguousError, is_number, to_numbers

MAX_BLOCKS = 400
DAY_ROWS_NAME = "value"  # of the series in a table with a row for each day
MIN_PERIOD_COLUMNS = 6  # times of day in a header
_PERIOD_WORDS = "sp|qh|int|interval|period[eo]?|slot"
# 7, HE07 or Hour 7. The hour that autumn repeats may be 3B or 2*.
_NUMBERED_PERIOD = re.compile(
    rf"(?:|h[er]?|hour(?:ending)?|h?ora|heure|stunde|uur|kwh?|{_PERIOD_WORDS})(\d{{1,4}})[habx*]?"
)


# The column of values, or the columns of a day's periods


class PeriodColumns(NamedTuple):
    """The columns of a day's periods, their times of day, and what those mark."""

    places: list[int]
    clock: Floats
    marks: str
    numbered: bool = False


def _by_times(names: dict[int, str]) -> PeriodColumns | None:
    def time(name: str) -> str:
        name = re.sub(r"^(\d\d?) ?[-–] ?(\d\d?) ?h?$", r"\1:00 - \2:00", name)
        return re.sub(r"^\D+(?=\d\d?:\d\d)", "", name)

    times = {place: time(name) for place, name in names.items() if CLOCK.fullmatch(time(name))}
    if len(times) < MIN_PERIOD_COLUMNS:
        return None
    stamps = split_stamps(np.array(list(times.values()), TEXT), CLOCK)
    if not np.isfinite(stamps.clock).all():
        return None
    clock = closing_midnights(np.zeros(len(times)), stamps.clock)
    marks = "span" if stamps.ranged else "end" if clock[0] and clock[-1] == DAY else "start"
    return PeriodColumns(list(times), stamps.clock if stamps.ranged else clock, marks)


def _by_numbers(names: dict[int, str]) -> PeriodColumns | None:
    found = {
        p: int(m[1]) for p, name in names.items() if (m := _NUMBERED_PERIOD.fullmatch(plain(name)))
    }
    distinct = sorted(set(found.values()))
    if not (length := period_length(len(distinct))) or distinct[0] > 1:
        return None
    clock = float(length) * (np.array(list(found.values())) - distinct[0])
    in_a_row = distinct[-1] - distinct[0] + 1 == len(distinct)
    return PeriodColumns(list(found), clock, "span", numbered=True) if in_a_row else None


def _periods_in_header(layout: Layout) -> PeriodColumns | None:
    """The header's periods, if it has them and the rows have only dates."""
    names = dict(enumerate(layout.names))
    if layout.clock is not None or not (across := _by_times(names) or _by_numbers(names)):
        return None
    if layout.period not in (None, *across.places) and is_period(names[layout.period or 0]):
        return None
    timed = np.nan_to_num(split_stamps(layout.table.columns[layout.date][:HEAD]).clock).any()
    return None if timed else across


def period_columns(layout: Layout, column: Column | None) -> PeriodColumns | None:
    """A day's periods in the header, unless one column is asked for."""
    across = _periods_in_header(layout)
    if across is None or column is None:
        return across
    with suppress(InputError):
        layout.find(column, "column")
        return None
    if column == DAY_ROWS_NAME:
        return across
    raise InputError(
        f"{layout.table.where} has no column {column!r}, but a row for each day with its periods "
        "across. Leave `column` out."
    )


def most_varied(layout: Layout, places: list[int]) -> int:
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
    likely = layout.names[most_varied(layout, places)]
    raise InputError(f"{several}. To choose one, {option('column', likely)}.")


# The rows of a long table, in which a column names the zone, meter or register of each


def _rows_with(layout: Layout, place: int, label: Label, among: np.ndarray) -> np.ndarray:
    """A label is found in any case and spacing, and a number in any spelling."""
    cells, name = layout.table.columns[place], layout.names[place]
    if (rows := among & (cells == str(label))).any():
        return rows
    held = [cell for cell in distinct_cells(cells[among]) if cell != name]
    if is_number(str(label)):
        number, *values = to_numbers(np.array([str(label), *held]), ".")
        same = [cell for cell, value in zip(held, values, strict=True) if value == number]
    else:
        same = [cell for cell in held if plain(cell) == plain(str(label))]
    same = same or [cell for cell in held if cell == f'="{label}"']  # kept as text for Excel
    if len(same) != 1:
        raise InputError(
            f"{layout.table.where}: `where` asks for {label!r}, but {quoted(name)} has "
            f"{listed([cell for cell in held if cell]) or 'no labels'}."
        )
    return among & (cells == same[0])


def _matching_rows(layout: Layout, where: Where) -> np.ndarray:
    """Which rows have, in each column of `where`, its label or one of its labels."""
    rows = np.ones(len(layout.table), dtype=bool)
    for name, wanted in where.items():
        place = layout.find(name, "where")
        rows = np.any([_rows_with(layout, place, one, rows) for one in as_labels(wanted)], axis=0)
    return rows


def _advice_if_interleaved(layout: Layout, where: Where, chosen: np.ndarray) -> str:
    """Advice, if rows of another label take turns with those chosen, as day and night rates do."""
    time = codes(*(layout.table.columns[place] for place in layout.time_columns))
    taken = np.isin(time, time[chosen])
    for name, wanted in where.items() if not taken.all() else ():
        cells = layout.table.columns[layout.find(name, "where")]
        rows = _matching_rows(layout, {key: label for key, label in where.items() if key != name})
        rows &= np.strings.str_len(layout.table.columns[layout.date]) > 0
        others = set(cells[rows].tolist()) - set(cells[rows & taken].tolist()) - {"", *layout.names}
        if others:
            own = cells[chosen.argmax()]
            like = max(
                sorted(others)[:HEAD], key=lambda c: SequenceMatcher(None, own[:99], c[:99]).ratio()
            )
            both = {**where, name: [*as_labels(wanted), like]}
            return (
                f" Rows of {quoted(like)} have times that these lack. If they are one series, "
                f"{option('where', both)}."
            )
    return ""


def chosen_rows(layout: Layout, where: Where | None) -> Layout:
    """Only the rows that `where` picks."""
    if not where:
        return layout
    rows = _matching_rows(layout, where)
    return replace(
        layout, table=layout.table.take(rows), left_out=_advice_if_interleaved(layout, where, rows)
    )


def _select_rows(layout: Layout, column: Column | None, options: ReadOptions) -> Layout:
    """The rows that `where` picks, of a table that has `column`."""
    if column is not None and not period_columns(layout, column):
        value_column(layout, column)
    return chosen_rows(layout, options.where)


# Blocks: tables one below the other, each with its header


@dataclass(eq=False)
class Block:
    """A table's `header`, the `texts` of it and its titles, and the lines that these stand on.

    `rows` are those of its data in the body of the whole file, a range for each page.
    """

    header: tuple[str, ...]
    texts: list[str]
    top: Ints
    rows: list[range]

    @property
    def title(self) -> set[str]:
        """What its titles say, apart from dates and page numbers."""
        words = {re.sub(r"[\W\d]", "", plain(text)) for text in self.texts}
        return {word for word in words if not re.fullmatch("(page|pagina|seite)?(of|von)?", word)}

    def lines(self, body: Table) -> Ints:
        """All its lines."""
        return np.concatenate([self.top, *(body.lines[r.start : r.stop] for r in self.rows)])


def _is_data(layout: Layout) -> np.ndarray:
    cells = layout.table.columns[layout.date]
    data = (cells >= "0") & (cells < ":")  # begins with a digit
    for row in np.flatnonzero(~data):
        if STAMP.fullmatch(cells[row]):
            data[row] = True
        else:  # another table may have its stamps in another column
            others = layout.table.row(row)
            data[row] = any(map(STAMP.fullmatch, others)) and any(map(is_number, others))
    return data


def _page(above: Table, layout: Layout, rows: range) -> Block:
    """The page below the rows `above`. Its header is empty if they hold none."""
    header: tuple[str, ...] = ()
    nearest = range(len(above))[-MAX_HEADER_ROWS:]
    for row in map(above.row, nearest):
        cells = tuple(plain(cell) for cell in row if cell)
        same = plain(row[layout.date]) == plain(layout.names[layout.date])
        timed = any(TIME_NAME.search(cell) or "period" in cell for cell in cells)
        if len(cells) > 1 and (same or (timed and not any(map(is_number, cells)))):
            header = cells
    return Block(header, [above.text(row) for row in nearest], above.lines, [rows])


def _pages(whole: Table, layout: Layout) -> list[Block]:
    """The runs of data between headers."""
    body, data = layout.table, _is_data(layout)
    data[0] = True
    edges = np.flatnonzero(np.diff(data, append=False)) + 1  # a run ends, the next begins, ...
    if len(edges) < 3:
        return []
    pages = [_page(whole.take(whole.lines < body.lines[0]), layout, range(edges[0]))]
    for ended, begins, ends in zip(edges[::2], edges[1::2], edges[2::2], strict=False):
        page = _page(body.take(slice(ended, begins)), layout, range(begins, ends))
        if page.header and (page.header == pages[0].header or ends - begins > 1):
            pages[0].header = pages[0].header or page.header
            pages.append(page)
        else:  # only a note, or a damaged row
            pages[-1].rows = [range(pages[-1].rows[0].start, ends)]
    return pages


def _one_table(pages: list[Block], time: Ints, content: Ints, wanted: np.ndarray) -> bool:
    """Whether the pages have one header, and mostly agree wherever they have the same times."""
    seen = np.full(time.max() + 1, -1)
    for page in pages:
        rows = np.array(page.rows[0])[wanted[page.rows[0]]]
        before = seen[time[rows]]
        shared, differing = np.sum(before >= 0), np.sum((before >= 0) & (before != content[rows]))
        if page.header != pages[0].header or (2 * shared > len(rows) and differing):
            return False
        seen[time[rows]] = content[rows]
    return True


def _join_pages(pages: list[Block], time: Ints, where: str) -> list[Block]:
    """A page goes on with a table that has its header and its titles, but not yet its times."""
    tables: list[tuple[Block, set[str], set[int]]] = []
    last: list[set[int]] = [set(), {-1}]
    for page in pages:
        times, title = set(time[page.rows[0]].tolist()), page.title
        fits = [
            (block, had)
            for block, said, had in tables
            if block.header == page.header and title <= said and 2 * len(times & had) <= len(times)
        ]
        if fits:  # tables either take turns, a day of each, or follow one another
            block, had = fits[0 if last[0] == last[1] else -1]
            block.rows += page.rows
            had |= times
        else:
            tables.append((page, title, set(times)))
        if len(tables) > MAX_BLOCKS:
            raise InputError(f"{where} is past the limit of {MAX_BLOCKS:,} tables")
        last = [last[1], times]
    return [block for block, _, _ in tables]


def _find_blocks(whole: Table, layout: Layout, wanted: np.ndarray, numbered: bool) -> list[Block]:
    """The tables of a file, or none if it is one. Only the `wanted` rows can disagree.

    Pages that go on with each other are one table, unless tables are asked for as `numbered`.
    """
    if len(pages := _pages(whole, layout)) < 2:
        return []
    columns = layout.table.columns
    time = codes(*(columns[place] for place in layout.time_columns))
    if _one_table(pages, time, codes(*columns), wanted):
        return pages if numbered else []
    return _join_pages(pages, time, whole.where)


# The one sheet, channel or block that has the series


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
    return ", ".join(choices) + (", and more" if len(numbers) > 30 else "")


def _select_block(whole: Table, column: Column | None, options: ReadOptions) -> Layout:
    """Of the tables on one sheet: the one that `block` names, or else the only one that fits."""
    layout = find_layout(whole, options.time_column, column)
    wanted = np.ones(len(layout.table), dtype=bool)
    with suppress(InputError):  # `where` may be about another table than the first
        wanted = _matching_rows(layout, options.where or {}) if options.block is None else wanted
    blocks = _find_blocks(whole, layout, wanted, numbered=options.block is not None)
    if (options.block or 1) > (count := len(blocks) or 1):
        raise InputError(f"{whole.where} has {count} table(s), so block cannot be {options.block}")
    if not blocks:
        return _select_rows(layout, column, options)
    chosen = blocks if options.block is None else [blocks[options.block - 1]]
    tables = [whole.take(np.searchsorted(whole.lines, b.lines(layout.table))) for b in chosen]
    found = _readable_layouts(
        tables, lambda t: _select_rows(find_layout(t, options.time_column, column), column, options)
    )
    if len(found) > 1:
        raise AmbiguousError(
            f"{whole.where} has {len(found)} tables: {_block_choices(blocks, list(found))}. To "
            f"choose one, {option('block', min(found) + 1)}."
        )
    return found.popitem()[1]


def select_table(path: Path, column: Column | None, options: ReadOptions) -> Layout:
    """The one table of a file that has a series, with `column` if that is given."""
    sheets = read_tables(path, sheet=options.sheet, encoding=options.encoding)
    tables = [table for sheet in sheets for table in convert_special_format(sheet, options.zone)]
    channels = [table.row(0)[-1] for table in tables if table.standard == "NEM12"]
    if len(channels) > 1 and not any(plain(c).startswith(plain(str(column))) for c in channels):
        likely = min(channels, key=lambda name: not name.startswith("E"))  # of consumption
        raise AmbiguousError(
            f"{path} has the channels {listed(channels)}. To choose one, "
            f"{option('column', likely.split(' [')[0])}."
        )
    found = list(
        _readable_layouts(tables, lambda table: _select_block(table, column, options)).values()
    )
    if len(found) > 1:
        key = "column" if channels else "sheet"
        names = [one.names[-1] if channels else str(one.table.sheet) for one in found]
        raise AmbiguousError(
            f"{path} has series on the {key}s {listed(names)}. To choose one, "
            f"{option(key, names[0])}."
        )
    return found[0]
