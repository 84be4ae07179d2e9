"""The checks of a homework sheet. They say what is wrong, and do not give the answer away."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from storagelab.core.errors import InputError
from storagelab.core.workspace import HIDDEN_KEYS, KEYS, copy_or_template
from storagelab.inputs.params import read_yaml

_KINDS = {0: "one number", 1: "a list of numbers", 2: "a table of numbers"}


class NotYet(AssertionError):
    """A student's answer is missing or wrong."""

    def _render_traceback_(self) -> list[str]:
        """Jupyter shows this in place of the marking's own code."""
        return [f"✗ {self}"]


def _close(found: np.ndarray, wanted: Any, within: float) -> Any:
    return np.isclose(found, wanted, rtol=within, atol=within * 1e-3 * np.abs(wanted).max())


def _misfit(found: np.ndarray, expected: np.ndarray) -> str:
    """How a shape is wrong. The right length may be part of the answer."""
    if found.ndim != expected.ndim:
        kind = _KINDS.get(expected.ndim, f"an array with {expected.ndim} axes")
        return f"it should be {kind}, but has the shape {found.shape}"
    if found.size == expected.size:
        return f"its shape, {found.shape}, has the entries in the wrong rows"
    way = "many" if found.size > expected.size else "few"
    return f"its shape, {found.shape}, has too {way} entries"


def _fault(found: np.ndarray, expected: np.ndarray, within: float) -> str:
    """How an answer of the right shape is wrong."""
    if not np.isfinite(found).all():
        return "it is not a finite number"
    if _close(-found, expected, within).all():
        return "its sign is wrong"
    for factor in (100, 1000, 0.01, 0.001):
        if _close(found / factor, expected, within).all():
            return "it is off by a power of ten, so check its unit"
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
    if any(x is None or x is ... for x in (answer if type(answer) in (list, tuple) else [answer])):
        raise NotYet(f"Still not filled in: {name}.")
    try:
        found, wanted = np.asarray(answer, dtype=float), np.asarray(expected, dtype=float)
    except (TypeError, ValueError):
        raise NotYet(f"Not right yet: {name}; it should be numbers, not {answer!r:.80}.") from None
    if found.shape != wanted.shape:
        raise NotYet(f"Not right yet: {name}; {_misfit(found, wanted)}.")
    if _close(found, wanted, within).all():
        print(f"✓ {name}")
        return
    for slip, result in (slips or {}).items():
        if np.shape(result) == found.shape and _close(found, result, within).all():
            raise NotYet(f"Not right yet: {name}. {slip}")
    raise NotYet(f"Not right yet: {name}; {_fault(found, wanted, within)}.")


def checks_of(sheet: str) -> Callable[[str, Any], None]:
    """A sheet's `check(name, answer)`. Its key in homework/keys/ has the other arguments."""
    paths = [copy_or_template() / folder / f"{sheet}.yaml" for folder in (KEYS, HIDDEN_KEYS)]
    if not (path := next(filter(Path.is_file, paths), None)):
        raise InputError(f"the sheet {sheet} has no key: there is no {paths[0]}")

    def check_by_key(name: str, answer: Any) -> None:
        entry = (read_yaml(path) or {}).get(name)
        if not isinstance(entry, Mapping) or set(entry) - {"within", "slips"} != {"expected"}:
            raise InputError(
                f"{path} needs an entry {name!r} with `expected`, and at most `within` and `slips`"
            )
        check(name, answer, **entry)

    return check_by_key
