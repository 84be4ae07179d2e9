"""How many digits of each result mean something; docs/precision.md has the format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import reduce
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field, ValidationError

from storagelab.core.checks import Floats
from storagelab.core.errors import InputError
from storagelab.digits import last_digit, to_precision
from storagelab.inputs.params import read_yaml
from storagelab.inputs.params.fields import Positive, Strict
from storagelab.report.text import flat


class _Entry(Strict):
    within: Positive | str
    why: str
    results: list[str]
    if_above: dict[str, float] = Field(default_factory=dict)


def _fits(label: str, pattern: str) -> bool:
    return any(fnmatchcase(label, choice) for choice in pattern.split("|"))


@dataclass(frozen=True)
class Rule:
    """Two runs agree on these `results` within an `amount`, or a share `of` something."""

    amount: float
    of: str  # "", "the value" or "the largest"
    why: str
    results: Sequence[str]

    @property
    def words(self) -> str:
        return f"{100 * self.amount:g}% of {self.of}" if self.of else f"{self.amount:g}"

    def covers(self, *labels: str) -> bool:
        """Whether a pattern fits a result's name and, for a table, its column and row."""
        patterns = (pattern.split(" / ") for pattern in self.results)
        return any(len(p) <= len(labels) and all(map(_fits, labels, p)) for p in patterns)

    def within(self, values: Floats) -> Floats:
        size = np.abs(np.nan_to_num(values, posinf=0, neginf=0))
        base = {"": 1, "the value": size, "the largest": size.max(initial=0)}[self.of]
        return np.broadcast_to(self.amount * base, size.shape)


def _parameter(key: str, params: Any) -> float:
    value = reduce(lambda part, name: getattr(part, name, None), key.split("."), params)
    if not isinstance(value, Real):
        raise InputError(
            f"{key!r} is no number in params.yaml. `within` takes such a key, a number, or a share "
            "such as 2% or 2% of the largest"
        )
    return float(value)


def _rule(entry: _Entry, params: Any) -> Rule:
    if not isinstance(entry.within, str):
        return Rule(entry.within, "", entry.why, entry.results)
    if share := re.fullmatch(r"(\d+\.?\d*)%(?: of (the largest))?", entry.within):
        return Rule(float(share[1]) / 100, share[2] or "the value", entry.why, entry.results)
    return Rule(_parameter(entry.within, params), "the value", entry.why, entry.results)


class Precision:
    """One notebook's rules. The first that covers a number holds; any other number is exact."""

    def __init__(self, path: Path, params: Any = None) -> None:
        self.rules: list[Rule] = []
        for place, entry in enumerate(read_yaml(path) if path.exists() else [], start=1):
            try:
                stated = _Entry.model_validate(entry)
                if all(_parameter(key, params) > x for key, x in stated.if_above.items()):
                    self.rules.append(_rule(stated, params))
            except (ValidationError, InputError) as error:
                raise InputError(f"{path}, rule {place}: {error}") from None

    def _find(self, *labels: str) -> Rule | None:
        return next((rule for rule in self.rules if rule.covers(*labels)), None)

    def of_value(self, name: str, value: Any) -> Floats:
        """The precision of a metric or of a claim's value, in its shape."""
        rule, values = self._find(name), np.asarray(value)
        if rule is None or values.dtype.kind not in "fiu":
            return np.zeros(values.shape)
        return rule.within(values.astype(float))

    def of_table(self, name: str, data: pd.DataFrame | pd.Series) -> dict[int, Floats]:
        """The precision of each number of `flat(data)`, by its column's place.

        A row is known by its first cell.
        """
        table, found = flat(data), {}
        rows = table.iloc[:, 0].astype(str).to_numpy()
        patterns = [pattern.split(" / ") for rule in self.rules for pattern in rule.results]
        by_row = any(len(parts) == 3 and _fits(name, parts[0]) for parts in patterns)
        for place, (column, values) in enumerate(table.items()):
            if values.dtype.kind in "fiu":
                numbers, found[place] = values.to_numpy(float), np.zeros(len(table))
                for row in set(rows) if by_row else [""]:
                    if rule := self._find(name, str(column), row):
                        chosen = rows == row if by_row else slice(None)
                        found[place][chosen] = rule.within(numbers)[chosen]
        return found

    def table(self) -> pd.DataFrame:
        """The rules, for a page."""
        return pd.DataFrame(
            [(r.words, r.why) for r in self.rules], columns=["within", "what and why"]
        )


def rounded_table(data: pd.DataFrame | pd.Series, within: dict[int, Floats]) -> pd.DataFrame:
    """`flat(data)` without the digits that its precision does not support."""
    table = flat(data)
    for place, precision in within.items():
        if precision.any():
            table.isetitem(place, to_precision(table.iloc[:, place].to_numpy(float), precision))
    return table


def after_rounding(within: Floats) -> Floats:
    """How far apart two rounded results may lie: their precision, and one last digit."""
    return within + last_digit(within)
