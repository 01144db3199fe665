"""What can be read off a normal term's form alone."""

from functools import cache

from symjunction.kernel.normal import polynomial
from symjunction.kernel.polynomials import (
    UNIT,
    Polynomial,
    as_term,
    by_key,
    invertible,
    monomial,
    over,
    powers,
)
from symjunction.tactics.binders import witnesses_in
from symjunction.terms.core import ONE, SIDE_OF, Term

EXTREMA = ("min", "max", "least", "greatest")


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
    return monomial({atom: power for atom, power in powers(mono).items() if invertible(atom)})


@cache
def is_proper(mono: Term) -> bool:
    return all(power > 0 or invertible(atom) for atom, power in powers(mono).items())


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
