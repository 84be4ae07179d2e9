"""Last digits: keeping them the same on every processor, and leaving out those that mean nothing.

`@` goes to a BLAS routine chosen for the processor, and each adds up in its own order. That is
harmless in a result, but a search that starts from other last digits takes another path and stops
at another of its nearly equal answers. So what steers a search uses `dot` and `settled`.
"""

from typing import Any

import numpy as np

from storagelab.core.checks import Floats


def dot(left: Any, right: Any) -> Any:
    """`left @ right` for vectors and matrices, added up in one fixed order."""
    left, right = np.asarray(left), np.asarray(right)
    if right.ndim == 1:
        return (left * right).sum(axis=-1)
    return (left[..., None] * right).sum(axis=-2)


def settled(values: Any, bits: int = 24) -> Floats:
    """`values` rounded to `bits` binary digits of the largest of them, which is 7 decimal ones."""
    array = np.asarray(values, dtype=float)
    unit = np.ldexp(1.0, np.frexp(np.abs(array).max(initial=0))[1] - bits)
    return np.round(array / unit) * unit + 0.0


def last_digit(within: Any) -> Any:
    """The value of the last digit worth printing at this precision; 0 where it is exact."""
    exact = np.asarray(within) <= 0
    return np.where(exact, 0, 10 ** np.floor(np.log10(np.where(exact, 1, within)) + 1e-9))


def to_precision(value: Any, within: Any) -> Any:
    """`value` rounded to the leading digit of its precision: 2,417,391 ± 2,400 is 2,417,000.

    A small value keeps its own first digit, so that it is not read as nothing.
    """
    unit, first = last_digit(within), last_digit(np.abs(np.nan_to_num(value)))
    unit = np.where(first > unit / 500, np.minimum(unit, first), unit)
    return np.where(unit > 0, np.round(value / np.where(unit > 0, unit, 1)) * unit + 0.0, value)


def about(value: float, share: float) -> str:
    """A number for a sentence, with the digits that hold if it is known to this `share`."""
    return f"{float(to_precision(value, share * abs(value))):,.12g}"


def within_gap(cost: float, gap: float) -> str:
    """A cost with the digits that its `gap` supports: at least three, and at most seven."""
    return about(cost, min(max(gap, 1e-6), 0.01))
