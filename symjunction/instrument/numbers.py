"""The numbers that a model is given. They pass for floats, and do not round."""

import math
import operator
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from numbers import Real
from typing import Any, NamedTuple

from symjunction.instrument import real_arithmetic
from symjunction.instrument.context import current, refuse
from symjunction.instrument.real_arithmetic import Condition, Value, holds
from symjunction.terms.core import Term

UNPRINTED = "<symbolic>"

_MAX_INDEX = 16


class Parts(NamedTuple):
    """A number's value and type. After a merged choice, the type too may depend on the inputs."""

    value: Value
    numpy: Condition = False  # whether it is NumPy's, rather than Python's
    whole: Condition = False  # whether it is an integer, rather than a float


def parts(number: Any) -> Parts | None:
    """None for anything but a real number."""
    if type(number) is TracedNumber:
        return Parts(number.value, number.numpy, number.whole)
    kind = kind_of(type(number))  # type: ignore[arg-type]
    return kind and Parts(real_arithmetic.read(int(number) if kind[1] else number), *kind)


@cache
def kind_of(cls: type) -> tuple[bool, bool] | None:
    """For a type of ordinary numbers, whether it is NumPy's and whether it is whole."""
    numpy = sys.modules.get("numpy")
    if numpy and issubclass(cls, numpy.integer | numpy.bool_ | numpy.floating):
        return True, not issubclass(cls, numpy.floating)
    return (False, issubclass(cls, int)) if issubclass(cls, Real) else None


def number(value: Value, numpy: Condition = False, whole: Condition = False) -> Any:
    """The number of these parts. A known integer, an infinity and nan are the real thing."""
    if type(value) is float:
        return sys.modules["numpy"].float64(value) if holds(numpy) else value
    if whole is True and type(value) is not Term:
        return sys.modules["numpy"].int64(int(value)) if holds(numpy) else int(value)
    return TracedNumber(value, numpy, whole)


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
        return NotImplemented
    numpy = real_arithmetic.some((x.numpy, y.numpy))
    whole = name != "truediv" and real_arithmetic.every((x.whole, y.whole))
    if name == "pow" and whole is not False:
        whole = real_arithmetic.every((whole, real_arithmetic.compare("ge", y.value, 0)))
    result = real_arithmetic.calculate(name, x.value, y.value, False if current().compiled else numpy, whole)
    if real_arithmetic.is_nan(result) and holds(numpy):
        real_arithmetic.signal_invalid(result, (x.value, y.value))
    return number(result, numpy, whole)


def extremum(name: str, found: Sequence[Parts]) -> Any:
    """Python's min or max of numbers that are not nan: the first best, with its own type."""
    everything = [x.value for x in found]
    best = real_arithmetic.extremum(name, everything)
    if not real_arithmetic.is_finite(best):
        return number(*found[everything.index(best)])
    found = [x for x in found if real_arithmetic.is_finite(x.value)]
    finite = [x.value for x in found]

    def of_the_best(flags: list[Condition]) -> Condition:
        if len(set(flags)) == 1:
            return flags[0]
        cases = (
            (real_arithmetic.is_first_best(name, finite, i), x) for i, x in enumerate(flags) if x is not False
        )
        return real_arithmetic.some(map(real_arithmetic.every, cases))

    return number(best, of_the_best([x.numpy for x in found]), of_the_best([x.whole for x in found]))


def _arithmetic(name: str) -> tuple[Any, Any]:
    return (lambda self, other: operate(name, self, other)), (lambda self, other: operate(name, other, self))


def _comparison(name: str) -> Any:
    def method(self: "TracedNumber", other: Any) -> Any:
        if (y := parts(other)) is None:
            return NotImplemented
        answer = holds(real_arithmetic.compare(name, self.value, y.value))
        return sys.modules["numpy"].bool_(answer) if True in (self.numpy, y.numpy) else answer

    return method


def _rounding(function: Callable[[Value], Value]) -> Any:
    return lambda self: number(function(self.value), False, True)


class TracedNumber:
    """A finite number. Comparing one that depends on the inputs asks the run which way to go."""

    __slots__ = ("numpy", "value", "whole")

    def __init__(self, value: Value, numpy: Condition, whole: Condition) -> None:
        self.value, self.numpy, self.whole = value, numpy, whole

    @property
    def term(self) -> Term:
        return real_arithmetic.term(self.value)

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
            return number(real_arithmetic.rounded(self.value), False, True)
        return number(real_arithmetic.rounded(self.value, operator.index(digits)), self.numpy, self.whole)

    def __neg__(self) -> Any:
        return number(real_arithmetic.times(self.value, -1), self.numpy, self.whole)

    def __pos__(self) -> "TracedNumber":
        return self

    def __abs__(self) -> Any:
        return number(real_arithmetic.absolute(self.value), self.numpy, self.whole)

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
        if not holds(self.whole):
            raise TypeError("'float' object cannot be interpreted as an integer")
        if type(self.value) is not Term:
            return int(self.value)
        for k in range(_MAX_INDEX + 1):
            if holds(real_arithmetic.compare("eq", self.value, k)):
                return k
        refuse(f"a count or index that may lie outside 0 to {_MAX_INDEX}", "compute with it instead")

    def __hash__(self) -> int:
        if holds(self.whole):
            return hash(operator.index(self))
        if type(self.value) is Term:
            refuse("an input in a set or as a key", "use its index, or a list")
        return hash(float(self.value))

    def __format__(self, spec: str) -> str:
        return UNPRINTED if type(self.value) is Term else format(self.__class__(self.value), spec)

    def __repr__(self) -> str:
        return format(self)

    # Passing for the real thing

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        # Told that this is a float, a Fraction would round itself before the two meet.
        if sys._getframe(1).f_globals.get("__name__") == "fractions":  # noqa: SLF001
            return TracedNumber
        if holds(self.numpy):
            numpy = sys.modules["numpy"]
            return numpy.int64 if holds(self.whole) else numpy.float64  # type: ignore[no-any-return]
        return int if holds(self.whole) else float

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        getattr(self.__class__(0), name)  # raises as the real thing would
        if name in ("real", "imag"):
            return self if name == "real" else self * 0
        if name == "is_integer":
            return lambda: holds(real_arithmetic.compare("eq", self.value, real_arithmetic.floor(self.value)))
        if holds(self.numpy):
            return current().numpy.scalar_attribute(self, name)
        if type(self.value) is Term:
            refuse(f"the attribute {name!r} of a number", real_arithmetic.RATIONAL_ONLY)
        return getattr(self.__class__(self.value), name)

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        return current().numpy.call_ufunc(ufunc, method, *operands, **options)

    def __deepcopy__(self, memo: Any) -> "TracedNumber":
        return self

    def __reduce_ex__(self, protocol: Any) -> Any:
        return number, (self.value, self.numpy, self.whole)
