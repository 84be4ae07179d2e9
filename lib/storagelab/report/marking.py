"""The checks of a homework sheet. They say what is wrong, and do not give the answer away."""

from collections.abc import Mapping
from typing import Any

import numpy as np


class NotYet(AssertionError):
    """A student's answer is missing or wrong."""


def _close(found: np.ndarray, wanted: Any, within: float) -> Any:
    return np.isclose(found, wanted, rtol=within, atol=within * 1e-3 * np.abs(wanted).max())


def _fault(found: np.ndarray, expected: np.ndarray, within: float) -> str:
    """How an answer of the right shape is wrong."""
    if not np.isfinite(found).all():
        return "it is not a finite number"
    if _close(-found, expected, within).all():
        return "its sign is wrong"
    for factor in (100, 1000, 0.01, 0.001):
        if _close(found / factor, expected, within).all():
            return f"it is {factor:g} times what it should be, so check its unit"
    place = tuple(np.argwhere(~np.atleast_1d(_close(found, expected, within)))[0])[: found.ndim]
    which = f"its entry at the index {', '.join(map(str, place))}, " if place else ""
    way = "high" if found[place] > expected[place] else "low"
    return f"{which}{found[place]:.6g}{',' if place else ''} is too {way}"


def check(
    name: str,
    answer: Any,
    expected: Any,
    within: float = 1e-3,
    slips: Mapping[str, Any] | None = None,
) -> None:
    """Pass if a number or an array is `within` that share of the `expected`.

    `slips` says, for each likely mistake, the answer that it leads to.
    """
    if answer is None or answer is Ellipsis:
        raise NotYet(f"Still not filled in: {name}.")
    try:
        found, wanted = np.asarray(answer, dtype=float), np.asarray(expected, dtype=float)
    except (TypeError, ValueError):
        raise NotYet(f"{name} should be numbers, but is {answer!r:.80}.") from None
    if found.shape != wanted.shape:
        raise NotYet(f"{name} should have the shape {wanted.shape}, but has {found.shape}.")
    if _close(found, wanted, within).all():
        print(f"✓ {name}")
        return
    for slip, result in (slips or {}).items():
        if np.shape(result) == found.shape and _close(found, result, within).all():
            raise NotYet(f"Not right yet: {name}. {slip}")
    raise NotYet(f"Not right yet: {name}; {_fault(found, wanted, within)}.")
