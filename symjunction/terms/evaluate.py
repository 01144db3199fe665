"""Exact evaluation at a point. It uses no expansion, normal form or solver, so it can check them."""

import operator
from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from itertools import combinations, repeat
from math import floor
from typing import Any

from symjunction.terms.core import SIDE_OF, SIDES, Term
from symjunction.terms.symmetry_reduction import Counted, Counting, Kinds, subsets

Slot = tuple[str, tuple[int, ...]]  # a symbol's name and links: ("xi", (1, 3))
Point = Mapping[Slot, Any]  # Fractions, or the members of any exact ordered field

_FEW = 3  # links a side; up to this, visiting every element is quicker than counting
_LISTED = 10
_COMPARISONS = {"le": operator.le, "lt": operator.lt, "eq": operator.eq}
_FOLDS: dict[str, Any] = {"min": min, "max": max, "all": all, "sum": sum, "least": min, "greatest": max}


class Undefined(ArithmeticError):
    """The term has no value at this point; the message says why."""


class Unsettled(Exception):
    """An evaluator that decides `exists` could not decide one."""


def _subsets(links: list[int]) -> list[frozenset[int]]:
    return [frozenset(some) for size in range(len(links)) for some in combinations(links, size + 1)]


class Evaluator(Counting):
    """The values of terms at one point of an m×n junction."""

    def __init__(self, m: int, n: int, point: Point) -> None:
        super().__init__()
        self.m, self.n, self.point = m, n, point
        self._known: dict[tuple[Term, tuple[Any, ...]], Any] = {}
        self._kinds: dict[str, Kinds] = {}

    def elements(self, domain: str) -> list[Any]:
        if domain in SIDE_OF:
            return _subsets(self.elements(SIDE_OF[domain]))
        return list(range(1, self.m + 1) if domain == "A" else range(self.m + 1, self.m + self.n + 1))

    def samples(self, links: list[int]) -> list[frozenset[int]]:
        """Subsets to show to a person: all of them, unless there are many links."""
        if len(links) <= _LISTED:
            return _subsets(links)
        kinds = [[link for link in kind if link in links] for side in SIDES for kind in self.kinds(side)]
        return [subset for subset, _ in subsets(kinds)]

    def kinds(self, side: str) -> Kinds:
        if side not in self._kinds:
            values: dict[int, dict[Any, Any]] = {link: {} for link in self.elements(side)}
            for (name, place), value in self.point.items():
                for index, link in enumerate(place):
                    if link in values:
                        values[link][name, index, place[:index] + place[index + 1 :]] = value
            kinds: Kinds = []
            for link, own in values.items():
                if kind := next((kind for kind in kinds if values[kind[0]] == own), None):
                    kind.append(link)
                else:
                    kinds.append([link])
            self._kinds[side] = kinds
        return self._kinds[side]

    def counted(self, binder: Term, variables: tuple[Any, ...]) -> Counted:
        if (self.m if SIDE_OF.get(binder.value, binder.value) == "A" else self.n) <= _FEW:
            return [(element, 1) for element in self.elements(binder.value)]
        return super().counted(binder, variables)

    def trait(self, term: Term, variables: tuple[Any, ...]) -> Any:
        try:
            return self(term, variables)
        except Undefined:
            return None

    def __call__(self, term: Term, variables: tuple[Any, ...] = ()) -> Any:
        if term.op == "bound":
            return variables[term.value[0]]
        key = (term, variables[: term.loose.bit_length()])
        value = self._known.get(key)
        if value is None:
            value = self._known[key] = self._compute(*key)
        return value

    def surely(self, term: Term) -> bool:
        """Whether the term is certainly defined and true here."""
        try:
            return bool(self(term))
        except (Undefined, Unsettled):
            return False

    def breaks(self, formula: Term) -> bool:
        """Whether the formula is certainly false or undefined here."""
        try:
            return not self(formula)
        except Undefined:
            return True
        except Unsettled:
            return False

    def _compute(self, term: Term, variables: tuple[Any, ...]) -> Any:
        op, args = term.op, term.args
        values = map(self, args, repeat(variables))
        match op:
            case "num" | "bool":
                return term.value
            case "size":
                return self.m if term.value == "m" else self.n
            case "symbol":
                return self.point[term.value.name, tuple(map(self._link, term.value.sides, values))]
            case "link":
                return self._link(term.value, next(values))
            case "add" | "mul":
                return reduce(getattr(operator, op), values)
            case "min" | "max":
                return _FOLDS[op](values)
            case "div":
                top, bottom = values
                if bottom == 0:
                    raise Undefined("it divides by zero")
                return top / (Fraction(bottom) if isinstance(bottom, int) else bottom)
            case "floor":
                return floor(next(values))
            case "le" | "lt" | "eq":
                return bool(_COMPARISONS[op](*values))
            case "not":
                return not next(values)
            case "and":
                return all(values)
            case "or":
                return any(values)
            case "ite":
                return self(args[1] if next(values) else args[2], variables)
            case "member":
                link = next(values)
                if args[1].op == "set":
                    return self(args[1].args[0], (link, *variables))
                return link in next(values)
            case "all" | "sum" | "least" | "greatest":
                kept = []
                for element, count in self.counted(term, variables):
                    if self(args[0], scope := (element, *variables)):
                        value = self(args[1], scope)
                        kept.append(value * count if op == "sum" and count > 1 else value)
                if not kept and op in ("least", "greatest"):
                    raise Undefined("it takes a min or max over an empty set")
                return _FOLDS[op](kept)
        raise TypeError(f"{op} has no value")

    def _link(self, side: str, link: int) -> int:
        first, last = (1, self.m) if side == "A" else (self.m + 1, self.m + self.n)
        if not first <= link <= last:
            kind = "an upstream" if side == "A" else "a downstream"
            raise Undefined(f"it uses link {link}, which is not {kind} link")
        return link
