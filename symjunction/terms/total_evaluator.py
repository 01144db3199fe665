"""The values of the prover's own terms, under its convention that every term has one.

Like `evaluate`, it shares no code with the normal form or the rules, so it can check what they produce.
"""

import operator
from fractions import Fraction
from itertools import combinations
from math import floor, prod
from typing import Any

from symjunction.terms.core import SIDE_OF, Term
from symjunction.terms.evaluate import Point

Variables = tuple[Any, ...]

_COMPARISONS = {"le": operator.le, "lt": operator.lt, "eq": operator.eq}
_FOLDS: dict[str, Any] = {
    "add": sum, "mul": prod, "min": min, "max": max, "and": all, "or": any, "if": sum, "link": sum,
    "listed": frozenset, "all": all, "sum": sum, "least": min, "greatest": max,
}  # fmt: skip


def _sign(x: Any) -> int:
    return int(x > 0) - int(x < 0)


class TotalEvaluator:
    """x/0 and an empty min or max are 0, and a symbol is 1 where the point gives it no allowed value."""

    def __init__(self, m: int, n: int, point: Point) -> None:
        self.m, self.n, self.point = m, n, point
        self._known: dict[tuple[Term, Variables], Any] = {}

    def __call__(self, term: Term, variables: Variables = ()) -> Any:
        key = (term, variables[: term.loose.bit_length()])
        if key not in self._known:
            self._known[key] = self._compute(*key)
        return self._known[key]

    def _elements(self, domain: str) -> list[Any]:
        if domain in SIDE_OF:
            links = self._elements(SIDE_OF[domain])
            return [frozenset(some) for size in range(len(links)) for some in combinations(links, size + 1)]
        return list(range(1, self.m + 1) if domain == "A" else range(self.m + 1, self.m + self.n + 1))

    def _kept(self, binder: Term, variables: Variables) -> dict[Any, Any]:
        where, body = binder.args
        scopes = [(element, *variables) for element in self._elements(binder.value)]
        return {scope[0]: self(body, scope) for scope in scopes if self(where, scope)}

    def _witness(self, binder: Term) -> Any:
        # `all` wants an element where the body is false, which is the least of the two truth values.
        kept, best = self._kept(binder, ()), max if binder.op == "greatest" else min
        return best(kept, key=kept.__getitem__, default=self._elements(binder.value)[0])

    def _compute(self, term: Term, variables: Variables) -> Any:
        op = term.op
        if op in ("all", "sum", "least", "greatest"):
            return _FOLDS[op](self._kept(term, variables).values() or [op == "all"])
        if op == "set":
            return lambda link: self(term.args[0], (link, *variables))
        xs = [self(arg, variables) for arg in term.args]
        match op:
            case "num" | "bool":
                return term.value
            case "size":
                return self.m if term.value == "m" else self.n
            case "bound":
                return variables[term.value[0]]
            case "witness":
                return self._witness(term.value)
            case "symbol":
                value = self.point.get((term.value.name, tuple(xs)), 1)
                return 1 if term.value.positive and value <= 0 else value
            case "poly":
                return sum(c * x for c, x in zip(term.value, xs, strict=True))
            case "mono":
                return prod(Fraction(x) ** power for x, power in zip(xs, term.value, strict=True))
            case "member":
                return xs[1](xs[0]) if callable(xs[1]) else xs[0] in xs[1]
            case "div":
                return Fraction(xs[0]) / xs[1] if xs[1] else 0
            case "floor":
                return floor(xs[0])
            case "ite":
                return xs[1] if xs[0] else xs[2]
            case "le" | "lt" | "eq":
                return _COMPARISONS[op](*xs)
            case "signs":
                return _sign(xs[0]) == _sign(term.value * xs[1])
            case "not":
                return not xs[0]
        return _FOLDS[op](xs)
