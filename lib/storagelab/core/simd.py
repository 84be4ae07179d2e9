"""Several numbers side by side, in the lanes of the processor's vector instructions.

Compiled code that works on lanes reads as if it worked on one number. Each lane gets exactly what
that number would, on every processor. The functions here are written in numpy, and their rules for
numba follow below.
"""

import math
import operator
from functools import partial, reduce
from itertools import product
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending  # by its name, since what it holds grows as code is compiled
from numba.core import cgutils, types

from storagelab.core.checks import Floats

LANES = 8
Lanes = Any  # one number in each lane; a comparison gives 1 or 0 in each
Rows = Any  # an array whose items are `Lanes`


def aligned(shape: tuple[int, ...]) -> Floats:
    """An empty array in which no lanes straddle two lines of the cache."""
    spare = np.empty(np.prod(shape) + LANES)
    return spare[-spare.ctypes.data // 8 % LANES :][: np.prod(shape)].reshape(shape)


class _Copying(np.ndarray):
    def __getitem__(self, row: Any) -> Any:
        return np.asarray(self)[row].copy()

    def __setitem__(self, row: Any, lanes: Any) -> None:
        np.asarray(self)[row] = lanes


def in_lanes(array: Floats) -> Rows:
    """A contiguous array as rows of lanes. Only a `compiled_in_place` function may call this.

    The rows do not keep the array alive, and take no negative index.
    """
    return array.reshape(-1, LANES).view(_Copying)


def spread(number: float) -> Lanes:
    """The number in every lane. A variable that will hold lanes must start as lanes."""
    return np.full(LANES, float(number))


def larger(a: Lanes, b: Lanes) -> Lanes:
    """The larger in each lane, and `b` where either is NaN."""
    return np.where(a > b, a, b)


def smaller(a: Lanes, b: Lanes) -> Lanes:
    """The smaller in each lane, and `b` where either is NaN."""
    return np.where(a < b, a, b)


def where(condition: Lanes, a: Lanes, b: Lanes) -> Lanes:
    """`a` in the lanes in which the condition holds, and `b` in the others."""
    return np.where(condition, a, b)


def total(lanes: Lanes) -> float:
    """The sum of the lanes, from the first to the last."""
    return float(np.cumsum(lanes)[-1])


def highest(lanes: Lanes) -> float:
    """The largest of the lanes, which must not be NaN."""
    return float(np.max(lanes))


def first_lane(condition: Lanes) -> int:
    """The first lane in which the condition holds, or -1."""
    return int(np.argmax(condition)) if np.any(condition) else -1


def _exponent(lanes: Lanes) -> Lanes:
    return np.frexp(lanes)[1] - 1.0


def _two_to(whole: Lanes) -> Lanes:
    return np.exp2(whole)


def _exp(x: Lanes) -> Lanes:
    """e to the x, to 12 digits, by Taylor's series about a power of two."""
    whole = np.rint(smaller(larger(x * (1 / math.log(2)), -1023.0), 1024.0))
    rest, value = smaller(larger(x - whole * math.log(2), -1.0), 1.0), spread(1.0)
    for n in range(10, 0, -1):
        value = 1 + value * (rest * (1 / n))
    return value * _two_to(whole)


def _power(x: Lanes, y: Any) -> Lanes:
    """x ≥ 0 to the y > 0, by the series of the logarithm in (m − 1) / (m + 1)."""
    whole = _exponent(x * math.sqrt(2))
    near_one = x * _two_to(-whole)
    ratio, series = (near_one - 1) / (near_one + 1), spread(0.0)
    for n in range(15, 0, -2):
        series = 2 / n + series * (ratio * ratio)
    return where(x > 0, np.exp(y * (whole * math.log(2) + ratio * series)), 0.0)


class _Vector(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


class _Pointer(types.Type):
    def __init__(self) -> None:
        super().__init__("Rows")


def _vector() -> Any:
    return ir.VectorType(ir.DoubleType(), LANES)


def _spread(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """A plain number in every lane."""
    if isinstance(kind, _Vector):
        return value
    number, lanes = context.cast(builder, value, kind, types.float64), _vector()(ir.Undefined)
    first = builder.insert_element(lanes, number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, lanes, ir.VectorType(ir.IntType(32), LANES)(None))


def _of_llvm(name: str, builder: Any, lanes: Any) -> Any:
    kind, name = ir.FunctionType(lanes.type, [lanes.type]), f"llvm.{name}.v{LANES}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [lanes])


def _holds(builder: Any, condition: Any) -> Any:
    return builder.fcmp_ordered("!=", condition, _vector()(None))


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _folded(build: Any, builder: Any, lanes: Any) -> Any:
    each = (builder.extract_element(lanes, ir.IntType(32)(k)) for k in range(LANES))
    return reduce(partial(build, builder), each)


def _whole(number: int) -> Any:
    return ir.VectorType(ir.IntType(64), LANES)([number] * LANES)


def _exponent_bits(builder: Any, lanes: Any) -> Any:
    """Numbers from 2⁵² up count in ones, so their low bits can be set and read as an integer."""
    bits = builder.lshr(builder.bitcast(lanes, _whole(0).type), _whole(52))
    shifted = builder.bitcast(builder.or_(bits, _whole((1023 + 52) << 52)), _vector())
    return builder.fsub(shifted, _vector()([2.0**52 + 1023] * LANES))


def _two_to_bits(builder: Any, whole: Any) -> Any:
    shifted = builder.fadd(whole, _vector()([2.0**52 + 1023] * LANES))
    bits = builder.shl(builder.bitcast(shifted, _whole(0).type), _whole(52))
    return builder.bitcast(bits, _vector())


def _first_lane(builder: Any, condition: Any) -> Any:
    whole = ir.IntType(64)
    bits = builder.zext(builder.bitcast(_holds(builder, condition), ir.IntType(LANES)), whole)
    none = builder.icmp_unsigned("==", bits, whole(0))
    return builder.select(none, whole(-1), builder.cttz(bits, cgutils.false_bit))


def _lane_by_lane(function: Any, count: int, build: Any, result: Any = None) -> None:
    """Teach numba a function of `count` arguments, of which some may be plain numbers."""

    def typed(*kinds: Any) -> Any:
        known = all(isinstance(kind, _Vector | types.Number) for kind in kinds)
        return (result or _Vector()) if known and _Vector() in kinds else None

    def lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return build(builder, *(_spread(context, builder, kind, x) for kind, x in pairs))

    typers = lambda a: typed(a), lambda a, b: typed(a, b), lambda a, b, c: typed(a, b, c)
    extending.type_callable(function)(lambda context: typers[count - 1])
    for kinds in product((_Vector, types.Number), repeat=count):
        if _Vector in kinds:
            extending.lower_builtin(function, *kinds)(lowered)


def _teach_arithmetic() -> None:
    one, zero = _vector()([1.0] * LANES), _vector()(None)
    for name in ("add", "sub", "mul", "truediv"):
        build = getattr(ir.IRBuilder, f"f{name[-3:]}")
        _lane_by_lane(getattr(operator, name), 2, build)
        _lane_by_lane(getattr(operator, f"i{name}"), 2, build)
    for name, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        _lane_by_lane(
            getattr(operator, name),
            2,
            lambda b, x, y, sign=sign: b.select(b.fcmp_ordered(sign, x, y), one, zero),
        )
    _lane_by_lane(operator.neg, 1, ir.IRBuilder.fneg)
    for function, name in ((abs, "fabs"), (np.sqrt, "sqrt"), (np.rint, "rint")):
        _lane_by_lane(function, 1, partial(_of_llvm, name))
    _lane_by_lane(larger, 2, _larger)
    _lane_by_lane(smaller, 2, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
    _lane_by_lane(where, 3, lambda b, test, x, y: b.select(_holds(b, test), x, y))
    _lane_by_lane(total, 1, partial(_folded, ir.IRBuilder.fadd), types.float64)
    _lane_by_lane(highest, 1, partial(_folded, _larger), types.float64)
    _lane_by_lane(first_lane, 1, _first_lane, types.int64)
    _lane_by_lane(_exponent, 1, _exponent_bits)
    _lane_by_lane(_two_to, 1, _two_to_bits)
    options: Any = {"strict": False, "jit_options": {"forceinline": True, "error_model": "numpy"}}
    extending.overload(np.exp, **options)(lambda x: _exp if x == _Vector() else None)
    extending.overload(operator.pow, **options)(lambda x, y: _power if x == _Vector() else None)


def _teach_rows() -> None:
    def first_row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.bitcast(data, _vector().as_pointer())

    def read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(builder.gep(values[0], [values[1]]), align=8)

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = _spread(context, builder, signature.args[2], values[2])
        builder.store(lanes, builder.gep(values[0], [values[1]]), align=8)
        return context.get_dummy_value()

    def rows(array: Any) -> Any:
        return _Pointer() if array.layout == "C" and array.dtype == types.float64 else None

    extending.type_callable(in_lanes)(lambda _: rows)
    extending.type_callable(operator.getitem)(
        lambda _: lambda a, i: _Vector() if a == _Pointer() else None
    )
    extending.type_callable(operator.setitem)(
        lambda _: lambda a, i, x: types.none if a == _Pointer() else None
    )
    extending.type_callable(spread)(lambda _: lambda number: _Vector())
    extending.lower_builtin(spread, types.Number)(
        lambda c, b, s, values: _spread(c, b, s.args[0], values[0])
    )
    extending.lower_builtin(in_lanes, types.Array)(first_row)
    extending.lower_builtin(operator.getitem, _Pointer, types.Integer)(read)
    extending.lower_builtin(operator.setitem, _Pointer, types.Integer, types.Any)(write)


extending.register_model(_Vector)(
    lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _vector())
)
extending.register_model(_Pointer)(
    lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _vector().as_pointer())
)
_teach_arithmetic()
_teach_rows()
