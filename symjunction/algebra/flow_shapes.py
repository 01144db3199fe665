"""Sums, products and quotients of traced terms, in the shape that proofs find easiest.

Each keeps the value at every valid input, a divisor being known not to be zero.
"""

from collections import Counter

from symjunction.definitions import SUPPLY, XI
from symjunction.terms.core import ZERO, Term, add, div, mul


def _parts(op: str, *terms: Term) -> list[Term]:
    return [part for term in terms for part in (term.args if term.op == op else (term,))]


def is_turn(term: Term) -> bool:
    return term.op == "symbol" and term.value.name == XI.name


def times(x: Term, y: Term) -> Term:
    return ZERO if ZERO in (x, y) else mul(*_parts("mul", x, y))


def plus(x: Term, y: Term, n: int) -> Term:
    """The sum, knowing that a link's n turning proportions add up to 1."""
    total = add(*_parts("add", x, y))
    if total.op == "add" and len(total.args) == n:
        factors = [Counter(_parts("mul", part)) for part in total.args]
        common = Counter(factors[0])
        for each in factors:
            common &= each
        rests = {mul(*(each - common).elements()) for each in factors}
        if len(rests) == n and all(map(is_turn, rests)) and len({turn.args[0] for turn in rests}) == 1:
            return mul(*common.elements())
    return total


def over(x: Term, y: Term) -> Term:
    """The quotient. A share such as d·s/D becomes d·(s/D), so that all links share one ratio."""
    above, below = Counter(_parts("mul", x)), Counter(_parts("mul", y))
    top, bottom = list((above - below).elements()), list((below - above).elements())
    if x is ZERO or not bottom:
        return mul(*top)
    shares = [part for part in top if part.op == "symbol" and part.value != SUPPLY]
    if all(part.op == "num" or (part.op == "symbol" and part.value.positive) for part in bottom):
        shares = []
    return mul(*shares, div(mul(*(part for part in top if part not in shares)), mul(*bottom)))
