"""The table of NumPy's functions that are followed, which the other modules here fill.

A handler gives only the entries of a result. Its shape, type and memory order, whether it is a view, and any
error in the arguments come from a rehearsal of the real function.
"""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import takewhile
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from symjunction.instrument.arrays.array import NotFollowed

# The parameters that may depend on the inputs, by NumPy's names. A handler gets them as traced arrays.
DATA = frozenset({
    "a", "b", "v", "x", "y", "x1", "x2", "a1", "a2", "arr", "ary", "array", "object", "prototype", "dst",
    "src", "val", "value", "values", "fill_value", "weights", "initial", "a_min", "a_max", "min", "max",
    "prepend", "append", "xp", "fp", "left", "right", "constant_values", "default", "rtol", "atol", "nan",
    "posinf", "neginf", "operands",
})  # fmt: skip
LISTS = frozenset({"arrays", "tup", "choicelist", "keys", "condlist"})  # each is several arrays
TESTS = frozenset({"where", "condition", "condlist"})  # arrays of bools
DECIDED = frozenset({"mask"})  # only whether each entry is zero matters, and the path forks to tell
VARYING = DATA | LISTS | TESTS | {"out"}


class Handler(NamedTuple):
    entries: Callable[..., Any]
    parameters: tuple[str, ...]  # the only ones followed. Those after a "/" must be given by name
    casts: bool  # whether the data are first cast to the result's type

    @cache  # noqa: B019 (handlers are made once)
    def names(self, count: int, *keywords: str) -> list[str]:
        """The parameter for each of so many arguments, then the keywords."""
        found = [x for x in takewhile("/".__ne__, self.parameters) if not x.startswith("*")][:count]
        if self.parameters[-1].startswith("*"):
            found += [self.parameters[-1][1:]] * (count - len(found))
        if len(found) < count or not set(keywords) <= set(self.parameters):
            raise NotFollowed
        return [*found, *keywords]


HANDLERS: dict[Any, Handler] = {}


def follow(names: str, entries: Callable[..., Any], parameters: str = "", casts: bool = True) -> None:
    """Register a handler for those of the functions that exist. By default its signature is theirs."""
    own = (str(x).partition("=")[0].partition(":")[0] for x in inspect.signature(entries).parameters.values())
    handler = Handler(entries, tuple(parameters.split() or own), casts)
    for name in names.split():
        with suppress(AttributeError):
            HANDLERS[attrgetter(name)(np)] = handler
