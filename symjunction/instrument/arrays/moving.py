"""NumPy's functions that make arrays, or only move entries about. Most are run on the cells themselves."""

from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from symjunction.instrument import real_arithmetic
from symjunction.instrument.arrays.array import NotFollowed, TracedArray, array_of, within
from symjunction.instrument.arrays.cells import BOOL, FLOAT, OverZero, cells_of, each, settled
from symjunction.instrument.arrays.handlers import HANDLERS, Handler, follow
from symjunction.instrument.unknowns import Unknown


def first(a: Any, *_: Any, **__: Any) -> Any:
    return a


def _second(_: Any, fill_value: Any, *__: Any, **___: Any) -> Any:
    return fill_value


def _fill(a: Any, value: Any) -> Any:
    if value.ndim:
        raise NotFollowed
    return value


def _on_cells(function: Any, /, *arguments: Any, dtype: Any = None, out: Any = None, **options: Any) -> Any:
    found: list[TracedArray] = []

    def cells(x: Any) -> Any:
        found.extend([x] if type(x) is TracedArray else [])
        return x.cells if type(x) is TracedArray else x

    def array(moved: Any) -> TracedArray:
        moved = moved if type(moved) is np.ndarray else cells_of([moved], ())
        if found[0].dtype == BOOL:  # NumPy fills with the integer 0
            moved = each(lambda cell: bool(cell) if type(cell) is int else cell, moved)
        return TracedArray(moved, found[0].dtype)

    result = function(*within(cells, arguments), **{name: within(cells, x) for name, x in options.items()})
    return found[0] if result is None else within(array, result)


def _pad(array: Any, pad_width: Any, mode: Any = "constant", **options: Any) -> Any:
    if mode not in ("constant", "edge", "wrap", "reflect", "symmetric") or not array.ndim:
        raise NotFollowed
    return _on_cells(np.pad, array, pad_width, mode, **options)


def where(condition: Any, x: Any, y: Any) -> TracedArray:
    def pick(holding: Any, then: Any, otherwise: Any) -> Any:
        if any(cell is None or type(cell) in (OverZero, Unknown) for cell in (then, otherwise)):
            return then if real_arithmetic.holds(holding) else otherwise
        return (real_arithmetic.either if x.dtype == BOOL else real_arithmetic.choice)(
            holding, then, otherwise
        )

    return TracedArray(each(pick, each(settled, condition.cells), x.cells, y.cells), x.dtype)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    default = array_of(default, choicelist[0].dtype)
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = where(condition, choice, default)
    return default


def _copyto(dst: Any, src: Any, casting: Any = None, **options: Any) -> Any:
    return where(options["where"], src, dst) if options else src


def join(joiner: Any, *items: Any) -> Any:
    """np.r_ or np.c_, as a function."""
    return joiner[items]


_MOVING = {
    "ravel ndarray.flatten": "a order",
    "reshape": "a shape order",
    "ndarray.reshape": "a *shape",
    "ndarray.transpose": "a *axes",
    "transpose": "a axes",
    "swapaxes": "a axis1 axis2",
    "moveaxis": "a source destination",
    "squeeze expand_dims flip": "a axis",
    "fliplr flipud atleast_1d atleast_2d": "a",
    "broadcast_to resize": "a shape",
    "tile": "a reps",
    "repeat": "a repeats axis",
    "take": "a indices axis / out mode",
    "take_along_axis": "arr indices axis",
    "delete": "arr obj axis",
    "insert": "arr obj values axis",
    "append": "arr values axis",
    "roll": "a shift axis",
    "diagonal": "a offset",
    "diag triu tril rot90": "a k",
    "split array_split": "ary indices_or_sections axis",
    "hsplit vsplit": "ary indices_or_sections",
    "extract": "mask arr",
    "concatenate stack": "arrays axis / out dtype",
    "vstack hstack": "tup dtype",
    "column_stack": "tup",
    "fill_diagonal": "a val",
    "put": "a ind v",
    "putmask place": "a mask values",
}
for names, parameters in _MOVING.items():
    for name in names.split():
        follow(name, partial(_on_cells, attrgetter(name)(np)), parameters)
HANDLERS[join] = Handler(partial(_on_cells, join), ("joiner", "*operands"), True)

_SCALARS = "float16 float32 float64 longdouble bool_ int8 int16 int32 int64 uint8 uint16 uint32 uint64"
follow("array", first, "object dtype / copy order ndmin")
follow("asarray asanyarray", first, "a dtype order copy")
follow("ascontiguousarray asfortranarray", first, "a dtype")
follow("copy ndarray.copy", first, "a order")
follow("astype", first, "x dtype copy")
follow("ndarray.astype", first, "a dtype order / copy")
follow(f"ndarray.view real {_SCALARS}", first, "a")
follow("broadcast_arrays", lambda *operands: operands, casts=False)
follow("full", _second, "shape fill_value dtype order")
follow("ndarray.fill", _fill)
# Casting an array that gives only its shape would fork for nothing.
follow("full_like", _second, "a fill_value dtype order / shape", casts=False)
follow("zeros_like", lambda *_, **__: 0, "a dtype order / shape", casts=False)
follow("ones_like", lambda *_, **__: 1, "a dtype order / shape", casts=False)
_UNSET = TracedArray(cells_of([None], ()), FLOAT)
follow("empty_like", lambda *_, **__: _UNSET, "prototype dtype order / shape", casts=False)
follow("empty", lambda *_, **__: _UNSET, "shape dtype order")
follow("pad", _pad, "array pad_width mode constant_values")
follow("where", where)
follow("select", _select)
follow("copyto", _copyto, "dst src casting / where")
