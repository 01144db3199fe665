"""The numbers that a model is given. They pass for floats, and do not round."""

import math
import operator
import sys
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from numbers import Integral, Real
from typing import Any, NamedTuple

from symjunction.instrument import real_arithmetic
from symjunction.instrument.context import current, refuse
from symjunction.instrument.real_arithmetic import Condition, Value, holds
from symjunction.instrument.unknowns import UNPRINTED, Printed
from symjunction.terms.core import Term

_MAX_INDEX = 16


# A number's class, as a float run would have it. After a merged choice it may depend on the inputs, so each
# class that it may have comes with its condition, the narrowest first.
Types = tuple[tuple[type, Condition], ...]


def only(cls: type) -> Types:
    return ((cls, True),)


class Parts(NamedTuple):
    value: Value
    types: Types


def parts(number: Any) -> Parts | None:
    """A number's value and type. None for anything but a real number."""
    if type(number) is TracedNumber:
        return Parts(number.value, number.types)
    cls = real_class(type(number))  # type: ignore[arg-type]
    if cls is None:
        return None
    return Parts(real_arithmetic.read(int(number) if is_whole(cls) else number), only(cls))


@cache
def real_class(cls: Any) -> type | None:
    """The class of Python's or NumPy's whose arithmetic a class of real numbers has."""
    if is_numpys(cls):
        return cls if issubclass(cls, Real | sys.modules["numpy"].bool_) else None
    return next(
        (x for x in (bool, int, Fraction) if issubclass(cls, x)), float if issubclass(cls, Real) else None
    )


def is_numpys(cls: type) -> bool:
    return cls.__module__ == "numpy"


@cache
def is_whole(cls: type) -> bool:
    return issubclass(cls, Integral) or is_bool(cls)


def is_bool(cls: type) -> bool:
    return cls.__name__ in ("bool", "bool_")


@cache
def having(test: Callable[[type], bool], types: Types) -> Condition:
    """The condition for the class to pass the test."""
    passing = [condition for cls, condition in types if test(cls)]
    return len(passing) == len(types) or real_arithmetic.some(passing)


def settled_class(types: Types) -> type:
    """The class on this path. Where that is open, the path forks."""
    return next((cls for cls, condition in types[:-1] if holds(condition)), types[-1][0])


def by_cases(cases: Iterable[tuple[Condition, Types]]) -> Types:
    """The type of a number that has each of these under its condition. Exactly one of them holds."""
    found: dict[type, list[Condition]] = {}
    for case, types in cases:
        for cls, condition in types:
            found.setdefault(cls, []).append(real_arithmetic.every((case, condition)))
    *narrow, widest = sorted(found, key=lambda cls: (not is_whole(cls), is_numpys(cls), cls.__name__))
    conditions = [real_arithmetic.some(found[cls]) for cls in narrow]
    rest = real_arithmetic.negated(real_arithmetic.some(conditions))
    return (*zip(narrow, conditions, strict=True), (widest, rest))


@cache
def _result_types(name: str, left: Types, right: Types) -> Types:
    """The type of an operator's result, as Python and NumPy themselves have it."""
    pairs = product(left, right)
    return by_cases(
        (real_arithmetic.every((p, q)), only(type(getattr(operator, name)(x(1), y(1)))))
        for (x, p), (y, q) in pairs
    )


def number(value: Value, types: Types = only(float)) -> Any:  # noqa: B008
    """The number of these parts. A known integer, an infinity and nan are the real thing."""
    if type(value) is float:
        return settled_class(types)(value)
    for cls, _ in types:
        if is_whole(cls):
            fitted = as_integer(value, cls)
            if len(types) == 1 and type(value) is not Term:
                return cls(fitted)
    return TracedNumber(value, types)


def as_integer(value: Value, cls: type) -> Value:
    """A whole value in a class of integers. A constant wraps around; a wide class is taken not to."""
    limits = sys.modules["numpy"].iinfo(cls) if is_numpys(cls) else None
    if type(value) is not Term:
        return (int(value) - limits.min) % 2**limits.bits + limits.min if limits else int(value)
    if limits and limits.min > -(2**31):
        refuse(f"an input as {cls.__name__}", "use int or float")
    return real_arithmetic.signed_like(value, 1)


def is_symbolic(x: Any) -> bool:
    return type(x) is TracedNumber and type(x.value) is Term


def rational(x: Any) -> Fraction | None:
    """The value of a finite number that is not symbolic. Otherwise None."""
    found = parts(x)
    return Fraction(found.value) if found and type(found.value) not in (float, Term) else None


def operate(name: str, left: Any, right: Any) -> Any:
    """The binary operator of that name."""
    x, y = parts(left), parts(right)
    if x is None or y is None:
        return _beside_a_list(name, left, right)
    types = _result_types(name, x.types, y.types)
    whole, numpy = having(is_whole, types), having(is_numpys, types)
    if name == "pow" and holds(real_arithmetic.every((whole, real_arithmetic.compare("lt", y.value, 0)))):
        types = only(type(settled_class(x.types)(1) ** settled_class(y.types)(-1)))  # NumPy raises
    result = real_arithmetic.calculate(name, x.value, y.value, False if current().compiled else numpy, whole)
    if real_arithmetic.is_nan(result) and holds(numpy):
        real_arithmetic.signal_invalid(result, (x.value, y.value))
    return number(result, types)


def _beside_a_list(name: str, left: Any, right: Any) -> Any:
    """One of NumPy's numbers takes a list for an array. Nothing else is ours to compute."""
    ours, other = (left, right) if type(left) is TracedNumber else (right, left)
    if issubclass(type(other), list | tuple | range | deque) and holds(having(is_numpys, ours.types)):
        return current().numpy.operate(name, left, right)
    return NotImplemented


def extremum(name: str, found: Sequence[Parts]) -> Any:
    """Python's min or max of numbers that are not nan: the first best, with its own type."""
    everything = [x.value for x in found]
    best = real_arithmetic.extremum(name, everything)
    if not real_arithmetic.is_finite(best):
        return number(*found[everything.index(best)])
    found = [x for x in found if real_arithmetic.is_finite(x.value)]
    if len({x.types for x in found}) == 1:
        return number(best, found[0].types)
    finite = [x.value for x in found]
    return number(
        best, by_cases((real_arithmetic.is_first_best(name, finite, i), x.types) for i, x in enumerate(found))
    )


def _arithmetic(name: str) -> tuple[Any, Any]:
    return (lambda self, other: operate(name, self, other)), (lambda self, other: operate(name, other, self))


def _comparison(name: str) -> Any:
    def method(self: "TracedNumber", other: Any) -> Any:
        if (y := parts(other)) is None:
            return _beside_a_list(name, self, other)
        answer = holds(real_arithmetic.compare(name, self.value, y.value))
        numpy = real_arithmetic.some(having(is_numpys, x.types) for x in (self, y))
        return sys.modules["numpy"].bool_(answer) if holds(numpy) else answer

    return method


def _rounding(function: Callable[[Value], Value]) -> Any:
    return lambda self: number(function(self.value), only(int))


class TracedNumber:
    """A finite number. Comparing one that depends on the inputs asks the run which way to go."""

    __slots__ = ("types", "value")

    def __init__(self, value: Value, types: Types) -> None:
        self.value, self.types = value, types

    __add__, __radd__ = _arithmetic("add")
    __sub__, __rsub__ = _arithmetic("sub")
    __mul__, __rmul__ = _arithmetic("mul")
    __truediv__, __rtruediv__ = _arithmetic("truediv")
    __floordiv__, __rfloordiv__ = _arithmetic("floordiv")
    __mod__, __rmod__ = _arithmetic("mod")
    __pow__, __rpow__ = _arithmetic("pow")
    __lt__, __le__, __eq__ = _comparison("lt"), _comparison("le"), _comparison("eq")
    __gt__, __ge__, __ne__ = _comparison("gt"), _comparison("ge"), _comparison("ne")
    __floor__, __ceil__, __trunc__ = (
        _rounding(real_arithmetic.floor),
        _rounding(real_arithmetic.ceil),
        _rounding(real_arithmetic.trunc),
    )

    def __divmod__(self, other: Any) -> Any:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> Any:
        return other // self, other % self

    def __round__(self, digits: Any = None) -> Any:
        if digits is None:
            return number(real_arithmetic.rounded(self.value), only(int))
        return number(real_arithmetic.rounded(self.value, operator.index(digits)), self.types)

    def __neg__(self) -> Any:
        return number(real_arithmetic.times(self.value, -1), self.types)

    def __pos__(self) -> "TracedNumber":
        return self

    def __abs__(self) -> Any:
        return number(real_arithmetic.absolute(self.value), self.types)

    def __bool__(self) -> bool:
        return holds(real_arithmetic.compare("ne", self.value, 0))

    # What Python wants as an ordinary number

    def __float__(self) -> float:
        if type(self.value) is Term:
            refuse(
                "passing an input to compiled code or a shared array",
                "write that step in Python or NumPy, and make work arrays inside the function",
            )
        return float(self.value)

    def __int__(self) -> int:
        return operator.index(math.trunc(self))

    def __index__(self) -> int:
        if not holds(having(is_whole, self.types)):
            raise TypeError("'float' object cannot be interpreted as an integer")
        if type(self.value) is not Term:
            return int(self.value)
        for k in range(_MAX_INDEX + 1):
            if holds(real_arithmetic.compare("eq", self.value, k)):
                return k
        refuse(f"a count or index that may lie outside 0 to {_MAX_INDEX}", "compute with it instead")

    def __hash__(self) -> int:
        if holds(having(is_whole, self.types)):
            return hash(operator.index(self))
        if type(self.value) is Term:
            refuse("an input in a set or as a key", "use its index, or a list")
        return hash(float(self.value))

    def __format__(self, spec: str) -> str:
        if type(self.value) is not Term:
            return format(self.__class__(self.value), spec)
        if spec[-1:].isalpha() and spec[-1] not in "efg":
            format(self.__class__(1), spec)  # raises as the real thing would
        elif spec:
            format(1.0, spec)
        return Printed(UNPRINTED)

    def __repr__(self) -> str:
        return format(self)

    # Passing for the real thing

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        # Told that this is a float, a Fraction would round itself before the two meet.
        if sys._getframe(1).f_globals.get("__name__") == "fractions":  # noqa: SLF001
            return TracedNumber
        return settled_class(self.types)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        getattr(self.__class__(0), name)  # raises as the real thing would
        if name in ("real", "imag"):
            return self if name == "real" else self * 0
        if name == "is_integer":
            return lambda: holds(real_arithmetic.compare("eq", self.value, real_arithmetic.floor(self.value)))
        if holds(having(is_numpys, self.types)):
            return current().numpy.scalar_attribute(self, name)
        if type(self.value) is Term:
            refuse(f"the attribute {name!r} of a number", real_arithmetic.RATIONAL_ONLY)
        return getattr(self.__class__(self.value), name)

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        return current().numpy.call_ufunc(ufunc, method, *operands, **options)

    def __deepcopy__(self, memo: Any) -> "TracedNumber":
        return self

    def __reduce_ex__(self, protocol: Any) -> Any:
        return number, (self.value, self.types)
