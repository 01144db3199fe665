"""Where a piece of text is compiled: its names, its variables and the limits. Every construct needs this."""

import ast
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Self

from symjunction.language.denotations import Links, Real, Truth, Value
from symjunction.language.scope import Notes as Notes
from symjunction.language.scope import Scope
from symjunction.language.syntax import MAX_DIGITS, Parsed
from symjunction.support.errors import InputError
from symjunction.terms import core
from symjunction.terms.core import Term

# Limits on a term, with its definitions written out.
MAX_DEPTH = 150
MAX_DEGREE = 500
MAX_STEPS = 25_000

_KIND_NAMES = {Real: "a number", Truth: "a statement", Links: "a set"}


@dataclass(frozen=True)
class Context(ABC):
    source: Parsed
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

    def binding(self, name: str, value: Value) -> Self:
        return replace(self, local={**self.local, name: value}, depth=self.depth + 1)

    def value(self, node: ast.expr, side: str = "A") -> Value:
        """The node's value. A link given by number in a set is taken to be on `side`."""
        if next(self.notes.steps) > MAX_STEPS:
            raise self.source.error(node, f"written out, this has more than the limit of {MAX_STEPS:,} parts")
        value = self.construct(node, side)
        for term in [part for _, part in value.parts] if isinstance(value, Links) else [value.term]:
            if term.depth > MAX_DEPTH:
                raise self.source.error(node, f"written out, this nests past the limit of {MAX_DEPTH} levels")
            if _degree(term) > MAX_DEGREE:
                raise self.source.error(node, f"written out, its degree is past the limit of {MAX_DEGREE}")
            if term.op == "num" and max(map(abs, term.value.as_integer_ratio())) > 100**MAX_DIGITS:
                raise self.source.error(node, f"this number is past the limit of {2 * MAX_DIGITS} digits")
        return value

    @abstractmethod
    def construct(self, node: ast.expr, side: str) -> Value:
        """The value by the kind of node, before the limits are checked."""


@cache
def _degree(term: Term) -> int:
    """A bound on how many values are multiplied together, and so on how long exact numbers get."""
    if term.op in ("symbol", "flow", "size", "bound", "placeholder"):
        return 1
    degrees = [_degree(arg) for arg in term.args]
    return sum(degrees) if term.op in ("mul", "div") else max([*degrees, int(term.op == "sum")])
