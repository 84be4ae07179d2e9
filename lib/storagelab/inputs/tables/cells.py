"""The cells of a text file or a workbook, as text, each with the line that it stands on."""

import csv
import datetime as dt
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd
from charset_normalizer import from_bytes

from storagelab.core.checks import Ints
from storagelab.core.errors import InputError
from storagelab.core.notices import abbreviate

MAX_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 200_000_000  # of a workbook
MAX_ROWS = 10_000_000
MAX_SHEET_ROWS = 1_048_576  # as in Excel
MAX_COLUMNS = 16_384
MAX_CELLS = 60_000_000
HEAD = 2000  # rows from which a table's layout is told
CHUNK = 5000  # rows that are Python objects at one time

Texts: TypeAlias = np.ndarray
TEXT = np.dtypes.StringDType()
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
# A few names among many numbers cannot tell one code page from another, so only the Western ones
# are offered; Latin-1 fits any bytes. Only with ASCII in the list does valid UTF-8 come first.
_CODECS = ["ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "latin_1"]

_RESAVE = "Open it in a spreadsheet, and save it as CSV or xlsx."
_UNPACK = "Unpack it, and name the CSV or xlsx file inside."
# How a file begins, what it is then, and the remedy
_BEGINNINGS = [
    (rb"\xd0\xcf\x11\xe0", "an old or protected workbook", _RESAVE),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file", _RESAVE),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "compressed", _UNPACK),
    (rb"%PDF-", "a PDF", "Export the data from its source as CSV or xlsx."),
    (rb"PAR1|ARROW1", "Parquet or Feather", "Read it with pandas, and save it with .to_csv()."),
    (rb"\x89HDF|CDF[\1\2\5]", "HDF5 or netCDF", "Read it with xarray, and save one place as CSV."),
    (rb"MATLAB \d\.\d MAT", "a MAT file", "In MATLAB, save it as CSV with writetable."),
    (rb"SQLite format", "a database", "Export its table as CSV."),
    (rb"\x80[\2-\5]", "a pickle", "Save it as CSV from the program that made it."),
    (rb'\s*(\{\s*"|\[\s*[\[{])', "JSON", "Read it with pandas.read_json, and save it as CSV."),
    (rb"(?i)\s*<(!doctype html|html|table)", "a web page", _RESAVE),
    (
        rb"\s*<(\?xml|\w+[^<>\n]* xmlns)",
        "XML",
        "Download it as CSV instead, or import it into a spreadsheet and save it as CSV.",
    ),
]


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """The rows that are not empty. `separator` is None for a workbook's `sheet`.

    `standard` names the one from whose records the table was made, if any. It may set the `clock`
    of the stamps, the `zone` of the place, and for each line the day that it `revises` and a rank.
    """

    where: str
    lines: Ints
    columns: list[Texts]
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    standard: str | None = None
    clock: dt.tzinfo | None = None
    zone: dt.tzinfo | None = None
    revises: Mapping[int, tuple[str, tuple[bool, float]]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def at(self, row: Any) -> str:
        """The file and line of a row, for a message."""
        return f"{self.where}, {'line' if self.sheet is None else 'row'} {self.lines[row]}"

    def row(self, row: Any) -> list[str]:
        """One row's cells."""
        return [column[row] for column in self.columns]

    def text(self, row: Any) -> str:
        """One row's cells that are not empty, on one line."""
        return " | ".join(filter(None, self.row(row)))

    def take(self, rows: Any) -> Self:
        """Only these rows."""
        return replace(self, lines=self.lines[rows], columns=[c[rows] for c in self.columns])

    @property
    def comments(self) -> np.ndarray:
        """Which rows start with #, % or //. A spreadsheet's #N/A is no comment."""
        first = self.columns[0]
        marked = np.any([np.strings.startswith(first, mark) for mark in ("#", "%", "//")], axis=0)
        for row in np.flatnonzero(marked):
            marked[row] = not re.fullmatch(r"#(N/A|NV|[A-Z/0]+[!?])", first[row])
        return marked

    def check_width(self, width: int) -> None:
        """Refuse a row with more cells than the header's `width`: its values may have shifted."""
        for column in self.columns[width:] if self.separator else []:
            if len(rows := np.flatnonzero(column != "")):
                raise InputError(
                    f"{self.at(rows[0])} has more cells than the header's {width}. Name every "
                    "column, and put quotes round a cell that holds the separator, such as a "
                    "number with a decimal comma."
                )


def option(name: str, *values: object) -> str:
    """A remedy, as it is written both in Python and in params.yaml."""
    python = " or ".join(f"{name}={value!r}" for value in values)
    yaml = str(values[0]).lower() if isinstance(values[0], bool) else repr(values[0])
    return f"pass {python} (in params.yaml, `{name}: {yaml}`)"


def quoted(text: str) -> str:
    """A cell for a message: short, and with no control character."""
    return repr(text if len(text) <= 70 else text[:67] + "...")


def listed(names: Sequence[str], most: int = 30) -> str:
    """The first names, quoted."""
    return abbreviate([quoted(name) for name in names], most)


def plain(name: str) -> str:
    """A name without its case, spacing, underscores and hyphens."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold())


def named_width(names: Sequence[str]) -> int:
    """The number of columns up to the last that has a name; all of them if none has."""
    return max((place + 1 for place, name in enumerate(names) if name), default=len(names))


def codes(*columns: np.ndarray) -> Ints:
    """A number from 0 for each row, which is the same where the rows are."""
    numbers = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        text = column.dtype == TEXT
        own, kinds = pd.factorize(column.astype(object) if text else column, use_na_sentinel=False)
        numbers = pd.factorize(numbers * len(kinds) + own)[0]
    return numbers


def distinct_cells(cells: Texts) -> list[str]:
    """The different cells of a column, in the order in which they first occur."""
    return list(dict.fromkeys(cells.tolist()))


def chunks(cells: Texts) -> Iterator[list[str]]:
    """A long column, a part at a time."""
    return (cells[start : start + CHUNK].tolist() for start in range(0, len(cells), CHUNK))


def file_bytes(path: Path, most: int) -> bytes:
    """A file's content, if it has some and at most `most` bytes."""
    try:
        if not path.is_file():
            raise InputError(f"{path} is not a file" if path.exists() else f"there is no {path}")
        if (size := path.stat().st_size) > most:
            raise _too_large(str(path), f"{most / 1e6:,.0f} MB (it has {size / 1e6:,.0f})")
        if not size:
            raise InputError(f"{path} is empty")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _too_large(where: str, limit: str) -> InputError:
    return InputError(f"{where} is past the limit of {limit}. Keep only the part that you need.")


def encoding_of(data: bytes) -> str:
    """The encoding that fits a file best, however little a table looks like prose."""
    found = from_bytes(data, cp_isolation=_CODECS, threshold=np.inf)[0]
    return "utf-8-sig" if found.bom and found.encoding == "utf_8" else found.encoding


def _separator(lines: list[str]) -> str:
    """The first of `SEPARATORS` that splits most data lines alike. A comma may be decimal."""
    if declared := re.match(r'"?sep=(.)"?\W*$', lines[0], re.IGNORECASE):
        return declared[1]
    lines = [line for line in lines if re.search(r"\d", line) and not line.startswith("#")] or lines
    dated = [line for line in lines if re.search(r"\d[-/.]\d\d?[-/.]\d|\d:\d\d", line)]
    enough = len(dated) > max(1, len(lines) / 20)  # or else they are titles
    lines = [re.sub(r'"[^"]*"', "", line) for line in (dated if enough else lines)]
    alike = {
        mark: max(Counter(line.count(mark) for line in lines if mark in line).values(), default=0)
        for mark in "\t;|,"
    }
    if 4 * max(alike.values()) < len(lines) and max(" \t;|,", key="".join(lines).count) == " ":
        return " "
    return next(mark for mark, count in alike.items() if 2 * count > max(alike.values()) - 1)


def _text_rows(text: Iterable[str], separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader, line = csv.reader(text, delimiter=separator, skipinitialspace=True), 1
    remedy = "Close its quotation mark, or remove it."
    try:
        for row in reader:
            if reader.line_num > line or (row and "\n" in row[-1]):
                if any(re.search(rf"\n.*\d{re.escape(separator)}", cell) for cell in row):
                    raise InputError(f"{path}, line {line}: a cell runs into later rows. {remedy}")
                row = [" ".join(cell.split()) for cell in row]
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{path}, line {line}: a cell is too long. {remedy}") from None


def _gather(rows: Iterator[tuple[int, list[str]]], where: str) -> tuple[Ints, list[Texts]]:
    """Rows as columns of compact strings, without the empty ones."""
    lines, parts, count, width = [np.empty(0, np.int64)], [], 0, 1
    while True:
        numbers, batch = [], []
        for number, row in islice(rows, CHUNK):
            count, width = count + 1, max(width, len(row))
            if width > MAX_COLUMNS or count * width > MAX_CELLS:
                raise _too_large(where, f"{MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")
            numbers.append(number)
            batch.append(row)
        if not batch:
            break
        part = [np.strings.strip(np.array(c, TEXT)) for c in zip_longest(*batch, fillvalue="")]
        if part and (used := np.any([column != "" for column in part], axis=0)).any():
            lines.append(np.array(numbers)[used])
            parts.append([column[used] for column in part])
    columns = []
    for _ in range(width):
        pieces = [
            part.pop(0) if part else np.zeros(len(numbers), TEXT)
            for part, numbers in zip(parts, lines[1:], strict=True)
        ]
        columns.append(np.concatenate([np.zeros(0, TEXT), *pieces]))
    return np.concatenate(lines), columns


def _text_table(path: Path, data: bytes, encoding: str | None) -> Table:
    used = encoding or encoding_of(data)
    if max(data.count(b"\n"), data.count(b"\r")) > MAX_ROWS:
        raise _too_large(str(path), f"{MAX_ROWS:,} lines")
    try:
        text = io.TextIOWrapper(io.BytesIO(data), used)
        start = text.read(500_000)
        if "\0" in start:
            raise InputError(f"{path} is not text. Save it as CSV or xlsx.")
        head = start.split("\n")[:HEAD]
        separator = _separator(head)
        if len(data) > MAX_CELLS and data.count(separator.encode()) > MAX_CELLS:
            raise _too_large(str(path), f"{MAX_CELLS:,} cells")
        text.seek(0)
        return Table(
            str(path), *_gather(_text_rows(text, separator, path), str(path)), separator, used
        )
    except (UnicodeError, LookupError) as error:
        raise InputError(
            f"{path} cannot be read as {used} ({error}). Save it as UTF-8, or for a series "
            f"{option('encoding', 'cp1250')} with its encoding."
        ) from None


def _cell_text(value: Any) -> str:
    if isinstance(value, float) and np.isfinite(value):
        if value.is_integer():
            return str(int(value))
        # With no decimal mark, it reads the same beside text cells of either style.
        sign, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' if sign else ''}{''.join(map(str, digits))}e{exponent}"
    if isinstance(value, dt.datetime) and value.year <= 1900:  # a time of day, 24:00 or later
        value = value - dt.datetime(1899, 12, 31)
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, dt.datetime):
        return (value + dt.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return "" if value is None else " ".join(str(value).split())


def _sheet_rows(sheet: Any, where: str) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    for number, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        if number > MAX_SHEET_ROWS:
            raise _too_large(where, f"{MAX_SHEET_ROWS:,} rows")
        if row:
            yield number, ["" if value is None else _cell_text(value) for value in row]


def _workbook(path: Path, data: bytes, wanted: str | None) -> list[Table]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(
                    f"{path} is no xlsx workbook. If it is an archive, unpack it; if it is "
                    "another kind of workbook, save it as CSV or xlsx."
                )
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _too_large(str(path), f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB unpacked")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles that it skips
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = [s for s in book.worksheets if not wanted or plain(s.title) == plain(wanted)]
            if not sheets:
                raise InputError(f"{path} has no sheet {wanted!r}, only {listed(book.sheetnames)}")
            tables, cells = [], 0
            for sheet in sheets:
                where = f"{path}, sheet {quoted(sheet.title)}"
                lines, columns = _gather(_sheet_rows(sheet, where), where)
                tables.append(Table(where, lines, columns, sheet=sheet.title))
                if (cells := cells + len(lines) * len(columns)) > MAX_CELLS:
                    raise _too_large(str(path), f"{MAX_CELLS:,} cells")
            return tables
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(f"{path} is a damaged workbook ({error}). Save it again.") from None


def _refuse_other_format(where: str, data: bytes) -> None:
    """Raise an `InputError` if the file's first bytes show a format that is not read."""
    start = data[:500].removeprefix(b"\xef\xbb\xbf")
    for pattern, what, remedy in _BEGINNINGS:
        if re.match(pattern, start, re.DOTALL):
            raise InputError(f"{where} is {what}, which is not read. {remedy}")


def read_tables(
    path: Path, *, sheet: str | None = None, encoding: str | None = None
) -> list[Table]:
    """A text file's one table, or a workbook's sheets. The content decides, not the name."""
    data = file_bytes(path, MAX_BYTES)
    _refuse_other_format(str(path), data)
    if data.startswith(b"PK\x03\x04"):
        tables = _workbook(path, data, sheet)
    else:
        tables = [_text_table(path, data, encoding)]
    if not (tables := [table for table in tables if len(table)]):
        raise InputError(f"{path} is empty")
    return tables
