"""Exact numbers for a model to compute with: a float that meets one is read as a decimal."""

import math
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from numbers import Integral, Real
from typing import Any


def rational(value: Any) -> Fraction | None:
    """The value of a finite number, a float being the decimal that it prints as. Otherwise None."""
    if isinstance(value, Fraction):
        return Fraction(value)
    if isinstance(value, Integral):
        return Fraction(int(value))
    if isinstance(value, Real) and math.isfinite(value):
        return Fraction(repr(float(value)))
    return None


def _operator(function: Callable[[Any, Any], Any], reflected: bool = False) -> Any:
    def method(self: Fraction, other: Any) -> Any:
        x, y = Fraction(self), rational(other)
        if y is None and not isinstance(other, Real):
            return NotImplemented
        right = other if y is None else y
        result = function(right, x) if reflected else function(x, right)
        return Exact(result) if isinstance(result, Fraction) else result

    return method


class Exact(Fraction):
    """A Fraction that stays exact beside a float."""

    __slots__ = ()
    __add__, __radd__ = _operator(operator.add), _operator(operator.add, True)
    __sub__, __rsub__ = _operator(operator.sub), _operator(operator.sub, True)
    __mul__, __rmul__ = _operator(operator.mul), _operator(operator.mul, True)
    __truediv__, __rtruediv__ = _operator(operator.truediv), _operator(operator.truediv, True)
    __lt__, __le__, __eq__ = _operator(operator.lt), _operator(operator.le), _operator(operator.eq)
    __gt__, __ge__, __pow__ = _operator(operator.gt), _operator(operator.ge), _operator(operator.pow)
    __hash__ = Fraction.__hash__

    def __neg__(self) -> "Exact":
        return Exact(-Fraction(self))

    def __pos__(self) -> "Exact":
        return self

    def __abs__(self) -> "Exact":
        return Exact(abs(Fraction(self)))

    def __format__(self, spec: str) -> str:
        return format(float(self), spec) if spec else str(self)


def operand(value: Any) -> Any:
    """A finite float as an exact decimal, and anything else as it is."""
    return Exact(rational(value) or 0) if isinstance(value, float) and math.isfinite(value) else value


def divisor(value: Any) -> Any:
    """As `operand`, but an integer is made exact too, so that 1 / 3 is a third."""
    return Exact(value) if type(value) is int else operand(value)


def exact_sum(values: Iterable[Any], /, start: Any = 0) -> Any:
    return sum(map(operand, values), operand(start))
