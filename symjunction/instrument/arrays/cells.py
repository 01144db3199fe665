"""The entries of an array. Each is a value, a condition in an array of bools, or still pending."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from symjunction.instrument import real_arithmetic
from symjunction.instrument.context import current, refuse
from symjunction.instrument.numbers import number
from symjunction.terms.core import Term

Cells = np.ndarray[Any, Any]  # of objects
DType = np.dtype[Any]

BOOL, INT, FLOAT = np.dtype(bool), np.dtype(np.int64), np.dtype(float)


class OverZero:
    """x / 0. Whether it is inf or nan takes a fork, which is spared if `where` throws it away."""

    __slots__ = ("top", "zero")

    def __init__(self, top: Term, zero: Any) -> None:
        self.top, self.zero = top, zero


def settled(cell: Any) -> Any:
    if cell is None:
        refuse("reading an entry that was never set", "start from np.zeros, and give `where=` an `out=`")
    if type(cell) is not OverZero:
        return cell
    with np.errstate(all="ignore"):  # the division is past, and did not raise
        return real_arithmetic.over_zero(cell.top, cell.zero)


def cast(cell: Any, source: DType, target: DType) -> Any:
    if target.kind == "b":
        return settled(cell) if source.kind == "b" else real_arithmetic.compare("ne", settled(cell), 0)
    if source.kind == "b":
        return int(real_arithmetic.holds(settled(cell)))
    if target.kind == "f":
        return cell
    cell = settled(cell)
    if not real_arithmetic.is_finite(cell):
        refuse("inf or nan as an integer", "use an array of floats")
    return wrapped(real_arithmetic.trunc(cell) if source.kind == "f" else cell, target)


def wrapped(cell: Any, dtype: DType) -> Any:
    """A narrow integer overflows. A wide one is taken not to."""
    if dtype.kind in "bf" or (dtype.kind == "i" and dtype.itemsize >= 4):
        return cell
    if type(cell) is Term:
        refuse(f"an input as {dtype}", "use int or float")
    return int(np.array(int(cell)).astype(dtype))


def scalar(cell: Any, dtype: DType) -> Any:
    """The entry as the model sees it."""
    if dtype.kind == "b":
        return np.bool_(real_arithmetic.holds(settled(cell)))
    if dtype.kind == "f" and dtype.itemsize < FLOAT.itemsize:
        current().met_float32 = True
    return number(settled(cell), True, dtype.kind != "f")


def cells_of(items: Iterable[Any], shape: Any) -> Cells:
    # Never a view, so that arrays with equal entries are alike however they were made.
    cells = np.empty(shape, object)
    cells.flat = list(items)  # type: ignore[assignment, misc]
    return cells


def each(function: Callable[..., Any], *cells: Cells) -> Cells:
    shape = cells[0].shape
    if all(these.shape == shape for these in cells):
        return cells_of(map(function, *(these.flat for these in cells)), shape)
    together = np.broadcast(*cells)
    return cells_of((function(*group) for group in together), together.shape)


def along(function: Callable[[list[Any]], Any], cells: Cells, axis: Any, keepdims: bool = False) -> Cells:
    """One entry for each line along the axis, which may be several or None."""
    if axis is None and not keepdims:
        return cells_of([function(list(cells.flat))], ())
    if type(axis) is int and cells.ndim == 2 and axis in (0, 1) and not keepdims:
        lines = (cells if axis else cells.T).tolist()
        return cells_of(map(function, lines), len(lines))
    axes = range(cells.ndim) if axis is None or not cells.ndim else np.atleast_1d(axis).tolist()
    moved = np.moveaxis(cells, axes, range(-len(axes), 0))
    shape = moved.shape[: cells.ndim - len(axes)]
    found = cells_of((function(list(moved[(*index, ...)].flat)) for index in np.ndindex(shape)), shape)
    return np.expand_dims(found, tuple(axes)).copy() if keepdims else found


def by_line(function: Callable[[list[Any]], Iterable[Any]], cells: Cells, axis: int | None) -> Cells:
    """Each line along the axis replaced by another as long. With no axis, all the entries are one line."""
    result = cells.flatten() if axis is None else cells.copy()
    moved = np.moveaxis(result, axis or 0, -1)
    for index in np.ndindex(moved.shape[:-1]):
        moved[index] = list(function(list(moved[index])))
    return result
