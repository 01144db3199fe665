"""Polynomials over opaque atoms. A symbol declared positive may have a negative exponent.

mono   args are the atoms, value their exponents
poly   args are the monomials, value their coefficients
if     the atom that is 1 where its one argument holds, and 0 elsewhere
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from operator import attrgetter

from symjunction.terms.binding import domain_of
from symjunction.terms.core import SIDES, Number, Term, make, num

Polynomial = Mapping[Term, Number]  # monomial: coefficient, never zero

MAX_TERMS = 50_000
_KEY = attrgetter("key")


class TooLarge(Exception):
    """Multiplying out would pass MAX_TERMS."""


def by_key(terms: Iterable[Term]) -> tuple[Term, ...]:
    return tuple(sorted(terms, key=_KEY))


def monomial(powers: Mapping[Term, int]) -> Term:
    atoms = by_key(filter(powers.__getitem__, powers))
    return make("mono", atoms, tuple([1 if atom.op == "if" else powers[atom] for atom in atoms]))


UNIT = monomial({})


def powers(mono: Term) -> dict[Term, int]:
    return dict(zip(mono.args, mono.value, strict=True))


@cache
def merged(first: Term, second: Term, sign: int = 1) -> Term:
    """The product of two monomials, or with sign -1 their quotient."""
    found = powers(first)
    for index, atom in enumerate(second.args):
        found[atom] = found.get(atom, 0) + sign * second.value[index]
    return monomial(found)


def collect(terms: Iterable[tuple[Term, Number]]) -> Polynomial:
    total: dict[Term, Number] = {}
    tidy = True  # no zero, and no Fraction that is a whole number
    for mono, coefficient in terms:
        if mono in total:
            coefficient += total[mono]
        total[mono] = coefficient
        if type(coefficient) is not int or not coefficient:
            tidy = False
    if tidy:
        return total
    return {mono: c.numerator if c.denominator == 1 else c for mono, c in total.items() if c}


def plus(*polynomials: Polynomial) -> Polynomial:
    return collect([item for p in polynomials for item in p.items()])


def scaled(p: Polynomial, factor: Number) -> Polynomial:
    return p if factor == 1 else collect([(mono, c * factor) for mono, c in p.items()])


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    if len(p) * len(q) > MAX_TERMS:
        raise TooLarge
    if len(p) == 1 and UNIT in p:
        return scaled(q, p[UNIT])
    return collect([(merged(x, y), a * b) for x, a in p.items() for y, b in q.items()])


def over(p: Polynomial, mono: Term, coefficient: Number) -> Polynomial:
    """The polynomial divided by a non-zero number and a monomial of positive symbols."""
    inverse = coefficient if abs(coefficient) == 1 else 1 / Fraction(coefficient)
    if mono is UNIT:
        return scaled(p, inverse)
    return collect([(merged(x, mono, -1), a * inverse) for x, a in p.items()])


def as_term(p: Polynomial) -> Term:
    monos = by_key(p)
    if not monos or monos == (UNIT,):
        return num(p.get(UNIT, 0))
    if len(monos) == 1 and monos[0].value == (1,) and p[monos[0]] == 1:
        return monos[0].args[0]
    return make("poly", monos, tuple([p[mono] for mono in monos]))


def invertible(atom: Term) -> bool:
    return atom.op == "symbol" and atom.value.positive


@cache
def is_integer(term: Term) -> bool:
    if term.op in ("num", "poly", "mono"):
        numbers = (term.value,) if term.op == "num" else term.value
        whole = all(isinstance(x, int) and (x > 0 or term.op != "mono") for x in numbers)
        return whole and all(map(is_integer, term.args))
    return term.op == "size" or domain_of(term) in SIDES
