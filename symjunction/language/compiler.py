"""A syntax tree into terms: which module gives each kind of construct its meaning."""

import ast
from itertools import pairwise

from symjunction.language import built_in, generators, names, numbering, operators, quantifiers
from symjunction.language.context import Context
from symjunction.language.denotations import Links, Real, Truth, Value, whole
from symjunction.language.scope import BUILT_IN, RESERVED, application
from symjunction.terms import core
from symjunction.terms.core import M, N, and_, not_, or_

_CONSTANTS: dict[str, Value] = {
    "A": Links((("A", whole("A")),)),
    "B": Links((("B", whole("B")),)),
    "m": Real(M, True, "A"),
    "n": Real(N, True),
}


class Compiler(Context):
    def construct(self, node: ast.expr, side: str) -> Value:
        match node:
            case ast.Constant(bool(constant)):
                return Truth(core.truth(constant))
            case ast.Constant(int() | float()):
                return numbering.number(core.num(self.source.number(node)), isinstance(node.value, int))
            case ast.UnaryOp(ast.Not(), operand):
                return Truth(not_(self.truth(operand)))
            case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
                x = self.real(operand)
                return numbering.number(-x.term, x.integer) if isinstance(node.op, ast.USub) else x
            case ast.BoolOp(connective, operands):
                return Truth((and_ if isinstance(connective, ast.And) else or_)(*map(self.truth, operands)))
            case ast.BinOp():
                return operators.binary(self, node, side)
            case ast.Compare(first, relations, rest):
                pairs = zip(relations, pairwise([first, *rest]), strict=True)
                return Truth(and_(*(operators.compare(self, relation, x, y) for relation, (x, y) in pairs)))
            case ast.IfExp(test, then, otherwise):
                choices = self.value(then), self.value(otherwise)
                return operators.choose(self, node, self.truth(test), *choices)
            case ast.Set(elements) | ast.Dict([], elements):
                return numbering.listed(self, elements, side)
            case ast.SetComp():
                return generators.comprehension(self, node, side)
        return self._application(node)

    def _application(self, node: ast.expr) -> Value:
        name, arguments = application(node)
        if not name:
            raise self.source.foreign(node)
        if name in self.local or name in _CONSTANTS:
            if not isinstance(node, ast.Name):
                raise self.source.error(node, f"{name} takes no arguments; write * for a product")
            return self.local[name] if name in self.local else _CONSTANTS[name]
        if name not in BUILT_IN:
            names.meanings_of(self, node, name)
        elif name in quantifiers.CALLS and name not in self.scope.names:
            return quantifiers.CALLS[name](self, node)
        if isinstance(node, ast.Call) and node.keywords and name != "at":
            raise self.source.error(node.keywords[0], "only at(...) takes name=value; write == to compare")
        if name in RESERVED:
            return built_in.call(self, node, name, arguments)
        return names.applied(self, node, name, [(argument, None) for argument in arguments])
