"""What can be read off a normal term's form alone."""

from collections.abc import Callable
from functools import cache

from symjunction.kernel.normal import polynomial
from symjunction.kernel.polynomials import (
    UNIT,
    Polynomial,
    as_term,
    by_key,
    invertible,
    merged,
    monomial,
    over,
    powers,
)
from symjunction.terms.core import ONE, SIDE_OF, Number, Term, make

EXTREMA = ("min", "max", "least", "greatest")


def sign(x: Number) -> int:
    return (x > 0) - (x < 0)


@cache
def witnesses_in(term: Term) -> frozenset[Term]:
    return frozenset([term] if term.op == "witness" else (w for arg in term.args for w in witnesses_in(arg)))


@cache
def conditions(p: Term) -> tuple[Term, ...]:
    return tuple(atom.args[0] for atom in atoms_of(p) if atom.op == "if")


def part_of(mono: Term, keep: Callable[[Term], bool]) -> Term:
    return monomial({atom: power for atom, power in powers(mono).items() if keep(atom)})


@cache
def bare(mono: Term) -> Term:
    """The monomial without its conditions, which the solver handles by itself."""
    return part_of(mono, lambda atom: atom.op != "if")


def row_of(p: Polynomial) -> Term | None:
    """The polynomial, scaled as in a normal comparison. A constant gives none."""
    if not p or set(p) == {UNIT}:
        return None
    return as_term(over(p, UNIT, p[by_key(p)[0]]))


@cache
def alone(atom: Term) -> Term:
    return monomial({atom: 1})


@cache
def content(row: Term) -> Term:
    """The monomial that leaves the row with no common factor, and no positive symbol in a denominator."""
    terms = [powers(mono) for mono in polynomial(row)]
    atoms = {atom for term in terms for atom in term if atom.op != "if"}
    return monomial({atom: min(term.get(atom, 0) for term in terms) for atom in atoms})


@cache
def weight_of(mono: Term) -> Term:
    """The part of a monomial that is made of positive symbols."""
    return part_of(mono, invertible)


@cache
def is_proper(mono: Term) -> bool:
    return all(power > 0 or invertible(atom) for atom, power in powers(mono).items())


@cache
def cofactor(mono: Term, factor: Term) -> Term | None:
    """What the factor is multiplied by in the monomial, unless that is 1 or divides by what may be zero."""
    rest = merged(mono, factor, -1)
    return rest if rest is not UNIT and is_proper(rest) else None


def without(mono: Term, atom: Term) -> Term:
    return merged(mono, alone(atom), -1)


def denominator(p: Term) -> Term:
    """The product of the positive symbols that a polynomial divides by."""
    return monomial({x: -power for mono in polynomial(p) for x, power in powers(mono).items() if power < 0})


def set_where(side: str, test: Term) -> Term:
    """The set of the links that pass a summand's filter."""
    plain = test.op == "member" and test.args[1].op == "witness"
    return test.args[1] if plain else make("set", (test,), side)


@cache
def is_costly(atom: Term) -> bool:
    """Whether this is an extremum over subsets, perhaps written out, or an extremum of such extrema."""
    if atom.op not in EXTREMA:
        return False
    if atom.value in SIDE_OF:
        return True
    choices = atom.args if atom.op in ("min", "max") else atom.args[1:]
    atoms = [[x for mono in polynomial(choice) for x in mono.args] for choice in choices]
    below = [len(polynomial(x.args[1])) for xs in atoms for x in xs if x.op == "div"]
    if atom.op == "max" and len(below) >= len(choices) > 2 and max(below) > 1:
        return True
    return all(any(map(is_costly, xs)) for xs in atoms)


@cache
def links_in(term: Term) -> frozenset[tuple[str, Term]]:
    """The links at which a term takes a symbol, each after its side. Levels are not entered."""
    if term.op == "symbol":
        return frozenset(
            (side, x) for side, x in zip(term.value.sides, term.args, strict=True) if not x.loose
        )
    if is_level(term):
        return frozenset()
    return frozenset().union(*map(links_in, term.args))


@cache
def atoms_of(p: Term) -> tuple[Term, ...]:
    return tuple(dict.fromkeys(atom for mono in polynomial(p) for atom in mono.args))


@cache
def is_level(atom: Term) -> bool:
    """Whether this is a costly extremum, or a min or max with one among its arguments."""
    direct = atom.args if atom.op in ("min", "max") else ()
    inner = [x for arg in direct for x in atoms_of(arg)]
    # With one link a side there is one subset, and only the least over the other side is left.
    at_first_link = any(x.op == "symbol" and x.args == (ONE,) for x in inner) and not witnesses_in(atom)
    single = at_first_link and not atom.loose and any(x.op == "least" for x in inner)
    return single or is_costly(atom) or any(map(is_costly, inner))
