"""Where a model's call of NumPy goes: to our version of the function, or on constants to NumPy's own."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from symjunction.instrument.arrays import computing, making, ufuncs
from symjunction.instrument.arrays.array import NUMERIC, NotNumbers, TracedArray, array_of
from symjunction.instrument.arrays.cells import cells_of, each
from symjunction.instrument.blame import genuine
from symjunction.instrument.context import refuse
from symjunction.instrument.numbers import TracedNumber

_OURS = {
    getattr(np, name): function
    for name, function in (making.FUNCTIONS | computing.FUNCTIONS).items()
    if hasattr(np, name)
} | {np.linalg.norm: computing.norm}
_OF_THE_CELLS = ("shape", "ndim", "size")
_VIEWS_AND_COPIES = ("reshape", "transpose", "flatten", "copy")  # whose arguments differ from the function's
_IN_PLACE = ("fill", "sort", "put", "resize", "partition", "setflags")


def stand_in_for(function: Any, callee: Callable[[Any], Any]) -> Any:
    """What to call in place of something of NumPy's. `callee` does the same for a function passed to it."""
    owner = getattr(function, "__self__", None)
    if isinstance(function, np.ufunc):
        return partial(call_ufunc, function, "__call__")
    if isinstance(owner, np.ufunc):
        return partial(call_ufunc, owner, function.__name__)
    if type(owner) is np.ndarray:
        if owner.dtype.kind == "O" and function.__name__ == "astype":
            return partial(call_function, np.array, owner)
        traced = owner.dtype.kind in NUMERIC and function.__name__ not in _IN_PLACE
        return getattr(array_of(owner), function.__name__) if traced else function
    if isinstance(function, np.vectorize):
        return vectorized(callee(function.pyfunc), function.otypes and function.otypes[0])
    if function is np.apply_along_axis:
        return lambda line_function, *rest: _apply_along_axis(callee(line_function), *rest)
    if getattr(function, "__module__", "") == "numpy.matlib" and function.__name__ == "repmat":
        return lambda a, m, n: call_function(np.tile, a, (m, n))
    if function is np.r_ or function is np.c_:
        return _Joiner(function)
    if isinstance(function, type) and issubclass(function, np.floating | np.integer | np.bool_):
        return partial(_converted, function)
    if function is np.vectorize or not callable(function) or isinstance(owner, np.generic):
        return function
    return partial(call_function, function)


def call_function(function: Any, /, *arguments: Any, **options: Any) -> Any:
    return _call(function, _OURS.get(function), arguments, options)


def call_ufunc(ufunc: Any, method: str, /, *operands: Any, **options: Any) -> Any:
    if method == "__call__":
        return _call(ufunc, _OURS.get(ufunc) or partial(ufuncs.call, ufunc), operands, options)
    ours = ufuncs.METHODS.get(method)
    return _call(getattr(ufunc, method), ours and partial(ours, ufunc), operands, options)


def _call(real: Any, ours: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    given = (*arguments, *options.values())
    if _is_on_objects(given):
        return real(*_as_objects(arguments), **{name: _as_objects(x) for name, x in options.items()})
    if ours:
        try:
            return ours(*arguments, **options)
        except (NotNumbers, ufuncs.NotTraced):
            pass
    purpose = f"np.{getattr(real, '__name__', type(real).__name__)} of an input"
    out = options.get("out")
    out = out[0] if type(out) is tuple else out
    named = {name: making.plain(value, purpose) for name, value in options.items()}
    if type(out) is TracedArray:
        out[...] = real(*making.plain(arguments, purpose), **named | {"out": out.plain(purpose).copy()})
        return out
    try:
        return computing.fresh(real(*making.plain(arguments, purpose), **named))
    except ValueError as error:
        if "read-only" in str(error):
            refuse(f"writing to an array by {purpose.split()[0]}", "assign to its entries instead")
        raise


def _is_on_objects(given: Iterable[Any]) -> bool:
    """An array of objects computes with Python's operators, and holds our numbers as they are."""
    found = False
    for value in given:
        cls = type(value)
        if cls is TracedArray:
            continue
        if cls is type or issubclass(cls, np.dtype) or (cls is str and value in np.sctypeDict):
            return bool(np.dtype(value).kind == "O")
        items = value if cls in (list, tuple) else (value,)
        found = found or any(type(x) is np.ndarray and x.dtype.kind == "O" for x in items)
    return found


def _as_objects(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_as_objects, value))
    if type(value) is TracedNumber:
        return cells_of([value], ())
    if type(value) is TracedArray:
        return value.plain() if value.dtype.kind == "b" else value.astype(object)
    return value


def lifted(value: Any) -> Any:
    """An ordinary array of numbers as one of ours, and anything else as it is."""
    return array_of(value) if type(value) is np.ndarray and value.dtype.kind in NUMERIC else value


def _converted(kind: Any, value: Any = 0) -> Any:
    if type(value) in (TracedNumber, TracedArray, list, tuple) or (type(value) is float and kind(0.5) == 0.5):
        return array_of(value, np.dtype(kind)).astype(kind).or_scalar()
    return kind(value)


def vectorized(function: Callable[..., Any], dtype: Any = None) -> Callable[..., Any]:
    def call(*operands: Any) -> Any:
        results = each(function, *(array_of(x).astype(object) for x in operands))
        return array_of(results, np.dtype(dtype) if dtype else array_of(results.flat[0]).dtype)

    return call


def _apply_along_axis(function: Callable[..., Any], axis: int, data: Any, *arguments: Any) -> Any:
    array = array_of(data)
    if array.ndim != 2:
        refuse("np.apply_along_axis of other than a matrix", "write a loop")
    results = [function(line, *arguments) for line in (array if axis % 2 else array.T)]
    found = array_of(results, array_of(results[0]).dtype)
    return found if axis % 2 else found.T


class _Joiner:
    """np.r_ or np.c_."""

    def __init__(self, real: Any) -> None:
        self.real = real

    def __getitem__(self, items: Any) -> Any:
        items = items if type(items) is tuple else (items,)
        if any(type(item) in (slice, str) for item in items):
            return computing.fresh(self.real[making.plain(items)])
        return call_function(np.hstack if self.real is np.r_ else np.column_stack, items)


def array_attribute(array: TracedArray, name: str) -> Any:
    if name.startswith("_") or not hasattr(np.ndarray, name):
        raise genuine(AttributeError(f"'numpy.ndarray' object has no attribute {name!r}"))
    if name in _OF_THE_CELLS:
        return getattr(array.cells, name)
    if name in _VIEWS_AND_COPIES:
        method = getattr(array.cells, name)
        return lambda *arguments, **options: TracedArray(method(*arguments, **options), array.dtype)
    if name == "real":
        return array
    if name == "view":
        return lambda: array[...]
    if name == "flat" and array.cells.flags.c_contiguous:
        return TracedArray(array.cells.reshape(-1), array.dtype)
    if getattr(np, name, None) in _OURS and name != "resize":
        return partial(call_function, getattr(np, name), array)
    if name in (*_IN_PLACE, "flat", "flags", "base", "data", "ctypes"):
        refuse(f"the attribute {name!r} of an array", "use indexing and NumPy's functions")
    return getattr(array.plain(f"the attribute {name!r} of an array of inputs"), name)


def scalar_attribute(number: TracedNumber, name: str) -> Any:
    """NumPy's numbers have the methods of an array with no dimensions."""
    found = getattr(array_of(number), name)
    if name in ("astype", "copy"):
        return lambda *arguments, **options: found(*arguments, **options).or_scalar()
    return found
