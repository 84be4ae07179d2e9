"""Arithmetic that gives the same last digits on every processor.

`@` goes to a BLAS routine chosen for the processor, and each adds up in its own order. That is
harmless in a result, but a search that starts from other last digits takes another path and stops
at another of its nearly equal answers. So what steers a search uses these functions.
"""

from typing import Any

import numpy as np

from storagelab.checks import Floats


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
