"""A model's functions, recompiled so that their arithmetic, calls and loops pass through hooks.

Operator overloading alone cannot see `1 / 3`, which Python rounds before it meets any input, nor a
whole `min(...)` or `x if p else y`. The functions keep their globals and line numbers. One whose
source cannot be found runs as it is.
"""

import ast
import linecache
import math
import sysconfig
import warnings
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from types import CodeType, FunctionType, MethodType
from typing import Any, ClassVar

from symjunction.models import builtin, exact

MAX_ROUNDS = 20_000  # of all `while` loops together, in one call of a model

_HOOKS = "<symjunction hooks>"  # a constant that stands for the hooks until the code is compiled
_ARM = "<arm>"
_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_ARITHMETIC = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow)
_COMPARISONS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"}
_PURE = (ast.Name, ast.Constant, ast.Subscript, ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop, ast.Load)


class Interruption(BaseException):
    """Ends a call for a reason that is no fault of the model. Its `except Exception` lets this pass."""


class Hooks:
    """The hooks for exact arithmetic on concrete numbers."""

    merges: ClassVar[bool] = False  # whether conditional expressions go to a `choose` hook
    stand_ins: ClassVar[dict[Any, Any]] = {sum: exact.exact_sum, math.fsum: exact.exact_sum}
    operand, divisor = staticmethod(exact.operand), staticmethod(exact.divisor)

    def __init__(self) -> None:
        self.rounds = 0
        self._codes: dict[tuple[str, CodeType], CodeType | None] = {}

    def loop(self) -> bool:
        self.rounds += 1
        if self.rounds > MAX_ROUNDS:
            raise Interruption(f"a loop outlasts the bound of {MAX_ROUNDS:,} rounds")
        return True

    def callee(self, function: Any) -> Any:
        """What to call in place of the function."""
        if isinstance(function, MethodType):
            return MethodType(self.callee(function.__func__), function.__self__)
        if not isinstance(function, FunctionType):
            return next((new for old, new in self.stand_ins.items() if old is function), function)
        key = (function.__code__.co_filename, function.__code__)
        if key not in self._codes:
            code = _recompiled(function.__code__, self.merges)
            self._codes[key] = code and self._bound(code)
        if (code := self._codes[key]) is None:
            return function
        copy = FunctionType(code, function.__globals__, None, function.__defaults__, function.__closure__)
        copy.__kwdefaults__ = function.__kwdefaults__
        return copy

    def _bound(self, code: CodeType) -> CodeType:
        constants = (
            self._bound(x) if isinstance(x, CodeType) else self if isinstance(x, str) and x == _HOOKS else x
            for x in code.co_consts
        )
        return code.replace(co_consts=tuple(constants))


def is_library(filename: str) -> bool:
    return filename.startswith(_LIBRARIES) and filename != builtin.__file__


def _recompiled(code: CodeType, merges: bool) -> CodeType | None:
    if is_library(code.co_filename):
        return None
    return _translations("".join(linecache.getlines(code.co_filename)), code.co_filename, merges).get(code)


@cache
def _translations(source: str, filename: str, merges: bool) -> dict[CodeType, CodeType]:
    """Each function of the source as Python compiles it, and with hooks. A stale source matches none."""
    try:
        with warnings.catch_warnings(action="ignore"):
            plain = compile(source, filename, "exec", dont_inherit=True)
            tree = ast.fix_missing_locations(_Rewriter(merges).visit(ast.parse(source)))
            hooked = compile(tree, filename, "exec", dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError):
        return {}
    found = defaultdict(list)
    for code in (*_functions(plain), *_functions(hooked)):
        found[code.co_qualname, code.co_firstlineno, code.co_freevars].append(code)
    return {codes[0]: codes[1] for codes in found.values() if len(codes) == 2}


def _functions(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType) and _ARM not in inner.co_varnames:
            yield inner
            yield from _functions(inner)


def _hook(name: str, at: ast.expr, *arguments: ast.expr) -> ast.expr:
    function = ast.Attribute(ast.Constant(_HOOKS), name, ast.Load())
    return ast.copy_location(ast.Call(function, list(arguments), []), at)


def _is_pure(node: ast.AST) -> bool:
    """Whether an expression only reads and does arithmetic, so that it can be tried ahead of its test."""
    if isinstance(node, ast.Call):
        named = isinstance(node.func, ast.Name) and node.func.id in ("min", "max", "abs")
        return named and not node.keywords and all(map(_is_pure, node.args))
    return isinstance(node, _PURE) and all(map(_is_pure, ast.iter_child_nodes(node)))


class _Rewriter(ast.NodeTransformer):
    def __init__(self, merges: bool) -> None:
        self.merges, self.in_arm = merges, False

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, _ARITHMETIC):
            node.left, node.right = _hook("operand", node, node.left), self._right(node.op, node.right)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, _ARITHMETIC):
            node.value = self._right(node.op, node.value)
        return node

    @staticmethod
    def _right(op: ast.operator, value: ast.expr) -> ast.expr:
        return _hook("divisor" if isinstance(op, ast.Div) else "operand", value, value)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        node.func = _hook("callee", node, node.func)
        return node

    def visit_While(self, node: ast.While) -> ast.AST:
        self.generic_visit(node)
        node.test = ast.copy_location(ast.BoolOp(ast.And(), [_hook("loop", node.test), node.test]), node.test)
        return node

    def visit_match_case(self, node: ast.match_case) -> ast.AST:
        node.body = [self.visit(statement) for statement in node.body]  # a pattern takes no calls
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        if self.in_arm:
            node.value = _hook("container", node, node.value)
        return node

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        test = node.test
        if not (self.merges and isinstance(test, ast.Compare) and len(test.ops) == 1):
            return self.generic_visit(node)
        relation = _COMPARISONS.get(type(test.ops[0]))
        if not (relation and _is_pure(node.body) and _is_pure(node.orelse)):
            return self.generic_visit(node)
        sides = self.visit(test.left), self.visit(test.comparators[0])
        self.in_arm = True
        signature = ast.arguments([], [], ast.arg(_ARM), [], [], None, [])
        arms = [ast.Lambda(signature, self.visit(arm)) for arm in (node.body, node.orelse)]
        self.in_arm = False
        return _hook("choose", node, ast.Constant(relation), *sides, *arms)
