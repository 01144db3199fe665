"""The arrays that a model is given, and the ordinary arrays that stand for them when NumPy is asked."""

import operator
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from symjunction.instrument import real_arithmetic
from symjunction.instrument.arrays.cells import (
    BOOL,
    FLOAT,
    INT,
    Array,
    DType,
    cast,
    cells_of,
    each,
    laid_out_like,
    offset,
    owner,
    scalar,
    settled,
)
from symjunction.instrument.blame import genuine
from symjunction.instrument.context import current, refuse
from symjunction.instrument.numbers import (
    TracedNumber,
    Types,
    having,
    is_whole,
    number,
    only,
    parts,
    settled_class,
)
from symjunction.instrument.unknowns import UNPRINTED, Printed, Unknown
from symjunction.terms.core import Term

NUMERIC = "biuf"  # the kinds of dtype that are traced
READ_ONLY = (
    "writing to an array that is read-only, or large or shared and made before the call",
    "make the array inside the function",
)
_ROWS = (list, tuple, range, deque)


class NotFollowed(Exception):
    """Only NumPy itself can do this, so it is done on constants alone."""


class TracedArray(NDArrayOperatorsMixin):
    """An array of symbolic numbers. NumPy keeps its cells, so shapes, views and indexing are NumPy's own."""

    __slots__ = ("cells", "dtype")

    def __init__(self, cells: Array, dtype: DType) -> None:
        self.cells, self.dtype = cells, dtype

    def values(self) -> Array:
        """The cells as values, with 0 and 1 for bools."""
        return each(settled, array_of(self, INT).cells if self.dtype == BOOL else self.cells)

    def plain(self, purpose: str = "passing an array of inputs to compiled code") -> Array:
        """An ordinary array, which cannot be written to. Its entries must be constants or bools."""

        def constant(cell: Any) -> Any:
            if self.dtype == BOOL:
                return real_arithmetic.holds(settled(cell))
            if type(cell) is Term and self.dtype.kind == "f":
                refuse(purpose, "write that step with arithmetic, comparisons and np.where")
            return operator.index(scalar(cell, INT)) if type(cell) is Term else settled(cell)

        found = np.empty_like(self.cells, self.dtype)
        found.flat = [*map(constant, self.cells.flat)]  # type: ignore[assignment, misc]
        found.flags.writeable = False
        if self.dtype == BOOL and self.cells.flags.writeable and not current().guards:
            self.cells[...] = found  # now that they are decided, equal masks look alike, and runs can merge
        return found

    def objects(self) -> Array:
        """An array of objects, which are Python's numbers."""
        return each(lambda cell: _pythons(scalar(cell, self.dtype)), self.cells)

    def __getitem__(self, index: Any) -> Any:
        found = self.cells[index if type(index) is int else plain(index)]
        return TracedArray(found, self.dtype) if type(found) is np.ndarray else scalar(found, self.dtype)

    def __setitem__(self, index: Any, value: Any) -> None:
        if not self.cells.flags.writeable:
            refuse(*READ_ONLY)
        index = index if type(index) is int else plain(index)
        if self.dtype.kind in "fb" and (found := parts(value)):  # any number fits
            self.cells[index] = cast(found.value, FLOAT, self.dtype)
            return
        is_part = type(self.cells[index]) is np.ndarray
        alike = is_part and type(value) is TracedArray and value.dtype == self.dtype
        if not alike:
            rehearse(lambda target, source: operator.setitem(target, index, source), self, value)
        try:
            new = array_of(value, self.dtype).cells
        except NotFollowed:
            refuse(f"a {type(value).__name__} in an array of numbers", "convert it with float")
        self.cells[index] = new if is_part else new.item()

    def __len__(self) -> int:
        return len(self.cells)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __contains__(self, value: Any) -> bool:
        return bool(np.any(self == value))

    def _as(self, convert: Callable[[Any], Any]) -> Any:
        rehearse(convert, self)
        return convert(self.item())

    def __bool__(self) -> bool:
        return bool(self._as(bool))

    def __float__(self) -> float:
        return float(self._as(float))

    def __int__(self) -> int:
        return int(self._as(int))

    def __index__(self) -> int:
        return int(self._as(operator.index))

    def __repr__(self) -> str:
        return Printed(UNPRINTED)

    def __deepcopy__(self, memo: Any = None) -> Any:
        return np.copy(self)

    __copy__ = __deepcopy__

    def __reduce_ex__(self, protocol: Any) -> Any:
        return TracedArray, (self.cells, self.dtype)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return np.ndarray

    def item(self, *index: Any) -> Any:
        return _pythons(scalar(self.cells.item(*index), self.dtype))

    def tolist(self) -> Any:
        return self.objects().tolist()

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        if dtype is not None and dtype == np.dtype(object):
            return self.objects()
        return self.plain().copy("K") if copy else self.plain()

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        return current().numpy.call_ufunc(ufunc, method, *operands, **options)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return current().numpy.call(function, *arguments, **options)

    def __getattr__(self, name: str) -> Any:
        return current().numpy.array_attribute(self, name)


def _pythons(entry: Any) -> Any:
    if type(entry) is not TracedNumber:
        return entry if type(entry) is Unknown else entry.item()
    return number(entry.value, only(int if is_whole(entry.types[0][0]) else float))


def within(change: Callable[[Any], Any], value: Any) -> Any:
    """The value with each item changed, at any depth of lists and tuples."""
    if issubclass(type(value), list | tuple | deque):
        return (tuple if issubclass(type(value), tuple) else list)(within(change, x) for x in value)
    return change(value)


def plain(value: Any, purpose: str = "a shape or an index that is not whole") -> Any:
    """The value with ordinary arrays and numbers in place of ours, which must be constants or counts."""

    if type(value) is tuple and all(type(x) in (int, slice) for x in value):
        return value

    def ordinary(x: Any) -> Any:
        if type(x) is TracedNumber:
            return x.__class__(array_of(x).plain(purpose))
        return x.plain(purpose) if type(x) is TracedArray else x.refuse() if type(x) is Unknown else x

    return within(ordinary, value)


def rehearse(function: Callable[..., Any], *operands: Any) -> Any:
    """What NumPy gives, or raises, for ordinary operands of the same types, shapes and layout, all ones.

    A number whose class depends on the inputs forks the path only if the result's type depends on it.
    """
    unsure: dict[Types, None] = {}
    known: dict[Types, type] = {}

    def outcome(choice: int) -> Any:
        def double(x: Any) -> Any:
            if type(x) is TracedNumber:
                if x.types[1:] and x.types not in known:
                    unsure[x.types] = None
                return known.get(x.types, x.types[min(choice, len(x.types) - 1)][0])(1)
            if type(x) is np.ndarray and x.dtype.kind == "O":
                return each(double, x)
            if type(x) is TracedArray or type(x) is np.ndarray:
                return laid_out_like(x.cells if type(x) is TracedArray else np.asarray(x), x.dtype)
            return 1.0 if type(x) is Unknown else x

        try:
            with np.errstate(all="ignore"):
                return function(*within(double, operands))
        except Exception as error:
            return error

    while True:
        unsure.clear()
        found = outcome(0)
        others = (outcome(choice) for choice in range(1, max(map(len, unsure), default=1)))
        if all(getattr(x, "dtype", type(x)) == getattr(found, "dtype", type(found)) for x in others):
            break
        first = next(iter(unsure))
        known[first] = settled_class(first)
    if isinstance(found, ValueError) and "read-only" in str(found):
        refuse(*READ_ONLY)
    if isinstance(found, Exception):
        raise genuine(found)
    return found


def likeness(value: Any) -> Any:
    """Equal for arguments that give the same rehearsal. None where that is not quickly told."""
    cls = type(value)
    if cls is TracedArray:
        cells, memory = value.cells, owner(value.cells)
        start = None if cells is memory else offset(cells)
        return (
            value.dtype,
            cells.shape,
            cells.strides,
            cells.flags.writeable,
            memory.shape,
            memory.strides,
            start,
        )
    if cls is TracedNumber:
        return None if value.types[1:] else value.types
    if cls in (list, tuple):
        items = (cls, *map(likeness, value))
        return None if None in items else items
    simple = value is None or cls in (bool, int, float, str, type) or issubclass(cls, np.number | np.dtype)
    return (cls, value) if simple else None


def array_of(data: Any, dtype: DType | None = None) -> TracedArray:
    """The entries of an array, a number or nested lists, in a type. It may or may not be a copy."""
    if type(data) is TracedArray:
        if dtype is None or dtype is data.dtype or dtype == data.dtype:
            return data
        return TracedArray(each(partial(cast, source=data.dtype, target=dtype), data.cells), dtype)
    if type(data) is np.ndarray and data.dtype.kind in NUMERIC:
        read = bool if data.dtype == BOOL else real_arithmetic.read
        return array_of(TracedArray(each(read, data), data.dtype), dtype)
    if type(data) is np.ndarray and data.dtype.kind == "O":
        return array_of(data.tolist(), dtype)
    if dtype is None:
        dtype = (np.asarray(data) if type(data) in (int, float) else rehearse(np.asarray, data)).dtype
    if dtype.kind not in NUMERIC:
        raise NotFollowed
    if issubclass(type(data), _ROWS):
        if dtype.kind == "f" and all(type(item) is TracedNumber for item in data):
            return TracedArray(cells_of((item.value for item in data), len(data)), dtype)
        rows = [array_of(item, dtype).cells for item in data]
        shape = (len(rows), *(rows[0].shape if rows else ()))
        return TracedArray(cells_of((cell for row in rows for cell in row.flat), shape), dtype)
    if type(data) is Unknown:
        return TracedArray(cells_of([data], ()), dtype)
    if (found := parts(data)) is None:
        raise NotFollowed
    source = INT if having(is_whole, found.types) is True else FLOAT
    return TracedArray(cells_of([cast(found.value, source, dtype)], ()), dtype)


def traced(array: Array, entries: Any = None) -> TracedArray:
    """A traced array of this one's type and layout, with its entries or with those given."""
    cells = np.empty_like(array, object) if array.base is None else laid_out_like(array, object)
    cells.flags.writeable = True
    cells[...] = array_of(array if entries is None else entries, array.dtype).cells
    cells.flags.writeable = array.flags.writeable
    return TracedArray(cells, array.dtype)
