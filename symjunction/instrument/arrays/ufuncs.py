"""NumPy's elementwise functions, and their reductions."""

import math
from collections.abc import Callable
from functools import cache, partial, reduce
from itertools import accumulate, cycle, repeat
from typing import Any

import numpy as np

from symjunction.instrument import real_arithmetic
from symjunction.instrument.arrays.array import NotFollowed, TracedArray, array_of
from symjunction.instrument.arrays.cells import (
    BOOL,
    FLOAT,
    INT,
    DType,
    OverZero,
    along,
    cast,
    each,
    settled,
)
from symjunction.instrument.arrays.handlers import HANDLERS, Handler, follow
from symjunction.instrument.real_arithmetic import Condition, Value, holds
from symjunction.instrument.unknowns import Unknown
from symjunction.terms.core import Term

Element = Callable[..., Any]


def _divide(x: Value, y: Value) -> Any:
    if not holds(real_arithmetic.compare("eq", y, 0)):
        return real_arithmetic.quotient(x, y)
    quiet = type(x) is Term and "raise" not in np.geterr().values()
    return OverZero(x, y) if quiet else real_arithmetic.over_zero(x, y)


def _whole_power(x: Value, y: Value) -> Value:
    if holds(real_arithmetic.compare("lt", y, 0)):
        np.power(1, -1)  # raises
    return real_arithmetic.calculate("pow", x, y, True, True)


def _extremum(name: str, *cells: Value) -> Value:
    return real_arithmetic.extremum(name, cells)


def _extremum_without_nan(name: str, *cells: Value) -> Value:
    return real_arithmetic.extremum(name, [x for x in cells if not real_arithmetic.is_nan(x)] or cells)


def _differ(p: Condition, q: Condition) -> Condition:
    return real_arithmetic.either(p, real_arithmetic.negated(q), q)


def _all(*conditions: Condition) -> Condition:
    return real_arithmetic.every(conditions)


def _any(*conditions: Condition) -> Condition:
    return real_arithmetic.some(conditions)


_COMPARISONS = {
    "less": "lt", "less_equal": "le", "greater": "gt", "greater_equal": "ge",
    "equal": "eq", "not_equal": "ne",
}  # fmt: skip
_OF_NUMBERS: dict[str, Element] = {
    "add": real_arithmetic.plus,
    "subtract": real_arithmetic.minus,
    "multiply": real_arithmetic.times,
    "divide": _divide,
    "floor_divide": lambda x, y: real_arithmetic.calculate("floordiv", x, y, True, False),
    "remainder": lambda x, y: real_arithmetic.calculate("mod", x, y, True, False),
    **dict.fromkeys(
        ("power", "float_power"), lambda x, y: real_arithmetic.calculate("pow", x, y, True, False)
    ),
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
_OF_INTEGERS: dict[str, Element] = {
    "floor_divide": lambda x, y: real_arithmetic.calculate("floordiv", x, y, True, True),
    "remainder": lambda x, y: real_arithmetic.calculate("mod", x, y, True, True),
    "power": _whole_power,
}
_TESTS = (*_COMPARISONS, "isfinite", "isnan", "isinf")
_MANY_AT_ONCE = ("minimum", "maximum", "fmin", "fmax", "logical_and", "logical_or")


@cache
def _element(ufunc: Any, dtype: Any, *types: DType) -> tuple[Element, DType]:
    """The function of single cells of these types, and the type of its result, which NumPy is asked for."""
    name, result = ufunc.__name__, ufunc(*(np.ones(1, x) for x in types), dtype=dtype).dtype
    of_bools = _OF_BOOLS if all(x == BOOL for x in (result, *types)) else {}
    logical = _LOGICAL.get(name) or of_bools.get(name)
    function = logical or (_OF_INTEGERS if result.kind in "iu" else {}).get(name) or _OF_NUMBERS.get(name)
    if function is None or (name == "reciprocal" and result.kind != "f"):
        raise NotFollowed
    found = BOOL if logical or name in _TESTS else FLOAT if result.kind == "f" else INT
    wanted = BOOL if logical else FLOAT
    as_they_are = all((x == BOOL) == (wanted == BOOL) for x in types)
    is_final = found.kind == result.kind != "i"

    def element(*cells: Any) -> Any:
        if Unknown in map(type, cells):
            return next(x for x in cells if type(x) is Unknown)
        values = [*map(settled, cells if as_they_are else map(cast, cells, cycle(types), repeat(wanted)))]
        value = function(*values)
        if type(value) is float:
            real_arithmetic.signal_invalid(value, values)
        return value if is_final else cast(value, found, result)

    return element, result


def _call(ufunc: Any, *operands: Any, out: Any = None, where: Any = None, dtype: Any = None) -> TracedArray:
    operands, (out, *_) = operands[: ufunc.nin], (*operands[ufunc.nin :], out)
    element, result = _element(ufunc, dtype, *(x.dtype for x in operands))
    whole = out is not None and result.kind in "iu"
    if whole and any(x.dtype.kind in "iu" and x.dtype not in (INT, out.dtype) for x in operands):
        raise NotFollowed  # a narrow integer may wrap around first
    cells = [x.cells for x in operands]
    if where is None:
        return TracedArray(each(element, *cells), result)
    old = TracedArray(np.array(None), result) if out is None else out

    def element_if(wanted: Condition, kept: Any, *cells: Any) -> Any:
        return cast(element(*cells), result, old.dtype) if holds(settled(wanted)) else kept

    return TracedArray(each(element_if, where.cells, old.cells, *cells), old.dtype)


def _folding(ufunc: Any, dtype: DType) -> Element:
    step, result = _element(ufunc, None, dtype, dtype)
    if result != dtype:
        raise NotFollowed
    return step


def reduction(
    ufunc: Any, a: Any, axis: Any = None, *_: Any, initial: Any = None, where: Any = None, **__: Any
) -> TracedArray:
    step, cells, left_out = _folding(ufunc, a.dtype), a.cells, object()

    def fold(line: list[Any]) -> Any:
        line = [*([] if initial is None else initial.cells.flat), *(x for x in line if x is not left_out)]
        if not line:
            return array_of(ufunc.identity, a.dtype).cells[()]
        return step(*line) if ufunc.__name__ in _MANY_AT_ONCE else reduce(step, line)

    if where is not None:
        cells = each(lambda wanted, x: x if holds(settled(wanted)) else left_out, where.cells, cells)
    return TracedArray(along(fold, cells, axis), a.dtype)


def _accumulation(ufunc: Any, a: Any, axis: Any = None, *_: Any, **__: Any) -> TracedArray:
    running = partial(accumulate, func=_folding(ufunc, a.dtype))
    return TracedArray(along(running, a.cells, axis, whole_lines=True), a.dtype)


def _outer(ufunc: Any, x: Any, y: Any) -> TracedArray:
    return _call(ufunc, x[(..., *[None] * y.cells.ndim)], y)


def _at(ufunc: Any, a: Any, indices: Any, b: Any) -> TracedArray:
    """`a[indices] += b` or the like, where a repeated index counts each time."""
    places, cells = np.arange(a.cells.size).reshape(a.cells.shape)[indices], a.cells.copy()
    element, result = _element(ufunc, None, a.dtype, b.dtype)
    for place, cell in np.broadcast(places, b.cells):
        cells.flat[place] = cast(element(cells.flat[place], cell), result, a.dtype)
    return TracedArray(cells, a.dtype)


def _along_first(method: Any, ufunc: Any, a: Any, axis: Any = 0, *rest: Any, **options: Any) -> Any:
    return method(ufunc, a, axis, **options)


for ufunc in (getattr(np, name) for name in _OF_NUMBERS | _LOGICAL | _OF_BOOLS):
    parameters = (*("x1", "x2")[: ufunc.nin], "out", "where", "dtype")
    HANDLERS[ufunc] = Handler(partial(_call, ufunc), parameters, False)
for name in "add", "multiply", "subtract", *_MANY_AT_ONCE:
    ufunc = getattr(np, name)
    follow(
        f"{name}.reduce", partial(_along_first, reduction, ufunc), "a axis dtype out keepdims / initial where"
    )
    follow(f"{name}.accumulate", partial(_along_first, _accumulation, ufunc), "a axis dtype out")
    follow(f"{name}.outer", partial(_outer, ufunc), casts=False)
    follow(f"{name}.at", partial(_at, ufunc), casts=False)
for names, ufunc in ("sum", np.add), ("prod", np.multiply):
    follow(names, partial(reduction, ufunc), "a axis dtype out keepdims / initial where")
    follow(f"cum{names}", partial(_accumulation, ufunc), "a axis dtype out")
for names, ufunc in (
    ("min amin", np.minimum),
    ("max amax", np.maximum),
    ("nanmin", np.fmin),
    ("nanmax", np.fmax),
):
    follow(names, partial(reduction, ufunc), "a axis out keepdims / initial where")
for names, ufunc in ("all", np.logical_and), ("any", np.logical_or):
    follow(names, partial(reduction, ufunc), "a axis / keepdims where")
