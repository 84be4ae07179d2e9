"""Numbers as people write them: either decimal mark, thousands marks, and several minus signs."""

import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.inputs.tables.cells import HEAD, Table, Texts, chunks, option, quoted

# Cells that say "no value", as opposed to text that may hide one.
NO_VALUE = re.compile(
    r"[-–—?.]*|#?n[/.]?[aevd]\.?|nan|null|none|missing|unknown|unavailable", re.IGNORECASE
)
# Numbers that loggers and weather services write for no value
_NINES = [round(10**digits - last, 3) for digits in range(2, 10) for last in (1, 0.1, 0.01, 0.001)]
_MARKS = [-n for n in _NINES] + [n for n in _NINES if n > 999]
_MARKS += [-6999, -7999, -8888, -9900, -32767, -32768, 32767, 65535, 1e20, 9.96921e36]


class AmbiguousError(InputError):
    """A file can be read in two ways. Another file of the same series may settle it."""


def _pattern(decimal: str) -> str:
    point, group = re.escape(decimal), "," if decimal == "." else r"\."
    whole = rf"(?:[0-9]++|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})++)"
    return rf"[-+]?(?:{whole}(?:{point}[0-9]*+)?|{point}[0-9]++)(?:[eE][-+]?[0-9]++)?"


_OTHER = {".": ",", ",": "."}
_INVALID = {mark: re.compile(rf"^(?!{_pattern(mark)}$).*$", re.MULTILINE) for mark in _OTHER}
_PROOF = {
    mark: re.compile(rf"^(?!{_pattern(other)}$){_pattern(mark)}$", re.MULTILINE)
    for mark, other in _OTHER.items()
}
_EITHER = re.compile(r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$", re.MULTILINE)
_NUMBER = re.compile(f"{_pattern('.')}|{_pattern(',')}")


def _normalised(text: str) -> str:
    """Lines of numbers with plain digits, spaces and signs, and no currency."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
        text = text.replace("’", "'")
    if any(sign in text for sign in "€$£"):
        text = re.sub(" ?[€$£] ?", "", text)
    if "(" in text or "-\n" in text or text.endswith("-"):
        text = re.sub(r"^(?:\((\d.*)\)|(\d.*)-)$", r"-\1\2", text, flags=re.MULTILINE)
    return text


def _blocks(cells: Texts) -> Iterator[str]:
    """A column as texts of many lines, which one regular expression goes through at C speed."""
    return (_normalised("\n".join(chunk)) for chunk in chunks(cells))


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return bool(_NUMBER.fullmatch(_normalised(cell)))


def _first(pattern: re.Pattern[str], cells: Texts) -> int | None:
    row = 0
    for block in _blocks(cells):
        if ("." in block or "," in block) and (found := pattern.search(block)):
            return row + block.count("\n", 0, found.start())
        row += block.count("\n") + 1
    return None


def _proofs(cells: Texts) -> dict[str, int]:
    """For each decimal mark, the first row that is a number only with that mark."""
    return {mark: row for mark in _PROOF if (row := _first(_PROOF[mark], cells)) is not None}


def decimal_mark(table: Table, column: int, remedy: str) -> str | None:
    """The decimal mark of a column, or None if nothing shows it and it makes no difference.

    1.234 alone could be either. The column's other cells decide, then the other columns, and
    last a comma between cells, which goes with a decimal point.
    """
    cells = table.columns[column]
    proofs = _proofs(cells)
    if len(proofs) == 2:
        point, comma = proofs.values()
        raise InputError(
            f"{table.at(comma)}: {quoted(cells[comma])} has a decimal comma, but "
            f"{quoted(cells[point])} on line {table.lines[point]} has a decimal point. Write all "
            "numbers of the column in one way."
        )
    if proofs or (row := _first(_EITHER, cells)) is None:
        return next(iter(proofs), None)
    others = {mark for other in table.columns for mark in _proofs(other[:HEAD])}
    if len(others) == 1:
        return others.pop()
    if table.separator == "," and not (np.strings.find(cells, ",") >= 0).any():
        values, dotted = np.abs(to_numbers(cells, ".")), np.strings.find(cells, ".") >= 0
        if not (values[~dotted] >= max(100, np.nanmax(values[dotted]))).any():  # as in 919, 1.255
            return "."
    raise AmbiguousError(
        f"{table.at(row)}: {quoted(cells[row])} is ambiguous, since its mark may be a decimal or "
        f"a thousands mark. {remedy}"
    )


def to_numbers(cells: Texts, decimal: str | None) -> Floats:
    """The value of each cell; NaN for one that is no finite number."""
    mark, parts = decimal or ".", [np.empty(0)]
    digits = str.maketrans({_OTHER[mark]: None, " ": None, "'": None, mark: "."})
    for block in _blocks(cells):
        lines = _INVALID[mark].sub("nan", block).translate(digits).split("\n")
        parts.append(np.array(lines, dtype=float))
    values = np.concatenate(parts)
    values[np.isinf(values)] = np.nan
    return values


def refuse_marks(values: Floats, table: Table, missing: list[float]) -> None:
    """Refuse numbers such as -999, if no other value goes half as far from zero on their side."""
    others = values[~(marked := np.isin(values, _MARKS))]
    if marks := [m for m in _MARKS if m in values[marked] and not (others / m > 0.5).any()]:
        raise InputError(
            f"{table.at((values == marks[0]).argmax())}: {marks[0]} lies far from the other "
            f"values, and usually stands for none. If so, {option('missing', missing + marks)}. "
            "If it is a true value, give an empty list as `missing` (--no-missing)."
        )
