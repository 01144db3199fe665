"""A model's functions, recompiled so that their arithmetic, calls, loops and handlers pass through hooks.

Operator overloading alone cannot see `1 / 3`, which Python rounds before it meets any input, nor a
whole `min(...)` or `x if p else y`. The code keeps its line numbers.
"""

import __future__

import ast
import linecache
import warnings
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from types import CodeType
from typing import Any

from symjunction.instrument.join_points import with_join_points
from symjunction.instrument.source_locations import is_library

HOOKS = "<symjunction hooks>"  # a constant that stands for the hooks until the code is compiled

Key = tuple[str, int, tuple[str, ...]]

_ARM = "<arm>"
_OPERATORS = {
    ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "truediv",
    ast.FloorDiv: "floordiv", ast.Mod: "mod", ast.Pow: "pow", ast.MatMult: "matmul",
}  # fmt: skip
_COMPARISONS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"}
_PURE = (
    *(ast.Name, ast.Constant, ast.Subscript, ast.Tuple, ast.BinOp, ast.UnaryOp, ast.Load),
    *(ast.USub, ast.UAdd, *_OPERATORS),
)
_ANNOTATIONS = __future__.annotations.compiler_flag


def rewritten(code: CodeType, merges: bool) -> CodeType | None:
    """The code with hooks. None for a library's, or if its source is lost or has changed."""
    if is_library(code.co_filename):
        return None
    source = "".join(linecache.getlines(code.co_filename))
    unit, key = (source, code.co_filename, code.co_flags & _ANNOTATIONS), _key(code)
    try:
        with warnings.catch_warnings(action="ignore"):
            # A notebook compiles each statement alone, which can give other bytecode.
            plain = _plain(*unit, False)[key]
            if code not in plain:
                plain = _plain(*unit, True)[key]
            hooked = _hooked(*unit, merges)[key]
    except (SyntaxError, ValueError, RecursionError):
        return None
    if len(plain) != len(hooked):
        return None
    if code in plain:
        return hooked[plain.index(code)]
    return hooked[0] if len(hooked) == 1 and _is_pytests(code) else None


def _is_pytests(code: CodeType) -> bool:
    """Whether pytest has rewritten an `assert` in it."""
    inner = (x for x in code.co_consts if isinstance(x, CodeType))
    return "@pytest_ar" in code.co_names or any(map(_is_pytests, inner))


def _key(code: CodeType) -> Key:
    return code.co_qualname, code.co_firstlineno, code.co_freevars


@cache
def _plain(source: str, filename: str, flags: int, one_by_one: bool) -> dict[Key, list[CodeType]]:
    tree = ast.parse(source)
    trees = [ast.Module([statement], []) for statement in tree.body] if one_by_one else [tree]
    return _compiled(trees, filename, flags)


@cache
def _hooked(source: str, filename: str, flags: int, merges: bool) -> dict[Key, list[CodeType]]:
    tree = ast.fix_missing_locations(_Rewriter(merges).visit(ast.parse(source)))
    return _compiled([with_join_points(tree, HOOKS) if merges else tree], filename, flags)


def _compiled(trees: list[Any], filename: str, flags: int) -> dict[Key, list[CodeType]]:
    found = defaultdict(list)
    for tree in trees:
        module = compile(tree, filename, "exec", flags | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
        for code in functions_in(module):
            found[_key(code)].append(code)
    return found


def functions_in(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType) and _ARM not in inner.co_varnames:
            yield inner
            yield from functions_in(inner)


def _hook(name: str, at: ast.AST, *arguments: ast.expr) -> ast.expr:
    function = ast.Attribute(ast.Constant(HOOKS), name, ast.Load())
    return ast.copy_location(ast.Call(function, list(arguments), []), at)


def _is_pure(node: ast.AST) -> bool:
    """Whether an expression only reads and does arithmetic, so that it can be tried ahead of its test."""
    if isinstance(node, ast.Call):
        named = isinstance(node.func, ast.Name) and node.func.id in ("min", "max", "abs")
        return named and not node.keywords and all(map(_is_pure, node.args))
    return isinstance(node, _PURE) and all(map(_is_pure, ast.iter_child_nodes(node)))


def _relation(test: ast.expr) -> str | None:
    """The name of a single comparison."""
    return _COMPARISONS.get(type(test.ops[0])) if isinstance(test, ast.Compare) and not test.ops[1:] else None


def _for_its_truth(test: ast.expr) -> ast.expr:
    if isinstance(test, ast.BoolOp):
        test.values = [*map(_for_its_truth, test.values)]
    elif isinstance(test, ast.Compare) and (relation := _relation(test)):
        return _hook("test", test, ast.Constant(relation), test.left, *test.comparators)
    return test


class _Rewriter(ast.NodeTransformer):
    def __init__(self, merges: bool) -> None:
        self.merges, self.in_arm = merges, False

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        name = _OPERATORS.get(type(node.op))
        return _hook("arithmetic", node, ast.Constant(name), node.left, node.right) if name else node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        self.generic_visit(node)
        name, target = _OPERATORS.get(type(node.op)), node.target
        if name and isinstance(target, ast.Name):
            old = ast.copy_location(ast.Name(target.id, ast.Load()), target)
            new = _hook("arithmetic", node, ast.Constant(name), old, node.value, ast.Constant(True))
            return ast.copy_location(ast.Assign([target], new), node)
        if name and not isinstance(target, ast.Name):
            target.value = _hook("updating", node, target.value)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        node.func = _hook("callee", node, node.func)
        return node

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        for part in node.values:
            if isinstance(part, ast.FormattedValue):
                part.value = self.visit(part.value)
        return _hook("printed", node, node)

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        (op, *others), sides = node.ops, (node.left, *node.comparators)
        if others or not isinstance(op, ast.Is | ast.IsNot) or getattr(sides[1], "value", node) is None:
            return node
        same = _hook("identical", node, *sides)
        return same if isinstance(op, ast.Is) else ast.UnaryOp(ast.Not(), same)

    def visit_If(self, node: ast.If | ast.While | ast.Assert | ast.IfExp) -> ast.AST:
        self.generic_visit(node)
        node.test = _for_its_truth(node.test)
        return node

    visit_Assert = visit_If

    def visit_comprehension(self, node: ast.comprehension) -> ast.AST:
        self.generic_visit(node)
        node.ifs = [*map(_for_its_truth, node.ifs)]
        return node

    def visit_While(self, node: ast.While) -> ast.AST:
        self.visit_If(node)
        node.test = ast.copy_location(ast.BoolOp(ast.And(), [_hook("loop", node.test), node.test]), node.test)
        return node

    def _watched(self, node: ast.Try | ast.TryStar | ast.With) -> ast.AST:
        """The hooks see each exception before the model can catch it."""
        self.generic_visit(node)
        handler = ast.ExceptHandler(None, None, [ast.Expr(_hook("escaping", node)), ast.Raise()])
        node.body = [ast.copy_location(ast.Try(node.body, [handler], [], []), node)]
        return node

    visit_Try = visit_TryStar = visit_With = _watched

    def visit_match_case(self, node: ast.match_case) -> ast.AST:
        node.body = [self.visit(statement) for statement in node.body]  # a pattern takes no calls
        node.guard = node.guard and self.visit(node.guard)
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        if self.in_arm:
            node.value = _hook("container", node, node.value)
        elif getattr(node.value, "attr", getattr(node.value, "id", "")) in ("r_", "c_"):
            node.value = _hook("callee", node, node.value)  # NumPy calls these two with brackets
        return node

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        test = node.test
        relation = _relation(test)
        if not (self.merges and relation and _is_pure(node.body) and _is_pure(node.orelse)):
            return self.visit_If(node)
        assert isinstance(test, ast.Compare)
        sides = self.visit(test.left), self.visit(test.comparators[0])
        self.in_arm = True
        signature = ast.arguments([], [], ast.arg(_ARM), [], [], None, [])
        arms = [ast.Lambda(signature, self.visit(arm)) for arm in (node.body, node.orelse)]
        self.in_arm = False
        return _hook("choose", node, ast.Constant(relation), *sides, *arms)
