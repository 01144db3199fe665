"""A tactic for plain algebra that keeps to linear arithmetic: multiply the comparisons by each other.

z3's nonlinear procedure is stronger, but gives no reasons that another checker could follow.
"""

import time
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, islice

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial, positive
from symjunction.kernel.obligation import Obligation
from symjunction.kernel.polynomials import UNIT, Polynomial, as_term, by_key, merged, times
from symjunction.terms.core import Term, subterms

_MOST_PRODUCTS = 20_000  # to choose from
_AT_ONCE = 40


def by_products(obligation: Obligation, deadline: float) -> Obligation | None:
    """Add the products whose signs the solver's answer gets wrong, from wider and wider choices."""
    factors = list(
        dict.fromkeys(x.args[0] for x in _outside_binders(obligation.facts) if x.op in ("le", "lt", "eq"))
    )
    known = {mono for x in factors for mono in polynomial(x)}
    stages = _stages(factors, known)
    choices: list[tuple[Term, Term]] = []
    while not obligation.close(deadline - time.monotonic()):
        if not obligation.satisfied:
            return None
        while not (wrong := list(islice(_wrong(choices, obligation), _AT_ONCE))):
            if (more := next(stages, None)) is None or time.monotonic() > deadline:
                return None
            choices += islice(more, _MOST_PRODUCTS)
        for pair in wrong:
            choices.remove(pair)
            obligation.apply(rules.product, *pair)
    return obligation


def _outside_binders(facts: Iterable[Term]) -> Iterator[Term]:
    return (x for x in subterms(*facts) if not x.loose)


def _stages(factors: list[Term], known: set[Term]) -> Iterator[Iterable[tuple[Term, Term]]]:
    atoms = list(dict.fromkeys(atom for mono in by_key(known) for atom in mono.args if atom.op != "if"))
    yield from_monomials(factors, known)
    yield combinations_with_replacement([*factors, *atoms], 2)
    differences = [normal(x - y) for x, y in combinations([x for x in atoms if not positive(x)], 2)]
    yield [(x, x) for x in differences]
    linear = [x for x in (*factors, *differences) if all(sum(mono.value) <= 1 for mono in polynomial(x))]
    pairs = [normal(x * y) for x, y in combinations_with_replacement(linear, 2)]
    yield from_monomials(pairs, known)
    wider = known | {mono for w, x in from_monomials(factors, known) for mono in _product(w, x)}
    yield from_monomials(factors, wider)
    yield from_monomials(pairs, wider)
    yield ((x, y) for x in pairs for y in linear if not known.isdisjoint(_product(x, y)))


def from_monomials(factors: list[Term], known: set[Term]) -> list[tuple[Term, Term]]:
    """Each factor, with each monomial that takes one of its terms to a known one."""
    found: dict[tuple[Term, Term], None] = {}
    for factor in factors:
        for mono in polynomial(factor):
            for target in by_key(known):
                w = merged(target, mono, -1)
                if w is not UNIT and all(
                    power > 0 or (x.op == "symbol" and positive(x))
                    for x, power in zip(w.args, w.value, strict=True)
                ):
                    found[as_term({w: 1}), factor] = None
    return list(found)


@cache
def _product(w: Term, x: Term) -> Polynomial:
    return times(polynomial(w), polynomial(x))


def _wrong(choices: list[tuple[Term, Term]], obligation: Obligation) -> Iterator[tuple[Term, Term]]:
    """The products whose sign is wrong in the solver's answer, or is not there at all."""
    read, names = obligation.values(), obligation.constants

    @cache
    def value(mono: Term) -> Fraction | None:
        name = names.get(as_term({mono: 1})) or names.get(mono)
        return Fraction(1) if mono is UNIT else Fraction(*read(name)) if name else None

    def sign(p: Polynomial) -> int | None:
        values = [(value(mono), c) for mono, c in p.items()]
        if any(x is None for x, _ in values):
            return None
        total = sum(x * c for x, c in values if x)
        return (total > 0) - (total < 0)

    for w, x in choices:
        first, second = sign(polynomial(w)), sign(polynomial(x))
        if first is None or second is None or sign(_product(w, x)) != first * second:
            yield w, x
