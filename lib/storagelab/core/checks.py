"""Checks of arguments that name the argument and the cause."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from storagelab.core.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]


_PANDAS = (pd.Series, pd.DataFrame, pd.Index, pd.api.extensions.ExtensionArray)
_NOT_PLAIN = (*_PANDAS, dict, np.ma.MaskedArray)
_NOT_NUMBERS = {"M": "dates", "m": "lengths of time", "b": "true and false", "c": "complex"}
_KIND_OF_OBJECTS = {"boolean": "b", "datetime64": "M", "timedelta64": "m"}


def is_plain(values: Any) -> bool:
    """Whether `values` are numbers, lists or an array, with no labels and no mask."""
    if type(values) is np.ndarray:
        return True
    if isinstance(values, list | tuple):
        return not any(issubclass(kind, _NOT_PLAIN) for kind in set(map(type, values)))
    return not isinstance(values, (*_NOT_PLAIN, Mapping))


def _check_kind(kind: str) -> None:
    if kind in _NOT_NUMBERS:
        raise TypeError(f"they are {_NOT_NUMBERS[kind]}")


def _pandas_floats(values: Any) -> Floats:
    if isinstance(values, pd.DataFrame):
        if all(isinstance(dtype, np.dtype) and dtype.kind in "iuf" for dtype in values.dtypes):
            return values.to_numpy(dtype=np.float64)
        columns = []
        for label, column in values.items():
            try:
                columns.append(_pandas_floats(column))
            except (TypeError, ValueError) as error:
                hint = "If it holds labels, use .set_index()"
                raise TypeError(f"in the column {label!r}, {error}. {hint}") from None
        return np.column_stack(columns)
    _check_kind(values.dtype.kind)
    if values.dtype.kind in "iuf":
        return values.to_numpy(dtype=np.float64, na_value=np.nan)
    objects = np.asarray(values, dtype=object)
    _check_kind(_KIND_OF_OBJECTS.get(pd.api.types.infer_dtype(objects), "O"))
    return np.where(pd.isna(objects), np.nan, objects).astype(np.float64)


def _floats(values: Any) -> Floats:
    """`values` as floats, with NaN for what is masked or missing."""
    if isinstance(values, _PANDAS):
        return _pandas_floats(values)
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, _floats(values.data))
    if isinstance(values, list | tuple) and not is_plain(values):
        return np.array([_floats(row) for row in values])
    array = np.asarray(values)
    if array.dtype.kind != "b":
        _check_kind(array.dtype.kind)
    return np.asarray(array, dtype=np.float64)


def finite_array(name: str, values: Any, ndim: int | tuple[int, ...] = 1) -> Floats:
    """Return `values` as a contiguous float array of `ndim` dimensions with no gap in it.

    Labels are dropped. Where they matter, use `storagelab.core.steps` or `storagelab.core.labels`.
    """
    try:
        ready = type(values) is np.ndarray and values.dtype.kind == "f"
        array = np.asarray(values if ready else _floats(values), dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None
    allowed = (ndim,) if isinstance(ndim, int) else ndim
    if array.ndim not in allowed:
        wanted = " or ".join(map(str, allowed))
        raise InputError(f"{name} must have {wanted} dimension(s), but has shape {array.shape}")
    if not np.isfinite(array).all():
        where = tuple(int(i) for i in np.argwhere(~np.isfinite(array))[0])
        masked = isinstance(values, np.ma.MaskedArray) and np.ma.getmaskarray(values)[where]
        labels = [str(axis[i]) for axis, i in zip(getattr(values, "axes", ()), where, strict=False)]
        at = f" at {', '.join(labels)}" if labels else ""
        raise InputError(
            f"{name}{list(where)} is {'masked' if masked else array[where]}{at}; every value must "
            "be finite"
        )
    return array


def elementwise(name: str, values: Any) -> Any:
    """The argument of a formula that treats each value alone. Series and frames keep labels."""
    if isinstance(values, float | int) or (
        type(values) is np.ndarray and values.dtype.kind in "iuf"
    ):
        return values
    array = finite_array(name, values, (0, 1, 2, 3))
    if isinstance(values, pd.Series):
        return pd.Series(array, values.index, name=values.name)
    return pd.DataFrame(array, *values.axes) if isinstance(values, pd.DataFrame) else array


def check_type(name: str, value: Any, kind: type) -> None:
    """Refuse anything but a `kind`."""
    if not isinstance(value, kind):
        raise InputError(f"{name} must be a {kind.__name__}, not a {type(value).__name__}")


def check_number(
    name: str,
    value: Any,
    *,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
) -> None:
    """Refuse anything but a finite number within the limits."""
    is_number = isinstance(value, Real) and not isinstance(value, (bool, np.timedelta64))
    if not is_number or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    number = float(value)
    if above is not None and number <= above:
        raise InputError(f"{name} must be above {above:g}, not {number:g}")
    if at_least is not None and number < at_least:
        raise InputError(f"{name} must be at least {at_least:g}, not {number:g}")
    if at_most is not None and number > at_most:
        raise InputError(f"{name} must be at most {at_most:g}, not {number:g}")
