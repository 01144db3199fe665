"""What a model calls in place of those of Python's functions that would round, or refuse its numbers."""

import functools
import itertools
import math
import operator
import statistics
import warnings
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from symjunction.instrument import numbers, real_arithmetic
from symjunction.instrument.context import CannotMerge, current, refuse
from symjunction.instrument.numbers import (
    TracedNumber,
    is_bool,
    is_symbolic,
    is_whole,
    number,
    operate,
    parts,
    real_class,
)
from symjunction.instrument.unknowns import UNPRINTED, Printed, Unknown, printed

_EXACT = (int, bool, Fraction)


def arithmetic(name: str, x: Any, y: Any, in_place: bool = False) -> Any:
    """The operator of that name, exact on any two numbers: 1 / 3 is a third."""
    if _would_round(name, type(x), type(y)):  # type: ignore[arg-type]
        return operate(name, x, y)
    if name == "mod" and type(x) is str and any(map(is_symbolic, y if type(y) is tuple else (y,))):
        x % tuple(1 if is_symbolic(z) else z for z in (y if type(y) is tuple else (y,)))  # it may raise
        return Printed(UNPRINTED)
    return printed(getattr(operator, f"i{name}" if in_place else name)(x, y))


@functools.cache
def _would_round(name: str, *types: type) -> bool:
    plain = all(cls in (TracedNumber, float, *_EXACT) or cls.__module__ == "numpy" for cls in types)
    classes = [float if cls is TracedNumber else real_class(cls) for cls in types]
    if not plain or None in classes or (Fraction in types and set(types) <= set(_EXACT)):
        return False
    return name == "truediv" or (name != "matmul" and not all(map(is_whole, classes)))


def _extremum(builtin: Any) -> Callable[..., Any]:
    """min or max, giving one term in place of a branch for each argument."""

    def function(*arguments: Any, key: Any = None, **default: Any) -> Any:
        if len(arguments) == 1 and current().guards and type(arguments[0]) not in (list, tuple):
            raise CannotMerge  # it might drain a generator
        items = list(arguments[0]) if len(arguments) == 1 else arguments
        keys = items if key is None else [*map(current().callee(key), items)]
        if key is None and Unknown in map(type, items):
            return next(x for x in items if type(x) is Unknown)
        if any(map(is_symbolic, keys)) and not any(is_bool(type(x)) for x in keys):
            found = [x for x in map(parts, keys) if x and not real_arithmetic.is_nan(x.value)]
            if len(found) == len(keys) and key is None:
                return numbers.extremum(builtin.__name__, found)
            if len(found) == len(keys):
                return items[real_arithmetic.first_best(builtin.__name__, [x.value for x in found])]
        return items[builtin(range(len(keys)), key=keys.__getitem__)] if items else builtin((), **default)

    return function


def _fold(name: str, neutral: int) -> Callable[..., Any]:
    def function(items: Iterable[Any], /, start: Any = neutral) -> Any:
        return functools.reduce(functools.partial(arithmetic, name), items, start)

    return function


_sum, _product = _fold("add", 0), _fold("mul", 1)


def _mean(items: Iterable[Any]) -> Any:
    items = list(items)
    if any(x and numbers.having(numbers.is_numpys, x.types) is not False for x in map(parts, items)):
        refuse("statistics.mean of NumPy's numbers", "use np.mean")
    return arithmetic("truediv", _sum(items), len(items)) if items else statistics.mean(items)


def _unwrapped(x: Any) -> Any:
    """The one number in an array with no dimensions."""
    return x[()] if type(x).__name__ == "TracedArray" and not x.shape else x


def _float(x: Any = 0.0, /) -> Any:
    x = _unwrapped(x)
    if type(x) is Unknown:
        return x
    return number(x.value) if type(x) is TracedNumber else float(x)


def _int(x: Any = 0, /, *base: Any, **named: Any) -> Any:
    x = _unwrapped(x)
    return math.trunc(x) if type(x) is TracedNumber else int(x, *base, **named)


def _fraction(*arguments: Any) -> Any:
    if TracedNumber not in map(type, arguments):
        return Fraction(*arguments)
    return number(operate("truediv", *(*arguments, 1)[:2]).value, numbers.only(Fraction))


def _type(*arguments: Any, **named: Any) -> Any:
    ours = len(arguments) == 1 and type(arguments[0]).__name__ in ("TracedNumber", "TracedArray")
    return arguments[0].__class__ if ours else type(*arguments, **named)


def silent(*_: Any, **__: Any) -> None:
    """In place of a message, which may be on a path that no input takes."""


def _hasattr(x: Any, name: str, /) -> bool:
    return hasattr(x.__class__ if type(x).__name__ in ("TracedNumber", "TracedArray") else x, name)


def _filtering(function: Callable[..., Any]) -> Callable[..., Any]:
    def stand_in(action: str, *rest: Any, **named: Any) -> Any:
        if action == "error":
            refuse("turning warnings into errors", "use np.errstate")
        return function(action, *rest, **named)

    return stand_in


def _of_a_finite(test: Callable[[float], bool]) -> Callable[[Any], bool]:
    return lambda x: test(0.0 if type(x) is TracedNumber else x)


def _isclose(a: Any, b: Any, *, rel_tol: Any = 1e-9, abs_tol: Any = 0.0) -> bool:
    found = [x.value for x in map(parts, (a, b, rel_tol, abs_tol)) if x]
    if len(found) < 4 or rel_tol < 0 or abs_tol < 0:
        return math.isclose(a, b, rel_tol=rel_tol, abs_tol=abs_tol)
    x, y, relative, absolute = found

    def margin() -> Any:
        size = real_arithmetic.extremum("max", [real_arithmetic.absolute(x), real_arithmetic.absolute(y)])
        return real_arithmetic.extremum("max", [real_arithmetic.times(relative, size), absolute])

    return real_arithmetic.holds(real_arithmetic.is_close(x, y, margin))


def _copysign(x: Any, y: Any) -> Any:
    negative = (
        real_arithmetic.holds(real_arithmetic.sign_bit(y.value))
        if type(y) is TracedNumber
        else math.copysign(1, y) < 0
    )
    return -abs(_float(x)) if negative else abs(_float(x))


def _pow(x: Any, y: Any, *modulus: Any) -> Any:
    return pow(x, y, *modulus) if modulus else arithmetic("pow", x, y)


def _math_pow(x: Any, y: Any) -> Any:
    return _float(x) ** y if type(x) is TracedNumber and y >= 0 and y == int(y) else math.pow(x, y)


def _irrational(function: Callable[..., Any]) -> Callable[..., Any]:
    def stand_in(*arguments: Any) -> Any:
        if any(map(is_symbolic, arguments)):
            refuse(f"math.{function.__name__} of an input", real_arithmetic.RATIONAL_ONLY)
        return function(*arguments)

    return stand_in


def _calling_its_first(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda first, /, *rest, **named: function(current().callee(first), *rest, **named)


_STAND_INS: dict[Any, Callable[..., Any]] = {
    min: _extremum(min),
    max: _extremum(max),
    sum: _sum,
    float: _float,
    int: _int,
    type: _type,
    pow: _pow,
    hasattr: _hasattr,
    warnings.warn: silent,
    print: silent,
    Fraction: _fraction,
    math.fsum: lambda items: _float(_sum(items)),
    math.prod: _product,
    math.fabs: lambda x: abs(_float(x)),
    math.isclose: _isclose,
    math.copysign: _copysign,
    math.pow: _math_pow,
    statistics.mean: _mean,
    statistics.fmean: lambda items: _mean(map(_float, items)),
    **{test: _of_a_finite(test) for test in (math.isinf, math.isnan, math.isfinite)},
    **{x: _filtering(x) for x in (warnings.simplefilter, warnings.filterwarnings)},
    **{x: _irrational(x) for x in (math.sqrt, math.exp, math.log, math.tanh, math.hypot)},
    **{x: _calling_its_first(x) for x in (map, filter, functools.reduce, itertools.starmap)},
    **{getattr(operator, x): functools.partial(arithmetic, x) for x in ("add", "sub", "mul", "truediv")},
}
BY_ID = {id(function): stand_in for function, stand_in in _STAND_INS.items()}
LOGGING = ("debug", "info", "warning", "error", "exception", "critical", "log")
HARMLESS = frozenset(map(id, (min, max, abs)))  # may be called ahead of a test
