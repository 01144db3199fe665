"""Join points: a hook before each statement, which names the variables that can still be read.

Two runs that reach a statement with the same values in those variables go on alike, so the tracer need
follow only one of them. Whatever Python would keep on its own stack is put in a variable first.
"""

import ast
from collections.abc import Iterable
from itertools import count
from typing import Any, NamedTuple

Names = frozenset[str]

_CALL = "<call>"
_NONE: Names = frozenset()
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_SUSPENDING = (ast.Yield, ast.YieldFrom, ast.Await)
_INTROSPECTION = frozenset({"locals", "vars", "eval", "exec", "dir", "globals"})


def with_join_points(tree: ast.AST, hooks: str) -> ast.AST:
    """The tree, with calls to the methods of `joins`, an attribute of the constant `hooks`."""
    for function in [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]:
        suspends = any(isinstance(node, _SUSPENDING) for node in ast.walk(function))
        if not suspends and not _reads(function) & _INTROSPECTION:
            marker = _Marker(hooks)
            body = marker.block(function.body, _NONE, _Jumps())
            function.body = [marker.assign(_CALL, function.body[0], "enter"), *body]
    return ast.fix_missing_locations(tree)


class _Jumps(NamedTuple):
    """The variables that are live wherever control can jump to."""

    on_break: Names = _NONE
    on_continue: Names = _NONE
    always: Names = _NONE  # after an exception, or hidden and in use


def _reads(*nodes: ast.AST | None) -> Names:
    found: set[str] = set()
    for node in filter(None, nodes):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Store):
            found.add(node.id)
        elif isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
            found |= {node.target.id, *_reads(node.value)}
        elif isinstance(node, _COMPREHENSIONS):
            own = _bound(loop.target for loop in node.generators)
            found |= _reads(node.generators[0].iter) | (_reads(*ast.iter_child_nodes(node)) - own)
        else:
            found |= _reads(*ast.iter_child_nodes(node))
    return frozenset(found)


def _bound(targets: Iterable[ast.expr | None]) -> Names:
    """The variables that an assignment to the targets surely replaces."""
    found: set[str] = set()
    for target in targets:
        if isinstance(target, ast.Name):
            found.add(target.id)
        elif isinstance(target, ast.Tuple | ast.List):
            found |= _bound(target.elts)
    return frozenset(found)


def _live_before(body: list[ast.stmt], live: Names, jumps: _Jumps) -> Names:
    """The variables that the statements, or what follows them, may read before replacing them."""
    for node in reversed(body):
        if isinstance(node, ast.Assign):
            live = (live - _bound(node.targets)) | _reads(node)
        elif isinstance(node, ast.If):
            live = (
                _reads(node.test)
                | _live_before(node.body, live, jumps)
                | _live_before(node.orelse, live, jumps)
            )
        elif isinstance(node, ast.For):
            live = _reads(node.iter) | _live_at_head(node, live, jumps)
        elif isinstance(node, ast.While):
            live = _live_at_head(node, live, jumps)
        elif isinstance(node, ast.Break):
            live = jumps.on_break
        elif isinstance(node, ast.Continue):
            live = jumps.on_continue
        elif isinstance(node, ast.Return):
            live = _reads(node)
        elif any(isinstance(part, ast.Break | ast.Continue) for part in ast.walk(node)):
            live |= _reads(node) | jumps.on_break | jumps.on_continue
        else:
            live |= _reads(node)
    return live | jumps.always


def _live_at_head(loop: ast.For | ast.While, after: Names, jumps: _Jumps) -> Names:
    # One pass is enough: what a later round reads first, the first round may read too.
    body = _live_before(loop.body, _NONE, _Jumps(after, _NONE, jumps.always))
    leaving = _live_before(loop.orelse, after, jumps)
    if isinstance(loop, ast.While):
        return _reads(loop.test) | body | leaving
    return _reads(loop.target) | (body - _bound([loop.target])) | leaving


class _Marker:
    """Marks one function. Statements are numbered in the order of the text."""

    def __init__(self, hooks: str) -> None:
        self.hooks, self.numbers = hooks, count()
        self.loops: tuple[int, ...] = ()

    def block(self, body: list[ast.stmt], after: Names, jumps: _Jumps) -> list[ast.stmt]:
        lives = [after]
        for node in reversed(body):
            lives.insert(0, _live_before([node], lives[0], jumps))
        marked: list[ast.stmt] = []
        for node, before, behind in zip(body, lives, lives[1:], strict=False):
            number = next(self.numbers)
            place: list[Any] = [number, self.loops, tuple(sorted(before))]
            call = self._hook("meet", ast.Name(_CALL, ast.Load()), *map(ast.Constant, place))
            marked += [ast.copy_location(ast.Expr(call), node), node]
            self._mark_inside(node, number, behind, jumps)
        return marked

    def _mark_inside(self, node: ast.stmt, number: int, after: Names, jumps: _Jumps) -> None:
        hidden = f"<held {number}>"
        if isinstance(node, ast.If):
            node.body, node.orelse = (
                self.block(node.body, after, jumps),
                self.block(node.orelse, after, jumps),
            )
        elif isinstance(node, ast.For | ast.While):
            head, always = _live_at_head(node, after, jumps), jumps.always
            if isinstance(node, ast.For):
                iterator = ast.copy_location(self._hook("iterate", node.iter), node.iter)
                node.iter, always = _held(hidden, iterator), always | {hidden}
            self.loops += (number,)
            node.body = self.block(node.body, head, _Jumps(after, head, always))
            self.loops = self.loops[:-1]
        elif isinstance(node, ast.With):
            kept = _bound(item.optional_vars for item in node.items) | {hidden}
            for index, item in enumerate(node.items):
                manager = f"<manager {number} {index}>"
                item.context_expr, kept = _held(manager, item.context_expr), kept | {manager}
            body = self.block(node.body, after, _guarded(jumps, after | kept))
            node.body = [self.assign(hidden, node, "moment"), *body]
        elif isinstance(node, ast.Try):
            others = _reads(*node.handlers, *node.orelse, *node.finalbody)
            node.body = self.block(node.body, after | others, _guarded(jumps, after | others))

    def assign(self, name: str, at: ast.stmt, hook: str) -> ast.stmt:
        return ast.copy_location(ast.Assign([ast.Name(name, ast.Store())], self._hook(hook)), at)

    def _hook(self, name: str, *arguments: ast.expr) -> ast.expr:
        joins = ast.Attribute(ast.Constant(self.hooks), "joins", ast.Load())
        return ast.Call(ast.Attribute(joins, name, ast.Load()), list(arguments), [])


def _held(name: str, value: ast.expr) -> ast.expr:
    return ast.copy_location(ast.NamedExpr(ast.Name(name, ast.Store()), value), value)


def _guarded(jumps: _Jumps, handled: Names) -> _Jumps:
    """Inside `try` or `with`, any statement may be the last before a handler."""
    return jumps._replace(always=jumps.always | jumps.on_break | jumps.on_continue | handled)
