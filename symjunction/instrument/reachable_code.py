"""The functions, classes and modules of its own that a model can reach."""

import sys
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, MethodWrapperType, ModuleType
from typing import Any

from symjunction.instrument.source_locations import is_library

_MAX_OBJECTS = 20_000  # a model may hold a whole road network
_LEAVES = frozenset({int, float, bool, str, bytes, type(None)})


@cache
def names_in(code: CodeType) -> frozenset[str]:
    """The globals, attributes and modules that the code may look up."""
    words = (x for x in code.co_consts if isinstance(x, str) and x.isidentifier())
    inner = (names_in(x) for x in code.co_consts if isinstance(x, CodeType))
    return frozenset((*code.co_names, *words)).union(*inner)


def is_own_module(module: Any) -> bool:
    file = getattr(module, "__dict__", {}).get("__file__")
    return isinstance(file, str) and not is_library(file)


def is_own_class(cls: type) -> bool:
    module = sys.modules.get(cls.__module__)
    return module is None or cls.__module__ == "__main__" or is_own_module(module)


class Reach:
    """A search that runs none of the model's code. It goes on where it left off."""

    def __init__(self) -> None:
        self.seen: dict[int, Any] = {}

    def __call__(self, root: Any) -> Iterator[Any]:
        """What is new, nearest first."""
        queue, budget = deque([root]), _MAX_OBJECTS
        while queue and budget:
            value = queue.popleft()
            if type(value) not in _LEAVES and id(value) not in self.seen:
                self.seen[id(value)], budget = value, budget - 1
                yield value
                queue.extend(next_to(value))


def next_to(value: Any) -> Iterable[Any]:
    cls = type(value)
    if cls is FunctionType:
        return _used_by(value)
    if cls is MethodType:
        return value.__func__, value.__self__
    if cls in (BuiltinFunctionType, MethodWrapperType):
        return [value.__self__]
    if cls is property:
        return value.fget, value.fset
    if cls in (staticmethod, classmethod):
        return [value.__func__]
    if issubclass(cls, partial):
        return value.func, value.args, value.keywords
    if issubclass(cls, type):
        return [*vars(value).values(), *value.__bases__] if is_own_class(value) else ()
    if issubclass(cls, ModuleType):
        return ()
    found: list[Any] = [cls]
    if issubclass(cls, dict):
        found += dict.values(value)
    for base in list, tuple, deque:
        found += base.__iter__(value) if issubclass(cls, base) else ()
    if cls.__name__ == "ndarray" and value.dtype.hasobject:
        found += value.flat
    if (own := attributes(value)) is not None:
        found += own.values()
    elif cls.__dictoffset__:  # a library's object is searched only for a function that it wraps
        held = object.__getattribute__(value, "__dict__")
        found += (held[name] for name in ("py_func", "__wrapped__", "func", "pyfunc") if name in held)
    return found


def attributes(value: Any) -> dict[str, Any] | None:
    """The attributes of an object of the model's own, or of one of our arrays. None for any other."""
    cls = type(value)
    return held_by(value) if is_own_class(cls) or cls.__name__ in ("SimpleNamespace", "TracedArray") else None


def held_by(value: Any) -> dict[str, Any]:
    """The values in an object's slots and dictionary, read without running any of its code."""
    cls: type = type(value)
    found = dict(object.__getattribute__(value, "__dict__")) if cls.__dictoffset__ else {}
    for slot in _slots(cls):
        with suppress(AttributeError):
            found[slot.__name__] = slot.__get__(value)
    return found


@cache
def _slots(cls: type) -> list[Any]:
    found = (x for base in cls.__mro__ if "__slots__" in vars(base) for x in vars(base).values())
    return [x for x in found if type(x).__name__ == "member_descriptor"]


def _used_by(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # not yet assigned
            continue
    yield from (function.__defaults__, function.__kwdefaults__, *vars(function).values())
    if is_library(function.__code__.co_filename):
        return
    names, space = sorted(names_in(function.__code__)), function.__globals__
    yield sys.modules.get(space.get("__name__", ""))
    found = [space[name] for name in names if name in space]
    for prefix in ("", f"{space.get('__package__')}."):  # it may import when it is called
        found += (sys.modules[prefix + name] for name in names if prefix + name in sys.modules)
    opened = set()
    for value in found:
        yield value
        if type(value) is ModuleType and value not in opened and is_own_module(value):
            opened.add(value)
            found += (vars(value)[name] for name in names if name in vars(value))
