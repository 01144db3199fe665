"""Arithmetic, operations on sets, comparisons and choices."""

import ast
from collections.abc import Callable

from symjunction.language.context import Context
from symjunction.language.denotations import Links, Real, Truth, Value
from symjunction.language.numbering import integer, number
from symjunction.language.syntax import MAX_EXPONENT
from symjunction.terms.core import ONE, Term, and_, eq, implies, ite, le, lt, mul, not_, or_

_ORDER: dict[type, Callable[[Term, Term], Term]] = {
    ast.Lt: lt,
    ast.LtE: le,
    ast.Gt: lambda x, y: lt(y, x),
    ast.GtE: lambda x, y: le(y, x),
    ast.Eq: eq,
    ast.NotEq: lambda x, y: not_(eq(x, y)),
}


def _side(value: Value, default: str) -> str:
    return value.sides[0] if isinstance(value, Links) and value.sides else default


def operands(compiler: Context, left: ast.expr, right: ast.expr, side: str = "A") -> tuple[Value, Value]:
    """Both values. A set of links given by number takes its side from the other operand."""
    if isinstance(left, ast.Set) and not isinstance(right, ast.Set):
        y = compiler.value(right, side)
        return compiler.value(left, _side(y, side)), y
    x = compiler.value(left, side)
    return x, compiler.value(right, _side(x, side))


def binary(compiler: Context, node: ast.BinOp, side: str) -> Value:
    x, y = operands(compiler, node.left, node.right, side)
    if isinstance(x, Links) and isinstance(node.op, ast.Sub | ast.BitOr | ast.BitAnd):
        if not isinstance(y, Links):
            raise compiler.mismatch(node.right, "a set", y, "; write one link as {a}")
        if isinstance(node.op, ast.BitOr):
            return x.combined(y, or_, sorted({*x.sides, *y.sides}))
        if isinstance(node.op, ast.BitAnd):
            return x.combined(y, and_, [s for s in x.sides if s in y.sides])
        return x.combined(y, lambda p, q: and_(p, not_(q)), x.sides)
    if isinstance(node.op, ast.BitOr | ast.BitAnd):
        raise compiler.source.error(node, "| and & join sets; for statements write 'or' and 'and'")
    if isinstance(node.op, ast.RShift):
        raise compiler.source.error(node, ">> is not understood here; write implies(p, q)")
    if not isinstance(x, Real):
        raise compiler.mismatch(node.left, "a number", x)
    if not isinstance(y, Real):
        raise compiler.mismatch(node.right, "a number", y)
    match node.op:
        case ast.Add():
            return number(x.term + y.term, x.integer and y.integer)
        case ast.Sub():
            return number(x.term - y.term, x.integer and y.integer)
        case ast.Mult():
            return number(x.term * y.term, x.integer and y.integer)
        case ast.Div():
            return Real(x.term / y.term)
        case ast.Pow():
            if y.term.op != "num" or not y.integer or abs(y.term.value) > MAX_EXPONENT:
                limits = f"from -{MAX_EXPONENT} to {MAX_EXPONENT}"
                raise compiler.source.error(node.right, f"an exponent is a whole number {limits}")
            # x**0 still has to evaluate x.
            power = mul(*[x.term] * abs(y.term.value)) if y.term.value else x.term * 0 + 1
            return Real(power if y.term.value >= 0 else ONE / power)
    raise compiler.source.error(node, "this operator is not part of the claim language")


def compare(compiler: Context, relation: ast.cmpop, left: ast.expr, right: ast.expr) -> Term:
    if isinstance(relation, ast.In | ast.NotIn):
        link = integer(compiler, left)
        named = {x.id for part in (left, right) for x in ast.walk(part) if isinstance(x, ast.Name)}
        if isinstance(right, ast.Set) and named.isdisjoint(compiler.local):  # numbers, as in n in {1, 2}
            inside = or_(*(eq(link.term, integer(compiler, x).term) for x in right.elts))
        else:
            inside = compiler.links(right, link.side or "A").contains(link)
        return inside if isinstance(relation, ast.In) else not_(inside)
    if type(relation) not in _ORDER:
        raise compiler.source.error(left, "write == or != in place of 'is'")
    x, y = operands(compiler, left, right)
    if isinstance(x, Truth):
        raise compiler.source.error(left, "statements are not compared; write iff(p, q) or implies(p, q)")
    if isinstance(x, Real):
        if not isinstance(y, Real):
            raise compiler.mismatch(right, "a number", y)
        return _ORDER[type(relation)](x.term, y.term)
    if not isinstance(y, Links):
        raise compiler.mismatch(right, "a set", y)
    if isinstance(relation, ast.Gt | ast.GtE):
        x, y = y, x
    within, covers = x.subset_of(y), y.subset_of(x)
    if isinstance(relation, ast.Eq | ast.NotEq):
        return and_(within, covers) if isinstance(relation, ast.Eq) else not_(and_(within, covers))
    return within if isinstance(relation, ast.LtE | ast.GtE) else and_(within, not_(covers))


def choose(compiler: Context, node: ast.expr, test: Term, then: Value, otherwise: Value) -> Value:
    if isinstance(then, Real) and isinstance(otherwise, Real):
        return Real(ite(test, then.term, otherwise.term))
    if isinstance(then, Truth) and isinstance(otherwise, Truth):
        return Truth(and_(implies(test, then.term), or_(test, otherwise.term)))
    raise compiler.source.error(node, "a choice is between two numbers or two statements")
