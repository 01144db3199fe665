"""Rational functions, kept in factors so that whatever cancels does.

A factor is an atom, which is a symbol or any min, max or choice; or a `poly` term: a sum of products of
atoms, with whole coefficients and no common factor. An operation is right at every point where its operands
have values, and a divisor is not zero.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache, reduce
from math import gcd, lcm, prod
from typing import NamedTuple

from symjunction.kernel.polynomials import (
    UNIT,
    Polynomial,
    as_term,
    by_key,
    merged,
    monomial,
    over,
    plus,
    powers,
    scaled,
    times,
)
from symjunction.terms.core import Number, Term, add, mul, num, rebuild

MAX_MONOMIALS = 200  # in a longer sum, no factors are sought

Rows = tuple[Term, ...]  # `poly` terms that are zero: the row sums of xi, less 1


class Ratio(NamedTuple):
    """A number times whole powers of factors."""

    scale: Number
    mono: Term = UNIT

    @property
    def factors(self) -> dict[Term, int]:
        return powers(self.mono)


def _ratio(scale: Number, mono: Term) -> Ratio:
    return Ratio(scale.numerator if scale.denominator == 1 else scale, mono if scale else UNIT)


def power_of(factor: Term, power: int = 1) -> Ratio:
    return Ratio(1, monomial({factor: power}))


def terms_of(factor: Term) -> Polynomial:
    if factor.op == "poly":
        return dict(zip(factor.args, factor.value, strict=True))
    return {monomial({factor: 1}): 1}


@cache
def ratio(term: Term, rows: Rows = ()) -> Ratio:
    """The term as one fraction, as short as the rows can make it."""
    parts = (ratio(arg, rows) for arg in term.args)
    match term.op:
        case "num":
            return Ratio(term.value)
        case "add":
            return total(*parts, rows=rows)
        case "mul":
            return product(*parts)
        case "div" if ratio(term.args[1], rows).scale:
            return quotient(*parts)
    return power_of(term)


@cache
def product(*ratios: Ratio) -> Ratio:
    return _ratio(prod(x.scale for x in ratios), reduce(merged, (x.mono for x in ratios)))


@cache
def quotient(top: Ratio, bottom: Ratio) -> Ratio:
    if not bottom.scale:  # it has no value anywhere, so any will do
        return bottom
    return _ratio(Fraction(top.scale) / bottom.scale, merged(top.mono, bottom.mono, -1))


@cache
def difference(x: Ratio, y: Ratio) -> Ratio:
    return total(x, y._replace(scale=-y.scale))


@cache
def total(*ratios: Ratio, rows: Rows = ()) -> Ratio:
    summands = plus(*({x.mono: x.scale} for x in ratios))
    if len(summands) < 2:
        return next((Ratio(scale, mono) for mono, scale in summands.items()), Ratio(0))
    outside = common_factor(summands)
    rest = plus(*(multiplied_out(Ratio(c, mono)) for mono, c in over(summands, outside, 1).items()))
    for row in rows:
        rest = min(_using(row, rest), key=len)
    for factor, power in powers(outside).items():
        for _ in range(-power if factor.op == "poly" else 0):
            if rest and (smaller := _divided(rest, terms_of(factor))):
                rest, outside = smaller, merged(outside, monomial({factor: 1}))
    return product(Ratio(1, outside), factored(rest))


def multiplied_out(whole: Ratio) -> Polynomial:
    """The ratio as a sum, with no `poly` left in a numerator."""
    return scaled(_multiplied_out(whole.mono), whole.scale)


@cache
def _multiplied_out(mono: Term) -> Polynomial:
    sums = {x: power for x, power in powers(mono).items() if x.op == "poly" and power > 0}
    rest: Polynomial = {merged(mono, monomial(sums), -1): 1}
    return reduce(times, (terms_of(x) for x, power in sums.items() for _ in range(power)), rest)


def common_factor(p: Polynomial) -> Term:
    each = [powers(mono) for mono in p]
    return monomial({x: min(found.get(x, 0) for found in each) for x in set().union(*each)})


def _using(row: Term, p: Polynomial) -> Iterator[Polynomial]:
    """The polynomial, and then with each turning proportion of the row written as what the others leave."""
    yield p
    for share, coefficient in terms_of(row).items():
        if share is not UNIT and (having := {x: c for x, c in p.items() if share.args[0] in x.args}):
            yield plus(p, times(over(having, share, -coefficient), terms_of(row)))


def factored(p: Polynomial) -> Ratio:
    """A sum of products of atoms as a ratio."""
    if len(p) < 2:
        return next((Ratio(scale, mono) for mono, scale in p.items()), Ratio(0))
    common, numbers = common_factor(p), p.values()
    size = Fraction(gcd(*(c.numerator for c in numbers)), lcm(*(c.denominator for c in numbers)))
    rest = over(p, common, size)
    sign = 1 if rest[by_key(rest)[0]] > 0 else -1
    return product(_ratio(size * sign, common), _split(as_term(scaled(rest, sign))))


@cache
def _split(poly: Term) -> Ratio:
    """Find the factors that lack some atom: such a one divides the coefficient of each power of that atom."""
    p = terms_of(poly)
    for atom in by_key({x for mono in p for x in mono.args}) if len(p) <= MAX_MONOMIALS else ():
        for factor in factored(min(_coefficients(p, atom), key=len)).mono.args:
            if factor.op == "poly" and (rest := _divided(p, terms_of(factor))):
                return product(power_of(factor), factored(rest))
    return power_of(poly)


def _coefficients(p: Polynomial, atom: Term) -> Iterable[Polynomial]:
    found: dict[int, dict[Term, Number]] = defaultdict(dict)
    for mono, coefficient in p.items():
        power, rest = without(mono, atom)
        found[power][rest] = coefficient
    return found.values()


@cache
def without(mono: Term, atom: Term) -> tuple[int, Term]:
    """The atom's power in the monomial, and the rest of it."""
    own = powers(mono)
    return own.pop(atom, 0), monomial(own)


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


@cache
def written(p: Term) -> Term:
    """A polynomial as plain sums and products, which the evaluators can read."""
    if p.op == "poly":
        return add(*(num(c) * written(mono) for mono, c in zip(p.args, p.value, strict=True)))
    if p.op == "mono":
        return mul(*(written(x) for x, power in powers(p).items() for _ in range(power)))
    return rebuild(p, tuple(map(written, p.args)))
