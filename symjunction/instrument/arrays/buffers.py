"""Arrays that were made before the call, such as a simulator's work arrays. Each call gets a traced copy."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from symjunction.instrument.arrays.array import NUMERIC, traced
from symjunction.instrument.reachable_code import is_own_class, is_own_module, names_in, next_to
from symjunction.instrument.source_locations import is_library

MAX_ENTRIES = 1_000

Place = tuple[dict[Any, Any], Any]  # a namespace, and a name in it


def places(reached: Sequence[Any]) -> list[Place]:
    """Where those arrays are kept that nothing else shares: no list, no tuple and no view."""
    names = frozenset().union(*(names_in(x.__code__) for x in reached if type(x) is FunctionType))
    found: dict[tuple[int, Any], Place] = {}
    shared = {id(x.base) for x in reached if type(x) is np.ndarray}
    for holder in reached:
        space = _namespace(holder)
        own = {name for name in space if type(holder) is dict or name in names}
        found |= {(id(space), name): (space, name) for name in own if _is_buffer(space[name])}
        shared |= {*map(id, next_to(holder))} - {id(space[name]) for name in own}
    return [(space, name) for space, name in found.values() if id(space[name]) not in shared]


def _namespace(holder: Any) -> dict[Any, Any]:
    cls = type(holder)
    if cls is dict:
        return holder  # type: ignore[no-any-return]
    if cls is FunctionType:
        return {} if is_library(holder.__code__.co_filename) else holder.__globals__
    own = is_own_module(holder) if cls is ModuleType else cls.__module__ == "types" or is_own_class(cls)
    return vars(holder) if own and cls.__dictoffset__ and not issubclass(cls, type) else {}


def _is_buffer(value: Any) -> bool:
    if type(value) is not np.ndarray:
        return False
    return value.dtype.kind in NUMERIC and value.base is None and value.size <= MAX_ENTRIES


@contextmanager
def replaced(found: Sequence[Place]) -> Iterator[None]:
    originals = [(space, name, space[name]) for space, name in found if _is_buffer(space.get(name))]
    copies = {id(array): traced(array) for _, _, array in originals}
    for space, name, array in originals:
        space[name] = copies[id(array)]
    try:
        yield
    finally:
        for space, name, array in originals:
            space[name] = array
