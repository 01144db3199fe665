"""Clocks, random sources and the state of libraries.

What a clock or a source gives is unknown, unless the call itself has seeded the source.
"""

import pickle
import random
import sys
from collections import deque
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from functools import partial
from types import ModuleType
from typing import Any, NamedTuple

from symjunction.instrument.context import current
from symjunction.instrument.memory import Memory
from symjunction.instrument.reachable_code import attributes, is_own_module
from symjunction.instrument.source_locations import here
from symjunction.instrument.unknowns import Unknown

_CLOCKS = ("time", "perf_counter", "monotonic", "process_time", "thread_time", "clock_gettime")
_READINGS = {
    "time": {*_CLOCKS, *(f"{name}_ns" for name in _CLOCKS), "localtime", "gmtime", "strftime", "ctime"},
    "datetime": {"now", "utcnow", "today"},
    "posix": {"urandom", "getpid", "times"},
    "nt": {"urandom", "getpid", "times"},
    "uuid": {"uuid1", "uuid4"},
    "secrets": {"randbelow", "token_bytes", "token_hex"},
}
PACKAGES = frozenset({*_READINGS, "random", "numpy", "scipy"})
_GENERATORS = ("Random", "RandomState", "default_rng", "Generator", "PCG64", "MT19937", "SeedSequence")


def stand_in_for(function: Any) -> Callable[..., Any] | None:
    """What to call in place of the function, if it has to do with a clock or a random source."""
    holder, name = getattr(function, "__self__", None), getattr(function, "__name__", "")
    module = str(holder.__module__ if type(holder) is type else getattr(function, "__module__", ""))
    if name in _READINGS.get(module, ()) or name == "rvs":
        return lambda *_, **__: Unknown(f"{module}.{name}()", here())
    if _is_generator(holder):
        return partial(_draw, holder, function)
    if module == "random" or module.startswith("numpy.random"):
        return partial(_seed, function) if name in _GENERATORS else partial(_draw, None, function)
    return None


def _seed(function: Any, /, *arguments: Any, **named: Any) -> Any:
    """Make or seed a generator. NumPy's shared one counts as None."""
    result = function(*arguments, **named)
    source = getattr(function, "__self__", None) if result is None else result
    seed = next(iter((*arguments, *named.values())), None)
    if type(seed) in (int, str) or (seed is not None and id(seed) in current().seeded):
        current().seeded[id(source)] = source
    else:
        current().seeded.pop(id(source), None)
    return result


def _draw(source: Any, function: Any, /, *arguments: Any, **named: Any) -> Any:
    if function.__name__ == "seed":
        return _seed(function, *arguments, **named)
    if id(source) in current().seeded or (_is_numpys_shared(source) and id(None) in current().seeded):
        return function(*arguments, **named)
    drawn = Unknown(f"the random source {function.__name__}()", here())
    return drawn.refuse() if function.__name__ == "shuffle" else drawn


class Hidden(NamedTuple):
    name: str  # if it is in a module
    value: Any
    is_random: bool
    contents: Any


def hidden_state(memory: Memory) -> dict[Hashable, Hidden]:
    """The state that libraries keep for a model, which can only be seen to change."""
    found: dict[Hashable, tuple[str, Any]] = {}
    for x in memory.objects:
        if type(x) is ModuleType and not is_own_module(x) and x is not sys:
            found |= {(id(x), name): (name, y) for name, y in vars(x).items() if name in memory.names}
        elif attributes(x) is None:
            found[id(x)] = ("", x)
    found["random"] = ("random", random.random.__self__)  # type: ignore[attr-defined]
    if numpys := sys.modules.get("numpy.random"):
        found["numpy"] = ("np.random", numpys.rand.__self__)
    wanted = {key: pair for key, pair in found.items() if not callable(pair[1]) and not _is_followed(pair[1])}
    return {key: Hidden(name, x, _is_generator(x), _pickled(x)) for key, (name, x) in wanted.items()}


def _is_followed(value: Any) -> bool:
    cls = type(value)
    ours = cls.__module__.startswith("symjunction") or cls.__name__ == "ndarray"
    return ours or issubclass(cls, dict | list | tuple | set | deque | ModuleType)


def _pickled(value: Any, whole: bool = True) -> Any:
    try:
        return pickle.dumps(value.get(None) if type(value) is ContextVar else value)
    except Exception:  # it holds a lock, say
        return whole and [_pickled(x, False) for x in getattr(value, "__dict__", {}).values()]


def _is_generator(value: Any) -> bool:
    return issubclass(type(value), random.Random) or type(value).__module__.startswith("numpy.random")


def _is_numpys_shared(source: Any) -> bool:
    return type(source).__name__ == "RandomState" and source is current().numpy.np.random.rand.__self__
