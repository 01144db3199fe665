"""NumPy's functions that make arrays, or only move their entries about."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from symjunction.instrument.arrays.array import NUMERIC, NotNumbers, TracedArray, array_of, arrays_of, store
from symjunction.instrument.arrays.cells import BOOL, FLOAT, DType, each
from symjunction.instrument.blame import genuine
from symjunction.instrument.numbers import TracedNumber


def _numeric(dtype: Any) -> DType | None:
    if dtype is not None and np.dtype(dtype).kind not in NUMERIC:
        raise NotNumbers
    return None if dtype is None else np.dtype(dtype)


def _array(object: Any, dtype: Any = None, *, copy: Any = True, order: Any = None, ndmin: int = 0) -> Any:
    found = array_of(object, _numeric(dtype))
    if not copy and found.cells.ndim >= ndmin:
        return found
    return TracedArray(np.array(found.cells, copy=copy or None, ndmin=ndmin), found.dtype)


def _asarray(a: Any, dtype: Any = None, order: Any = None, *, copy: Any = None) -> Any:
    return _array(a, dtype, copy=copy)


def _empty(shape: Any, dtype: Any = None, order: Any = None) -> TracedArray:
    found = _numeric(dtype)
    return TracedArray(np.empty(plain(shape), object), FLOAT if found is None else found)


def _full(shape: Any, fill_value: Any, dtype: Any = None, order: Any = None) -> TracedArray:
    value = array_of(fill_value, _numeric(dtype))
    found = _empty(shape, value.dtype)
    found[...] = value
    return found


def _filled(value: int, shape: Any, dtype: Any = None, order: Any = None) -> TracedArray:
    return _full(shape, value, FLOAT if dtype is None else dtype)


def _empty_like(prototype: Any, dtype: Any = None, *, shape: Any = None) -> TracedArray:
    found = array_of(prototype)
    return _empty(found.cells.shape if shape is None else shape, found.dtype if dtype is None else dtype)


def _full_like(a: Any, fill_value: Any, dtype: Any = None, *, shape: Any = None) -> TracedArray:
    found = _empty_like(a, dtype, shape=shape)
    found[...] = fill_value
    return found


def plain(value: Any, purpose: str = "a shape or an index that depends on the inputs") -> Any:
    """The value with ordinary arrays and numbers in place of ours, which must be constants."""
    if type(value) in (list, tuple):
        return type(value)(plain(item, purpose) for item in value)
    if type(value) is TracedNumber:
        return value.__index__() if value.whole is True else array_of(value).plain(purpose).item()
    return value.plain(purpose) if type(value) is TracedArray else value


def rewrapped(result: Any, dtype: DType) -> Any:
    """Cells that NumPy has moved about, as arrays again."""
    if type(result) in (list, tuple):
        return type(result)(rewrapped(part, dtype) for part in result)
    if type(result) is np.ndarray:
        return TracedArray(result, dtype)
    return TracedArray(np.array(result, object), dtype).or_scalar()


def _moving(function: Any, first: Any, /, *arguments: Any, **options: Any) -> Any:
    array = array_of(first)
    given = {name: plain(value) for name, value in options.items()}
    return rewrapped(function(array.cells, *plain(arguments), **given), array.dtype)


def _moving_among_zeros(function: Any, first: Any, /, *arguments: Any, **options: Any) -> Any:
    found = _moving(function, first, *arguments, **options)
    if found.dtype == BOOL:
        return TracedArray(each(lambda cell: False if cell == 0 else cell, found.cells), BOOL)
    return found


def common(*operands: Any, dtype: Any = None) -> tuple[list[Any], DType]:
    """The cells of each, all of one type."""
    arrays = arrays_of(*operands)
    found = np.result_type(*(x.dtype for x in arrays)) if dtype is None else np.dtype(dtype)
    return [x.cast(found) for x in arrays], found


def _joining(
    function: Any, rows: Any, /, *axis: Any, dtype: Any = None, out: Any = None, **named: Any
) -> Any:
    cells, found = common(*rows, dtype=dtype)
    return store(out, TracedArray(function(cells, *axis, **named), found))


def _append(arr: Any, values: Any, axis: Any = None) -> Any:
    cells, dtype = common(arr, values)
    return TracedArray(np.append(cells[0], cells[1], axis), dtype)


def _insert(arr: Any, obj: Any, values: Any, axis: Any = None) -> Any:
    array = array_of(arr)
    return TracedArray(
        np.insert(array.cells, plain(obj), array_of(values, array.dtype).cells, axis), array.dtype
    )


def _broadcast_arrays(*arrays: Any) -> Any:
    found = arrays_of(*arrays)
    cells = np.broadcast_arrays(*(x.cells for x in found))
    return tuple(TracedArray(these, x.dtype) for these, x in zip(cells, found, strict=True))


def _copyto(dst: Any, src: Any, casting: Any = "same_kind", where: Any = True) -> None:
    source = array_of(src)
    if not np.can_cast(source.dtype, dst.dtype, casting):
        raise genuine(TypeError(f"Cannot cast array data from {source.dtype} to {dst.dtype}"))
    store(dst, array_of(np.where(array_of(where), source.astype(dst.dtype), dst)))


def _writing(function: Any, target: Any, /, *arguments: Any, **options: Any) -> None:
    """A function that writes its last argument to some entries of its first."""
    array = array_of(target).astype(target.dtype)
    new = array_of(arguments[-1], array.dtype).cells
    function(array.cells, *plain(arguments[:-1]), new, **options)
    store(target, array)


_MOVING = """reshape ravel transpose swapaxes moveaxis squeeze expand_dims atleast_1d atleast_2d broadcast_to
    tile repeat resize take take_along_axis delete flip fliplr flipud roll diagonal split array_split"""

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "array": _array,
    "copy": lambda a, order=None: _array(a),
    "astype": lambda x, dtype, copy=True: array_of(x).astype(dtype, copy=copy),
    "fromiter": lambda iter, dtype, count=-1: _array([*iter][: None if count < 0 else count], dtype),
    **dict.fromkeys(("asarray", "asanyarray", "ascontiguousarray"), _asarray),
    "empty": _empty,
    "full": _full,
    "zeros": partial(_filled, 0),
    "ones": partial(_filled, 1),
    "empty_like": _empty_like,
    "full_like": _full_like,
    "zeros_like": lambda a, *arguments, **options: _full_like(a, 0, *arguments, **options),
    "ones_like": lambda a, *arguments, **options: _full_like(a, 1, *arguments, **options),
    "shape": lambda a: array_of(a, FLOAT if type(a) is not TracedArray else None).cells.shape,
    "ndim": lambda a: len(FUNCTIONS["shape"](a)),
    "size": lambda a, axis=None: np.size(np.empty(FUNCTIONS["shape"](a)), axis),
    "isscalar": lambda element: type(element) is TracedNumber or np.isscalar(element),
    "append": _append,
    "insert": _insert,
    "broadcast_arrays": _broadcast_arrays,
    "copyto": _copyto,
    **{name: partial(_moving, getattr(np, name)) for name in _MOVING.split()},
    **{name: partial(_moving_among_zeros, getattr(np, name)) for name in ("diag", "triu", "tril", "pad")},
    **{
        x: partial(_joining, getattr(np, x))
        for x in ("concatenate", "stack", "vstack", "hstack", "column_stack")
    },
    **{name: partial(_writing, getattr(np, name)) for name in ("fill_diagonal", "put", "putmask", "place")},
}
