"""NumPy's functions that compute, written with its elementwise ones."""

import math
from collections.abc import Callable
from functools import cache, cmp_to_key, partial, reduce
from itertools import pairwise, product
from typing import Any

import numpy as np

from symjunction.instrument import real_arithmetic
from symjunction.instrument.arrays import ufuncs
from symjunction.instrument.arrays.array import TracedArray, array_of, arrays_of, store
from symjunction.instrument.arrays.cells import (
    BOOL,
    FLOAT,
    INT,
    OverZero,
    along,
    by_line,
    cells_of,
    each,
    settled,
)
from symjunction.instrument.arrays.making import common, plain
from symjunction.instrument.numbers import TracedNumber, parts
from symjunction.instrument.real_arithmetic import Value, holds

_MAX_TESTED_SORT = 5


# Reductions


def _total(ufunc: Any, a: Any, axis: Any = None, *arguments: Any, **options: Any) -> Any:
    return ufuncs.reduction(ufunc, a, axis, *arguments, **options)


def _best(ufunc: Any, a: Any, axis: Any = None, *arguments: Any, **options: Any) -> Any:
    """These take no dtype."""
    return ufuncs.reduction(ufunc, a, axis, None, *arguments, **options)


def _running(ufunc: Any, a: Any, axis: Any = None, *arguments: Any, **options: Any) -> Any:
    return ufuncs.accumulation(ufunc, a, axis, *arguments, **options)


def _average(a: Any, axis: Any = None, weights: Any = None, *, keepdims: bool = False) -> Any:
    array = array_of(a, FLOAT)
    shares = np.ones_like(array) if weights is None else array_of(weights)
    if shares.shape != array.shape:
        raise ufuncs.NotTraced
    total = shares.sum(axis, keepdims=keepdims)
    if weights is not None and np.any(array_of(total) == 0):
        raise ZeroDivisionError
    return (array * shares).sum(axis, keepdims=keepdims) / total


def _nan_to_num(x: Any, copy: bool = True, nan: Any = 0.0, posinf: Any = None, neginf: Any = None) -> Any:
    array = array_of(x)
    top = np.finfo(array.dtype).max if array.dtype.kind == "f" else 0
    given = (nan, top if posinf is None else posinf, -top if neginf is None else neginf)
    for_nan, above, below = (array_of(value).cells[()] for value in given)

    def replaced(cell: Any) -> Any:
        if real_arithmetic.is_finite(cell := settled(cell)):
            return cell
        return for_nan if math.isnan(cell) else above if cell > 0 else below

    in_place = not copy and type(x) in (TracedArray, np.ndarray)
    return store(x if in_place else None, TracedArray(each(replaced, array.cells), array.dtype))


def _nansum(a: Any, *arguments: Any, **options: Any) -> Any:
    return _total(np.add, _nan_to_num(a, True, 0, math.inf, -math.inf), *arguments, **options)


# Choosing


def _where(condition: Any, *arms: Any) -> Any:
    test = array_of(condition, BOOL)
    if not arms:
        return _by_truth(np.nonzero, test)
    cells, dtype = common(*arms)

    def pick(holding: Any, then: Any, otherwise: Any) -> Any:
        if dtype == BOOL:
            return real_arithmetic.either(holding, then, otherwise)
        if any(x is None or type(x) is OverZero for x in (then, otherwise)):
            return then if holds(holding) else otherwise
        return real_arithmetic.choice(holding, then, otherwise)

    return TracedArray(each(pick, test.cells, *cells), dtype)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(condition, choice, default)
    return default


def _by_truth(function: Any, a: Any, *arguments: Any, **options: Any) -> Any:
    """A function that only asks which entries are not zero."""
    return fresh(function(array_of(a, BOOL).plain(), *arguments, **options))


def fresh(result: Any) -> Any:
    """What NumPy has returned, with our arrays for its own."""
    if type(result) in (list, tuple):
        return type(result)(map(fresh, result))
    if type(result) is not np.ndarray or result.dtype.kind not in "biuf":
        return result
    return array_of(result).astype(result.dtype, copy=result.flags.writeable)


def _clip(
    a: Any, a_min: Any = None, a_max: Any = None, out: Any = None, *, min: Any = None, max: Any = None
) -> Any:
    low, high = (min if a_min is None else a_min), (max if a_max is None else a_max)
    raised = array_of(a) if low is None else ufuncs.call(np.maximum, a, low)
    return ufuncs.call(np.minimum, raised, raised if high is None else high, out=out)


def _round(a: Any, decimals: int = 0, out: Any = None) -> Any:
    array = array_of(a)
    return store(
        out, TracedArray(each(lambda x: real_arithmetic.rounded(x, decimals), array.numbers()), array.dtype)
    )


def _closeness(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8, equal_nan: bool = False) -> TracedArray:
    def close(x: Value, y: Value, relative: Value, absolute: Value) -> Any:
        if equal_nan and real_arithmetic.is_nan(x) and real_arithmetic.is_nan(y):
            return True
        return real_arithmetic.is_close(
            x,
            y,
            lambda: real_arithmetic.plus(
                absolute, real_arithmetic.times(relative, real_arithmetic.absolute(y))
            ),
        )

    return TracedArray(each(close, *(array_of(x, FLOAT).numbers() for x in (a, b, rtol, atol))), BOOL)


def _array_equal(a1: Any, a2: Any) -> bool:
    x, y = arrays_of(a1, a2)
    return x.shape == y.shape and bool(np.all(x == y))


# Order. NumPy puts nan last when it sorts, and takes it for both the min and the max


def _index_of_best(name: str, skip_nan: bool, a: Any, axis: Any = None, *, keepdims: bool = False) -> Any:
    def index(line: list[Value]) -> int:
        numbers = [i for i, x in enumerate(line) if not real_arithmetic.is_nan(x)]
        if len(numbers) < len(line) and not skip_nan:
            return next(i for i in range(len(line)) if i not in numbers)
        if not numbers:
            raise ValueError(f"attempt to get arg{name} of an empty sequence")
        if len(numbers) < len(line):
            line = [
                (math.inf if name == "min" else -math.inf) if real_arithmetic.is_nan(x) else x for x in line
            ]
        return real_arithmetic.first_best(name, line)

    return TracedArray(along(index, array_of(a).numbers(), axis, keepdims), INT).or_scalar()


def _before(x: Value, y: Value) -> bool:
    return not real_arithmetic.is_nan(x) and (
        real_arithmetic.is_nan(y) or holds(real_arithmetic.compare("lt", x, y))
    )


def _order(line: list[Value]) -> list[int]:
    def comparison(i: int, j: int) -> int:
        return -1 if _before(line[i], line[j]) else 0  # sorting only asks which is less

    return sorted(range(len(line)), key=cmp_to_key(comparison))


@cache
def _keeps_ties_in_order(length: int, dtype: Any, kind: Any) -> bool:
    if length > _MAX_TESTED_SORT:
        return False
    ranks = np.array([*product(range(length), repeat=length)]).astype(dtype)
    return bool((ranks.argsort(kind=kind) == ranks.argsort(kind="stable")).all())


def _argsort(a: Any, axis: Any = -1, kind: Any = None, *, stable: Any = None) -> Any:
    array = array_of(a)

    def order(line: list[Value]) -> Any:
        found = _order(line)
        if stable or kind in ("stable", "mergesort") or _keeps_ties_in_order(len(line), array.dtype, kind):
            return found
        # The default sort breaks ties in a way that depends on the processor, so it is asked.
        ranks = np.zeros(len(line), array.dtype)
        for i, j in pairwise(found):
            ranks[j] = math.nan if real_arithmetic.is_nan(line[j]) else ranks[i] + _before(line[i], line[j])
        return ranks.argsort(kind=kind).tolist()

    return TracedArray(by_line(order, array.numbers(), axis), INT)


def _sort(a: Any, axis: Any = -1, kind: Any = None, *, stable: Any = None) -> Any:
    array = array_of(a)
    cells = by_line(lambda line: [line[i] for i in _order(line)], array.numbers(), axis)
    return TracedArray(cells, INT).astype(BOOL) if array.dtype == BOOL else TracedArray(cells, array.dtype)


def _unique(ar: Any, **options: Any) -> Any:
    if options or array_of(ar).dtype.kind != "f":
        raise ufuncs.NotTraced
    found = _sort(ar, None)
    return found[[i for i in range(len(found)) if i == 0 or _before(found.cells[i - 1], found.cells[i])]]


def _lexsort(keys: Any) -> Any:
    order = list(range(len(keys[0])))
    for key in keys:
        line = list(array_of(key).numbers()[order])
        order = [order[i] for i in _order(line)]
    return array_of(order, INT)


def _median(a: Any, axis: Any = None) -> Any:
    def middle(line: list[Value]) -> Value:
        if not line or any(map(real_arithmetic.is_nan, line)):
            return math.nan
        if len(line) == 3:  # the mid-value rule of merges, as one term
            least, most = (real_arithmetic.extremum(name, line[:2]) for name in ("min", "max"))
            return real_arithmetic.extremum("max", [least, real_arithmetic.extremum("min", [most, line[2]])])
        order = _order(line)
        total = real_arithmetic.plus(line[order[len(line) // 2]], line[order[(len(line) - 1) // 2]])
        return real_arithmetic.calculate("truediv", total, 2, True, False)

    return TracedArray(along(middle, array_of(a).numbers(), axis), FLOAT).or_scalar()


def _searchsorted(a: Any, v: Any, side: str = "left") -> Any:
    line = list(array_of(a).numbers())
    if any(_before(y, x) for x, y in pairwise(line)):
        raise ufuncs.NotTraced

    def position(x: Value) -> int:
        stops = (not _before(y, x) if side == "left" else _before(x, y) for y in line)
        return next((i for i, stop in enumerate(stops) if stop), len(line))

    return TracedArray(each(position, array_of(v).numbers()), INT).or_scalar()


def _interp(x: Any, xp: Any, fp: Any) -> Any:
    knots, heights = array_of(xp, FLOAT), array_of(fp, FLOAT)

    def height(point: Any) -> Any:
        i = _searchsorted(knots, point, "right")
        if i in (0, len(knots)):
            return point if np.isnan(point) else heights[0 if i == 0 else -1]
        slope = (heights[i] - heights[i - 1]) / (knots[i] - knots[i - 1])
        return heights[i - 1] + slope * (point - knots[i - 1])

    points = array_of(x, FLOAT)
    return array_of([*map(height, points.flatten())], FLOAT).reshape(points.shape).or_scalar()


def norm(x: Any, ord: Any = None) -> Any:
    if array_of(x).ndim != 1 or ord not in (1, math.inf):
        raise ufuncs.NotTraced
    return _best(np.add if ord == 1 else np.maximum, abs(array_of(x, FLOAT)))


# Sums of products, which NumPy can itself compute on objects


def _multilinear(function: Any, *operands: Any, out: Any = None, **options: Any) -> Any:
    arrays = arrays_of(*operands)
    dtype = np.result_type(*(x.dtype for x in arrays))

    def boxed(x: Value) -> Any:
        return TracedNumber(x, True, False) if real_arithmetic.is_finite(x) else x

    def unboxed(x: Any) -> Value:
        return (parts(x) or [None])[0]

    result = np.asarray(function(*(each(boxed, x.numbers()) for x in arrays), **options), object)
    found = TracedArray(each(unboxed, result), dtype if dtype.kind == "f" else INT)
    return store(out[0] if type(out) is tuple else out, found.astype(dtype))


def _matrix_product(function: Any, a: Any, b: Any, **options: Any) -> Any:
    """The usual case directly, since a trace repeats it thousands of times."""
    x, y = arrays_of(a, b)
    usual = x.cells.ndim == 1 and y.cells.ndim == 2 and len(x.cells) == len(y.cells)
    if options or not (usual and x.dtype == y.dtype == FLOAT):
        return _multilinear(function, x, y, **options)
    row, columns = x.numbers().tolist(), y.numbers().T.tolist()
    totals = (reduce(real_arithmetic.plus, map(real_arithmetic.times, row, column), 0) for column in columns)
    return TracedArray(cells_of(totals, len(columns)), FLOAT)


def _diff(a: Any, n: int = 1, axis: int = -1, prepend: Any = (), append: Any = ()) -> Any:
    array = array_of(a)
    if array.dtype == BOOL or (array.ndim > 1 and (prepend, append) != ((), ())):
        raise ufuncs.NotTraced
    if array.ndim == 1:
        array = array_of(np.hstack([x for x in arrays_of(prepend, array, append) if x.size]))
    return _multilinear(partial(np.diff, n=n, axis=axis), array)


def _bincount(x: Any, /, weights: Any = None, minlength: int = 0) -> Any:
    counts = np.bincount(plain(x), minlength=minlength)
    if weights is None:
        return fresh(counts)
    totals = fresh(np.zeros(len(counts)))
    ufuncs.at(np.add, totals, x, weights)
    return totals


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sum": partial(_total, np.add),
    "prod": partial(_total, np.multiply),
    "nansum": _nansum,
    "mean": lambda a, axis=None, *, keepdims=False: _average(a, axis, keepdims=keepdims),
    "average": _average,
    **dict.fromkeys(("min", "amin"), partial(_best, np.minimum)),
    **dict.fromkeys(("max", "amax"), partial(_best, np.maximum)),
    "nanmin": partial(_best, np.fmin),
    "nanmax": partial(_best, np.fmax),
    "all": partial(_best, np.logical_and),
    "any": partial(_best, np.logical_or),
    "cumsum": partial(_running, np.add),
    "cumprod": partial(_running, np.multiply),
    "nan_to_num": _nan_to_num,
    "isposinf": lambda x: array_of(x) == math.inf,
    "isneginf": lambda x: array_of(x) == -math.inf,
    "where": _where,
    "select": _select,
    "clip": _clip,
    **dict.fromkeys(("round", "around"), _round),
    "fix": partial(ufuncs.call, np.trunc),
    "isclose": lambda *arguments, **options: _closeness(*arguments, **options).or_scalar(),
    "allclose": lambda *arguments, **options: bool(_closeness(*arguments, **options).all()),
    "array_equal": _array_equal,
    **{
        x: partial(_by_truth, getattr(np, x)) for x in ("nonzero", "flatnonzero", "argwhere", "count_nonzero")
    },
    **{f"arg{name}": partial(_index_of_best, name, False) for name in ("min", "max")},
    **{f"nanarg{name}": partial(_index_of_best, name, True) for name in ("min", "max")},
    "ptp": lambda a, axis=None: _best(np.maximum, a, axis) - _best(np.minimum, a, axis),
    "extract": lambda condition, arr: array_of(arr).ravel()[array_of(condition, BOOL).ravel()],
    "interp": _interp,
    "argsort": _argsort,
    "sort": _sort,
    "unique": _unique,
    "lexsort": _lexsort,
    "median": _median,
    "searchsorted": _searchsorted,
    **{x: partial(_multilinear, getattr(np, x)) for x in ("inner", "outer", "kron", "trace")},
    "matmul": partial(_matrix_product, np.matmul),
    "dot": partial(_matrix_product, np.dot),
    "tensordot": lambda a, b, axes=2: _multilinear(np.tensordot, a, b, axes=axes),
    "einsum": lambda text, *arrays, **options: _multilinear(partial(np.einsum, text), *arrays, **options),
    "diff": _diff,
    "bincount": _bincount,
}
