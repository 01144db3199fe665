"""Smaller statements that a claim's text suggests: its parts, and comparisons that might carry its proof."""

import ast
import copy
from collections.abc import Iterator
from itertools import combinations

from symjunction.claims.claim import Claim
from symjunction.language.syntax import parse

_MOST_PARTS = 12


def parts_of(text: str) -> list[str]:
    """Statements that together say what the text does. An equation is two inequalities."""
    parts = list(dict.fromkeys(map(_text, _parts(parse(text).tree))))
    return parts if len(parts) <= _MOST_PARTS else [text]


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


def stones_for(claim: Claim, part: str) -> list[str]:
    """Statements that may or may not hold: its sums compared termwise, and its junctions with each other."""
    tree = parse(part).tree
    return list(dict.fromkeys((*map(_text, _termwise(tree)), *_between_junctions(claim, tree))))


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


def _between_junctions(claim: Claim, part: ast.expr) -> Iterator[str]:
    trees = [part, *(parse(text).tree for text in claim.assume)]
    calls = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call)]
    changes = [", ".join(map(_text, call.keywords)) for call in calls if ast.unparse(call.func) == "at"]
    junctions = ["{}", *(f"at({{}}, {_braced(change)})" for change in dict.fromkeys(changes))][:3]
    for here, there in combinations(junctions, 2):
        for relation in ("==", "<=", ">="):
            yield f"{there.format('theta')} {relation} {here.format('theta')}"
            yield f"all({there.format('f[a]')} {relation} {here.format('f[a]')} for a in A)"


def _braced(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
