"""Values that a trace cannot know. A model may pass them about, as when it logs, but not act on them."""

import operator
import sys
from typing import Any, NoReturn

from symjunction.instrument.context import NotAFunction, current, refuse
from symjunction.instrument.source_locations import is_library

UNPRINTED = "<symbolic>"

_HARMLESS = ("add", "radd", "sub", "rsub", "mul", "rmul", "neg", "pos", "abs", "round", "next")
_DIVISIONS = ("truediv", "floordiv", "mod")
_COMPARISONS = ("lt", "le", "eq", "ne", "gt", "ge")


class Unknown:
    """What an earlier call left behind, or what a clock or a random source gave."""

    __slots__ = ("place", "source")

    def __init__(self, source: str, place: str) -> None:
        self.source, self.place = source, place

    @property
    def reason(self) -> str:
        return f"it is not a function of its inputs: it uses {self.source}{self.place}"

    @property
    def doubt(self) -> str:
        return f"it may not be a function of its inputs: it keeps {self.source}{self.place}"

    def refuse(self, *_: Any, **__: Any) -> NoReturn:
        current().interrupt(self.reason, where="", kind=NotAFunction)

    def absorb(self, *_: Any) -> "Unknown":
        return self

    def divided(self, divisor: Any) -> "Unknown":
        operator.truediv(1.0, divisor)  # it may raise
        return self

    append = extend = absorb  # it may stand for a list that grows with every call

    def __format__(self, spec: str) -> str:
        return Printed(UNPRINTED)

    def __repr__(self) -> str:
        return format(self)

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        return current().numpy.call_ufunc(ufunc, method, *operands, **options)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        self.refuse()


class Printed(str):
    """The text of a number that depends on the inputs."""

    __slots__ = ()

    def __str__(self) -> str:
        return self


def printed(text: Any) -> Any:
    """The text, marked if an input has gone into it."""
    return Printed(text) if type(text) is str and UNPRINTED in text else text


def _unread(name: str) -> Any:
    def method(*arguments: Any) -> Any:
        if not is_library(sys._getframe(1).f_code.co_filename):  # noqa: SLF001 (a logger may read it)
            refuse("reading the printed form of an input", "compute with the number instead")
        return getattr(str, name)(*arguments)

    return method


for name in _HARMLESS:
    setattr(Unknown, f"__{name}__", Unknown.absorb)
for name in _DIVISIONS:
    setattr(Unknown, f"__{name}__", Unknown.divided)
    setattr(Unknown, f"__r{name}__", Unknown.refuse)
for name in (*_COMPARISONS, "hash", "len", "iter", "contains", "getitem", "float", "int"):
    setattr(Unknown, f"__{name}__", Unknown.refuse)
    if hasattr(str, f"__{name}__"):
        setattr(Printed, f"__{name}__", _unread(f"__{name}__"))
for name in (
    "bool",
    "index",
    "setitem",
    "array",
    "and",
    "rand",
    "or",
    "ror",
    "floor",
    "ceil",
    "trunc",
    "pow",
    "rpow",
):
    setattr(Unknown, f"__{name}__", Unknown.refuse)
for name in ("startswith", "endswith", "split", "partition", "count", "find", "index"):
    setattr(Printed, name, _unread(name))
