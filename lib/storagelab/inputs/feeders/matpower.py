"""MATPOWER case files, read as data. Nothing in them is run.

The distribution cases list ohms and kW, and convert them in statements at the end. So besides the
tables this reads arithmetic on numbers, names and whole columns, and refuses any other statement.
"""

import ast
import math
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.inputs.tables.cells import encoding_of, file_bytes, quoted

MAX_BYTES = 50_000_000
MAX_BUSES = 100_000
MAX_STATEMENTS = 1000
MAX_FORMULA = 500  # characters
MAX_WORKED_OUT = 50_000_000  # numbers, in all statements together

_BUS = (
    "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"
)
_BRANCH = "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"
_GEN = "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"
COLUMNS = {"bus": _BUS.split(), "branch": _BRANCH.split(), "gen": _GEN.split()}
_LEAST_WIDTH = {"bus": 10, "branch": 11, "gen": 8}
# What `[PQ, PV, ...] = idx_bus` and its kin return, in order.
_INDEXES = {
    "idx_bus": [1, 2, 3, 4, *range(1, 18)],
    "idx_brch": [*range(1, 12), *range(14, 20), 12, 13, 20, 21],
    "idx_gen": [*range(1, 11), *range(22, 26), *range(11, 22)],
}
_FUNCTIONS = {
    **{name: getattr(np, name) for name in ("sqrt", "sin", "cos", "tan", "abs")},
    **{name: getattr(np, f"arc{name[1:]}") for name in ("acos", "asin", "atan")},
}
# MATLAB's .* and ./ are carried by Python's @ and //, which bind as they do.
_OPERATORS = {
    **{ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide},
    **{ast.Pow: np.power, ast.MatMult: np.multiply, ast.FloorDiv: np.divide},
}
_COMMENT = re.compile(r"""((?<![\w\])}.'])'[^'\n]*'|"[^"\n]*")|[%#].*|(\.\.\.).*""")
_STATEMENT = re.compile(r"(?:[^\[{;\n]++|\[[^\]]*+\]?|\{[^}]*+\}?)++")
# The case's function ends here, and whatever follows is never reached.
_LAST = re.compile(r"(return|end|endfunction)\s*(,.*)?", re.DOTALL)
_CONTINUED = "\v"  # stands for the line end after "...", so that lines can still be counted


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement without its comments and strings, and the line on which it starts."""
    lines, depth = [], 0
    for line in re.split(r"\r\n?|\n", text):
        depth += line.strip() == "%{"
        lines.append("" if depth else line)
        depth -= depth and line.strip() == "%}"
    code = _COMMENT.sub(lambda m: "''" if m[1] else m[2] or "", "\n".join(lines))
    code = code.replace("...\n", _CONTINUED)
    line, done = 1, 0
    for found in _STATEMENT.finditer(code):
        line += code.count("\n", done, found.start()) + code.count(_CONTINUED, done, found.start())
        done = found.start()
        if statement := found[0].strip():
            yield line, statement


class Case:
    """A case's `baseMVA` and its `bus`, `branch` and `gen` tables, after its own conversions."""

    def __init__(self, path: Path) -> None:
        self.path, self.struct = path, "mpc"
        self.fields: dict[str, Any] = {}
        self.names: dict[str, Any] = {"pi": np.pi, "Inf": np.inf}
        self.per_phase = False  # baseKV is written over sqrt(3)
        self.third_of_base = False  # and baseMVA over 3
        self._evaluated = 0
        data = file_bytes(path, MAX_BYTES)
        statements = _statements(data.decode(encoding_of(data), "replace"))
        for count, (line, statement) in enumerate(statements, start=1):
            if count > MAX_STATEMENTS:
                raise InputError(f"{path} is past the limit of {MAX_STATEMENTS:,} statements")
            if _LAST.fullmatch(statement) or (count > 1 and re.match(r"function\b", statement)):
                break
            try:
                with np.errstate(all="ignore"):
                    self._read_statement(statement, line)
            except InputError:
                raise
            except (SyntaxError, ValueError, LookupError, TypeError, OverflowError, RecursionError):
                raise InputError(
                    f"{path}, line {line}: {quoted(' '.join(statement.split()))} is not a table or "
                    "plain arithmetic, and a case is never run. Write it out with MATPOWER's "
                    "savecase."
                ) from None
        if absent := [name for name in ("baseMVA", "bus", "branch") if name not in self.fields]:
            raise InputError(f"{path} is no MATPOWER case of version 2: it has no mpc.{absent[0]}")

    def column(self, table: str, name: str) -> Floats:
        """A column by MATPOWER's name for it."""
        rows = self.fields.get(table, np.empty((0, _LEAST_WIDTH[table])))
        return rows[:, COLUMNS[table].index(name)]

    def _read_statement(self, statement: str, line: int) -> None:
        if header := re.fullmatch(r"function\s+\[?(\w+)\]?\s*=\s*[\w.-]+\s*(\(\s*\))?", statement):
            self.struct = header[1]
        elif statement == "define_constants":
            for names in COLUMNS.values():
                self.names |= {name: place for place, name in enumerate(names, start=1)}
        else:
            target, value = (side.strip() for side in statement.split("=", 1))
            field = re.fullmatch(rf"{self.struct}\.(\w+)(.*)", target, re.DOTALL)
            if value in _INDEXES:
                self.names |= dict(zip(re.findall(r"\w+|~", target), _INDEXES[value], strict=False))
            elif not field:
                if not target.isidentifier() or target == self.struct:
                    raise ValueError(target)
                self.names[target] = np.copy(self._within_budget(self._value(value)))
            elif field[1] in COLUMNS and not field[2]:
                self.fields[field[1]] = self._table(field[1], value, line)
            elif field[1] in COLUMNS:
                table, cells = self._cells(self._parsed(target))
                table[cells] = self._value(value)
            elif field[1] in ("baseMVA", "dcline"):
                self.fields[field[1]] = value if field[1] == "dcline" else self._number(value)
                if field[1] == "baseMVA":
                    self.third_of_base = bool(re.search(r"/\s*3$", value))
            elif re.search("[=,]", re.sub(r"\[[^\]]*\]?|\{[^}]*\}?|\([^()]*\)", "", value)):
                raise ValueError(value)  # another statement follows one that is of no interest

    def _within_budget(self, *arrays: Any) -> Any:
        """The first of `arrays`, if there is still room to work out a result of their shape."""
        self._evaluated += math.prod(np.broadcast_shapes(*map(np.shape, arrays)))
        if self._evaluated > MAX_WORKED_OUT:
            raise InputError(
                f"{self.path} is past the limit of {MAX_WORKED_OUT:,} numbers to work out. Write "
                "it out with MATPOWER's savecase."
            )
        return arrays[0]

    def _table(self, name: str, text: str, first_line: int) -> Floats:
        if not text.startswith("["):
            raise ValueError(text)
        if not text.endswith("]") or "[" in text[1:]:
            raise InputError(f"{self.path}, line {first_line}: mpc.{name} does not end with its ]")
        if name == "bus":
            self.per_phase = bool(re.search(r"/\s*sqrt\(3\)", text))
        rows: list[list[float]] = []
        line = first_line
        for written in text[1:-1].split("\n"):
            for row in written.replace(",", " ").split(";"):
                if cells := row.split():
                    rows.append(self._row(cells, line))
                    if len(cells) != len(rows[0]) or len(cells) < _LEAST_WIDTH[name]:
                        raise InputError(
                            f"{self.path}, line {line}: this row of mpc.{name} has {len(cells)} "
                            f"values, not {max(len(rows[0]), _LEAST_WIDTH[name])}"
                        )
            if len(rows) > (most := MAX_BUSES * (1 if name == "bus" else 2)):
                raise InputError(f"{self.path}: mpc.{name} is past the limit of {most:,} rows")
            line += 1 + written.count(_CONTINUED)
        return np.array(rows) if rows else np.empty((0, _LEAST_WIDTH[name]))

    def _row(self, cells: list[str], line: int) -> list[float]:
        try:
            return list(map(float, cells))
        except ValueError:
            row = []
        for cell in cells:
            try:
                row.append(self._number(cell))
            except (SyntaxError, ValueError, LookupError, TypeError):
                raise InputError(f"{self.path}, line {line}: {quoted(cell)} is no number") from None
        return row

    def _number(self, text: str) -> float:
        return float(np.asarray(self._value(text)).item())

    def _parsed(self, text: str) -> ast.expr:
        if len(text) > MAX_FORMULA or re.search(r"\*\*|//|@|\^[^-+*/()]*\^", text):
            raise ValueError(text)
        text = " ".join(text.split())
        text = re.sub(
            r"\[([\w ,]*)\]", lambda m: f"[{','.join(m[1].replace(',', ' ').split())}]", text
        )
        for theirs, ours in ((".*", "@"), ("./", "//"), (".^", "**"), ("^", "**")):
            text = text.replace(theirs, ours)
        with warnings.catch_warnings(action="error"):  # which makes a SyntaxError of a warning
            return ast.parse(re.sub(r"\( ?: ?,", "(...,", text), mode="eval").body

    def _value(self, text: str) -> Any:
        return "" if text == "''" else self._evaluate(self._parsed(text))

    def _cells(self, node: ast.expr) -> tuple[Floats, Any]:
        """The table and the index that `mpc.bus(rows, columns)` stands for."""
        match node:
            case ast.Call(func=ast.Attribute() as name, args=[_, _] as both, keywords=[]):
                table, index = self._evaluate(name), []
                for part, size in zip(both, np.shape(table), strict=True):
                    everything = isinstance(part, ast.Constant) and part.value is ...
                    places = np.arange(size) + 1 if everything else np.ravel(self._evaluate(part))
                    if np.any(places % 1) or np.any(places < 1) or len(places) > size:
                        raise ValueError(places)
                    index.append(places.astype(int) - 1)
                self._within_budget(*np.ix_(*index))
                return table, np.ix_(*index)
        raise ValueError(node)

    def _evaluate(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return np.float64(number)
            case ast.Name(id=name):
                return self.names[name]
            case ast.Attribute(value=ast.Name(id=self.struct), attr=name):
                return np.copy(self.fields[name]) if name == "baseMVA" else self.fields[name]
            case ast.List(elts=items):
                return np.array([np.asarray(self._evaluate(item)).item() for item in items])
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return self._within_budget(self._evaluate(operand)) * (
                    -1 if isinstance(sign, ast.USub) else 1
                )
            case ast.BinOp(left=left, op=operator, right=right):
                a, b = self._evaluate(left), self._evaluate(right)
                of_matrices = {ast.Mult: min(np.size(a), np.size(b)), ast.Div: np.size(b)}
                if of_matrices.get(type(operator), 1) == 1:
                    return _OPERATORS[type(operator)](self._within_budget(a, b), b)
            case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
                return _FUNCTIONS[name](self._within_budget(self._evaluate(argument)))
            case ast.Call():
                table, cells = self._cells(node)
                return table[cells]
        raise ValueError(node)
