"""The piece of a piecewise term that a point is in, and the comparisons that put it there."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from symjunction.algebra.simplify import COMPARISONS, EXTREMA
from symjunction.search.points import slot
from symjunction.terms.core import Term, rebuild
from symjunction.terms.evaluate import Point

Assignment = Callable[[Term], Any]  # the value of each subterm at one point

_INFIX = {"add": "+", "mul": "*", "le": "<=", "lt": "<", "eq": "==", "and": "and", "or": "or"}


class Floats:
    """Terms compiled to straight-line code, for exploring quickly. A division by zero gives nan."""

    def __init__(self, *terms: Term) -> None:
        self._index: dict[Term, int] = {}
        self._lines: list[str] = []
        for term in terms:
            self._name(term)
        source = "\n ".join(
            ("def run(point):", *self._lines, f"return [{', '.join(map(self._name, self._index))}]")
        )
        scope: dict[str, Any] = {"nan": math.nan}
        exec(source, scope)  # made of operators, numbers and generated names only
        self._run = scope["run"]

    def _name(self, term: Term) -> str:
        if term not in self._index:
            code = self._code(term)
            self._index[term] = len(self._index)
            self._lines.append(f"x{self._index[term]} = {code}")
        return f"x{self._index[term]}"

    def _code(self, term: Term) -> str:
        if term.op in ("num", "bool", "symbol"):
            return f"point[{slot(term)!r}]" if term.op == "symbol" else repr(float(term.value))
        args = [self._name(arg) for arg in term.args]
        if term.op in _INFIX:
            return f" {_INFIX[term.op]} ".join(args)
        if term.op in EXTREMA:
            return f"{term.op}({', '.join(args)})"
        return {"not": "not {0}", "div": "{0} / {1} if {1} else nan", "ite": "{1} if {0} else {2}"}[
            term.op
        ].format(*args)

    def at(self, point: Point) -> Assignment:
        values, index = self._run(point), self._index
        return lambda term: values[index[term]]


floats = cache(Floats)


class Piece:
    """Terms with each min, max and choice replaced by what it picks at one point."""

    def __init__(self, values: Assignment) -> None:
        self.values = values
        self._known: dict[Term, Term] = {}

    def __call__(self, term: Term) -> Term:
        if not is_piecewise(term):
            return term
        if term not in self._known:
            picks = term.op in (*EXTREMA, "ite")
            self._known[term] = (
                self(self._picked(term)) if picks else rebuild(term, tuple(map(self, term.args)))
            )
        return self._known[term]

    def _picked(self, term: Term) -> Term:
        if term.op == "ite":
            return term.args[1] if self.values(term.args[0]) else term.args[2]
        return (min if term.op == "min" else max)(term.args, key=self.values)

    def near_ties(self, terms: Sequence[Term]) -> Iterator[tuple[Term, Term]]:
        """Each pair that is compared on the way to the terms' values and nearly ties, the lesser first."""
        seen, stack = set(), list(terms)
        while stack:
            term = stack.pop()
            if term in seen or not is_piecewise(term):
                continue
            seen.add(term)
            stack += (term.args[0], self._picked(term)) if term.op == "ite" else term.args
            if term.op in (*EXTREMA, *COMPARISONS):
                first = self._picked(term) if term.op in EXTREMA else term.args[0]
                for other in (arg for arg in term.args if arg is not first):
                    x, y = sorted((first, other), key=self.values)
                    if self.values(y) - self.values(x) < 1e-5:
                        yield self(x), self(y)


@cache
def is_piecewise(term: Term) -> bool:
    return term.op in (*EXTREMA, "ite", *COMPARISONS) or any(map(is_piecewise, term.args))


class Regime(NamedTuple):
    """Where all the comparisons hold, some piecewise terms have these values."""

    comparisons: tuple[Term, ...]
    values: tuple[Term, ...]
    point: Point | None = None  # probably one of the regime's
    beyond: tuple[Point, ...] = ()  # for each comparison, a point where probably it alone fails
