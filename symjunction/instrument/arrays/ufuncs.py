"""NumPy's elementwise functions, and their reductions."""

import math
from collections.abc import Callable
from functools import cache, partial, reduce
from itertools import accumulate
from typing import Any

import numpy as np

from symjunction.instrument import real_arithmetic
from symjunction.instrument.arrays.array import TracedArray, array_of, arrays_of, store
from symjunction.instrument.arrays.cells import (
    BOOL,
    INT,
    DType,
    OverZero,
    along,
    by_line,
    cast,
    each,
    settled,
    wrapped,
)
from symjunction.instrument.blame import genuine
from symjunction.instrument.numbers import TracedNumber
from symjunction.instrument.real_arithmetic import Condition, Value, holds
from symjunction.terms.core import Term

Element = Callable[..., Any]


def _divide(x: Value, y: Value) -> Any:
    if not holds(real_arithmetic.compare("eq", y, 0)):
        return real_arithmetic.quotient(x, y)
    quiet = type(x) is Term and "raise" not in np.geterr().values()
    return OverZero(x, y) if quiet else real_arithmetic.over_zero(x, y)


def _extremum(name: str, *cells: Value) -> Value:
    return real_arithmetic.extremum(name, cells)


def _extremum_without_nan(name: str, *cells: Value) -> Value:
    return real_arithmetic.extremum(name, [x for x in cells if not real_arithmetic.is_nan(x)] or cells)


def _differ(p: Condition, q: Condition) -> Condition:
    return real_arithmetic.some(
        (
            real_arithmetic.every((p, real_arithmetic.negated(q))),
            real_arithmetic.every((real_arithmetic.negated(p), q)),
        )
    )


def _all(*conditions: Condition) -> Condition:
    return real_arithmetic.every(conditions)


def _any(*conditions: Condition) -> Condition:
    return real_arithmetic.some(conditions)


_COMPARISONS = {
    "less": "lt", "less_equal": "le", "greater": "gt", "greater_equal": "ge",
    "equal": "eq", "not_equal": "ne",
}  # fmt: skip
_BY_TYPE = {"floor_divide": "floordiv", "remainder": "mod", "power": "pow", "float_power": "pow"}
_OF_NUMBERS: dict[str, Element] = {
    "add": real_arithmetic.plus,
    "subtract": real_arithmetic.minus,
    "multiply": real_arithmetic.times,
    "divide": _divide,
    "negative": partial(real_arithmetic.times, -1),
    "positive": lambda x: x,
    "square": lambda x: real_arithmetic.times(x, x),
    "reciprocal": partial(_divide, 1),
    "absolute": real_arithmetic.absolute,
    "fabs": real_arithmetic.absolute,
    "sign": lambda x: x if real_arithmetic.is_nan(x) else real_arithmetic.sign(x),
    "heaviside": lambda x, at_zero: (
        x if real_arithmetic.is_nan(x) else (at_zero, 1, 0)[real_arithmetic.sign(x)]
    ),
    "minimum": partial(_extremum, "min"),
    "maximum": partial(_extremum, "max"),
    "fmin": partial(_extremum_without_nan, "min"),
    "fmax": partial(_extremum_without_nan, "max"),
    "floor": real_arithmetic.floor,
    "ceil": real_arithmetic.ceil,
    "trunc": real_arithmetic.trunc,
    "rint": real_arithmetic.rounded,
    "isfinite": real_arithmetic.is_finite,
    "isnan": real_arithmetic.is_nan,
    "isinf": lambda x: type(x) is float and math.isinf(x),
    **{name: partial(real_arithmetic.compare, relation) for name, relation in _COMPARISONS.items()},
}
_LOGICAL: dict[str, Element] = {
    "logical_and": _all, "logical_or": _any, "logical_xor": _differ, "logical_not": real_arithmetic.negated,
}  # fmt: skip
_OF_BOOLS: dict[str, Element] = {
    "bitwise_and": _all, "multiply": _all, "minimum": _all,
    "bitwise_or": _any, "add": _any, "maximum": _any,
    "bitwise_xor": _differ, "not_equal": _differ, "invert": real_arithmetic.negated,
}  # fmt: skip
_MANY_AT_ONCE = ("minimum", "maximum", "fmin", "fmax", "logical_and", "logical_or")


class NotTraced(Exception):
    """Only NumPy itself can do this, so it is done on constants alone."""


def _element(ufunc: Any, operands: list[DType], result: DType) -> tuple[Element, bool]:
    """The function of single cells, and whether it takes conditions."""
    name = ufunc.__name__
    if name in _LOGICAL:
        return _LOGICAL[name], True
    if name in _OF_BOOLS and all(dtype == BOOL for dtype in (*operands, result)):
        return _OF_BOOLS[name], True
    if name in _BY_TYPE:
        return lambda x, y: real_arithmetic.calculate(_BY_TYPE[name], x, y, True, result.kind != "f"), False
    if name not in _OF_NUMBERS or (name == "reciprocal" and result.kind != "f"):
        raise NotTraced
    return _OF_NUMBERS[name], False


@cache
def _result_type(function: Any, operands: tuple[str | type, ...], out: DType | None, dtype: Any) -> DType:
    """NumPy's own answer, or its own error. A Python number takes on the type of the array beside it."""
    samples = [np.ones(1, x) if isinstance(x, str) else x(1) for x in operands]
    try:
        if out is not None:
            function(*samples, out=np.ones(1, out), dtype=dtype)
        return np.asarray(function(*samples, dtype=dtype)).dtype
    except TypeError as error:
        raise genuine(error) from None


def _type_of(operand: Any, array: TracedArray) -> str | type:
    if type(operand) in (int, float) or (type(operand) is TracedNumber and operand.numpy is not True):
        return float if array.dtype.kind == "f" else int
    return array.dtype.str


def call(ufunc: Any, *operands: Any, out: Any = None, where: Any = True, dtype: Any = None) -> Any:
    if len(operands) > ufunc.nin:
        operands, out = operands[: ufunc.nin], operands[ufunc.nin]
    out = out[0] if type(out) is tuple else out
    if ufunc.nout > 1 or ufunc.signature:
        raise NotTraced
    arrays = arrays_of(*operands)
    types = tuple(map(_type_of, operands, arrays))
    result = _result_type(ufunc, types, None if out is None else out.dtype, dtype)
    dtypes = [x.dtype for x in arrays]
    element, logical = _element(ufunc, dtypes, result)

    def operand(cell: Any, dtype: DType) -> Any:
        if logical:
            return cast(cell, dtype, BOOL)
        return cast(cell, BOOL, INT) if dtype.kind == "b" else settled(cell)

    def compute(*cells: Any) -> Any:
        given = [*map(operand, cells, dtypes)]
        found = element(*given)
        real_arithmetic.signal_invalid(found, given)
        return wrapped(found, result)

    if where is True:
        found = TracedArray(each(compute, *(x.cells for x in arrays)), result)
    else:
        kept = result if out is None else out.dtype

        def compute_if(wanted: Condition, old: Any, *cells: Any) -> Any:
            return cast(compute(*cells), result, kept) if holds(wanted) else old

        old = np.empty((), object) if out is None else array_of(out).cells
        found = TracedArray(
            each(compute_if, array_of(where, BOOL).cells, old, *(x.cells for x in arrays)), kept
        )
    if out is not None and found.cells.ndim > out.ndim:
        raise ValueError("non-broadcastable output operand")
    return store(out, found)


def _folding(ufunc: Any, data: Any, dtype: Any) -> tuple[Element, Any, DType]:
    array = array_of(data)
    result = _result_type(ufunc.reduce, (array.dtype.str,), None, dtype)
    element, _ = _element(ufunc, [result], result)
    return element, array.cast(result), result


def reduction(
    ufunc: Any,
    array: Any,
    axis: Any = 0,
    dtype: Any = None,
    out: Any = None,
    keepdims: bool = False,
    initial: Any = None,
    where: Any = True,
) -> Any:
    element, cells, result = _folding(ufunc, array, dtype)
    start = [] if initial is None else [array_of(initial, result).cells[()]]
    left_out = object()

    def fold(line: list[Any]) -> Any:
        line = [*start, *(settled(cell) for cell in line if cell is not left_out)]
        if not line:
            return array_of(ufunc.reduce(np.ones(0, result)), result).cells[()]  # or NumPy's own error
        if ufunc.__name__ in _MANY_AT_ONCE:
            return element(*line)
        return reduce(lambda x, y: settled(element(x, y)), line)

    if where is not True:
        if initial is None:
            ufunc.reduce(np.ones(1, result), where=[True])  # raises unless there is a neutral value
        cells = each(lambda wanted, x: x if holds(wanted) else left_out, array_of(where, BOOL).cells, cells)
    return store(
        out[0] if type(out) is tuple else out, TracedArray(along(fold, cells, axis, keepdims), result)
    )


def accumulation(ufunc: Any, array: Any, axis: Any = 0, dtype: Any = None, out: Any = None) -> Any:
    element, cells, result = _folding(ufunc, array, dtype)

    def running(line: list[Any]) -> Any:
        return accumulate(map(settled, line), lambda x, y: settled(element(x, y)))

    return store(out[0] if type(out) is tuple else out, TracedArray(by_line(running, cells, axis), result))


def outer(ufunc: Any, first: Any, second: Any, **options: Any) -> Any:
    x, y = arrays_of(first, second)
    return call(ufunc, x[(..., *[None] * y.cells.ndim)], y, **options)


def at(ufunc: Any, target: Any, index: Any, *other: Any) -> None:
    """Unlike `target[index] += other`, it counts a repeated index each time."""
    shape = target.shape
    places = array_of(np.arange(math.prod(shape)).reshape(shape))[index]
    flat, *given = np.broadcast_arrays(array_of(places).cells, *(array_of(x).cells for x in other))
    operands = [TracedArray(cells, array_of(x).dtype) for cells, x in zip(given, other, strict=True)]
    for spot in np.ndindex(flat.shape):
        where = np.unravel_index(flat[spot], shape)
        target[where] = call(ufunc, target[where], *(x[spot] for x in operands))


METHODS: dict[str, Callable[..., Any]] = {
    "__call__": call, "reduce": reduction, "accumulate": accumulation, "outer": outer, "at": at,
}  # fmt: skip
