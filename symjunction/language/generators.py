"""Everything with a `for`: all, any, unique, sum, min, max, and sets with a condition."""

import ast
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from symjunction.language.context import Context
from symjunction.language.denotations import (
    Links,
    Real,
    Share,
    Truth,
    Value,
    bind,
    evaluated,
    merge,
    total,
    whole,
)
from symjunction.language.numbering import integer, require_link
from symjunction.language.scope import application
from symjunction.terms.binding import abstract
from symjunction.terms.core import SUBSETS, TRUE, Term, and_, eq, implies, make, not_

FOLDS = {"all": "all", "any": "all", "sum": "sum", "min": "least", "max": "greatest"}


class Range(NamedTuple):
    """One of the domains that a `for` runs over."""

    inner: Context
    variable: Term
    domain: str
    where: Term


def ranges(compiler: Context, clause: ast.comprehension, over: Links | None = None) -> list[Range]:
    if not isinstance(clause.target, ast.Name) or clause.is_async:
        raise compiler.source.error(clause.target, "write one name after each 'for'")
    name, variable = clause.target.id, compiler.placeholder()
    if (ground := subsets_of(compiler, clause.iter)) is not None:
        side, subset = ground.sides[0], Links(((ground.sides[0], variable),))
        where = ground.check if ground.parts[0][1] is whole(side) else subset.subset_of(ground)
        return [Range(compiler.binding(name, subset), variable, SUBSETS[side], where)]
    pool = over or compiler.links(clause.iter)
    # Even over a set that is plainly empty, the text has to make sense.
    return [
        Range(compiler.binding(name, Real(variable, True, side)), variable, side, pool.holds(side, variable))
        for side in pool.sides or ["A"]
    ]


def subsets_of(compiler: Context, node: ast.expr) -> Links | None:
    """The set S, if the node is subsets(S)."""
    function, arguments = application(node)
    if function != "subsets" or len(arguments) != 1 or getattr(node, "keywords", None):
        return None
    ground = compiler.links(arguments[0])
    if len(ground.sides) != 1:
        raise compiler.source.error(node, "subsets(...) takes links of one side")
    return ground


def numbered(compiler: Context, node: ast.expr) -> dict[Real, Term] | None:
    """The links of a set such as {2, 3}, each with its check. A `for` writes these out: they need no side."""
    if not isinstance(node, ast.Set):
        return None
    links = {integer(compiler, element): element for element in node.elts}
    if any(link.term.op != "num" for link in links):
        return None
    check = evaluated(*(x for link, element in links.items() for x in require_link(compiler, element, link)))
    return dict.fromkeys({link.term: link for link in links}.values(), check)


def comprehension(compiler: Context, node: ast.SetComp, side: str) -> Links:
    clause = node.generators[0]
    variable = getattr(clause.target, "id", None)
    if len(node.generators) > 1 or not isinstance(node.elt, ast.Name) or node.elt.id != variable:
        raise compiler.source.error(node, "write a set as {a for a in A if ...}")
    parts, pool = [], compiler.links(clause.iter, side)
    for inner, link, domain, where in ranges(compiler, clause, pool._replace(check=TRUE)):
        predicate = abstract(and_(where, *map(inner.truth, clause.ifs)), link, domain)
        parts.append((domain, make("set", (predicate,), domain)))
    return Links(tuple(parts), pool.check)


def _fold(
    compiler: Context, op: str, clauses: list[ast.comprehension], element: Callable[[Context], Term]
) -> Share:
    if not clauses:
        return Share(TRUE, element(compiler))
    clause = clauses[0]

    def rest(inner: Context, where: Term) -> Share:
        share = _fold(inner, op, clauses[1:], element)
        tests = and_(where, *map(inner.truth, clause.ifs))
        if op in ("all", "sum"):
            return Share(tests, total(op, share))
        return Share(and_(tests, share.filled), share.value)

    if (
        isinstance(clause.target, ast.Name)
        and not clause.is_async
        and (links := numbered(compiler, clause.iter))
    ):
        return merge(op, [rest(compiler.binding(clause.target.id, x), check) for x, check in links.items()])
    return merge(
        op, [bind(op, x.variable, x.domain, rest(x.inner, x.where)) for x in ranges(compiler, clause)]
    )


def fold(compiler: Context, name: str, node: ast.GeneratorExp | ast.ListComp) -> Value:
    def element(inner: Context) -> Term:
        if name in ("all", "any"):
            return inner.truth(node.elt) if name == "all" else not_(inner.truth(node.elt))
        return inner.real(node.elt).term

    term = total(FOLDS[name], _fold(compiler, FOLDS[name], node.generators, element))
    return Truth(not_(term)) if name == "any" else Truth(term) if name == "all" else Real(term)


def unique(compiler: Context, node: ast.GeneratorExp) -> Truth:
    """Some element satisfies the statement, and any two that do are the same."""
    clause = node.generators[0]
    if len(node.generators) > 1 or not isinstance(clause.target, ast.Name):
        raise compiler.source.error(node, "unique(...) takes one 'for'")
    name = clause.target.id

    def every(outer: Context, element: Callable[[Context], Term]) -> Term:
        return total("all", _fold(outer, "all", [clause], element))

    def same_as(first: Context) -> Term:
        def same(second: Context) -> Term:
            x, y = first.local[name], second.local[name]
            if isinstance(x, Links) and isinstance(y, Links):
                return implies(second.truth(node.elt), and_(x.subset_of(y), y.subset_of(x)))
            assert isinstance(x, Real) and isinstance(y, Real)
            return implies(second.truth(node.elt), eq(x.term, y.term))

        return implies(first.truth(node.elt), every(replace(compiler, depth=first.depth), same))

    none = every(compiler, lambda inner: not_(inner.truth(node.elt)))
    return Truth(and_(not_(none), every(compiler, same_as)))
