"""Which parts of a term its evaluation reaches, given that it goes from left to right and stops early."""

from collections.abc import Callable
from functools import cache

from symjunction.language.surface_terms import has, symbols_in
from symjunction.terms.binding import binder, instantiate, shift
from symjunction.terms.core import TRUE, Symbol, Term, and_, implies, not_, or_
from symjunction.terms.statement import conjuncts


def wherever_reached(term: Term, demand: Callable[[Term], Term]) -> Term:
    """That `demand(part)` holds of each part evaluated. A guard that an `exists` decides counts as passed."""

    @cache
    def visit(term: Term, chosen: frozenset[Symbol]) -> Term:
        def provided(guards: list[Term], part: Term) -> Term:
            if (condition := visit(part, chosen)) is TRUE:
                return TRUE
            plain = (x for x in guards if not has(x, "exists") and chosen.isdisjoint(symbols_in(x)))
            return implies(and_(*plain), condition)

        op, args = term.op, term.args
        if op in ("and", "or"):
            go_on = list(args if op == "and" else map(not_, args))
            return and_(*(provided(go_on[:index], arg) for index, arg in enumerate(args)))
        if op == "ite":
            test, then, otherwise = args
            branches = provided([test], then), provided([not_(test)], otherwise)
            if visit(then, chosen) is visit(otherwise, chosen):
                branches = TRUE, visit(then, chosen)
            return and_(visit(test, chosen), *branches, demand(term))
        if op == "member" and args[1].op == "set":
            return and_(visit(args[0], chosen), visit(instantiate(args[1].args[0], args[:1]), chosen))
        if op in ("all", "sum", "least", "greatest"):
            return for_all(term.value, and_(visit(args[0], chosen), provided([args[0]], args[1])))
        inside = chosen.union(term.value.symbols) if op == "exists" else chosen
        return and_(*(visit(arg, inside) for arg in args), demand(term))

    return visit(term, frozenset())


def for_all(domain: str, body: Term) -> Term:
    """`all` over the domain, around only those conjuncts that mention its variable. No domain is empty."""
    parts = conjuncts(body)
    inside = [part for part in parts if part.loose & 1]
    outside = [shift(part, -1) for part in parts if not part.loose & 1]
    return and_(*outside, binder("all", domain, and_(*inside)) if inside else TRUE)


def negation_inward(term: Term) -> Term:
    if term.op == "not" and term.args[0].op in ("and", "or"):
        return (or_ if term.args[0].op == "and" else and_)(*map(not_, term.args[0].args))
    return term
