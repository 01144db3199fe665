"""Splitting the inputs into regions, in each of which a min, a max or a choice is one of its arguments.

The promise: an input at which a formula is true lies in one of the regions that are given for it.
"""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import TypeVar

from symjunction.algebra import fractions
from symjunction.algebra.flow_shapes import is_turn
from symjunction.algebra.fractions import Ratio
from symjunction.kernel.normal import polynomial
from symjunction.kernel.polynomials import TooLarge, as_term, monomial
from symjunction.symexec.regions.points import ANY, Facts, Signs
from symjunction.symexec.regions.signs import HOLDS, NEGATIVE, NIL, POSITIVE, SignSolver, Unsupported
from symjunction.terms.core import TRUE, Symbol, Term, subterms

_ARITHMETIC = {"add": fractions.total, "mul": fractions.product, "div": fractions.quotient}


MAX_PARTS = 100  # of one path, or of one region by one comparison

T = TypeVar("T")
Tree = dict[Term, "Tree"]


def name(text: str) -> Term:
    """A symbol that a formula equates with a number before it uses it. No user's variable is spelt so."""
    return Symbol(f"<{text}>")()


def _is_name(term: Term) -> bool:
    return term.op == "symbol" and term.value.name.startswith("<")


def few(parts: Iterable[T]) -> list[T]:
    """Where minima pile up, as over many small steps, a solver that takes them whole does better."""
    found = list(islice(parts, MAX_PARTS + 1))
    if len(found) > MAX_PARTS:
        raise Unsupported
    return found


@cache
def _atom(term: Term) -> Ratio:
    """A symbol, or a max of weights. In normal form, the order of its arguments does not matter."""
    return fractions.factored(polynomial(term))


def _is_weight(term: Term) -> bool:
    return term.op == "num" or (term.op == "symbol" and term.value.positive and not is_turn(term))


@dataclass(slots=True, eq=False)
class Region:
    """The inputs that meet some facts."""

    solver: SignSolver
    facts: Facts
    values: dict[Term, Ratio]  # shared by all the regions that have made the same choices
    solved: tuple[tuple[Term, Term], ...]  # symbols, each with a term that it equals
    parts: dict[Term, list[tuple["Region", bool]]] = field(default_factory=dict)  # by each comparison so far

    def choosing(self, term: Term, value: Ratio) -> "Region":
        return Region(self.solver, self.facts, self.values | {term: value}, self.solved)

    def solving(self, symbol: Term, term: Term) -> "Region":
        return Region(self.solver, self.facts, dict(self.values), (*self.solved, (symbol, term)))


@cache
def _arguments(term: Term) -> tuple[Term, ...]:
    """Those of a min of minima are those of all."""
    nested = (_arguments(x) if x.op == term.op else (x,) for x in term.args)
    return tuple(dict.fromkeys(x for each in nested for x in each))


@cache
def _tree(formula: Term) -> Tree:
    """The ways to meet a formula, as conditions in order. Ways that start alike share that start."""
    root: Tree = {}
    for way in formula.args if formula.op == "or" else (formula,):
        node = root
        for condition in (*(way.args if way.op == "and" else (way,)), TRUE):
            node = node.setdefault(condition, {})
    return root


class Splitter:
    def __init__(self, deadline: float) -> None:
        self.deadline = deadline

    def where(self, region: Region, formula: Term) -> Iterable[Region]:
        if formula.op in ("and", "or"):
            return self._along(region, _tree(formula))
        if formula.op == "eq" and _is_name(formula.args[0]):
            symbol, term = formula.args
            if symbol not in dict(region.solved) and symbol not in subterms(term):
                return [region.solving(symbol, term)]
        return [part for part, holds in self._truth(region, formula) if holds]

    def _along(self, region: Region, tree: Tree) -> Iterator[Region]:
        if not tree:
            yield region
        for condition, rest in tree.items():
            for part in self.where(region, condition):
                yield from self._along(part, rest)

    def _truth(self, region: Region, formula: Term) -> list[tuple[Region, bool]]:
        """Regions that cover this one, each with the formula's value there."""
        op, args = formula.op, formula.args
        if op == "bool":
            return [(region, formula.value)]
        if op == "not":
            return [(part, not holds) for part, holds in self._truth(region, args[0])]
        if op in ("and", "or"):
            found, undecided = [], [region]
            for arg in args:
                parts = [pair for each in undecided for pair in self._truth(each, arg)]
                found += [pair for pair in parts if pair[1] == (op == "or")]
                undecided = [part for part, holds in parts if holds != (op == "or")]
            return found + [(part, op == "and") for part in undecided]
        if op not in HOLDS or time.monotonic() > self.deadline:
            raise Unsupported
        if formula not in region.parts:
            region.parts[formula] = [
                (narrower, holds)
                for part, sides in self._values(region, args)
                for holds, signs in ((True, HOLDS[op]), (False, ANY - HOLDS[op]))
                if (narrower := self._narrowed(part, [(fractions.difference(*sides), signs)]))
            ]
        return region.parts[formula]

    def _values(self, region: Region, terms: Sequence[Term]) -> list[tuple[Region, tuple[Ratio, ...]]]:
        found: list[tuple[Region, tuple[Ratio, ...]]] = [(region, ())]
        for term in terms:
            found = few((part, (*row, x)) for each, row in found for part, x in self._value(each, term))
        return found

    def _value(self, region: Region, term: Term) -> list[tuple[Region, Ratio]]:
        op, found = term.op, []
        if term in region.values:
            return [(region, region.values[term])]
        if op == "num":
            return [(region, Ratio(term.value))]
        if op == "symbol":
            equal = dict(region.solved).get(term)
            return self._value(region, equal) if equal else [(region, _atom(term))]
        if op == "max" and all(map(_is_weight, term.args)):  # as in a tolerance: its cases would be all alike
            return [(region, _atom(term))]
        if op in _ARITHMETIC:
            for part, operands in self._values(region, term.args):
                part.values[term] = _ARITHMETIC[op](*operands)
                _require_short(*part.values[term].mono.args)
                found.append((part, part.values[term]))
            return found
        if op == "ite":
            test, then, otherwise = term.args
            for part, holds in self._truth(region, test):
                found += self._value(part, then if holds else otherwise)
        elif op in ("min", "max"):
            for part, operands in self._values(region, _arguments(term)):
                found += self._best(
                    part, list(dict.fromkeys(operands)), NEGATIVE if op == "min" else POSITIVE
                )
        else:
            raise Unsupported
        return [(part.choosing(term, value), value) for part, value in found]

    def _best(self, region: Region, values: list[Ratio], better: Signs) -> list[tuple[Region, Ratio]]:
        """Where each value is the first of the best. One that is known to be among them needs no split."""
        if time.monotonic() > self.deadline:
            raise Unsupported
        gaps = [[fractions.difference(x, y) for y in values] for x in values]
        for value, row in zip(values, gaps, strict=True):
            if all(self._known(region, gap)[2] <= better | NIL for gap in row):
                return [(region, value)]
        found = []
        for index, row in enumerate(gaps):
            wanted = [(gap, better if other < index else better | NIL) for other, gap in enumerate(row)]
            if part := self._narrowed(region, wanted):
                found.append((part, values[index]))
        return found

    def _known(self, region: Region, value: Ratio) -> tuple[Term, int, Signs]:
        """A polynomial and 1 or -1, whose product has the value's sign; and the signs that it may have."""

        def signs_of(p: Term) -> Signs:
            return region.facts.get(p) or region.solver.range_of(p, self.deadline)

        sign, unsettled = (value.scale > 0) - (value.scale < 0), {}
        for factor, power in zip(value.mono.args, value.mono.value, strict=True):
            signs = signs_of(factor) - NIL if power < 0 else signs_of(factor)
            if len(signs) == 1:
                sign *= min(signs) ** abs(power)
            else:
                unsettled[factor] = 2 - power % 2
        p = _expanded(monomial(unsettled))
        return p, sign, _times(signs_of(p) if unsettled else POSITIVE, sign)

    def _narrowed(self, region: Region, wanted: Sequence[tuple[Ratio, Signs]]) -> Region | None:
        """The part in which each value has one of its signs, unless there is none."""
        new: dict[Term, Signs] = {}
        for value, signs in wanted:
            p, sign, known = self._known(region, value)
            if known.isdisjoint(signs):
                return None
            if not known <= signs:
                new[p] = new.get(p, ANY) & _times(known & signs, sign)
                if not new[p]:
                    return None
        if not new:
            return region
        facts = {**region.facts, **new}
        if region.solver.allows(facts, new, self.deadline):
            return Region(region.solver, facts, region.values, region.solved)
        return None


@cache
def _expanded(factors: Term) -> Term:
    p = as_term(fractions.multiplied_out(Ratio(1, factors)))
    _require_short(p)
    return p


def _require_short(*factors: Term) -> None:
    if any(len(x.args) > fractions.MAX_MONOMIALS for x in factors):
        raise TooLarge


@cache
def _times(signs: Signs, sign: int) -> Signs:
    return frozenset(x * sign for x in signs)
