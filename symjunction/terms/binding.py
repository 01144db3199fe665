"""Bound variables and substitution. Variables are de Bruijn indices, so no name can be captured."""

from collections.abc import Callable, Mapping
from functools import cache

from symjunction.terms.core import (
    BINDERS,
    ONE,
    SIDE_OF,
    TRUE,
    M,
    N,
    Symbol,
    Term,
    add,
    and_,
    le,
    make,
    not_,
    rebuild,
)


def bound(index: int, domain: str) -> Term:
    return make("bound", (), (index, domain))


def binder(op: str, domain: str, body: Term, where: Term = TRUE) -> Term:
    return make(op, (where, body), domain)


def exists(domain: str, body: Term) -> Term:
    return not_(binder("all", domain, not_(body)))


def member(link: Term, links: Term) -> Term:
    """Whether a link of the set's own side is in the set."""
    return make("member", (link, links))


def bounds(domain: str, value: Term) -> Term:
    """What it takes for an integer, or a set, to be in the domain."""
    if domain in SIDE_OF:
        side = SIDE_OF[domain]
        return exists(side, member(bound(0, side), shift(value, 1)))
    first, last = (ONE, M) if domain == "A" else (M + 1, M + N)
    return and_(le(first, value), le(value, last))


def domain_of(term: Term) -> str | None:
    """The domain that a variable or a witness is in by construction."""
    if term.op == "bound":
        return str(term.value[1])
    return term.value.value if term.op == "witness" else None


def within(domain: str, value: Term) -> Term:
    return TRUE if domain_of(value) == domain else bounds(domain, value)


@cache
def shift(term: Term, by: int, depth: int = 0) -> Term:
    """The term as seen from under `by` more binders."""
    if not by or not term.loose >> depth:
        return term
    if term.op == "bound":
        return bound(term.value[0] + by, term.value[1])
    inner = depth + (term.op in BINDERS)
    return rebuild(term, tuple([shift(arg, by, inner) for arg in term.args]))


@cache
def instantiate(body: Term, values: tuple[Term, ...], depth: int = 0) -> Term:
    """The body with values[i] in place of its variable i."""
    if not body.loose >> depth:
        return body
    if body.op == "bound":
        index, domain = body.value
        if index - depth < len(values):
            return shift(values[index - depth], depth)
        return bound(index - len(values), domain)
    inner = depth + (body.op in BINDERS)
    return rebuild(body, tuple([instantiate(arg, values, inner) for arg in body.args]))


def abstract(term: Term, placeholder: Term, domain: str) -> Term:
    """A binder's body: the term with variable 0 in place of the closed placeholder."""

    @cache
    def visit(term: Term, depth: int) -> Term:
        if term is placeholder:
            return bound(depth, domain)
        inner = depth + (term.op in BINDERS)
        return rebuild(term, tuple([visit(arg, inner) for arg in term.args]))

    return visit(shift(term, 1), 0)


def rewrite(term: Term, change: Callable[[Term], Term]) -> Term:
    """Apply `change` to every subterm, innermost first."""

    @cache
    def visit(term: Term) -> Term:
        return change(rebuild(term, tuple([visit(arg) for arg in term.args])))

    return visit(term)


def substitute(term: Term, values: Mapping[Symbol, Term]) -> Term:
    """Replace symbols, all at once. In each value, variable i stands for the symbol's i-th link."""

    def change(part: Term) -> Term:
        if part.op != "symbol" or part.value not in values:
            return part
        # A link that may not exist is still evaluated, even if the value ignores it.
        return add(instantiate(values[part.value], part.args), *(x * 0 for x in part.args if x.op == "link"))

    return rewrite(term, change) if values else term
