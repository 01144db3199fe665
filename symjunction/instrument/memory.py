"""What a model can keep between calls: its globals, attributes, closures, defaults and containers."""

import dis
import gc
import os
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from operator import is_
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from symjunction.instrument.reachable_code import (
    Reach,
    attributes,
    is_own_class,
    is_own_module,
    names_in,
)
from symjunction.instrument.source_locations import is_library
from symjunction.instrument.unknowns import Unknown

Entries = dict[Any, Any]


class Store(NamedTuple):
    """Something with entries that can change."""

    holder: Any
    read: Callable[[], Entries]
    write: Callable[[Entries], Any]
    named: bool = False  # whether its keys are names in the code


Saved = list[tuple[Store, Entries]]
Changes = list[tuple[Store, Entries, Entries]]


class Memory:
    """The stores that can be reached from a value, each with its entries at one moment."""

    def __init__(self, root: Any) -> None:
        self.root, self.objects = root, list(Reach()(root))
        functions = (x.__code__ for x in self.objects if type(x) is FunctionType)
        self._codes = [code for code in functions if not is_library(code.co_filename)]
        self.names = names = frozenset().union(*map(names_in, self._codes))
        found = {(id(x.holder), kind): x for value in self.objects for kind, x in _stores(value, names)}
        self.saved = [(store, store.read()) for store in found.values()]
        self._arrays = [pair for pair in self.saved if type(pair[0].holder).__name__ == "ndarray"]
        self._others = [pair for pair in self.saved if type(pair[0].holder).__name__ != "ndarray"]
        self._watched = [x for store, _ in self.saved for x in _parts(store.holder)]
        self._sized = [x for x in self._watched if type(x) in (dict, list, deque, set)]
        self._glances: deque[tuple[list[Any], list[Any], Saved]] = deque(maxlen=3)  # with what had changed

    def _at_a_glance(self) -> tuple[list[Any], list[Any]]:
        """All that the stores refer to, and their keys. A simulator has too many to read at every call."""
        keys = [tuple(x) if type(x) is dict else len(x) for x in self._sized]
        return gc.get_referents(*self._watched), keys

    def changes(self) -> Changes:
        """Each store that has changed, with its entries then and now."""
        held, keys = self._at_a_glance()
        for old, old_keys, changed in self._glances:
            if len(old) == len(held) and all(map(is_, old, held)) and old_keys == keys:
                return _changes([*changed, *self._arrays])
        changes = _changes(self._others)
        self._glances.appendleft((held, keys, [(store, before) for store, before, _ in changes]))
        return changes + _changes(self._arrays)

    def restore(self) -> None:
        for store, before, _ in self.changes():
            store.write(before)

    def replace(self, change: Callable[[Store, Any, Any], Any]) -> None:
        """Put `change(store, key, value)` in place of each value."""
        for store, _ in self.saved:
            now = store.read()
            new = {key: change(store, key, value) for key, value in now.items()}
            if not _same(now, new):
                store.write(new)

    def unknown(self, store: Store, key: Any) -> Unknown:
        """What stands for an entry that earlier calls have left, under the nearest name that it has."""
        return self.named(key if store.named else self.name_of(store.holder) or str(key))

    def named(self, name: str) -> Unknown:
        return Unknown(f"state from earlier calls, in `{name}`", self._first_use(name))

    def name_of(self, holder: Any, tried: frozenset[int] = frozenset()) -> str:
        tried |= {id(holder)}
        for store, _ in self.saved:
            for key, value in store.read().items():
                if value is holder and id(store.holder) not in tried:
                    own = store.named and key != "cells"
                    return key if own else self.name_of(store.holder, tried) or str(key)
        return "" if type(holder) is dict else type(holder).__name__

    def _first_use(self, name: str) -> str:
        for code in self._codes:
            for step in dis.get_instructions(code):
                if step.argval == name and step.positions and step.positions.lineno:
                    return f" at line {step.positions.lineno} of {os.path.basename(code.co_filename)}"
        return ""


def _changes(saved: Saved) -> Changes:
    pairs = ((store, before, store.read()) for store, before in saved)
    return [(store, before, now) for store, before, now in pairs if not _same(before, now)]


def _parts(holder: Any) -> list[Any]:
    """The holder, and the objects in which Python keeps its entries."""
    if type(holder) is FunctionType:
        return [holder, *(holder.__closure__ or ())]
    if issubclass(type(holder), type):
        return gc.get_referents(vars(holder))
    return [holder, object.__getattribute__(holder, "__dict__")] if type(holder).__dictoffset__ else [holder]


def _same(before: Entries, now: Entries) -> bool:
    if list(before) != list(now):
        return False
    if type(now.get(_BYTES)) is bytes:
        return before == now
    return all(map(is_, before.values(), now.values()))


_BYTES = object()  # the one key of an array of numbers


def _stores(value: Any, names: frozenset[str]) -> Iterator[tuple[str, Store]]:
    """The stores that a value has, each with its kind."""
    cls = type(value)
    if issubclass(cls, ModuleType):
        if is_own_module(value):
            yield "names", _variables(vars(value), names)
    elif issubclass(cls, type):
        if is_own_class(value):
            yield (
                "names",
                Store(value, partial(_of_class, value, names), partial(_set_class, value, names), True),
            )
    elif cls is FunctionType:
        if not is_library(value.__code__.co_filename):
            yield "names", _variables(value.__globals__, names)
            yield "attributes", _variables(vars(value), names)
            yield "closure", Store(value, partial(_closure, value), partial(_set_closure, value), True)
            yield "defaults", Store(value, partial(_defaults, value), partial(_set_defaults, value), True)
    else:
        if store := _container(value):
            yield "items", store
        if attributes(value) is not None:
            yield (
                "attributes",
                Store(value, lambda: attributes(value) or {}, partial(_set_attributes, value), True),
            )


def _container(value: Any) -> Store | None:
    cls = type(value)
    # The methods are those of the built-in class, so that none of the model's code is run.
    base: Any = next((x for x in cls.__mro__ if x.__module__ in ("builtins", "collections", "numpy")), object)
    if issubclass(base, dict):
        return Store(value, lambda: dict(base.items(value)), partial(_refill, base, value))
    if issubclass(base, list | deque):
        return Store(value, lambda: dict(enumerate(base.__iter__(value))), partial(_refill, base, value))
    if base is set:
        return Store(value, lambda: {x: x for x in set.__iter__(value)}, partial(_refill, base, value))
    if base.__name__ != "ndarray" or not value.flags.writeable:
        return None
    if value.dtype.hasobject:
        return Store(value, lambda: dict(enumerate(value.flat)), partial(_set_cells, value))
    return Store(value, lambda: {_BYTES: value.tobytes()}, partial(_set_bytes, value))


def _refill(base: Any, container: Any, entries: Entries) -> None:
    base.clear(container)
    if issubclass(base, dict):
        for key, value in entries.items():
            base.__setitem__(container, key, value)
    else:
        (base.update if base is set else base.extend)(container, entries.values())


def _set_cells(array: Any, entries: Entries) -> None:
    for index, cell in entries.items():
        array.flat[index] = cell


def _set_bytes(array: Any, entries: Entries) -> None:
    array[...] = type(array)(array.shape, array.dtype, entries[_BYTES])


def _variables(space: Entries, names: frozenset[str]) -> Store:
    def read() -> Entries:
        return {name: value for name, value in space.items() if name in names}

    def write(entries: Entries) -> None:
        for name in read().keys() - entries.keys():
            del space[name]
        space.update(entries)

    return Store(space, read, write, True)


def _of_class(cls: type, names: frozenset[str]) -> Entries:
    return {name: value for name, value in vars(cls).items() if name in names and not name.startswith("__")}


def _set_class(cls: type, names: frozenset[str], entries: Entries) -> None:
    _assign(type, cls, _of_class(cls, names), entries)


def _set_attributes(value: Any, entries: Entries) -> None:
    _assign(object, value, attributes(value) or {}, entries)


def _assign(base: Any, holder: Any, now: Entries, entries: Entries) -> None:
    for name in now.keys() - entries.keys():
        base.__delattr__(holder, name)
    for name, value in entries.items():
        if name not in now or now[name] is not value:
            base.__setattr__(holder, name, value)


def _closure(function: FunctionType) -> Entries:
    found = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not yet assigned
            found[name] = cell.cell_contents
    return found


def _set_closure(function: FunctionType, entries: Entries) -> None:
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        if name in entries:
            cell.cell_contents = entries[name]


def _defaults(function: FunctionType) -> Entries:
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    return dict(zip(reversed(names), reversed(function.__defaults__ or ()), strict=False))


def _set_defaults(function: FunctionType, entries: Entries) -> None:
    function.__defaults__ = tuple(reversed(entries.values()))
