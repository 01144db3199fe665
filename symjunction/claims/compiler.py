"""A syntax tree into terms. Each kind of construct has a module that gives its meaning."""

import ast
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count, pairwise

from symjunction.claims import built_in, generators, names, numbering, operators
from symjunction.claims.scope import BUILT_IN, Scope, Substitution, application
from symjunction.claims.syntax import MAX_DIGITS, Source
from symjunction.claims.values import Links, Real, Truth, Value, whole
from symjunction.errors import InputError
from symjunction.terms import core
from symjunction.terms.core import M, N, Term, and_, not_, or_

# Limits on a term, with its definitions written out.
MAX_DEPTH = 150
MAX_DEGREE = 500
MAX_STEPS = 25_000

_KIND_NAMES = {Real: "a number", Truth: "a statement", Links: "a set"}
_CONSTANTS: dict[str, Value] = {
    "A": Links((("A", whole("A")),)),
    "B": Links((("B", whole("B")),)),
    "m": Real(M, True, "A"),
    "n": Real(N, True),
}


@dataclass
class Notes:
    """What compiling found, besides the term."""

    # Conditions on m and n under which each link named by number exists, with the error if it does not.
    sizes: dict[Term, str] = field(default_factory=dict)
    substitutions: dict[Substitution, None] = field(default_factory=dict)
    steps: "count[int]" = field(default_factory=count)


@dataclass(frozen=True)
class Compiler:
    source: Source
    scope: Scope
    notes: Notes = field(default_factory=Notes)
    local: dict[str, Value] = field(default_factory=dict)
    depth: int = 0  # variables in use, so that a new placeholder is unlike them all

    def truth(self, node: ast.expr) -> Term:
        value = self.value(node)
        if not isinstance(value, Truth):
            hint = "; compare it with something, as in x >= 0" if isinstance(value, Real) else ""
            raise self.mismatch(node, "a statement", value, hint)
        return value.term

    def real(self, node: ast.expr) -> Real:
        value = self.value(node)
        if not isinstance(value, Real):
            raise self.mismatch(node, "a number", value)
        return value

    def links(self, node: ast.expr, side: str = "A") -> Links:
        value = self.value(node, side)
        if not isinstance(value, Links):
            raise self.mismatch(node, "a set", value)
        return value

    def mismatch(self, node: ast.expr, wanted: str, value: Value, hint: str = "") -> InputError:
        return self.source.error(
            node, f"{wanted} is needed here, but this is {_KIND_NAMES[type(value)]}{hint}"
        )

    def placeholder(self, later: int = 0) -> Term:
        """A closed term to stand for the next variable, or a later one, until it is abstracted."""
        return core.make("placeholder", (), self.depth + later)

    def binding(self, name: str, value: Value) -> "Compiler":
        return replace(self, local={**self.local, name: value}, depth=self.depth + 1)

    def ranges(self, clause: ast.comprehension) -> list["generators.Range"]:
        return generators.ranges(self, clause)

    def substitution(self, keywords: list[ast.keyword], owner: Scope) -> Substitution:
        return built_in.substitution(self, keywords, owner)

    def value(self, node: ast.expr, side: str = "A") -> Value:
        """The node's value. A link given by number in a set is taken to be on `side`."""
        if next(self.notes.steps) > MAX_STEPS:
            raise self.source.error(node, f"written out, this has more than the limit of {MAX_STEPS:,} parts")
        value = self._value(node, side)
        for term in [part for _, part in value.parts] if isinstance(value, Links) else [value.term]:
            if term.depth > MAX_DEPTH:
                raise self.source.error(node, f"written out, this nests past the limit of {MAX_DEPTH} levels")
            if _degree(term) > MAX_DEGREE:
                raise self.source.error(node, f"written out, its degree is past the limit of {MAX_DEGREE}")
            if term.op == "num" and max(map(abs, term.value.as_integer_ratio())) > 100**MAX_DIGITS:
                raise self.source.error(node, f"this number is past the limit of {2 * MAX_DIGITS} digits")
        return value

    def _value(self, node: ast.expr, side: str) -> Value:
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
        if name not in BUILT_IN and name not in self.scope.names:
            raise self.source.error(node, names.unknown(self, name))
        if isinstance(node, ast.Call) and node.keywords and name != "at":
            raise self.source.error(node.keywords[0], "only at(...) takes name=value; write == to compare")
        if name in BUILT_IN:
            return built_in.call(self, node, name, arguments)
        return names.applied(self, node, name, [(argument, None) for argument in arguments])


@cache
def _degree(term: Term) -> int:
    """A bound on how many values are multiplied together, and so on how long exact numbers get."""
    if term.op in ("symbol", "size", "bound", "placeholder"):
        return 1
    degrees = [_degree(arg) for arg in term.args]
    return sum(degrees) if term.op in ("mul", "div") else max([*degrees, int(term.op == "sum")])
