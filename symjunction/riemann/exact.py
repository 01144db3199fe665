"""Exact numbers and their text. On a Greenshields diagram a density may be irrational: a + b·√r."""

import math
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from functools import total_ordering
from typing import Any

from symjunction.terms.numbers import digits, spelt

_SMALL_FACTORS = range(2, 200)
_LONGEST = 15


@total_ordering
@dataclass(frozen=True, eq=False, repr=False)
class Surd:
    """An irrational number. It mixes with Fractions, and with surds of the same radicand."""

    rational: Fraction
    coefficient: Fraction
    radicand: int

    def _parts(self, other: "Exact | int") -> tuple[Fraction, Fraction]:
        if not isinstance(other, Surd):
            return Fraction(other), Fraction(0)
        if other.radicand != self.radicand:
            raise TypeError("these square roots differ; convert with float() or sympy.sympify()")
        return other.rational, other.coefficient

    def _with(self, rational: Fraction, coefficient: Fraction) -> "Exact":
        return Surd(rational, coefficient, self.radicand) if coefficient else rational

    def __add__(self, other: "Exact | int") -> "Exact":
        a, b = self._parts(other)
        return self._with(self.rational + a, self.coefficient + b)

    def __mul__(self, other: "Exact | int") -> "Exact":
        a, b = self._parts(other)
        return self._with(
            self.rational * a + self.coefficient * b * self.radicand, self.rational * b + self.coefficient * a
        )

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Surd":
        return Surd(-self.rational, -self.coefficient, self.radicand)

    def __sub__(self, other: "Exact | int") -> "Exact":
        return self + -other

    def __rsub__(self, other: Fraction | int) -> "Exact":
        return -self + other

    def __truediv__(self, other: Fraction | int) -> "Exact":
        return self * (1 / Fraction(other))

    def _signed_square(self) -> Fraction:
        """x·|x| for the irrational part x. Like x, it is increasing, and it is rational."""
        return self.coefficient * abs(self.coefficient) * self.radicand

    def __lt__(self, other: "Exact | float") -> bool:
        gap = self - (other if isinstance(other, Surd) else Fraction(other))
        return gap._signed_square() < -gap.rational * abs(gap.rational) if isinstance(gap, Surd) else gap < 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Surd):
            return NotImplemented
        return (self.rational, self._signed_square()) == (other.rational, other._signed_square())

    def __hash__(self) -> int:
        return hash((self.rational, self._signed_square()))

    def __float__(self) -> float:
        square = self._signed_square()
        root = math.copysign(math.sqrt(abs(square)), square)
        if self.rational * square >= 0:
            return self.rational + root
        # The conjugate avoids subtracting two nearly equal floats.
        return float((self.rational**2 - abs(square)) / (self.rational - Fraction(root)))

    def __repr__(self) -> str:
        top, bottom = abs(self.coefficient).as_integer_ratio()
        root = (f"{digits(top)}*" if top != 1 else "") + f"sqrt({digits(self.radicand)})"
        root += f"/{digits(bottom)}" if bottom != 1 else ""
        if not self.rational:
            return ("-" if self.coefficient < 0 else "") + root
        return f"{spelt(self.rational)} {'-' if self.coefficient < 0 else '+'} {root}"

    def _sympy_(self) -> Any:
        import sympy

        return self.rational + self.coefficient * sympy.sqrt(self.radicand)


Exact = Fraction | Surd


def decimal(value: Exact | float, figures: int = 6) -> str:
    top, bottom = (float(value) if isinstance(value, Surd) else value).as_integer_ratio()
    rounded = Context(prec=figures).divide(top, bottom).normalize()
    return f"{rounded:f}" if -5 <= rounded.adjusted() < figures + 3 else f"{rounded:e}"


def square_root(value: Fraction) -> Exact:
    """The root of a non-negative number, with its small square factors taken out."""
    (top, top_rest), (bottom, bottom_rest) = map(_split_square, value.as_integer_ratio())
    outside, inside = Fraction(top, bottom * bottom_rest), top_rest * bottom_rest
    return outside if inside == 1 else Surd(Fraction(0), outside, inside)


def _split_square(number: int) -> tuple[int, int]:
    """Integers with whole² · rest = number, where rest is 1 or no square."""
    whole = 1
    if number:
        for factor in _SMALL_FACTORS:
            while number % factor**2 == 0:
                whole, number = whole * factor, number // factor**2
    root = math.isqrt(number)
    return (whole * root, 1) if root**2 == number else (whole, number)


def terse(value: Exact | float, longest: int = 6) -> str:
    """The exact value if it is short enough for a table; otherwise a decimal, after ≈ if that is rounded."""
    full = spelt(value)
    if full == "inf" or (full.lstrip("-").isdigit() and len(full) <= _LONGEST):
        return full
    rounded = decimal(value)
    if value == Fraction(rounded) and (len(full) > longest or not -10 < value < 10):  # 280.5, not 561/2
        return rounded
    return full if len(full) <= longest else f"≈ {rounded}"


def brief(value: Exact | float) -> str:
    """The value as a sentence gives it: as `terse` does, with a decimal beside a fraction or a root."""
    text = terse(value, _LONGEST if isinstance(value, Surd) else 9)
    if "/" not in text and "sqrt" not in text:
        return text
    rounded = decimal(value)
    return f"{text} {'=' if value == Fraction(rounded) else '≈'} {rounded}"
