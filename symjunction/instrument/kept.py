"""Stand-ins for what was made before the call: work arrays, tables of results, iterators and caches."""

from collections.abc import Callable, Container, Hashable, Iterator
from importlib import import_module
from io import IOBase
from types import BuiltinFunctionType, FunctionType, MethodWrapperType
from typing import Any

from symjunction.instrument.context import current, refuse
from symjunction.instrument.memory import Memory, Store
from symjunction.instrument.numbers import is_symbolic
from symjunction.instrument.reachable_code import is_own_class
from symjunction.instrument.unknowns import Unknown

MAX_ENTRIES = 1_000  # of a work array


def with_stand_ins(memory: Memory) -> Memory:
    """The memory as a hooked call needs it. What a tuple or a view shares cannot be replaced."""
    defaults = {id(x.__defaults__) for x in memory.objects if type(x) is FunctionType}
    tuples = (x for x in memory.objects if issubclass(type(x), tuple) and id(x) not in defaults)
    shared = {id(item) for x in tuples for item in x}
    shared |= {id(x.base) for x in memory.objects if type(x).__name__ == "ndarray"}
    shared |= {id(x.__self__) for x in memory.objects if type(x) in (BuiltinFunctionType, MethodWrapperType)}
    made: dict[int, Any] = {}

    def stand_in(store: Store, key: Any, value: Any) -> Any:
        if id(value) in shared:
            return value
        if issubclass(type(value), Iterator) and not issubclass(type(value), IOBase):
            return memory.unknown(store, key)
        if type(value) is dict and not value:
            return made.setdefault(id(value), Memo())
        if _is_work_array(value):
            return made.setdefault(id(value), import_module(f"{__package__}.arrays.array").traced(value))
        return value

    memory.replace(stand_in)
    found = Memory(memory.root)
    memory.restore()
    return found


def _is_work_array(value: Any) -> bool:
    if type(value).__name__ != "ndarray":
        return False
    return value.dtype.kind in "biuf" and value.base is None and value.size <= MAX_ENTRIES


class Memo(dict[Any, Any]):
    """A dictionary that was empty before the call, and may be a table of results by their inputs.

    Such a table takes one key in a call. It stands for all the earlier ones, so it cannot be counted.
    """

    __slots__ = ()

    def _key(self, key: Any) -> Hashable:
        context, frozen = current(), _frozen(key)
        if frozen is key:
            context.counted.add(id(self))
        else:
            context.memo_keys[id(self)] = context.memo_keys.get(id(self), frozen)
        if id(self) in context.memo_keys:
            others = (context.memo_keys[id(self)], *dict.keys(self))
            if id(self) in context.counted or any(other != frozen for other in others):
                refuse("an input in a set or as a key", "use its index, or functools.cache")
        return frozen


def _frozen(key: Any) -> Hashable:
    """The key with terms for its symbolic numbers, or the very key if it has none."""
    if is_symbolic(key):
        return key.value  # type: ignore[no-any-return]
    if type(key) is tuple and any(_frozen(x) is not x for x in key):
        return tuple(map(_frozen, key))
    return key  # type: ignore[no-any-return]


def _by_key(method: Any) -> Any:
    return lambda self, key, *rest: method(self, Memo._key(self, key), *rest)  # noqa: SLF001


def _as_a_whole(method: Any) -> Any:
    def counted(self: Memo) -> Any:
        current().counted.add(id(self))
        if id(self) in current().memo_keys:
            refuse("counting or listing a table of results", "use functools.lru_cache")
        return method(self)

    return counted


for name in "__contains__", "__getitem__", "__setitem__", "__delitem__", "get", "setdefault", "pop":
    setattr(Memo, name, _by_key(getattr(dict, name)))
for name in "__len__", "__iter__", "keys", "values", "items", "popitem", "copy":
    setattr(Memo, name, _as_a_whole(getattr(dict, name)))


def is_cached(function: Any) -> bool:
    return type(function).__name__ == "_lru_cache_wrapper"


def uncached(cached: Any, function: Callable[..., Any], lasting: Container[int]) -> Callable[..., Any]:
    """The function under a `functools.cache`. `lasting` identifies the objects that outlive a call.

    Leaving the cache out is right if the arguments alone decide the result, and nobody changes that result.
    """

    def call(*arguments: Any, **named: Any) -> Any:
        owners = (cached, *filter(_is_keyed_by_identity, (*arguments, *named.values())))
        _require_fixed_surroundings(owners, all(id(x) in lasting for x in owners))
        result = function(*arguments, **named)
        if type(result).__name__ not in ("TracedNumber", "int", "float", "bool"):
            current().cached.append((cached.__name__, Memory(result)))
        return result

    return call


def _is_keyed_by_identity(value: Any) -> bool:
    cls: Any = type(value)
    return cls is FunctionType or (is_own_class(cls) and cls.__hash__ is object.__hash__)


def _require_fixed_surroundings(owners: tuple[Any, ...], lasting: bool) -> None:
    """What a cached function can read besides its key must never change, nor outlast the inputs in it."""
    known, key = current().behind_caches, tuple(map(id, owners))
    if key not in known:
        known[key] = Memory(owners)
    memory: Memory = known[key]
    changed = [
        (store, name)
        for store, before, now in memory.changes()
        for name in (*before, *now)
        if before.get(name, memory) is not now.get(name, memory)
    ]
    if lasting:
        changed += [
            (store, name) for store, then in memory.saved for name in then if _holds_input(then[name])
        ]
    for store, name in changed:
        if not store.named or name in memory.names or type(store.holder) is FunctionType:
            beside = memory.unknown(store, name)
            Unknown(f"the cached `{owners[0].__name__}`, which reads {beside.source}", beside.place).refuse()


def _holds_input(value: Any) -> bool:
    return _frozen(value) is not value
