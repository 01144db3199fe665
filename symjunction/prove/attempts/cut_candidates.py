"""Smaller statements that a claim suggests: its parts, and comparisons that might carry its proof.

They are made of the claim's own syntax tree, so that one which stays open can be shown in its author's words.
"""

import ast
import copy
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from symjunction.claims.claim import Claim
from symjunction.language.syntax import Parsed, parse

_MOST_PARTS = 12
_MOST_JUNCTIONS = 3

Statements = dict[str, Parsed]  # by the way that each is shown


def parts_of(source: Parsed) -> Statements:
    """Statements that together say what the source does, or none if too many. An equation gives two."""
    parts = _statements(source, _parts(source.tree))
    return parts if len(parts) <= _MOST_PARTS else {}


def _statements(source: Parsed, trees: Iterator[ast.expr]) -> Statements:
    return {_text(tree): replace(source, tree=ast.fix_missing_locations(tree)) for tree in trees}


class _Bare(ast.NodeTransformer):
    """Drops the brackets that Python writes around a generator that is a call's only argument."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if len(node.args) == 1 and isinstance(node.args[0], ast.GeneratorExp):
            node.args = [ast.Name(ast.unparse(node.args[0])[1:-1])]
        return node


def _text(node: ast.AST) -> str:
    return ast.unparse(_Bare().visit(copy.deepcopy(node)))


def _call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name), list(arguments), [])


def _parts(node: ast.expr) -> Iterator[ast.expr]:
    match node:
        case ast.BoolOp(ast.And(), values):
            for value in values:
                yield from _parts(value)
        case ast.Call(ast.Name("all"), [ast.GeneratorExp(body, clauses)]):
            yield from (_call("all", ast.GeneratorExp(part, clauses)) for part in _parts(body))
        case ast.Call(ast.Name("implies"), [condition, then]):
            yield from (_call("implies", condition, part) for part in _parts(then))
        case ast.Call(ast.Name("iff"), [left, right]):
            yield from _parts(_call("implies", left, right))
            yield from _parts(_call("implies", right, left))
        case ast.Compare(left, operators, rights):
            for x, operator, y in zip((left, *rights), operators, rights, strict=False):
                yield from _sides(x, operator, y)
        case _:
            yield node


def _sides(x: ast.expr, operator: ast.cmpop, y: ast.expr) -> Iterator[ast.expr]:
    match x, operator:
        case _, ast.Eq():
            yield from (ast.Compare(x, [half], [y]) for half in (ast.LtE(), ast.GtE()))
        case ast.Call(ast.Name("abs"), [inner]), ast.LtE() | ast.Lt():
            yield from (
                ast.Compare(side, [operator], [y]) for side in (inner, ast.UnaryOp(ast.USub(), inner))
            )
        case _:
            yield ast.Compare(x, [operator], [y])


def cuts_for(claim: Claim, part: Parsed) -> Statements:
    """Statements that may or may not hold: its sums compared termwise, and its junctions with each other."""
    cuts = _statements(part, _termwise(part.tree))
    for source in (part, *map(parse, claim.assume)):
        cuts |= _statements(source, _between_junctions(source.tree))
    return cuts


def _termwise(node: ast.expr) -> Iterator[ast.expr]:
    match node:
        case ast.Call(ast.Name("all"), [ast.GeneratorExp(body, clauses)]):
            yield from (_call("all", ast.GeneratorExp(x, clauses)) for x in _termwise(body))
        case ast.Compare(_, [ast.LtE() | ast.GtE()]):
            terms = _Terms()
            body = terms.visit(copy.deepcopy(node))
            if terms.clauses and len(set(map(ast.dump, terms.clauses))) == 1:
                yield _call("all", ast.GeneratorExp(body, terms.clauses[:1]))


class _Terms(ast.NodeTransformer):
    """Replaces each outermost sum by its term, and notes what it ran over."""

    def __init__(self) -> None:
        self.clauses: list[ast.comprehension] = []

    def visit_Call(self, node: ast.Call) -> ast.AST:
        match node:
            case ast.Call(ast.Name("sum"), [ast.GeneratorExp(body, clauses)]):
                self.clauses += clauses
                return body
        return self.generic_visit(node)


def _between_junctions(tree: ast.expr) -> Iterator[ast.expr]:
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call) and ast.unparse(node.func) == "at"]
    changes = {tuple(map(ast.dump, call.keywords)): call.keywords for call in calls}
    level, flux = ast.Name("theta"), ast.Subscript(ast.Name("f"), ast.Name("a"))
    approaches = [ast.comprehension(ast.Name("a"), ast.Name("A"), [], 0)]
    for here, there in combinations([[], *changes.values()][:_MOST_JUNCTIONS], 2):
        for relation in (ast.Eq(), ast.LtE(), ast.GtE()):
            yield ast.Compare(_at(level, there), [relation], [_at(level, here)])
            fluxes = ast.Compare(_at(flux, there), [relation], [_at(flux, here)])
            yield _call("all", ast.GeneratorExp(fluxes, approaches))


def _at(value: ast.expr, change: list[ast.keyword]) -> ast.expr:
    return ast.Call(ast.Name("at"), [value], change) if change else value
