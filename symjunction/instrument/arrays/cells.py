"""The entries of a traced array, kept in an array of objects that is laid out like the real one.

A cell is a value, a condition in an array of bools, None if it was never set, or still pending.
"""

import math
from collections.abc import Callable, Iterable
from itertools import chain, product, starmap
from typing import Any

import numpy as np

from symjunction.instrument import real_arithmetic
from symjunction.instrument.context import refuse
from symjunction.instrument.numbers import as_integer, number, only
from symjunction.instrument.unknowns import Unknown
from symjunction.terms.core import Term

Array = np.ndarray[Any, Any]
DType = np.dtype[Any]

BOOL, INT, FLOAT = np.dtype(bool), np.dtype(np.int64), np.dtype(float)


class OverZero:
    """x / 0. Whether it is inf or nan takes a fork, which is spared if `where` throws it away."""

    __slots__ = ("top", "zero")

    def __init__(self, top: Term, zero: Any) -> None:
        self.top, self.zero = top, zero


def settled(cell: Any) -> Any:
    """The value or condition in a cell."""
    if cell is None:
        refuse("reading an entry that was never set", "start from np.zeros, and give `where=` an `out=`")
    if type(cell) is Unknown:
        cell.refuse()
    if type(cell) is not OverZero:
        return cell
    with np.errstate(all="ignore"):  # the division is past, and did not raise
        return real_arithmetic.over_zero(cell.top, cell.zero)


def cast(cell: Any, source: DType, target: DType) -> Any:
    if cell is None or source.kind == target.kind == "f" or type(cell) is Unknown:
        return cell
    cell = settled(cell)
    if source.kind == "b":
        return cell if target.kind == "b" else int(real_arithmetic.holds(cell))
    if target.kind in "bf":
        return real_arithmetic.compare("ne", cell, 0) if target.kind == "b" else cell
    if not real_arithmetic.is_finite(cell):
        refuse("inf or nan as an integer", "use an array of floats")
    whole = real_arithmetic.trunc(cell) if source.kind == "f" else cell
    fitted = as_integer(whole, target.type)
    if source.kind == "f" and fitted != whole:  # the result depends on the processor
        refuse(f"a float beyond the range of {target}", "use an array of floats")
    return fitted


def scalar(cell: Any, dtype: DType) -> Any:
    """The entry as the model sees it."""
    if type(cell) is Unknown:
        return cell
    if dtype.kind == "b":
        return np.bool_(real_arithmetic.holds(settled(cell)))
    return number(settled(cell), only(dtype.type))


def owner(array: Array) -> Array:
    """The array whose memory this one uses."""
    return owner(array.base) if isinstance(array.base, np.ndarray) else array


def offset(view: Array) -> int:
    """Where a view starts in its owner's memory, in bytes."""
    return int(view.__array_interface__["data"][0] - owner(view).__array_interface__["data"][0])


def same_view(view: Array, memory: Array) -> Array:
    """The view of `memory` that `view` is of its owner. Their items may differ in size."""
    start, *strides = (x // view.itemsize * memory.itemsize for x in (offset(view), *view.strides))
    return np.ndarray(view.shape, memory.dtype, memory.ravel("K"), start * bool(view.size), strides)


def laid_out_like(array: Array, dtype: Any) -> Array:
    """A new array of ones, with the same order and gaps in memory."""
    memory = np.empty_like(owner(array), dtype)
    memory.fill(1)
    found = memory if array.base is None else same_view(array, memory)
    found.flags.writeable = array.flags.writeable
    return found


def cells_of(items: Iterable[Any], shape: Any) -> Array:
    cells = np.empty(shape, object)
    cells.flat = list(items)  # type: ignore[assignment, misc]
    return cells


def each(function: Callable[..., Any], *cells: Array) -> Array:
    """The function of each entry, with broadcasting."""
    if len(cells) == 1:
        return cells_of(map(function, cells[0].flat), cells[0].shape)
    together = np.broadcast(*cells)
    return cells_of(starmap(function, together), together.shape)


def along(function: Callable[[list[Any]], Any], cells: Array, axis: Any, whole_lines: bool = False) -> Array:
    """The function of each line along the axis, or axes, or of all the entries if it is None.

    The function gives one entry, or with `whole_lines` another line.
    """
    if axis is None and not whole_lines:
        return cells_of([function(list(cells.flat))], ())
    axes = (
        range(cells.ndim)
        if axis is None or not cells.ndim
        else [x % cells.ndim for x in np.ravel(axis).tolist()]
    )
    moved = cells.transpose(*(x for x in range(cells.ndim) if x not in axes), *axes) if cells.ndim else cells
    shape = moved.shape[: cells.ndim - len(axes)]
    places: Iterable[Any] = product(*map(range, shape), [...])
    found = [function(list(moved[index].flat)) for index in places]
    if not whole_lines:
        return cells_of(found, shape)
    lines = cells_of(chain(*found), (*shape, math.prod(moved.shape[len(shape) :])))
    return np.moveaxis(lines, -1, axis or 0)
