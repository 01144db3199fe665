"""Clocks and random sources. What they give is unknown, unless the call itself has seeded the source."""

import random
from collections.abc import Callable
from functools import partial
from typing import Any

from symjunction.instrument.context import current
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
    if issubclass(type(holder), random.Random) or type(holder).__module__.startswith("numpy.random"):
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


def _is_numpys_shared(source: Any) -> bool:
    return type(source).__name__ == "RandomState" and source is current().numpy.np.random.rand.__self__
