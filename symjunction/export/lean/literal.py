"""Substitution that changes nothing else, as Lean's does. That of `terms` also folds constants.

Statements for a reader use a few more kinds of term, which `proofs/rewriting.py` removes again:

    implies, iff, sub, neg   as they say
    every, any               around an `all` with no filter: ∀ or ∃ over its domain
    such_that                `and`, between the filter and the body of an `any`
    everywhere               the same, but ∀ over all numbers
    chosen                   around a statement: ∃, of the symbol that is its value
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache

from symjunction.terms.binding import binder, bound
from symjunction.terms.core import BINDERS, FALSE, TRUE, Symbol, Term, make


@contextmanager
def deep_recursion() -> Iterator[None]:
    """The export makes several calls for each level of a term."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, 5000))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


def term(op: str, *args: Term) -> Term:
    return make(op, args)


def conjunction(*args: Term) -> Term:
    return make("and", args) if len(args) > 1 else args[0] if args else TRUE


def disjunction(*args: Term) -> Term:
    return make("or", args) if len(args) > 1 else args[0] if args else FALSE


def implication(*args: Term) -> Term:
    """That the last follows from the others, taken one at a time."""
    return term("implies", args[0], implication(*args[1:])) if len(args) > 1 else args[0]


def quantified(op: str, domain: str, body: Term) -> Term:
    return term(op, binder("all", domain, body))


def with_args(old: Term, change: Callable[[Term], Term]) -> Term:
    return make(old.op, tuple(map(change, old.args)), old.value)


@cache
def shifted(old: Term, by: int, depth: int = 0) -> Term:
    if not by or not old.loose >> depth:
        return old
    if old.op == "bound":
        return bound(old.value[0] + by, old.value[1])
    return with_args(old, lambda arg: shifted(arg, by, depth + (old.op in BINDERS)))


@cache
def instantiated(body: Term, values: tuple[Term, ...], depth: int = 0) -> Term:
    if not body.loose >> depth:
        return body
    if body.op == "bound":
        index, domain = body.value
        if index - depth < len(values):
            return shifted(values[index - depth], depth)
        return bound(index - len(values), domain)
    return with_args(body, lambda arg: instantiated(arg, values, depth + (body.op in BINDERS)))


def replaced(old: Term, values: Mapping[Term, Term]) -> Term:
    """The term with values in place of some closed parts."""
    return _mapped(old, lambda part, depth: shifted(values[part], depth) if part in values else part, values)


def substituted(old: Term, values: Mapping[Symbol, Term]) -> Term:
    """In each value the first variables are the symbol's links, and any others are those of the term."""

    def change(part: Term, depth: int) -> Term:
        if part.op != "symbol" or part.value not in values:
            return part
        return instantiated(shifted(values[part.value], depth, len(part.args)), part.args)

    return _mapped(old, change, {}) if values else old


def _mapped(old: Term, change: Callable[[Term, int], Term], whole: Mapping[Term, Term]) -> Term:
    @cache
    def visit(part: Term, depth: int) -> Term:
        if part not in whole:
            part = with_args(part, lambda arg: visit(arg, depth + (part.op in BINDERS)))
        return change(part, depth)

    return visit(old, 0)
