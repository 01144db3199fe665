"""What the caller has changed in a model's modules since importing them, for a worker to change too.

A worker imports those modules afresh, so it would otherwise audit the files, and not the caller's function.
"""

import enum
import hashlib
import sys
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from symjunction.instrument.reachable_code import Reach, is_own_class, is_own_module, names_in

Dumps = Callable[[Any], bytes]

_OF_A_FUNCTION = ("__code__", "__defaults__", "__kwdefaults__")


class Setting(NamedTuple):
    holder: Any  # a module, class or function that the worker imports by its name
    name: str
    value: Any
    digest: bytes


def settings(model: Any, dumps: Dumps) -> list[Setting]:
    """Each attribute that the model may read. One that cannot be sent, such as a lock, is left out."""
    found = []
    for holder, name, value in _attributes(model):
        if digest := _digest(value, dumps):
            found.append(Setting(holder, name, value, digest))
        elif isinstance(value, dict) or is_own_class(type(value)):
            found += _within(holder, name, value, dumps)
    return found


def files(model: Any) -> dict[str, str]:
    """The file of each module that the worker has to import."""
    return {x.__name__: x.__file__ for x in Reach()(model) if _is_imported_module(x)}


def _is_imported_module(value: Any) -> bool:
    if type(value) is not ModuleType or not is_own_module(value):
        return False
    return value.__name__ != "__main__" and sys.modules.get(value.__name__) is value


def _within(holder: Any, name: str, value: Any, dumps: Dumps) -> list[Setting]:
    """The parts that can be sent, of a table or object that cannot be sent whole."""
    parts = value if isinstance(value, dict) else getattr(value, "__dict__", {})
    sent = {key: x for key, x in parts.items() if _digest((key, x), dumps)}
    return [Setting(holder, name, sent, b"")] if sent else []


def apply(sent: list[Setting], dumps: Dumps) -> None:
    """Only what differs is replaced, so that everything else keeps its identity."""
    changed = [x for x in sent if x.digest and _digest(_own(x.holder, x.name), dumps) != x.digest]
    for holder, name, value, _ in changed:
        setattr(holder, name, value)
    for holder, name, parts, _ in (x for x in sent if not x.digest):
        own = getattr(holder, name)
        (own if isinstance(own, dict) else vars(own)).update(parts)


def _own(holder: Any, name: str) -> Any:
    return getattr(holder, name) if name in _OF_A_FUNCTION else vars(holder).get(name, NotImplemented)


def _digest(value: Any, dumps: Dumps) -> bytes:
    try:
        return hashlib.sha256(dumps(value)).digest()
    except Exception:
        return b""


def _attributes(model: Any) -> Iterator[tuple[Any, str, Any]]:
    reached = list(Reach()(model))
    names = frozenset().union(*(names_in(x.__code__) for x in reached if type(x) is FunctionType))
    for holder in reached:
        if _is_imported_module(holder):
            wanted = [name for name in vars(holder) if name in names and not name.startswith("__")]
        elif not _is_imported(holder):
            continue
        elif type(holder) is FunctionType:
            wanted = [*_OF_A_FUNCTION, *(name for name in vars(holder) if name in names)]
            wanted = [name for name in wanted if name != "__wrapped__"]
        else:
            wanted = [name for name, x in vars(holder).items() if _is_setting(name, x, names)]
        yield from ((holder, name, _own(holder, name)) for name in wanted)


def _is_setting(name: str, value: Any, names: frozenset[str]) -> bool:
    """Whether an attribute of a class is data or a plain method."""
    if type(value) is FunctionType:
        return _is_imported(value) or not name.startswith("__")  # a dataclass writes its own
    return name in names and not name.startswith("__") and not hasattr(type(value), "__get__")


def _is_imported(value: Any) -> bool:
    """Whether it is a class or function of the model's that is sent by its name, without its contents."""
    if not issubclass(type(value), type | FunctionType) or issubclass(type(value), enum.EnumType):
        return False
    found = sys.modules.get(value.__module__)
    if value.__module__ == "__main__" or not is_own_module(found):
        return False
    for name in value.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is value
