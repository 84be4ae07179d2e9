"""Several tables in one file, one below the other and each with its header."""

import re
from dataclasses import dataclass

import numpy as np

from storagelab.core.checks import Ints
from storagelab.core.errors import InputError
from storagelab.inputs.series.header import TALLEST
from storagelab.inputs.series.layout import Layout
from storagelab.inputs.series.stamps import STAMP, TIME_NAME
from storagelab.inputs.tables.cells import Table, codes, plain
from storagelab.inputs.tables.numerals import is_number

MOST_BLOCKS = 400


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
    nearest = range(len(above))[-TALLEST:]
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


def _joined(pages: list[Block], time: Ints, where: str) -> list[Block]:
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
        if len(tables) > MOST_BLOCKS:
            raise InputError(f"{where} is past the limit of {MOST_BLOCKS:,} tables")
        last = [last[1], times]
    return [block for block, _, _ in tables]


def find_blocks(whole: Table, layout: Layout, wanted: np.ndarray, numbered: bool) -> list[Block]:
    """The tables of a file, or none if it is one. Only the `wanted` rows can disagree.

    Pages that go on with each other are one table, unless tables are asked for as `numbered`.
    """
    if len(pages := _pages(whole, layout)) < 2:
        return []
    columns = layout.table.columns
    time = codes(*(columns[place] for place in layout.time_columns))
    if _one_table(pages, time, codes(*columns), wanted):
        return pages if numbered else []
    return _joined(pages, time, whole.where)
