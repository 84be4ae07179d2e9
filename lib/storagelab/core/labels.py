"""Names count: the one check that puts labelled values in the order of buses, nodes or stores.

The numbers 0, 1, 2, … that pandas gives by default are no labels; such values go by position.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, Ints, finite_array
from storagelab.core.errors import InputError
from storagelab.core.notices import abbreviate
from storagelab.core.units import check_unit


def _keys(labels: Any) -> list[str]:
    """Labels as text, so that 7, 7.0 and the "7" of a file's header are the same bus."""
    return [
        str(_keys(x) if isinstance(x, tuple) else int(x) if _is_whole(x) else x) for x in labels
    ]


def _is_whole(label: Any) -> bool:
    return isinstance(label, float | np.floating) and float(label).is_integer()


def is_default(labels: pd.Index) -> bool:
    """Whether an index only counts from 0."""
    counts = labels.dtype.kind in "iu" and labels.tolist() == list(range(len(labels)))
    return counts and labels.name is None


def names_any(labels: pd.Index, wanted: Any) -> bool:
    """Whether any of the labels is among those `wanted`."""
    return not is_default(labels) and not set(_keys(labels)).isdisjoint(_keys(wanted))


def names_all(labels: pd.Index, wanted: Any) -> bool:
    """Whether the labels are those `wanted`, in any order."""
    return not is_default(labels) and sorted(_keys(labels)) == sorted(_keys(wanted))


def order(name: str, labels: pd.Index, wanted: Any, what: str) -> Ints:
    """Where each of the labels `wanted` stands in `labels`. Each is a `what`, such as a bus."""
    have, need = _keys(labels), _keys(wanted)
    if have == need:
        return np.arange(len(have))
    if is_default(labels):
        if sorted(have) == sorted(need):
            raise InputError(
                f"{name} is numbered 0, 1, 2, …, which may be positions or {what} labels "
                f"({abbreviate(need)}). For labels, use .rename_axis({what!r}); for positions, "
                "pass .to_numpy()."
            )
        return np.arange(len(have))
    places, known = {key: place for place, key in enumerate(have)}, set(need)
    if len(places) < len(have):
        twice = labels[pd.Index(have).duplicated().argmax()]
        raise InputError(f"{name} has the {what} {twice} twice")
    missing = [str(x) for x, key in zip(wanted, need, strict=True) if key not in places]
    extra = [str(x) for x, key in zip(labels, have, strict=True) if key not in known]
    if missing or extra or len(have) != len(need):
        faults = [f"lacks {abbreviate(missing)}"] if missing else []
        faults += [f"has the unknown {abbreviate(extra)}"] if extra else []
        raise InputError(
            f"{name} must have one label for each {what}, but {' and '.join(faults) or 'has not'}. "
            "To go by position, pass .to_numpy()."
        )
    return np.array([places[key] for key in need], dtype=np.int64)


def as_series(values: Any) -> Any:
    """A dict, or a frame of one column, as a Series. All else stays as it is."""
    if isinstance(values, Mapping):
        return pd.Series(dict(values))
    one_column = isinstance(values, pd.DataFrame) and values.shape[1] == 1
    return values.iloc[:, 0] if one_column else values


def in_order(name: str, values: Any, wanted: Any, what: str) -> Floats:
    """One value for each `what`, in the order `wanted` if the values have labels."""
    array = finite_array(name, values := as_series(values))
    check_unit(name, values)
    return (
        array[order(name, values.index, wanted, what)] if isinstance(values, pd.Series) else array
    )


def are_pairs(labels: pd.Index) -> bool:
    """Whether each label is the two ends of a branch or line."""
    return all(isinstance(label, tuple) and len(label) == 2 for label in labels)


def order_of_ends(name: str, labels: Any, ends: Sequence[tuple[Any, Any]], what: str) -> Ints:
    """As `order`, for branches or lines that are labelled by their two ends, either way round."""

    def joined(pairs: Any) -> list[str]:
        return ["–".join(sorted(_keys(pair), key=lambda key: (len(key), key))) for pair in pairs]

    return order(name, pd.Index(joined(labels), dtype=object), joined(ends), what)


def columns_in_order(
    name: str, values: Any, wanted: Any, what: str
) -> tuple[Floats, pd.Index | None]:
    """One row or several, with a column for each `what`; and the rows' labels, if there are any.

    A frame may also have the labels `wanted` in its index.
    """
    if isinstance(values, Mapping) and any(np.ndim(column) for column in values.values()):
        try:
            values = pd.DataFrame(dict(values))
        except (TypeError, ValueError) as error:
            raise InputError(f"{name} must have one series for each {what}: {error}") from None
    if isinstance(values, pd.DataFrame):
        check_unit(name, values)
        down = names_all(values.index, wanted) and not names_all(values.columns, wanted)
        array, frame = finite_array(name, values, 2), values.T if down else values
        places = order(name, frame.columns, wanted, what)
        return np.ascontiguousarray((array.T if down else array)[:, places]), frame.index
    if isinstance(values, pd.Series | Mapping):
        return in_order(name, values, wanted, what), None
    if isinstance(values, list | tuple) and any(isinstance(x, pd.Series | Mapping) for x in values):
        values = [in_order(f"{name}[{n}]", row, wanted, what) for n, row in enumerate(values)]
    return finite_array(name, values, (1, 2)), None
