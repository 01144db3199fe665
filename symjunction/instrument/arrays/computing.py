"""NumPy's functions that compute, written with its elementwise ones or run on arrays of our numbers."""

import math
from functools import cache, cmp_to_key, partial, reduce
from itertools import pairwise, product
from typing import Any

import numpy as np

from symjunction.instrument import real_arithmetic
from symjunction.instrument.arrays.array import NotFollowed, TracedArray, array_of
from symjunction.instrument.arrays.cells import BOOL, FLOAT, INT, along, cells_of, each, scalar
from symjunction.instrument.arrays.handlers import follow
from symjunction.instrument.real_arithmetic import Value, holds, is_nan

_MAX_TESTED_SORT = 5


def _average(a: Any, axis: Any = None, weights: Any = None, keepdims: bool = False) -> Any:
    shares = np.ones_like(a) if weights is None else weights
    if shares.shape != a.shape:
        shares = np.broadcast_to(np.expand_dims(shares, tuple(set(range(a.ndim)) - {axis % a.ndim})), a.shape)
    total = shares.sum(axis)
    if weights is not None and np.any(total == 0):
        raise ZeroDivisionError
    return (a * shares).sum(axis) / total


def _nan_to_num(x: Any, copy: bool = True, nan: Any = 0, posinf: Any = None, neginf: Any = None) -> Any:
    if x.dtype.kind != "f":
        return x
    top = np.finfo(x.dtype).max
    finite = np.where(x == -math.inf, -top if neginf is None else neginf, x)
    return np.where(np.isnan(x), nan, np.where(x == math.inf, top if posinf is None else posinf, finite))


def _clip(
    a: Any, a_min: Any = None, a_max: Any = None, out: Any = None, min: Any = None, max: Any = None
) -> Any:
    low, high = (min if a_min is None else a_min), (max if a_max is None else a_max)
    raised = a if low is None else np.maximum(a, low)
    return raised if high is None else np.minimum(raised, high)


def _round(a: Any, decimals: int = 0, out: Any = None) -> Any:
    rounded = each(lambda x: real_arithmetic.rounded(x, decimals), a.values())
    return TracedArray(rounded, FLOAT if a.dtype.kind == "f" else INT)


def _isclose(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8, equal_nan: bool = False) -> Any:
    signed = np.any(np.less(rtol, 0)) or np.any(np.less(atol, 0))

    def close(x: Value, y: Value, relative: Value, absolute: Value) -> Any:
        def margin() -> Value:
            return real_arithmetic.plus(
                absolute, real_arithmetic.times(relative, real_arithmetic.absolute(y))
            )

        if is_nan(x) and is_nan(y):
            return bool(equal_nan)
        near = real_arithmetic.is_close(x, y, margin)
        return real_arithmetic.some((near, real_arithmetic.compare("eq", x, y))) if signed else near

    return TracedArray(each(close, *(array_of(x, FLOAT).values() for x in (a, b, rtol, atol))), BOOL)


def _norm(x: Any, ord: Any = None) -> Any:
    if x.ndim != 1 or ord not in (1, math.inf):
        raise NotFollowed
    return abs(x).sum() if ord == 1 else abs(x).max(initial=0)


follow("average", _average, "a axis weights / keepdims")
follow("mean", _average, "a axis / keepdims")
follow(
    "nansum",
    lambda a, axis=None, keepdims=False: np.where(np.isnan(a), False, a).sum(axis),
    "a axis / keepdims",
)
follow("ptp", lambda a, axis=None: a.max(axis) - a.min(axis))
follow("nan_to_num", _nan_to_num, casts=False)
follow("isposinf", lambda x: x == math.inf, casts=False)
follow("isneginf", lambda x: x == -math.inf, casts=False)
follow("clip", _clip, casts=False)
follow("round around", _round, casts=False)
follow("fix", lambda x: np.trunc(x))
follow("isclose", _isclose, casts=False)
follow(
    "allclose",
    lambda *given, **named: _isclose(*given, **named).all(),
    "a b rtol atol equal_nan",
    casts=False,
)
follow("array_equal", lambda a1, a2: a1.shape == a2.shape and (a1 == a2).all(), casts=False)
follow("linalg.norm", _norm)


# Order. NumPy puts nan last when it sorts, and takes it for both the min and the max


def _index_of_best(name: str, skip_nan: bool, a: Any, axis: Any = None, keepdims: bool = False) -> Any:
    def index(line: list[Value]) -> int:
        nans = [i for i, x in enumerate(line) if is_nan(x)]
        if nans and not skip_nan:
            return nans[0]
        if len(nans) == len(line):
            raise ValueError("All-NaN slice encountered")
        worst = math.inf if name == "min" else -math.inf
        return real_arithmetic.first_best(name, [worst if is_nan(x) else x for x in line])

    return TracedArray(along(index, a.values(), axis), INT)


def _before(x: Value, y: Value) -> bool:
    return not is_nan(x) and (is_nan(y) or holds(real_arithmetic.compare("lt", x, y)))


def _order(line: list[Value]) -> list[int]:
    def compared(i: int, j: int) -> int:
        return -1 if _before(line[i], line[j]) else 0  # sorting only asks which is less

    return sorted(range(len(line)), key=cmp_to_key(compared))


@cache
def _keeps_ties_in_order(length: int, dtype: Any, kind: Any) -> bool:
    if length > _MAX_TESTED_SORT:
        return False
    ranks = np.array([*product(range(length), repeat=length)]).astype(dtype)
    return bool((ranks.argsort(kind=kind) == ranks.argsort(kind="stable")).all())


def _argsort(a: Any, axis: Any = -1, kind: Any = None, stable: Any = None) -> Any:
    def order(line: list[Value]) -> Any:
        found = _order(line)
        if stable or kind in ("stable", "mergesort") or _keeps_ties_in_order(len(line), a.dtype, kind):
            return found
        # The default sort breaks ties in a way that depends on the processor, so it is asked.
        ranks = np.zeros(len(line), a.dtype)
        for i, j in pairwise(found):
            ranks[j] = math.nan if is_nan(line[j]) else ranks[i] + _before(line[i], line[j])
        return ranks.argsort(kind=kind).tolist()

    return TracedArray(along(order, a.values(), axis, whole_lines=True), INT)


def _sort(a: Any, axis: Any = -1, kind: Any = None, stable: Any = None) -> Any:
    cells = along(lambda line: [line[i] for i in _order(line)], a.values(), axis, whole_lines=True)
    return TracedArray(cells, INT if a.dtype == BOOL else a.dtype)


def unique(ar: Any) -> Any:
    found = array_of(np.sort(array_of(ar), None))
    line = found.values()
    return found[[i for i in range(len(line)) if i == 0 or _before(line[i - 1], line[i])]]


def _lexsort(keys: Any) -> Any:
    if keys[0].ndim != 1:
        raise NotFollowed
    order = list(range(len(keys[0])))
    for key in keys:
        order = [order[i] for i in _order(list(key.values()[order]))]
    return order


def _median(a: Any, axis: Any = None) -> Any:
    def middle(line: list[Value]) -> Value:
        if not line or any(map(is_nan, line)):
            return math.nan
        if len(line) == 3:  # the mid-value rule of merges, as one term
            least, most = (real_arithmetic.extremum(name, line[:2]) for name in ("min", "max"))
            return real_arithmetic.extremum("max", [least, real_arithmetic.extremum("min", [most, line[2]])])
        order = _order(line)
        total = real_arithmetic.plus(line[order[len(line) // 2]], line[order[(len(line) - 1) // 2]])
        return real_arithmetic.quotient(total, 2)

    return TracedArray(along(middle, a.values(), axis), FLOAT)


def _searchsorted(a: Any, v: Any, side: str = "left") -> Any:
    line = list(a.values())
    if any(_before(y, x) for x, y in pairwise(line)):
        raise NotFollowed

    def position(x: Value) -> int:
        stops = (not _before(y, x) if side == "left" else _before(x, y) for y in line)
        return next((i for i, stop in enumerate(stops) if stop), len(line))

    return TracedArray(each(position, v.values()), INT)


def _interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    if not all(np.isfinite(each).all() for each in (xp, fp)) or np.isnan(x).any():
        raise NotFollowed

    def height(point: Any, i: int) -> Any:
        if i == 0:
            return fp[0] if left is None else left
        if i == len(xp):
            return fp[-1] if right is None or point == xp[-1] else right
        return fp[i - 1] + (fp[i] - fp[i - 1]) / (xp[i] - xp[i - 1]) * (point - xp[i - 1])

    return [*map(height, x.ravel(), _searchsorted(xp, x.ravel(), "right").tolist())]


for name in "min", "max":
    follow(f"arg{name}", partial(_index_of_best, name, False), "a axis / keepdims", casts=False)
    follow(f"nanarg{name}", partial(_index_of_best, name, True), "a axis / keepdims", casts=False)
follow("argsort", _argsort, "a axis kind / stable", casts=False)
follow("sort", _sort, "a axis kind / stable")
follow("lexsort", _lexsort, casts=False)
follow("median", _median)
follow("searchsorted", _searchsorted, casts=False)
follow("interp", _interp)


# Sums of products, which NumPy can itself compute on objects


def _on_numbers(function: Any, /, *arguments: Any, out: Any = None, **options: Any) -> Any:
    def numbers(x: Any) -> Any:
        return each(partial(scalar, dtype=FLOAT), x.values()) if type(x) is TracedArray else x

    scales = function in (np.dot, np.inner) and not all(x.ndim for x in arguments)
    if scales and not all(np.isfinite(x).all() for x in arguments):
        raise NotFollowed  # whether 0 times inf is then nan is up to the BLAS
    found = function(*map(numbers, arguments), **{name: numbers(x) for name, x in options.items()})
    whole = any(type(x) is TracedArray and x.dtype.kind != "f" for x in arguments)
    entries = array_of(found if type(found) is np.ndarray else cells_of([found], ()), FLOAT)
    return TracedArray(entries.cells, INT if whole else FLOAT)


def _product(function: Any, a: Any, b: Any, out: Any = None) -> Any:
    """A matrix product. The usual case is done directly, since a trace repeats it thousands of times."""
    if not (a.cells.ndim == 1 and b.cells.ndim == 2 and a.dtype == FLOAT):
        return _on_numbers(function, a, b)
    row, columns = a.values().tolist(), b.values().T.tolist()
    totals = (reduce(real_arithmetic.plus, map(real_arithmetic.times, row, column), 0) for column in columns)
    return TracedArray(cells_of(totals, len(columns)), FLOAT)


def _diff(a: Any, n: int = 1, axis: int = -1, **ends: Any) -> Any:
    if a.dtype == BOOL or n == 0:
        raise NotFollowed
    return _on_numbers(np.diff, a, n, axis, **ends)


def _bincount(list: Any, weights: Any = None, minlength: int = 0) -> Any:
    totals = array_of(np.zeros(len(np.bincount(list, minlength=minlength))))
    np.add.at(totals, list, 1 if weights is None else weights)
    return totals


for name in "inner", "outer", "kron":
    follow(name, partial(_on_numbers, getattr(np, name)), "a b")
follow("matmul", partial(_product, np.matmul))
follow("dot", partial(_product, np.dot))
follow("tensordot", partial(_on_numbers, np.tensordot), "a b axes")
follow("trace", partial(_on_numbers, np.trace), "a offset")
follow("einsum", partial(_on_numbers, np.einsum), "subscripts *operands")
follow("diff", _diff, "a n axis / prepend append")
follow("bincount", _bincount)
