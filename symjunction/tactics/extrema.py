"""Tactics for the kernel, each far quicker on one kind of a formula's obligations than the general search."""

import time
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from symjunction.algebra.fractions import common_factor
from symjunction.algebra.positivity import always_defined
from symjunction.algebra.simplify import EXTREMA
from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.obligation import Goal, Obligation
from symjunction.kernel.polynomials import UNIT, TooLarge, as_term, invertible, merged, monomial, over, powers
from symjunction.support.budget import Budget, OutOfBudget
from symjunction.tactics.term_index import TermIndex
from symjunction.tactics.term_queries import (
    without,
)
from symjunction.terms.core import Term


@dataclass(frozen=True)
class Tactic:
    """Cites the lemmas, adds its facts, and asks the solver once."""

    def add_facts(self, index: TermIndex) -> None:
        """None, for a claim that follows from its lemmas by logic alone."""

    def __call__(self, goal: Goal, deadline: float) -> Obligation | None:
        obligation = Obligation(goal, seed=0)
        for index in range(len(goal.lemmas)):
            obligation.cite(index)
        try:
            if type(self) is not Tactic:
                self.add_facts(TermIndex(obligation, Budget(deadline)))
        except (OutOfBudget, TooLarge):
            return None
        return obligation if obligation.close(deadline - time.monotonic()) else None


@cache
def leaves(term: Term) -> tuple[Term, ...]:
    """The values at the bottom of nested mins, maxes and choices."""
    if term.op not in (*EXTREMA, "ite"):
        return (term,)
    return tuple(dict.fromkeys(leaf for arg in term.args[term.op == "ite" :] for leaf in leaves(arg)))


def _atoms(*terms: Term) -> list[Term]:
    return [atom for term in terms for mono in polynomial(term) for atom in mono.args if atom.op != "symbol"]


def _by_weights(quotient: Term) -> bool:
    """Whether a normal quotient's denominator is a product of weights, and not a sum."""
    below = polynomial(quotient.args[1])
    return len(below) == 1 and all(map(invertible, next(iter(below)).args))


def _clear(index: TermIndex, p: Term) -> None:
    """Relate the polynomial's sign to that of one with no quotients and no weight in common."""
    while q := next((x for x in _atoms(p) if x.op == "div"), None):
        top, bottom = q.args
        cofactor = as_term({without(x, q): c for x, c in polynomial(p).items() if q in x.args})
        index.apply(rules.quotient, q, q)
        index.apply(rules.product, bottom, p)
        index.apply(rules.product, cofactor, normal(top - bottom * q))
        p = normal(bottom * p + cofactor * (top - bottom * q))
    common = monomial({x: k for x, k in powers(common_factor(polynomial(p))).items() if invertible(x)})
    if common is not UNIT:
        index.apply(rules.product, common, as_term(over(polynomial(p), common, 1)))


@dataclass(frozen=True)
class Clearing(Tactic):
    """Clears each comparison of its denominators: enough for the algebra of fractions."""

    def add_facts(self, index: TermIndex) -> None:
        for p in list(index.compared):
            _clear(index, p)


@dataclass(frozen=True)
class Spreading(Tactic):
    """Carries weights into every min and max, and into quotients by weights: enough to distribute them."""

    def add_facts(self, index: TermIndex) -> None:
        index.define_extrema()
        done = 0
        while fresh := list(index.monomials)[done:]:
            done += len(fresh)
            for mono in fresh:
                for atom in mono.args:
                    self._spread(index, without(mono, atom), atom)

    @staticmethod
    def _spread(index: TermIndex, weight: Term, atom: Term) -> None:
        values = atom.args if atom.op in EXTREMA else ()
        if atom.op == "div" and _by_weights(atom):
            top, bottom = map(polynomial, atom.args)
            values = (as_term(over(top, *next(iter(bottom.items())))),)
            index.apply(rules.quotient, atom, *values)
        if weight is not UNIT:
            for value in values:
                index.apply(rules.product, weight, normal(atom - value))


@dataclass(frozen=True)
class Pivot(Tactic):
    """Compares each of some values with one pivot, never with each other, under every weight that matters.

    The facts therefore grow with the number of values, not with its square.
    """

    pivot: Term
    values: tuple[Term, ...]

    def add_facts(self, index: TermIndex) -> None:
        for p in list(index.compared):
            quotients = [x for x in _atoms(p) if x.op == "div"]
            divides = any(power < 0 for mono in polynomial(p) for power in mono.value)
            if divides and len(quotients) < 2 and all(map(_by_weights, quotients)):
                _clear(index, p)
        index.read_number(self.pivot)
        index.define_extrema()
        for q in (atom for atom in _atoms(self.pivot) if atom.op == "div"):
            index.apply(rules.quotient, q, q)
        self._distribute(index)
        self._compare_quotients(index)
        self.compare_products(index)

    def _distribute(self, index: TermIndex) -> None:
        """Carry weights into the mins and maxes above the pivot."""
        known = set(_atoms(self.pivot, *self.values))
        for mono in [x for x in index.monomials if len(x.args) > 1]:
            for atom in (x for x in mono.args if x.op in EXTREMA and x not in known):
                for arg in atom.args:
                    index.apply(rules.product, without(mono, atom), normal(atom - arg))

    def _compare_quotients(self, index: TermIndex) -> None:
        """Compare each quotient with the pivot, and again under each weight that it has in the facts."""
        own, multiples = set(_atoms(self.pivot)), defaultdict(list)
        for mono in index.monomials:
            if len(mono.args) > 1:
                for atom in mono.args:
                    multiples[atom].append(mono)
        for value in self.values:
            difference = normal(value - self.pivot)
            if not always_defined(value - self.pivot):
                _clear(index, difference)
            for mono, coefficient in polynomial(value).items():
                for atom in (x for x in mono.args if x.op != "symbol" and x not in own):
                    if atom.op == "div":
                        scale = without(mono, atom)
                        rest = as_term(over(polynomial(difference), scale, coefficient))
                        index.apply(rules.quotient, atom, normal(atom - rest))
                        if scale is not UNIT:
                            index.apply(rules.product, scale, rest)
                    for multiple in multiples[atom]:
                        index.apply(rules.product, merged(multiple, mono, -1), difference)

    def _weights(self, index: TermIndex) -> list[Term]:
        """What the facts multiply the pivot by."""
        first = next(iter(polynomial(self.pivot)), UNIT)
        ratios = [merged(mono, first, -1) for mono in index.monomials]
        return [x for x in ratios if x is not UNIT and all(map(invertible, x.args))]

    def compare_products(self, index: TermIndex) -> None:
        """Compare the other values with the pivot under the pivot's weights, where that adds no monomial."""
        weights = self._weights(index)
        for value in self.values:
            if all(atom.op != "div" for atom in _atoms(value)):
                for weight in weights:
                    if all(merged(weight, mono) in index.monomials for mono in polynomial(value)):
                        index.apply(rules.product, weight, normal(self.pivot - value))


@dataclass(frozen=True)
class Guess(Pivot):
    """Shows that the pivot equals a guess. Different guesses share most of their facts, which saves time."""

    guess: Term

    def add_facts(self, index: TermIndex) -> None:
        super().add_facts(index)
        for weight in self._weights(index):
            index.apply(rules.product, weight, normal(self.guess - self.pivot))
        for q in (atom for atom in _atoms(self.guess) if atom.op == "div"):
            index.apply(rules.quotient, q, q)
        Pivot(self.guess, self.values).compare_products(index)


@dataclass(frozen=True)
class AmongGuesses(Clearing):
    """Shows that a level is one of some guesses, from hypotheses that may be cleared of their fractions."""

    level: Term
    guesses: tuple[Term, ...]
    rivals: tuple[Term, ...]  # values that the hypotheses compare with a guess only in cleared form

    def add_facts(self, index: TermIndex) -> None:
        super().add_facts(index)
        for guess in self.guesses:
            for rival in self.rivals:
                _clear(index, normal(rival - guess))
            Guess(self.level, (self.level, *leaves(self.level)), guess).add_facts(index)
