"""The arrays that a model is given. Whatever they cannot do as NumPy would, they refuse."""

import operator
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from symjunction.instrument import real_arithmetic
from symjunction.instrument.arrays.cells import (
    BOOL,
    FLOAT,
    INT,
    Cells,
    DType,
    cast,
    cells_of,
    each,
    scalar,
    settled,
)
from symjunction.instrument.blame import genuine
from symjunction.instrument.context import current, refuse
from symjunction.instrument.numbers import UNPRINTED, TracedNumber, number, parts
from symjunction.terms.core import Term

NUMERIC = "biuf"  # the kinds of dtype that are traced
MADE_BEFORE = (
    "writing to a large or shared array that was made before the call",
    "make the array inside the function",
)


class NotNumbers(Exception):
    """Something is to become an array, but not one of real numbers."""


class TracedArray(NDArrayOperatorsMixin):
    """NumPy keeps the cells in an array of objects, so shapes, views and indexing are its own."""

    __slots__ = ("cells", "dtype")

    def __init__(self, cells: Cells, dtype: DType) -> None:
        self.cells, self.dtype = cells, dtype

    def cast(self, dtype: DType) -> Cells:
        """The cells as of another type. They may be this array's own."""
        if dtype == self.dtype or dtype.kind == self.dtype.kind == "f":
            return self.cells
        return each(lambda cell: cast(cell, self.dtype, dtype), self.cells)

    def numbers(self) -> Cells:
        """The values, with 0 and 1 for bools."""
        return each(settled, self.cast(INT) if self.dtype.kind == "b" else self.cells)

    def or_scalar(self) -> Any:
        return self if self.cells.ndim else scalar(self.cells[()], self.dtype)

    def plain(self, purpose: str = "passing an array of inputs to compiled code") -> Any:
        """An ordinary array, which cannot be written to. Its entries must be constants or bools."""

        def constant(cell: Any) -> Any:
            if self.dtype.kind == "b":
                return real_arithmetic.holds(settled(cell))
            if type(cell) is Term:
                refuse(purpose, "write that step with arithmetic, comparisons and np.where")
            return settled(cell)

        found = np.array([*map(constant, self.cells.flat)], self.dtype).reshape(self.cells.shape)
        found.flags.writeable = False
        if self.dtype.kind == "b" and self.cells.flags.writeable and not current().guards:
            self.cells[...] = found  # now that they are decided, equal masks look alike, and runs can merge
        return found

    def __getitem__(self, index: Any) -> Any:
        found = self.cells[_plain_index(index)]
        return TracedArray(found, self.dtype) if type(found) is np.ndarray else scalar(found, self.dtype)

    def __setitem__(self, index: Any, value: Any) -> None:
        if not self.cells.flags.writeable:
            refuse(*MADE_BEFORE)
        index, new = _plain_index(index), array_of(value, self.dtype).cells
        if type(self.cells[index]) is np.ndarray:
            self.cells[index] = new
        elif new.size == 1:
            self.cells[index] = new.item()
        else:
            raise ValueError("setting an array element with a sequence.")

    def __len__(self) -> int:
        if not self.cells.ndim:
            raise genuine(TypeError("len() of unsized object"))
        return len(self.cells)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __contains__(self, value: Any) -> bool:
        return bool(np.any(self == value))

    def __bool__(self) -> bool:
        bool(np.ones(self.cells.shape))  # raises unless there is one entry
        return bool(self.item())

    def __float__(self) -> float:
        return float(self.item())

    def __int__(self) -> int:
        return int(self.item())

    def __index__(self) -> int:
        operator.index(np.zeros(self.cells.shape, self.dtype))  # raises unless it is one integer
        return operator.index(self.item())

    def __repr__(self) -> str:
        return UNPRINTED

    def __copy__(self) -> "TracedArray":
        return TracedArray(self.cells.copy(), self.dtype)

    def __deepcopy__(self, memo: Any) -> "TracedArray":
        return self.__copy__()

    def __reduce_ex__(self, protocol: Any) -> Any:
        return TracedArray, (self.cells, self.dtype)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return np.ndarray

    # NumPy's protocols

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return self.astype(object) if dtype is not None and dtype == np.dtype(object) else self.plain().copy()

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        return current().numpy.call_ufunc(ufunc, method, *operands, **options)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return current().numpy.call_function(function, *arguments, **options)

    # The methods that are not simply NumPy's function of the same name

    def __getattr__(self, name: str) -> Any:
        return current().numpy.array_attribute(self, name)

    @property
    def T(self) -> "TracedArray":
        return TracedArray(self.cells.T, self.dtype)

    def astype(self, dtype: Any, order: Any = None, *, copy: bool = True) -> Any:
        dtype = np.dtype(dtype)
        if dtype.kind == "O":
            return each(self._python_scalar, self.cells)
        if dtype.kind not in NUMERIC:
            return self.plain(f"an array of inputs as {dtype}").astype(dtype)
        return self if dtype == self.dtype and not copy else TracedArray(self.cast(dtype).copy(), dtype)

    def fill(self, value: Any) -> None:
        self[...] = value

    def sort(self, axis: int = -1, **options: Any) -> None:
        self[...] = np.sort(self, axis, **options)

    def item(self, *index: Any) -> Any:
        return self._python_scalar(self.cells.item(*index))

    def tolist(self) -> Any:
        return self.astype(object).tolist()

    def _python_scalar(self, cell: Any) -> Any:
        if self.dtype.kind == "b":
            return real_arithmetic.holds(settled(cell))
        return number(settled(cell), False, self.dtype.kind != "f")


_ROWS = (list, tuple, range, deque)
_ROWS_AND_ARRAYS = (*_ROWS, np.ndarray, TracedArray)


def _plain_index(index: Any) -> Any:
    if type(index) is tuple:
        return tuple(map(_plain_index, index))
    if type(index) is list:
        return [*map(_plain_index, index)]
    if type(index) is TracedArray and index.dtype.kind in "iu":
        return each(lambda cell: operator.index(scalar(cell, INT)), index.cells).astype(INT)
    if type(index) is TracedArray:
        return index.plain("an index that is not whole")
    return operator.index(index) if type(index) is TracedNumber else index


def array_of(data: Any, dtype: DType | None = None) -> TracedArray:
    """As `np.asarray`. An ordinary array is copied, so its copy is closed to writing."""
    if type(data) is TracedArray:
        return data if dtype is None else data.astype(dtype, copy=False)
    if type(data) is np.ndarray and data.dtype.kind in NUMERIC:
        read = bool if data.dtype.kind == "b" else real_arithmetic.read
        cells = cells_of(map(read, data.flat), data.shape)
        cells.flags.writeable = False
        return array_of(TracedArray(cells, data.dtype), dtype)
    if type(data) is np.ndarray and data.dtype.kind == "O":
        return array_of(data.tolist(), dtype)
    if not issubclass(type(data), _ROWS):
        return _of_scalars([data], (), dtype)
    if not any(issubclass(type(item), _ROWS_AND_ARRAYS) for item in data):
        return _of_scalars(data, (len(data),), dtype)
    rows = [array_of(item, dtype) for item in data]
    if len({row.cells.shape for row in rows}) > 1:
        raise ValueError("setting an array element with a sequence. The array has an inhomogeneous shape")
    dtype = np.result_type(*(row.dtype for row in rows))
    entries = (cell for row in rows for cell in row.cast(dtype).flat)
    return TracedArray(cells_of(entries, (len(rows), *rows[0].cells.shape)), dtype)


def _of_scalars(items: Sequence[Any], shape: tuple[int, ...], dtype: DType | None) -> TracedArray:
    found = [x for x in map(parts, items) if x]
    if len(found) < len(items):
        raise NotNumbers
    if dtype is None:
        if items and all(type(item) in (bool, np.bool_) for item in items):
            dtype = BOOL
        else:
            dtype = (
                INT
                if items and real_arithmetic.holds(real_arithmetic.every(x.whole for x in found))
                else FLOAT
            )
    return TracedArray(
        cells_of((cast(x.value, INT if x.whole is True else FLOAT, dtype) for x in found), shape), dtype
    )


def arrays_of(*operands: Any) -> list[TracedArray]:
    """Beside a float it does not matter whether a number is whole, which may take a fork to tell."""
    if TracedNumber not in map(type, operands):
        return [*map(array_of, operands)]
    unsure = [type(x) is TracedNumber and isinstance(x.whole, Term) for x in operands]
    sure = {i: array_of(x) for i, x in enumerate(operands) if not unsure[i]}
    dtype = FLOAT if any(x.dtype.kind == "f" for x in sure.values()) else None
    return [sure[i] if i in sure else array_of(x, dtype) for i, x in enumerate(operands)]


def store(target: Any, result: TracedArray) -> Any:
    """Write to an `out` argument, if there is one."""
    if target is None:
        return result.or_scalar()
    target[...] = result if type(target) is TracedArray else result.plain(MADE_BEFORE[0])
    return target
