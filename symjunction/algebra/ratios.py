"""Rational functions in factored form, where common factors cancel.

A ratio is a polynomial of at most one monomial. Its factors are atoms, which are symbols and any min, max
or choice, and `poly` terms: sums of such atoms with whole coefficients and no common factor.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, reduce
from math import gcd, lcm
from typing import Any

from symjunction.definitions import DEMAND, SUPPLY
from symjunction.kernel.polynomials import (
    UNIT,
    Polynomial,
    as_term,
    by_key,
    invertible,
    merged,
    monomial,
    over,
    plus,
    powers,
    times,
)
from symjunction.terms.binding import rewrite
from symjunction.terms.core import FALSE, TRUE, ZERO, Term

Rows = tuple[Term, ...]  # `poly` terms that are zero: the row sums of xi, less 1


def terms_of(factor: Term) -> Polynomial:
    return dict(zip(factor.args, factor.value, strict=True)) if factor.op == "poly" else alone(factor)


def alone(factor: Term, power: int = 1) -> Polynomial:
    return {monomial({factor: power}): 1}


def factors_of(ratio: Polynomial) -> dict[Term, int]:
    return powers(next(iter(ratio), UNIT))


@cache
def ratio(term: Term, rows: Rows = ()) -> Polynomial:
    parts = (ratio(arg, rows) for arg in term.args)
    match term.op:
        case "num":
            return {UNIT: term.value} if term.value else {}
        case "add":
            return combined(plus(*parts), rows)
        case "mul":
            return reduce(times, parts)
        case "div" if bottom := ratio(term.args[1], rows):
            return over(next(parts), *next(iter(bottom.items())))
    return alone(term)


def multiplied_out(p: Polynomial) -> Polynomial:
    """The same sum, with no `poly` left in a numerator."""

    def factors(mono: Term) -> Iterator[Polynomial]:
        for factor, power in powers(mono).items():
            yield from [terms_of(factor)] * power if power > 0 else [alone(factor, power)]

    return plus(*(reduce(times, (*factors(mono), {UNIT: c})) for mono, c in p.items()))


def common_factor(p: Polynomial) -> Term:
    each = [powers(mono) for mono in p]
    return monomial({x: min(found.get(x, 0) for found in each) for x in set().union(*each)})


def combined(p: Polynomial, rows: Rows = ()) -> Polynomial:
    """A sum of ratios as one."""
    if len(p) < 2:
        return p
    outside = common_factor(p)
    rest = multiplied_out(over(p, outside, 1))
    for row in rows:
        rest = min(_using(row, rest), key=len)
    for factor, power in powers(outside).items():
        for _ in range(-power if factor.op == "poly" else 0):
            if rest and (smaller := _divided(rest, terms_of(factor))):
                rest, outside = smaller, merged(outside, monomial({factor: 1}))
    if len(rest) < 2:
        return times(rest, {outside: 1})
    inside, numbers = common_factor(rest), rest.values()
    size = Fraction(gcd(*(c.numerator for c in numbers)), lcm(*(c.denominator for c in numbers)))
    rest = over(rest, inside, size)
    sign = 1 if rest[by_key(rest)[0]] > 0 else -1
    return times({merged(outside, inside): size * sign}, alone(as_term(over(rest, UNIT, sign))))


def _using(row: Term, p: Polynomial) -> Iterator[Polynomial]:
    """The polynomial, and then with each turning proportion of the row written as what the others leave."""
    yield p
    for share, coefficient in terms_of(row).items():
        if share is not UNIT and (having := {x: c for x, c in p.items() if share.args[0] in x.args}):
            yield plus(p, times(over(having, share, -coefficient), terms_of(row)))


def _divided(p: Polynomial, divisor: Polynomial) -> Polynomial | None:
    """The exact quotient, if there is one."""
    atoms = by_key({atom for mono in (*p, *divisor) for atom in mono.args})

    @cache
    def exponents(mono: Term) -> list[int]:
        found = powers(mono)
        return [found.get(atom, 0) for atom in atoms]

    lead, result = max(divisor, key=exponents), dict[Term, Any]()
    while p:
        first = max(p, key=exponents)
        step = over({first: p[first]}, lead, divisor[lead])
        if min(factors_of(step).values(), default=0) < 0:
            return None
        result |= step
        p = plus(p, times(step, over(divisor, UNIT, -1)))
    return result


@cache
def is_positive(factor: Term) -> bool:
    """Whether the factor's form shows that it is positive under the standing hypotheses."""
    if factor.op == "poly":
        return is_nonnegative(factor) and any(all(map(invertible, mono.args)) for mono in factor.args)
    return invertible(factor)


@cache
def is_nonnegative(factor: Term) -> bool:
    if factor.op == "poly":
        return min(factor.value) > 0 and all(is_nonnegative(x) for mono in factor.args for x in mono.args)
    return invertible(factor) or (factor.op == "symbol" and factor.value in (DEMAND, SUPPLY))


def always_positive(p: Polynomial) -> bool:
    return bool(p) and min(p.values()) > 0 and all(map(is_positive, factors_of(p)))


@cache
def always_defined(term: Term) -> bool:
    """Whether every denominator in the term is positive by its form."""
    return all(map(always_defined, term.args)) and (term.op != "div" or always_positive(ratio(term.args[1])))


def plainly(condition: Term) -> Term:
    """A condition for being defined, without the denominators that are positive by their form."""

    def change(part: Term) -> Term:
        if part.op == "eq" and part.args[1] is ZERO and always_positive(ratio(part.args[0])):
            return FALSE
        return TRUE if part.op == "or" and TRUE in part.args else part

    return rewrite(condition, change)
