"""Ratios of polynomials, kept in factors so that whatever cancels does.

An operation is right at every point where its operands have values, and a divisor is not zero.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache, reduce
from math import prod
from typing import NamedTuple

from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import (
    UNIT,
    Polynomial,
    TooLarge,
    as_term,
    by_key,
    merged,
    monomial,
    plus,
    powers,
    scaled,
    times,
)
from symjunction.terms.core import Number, Term, add, mul, num, rebuild

MAX_MONOMIALS = 200


class Ratio(NamedTuple):
    """A number times whole powers of polynomials."""

    scale: Number
    factors: tuple[tuple[Term, int], ...] = ()


def _ratio(scale: Number, factors: Mapping[Term, int]) -> Ratio:
    if not scale:
        return Ratio(0)
    plain = scale.numerator if scale.denominator == 1 else scale
    return Ratio(plain, tuple((x, factors[x]) for x in by_key(factors) if factors[x]))


@cache
def whole(term: Term) -> Ratio:
    """A symbol, or a max of symbols and numbers, which then stays in one piece."""
    return _factored(normal(term))


@cache
def product(*ratios: Ratio) -> Ratio:
    factors: dict[Term, int] = defaultdict(int)
    for ratio in ratios:
        for factor, power in ratio.factors:
            factors[factor] += power
    return _ratio(prod(x.scale for x in ratios), factors)


@cache
def quotient(top: Ratio, bottom: Ratio) -> Ratio:
    if not bottom.scale:  # it has no value anywhere, so any will do
        return bottom
    return product(top, _ratio(1 / Fraction(bottom.scale), {x: -power for x, power in bottom.factors}))


@cache
def difference(x: Ratio, y: Ratio) -> Ratio:
    return total(x, y._replace(scale=-y.scale))


@cache
def total(*ratios: Ratio) -> Ratio:
    parts = [(x.scale, dict(x.factors)) for x in ratios if x.scale]
    common = {x: min(own.get(x, 0) for _, own in parts) for _, factors in parts for x in factors}
    rest = plus(
        *(
            scaled(expanded(x for x in common for _ in range(own.get(x, 0) - common[x])), scale)
            for scale, own in parts
        )
    )
    if not rest:
        return Ratio(0)
    for factor in by_key(common):
        while common[factor] < 0 and (smaller := _divided(rest, polynomial(factor))):
            rest, common[factor] = smaller, common[factor] + 1
    return product(_ratio(1, common), _factored(as_term(rest)))


@cache
def written(p: Term) -> Term:
    """A polynomial as plain sums and products, which the evaluator can read."""
    if p.op == "poly":
        return add(*(num(c) * written(mono) for mono, c in zip(p.args, p.value, strict=True)))
    if p.op == "mono":
        return mul(*(written(x) for x, power in powers(p).items() for _ in range(power)))
    return rebuild(p, tuple(map(written, p.args)))


def expanded(factors: Iterable[Term]) -> Polynomial:
    return _expanded(by_key(factors))


@cache
def _expanded(factors: tuple[Term, ...]) -> Polynomial:
    one: Polynomial = {UNIT: 1}
    result = reduce(times, map(polynomial, factors), one)
    if len(result) > MAX_MONOMIALS:
        raise TooLarge
    return result


@cache
def _factored(term: Term) -> Ratio:
    """It finds a factor that lacks some symbol: that divides the coefficient of each power of the symbol."""
    p = polynomial(term)
    if len(p) == 1:
        ((mono, scale),) = p.items()
        return _ratio(scale, powers(mono))
    lead = p[by_key(p)[0]]
    if lead != 1:
        return product(Ratio(lead), _factored(as_term(scaled(p, 1 / Fraction(lead)))))
    for symbol in by_key({x for mono in p for x in mono.args}):
        simplest = min(_coefficients(p, symbol), key=len)
        for factor, _ in _factored(as_term(simplest)).factors:
            if rest := _divided(p, polynomial(factor)):
                return product(_ratio(1, {factor: 1}), _factored(as_term(rest)))
    return _ratio(1, {term: 1})


def _coefficients(p: Polynomial, symbol: Term) -> Iterable[Polynomial]:
    found: dict[int, dict[Term, Number]] = defaultdict(dict)
    for mono in by_key(p):
        power, rest = without(mono, symbol)
        found[power][rest] = p[mono]
    return found.values()


@cache
def without(mono: Term, symbol: Term) -> tuple[int, Term]:
    own = powers(mono)
    return own.pop(symbol, 0), monomial(own)


@cache
def _rank(mono: Term) -> list[tuple[int, int]]:
    """The lexicographic order of monomials."""
    return sorted(((x.key, power) for x, power in powers(mono).items()), reverse=True)


def _divided(p: Polynomial, divisor: Polynomial) -> Polynomial | None:
    """The quotient, if long division leaves nothing."""
    lead, found = max(divisor, key=_rank), []
    while p:
        highest = max(p, key=_rank)
        mono = merged(highest, lead, -1)
        if min(mono.value, default=0) < 0:
            return None
        found.append({mono: Fraction(p[highest]) / divisor[lead]})
        p = plus(p, scaled(times(found[-1], divisor), -1))
    return plus(*found)
