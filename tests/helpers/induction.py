"""Proofs by induction on the number of links, of the very terms that the kernel's code returns.

A binder over one link is its body there. Over k + 1 links it is the binder over k, of which z3 knows only
the induction hypothesis, joined with the last body. The links of either side are numbered from 1.
"""

from functools import reduce
from operator import add, mul

import z3

from symjunction.terms.binding import binder
from symjunction.terms.core import SIDES, not_

FIRST, SOME, NEXT = "one link", "k links", "k + 1 links"
_K = {side: z3.Int(f"k{side}") for side in SIDES}


def _count(side, counts):
    return {FIRST: z3.IntVal(1), SOME: _K[side], NEXT: _K[side] + 1}[counts[side]]


def sign(x):
    return z3.If(x > 0, 1, z3.If(x < 0, -1, 0))


def in_z3(term, counts=None, links=()):
    """Without a count for B, the size n is any whole number: it serves as an arbitrary link."""
    counts, op = counts or {}, term.op
    if op in ("all", "sum", "least", "greatest"):
        return _fold(term, counts, links)[0]
    if op == "witness":
        return _fold(term.value, counts, ())[1]
    parts = [in_z3(arg, counts, links) for arg in term.args]
    side = "A" if term.value == "m" else "B"
    return {
        "num": lambda: z3.RealVal(str(term.value)),
        "bool": lambda: z3.BoolVal(term.value),
        "bound": lambda: links[term.value[0]],
        "symbol": lambda: _symbol(term.value, parts),
        "size": lambda: z3.ToReal(_count(side, counts) if side in counts else z3.Int(term.value)),
        "add": lambda: reduce(add, parts),
        "mul": lambda: reduce(mul, parts),
        "poly": lambda: sum(z3.RealVal(str(c)) * x for c, x in zip(term.value, parts, strict=True)),
        "mono": lambda: reduce(mul, (x for x, e in zip(parts, term.value, strict=True) for _ in range(e)), 1),
        "div": lambda: z3.If(parts[1] == 0, 0, parts[0] / parts[1]),
        "min": lambda: reduce(lambda p, q: z3.If(p < q, p, q), parts),
        "max": lambda: reduce(lambda p, q: z3.If(p > q, p, q), parts),
        "if": lambda: z3.If(parts[0], z3.RealVal(1), 0),
        "ite": lambda: z3.If(*parts),
        "le": lambda: parts[0] <= parts[1],
        "lt": lambda: parts[0] < parts[1],
        "eq": lambda: parts[0] == parts[1],
        "signs": lambda: sign(parts[0]) == sign(term.value * parts[1]),
        "not": lambda: z3.Not(parts[0]),
        "and": lambda: z3.And(parts),
        "or": lambda: z3.Or(parts),
    }[op]()


def _unknown(name, arguments, sort):
    return z3.Function(name, *(x.sort() for x in arguments), sort)(*arguments)


def _symbol(symbol, links):
    value = _unknown(symbol.name, links, z3.RealSort())
    return z3.If(value > 0, value, 1) if symbol.positive else value


def _fold(term, counts, links):
    """The binder's value, and its witness."""
    side, op = term.value, term.op
    if counts[side] == SOME:
        given = [*links, *(_count(each, counts) for each in counts)]
        value = _unknown(f"value {term}", given, z3.BoolSort() if op == "all" else z3.RealSort())
        return value, z3.ToReal(_unknown(f"witness {term}", given, z3.IntSort()))
    last, fewer = z3.ToReal(_count(side, counts)), counts | {side: SOME}
    kept, body = (in_z3(arg, counts, (last, *links)) for arg in term.args)
    if counts[side] == FIRST:
        return z3.If(kept, body, True if op == "all" else 0), last
    value, witness = _fold(term, fewer, links)
    if op == "sum":
        return value + z3.If(kept, body, 0), witness
    if op == "all":
        return z3.And(value, z3.Implies(kept, body)), z3.If(value, last, witness)
    none_yet = in_z3(keeps_nothing(term), fewer, links)
    better = z3.And(kept, z3.Or(none_yet, body < value if op == "least" else body > value))
    return z3.If(better, body, value), z3.If(better, last, witness)


def keeps_nothing(term):
    return binder("all", term.value, not_(term.args[0]))


def valid(formula, *given):
    solver = z3.Solver()
    solver.add(*given, *(k >= 1 for k in _K.values()), z3.Not(formula))
    return solver.check() == z3.unsat


def by_induction(fact):
    """Whether the term, which has binders over A alone, is proved for every m."""
    first, some, following = (in_z3(fact, {"A": count}) for count in (FIRST, SOME, NEXT))
    return valid(first) and valid(following, some)


def by_double_induction(fact):
    """Whether the term is proved for every m and n."""

    def at(m, n):
        return in_z3(fact, {"A": m, "B": n})

    return (
        valid(at(FIRST, FIRST))
        and valid(at(FIRST, NEXT), at(FIRST, SOME))
        and valid(at(NEXT, FIRST), at(SOME, FIRST))
        and valid(at(NEXT, NEXT), at(SOME, SOME), at(NEXT, SOME), at(SOME, NEXT))
    )
