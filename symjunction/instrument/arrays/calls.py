"""Where a model's call of NumPy goes: to a handler, or on constants to NumPy's own function."""

import operator
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from symjunction.instrument.arrays import computing, moving, ufuncs  # noqa: F401 (they register handlers)
from symjunction.instrument.arrays.array import (
    NUMERIC,
    NotFollowed,
    TracedArray,
    array_of,
    likeness,
    plain,
    rehearse,
    traced,
    within,
)
from symjunction.instrument.arrays.cells import BOOL, cells_of, each, owner, same_view, scalar
from symjunction.instrument.arrays.handlers import DECIDED, HANDLERS, LISTS, TESTS, VARYING, Handler
from symjunction.instrument.blame import genuine
from symjunction.instrument.context import current, refuse
from symjunction.instrument.numbers import TracedNumber

Rehearsal = tuple[Any, list[Any]]  # what the real function gave, and the arguments that it had

_REHEARSALS: dict[Any, Rehearsal] = {}
_OF_THE_LAYOUT = (np.shape, np.ndim, np.size, np.isscalar, np.result_type, np.iterable)
_OF_THE_ZEROS = (np.nonzero, np.ndarray.nonzero, np.flatnonzero, np.argwhere, np.count_nonzero)
_UFUNCS = {
    "add": np.add, "sub": np.subtract, "mul": np.multiply, "truediv": np.divide, "floordiv": np.floor_divide,
    "mod": np.remainder, "pow": np.power, "matmul": np.matmul, "lt": np.less, "le": np.less_equal,
    "eq": np.equal, "ne": np.not_equal, "gt": np.greater, "ge": np.greater_equal,
}  # fmt: skip


def stand_in_for(function: Any) -> Any:
    """What to call in place of something of NumPy's."""
    holder = getattr(function, "__self__", None)
    if type(holder) is np.ndarray:
        return partial(call, getattr(np.ndarray, function.__name__), holder)
    if isinstance(function, np.vectorize):
        if function.signature or function.cache:
            refuse("np.vectorize with a signature or a cache", "write a loop")
        return partial(vectorized, function.pyfunc, function.otypes, function.excluded)
    if function is np.r_ or function is np.c_:
        return _Indexed(
            lambda items: call(moving.join, function, *(items if type(items) is tuple else [items]))
        )
    if getattr(function, "__module__", "") == "numpy.matlib" and function.__name__ == "repmat":
        return lambda a, m, n: call(np.tile, a, (m, n))
    if function is np.vectorize or not callable(function) or isinstance(holder, np.generic):
        return function
    return {np.apply_along_axis: _apply_along_axis, np.fromiter: _fromiter}.get(function) or partial(
        call, function
    )


def call_ufunc(ufunc: Any, method: str, /, *operands: Any, **options: Any) -> Any:
    return call(ufunc if method == "__call__" else getattr(ufunc, method), *operands, **options)


def operate(name: str, x: Any, y: Any, in_place: bool = False) -> Any:
    """An operator between something of NumPy's and something that may hold our numbers."""
    apply = getattr(operator, f"i{name}" if in_place else name)
    if not all(isinstance(z, np.ndarray | np.generic | list | tuple | range | float | int) for z in (x, y)):
        return apply(x, y)
    if type(found := rehearse(apply, x, y)) is np.ndarray or isinstance(found, np.generic):
        return call(_UFUNCS[name], x, y, **{"out": x} if in_place and isinstance(x, np.ndarray) else {})
    return apply(*(plain(z) if type(z) is TracedNumber else z for z in (x, y)))  # it repeats a list


def call(function: Any, /, *arguments: Any, **options: Any) -> Any:
    """One of NumPy's functions, or an unbound method of its arrays."""
    if function in _OF_THE_LAYOUT and not options:
        return rehearse(function, *arguments)
    if type(options.get("out")) is tuple:
        options["out"], *_ = options["out"]
    try:
        if arguments and (function in _OF_THE_ZEROS or (function is np.where and len(arguments) == 1)):
            arguments = (array_of(arguments[0], BOOL), *arguments[1:])
        elif function is np.unique and len(arguments) == 1 and not options:
            return computing.unique(*arguments)
        elif handler := _handler(function):
            return _followed(function, handler, arguments, options)
    except NotFollowed:
        pass
    if _has_objects((*arguments, *options.values())):
        return _on_objects(function, arguments, options)
    return _on_constants(function, arguments, options)


def _handler(function: Any) -> Handler | None:
    if getattr(function, "__objclass__", None) is np.ndarray and function not in HANDLERS:
        # A method takes the arguments of the function with its name.
        function = None if function is np.ndarray.resize else getattr(np, function.__name__, None)
    return HANDLERS.get(function)


def _followed(function: Any, handler: Handler, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """The handler's entries, in the result that the real function gives in a rehearsal."""
    names = handler.names(len(arguments), *options)
    given = [_prepared(*pair) for pair in zip(names, (*arguments, *options.values()), strict=True)]

    def apply(target: Any, values: list[Any]) -> Any:
        if not options:
            return target(*values)
        return target(*values[: len(arguments)], **dict(zip(options, values[len(arguments) :], strict=True)))

    key = (function, *options, *map(likeness, given))
    if not (rehearsal := _REHEARSALS.get(key)):
        if handler.entries is not moving.first and _has_objects(given):
            raise NotFollowed
        rehearsal = _rehearsed(partial(apply, function), names, given)
        if "out" in names and not isinstance(function, np.ufunc) and given[names.index("out")] is not None:
            values = [None if name == "out" else x for name, x in zip(names, rehearsal[1], strict=True)]
            _check_out(given[names.index("out")], partial(apply, function, values))
        if None not in key:
            _REHEARSALS[key] = rehearsal
    returned, doubles = rehearsal
    result = doubles[0] if returned is None else returned  # it has worked in place
    dtype = np.asarray(result[0] if type(result) in (list, tuple) else result).dtype
    if dtype.kind not in NUMERIC:
        return (_on_objects if dtype.kind == "O" else _on_constants)(function, arguments, options)
    data = [_traced(name, x, dtype if handler.casts else None) for name, x in zip(names, given, strict=True)]
    entries = apply(handler.entries, data)
    if isinstance(function, np.ufunc) and len(given) == function.nin and _is_laid_out_as(entries, result):
        return entries  # the usual case, in which nothing is left to arrange
    sources = [(double, x) for double, x in zip(doubles, given, strict=True) if type(double) is np.ndarray]
    if type(result) in (list, tuple):
        return type(result)(_filled(x, y, sources) for x, y in zip(result, entries, strict=True))
    filled = _filled(result, entries, sources)
    return None if returned is None else filled


def _is_laid_out_as(entries: TracedArray, result: Any) -> bool:
    if type(result) is not np.ndarray or entries.dtype != result.dtype:
        return False
    return entries.cells.shape == result.shape and result.ndim == 1


def _rehearsed(function: Callable[[list[Any]], Any], names: list[str], given: list[Any]) -> Rehearsal:
    varying = [i for i, name in enumerate(names) if name in VARYING]
    rehearsals = []

    def with_doubles(*operands: Any) -> Any:
        values = list(given)
        for i, operand in zip(varying, operands, strict=True):
            values[i] = operand
        rehearsals.append((function(values), values))
        return rehearsals[-1][0]

    rehearse(with_doubles, *(given[i] for i in varying))
    return rehearsals[-1]


def _check_out(out: Any, without: Callable[[], Any]) -> None:
    """Given an `out` of another type or shape than its result, NumPy may compute in that, or fill a part."""
    try:
        usual = rehearse(without)
    except Exception:
        raise NotFollowed from None
    if not out.shape or (usual.dtype, usual.shape) != (out.dtype, out.shape):
        raise NotFollowed


def _prepared(name: str, value: Any) -> Any:
    if name in DECIDED:
        return array_of(value, BOOL).plain()
    if name in LISTS and type(value) not in (list, tuple, TracedArray):
        raise NotFollowed
    return value if name in VARYING or type(value) is int else plain(value)


def _traced(name: str, value: Any, dtype: Any) -> Any:
    if name not in VARYING or value is None:
        return value
    dtype = BOOL if name in TESTS else dtype
    return [array_of(x, dtype) for x in value] if name in LISTS else array_of(value, dtype)


def _filled(result: Any, entries: Any, sources: list[tuple[Any, Any]]) -> Any:
    """A rehearsal's result with the real entries. If it is a view of an operand's double, so is ours."""
    model = np.asarray(result)
    found = array_of(entries, model.dtype)
    if found.cells.size == model.size:  # a handler may leave out axes of length 1
        found = TracedArray(found.cells.reshape(model.shape), model.dtype)
    if type(result) is not np.ndarray:
        value = scalar(found.cells[()], model.dtype)
        return value if isinstance(result, np.generic) else type(result)(value)
    for double, source in sources:
        if owner(result) is owner(double):
            if type(source) is not TracedArray:
                raise NotFollowed  # an ordinary array, which must stay so to share its memory
            view = source
            if result is not double:
                view = TracedArray(same_view(result, owner(source.cells)), source.dtype)
                view.cells.flags.writeable = result.flags.writeable
            if view.cells.flags.writeable:
                view.cells[...] = found.cells
            return view
    return traced(result, found)


def _has_objects(given: Any) -> bool:
    if type(given) in (list, tuple):
        return any(map(_has_objects, given))
    return type(given) is np.ndarray and given.dtype.kind == "O"


def _on_objects(function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """An array of objects computes with Python's operators, and holds our numbers as they are."""

    def objects(x: Any) -> Any:
        if type(x) is TracedNumber:
            return cells_of([x], ())
        return (x.plain() if x.dtype == BOOL else x.objects()) if type(x) is TracedArray else x

    return function(*map(objects, arguments), **{name: objects(x) for name, x in options.items()})


def _on_constants(function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """The real function, which may neither write to one of our arrays nor give a view of it."""
    name = f"np.{getattr(function, '__name__', type(function).__name__)}"
    given, out = (*arguments, *options.values()), options.get("out")
    if isinstance(function, np.ufunc) and "where" in options and out is None:
        refuse(f"{name} with `where=` and no `out=`", "give it an `out=`")
    if type(out) is TracedArray:
        copy = out.plain(f"{name} of an input").copy("K")
        found = _on_constants(function, arguments, options | {"out": copy})
        out[...] = copy
        return out if found is copy else found
    ours: list[bool] = []
    within(lambda x: ours.append(type(x) is TracedArray), given)
    values = plain(given, f"{name} of an input, with these arguments,")
    operands: list[Any] = []
    within(operands.append, values)

    def lifted(x: Any) -> Any:
        if type(x) is not np.ndarray:
            return x
        shared = [
            mine
            for y, mine in zip(operands, ours, strict=True)
            if np.may_share_memory(x, y if type(y) is np.ndarray else 0)
        ]
        if any(shared):
            refuse(f"a view made by {name}", "index the array instead")
        return x if shared or x.dtype.kind not in NUMERIC else traced(x)

    try:
        result = function(
            *values[: len(arguments)], **dict(zip(options, values[len(arguments) :], strict=True))
        )
    except ValueError as error:
        if "read-only" not in str(error):
            raise
        result = None
    if any(ours) and (
        result is None
        or (issubclass(type(result), np.ndarray | np.nditer) and type(result) is not np.ndarray)
    ):
        refuse(f"{name}, which may write to its argument,", "assign to the array's entries instead")
    return within(lifted, result) if type(result) in (list, tuple) else lifted(result)


def vectorized(function: Any, otypes: Any, excluded: Any, /, *arguments: Any, **options: Any) -> Any:
    """np.vectorize. Unless it is told the result's type, it first tries the first entries."""
    function = current().callee(function)
    given = dict(enumerate(arguments)) | options
    arrays = {key: array_of(x) for key, x in given.items() if key not in excluded}

    def one(*entries: Any) -> Any:
        now = given | dict(zip(arrays, entries, strict=True))
        return function(*(now[i] for i in range(len(arguments))), **{name: now[name] for name in options})

    first = array_of(np.zeros((), otypes[0]) if otypes else one(*(x.ravel()[0] for x in arrays.values())))
    if first.ndim or len(otypes or "") > 1:
        refuse("np.vectorize with several results", "write a loop")
    layout = rehearse(np.vectorize(lambda *_: 0, [first.dtype]), *arrays.values())
    return traced(layout, each(one, *(x.objects() for x in arrays.values())))


def _apply_along_axis(func1d: Any, axis: int, arr: Any, *arguments: Any, **options: Any) -> Any:
    array, results = array_of(arr), []
    lines = TracedArray(np.moveaxis(array.cells, axis, -1), array.dtype)
    for index in np.ndindex(lines.shape[:-1]):
        results.append(array_of(current().callee(func1d)(lines[index], *arguments, **options)))
    # NumPy itself arranges the results, when it is given arrays of their cells.
    cells = iter([array_of(x, results[0].dtype).cells for x in results])
    return TracedArray(np.apply_along_axis(lambda _: next(cells), axis, array.cells), results[0].dtype)


def _fromiter(iter: Any, dtype: Any, count: int = -1) -> Any:
    items = list(islice(iter, count if count >= 0 else None))
    return call(np.array, items, rehearse(np.fromiter, items, dtype, count).dtype)


class _Indexed:
    """Something that NumPy calls with brackets."""

    def __init__(self, read: Callable[[Any], Any]) -> None:
        self.read = read

    def __getitem__(self, index: Any) -> Any:
        return self.read(index)


def array_attribute(array: TracedArray, name: str) -> Any:
    if name.startswith("_") or not hasattr(np.ndarray, name):
        raise genuine(AttributeError(f"'numpy.ndarray' object has no attribute {name!r}"))
    if name in ("shape", "ndim", "size"):
        return getattr(array.cells, name)
    if name in ("T", "mT", "real"):
        return array if name == "real" else TracedArray(getattr(array.cells, name), array.dtype)
    if name == "flat":
        return _Flat(array)
    if not callable(getattr(np.ndarray, name)):
        refuse(f"the attribute {name!r} of an array", "use indexing and NumPy's functions")
    return partial(call, getattr(np.ndarray, name), array)


class _Flat:
    """An array's `flat`."""

    def __init__(self, array: TracedArray) -> None:
        self.array, self.position = array, iter(range(array.size))

    def __getitem__(self, index: Any) -> Any:
        return self.array.flatten()[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        call(np.put, self.array, np.arange(self.array.size)[plain(index)], value)

    def __iter__(self) -> "_Flat":
        return self

    def __next__(self) -> Any:
        return self[next(self.position)]

    def __len__(self) -> int:
        return int(self.array.size)


def scalar_attribute(number: TracedNumber, name: str) -> Any:
    """NumPy's numbers have the methods of an array with no dimensions, but those give numbers."""

    def unwrapped(x: Any) -> Any:
        return x[()] if type(x) is TracedArray and not x.ndim else x

    found = getattr(array_of(number), name)
    return (
        (lambda *arguments, **options: unwrapped(found(*arguments, **options)))
        if callable(found)
        else unwrapped(found)
    )
