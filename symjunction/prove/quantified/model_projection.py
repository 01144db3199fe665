"""From the witness at one junction to a formula that is a witness at all junctions like it.

It keeps the comparisons that hold at the point, and solves them for one value after another, as in the
virtual substitution of Loos and Weispfenning. The formula is only a candidate, so nothing relies on this.
"""

from typing import Any, NamedTuple

from symjunction.kernel.normal import normal
from symjunction.language.surface_terms import has, symbols_in
from symjunction.search.points import slots
from symjunction.terms.binding import rewrite
from symjunction.terms.core import ONE, ZERO, Symbol, Term, add, make, mul
from symjunction.terms.evaluate import Evaluator, Undefined
from symjunction.terms.expand import expand

Linear = dict[Term, Term]  # the coefficient of each value that is sought; that of ONE is the constant

_INNER = make("inner")  # takes the place of another `exists`


class _Comparison(NamedTuple):
    """Of a form with zero."""

    form: Linear
    op: str  # "eq", "le" or "lt"


class _Bound(NamedTuple):
    distance: Any  # from the present value
    closed: bool
    form: Linear


class _NotLinear(Exception):
    pass


def projected(body: Term, symbols: tuple[Symbol, ...], evaluate: Evaluator) -> dict[Term, Term] | None:
    """A formula for each place of each symbol, given that the statement holds at the evaluator's point."""
    m, n = evaluate.m, evaluate.n
    places = [symbol(*links) for symbol in symbols for _, links in slots(symbol, m, n)]
    region = _Cell(set(symbols), evaluate)
    try:
        region.keep(expand(rewrite(body, lambda x: _INNER if x.op == "exists" else x), m, n), True)
        steps = [(place, region.eliminate(place)) for place in places]
    except (_NotLinear, Undefined):
        return None
    values = {ONE: ONE}
    for place, form in reversed(steps):
        values[place] = add(*(weight * values[x] for x, weight in form.items()))
    return {place: values[place] for place in places}


class _Cell:
    """Linear comparisons that hold at the point, and that imply the statement."""

    def __init__(self, symbols: set[Symbol], evaluate: Evaluator) -> None:
        self.symbols, self.evaluate = symbols, evaluate
        self.comparisons: list[_Comparison] = []

    def _is_known(self, term: Term) -> bool:
        return self.symbols.isdisjoint(symbols_in(term))

    def keep(self, statement: Term, truth: bool) -> None:
        op, args = statement.op, statement.args
        if self._is_known(statement):
            return
        if op == "not":
            self.keep(args[0], not truth)
        elif op in ("and", "or"):
            if (op == "and") != truth:  # one part decides
                args = tuple(x for x in args if not has(x, "inner") and self.evaluate(x) == truth)[:1]
            for part in args:
                self.keep(part, truth)
        elif op == "eq" and truth:
            self._compare(*args, op="eq")
        else:
            low, high = args if self.evaluate(args[0] - args[1]) < 0 or (truth and op != "eq") else args[::-1]
            self._compare(low, high, op="le" if (op, truth) in (("le", True), ("lt", False)) else "lt")

    def _compare(self, *sides: Term, op: str) -> None:
        self.comparisons.append(_Comparison(self._linear(sides[0] - sides[1]), op))

    def _linear(self, term: Term) -> Linear:
        op, args = term.op, term.args
        if self._is_known(term):
            return {ONE: term}
        if op == "symbol":
            return {term: ONE}
        if op == "add":
            return _sum(*map(self._linear, args))
        if op == "ite":
            truth = self.evaluate(args[0])
            self.keep(args[0], truth)
            return self._linear(args[1] if truth else args[2])
        if op in ("min", "max"):
            best = next(x for x in args if self.evaluate(x) == self.evaluate(term))
            for other in (x for x in args if x is not best):
                self._compare(*((best, other) if op == "min" else (other, best)), op="le")
            return self._linear(best)
        sought = [x for x in args if not self._is_known(x)]
        if op == "mul" and len(sought) == 1:
            return _times(self._linear(sought[0]), mul(*filter(self._is_known, args)))
        if op == "div" and self._is_known(args[1]):
            return _times(self._linear(args[0]), ONE / args[1])
        raise _NotLinear

    def eliminate(self, place: Term) -> Linear:
        """A form in the later places that keeps every comparison true."""
        form = self._value_for(place)
        self.comparisons = [
            _Comparison(_sum(_without(x.form, place), _times(form, x.form[place])), x.op)
            if place in x.form
            else x
            for x in self.comparisons
        ]
        return form

    def _value_for(self, place: Term) -> Linear:
        bounds: dict[int, list[_Bound]] = {-1: [], 1: []}  # below and above
        for form, op in self.comparisons:
            if (slope := self.evaluate(form.get(place, ZERO))) == 0:
                continue
            root = _times(_without(form, place), -ONE / form[place])
            if op == "eq":
                return root
            side = 1 if slope > 0 else -1
            there = self.evaluate(add(*(x * weight for x, weight in root.items())) - place)
            bounds[side].append(_Bound(side * there, op == "le", root))
        nearest = {side: min(some, key=lambda x: x[:2]) for side, some in bounds.items() if some}
        if closed := [bound for bound in nearest.values() if bound.closed]:
            return min(closed, key=lambda bound: bound.distance).form
        if len(nearest) == 2:
            return _times(_sum(*(bound.form for bound in nearest.values())), ONE / 2)
        return _sum(*(_sum(bound.form, {ONE: ONE * -side}) for side, bound in nearest.items()))


def _sum(*forms: Linear) -> Linear:
    places = dict.fromkeys(place for form in forms for place in form)
    return _tidy({place: add(*(form[place] for form in forms if place in form)) for place in places})


def _times(form: Linear, factor: Term) -> Linear:
    return _tidy({place: weight * factor for place, weight in form.items()})


def _without(form: Linear, place: Term) -> Linear:
    return {x: weight for x, weight in form.items() if x is not place}


def _tidy(form: Linear) -> Linear:
    plain = {x: normal(weight) if normal(weight).op == "num" else weight for x, weight in form.items()}
    return {x: weight for x, weight in plain.items() if weight is not ZERO}
