"""A tactic for plain algebra that keeps to linear arithmetic: multiply the comparisons by each other.

z3's nonlinear procedure is stronger, but gives no reasons that another checker could follow.
"""

import time
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, islice, product

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.obligation import Obligation
from symjunction.kernel.polynomials import (
    UNIT,
    Polynomial,
    as_term,
    by_key,
    invertible,
    monomial,
    powers,
    times,
)
from symjunction.terms.core import Term, subterms

_MOST_PRODUCTS = 5_000  # to add to the choice at a time
_AT_ONCE = 60

Pair = tuple[Term, Term]


def by_products(obligation: Obligation, deadline: float) -> Obligation | None:
    """Add the products whose signs the solver's answer gets wrong, from a wider and wider choice."""
    comparisons = (
        x for x in subterms(*obligation.facts) if x.op in ("le", "lt", "eq", "signs") and not x.loose
    )
    compared = [number for x in comparisons for number in x.args if number.op != "num"]
    for number in compared:
        obligation.apply(rules.product, _clearing(number), number)
    stages = _stages(list(dict.fromkeys(normal(_clearing(x) * x) for x in compared)))
    choice: dict[Pair, None] = {}
    while not obligation.close(deadline - time.monotonic()):
        if not obligation.satisfied:
            return None
        while not (wrong := list(islice(_wrong(choice, obligation), _AT_ONCE))):
            if (more := next(stages, None)) is None or time.monotonic() > deadline:
                return None
            choice |= dict.fromkeys(islice(more, _MOST_PRODUCTS))
        for pair in wrong:
            del choice[pair]
            obligation.apply(rules.product, *pair)
    return obligation


def _clearing(number: Term) -> Term:
    """The positive factor that leaves no positive symbol as a denominator, or common to all the terms."""
    monos = polynomial(number)
    symbols = {atom for mono in monos for atom in mono.args if invertible(atom)}
    return as_term({monomial({x: -min(powers(mono).get(x, 0) for mono in monos) for x in symbols}): 1})


def _stages(compared: list[Term]) -> Iterator[Iterable[Pair]]:
    known = {mono for x in compared for mono in polynomial(x)}
    atoms = list(dict.fromkeys(atom for mono in by_key(known) for atom in mono.args if atom.op != "if"))
    differences = [normal(x - y) for x, y in combinations([x for x in atoms if not invertible(x)], 2)]
    factors = list(dict.fromkeys((*compared, *atoms)))
    linear = [x for x in factors if all(sum(mono.value) <= 1 for mono in polynomial(x))]
    pairs = [normal(x * y) for x, y in combinations_with_replacement(linear, 2)]
    squares = [normal(x * x) for x in linear]

    def fitting(first: list[Term], second: list[Term]) -> Iterator[Pair]:
        return (pair for pair in product(first, second) if known.issuperset(_product(*pair)))

    yield [*fitting(factors, factors), *((x, x) for x in differences)]
    yield [*fitting(pairs, linear), *fitting(pairs, squares)]
    yield product(linear, linear)
    yield product(differences, factors)
    yield product(linear, factors)
    yield [(as_term({mono: 1}), x) for x in compared for mono in polynomial(x)]
    yield product(pairs, squares)


@cache
def _product(w: Term, x: Term) -> Polynomial:
    return times(polynomial(w), polynomial(x))


def _wrong(choice: Iterable[Pair], obligation: Obligation) -> Iterator[Pair]:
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

    for w, x in choice:
        first, second = sign(polynomial(w)), sign(polynomial(x))
        if first is None or second is None or sign(_product(w, x)) != first * second:
            yield w, x
