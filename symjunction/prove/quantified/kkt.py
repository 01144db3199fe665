"""The Karush-Kuhn-Tucker conditions, which steer the search to flows that are optimal.

They are enough only for a concave objective over a convex set. Nothing relies on that: every point that
they lead to is confirmed by a proof that no rival does better.
"""

from collections.abc import Iterator
from functools import cache

from symjunction.language.skolemize import given_values
from symjunction.language.surface_terms import family, symbols_in
from symjunction.search.points import slots
from symjunction.terms.binding import substitute
from symjunction.terms.core import TRUE, ZERO, Symbol, Term, add, and_, eq, ite, lt, mul, not_, num, or_
from symjunction.terms.expand import expand
from symjunction.terms.statement import conjuncts

MULTIPLIER = "multiplier@"


def stationary(node: Term, m: int, n: int, label: int) -> Term:
    """For the `exists` of better flows: that the present ones are a KKT point at this size."""
    symbols = set(node.value.symbols)
    flows = [x(*links) for x in node.value.symbols for _, links in slots(x, m, n)]
    *relation, better = conjuncts(node.args[0])
    if better.op != "lt":  # the objective is a constant, or nothing is feasible
        return TRUE
    links = family(node)[1]
    sides = tuple(link.value[1] for link in links)
    slopes = [_slope(expand(better.args[1], m, n), flow) for flow in flows]
    conditions = []
    for index, (applies, excess, is_equation) in enumerate(
        _constraints(expand(and_(*relation), m, n), symbols)
    ):
        weight = Symbol(f"{MULTIPLIER}{label}.{index}", sides)(*links)
        slopes = [
            slope - weight * change if (change := _slope(excess, flow)) is not ZERO else slope
            for slope, flow in zip(slopes, flows, strict=True)
        ]
        binds = applies if is_equation else and_(lt(ZERO, weight), applies, eq(excess, ZERO))
        conditions.append(or_(eq(weight, ZERO), binds))
    return substitute(and_(*conditions, *(eq(slope, ZERO) for slope in slopes)), given_values(node))


def _constraints(term: Term, flows: set[Symbol], applies: Term = TRUE) -> Iterator[tuple[Term, Term, bool]]:
    """The comparisons `excess <= 0` and `excess == 0` that the flows must meet, each with when it applies."""
    for part in conjuncts(term):
        if flows.isdisjoint(symbols_in(part)):
            continue
        if part.op in ("le", "eq"):
            yield applies, part.args[0] - part.args[1], part.op == "eq"
        elif part.op == "not" and part.args[0].op == "lt":
            yield applies, part.args[0].args[1] - part.args[0].args[0], False
        elif part.op == "or":
            *guards, last = part.args
            yield from _constraints(last, flows, and_(applies, *map(not_, guards)))


@cache
def _slope(term: Term, flow: Term) -> Term:
    """The derivative by one flow. At a kink it is that of one of the pieces."""
    if term is flow:
        return num(1)
    if term.op not in ("add", "mul", "div", "ite", "min", "max"):
        return ZERO
    args = term.args
    slopes = [_slope(arg, flow) for arg in args]
    if all(slope is ZERO for slope in slopes):
        return ZERO
    if term.op == "add":
        return add(*slopes)
    if term.op == "mul":
        return add(*(mul(*args[:i], x, *args[i + 1 :]) for i, x in enumerate(slopes) if x is not ZERO))
    if term.op == "div":
        return (slopes[0] if slopes[1] is ZERO else slopes[0] - term * slopes[1]) / args[1]
    if term.op == "ite":
        return ite(args[0], slopes[1], slopes[2])
    found = slopes[0]
    for arg, slope in zip(args[1:], slopes[1:], strict=True):
        found = ite(eq(term, arg), slope, found)
    return found
